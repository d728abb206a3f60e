"""The default method: NTF of band × cyclic frequency × fold, which is blind to the impacts' phase."""

from vibgui.analysis.methods.auto.method import decompose

__all__ = ["decompose"]
