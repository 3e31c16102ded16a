"""Each sample's value is its own number, so its place shows whether it was timed right."""

from pathlib import Path

import numpy as np
import pytest

from benchmark.errors import InputError
from benchmark.formats.notices import collected
from benchmark.formats.timeseries.sampling import Stamps, on_even_grid

RATE_HZ, SIZE, PACKETS = 130, 73, 80
NUMBERS = np.arange(SIZE * PACKETS, dtype=float)
STYLES = ("first", "last", "repeated", "burst", "counted back")


def stamps(style, jitter_s, seed=0):
    late_s = np.random.default_rng(seed).uniform(0, jitter_s, PACKETS).repeat(SIZE)
    within = NUMBERS % SIZE
    own_s = NUMBERS / RATE_HZ + late_s
    return {
        "first": np.where(within == 0, own_s, np.nan),
        "last": np.where(within == SIZE - 1, own_s, np.nan),
        "repeated": (NUMBERS - within) / RATE_HZ + late_s,
        "burst": (NUMBERS - within) / RATE_HZ + late_s + 2e-5 * within,
        "counted back": own_s,
    }[style].round(5)


def read(times_s, rows=slice(None)):
    with collected() as messages:
        return on_even_grid(Path("a.csv"), NUMBERS[rows], Stamps(times_s[rows])), " ".join(messages)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("jitter_s", [0, 0.03, 0.2])
@pytest.mark.parametrize("lost", [(), (30,), (20, 21, 22, 50)])
def test_every_sample_keeps_its_place(style, jitter_s, lost):
    kept = ~np.isin(NUMBERS // SIZE, lost)
    (values, rate_hz, start_s), messages = read(stamps(style, jitter_s), kept)
    assert np.array_equal(values, np.where(kept, NUMBERS, np.nan), equal_nan=True)
    assert rate_hz == pytest.approx(RATE_HZ, rel=1e-3)
    assert start_s == pytest.approx(0, abs=jitter_s + 1e-3)
    assert ("gaps" in messages) == bool(lost)


def test_a_stall_that_is_caught_up_is_no_loss():
    times_s = stamps("repeated", 0.02)
    times_s[30 * SIZE : 33 * SIZE] = times_s[33 * SIZE] - np.repeat([0.03, 0.02, 0.01], SIZE)
    assert np.array_equal(read(times_s)[0].values, NUMBERS)


def test_a_packet_that_lacks_rows_is_left_out_and_moves_no_other():
    rows = np.delete(np.arange(len(NUMBERS)), 10 * SIZE + np.arange(20, 25))
    expected = np.where(NUMBERS // SIZE == 10, np.nan, NUMBERS)
    assert np.array_equal(read(stamps("first", 0), rows)[0].values, expected, equal_nan=True)


def test_a_clock_of_whole_seconds():
    values, rate_hz, start_s = read(np.floor(NUMBERS / RATE_HZ + 0.6))[0]
    assert np.array_equal(values, NUMBERS)
    assert (rate_hz, start_s) == pytest.approx((RATE_HZ, 0.6), abs=0.01)


def test_rows_that_are_sent_again_count_once():
    sampled, messages = read(NUMBERS / RATE_HZ, np.r_[:500, 427 : len(NUMBERS)])
    assert np.array_equal(sampled.values, NUMBERS) and "73 rows repeat" in messages


@pytest.mark.parametrize("style", STYLES)
def test_a_clock_that_is_reset_is_refused(style):
    times_s = stamps(style, 0.03) - 20 * (NUMBERS >= 50 * SIZE)
    with pytest.raises(InputError, match=r"runs backwards at sample 3[67]"):
        read(times_s)
