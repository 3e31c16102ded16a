"""A cut or corrupted reference is read, or refused by name: never a traceback."""

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats.notices import collected
from benchmark.formats.reference_signals.beats import read_beats
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.reader import read_reference
from tests.benchmark.formats.radars.test_damage import damaged
from tests.benchmark.formats.reference_signals.test_interval_logs import log, strap
from tests.benchmark.formats.timeseries.device_files import CODES, edf, wfdb_record
from tests.benchmark.formats.timeseries.test_device_files import opensignals

_, INTERVALS_MS, STAMPS_S = strap(count=60)
CONTENTS = {
    "a.edf": edf(),
    "rr.csv": log(STAMPS_S, INTERVALS_MS),
    "blank.csv": "time_ms,ecg_uv\n"
    + "".join(f"{'' if k % 20 else 5 * k},{code}\n" for k, code in enumerate(CODES)),
    "repeated.csv": "time_ms,ecg_uv\n"
    + "".join(f"{k // 20 * 100},{code}\n" for k, code in enumerate(CODES)),
    "opensignals.txt": opensignals("RAW", 1) + "\n9\t300",
    "biopac.txt": "a.acq\n5 msec/sample\n1 channels\nECG\nuV\nms\tCH1\n400\n"
    + "".join(f"{5 * k}\t{code}\n" for k, code in enumerate(CODES)),
}


@pytest.fixture(scope="module", params=[*CONTENTS, "r.hea", "r.dat", "r.gqrs"])
def original(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("damage") / request.param
    if content := CONTENTS.get(request.param):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    else:
        wfdb_record(path.parent)
        wfdb.wrann("r", "gqrs", 170 * np.arange(1, 60), ["N"] * 59, fs=200, write_dir=path.parent)
    return path, path.read_bytes()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(st.sampled_from(["bits", "cut", "zeros", "noise", "dropped"]), st.integers(0, 2**32))
def test_damage_gives_a_reference_or_a_clear_error(original, how, seed):
    path, data = original
    path.write_bytes(damaged(data, how, seed))
    try:
        with collected():
            if path.name in ("rr.csv", "r.gqrs"):
                assert (np.diff(read_beats(path, Choice())[0]) > 0).all()
            else:
                assert np.isfinite(read_reference(path, "ecg", Choice())[0].values).any()
    except InputError as error:
        message = str(error)
    else:
        return
    assert message.startswith(str(path.parent)) and "\n  " in message
