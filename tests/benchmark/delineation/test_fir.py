import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from benchmark.delineation.fir import Fir


@given(half=st.integers(0, 60), length=st.integers(1, 400))
def test_it_equals_a_direct_correlation_with_held_ends(half, length):
    rng = np.random.default_rng(0)
    taps, values = rng.normal(size=2 * half + 1), rng.normal(size=length)
    expected = ndimage.correlate1d(values, taps, mode="nearest")
    np.testing.assert_allclose(Fir(taps)(values), expected, atol=1e-10)
