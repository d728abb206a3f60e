import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import vibgui
from tests.machines import BEARING, Rig
from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.cli import main
from vibgui.export.machine_file import save_machine
from vibgui.machine.description import BearingPosition, Machine, Shaft
from vibgui.readers.bearing_table import read_bearings
from vibgui.wording.findings import finding_name

SLOW, RATIO = vibgui.Bearing.from_geometry(13, 12.7, 70), 23 / 71
SHAFTS = (Shaft("motor", teeth=(23,)), Shaft("fan", RATIO, (71,), (7,)))
FAN = Machine("Fan", SHAFTS, (BearingPosition("DE", BEARING), BearingPosition("fan side", SLOW, "fan")))
EXAMPLE = re.search(r"```toml\n(.*?)```", (Path(__file__).parents[2] / "docs/machine.md").read_text("utf-8"), re.S)[1]


def analysed(rig, machine=FAN, rpm=1302, separate=False):
    return vibgui.analyze(rig.recording, vibgui.Parameters(shaft_rpm=rpm, machine=machine), separate=separate)


@pytest.mark.parametrize(("seed", "rpm"), [(0, 1302), (1, 1320), (2, 1250)])
def test_a_finding_says_which_bearing(seed, rpm):
    rig = Rig(seconds=10, seed=seed).fault("outer", -8)
    rig.impacts(SLOW.bpfi * RATIO, -8, 0.35, modulation=lambda at: 1 + 0.6 * np.cos(2 * np.pi * RATIO * at))
    findings = analysed(rig, rpm=rpm).findings
    assert {(each.fault, each.part) for each in findings} == {("outer", "DE"), ("inner", "fan side")}
    assert all(abs(each.deviation_percent) < 1 for each in findings)


def test_like_bearings_on_one_shaft_are_both_named():
    pair = Machine("Motor", bearings=(BearingPosition("DE", BEARING), BearingPosition("NDE", BEARING)))
    assert finding_name(analysed(Rig().fault("outer", -8), pair).findings[0]) == "Outer race at DE or NDE"


@pytest.mark.parametrize(("ratio", "shaft"), [(1, "motor"), (RATIO, "fan")])
def test_impacts_once_a_turn_of_a_gear_are_its_tooth(ratio, shaft):
    result = analysed(Rig(seconds=10).impacts(ratio, -6, slip=0))
    name = finding_name(result.findings[0])
    assert (result.verdict, name) == ("cyclic", f"Probably a damaged tooth on {shaft}")


@pytest.mark.parametrize("seed", range(3))
def test_stated_blades_explain_what_would_be_a_finding(seed):
    rig = Rig(seconds=8, seed=seed).impacts(7 * RATIO, -4, slip=0)
    assert analysed(rig, None).findings
    result = analysed(rig)
    assert (result.status, result.sources[0].explanations[0].part) == ("inconclusive", "fan")
    assert (result.findings, "could hide behind" in result.remedies[-1].text) == ((), True)


def test_the_machines_frequencies_are_marked():
    marks = marks_hz(vibgui.Parameters(shaft_rpm=600, machine=FAN))
    wanted = {"gear motor, 23 teeth": 230, "shaft fan": 10 * RATIO, "outer fan side": 10 * RATIO * SLOW.bpfo}
    assert {key: marks[key] for key in wanted} == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")]
)
def test_the_manuals_file_reads_however_it_is_saved_and_saves_again(tmp_path, encoding, end):
    (path := tmp_path / "fan.toml").write_bytes(EXAMPLE.replace("Cooling", "Kühl").replace("\n", end).encode(encoding))
    asset = vibgui.load_machine(path)
    assert (asset.name, asset.shafts[1].blades, asset.bearings[1].bearing) == ("Kühl fan 2", (7,), SLOW)
    save_machine(path, asset)
    again = vibgui.load_machine(path)
    assert (again.shafts, again.points, again.mains_hz) == (asset.shafts, asset.points, 50)
    assert [s.bearing.fault_orders for s in again.bearings] == [s.bearing.fault_orders for s in asset.bearings]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("ratio", "raito", "no setting “raito”"),
        ("= 71", "= 71.5", "whole number"),
        ('shaft = "fan"', 'shaft = "fun"', "does not have"),
        ("0.323944", "nan", "from 0.001"),
        ("[13, 12.7, 70]", "[13]", "needs a type"),
        ("= 50", "50", "line 2"),
        ("Cooling", "Kühl", "Save it as UTF-8"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, old, new, said):
    (path := tmp_path / "fan.toml").write_text(EXAMPLE.replace(old, new), "cp1252")
    with pytest.raises(vibgui.InputError, match=said):
        vibgui.load_machine(path)


def test_the_command_line_reads_a_machine(tmp_path, capsys):
    save_machine(tmp_path / "fan.toml", FAN)
    path = Rig().fault("outer", -8).save(tmp_path / "a.wav")
    assert main(["analyze", str(path), "--rpm", "1302", "--machine", str(tmp_path / "fan.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["findings"][0]["part"] == "DE"


ROWS = [
    ["Maker", "Designation", "BPFO", "BPFI", "BSF", "FTF", "Balls", "Ball diameter (mm)", "Pitch diameter", "Price"],
    ["Müller", 6206, 3.57, 5.43, 2.31, 0.396, "", "", "", 9],
    ["", "NU 210", "", "", "", "", 13, 12.7, 70, 9],
    ["", "in Hz", 107, 162, 70, 12, "", "", "", 9],
]


@pytest.mark.parametrize("form", ["comma", "semicolon", "xlsx"])
def test_a_table_of_bearings_is_read_and_what_is_left_is_said(tmp_path, form):
    path = tmp_path / "bearings"
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        book.save(path)
    else:
        text = "\r\n".join(";".join(map(str, row)) for row in ROWS)
        path.write_bytes(
            text.replace(";", ",").encode("utf-8-sig") if form == "comma" else text.replace(".", ",").encode("cp1252")
        )
    found, problems = read_bearings(path)
    assert [(each.name, each.bpfo) for each in found] == [("Müller 6206", 3.57), ("NU 210", SLOW.bpfo)]
    assert [problem[:12] for problem in problems] == ["Row 4 was le", "Column “Pric"] + ["The text was"] * (
        form == "semicolon"
    )


def test_a_class_counts_its_mains_lines_from_the_stated_supply():
    rig = Rig(seconds=8).impacts(2 * 41 / 21.7, -5, share=0.36, slip=0)
    result = analysed(rig, Machine("Drive", bearings=(BearingPosition("DE", BEARING),), mains_hz=41), separate=True)
    (mains,) = (source for entry in result.classes for source in entry.sources if source.name == "mains")
    assert (mains.frequency_hz, mains.lines[0].harmonic) == (41, 2)
    assert all(line.frequency_hz == pytest.approx(41 * line.harmonic, rel=0.01) for line in mains.lines)
