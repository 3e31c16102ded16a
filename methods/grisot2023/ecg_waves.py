"""Filtering the ECG, and labelling its P, R and T waves by clustering (IV)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from benchmark.arrays import BoolArray, FloatArray, IntArray, Times
from benchmark.dsp.filters import bandpass
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.recording import Waveform
from methods.grisot2023.constants import PAPER
from methods.grisot2023.velocity import moving_average

SLOWEST_BEAT_S = 3.0
"""A cluster must have at least one peak in this many seconds to be a wave of the cycle."""


class Waves(NamedTuple):
    """Peak times on the ECG's clock."""

    p: Times
    r: Times
    t: Times


def filter_ecg(lead: FloatArray, rate_hz: float) -> FloatArray:
    """Apply the paper's three filters, and subtract a moving-average baseline (IV-A)."""
    band = bandpass(
        np.nan_to_num(bridge_gaps(lead, np.isnan(lead))), rate_hz, *PAPER.ecg_band_hz, 2
    )
    if rate_hz > 2 * PAPER.mains_band_hz[1]:
        mains = signal.butter(2, PAPER.mains_band_hz, "bandstop", fs=rate_hz, output="sos")
        band = signal.sosfiltfilt(mains, band)
    once = moving_average(band, rate_hz, PAPER.baseline_s)
    return band - moving_average(once, rate_hz, PAPER.baseline_s)


def label_waves(ecg: Waveform) -> Waves:
    """The peaks of lead II, clustered by prominence and width, then named (IV-B)."""
    lead = filter_ecg(ecg.main_lead, ecg.rate_hz)
    peaks, shape = signal.find_peaks(
        lead,
        prominence=PAPER.prominence_per_deviation * lead.std(),
        width=(0, PAPER.widest_wave_s * ecg.rate_hz),
        # Unbounded, a peak's base may lie beats away, and its prominence follow the breath.
        wlen=round(PAPER.baseline_s * ecg.rate_hz),
    )
    features = np.log(np.column_stack([shape["prominences"], shape["widths"]]))
    names = _name_clusters(features, _clusters(features, ecg.duration_s / SLOWEST_BEAT_S))
    times_s = ecg.start_s + peaks / ecg.rate_hz
    return _in_order(times_s[names != ""], names[names != ""])


def _clusters(features: FloatArray, least_size: float) -> list[BoolArray]:
    """DBSCAN's clusters. Scaling before the logarithm, as the paper does, would only move them."""
    from sklearn.cluster import DBSCAN

    if not len(features):
        return []
    labels: IntArray = DBSCAN(PAPER.cluster_radius, min_samples=PAPER.cluster_size).fit_predict(
        features
    )
    members = (labels == label for label in range(labels.max() + 1))
    return [cluster for cluster in members if cluster.sum() >= least_size]


def _name_clusters(features: FloatArray, clusters: list[BoolArray]) -> NDArray[np.str_]:
    """R is prominent and short, T is the longest of the rest, and P the most prominent left."""
    names = np.full(len(features), "")
    left = list(clusters)
    for name, traits in (("R", (2, -1)), ("T", (0, 1)), ("P", (1, 0))):
        if left:
            fits = [np.median(features[cluster], axis=0) @ traits for cluster in left]
            names[left.pop(int(np.argmax(fits)))] = name
    return names


def _in_order(times_s: Times, names: NDArray[np.str_]) -> Waves:
    """Keeps a P only directly before an R, and a T only directly after one."""
    is_r = np.pad(names == "R", 1)
    return Waves(
        times_s[(names == "P") & is_r[2:]],
        times_s[names == "R"],
        times_s[(names == "T") & is_r[:-2]],
    )
