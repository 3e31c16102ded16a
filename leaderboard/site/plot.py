"""A small chart as geometry. The `plot` macro turns it into SVG, and the style sheet colours it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from leaderboard.site.scale import Scale, Tick
from leaderboard.standings.statistics import Floats

LINE_HEIGHT = 13


class Mark(NamedTuple):
    path: str
    style: str
    """The mark's classes in the style sheet."""


class Label(NamedTuple):
    x: float
    y: float
    text: str
    style: str


@dataclass
class Plot:
    """Lengths are in pixels at its natural size. `left` to `bottom` are the margins."""

    x: Scale
    y: Scale
    x_label: str
    y_label: str
    caption: str = ""
    width: int = 300
    height: int = 160
    left: int = 50
    right: int = 10
    top: int = 6
    bottom: int = 34
    has_axes: bool = True
    marks: list[Mark] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    x_names: Sequence[str] = ()
    """If given, these are the ticks at x = 0, 1, 2 and so on."""

    @property
    def x_ticks(self) -> list[Tick]:
        named = [Tick(float(self.x.share(at)), name) for at, name in enumerate(self.x_names)]
        ticks = named or self.x.ticks(6)
        return [Tick(round(float(self._across(at)), 1), text) for at, text in ticks]

    @property
    def y_ticks(self) -> list[Tick]:
        return [Tick(round(float(self._down(at)), 1), text) for at, text in self.y.ticks(5)]

    def line(self, x: ArrayLike, y: ArrayLike, style: str) -> None:
        """Broken wherever a value is NaN."""
        parts, joined = [], False
        for across, down in self._places(x, y):
            known = across == across and down == down
            if known:
                parts.append(f"{' ' if joined else 'M'}{across:g} {down:g}")
            joined = known
        self.marks.append(Mark("".join(parts), f"line {style}"))

    def dots(self, x: ArrayLike, y: ArrayLike, style: str) -> None:
        """One path of round-capped strokes with no length, a fifth the size of as many circles."""
        places = [place for place in self._places(x, y) if np.isfinite(place).all()]
        self.marks.append(Mark("".join(f"M{a:g} {d:g}h0" for a, d in places), f"dots {style}"))

    def bars(self, starts: ArrayLike, ends: ArrayLike, heights: ArrayLike, style: str) -> None:
        """A bar from the foot of the plot for each height that is not NaN."""
        corners = zip(self._places(starts, heights), self._places(ends, heights), strict=True)
        foot = self.height - self.bottom
        paths = (f"M{a:g} {foot}V{top:g}H{b:g}V{foot}" for (a, top), (b, _) in corners if top >= 0)
        self.marks.append(Mark("".join(paths), f"bars {style}"))

    def symbols(self, x: ArrayLike, down: int, shape: str, style: str, name: str = "") -> None:
        """A row of one shape, a relative SVG path, `down` pixels from the top of the figure."""
        places = np.atleast_1d(self._across(self.x.share(x)))
        path = "".join(f"M{at:.1f} {down}{shape}" for at in places[np.isfinite(places)])
        self.marks.append(Mark(path, f"symbols {style}"))
        if name:
            self.labels.append(Label(self.left - 5, down, name, "y"))

    def level(self, y: float, style: str) -> None:
        self.line([self.x.low, self.x.high], [y, y], style)

    def label(self, x: float, y: float, text: str, style: str) -> None:
        across, down = self._places([x], [y])[0]
        self.labels.append(Label(across, down, text, style))

    def name_points(self, x: ArrayLike, y: ArrayLike, names: Sequence[str]) -> None:
        """Names in the right margin, moved apart, each with a thread to its point."""
        edge = self.width - self.right
        points = sorted(zip(self._places(x, y), names, strict=True), key=lambda p: p[0][::-1])
        rows = _moved_apart([down for (_, down), _ in points], self.height - self.bottom)
        for ((across, down), name), row in zip(points, rows, strict=True):
            self.marks.append(Mark(f"M{across:g} {down:g}H{edge}l14 {row - down:.1f}", "thread"))
            self.labels.append(Label(edge + 17, round(row, 1), name, "name"))

    def _places(self, x: ArrayLike, y: ArrayLike) -> list[list[float]]:
        places = [self._across(self.x.share(x)), self._down(self.y.share(y))]
        return list(np.column_stack(places).round(1).tolist())

    def _across(self, share: Floats | float) -> Floats | float:
        return self.left + share * (self.width - self.left - self.right)

    def _down(self, share: Floats | float) -> Floats | float:
        return self.top + (1 - share) * (self.height - self.top - self.bottom)


def _moved_apart(rows: Sequence[float], last: float) -> Floats:
    """Rising `rows`, at least a line apart and none beyond `last`."""
    lines = LINE_HEIGHT * np.arange(len(rows))
    pushed = np.maximum.accumulate(np.asarray(rows) - lines)
    return np.asarray(np.minimum(pushed, last - LINE_HEIGHT * (len(rows) - 1)) + lines)
