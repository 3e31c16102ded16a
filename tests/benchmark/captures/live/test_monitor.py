"""From a growing file to lines of JSON, with a method that finds the toy radar's beats exactly."""

import json

import pytest

from benchmark import Method
from benchmark.captures.live import source
from benchmark.captures.live.monitor import Monitor
from benchmark.errors import InputError
from benchmark.formats.radars.capture import RadarOptions
from benchmark.streaming.stream import Stream


class Marks(Method):
    """A beat is a frame whose I is 9."""

    name = "marks"

    def beats(self, radar):
        return radar.times_s[radar.profiles[:, 0, 0].real == 9]


def table(frames, start_s=0):
    """With a beat half a second into every second."""
    rows = (f"{start_s + n / 20:.2f},{9 if n % 20 == 10 else 1},1\n" for n in frames)
    return "time_s,i,q\n" + "".join(rows)


@pytest.fixture
def follow(tmp_path, monkeypatch):
    """Follows a file, and gives the beats and the messages. `act` is called with each message."""
    monkeypatch.setattr(source, "POLL_S", 0.01)
    monkeypatch.setattr(source, "STALL_S", 0.03)
    path = tmp_path / "radar.csv"

    def run(text, act=lambda path, message: None):
        said = []
        path.write_text(text)

        def show(message):
            said.append(message)
            act(path, message)

        monitor = Monitor(path, lambda: Stream(Marks.create()), show)
        beats = [json.loads(line) for line in monitor.lines(RadarOptions(), wait_s=0.2)]
        assert all(0 <= beat["emitted_s"] - beat["time_s"] <= 2 for beat in beats)
        return [beat["time_s"] for beat in beats], "\n".join([*said, monitor.summary()])

    return run


def test_a_file_that_is_empty_at_first_and_stalls_in_mid_line(follow):
    text = table(range(200))
    parts = [text[:1503], text[1503:]]

    def append(path, message):
        if parts and ("Waiting" in message or "stalled" in message):
            with path.open("a") as file:
                file.write(parts.pop(0))

    beats, said = follow("", append)
    assert beats == [n + 0.5 for n in range(10)]
    assert (said.count("stalled"), said.count("resumed")) == (2, 1)
    assert "has not grown for 0.2 s" in said and "unreadable" not in said


@pytest.mark.parametrize("gap_s", [3, 10**7])
def test_beats_after_a_gap_of_any_length_keep_their_times(follow, gap_s):
    beats, said = follow(table([*range(160), *range(160 + 20 * gap_s, 260 + 20 * gap_s)]))
    assert beats == [n + 0.5 for n in (*range(8), *range(8 + gap_s, 13 + gap_s))]
    assert f"{20 * gap_s:,} frames are lost at 8.00 s" in said


@pytest.mark.parametrize(("start_s", "next_s"), [(100, 8), (130, 30)])
def test_a_file_that_is_replaced_by_a_longer_one_is_read_from_its_start(follow, start_s, next_s):
    """Its times go on from the end of the first, or later if its clock says so."""
    texts = [table(range(200), start_s).replace(",1\n", ",2\n")]

    def replace(path, message):
        if texts and "stalled" in message:
            path.write_text(texts.pop())

    beats, said = follow(table(range(160), 100), replace)
    assert beats == [n + 0.5 for n in (*range(8), *range(next_s, next_s + 10))]
    assert said.count("truncated or replaced") == 1


def test_a_file_that_is_emptied_ends_with_its_beats(follow):
    beats, _ = follow(table(range(160)), lambda path, said: "stall" in said and path.write_text(""))
    assert beats == [n + 0.5 for n in range(8)]


def test_a_file_that_a_manifest_lists_is_read_with_its_settings(follow, tmp_path):
    (tmp_path / "recordings.csv").write_text("subject,radar,radar_channels\np1,radar.csv,a+b\n")
    beats, _ = follow(table(range(160)).replace("i,q", "a,b"))
    assert beats == [n + 0.5 for n in range(8)]


def test_a_file_that_stays_empty_is_an_error(follow):
    with pytest.raises(InputError, match="no data arrived"):
        follow("")
