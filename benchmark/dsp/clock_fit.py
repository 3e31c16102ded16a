"""Offset and drift between a radar and reference beats, from the signals alone.

On the right clock the chest's vibration adds up over the beats; on any other it averages out. So
the clock is the one that maximises the energy of the beat-triggered mean. No beat is detected in
the radar, and no ranked method is used.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.beams import beam_motions_m, strongest_beams
from benchmark.dsp.envelopes import limit_bursts, vibration_envelope
from benchmark.dsp.filters import bandpass, highpass, resample
from benchmark.radar import Radar

RATE_HZ = 50.0
SLOWEST_RADAR_HZ = 8.0
SHORTEST_S = 12.0
FEWEST_BEATS = 15
BAND_HZ = (2.5, 20.0)
CELLS = 2
WINDOW_SD_S = 0.13
CENTRE_S = 0.13
"""By convention, R is placed this long before the centre of the vibration (±0.15 s)."""
ENVELOPE_LEAD_S = 0.06
"""An envelope peaks at the first heart sound, about this long before that centre."""
LAGS_S = np.arange(-15, 36) / RATE_HZ
"""The part of a beat that is compared, in seconds from the R peak."""
MOST_DRIFT = 0.01
OFFSET_STEP_S, STRETCH_STEP_S = 0.1, 0.04
"""The offset's search step, and the stretch of the searched span for each step of drift."""
FIRST_SPAN_S = 480.0
"""Longest excerpt of the shorter recording that is searched for, so the work stays linear."""
FAR_S = 5.0
SURE_CONTRAST, SURE_MARGIN = 2.5, 1.12
AMPLE_BEATS = 75
"""With fewer beats than this, a chance fit is more likely, so more contrast is required."""
PART_BEATS, MOST_PARTS = 30, 8
SLIPS_S = np.arange(-1000, 1001) / RATE_HZ
"""Shifts that are tried on each part of the recording, to detect a jump of the clock."""


class _Clock(NamedTuple):
    """One moment on both clocks, and the drift. A change of drift keeps that moment fixed."""

    radar_s: float
    reference_s: float
    drift: float

    def on_radar(self, reference_s: Times) -> Times:
        return self.radar_s + (reference_s - self.reference_s) / (1 + self.drift)


@dataclass(frozen=True, eq=False)
class ClockFit:
    """`t_reference = (1 + drift_ppm / 1e6) * t_radar + origin_s`, with the first frame at 0."""

    origin_s: float
    drift_ppm: float
    contrast: float
    """Energy of the best clock over the chance level (the best more than `FAR_S` away)."""
    margin: float
    """Energy of the best clock over the second best, which is usually one beat away."""
    slip_s: float
    """Seconds by which part of the recording is shifted, as after lost samples. Usually 0."""
    shifts_s: FloatArray
    """The shifts of the offset that were tried, each with its best drift."""
    energy: FloatArray
    """Energy of the beat-triggered mean at each shift. It is about 1 for noise."""
    beats: Times
    """The reference's beats that fell while the radar ran, on the radar's clock."""
    vibration: FloatArray
    """The clearest trace around each beat, at `LAGS_S`, shape (beat, lag)."""

    @property
    def sure_contrast(self) -> float:
        return SURE_CONTRAST * max(1.0, AMPLE_BEATS / max(len(self.beats), FEWEST_BEATS)) ** 0.5

    @property
    def doubt(self) -> str:
        """The reason to distrust the fit, or an empty string if it is reliable."""
        if len(self.beats) < FEWEST_BEATS:
            return f"the two share only {len(self.beats)} beats"
        if self.contrast < self.sure_contrast:
            return (
                f"the best clock fits only {self.contrast:.1f} times as well as chance, and "
                f"{self.sure_contrast:.1f} is needed; the heartbeat may be too faint, steady or "
                "brief, or the files of different recordings"
            )
        if self.margin < SURE_MARGIN:
            return "a clock one or more beats away fits almost as well"
        if self.slip_s:
            return (
                f"part of the recording fits a clock {abs(self.slip_s):.1f} s away, so one file "
                "may have lost samples: split the recording there"
            )
        return ""


def obstacle_to_fit(radar: Radar, beats: Times) -> str:
    """The reason that `fit_clock` cannot be used, or an empty string if it can."""
    if radar.rate_hz < SLOWEST_RADAR_HZ:
        return f"the radar has {radar.rate_hz:.3g} frames/s, and {SLOWEST_RADAR_HZ:g} are needed"
    if radar.duration_s < SHORTEST_S:
        return f"the radar lasts {radar.duration_s:.1f} s, and {SHORTEST_S:g} s are needed"
    if len(beats) < FEWEST_BEATS or np.ptp(beats) < FAR_S:
        return f"the reference has {len(beats)} beats, and {FEWEST_BEATS} are needed"
    return ""


