"""CardiacWave and its ablations as methods of the benchmark."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from benchmark.arrays import FloatArray, Times
from benchmark.delineation.detection import r_peaks
from benchmark.learning import calibration
from benchmark.learning.ecg_targets import calibration_ecg, scaled_ecgs
from benchmark.method import Citation, Claim, Kind, Method, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform
from methods.xu2021.cfar import suppress
from methods.xu2021.response import response_matrix, response_planes
from methods.xu2021.segments import Segments
from methods.xu2021.settings import SETTINGS, Settings

THEIR_DATA = "Real radar at 1 m; 30 healthy people (5 h) trained it and 10 others tested it."
THEIR_TIMING = "The paper does not say what a missed wave costs; here it costs 150 ms."
MECHANISM = (
    "The paper attributes its signal to the heart's electromagnetic field. Here it runs on "
    "mechanical echoes: a simulated or replayed echo holds only the motion of the chest."
)


class CardiacWave(Method):
    """Lowers the peaks of each range profile by CFAR, filters the result with learned masks, and
    turns it into a three-lead ECG with an LSTM and self-attention trained on a wavelet loss.

    It runs on mechanical echoes, so its scores do not test the paper's claim that the heart's
    electromagnetic field marks the echo.
    """

    name = "xu2021-cardiacwave"
    kind: ClassVar[Kind] = "paper"
    citation = Citation(
        "Xu, Li, Li, Zhang, Rathore, Chen, Wang, Huang and Xu",
        2021,
        "CardiacWave: A mmWave-based Scheme of Non-Contact and High-Definition Heart Activity "
        "Computing",
        "10.1145/3478127",
    )
    rig = "sim-xu2021"
    needs = Needs(duration_s=1.0, echo=True, training=("ecg",))
    claims: ClassVar[Sequence[Claim]] = (
        Claim("ecg", "correlation", "0.89-0.91", f"Leads I to III, 10 s windows. {THEIR_DATA}"),
        Claim("ecg", "snr_db", "5.1-6.1", f"3.3 dB less without CFAR. {THEIR_DATA}"),
        Claim("ecg", "wed", "6.2-7.1", "Far worse with an MSE loss. Read by another delineator."),
        Claim("ecg", "p_error_pct", "0.67", THEIR_TIMING),
        Claim("ecg", "qrs_error_pct", "0.49", THEIR_TIMING),
        Claim("ecg", "t_error_pct", "0.71", THEIR_TIMING),
        Claim("ecg", "rr_error_pct", "0.51", THEIR_TIMING),
        Claim("ecg", "qt_error_pct", "0.91", THEIR_TIMING),
    )
    departures = (
        "The paper does not say how the complex response enters the masks. Magnitudes would "
        "throw the motion away, so each bin gives three planes: the echo's velocity and "
        "acceleration round its circle, and the envelope of its 10-40 Hz vibration.",
        "The paper has one antenna. Several are summed into one beam, so that it meets the other "
        "methods on equal signal. Only the bins around the one that vibrates most are kept.",
        "Eq. 5 is read as cell-averaging CFAR on power: its exponent is -1/|W|, and a cell is not "
        "its own neighbour, or none could pass the threshold. A lowered cell keeps its phase. "
        "As the paper names no guard cells, a chest that fills several bins is seldom lowered.",
        "The masks are followed by a ReLU; the LSTM runs both ways, since the chest moves after "
        "the ECG wave that moves it; and a linear layer reads both the LSTM and the attention. "
        "The paper gives no layer sizes, optimiser or training length.",
        "Eq. 11 gets the absolute value that a 1-norm needs, and sym4 at every level that fits. "
        "A 1-norm is least at the median, so where a beat's time is uncertain the ECG is faint.",
        "Training segments start anywhere and vary in pace, gain, sign and added motion, because "
        "a fold has minutes of data where the paper has hours. Output segments are cross-faded.",
        "It gives the leads of the training data. Training ECGs are filtered to 0.5-40 Hz and "
        "scaled to one height, and the output has their median height.",
        "Beats, which the paper does not output, are the R peaks of its ECG.",
        "To fit two cores, `standard` and `quick` run at 100 Hz instead of 500, with 16 masks "
        "instead of 64, on 3 range bins, and with one LSTM layer of 48 that takes 4 columns a "
        "step. `paper` has 16 bins and two layers of 256.",
        calibration.DEPARTURE,
    )

    @property
    def settings(self) -> Settings:
        return SETTINGS[self.profile]

    def fit(self, recordings: Sequence[Recording]) -> None:
        from methods.xu2021.learning import learn_masks, learn_profiler

        scaled, self.form = scaled_ecgs(recordings, self.settings.rate_hz)
        segments = self._segments(scaled, varied=True)
        self.masks = learn_masks(segments, self.settings, self.seed)
        self.profiler = learn_profiler(self.masks, segments, self.settings, self.seed)

    def calibrate(self, recording: Recording) -> None:
        """The masks learn from no ECG, so only the profiler is fine-tuned."""
        from methods.xu2021.learning import learn_profiler

        if target := calibration_ecg(recording, self.form, self.ecg):
            scaled, self.form = target
            budget = calibration.calibration_budget(self.settings.profiler_budget)
            settings = replace(self.settings, profiler_budget=budget)
            segments = self._segments([scaled], varied=False)
            self.profiler = learn_profiler(self.masks, segments, settings, self.seed, self.profiler)

    def sense(self, radar: Radar) -> FloatArray:
        """Section 5.3, from the echo to what the masks see: shape (time, plane, bin)."""
        settings = self.settings
        response, chest_bin = response_matrix(radar)
        suppressed = suppress(response, settings.cfar_window, settings.false_alarm_rate)
        self.report("cfar_lowered_pct", 100 * float((suppressed != response).mean()))
        return response_planes(
            suppressed, chest_bin, radar.rate_hz, settings.rate_hz, settings.range_bins
        )

    def ecg(self, radar: Radar) -> Waveform:
        from methods.xu2021.learning import profile_activity

        self.report("mechanism", MECHANISM)
        planes = self.sense(radar)
        ecg = profile_activity(self.masks, self.profiler, planes, self.settings, self.form.columns)
        return self.form.waveform(ecg)

    def beats(self, radar: Radar) -> Times:
        ecg = self.ecg(radar)
        return r_peaks(ecg.main_lead, ecg.rate_hz)

    def _segments(self, scaled: Sequence[Recording], varied: bool) -> Segments:
        return Segments([(self.sense(r.radar), r.ecg.columns) for r in scaled if r.ecg], varied)


class WithoutCfar(CardiacWave):
    """CardiacWave on the response as it is, with no peak lowered."""

    name = "xu2021-cardiacwave-no-cfar"
    kind = "ablation"
    claims = ()

    @property
    def settings(self) -> Settings:
        return replace(super().settings, cfar_window=0)


class WithMse(CardiacWave):
    """CardiacWave trained on the mean squared error, in place of its wavelet loss."""

    name = "xu2021-cardiacwave-mse"
    kind = "ablation"
    claims = ()

    @property
    def settings(self) -> Settings:
        return replace(super().settings, fidelity="mse")
