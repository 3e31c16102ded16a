"""What a TI radar was set to do, whichever kind of file says so.

Receivers lie half a wavelength apart. Transmitters lie as on the AWR2944 board for that family, as
on the xWR1443, 1843 and 6843ISK boards if TX2 is used, and otherwise as on the xWR1642. Phase-coded
chirps get no positions. The xWRL family is refused, because TI's documents do not give its layout.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.errors import InputError
from benchmark.formats.notices import refusal
from benchmark.radar import SPEED_OF_LIGHT_M_S

CHIRP_SLOTS = 512
"""The size of the devices' chirp memory."""
TRANSMITTERS = {
    "xWR1642": ((0, 0), (4, 0), (0, 0), (0, 0)),
    "xWR1443, 1843 and 6843ISK": ((0, 0), (2, 1), (4, 0), (0, 0)),
    "AWR2944": ((0, 0), (2, 1.6), (4, 0), (8, 0)),
}
"""Horizontal and vertical position of TX0 to TX3, in half wavelengths."""


class Sweep(NamedTuple):
    """A chirp profile."""

    start_hz: float
    slope_hz_s: float
    adc_start_s: float
    samples: int
    adc_rate_hz: float

    @property
    def carrier_hz(self) -> float:
        """The frequency half way through the samples."""
        middle_s = self.adc_start_s + self.samples / (2 * self.adc_rate_hz)
        return self.start_hz + self.slope_hz_s * middle_s

    @property
    def bin_m(self) -> float:
        return SPEED_OF_LIGHT_M_S * self.adc_rate_hz / (2 * self.slope_hz_s * self.samples)


class Chirp(NamedTuple):
    profile: int
    tx_mask: int
    """0 if the file does not say."""
    varied: bool = False
    """Whether its start frequency or slope is offset from its profile's."""


class Frame(NamedTuple):
    first: int
    last: int
    loops: int
    frames: int
    """0 for a capture that runs until it is stopped."""
    period_s: float


