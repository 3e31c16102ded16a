"""How the papers' ECG networks are pre-trained, fitted and calibrated."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.budget import with_steps_scaled
from benchmark.errors import Unsupported
from benchmark.learning.calibration import calibration_budget
from benchmark.learning.clocks import realigned
from benchmark.learning.ecg_network import EcgNetwork
from benchmark.learning.ecg_targets import EcgForm, calibration_ecg, has_ecg, scaled_ecgs
from benchmark.learning.pretrained import Pretrained, Schedule, from_scratch
from benchmark.radar import Radar
from benchmark.recording import LEADS, Recording, Waveform

SHIPPED_HEIGHT_MV = 1.0
"""Height of the R waves of a network that has not been fitted."""
CHECKED_PEOPLE, CHECKED_S = 48, 30.0
"""A trial of fine-tuning is judged on at most so many people, and so many seconds of each."""
MAIN_LEAD_FIRST = (1, 0, 2)
"""The network's outputs that stand for leads with other names than I, II and III."""


class PretrainedEcg(Pretrained, EcgNetwork):
    """A subclass defines its network through `rate_hz`, `_example`, `_learn` and `_output`.

    The network gives leads I, II and III, and a lead that the training data lacks costs nothing.
    With more than three leads in the data, it is trained from scratch.
    """

    form: EcgForm

    @property
    def rate_hz(self) -> float:
        """The sample rate of the network's output."""
        raise NotImplementedError

    @property
    def has_weights(self) -> bool:
        return self.parameter_count() > 0

    def pretrain(self, recordings: Iterable[Recording], schedule: Schedule) -> None:
        self.forget(shipped=True)
        examples = []
        for recording in filter(has_ecg, recordings):
            examples += self._examples(*scaled_ecgs([recording], self.rate_hz))
        self._learn(examples, schedule, varied=True)

    def fit(self, recordings: Sequence[Recording]) -> None:
        """With nothing to learn from, the shipped weights stay as they are."""
        self.forget()
        vars(self).pop("form", None)
        try:
            targets, self.form = self._targets(realigned(recordings))
        except Unsupported:
            if not self.has_weights:
                raise
            self.report("training", "The training data has no ECG, so its weights are as shipped.")
            return
        if self.form.columns > len(LEADS):
            self.forget(shipped=True)
        examples = self._examples(targets, self.form)
        if not self.has_weights:
            self._learn(examples, from_scratch, varied=True)
        elif self._tuning_helps(targets, examples):
            self._learn(examples, self.fine_tuning, varied=True)
        else:
            self.report("training", "In some fold, fine-tuning failed its trial and was left out.")

    def calibrate(self, recording: Recording) -> None:
        if target := self._calibration_target(recording):
            scaled, form = target
            with suppress(Unsupported):
                self._learn(self._examples([scaled], form), calibration_budget, varied=False)
                self.form = form

    def network_ecg(self, radar: Radar) -> Waveform:
        if not self.has_weights:
            raise Unsupported("must first be fitted on recordings with an ECG")
        return self._waveform(self._output(radar))

    @property
    def _form(self) -> EcgForm:
        return vars(self).get("form") or EcgForm(self.rate_hz, SHIPPED_HEIGHT_MV, LEADS, len(LEADS))

    @property
    def _output_count(self) -> int:
        return max(len(LEADS), self._form.columns)

    def _waveform(self, outputs: FloatArray) -> Waveform:
        return self._form.waveform(outputs[:, _outputs_of(self._form)])

    def _targets(self, recordings: Sequence[Recording]) -> tuple[list[Recording], EcgForm]:
        """The recordings to learn from, each with its target in place of its ECG."""
        return scaled_ecgs(recordings, self.rate_hz)

    def _tuning_helps(self, targets: Sequence[Recording], examples: Sequence[Any]) -> bool:
        """False if a trial on half the people clearly worsens the ECG of the other half.

        People whom pre-training already covers can only teach the network their own ECGs.
        `quick` changes the weights too little to need a trial.
        """
        held = sorted({one.subject for one in targets})[1::2]
        if len(held) < 2 or self.profile == "quick":
            return True
        checks = {one.subject: one for one in targets if one.subject in held[:CHECKED_PEOPLE]}
        seen = [e for e, one in zip(examples, targets, strict=True) if one.subject not in held]
        before = [self._correlation(one) for one in checks.values()]
        self._learn(seen, lambda full: with_steps_scaled(self.fine_tuning(full), 0.5), varied=True)
        gains = np.subtract([self._correlation(one) for one in checks.values()], before)
        self.forget()
        return bool(gains.mean() > -gains.std(ddof=1) / np.sqrt(len(gains)))

    def _correlation(self, target: Recording) -> float:
        """The correlation of the network's output with the target, summed over the leads."""
        assert target.ecg is not None
        ours, total = self.network_ecg(target.radar.crop(0.0, CHECKED_S)), 0.0
        for output, true in zip(ours.columns.T, target.ecg.columns.T, strict=True):
            pairs = np.column_stack([output[: len(true)], true[: len(output)]])
            pairs = pairs[np.isfinite(pairs).all(axis=1)]
            if len(pairs) and np.ptp(pairs, axis=0).all():
                total += float(np.corrcoef(pairs.T)[0, 1])
        return total

    def _calibration_target(self, recording: Recording) -> tuple[Recording, EcgForm] | None:
        return calibration_ecg(recording, self._form, self.network_ecg)

    def _examples(self, targets: Sequence[Recording], form: EcgForm) -> list[Any]:
        examples = []
        for recording in targets:
            assert recording.ecg is not None
            shape = len(recording.ecg.values), max(len(LEADS), form.columns)
            values = np.full(shape, np.nan, np.float32)
            values[:, _outputs_of(form)] = recording.ecg.columns
            examples.append(self._example(recording, values))
        return examples

    def _example(self, recording: Recording, target: FloatArray) -> Any:
        """What the network learns from one recording. `target` has shape (time, output)."""
        raise NotImplementedError

    def _learn(self, examples: list[Any], schedule: Schedule, *, varied: bool) -> None:
        """Train on from the present weights, if there are any. `varied` stretches the windows."""
        raise NotImplementedError

    def _output(self, radar: Radar) -> FloatArray:
        """Shape (time, output), with R waves that reach about ±1."""
        raise NotImplementedError


def _outputs_of(form: EcgForm) -> list[int]:
    """For each lead of the data, the network's output that gives it."""
    if form.leads and set(form.leads) <= set(LEADS):
        return [LEADS.index(lead) for lead in form.leads]
    return [*MAIN_LEAD_FIRST, *range(len(LEADS), form.columns)][: form.columns]
