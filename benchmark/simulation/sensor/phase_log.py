"""What TI's vital-signs demo keeps of the range profiles: the phase of one bin."""

import numpy as np

from benchmark.arrays import ComplexArray
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.radar import Radar

CHOICE_FRAMES = 128
"""The demo turns to the strongest range bin once in so many frames."""


def logged_echo(radar: Radar) -> ComplexArray:
    """The logged echo, of unit size and shape (time,). Static clutter distorts its phase.

    The steps at changes of bin are taken out, as the reader of a real log does.
    """
    cells = radar.repaired().profiles.reshape(radar.frames, -1)
    strongest = np.abs(cells[::CHOICE_FRAMES]).argmax(axis=1)
    chosen = np.repeat(strongest, CHOICE_FRAMES)[: radar.frames]
    phase = np.unwrap(np.angle(cells[np.arange(radar.frames), chosen]).astype(float))
    steps = bridge_gaps(np.diff(phase), np.diff(chosen) != 0)
    return np.exp(1j * np.cumsum(np.r_[phase[0], steps])) * ~radar.lost()
