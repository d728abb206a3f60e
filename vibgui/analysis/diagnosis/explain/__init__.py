"""Step two: whether each source is impacts, and a probability for every cause of it."""

from vibgui.analysis.diagnosis.explain.weighing import explain

__all__ = ["explain"]
