"""The paper's numbers, by section. "Chosen" marks one that the paper leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    # IV-A: filtering the ECG.
    ecg_band_hz: tuple[float, float] = (0.05, 75.0)
    mains_band_hz: tuple[float, float] = (45.0, 55.0)
    baseline_s: float = 1.0

    # IV-B: labelling its waves.
    prominence_per_deviation: float = 1 / 5
    widest_wave_s: float = 0.2
    cluster_radius: float = 0.2  # chosen
    cluster_size: int = 4  # chosen

    # V-C: velocity. The paper's step of 0.145 mm/s at 625 frames/s implies the number of bins.
    bins: int = 8192
    window_s: float = 0.05  # chosen
    small_average_s: float = 0.03  # chosen
    large_average_s: float = 0.5  # chosen

    # VI-B: the impulse.
    impulse_mv: float = 3300.0
    impulse_s: float = 0.1
    ecg_head_start_s: float = 3.0
    front_mv: float = 100.0  # chosen

    # VI-C: the pseudo-combs.
    comb_a: float = 0.1
    widest_offset_s: float = 2.0
    offset_step_s: float = 0.004


PAPER = Constants()