@dataclass(frozen=True)
class Setup:
    sweep: Sweep
    frame: Frame
    tx_masks: tuple[int, ...]
    """One a chirp of the loop."""
    rx_mask: int
    bits: int
    is_complex: bool
    image_band: bool = False
    """Whether the upper half of the bins holds negative frequencies, and no far ranges."""
    phase_coded: bool = False
    lanes: int | None = None
    q_first: bool | None = None
    is_awr294x: bool = False
    geometry: tuple[tuple[float, float], ...] = ()
    """The positions of all 16 virtual antennas in half wavelengths, if the file gives them."""

    @property
    def receivers(self) -> list[int]:
        return [rx for rx in range(4) if self.rx_mask >> rx & 1]

    @property
    def chirps(self) -> int:
        """The number of chirps in one frame."""
        return len(self.tx_masks) * self.frame.loops

    @property
    def ranges_m(self) -> FloatArray:
        one_sided = self.image_band or not self.is_complex
        return np.arange(self.sweep.samples // (1 + one_sided)) * self.sweep.bin_m

    @property
    def slot_groups(self) -> list[list[int]]:
        """The chirps of a loop that are alike, and so can be averaged."""
        slots = range(len(self.tx_masks))
        if self.phase_coded or 0 in self.tx_masks:
            return [[slot] for slot in slots]
        masks = dict.fromkeys(self.tx_masks)
        return [[slot for slot in slots if self.tx_masks[slot] == mask] for mask in masks]

    def antennas(self) -> tuple[FloatArray, str]:
        """Virtual antennas, transmitter by transmitter, and what their positions rest on."""
        masks = [self.tx_masks[group[0]] for group in self.slot_groups]
        if self.phase_coded or 0 in masks:
            return np.zeros((len(masks) * len(self.receivers), 2)), "have no known positions"
        grid, layout = self._grid(masks)
        virtual = (
            np.concatenate(
                [grid[[bool(mask >> tx & 1) for tx in range(4)]].mean(axis=0) for mask in masks]
            )
            .reshape(len(masks), 4, 2)[:, self.receivers]
            .reshape(-1, 2)
        )
        half_wavelength_m = SPEED_OF_LIGHT_M_S / self.sweep.carrier_hz / 2
        return (virtual - virtual.mean(axis=0)) * half_wavelength_m, f"are taken to {layout}"

    def _grid(self, masks: list[int]) -> tuple[FloatArray, str]:
        """Positions (transmitter, receiver, 2) in half wavelengths, and where they are from."""
        if self.geometry:
            return np.reshape(self.geometry, (4, 4, 2)), "lie as antGeometryCfg says"
        board = "xWR1443, 1843 and 6843ISK" if any(mask & 4 for mask in masks) else "xWR1642"
        if self.is_awr294x or any(mask & 8 for mask in masks):
            board = "AWR2944"
        grid = np.array(TRANSMITTERS[board], float)[:, None] + [(rx, 0) for rx in range(4)]
        return grid, f"lie as on TI's {board} boards" if len(masks) > 1 else "lie in one row"


@dataclass
class Settings:
    """Commands as a file gives them, the last of each kind winning."""

    path: Path
    sweeps: dict[int, Sweep] = field(default_factory=dict)
    chirps: dict[int, Chirp] = field(default_factory=dict)
    frame: Frame | None = None
    rx_mask: int = 0
    adc: tuple[int, int] | None = None
    """TI's codes for the bits and the format."""
    stated: dict[str, Any] = field(default_factory=dict)
    """The optional fields of `Setup` that the file gives."""

    def add_chirps(self, first: int, last: int, chirp: Chirp) -> None:
        if not 0 <= first <= last < CHIRP_SLOTS:
            raise ValueError(f"there are no chirps {first} to {last}")
        self.chirps.update(dict.fromkeys(range(first, last + 1), chirp))

    def unsupported(self, feature: str) -> InputError:
        remedy = "Record plain frames of one profile from one chip, with ADC data only"
        return refusal(self.path, f"captures with {feature} are not supported", remedy)

    def low_power_family(self) -> InputError:
        cause = (
            "it is for TI's low-power xWRL family (xWRL6432, xWRL1432, xWRL6844), "
            "whose raw captures have another layout and are not supported"
        )
        remedy = "Decode the capture with TI's tools, and save its range profiles as .mat or .npz"
        return refusal(self.path, cause, remedy)

    def setup(self) -> Setup:
        parts = {"channel": self.rx_mask, "ADC": self.adc, "profile": self.sweeps}
        absent = [name for name, part in (parts | {"frame": self.frame}).items() if not part]
        if absent or self.frame is None or self.adc is None:
            cause = f"it has no {' or '.join(absent)} settings"
            remedy = "Give the complete configuration that was sent to the radar"
            raise refusal(self.path, cause, remedy)
        chirps = self._loop(self.frame)
        sweep, (bits, form) = self.sweeps[chirps[0].profile], self.adc
        self._check(sweep, self.frame, bits, form)
        masks = tuple(chirp.tx_mask & 15 for chirp in chirps)
        coding = (12 + 2 * bits, form in (1, 2), form == 2)
        return Setup(sweep, self.frame, masks, self.rx_mask, *coding, **self.stated)

    def _loop(self, frame: Frame) -> list[Chirp]:
        played = range(frame.first, min(frame.last + 1, frame.first + CHIRP_SLOTS))
        chirps = [self.chirps[index] for index in played if index in self.chirps]
        if not 0 < len(chirps) == len(played) or chirps[0].profile not in self.sweeps:
            cause = (
                f"its frame uses chirps {frame.first} to {frame.last}, "
                "but not all of them are defined"
            )
            remedy = "Give the complete configuration that was sent to the radar"
            raise refusal(self.path, cause, remedy)
        if len({chirp.profile for chirp in chirps}) > 1:
            raise self.unsupported("several profiles in a frame")
        if any(chirp.varied for chirp in chirps):
            raise self.unsupported("chirps offset in frequency or slope")
        return chirps

    def _check(self, sweep: Sweep, frame: Frame, bits: int, form: int) -> None:
        bounds = {
            "start frequency in GHz": (sweep.start_hz / 1e9, 20, 150),
            "slope in MHz/µs": (sweep.slope_hz_s / 1e12, 0.01, 1000),
            "ADC start in µs": (sweep.adc_start_s * 1e6, 0, 5000),
            "number of samples": (sweep.samples, 4, 16384),
            "ADC rate in ksps": (sweep.adc_rate_hz / 1e3, 100, 100_000),
            "number of loops": (frame.loops, 1, 32768),
            "number of frames": (frame.frames, 0, 2**32),
            "frame period in ms": (frame.period_s * 1e3, 0.01, 10_000),
            "receiver mask": (self.rx_mask, 1, 15),
            "code for the ADC's bits": (bits, 0, 2),
            "code for the ADC's format": (form, 0, 3),
        }
        for name, (value, low, high) in bounds.items():
            if not low <= value <= high:
                cause = f"its {name} is {value:g}, outside {low:g} to {high:g}"
                raise refusal(self.path, cause, "Correct it, and check the order of the fields")
