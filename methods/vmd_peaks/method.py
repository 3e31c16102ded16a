"""The baseline for the many radar papers that decompose the chest's motion into modes."""

import numpy as np
from scipy import signal

from benchmark.arrays import FloatArray, Times
from benchmark.dsp import chest_signal
from benchmark.dsp.filters import resample
from benchmark.dsp.peaks import peak_times
from benchmark.method import Citation, Method, Needs
from benchmark.radar import Radar
from methods.vmd_peaks.decomposition import decompose

RATE_HZ, PEAK_RATE_HZ = 10.0, 50.0
BAND_HZ = (0.7, 5.0)
FIXED_INTERVALS_S = (0.5, 1.25)


class VmdPeaks(Method):
    """Splits the chest's velocity into narrow modes by variational mode decomposition, and marks
    the peaks of the mode at the heart rate. It stands for a family of radar methods, and is not an
    implementation of mmHRV.
    """

    name = "vmd-peaks"
    citation = Citation(
        "Dragomiretskiy and Zosso",
        2014,
        "Variational Mode Decomposition",
        "10.1109/TSP.2013.2288675",
    )
    needs = Needs(rate_hz=8.0, duration_s=4.0, band="the heart rate's band, up to 4 Hz")
    departures = (
        "Only the decomposition is the cited paper's. mmHRV (Wang et al. 2021, "
        "doi:10.1109/JIOT.2021.3075167) also marks the peaks of one mode, but its parameters "
        "could not be confirmed, so everything below is our choice.",
        chest_signal.DEPARTURE,
        chest_signal.LEVEL_DEPARTURE,
        "The 0.7-5 Hz velocity is split into six modes, in half-overlapping windows of 30 s and "
        "in at most 40 rounds. The modes start at multiples of half the usual heart rate.",
        "It relies on `harmonic-sum` for the usual heart rate of each recording. The heart's mode "
        "is the strongest one whose period is within a factor of 1.3 of the usual interval. "
        "`interval_spread=0` takes the strongest mode within 0.8-2 Hz instead.",
        "The mode is divided by its envelope, and its peaks are the beats.",
    )

    interval_spread: float = 1.3
    """Factor by which the mode's period may differ from the usual interval. 0 gives 0.5-1.25 s."""
    modes: int = 6
    half_width_hz: float = 0.3
    window_s: float = 30.0
    level_window_s: float = 1.0

    def beats(self, radar: Radar) -> Times:
        velocity = chest_signal.heartbeat_signal(
            radar, PEAK_RATE_HZ, "velocity", BAND_HZ, self.level_window_s
        )
        if not velocity.any():
            return np.empty(0)
        range_s = chest_signal.interval_range_s(radar, self.interval_spread) or FIXED_INTERVALS_S
        # The peaks are where the chest moves out fastest.
        pulse = self._heart_mode(resample(-velocity, PEAK_RATE_HZ, RATE_HZ), range_s)
        even = np.cos(np.angle(signal.hilbert(resample(pulse, RATE_HZ, PEAK_RATE_HZ))))
        return peak_times(even, PEAK_RATE_HZ, 0.8 * range_s[0], height=0.5)

    def _heart_mode(self, values: FloatArray, range_s: tuple[float, float]) -> FloatArray:
        """The heart's mode in each of the half-overlapping windows, faded into one signal."""
        size = min(len(values), round(self.window_s * RATE_HZ))
        count = 1 + int(np.ceil(2 * (len(values) - size) / size))
        samples = np.linspace(0, len(values) - size, count).astype(int)[:, None] + np.arange(size)
        first_hz = np.arange(1, self.modes + 1) / 2 / np.sqrt(range_s[0] * range_s[1])
        modes, centres_hz = decompose(values[samples], RATE_HZ, first_hz, self.half_width_hz)
        outside_hz = np.abs(centres_hz - np.clip(centres_hz, 1 / range_s[1], 1 / range_s[0]))
        merit = np.where(outside_hz > 0, -outside_hz, modes.var(axis=2))
        chosen = modes[merit.argmax(axis=0), np.arange(count)]
        return np.bincount(  # type: ignore[return-value]  # With weights, it gives floats.
            samples.ravel(), (chosen * np.hamming(size)).ravel()
        )
