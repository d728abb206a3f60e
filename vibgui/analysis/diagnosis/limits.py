"""The priors and thresholds of the diagnosis that decide a name or a status, each with its reason.

The tolerances of a single step stand in that step's module: the widths of the comb search, for example, or how close
two frequencies must be to count as one. So do the settings of the signal processing in `dsp`, and the limits for level
and change. docs/method.md explains how they work together.
"""

from typing import NamedTuple

# Measuring

# Noise reaches this height over its floor in one bin of 160,000.
LINE_THRESHOLD = 12.0
# A harmonic of this significance (-ln p; a chance of 1 in 150) is listed as found.
PRESENT_SIGNIFICANCE = 5.0
# The chance, per recording, that noise alone makes a source.
FALSE_ALARM = 0.001
# Fewer repetitions than this cannot be told from a few knocks.
LEAST_PERIODS = 10
# Neighbouring harmonics of a short pulse differ by less than this factor in power.
HARMONIC_RATIO = 4.0
# From half a comb's rate, a spacing cannot be told from the next harmonic's. So modulation is sought up to this share.
FASTEST_MODULATION = 0.47
# A train of impacts beside another has this many harmonics that are too tall for the other's sidebands. The path to the
# sensor can favour a sideband or two.
OWN_HARMONICS = 3
# Slip and load move real lines up to this far from the kinematic order, so weak ones are sought that widely.
ORDER_TOLERANCE = 0.022
# Common bearings have their fault orders in this range, and common machines their fault frequencies in this.
COMMON_ORDERS = (3.0, 8.0)
BLIND_HZ = (40.0, 200.0)
# A ball's broad humps count from these standard deviations of the noise: each of the first two, and both together.
HUMP_SIGMAS, ALL_HUMPS_SIGMAS = 3.5, 8.0
# A voice's pitch lies in this range, and varies by more than this share from syllable to syllable, which is three times
# what slip gives. In the signal itself its harmonics have this many times the power of what lies between them.
VOICE_HZ, VOICE_PITCH_SPREAD, VOICE_CONTRAST = (65.0, 400.0), 0.012, 4.0

# Single impacts

# Sound bearings put less than this share of the whitened signal into impacts, and hardly ever half as much again.
STRONG_IMPACTS, VERY_STRONG_IMPACTS = 0.1, 0.15
# While a defect strikes, it does so about once a turn or more. Stray knocks do not make this many impacts within this
# many turns, or seconds if that is longer.
MANY_IMPACTS, MANY_TURNS, MANY_S = 20, 25, 2.0
# A gap keeps a period if it lies within this share of one, from 1 to GAP_PERIODS whole periods. Slip blurs more.
GAP_TOLERANCE, GAP_PERIODS = 0.04, 4
# Log10 odds of gaps against chance. Pairs share their impacts, so clustered noise reaches the first at a given period,
# and the second at the best of all periods.
CHANCE_PERIODICITY, FIRM_PERIODICITY = 4.0, 10.0
# Knocks once a turn can pass for a fault whose order lies this close to a whole number.
NEARLY_WHOLE = 0.12
# Their gaps are the shaft's own, and no whole number of a race's periods, if they are a turn to within this share.
IN_STEP = 0.003
# The multiples of the cage's rate at which a ball strikes in bursts: in the load zone, opposite it, and at its edges.
BURST_MULTIPLES = (1, 2, 4)
# A ball's bursts hold a few impacts each. With more than this many in a period, they are a faster source's.
MANY_IN_A_PERIOD = 5
# A sensor can be a source's dominant one only if the source has this much of its largest share there.
DOMINANT_SENSOR_SHARE = 0.5

# Impacts or smooth modulation


class Ramp(NamedTuple):
    """Log odds that rise evenly from `least` at `low` to `most` at `high`."""

    low: float
    high: float
    least: float
    most: float

    def __call__(self, value: float) -> float:
        return self.least + (self.most - self.least) * min(1, max(0, (value - self.low) / (self.high - self.low)))


