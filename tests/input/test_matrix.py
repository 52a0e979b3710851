"""Every kind of input, through every entry point that takes it.

The kinds are listed in kinds.py, and the entry points in entries.py.
"""

import re
import warnings
from functools import cache

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.input import results
from tests.input.cases import (
    AMOUNTS,
    CLEAN,
    MISSING,
    PARTS,
    ROW,
    Case,
    table,
    with_cell,
)
from tests.input.entries import ENTRIES
from tests.input.kinds import KINDS
from tests.support import plain

pytestmark = pytest.mark.matrix


def taking(needs):
    return [
        name for name, entry in ENTRIES.items() if entry.takes >= set(needs.split())
    ]


def call(name, case, norm=None, **options):
    """Call an entry point on a new figure, with a norm that learns if it takes one."""
    plt.close("all")
    if "norm" in ENTRIES[name].takes:
        options["norm"] = tc.TernaryNorm("mean") if norm is None else norm
    return ENTRIES[name].call(case, **case.options, **options)


@cache
def outcome(name, case):
    return results.read(call(name, case))


def assert_untouched(norm):
    """Check that a failed call has neither taught *norm* nor drawn."""
    tc.colorize(pd.Series([1, 2, 7], PARTS[::-1]), norm)
    assert_allclose(norm.center, [0.1, 0.2, 0.7], rtol=1e-5)
    figures = [plt.figure(number) for number in plt.get_fignums()]
    assert not any(ax.has_data() for figure in figures for ax in figure.axes)


@pytest.mark.parametrize(
    ("kind", "name"), [(k, name) for k in KINDS for name in taking(KINDS[k].needs)]
)
def test_cell(kind, name):
    _, case, like, error, warning, order_only = KINDS[kind]
    before = case.data.copy()
    if like is not None:
        actual = results.read(call(name, case))
        results.assert_same(actual, outcome(name, like), order_only=order_only)
    else:
        norm, refusal = tc.TernaryNorm("mean"), None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                call(name, case, norm)
            except (ValueError, TypeError) as raised:
                if error is None:
                    raise
                refusal = str(raised)
        if refusal is not None:
            assert re.search(error, refusal), refusal
            assert len(refusal) < 450
            assert_untouched(norm)
        else:
            assert warning is not None, "no error"
            assert caught, "no warning"
            assert all(re.search(warning, str(item.message)) for item in caught)
            assert {item.filename for item in caught} == {
                ENTRIES[name].call.__code__.co_filename
            }
    pd.testing.assert_frame_equal(case.data, before)


@pytest.mark.parametrize("name", ENTRIES)
def test_one_value_shows_in_the_result(name):
    """Without this, the cells could compare nothing with nothing."""
    with pytest.raises((AssertionError, ValueError)):
        results.assert_same(outcome(name, Case(with_cell(900))), outcome(name, CLEAN))


@pytest.mark.parametrize("name", taking("norm"))
@pytest.mark.parametrize("case", [CLEAN, MISSING], ids=["clean", "missing"])
def test_the_clean_twins_are_right(name, case):
    amounts = AMOUNTS if case is CLEAN else np.delete(AMOUNTS, ROW, axis=0)
    if name == "hexbin of groups":  # there, only the point without a value is left out
        amounts = np.nan_to_num(case.data[PARTS].to_numpy())
    norm = tc.TernaryNorm("mean")
    colors, _ = results.read(call(name, case, norm))
    assert_allclose(norm.center, plain.center(amounts), rtol=1e-4)
    if name != "classify":
        drawn = np.concatenate([item.reshape(-1, 4) for item in colors])[:, None, :3]
        misses = np.abs(drawn - plain.colors(amounts, plain.center(amounts)))
        assert misses.max(axis=-1).min(axis=0).max() < 3 / 255


#: These pick their groups from the data, and so can take them in the norm's order.
REORDERING = {
    "hexbin of groups",
    "lexis.surface",
    "lexis.surface, wide",
    "lexis.surface, array",
    *(name for name in ENTRIES if name.endswith(", long")),
}


def assert_by_name(name, norm, expected):
    """Groups follow the norm's order. Parts listed in another order are refused."""
    backward = CLEAN.but(parts=PARTS[::-1])
    if name in REORDERING:
        results.assert_same(results.read(call(name, backward, norm)), expected)
    else:
        with pytest.raises(ValueError, match=r"farm.*order|order.*farm"):
            call(name, backward, norm)


@pytest.mark.parametrize("name", taking("norm"))
def test_a_shared_norm_goes_by_name(name):
    norm = tc.TernaryNorm("mean")
    assert_by_name(name, norm, results.read(call(name, CLEAN, norm)))


@pytest.mark.parametrize("name", taking("norm"))
def test_a_named_center_goes_by_name(name):
    center = pd.Series(plain.center(AMOUNTS), PARTS)
    assert_by_name(name, tc.TernaryNorm(center), outcome(name, CLEAN))


@pytest.mark.parametrize("name", taking("labels"))
def test_labels_go_by_name(name):
    labels = {"shop": "Trade", "farm": "Land"}
    figure = results.figure_of(call(name, CLEAN, key=True, key_kws={"labels": labels}))
    (key,) = [ax for ax in figure.findobj() if hasattr(ax, "get_tlabel")]
    assert [key.get_tlabel(), key.get_llabel(), key.get_rlabel()] == [
        "Land",
        "mill",
        "Trade",
    ]


@pytest.mark.parametrize("name", taking("names"))
@pytest.mark.parametrize("parse_math", [True, False])
def test_names_are_shown_as_typed(name, parse_math):
    parts = ["$1-$5", "$5%-$9", "_$9+"]
    data = table(parts=parts).rename(columns={"year": "$y$"})
    data["place"] = "$" + data.place + "$"
    mpl.rcParams["text.parse_math"] = parse_math
    result = call(name, Case(data, parts, year="$y$"), key=True)
    texts = results.shown_texts(results.figure_of(result))
    assert not [text for text, math in texts if math or "\\" in text]
    assert all(part in "".join(text for text, _ in texts) for part in parts)
