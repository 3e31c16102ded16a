"""Logs of TI's vital-signs demo on an IWR1443, each with an ECG from another device."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.folds import Fold
from benchmark.datasets.real import common, demo_logs, originals
from benchmark.downloads.catalogue import IWR1443
from benchmark.formats.notices import collected
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.ti.vitals_log import on_chip_rate_bpm
from benchmark.recording import Recording, Waveform


class ClockFit(NamedTuple):
    """t_radar = (1 + drift_ppm / 1e6) * (t_ecg - t0) + lag_s, with t0 the log's start."""

    lag_s: float
    drift_ppm: float


CLOCKS = {
    "subject01": ClockFit(0.56, 700),
    "subject02": ClockFit(0.88, 650),
    "subject03": ClockFit(0.27, 750),
    "subject05": ClockFit(-0.01, 300),
    "subject06": ClockFit(0.52, 200),
    "subject07": ClockFit(0.29, 350),
    "subject09": ClockFit(0.06, 500),
    "obstacle": ClockFit(0.84, 750),
    "behind-obstacle": ClockFit(0.84, 1000),
}
"""Fitted with no ranked method: they maximise the energy of the beat-triggered mean of the
2.5-20 Hz velocity, and by convention put R 0.2 s before the centre of that vibration."""
STRESS_SUBJECTS = {"behind-obstacle": "obstacle", "empty-room": "nobody"}
RADAR = RadarOptions(rate_hz=50.0, carrier_ghz=79.2, unit="mm", iq_order="qi")
"""The logs' steps stop at a quarter wavelength, so they are in millimetres. Their sign is reversed,
since the demo for this chip takes the imaginary word for the real one."""
ECG_RATE_HZ = 125.0
LONGEST_S = {"quick": 60.0, "standard": 3600.0, "paper": 3600.0}
CLOCK_CAVEAT = (
    "The radar and ECG clocks were aligned from the signals. That keeps the intervals, but the "
    "absolute delay is known only to about 0.15 s."
)
BEATS_CAVEAT = "The R peaks are detected in a 125 Hz ECG by this benchmark."


class Iwr1443(Dataset):
    name = "iwr1443"
    version = 2
    tier = "real"
    summary = (
        "Eight people, recorded for 7 minutes each by a real 77-81 GHz radar, with one ECG lead. "
        "The logs hold the phase of one range bin at 50 frames/s. That bin's I and Q are clipped, "
        "which distorts the phase."
    )
    hardware = "TI IWR1443, 77-81 GHz FMCW, 50 frames/s; Attys one-lead ECG"
    credit = IWR1443.citation
    licence = IWR1443.licence
    caveats = {
        "beats": f"{BEATS_CAVEAT} {CLOCK_CAVEAT} The ECGs differ in shape and sign between people. "
        "That is a disadvantage for the networks that reconstruct an ECG.",
        "ecg": f"The source does not name the ECG's lead or polarity. {CLOCK_CAVEAT}",
        "sync": CLOCK_CAVEAT,
        "rate": f"{BEATS_CAVEAT} The chip's own estimate stays near 110 bpm in these logs, even in "
        "the empty room. It does not show how the demo performs at its usual 20 frames/s.",
    }

    def items(self) -> list[Item]:
        return self._items_named(lambda name: name not in STRESS_SUBJECTS)

    def stress_cases(self) -> list[Item]:
        """`behind-obstacle` and `empty-room`, which has no reference. `load` reads them."""
        return self._items_named(lambda name: name in STRESS_SUBJECTS)

    def load(self, item: Item) -> Recording:
        _, *ecg_file = originals.verified(IWR1443, item)
        # The lost frames of these logs are known and documented, so they need no warning.
        with collected():
            capture = demo_logs.read_log(item.files[0], RADAR)
        radar = capture.radar
        frames = round(item.settings["longest_s"] * radar.rate_hz)
        radar = replace(radar, profiles=radar.profiles[:frames])
        if not ecg_file:
            return Recording(item.subject, radar)
        ecg = _ecg(ecg_file[0], capture.start_s or 0.0, CLOCKS[item.name])
        return common.with_ecg(item.subject, radar, item.files[1], ecg, "fitted")

    def on_chip_rate_bpm(self, item: Item) -> float | None:
        originals.verified(IWR1443, item)
        return on_chip_rate_bpm(item.files[0], item.settings["longest_s"])

    def _items_named(self, wanted: Callable[[str], bool]) -> list[Item]:
        settings = {"longest_s": LONGEST_S[self.profile]}
        return [
            Item(STRESS_SUBJECTS.get(name, name), name, files, settings)
            for name, files in originals.files(IWR1443, wanted).items()
        ]


class Iwr1443Obstacle(Iwr1443):
    name = "iwr1443-obstacle"
    summary = (
        "A harder case of iwr1443. Methods train on seven people, and are tested on an eighth who "
        "is behind a thin obstacle."
    )

    def items(self) -> list[Item]:
        return self._items_named(lambda name: name not in ("obstacle", "empty-room"))

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        return [Fold(tuple(sorted(set(subjects) - {"obstacle"})), ("obstacle",))]


def _ecg(content: bytes, radar_start_s: float, clock: ClockFit) -> Waveform:
    """Read the ECG in mV. Clock drift is corrected by changing its rate, without resampling."""
    stamps_s, volts = np.loadtxt(io.BytesIO(content), delimiter=",", skiprows=1, unpack=True)
    stretch = 1 + clock.drift_ppm / 1e6
    start_s = stretch * (stamps_s[0] - radar_start_s) + clock.lag_s
    return Waveform(1000 * volts, ECG_RATE_HZ / stretch, float(start_s))
