"""Arguments that set a size or a count are refused before anything is allocated."""

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.ticker import LinearLocator, MultipleLocator

import mpl_tricolore as tc

SHARES = np.random.default_rng(0).dirichlet([3, 3, 3], 12)
TABLE = {
    "x": [1, 2],
    "y": [1, 2],
    "a": [1, 2],
    "b": [3, 1],
    "c": [2, 2],
    "g": ["p"] * 2,
}
POINTS = {"x": "x", "y": "y", "parts": ["a", "b", "c"]}
TREE = {"Europe": {"France": 6, "Spain": 4}, "Asia": 9}


def diagram(**options):
    return plt.figure().add_subplot(projection="tricolore", **options)


def scatter(**options):
    return tc.scatterplot(TABLE, **POINTS, **options)


def note(**options):
    return scatter().collections[0].colorkey.annotate([1, 2, 3], "A", **options)


def area(**options):
    return tc.tree.area(TABLE, levels=["g"], x="x", value="a", **options)


def legend(**options):
    return tc.tree.legend(tc.tree_colors(TREE), **options)


COUNTS = {
    "gridsize of tribin": lambda n: diagram().tribin(*SHARES.T, gridsize=n),
    "gridsize by position": lambda n: diagram().tribin(*SHARES.T, None, n),
    "gridsize of the diagram's hexbin": lambda n: diagram().hexbin(
        *SHARES.T, gridsize=n
    ),
    "gridsize of hexbin": lambda n: tc.hexbin(TABLE, **POINTS, gridsize=(9, n)),
    "bins of tribin": lambda n: diagram().tribin(*SHARES.T, bins=n),
    "bins of hist2d": lambda n: diagram().hist2d(*SHARES.T, bins=(5, n)),
    "levels": lambda n: diagram().tricontour(*SHARES.T, SHARES[:, 0], levels=n),
    "levels by position": lambda n: diagram().tricontourf(*SHARES.T, SHARES[:, 0], n),
    "lutsize": lambda n: mpl.colormaps["tricolore"].resampled(n),
    "breaks": lambda n: tc.colorize(SHARES, breaks=n),
    "fontsize of treemap": lambda n: tc.tree.treemap(TREE, fontsize=n),
    "fontsize of bar": lambda n: tc.tree.bar(TREE, fontsize=n),
    "fontsize of radial": lambda n: tc.tree.radial(TREE, fontsize=n),
    "fontsize of area": lambda n: area(fontsize=n),
    "fontsize of legend": lambda n: legend(fontsize=n),
    "ncols": lambda n: legend(ncols=n),
    "ncols of a Lexis legend": lambda n: tc.lexis.dominance(
        np.ones((1, 1, 3)), period=[2000], age=[0], key_kws={"ncols": n}
    ),
    "labelspacing": lambda n: legend(labelspacing=n),
    "shrink": lambda n: tc.dissimilarity.key(shrink=n),
    "shrink of a key": lambda n: scatter(key_kws={"shrink": n}),
    "fontsize of a key": lambda n: scatter(key_kws={"fontsize": n}),
    "fontsize of a note": lambda n: note(fontsize=n),
    "max_size": lambda n: scatter(size=True, max_size=n),
    "spread": lambda n: scatter(spread=n),
    "height": lambda n: tc.facet(tc.scatterplot, TABLE, **POINTS, col="x", height=n),
}


@pytest.mark.parametrize("count", [10**9, 10**400, -5, np.inf, np.nan], ids=range(5))
@pytest.mark.parametrize("case", COUNTS)
def test_a_count_out_of_range_is_named(case, count):
    with pytest.raises(ValueError, match=f"^{case.split()[0]}="):
        COUNTS[case](count)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: diagram(ternary_sum=np.nan), "ternary_sum=nan"),
        (lambda: note(xytext=(1e9, 0)), "xytext=.*up to 10,000"),
        (lambda: scatter(missing_hatch="x" * 10**5), "missing_hatch=.*up to 30"),
        (lambda: scatter(spread=1e-300), "spread=1e-300 makes all data gray"),
        (lambda: scatter(total=10**400), "total=1000.* is not a total"),
        (
            lambda: tc.facet(tc.scatterplot, TABLE, **POINTS, col="x", height=99),
            "height=99 .* square inches",
        ),
        (lambda: diagram(rotation=np.inf), "rotation=inf"),
        (lambda: diagram().taxis.set_ticks(np.linspace(0, 1, 10**5)), "100,000 ticks"),
        (lambda: tc.dissimilarity.diagram(rings=range(10**30)), "rings="),
        (lambda: tc.imshow(np.ones((2, 2, 3)), extent=(0, np.inf, 0, 1)), "extent=inf"),
        (
            lambda: tc.hexbin(TABLE, **POINTS, xscale="log", extent=(1, 5000, 0, 9)),
            "lists exponents",
        ),
    ],
)
def test_other_sizes_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("which", ["major", "minor"])
@pytest.mark.parametrize("kind", [MultipleLocator, LinearLocator])
def test_a_locator_may_not_ask_for_endless_ticks(which, kind):
    ax = diagram()
    locator = kind(1e-12 if kind is MultipleLocator else 10**5)
    getattr(ax.taxis, f"set_{which}_locator")(locator)
    with pytest.raises(ValueError, match="ticks; the limit is 2,000"):
        ax.figure.canvas.draw()


def test_a_fine_step_suits_a_cropped_diagram():
    ax = diagram()
    ax.taxis.set_major_locator(MultipleLocator(1e-4))
    ax.set_ternary_lim(0, 0.001, 0, 0.001, 0.999, 1)
    ticks = ax.taxis.get_majorticklocs()
    np.testing.assert_allclose(np.diff(ticks), 1e-4)
    assert 11 <= len(ticks) <= 13
