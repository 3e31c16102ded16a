import numpy as np
from scipy import signal

from benchmark.simulation import simulate
from benchmark.simulation.sensor.rigs import GRISOT2023
from methods.grisot2023.combs import REACH, STEP_S, nearest_shifts, pseudo_comb
from methods.grisot2023.velocity import argmax_velocity, brightest_range, stft_window


def scipy_velocity(echoes, rate_hz, wavelength_m):
    stft = signal.ShortTimeFFT(stft_window(rate_hz), 1, rate_hz, fft_mode="twosided", mfft=8192)
    bins = []
    # In blocks, since the whole spectrogram would take gigabytes.
    for start in range(0, len(echoes), 100):
        stop = min(start + 100, len(echoes))
        bins.append(stft.spectrogram(echoes.T, p0=start, p1=stop).sum(axis=0).argmax(axis=0))
    return -stft.f[np.concatenate(bins)] * wavelength_m / 2


def test_argmax_velocity(side_by_side, record):
    radar = simulate(10_000, 10.0, GRISOT2023).radar
    inputs = brightest_range(radar).astype(complex), radar.rate_hz, radar.wavelength_m
    ours, peer = side_by_side(
        "argmax velocity",
        "8,192-bin scipy STFT at step 1",
        lambda: argmax_velocity(*inputs),
        lambda: scipy_velocity(*inputs),
        target="30",
        peer_rounds=1,
    )
    same = np.mean(np.abs(ours - peer) < 1e-9)
    record("argmax velocity, frames in the same bin", "all frames", same, "0.999")
    assert same >= 0.999


def test_comb_synchronisation(side_by_side):
    """Both sides are handed the combs, so that only the search is compared."""
    rng = np.random.default_rng(0)
    count = round(60 / STEP_S)
    pairs = []
    for offset_s in rng.uniform(-2, 2, 20):
        beats = np.cumsum(rng.normal(0.83, 0.04, 80))
        seen = beats - offset_s + rng.normal(0, 0.01, len(beats))
        pairs.append((pseudo_comb(beats, 2.0, count), pseudo_comb(seen, 0.0, count + 2 * REACH)))

    def one_at_a_time(fixed, sliding):
        shifts = range(2 * REACH + 1)
        return np.argmin([np.abs(fixed - sliding[s : s + count]).sum() for s in shifts])

    ours, peer = side_by_side(
        "comb synchronisation",
        "one shift at a time in numpy",
        lambda: [nearest_shifts(*pair)[0][0] for pair in pairs],
        lambda: [one_at_a_time(*pair) for pair in pairs],
        target="10",
    )
    assert ours == peer
