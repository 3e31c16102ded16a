"""Three limb leads, as projections of a cardiac vector whose waves have exact bounds."""

from dataclasses import dataclass

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.recording import LEADS, Waveform
from benchmark.simulation.body.rhythm import Rhythm, around_beats
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import BODY_RATE_HZ, Traits, band_noise, stream

LEAD_VECTORS = np.exp(1j * np.radians([0, 60, 120]))
"""Einthoven's triangle in the frontal plane, so that lead II is lead I plus lead III."""


@dataclass(frozen=True, eq=False)
class Wave:
    """Two half cosines, from onset to peak and on to the end. One value a beat in each array."""

    on_s: FloatArray
    peak_s: FloatArray
    off_s: FloatArray
    vector_mv: ComplexArray
    """Complex: its size and its axis in the frontal plane."""

    def trace(self, count: int) -> ComplexArray:
        rise_s, fall_s = (self.peak_s - self.on_s)[:, None], (self.off_s - self.peak_s)[:, None]
        reach_s = np.maximum(rise_s, fall_s).max(initial=0)
        indices, lag_s, inside = around_beats(self.peak_s, reach_s, count)
        position = np.clip(lag_s / np.where(lag_s < 0, rise_s, fall_s), -1, 1)
        values = self.vector_mv[:, None] * np.cos(np.pi / 2 * position) ** 2
        trace = np.zeros(count, complex)
        np.add.at(trace, indices[inside], values[inside])
        return trace


def wave_times(seed: int, rhythm: Rhythm, conditions: Conditions) -> dict[str, Times]:
    """One time a beat for each column of `benchmark.delineate`. A missing P wave is NaN."""
    person = Traits(stream(seed, "conduction"), conditions.individuality)
    r_peak = rhythm.r_peaks_s
    qrs_s = person.lognormal(0.094, 0.18) * np.where(rhythm.ventricular, 1.55, 1)
    qrs_on = r_peak - person.normal(0.44, 0.03) * qrs_s
    pace = np.cbrt(rhythm.cycle_s)  # Fridericia's law for QT; PR shortens in much the same way
    t_off = qrs_on + person.normal(0.41, 0.022) * pace + 0.03 * rhythm.ventricular
    p_on = qrs_on - person.lognormal(0.172, 0.12) * pace
    p_on = np.where(rhythm.atrial_kick, p_on, np.nan)
    p_s = person.normal(0.64, 0.05) * (qrs_on - p_on)
    return {
        "p_on": p_on,
        "p_peak": p_on + p_s / 2,
        "p_off": p_on + p_s,
        "qrs_on": qrs_on,
        "r_peak": r_peak,
        "qrs_off": qrs_on + qrs_s,
        "t_peak": t_off - person.lognormal(0.095, 0.1) * pace,
        "t_off": t_off,
    }


def limb_leads(
    seed: int,
    rhythm: Rhythm,
    times: dict[str, Times],
    lung_volume: FloatArray,
    conditions: Conditions,
) -> Waveform:
    """Leads I, II and III in mV, with baseline wander, muscle noise and any fibrillation waves."""
    count = len(lung_volume)
    person = Traits(stream(seed, "ecg"), conditions.individuality)
    vector_mv = sum(wave.trace(count) for wave in _waves(person, rhythm, times))

    rng = stream(seed, "ecg noise")

    def noise(low_hz: float, high_hz: float) -> ComplexArray:
        along, across = (band_noise(rng, count, low_hz, high_hz) for _ in range(2))
        return along + 1j * across

    wander_mv = 0.03 * noise(0.0, 0.3) + 0.04 * (lung_volume - lung_volume.mean())
    vector_mv += conditions.variability * (
        wander_mv + person.lognormal(0.008, 0.4) * noise(5.0, 100.0)
    )
    if conditions.atrial_fibrillation:
        vector_mv += 0.025 * noise(5.0, 8.0)
    leads_mv = np.outer(vector_mv, LEAD_VECTORS.conj()).real
    return Waveform(leads_mv.astype(np.float32), BODY_RATE_HZ, leads=LEADS)


def frontal_lead(ecg: Waveform, angle_deg: float) -> FloatArray:
    """Project the `limb_leads` onto any direction. Lead I lies at 0°, and lead II at 60°."""
    weights = 2 / 3 * np.cos(np.angle(LEAD_VECTORS) - np.radians(angle_deg))
    return ecg.columns @ weights


def _waves(person: Traits, rhythm: Rhythm, times: dict[str, Times]) -> list[Wave]:
    on, r, off = times["qrs_on"], times["r_peak"], times["qrs_off"]
    t_peak, t_off = times["t_peak"], times["t_off"]
    axis_deg = person.normal(42, 24)
    ectopic_turn = np.exp(1j * np.radians(person.normal(25, 20)))
    # Breathing in turns the heart upright and moves it away from the electrodes.
    breathing = np.exp((0.1j - 0.08) * rhythm.lung_volume)

    def vector(size_mv: float, angle_deg: float, if_ventricular: float) -> ComplexArray:
        ectopic = np.where(rhythm.ventricular, if_ventricular * ectopic_turn, 1)
        return size_mv * np.exp(1j * np.radians(angle_deg)) * breathing * ectopic

    p = vector(person.lognormal(0.11, 0.3), person.normal(55, 15), 0)
    q = vector(person.lognormal(0.08, 0.6), axis_deg + person.normal(180, 40), 0)
    main = vector(person.lognormal(1.1, 0.38), axis_deg, 1.4)
    s = vector(person.lognormal(0.46, 0.8), axis_deg + person.normal(195, 40), 1.5)
    t = vector(person.lognormal(0.29, 0.45), axis_deg + person.normal(0, 78), -1.5)
    st = vector(person.normal(0, 0.06), person.normal(60, 40), 1)
    has_p = rhythm.atrial_kick
    # Q ends and S starts at the R peak, and ST ends at the T peak, so that neither peak moves.
    return [
        Wave(times["p_on"][has_p], times["p_peak"][has_p], times["p_off"][has_p], p[has_p]),
        Wave(on, on + 0.35 * (r - on), r, q),
        Wave(on + 0.22 * (r - on), r, r + 0.6 * (off - r), main),
        Wave(r, r + 0.55 * (off - r), off, s),
        Wave(r, off, np.maximum(t_peak, off + 0.01), st),
        Wave(t_peak - 1.5 * (t_off - t_peak), t_peak, t_off, t),
    ]
