import numpy as np
import pandas as pd
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals.beats import read_beats
from benchmark.formats.reference_signals.leads import Choice

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

INTERVALS_MS = st.lists(st.integers(40, 120), min_size=5, max_size=12).map(
    lambda hundredths: 10 * np.array(hundredths)
)


def save(folder, ending, columns):
    if ending == "mat":
        savemat(folder / "beats.mat", columns)
    else:
        pd.DataFrame(columns).to_csv(folder / "beats.csv", index=False)
    return folder / f"beats.{ending}"


@pytest.mark.parametrize("ending", ["csv", "mat"])
@pytest.mark.parametrize("name", ["sample", "r_peaks"])
def test_marks_in_samples_need_a_rate(tmp_path, ending, name):
    path = save(tmp_path, ending, {name: [100, 350]})
    with pytest.raises(InputError):
        read_beats(path, Choice())
    assert read_beats(path, Choice(rate_hz=250))[0].tolist() == [0.4, 1.4]


def test_a_bare_column_is_read_once_its_unit_is_given(saved):
    assert read_beats(saved("400\n1400"), Choice(unit="ms"))[0] == pytest.approx([0.4, 1.4])


@given(
    intervals_ms=INTERVALS_MS,
    ending=st.sampled_from(["csv", "mat"]),
    way=st.sampled_from(
        [("rr_ms", Choice()), ("RR", Choice(unit="ms")), ("ibi_ms", Choice(channels=("ibi",)))]
    ),
)
def test_intervals_are_summed(tmp_path_factory, intervals_ms, ending, way):
    path = save(tmp_path_factory.mktemp("beats"), ending, {way[0]: intervals_ms})
    beats, clocked = read_beats(path, way[1])
    assert np.diff(beats) == pytest.approx(intervals_ms / 1e3) and not clocked


def test_intervals_with_no_unit_are_not_taken_for_milliseconds(saved):
    with pytest.raises(InputError, match="beats_unit"):
        read_beats(saved("rr\n800\n820\n790"), Choice())


def test_times_beside_intervals_count_only_if_they_are_the_beats_own(tmp_path):
    intervals_ms = np.array([1100, 1210, 1320, 1150, 1240, 1130])
    times_s = 5 + np.cumsum(intervals_ms) / 1e3
    exact = save(tmp_path, "csv", {"time_s": times_s, "rr_ms": intervals_ms})
    assert read_beats(exact, Choice())[0] == pytest.approx(times_s)
    packets = save(tmp_path, "csv", {"time_s": np.ceil(times_s), "rr_ms": intervals_ms})
    assert np.diff(read_beats(packets, Choice())[0]) == pytest.approx(intervals_ms / 1e3)


@given(
    intervals_ms=INTERVALS_MS,
    ending=st.sampled_from(["csv", "mat"]),
    way=st.sampled_from([("r_peak", Choice()), ("mark", Choice(channels=("mark",)))]),
)
def test_flags_mark_their_samples(tmp_path_factory, intervals_ms, ending, way):
    times_ms = np.arange(0, intervals_ms.sum() + 500, 10)
    flags = np.isin(times_ms, np.cumsum(intervals_ms)).astype(int)
    columns = {"time_ms": times_ms, "ecg": 0.5 * flags, way[0]: flags}
    beats, _ = read_beats(save(tmp_path_factory.mktemp("beats"), ending, columns), way[1])
    assert beats == pytest.approx(np.cumsum(intervals_ms) / 1e3)


def test_a_signals_times_are_not_taken_for_beats(tmp_path):
    path = save(tmp_path, "mat", {"t": np.arange(500) / 250, "ecg": np.sin(np.arange(500))})
    with pytest.raises(InputError, match=r"0\.004 s apart"):
        read_beats(path, Choice())


def test_wfdb_annotations_count_each_beat_once_and_nothing_else(tmp_path):
    samples, leads = np.array([5, 50, 52, 300, 301, 550]), np.array([0, 0, 1, 1, 0, 1])
    wfdb.wrann("r", "atr", samples, list("+NNVVN"), chan=leads, fs=250, write_dir=tmp_path)
    assert read_beats(tmp_path / "r.atr", Choice())[0].tolist() == [0.2, 1.2, 2.2]


def test_real_polar_intervals(real_data):
    with pytest.warns(InputWarning) as caught:
        beats, clocked = read_beats(
            real_data("captures") / "polar-ppi/Polar_Sense_PPI.txt", Choice()
        )
    intervals_s = np.diff(beats)
    assert len(intervals_s) == 442 and not clocked
    assert (intervals_s[0], np.median(intervals_s)) == pytest.approx((1.117, 1.166))
    assert "doubts 21 intervals" in str(caught[0].message)
