"""From raw chirps, read block by block, to range profiles of bounded size."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from benchmark.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.capture import DEFAULT_RANGE_M, Capture, RadarOptions
from benchmark.formats.timeseries.clock import check_given_rate
from benchmark.progress import announce
from benchmark.radar import Radar

BLOCK_BYTES = 8_000_000
USUAL_PROFILE_BYTES = 250_000_000
"""Past this, the default range narrows: methods make copies of the profiles."""
SURVEY_FRAMES = 200


class Block(NamedTuple):
    samples: NDArray[Any]
    """Shape (frame, antenna, sample): each antenna's mean chirp, or zeros if all were lost."""
    lost: float
    """The amount of lost samples, in frames."""
    clipped: float


def range_spectrum(samples: NDArray[Any]) -> ComplexArray:
    """The FFT along the last axis, with each chirp's mean removed and a Hann window."""
    window = scipy.signal.windows.hann(samples.shape[-1], sym=False).astype(np.float32)
    windowed = (samples - samples.mean(axis=-1, keepdims=True)) * (window / window.sum())
    return scipy.fft.fft(windowed) if np.iscomplexobj(samples) else scipy.fft.rfft(windowed)


@dataclass(frozen=True, eq=False)
class Chirps:
    """A raw capture that has been opened and not yet read."""

    path: Path
    format: str
    read: Callable[[int, int], Block]
    """The frames from the first number up to the second."""
    frames: int
    frame_bytes: int
    rate_hz: float
    carrier_hz: float
    ranges_m: FloatArray
    """The range of every bin that the samples can resolve."""
    antennas_m: FloatArray
    decisions: tuple[str, ...]
    to_profiles: Callable[[NDArray[Any]], ComplexArray] = range_spectrum
    """A pulsed radar's samples need no FFT."""


