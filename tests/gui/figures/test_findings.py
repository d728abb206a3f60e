"""A report's colour, headline, reasons and first plot all speak of what the assessment decided."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QPainter, QTextDocument
from PySide6.QtSvg import QSvgGenerator

import vibgui
from tests.machines import BEARING, Rig, write_run
from vibgui.analysis.assessment.model import Subject
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.results.result import ImpactTimes, Remedy
from vibgui.export.report_choices import OwnWords, ReportChoices
from vibgui.export.reports.composing import report_html
from vibgui.export.reports.contents import Drawn, Report
from vibgui.export.reports.markup import FigureSlot, chapter, page, paragraph
from vibgui.export.reports.points import Reading
from vibgui.export.reports.traces import Traces, recording_traces, run_traces
from vibgui.export.standing import Standing
from vibgui.export.work import RUN, Work
from vibgui.gui.figures.findings import drawings
from vibgui.gui.figures.sheets import _Sheets
from vibgui.gui.plots.change import rise_legend
from vibgui.gui.plots.kinds import SignalPlot
from vibgui.support.colours import CONDITION_COLOURS
from vibgui.support.progress import NO_PROGRESS
from vibgui.wording.assessment import headline
from vibgui.wording.classes import class_band_hz
from vibgui.wording.findings import evidence_rows
from vibgui.wording.quantities import band_text
from vibgui.wording.reasons import reasons_of
from vibgui.wording.units import Units, shown_in

SHAFT_HZ = Rig.shaft_hz
MACHINE = {"shaft_rpm": 60 * SHAFT_HZ, "bearing": BEARING}
ARITHMETIC = r"for ×|against ÷|Chance in noise|SBI|Skewness|\bdB\b|\bfolds?\b"


def with_line(order, amplitude):
    rig = Rig(seconds=3)
    rig.x += amplitude * np.sin(2 * np.pi * order * rig.turns)
    return rig


# The rig, whether it has a reference, and the subject and the first plot's leading label that follow.
CASES = {
    "outer": (Rig(seconds=3).fault("outer", -6), False, Subject.BEARINGS, "BPFO"),
    "ball": (Rig(seconds=3).fault("ball", -4), True, Subject.BEARINGS, "2×BSF"),
    "unbalance": (with_line(1, 12), True, Subject.CHANGE, "1×"),
    "misalignment": (with_line(2, 2), True, Subject.CHANGE, "2×"),
    "level": (with_line(1, 40), False, Subject.LEVEL, "1×"),
    "sound": (Rig(seconds=3), True, Subject.NO_FAULT, "BPFO"),
}


class Case:
    def __init__(self, name):
        self.rig, compared, self.subject, self.label = CASES[name]
        recording, sound = (
            vibgui.Recording(x / 10, Rig.rate, unit="m/s²") for x in (self.rig.x, Rig(seconds=3, seed=5).x)
        )
        self.recording, references = recording, [sound] if compared else []
        self.result = vibgui.analyze(recording, vibgui.Parameters(**MACHINE), references=references)
        self.work = Work("signal", result=self.result)
        self.traces = recording_traces(self.result, recording, references, NO_PROGRESS)


@pytest.fixture(scope="module")
def cases():
    return {name: Case(name) for name in CASES}


def html_of(work, words=None, **choices):
    outcome = work.result or work.history
    reading = Reading("DE", "a.wav", work, Standing(outcome.condition, machine="Pump 4", point="DE"))
    return report_html(Report((reading,), ReportChoices(**choices), words or OwnWords()), {reading: Drawn()})


def words_of(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html.partition("<body>")[2])).split())


def marks_of(plot):
    return (plot.overlays if hasattr(plot, "overlays") else plot.marks).marks


@pytest.mark.parametrize("name", CASES)
def test_colour_headline_and_first_plot_agree_with_the_assessment(qapp, cases, name):
    case = cases[name]
    assessment, html = assess(case.result), html_of(case.work)
    assert assessment.subject is case.subject
    assert re.findall(r"border-left: 5px solid (#\w+)", html) == [CONDITION_COLOURS[assessment.condition]]
    assert f"{assessment.condition.title()}: {headline(case.result)}" in words_of(html)
    assert "<h1>Pump 4 · DE</h1>" in html

    first = next(drawings(case.work, case.traces))
    mark = next(each for each in marks_of(first.widget) if each.label.startswith(f"{case.label} = "))
    assert first.part is FigureSlot.ANSWER
    assert ("velocity spectrum" in first.caption.lower()) == (case.subject in (Subject.CHANGE, Subject.LEVEL))
    assert first.widget.home[0][0] < mark.origin < first.widget.home[0][1]
    if assessment.cause:
        assert mark.origin == pytest.approx(assessment.cause.frequency_hz)
        frequency = mark.label.partition(" = ")[2]
        assert frequency in headline(case.result)
        assert frequency in reasons_of(case.result)[0].text


@pytest.mark.parametrize("name", CASES)
def test_why_is_two_or_three_sentences_and_the_arithmetic_waits_in_the_appendix(cases, name):
    reasons = reasons_of(cases[name].result)
    assert 2 <= len(reasons) <= 3
    assert all(len(re.findall(r"\.(?: |$)", each.text)) == 1 for each in reasons)
    assert not re.findall(ARITHMETIC, words_of(html_of(cases[name].work)))
    assert "SBI" in words_of(html_of(cases[name].work, appendix=True)).partition("Appendix")[2]


def test_the_velocity_spectrum_has_the_heights_that_the_formula_gives(qapp, cases):
    case = cases["unbalance"]
    plot = next(drawings(case.work, case.traces)).widget
    for curve, peak_m_s2 in ((plot.own, 1.27), (plot.reference, 0.07)):
        hz, mm_s = curve.getData()
        expected = 1000 * peak_m_s2 / (2 * np.pi * SHAFT_HZ) / 2**0.5
        assert mm_s[np.abs(hz - SHAFT_HZ) < 1].max() == pytest.approx(expected, rel=0.05)


def test_the_separated_impacts_are_those_that_were_put_in(qapp, cases):
    case = cases["outer"]
    (impacts,) = case.traces.impacts.values()
    true = case.rig.last[np.round(impacts.time_s * Rig.rate).astype(int)]
    assert np.corrcoef(true, impacts.separated)[0, 1] > 0.8 > np.corrcoef(true, impacts.recorded)[0, 1]
    answer = [each.caption for each in drawings(case.work, case.traces) if each.part is FigureSlot.ANSWER]
    assert "separated impacts" in answer[1]


@pytest.mark.parametrize("name", ["outer", "unbalance", "sound"])
def test_without_the_samples_the_first_page_still_has_a_plot(qapp, cases, name):
    assert next(drawings(cases[name].work, Traces())).part is FigureSlot.ANSWER


@pytest.mark.parametrize("name", CASES)
def test_the_chosen_units_leave_none_of_the_others(qapp, cases, name):
    case = cases[name]
    with shown_in(Units("in/s", "cpm")):
        texts = [words_of(html_of(case.work))]
        for drawing in drawings(case.work, case.traces):
            texts.append(drawing.caption)
            if hasattr(drawing.widget, "getAxis"):
                texts += [drawing.widget.getAxis(side).labelText for side in ("left", "bottom")]
    text = " ".join(texts)
    assert "cpm" in text
    assert "in/s" in text
    assert not re.findall(r"\S*\s?(?:Hz|mm/s)|\de[-+]\d", text)


def short(rig):
    return rig.analyze(stop_s=0.1)


def coarse(rig):
    return rig.fault("outer", 0).analyze(method="ntf", iterations=5)


def with_settings(rig):
    recording = vibgui.Recording(rig.fault("inner", 0).fault("outer", -3).x / 10, Rig.rate, unit="m/s²")
    return vibgui.analyze(recording, vibgui.Parameters(**MACHINE, zone_bc=12.7, fault_hz=100))


@pytest.mark.parametrize(
    ("analysed", "told"),
    [
        (short, "The record is too short"),
        (coarse, "The window is too long"),
        (with_settings, r"6000 cpm.*: 0.5 in/s"),
    ],
)
def test_the_limits_and_the_appendix_follow_the_units_too(analysed, told):
    with shown_in(Units("in/s", "cpm")):
        text = words_of(html_of(Work("signal", result=analysed(Rig(seconds=3))), appendix=True))
    assert re.search(told, text)
    assert re.findall(r"\w+ \w+ \S+ (?:k?Hz|mm/s)", text) == [f"Sample rate {Rig.rate:,} Hz"]


def test_a_runs_report_follows_the_units_and_its_newest_speed_and_names_no_flag(qapp, tmp_path):
    for day, shaft_hz in enumerate([SHAFT_HZ] * 12 + [14.0] * 8):
        Rig(8000, 1, shaft_hz, seed=day).save(tmp_path / f"{day:02}.wav")
    history = vibgui.history(tmp_path, vibgui.Parameters(**MACHINE), unit="m/s²")
    doubt = Remedy("The dates may be read either way (--date-form month-first).", blocks=False)
    work = Work(RUN, history=replace(history, remedies=(doubt,)))
    with shown_in(Units("in/s", "cpm")):
        text = words_of(html_of(work, appendix=True))
        _, spectrum = drawings(work, run_traces(history, NO_PROGRESS))
    assert text.count("The dates may be read either way.") == 2
    assert re.search(r"Speed 8\d\d rpm to 1[23]\d\d rpm", text)
    assert not re.findall("Hz|mm/s| --", text + spectrum.caption)
    assert next(m.origin for m in marks_of(spectrum.widget) if m.label[:2] == "1×") == pytest.approx(14, rel=0.02)


def test_noise_beside_a_risen_harmonic_has_the_velocity_spectrum_on_the_first_page(qapp):
    rig = with_line(2, 0.5)
    rig.x += 15 * np.diff(np.random.default_rng(0).standard_normal(rig.x.size + 3), 3) / 4
    recording, sound = (vibgui.Recording(x / 100, Rig.rate, unit="m/s²") for x in (rig.x, Rig(seconds=3, seed=5).x))
    result = vibgui.analyze(recording, vibgui.Parameters(**MACHINE), references=[sound])
    assert [(each.kind, each.condition) for each in result.changes] == [("noise", "alarm"), ("harmonics", "watch")]
    drawn = drawings(Work("signal", result=result), recording_traces(result, recording, [sound], NO_PROGRESS))
    assert [each.caption.partition(" at ")[0] for each in drawn if each.part is FigureSlot.ANSWER] == [
        "More noise: spectrum",
        "Misalignment, looseness or rubbing: velocity spectrum",
    ]
    assert "points to misalignment" in reasons_of(result)[1].text


def test_a_report_is_set_smaller_rather_than_end_in_a_page_of_two_lines(qapp):
    def sheets(lines):
        return _Sheets(page("", [paragraph("line")] * lines), "A4")

    most = next(lines for lines in range(30, 99) if sheets(lines + 1)._scale < 1)
    assert [len(sheets(most + more).pages) for more in (0, 2, 10)] == [1, 1, 2]
    assert sheets(most + 10)._scale == 1


def test_no_line_ends_within_a_quantity(qapp, cases):
    summary = " ".join(f"{'i' * (count % 23)} 12.5 mm/s, 2.4–3.4 kHz" for count in range(150))
    document: QTextDocument = _Sheets(html_of(cases["sound"].work, OwnWords(summary=summary)), "A4")._document
    block = document.find("12.5").block()
    lines = [block.layout().lineAt(at) for at in range(block.layout().lineCount())]
    ends = [block.text()[: line.textStart() + line.textLength()].split(" ")[-2:] for line in lines[:-1]]
    assert len(ends) > 20
    assert all(after == "" and re.search(r"(s,|kHz|i|^)$", word) for word, after in ends)


def test_a_runs_report_shows_its_trend_its_lines_and_its_impacts(qapp, tmp_path):
    history = vibgui.history(write_run(tmp_path / "pump", records=24, onset=12), vibgui.Parameters(**MACHINE))
    work, assessment = Work(RUN, history=history), assess(history)
    assert re.findall(r"5px solid (#\w+)", html_of(work)) == [CONDITION_COLOURS[assessment.condition]]
    assert headline(history) in words_of(html_of(work))
    assert not re.findall(ARITHMETIC, words_of(html_of(work)))
    _, envelope, impacts, *_ = drawings(work, run_traces(history, NO_PROGRESS))
    assert marks_of(envelope.widget)[0].origin == pytest.approx(assessment.cause.frequency_hz, rel=0.002)
    assert all(assessment.cause.channel in each.caption for each in (envelope, impacts))
    assert "separated impacts" in impacts.caption


def test_marks_that_would_merge_are_counted_instead(qtbot):
    plot, times_s = SignalPlot(), np.linspace(0, 10, 702)
    qtbot.addWidget(plot)
    plot.resize(700, 200)
    plot.show()
    plot.frame((0, 10), (-1, 1))
    plot.show_impacts(ImpactTimes("ch1", times_s, times_s, times_s))
    assert (len(plot.impacts.data), plot.heading) == (0, "702 impacts stand out: zoom in to see each")
    plot.view_box.setXRange(0, 0.2, padding=0)
    assert (len(plot.impacts.data), plot.heading) == (15, "Triangles mark the impacts that stand out")


def test_an_estimated_bearing_is_not_reported_as_a_known_one(qapp):
    rig = Rig(seconds=3).fault("outer", 3)
    unknown = rig.analyze(bearing=None)
    adopted = rig.analyze(bearing=unknown.findings[0].estimate.bearing)
    for result in (unknown, adopted):
        work = Work("signal", result=result)
        assert "only an estimate that the flaw is in the outer race" in words_of(html_of(work))
        labels = [each.label for each in marks_of(next(drawings(work, Traces())).widget)]
        assert labels[0] in headline(result)
        assert "BPFO" not in " ".join([*labels, *(each.text for each in reasons_of(result))])


def with_traces(recording):
    result = vibgui.analyze(recording, vibgui.Parameters(**MACHINE))
    return Work("signal", result=result), recording_traces(result, recording, [], NO_PROGRESS)


def test_a_faulty_measurement_shows_its_signal_and_promises_nothing(qapp):
    work, traces = with_traces(vibgui.Recording(np.tile(Rig(seconds=0.25).x, 12), Rig.rate))
    assert assess(work.result).subject is Subject.MEASUREMENT
    assert re.findall(r"5px solid (#\w+)", html_of(work)) == [CONDITION_COLOURS["unknown"]]
    assert "The measurement itself is faulty" in words_of(html_of(work))
    assert [(type(each.widget), each.part) for each in drawings(work, traces)] == [(SignalPlot, FigureSlot.ANSWER)]


def test_a_spectrum_is_the_one_that_was_judged_and_says_what_was_taken_out(qapp):
    rig = Rig(seconds=3)
    hum = sum(30 / k * np.sin(2 * np.pi * 50 * k * rig.time) for k in (1, 3, 5, 7))
    work, traces = with_traces(vibgui.Recording((rig.x + hum) / 10, Rig.rate, unit="m/s²"))
    spectrum = next(each for each in drawings(work, traces) if each.caption.startswith("Velocity spectrum"))
    hz, mm_s = spectrum.widget.own.getData()
    assert hz[mm_s.argmax()] == pytest.approx(SHAFT_HZ, abs=0.4)
    assert "Taken out, as for the verdict: mains hum" in spectrum.caption
    assert "Mains hum" in words_of(html_of(work))


def test_a_lost_reference_costs_only_its_own_curve(qapp, cases):
    def references():
        raise vibgui.InputError("new.wav is gone.")
        yield

    case = cases["ball"]
    traces = recording_traces(case.result, case.recording, references(), NO_PROGRESS)
    assert traces.missing == "The reference is not drawn. new.wav is gone."
    assert traces.impacts
    assert traces.spectra["signal"].fine.reference is None


def test_a_high_level_beside_a_bearing_fault_is_among_the_reasons_and_the_plots(qapp):
    work, traces = with_traces(vibgui.Recording(with_line(1, 40).fault("outer", -3).x / 10, Rig.rate, unit="m/s²"))
    assert (assess(work.result).subject, work.result.zone) == (Subject.BEARINGS, "D")
    assert "zone D" in reasons_of(work.result)[2].text
    assert [each.caption.partition(" at ")[0] for each in drawings(work, traces)][2] == "Velocity spectrum"


def test_a_page_holds_no_hidden_words_of_the_next(qapp):
    sheets, pages = _Sheets(page("", [paragraph("Before"), chapter("Appendix"), paragraph("After")]), "A4"), []
    for index in range(len(sheets.pages)):
        buffer, picture = QBuffer(), QSvgGenerator()
        picture.setOutputDevice(buffer)
        with QPainter(picture) as painter:
            sheets.paint(painter, index)
        pages.append(re.findall("Before|Appendix|After", bytes(buffer.data().data()).decode()))
    assert pages == [["Before"], ["Appendix", "After"]]


def test_a_class_of_tones_has_a_band_that_holds_them(cases):
    case = cases["unbalance"]
    low_hz, high_hz = class_band_hz(next(each for each in case.result.classes if each.kind == "tones"))
    assert low_hz < SHAFT_HZ < high_hz
    assert " ".join(["%", *band_text((low_hz, high_hz)).split()]) in words_of(html_of(case.work, appendix=True))


def test_a_faults_class_has_the_band_of_the_headline(cases):
    case = cases["outer"]
    row = re.search(r"Class \d Outer race \S+ % (\S+ kHz)", words_of(html_of(case.work, appendix=True)))
    assert row[1] in " ".join(headline(case.result).split())


def test_the_rise_is_said_to_be_filled_only_where_it_is(cases):
    assert ["Filled" in rise_legend(cases[name].result.difference) for name in ("unbalance", "sound")] == [True, False]


def test_a_rate_that_is_met_is_not_below_its_nominal(cases):
    result = cases["outer"].result
    met = replace(result.findings[0], deviation_percent=-0.01)
    assert ("From nominal", "+0.0 %") in evidence_rows(met, result)
