"""The small excerpts of predictions that an entry keeps for the page's figures."""

import base64
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, Field, model_validator

from leaderboard.entries.cards import Card

Role: TypeAlias = Literal["median", "worst", "irregular", "pause"]
"""Why an excerpt was chosen: for its subject's score, or for the rhythm of its reference."""

HALF = np.dtype("<f2")


def pack(values: ArrayLike) -> str:
    """Half-precision floats in base64: as exact as a figure needs, in under three bytes each."""
    largest = float(np.finfo(HALF).max)
    clipped = np.clip(np.asarray(values, float), -largest, largest)
    return base64.b64encode(clipped.astype(HALF).tobytes()).decode()


def unpack(text: str) -> NDArray[np.float64]:
    values = np.frombuffer(base64.b64decode(text, validate=True), HALF).astype(float)
    return np.where(np.isfinite(values), values, np.nan)


def _readable(text: str) -> str:
    unpack(text)
    return text


Packed: TypeAlias = Annotated[str, Field(max_length=20_000), AfterValidator(_readable)]


class Series(Card):
    """Points to draw. With no `x`, they are evenly spaced over the figure's range."""

    x: Packed = ""
    y: Packed = ""

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        if self.x and len(unpack(self.x)) != len(unpack(self.y)):
            raise ValueError("x and y differ in length")
        return self


class Excerpt(Card):
    """A few seconds of one subject's prediction, with the reference.

    In the style `beats`, `reference` holds each reference beat's time and the cost of the interval
    that ends there, and the last three fields take the place of `prediction`.
    """

    subject: str
    role: Role
    style: Literal["waveform", "events", "beats"]
    x_label: str
    y_label: str
    x_range: tuple[float, float]
    reference: Series
    prediction: Series
    matched: Packed = ""
    """The times of the predicted beats that match a reference beat."""
    missed: Packed = ""
    """The times of the reference beats that have no match."""
    invented: Packed = ""
    """The times of the predicted beats that have no match."""


class Distribution(Card):
    """The values behind the ranking metric, pooled over subjects."""

    label: str
    quantiles: Packed
    """The quantiles at evenly spaced levels from 0 to 1."""


class BlandAltman(Card):
    """Predicted and reference values in pairs: their difference against their mean.

    Every figure is in `unit`, also the two whose stored names say milliseconds.
    """

    points: Series
    """An evenly spaced sample of the pairs. The statistics below use all pairs."""
    bias_ms: float
    deviation_ms: float
    matched_pct: float
    unit: Literal["ms", "bpm"] = "ms"
    quantity: str = Field("", max_length=40)
    """What is compared, such as "RMSSD". If it is empty, intervals (ms) or heart rates (bpm)."""

    @property
    def bias(self) -> float:
        return self.bias_ms

    @property
    def deviation(self) -> float:
        return self.deviation_ms


class ErrorCoverage(Card):
    """The ranking metric over only the part of the data that the method was most confident of.

    Coverage rises along the three lists. The last point keeps everything, also what the method
    was silent on, so its error is the entry's score (with `--repeats`, the first seed's).
    """

    coverage_pct: tuple[float, ...] = Field(min_length=1, max_length=100)
    error: tuple[float, ...]
    """The error at each coverage, in the ranking metric's unit."""
    confidence: tuple[float, ...]
    """The lowest confidence that is kept at each coverage."""
    sure_pct: float
    """Share of the method's events that it gave a confidence of 0.9 or more."""
    sure_right_pct: float | None
    """Percentage of those confident events that match a reference event, or None if none."""

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        if not len(self.coverage_pct) == len(self.error) == len(self.confidence):
            raise ValueError("coverage, error and confidence differ in length")
        return self


class Samples(Card):
    """What the page draws for one entry."""

    excerpts: tuple[Excerpt, ...] = ()
    distribution: Distribution | None = None
    bland_altman: BlandAltman | None = None
    error_coverage: ErrorCoverage | None = None
    """The risk-coverage curve, if the method gives a confidence."""
    further_bland_altman: tuple[BlandAltman, ...] = ()
    """Bland–Altman plots of the task's other quantities, such as SDNN beside RMSSD."""

    @property
    def agreements(self) -> tuple[BlandAltman, ...]:
        """All of its Bland–Altman plots."""
        return tuple(filter(None, [self.bland_altman, *self.further_bland_altman]))
