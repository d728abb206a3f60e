"""Step three: which sources are findings, what else each could be, and how large."""

from vibgui.analysis.diagnosis.grade.findings import grade

__all__ = ["grade"]
