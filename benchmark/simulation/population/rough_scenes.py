"""Recordings as rough as real ones, for pre-training alone. No dataset uses them.

The simulator models a chest and a room. This models only what reaches the radar, a few echoes that
fade against each other, so it is ten times as quick and its range is far wider. Some of its scenes
hold no heart.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.dsp.filters import highpass
from benchmark.numerics.interpolation import sample_at
from benchmark.radar import SPEED_OF_LIGHT_M_S, Radar
from benchmark.recording import Recording
from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.body.breathing import lung_volume
from benchmark.simulation.body.ecg import limb_leads, wave_times
from benchmark.simulation.body.rhythm import Rhythm, beat_series, given_rhythm
from benchmark.simulation.domain_randomisation import random_conditions
from benchmark.simulation.randomness import BODY_RATE_HZ

RATE_HZ = 200.0
LAGS_S = np.arange(-0.2, 1.0, 1 / RATE_HZ)
"""The sample times of one beat, from its R peak."""
FRAME_RATES_HZ = (10, 10, 16, 20, 20, 20, 25, 30, 36, 40, 50, 50, 50, 64, 100, 200, 200)
CARRIERS_HZ = (24e9, 60e9, 60e9, 79e9, 79e9, 79e9, 122e9)
HEARTLESS_SHARE = 0.16


def rough_recording(
    seed: int, duration_s: float, heartless: bool | None = None, beats: BeatSeries | None = None
) -> Recording:
    """A random scene, whose heart follows `beats` if they are given.

    A scene without a heart is a still room, a machine or breathing alone, and has no beats.
    """
    rng = np.random.default_rng([seed, 1])
    heartless = rng.random() < HEARTLESS_SHARE if heartless is None else heartless
    scene = _Scene(rng, np.arange(round(duration_s * RATE_HZ)) / RATE_HZ)
    conditions = random_conditions(rng)
    if rng.random() < 0.6:
        conditions = replace(conditions, atrial_fibrillation=False, premature_share=0.0)
    conditions = replace(conditions, sinus_arrhythmia=scene.size(1.2, 0.4))
    lungs = lung_volume(seed, duration_s, conditions)
    breath = sample_at(lungs - lungs.mean(), BODY_RATE_HZ, scene.times_s)
    if rng.random() < 0.2:
        turns = (conditions.breaths_per_min or 15) / 60 * scene.times_s + rng.random()
        breath = 0.5 * np.sin(2 * np.pi * turns)
    heave_m = scene.size(150e-6, 0.55)
    if heartless:
        radar = scene.observe(scene.heartless(breath, heave_m))
        return Recording(f"rough-{seed}", radar, beats=np.zeros(0))
    if beats is None:
        rhythm = beat_series(seed, lungs, conditions)
    else:
        rhythm = given_rhythm(beats, lungs, conditions)
    likeness = 1.0 if beats is None else rng.uniform(0.2, 1)
    heart_m, r_peaks = scene.heart(rhythm, heave_m, likeness)
    radar = scene.observe(heart_m + scene.body(breath, heave_m))
    ecg = limb_leads(seed, rhythm, wave_times(seed, rhythm, conditions), lungs, conditions)
    return Recording(f"rough-{seed}", radar, ecg, beats=r_peaks)


@dataclass(frozen=True, eq=False)
class _Scene:
    """Motions are lists of parts, each of shape (time,), in metres towards the radar."""

    rng: np.random.Generator
    times_s: FloatArray

    def size(self, median: float, spread: float) -> float:
        return self.rng.lognormal(np.log(median), spread)

    def heart(
        self, rhythm: Rhythm, heave_m: float, likeness: float = 1.0
    ) -> tuple[list[FloatArray], Times]:
        """The heave, the body's recoil and the heart sounds; and the R peaks.

        `likeness` is the share of a normal beat's shape that a ventricular beat has.
        """
        pace = float(np.sqrt(np.median(rhythm.cycle_s) / 0.83))
        shapes = odd = self._beat_shapes(pace, heave_m)
        if likeness < 1:
            odd = likeness * shapes + (1 - likeness) * self._beat_shapes(0.9 * pace, heave_m)
        starts = np.round(rhythm.r_peaks_s * RATE_HZ).astype(int)
        parts_m = [self._repeated(*pair, starts, rhythm) for pair in zip(shapes, odd, strict=True)]
        beats = starts[(starts >= 0) & (starts < len(self.times_s))] / RATE_HZ
        return parts_m, beats

    def _beat_shapes(self, pace: float, heave_m: float) -> FloatArray:
        """Velocities of shape (part, 3, lag), each part as in `_ringing`."""
        size = self.size
        closing_s, speed_m_s = size(0.36 * pace, 0.07), 8 * heave_m
        recoil_hz, sound_hz = size(5.5, 0.3), size(20, 0.35)
        recoil = self._ringing(0.02, 0.09, 0.16, recoil_hz)
        recoil += size(0.4, 0.6) * self._ringing(closing_s, 0.08, 0.1, recoil_hz)
        sounds = self._ringing(0.0, 0.05, 0.06, sound_hz)
        sounds += size(0.35, 0.7) * self._ringing(closing_s - 0.02, 0.03, 0.04, sound_hz)
        sounds += size(0.15, 0.7) * self._ringing(-0.13, 0.05, 0.05, 0.6 * sound_hz)
        shapes = [
            heave_m * (self._heave(pace) + np.outer([0, 0.1, 0.1], self._heave(pace))),
            speed_m_s * size(0.22, 0.6) * recoil,
            speed_m_s * size(0.2, 0.8) * sounds,
        ]
        return np.array(shapes)

    def body(self, breath: FloatArray, heave_m: float) -> list[FloatArray]:
        """Breathing, and sway that comes and goes, with tremor and jerks."""
        rng, size = self.rng, self.size
        flow = np.abs(np.gradient(breath))
        unrest = np.exp(rng.uniform(0.1, 0.8) * self._noise(0.0, size(0.25, 0.6)))
        unrest *= 1 + rng.uniform(0, 1) ** 2 * flow / (flow.mean() + 1e-12)
        for _ in range(rng.poisson(size(0.7, 0.8))):
            distance = (self.times_s - rng.choice(self.times_s)) / size(0.25, 0.8)
            unrest += size(5, 0.7) * np.exp(-np.minimum(distance**2, 50))
        level_m = heave_m * size(0.135, 0.8)
        slope = rng.uniform(0.3, 1.3)
        sways = [unrest * self._sway_m_s(level_m, slope) for _ in range(2)]
        sways[1] += (
            unrest * 8 * level_m * size(0.3, 0.9) * self._noise(size(7, 0.4), size(2.5, 0.4))
        )
        drift_m = size(4e-4, 0.9) * self._noise(0.0, 0.12)
        depth_m = size(3.2e-3, 0.65) * (0.03 if rng.random() < 0.07 else 1)
        return [depth_m * breath, drift_m, *(np.cumsum(sway) / RATE_HZ for sway in sways)]

    def heartless(self, breath: FloatArray, heave_m: float) -> list[FloatArray]:
        rng, kind = self.rng, self.rng.choice(["still", "machine", "breathing"], p=[0.2, 0.3, 0.5])
        if kind == "still":
            return [self.size(1e-6, 1.5) * self._noise(0.0, self.size(0.5, 1.5))]
        if kind == "breathing":
            parts_m = self.body(breath, heave_m * rng.choice([0.02, 0.2, 1]))
            return parts_m[: rng.choice([1, 4], p=[0.35, 0.65])]
        # Tones that lie close beat against each other, as often as a heart does.
        first_hz = np.exp(rng.uniform(np.log(3), np.log(60)))
        tones_hz = first_hz + np.r_[0, rng.uniform(0.5, 3), first_hz * rng.choice([1, 0.37])]
        tones = [
            self.size(40e-6, 1.0) * np.sin(2 * np.pi * (tone_hz * self.times_s + rng.random()))
            for tone_hz in tones_hz[: rng.choice([1, 2, 2, 3])]
        ]
        return tones + (self.body(breath, 0.1 * heave_m) if rng.random() < 0.3 else [])

    def observe(self, parts_m: list[FloatArray]) -> Radar:
        rng, size = self.rng, self.size
        rate_hz, carrier_hz = float(rng.choice(FRAME_RATES_HZ)), float(rng.choice(CARRIERS_HZ))
        per_m = 4 * np.pi * carrier_hz / SPEED_OF_LIGHT_M_S
        frames_s = np.arange(round(len(self.times_s) * rate_hz / RATE_HZ)) / rate_hz
        echoes, cells = rng.choice([1, 2, 3, 5]), rng.choice([1, 3]) if rate_hz < 30 else 1
        # Each echo comes from another patch of the body, which has its own share of each motion.
        shares = rng.normal(1, rng.uniform(0.1, 0.6), (len(parts_m), echoes))
        turns = np.exp(
            -1j * per_m * sample_at(np.column_stack(parts_m), RATE_HZ, frames_s) @ shares
        )
        strengths = self._complex(echoes, cells) * rng.uniform(0.4, 1) ** np.arange(echoes)[:, None]
        echo = turns @ (strengths / np.linalg.norm(strengths, axis=0))
        noise_m = size(2.4e-6, 0.85) * (0.01 if rng.random() < 0.06 else 1)
        echo += per_m * noise_m * self._complex(*echo.shape)
        echo += size(0.25, 0.9) * self._complex(cells)
        if rng.random() < 0.15:
            echo = echo.conj()
        form = rng.choice(["echo", "phase", "motion", "coupled"], p=[0.52, 0.28, 0.13, 0.07])
        if cells > 1 or form == "echo":
            return Radar(echo[:, None].astype(np.complex64), rate_hz, carrier_hz, np.zeros(cells))
        if form == "coupled":
            return Radar.from_iq(highpass(echo, rate_hz, size(0.7, 0.6), 1), rate_hz, carrier_hz)
        phase = np.unwrap(np.angle(echo[:, 0]))
        if form == "motion":
            return Radar.from_motion(phase / per_m, rate_hz, carrier_hz)
        if rng.random() < 0.3:
            # A chip's own phase can stall and then catch up.
            stalls = rng.integers(2, 9)
            phase += rng.uniform(0.4, 1) * np.sin(stalls * phase) / stalls
        return Radar.from_iq(np.exp(1j * phase), rate_hz, carrier_hz)

    def _heave(self, pace: float) -> FloatArray:
        """Velocity of a quick stroke of about unit length in early systole, and a slow return."""
        rng, size = self.rng, self.size

        def pulse(at_s: float, width_s: float) -> FloatArray:
            return np.exp(-0.5 * ((LAGS_S - at_s) / width_s) ** 2) / (2.5 * width_s)

        at_s, width_s = pace * rng.normal(0.15, 0.025), pace * size(0.05, 0.35)
        early, late = rng.uniform(0, 0.5), rng.uniform(0, 0.5)
        back = early * pulse(at_s - 2 * width_s, size(0.7 * width_s, 0.3))
        back += (1 - early) * (1 - late) * pulse(pace * size(0.42, 0.2), pace * size(0.08, 0.35))
        back += (1 - early) * late * pulse(pace * size(0.6, 0.15), pace * size(0.12, 0.2))
        return (pulse(at_s, width_s) - back) * rng.choice([1, -1], p=[0.5, 0.5])

    def _ringing(self, onset_s: float, rise_s: float, decay_s: float, at_hz: float) -> FloatArray:
        """Shape (3, lag): the usual beat, what breathing adds, and what chance adds."""
        lags_s, rise_s = LAGS_S - onset_s, self.size(rise_s, 0.3)
        envelope = np.sin(np.pi / 2 * np.clip(lags_s / rise_s, 0, 1)) ** 2
        envelope *= np.exp(-np.maximum(lags_s - rise_s, 0) / self.size(decay_s, 0.35))
        shapes = [self._noise(at_hz, 0.4 * at_hz, len(LAGS_S)) for _ in range(3)]
        unrest = self.size(0.4, 0.5)
        return envelope * np.array(shapes) * np.array([[1], [unrest], [unrest]])

    def _repeated(
        self, normal_m_s: FloatArray, odd_m_s: FloatArray, starts: np.ndarray, rhythm: Rhythm
    ) -> FloatArray:
        lungs, beats = rhythm.lung_volume, len(starts)
        breath = (lungs - lungs.mean()) / (lungs.std() + 1e-9)
        strength = self.rng.lognormal(0, 0.15, beats) * np.minimum(rhythm.filling, 1.2)
        weights = np.column_stack([strength, breath, self.rng.normal(size=beats)])
        each = np.where(rhythm.ventricular[:, None], weights @ odd_m_s, weights @ normal_m_s)
        places = starts[:, None] + np.round(LAGS_S * RATE_HZ).astype(int)
        inside = (places >= 0) & (places < len(self.times_s))
        velocity_m_s = np.bincount(places[inside], each[inside], len(self.times_s))
        return np.cumsum(velocity_m_s - velocity_m_s.mean()) / RATE_HZ

    def _sway_m_s(self, level_m: float, slope: float) -> FloatArray:
        """Velocity whose displacement has a density of `level_m` a root hertz at 1 Hz."""
        count = len(self.times_s)
        at_hz = fft.rfftfreq(count, 1 / RATE_HZ)
        density = 2 * np.pi * level_m * np.maximum(at_hz, 0.4) ** -slope / np.hypot(1, at_hz / 20)
        return fft.irfft(density * self._complex(len(at_hz)), count) * np.sqrt(count * RATE_HZ / 2)

    def _noise(self, centre_hz: float, width_hz: float, count: int | None = None) -> FloatArray:
        """Noise of unit RMS in a Gaussian band."""
        count = count or len(self.times_s)
        distance = (fft.rfftfreq(count, 1 / RATE_HZ) - centre_hz) / width_hz
        gains = np.exp(-0.5 * np.minimum(distance**2, 100))
        return (
            fft.irfft(gains * self._complex(len(gains)), count) * count / np.sqrt(2 * gains @ gains)
        )

    def _complex(self, *shape: int) -> ComplexArray:
        return self.rng.normal(0, np.sqrt(0.5), (*shape, 2)).view(complex)[..., 0]
