"""MMECG (Chen et al. 2022): chest motion at 50 points from a 77 GHz radar, with an ECG."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import common
from benchmark.formats.notices import refusal
from benchmark.formats.timeseries.mat import read_mat
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform

FILE_NAME = re.compile(r"(?P<number>\d+)\.mat")
RATE_HZ = 200.0
"""The frame rate, from the authors' description. The files do not state it."""
CARRIER_HZ = 77e9 + 3.32e9 / 2
TYPICAL_RMS_M = 20e-6
"""The files give no unit, so the motion is scaled to this RMS, typical of a heartbeat."""
LONGEST_S = {"quick": 40.0, "standard": 180.0, "paper": 3600.0}
MOST_PER_SUBJECT = {"quick": 1, "standard": 1000, "paper": 1000}
MOTION_CAVEAT = "It holds its authors' processed motion, of unknown unit, and no raw echo."


class Mmecg(Dataset):
    name = "mmecg"
    version = 2
    tier = "real"
    summary = (
        "People lying under a 77 GHz FMCW radar, breathing normally or irregularly, after "
        "exercise and asleep: motion at 50 points of the chest, with one ECG lead."
    )
    hardware = "TI AWR1843, 77 GHz FMCW, 200 frames/s; one-lead ECG"
    credit = "Chen, Zhang, Wu, Zhou, Sun and Chen 2022, doi 10.1109/TMC.2022.3214721."
    licence = "by signed agreement, for non-commercial research only; it may not be passed on"
    caveats = {task: f"{MOTION_CAVEAT} {text}" for task, text in common.UNTRIED_CAVEATS.items()}

    def items(self) -> list[Item]:
        """List the recordings. Each file must be opened, because only its `id` names the person."""
        files = common.find_files(self.name, FILE_NAME)
        items, counts = [], Counter[str]()
        for path in sorted(files, key=lambda path: int(files[path]["number"])):
            person = common.numbers(path, read_mat(path, ["data"]), "data.id", dimensions=0)
            subject = f"id-{float(person):02g}"
            if counts[subject] < MOST_PER_SUBJECT[self.profile]:
                counts[subject] += 1
                items.append(
                    Item(subject, path.stem, (path,), {"longest_s": LONGEST_S[self.profile]})
                )
        return items

    @common.naming_fetch("mmecg")
    def load(self, item: Item) -> Recording:
        path, frames = item.files[0], round(item.settings["longest_s"] * RATE_HZ)
        variables = read_mat(path, ["data"])
        motion = common.numbers(path, variables, "data.RCG", dimensions=2)
        points = common.numbers(path, variables, "data.posXYZ", dimensions=2)
        lead = common.numbers(path, variables, "data.ECG")
        if motion.shape != (len(lead), len(points)) or points.shape[1] != 3:
            shapes = f"RCG {motion.shape}, ECG {lead.shape} and posXYZ {points.shape}"
            raise refusal(path, f"the shapes of {shapes} do not fit together", common.REPORT)
        radar = Radar.from_motion(_scaled_m(path, motion[:frames]), RATE_HZ, CARRIER_HZ, points)
        ecg = Waveform(lead[:frames], RATE_HZ)
        return common.with_ecg(item.subject, radar, path, ecg)


def _scaled_m(path: Path, motion: FloatArray) -> FloatArray:
    """One factor for all points, so that their relative sizes stay."""
    size = motion.std(axis=0).mean()
    if not size > 0:
        raise refusal(path, "RCG is flat or holds NaN", common.REPORT)
    return np.asarray(motion * TYPICAL_RMS_M / size)
