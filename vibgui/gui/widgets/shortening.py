"""Shortening names so that the parts which tell them apart stay."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStyledItemDelegate

TELLING = Qt.ItemDataRole.UserRole + 1  # an item's entry of `telling_words`
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+|.", re.DOTALL)


def telling_words(names: Sequence[str]) -> list[list[int]]:
    """For each name, the places of the words at which it parts from another."""
    split = [tuple(_WORD.findall(name)) for name in names]
    sharing = Counter(words[:end] for words in split for end in range(len(words) + 1))
    found = []
    for words in split:
        counts = [sharing[words[:end]] for end in range(len(words) + 1)]
        places = [place for place in range(len(words)) if counts[place + 1] < counts[place]]
        # A word that most of the names have tells little; it is the odd ones that show theirs.
        found.append([place for place in places if 2 * counts[place + 1] <= len(names)] or places[-1:])
    return found


def shortened(name: str, telling: Sequence[int], fits: Callable[[str], bool]) -> str:
    """The telling words, and as many of those around them as fit."""
    if not telling or fits(name):
        return name
    words = _WORD.findall(name)

    def text_of(kept: set[int]) -> str:
        text = "".join(word if n in kept else "…" for n, word in enumerate(words))
        return re.sub(r"[ _/.]*…[ _/.…]*", "…", text)

    kept = set(telling)
    for place in sorted(range(len(words)), key=lambda n: (min(abs(n - each) for each in telling), -n)):
        if kept & {place - 1, place + 1} and fits(text_of(kept | {place})):
            kept.add(place)
    return text_of(kept)


class Shortening(QStyledItemDelegate):
    """Draws an item that has `TELLING` by those words where its whole text has no room."""

    def initStyleOption(self, option: Any, index: Any) -> None:
        super().initStyleOption(option, index)
        room, metrics = option.rect.width() - option.decorationSize.width() - 14, option.fontMetrics
        if room > 0:
            telling = index.data(TELLING) or ()
            option.text = shortened(option.text, telling, lambda text: metrics.horizontalAdvance(text) <= room)