def fit_clock(radar: Radar, beats: Times, drift_ppm: float | None = None) -> ClockFit:
    """Fit the clock of the ascending reference `beats` to the radar. A given drift is kept.

    Every offset is tried at which half of the shorter recording lies within the other.
    """
    traces = heartbeat_traces(radar)
    start, end, sought = _excerpts(traces.shape[1], beats)
    span_s = min((end - start) / RATE_HZ, float(np.ptp(sought)))
    drifts = _drifts(MOST_DRIFT, span_s) if drift_ppm is None else np.array([drift_ppm / 1e6])
    radar_s, reference_s = _pivots((end - start) / RATE_HZ, sought)
    energies, best_drifts = _search(traces[:, start:end], sought, radar_s, reference_s, drifts)

    # A trace counts by how far its own best clock stands out.
    weights = np.array([_contrast(energy) - 0.999 for energy in energies]) ** 2
    weights /= weights.sum()
    energy, clearest = weights @ energies, weights.argmax()
    peak = energy.argmax()
    clock = _Clock(start / RATE_HZ + radar_s[peak], reference_s[peak], best_drifts[clearest, peak])
    clock = _refined(traces, weights, beats, clock, span_s, keep_drift=drift_ppm is not None)

    inside = clock.on_radar(beats)
    inside = inside[(inside >= 0) & (inside <= radar.duration_s)]
    return ClockFit(
        float(clock.reference_s - (1 + clock.drift) * clock.radar_s),
        float(1e6 * clock.drift) if drift_ppm is None else drift_ppm,
        _contrast(energy),
        _margin(energy, float(np.median(np.diff(beats)))),
        _slip_s(traces[clearest], inside),
        (np.arange(len(energy)) - peak) * OFFSET_STEP_S,
        energy,
        inside,
        samples_around(traces[clearest], inside, LAGS_S),
    )


def heartbeat_traces(radar: Radar) -> FloatArray:
    """Velocity, acceleration and envelope of the cells that move most, shape (trace, time).

    The envelope is there for I/Q that forms no arc, and so gives no motion.
    """
    rate_hz, motions_m = radar.rate_hz, beam_motions_m(radar, CELLS)
    motions_m = motions_m[:, np.argsort(-motions_m.var(axis=0))[:CELLS]]
    velocity = bandpass(np.gradient(motions_m, axis=0), rate_hz, *BAND_HZ)
    linear = np.hstack([velocity, np.gradient(velocity, axis=0)])
    # Without a cap, one body movement outweighs a minute of heartbeats.
    cap = 4.5 * np.median(np.abs(linear), axis=0)
    envelopes = limit_bursts(vibration_envelope(strongest_beams(radar, CELLS), rate_hz))
    envelopes = highpass(envelopes, rate_hz, 1.5, order=2)
    envelopes = np.roll(envelopes, round(ENVELOPE_LEAD_S * rate_hz), axis=0)
    traces = resample(np.hstack([linear.clip(-cap, cap), envelopes]), rate_hz, RATE_HZ).T
    deviation = traces.std(axis=1, keepdims=True)
    return np.ascontiguousarray(traces / np.where(deviation > 0, deviation, 1), np.float32)


