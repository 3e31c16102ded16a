"""The paper's numbers, by section. "Chosen" marks one that the paper leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    # II-A: the radar.
    rate_hz: float = 1000.0
    wavelength_m: float = 0.0517

    # II-B.1: the radar acceleration waveform (RAW).
    interference_window_s: float = 0.5
    interference_factor: float = 2.0
    band_hz: tuple[float, float] = (18.0, 35.0)
    band_transition_hz: float = 6.0  # chosen
    stopband_db: float = 60.0  # chosen

    # II-B.2: the radar displacement signal of heartbeat (RDH).
    heart_band_hz: tuple[float, float] = (0.8, 2.5)
    rdh_width_hz: float = 0.2
    steady_within_hz: float = 6 / 60
    rdh_rate_hz: float = 20.0  # chosen
    tracking_window_s: float = 20.0  # chosen
    tracking_step_s: float = 2.5  # chosen

    # II-C and III-B: the two windows.
    mask_s: float = 0.3
    search_s: float = 0.2
    offset1_s: float = 0.08835
    offset2_s: float = 0.03489
    confidence: float = 0.95
    integration_s: float = 0.04  # chosen

    # II-C and III-A: the radar acceleration envelope (RAE).
    rae_gap_s: float = 0.4
    rae_integration_s: float = 0.25  # chosen

    # II-D: where, after AO, the diastolic profile is sought.
    diastole_s: tuple[float, float] = (0.2, 0.45)  # chosen


PAPER = Constants()