# The log odds of impacts before any clue. Most combs are none: a sound bearing's load shifts from ball to ball, and its
# tones beat.
IMPACT_ODDS = -3.0
# Such harmless modulation never swings a band by half, makes more than a tenth of the vibration, or stands out of the
# noise within a single period. A spall soon makes a quarter of the vibration.
BY_DEPTH = Ramp(0.45, 0.6, 0.0, 5.0)
BY_SHARE = Ramp(0.1, 0.25, 0.0, 12.0)
BY_CLARITY = Ramp(2.5, 7.0, 0.0, 11.0)
# A pulse's harmonics peak at the same instant; unrelated phases stay near 0.5.
BY_ALIGNMENT = Ramp(0.7, 0.98, -2.0, 3.5)
# A pulse has many harmonics of like height, modulation one or two: the third strongest, in dB to the strongest.
BY_EVENNESS = Ramp(-12.0, -5.0, -3.5, 1.0)
# And the others must be more than noise: their significance without the two strongest, as its logarithm.
BY_OVERTONES = Ramp(1.2, 3.0, -3.0, 0.0)
# Beating tones make many lines, which vanish when the tones are removed. Impacts without slip are tones too, so that
# does not count against a source that is pure: both aligned, and alone in its band.
BY_DOMINANCE = Ramp(0.8, 0.97, 0.0, 1.0)
BY_SURVIVAL, BY_PURITY = Ramp(0.25, 0.6, -3.5, 0.0), Ramp(0.8, 0.97, -3.5, 0.0)
# Only something that rolls varies its period at random, by this many per cent.
BY_SLIP = Ramp(0.5, 1.0, 0.0, 1.0)
# A defect that passes through the load zone has strong sidebands: their share of the harmonics' power.
BY_SIDEBANDS = Ramp(0.05, 0.2, 0.0, 1.0)
# A sound bearing's lines come and go by a factor of two or three over a run: the logarithm of a source's growth.
BY_GROWTH = Ramp(0.4, 1.0, 0.0, 5.0)
# An impact is over in milliseconds, so a slow one keeps its high harmonics. Unequal rollers modulate smoothly.
BY_SHARPNESS = Ramp(0.25, 0.55, -3.0, 0.0)
# Smooth modulation can be large too. These say how much of the odds by depth, share and clarity counts.
SIZE_BY_SHARPNESS, SIZE_BY_ALIGNMENT = Ramp(0.25, 0.55, 0.0, 1.0), Ramp(0.0, 0.4, 0.0, 1.0)
# Single impacts keep the source's period: the log10 odds of that.
BY_PERIODICITY = Ramp(CHANCE_PERIODICITY, FIRM_PERIODICITY, 0.0, 10.0)

# Explaining


class Signature(NamedTuple):
    """How often a cause is met, and the chances that it then shows each trait."""

    prior: float  # a weight beside the other causes', and no probability
    shaft_sidebands: float
    cage_sidebands: float
    no_sidebands: float
    locked: float  # in step with a shaft or a clock, so that it is made of pure tones
    slipping: float  # lines that widen with their order, as slip or an unsteady speed makes them
    sharp: float  # short pulses, as against a smooth pulsing
    stray_sidebands: float = 0.05  # at a spacing that is neither the shaft's nor the cage's