def _excerpts(samples: int, beats: Times) -> tuple[int, int, Times]:
    """Cut the shorter recording to its middle. Return the radar's sample range and the beats."""
    if samples / RATE_HZ <= np.ptp(beats):
        spare = max(0, round((samples - FIRST_SPAN_S * RATE_HZ) / 2))
        return spare, samples - spare, beats
    distances_s = np.abs(beats - beats[len(beats) // 2])
    reach_s = max(FIRST_SPAN_S / 2, np.sort(distances_s)[FEWEST_BEATS - 1])
    return 0, samples, beats[distances_s <= reach_s]


def _drifts(reach: float, span_s: float, step_s: float = STRETCH_STEP_S) -> FloatArray:
    """The drifts to try, starting with the smallest so that it wins a tie."""
    count = int(reach * span_s / step_s)
    steps = np.arange(-count, count + 1)
    return steps[np.argsort(np.abs(steps))] * step_s / span_s


def _pivots(duration_s: float, beats: Times) -> tuple[FloatArray, FloatArray]:
    """For each offset that is tried, the middle of the overlap on each of the two clocks."""
    half_s = min(duration_s, float(np.ptp(beats))) / 2
    offsets_s = np.arange(beats[0] - duration_s + half_s, beats[-1] - half_s, OFFSET_STEP_S)
    radar_s = np.clip(np.subtract.outer(beats[[0, -1]], offsets_s), 0, duration_s).mean(axis=0)
    return radar_s, radar_s + offsets_s


def _search(
    traces: FloatArray,
    beats: Times,
    radar_s: FloatArray,
    reference_s: FloatArray,
    drifts: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """The best energy through each pivot, and its drift; both of shape (trace, pivot)."""
    beats, reference_s = beats - beats[0], reference_s - beats[0]
    block, duration_s = round(OFFSET_STEP_S * RATE_HZ), traces.shape[1] / RATE_HZ
    longest_s = duration_s + beats[-1] / (1 + drifts.min())
    blocks = fft.next_fast_len(int(longest_s / OFFSET_STEP_S) + 2, real=True)
    spectra = fft.rfft(traces, blocks * block)
    best = np.zeros((len(traces), len(radar_s)), np.float32)
    best_drifts = np.full(best.shape, drifts[0])
    for drift in drifts:
        stretched = beats / (1 + drift)
        train = np.bincount(np.rint(stretched * RATE_HZ).astype(int), minlength=blocks * block)
        # At each lag, the sum over the beats of the trace that long after them.
        sums = fft.irfft(spectra * fft.rfft(train.astype(np.float32)).conj(), blocks * block)
        power = np.square(sums).reshape(len(traces), blocks, block) @ np.full(block, 1 / block, "f")
        power = ndimage.gaussian_filter1d(power, WINDOW_SD_S / OFFSET_STEP_S, mode="wrap")
        lags_s = radar_s - reference_s / (1 + drift)
        counts = stretched.searchsorted(duration_s - lags_s) - stretched.searchsorted(-lags_s)
        at = np.floor((lags_s + CENTRE_S) / OFFSET_STEP_S).astype(int) % blocks
        energy = power[:, at] / counts.clip(FEWEST_BEATS)
        best_drifts[energy > best] = drift
        np.maximum(best, energy, out=best)
    return best, best_drifts


def _refined(
    traces: FloatArray,
    weights: FloatArray,
    beats: Times,
    clock: _Clock,
    span_s: float,
    keep_drift: bool,
) -> _Clock:
    """Refine the drift over a span that doubles until it holds every beat, and then the offset."""
    used = weights > 0.1 * weights.max()
    traces, weights, duration_s = traces[used], weights[used], traces.shape[1] / RATE_HZ
    inside = beats[np.abs(clock.on_radar(beats) - duration_s / 2) < duration_s / 2]
    if len(inside) < 2:
        return clock

    def power(trial: _Clock, reference_s: Times, lags_s: FloatArray) -> FloatArray:
        times_s = trial.on_radar(reference_s)
        return weights @ np.square([samples_around(t, times_s, lags_s).sum(axis=0) for t in traces])

    near = inside[:0]
    while not keep_drift and len(near) < len(inside):
        near = inside[np.abs(inside - clock.reference_s) <= span_s]
        changes = _drifts(2 * STRETCH_STEP_S / span_s, span_s, STRETCH_STEP_S / 8)
        trials = [clock._replace(drift=clock.drift + change) for change in changes]
        clock = trials[
            np.argmax([power(trial, near, LAGS_S) @ _gaussian_weights(LAGS_S) for trial in trials])
        ]
        span_s *= 2
    lags_s = np.arange(-40, 61) / RATE_HZ
    energy = ndimage.gaussian_filter1d(power(clock, inside, lags_s), WINDOW_SD_S * RATE_HZ)
    centre_s = lags_s[np.where(np.abs(lags_s - CENTRE_S) < 0.25, energy, -1).argmax()]
    return clock._replace(radar_s=clock.radar_s + centre_s - CENTRE_S)


def _slip_s(trace: FloatArray, beats: Times) -> float:
    """The largest shift at which one part's beats match the others' mean far better than at 0."""
    if (count := min(MOST_PARTS, len(beats) // PART_BEATS)) < 2:
        return 0.0
    lags_s = LAGS_S[0] + SLIPS_S[0] + np.arange(len(LAGS_S) + len(SLIPS_S) - 1) / RATE_HZ
    means = [
        samples_around(trace, part, lags_s).mean(axis=0) for part in np.array_split(beats, count)
    ]
    still, matches = len(SLIPS_S) // 2, []
    for mean in means:
        others = (np.sum(means, axis=0) - mean)[still : still + len(LAGS_S)]
        matches.append(np.correlate(mean, others) / max(np.linalg.norm(others), 1e-9))
    near = np.abs(SLIPS_S) <= 0.1
    usual = np.quantile([np.linalg.norm(mean[still : still + len(LAGS_S)]) for mean in means], 0.75)
    slipped = [m for m in matches if m.max() > max(1.5 * m[near].max(), 0.6 * usual)]
    return float(max((SLIPS_S[m.argmax()] for m in slipped), key=abs, default=0.0))


def _gaussian_weights(lags_s: FloatArray) -> FloatArray:
    return np.exp(-0.5 * ((lags_s - CENTRE_S) / (2 * WINDOW_SD_S)) ** 2)


def samples_around(trace: FloatArray, times_s: Times, lags_s: FloatArray) -> FloatArray:
    """Sample `trace` at each lag from each time, shape (time, lag). Outside the trace it is 0."""
    at = np.rint((times_s[:, None] + lags_s) * RATE_HZ).astype(int)
    return np.where((at >= 0) & (at < len(trace)), trace.take(at, mode="clip"), 0)


def _contrast(energy: FloatArray) -> float:
    return _peak_ratio(energy, FAR_S)


def _margin(energy: FloatArray, period_s: float) -> float:
    return _peak_ratio(energy, 0.7 * period_s)


def _peak_ratio(energy: FloatArray, distance_s: float) -> float:
    """The highest energy over the highest that is more than `distance_s` from it."""
    rivals = energy[np.abs(np.arange(len(energy)) - energy.argmax()) * OFFSET_STEP_S > distance_s]
    return float(energy.max() / rivals.max()) if rivals.any() else 1.0
