"""The outputs that `predict` can be asked for, and their files."""

from collections.abc import Iterable

from benchmark.captures.output_tables import RATE
from benchmark.captures.signs import exports, tables
from benchmark.errors import InputError, unknown_name
from benchmark.formats.radars.capture import split_names
from benchmark.recording import REFERENCE_NAMES

FIGURE, BREATHING = "figure.png", "breathing.csv"
VITALS = {
    "beats": ("beats.csv",),
    "intervals": (tables.FILES["intervals"], tables.FILES["normal_intervals"]),
    RATE: (f"{RATE}.csv", tables.FILES[RATE]),
    "hrv": (tables.FILES["hrv"],),
    "pauses": (tables.FILES["pauses"],),
    "breathing": (BREATHING,),
    "kubios": (exports.KUBIOS,),
    "wfdb": exports.WFDB,
    "figure": (FIGURE,),
}
SIGNALS = {name: (f"{name}.csv",) for name in REFERENCE_NAMES if name not in VITALS}
"""The large outputs. A method computes each only if it is chosen."""
OUTPUTS = VITALS | SIGNALS
GROUPS = {"vitals": VITALS, "all": OUTPUTS}


def chosen_outputs(given: Iterable[str]) -> list[str]:
    """Expand names of outputs or groups, which may be joined by commas, into a list of outputs."""
    names = [name.lower().replace("-", "_") for text in given for name in split_names(text)]
    if not names:
        raise InputError(f"no output was named.\n  Choose from: {', '.join([*GROUPS, *OUTPUTS])}")
    for name in names:
        if name not in GROUPS | OUTPUTS:
            raise unknown_name("output", name, GROUPS | OUTPUTS)
    return list(dict.fromkeys(output for name in names for output in GROUPS.get(name, [name])))
