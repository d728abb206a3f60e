"""Every method on one recording, side by side."""

from dataclasses import dataclass, replace
from typing import Any

from vibgui.analysis.methods.classic import CLASSIC_NAMES, Opinion, class_opinion, second_opinion
from vibgui.analysis.pipeline import analyze
from vibgui.analysis.stretch import Stretch
from vibgui.errors import InputError
from vibgui.factorization import BETAS
from vibgui.parameters import Parameters
from vibgui.recording import Recording
from vibgui.watch import UNWATCHED, Watch

PAPER_METHODS = {f"{method}-{name}".upper(): (method, name) for method in ("nmf", "ntf") for name in BETAS}
NAMES = ("auto", *PAPER_METHODS, *CLASSIC_NAMES.values())


@dataclass(frozen=True, eq=False)
class Trial:
    """One method's opinion, or why it has none."""

    name: str
    opinion: Opinion | None
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        opinion = self.opinion
        return {
            "method": self.name,
            "verdict": opinion and opinion.verdict,
            "findings": [finding.to_dict() for finding in opinion.findings] if opinion else [],
            "sbi": opinion and opinion.sbi,
            "seconds": opinion and opinion.seconds,
            "warnings": list(opinion.warnings) if opinion else [],
            "error": self.error,
            "status": opinion and opinion.status,
        }


def compare(recording: Recording, parameters: Parameters, watch: Watch = UNWATCHED) -> tuple[Trial, ...]:
    """Run all of `NAMES`. Each finished `Trial` is reported as a `partial`.

    The machine, the stretch and the solver's settings hold for all. The spectrogram's settings and the rank hold
    for the method that they were set for, and each other method keeps its own.
    """
    Stretch.of(recording, parameters)  # what no method could use is one error, not ten
    shared = parameters.only("Machine", "Stretch", "Solver")
    auto = parameters if parameters.method == "auto" else shared
    paper = shared if parameters.method == "auto" else parameters
    classics = {name: method for method, name in CLASSIC_NAMES.items()}
    trials: list[Trial] = []
    fault_hz = parameters.fault_hz
    watch.report(f"Comparing: {NAMES[0]}", 0.0)
    for number, name in enumerate(NAMES, 1):
        try:
            if name == "auto":
                result = analyze(recording, auto, watch=watch.muted())
                # SBI is only comparable at one frequency.
                fault_hz, opinion = result.fault_hz, class_opinion(name, result)
            elif name in classics:
                settings = replace(shared, fault_hz=fault_hz)
                opinion = second_opinion(recording, settings, classics[name], watch=watch.muted())
            else:
                method, divergence = PAPER_METHODS[name]
                settings = replace(paper, method=method, divergence=divergence, fault_hz=fault_hz)
                opinion = class_opinion(name, analyze(recording, settings, watch=watch.muted()))
            trials.append(Trial(name, opinion))
        except InputError as error:
            trials.append(Trial(name, None, str(error)))
        watch.report(f"Comparing: {NAMES[min(number, len(NAMES) - 1)]}", number / len(NAMES), trials[-1])
    return tuple(trials)
