"""Which figures a reading gets. The first shows what its headline names."""

from collections.abc import Iterator
from dataclasses import replace

from vibgui.analysis.assessment.model import Quantity, Subject
from vibgui.analysis.assessment.rules import assess, ranked
from vibgui.analysis.change.model import Change
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.history.model import History
from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.analysis.remarks.troubles import WORDS
from vibgui.analysis.results.condition import RAISED
from vibgui.analysis.results.result import Result
from vibgui.export.reports.contents import Drawn
from vibgui.export.reports.markup import Figure, FigureSlot
from vibgui.export.reports.traces import MOST_CHANGES, MOST_FINDINGS, Traces, spectrum_channels
from vibgui.export.work import Work
from vibgui.gui.figures import spectra
from vibgui.gui.figures.appendix import recording_appendix, recording_facts, run_appendix, signal_figure
from vibgui.gui.figures.history_report import earlier_faults, trend_figure
from vibgui.gui.figures.reporting import Drawing, change_figures, pinned
from vibgui.wording import changes
from vibgui.wording.findings import finding_name
from vibgui.wording.quantities import amount_text, band_text, frequency_text, speed_text
from vibgui.wording.sources import observations_text

# What a figure shows: a finding, a change, or where there is none, the quantity that was judged.
Topic = Finding | Change | Quantity
_OF_THE_SHAFT = ("unbalance", "harmonics")


def drawing_steps(work: Work, traces: Traces, appendix: bool) -> Iterator[Drawn | None]:
    """None after each figure, so that the window gets a turn; at last the whole."""
    figures: list[Figure] = []
    for drawing in drawings(work, traces, appendix):
        yield None
        figures.append(drawing.figure())
        yield None
    yield Drawn((*figures, *pinned(work.pins)), recording_facts(work.result, traces), traces.missing)


def drawings(work: Work, traces: Traces, appendix: bool = False) -> Iterator[Drawing]:
    if (outcome := work.result or work.history) is None:
        return
    leading, others = _topics(outcome)
    if isinstance(outcome, History):
        yield trend_figure(outcome)
    on_first_page = 1 if isinstance(outcome, History) else 2
    for drawing in (each for topic in leading for each in _of_topic(topic, outcome, traces, work)):
        yield replace(drawing, part=FigureSlot.ANSWER) if on_first_page > 0 else drawing
        on_first_page -= 1
    if isinstance(outcome, History):
        yield from earlier_faults(outcome)
    for topic in others:
        yield from _of_topic(topic, outcome, traces, work)
    if isinstance(outcome, Result) and outcome.troubles and traces.overview is not None:
        yield replace(
            signal_figure(outcome, traces.overview), part=FigureSlot.EVIDENCE if leading else FigureSlot.ANSWER
        )
    if outcome.difference is not None:
        rises = change_figures(outcome.difference, _shaft_hz(outcome))
        if outcome.changes and not traces.spectra:  # without the samples, this is their only picture
            yield replace(next(rises), part=FigureSlot.ANSWER if on_first_page == 2 else FigureSlot.EVIDENCE)
        yield from (replace(each, part=FigureSlot.APPENDIX) for each in rises) if appendix else ()
    if appendix and isinstance(outcome, History):
        yield from run_appendix(outcome)
    elif appendix and isinstance(outcome, Result):
        yield from recording_appendix(outcome, work, traces.overview)


def _topics(outcome: Result | History) -> tuple[list[Topic], list[Topic]]:
    """What the headline names and what decided the condition; and all else that gets a figure."""
    assessment = assess(outcome)
    if assessment.subject is Subject.MEASUREMENT:  # its spectra would show nothing of the machine
        return [], []
    found, risen = outcome.findings[:MOST_FINDINGS], ranked(outcome.changes)[:MOST_CHANGES]
    leading: list[Topic] = [assessment.cause.evidence] if assessment.cause else []
    # A bearing's rise is shown by its impacts too.
    leading += [each for each in found if assessment.cause and each.fault == assessment.cause.kind]
    leading += [assessment.named_rise] if assessment.named_rise else []
    # A high level needs a spectrum of its own, unless the cause's shows that sensor's lines. So does mere noise.
    cause = assessment.cause.evidence if assessment.cause else None
    is_shown = isinstance(cause, Change) and cause.frequency_hz and cause.channel == spectrum_channels(outcome)[0]
    is_mere_noise = isinstance(cause, Change) and cause.kind == "noise" and not assessment.named_rise
    if (assessment.answers.level in RAISED and not is_shown) or is_mere_noise:
        leading.append(Quantity.VELOCITY)
    leading = list(dict.fromkeys(leading)) or [found[0] if found else Quantity.IMPACTS, Quantity.VELOCITY]
    # The lines of one sensor share a plot.
    lines = [each for each in (*leading, *risen) if isinstance(each, Change) and each.frequency_hz]
    firsts = {each.channel: each for each in reversed(lines)}.values()
    every: list[Topic] = [*found, *(each for each in risen if each not in lines or each in firsts)]
    if not any(change.kind in _OF_THE_SHAFT for change in risen):
        every.append(Quantity.VELOCITY)
    return leading, [each for each in every if each not in leading]


def _shaft_hz(outcome: Result | History) -> float | None:
    if isinstance(outcome, Result):
        return outcome.shaft_hz
    return outcome.speed.shaft_hz if outcome.speed else None