SIGNATURES = {
    # A fixed defect has no sidebands, unless unbalance or looseness turns the load.
    "outer": Signature(
        0.3, shaft_sidebands=0.2, cage_sidebands=0.05, no_sidebands=0.75, locked=0.03, slipping=0.7, sharp=0.7
    ),
    # It passes the load zone once a turn.
    "inner": Signature(
        0.25, shaft_sidebands=0.85, cage_sidebands=0.03, no_sidebands=0.1, locked=0.03, slipping=0.7, sharp=0.7
    ),
    # It mostly strikes both races, and passes the load zone once a cage turn. Nothing else on its path repeats.
    "ball": Signature(
        0.1,
        shaft_sidebands=0.01,
        cage_sidebands=0.6,
        no_sidebands=0.15,
        locked=0.03,
        slipping=0.7,
        sharp=0.7,
        stray_sidebands=0.01,
    ),
    "ball at 1 × BSF": Signature(
        0.04, shaft_sidebands=0.05, cage_sidebands=0.5, no_sidebands=0.3, locked=0.01, slipping=0.7, sharp=0.7
    ),
    # Its defect faces the races only part of the time, so all that repeats may be bursts as the cage carries it round.
    # Each lasts while it is in the load zone, and so is seldom one sharp blow.
    "ball in bursts": Signature(
        0.04,
        shaft_sidebands=0.05,
        cage_sidebands=0.05,
        no_sidebands=0.9,
        locked=0.01,
        slipping=0.7,
        sharp=0.05,
        stray_sidebands=0.2,
    ),
    "cage": Signature(
        0.04, shaft_sidebands=0.01, cage_sidebands=0.01, no_sidebands=0.9, locked=0.05, slipping=0.7, sharp=0.7
    ),
    # A shaft shows at 1 × or 2 ×. Teeth, blades and valves show at one higher multiple, so this is each one's prior.
    "shaft": Signature(
        0.25,
        shaft_sidebands=0.01,
        cage_sidebands=0.01,
        no_sidebands=0.9,
        locked=0.6,
        slipping=0.05,
        sharp=0.3,
        stray_sidebands=0.2,
    ),
    "gear": Signature(
        0.01, shaft_sidebands=0.45, cage_sidebands=0.01, no_sidebands=0.5, locked=0.6, slipping=0.05, sharp=0.3
    ),
    # A mesh or blade rate that is known to be there is as likely to show as the shaft.
    "stated gear": Signature(
        0.25, shaft_sidebands=0.45, cage_sidebands=0.01, no_sidebands=0.5, locked=0.6, slipping=0.05, sharp=0.3
    ),
    # Of all that strikes once in a turn of a geared shaft, its teeth carry the most load.
    "tooth": Signature(
        0.5,
        shaft_sidebands=0.01,
        cage_sidebands=0.01,
        no_sidebands=0.9,
        locked=0.6,
        slipping=0.05,
        sharp=0.9,
        stray_sidebands=0.2,
    ),
    # A belt's seam thumps once on each pulley. Its prior is a density over the logarithm of frequency.
    "belt": Signature(
        0.03, shaft_sidebands=0.05, cage_sidebands=0.01, no_sidebands=0.85, locked=0.2, slipping=0.3, sharp=0.9
    ),
    # Unbalance turns the load, and what has play then knocks at an angle that strays from turn to turn.
    "looseness": Signature(
        0.25, shaft_sidebands=0.9, cage_sidebands=0.01, no_sidebands=0.1, locked=0.05, slipping=0.7, sharp=0.1
    ),
    # It is weighed only where one tone leaves no room for such impacts; hence the prior.
    "tone": Signature(
        1e6,
        shaft_sidebands=0.01,
        cage_sidebands=0.01,
        no_sidebands=0.6,
        locked=0.5,
        slipping=0.5,
        sharp=0.5,
        stray_sidebands=0.4,
    ),
    # Magnetic forces pulse smoothly, at twice the supply's frequency.
    "mains": Signature(
        0.08, shaft_sidebands=0.1, cage_sidebands=0.01, no_sidebands=0.85, locked=0.6, slipping=0.02, sharp=0.03
    ),
    "drive": Signature(
        0.08, shaft_sidebands=0.1, cage_sidebands=0.01, no_sidebands=0.85, locked=0.9, slipping=0.02, sharp=0.3
    ),
    "codec": Signature(
        0.05, shaft_sidebands=0.01, cage_sidebands=0.01, no_sidebands=0.95, locked=0.3, slipping=0.02, sharp=0.3
    ),
    # It is weighed only for a source that sounds like speech, as hardly anything in a machine does; hence the prior.
    "voice": Signature(
        1000.0,
        shaft_sidebands=0.01,
        cage_sidebands=0.01,
        no_sidebands=0.6,
        locked=0.01,
        slipping=0.9,
        sharp=0.5,
        stray_sidebands=0.4,
    ),
    # Another shaft, or another bearing than the stated one. Its prior is a density over the logarithm of frequency.
    "unknown": Signature(
        0.04,
        shaft_sidebands=0.2,
        cage_sidebands=0.02,
        no_sidebands=0.6,
        locked=0.5,
        slipping=0.4,
        sharp=0.7,
        stray_sidebands=0.2,
    ),
}
# That density where no bearing is given, and for smooth modulation, most of which has no name.
UNKNOWN_WITHOUT_BEARING, UNKNOWN_MODULATION = 0.4, 1.0
# The density for a source on a stronger one's sidebands or at their spacing; and for any that lies 10 dB under one,
# from where it grows with the distance.
SIDE_EFFECT, OVERSHADOWED = 30.0, 1.0
# And for a source whose lines only come from knocks once a turn: well over that of a race at its exact order.
KNOCKS_ALONE = 10_000.0
# A belt runs round in over two turns, so even its two thumps are slower than this order. It also pulls on the shaft,
# which puts its harmonics into the signal's own spectrum, as no ball does: the odds of that.
FASTEST_BELT, BELT_LINES = 0.9, 50.0
# Beside a lone tone, a line or two with less than this share of the power are the recorder's own distortion.
DISTORTION = 1e-3
# A source counts as locked under this `Shape.survival`. Sidebands under this share could be missed on any fault.
LOCKED, DISTINCT_SIDEBANDS = 0.08, 0.06
# Pulses count as aligned from the first value, and as blunt under the second: their harmonics peak at different times.
ALIGNED, BLUNT = 0.9, 0.85
# A steady motor's wander widens lines as much as a slip below this many per cent would.
DISTINCT_SLIP = 0.4
# Damage does not heal overnight, but a neighbouring machine is switched off: the odds of that for a bearing fault.
COMES_AND_GOES = 0.02
# Real orders deviate from the kinematic ones with the first spread. A share of bearings is of another make or contact
# angle than stated, and has the wider spread.
ORDER_SPREAD, OTHER_MAKE, OTHER_MAKE_SPREAD = 0.007, 0.2, 0.025
# The two supplies, and how closely grids hold them.
MAINS_HZ, MAINS_SPREAD = (50.0, 60.0), 0.001
# The multiples at which a supply shows, with their weights: magnetic forces, pick-up, and a rectifier's ripple.
MAINS_MULTIPLES = {2: 1.0, 1: 0.1, 4: 0.1, 6: 0.1}
# An induction motor runs this much slower than its inverter's field.
MOTOR_SLIP = (0.003, 0.05)
# A stated speed is mostly good to 1 %. With the chance SPEED_OFF it is off by up to 15 %, as a nameplate's may be, and
# with SPEED_FAR_OFF it is simply wrong.
SPEED_SPREAD, SPEED_REACH, SPEED_OFF, SPEED_FAR_OFF = 0.01, 0.15, 0.2, 0.04
# The chance that the signal has no line of the shaft; and that its tallest low line is the first, second or third.
SHAFT_UNSEEN, SHAFT_LINE_ORDERS = 0.35, (0.4, 0.08, 0.03)

