from typing import ClassVar, Literal

import numpy as np
import pytest

from benchmark import InputError, Method
from benchmark.parameters import checked_values, full_name, parameters_of, split_name


class Mine(Method):
    name: str = "mine"
    gap_s: float = 0.5
    order: "int" = 4
    label: str = "a"
    smooth: bool = False
    window: Literal["hann", "box"] = "hann"
    band_hz: tuple[float, float] = (5.0, 30.0)
    limit: float | None = None
    constant: ClassVar[float] = 1.0
    weights: np.ndarray | None = None
    learned: tuple[str, ...] = ()
    unannotated = 2.0


def read(text):
    return checked_values("mine", parameters_of(Mine), split_name(text)[1])


def test_only_annotated_plain_attributes_are_parameters():
    expected = ["gap_s", "order", "label", "smooth", "window", "band_hz", "limit"]
    assert list(parameters_of(Mine)) == expected


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("mine[ order = 2, gap_s=1 ]", {"gap_s": 1.0, "order": 2}),
        ("mine[label=12,smooth=true,limit=None]", {"label": "12", "limit": None, "smooth": True}),
        ("mine[label='a,b]',window=box]", {"label": "a,b]", "window": "box"}),
        ("dir[1]/mine.py[band_hz=[8, 20]]", {"band_hz": (8, 20)}),
        ("mine[]", {}),
    ],
)
def test_settings_are_read_in_their_types_and_written_back(text, values):
    assert repr(read(text)) == repr(values)
    assert read(full_name("mine", values)) == values


@pytest.mark.parametrize("wrong", ["gap=1", "gap_s=wide", "order=2.5", "order=true", "window=x"])
def test_a_wrong_name_or_type_lists_the_right_ones(wrong):
    with pytest.raises(InputError, match=r"gap_s: float = 0\.5; order: int = 4"):
        read(f"mine[{wrong}]")


def test_the_constructor_sets_and_checks_them():
    assert (Mine(gap_s=np.float32(0.25)).gap_s, Mine().gap_s) == (0.25, 0.5)
    with pytest.raises(InputError, match="gap_s cannot be 'wide'"):
        Mine(gap_s="wide")
