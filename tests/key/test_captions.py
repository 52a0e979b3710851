import pytest

from mpl_tricolore._diagram.units import NumberFormat
from mpl_tricolore._key.captions import _format_amounts


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ([0, 5e-13, 1.5e-12], "0 5e-13 1.5e-12"),
        ([0, 5e14, 6e19], "0 5e14 6e19"),
        ([-2e-9, -0.0, 2e-9], "-2e-9 0 2e-9"),
        ([1e-8, 0.01, 1], "1e-8 0.01 1"),
        ([0, 0.0001, 0.002], "0 0.0001 0.002"),
        ([500, 2e4, 8e14], "500 20k 800T"),
    ],
)
def test_a_scale_is_scientific_beyond_the_usual_range(amounts, expected):
    assert _format_amounts(amounts, NumberFormat()) == expected.split()
