from dataclasses import replace

import numpy as np

from tests.machines import Rig
from vibgui import Recording, analyze
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.inspection.peaks import found_line
from vibgui.analysis.results.result import Line
from vibgui.dsp.indicators import statistics
from vibgui.wording.findings import doubt_sentences, verdict_text
from vibgui.wording.quantities import level_lines
from vibgui.wording.reasons import reasons_of


def finding(fault, hz, sidebands=()):
    return Finding(fault, hz, (0, 1), 0, 7.0, 20.0, (Line(hz, 20.0, 1),), sidebands)


def test_peaks_are_named_after_what_was_found():
    found = (finding("outer", 107.6), finding("inner", 162.0, (Line(294.1, 15.0, 2, -1),)))
    names = [found_line(hz, found, 0.1) for hz in (322.8, 324.0, 294.1, 200.0)]
    assert names == ["BPFO × 3", "BPFI × 2", "BPFI × 2 − 1", ""]
    assert found_line(294.1, found, 0.1, shaft_hz=14.95) == "BPFI × 2 − 2 × shaft"


def test_the_verdict_names_every_damaged_part():
    found = (finding("outer", 100), finding("inner", 150), finding("cyclic", 33))
    assert verdict_text(found) == "Outer race and inner race damage"
    assert verdict_text(found[2:]) == "Repeating impacts of unnamed origin"
    assert verdict_text((replace(found[0], trace=True),)) == "A trace of outer race damage"
    assert verdict_text((replace(found[0], alternatives=("ball",)),)) == "Probably outer race damage"
    assert verdict_text((), "inconclusive") == "Inconclusive"


def test_an_offset_is_set_aside_from_the_level():
    square = np.tile([2.0, -2.0], 50)
    assert level_lines(statistics(square), "g") == ["RMS 2 g, peak 2 g"]
    assert level_lines(statistics(square + 10), None) == ["RMS 2, peak 2", "about a mean of 10"]


def test_a_machine_that_may_stand_is_not_called_a_faulty_measurement():
    still = Recording(Rig(8000, 2, shaft_line=0).x / 1000, 8000)
    result = analyze(still, references=[Rig(8000, 2, seed=1).recording])
    assert "the machine stood" in reasons_of(result)[0].text


def test_knocks_once_a_turn_are_no_fault_in_the_list_of_peaks():
    (knocks,) = Rig(seconds=4).impacts(1, 0, slip=0).analyze().findings
    assert (knocks.pattern, found_line(3 * 21.7, (knocks,), 0.1)) == ("knocks", "Shaft × 3")
    assert doubt_sentences(replace(knocks, alternatives=("unknown",)))[0] == "The cause is not certain."
