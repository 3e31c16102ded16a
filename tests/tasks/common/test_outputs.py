import numpy as np
import pandas as pd
import pytest

from benchmark.errors import InvalidOutput
from benchmark.recording import LEADS, Waveform
from tasks.common.outputs import as_fiducials, as_times, as_waveform

THREE = np.arange(30.0).reshape(10, 3)


@pytest.mark.parametrize(
    "output",
    [
        THREE,
        THREE.T,
        THREE.astype(int).tolist(),
        Waveform(THREE, np.float32(50)),
        dict(zip(["I", "II", "III"], THREE.T, strict=True)),
        pd.DataFrame(THREE, columns=LEADS),
    ],
)
def test_forms_of_a_three_lead_ecg(output):
    ecg = as_waveform(output, 50.0)
    assert (ecg.values.tolist(), ecg.rate_hz, ecg.leads) == (THREE.tolist(), 50.0, LEADS)


@pytest.mark.parametrize("output", [[1, 2], (1.0, 2.0), [[1], [2]], pd.Series([1.0, 2.0])])
def test_forms_of_times(output):
    assert as_times(output).tolist() == [1.0, 2.0]


def test_points_may_be_in_any_case():
    assert list(as_fiducials({"ac": [1.3], "Ao": np.float32(1)})) == ["AO", "AC"]


@pytest.mark.parametrize(
    ("convert", "output", "reason"),
    [
        (as_times, None, "None"),
        (as_times, "1, 2", "str"),
        (as_times, [1j], "complex"),
        (as_times, [True, False], "true or false"),
        (as_times, [[1], [2, 3]], "rows differ in length"),
        (as_times, THREE, r"shape \(event,\)"),
        (as_fiducials, [1.0], "like"),
        (as_fiducials, {"RE": [1.0]}, "no point RE"),
    ],
)
def test_what_cannot_be_scored_says_why(convert, output, reason):
    with pytest.raises(InvalidOutput, match=reason):
        convert(output)


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        (1.0, "shape"),
        (np.zeros((5, 5, 5)), "shape"),
        ({}, "one or more leads"),
        ({"i": [1, 2], "ii": [1]}, "one length"),
        (Waveform(THREE, 0.004), "rate"),
        (Waveform(THREE, 50, np.nan), "start_s"),
        (Waveform(THREE, 50, leads=("lead_i",)), "3 columns"),
    ],
)
def test_a_waveform_that_cannot_be_scored_says_why(output, reason):
    with pytest.raises(InvalidOutput, match=reason):
        as_waveform(output, 50.0)
