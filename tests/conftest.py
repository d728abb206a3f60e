import gc
import os
from pathlib import Path

import pytest

from vibgui.wording.units import Units, shown_in

# Read when NumPy is first imported. BLAS's threads spin while they wait, on the cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # without a screen Qt finds no fonts there, and draws wide boxes
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests stay, so collections need not walk them
    gc.disable()


@pytest.fixture(autouse=True)
def collected_between_tests():
    """Python would free old widgets in any thread, and in the midst of a call into Qt, which can hang it."""
    yield
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(2 if counts[2] > 1 else 1 if counts[1] > limits[1] else 0)


@pytest.fixture(autouse=True)
def usual_units():
    with shown_in(Units()):
        yield


@pytest.fixture(autouse=True)
def own_settings(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("VIBGUI_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def recordings():
    folder = Path(__file__).resolve().parents[2] / "shared" / "recordings"
    if not folder.is_dir():
        pytest.skip("the public recordings are absent")
    return folder
