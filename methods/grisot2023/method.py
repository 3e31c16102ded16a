"""The paper's block diagram (fig. 3), with either velocity, and its impulse experiment."""

from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.errors import Unsupported
from benchmark.method import Citation, Claim, Method, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording, References, Waveform
from methods.grisot2023.combs import peak_delay_s, synchronise
from methods.grisot2023.constants import PAPER
from methods.grisot2023.ecg_waves import label_waves
from methods.grisot2023.impulse import impulse_time_s, with_impulse
from methods.grisot2023.velocity import (
    argmax_velocity,
    brightest_range,
    downward_peaks,
    heart_velocity,
    phase_velocity,
)

CITATION = Citation(
    "Grisot, Laurent, Migliaccio, Dauvignac, Brulc, Chiquet and Caruana",
    2023,
    "Monitoring of Heart Movements Using an FMCW Radar and Correlation With an ECG",
    "10.1109/TRS.2023.3298348",
)


class Grisot2023(Method):
    """The steps that both variants share, which are all but the velocity estimate."""

    kind = "paper"
    citation = CITATION
    rig = "sim-grisot2023"
    needs = Needs(rate_hz=16.0, band="the velocity of systole, up to 8 Hz")
    departures: ClassVar[Sequence[str]] = (
        "The moving averages span 30 ms and 0.5 s: the paper gives no lengths.",
        "The paper gives no settings for its peak finder. Here downward peaks are at least 0.65 "
        "heart periods apart, and the period is estimated from the velocity's harmonics.",
        "The ECG's filters are second-order Butterworth, prominence is measured within 1 s, and "
        "DBSCAN has a radius of 0.2 and cores of 4 peaks: the paper gives none of these.",
        "Eq. 3 is implemented with a² in its exponent, as its factor 1/(|a|√π) implies. With the "
        "printed exponent, the pulses are three times as wide, and the offsets were worse on "
        "simulated and replayed training subjects.",
        "For speed, the 1,001 shifts are searched coarsely, and each local minimum is refined in "
        "4 ms steps. If two minima are very close and nearly equal, the higher one may be chosen.",
        "The combs are compared where the two recordings overlap at every shift, so that no shift "
        "gains from the recordings' ends.",
        "The delay from R to the downward peak is fitted on the training subjects and subtracted "
        "from the offset, as in `cross-correlation`. The paper measures 48 ms and does not "
        "subtract it. `fits_delay=false` restores that.",
    )

    extract_velocity: Callable[[ComplexArray, float, float], FloatArray]
    fits_delay: bool = True
    delay_s = 0.0

    def fit(self, recordings: Sequence[Recording]) -> None:
        delays_s = [
            peak_delay_s(label_waves(r.ecg).r if r.beats is None else r.beats, self.beats(r.radar))
            for r in recordings
            if self.fits_delay and r.ecg is not None
        ]
        found_s = [delay_s for delay_s in delays_s if delay_s is not None]
        self.delay_s = float(np.median(found_s)) if found_s else 0.0

    def velocity(self, radar: Radar) -> Waveform:
        """The heart's share of the chest's velocity, in m/s towards the radar."""
        echoes = brightest_range(radar)
        velocity = self.extract_velocity(echoes, radar.rate_hz, radar.wavelength_m)
        return Waveform(heart_velocity(velocity, radar.rate_hz), radar.rate_hz)

    def beats(self, radar: Radar) -> Times:
        return downward_peaks(self.velocity(radar).values, radar.rate_hz)

    def offset(self, radar: Radar, ecg: Waveform) -> float:
        waves = label_waves(ecg)
        match = synchronise(waves.r, self.beats(radar), _common_span_s(radar, ecg))
        self.report("comb_margin_pct", match.margin_pct)
        self.report("p_waves_per_r", len(waves.p) / max(1, len(waves.r)))
        self.report("t_waves_per_r", len(waves.t) / max(1, len(waves.r)))
        self.report("peak_delay_ms", 1000 * self.delay_s)
        return match.offset_s + self.delay_s


class Grisot2023Argmax(Grisot2023):
    """Estimates the chest's velocity from the highest bin of a spectrogram at the strongest range,
    and marks beats at its downward peaks. To find the clock offset, it slides a pulse train of
    those peaks along a pulse train of the ECG's R waves.
    """

    name = "grisot2023-argmax"
    departures = (
        "The Hann window spans 50 ms, and at least 3 frames: the paper gives no length. The 8,192 "
        "bins follow from its velocity step, and are searched without forming the spectrogram.",
        *Grisot2023.departures,
    )
    claims = (
        Claim(
            "beats",
            "rmsd_ms",
            "21.7",
            "The paper prints 0.0217 ms, which is far below its frame period of 1.6 ms, so we "
            "read it as seconds. It measured 12 of its 22 people, lying still 0.5 m from the "
            "radar.",
        ),
        Claim(
            "stress",
            "velocity_snr_db",
            "11.25",
            "At 1 % lost packets, on a real chest. The paper gives neither its formula for SNR nor "
            "the lengths of its window and averages, on which the figure depends.",
        ),
    )

    extract_velocity = staticmethod(argmax_velocity)


class Grisot2023Phase(Grisot2023):
    """The paper's baseline. It is `grisot2023-argmax` with the velocity taken from the derivative
    of the echo's phase, in which each lost frame causes a spike.
    """

    name = "grisot2023-phase"
    departures = (
        "The antennas' phases are averaged: the paper does not say which it uses.",
        *Grisot2023.departures,
    )
    claims = (
        Claim(
            "stress",
            "velocity_snr_db",
            "-23.30",
            "At 1 % lost packets, on a real chest. The paper gives neither its formula for SNR nor "
            "the lengths of its window and averages, on which the figure depends.",
        ),
    )

    extract_velocity = staticmethod(phase_velocity)


class Grisot2023Impulse(Method):
    """The paper's reference method. A 3.3 V pulse on an electrode marks the radar's start, and a
    threshold on the ECG's derivative finds it. Only the ECG's sample rate limits its accuracy.
    """

    name = "grisot2023-impulse"
    kind = "oracle"
    citation = CITATION
    rig = "sim-grisot2023"
    departures = (
        "No dataset has the paper's circuit, so the pulse is written into the ECG at the true "
        "time, after extending the ECG back to 3 s before its clock's zero.",
        "The threshold is 100 mV between samples: the paper gives no value.",
    )

    def offset(self, radar: Radar, ecg: Waveform, truth: References) -> float:
        if truth.ecg is None:
            raise Unsupported("needs the ECG on the radar's clock")
        marked = with_impulse(ecg, at_s=ecg.start_s - truth.ecg.start_s)
        found_s = impulse_time_s(marked)
        self.report("impulse_found_pct", 0.0 if found_s is None else 100.0)
        return found_s or 0.0


def _common_span_s(radar: Radar, ecg: Waveform) -> tuple[float, float]:
    """The span of the ECG that overlaps the radar at every shift, or all of it if that is short."""
    ecg_end_s = ecg.start_s + ecg.duration_s
    start_s = max(ecg.start_s, PAPER.widest_offset_s)
    end_s = min(ecg_end_s, radar.duration_s - PAPER.widest_offset_s)
    return (start_s, end_s) if end_s - start_s > PAPER.widest_offset_s else (ecg.start_s, ecg_end_s)
