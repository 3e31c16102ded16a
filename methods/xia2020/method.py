"""The paper's three ways to find AO. They differ only in what places the search window."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from benchmark.arrays import Times
from benchmark.dsp import single_antenna
from benchmark.errors import Unsupported
from benchmark.method import Citation, Claim, Kind, Method, Needs
from benchmark.radar import Radar
from benchmark.recording import Fiducials, Recording, References
from methods.xia2020.acceleration import Raw, radar_acceleration
from methods.xia2020.aortic_opening import aortic_openings, systolic_peaks
from methods.xia2020.constants import PAPER
from methods.xia2020.demodulation import chest_displacement_m
from methods.xia2020.ensemble import ejection_time_s
from methods.xia2020.rae import rae_peaks
from methods.xia2020.rdh import rdh_peaks
from methods.xia2020.windows import Windows, fit_windows

RAW_NEEDS = Needs(rate_hz=2 * PAPER.band_hz[1] + 1, band="the 18-35 Hz band of the valves")
SETTING = "22 healthy people sitting still, 0.5 m from a 5.8 GHz laboratory radar."
RMSD_CAVEAT = f"{SETTING} Interference and the first and last 10 s were left out."


class Xia2020(Method):
    """The steps that the three variants share: RAW before the search for AO, and AC after it."""

    kind: ClassVar[Kind] = "paper"
    citation = Citation(
        "Xia, Shandhi, Li, Inan and Zhang",
        2020,
        "The Delineation of Fiducial Points for Non-contact Radar Seismocardiogram Signals "
        "without Concurrent ECG",
        "10.1109/JBHI.2020.3009997",
    )
    rig = "sim-xia2020"
    departures: ClassVar[Sequence[str]] = (
        single_antenna.DEPARTURE,
        "The paper's radar is CW at 1 kHz. If there are several range bins, the one that vibrates "
        "most is used, resampled to 1 kHz.",
        "The paper only cites its demodulation. Here I and Q are corrected by an ellipse fit, or "
        "by a circle fit if the arc is too short.",
        "The first and last 10 s are kept, and beats dropped for interference count as missed, so "
        "that every method is scored on the same beats.",
        "The power envelope is a running RMS. Its interference threshold is at least 1.3 times "
        "the level of an ordinary beat, because on a clean signal the paper's threshold (twice "
        "the median) can flag every beat.",
        "Whether AO is a minimum or a maximum is decided once for each recording, by which is "
        "larger. Deciding for each beat would make AO jump between neighbouring extremes.",
        "The Kaiser filters reject 60 dB, and the envelope's three integrals span 40 ms each: the "
        "paper gives neither.",
        "The paper marks AC by eye, and only on the average beat. Here AC is the first maximum "
        "that reaches 70 % of the highest, in the strongest burst 200-450 ms after AO. That "
        "ejection time (LVET) is added to each beat's AO.",
    )

    def _raw(self, radar: Radar) -> Raw:
        raw = radar_acceleration(chest_displacement_m(radar), radar.rate_hz)
        self.report("interference_pct", 100 * float(raw.interfered.mean()))
        return raw

    def _with_closures(self, raw: Raw, openings: Times) -> Fiducials:
        lvet_s = ejection_time_s(raw, openings)
        self.report("ac_identified_pct", 0.0 if lvet_s is None else 100.0)
        closures = np.empty(0) if lvet_s is None else openings + lvet_s
        return {"AO": openings, "AC": closures[raw.clean(closures)]}


class Xia2020Rdh(Xia2020):
    """Finds each cycle in the chest's displacement, filtered to a band of 0.2 Hz around the heart
    rate. Two nested windows then locate aortic opening in the 18-35 Hz acceleration. Aortic closure
    is found on the average beat.
    """

    name = "xia2020-rdh"
    needs = Needs(rate_hz=8.0, band="the heart rate's band, up to 2.5 Hz")
    output_needs = {"fiducials": RAW_NEEDS}
    departures = (
        *Xia2020.departures,
        "The complex spectrum is computed from the displacement as a 5.8 GHz radar would see it. "
        "At millimetre wavelengths, the sidebands of breathing would cover the heart's band.",
        "RDH (the heartbeat's displacement signal) is filtered at 20 Hz, which makes its filter "
        "50 times shorter. The paper suggests splitting a recording into sections but gives no "
        "rule. Here a section ends when the 20 s heart rate has changed by 6 bpm.",
        "Both window offsets are refitted on the training subjects. Without R peaks they keep the "
        "paper's 88.35 and 34.89 ms. The first offset is chosen to find the most ECG-gated AO "
        "marks, because the paper's rule misplaces the window when most RDH peaks precede R. The "
        "second follows the paper's rule, but ignores envelope peaks more than 100 ms from AO, "
        "which are lost cycles. It stays at 34.89 ms if that finds more marks.",
        "The paper does not say which way its displacement points. The sign that agrees better "
        "with the ECG-gated AO in training is used, and inwards by default.",
        "At 70 frames/s or fewer there is no 18-35 Hz band, so the beats are the peaks of RDH.",
    )
    claims = (
        Claim("beats", "rmsd_ms", "53.73", f"{RMSD_CAVEAT} 23.47 ms without large deviations."),
    )

    windows = Windows()

    def fit(self, recordings: Sequence[Recording]) -> None:
        self.windows = fit_windows([r for r in recordings if r.radar.rate_hz >= RAW_NEEDS.rate_hz])

    def beats(self, radar: Radar) -> Times:
        if radar.rate_hz < RAW_NEEDS.rate_hz:
            return self._cycles(radar)
        return self._openings(self._raw(radar), self._cycles(radar))

    def fiducials(self, radar: Radar) -> Fiducials:
        raw = self._raw(radar)
        return self._with_closures(raw, self._openings(raw, self._cycles(radar)))

    def _cycles(self, radar: Radar) -> Times:
        displacement_m = self.windows.polarity * chest_displacement_m(radar)
        cycles, sections = rdh_peaks(displacement_m, radar.rate_hz)
        self.report("sections", sections)
        return cycles

    def _openings(self, raw: Raw, cycles: Times) -> Times:
        self.report("offset1_ms", 1000 * self.windows.offset1_s)
        self.report("offset2_ms", 1000 * self.windows.offset2_s)
        return self.windows.openings(raw, cycles)


class Xia2020Rae(Xia2020):
    """The paper's baseline. It finds each cycle in the envelope of the 18-35 Hz acceleration, and
    then locates aortic opening and closure as `xia2020-rdh` does.
    """

    name = "xia2020-rae"
    needs = RAW_NEEDS
    departures = (
        *Xia2020.departures,
        "For RAE (the acceleration envelope) and its search window, the paper only cites "
        "Khosrow-Khavar et al. Here RAE is the magnitude smoothed by three integrals of 250 ms "
        "and moved 150 ms earlier. The search window covers 200 ms around the systolic peak.",
    )
    claims = (
        Claim("beats", "rmsd_ms", "69.68", f"{RMSD_CAVEAT} 43.92 ms without large deviations."),
    )

    def beats(self, radar: Radar) -> Times:
        return self._openings(self._raw(radar))

    def fiducials(self, radar: Radar) -> Fiducials:
        raw = self._raw(radar)
        return self._with_closures(raw, self._openings(raw))

    def _openings(self, raw: Raw) -> Times:
        systoles = systolic_peaks(raw, rae_peaks(raw))
        return aortic_openings(raw, systoles - PAPER.search_s / 2)


class Xia2020EcgGated(Xia2020):
    """The paper's reference method. It searches for aortic opening in the 200 ms after each true R
    peak.
    """

    name = "xia2020-ecg-gated"
    kind = "oracle"
    needs = RAW_NEEDS
    departures = (
        *Xia2020.departures,
        "The R peaks come from the dataset, so the paper's 3-45 Hz ECG filter is not used.",
    )
    claims = (
        Claim("beats", "rmsd_ms", "42.0", f"{RMSD_CAVEAT} 3.82 ms without large deviations."),
    )

    def beats(self, radar: Radar, truth: References) -> Times:
        return aortic_openings(self._raw(radar), _r_peaks(truth))

    def fiducials(self, radar: Radar, truth: References) -> Fiducials:
        raw = self._raw(radar)
        return self._with_closures(raw, aortic_openings(raw, _r_peaks(truth)))


def _r_peaks(truth: References) -> Times:
    if truth.beats is None:
        raise Unsupported("needs the true R peaks")
    return truth.beats
