import gzip
import io
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat, wavfile

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.formats.radars.reader import read_capture
from benchmark.formats.radars.signatures import check_raw
from tests.benchmark.formats.radars.dca_files import encode, scene, write
from tests.benchmark.formats.radars.infineon_files import infineon

RAW = encode(scene(), lanes=2)
VALUES = np.random.default_rng(0).normal(size=20_000)
TABLE = "time_s,i,q\n" + "0.1,2,3\n" * 2000


def written(save):
    save(file := io.BytesIO())
    return file.getvalue()


OTHERS = [
    ("a NumPy array", written(lambda file: np.save(file, np.frombuffer(RAW, "<i2")))),
    ("a zip archive", written(lambda file: np.savez(file, a=VALUES))),
    ("a MAT file", written(lambda file: savemat(file, {"a": VALUES}))),
    ("a sound", written(lambda file: wavfile.write(file, 8000, np.frombuffer(RAW, "<i2")))),
    ("a gzip archive", gzip.compress(RAW)),
    ("a pickle", pickle.dumps(VALUES)),
    ("a network trace", b"\xd4\xc3\xb2\xa1" + RAW),
    ("an LVDS stream with HSI headers", (0x0CDA0ADC0CDA0ADC).to_bytes(8, "little") + RAW),
    ("a Git LFS pointer", b"version https://git-lfs.github.com/spec/v1\n"),
    ("a text file", TABLE.encode()),
    ("a text file", TABLE.encode("utf-16")),
    ("32-bit floating-point", VALUES.astype("<f4").tobytes()),
    ("64-bit floating-point", VALUES.tobytes()),
    ("random bytes", np.random.default_rng(0).bytes(5000)),
]


@pytest.mark.parametrize(("kind", "data"), OTHERS, ids=[kind for kind, _ in OTHERS])
def test_other_files_are_refused_as_what_they_are_beside_a_configuration(tmp_path, kind, data):
    with pytest.raises(InputError, match=f"not a raw capture but {kind}"):
        read_capture(write(tmp_path, data))


@given(
    st.floats(0, 4.7), st.floats(0, 1), st.sampled_from([0, 70, 2048, 32768]), st.integers(0, 99)
)
def test_no_adc_signal_is_taken_for_another_kind_of_file(
    tmp_path_factory, decades, noise, offset, seed
):
    rng = np.random.default_rng(seed)
    wave = np.sin(rng.uniform(0.05, 3) * np.arange(8192)) + noise * rng.normal(size=8192)
    words = (10**decades * wave).clip(-32768, 32767).astype(int) + offset
    path = tmp_path_factory.getbasetemp() / "adc.bin"
    path.write_bytes((words % 2**16).astype("<u2").tobytes())
    assert check_raw(path) is None


def test_a_capture_of_zeros_has_no_signal(tmp_path):
    with pytest.raises(InputError, match="no signal"):
        read_capture(write(tmp_path, bytes(len(RAW))))


@pytest.mark.parametrize("before", [0, 2])
def test_a_capture_amid_zeros_is_read_with_a_warning(tmp_path, before):
    expected = read_capture(write(tmp_path, RAW)).radar.profiles
    padded = (bytes(before * len(RAW)) + RAW).ljust(10 * len(RAW), b"\0")
    with pytest.warns(InputWarning, match="90 % of the samples were lost"):
        radar = read_capture(write(tmp_path, padded)).radar
    assert np.array_equal(radar.profiles[40 * before :][:40], expected)


def test_an_infineon_recordings_settings_point_to_its_folder(tmp_path):
    with pytest.raises(InputError, match="part of an Infineon recording"):
        read_capture(infineon(tmp_path) / "config.json")
