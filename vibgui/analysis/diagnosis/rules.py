"""The rules that turn envelope spectra into findings."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.diagnosis import impacts
from vibgui.analysis.diagnosis.bursts import best_humps
from vibgui.analysis.diagnosis.combs import BEYOND_TWO, Comb, CombSearch
from vibgui.analysis.diagnosis.envelopes import Envelopes
from vibgui.analysis.diagnosis.explain import Residue, modulation_hz, peaks
from vibgui.analysis.diagnosis.machine import ORDER_TOLERANCE, SPEED_TOLERANCE, Machine
from vibgui.dsp.cyclic import Spectra
from vibgui.watch import UNWATCHED, Watch

# The chance, per recording, that noise alone passes the first test.
FALSE_ALARM = 0.001
# A class's band was itself chosen from about this many, which the search must pay for too.
_BANDS_TRIED = 50
_FUNDAMENTAL = 3.0
# Fewer repetitions than this cannot be told from a few knocks.
LEAST_PERIODS = 10
_MOST_UNKNOWN = 2


@dataclass(frozen=True, eq=False)
class Detection:
    """A significant comb. `fault` is a target's name, or "cyclic"."""

    fault: str
    comb: Comb
    strength: float  # surprise, after paying for the search
    is_impacts: bool
    cautions: tuple[str, ...] = ()


def search_range_hz(nominal_hz: float, machine: Machine) -> tuple[float, float]:
    """Where a target's real line may lie; a speed that the signal does not bear out widens the range."""
    reach = ORDER_TOLERANCE if machine.confirmed else SPEED_TOLERANCE
    return nominal_hz * (1 - reach), nominal_hz * (1 + reach)


def searchable(machine: Machine, spectra: Spectra) -> dict[str, float]:
    """The targets that repeat often enough in the record."""
    return {fault: hz for fault, hz in machine.targets.items() if hz >= LEAST_PERIODS * spectra.resolution_hz}


def strength(comb: Comb, bands: float = _BANDS_TRIED) -> float:
    """The comb's surprise with Bonferroni's allowance for everything tried: four faults, and the blind search."""
    return comb.total - float(np.log(5 * bands * comb.trials))


def significant(comb: Comb) -> bool:
    return bool(strength(comb) >= -np.log(FALSE_ALARM) and comb.surprise[0] >= _FUNDAMENTAL)


def remove_family(residue: Residue, fault: str, comb: Comb, machine: Machine) -> None:
    """Take a found comb out of every spectrum. Unbalance and unequal balls give any fault some sidebands."""
    cage_hz = machine.targets.get("cage")
    spacings = [hz for hz in (machine.shaft_hz, cage_hz) if hz and fault != "cage"]
    residue.remove_fault(comb.frequency_hz, comb.width, spacings)


