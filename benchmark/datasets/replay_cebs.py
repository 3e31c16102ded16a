"""The CEBS database: healthy people's SCG and breathing, played back through a simulated radar."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from benchmark.arrays import FloatArray, Times
from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.replay import LONGEST_S, centred, replay_seed, visible_marks
from benchmark.dsp.filters import bandpass, lowpass, resample
from benchmark.errors import InputError
from benchmark.formats.reference_signals.quality import mask_unusable
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.recording import LEADS, Recording, Waveform
from benchmark.simulation.body.integration import integrate
from benchmark.simulation.body.vibration import AXIS_SIZES, OUTWARD, WallMotion
from benchmark.simulation.conditions import NORMAL
from benchmark.simulation.randomness import BODY_RATE_HZ, stream
from benchmark.simulation.scene import observe
from benchmark.simulation.sensor.rigs import DEFAULT_RIG
from benchmark.system.locations import data_folder

FOLDER = "cebsdb"
GENUINE = re.compile(r"b001|[mp]\d{3}")
"""The samples of b002 to b020 are copies of p002 to p020, under marks that do not fit them."""
CHANNELS = ["I", "II", "RESP", "SCG"]
LEAD_II_MARKS = 1
"""Each beat is marked twice: in annotation channel 0 on lead I, and in 1 on lead II."""
TYPICAL_SWING_M_S2 = 0.144
"""The median patient's SCG in Yang et al. 2021, peak to peak."""
REMEDY = "Put the .hea, .dat and .atr files of doi 10.13026/C2KW23 there, or set PRECORDIA_DATA."


class ReplayCebs(Dataset):
    name = "replay-cebs"
    version = 3
    tier = "replay"
    licence = "ODC-By 1.0"
    summary = (
        "Recorded SCG and breathing of healthy people, played back through the simulated 77 GHz "
        "radar. The references are their own ECG, SCG and R marks."
    )
    credit = (
        "García-González, Argelagós-Palau, Fernández-Chimeno and Ramos-Castro 2013; PhysioNet, "
        "doi 10.13026/C2KW23, ODC-By 1.0."
    )
    caveats = {
        "scg": (
            "The radar's motion and the reference SCG come from one axis of one sensor; the other "
            "axes are phase-shifted copies of it. It was recorded in volts, and is scaled to a "
            "typical size."
        )
    }
    traces = True

    def items(self) -> list[Item]:
        folder = data_folder() / FOLDER
        headers = {
            path.stem: path for path in folder.rglob("*.hea") if GENUINE.fullmatch(path.stem)
        }
        if not headers:
            raise InputError(f"{folder} holds no record like m001.hea or p001.hea.\n  {REMEDY}")
        settings = {"longest_s": LONGEST_S[self.profile]}
        return [Item(name[1:], name, _files(headers[name]), settings) for name in sorted(headers)]

    def load(self, item: Item) -> Recording:
        signals, beats = _read(item.files[0], item.settings["longest_s"])
        one, two, belt, volts = centred(signals).T
        scg = _to_typical_size(volts, item.files[0])
        seed = replay_seed(item.subject)
        radar = observe(seed, _wall(seed, scg), _lung_volume(belt), DEFAULT_RIG, NORMAL)
        leads = np.stack([one, two, two - one], axis=1).astype(np.float32)
        ecg = mask_unusable(item.files[0], Waveform(leads, BODY_RATE_HZ, leads=LEADS))
        return Recording(
            item.subject,
            radar,
            ecg=ecg,
            scg=Waveform(scg.astype(np.float32), BODY_RATE_HZ),
            beats=visible_marks(beats, ecg),
        )


def _files(header: Path) -> tuple[Path, ...]:
    files = tuple(header.with_suffix(suffix) for suffix in (".hea", ".dat", ".atr"))
    for path in files:
        if not path.exists():
            raise InputError(f"{path} is missing.\n  {REMEDY}")
    return files


def _read(header: Path, longest_s: float) -> tuple[FloatArray, Times]:
    """`CHANNELS` at the body's rate, shape (time, channel), and the R marks of lead II."""
    import wfdb  # it loads pandas, which listing the datasets should not wait for

    name = str(header.with_suffix(""))
    try:
        facts = wfdb.rdheader(name)
        end = min(facts.sig_len, round(longest_s * facts.fs))
        record: Any = wfdb.rdrecord(name, sampto=end)
        marks = wfdb.rdann(name, "atr", sampto=end - 1)
    except Exception as error:  # wfdb meets a damaged file with errors of many kinds
        raise InputError(f"{header} cannot be read as WFDB: {error}.\n  {REMEDY}") from error
    if missing := [channel for channel in CHANNELS if channel not in record.sig_name]:
        raise InputError(f"{header} has no channel {', '.join(missing)}.\n  {REMEDY}")
    signals = record.p_signal[:, [record.sig_name.index(channel) for channel in CHANNELS]]
    # The few missing samples are where the converter overflowed.
    signals = np.stack([bridge_gaps(column, np.isnan(column)) for column in signals.T], axis=1)
    beats = marks.sample[marks.chan == LEAD_II_MARKS] / record.fs
    return resample(signals, record.fs, BODY_RATE_HZ), beats


def _to_typical_size(volts: FloatArray, header: Path) -> FloatArray:
    second = round(BODY_RATE_HZ)
    band = bandpass(volts, BODY_RATE_HZ, 1, 45)[: len(volts) // second * second]
    swing = np.median(np.ptp(band.reshape(-1, second), axis=1)) if len(band) else 0.0
    if not swing > 0:
        raise InputError(f"{header} has a flat or empty SCG.\n  {REMEDY}")
    return volts * TYPICAL_SWING_M_S2 / swing


def _wall(seed: int, scg_m_s2: FloatArray) -> WallMotion:
    """Only the outward axis was measured. The others repeat it, each with a phase of its own."""
    outward_m = scipy.signal.hilbert(integrate(scg_m_s2[:, None], BODY_RATE_HZ, times=2)[:, 0])
    turns = stream(seed, "axes").random(len(AXIS_SIZES))
    turns[OUTWARD] = 0
    motion = np.outer(outward_m, AXIS_SIZES * np.exp(2j * np.pi * turns)).real
    return WallMotion(motion[:, :3], motion[:, 3:])


def _lung_volume(belt: FloatArray) -> FloatArray:
    """The breathing belt without its noise, which at millimetres a unit would swamp the heart."""
    slow = lowpass(belt, BODY_RATE_HZ, 0.8)
    low, high = np.percentile(slow, [5, 95])
    return (slow - low) / max(high - low, 1e-9)
