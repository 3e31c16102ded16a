"""CardiacWave and its ablations as methods of the benchmark."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from benchmark.arrays import FloatArray
from benchmark.budget import with_steps_scaled
from benchmark.dsp import single_antenna
from benchmark.learning import calibration, pretrained
from benchmark.learning.decoded import DECODED_DEPARTURE, PretrainedDecoded
from benchmark.learning.pretrained import Schedule, Shipped
from benchmark.learning.pretrained_ecg import PretrainedEcg
from benchmark.method import Citation, Claim, Kind, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording
from methods.xu2021.sensing import sense
from methods.xu2021.settings import PAPER, SETTINGS, Settings

THEIR_DATA = (
    "Real radar at 1 m, with 30 healthy people (5 h) for training and 10 others for testing."
)
THEIR_TIMING = (
    "The paper does not say how it scores a missed wave. Here it counts as an error of 150 ms."
)
CFAR_SETTINGS = ("cfar_window", "cfar_guard", "false_alarm_rate")
"""Settings that change no layer, so the shipped weights fit any of their values."""
MECHANISM = (
    "The paper attributes its signal to the heart's electromagnetic field. Here it runs on "
    "mechanical echoes: a simulated or replayed echo holds only the motion of the chest."
)


class CardiacWave(PretrainedEcg):
    """Suppresses the peaks of each range profile by CFAR (constant false alarm rate) detection and
    filters the result with learned masks. An LSTM with self-attention, trained on a wavelet loss,
    then outputs a three-lead ECG.

    It runs on echoes of mechanical motion, so its scores do not test the paper's claim that the
    heart's electromagnetic field modulates the echo.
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
    needs = Needs(duration_s=1.0)
    weights_file: ClassVar[Path | None] = Path(__file__).with_name("weights.npz")
    pretraining_scale = 8.0
    claims: ClassVar[Sequence[Claim]] = (
        Claim("ecg", "correlation", "0.89-0.91", f"Leads I to III, 10 s windows. {THEIR_DATA}"),
        Claim("ecg", "snr_db", "5.1-6.1", f"3.3 dB less without CFAR. {THEIR_DATA}"),
        Claim(
            "ecg",
            "wed",
            "6.2-7.1",
            "The paper uses another delineator, and reports far worse values with an MSE loss.",
        ),
        Claim("ecg", "p_error_pct", "0.67", THEIR_TIMING),
        Claim("ecg", "qrs_error_pct", "0.49", THEIR_TIMING),
        Claim("ecg", "t_error_pct", "0.71", THEIR_TIMING),
        Claim("ecg", "rr_error_pct", "0.51", THEIR_TIMING),
        Claim("ecg", "qt_error_pct", "0.91", THEIR_TIMING),
    )
    departures: ClassVar[Sequence[str]] = (
        "The paper does not say how the complex response enters the masks. Magnitudes alone would "
        "lose the motion, so each range bin gives three inputs: the echo's velocity and "
        "acceleration along its I/Q circle, and the envelope of its 10-40 Hz vibration.",
        single_antenna.DEPARTURE,
        "Eq. 5 is implemented as cell-averaging CFAR on power, with the exponent -1/|W|. A "
        "suppressed cell keeps its phase. The paper names no guard cells, but we use two on each "
        "side. Without them, a chest that spans several bins raises its own threshold and is not "
        "suppressed as the paper shows.",
        "Static clutter is removed from each bin before CFAR, because suppressing it too distorts "
        "the phase. The suppression factor is averaged over 4 s. Computed for each chirp, its "
        "noise exceeds the heartbeat, and the beats were far worse.",
        "The paper does not say how many range bins the masks read. Here they read the 8 bins "
        "nearest the chest (16 in `paper`), rotated to put the chest in the middle. With only one "
        "range bin, CFAR has no neighbours and suppresses nothing.",
        "The paper gives no layer sizes, optimiser or training length. Here a ReLU follows the "
        "masks, and a linear layer reads both the LSTM and the attention. The LSTM is "
        "bidirectional, because the chest moves after the ECG wave that causes the motion.",
        "Eq. 11 is given the absolute value that a 1-norm needs, and uses sym4 wavelets at every "
        "level that fits. A 1-norm is minimised by the median, so the ECG is faint where the time "
        "of a beat is uncertain.",
        pretrained.DEPARTURE,
        "Training segments start at random times and are slightly stretched, so that the network "
        "sees more heart rates. Output segments are cross-faded.",
        "It outputs the leads of the training data. Training ECGs are filtered to 0.5-40 Hz and "
        "normalised in amplitude. The output is scaled to their median amplitude.",
        "Beats, which the paper does not output, are the R peaks of its ECG.",
        "To run on two cores, `standard` and `quick` work at 100 Hz instead of 500, with 8 masks "
        "instead of 64. Their two LSTM layers have 64 units (256 in `paper`) and read 4 columns a "
        "step.",
        calibration.DEPARTURE,
    )

    cfar_window: int = PAPER.cfar_window
    cfar_guard: int = PAPER.cfar_guard
    false_alarm_rate: float = PAPER.false_alarm_rate

    masks, profiler = Shipped(), Shipped()

    @property
    def settings(self) -> Settings:
        return replace(
            with_steps_scaled(SETTINGS[self.profile], self.training_scale),
            cfar_window=self.cfar_window,
            cfar_guard=self.cfar_guard,
            false_alarm_rate=self.false_alarm_rate,
        )

    @property
    def has_shipped_sizes(self) -> bool:
        return pretrained.same_networks(self.settings, SETTINGS["standard"], CFAR_SETTINGS)

    @property
    def rate_hz(self) -> float:
        return self.settings.rate_hz

    def sense(self, radar: Radar) -> FloatArray:
        """Section 5.3, from the echo to what the masks see: shape (time, plane, bin)."""
        settings = self.settings
        cfar = (settings.cfar_window, settings.false_alarm_rate, settings.cfar_guard)
        sensed = sense(radar, settings.rate_hz, settings.range_bins, *cfar)
        self.report("cfar_lowered_pct", sensed.lowered_pct)
        self.report("chest_lowered_pct", sensed.chest_lowered_pct)
        return sensed.planes

    def _example(self, recording: Recording, target: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self.sense(recording.radar), target

    def _learn(
        self, examples: list[tuple[FloatArray, FloatArray]], schedule: Schedule, *, varied: bool
    ) -> None:
        from methods.xu2021.learning import learn

        settings = replace(self.settings, profiler_budget=schedule(self.settings.profiler_budget))
        start = (self.masks, self.profiler) if self.has_weights else None
        self.masks, self.profiler = learn(examples, settings, self.seed, start, varied)

    def _output(self, radar: Radar) -> FloatArray:
        from methods.xu2021.learning import profile_activity

        self.report("mechanism", MECHANISM)
        planes, leads = self.sense(radar), self._output_count
        return profile_activity(self.masks, self.profiler, planes, self.settings, leads)


class CardiacWaveDecoded(PretrainedDecoded, CardiacWave):
    """CardiacWave's network, with its output passed through the rhythm decoder."""

    name = "xu2021-cardiacwave-decoded"
    claims = ()
    departures = (DECODED_DEPARTURE, *CardiacWave.departures)


class CardiacWaveScratch(CardiacWave):
    """CardiacWave with no pre-training: it learns from the fold's training subjects alone."""

    name = "xu2021-cardiacwave-scratch"
    kind = "ablation"
    claims = ()
    needs = replace(CardiacWave.needs, training=("ecg",))
    weights_file, outside_data = None, ""


class WithoutCfar(CardiacWaveScratch):
    """`xu2021-cardiacwave-scratch` without the CFAR peak suppression."""

    name = "xu2021-cardiacwave-no-cfar"
    cfar_window = 0


class WithMse(CardiacWaveScratch):
    """`xu2021-cardiacwave-scratch` with the mean squared error in place of its wavelet loss."""

    name = "xu2021-cardiacwave-mse"

    @property
    def settings(self) -> Settings:
        return replace(super().settings, fidelity="mse")
