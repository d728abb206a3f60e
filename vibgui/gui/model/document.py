"""The one model that every panel and view observes: its `State`, the `Outcomes`, and here the user's edits."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from vibgui.analysis.jobs.study import Study, StudyPlan
from vibgui.analysis.results.result import SignalClass
from vibgui.export.conclusion import Conclusion
from vibgui.export.report_choices import OwnWords, ReportChoices
from vibgui.export.work import Batch, MethodComparison, Pin, SpectrumChoices, StoredReference, Work
from vibgui.gui.model import calibration, references, settings
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.outcomes import Outcomes
from vibgui.gui.model.undo import FieldChange
from vibgui.inputs.parameters import Parameters, specs
from vibgui.inputs.recording import ImportOptions
from vibgui.support.colours import CLASS_COLOUR_COUNT
from vibgui.support.errors import InputError


class Document(Outcomes):
    @property
    def class_index(self) -> int:
        picked = self.work.picked_class
        return picked if picked is not None else self.result.leading_class if self.result else 0

    @property
    def shown_class(self) -> SignalClass | None:
        return self.result.classes[self.class_index] if self.result else None

    @property
    def envelope_band_hz(self) -> tuple[float, float] | None:
        """The band that the user dragged; until then the selected class's, or the middle half of the spectrum."""
        rate_hz = self.loaded.recording.sample_rate_hz if self.loaded else None
        if rate_hz is None:
            return None
        bands = (self.work.cursors.band_hz, self.shown_class.measured.band_hz if self.shown_class else None)
        # The rate may have been changed since.
        return next((band for band in bands if band and band[0] < rate_hz / 2), (rate_hz / 8, 3 * rate_hz / 8))

    @property
    def outdated(self) -> bool:
        return self.entry is not None and self.is_outdated(self.entry, self.work)

    def references_for(self, entry: Entry, work: Work) -> list[Entry]:
        return references.references_for(self.entries, entry, work)

    def baseline_for(self, entry: Entry, work: Work) -> tuple[StoredReference, ...]:
        return references.baseline_for(self.entries, entry, work)

    def follow_reference(self, moved: Entry, path: Path) -> None:
        """The results that were compared with a file still hold when it has only moved."""
        for entry in self.entries:
            for work in [each for each in entry.works.values() if each.references]:
                found = (replace(each, source=path) if each.source == moved.path else each for each in work.references)
                self._put(entry, work.channel, references=tuple(found))

    def run_of(self, record: Entry) -> Entry | None:
        return references.run_of(self.entries, record)

    def is_outdated(self, entry: Entry, work: Work) -> bool:
        return references.is_outdated(self.entries, entry, work)

    def set_parameters(self, **changes: Any) -> None:
        """For the current channel and its machine. Raises `InputError`, and changes nothing, if they don't hold."""
        entered = settings.with_parameters(self.work, changes)
        if changed := settings.differing(entered["parameters"], self.parameters, changes):
            what = specs(Parameters)[changed[0]].label if len(changed) == 1 else "Settings"
            self._enter(what, entered, changed, typed=len(changed) == 1)

    def confirm_machine(self) -> None:
        """The values that were carried over hold for this recording too."""
        if self.work.carried:
            self._enter("Keeping the settings", {"carried": ()}, list(settings.foreign(self.work)))

    def _enter(self, what: str, values: dict[str, Any], names: list[str], typed: bool = False) -> None:
        if self.entry is None:
            self.work = replace(self.work, **values)
        else:
            new = replace(self.work, **values)
            shared = settings.shared_changes(self.entries, self.places, self.entry, self.work, new, names)
            self._record(what, [FieldChange(self.entry, self.work.channel, values), *shared], typed)
            self._follow_places()
        self.parameters_changed.emit()

    def calibrate(self, **changes: Any) -> list[Entry]:
        """Returns the other measurements of the point that have taken it too."""
        ImportOptions(**changes)  # refuses bad values
        entry, channel = self.entry, self.work.channel
        if entry is None:
            return []
        others = calibration.passed_on(self.entries, entry, channel, changes)
        self.edit("Calibration", [*calibration.in_recording(entry, channel, changes), *others])
        return list(dict.fromkeys(each.entry for each in others if each.entry))

    def pick_class(self, index: int) -> None:
        if (self.result or (self.history and self.history.sources)) and index != self.class_index and index >= 0:
            self._change(picked_class=index)
            self.class_changed.emit()

    def name_class(self, index: int, name: str) -> None:
        if self.result is not None:
            names = list(self.work.class_names or [""] * len(self.result.classes))
            if names[index] != name:
                names[index] = name
                self._edit(f"Name of class {index + 1}", typed=True, class_names=tuple(names))
                self.text_changed.emit()

    def set_notes(self, notes: str) -> None:
        if notes != self.work.notes:
            self._edit("Notes", typed=True, notes=notes)
            self.text_changed.emit()

    def conclude(self, conclusion: Conclusion | None) -> None:
        if conclusion != self.work.conclusion:
            self._edit("Conclusion", conclusion=conclusion)
            self.text_changed.emit()
            self.entries_changed.emit()

    def set_pins(self, pins: tuple[Pin, ...]) -> None:
        self._edit("Pinned plots", pins=pins)

    def rename(self, label: str) -> None:
        """The current channel, also in the other measurements by the same sensors."""
        entry, channel = self.entry, self.work.channel
        if entry is not None and label.strip() != self.work.label:
            alike = [each for each in self.entries if each.repeats(entry) and channel in each.sensors]
            named = dict.fromkeys([entry, *alike])
            self.edit("Channel's name", [FieldChange(each, channel, {"label": label.strip()}) for each in named])

    def colour_class(self, index: int, colour: int) -> None:
        """`colour` is a place in the palette. A class that has it already gets this one's, so no two are alike."""
        chosen = self.work.class_colours
        count = max(CLASS_COLOUR_COUNT, index + 1)
        colours = [*chosen, *(each % CLASS_COLOUR_COUNT for each in range(len(chosen), count))]
        if colour in colours:
            colours[colours.index(colour)] = colours[index]
        colours[index] = colour
        self._edit(f"Colour of class {index + 1}", class_colours=tuple(colours))
        self.result_changed.emit()

    def choose_spectrum(self, choices: SpectrumChoices) -> None:
        if choices != self.spectrum:
            self.spectrum = choices
            self._touch()

    def place_cursors(self, **changes: Any) -> None:
        if (cursors := replace(self.work.cursors, **changes)) != self.work.cursors:
            self._change(cursors=cursors)

    def mark_run(self, **changes: Any) -> None:
        """Set a run's `baseline` or `events`."""
        self._edit("Marks", **changes)
        self.parameters_changed.emit()

    def set_comparison(self, entry: Entry, channel: str, comparison: MethodComparison) -> None:
        if self._put(entry, channel, comparison=comparison):
            self.comparison_changed.emit()

    def set_batch(self, batch: Batch) -> None:
        self.batch = batch
        self._touch()

    def set_study(self, plan: StudyPlan, study: Study) -> None:
        self.study_plan, self.study = plan, study
        self._touch()

    def set_report_choices(self, choices: ReportChoices) -> None:
        self._record("The report's choices", [FieldChange(None, None, {"report_choices": choices})])

    def set_report_words(self, entry: Entry, channel: str, words: OwnWords) -> None:
        if words != entry.works[channel].report_words:
            self._put(entry, channel, report_words=words)

    def object_to(self, error: InputError) -> None:
        self.objected.emit(error)
