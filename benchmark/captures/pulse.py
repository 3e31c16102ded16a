"""The rate at which a chest repeats itself, and whether what repeats is a heart."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from benchmark.arrays import FloatArray
from benchmark.dsp.beams import beam_motions_m, strongest_beams
from benchmark.dsp.envelopes import limit_bursts, vibration_envelope
from benchmark.dsp.filters import bandpass, highpass, lowpass, resample
from benchmark.dsp.harmonics import harmonic_rate_hz, heart_signals
from benchmark.dsp.rhythm import autocorrelation
from benchmark.radar import Radar

TRACE_RATE_HZ = 50.0
PERIODS_S = (0.4, 1.5)
WINDOW_S, HOP_S = 8.0, 1.0
BEAMS = 6
BREATHING_HZ = (0.1, 0.7)
PULSE_HZ = (0.8, 8.0)
SURE_REGULARITY, SURE_OVERTONES = 0.17, 0.13
AGREEMENT_BPM = 4.0
AMPLE_S = 30.0
"""A shorter recording is more likely to repeat by chance, so it must be more regular."""
SMALLEST_BREATH_M = 20e-6
"""RMS. A chest moves by hundreds of micrometres or more."""
PLAIN_LINE = 4.0
"""A line of the spectrum counts if it is this many times as high as its surroundings."""
SMALLEST_LINE_M = 8e-6


class Line(NamedTuple):
    """A peak of the displacement's spectrum."""

    amplitude_m: float
    prominence: float


@dataclass(frozen=True)
class Pulse:
    rate_bpm: float
    spectral_bpm: float
    """A second estimate, by the sum over the spectrum's harmonics."""
    duration_s: float
    regularity: float
    """Correlation of the chest's pulse with itself one beat on."""
    overtones: float
    """The same without the fundamental. A beat is a jolt, and a slow wave is not."""
    sooner: float
    later: float
    """The best correlation within a beat, and after 2 to 8 s, each over that at one beat."""
    steadiness: float
    """The usual correlation after several beats, likewise. A heart's fades, a machine's stays."""
    breath_m: float
    beat_m: float
    """RMS displacement in the bands of breathing and of the heart's fundamental."""
    lines: dict[float, Line]
    """The spectral line at each multiple of the rate."""

    @property
    def doubt(self) -> str:
        """Why this may be no heart's rate; empty if it is one."""
        chance = max(1.0, AMPLE_S / self.duration_s) ** 0.5
        if self.regularity < SURE_REGULARITY * chance:
            return "the heartbeat is faint or irregular"
        if self.breath_m < max(SMALLEST_BREATH_M, self.beat_m):
            return "no breathing is seen, and the pulse may come from a machine"
        if self.sooner > 0.8:
            return "the pulse also repeats at a faster rate, as a machine or a faster heart would"
        if self.later > 1.5 or self.lines[1 / 2].amplitude_m > 0.5 * self.breath_m:
            return "the pulse may be a harmonic of the breathing"
        for share in (1 / 2, 1 / 3):
            if share * self.rate_bpm >= 60 / PERIODS_S[1] and self._has_line(share):
                return f"the pulse may be a harmonic of {share * self.rate_bpm:.0f} a minute"
        if self.overtones < SURE_OVERTONES * chance:
            return "the pulse is a smooth wave, which breathing or a machine can also make"
        shaped = self._has_line(1) and (self._has_line(2) or self._has_line(3))
        if self.steadiness > 0.85 and not shaped:
            return "the pulse is as steady as a machine, and is not shaped like a heartbeat"
        if abs(self.rate_bpm - self.spectral_bpm) > AGREEMENT_BPM:
            return f"the spectrum suggests {self.spectral_bpm:.0f} beats a minute instead"
        return ""

    def _has_line(self, multiple: float) -> bool:
        amplitude_m, prominence = self.lines[multiple]
        smallest_m = max(SMALLEST_LINE_M, 0.1 * self.lines[1].amplitude_m)
        # The changes of a rate smear its harmonics.
        return amplitude_m > smallest_m and prominence > PLAIN_LINE / (1 + (multiple > 1))


