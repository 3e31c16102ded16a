import numpy as np

from methods.zhang2024.cycles import cut_cycles, join_cycles

BEATS = np.array([0.5, 1.2, 2.3, 2.9, 3.8])
TIMES_S = np.arange(840) / 200
ECG = np.exp(-(((TIMES_S[:, None] - BEATS) / 0.03) ** 2)).sum(axis=1)[:, None] * [1, -2]


def test_uneven_cycles_all_have_their_r_peak_where_the_ode_has_it():
    assert cut_cycles(ECG, 200.0, BEATS)[:, 0].argmax(axis=1).tolist() == [87] * 5


def test_joining_undoes_cutting():
    joined = join_cycles(cut_cycles(ECG, 200.0, BEATS), BEATS, TIMES_S)
    assert np.allclose(joined, ECG, atol=0.04)
