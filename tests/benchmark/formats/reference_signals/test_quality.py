import re
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from benchmark.datasets.simulated import CAST
from benchmark.errors import InputError
from benchmark.formats.notices import collected
from benchmark.formats.reference_signals.beats import beats_of_ecg
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.plain_tables import write_columns, write_waveform
from benchmark.formats.reference_signals.quality import mask_unusable
from benchmark.formats.reference_signals.reader import read_reference
from benchmark.plugins.discovery import find_tasks
from benchmark.recording import LEADS, Waveform
from benchmark.simulation.scene import simulate_heart
from tests.benchmark.delineation.drawn_ecg import drawn_ecg
from tests.benchmark.delineation.public_marks import read_ludb, read_mitdb

PATH = Path("ecg.csv")
RATE_HZ = 250
SPOILT = slice(10 * RATE_HZ, 16 * RATE_HZ)


def noise(count, low_hz=1, high_hz=100):
    band = signal.butter(2, [low_hz, high_hz], "band", fs=RATE_HZ, output="sos")
    values = signal.sosfilt(band, np.random.default_rng(0).normal(size=count))
    return values / values.std()


FAULTS = {
    "muscle": ("noise", lambda x: x + 0.6 * noise(len(x))),
    "movement": ("noise", lambda x: x + noise(len(x), 1, 10)),
    "quiet lead": ("lead off", lambda x: 0.01 * noise(len(x))),
    "mains": ("lead off", lambda x: np.sin(2 * np.pi * 50.1 * np.arange(len(x)) / RATE_HZ)),
    "zeros": ("flat line", np.zeros_like),
    "rail": ("flat line", lambda x: np.full_like(x, 5)),
    "high gain": ("clipping", lambda x: np.clip(6 * x, -1.2, 1.2)),
}


def measured(**shape):
    ecg, truth = drawn_ecg(RATE_HZ, duration_s=30, **shape)
    return ecg + 0.005 * noise(len(ecg)), truth["r_peak"]


def judged(values, rate_hz=RATE_HZ, **fields):
    with collected() as warnings:
        return mask_unusable(PATH, Waveform(values, rate_hz, **fields)), warnings


def saved(tmp_path, values, name="ecg"):
    write_columns(tmp_path / PATH, ["time_s", name], [np.arange(len(values)) / RATE_HZ, values])
    with collected() as warnings:
        return read_reference(tmp_path / PATH, "ecg", Choice())[0], warnings


@pytest.mark.parametrize("fault", FAULTS)
def test_a_spoilt_stretch_is_left_out_named_and_gives_no_beat(fault):
    (ecg, beats), (cause, spoil) = measured(), FAULTS[fault]
    ecg[SPOILT] = spoil(ecg[SPOILT])
    masked, [warning] = judged(ecg, start_s=100.0)
    gap_s = masked.times_s[np.isnan(masked.values)]
    assert 109 < gap_s[0] < 110.5 < 115.5 < gap_s[-1] < 117
    assert len(gap_s) == round((gap_s[-1] - gap_s[0]) * RATE_HZ) + 1
    stated = re.fullmatch(r"ecg.csv: .*: ([\d.]+)-([\d.]+) s \((.*)\)", warning)
    assert [float(stated[1]), float(stated[2])] == pytest.approx(gap_s[[0, -1]], abs=0.06)
    assert cause in stated[3]
    kept = 100 + beats[(100 + beats < gap_s[0]) | (100 + beats > gap_s[-1])]
    np.testing.assert_allclose(beats_of_ecg(PATH, masked), kept, atol=0.003)
    assert judged(masked.values)[1] == []


def test_a_dropout_that_hides_one_beat_is_left_out():
    ecg, _ = measured()
    ecg[round(10.3 * RATE_HZ) : round(10.7 * RATE_HZ)] = 0
    assert np.isnan(judged(ecg)[0].values).sum() == pytest.approx((0.4 + 0.6) * RATE_HZ, abs=2)


def test_each_lead_is_judged_alone():
    leads = np.stack([measured()[0]] * 3, axis=1)
    leads[SPOILT, 2] = 0
    masked, [warning] = judged(leads, leads=LEADS)
    assert np.isnan(masked.values).any(axis=0).tolist() == [False, False, True]
    assert "lead_iii" in warning


