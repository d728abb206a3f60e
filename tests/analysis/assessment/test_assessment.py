"""The rules of the assessment, on results that hold only what the rules look at."""

from dataclasses import MISSING, fields, replace
from itertools import product

import numpy as np
import pytest

from vibgui import History, Parameters, Recording, Result, analyze
from vibgui.analysis.assessment.model import Action, Criterion, Deadline, Interval, NextStep, Quantity, Subject
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.change.model import Change, Difference, Level
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.history.model import Growth, Record, Trend
from vibgui.analysis.results.result import Remedy, Sensitivity, SignalClass
from vibgui.dsp.velocity import Velocity
from vibgui.wording.assessment import advice_text, headline, places_in_headline

LIMITS = Parameters(zone_ab=1, zone_bc=2, zone_cd=4)
DAMAGE = Finding("outer", 107.0, (2000, 4000), 0, 9.0, 30.0, (), amplitude=0.2, channel="a")
TRACE = replace(DAMAGE, trace=True)
KNOCKS = replace(DAMAGE, fault="cyclic", pattern="knocks")
BLOCKED = (Remedy("Too short."),)


def sparse(kind, /, **values):
    return kind(**{each.name: None for each in fields(kind) if each.default is MISSING} | values)


def rise(kind, rise_db, channel="b", alarm_db=12):
    level = Level(np.ones(3), 1.0, 6, alarm_db)
    return sparse(Change, kind=kind, rise_db=rise_db, channel=channel, band_hz=(20, 40), sensor=0, levels=(level,))


def shared(changes, values):
    difference = None if changes is None else sparse(Difference, changes=tuple(changes))
    return {"parameters": LIMITS, "channels": ("a", "b", "c"), "difference": difference, "remedies": (), **values}


def recording(finding=None, changes=None, mm_s=0.5, **values):
    return sparse(
        Result,
        used=LIMITS,
        sample_rate_hz=12_000,
        classes=(sparse(SignalClass, findings=(finding,) if finding else ()),),
        sensitivity=Sensitivity(0.01, 0.01),
        velocities=(Velocity(0.1), Velocity(0.1), Velocity(mm_s)),
        velocity_rms_mm_s=mm_s,
        **shared(changes, values),
    )


def run(finding=None, changes=None, mm_s=0.5, **values):
    """Its first source is a fault that a repair has ended."""
    gone = sparse(Trend, finding=replace(DAMAGE, fault="inner"), channel="b", course="gone")
    present = [sparse(Trend, finding=finding, channel="a", course="steady", onset=1)] if finding else []
    return sparse(
        History,
        records=(Record("x.wav", None),) * 3,
        sources=(gone, *present),
        velocity=Velocity(mm_s),
        velocity_channel="c",
        **shared(changes, values),
    )


both = pytest.mark.parametrize("make", [recording, run])
PLAN = NextStep(Action.PLAN_REPLACEMENT, None, Interval.FEW_DAYS)
REPLACE = NextStep(Action.REPLACE_BEARING, Deadline.FIRST_CHANCE)
USUAL, IN_A_WEEK = NextStep(measure_again=Interval.USUAL), NextStep(measure_again=Interval.WEEK)
FIND_SOON = NextStep(Action.FIND_CAUSE, Deadline.SOON)


def at_next_stop(action):
    return NextStep(action, Deadline.NEXT_STOP, Interval.WEEK)


@both
@pytest.mark.parametrize(
    ("given", "condition", "subject", "kind", "decided_by", "step"),
    [
        ({}, "good", Subject.NO_FAULT, None, None, USUAL),
        ({"remedies": BLOCKED}, "unknown", Subject.INCONCLUSIVE, None, None, NextStep(Action.MEND_ANSWERS)),
        ({"remedies": BLOCKED, "changes": []}, "good", Subject.NO_CHANGE, None, None, USUAL),
        ({"finding": TRACE, "findings_are_familiar": True}, "good", Subject.NO_CHANGE, None, None, USUAL),
        ({"finding": TRACE}, "watch", Subject.BEARINGS, "outer", (Quantity.IMPACTS, "a"), IN_A_WEEK),
        ({"finding": DAMAGE}, "alarm", Subject.BEARINGS, "outer", (Quantity.IMPACTS, "a"), PLAN),
        ({"finding": DAMAGE, "mm_s": 5}, "alarm", Subject.BEARINGS, "outer", (Quantity.IMPACTS, "a"), REPLACE),
        ({"finding": KNOCKS}, "watch", Subject.BEARINGS, "cyclic", (Quantity.IMPACTS, "a"),
            at_next_stop(Action.CHECK_ALIGNMENT)),
        ({"mm_s": 3}, "watch", Subject.LEVEL, None, (Quantity.VELOCITY, "c"), at_next_stop(Action.FIND_CAUSE)),
        ({"finding": TRACE, "mm_s": 5}, "alarm", Subject.LEVEL, None, (Quantity.VELOCITY, "c"), FIND_SOON),
        ({"changes": [rise("gear", 8)]}, "watch", Subject.CHANGE, "gear", (Quantity.BAND_LEVEL, "b"),
            at_next_stop(Action.INSPECT_GEAR)),
        # The change names the cause, but the velocity makes the alarm.
        ({"changes": [rise("unbalance", 8)], "mm_s": 5}, "alarm", Subject.CHANGE, "unbalance",
            (Quantity.VELOCITY, "c"), NextStep(Action.BALANCE, Deadline.SOON)),
        # The trace names the cause, but its rise makes the alarm.
        ({"finding": TRACE, "changes": [rise("outer", 20)]}, "alarm", Subject.BEARINGS, "outer",
            (Quantity.BAND_LEVEL, "b"), FIND_SOON),
    ],
)  # fmt: skip
def test_a_recording_and_a_run_are_assessed_alike(make, given, condition, subject, kind, decided_by, step):
    found = assess(make(**given))
    assert (found.condition, found.subject, found.cause and found.cause.kind) == (condition, subject, kind)
    assert (found.decided_by and (found.decided_by.quantity, found.decided_by.channel)) == decided_by
    assert found.next_step == step


