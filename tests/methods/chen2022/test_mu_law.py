import numpy as np
import pytest

from methods.chen2022.mu_law import compress, encode, level_values


def test_a_tenth_is_compressed_as_the_formula_says():
    assert compress(np.array([0.1, -1.0])) == pytest.approx([0.59099, -1], abs=1e-5)


def test_each_level_is_the_code_of_its_own_value():
    assert np.array_equal(encode(level_values(256), 256), np.arange(256))


def test_values_out_of_range_take_the_end_levels_and_gaps_none():
    assert encode(np.array([-3, 3, np.nan]), 256).tolist() == [0, 255, -1]
