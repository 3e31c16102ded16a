"""The inputs and targets of a network, computed from any radar and any reference."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from scipy import ndimage

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.filters import HIGHEST_EDGE, bandpass, resample
from benchmark.dsp.single_antenna import single_antenna
from benchmark.errors import InputError, unknown_name
from benchmark.numerics.phase import circle_centre, displacement_m
from benchmark.radar import Radar

Inputs: TypeAlias = Literal["beam", "displacement", "iq"]
Target: TypeAlias = Literal["beats", "ecg", "scg"]

MOTION_BANDS = ((1, 0.8, 5.0), (2, 4.0, 16.0), (1, 16.0, 42.0))
"""For each motion channel: how often the displacement is differentiated, and its band in Hz."""
LEVEL_S = 2.0
"""Each motion channel is divided by its RMS over this many seconds."""
LOWEST_RATE_HZ = 10.0


@dataclass(frozen=True)
class Signals:
    """The inputs and the target of a network, and the windows that they are cut into.

    Every radar is resampled to `rate_hz` and scaled to about unit size. A network trained on one
    radar can therefore be run on another, with any frame rate or number of antennas.

    Parameters
    ----------
    inputs : {"beam", "displacement", "iq"}
        "beam" sums the antennas into the beam in which the chest vibrates most, and gives three
        channels of its motion: velocity at 0.8-5 Hz, acceleration at 4-16 Hz, and velocity at
        16-42 Hz. A band that the frame rate cannot hold is zero. "displacement" gives the same
        channels from `Radar.displacement`. "iq" gives the beam's I and Q, without static echo.
    target : {"beats", "ecg", "scg"}
        "beats" is a Gaussian pulse of height 1 at each R peak. An ECG (0.5-40 Hz) or an SCG
        (4-42 Hz) is scaled so that each recording's peaks reach about 1.
    rate_hz : float
        Samples per second of the inputs and the target.
    window : int
        Samples in a window.
    pulse_s : float
        Standard deviation of the pulse at each beat, in seconds.
    leads : tuple of str, optional
        The leads of an ECG or SCG to learn. The default is the set that most training recordings
        have. An empty tuple means the main lead alone.

    Examples
    --------
    >>> from precordia import Radar
    >>> from precordia.training import Signals
    >>> radar = Radar.from_motion(1e-4 * np.sin(np.arange(200) / 3), rate_hz=20, carrier_hz=60e9)
    >>> Signals(rate_hz=50).channels(radar).shape  # 10 s
    (500, 3)
    """

    inputs: Inputs = "beam"
    target: Target = "beats"
    rate_hz: float = 50.0
    window: int = 256
    pulse_s: float = 0.03
    leads: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for what, name, known in (("input", self.inputs, Inputs), ("target", self.target, Target)):
            if name not in get_args(known):
                raise unknown_name(what, str(name), get_args(known))
        if not LOWEST_RATE_HZ <= self.rate_hz < math.inf:
            raise InputError(f"rate_hz is {self.rate_hz}.\n  Give {LOWEST_RATE_HZ:g} or more.")
        if not isinstance(self.window, int | np.integer) or self.window < 2:
            raise InputError(
                f"window is {self.window}.\n  Give a whole number of samples, 2 or more."
            )
        if not self.pulse_s > 0:
            raise InputError(f"pulse_s is {self.pulse_s}.\n  Give a positive time in seconds.")
        if isinstance(self.leads, str):
            raise InputError(f"leads must be a tuple of names.\n  Write leads=({self.leads!r},).")

    def channels(self, radar: Radar) -> FloatArray:
        """The network's inputs for a whole recording. Override it for a front end of your own.

        Parameters
        ----------
        radar : Radar

        Returns
        -------
        array of shape (time, channel)
            Sampled at `rate_hz` from the first frame on, without unit.
        """
        if self.inputs == "iq":
            echo = _beam(radar)
            parts = resample(np.column_stack([echo.real, echo.imag]), radar.rate_hz, self.rate_hz)
            return parts / (np.abs(echo).mean() or 1)
        if self.inputs == "beam" and radar.motion_m is None:
            motion_m = displacement_m(_beam(radar), radar.wavelength_m)
        else:
            motion_m = radar.displacement()
        return _motion_bands(motion_m, radar.rate_hz, self.rate_hz)


def inputs_of(radar: Radar, signals: Signals) -> FloatArray:
    """Call `signals.channels` and check its result. Return float32 of shape (time, channel)."""
    channels = np.asarray(signals.channels(radar))
    expected = radar.duration_s * signals.rate_hz
    if abs(len(channels) - expected) > max(2, 0.01 * expected) or np.iscomplexobj(channels):
        raise InputError(
            f"`channels` gave {channels.dtype} of shape {channels.shape}.\n  It must give real "
            f"numbers of shape (time, channel) at rate_hz, which is {expected:.0f} samples here."
        )
    return channels.reshape(len(channels), -1).astype(np.float32)


def _beam(radar: Radar) -> ComplexArray:
    """The chest's echo in the beam that the single-antenna papers get, without its static part."""
    profiles, chest_bin = single_antenna(radar)
    return profiles[:, chest_bin] - circle_centre(profiles[:, chest_bin])


def _motion_bands(motion_m: FloatArray, frame_rate_hz: float, rate_hz: float) -> FloatArray:
    derivatives = [resample(motion_m - motion_m[0], frame_rate_hz, rate_hz)]
    for _ in range(2):
        derivatives.append(np.gradient(derivatives[-1]))
    channels = np.zeros((len(derivatives[0]), len(MOTION_BANDS)))
    for column, (order, low_hz, high_hz) in enumerate(MOTION_BANDS):
        if low_hz < HIGHEST_EDGE * min(frame_rate_hz, rate_hz):
            band = bandpass(derivatives[order], rate_hz, low_hz, high_hz)
            channels[:, column] = _rms_normalised(band, round(LEVEL_S * rate_hz))
    return channels


def _rms_normalised(values: FloatArray, samples: int) -> FloatArray:
    """Divide by the local RMS and compress outliers, so that body movements stay small."""
    power = np.abs(ndimage.uniform_filter1d(values**2, samples))
    return 3 * np.arcsinh(values / np.sqrt(power + 0.1 * np.median(power) + 1e-30) / 3)
