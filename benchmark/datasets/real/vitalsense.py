"""VitalSense (Wu et al. 2026): chest displacement by a 122 GHz radar, with a monitor's ECG."""

import re
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import common
from benchmark.downloads.catalogue import VITALSENSE
from benchmark.formats import limits
from benchmark.formats.notices import refusal
from benchmark.formats.timeseries.mat import read_mat
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform

FILE_NAME = re.compile(r"(?P<subject>VS\d\d)_(?P<scenario>Resting|Apnea)\.mat")
CARRIER_HZ = 122e9
LONGEST_S = {"quick": 40.0, "standard": 3600.0, "paper": 3600.0}
LEAD_VARIABLES = {"lead_ii": "ecg_lead2", "lead_iii": "ecg_lead3"}
CLOCK_CAVEAT = (
    "Radar and ECG share no clock and are taken to start together; they may drift apart by 0.24 s."
)


class Vitalsense(Dataset):
    name = "vitalsense"
    tier = "real"
    summary = (
        "24 people recorded by a 122 GHz FMCW radar for 2 minutes each, at rest and in apnea, "
        "with ECG leads II and III. The files hold the authors' displacement at 333 frames/s, and "
        "no raw echo."
    )
    hardware = "122 GHz FMCW, 333 frames/s; a Mindray monitor's ECG"
    credit = VITALSENSE.citation
    licence = VITALSENSE.licence
    caveats = {task: f"{CLOCK_CAVEAT} {text}" for task, text in common.UNTRIED_CAVEATS.items()}
    traces = True

    def items(self) -> list[Item]:
        found = common.find_files(self.name, FILE_NAME)
        at_rest = {path: name for path, name in found.items() if name["scenario"] == "Resting"}
        items, settings = [], {"longest_s": LONGEST_S[self.profile]}
        for path, name in (at_rest if at_rest and self.profile == "quick" else found).items():
            monitor = path.with_stem(f"{path.stem}_Mindray")
            with common.naming_fetch(self.name):
                limits.check_file(monitor, limits.ARRAY_BYTES)
            items.append(Item(name["subject"], path.stem, (path, monitor), settings))
        return items

    @common.naming_fetch("vitalsense")
    def load(self, item: Item) -> Recording:
        path, monitor = item.files
        radar = _radar(path, item.settings["longest_s"])
        variables = read_mat(monitor, ["Fs_ecg", *LEAD_VARIABLES.values()])
        leads = [common.numbers(monitor, variables, name) for name in LEAD_VARIABLES.values()]
        count = min(map(len, leads))
        columns = np.column_stack([_centred_and_bridged(lead[:count]) for lead in leads])
        rate_hz = common.stated_rate_hz(monitor, variables, "Fs_ecg")
        ecg = Waveform(columns, rate_hz, leads=tuple(LEAD_VARIABLES))
        return common.with_ecg(item.subject, radar, monitor, ecg, "fitted")


def _radar(path: Path, longest_s: float) -> Radar:
    variables = read_mat(path, ["VitalSig", "T_frame"])
    period_s = float(common.numbers(path, variables, "T_frame", dimensions=0))
    if not 1e-4 <= period_s <= 0.2:
        raise refusal(path, f"T_frame is {period_s:g}, which is no frame period", common.REPORT)
    motion_m = 1e-3 * common.numbers(path, variables, "VitalSig")[: round(longest_s / period_s)]
    lost = np.isnan(motion_m)
    if lost.all():
        raise refusal(path, "VitalSig holds no numbers in the part that is used", common.REPORT)
    radar = Radar.from_motion(bridge_gaps(motion_m, lost), 1 / period_s, CARRIER_HZ)
    radar.profiles[lost] = 0
    return radar


def _centred_and_bridged(codes: FloatArray) -> FloatArray:
    """Centre a lead, and fill in the single NaNs that the monitor writes about once a second."""
    missing = np.pad(np.isnan(codes), 1)
    lone = missing[1:-1] & ~missing[:-2] & ~missing[2:]
    return bridge_gaps(codes, lone) - np.nanmedian(codes)