def find_pulse(radar: Radar) -> Pulse:
    """The period is sought in short windows, so that a changing rate is borne."""
    motions_m = beam_motions_m(radar, BEAMS)
    traces = resample(np.hstack(_traces(radar, motions_m)), radar.rate_hz, TRACE_RATE_HZ)
    shortest, longest = (round(period_s * TRACE_RATE_HZ) for period_s in PERIODS_S)
    matches = _matches(traces, longest + 1)
    weights = matches[shortest:].max(axis=0).clip(1e-6) ** 2
    match = np.average(matches, axis=1, weights=weights)
    # A steady rhythm matches itself as well two beats on, so the shorter lag is favoured.
    favoured = match[shortest:] * np.linspace(1.0, 0.7, longest + 1 - shortest)
    lag = shortest + int(favoured.argmax())
    rate_hz = TRACE_RATE_HZ / (lag + _peak_shift(match, lag))

    above = _matches(highpass(traces, TRACE_RATE_HZ, 1.6 * rate_hz), lag + 1)[lag]
    lags = min(round(WINDOW_S * TRACE_RATE_HZ), len(traces) // 2)
    whole = np.average(autocorrelation(traces, lags), axis=1, weights=weights)
    whole /= (1 - np.arange(lags) / len(traces)) * max(whole[lag] / (1 - lag / len(traces)), 1e-6)
    within, beyond = whole[: int(0.8 * lag)], whole[round(2 * TRACE_RATE_HZ) :]
    cycles = np.array_split(beyond, len(beyond) // lag)
    motion_m = signal.detrend(motions_m[:, matches[lag, : motions_m.shape[1]].argmax()])
    return Pulse(
        float(60 * rate_hz),
        60 * harmonic_rate_hz(*heart_signals(radar)),
        radar.duration_s,
        regularity=float(match[lag]),
        overtones=float(np.average(above, weights=weights)),
        sooner=float(within[signal.argrelmax(within)].max(initial=0)),
        later=float(beyond.max()),
        steadiness=float(np.median([cycle.max() for cycle in cycles])),
        breath_m=_rms_m(motion_m, radar.rate_hz, *BREATHING_HZ),
        beat_m=_rms_m(motion_m, radar.rate_hz, PULSE_HZ[0], 1 / PERIODS_S[0]),
        lines=_lines(motion_m, radar.rate_hz, rate_hz),
    )


def _traces(radar: Radar, motions_m: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Acceleration, in which the pulse outweighs breathing, and the vibration's envelope.

    The envelope is there for I/Q that forms no arc, and so gives no motion.
    """
    rate_hz, velocity = radar.rate_hz, np.gradient(motions_m, axis=0)
    pulse = bandpass(np.gradient(velocity, axis=0), rate_hz, *PULSE_HZ)
    # Levelled, so that a movement of the body counts for no more than a beat.
    level = np.sqrt(lowpass(pulse**2, rate_hz, 0.5, order=2).clip(0))
    level += 0.1 * np.median(np.abs(pulse), axis=0) + np.finfo(np.float32).tiny
    envelopes = limit_bursts(vibration_envelope(strongest_beams(radar, BEAMS), rate_hz))
    # Breathing swells and fades the envelope.
    return pulse / level, highpass(envelopes, rate_hz, 0.5, order=2)


def _matches(traces: FloatArray, lags: int) -> FloatArray:
    """Autocorrelation, as the mean of that in short windows; shape (lag, trace)."""
    window, hop = round(WINDOW_S * TRACE_RATE_HZ), round(HOP_S * TRACE_RATE_HZ)
    windows = sliding_window_view(traces, window, axis=0)[::hop].transpose(2, 0, 1)
    return autocorrelation(windows, lags).mean(axis=1)


def _peak_shift(values: FloatArray, at: int) -> float:
    """The distance from `at` to the top of the parabola through it and its neighbours."""
    if at + 1 >= len(values):
        return 0.0
    before, top, after = values[at - 1 : at + 2]
    bend = before - 2 * top + after
    return float(np.clip((before - after) / (2 * bend), -1, 1)) if bend < 0 else 0.0


def _rms_m(motion_m: FloatArray, rate_hz: float, low_hz: float, high_hz: float) -> float:
    return float(bandpass(motion_m, rate_hz, low_hz, high_hz).std())


def _lines(motion_m: FloatArray, rate_hz: float, pulse_hz: float) -> dict[float, Line]:
    segment = min(len(motion_m), round(30 * rate_hz))
    hertz, power = signal.welch(motion_m, rate_hz, nperseg=segment, nfft=4 * segment)
    amplitudes_m, lines = np.sqrt(3 * power * rate_hz / segment), {}
    for multiple in (1 / 3, 1 / 2, 1, 2, 3):
        distances_hz = np.abs(hertz - multiple * pulse_hz)
        top_m = amplitudes_m[distances_hz < 0.025 * max(1, multiple)].max(initial=0)
        around_m = amplitudes_m[distances_hz < 0.4]
        floor_m = max(np.median(around_m), 1e-7) if len(around_m) else np.inf
        lines[multiple] = Line(float(top_m), float(top_m / floor_m))
    return lines
