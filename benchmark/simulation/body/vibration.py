"""How a heartbeat moves the chest wall: a few bursts, each tied to an event of the cycle."""

from dataclasses import dataclass

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.simulation.body.rhythm import Rhythm, around_beats
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import Traits, band_noise, stream

AXIS_SIZES = np.array([0.9, 1.3, 1.0, 14.0, 10.0, 6.0])
"""Motion along x, y and z, then radians about them, for a metre of motion out of the chest.

These are the medians at 5-40 Hz of the patients of Yang et al. 2021.
"""
OUTWARD = 2


@dataclass(frozen=True, eq=False)
class WallMotion:
    """Cardiac motion of the sternum at the body's rate, shape (time, 3) each.

    The axes are x to the person's left, y to the head and z out of the chest.
    """

    translation_m: FloatArray
    rotation_rad: FloatArray


@dataclass(frozen=True, eq=False)
class Burst:
    """A cosine under a Gaussian in each beat. At phase 0 acceleration peaks at its time."""

    times_s: Times
    acceleration_m_s2: float
    frequency_hz: float
    width_cycles: float
    """Standard deviation of the Gaussian."""
    phase_rad: float = 0.0
    unsteadiness: float = 0.1
    """Standard deviation of its complex amplitude from beat to beat."""

    def displacement_m(self, strengths: ComplexArray, count: int) -> ComplexArray:
        """Complex, shape (count,); the real part is the outward motion."""
        width_s, turn = self.width_cycles / self.frequency_hz, 2 * np.pi * self.frequency_hz
        occurs = np.isfinite(self.times_s)
        indices, lag_s, inside = around_beats(self.times_s[occurs], 5.5 * width_s, count)
        shape = np.exp(-((lag_s / width_s) ** 2) / 2 + 1j * (turn * lag_s + self.phase_rad))
        trace = np.zeros(count, complex)
        np.add.at(trace, indices[inside], (strengths[occurs, None] * shape)[inside])
        return trace * (-self.acceleration_m_s2 / (turn**2 + width_s**-2))  # type: ignore[return-value]


def valve_times(seed: int, rhythm: Rhythm, conditions: Conditions) -> dict[str, Times]:
    """When AO, AC and MO are due in each beat. The slopes with rate are Weissler's (1968)."""
    person = Traits(stream(seed, "valves"), conditions.individuality)
    rate_bpm = 60 / rhythm.cycle_s
    jitter_s = (
        0.002 * conditions.variability * stream(seed, "jitter").normal(size=(len(rate_bpm), 2)).T
    )
    usual_s = np.exp(person.uniform(np.log(0.028), np.log(0.098)))
    delay_s = usual_s * (1 - 0.004 * (rate_bpm - 72))  # 0.4 ms of a pre-ejection period of 100
    delay_s += 0.004 * rhythm.lung_volume + 0.03 * rhythm.ventricular + jitter_s[0]
    ejection_s = np.maximum(person.normal(0.415, 0.016) - 0.0017 * rate_bpm, 0.12) + jitter_s[1]
    ao = rhythm.r_peaks_s + np.maximum(delay_s, 0.022)
    ac = ao + ejection_s
    return {"AO": ao, "AC": ac, "MO": ac + person.normal(0.078, 0.01) * np.sqrt(rhythm.cycle_s)}


