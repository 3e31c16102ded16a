"""The benchmark's metrics, for your own arrays.

Every metric takes the reference first and the prediction second, as lists or arrays. Times are in
seconds. Bad input raises `precordia.InputError`, which is a `ValueError`.

These functions score the input as it is. The benchmark's tasks first band-pass waveforms and
subtract a constant delay from beats, as docs/protocol.md describes.
"""

from precordia.metrics.events import (
    constant_delay_s,
    f1,
    match,
    mdr_pct,
    precision,
    recall,
    timing_error_pct,
)
from precordia.metrics.intervals import (
    heart_rate_error_bpm,
    interval_costs_ms,
    interval_error_ms,
    rmsd_ms,
    rmssd_error_ms,
    sdnn_error_ms,
)
from precordia.metrics.rhythms import (
    false_pauses,
    hrv_error_ms,
    irregular_interval_error_ms,
    pauses_kept_pct,
    premature_found_pct,
)
from precordia.metrics.values import (
    offset_error_ms,
    rate_error_bpm,
    within_5bpm_pct,
    within_50ms_pct,
)
from precordia.metrics.waveforms import correlation, cycle_correlation, rmse, snr_db, wed

__all__ = [
    "constant_delay_s",
    "correlation",
    "cycle_correlation",
    "f1",
    "false_pauses",
    "heart_rate_error_bpm",
    "hrv_error_ms",
    "interval_costs_ms",
    "interval_error_ms",
    "irregular_interval_error_ms",
    "match",
    "mdr_pct",
    "offset_error_ms",
    "pauses_kept_pct",
    "precision",
    "premature_found_pct",
    "rate_error_bpm",
    "recall",
    "rmsd_ms",
    "rmse",
    "rmssd_error_ms",
    "sdnn_error_ms",
    "snr_db",
    "timing_error_pct",
    "wed",
    "within_5bpm_pct",
    "within_50ms_pct",
]