class Diagnosis:
    """Takes the most convincing comb, explains its lines away, and goes on until none is left."""

    def __init__(self, envelopes: Envelopes, machine: Machine, watch: Watch = UNWATCHED) -> None:
        self._envelopes, self._machine, self._watch = envelopes, machine, watch
        self._whole = spectra = envelopes.spectra
        self._rows = range(len(envelopes.profiles))
        self.residue = Residue(spectra, machine)
        self.detections: list[Detection] = []
        targets = searchable(machine, spectra)
        # The outer race's frequency is a harmonic of the cage's, so sharp impacts of the cage go first.
        cage = [self._judge("cage", comb, []) for _, comb in self._combs({"cage": targets.pop("cage", 0.0)})]
        if sharp := [found.comb for found in cage if found.fault == "cage" and found.is_impacts]:
            remove_family(self.residue, "cage", max(sharp, key=lambda comb: comb.merit), machine)
        self._find_targets(targets)
        if not self._found("ball"):
            self._find_bursts(targets)
        # A damaged ball passes the load zone once a cage turn, and unequal balls swell any fault at that rate.
        if not self._found("ball") and (sharp or not any(found.is_impacts for found in self.detections)):
            self.detections += cage
        for found in self.detections:
            if not found.is_impacts:
                self.residue.remove_fault(found.comb.frequency_hz, found.comb.width, [])
        self._find_unknown()

    def _found(self, fault: str) -> bool:
        return any(found.fault == fault and found.is_impacts for found in self.detections)

    def _combs(self, targets: dict[str, float]) -> list[tuple[str, Comb]]:
        """Each target's best comb in each spectrum, where it is significant."""
        search, combs = CombSearch(self.residue.spectra), []
        for fault, hz in targets.items():
            for row in self._rows if hz else ():
                self._watch.check()
                comb = search.best(*search_range_hz(hz, self._machine), row=row)
                if comb is None or not significant(comb) or search.is_undertone(comb):
                    continue
                # A ball strikes the two races unequally, so it has lines at half its frequency by right.
                if search.divisor(comb, 3 if fault == "ball" else 2, 6) == 1:
                    combs.append((fault, comb))
        return combs

    def _find_targets(self, targets: dict[str, float]) -> None:
        while combs := self._combs(targets):
            judged = [self._judge(fault, comb, combs) for fault, comb in combs]
            best = max(range(len(combs)), key=lambda index: (judged[index].is_impacts, judged[index].comb.merit))
            fault = combs[best][0]
            # The same impacts may show in several classes; each keeps its own evidence.
            self.detections += [found for (name, _), found in zip(combs, judged, strict=True) if name == fault]
            if not judged[best].is_impacts:
                self.detections += [found for (name, _), found in zip(combs, judged, strict=True) if name != fault]
                return
            remove_family(self.residue, fault, combs[best][1], self._machine)
            targets = {name: hz for name, hz in targets.items() if name != fault}

    def _judge(self, fault: str, comb: Comb, rivals: list[tuple[str, Comb]]) -> Detection:
        if comb.beyond_two < BEYOND_TWO:
            return Detection(fault, comb, strength(comb), is_impacts=False)
        deep = impacts.is_deep(self._whole, self._envelopes.core_spectra, comb)
        # Every class that shows the lines would be another try at the shape test, so only the clearest has one.
        clearest = all(comb.merit >= rival.merit for name, rival in rivals if name == fault)
        pulses = clearest and (not deep or fault == "cage") and self._has_pulse_shape(fault, comb, rivals)
        found = Detection(fault, comb, strength(comb), deep or pulses)
        if fault == "cage" and not pulses:
            caution = "It swells at the cage's rate but has no sharp impacts: a damaged ball or cage can do that."
            return replace(found, fault="cyclic", cautions=(caution,)) if deep else found
        return self._doubted(found)

    def _spacing_hz(self, fault: str, comb: Comb) -> float | None:
        if fault != "cyclic" or self._machine.shaft_hz:
            return modulation_hz("inner" if fault == "cyclic" else fault, self._machine)
        # Blind, whatever modulates the impacts shows as a line of its own below them.
        lowest_hz = 3 * self._whole.resolution_hz
        middle, reach = (0.45 * comb.frequency_hz + lowest_hz) / 2, (0.45 * comb.frequency_hz - lowest_hz) / 2
        height, place = peaks(self._whole, np.array([middle]), max(reach, 0))
        return float(place[comb.spectrum, 0]) if height[comb.spectrum, 0] > impacts.CLEAR_LINE else None

    def _has_pulse_shape(self, fault: str, comb: Comb, rivals: list[tuple[str, Comb]]) -> bool:
        alignment = self._alignment(comb)
        spectra = self.residue.spectra
        if alignment < impacts.ALIGNED or not impacts.is_even(spectra, comb, slow=fault == "cage"):
            return False
        held = impacts.family(spectra, comb, self._spacing_hz(fault, comb))
        if fault == "ball":
            held |= impacts.family(
                spectra, replace(comb, frequency_hz=comb.frequency_hz / 2), self._spacing_hz(fault, comb)
            )
        # A second fault in the same band takes nothing from the first.
        for name, rival in rivals:
            if rival is not comb and rival.spectrum == comb.spectrum and self._alignment(rival) >= impacts.FLAWLESS:
                held |= impacts.family(spectra, rival, self._spacing_hz(name, rival))
        dominance = impacts.dominance(spectra, comb, held)
        if min(alignment, dominance) >= impacts.FLAWLESS:
            return True
        return (
            dominance >= impacts.DOMINANT
            and impacts.depth(self._envelopes.toneless_spectra, comb) ** 2
            >= impacts.SURVIVING * impacts.depth(self._whole, comb) ** 2
        )

    def _alignment(self, comb: Comb) -> float:
        profile = self._envelopes.profiles[comb.spectrum]
        return impacts.alignment(profile, self._envelopes.rate_hz, comb.frequency_hz, comb.surprise.size)

    def _doubted(self, found: Detection) -> Detection:
        """Impacts exactly on a shaft harmonic may be blades or teeth, so they don't get a bearing fault's name."""
        machine, hz = self._machine, found.comb.frequency_hz
        if machine.shaft_hz is None or (whole := round(hz / machine.shaft_hz)) < 1:
            return found
        if abs(hz - whole * machine.shaft_hz) > machine.blur_hz(hz, self._whole.resolution_hz):
            return found
        caution = f"The lines cannot be told from {whole}× the shaft speed, where blades, teeth and couplings repeat."
        return replace(found, fault="cyclic", cautions=(caution,))

    def _find_bursts(self, targets: dict[str, float]) -> None:
        humps = best_humps(self.residue.spectra, targets)
        if humps is None or not humps.convincing:
            return
        comb = Comb(humps.spectrum, humps.frequency_hz, 0.05, humps.z**2 / 2, 10.0)
        caution = "The impacts come in bursts, as a ball's do: look for broad humps in the spectrum, not sharp lines."
        self.detections.append(Detection("ball", comb, strength(comb), True, (caution,)))

    def _is_known(self, frequency_hz: float) -> bool:
        """Whether a frequency has been judged under a target's name, or is the rim of the shaft's own lines."""
        known_hz = [*searchable(self._machine, self._whole).values(), self._machine.shaft_hz or 0.0]
        ranges = (search_range_hz(hz, self._machine) for hz in known_hz)
        return any(low_hz <= frequency_hz <= high_hz for low_hz, high_hz in ranges)

    def _find_unknown(self) -> None:
        low_hz = LEAST_PERIODS * self._whole.resolution_hz
        for _ in range(_MOST_UNKNOWN):
            search = CombSearch(self.residue.spectra)
            # Beside impacts that are already found, a weaker comb in the same band is their by-product.
            taken = {found.comb.spectrum for found in self.detections if found.is_impacts}
            judged = []
            for row in sorted(set(self._rows) - taken):
                self._watch.check()
                comb = search.best_anywhere(low_hz, row)
                if comb is not None and significant(comb) and not self._is_known(comb.frequency_hz):
                    judged.append(self._judge("cyclic", comb, []))
            if taken:  # and in another band too, unless it has the shape of pulses of its own
                judged = [found for found in judged if self._has_pulse_shape("cyclic", found.comb, [])]
            best = max((found for found in judged if found.is_impacts), key=lambda f: f.comb.lead, default=None)
            if best is None:
                return
            hz = best.comb.frequency_hz
            self.detections += [found for found in judged if abs(found.comb.frequency_hz / hz - 1) < 0.005]
            spacing_hz = self._spacing_hz("cyclic", best.comb)
            self.residue.remove_fault(hz, best.comb.width, [spacing_hz] if spacing_hz else [])
