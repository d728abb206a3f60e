"""The default method: NTF of band × cyclic frequency × fold, which is blind to the impacts' phase."""

from vibgui.analysis.auto.method import decompose

__all__ = ["decompose"]