# Grading

# A speed is adopted, and a bearing fault named, from this probability.
CONFIDENCE = 0.8
# Impacts are put down to the machine only from this one, since a miss costs more than a second look.
DISMISSED = 0.9
# Any explanation this likely is listed as an alternative.
ALTERNATIVE = 0.05
# Sound bearings show combs of up to this share of the vibration. A ball strikes part of the time, so half will do.
TRACE_SHARE, BALL_TRACE_SHARE = 0.05, 0.025
# Races have their orders in this range, from 7 elements to 50. Gears have this many teeth or more.
RACE_ORDERS, LEAST_TEETH = (2.5, 27.0), 12
# Many tones add up to a kurtosis near 3. Knocks with a sixth of the power in a twentieth of the time exceed this one.
BEATING_KURTOSIS = 4.5
# Teeth or blades are alike while their sidebands have less than this share of their power, which is 6 dB down.
ALIKE_SIDEBANDS = 0.25
# Without a bearing's order to confirm them, impacts are damage from three times a trace. Sound bearings reach 12 %.
UNKNOWN_BEARING_SHARE = 0.15
# To be called clear, a record must hold this many periods of the slowest race or ball fault, and enough turns to
# resolve sidebands. Its envelope must reach this many harmonics of the fastest fault, and its sample rate the
# resonances that impacts ring.
CLEAR_PERIODS, CLEAR_TURNS, CLEAR_HARMONICS, CLEAR_RATE_HZ = 24, 6, 3, 2000.0
# Impacts show once their share is this many times the noise of a line, and of the largest source beside them.
SHOWN_OVER_NOISE, SHOWN_OVER_LINES = 6.0, 2.0
# A developed spall makes more than this share of the vibration. A record that could hide as much is not clear.
WORST_SENSITIVITY = 1 / 3
# A source of this share or more could hide such a spall.
LARGE_SHARE = WORST_SENSITIVITY / SHOWN_OVER_LINES
