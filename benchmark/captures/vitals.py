"""A first look at a radar: where the chest is, and how fast it breathes and beats."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.beams import beam_motions_m, strongest_beams
from benchmark.dsp.envelopes import limit_bursts, vibration_envelope
from benchmark.dsp.filters import bandpass, highpass, lowpass, resample
from benchmark.dsp.rhythm import autocorrelation, spectral_rate_hz
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar

SHORTEST_S = 10.0
BREATHING_HZ = (0.1, 0.7)
SLOWEST_FOR_BEATS_HZ = 10.0
TRACE_RATE_HZ = 50.0
PERIODS_S = (0.4, 1.5)
WINDOW_S, HOP_S = 8.0, 1.0
BEAMS = 6
PULSE_HZ = (0.8, 8.0)
SURE_REGULARITY = 0.2
LONGEST_S = 300.0
"""The rates are those of this much from the middle of a longer capture."""


@dataclass(frozen=True, eq=False)
class Vitals:
    """A rate is None where the capture is too short or too slow for it, or shows no one."""

    range_m: float | None
    echo: ComplexArray
    displacement_m: FloatArray
    someone: bool
    breathing_per_min: float | None = None
    heart_rate_bpm: float | None = None
    regularity: float | None = None
    """Correlation of the chest's pulse with itself one beat on."""

    @property
    def heart_rate_sure(self) -> bool | None:
        return None if self.regularity is None else self.regularity >= SURE_REGULARITY


def vitals(radar: Radar) -> Vitals:
    repaired = radar.repaired()
    spread = np.stack([cells.var(axis=0) for cells in repaired.profiles.swapaxes(0, 1)])
    antenna, chest = np.unravel_index(spread.argmax(), spread.shape)
    range_m = float(radar.ranges_m[chest]) if radar.ranges_m.any() else None
    echo = repaired.profiles[:, antenna, chest]
    alone = (
        radar
        if radar.motion_m is not None
        else Radar.from_iq(echo, radar.rate_hz, radar.carrier_hz)
    )
    motion_m = alone.displacement()
    someone = np.ptp(motion_m) > 0 if radar.motion_m is not None else _moves(echo, range_m)
    if not someone or radar.duration_s < SHORTEST_S or radar.rate_hz < 2 * BREATHING_HZ[1]:
        return Vitals(range_m, echo, motion_m, bool(someone))
    breath_m = signal.detrend(_middle(alone).displacement())
    breathing = 60 * spectral_rate_hz(breath_m, radar.rate_hz, *BREATHING_HZ)
    heart = _heart_rate(_middle(repaired)) if radar.rate_hz >= SLOWEST_FOR_BEATS_HZ else ()
    return Vitals(range_m, echo, motion_m, True, breathing, *heart)


def is_arc(echo: ComplexArray) -> bool:
    """Whether I/Q keeps its distance from a centre. A blob's ratio is 0.46 or more."""
    radius = np.abs(echo - circle_centre(echo))
    return bool(radius.std() < 0.44 * echo.std())


def _moves(echo: ComplexArray, range_m: float | None) -> bool:
    """Noise forgets itself from frame to frame, and a still object's echo hardly varies."""
    moving = echo - echo.mean()
    power = np.vdot(moving, moving).real
    if power == 0 or (range_m is not None and echo.std() < 0.02 * abs(echo.mean())):
        return False
    # At a few frames a second, breathing turns the phase too far for that, but leaves a ring.
    ring = np.abs(moving).std() < 0.3 * np.abs(moving).mean()
    return bool(abs(np.vdot(moving[1:], moving[:-1])) > 0.3 * power or ring)


def _middle(radar: Radar) -> Radar:
    spare = max(0, radar.frames - round(LONGEST_S * radar.rate_hz)) // 2
    part = slice(spare, radar.frames - spare)
    motion_m = None if radar.motion_m is None else radar.motion_m[part]
    return replace(radar, profiles=radar.profiles[part], motion_m=motion_m)


def _heart_rate(radar: Radar) -> tuple[float, float]:
    """The period at which the chest repeats itself, in short windows so that a drift is borne."""
    traces = resample(np.hstack(_pulse_traces(radar)), radar.rate_hz, TRACE_RATE_HZ)
    window, hop, shortest, longest = (
        round(seconds * TRACE_RATE_HZ) for seconds in (WINDOW_S, HOP_S, *PERIODS_S)
    )
    windows = sliding_window_view(traces, window, axis=0)[::hop].transpose(2, 0, 1)
    matches = autocorrelation(windows, longest + 1)[shortest:].mean(axis=1)
    match = np.average(matches, axis=1, weights=matches.max(axis=0).clip(1e-6) ** 2)
    # A steady rhythm matches itself as well two beats on, so the shorter lag is favoured.
    lag = (match * np.linspace(1.0, 0.7, len(match))).argmax()
    return float(60 * TRACE_RATE_HZ / (shortest + lag)), float(match[lag])


def _pulse_traces(radar: Radar) -> tuple[FloatArray, FloatArray]:
    """Acceleration, in which the pulse outweighs breathing, and the vibration's envelope.

    The envelope is there for I/Q that forms no arc, and so gives no motion.
    """
    rate_hz, velocity = radar.rate_hz, np.gradient(beam_motions_m(radar, BEAMS), axis=0)
    pulse = bandpass(np.gradient(velocity, axis=0), rate_hz, *PULSE_HZ)
    # Levelled, so that a movement of the body counts for no more than a beat.
    level = np.sqrt(lowpass(pulse**2, rate_hz, 0.5, order=2).clip(0))
    level += 0.1 * np.median(np.abs(pulse), axis=0) + np.finfo(np.float32).tiny
    envelopes = limit_bursts(vibration_envelope(strongest_beams(radar, BEAMS), rate_hz))
    # Breathing swells and fades the envelope.
    return pulse / level, highpass(envelopes, rate_hz, 0.5, order=2)
