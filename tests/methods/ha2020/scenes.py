"""Scenes of point reflectors whose every property is known, and the beam search written plainly."""

from dataclasses import replace

import numpy as np
from scipy import signal

from benchmark import Radar, Recording, Waveform
from benchmark.numerics.phase import circle_centre
from methods.ha2020.settings import SIZES

RATE_HZ = 250.0
CARRIER_HZ = 77e9
WAVELENGTH_M = 299_792_458.0 / CARRIER_HZ
ANTENNAS_M = np.array([(x, y) for x in range(4) for y in range(2)]) * WAVELENGTH_M / 2
DELAYS_S = {"MC": 0.03, "IM": 0.06, "AO": 0.09, "AC": 0.36, "MO": 0.42}


def heartbeat(bpm, duration_s, rng, rate_hz=RATE_HZ):
    """R peaks, and the chest's outward motion in metres: a slow pulse and two valve sounds."""
    beats = np.cumsum(60 / bpm * rng.normal(1, 0.03, int(duration_s * bpm / 60) + 3)) - 0.3
    beats = beats[(beats > 0) & (beats < duration_s - 0.5)]
    lags_s = np.arange(round(duration_s * rate_hz))[:, None] / rate_hz - beats
    pulse = 150e-6 * np.exp(-(((lags_s - 0.2) / 0.15) ** 2))
    first = -12e-6 * signal.gausspulse(lags_s - DELAYS_S["AO"], 18, 0.6)
    second = -3e-6 * signal.gausspulse(lags_s - DELAYS_S["AC"], 26, 0.6)
    return beats, (pulse + first + second).sum(axis=1)


def breathing_m(frames, rate_hz=RATE_HZ):
    return 2e-3 * np.sin(2 * np.pi * 0.23 * np.arange(frames) / rate_hz)


def scene(reflectors, rng, antennas_m=ANTENNAS_M, noise=0.003, rate_hz=RATE_HZ):
    """Reflectors are (amplitude, outward motion, direction, range bin), among six bins."""
    shape = (len(reflectors[0][1]), len(antennas_m), 6)
    profiles = noise * (rng.normal(size=shape) + 1j * rng.normal(size=shape))
    for amplitude, outward_m, direction, bucket in reflectors:
        path_m = -2 * outward_m[:, None] - antennas_m @ direction
        profiles[:, :, bucket] += amplitude * np.exp(2j * np.pi * path_m / WAVELENGTH_M)
    ranges_m = 0.2 + 0.04 * np.arange(6)
    return Radar(profiles.astype(np.complex64), rate_hz, CARRIER_HZ, ranges_m, antennas_m)


def recording(seed, bpm=70, duration_s=16, points=tuple(DELAYS_S), rate_hz=RATE_HZ):
    """One breathing chest. Its SCG is its acceleration 24 ms late: a filter to learn."""
    rng = np.random.default_rng(seed)
    beats, heart_m = heartbeat(bpm, duration_s, rng, rate_hz)
    chest = (1, heart_m + breathing_m(len(heart_m), rate_hz), (0.2, -0.1), 2)
    scg = Waveform(np.diff(heart_m, 2) * rate_hz**2, rate_hz, start_s=1 / rate_hz + 0.024)
    marks = {point: beats + DELAYS_S[point] for point in points}
    radar = scene([chest], rng, rate_hz=rate_hz)
    return Recording(f"s{seed}", radar, scg=scg, beats=beats, fiducials=marks)


def briefly_trained(method_class, recordings, steps, profile="quick"):
    """The networks of `profile`, after a few small steps."""

    def shorter(size):
        return replace(size, budget=replace(size.budget, steps=steps, batch_size=8))

    full = SIZES[profile]

    class Brief(method_class):
        sizes = replace(full, translator=shorter(full.translator), labeller=shorter(full.labeller))

    method = Brief.create(profile)
    method.fit(recordings)
    return method


def direct_ratio(echo, rate_hz, bpm):
    """One beam unwrapped, differentiated and transformed, for a whole number of 12 s frames."""
    echo = echo - circle_centre(echo[:: len(echo) // 256])
    radii = np.abs(echo[:: len(echo) // 256])
    acceleration = np.append(np.diff(np.unwrap(np.angle(echo)), 2), [0, 0])
    frames = acceleration.reshape(-1, round(12 * rate_hz))
    power = np.abs(np.fft.rfft(frames * np.hanning(frames.shape[1] + 1)[:-1])) ** 2
    hertz = np.arange(power.shape[1]) / 12
    heart = power[:, [round(harmonic * bpm / 5) for harmonic in range(1, 9)]].sum(axis=1)
    ratio = np.mean(heart / power[:, (hertz >= 0.2) & (hertz < 50)].sum(axis=1))
    return ratio if radii.std() <= 0.25 * radii.mean() else ratio - 1


def direct_search(radar, buckets, bpm):
    """The best ratio of the 40 by 40 beams of each bucket, every one formed in turn."""
    sines = np.linspace(-0.7, 0.7, 40)
    weights = radar.steering(np.array([(x, y) for x in sines for y in sines])).T
    echoes = [np.ascontiguousarray(radar.profiles[:, :, bucket]) for bucket in buckets]
    return max(direct_ratio(e @ beam, radar.rate_hz, bpm) for e in echoes for beam in weights)
