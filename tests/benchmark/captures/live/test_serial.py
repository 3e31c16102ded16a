import numpy as np
import pytest

from tests.benchmark.captures.live.feeding import fed, offline
from tests.benchmark.formats.radars.serial_files import CHEST, TURN, packet, stream

ECHO = 9000 * np.exp(1j * TURN * np.arange(150))


@pytest.mark.parametrize("size", [97, 5000])
def test_a_stream_may_begin_and_end_in_mid_packet_and_hold_garbage(size):
    garbage = np.random.default_rng(0).bytes(3000)
    data = (
        packet(9)[50:] + stream(range(100)) + garbage + stream(range(100, 150)) + packet(150)[:99]
    )
    found = fed(data, size)
    assert found.radar.rate_hz == 20
    assert found.radar.profiles[:, 0, CHEST] == pytest.approx(ECHO, abs=1)
    assert found.totals == {"skipped bytes": pytest.approx(174 + 3000 + 99, abs=32)}


@pytest.mark.parametrize("damaged", [b"", packet(90)[:100] + packet(90)[140:], packet(90)[1:]])
def test_a_damaged_packet_is_one_lost_frame(damaged):
    found = fed(stream(range(90)) + damaged + stream(range(91, 150)), 100)
    assert (found.lost, found.radar.frames) == ([90], 150)
    assert "1 frame is lost at 4.50 s" in found.said


def test_a_damaged_counter_or_a_restart_does_not_move_the_clock():
    restarted = b"".join(packet(n, number=n - 119) for n in range(120, 150))
    found = fed(stream(range(90)) + packet(90, number=2**20) + stream(range(91, 120)) + restarted)
    assert found.radar.profiles[:, 0, CHEST] == pytest.approx(ECHO, abs=1)
    assert found.totals == {"steps back": 1}


def test_the_guis_repeats_and_padding_are_dropped():
    buffers = (packet(n) * 2 + packet(n + 1)[:188] + bytes(900) for n in range(149))
    radar = fed(b"".join(buffers) + packet(149), 300).radar
    assert radar.profiles[:, 0, CHEST] == pytest.approx(ECHO, abs=1)


def test_with_clutter_removal_the_chips_phase_is_read_as_offline(tmp_path):
    data = stream([*range(80), *range(85, 150)], clutter=True)
    np.testing.assert_allclose(
        fed(data).radar.motion_m, offline(tmp_path, data).motion_m, atol=1e-9
    )


def test_a_real_stream_saved_by_the_gui_has_the_same_frames_as_offline(real_data, tmp_path):
    data = (real_data("captures") / "ti-vital-signs/DataOutput_XWR14xx.bin").read_bytes()
    live, saved = fed(data, 30_000).radar, offline(tmp_path, data)
    assert live.rate_hz == 20 and np.array_equal(live.lost(), saved.lost())
