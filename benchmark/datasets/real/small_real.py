"""Two small sets of real radar, kept as `--data` folders under `PRECORDIA_DATA`.

Their names add the credit and the limits that belong beside their published scores.
"""

from benchmark.datasets.folder import Folder
from benchmark.profiles import Profile
from benchmark.system.locations import data_folder


class _NamedFolder(Folder):
    tier = "real"

    def __init__(self, profile: Profile = "standard") -> None:
        super().__init__(data_folder() / self.name, profile)


class Bgt60(_NamedFolder):
    name = "bgt60"
    summary = "44 one-minute recordings of a real 60 GHz radar: one range bin, 36 frames/s."
    credit = "github.com/m02k07k25/heartrate_radar at 4857c07e. No licence is stated."
    caveats = {
        "beats": "The source names no subjects: its two series may each be one person. The clocks "
        "were aligned in software, so a recording can carry an offset."
    }


class Ltr11(_NamedFolder):
    name = "ltr11"
    summary = "Six 33 s recordings of two people: a real, AC-coupled 61 GHz CW radar with an ECG."
    credit = (
        "Yang, Metcalfe, Watson and Evans, doi 10.1007/978-3-031-44137-0_7. No licence is stated."
    )
    caveats = {
        "ecg": "The ECG is scaled to an R wave near 1, so its RMSE is not in real millivolts.",
        "sync": "The true offset between the clocks is known only to some tens of milliseconds.",
    }
