import gc
import sys
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

from benchmark.captures.live.log import Log
from benchmark.captures.live.reader import open_input, pieces
from benchmark.errors import InputError
from benchmark.formats.radars.capture import RadarOptions
from tests.benchmark.captures.live.feeding import echo_of, fed, iq_lines, offline

FRAMES = np.r_[0:330, 333:420]
PLAIN = "".join(iq_lines(FRAMES))
MOTION_MM = np.round(np.sin(FRAMES / 9), 4)


def table(header, row):
    return header + "".join(map(row, FRAMES.tolist(), MOTION_MM.tolist()))


def before_midnight(frame):
    minutes, seconds = divmod((86_393 + frame / 50) % 86_400, 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"


def ti_row(frame, mm):
    """The range bin changes at frames 128, 256 and 384, and the phase steps there."""
    return f"{1.7e9 + frame / 50},{frame // 128},{mm + 0.9 * (frame // 128)}\n"


TABLES = {
    "plain": (PLAIN, {}),
    "spreadsheet": ("\ufeff" + PLAIN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"), {}),
    "utf-16": (PLAIN.replace(",", "\t").encode("utf-16"), {}),
    "comments": ("# bench 2\n" + PLAIN.replace("\n7.0000", "\n# moved\ntime_s,i,q\n7.0000"), {}),
    "options": (PLAIN.replace("i,q", "a,b"), {"channels": ("a", "b"), "iq_order": "qi"}),
    "units": (table("Time,Displacement\nms,µm\n", lambda n, mm: f"{20 * n},{1e3 * mm:.1f}\n"), {}),
    "midnight": (table("time,phase_rad\n", lambda n, mm: f"{before_midnight(n)},{mm}\n"), {}),
    "counter": (table("fs = 50 Hz\nframe,phase_deg\n", lambda n, mm: f"{n % 256},{mm}\n"), {}),
    "bare": (table("", lambda _, mm: f"{mm}\n"), {"rate_hz": 50, "unit": "mm"}),
    "ti log": (table("Timestamp,rangeBinIndexPhase,unwrapPhasePeak_mm\n", ti_row), {"unit": "mm"}),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_means_the_same_live_as_offline(tmp_path, name):
    data, options = TABLES[name]
    live, saved = fed(data, len(data) // 12, **options).radar, offline(tmp_path, data, **options)
    assert (live.rate_hz, live.carrier_hz) == (50, saved.carrier_hz)
    assert live.frames == (417 if name == "bare" else 420)
    np.testing.assert_allclose(live.profiles, saved.profiles, atol=1e-4)
    if saved.motion_m is not None:
        np.testing.assert_allclose(live.motion_m, saved.motion_m, atol=1e-12)


@pytest.mark.parametrize(
    ("row", "damage"),
    [
        (4, "0.06,1,2,3,4\n{}"),
        (20, "0.3800,1{}"),
        (120, '\x01"\xff\n{}'),
        (120, "1.\n{}"),
        (350, "2.\n{}"),
        (350, "ready\n{}"),
    ],
)
def test_a_damaged_line_costs_at_most_the_frames_that_it_touches(row, damage):
    lines = iq_lines(range(400))
    lines[row : row + 2] = [damage.format(lines[row + 1])]
    found = fed("".join(lines), 4000)
    assert found.radar.frames == 400 and row - 1 in found.lost and set(found.lost) <= {row - 1, row}
    kept = ~found.radar.lost()
    assert found.radar.profiles[kept, 0, 0] == pytest.approx(echo_of(range(400))[kept])
    assert "left out" not in found.said or f"line {row + 1} cannot be read" in found.said


def test_a_last_line_with_no_end_is_not_trusted():
    found = fed("".join(iq_lines(range(300)))[:-4])
    assert found.radar.frames == 299 and "may be half-written" in found.said


def test_a_stream_with_no_header_may_begin_in_mid_line():
    text = "".join(iq_lines(range(300))[1:])[10:]
    radar = fed(text, channels=("column 2", "column 3")).radar
    assert radar.profiles[:, 0, 0] == pytest.approx(echo_of(range(1, 300)))


@pytest.mark.parametrize("blank", ["0,0\n", "nan,nan\n"])
def test_a_sensor_that_is_silent_for_a_while_keeps_its_clock(blank):
    found = fed("i,q\n" + blank * 300 + "1,2\n" * 50 + blank * 200 + "1,2\n", 400, rate_hz=50)
    assert np.flatnonzero(~found.radar.lost()).tolist() == [*range(300, 350), 550]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (PLAIN.replace("i,q", "a,b"), "no pair of columns i and q"),
        ("i,q\n" + "1,2\n" * 300, "neither times nor a sample rate"),
        (bytes(range(256)) * 300, "neither a text table nor the serial stream"),
    ],
    ids=["columns", "rate", "binary"],
)
def test_what_cannot_be_read_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        fed(data)


def bytes_held(*roots):
    """The size of the data that these can reach, through generators and closures too."""
    shared = {id(vars(module)) for module in list(sys.modules.values())}
    pending, total = list(roots), 0
    while pending:
        item = pending.pop()
        if id(item) not in shared and not isinstance(item, type | ModuleType):
            shared.add(id(item))
            total += sys.getsizeof(item)
            pending += [item.base] if isinstance(item, np.ndarray) else gc.get_referents(item)
    return total


def test_memory_does_not_grow_with_the_input():
    """Each block has 400 frames, of which one is lost."""
    texts = ("".join(iq_lines(range(n, n + 399))[n > 0 :]) for n in range(0, 5600, 400))
    log = Log(Path("feed"), lambda _: None)
    frames = pieces(open_input(map(str.encode, texts), RadarOptions(), log), log)
    held = [bytes_held(frames) for piece in frames if piece.radar.lost().any()]
    # Between these two, 4,000 frames with 32,000 bytes of samples have passed.
    assert len(held) == 13 and held[2] > 30_000 and held[12] - held[2] < 8000
