"""Step three: which sources are findings, what else each could be, and how large."""

from vibgui.analysis.diagnosis.grade.findings import grade
from vibgui.analysis.diagnosis.grade.folding import folded

__all__ = ["folded", "grade"]
