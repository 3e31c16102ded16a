import numpy as np
import pytest

import benchmark
import precordia
from benchmark.formats.notices import InputWarning
from tests.toy import toy_recording, write_toy_folder


def test_precordia_offers_all_that_benchmark_does():
    assert {"load_dataset", "read_radar", "evaluate", "Method"} <= set(dir(precordia))
    assert all(getattr(precordia, name) is getattr(benchmark, name) for name in benchmark.__all__)


def test_a_folder_has_a_length_an_index_and_an_order(tmp_path):
    data = precordia.load_dataset(str(write_toy_folder(tmp_path / "lab", subjects=3)))
    assert len(data) == 3
    assert [recording.subject for recording in data] == ["person-0", "person-1", "person-2"]
    assert data[-1].subject == data[data.names[2]].subject == data[1:][1].subject == "person-2"
    assert isinstance(data[1], precordia.Recording)
    np.testing.assert_allclose(data[1].beats, toy_recording("", 1).beats, atol=1e-4)
    with pytest.raises(IndexError):
        data[3]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simm"], "Did you mean 'sim'"),
        (["sim", "fast"], "no profile 'fast'"),
        (["no/where"], "no such folder"),
    ],
)
def test_a_wrong_name_is_explained(arguments, message):
    with pytest.raises(precordia.InputError, match=message):
        precordia.load_dataset(*arguments)


def test_a_radar_file_is_read_with_the_options_of_inspect(tmp_path):
    path = write_toy_folder(tmp_path / "lab") / "0.csv"
    radar = precordia.read_radar(str(path), carrier_ghz=24, channels="i,q")
    assert (radar.frames, radar.rate_hz, radar.carrier_hz) == (600, 50, 24e9)
    with pytest.warns(InputWarning, match="give carrier_ghz"):
        assert len(precordia.read_radar(path).plot().axes) == 2
    with pytest.raises(precordia.InputError, match="Did you mean 'carrier_ghz'"):
        precordia.read_radar(path, carrier=24)


def test_a_recording_plots_the_stretch_asked_for_with_its_beats(tmp_path):
    recording = precordia.load_dataset(write_toy_folder(tmp_path / "lab"))[0]
    axis = recording.plot(start_s=2, duration_s=4).axes[-1]
    marks = [line.get_xdata()[0] for line in axis.lines[1:]]
    assert axis.get_xlim() == (2, 6)
    assert marks == [beat for beat in recording.beats if 2 <= beat <= 6]
    with pytest.raises(precordia.InputError, match="runs from 0 to 12 s"):
        recording.plot(start_s=20)
