import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import LogNorm, Normalize
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.lexis.tables import (
    AGES,
    COUNTS,
    CUBE,
    DEATHS,
    LONG,
    NAMES,
    YEARS,
    cell,
    is_outlined,
)
from tests.support import plain
from tests.support.figures import assert_tidy, pixels_at, render

SHARES = plain.close(DEATHS.values)


def one_panel(table=DEATHS, **options):
    options = {**NAMES, "groups": "External", "ax": plt.figure().gca(), **options}
    (ax,) = tc.lexis.small_multiples(table, **options)
    return ax.collections[0]


def test_shares_outlines_and_the_colors_of_narrow_cells():
    _, axes = plt.subplots(2, 5, figsize=(7.2, 5), dpi=300)
    panels = tc.lexis.small_multiples(DEATHS, **NAMES, grid=False, ax=axes)
    for i, ax in enumerate(panels):
        assert_allclose(ax.collections[0].get_array(), SHARES[..., i], atol=1e-12)
        for row, age in (0, 0.5), (5, 22), (12, 57), (21, 102):
            found = [is_outlined(ax, year, age) for year in np.arange(1925.5, 2000, 6)]
            assert_array_equal(found, SHARES[row, ::6].argmax(axis=-1) == i)
    image = render(ax.figure)
    for i, year, age in (1, 1944, 22), (4, 1960, 0):  # a year wide, and a year high
        ax = panels[i]
        assert is_outlined(ax, year + 0.5, age + 0.5)
        found = pixels_at(
            ax.figure, ax.transData.transform((year + 0.5, age + 0.5)), image
        )
        plain.assert_colors(found, ax.collections[0].to_rgba(cell(ax, year, age)), 1.5)
    assert ax.spines["bottom"].get_window_extent().y1 < ax.bbox.y0 - 4


@pytest.mark.parametrize(
    ("options", "edges", "extend"),
    [
        ({}, np.arange(11) / 10, "neither"),
        ({"vmax": 0.8}, np.arange(9) / 10, "max"),
        ({"vmin": 0.2, "vmax": 0.45}, [0.2, 0.25, 0.3, 0.35, 0.4, 0.45], "both"),
        ({"bins": 4}, [0, 0.25, 0.5, 0.75, 1], "neither"),
        ({"bins": [0, 0.005, 0.2, 0.95]}, [0, 0.005, 0.2, 0.95], "neither"),
    ],
)
def test_bins_and_limits(options, edges, extend):
    mesh = one_panel(**options)
    assert_allclose(mesh.norm.boundaries, edges)
    assert mesh.colorbar.extend == extend
    labels = [f"{100 * edge:.3g}%" for edge in edges]
    assert [t.get_text() for t in mesh.colorbar.ax.get_yticklabels()] == labels


def test_a_norm_learns_from_all_panels_and_not_from_a_failed_call():
    norm = LogNorm()
    with pytest.raises(AttributeError):
        tc.lexis.small_multiples(CUBE, **NAMES, norm=norm, nonsense=1)
    assert not norm.scaled()
    assert not plt.get_fignums()
    panels = tc.lexis.small_multiples(CUBE, **NAMES, norm=norm, key=False)
    assert all(ax.collections[0].norm is norm for ax in panels)
    shares = plain.close(COUNTS)
    assert_allclose([norm.vmin, norm.vmax], [shares.min(), shares.max()])
    assert one_panel(norm=Normalize(0, 0.8)).colorbar.extend == "max"
    assert one_panel(norm="log", vmin=0.01).norm.vmin == 0.01


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bins": [0, 20, 80]}, "from 0 to 1"),
        ({"bins": [0.5, 0.2, 1]}, "rising"),
        ({"bins": 1}, "bins=1"),
        ({"vmax": 80}, "vmax=80.*between 0 and 1"),
        ({"vmin": 0.5, "vmax": 0.2}, "make vmin smaller"),
        ({"bins": 5, "norm": Normalize()}, "bins and norm each set the scale"),
        ({"norm": Normalize(), "vmax": 0.8}, "norm and vmax"),
        ({"norm": tc.TernaryNorm()}, "ordinary cmap and norm"),
        ({"cmap": "tricolore"}, "ordinary cmap and norm"),
        ({"ax": []}, "0 Axes, but there are 3 groups"),
        ({"ax": [1, 2, 3]}, "must hold an Axes"),
    ],
)
def test_errors(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        tc.lexis.small_multiples(CUBE, **NAMES, **options)


@pytest.mark.parametrize(
    "options",
    [{}, {"groups": ["External"]}, {"groups": ["External"], "other": None, "ax": None}],
)
def test_one_group_shows_its_share_of_the_whole(options):
    mesh = one_panel(**options)
    assert_allclose(mesh.get_array(), SHARES[..., 1], atol=1e-12)
    assert (mesh.axes.get_title(), mesh.colorbar.ax.get_ylabel()) == (
        "External",
        "Share",
    )


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (LONG[LONG.cause == "b"], {}),
        (LONG[LONG.cause == "b"], {"group": None}),
        (LONG[LONG.cause == "b"].assign(cause="All causes"), {}),
        (CUBE.sel(cause="b").T, {"group": None, "value": None}),
        (COUNTS[..., 1], {"period": YEARS, "age": AGES, "group": "n", "value": None}),
    ],
)
def test_data_of_one_group_are_drawn_as_they_are(table, options):
    mesh = one_panel(table, groups=None, **options)
    assert_array_equal(mesh.get_array(), COUNTS[..., 1])
    assert mesh.get_clim() == (COUNTS[..., 1].min(), COUNTS[..., 1].max())
    assert mesh.colorbar.ax.get_ylabel() == "n"


def test_a_column_of_totals_may_be_drawn_alone():
    rates = LONG[LONG.cause == "b"].rename(columns={"n": "Total"})
    mesh = one_panel(rates, groups=None, group=None, value="Total")
    assert_array_equal(mesh.get_array(), COUNTS[..., 1])


def test_small_multiples_in_one_column_of_a_journal():
    _, axes = plt.subplots(
        2, 3, figsize=(3.5, 3.5), layout="constrained", sharex=True, sharey=True
    )
    panels = tc.lexis.small_multiples(DEATHS, **NAMES, ax=axes)
    texts = assert_tidy(axes[0, 0].figure)
    assert all(ax.title in texts for ax in panels)


@pytest.mark.slow
def test_many_tall_surfaces_fit_on_a_page():
    names = ["Injury and Poisoning", "Musculoskeletal", *"ABCDEFGHIJKLMN"]
    panels = tc.lexis.small_multiples(
        np.ones((11, 15, 16)),
        period=range(1995, 2010),
        age=range(50, 105, 5),
        group=names,
    )
    figure = panels[0].figure
    assert figure.get_figheight() <= 9
    assert panels[0].title in assert_tidy(figure)
    figure.set_size_inches(3.5, 3.5)
    assert panels[1].title in assert_tidy(figure)
