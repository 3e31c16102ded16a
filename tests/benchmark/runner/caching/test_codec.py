import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from benchmark import Waveform
from benchmark.runner.caching import codec

DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=8,
)


@given(DATA)
def test_plain_data_comes_back_with_its_types(value):
    assert repr(codec.loads(codec.dumps(value))) == repr(value)


@given(arrays.arrays(arrays.scalar_dtypes(), arrays.array_shapes(min_dims=0, min_side=0)))
def test_arrays_come_back_bit_for_bit(array):
    back = codec.loads(codec.dumps(Waveform(array, 2.0))).values
    assert (back.dtype, back.shape, back.tobytes()) == (array.dtype, array.shape, array.tobytes())


def test_the_digest_sees_content_and_shape_but_not_memory_layout():
    grid = np.arange(6.0).reshape(2, 3)
    assert codec.digest(grid) == codec.digest(np.asfortranarray(grid))
    assert len({codec.digest(a) for a in (grid, grid.reshape(3, 2), grid + 1e-12)}) == 3


def test_an_arbitrary_object_is_refused_rather_than_pickled():
    with pytest.raises(codec.NotData):
        codec.dumps({"model": object()})


@given(st.data())
def test_a_changed_byte_is_noticed_or_harmless(data):
    content = bytearray(codec.dumps({"values": np.arange(20.0)}))
    content[data.draw(st.integers(0, len(content) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        back = codec.loads(bytes(content))
    except codec.Damaged:
        return
    assert back["values"].tolist() == list(range(20))


def test_stored_bytes_cannot_name_a_class_that_is_not_data():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("tree.json", json.dumps({"record": ["zipfile", "ZipFile", {"dict": []}]}))
    with pytest.raises(codec.Damaged, match="not a dataclass"):
        codec.loads(buffer.getvalue())
