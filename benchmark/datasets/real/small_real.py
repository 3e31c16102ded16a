"""Two small sets of real radar, read from their original files or from prepared `--data` folders.

The originals are rounded as the prepared tables are, so that both give the same recordings under
the same names, and their scores share a board.
"""

import io
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy

from benchmark.arrays import FloatArray
from benchmark.datasets.base import Item
from benchmark.datasets.folder import Folder
from benchmark.datasets.folds import Fold, subject_folds
from benchmark.datasets.real import common, originals
from benchmark.datasets.real.pickles import unpickle_arrays
from benchmark.downloads.catalogue import BGT60, LTR11, Source
from benchmark.formats.manifests.manifest import find_manifest
from benchmark.numerics.interpolation import sample_at
from benchmark.profiles import Profile
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform
from benchmark.system.locations import data_folder

BGT60_RATE_HZ = 36.0
BGT60_CARRIER_HZ = 60.75e9
BGT60_CAVEAT = (
    "The source does not name its subjects. Each of its two series of recordings is assumed to be "
    "one person."
)

LTR11_CARRIER_HZ = 61e9
LTR11_RADAR_HZ, LTR11_ECG_HZ = 2000.0, 500.0
LTR11_STRETCH, LTR11_OFFSET_S = 1.0055, 1.82
"""t_radar = stretch * t_ecg + offset. The stretch is fitted; the offset is from time stamps."""
LTR11_LOW_PASS_HZ = 200.0
AC_CAVEAT = (
    "The radar is AC-coupled, so the phase of its I/Q does not measure displacement. That is a "
    "disadvantage for every method that unwraps the phase. The two people are inferred from the "
    "source's folders."
)


class _NamedFolder(Folder):
    tier = "real"
    source: Source

    def __init__(self, profile: Profile = "standard") -> None:
        super().__init__(data_folder() / self.name, profile)

    @cached_property
    def is_prepared(self) -> bool:
        """The prepared folder is read only where there are none of the originals."""
        return not originals.any_present(self.source) and find_manifest(self.path) is not None

    def items(self) -> list[Item]:
        if self.is_prepared:
            return super().items()
        return [
            Item(self._subject(files[0].relative_to(self.source.folder).parts), name, files)
            for name, files in originals.files(self.source).items()
        ]

    def load(self, item: Item) -> Recording:
        if self.is_prepared:
            return super().load(item)
        return self._from_originals(item, *originals.verified(self.source, item))

    def on_chip_rate_bpm(self, item: Item) -> float | None:
        return None

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        return subject_folds(subjects, self.profile, seed)

    @abstractmethod
    def _subject(self, folders: tuple[str, ...]) -> str: ...

    @abstractmethod
    def _from_originals(
        self, item: Item, radar_file: bytes, reference_file: bytes
    ) -> Recording: ...


class Bgt60(_NamedFolder):
    name = "bgt60"
    source = BGT60
    summary = "44 one-minute recordings of a real 60 GHz radar: one range bin, 36 frames/s."
    hardware = "60 GHz FMCW, 36 frames/s; beat times from a contact sensor"
    credit = BGT60.citation
    licence = BGT60.licence
    caveats = {
        "beats": f"{BGT60_CAVEAT} The clocks were aligned in software, so a recording can carry "
        "an offset.",
        "rate": BGT60_CAVEAT,
    }

    def _subject(self, folders: tuple[str, ...]) -> str:
        return "series-a" if folders[0] == "record2" else "series-b"

    def _from_originals(self, item: Item, radar_file: bytes, reference_file: bytes) -> Recording:
        echo = unpickle_arrays(item.files[0], radar_file).item()["z_tau"]
        echo = _as_written(echo.real, "%.7g") + 1j * _as_written(echo.imag, "%.7g")
        radar = Radar.from_iq(echo, BGT60_RATE_HZ, BGT60_CARRIER_HZ)
        beats = np.loadtxt(io.BytesIO(reference_file), delimiter=",", skiprows=1, usecols=0)
        return Recording(item.subject, radar, beats=beats[beats <= radar.duration_s])


class Ltr11(_NamedFolder):
    name = "ltr11"
    source = LTR11
    summary = (
        "Six 33 s recordings by a real, AC-coupled 61 GHz CW radar, with an ECG. That they show "
        "two people is inferred from the source's folders."
    )
    hardware = "61 GHz CW, AC-coupled, 8-bit I/Q; one-lead ECG"
    credit = LTR11.citation
    licence = LTR11.licence
    caveats = {
        "beats": AC_CAVEAT,
        "rate": AC_CAVEAT,
        "ecg": f"{AC_CAVEAT} The ECG is scaled to an R wave near 1, so its RMSE is not in real "
        "millivolts.",
        "sync": f"{AC_CAVEAT} The true offset between the clocks is known only to some tens of "
        "milliseconds.",
    }

    def _subject(self, folders: tuple[str, ...]) -> str:
        return f"person-{folders[1]}"

    def _from_originals(self, item: Item, radar_file: bytes, reference_file: bytes) -> Recording:
        iq = np.loadtxt(io.BytesIO(radar_file), delimiter=",", usecols=(0, 1))
        codes = np.loadtxt(io.BytesIO(reference_file))
        times_s = LTR11_STRETCH * np.arange(len(codes)) / LTR11_ECG_HZ + LTR11_OFFSET_S
        times_s = times_s[times_s < len(iq) / LTR11_RADAR_HZ]

        low_pass = scipy.signal.butter(8, LTR11_LOW_PASS_HZ, fs=LTR11_RADAR_HZ, output="sos")
        smooth = scipy.signal.sosfiltfilt(low_pass, iq, axis=0)
        i, q = _as_written(sample_at(smooth, LTR11_RADAR_HZ, times_s), "%.5f").T
        radar = Radar.from_iq(i + 1j * q, LTR11_ECG_HZ, LTR11_CARRIER_HZ)

        codes -= np.median(codes)
        ecg = Waveform(_as_written(codes / np.percentile(codes, 99.5), "%.5f"), LTR11_ECG_HZ)
        return common.with_ecg(item.subject, radar, item.files[1], ecg)


def _as_written(values: FloatArray, style: str) -> FloatArray:
    return np.strings.mod(style, values.astype(np.float64)).astype(np.float64)
