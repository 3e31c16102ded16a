"""precordia-net's own stream: it learns from a long past now and then, and often reads a short one.

A short window is too little to steer a beam by, or to learn a person's beat from. A long window
is too slow to read at every step.
"""

from collections.abc import Callable
from dataclasses import asdict

import numpy as np
from scipy import special

from benchmark.arrays import FloatArray
from benchmark.radar import Radar
from benchmark.streaming.history import History
from benchmark.streaming.protocol import LiveBeats
from benchmark.streaming.schedule import Schedule
from methods.precordia_net import shipped
from methods.precordia_net.frontend import signals_of
from methods.precordia_net.inference.combining import Beam, fitted_beam
from methods.precordia_net.inference.confidence import (
    beat_confidence,
    spans_a_loss,
    unreadable_s,
    was_recorded,
)
from methods.precordia_net.inference.gaps import may_hide_beats
from methods.precordia_net.inference.reading import Decoder, Reading
from methods.precordia_net.layout import R_PEAK, RATE_HZ
from methods.precordia_net.streaming.decoder import RememberingDecoder

LEARNED_S = 40.0
"""The beam, the person's own beat and the rhythm are learned from this much of the past."""
FIRST_LESSON_S, GROWTH, LESSON_EVERY_S = 3.0, 1.5, 20.0
"""Lessons start early, and grow further apart while the heart stays in view."""
LEAST_BEATS = 2.0
"""A lesson needs this many beats, each counted by its confidence."""
LEVELLED_S = 22.0
"""The channels are scaled over this much, so that a pause of 10 s does not set their level."""
READ_S = 7.0
"""The network and the decoder read this much before the beats that they are asked for."""


class LiveDetector:
    """`read(channels, decoder)` is the fitted method's way from channels to beats."""

    def __init__(
        self, latency_s: float, decoder: Decoder, read: Callable[[FloatArray, Decoder], Reading]
    ) -> None:
        self._decoder, self._read = decoder, read
        self._untaught = self._remembering = RememberingDecoder(**asdict(decoder))
        self._schedule = Schedule(latency_s)
        self._past, self._recent = History(LEARNED_S + latency_s), History(LEVELLED_S + latency_s)
        """The radar itself, and only what the beam takes from it."""
        self._beam: Beam | None = None
        self._lesson_s, self._in_view_since_s = FIRST_LESSON_S, 0.0

    def push(self, chunk: Radar) -> LiveBeats | None:
        self._past.add(chunk)
        if self._beam:
            self._recent.add(self._beam.narrowed(chunk))
        return self._look(is_last=False) if self._schedule.is_due(self._past.now_s) else None

    def finish(self) -> LiveBeats:
        return self._look(is_last=True)

    def _look(self, is_last: bool) -> LiveBeats:
        now_s, schedule = self._past.now_s, self._schedule
        schedule.look(now_s, is_last)
        if now_s >= self._lesson_s:
            self._learn(now_s)
        if not self._beam:
            return LiveBeats(unreadable=schedule.settled())
        radar = self._recent.radar()
        channels = signals_of(self._beam.echo(radar), radar).channels
        skipped = max(0, len(channels) - round((READ_S + schedule.latency_s) * RATE_HZ))
        channels, skipped_s = channels[skipped:], skipped / RATE_HZ
        reading = self._read(channels, self._remembering)
        log_odds = reading.outputs[:, R_PEAK].astype(float)
        is_withheld = self._remembering.may_be_noise(log_odds, channels, reading.beats)
        confidence = _confidence(reading, radar, skipped_s) * ~is_withheld
        start_s = self._recent.start_s + skipped_s
        unreadable = start_s + _unreadable_s(reading, confidence, radar, skipped_s)
        chosen = schedule.choose(beats := np.where(is_withheld, np.nan, start_s + reading.beats))
        return LiveBeats(beats[chosen], confidence[chosen], schedule.settled(unreadable))

    def _learn(self, now_s: float) -> None:
        radar = self._past.radar()
        self._beam, echo = fitted_beam(radar)
        self._recent = self._past.mapped(self._beam.narrowed, self._recent.length_s)
        channels = signals_of(echo, radar).channels
        reading = self._read(channels, self._decoder)
        confidence = _confidence(reading, radar)
        if confidence.sum() > LEAST_BEATS:
            log_odds = reading.outputs[:, R_PEAK].astype(float)
            lesson = (log_odds, channels, reading.beats, confidence)
            self._remembering = self._remembering.taught(*lesson)
        else:
            # Whoever comes next may be another person.
            self._remembering, self._in_view_since_s = self._untaught, now_s
        wait_s = (GROWTH - 1) * (now_s - self._in_view_since_s)
        self._lesson_s = now_s + float(np.clip(wait_s, FIRST_LESSON_S, LESSON_EVERY_S))


def _confidence(reading: Reading, radar: Radar, start_s: float = 0.0) -> FloatArray:
    """The confidence in each beat of a reading that starts `start_s` into the radar."""
    recorded = was_recorded(start_s + reading.beats, radar.lost(), radar.rate_hz)
    return beat_confidence(reading.signs, shipped.load().calibration) * recorded


def _unreadable_s(
    reading: Reading, confidence: FloatArray, radar: Radar, start_s: float
) -> FloatArray:
    """The present counts as a beat here, so that a pause is readable before it has ended."""
    duration_s = radar.duration_s - start_s
    if not len(reading.beats):
        return np.array([[0.0, duration_s]])
    beats = np.r_[reading.beats, duration_s]
    since_last = may_hide_beats(beats, special.expit(reading.outputs[:, R_PEAK]))[-1]
    hidden = np.r_[reading.hidden, since_last]
    hidden |= spans_a_loss(start_s + beats, radar.lost(), radar.rate_hz)
    return unreadable_s(beats, np.r_[confidence, confidence[-1]], duration_s, hidden)
