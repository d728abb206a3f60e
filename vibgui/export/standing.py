"""How a channel or a run stands among the others: what the list, the card and every report say of it alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from vibgui.export.conclusion import Conclusion
from vibgui.export.reports.measured import MeasuredWhen
from vibgui.wording.card import CONDITION_NAMES

_MOST_NAMED = 6


@dataclass(frozen=True)
class Standing:
    """Show `conclusion`, never `Work.conclusion`, which may be outdated; and show `remarks` beside the verdict."""

    condition: str | None = None  # None until it is analysed or concluded
    conclusion: Conclusion | None = None  # the analyst's, if it leads
    machine: str = ""
    point: str = ""
    measured: MeasuredWhen | None = None
    outdated_conclusion: Conclusion | None = None  # its own, or else that of the point's measurement before
    concluded_on: MeasuredWhen | None = None  # that earlier measurement
    judged: tuple[str, ...] = ()  # the channels of this result
    unjudged: tuple[str, ...] = ()  # the recording's vibration channels that no result covers
    worse_channels: tuple[tuple[str, str], ...] = ()  # others of the recording, each with its condition
    newer: tuple[MeasuredWhen, str | None] | None = None  # the point's newest measurement and its condition
    pooled: tuple[str, ...] = ()  # several references that nobody has said to be of one machine
    open_points: tuple[str, ...] = ()  # in a machine's report, the points that are not known to be good now

    @property
    def remarks(self) -> list[str]:
        """What the verdict alone would hide, as sentences."""
        remarks = []
        if self.unjudged:
            were = "was" if len(self.unjudged) == 1 else "were"
            remarks.append(f"This holds for {listed(self.judged)} only: {listed(self.unjudged)} {were} not judged.")
        if self.worse_channels:
            worse = [f"{CONDITION_NAMES[condition]} at {name}" for name, condition in self.worse_channels]
            remarks.append(f"The same recording shows {listed(worse)}.")
        if self.newer is not None:
            when, condition = self.newer
            shows = f"shows {CONDITION_NAMES[condition]}" if condition else "is not analysed yet"
            remarks.append(f"A newer measurement, of {when.text}, {shows}.")
        if (earlier := self.outdated_conclusion) is not None:
            remarks.append(f"{earlier.byline}, {self._basis(earlier)}: “{earlier.headline}”")
        if self.pooled:
            remarks.append(f"The references {listed(self.pooled)} were taken to be of this one machine.")
        return remarks

    def _basis(self, earlier: Conclusion) -> str:
        if self.concluded_on is not None:
            return f"for the measurement of {self.concluded_on.text}"
        return "before this evidence" if earlier.date else "perhaps before this evidence"


def listed(names: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[: _MOST_NAMED - 1])} and {len(names) - _MOST_NAMED + 1} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