@both
def test_the_change_that_alarms_is_the_cause_though_another_is_larger(make):
    changes = [rise("tone", 20, "a", alarm_db=30), rise("tone", 14, "b")]
    found = assess(make(changes=changes))
    assert found.cause.evidence is found.rise is changes[1]
    assert found.decided_by == Criterion(Quantity.BAND_LEVEL, "b", 1)


@both
def test_a_named_fault_leads_before_mere_noise_that_counts_no_more(make):
    noise, shaft = rise("noise", 11, "a"), rise("harmonics", 7)
    alike = assess(make(changes=[noise, shaft]))
    assert (alike.cause.evidence, alike.named_rise, alike.next_step.action) == (shaft, None, Action.CHECK_ALIGNMENT)
    assert alike.decided_by == Criterion(Quantity.BAND_LEVEL, "b", 1)
    louder = make(changes=[rise("noise", 14, "a"), rise("tone", 8), shaft])
    assert (assess(louder).cause.kind, assess(louder).named_rise) == ("noise", shaft)
    assert "Signs of misalignment, looseness or rubbing" in headline(louder)
    # A higher load raises the lines of teeth as it does the noise.
    assert assess(make(changes=[noise, rise("gear", 7)])).next_step.action is Action.CHECK_LOAD


def test_a_run_is_decided_by_the_source_that_is_still_there():
    assert assess(run(DAMAGE)).decided_by == Criterion(Quantity.IMPACTS, "a", 1)


def test_growth_hastens_the_next_step():
    growing = Growth("growing")
    assert assess(run(TRACE, growth=growing)).next_step == NextStep(measure_again=Interval.DAY)
    assert assess(run(DAMAGE, [rise("outer", 8)], growth=growing)).next_step == PLAN
    assert assess(run(DAMAGE, [rise("outer", 20)], growth=growing)).next_step == REPLACE


def test_unjudged_records_are_the_subject_only_without_a_fault():
    summary = ("The newest record cannot be judged.", "9 a. m..wav: It is empty.")
    unjudged = {"unjudged": " ".join(summary), "unjudged_summary": summary}
    assert assess(run(**unjudged)).subject is Subject.UNJUDGED_RECORDS
    assert assess(run(DAMAGE, **unjudged)).subject is Subject.BEARINGS
    stored_by_1_3 = run(unjudged=unjudged["unjudged"])
    assert headline(run(**unjudged)) == headline(stored_by_1_3) == " ".join(summary)


@both
def test_what_decided_has_the_condition_and_every_assessment_has_words(make):
    changes = (None, [], [rise("outer", 8)], [rise("outer", 20)], [rise("noise", 8)], [rise("noise", 20)])
    for finding, changed, mm_s, remedies in product((None, TRACE, DAMAGE, KNOCKS), changes, (0.5, 3, 5), ((), BLOCKED)):
        outcome = make(finding, changed, mm_s, remedies=remedies)
        found, answers = assess(outcome), outcome.answers
        assert (found.decided_by is not None) == (outcome.condition in ("watch", "alarm"))
        if found.decided_by:
            answer_of = {
                Quantity.IMPACTS: answers.bearings,
                Quantity.VELOCITY: answers.level,
                Quantity.BAND_LEVEL: answers.change,
            }
            assert answer_of[found.decided_by.quantity] == outcome.condition
        assert advice_text(found).endswith(".")
        assert all(f" at {place}" in headline(outcome) for place in places_in_headline(found, outcome))
        assert ("No fault found" in headline(outcome)) == (found.subject is Subject.NO_FAULT)


@pytest.mark.parametrize(("window", "hop", "too_long"), [(256, 64, True), (16, 16, False)])
def test_the_better_framing_is_that_of_the_remedy(window, hop, too_long):
    noise = Recording(np.random.default_rng(0).standard_normal(24_000), 12_000)
    parameters = Parameters(method="ntf", shaft_rpm=1500, window=window, hop=hop, iterations=5)
    result = analyze(noise, parameters, separate=False)
    found = assess(result)
    framing, remedy = found.better_framing, next(each for each in result.remedies if each.changes)
    assert (framing.window_is_too_long, found.next_step) == (too_long, NextStep(Action.USE_BETTER_FRAMING))
    assert dict(remedy.changes) == {"window": framing.window, "hop": framing.hop}
    assert remedy.text.endswith(f"It takes window {framing.window}, hop {framing.hop}.")
    assert ("The window is too long" in remedy.text) == too_long
