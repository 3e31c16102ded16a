from dataclasses import replace

import numpy as np

from benchmark.runner.caching.fingerprint import fingerprint
from tests.toy import toy_recording

RECORDING = toy_recording("a", 1)


def with_ecg(values):
    return replace(RECORDING, ecg=replace(RECORDING.ecg, values=values))


def test_measured_signals_count_sample_by_sample_in_single_precision():
    single = RECORDING.ecg.values.astype(np.float32)
    nudged = single.copy()
    nudged[7] = np.nextafter(nudged[7], np.float32(9))
    assert fingerprint(with_ecg(single), "replay") == fingerprint(RECORDING, "replay")
    assert fingerprint(with_ecg(nudged), "replay") != fingerprint(RECORDING, "replay")


def test_a_simulation_is_known_despite_its_last_bits_but_not_another_seed():
    assert fingerprint(with_ecg(RECORDING.ecg.values * (1 + 1e-7)), "sim") == fingerprint(
        RECORDING, "sim"
    )
    assert fingerprint(toy_recording("a", 2), "sim") != fingerprint(RECORDING, "sim")
