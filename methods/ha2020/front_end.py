"""From a radar to the acceleration of one beam (Fig. 2). Nothing here needs training subjects."""

from dataclasses import dataclass, replace

import numpy as np

from benchmark.arrays import BoolArray, ComplexArray, FloatArray, Times
from benchmark.dsp.cycles import cut_beats
from benchmark.dsp.filters import bandpass, resample
from benchmark.numerics.phase import displacement_m
from benchmark.radar import Radar
from benchmark.stages import cached_stage
from methods.ha2020 import template_matching
from methods.ha2020.beamformer import Beam, cardiac_beams, clutter, power_beam, range_buckets
from methods.ha2020.fence import outliers
from methods.ha2020.settings import PAPER, Matching

MATCHED_CHANNELS = 16
BEAT_S = (-0.15, 0.5)
"""The part of a cycle that is compared, in seconds from its strongest valve vibration."""


@dataclass(frozen=True, eq=False)
class Reflection:
    """The beamformer's output, which is the translator's input."""

    acceleration: FloatArray
    """Second difference of the beam's displacement, in m/s² out of the chest, shape (time,)."""
    rate_hz: float
    rejected: BoolArray
    """True for samples in windows that were rejected as outliers."""
    heart_rate_bpm: float
    beats: Times
    """The template's segmentation, rejected windows included."""

    def kept(self, times_s: Times) -> Times:
        """Keep the times that lie within the recording and outside rejected windows."""
        inside = times_s[(times_s >= 0) & (times_s * self.rate_hz < len(self.rejected))]
        return inside[~self.rejected[(inside * self.rate_hz).astype(int)]]


@cached_stage
def cardiac_reflection(radar: Radar, matching: Matching) -> Reflection:
    """The reflection that the 4D cardiac beamformer picks."""
    radar = prepared(radar, matching)
    rate_bpm = heart_rate_bpm(radar, matching)
    beams = cardiac_beams(radar, rate_bpm)
    echoes = np.column_stack([beam.echo(radar) for beam in beams])
    values = acceleration(echoes, radar, matching.rate_hz)
    beats = template_matching.segment(values[:, 0], rate_bpm, matching)
    best = beams[beat_locked_share(values, matching.rate_hz, beats).argmax()]
    return _reflection(radar, best, rate_bpm, matching)


def beat_locked_share(values: FloatArray, rate_hz: float, beats: Times) -> FloatArray:
    """For each column of `values` (time, beam), the share of its power that repeats with the beats.

    Unlike the first harmonics of the heart rate, this counts the valves' vibration as heartbeat.
    """
    limit = 4 * np.percentile(np.abs(values), 90, axis=0)
    cuts = cut_beats(
        np.clip(values, -limit, limit), rate_hz, beats, np.arange(*BEAT_S, 1 / rate_hz)
    )
    if not len(cuts):
        return np.zeros(values.shape[1])
    power = np.mean(cuts**2, axis=(0, 1))
    return np.mean(cuts.mean(axis=0) ** 2, axis=0) / np.where(power > 0, power, 1)


@cached_stage
def strongest_reflection(radar: Radar, matching: Matching) -> Reflection:
    """The reflection that conventional beamforming picks."""
    radar = prepared(radar, matching)
    return _reflection(radar, power_beam(radar), heart_rate_bpm(radar, matching), matching)


def prepared(radar: Radar, matching: Matching) -> Radar:
    """Keep only the range buckets, fill in lost frames, and resample to 500 Hz or less."""
    radar = radar.repaired()
    buckets = range_buckets(radar)
    # Twice the working rate leaves room for the Doppler shift of breathing.
    rate_hz = min(radar.rate_hz, PAPER.rate_hz, 2 * matching.rate_hz)
    profiles = resample(radar.profiles[:, :, buckets], radar.rate_hz, rate_hz)
    profiles = profiles.astype(np.complex64)
    return replace(radar, profiles=profiles, rate_hz=rate_hz, ranges_m=radar.ranges_m[buckets])


def heart_rate_bpm(radar: Radar, matching: Matching) -> float:
    """The top chain of Fig. 2: single antennas, in the buckets where they see most motion."""
    echoes = radar.profiles.reshape(radar.frames, -1)
    # Extracted motion channels all have the same strength, so none can be left out.
    count = MATCHED_CHANNELS if radar.motion_m is None else None
    strongest = np.argsort(-echoes.var(axis=0), kind="stable")[:count]
    channels = acceleration(echoes[:, strongest], radar, matching.rate_hz)
    return template_matching.heart_rate_bpm(channels, matching)


def acceleration(echo: ComplexArray, radar: Radar, rate_hz: float) -> FloatArray:
    """Phase, band-pass and second difference of `echo`, shape (time, ...), at `rate_hz`."""
    outward_m = -displacement_m(echo - clutter(echo), radar.wavelength_m)
    # Differences come first: millimetres of breathing would make the filters ring at the ends.
    second = np.zeros(outward_m.shape)
    second[1:-1] = np.diff(outward_m, 2, axis=0) * radar.rate_hz**2
    return resample(bandpass(second, radar.rate_hz, *PAPER.band_hz), radar.rate_hz, rate_hz)


def _reflection(radar: Radar, beam: Beam, rate_bpm: float, matching: Matching) -> Reflection:
    values = acceleration(beam.echo(radar), radar, matching.rate_hz)
    beats = template_matching.segment(values, rate_bpm, matching)
    return Reflection(values, matching.rate_hz, outliers(values, matching.rate_hz), rate_bpm, beats)