def range_capture(chirps: Chirps, options: RadarOptions) -> Capture:
    _check_options(chirps, options)
    bins, why = _kept_bins(chirps, options)
    ranges_m = chirps.ranges_m[bins]
    profiles = np.empty((chirps.frames, len(chirps.antennas_m), len(ranges_m)), np.complex64)
    step = max(1, BLOCK_BYTES // chirps.frame_bytes)
    lost = clipped = 0.0
    for start in range(0, chirps.frames, step):
        stop = min(start + step, chirps.frames)
        block = chirps.read(start, stop)
        profiles[start:stop] = chirps.to_profiles(block.samples)[..., bins]
        lost, clipped = lost + block.lost, clipped + block.clipped
        announce(f"reading {chirps.path.name}", stop, chirps.frames)
    if not profiles.any():
        raise refusal(chirps.path, "it holds no signal", "Check the cables and record again")
    radar = Radar(profiles, chirps.rate_hz, chirps.carrier_hz, ranges_m, chirps.antennas_m)
    _warn_if_cut_off(chirps, options, radar)
    kept = f"Range bins from {ranges_m[0]:.2f} to {ranges_m[-1]:.2f} m are kept ({why})."
    lost_pct, clipped_pct = 100 * lost / chirps.frames, 100 * clipped / chirps.frames
    if lost:
        cause = f"{lost_pct:.2g} % of the samples were lost, so their chirps are left out"
        warn(chirps.path, f"{cause}; {radar.lost().sum():,} frames are marked as lost")
    return Capture(radar, chirps.format, (*chirps.decisions, kept), None, lost_pct, clipped_pct)


def with_lost_frames(
    path: Path, capture: Capture, places: IntArray, placed: BoolArray | None = None
) -> Capture:
    """The capture's frames moved to `places`, with lost frames between them.

    Frames that are not `placed` are marked as lost too.
    """
    radar, frames = capture.radar, int(places[-1]) + 1
    if not (missed := frames - radar.frames):
        return capture
    limits.check_size(path, frames * radar.profiles[0].nbytes, 2 * limits.PROFILE_BYTES)
    profiles = np.zeros((frames, *radar.profiles.shape[1:]), np.complex64)
    profiles[places] = radar.profiles
    if placed is not None:
        profiles[places[~placed]] = 0
    warn(path, f"its times show {missed:,} missed frames, which are marked as lost")
    lost_pct = (capture.lost_pct * radar.frames + 100 * missed) / frames
    return replace(capture, radar=replace(radar, profiles=profiles), lost_pct=lost_pct)


def _warn_if_cut_off(chirps: Chirps, options: RadarOptions, radar: Radar) -> None:
    """Motion that peaks at a default limit of the range probably goes on beyond it."""
    whole = np.flatnonzero(~radar.lost())
    if len(radar.ranges_m) < 3 or len(whole) < 2:
        return
    survey = radar.profiles[whole[:: 1 + len(whole) // SURVEY_FRAMES]]
    range_m = radar.ranges_m[survey.var(axis=0).sum(axis=0).argmax()]
    for setting, edge in (("min_range_m", 0), ("max_range_m", -1)):
        cut = radar.ranges_m[edge] != chirps.ranges_m[edge] and getattr(options, setting) is None
        if cut and range_m == radar.ranges_m[edge]:
            cause = (
                f"the strongest motion is at {range_m:.2f} m, which is the "
                "edge of the ranges that are read"
            )
            warn(chirps.path, f"{cause}. If the chest is beyond that edge, set {setting}")


def _check_options(chirps: Chirps, options: RadarOptions) -> None:
    if chirps.frames < 2:
        raise refusal(chirps.path, "it holds a single frame", "Record for ten seconds or more")
    check_given_rate(chirps.path, chirps.rate_hz, options.rate_hz, "--rate-hz (rate_hz)")


def _kept_bins(chirps: Chirps, options: RadarOptions) -> tuple[slice, str]:
    low_m, high_m = options.min_range_m, options.max_range_m
    chosen = low_m is not None or high_m is not None
    if low_m is None:
        low_m = DEFAULT_RANGE_M[0] if (high_m or np.inf) > DEFAULT_RANGE_M[0] else 0.0
    if high_m is None:
        high_m = DEFAULT_RANGE_M[1] if low_m < DEFAULT_RANGE_M[1] else np.inf
    inside = np.flatnonzero((chirps.ranges_m >= low_m) & (chirps.ranges_m <= high_m))
    if not len(inside):
        ranges_m = chirps.ranges_m
        step_m = np.ptp(ranges_m) / max(1, len(ranges_m) - 1)
        bins = f"{step_m:.3f} m apart, from {ranges_m[0]:.2f} up to {ranges_m[-1]:.2f} m"
        cause = f"no range bin lies from {low_m:g} to {high_m:g} m: they are {bins}"
        raise refusal(chirps.path, cause, "Set min_range_m and max_range_m further apart")
    kept = slice(inside[0], inside[-1] + 1)
    bin_bytes = 8 * chirps.frames * len(chirps.antennas_m)
    count = len(inside) if chosen else min(len(inside), max(3, USUAL_PROFILE_BYTES // bin_bytes))
    if count * bin_bytes > limits.PROFILE_BYTES:
        size = f"{count * bin_bytes / 1e6:,.0f} MB, and the limit is {limits.PROFILE_BYTES / 1e6:g}"
        remedy = "Narrow min_range_m and max_range_m, or split the capture"
        raise refusal(chirps.path, f"its range profiles would take {size} MB", remedy)
    if count == len(inside):
        return kept, "as given" if chosen else "the default; see --min-range-m, --max-range-m"
    first = inside[0] + np.clip(_liveliest(chirps, kept) - count // 2, 0, len(inside) - count)
    return slice(first, first + count), "those around the most motion, to bound memory"


def _liveliest(chirps: Chirps, bins: slice) -> int:
    """Which of `bins` varies most over frames taken from all through the capture."""
    frames = np.linspace(0, chirps.frames - 1, SURVEY_FRAMES).astype(int)
    samples = np.concatenate([chirps.read(frame, frame + 1).samples for frame in frames])
    samples = samples[samples.any(axis=2).sum(axis=1) == samples.any(axis=(0, 2)).sum()]
    if not len(samples):
        return 0
    return int(chirps.to_profiles(samples)[..., bins].var(axis=0).sum(axis=0).argmax())
