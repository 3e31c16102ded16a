"""How a heartbeat moves the chest wall: a few bursts, each tied to an event of the cycle."""

from dataclasses import dataclass, replace

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.simulation.body.ecg import wave_times
from benchmark.simulation.body.heave import heave_m
from benchmark.simulation.body.rhythm import Rhythm, around_beats
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import Traits, band_noise, smooth_step, stream

AXIS_SIZES = np.array([0.9, 1.3, 1.0, 14.0, 10.0, 6.0])
"""Motion along x, y and z, then radians about them, for a metre of motion out of the chest.

These are the medians at 5-40 Hz of the patients of Yang et al. 2021.
"""
OUTWARD = 2
PATIENTS_R_TO_AO_S = (0.028, 0.098)
"""The range among the valve patients of Yang et al. 2021."""
HEALTHY_R_TO_AO_S = (0.0567, 0.0127)
"""Mean and standard deviation between healthy people, before heart rate and breathing add theirs.

With those, the simulator gives the 58.5 ± 13.0 ms that Kortekaas et al. 2018 measured by
echocardiography in 20 healthy adults under 50 (doi 10.1371/journal.pone.0204105).
"""
RISE_S = (0.02, 0.09)
"""The least and the most time that a burst takes to set in."""
LEAN_RAD = 0.2
"""Standard deviation of an accelerometer's lean, each way, from the outward axis."""
SENSOR_HEAVE = 0.25
"""Fraction of the slow chest motion in the SCG. With more, people's SCGs are too similar."""
SENSOR_PHASE_RAD = 1.0
"""By how much the slow waves at an accelerometer lead those of the skin that a radar sees.

No public recording has both. It is set so that the two agree about as in Ha et al. 2020, and the
valves' bursts stay in step as in Xia et al. 2020.
"""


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
    onsets_s: Times | None = None
    """The start of the burst in each beat. It is zero before that time."""
    at_sensor_rad: float = 0.0
    """The burst's phase at the accelerometer, relative to its phase on the skin."""

    def displacement_m(self, strengths: ComplexArray, count: int) -> ComplexArray:
        """Complex, shape (count,); the real part is the outward motion."""
        width_s, turn = self.width_cycles / self.frequency_hz, 2 * np.pi * self.frequency_hz
        occurs = np.isfinite(self.times_s)
        indices, lag_s, inside = around_beats(self.times_s[occurs], 5.5 * width_s, count)
        envelope = np.exp(-((lag_s / width_s) ** 2) / 2)
        if self.onsets_s is not None:
            lead_s = (self.times_s - self.onsets_s)[occurs, None]
            envelope *= smooth_step((lag_s + lead_s) / np.clip(lead_s, *RISE_S))
        shape = envelope * np.exp(1j * (turn * lag_s + self.phase_rad))
        trace = np.zeros(count, complex)
        np.add.at(trace, indices[inside], (strengths[occurs, None] * shape)[inside])
        return trace * (-self.acceleration_m_s2 / (turn**2 + width_s**-2))  # type: ignore[return-value]


def valve_times(seed: int, rhythm: Rhythm, conditions: Conditions) -> dict[str, Times]:
    """When AO, AC and MO are due in each beat. AO follows the R peak, and AC the end of T.

    The slopes with rate are Weissler's (1968), by which ejection shortens faster than QT.
    """
    person = Traits(stream(seed, "valves"), conditions.individuality)
    rate_bpm = 60 / rhythm.cycle_s
    jitter_s = (
        0.002 * conditions.variability * stream(seed, "jitter").normal(size=(len(rate_bpm), 2)).T
    )
    if conditions.healthy_valves:
        usual_s = person.normal(*HEALTHY_R_TO_AO_S)
    else:
        usual_s = np.exp(person.uniform(*np.log(PATIENTS_R_TO_AO_S)))
    delay_s = usual_s * (1 - 0.004 * (rate_bpm - 72))  # 0.4 ms of a pre-ejection period of 100
    delay_s += 0.004 * rhythm.lung_volume + 0.03 * rhythm.ventricular + jitter_s[0]
    ao = rhythm.r_peaks_s + np.maximum(delay_s, 0.022)
    after_t_s = person.normal(0.018, 0.018) - 0.0005 * (rate_bpm - 72) + jitter_s[1]
    ac = np.maximum(wave_times(seed, rhythm, conditions)["t_off"] + after_t_s, ao + 0.12)
    return {"AO": ao, "AC": ac, "MO": ac + person.normal(0.078, 0.01) * np.sqrt(rhythm.cycle_s)}


