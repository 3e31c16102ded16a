import warnings
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals import plain_tables
from benchmark.recording import LEADS, Waveform

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")


def signal_at(saved, times, name="time_s"):
    rows = "".join(f"{time},{k}\n" for k, time in enumerate(times))
    return plain_tables.read_waveform(saved(f"{name},ecg\n{rows}"), "ecg")


@given(
    rate_hz=st.sampled_from([20.0, 36.0, 130.0, 256.0, 1 / 0.003, 2000.0]),
    start_s=st.floats(-100, 100),
    leads=st.sampled_from([(), ("lead_ii",), LEADS]),
)
def test_a_waveform_comes_back_as_it_was_written(tmp_path_factory, rate_hz, start_s, leads):
    values = np.random.default_rng(0).normal(size=(50, len(leads)) if leads else 50)
    path = tmp_path_factory.mktemp("plain") / "ecg.csv"
    plain_tables.write_waveform(Waveform(values, rate_hz, start_s, leads), path, "ecg")
    read = plain_tables.read_waveform(path, "ecg")
    assert np.array_equal(read.values, values) and read.leads == leads
    assert (read.rate_hz, read.start_s) == pytest.approx((rate_hz, start_s), abs=1e-4)


def test_events_and_offsets_come_back_as_they_were_written(tmp_path):
    path, times = tmp_path / "t.csv", np.array([1 / 3, 1.1, 2.0])
    plain_tables.write_times(times, path)
    assert np.array_equal(plain_tables.read_times(path), times)
    plain_tables.write_offsets(-times, path)
    assert np.array_equal(plain_tables.read_offsets(path), -times)
    plain_tables.write_fiducials({"AO": times, "AC": times + 0.3}, path)
    assert np.array_equal(plain_tables.read_fiducials(path)["AC"], times + 0.3)


def test_a_header_alone_means_no_events(saved):
    assert len(plain_tables.read_times(saved("time_s\n"))) == 0
    assert plain_tables.read_fiducials(saved("point,time_s\n")) == {}


def test_a_waveform_is_not_taken_for_beats_or_for_the_other_waveform(saved):
    path = saved("time_s,ecg\n0,1\n0.01,2\n")
    with pytest.raises(InputError, match="not a table of beats"):
        plain_tables.read_times(path)
    with pytest.raises(InputError, match="which channel is the SCG"):
        plain_tables.read_waveform(path, "scg")


@pytest.mark.parametrize(
    "text",
    [
        "time_s,i,q\n0,1,1\n0.05,1,2",
        "time_s,hr_bpm\n" + "".join(f"{second},75\n" for second in range(9)),
        "beats,onset_s\n1,0.8\n2,1.6\n3,2.4",
    ],
)
def test_a_radar_a_heart_rate_log_or_a_count_is_not_taken_for_beats(saved, text):
    with pytest.raises(InputError, match="not a table of beats"):
        plain_tables.read_times(saved(text))


def test_steady_beats_may_state_their_heart_rate(saved):
    text = "time_s,hr_bpm\n" + "".join(f"{0.8 * beat},75\n" for beat in range(9))
    assert len(plain_tables.read_times(saved(text))) == 9


def test_a_channel_with_another_name_is_taken_aloud(saved):
    assert plain_tables.read_waveform(saved("time_s,value\n0,1\n0.01,2"), "ecg").rate_hz == 100
    with pytest.warns(InputWarning, match="'ppg' is used instead"):
        plain_tables.read_waveform(saved("time_s,ppg\n0,1\n0.01,2"), "ecg")


def test_beats_out_of_order_are_sorted_aloud(saved):
    with pytest.warns(InputWarning, match="backwards after 3.000 s"):
        assert plain_tables.read_times(saved("time_s\n1\n3\n2\n")).tolist() == [1, 2, 3]


@given(lost=st.sets(st.integers(1, 398), max_size=40), rate_hz=st.sampled_from([36, 250, 1000]))
def test_lost_rows_become_gaps_and_move_no_other_sample(tmp_path_factory, lost, rate_hz):
    path = tmp_path_factory.mktemp("plain") / "ecg.csv"
    rows = (f"{k / rate_hz:.6f},{k}\n" for k in range(400) if k not in lost)
    path.write_text("time_s,ecg\n" + "".join(rows))
    with warnings.catch_warnings(action="ignore"):
        ecg = plain_tables.read_waveform(path, "ecg")
    assert ecg.rate_hz == rate_hz
    np.testing.assert_array_equal(ecg.values, [np.nan if k in lost else k for k in range(400)])


