import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from mpl_tricolore._plots.shared.fade import read_fade
from tests.support import plain
from tests.support.figures import colors_at
from tests.support.tables import (
    ABC,
    PLOTS,
    SHARES,
    TABLE,
    TOTALS,
    middles,
    shown,
    small_axes,
)

PEOPLE = np.array([1, 10, 100, 1000, 100, 10])


def opacity(levels):
    return 0.12 + 0.88 * np.clip(levels, 0, 1)


def alphas(fade, table=TABLE, **options):
    table = table.assign(people=PEOPLE)
    ax = PLOTS["scatterplot"](table, fade=fade, key=False, ax=small_axes(), **options)
    return ax.collections[0].get_alpha()


@pytest.mark.parametrize("name", PLOTS)
def test_small_totals_fade_into_the_paper(name):
    ax = PLOTS[name](TABLE[::-1], fade=True, key=False, ax=small_axes())
    expected = 1 + opacity(np.sqrt(TOTALS / 400))[:, None] * (plain.colors(SHARES) - 1)
    plain.assert_colors(colors_at(ax, middles(name)), expected, 2)


@pytest.mark.parametrize("name", ["choropleth", "scatterplot"])
@pytest.mark.parametrize("alpha", [1, 0.6])
def test_what_is_faint_fades_into_the_paper_and_not_into_a_base_map(name, alpha):
    ax = small_axes()
    ax.fill([-1, 4, 4, -1], [-1, -1, 3, 3], color="blue")
    PLOTS[name](TABLE, fade=True, alpha=alpha, key=False, ax=ax)
    ax = pickle.loads(pickle.dumps(ax))
    faded = 1 + opacity(np.sqrt(TOTALS / 400))[:, None] * (plain.colors(SHARES) - 1)
    expected = alpha * faded + (1 - alpha) * np.array([0, 0, 1])
    plain.assert_colors(colors_at(ax, middles(name)), expected, 2)
    ax.collections[0].set_zorder(0)
    plain.assert_colors(colors_at(ax, middles(name)), [[0, 0, 1]] * 6)


def test_the_key_shows_the_scale():
    table = TABLE.assign(**{"$ per $": PEOPLE})
    ax = PLOTS["heatmap"](table, fade=("$ per $", LogNorm()))
    assert {r"\$ per \$", "10", "100"} <= shown(ax)
    scale = get_key_options(ax.collections[0]).fade
    assert scale.ticks == (1, 10, 100, 1000)
    assert_allclose(scale.alphas, opacity(np.log10(scale.amounts) / 3))


@pytest.mark.parametrize(
    ("fade", "levels"),
    [
        ("people", np.sqrt(PEOPLE / 100)),
        (PEOPLE.tolist(), np.sqrt(PEOPLE / 100)),
        (TABLE.assign(n=PEOPLE).n[::-1], np.sqrt(PEOPLE / 100)),
        (Normalize(0, 200), TOTALS / 200),
        (("people", LogNorm(10, 1000)), np.log10(PEOPLE / 10) / 2),
        (("people", BoundaryNorm([0, 5, 50, 500], 3)), [0, 0.5, 1, 1, 1, 0.5]),
        ([7] * 6, 1),
    ],
)
def test_what_to_fade_by_and_its_scale(fade, levels):
    assert_allclose(alphas(fade), opacity(levels))


def test_alpha_multiplies_and_false_is_off():
    assert_allclose(alphas("people", alpha=0.5), 0.5 * alphas("people"))
    assert alphas(False) is None


def test_a_norm_learns_its_limits_only_from_a_call_that_works():
    norm = LogNorm()
    with pytest.raises(AttributeError):
        alphas(("people", norm), colour="red")
    assert not norm.scaled()
    alphas(("people", norm))
    assert (norm.vmin, norm.vmax) == (1, 1000)


def test_fade_changes_no_center():
    norm = tc.TernaryNorm("mean")
    alphas("people", norm=norm)
    assert_allclose(norm.center, plain.center(SHARES), rtol=1e-5)


@pytest.mark.parametrize("scale", [1e-7, 1, 37, 1e12])
def test_ticks_are_few_round_and_span_the_bar(scale):
    amounts = scale * np.random.default_rng(0).lognormal(0, 2, 500)
    fading = read_fade(True).fit(amounts)
    ticks = np.array(fading.scale.ticks)
    assert len(ticks) == 4
    assert [float(f"{tick:.2g}") for tick in ticks] == list(ticks)
    assert_allclose(fading.opacity(ticks[[0, -1]]), [0.12, 1])
    assert 0.25 <= np.mean(fading.opacity(amounts) == 1) < 0.35


