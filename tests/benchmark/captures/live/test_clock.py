import numpy as np
import pytest

from benchmark.captures.live.clock import LiveClock
from tests.benchmark.captures.live.feeding import fed, iq_lines

RATE_HZ = 50
KEPT = np.r_[0:100, 110:700, 701:900, 940:1500]


def placed(stamps_s, batch=7):
    """Each row's frame, and the most rows that ever waited."""
    clock, steps, waited = LiveClock(RATE_HZ, stamps_s[:250]), [], 0
    lost = 0
    for end in range(batch, len(stamps_s) + batch, batch):
        for run in clock.place(stamps_s[end - batch : end], end >= len(stamps_s)):
            lost += run.lost_before
            if run.rows:
                steps += [1 + lost] + [1] * (run.rows - 1)
                lost = 0
        waited = max(waited, min(end, len(stamps_s)) - len(steps))
    return np.cumsum(steps) - 1, waited


def windows_ticks(frames):
    return np.floor((1.7e9 + frames / RATE_HZ) * 64) / 64


def test_exact_stamps_place_every_row_however_many_are_lost():
    frames = np.flatnonzero(np.r_[True, np.random.default_rng(0).random(2000) > 0.1])
    found, waited = placed(frames / RATE_HZ)
    assert np.array_equal(found, frames) and waited <= 0.4 * RATE_HZ


@pytest.mark.parametrize("tick_hz", [60, 64])
def test_the_ticks_of_a_hosts_clock_are_not_taken_for_the_frame_rate(tick_hz):
    frames = np.arange(300)
    found = fed("".join(iq_lines(frames, np.floor(frames / RATE_HZ * tick_hz) / tick_hz)), 9000)
    assert (found.radar.rate_hz, found.radar.frames, found.lost) == (RATE_HZ, 300, [])


def test_prompt_rows_do_not_wait():
    assert placed(np.arange(1000) / RATE_HZ)[1] == 0


@pytest.mark.parametrize("drift", [0, 5e-4, -5e-4])
def test_losses_are_found_on_a_coarse_clock_that_drifts(drift):
    found, _ = placed(windows_ticks(KEPT * (1 + drift)))
    assert found[-1] == KEPT[-1] and np.sum(found != KEPT) <= 6


def test_a_clock_that_changes_its_resolution_loses_nothing():
    frames = np.arange(1500)
    stamps_s = np.where(frames // 300 % 2, 1.7e9 + frames / RATE_HZ, windows_ticks(frames))
    assert np.array_equal(placed(stamps_s)[0], frames)


@pytest.mark.parametrize("speed", [1.5, 1000])
def test_a_host_that_stalls_and_catches_up_loses_nothing(speed):
    frames = np.arange(1500)
    backlog_s = np.where(frames >= 400, 11 + (frames - 400) / RATE_HZ / speed, 0)
    assert np.array_equal(placed(np.maximum(frames / RATE_HZ, backlog_s))[0], frames)


@pytest.mark.parametrize("size", [10, 50])
def test_a_lost_packet_of_rows_is_found(size):
    frames = np.r_[0:500, 500 + size : 1500]
    assert np.array_equal(placed(frames // size * size / RATE_HZ)[0], frames)


def test_heavy_jitter_invents_no_loss_and_hides_no_long_one():
    frames = np.r_[0:2000, 2050:4000]
    late_s = np.random.default_rng(1).exponential(0.04, len(frames))
    found, _ = placed(np.maximum.accumulate(frames / RATE_HZ + late_s))
    assert np.abs(found - frames)[np.r_[:1990, 2010:3930]].max() <= 1


def test_a_clock_that_stands_still_holds_no_rows_back():
    found, waited = placed(np.arange(1500).clip(max=500) / RATE_HZ)
    assert np.array_equal(found, np.arange(1500)) and waited <= 0.4 * RATE_HZ


def test_a_clock_that_is_set_back_is_reported_and_the_rows_go_on():
    frames = np.arange(600)
    found = fed("".join(iq_lines(frames, 100 + frames / RATE_HZ - 30 * (frames >= 400))))
    assert (found.radar.frames, found.lost) == (600, [])
    assert "step back by 30.00 s at 8.00 s" in found.said


def test_a_rate_that_changes_is_reported_once():
    frames = np.arange(1500)
    found = fed("".join(iq_lines(frames, (frames + 0.01 * (frames - 300).clip(0)) / RATE_HZ)), 9000)
    assert found.said.count("but it is still read at 50 Hz") == 1