def test_gaps_and_missing_values_are_reported(saved):
    with pytest.warns(InputWarning) as caught:
        signal_at(saved, [0, 0.01, 0.02, 0.05, 0.06])
    assert "(2 samples), the first before line 5" in str(caught[0].message)
    with pytest.warns(InputWarning, match="1 of 3 samples are missing"):
        assert np.isnan(
            plain_tables.read_waveform(saved("time_s,scg\n0,1\n.1,\n.2,3"), "scg").values[1]
        )


@pytest.mark.parametrize("rate_hz", [36, 256, 360, 700, 2000])
def test_times_rounded_to_milliseconds_give_the_rate_and_no_gaps(saved, rate_hz):
    with warnings.catch_warnings(action="ignore"):
        ecg = signal_at(saved, np.round(np.arange(3000) * 1000 / rate_hz), "time_ms")
    assert ecg.rate_hz == rate_hz and np.array_equal(ecg.values, np.arange(3000))


def test_a_rate_that_changes_is_followed_aloud(saved):
    times_s = np.cumsum(np.repeat([0.010, 0.012], 300))
    with pytest.warns(InputWarning, match="uneven"):
        ecg = signal_at(saved, times_s)
    assert ecg.values == pytest.approx(np.interp(ecg.times_s, times_s, np.arange(600)))


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([0, 0.01, 0.02, 0.01], "backwards at line 5"),
        ([0, 0.01, 0.01, 0.02, 0.03], "repeated at line 4"),
        ([0, 0.01, 0.02, 0.03, 9e6], "jumps by 9e\\+06 s at line 6"),
        ([0, 4, 8, 12], "0.25 Hz"),
        (["03/04/2024 23:59:59.99", "04/05/2024 00:00:00.00"], "day or the month first"),
    ],
)
def test_impossible_times_are_refused_at_their_line(saved, times, cause):
    with warnings.catch_warnings(action="ignore"), pytest.raises(InputError, match=cause):
        signal_at(saved, times)


@given(
    start=st.datetimes(datetime(2001, 1, 1), datetime(2090, 1, 1), timezones=st.just(UTC)),
    form=st.sampled_from(
        [
            "%Y-%m-%dT%H:%M:%S.%fZ",
            "%d.%m.%Y %H:%M:%S.%f",
            "%Y/%m/%d %I:%M:%S.%f %p",
            "%d-%b-%Y %H:%M:%S.%f",
        ]
    ),
)
def test_timestamps_are_unix_time(tmp_path_factory, start, form):
    stamps = [start + timedelta(seconds=0.8 * k) for k in range(3)]
    path = tmp_path_factory.mktemp("plain") / "beats.csv"
    path.write_text("\n".join(["timestamp", *(stamp.strftime(form) for stamp in stamps)]))
    assert plain_tables.read_times(path) == pytest.approx(
        [s.timestamp() for s in stamps], abs=1e-5, rel=0
    )


def test_a_date_that_could_have_its_month_first_is_read_aloud(saved):
    with pytest.warns(InputWarning, match="day first"):
        (time_s,) = plain_tables.read_times(saved("time\n03/04/2024 12:00:00"))
    assert time_s == datetime(2024, 4, 3, 12, tzinfo=UTC).timestamp()


def test_zones_count_and_times_of_day_pass_midnight(saved):
    zoned = plain_tables.read_times(saved("time\n2024-01-01T12:00:00+02:00\n2024-01-01T10:00:01Z"))
    assert np.diff(zoned) == 1
    assert np.diff(plain_tables.read_times(saved("time\n23:59:59.5\n00:00:00.25"))) == 0.75


def test_dates_are_not_compared_with_seconds(saved):
    dated, elapsed = saved("time\n2024-01-01 12:00:00", "a.csv"), saved("time_s\n1", "b.csv")
    plain_tables.require_one_clock(dated, dated)
    with pytest.raises(InputError, match="as dates"):
        plain_tables.require_one_clock(elapsed, dated)