def wall_motion(
    seed: int,
    rhythm: Rhythm,
    valves: dict[str, Times],
    p_peaks_s: Times,
    count: int,
    conditions: Conditions,
) -> WallMotion:
    """Every burst moves and turns the wall along all axes, in proportions of the person's own."""
    person = Traits(stream(seed, "vibration"), conditions.individuality)
    size = person.lognormal(1.0, 0.33)
    unrest = conditions.variability * person.lognormal(1.0, 0.6)
    bursts = _valve_bursts(person, valves)
    if conditions.chest_model == "valves":
        bursts += _muscle_bursts(person, valves, p_peaks_s)

    rng = stream(seed, "beat to beat")
    force = np.clip(rhythm.filling, 0.5, 1.3) ** 0.8
    motion = np.zeros((count, 6))
    for burst in bursts:
        noise = rng.normal(size=(len(force), 2)) @ [1, 1j] * burst.unsteadiness
        breathing = person.normal(-0.15, 0.2) * (rhythm.lung_volume - 0.45)
        # A ventricular beat contracts in another order, which changes all but the valves' timing.
        ectopic = person.normal(-0.3, 0.2) + 6j * burst.unsteadiness * person.normal(0, 0.5)
        change = unrest * noise + conditions.variability * breathing + ectopic * rhythm.ventricular
        strengths = force * np.exp(np.clip(change.real, -0.9, 0.6) + 1j * change.imag)
        axes = AXIS_SIZES * [
            complex(person.normal(0, 0.7), person.normal(0, 0.7)) for _ in range(6)
        ]
        axes[OUTWARD] = 1
        motion += np.outer(burst.displacement_m(strengths, count), axes).real
    if conditions.chest_model == "valves":
        motion += unrest * AXIS_SIZES * _tremor_m(stream(seed, "tremor"), count)
    return WallMotion(size * motion[:, :3], size * motion[:, 3:])


def _valve_bursts(person: Traits, valves: dict[str, Times]) -> list[Burst]:
    """radarODE's two vibrations. MC and IM are the lobes of the first that lead up to AO."""
    return [
        Burst(valves["AO"], person.lognormal(0.078, 0.2), person.uniform(19, 31), 0.85),
        Burst(valves["AC"], person.lognormal(0.037, 0.3), person.uniform(24, 36), 0.55),
    ]


def _muscle_bursts(person: Traits, valves: dict[str, Times], p_peaks_s: Times) -> list[Burst]:
    """Mitral opening, and the slower waves that give each person's SCG its own look."""
    ao, ac, mo = valves["AO"], valves["AC"], valves["MO"]

    def wave(times_s: Times, m_s2: float, frequency_hz: float, phase_rad: float) -> Burst:
        return Burst(
            times_s + person.normal(0, 0.015),
            person.lognormal(m_s2, 0.4),
            person.lognormal(frequency_hz, 0.2),
            0.55,
            person.normal(phase_rad, 1.6),
            unsteadiness=0.3,
        )

    opening = Burst(mo, person.lognormal(0.027, 0.3), person.uniform(15, 22), 0.4, np.pi)
    heave_hz = person.lognormal(0.6, 0.15) / float(np.median(ac - ao))
    heave_m_s2 = person.lognormal(115e-6, 0.35) * (2 * np.pi * heave_hz) ** 2 * 1.4
    heave = Burst((ao + ac) / 2, heave_m_s2, heave_hz, 0.25, person.normal(0.4, 1.6))
    return [
        opening,
        heave,
        wave(p_peaks_s + 0.09, 0.012, 11.0, 0.0),  # atrial contraction
        wave(ao + 0.1 * (ac - ao), 0.036, 12.0, 2.2),  # rapid ejection
        wave(ao + 0.4 * (ac - ao), 0.027, 7.0, 2.0),  # recoil from the blood in the aorta
        wave(ac, 0.02, 9.0, 0.0),  # relaxation
        wave(mo + 0.07, 0.016, 8.0, 0.0),  # rapid filling
    ]


def _tremor_m(rng: np.random.Generator, count: int) -> FloatArray:
    """Motion of the wall that does not repeat with the beat: posture, muscles and gut.

    It comes and goes, which leaves some beats clear and buries others. Shape (time, axis).
    """
    bands = [(40e-6, 0.8, 2.0), (7e-6, 3.5, 8.0), (0.33e-6, 12.0, 26.0)]
    steady_m = [
        sum(rms_m * band_noise(rng, count, low_hz, high_hz) for rms_m, low_hz, high_hz in bands)
        for _ in AXIS_SIZES
    ]
    return np.transpose(steady_m * np.exp(0.72 * band_noise(rng, count, 0.0, 0.3)))