def wall_motion(
    seed: int,
    rhythm: Rhythm,
    valves: dict[str, Times],
    p_peaks_s: Times,
    count: int,
    conditions: Conditions,
) -> WallMotion:
    """The motion of the skin, which is what a radar sees."""
    return skin_and_sensor(seed, rhythm, valves, p_peaks_s, count, conditions)[0]


def skin_and_sensor(
    seed: int,
    rhythm: Rhythm,
    valves: dict[str, Times],
    p_peaks_s: Times,
    count: int,
    conditions: Conditions,
) -> tuple[WallMotion, FloatArray]:
    """The skin's motion, and an accelerometer's along its own axis in metres, shape (count,).

    Every burst moves and turns the wall along all axes, in proportions of the person's own. The
    accelerometer lies a little askew, feels less of the slow motion, and meets the slow waves in
    another phase.
    """
    person = Traits(stream(seed, "vibration"), conditions.individuality)
    size = person.lognormal(1.0, 0.33)
    unrest = conditions.variability * person.lognormal(1.0, 0.6)
    bursts = _valve_bursts(person, valves)
    whole = conditions.chest_model == "valves"
    if whole:
        bursts = _with_muscle(person, bursts, rhythm.r_peaks_s, valves, p_peaks_s)

    rng = stream(seed, "beat to beat")
    force = np.clip(rhythm.filling, 0.5, 1.3) ** 0.8
    motion, mismatch_m = np.zeros((count, 6)), np.zeros(count)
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
        trace_m = burst.displacement_m(conditions.vibration_size * strengths, count)
        motion += np.outer(trace_m, axes).real
        turn = np.exp(1j * conditions.sensor_mismatch * burst.at_sensor_rad)
        mismatch_m += (trace_m * (turn - 1)).real
    if whole:
        axes = AXIS_SIZES * [person.normal(0, 0.4) for _ in range(6)]
        axes[OUTWARD] = 1
        heave = heave_m(seed, rhythm, valves, count, conditions)
        motion += np.outer(heave, axes)
        mismatch_m += conditions.sensor_mismatch * (person.normal(SENSOR_HEAVE, 0.3) - 1) * heave
        motion += unrest * AXIS_SIZES * _tremor_m(stream(seed, "tremor"), count)

    lean = conditions.sensor_mismatch * np.array([person.normal(0, LEAN_RAD) for _ in range(2)])
    sensor_m = (motion[:, :3] @ np.r_[lean, 1] + mismatch_m) / np.sqrt(1 + lean @ lean)
    return WallMotion(size * motion[:, :3], size * motion[:, 3:]), size * sensor_m


def _valve_bursts(person: Traits, valves: dict[str, Times]) -> list[Burst]:
    """radarODE's two vibrations. MC and IM are the lobes of the first that lead up to AO."""
    return [
        Burst(valves["AO"], person.lognormal(0.078, 0.2), person.uniform(19, 31), 0.85),
        Burst(valves["AC"], person.lognormal(0.037, 0.3), person.uniform(24, 36), 0.55),
    ]


def _with_muscle(
    person: Traits,
    sounds: list[Burst],
    r_peaks_s: Times,
    valves: dict[str, Times],
    p_peaks_s: Times,
) -> list[Burst]:
    """`sounds`, mitral opening, and the slower waves that give each person's SCG its own look.

    Whatever the ventricles' contraction causes sets in at the R peak.
    """
    ao, ac, mo = valves["AO"], valves["AC"], valves["MO"]
    onsets_s = r_peaks_s + person.normal(-0.002, 0.003)

    def wave(
        times_s: Times, m_s2: float, frequency_hz: float, phase_rad: float, since_s: Times | None
    ) -> Burst:
        return Burst(
            times_s + person.normal(0, 0.015),
            person.lognormal(m_s2, 0.4),
            person.lognormal(frequency_hz, 0.2),
            0.55,
            person.normal(phase_rad, 1.6),
            unsteadiness=0.3,
            onsets_s=since_s,
            at_sensor_rad=person.normal(SENSOR_PHASE_RAD, 0.35),
        )

    first, second = sounds
    return [
        replace(first, onsets_s=onsets_s),
        second,
        Burst(mo, person.lognormal(0.027, 0.3), person.uniform(15, 22), 0.4, np.pi),
        wave(p_peaks_s + 0.09, 0.012, 11.0, 0.0, None),  # atrial contraction
        wave(ao + 0.1 * (ac - ao), 0.036, 12.0, 2.2, onsets_s),  # rapid ejection
        wave(ao + 0.4 * (ac - ao), 0.027, 7.0, 2.0, onsets_s),  # recoil from the blood in the aorta
        wave(ac, 0.02, 9.0, 0.0, None),  # relaxation
        wave(mo + 0.07, 0.016, 8.0, 0.0, None),  # rapid filling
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
