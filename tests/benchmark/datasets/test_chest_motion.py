import numpy as np
import pytest

from benchmark.datasets import chest_motion as motion
from benchmark.radar import Radar
from benchmark.recording import Recording

TIMES_S = np.arange(6000) / 50
BEATS = np.cumsum(0.8 + 0.03 * np.sin(np.arange(148)))
TURNS = 2 * np.pi * np.interp(TIMES_S, BEATS, np.arange(len(BEATS)))


def measured(outward_um):
    radar = Radar.from_motion(-1e-6 * outward_um, 50, 77e9)
    return motion.motion_properties(Recording("one", radar, beats=BEATS))


def test_harmonics_and_phase_are_found_under_breathing():
    heart_um = 60 * np.cos(TURNS - 0.2 * np.pi) + 20 * np.sin(2 * TURNS)
    found = measured(heart_um + 2000 * np.sin(2 * np.pi * 0.25 * TIMES_S))
    assert found[motion.FUNDAMENTAL] == pytest.approx(60, rel=0.03)
    assert found[motion.SECOND_HARMONIC] == pytest.approx(20, rel=0.05)
    assert found[motion.CREST] == pytest.approx(10, abs=0.5)
    assert found[next(iter(motion.BANDS_HZ))] == pytest.approx(2000 / np.sqrt(2), rel=0.05)
    assert found[motion.LINE] > 10


def test_a_cosine_sinks_fastest_a_quarter_cycle_after_its_crest():
    assert measured(60 * np.cos(TURNS))[motion.INWARD] == pytest.approx(200, abs=15)


def test_noise_alone_has_next_to_no_fundamental():
    noise_um = 300 * np.random.default_rng(0).normal(size=(9, len(TIMES_S)))
    # A plain median over the cycles would leave about 8 µm.
    assert np.median([abs(motion.beat_harmonics(one, 50, BEATS)[0]) for one in noise_um]) < 4