@pytest.mark.parametrize(("rate_hz", "bpm"), [(50, 70), (100, 35), (130, 200), (2000, 60)])
@pytest.mark.parametrize("step_mv", [1e-9, 0.02])
def test_clean_ecgs_pass_at_any_rate_and_resolution(rate_hz, bpm, step_mv):
    ecg = np.round(drawn_ecg(rate_hz, bpm, 20)[0] / step_mv) * step_mv
    assert judged(ecg, rate_hz)[1] == []


@pytest.mark.parametrize("kind", ["low voltage", "block", "paced", "ectopic", "dropped", "flutter"])
def test_unusual_ecgs_pass(kind):
    ecg, beats = measured()
    times_s = np.arange(len(ecg)) / RATE_HZ

    def waves(at_s, width_s):
        return np.exp(-0.5 * ((times_s[:, None] - at_s) / width_s) ** 2).sum(axis=1)

    without_one = np.where(abs(times_s - 10.55) < 0.4, 0.005 * noise(len(ecg)), ecg)
    unusual = {
        "low voltage": 0.1 * ecg + 0.004 * noise(len(ecg)),
        "block": ecg + 0.9 * waves(beats + 0.07, 0.02),
        "paced": 2 * waves(beats - 0.06, 0.002) - waves(beats, 0.03) + 0.1 * ecg,
        "ectopic": without_one - 2.5 * waves([10.1], 0.03) + 0.8 * waves([10.38], 0.06),
        "dropped": without_one,
        "flutter": ecg + 0.12 * signal.sawtooth(2 * np.pi * 4.7 * times_s, 0.7),
    }
    assert judged(unusual[kind])[1] == []


@pytest.mark.parametrize("index", [0, 3, 9])
def test_the_simulators_ecgs_pass(index):
    ecg = simulate_heart(index, 20.0, CAST[index]).ecg
    assert judged(ecg.values, ecg.rate_hz, leads=ecg.leads)[1] == []


def test_tips_that_are_clipped_throughout_keep_their_beats_with_a_warning():
    ecg, beats = measured()
    masked, [warning] = judged(np.minimum(ecg, 0.6))
    assert "clipped throughout" in warning
    np.testing.assert_allclose(beats_of_ecg(PATH, masked), beats, atol=0.005)


def test_a_file_is_judged_as_it_is_read(tmp_path):
    ecg, _ = measured()
    ecg[SPOILT] = 0
    assert np.isnan(saved(tmp_path, ecg)[0].values[SPOILT]).all()
    with pytest.raises(InputError, match="none of its ECG is usable"):
        saved(tmp_path, noise(len(ecg)))


def test_an_inverted_ecg_is_noted_and_left_as_it_is(tmp_path):
    ecg, _ = measured()
    read, [warning] = saved(tmp_path, -ecg)
    assert "inverted" in warning
    np.testing.assert_array_equal(read.values, -ecg)
    assert saved(tmp_path, ecg)[1] == saved(tmp_path, -ecg, "lead_iii")[1] == []


def test_an_ecg_with_no_unit_that_fits_only_volts_is_read_as_volts(tmp_path):
    ecg, _ = measured()
    read, [warning] = saved(tmp_path, ecg / 1000, "value")
    assert "volts" in warning
    np.testing.assert_allclose(read.values, ecg)


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_under_one_percent_of_clinical_ecgs_is_left_out(real_data):
    ludb = [judged(ecg, 500)[0] for ecg, _ in read_ludb(real_data("ludb"), "ii").values()]
    mitdb = [judged(ecg, 360)[0] for ecg, _ in read_mitdb(real_data("mitdb")).values()]
    for ecgs in (ludb, mitdb):
        assert np.isnan(np.concatenate([ecg.values for ecg in ecgs])).mean() < 0.01


def test_a_reference_given_to_score_is_judged_too(tmp_path):
    lead = drawn_ecg(250, duration_s=30)[0] + np.random.default_rng(0).normal(0, 0.01, 7500)
    lead[2500:3750] = 0
    write_waveform(Waveform(lead, 250), tmp_path / "ecg.csv", "ecg")
    with collected() as messages:
        reference = find_tasks()["ecg"].read_reference(tmp_path / "ecg.csv")
    assert np.isnan(reference.main_lead[2500:3750]).all() and "flat line" in messages[0]