def _of_topic(topic: Topic, outcome: Result | History, traces: Traces, work: Work) -> Iterator[Drawing]:
    marks = marks_hz(outcome.parameters, _shaft_hz(outcome))
    if isinstance(topic, Finding):
        colour = work.class_colour(topic.class_index) if work.result else spectra.BLUE
        yield _envelope(topic, outcome, marks, colour)
        yield from _impacts(topic, traces, colour)
    elif isinstance(topic, Change):
        yield from _spectrum(topic.channel, outcome, traces, topic)
    elif topic is Quantity.VELOCITY:
        yield from _spectrum(spectrum_channels(outcome)[0], outcome, traces, None)
    elif isinstance(outcome, Result):
        entry = outcome.classes[outcome.selected_class].measured
        plot = spectra.envelope_plot(entry.spectrum, None, marks, spectra.BLUE)
        caption = f"Envelope spectrum at {band_text(entry.band_hz)}. Grey is the noise floor."
        if plot.overlays.marks:
            caption += " The marks are the bearing's fault frequencies."
        if outcome.observations:
            caption += f" {observations_text(outcome.observations)}"
        elif outcome.sources and not any(each.is_impacts for each in outcome.sources):
            caption += " Its lines come from smooth modulation, which sound machines have too, and not from impacts."
        yield Drawing(caption, plot, 190)


def _envelope(finding: Finding, outcome: Result | History, marks: dict[str, float], colour: str) -> Drawing:
    """Of the recording, since a separated class is made to repeat and would prove nothing."""
    if isinstance(outcome, History):
        trend = next(each for each in outcome.sources if each.finding is finding)
        spectrum, of_what = trend.spectrum, f"through the run at {trend.channel}"
    else:
        entry = outcome.classes[finding.class_index].measured
        spectrum, of_what = entry.spectrum, f"of the recording at {band_text(entry.band_hz)}"
    caption = f"{finding_name(finding)}: envelope spectrum {of_what}. Grey is the noise floor."
    if finding.pattern == "irregular":
        caption += " Impacts without a rhythm raise no line of their own."
    elif finding.sidebands:
        spacing = frequency_text(abs(finding.sideband_spacing_hz))
        caption += f" Large triangles mark the harmonics, and small ones their sidebands, {spacing} apart."
    elif finding.harmonics:
        caption += " Triangles mark the harmonics."
    return Drawing(caption, spectra.envelope_plot(spectrum, finding, marks, colour), 190)


def _impacts(finding: Finding, traces: Traces, colour: str) -> Iterator[Drawing]:
    if (impacts := traces.impacts.get(finding)) is not None:
        where = ", ".join(filter(None, [impacts.channel, impacts.record]))
        caption = f"{finding_name(finding)}: the separated impacts at their strongest ({where}), to their own scale."
        yield Drawing(caption, spectra.impacts_plots(impacts, colour), 245)


def _spectrum(channel: str, outcome: Result | History, traces: Traces, change: Change | None) -> Iterator[Drawing]:
    """Line by line; but for a change that fills a band, the level of that band among its neighbours."""
    if (found := traces.spectra.get(channel)) is None:
        return
    in_band = change is not None and change.frequency_hz is None
    overlay = found.coarse if in_band else found.fine
    what = "velocity spectrum" if overlay.own.unit == "mm/s" else "spectrum"
    where = ", ".join(filter(None, [channel, found.record]))
    caption = f"{changes.name(change)}: {what} at {where}" if change else f"{what.capitalize()} at {where}"
    caption += f", in blue over {found.reference_name} in grey." if overlay.reference else "."
    if mended := [WORDS[each.kind].name.lower() for each in found.troubles if each.is_taken_out]:
        caption += f" Taken out, as for the verdict: {', '.join(mended)}."
    if change and in_band:
        yield Drawing(f"{caption} The shaded band has risen most.", spectra.band_plot(overlay, change), 200)
        if change.kind in _OF_THE_SHAFT:
            yield from _spectrum(channel, outcome, traces, None)
        return
    if change and change.frequency_hz and overlay.own.unit:
        # The reference's line lies elsewhere unless its speed was the same, so it is not read off here.
        now = amount_text(overlay.own.of_line(change.frequency_hz), overlay.own.unit, 2)
        caption += f" The line at {changes.place_text(change)} has {now}."
    # A run gives its frequencies at its usual speed, and this record may have another.
    usual_hz = _shaft_hz(outcome)
    pace = found.shaft_hz / usual_hz if found.shaft_hz and usual_hz else 1.0
    marks = marks_hz(outcome.parameters, found.shaft_hz or usual_hz)
    findings = [replace(each, frequency_hz=pace * each.frequency_hz) for each in outcome.findings]
    if "shaft" in marks:
        caption += f" 1× is the shaft's speed, {speed_text(60 * marks['shaft'])}."
    if overlay.own.unit != "mm/s":
        caption += " It is shown as recorded, since a velocity needs the sensor's unit."
    risen = ranked(outcome.changes)[:MOST_CHANGES] if change else []
    risen_hz = [each.frequency_hz for each in risen if each.frequency_hz and each.channel == channel]
    yield Drawing(caption, spectra.lines_plot(overlay, marks, risen_hz, findings), 220 if change else 190)
