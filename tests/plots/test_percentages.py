import numpy as np
import pandas as pd
import pytest

from mpl_tricolore._plots.shared.rows import TableRows
from tests.support.data import sample

FIVE = 100 * sample(40, alpha=(9, 7, 3, 4, 2))
THREE = 100 * sample(40)
SMALL = 100 * sample(40, alpha=(1, 1, 1, 9, 9))
RNG = np.random.default_rng(1)


def among(values, names="abcde", parts=None, total=None):
    table = pd.DataFrame(values, columns=list(names)[: np.shape(values)[1]])
    rows = TableRows(table, parts or list(table)[:3], total, None)
    return rows.coloring(None, "tricolore", None, None).key_defaults.among


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ([[40, 27, 8], [44, 23, 8]], ["A %", "B %", "C %"]),
        (SMALL[:, :3], ["pct_a", "pctB", "c (percent)"]),
        (SMALL[:, :3] / 100, ["share_a", "share_b", "share_c"]),
        ([["40 %", "27 %", "8 %"]], "abc"),
        (FIVE[:, :3].round(1), "abc"),
        (FIVE[:, :3] / 100, "abc"),
        (FIVE.round(), "abcde"),
        (SMALL.round(1), "abcde"),
    ],
)
def test_percentages_of_a_larger_whole(values, names):
    assert among(values, names)


@pytest.mark.parametrize(
    ("values", "names"),
    [
        (THREE.round(), ["A %", "B %", "C %"]),
        ((THREE / 100).round(2), ["share_a", "share_b", "share_c"]),
        (RNG.poisson(25, (40, 3)).clip(max=33), "abc"),
        (RNG.poisson(20, (40, 5)), "abcde"),
        ([[40, 27, 8], [44, 23, 8]], "abc"),
        (RNG.lognormal(0, 1, (40, 3)), "abc"),
        (RNG.random((40, 3)), "abc"),
        (RNG.poisson(9, (40, 3)), ["perch", "percussion", "shareholders"]),
        (40 * FIVE[:, :3], ["share_a", "share_b", "share_c"]),
    ],
)
def test_no_false_alarm(values, names):
    assert not among(values, names)


def test_a_remainder_completes_the_whole():
    assert not among(FIVE[:, :2], ["A %", "B %"], total=100)
