"""The experiments that docs/findings.md cites. With `-m slow -s` they print their figures."""

import numpy as np
import pytest

from benchmark.datasets.replay import ReplayVhd, ao_delays_s
from benchmark.dsp.cycles import mean_beat, place_beats
from benchmark.dsp.filters import resample
from benchmark.dsp.peaks import peak_times
from benchmark.simulation import simulate, simulate_heart
from benchmark.simulation.sensor import rigs
from benchmark.task import Case
from methods.xia2020 import Xia2020Rae
from methods.xia2020.acceleration import radar_acceleration
from methods.xia2020.demodulation import chest_displacement_m
from methods.xia2020.rdh import RATE_HZ, heartbeat_frequency_hz, rdh, rdh_peaks
from methods.xia2020.windows import Windows
from tasks.ecg import Ecg
from tasks.metrics.intervals import interval_error_ms

pytestmark = pytest.mark.slow

DURATION_S = 45.0
USUAL_AO_S = 0.05


def test_perfect_timing_of_the_chest_is_worth_far_less_than_the_true_r_peaks():
    hearts = [simulate_heart(seed, DURATION_S) for seed in range(10_000, 10_060)]
    training, unseen = hearts[:20], hearts[20:]
    beat = mean_beat([(heart.ecg, heart.beats) for heart in training])
    delay_s = np.median(np.hstack([ao_delays_s(h.beats, h.fiducials["AO"]) for h in training]))

    def correlation(marks):
        cases = [Case(place_beats(beat, marks(heart), DURATION_S), heart.ecg) for heart in unseen]
        return Ecg().score(cases)["correlation"]

    at_r = correlation(lambda heart: heart.beats)
    at_ao = correlation(lambda heart: heart.fiducials["AO"] - delay_s)
    print(f"\nmean beat: correlation {at_r:.2f} at the true R peaks, {at_ao:.2f} from the true AO")
    assert 0.1 < at_ao < 0.7 * at_r


def rdh_with_help(recording):
    """Whether its spectral peak is the heart's, and interval errors with more and more truth."""
    radar, beats = recording.radar, recording.beats
    motion_m = chest_displacement_m(radar)
    slow_m, heart_hz = resample(motion_m, radar.rate_hz, RATE_HZ), 1 / np.median(np.diff(beats))
    cycles = peak_times(rdh(slow_m, heart_hz), RATE_HZ, 0.5 / heart_hz)
    turns = np.exp(2j * np.pi * np.interp(cycles, beats, np.arange(len(beats))))
    lag_s = np.angle(turns.mean()) / (2 * np.pi * heart_hz)
    raw = radar_acceleration(motion_m, radar.rate_hz)
    openings = {
        "RDH": Windows().openings(raw, rdh_peaks(motion_m, radar.rate_hz)[0]),
        "given the rate": Windows().openings(raw, cycles),
        "and the phase": Windows().openings(raw, cycles - lag_s),
        "RAE": Xia2020Rae().beats(radar),
    }
    errors_ms = {name: interval_error_ms(beats, ao - USUAL_AO_S) for name, ao in openings.items()}
    return {"rate found": abs(heartbeat_frequency_hz(slow_m) / heart_hz - 1) < 0.06} | errors_ms


@pytest.mark.parametrize("tier", ["sim", "replay"])
def test_rdh_passes_rae_only_when_given_each_persons_rate_and_phase(tier, real_data):
    if tier == "sim":
        recordings = (simulate(seed, DURATION_S, rigs.XIA2020) for seed in range(10_000, 10_024))
    else:
        real_data("vhd")
        dataset = ReplayVhd()
        training = dataset.folds([item.subject for item in dataset.items()], seed=0)[0].training
        recordings = (dataset.load(item) for item in dataset.items() if item.subject in training)
    rows = [rdh_with_help(recording) for recording in recordings]
    mean = {name: np.mean([row[name] for row in rows]) for name in rows[0]}
    print(f"\n{tier}, {len(rows)} people:", *(f"{name} {x:.3g};" for name, x in mean.items()))
    assert mean["rate found"] < 0.5
    assert mean["RDH"] > mean["given the rate"] > mean["RAE"] > mean["and the phase"]
