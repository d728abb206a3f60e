"""The demo's recording and its machine."""

from dataclasses import replace
from typing import Any

from vibgui.bearing import find_bearing
from vibgui.dsp.simulation import Simulation
from vibgui.parameters import Parameters

_RPM, _BEARING = 880.0, "SKF 6205-2RS"


def simulation() -> Simulation:
    """An outer-race fault that slips, hidden under noise and knocks."""
    fault_hz = find_bearing(_BEARING).bpfo * _RPM / 60
    return Simulation(duration_s=20, fault_hz=fault_hz, slip_percent=1, noise_sigma=0.9, knock_amplitude=14)


def machine() -> dict[str, Any]:
    return {"shaft_rpm": _RPM, "bearing": find_bearing(_BEARING)}


def without_machine(parameters: Parameters) -> Parameters:
    """The user never chose the demo's machine, so it must not be taken for another recording's."""
    if parameters.shaft_rpm != _RPM:
        return parameters
    bearing = None if parameters.bearing == find_bearing(_BEARING) else parameters.bearing
    return replace(parameters, shaft_rpm=None, bearing=bearing)