@pytest.mark.parametrize(
    ("fade", "options", "message"),
    [
        ("peple", {}, "fade='peple'.*Did you mean 'people'"),
        (0.5, {}, "for one opacity, pass alpha="),
        ([1, 2], {}, r"shape \(2,\), but data has 6 rows"),
        (PEOPLE - 2, {}, "fade holds -1"),
        (LogNorm, {}, "cannot scale amounts"),
        (tc.TernaryNorm(), {}, "cannot scale amounts"),
        (LogNorm(0, 10), {}, "above zero if it is logarithmic"),
        ((LogNorm(), "people"), {}, "not a pair"),
        (True, {"alpha": np.ones(6)}, "pass only one"),
    ],
)
def test_bad_requests(fade, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        alphas(fade, **options)


def test_shares_and_unknown_amounts_draw_a_warning():
    percents = TABLE.assign(**dict(zip(ABC, 100 * SHARES.T, strict=True)))
    with pytest.warns(UserWarning, match="always add up to 100"):
        alphas(True, percents)
    with pytest.warns(UserWarning, match="first in row 1"):
        assert alphas([9, np.nan, 9, 9, 9, 9])[1] == 0.12


GRID = TABLE.assign(people=[4, 16, 36, 64, 64, 100])
#: The hexagons are so small that each holds one row.
EVERY_PLOT = {
    **PLOTS,
    "hexbin": partial(tc.hexbin, x="x", y="y", parts=ABC, gridsize=20),
    "surface": partial(tc.lexis.surface, period="x", age="y", value=ABC),
}


def opacities(name, table, fade):
    """Return the rising opacities of the items that have a composition."""
    ax = EVERY_PLOT[name](table, fade=fade, key=False, ax=small_axes())
    items = ax.collections[0]
    present = np.isfinite(np.ma.filled(items.get_array(), np.nan))
    return np.sort(np.ravel(items.get_alpha())[present.ravel()])


@pytest.mark.parametrize("name", EVERY_PLOT)
class TestEveryPlotFadesAlike:
    EXPECTED = opacity(np.sqrt(GRID.people / 60))  # 60 is round, and just below 64

    def test_by_a_column_or_an_array(self, name):
        for fade in "people", GRID.people.to_numpy(), GRID.people[::-1]:
            assert_allclose(opacities(name, GRID, fade), self.EXPECTED)

    @pytest.mark.parametrize("blank", [np.nan, 0])
    @pytest.mark.parametrize("people", [1e6, -999, np.nan])
    def test_rows_without_a_composition_do_not_count(self, name, blank, people):
        empty = GRID.assign(y=GRID.y + 2, people=people, a=blank, b=blank, c=blank)
        table = pd.concat([GRID, empty.assign(geometry=None)], ignore_index=True)
        assert_allclose(opacities(name, table, "people"), self.EXPECTED)

    def test_a_missing_amount_warns_once(self, name):
        table = GRID.assign(people=GRID.people.where(GRID.index != 1))
        with pytest.warns(UserWarning, match="fade is missing in 1 ") as caught:
            found = opacities(name, table, "people")
        assert len(caught) == 1
        assert found[0] == pytest.approx(0.12)

    def test_negative_amounts_need_a_scale(self, name):
        table = GRID.assign(people=GRID.people - 20)
        with pytest.raises(ValueError, match=r"fade holds -16.*Normalize"):
            opacities(name, table, "people")
        found = opacities(name, table, ("people", Normalize(-20, 80)))
        assert_allclose(found, opacity(GRID.people / 100))


def test_a_sum_does_not_hide_a_fill_value():
    table = pd.concat([GRID, GRID.assign(people=-1)], ignore_index=True)
    with pytest.raises(ValueError, match="fade holds -1"):
        opacities("hexbin", table, "people")


def test_an_array_follows_its_rows_into_panels_of_hexagons():
    table = GRID.assign(panel=list("ababab"))
    options = {"x": "x", "y": "y", "parts": ABC, "gridsize": 20, "key": False}
    axes = tc.facet(
        tc.hexbin, table, col="panel", fade=GRID.people.to_numpy(), **options
    )
    for i, ax in enumerate(axes.flat):
        expected = opacity(np.sqrt(GRID.people[i::2] / 60))
        assert_allclose(np.sort(ax.collections[0].get_alpha()), expected)


@pytest.mark.parametrize(("parts", "factor"), [(ABC, 1), (ABC[:2], 2)])
def test_the_total_is_that_of_the_three_parts_that_are_drawn(parts, factor):
    table, scale = TABLE.assign(all=2 * TOTALS), Normalize(0, 2 * TOTALS.max())
    found = alphas(scale, table, parts=parts, total="all")
    assert_allclose(found, opacity(factor * TOTALS / scale.vmax))
