import itertools
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter
from mpltern.datasets import soil_texture_classes
from mpltern.ternary import TernaryAxes
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore import simplex
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import (
    LABELS,
    assert_tidy,
    corner_ahead,
    drawn_at,
    drawn_texts,
    render,
    scales,
    status_bar,
    tick_labels,
)

pytestmark = pytest.mark.matrix

CENTERS = [(33.6, 42.8, 23.6), (48.4, 50.0, 1.6), (4.6, 8.3, 87.2), (98.3, 0.6, 1.1)]
CORNERS = np.array([[0, 1], [-(3**-0.5), 0], [3**-0.5, 0]])
CROPS = [None, (0.02, 0.9, 0.05, 0.93, 0.05, 0.93), (0.01, 0.5, 0.02, 0.6, 0.05, 0.8)]


def diagram(center=(4, 24, 72), size=(6.4, 4.8), **options):
    figure = plt.figure(figsize=size, layout="constrained")
    return figure.add_subplot(projection="tricolore", center=center, **options)


def expected_xy(shares, center=(4, 24, 72)):
    return plain.close(np.divide(shares, center)) @ CORNERS


def ends_of(line):
    return line.get_transform().transform(line.get_xydata())


def distance_to(point, ends):
    (x, y), (u, v) = ends[1] - ends[0], point - ends[0]
    return abs(x * v - y * u) / np.hypot(x, y)


def test_data_are_perturbed():
    ax, shares = diagram(), sample(12)
    assert isinstance(ax, TernaryAxes)
    expected = expected_xy(shares)
    assert_allclose(ax.scatter(*shares.T).get_offsets(), expected)
    assert_allclose(ax.plot(*(100 * shares).T)[0].get_xydata(), expected)
    assert_allclose(ax.fill(*shares.T)[0].get_xy()[:-1], expected)
    assert_allclose(ax.text(*shares[0], "x").get_position(), expected[0])
    triangles = ax.tripcolor(*shares.T, shares[:, 0]).get_paths()
    vertices = np.vstack([path.vertices for path in triangles])
    assert_allclose(np.unique(vertices, axis=0), np.unique(expected, axis=0))
    assert_allclose(ax.scatter(4, 24, 72).get_offsets(), [[0, 1 / 3]], atol=1e-12)


def test_contours_of_a_share_follow_its_grid_line():
    ax, shares = diagram(), sample(4000, alpha=(1, 3, 6))
    contour = (
        ax.tricontour(*shares.T, shares[:, 0], levels=[0.1]).get_paths()[0].vertices
    )
    found = ax.transProjection.inverted().transform(contour)[:, 0]
    assert np.median(np.abs(found - 0.1)) < 1e-3


@pytest.mark.parametrize("center", CENTERS)
@pytest.mark.parametrize("crop", CROPS)
@pytest.mark.parametrize("total", [1, 100])
def test_a_point_with_a_tenth_lies_on_that_grid_line(center, crop, total):
    ax = diagram(center, ternary_sum=total)
    if crop:
        ax.set_ternary_lim(*np.multiply(crop, total))
    for axis in ax.taxis, ax.laxis, ax.raxis:
        axis.set_ticks([0.1 * total])
    lines = [getattr(ax, f"ax{name}line")(0.1 * total) for name in "tlr"]
    ax.figure.set_layout_engine(None)
    ax.figure.draw_without_rendering()
    for part, axis in enumerate([ax.taxis, ax.laxis, ax.raxis]):
        tick = axis.get_major_ticks()[0]
        grid = ends_of(tick.gridline)
        for point in drawn_at(ax, np.roll([[10, 45, 45], [10, 40, 50]], part, axis=1)):
            assert distance_to(point, grid) < 1e-6
        assert_allclose(ends_of(lines[part]), grid)
        border = ax.patch.get_verts()
        sides = [
            side
            for side in itertools.pairwise(border)
            if np.ptp(side, axis=0).max() > 1e-6
        ]
        assert all(min(distance_to(end, side) for side in sides) < 1e-6 for end in grid)
        # The tick mark prolongs the grid line outward.
        marker = tick.tick1line._marker
        mark = np.diff(
            marker.get_transform().transform(marker.get_path().vertices), axis=0
        )[0]
        outward = grid[0] - grid[1]
        assert mark @ outward / np.hypot(*mark) / np.hypot(*outward) == pytest.approx(1)
    assert ax.bbox.padded(1e-6).count_contains(ax.patch.get_verts()) == len(
        ax.patch.get_verts()
    )


@pytest.mark.parametrize("center", [None, *CENTERS])
@pytest.mark.parametrize("size", [(2.5, 2.3), (3.5, 3), (8, 7)])
def test_default_ticks_are_round_and_fit(center, size):
    ax = diagram(center, size)
    ax.set_labels(LABELS)
    ax.set_title("Title")
    assert_tidy(ax.figure)
    for axis in ax.taxis, ax.laxis, ax.raxis:
        labels, ticks = tick_labels(axis), axis.get_majorticklocs()
        assert len(ticks) >= (1 if size[0] < 3 else 2)
        assert_allclose([float(text[:-1]) for text in labels], 100 * ticks)
        assert all(len(f"{min(t, 1 - t):.9f}".strip("0.")) <= 2 for t in ticks)


def test_a_magnified_part_gets_small_ticks():
    ax = diagram((98.3, 0.6, 1.1), (8, 7))
    assert {"0.1%", "1%"} <= set(tick_labels(ax.raxis)) | set(tick_labels(ax.laxis))
    assert "99%" in tick_labels(ax.taxis)


def test_ticks_and_formatters_can_be_set():
    ax = diagram()
    ax.taxis.set_ticks([0.001, 0.01, 1 / 3, 0.999])
    assert tick_labels(ax.taxis) == ["0.1%", "1%", "33%", "99.9%"]
    ax.taxis.set_major_formatter(FuncFormatter(lambda x, _: f"{1000 * x:.0f}‰"))
    assert tick_labels(ax.taxis)[:2] == ["1‰", "10‰"]
    ax.tick_params(labelrotation="tick")
    render(ax.figure)
    assert len({label.get_rotation() for label in ax.taxis.get_ticklabels()}) == 4


def test_moving_the_center_moves_what_is_plotted():
    ax, shares = diagram(), sample(5)
    points, (line,), rule = ax.scatter(*shares.T), ax.plot(*shares.T), ax.axtline(0.1)
    for center in CENTERS[:2]:
        ax.center = center
        render(ax.figure)
        expected = ax.transData.transform(expected_xy(shares, center))
        assert_allclose(
            points.get_offset_transform().transform(points.get_offsets()), expected
        )
        assert_allclose(ends_of(line), expected)
        assert distance_to(drawn_at(ax, [10, 45, 45])[0], ends_of(rule)) < 1e-6


def test_status_bar_shows_original_shares():
    ax = diagram()
    ax.set_labels(LABELS)
    assert (
        status_bar(ax, expected_xy([10, 30, 60]))
        == "Primary 10.0%, Secondary 30.0%, Tertiary 60.0%"
    )


def test_clear_undoes_a_crop_and_pickling_works():
    ax, fresh = diagram(), diagram()
    ax.set_ternary_min(0.02, 0.1, 0.4)
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))
    ax.clear()
    assert_allclose(ax.patch.get_xy(), fresh.patch.get_xy())
    assert_allclose(ax.viewLim, fresh.viewLim)


def test_a_first_bare_call_of_grid_keeps_it_on():
    ax = diagram()
    ax.grid()
    assert ax.taxis.get_gridlines()[0].get_visible()
    ax.grid(False)
    assert not ax.taxis.get_gridlines()[0].get_visible()


def test_parts_are_aligned_masked_and_left_alone():
    ax, table = diagram(), pd.DataFrame(100 * sample(4))
    assert_allclose(
        ax.scatter(table[0], table[1][::-1], table[2]).get_offsets(),
        expected_xy(table.values),
    )
    line = ax.plot(np.ma.masked_less([-9999, 0, 1], 0), [1, 0, 1], [1, 0, 1])[0]
    assert np.isnan(line.get_xydata()[:, 0]).tolist() == [True, True, False]
    columns = np.array(table.values.T)
    assert ax.tribin(*columns, gridsize=4).get_array().sum() == 4
    diagram(None).hexbin(*columns, gridsize=4)
    assert_array_equal(columns, table.values.T)


@pytest.mark.parametrize("method", ["hexbin", "hist2d", "barbs"])
def test_methods_that_cannot_be_right_say_so(method):
    with pytest.raises(NotImplementedError, match=f"{method} cannot be right"):
        getattr(diagram(), method)(*sample(5).T)


def test_errors():
    with pytest.raises(ValueError, match=r"simplex\.center"):
        diagram("mean")
    with pytest.raises(ValueError, match=r"center=\(0, 1, 1\)"):
        diagram((0, 1, 1))
    with pytest.raises(ValueError, match="nothing to show"):
        diagram().set_ternary_lim(0.5, 1, 0.4, 1, 0.3, 1)
    with pytest.raises(ValueError, match="not a polygon"):
        diagram().fields({"line": [[1, 0, 0], [0, 1, 0]]})


@pytest.mark.parametrize("center", [(1, 1, 1), (15, 60, 25)])
def test_soil_classes_move_with_the_data_and_hold_their_names(center):
    ax = diagram(center, (7, 6))
    polygons = ax.fields(soil_texture_classes)
    texts = drawn_texts(ax.figure)
    for name, vertices in soil_texture_classes.items():
        assert_allclose(
            polygons[name].get_xy()[:-1], expected_xy(vertices, center), atol=1e-12
        )
        (box,) = (box for text, box in texts.items() if text.get_text() == name)
        assert polygons[name].contains_point((box.min + box.max) / 2)
    assert polygons["loam"].contains_point(drawn_at(ax, [20, 40, 40])[0])


def test_curved_borders_are_straight_in_log_ratios():
    vertices = np.array([[8, 1, 1], [1, 8, 1], [1, 1, 8]])
    outline = diagram().fields({"$1-$2": vertices}, curved=True)["$1-$2"].get_xy()
    halfway = expected_xy(np.sqrt(vertices[0] * vertices[1]))
    assert np.hypot(*(outline - halfway).T).min() < 1e-12


def test_groups():
    ax, shares = diagram(), sample(200, alpha=(4, 24, 72))
    assert_allclose(
        ax.group_center(*shares.T).get_offsets()[0], expected_xy(plain.center(shares))
    )
    wide = Path(ax.predictive_region(*shares.T, 0.67).get_xydata())
    narrow = Path(ax.confidence_region(*shares.T).get_xydata())
    assert wide.contains_points(expected_xy(shares)).mean() == pytest.approx(
        0.67, abs=0.07
    )
    assert wide.contains_path(narrow)
    shares[0, 0] = 0
    with pytest.raises(ValueError, match="delta="):
        ax.predictive_region(*shares.T)
    replaced = tc.simplex.replace_zeros(shares, 0.001)
    lines = (
        ax.predictive_region(*shares.T, delta=0.001),
        ax.predictive_region(*replaced.T),
    )
    assert_allclose(lines[0].get_xydata(), lines[1].get_xydata())
    ax.set_labels(["Q", "F", "L"], perturbed=True)
    assert ax.get_llabel() == "$p$(F)"


def test_crop_and_group_colors():
    ax, shares = diagram(), sample(50, alpha=(40, 240, 720))
    ax.scatter(*shares.T, color="teal")
    assert ax.predictive_region(*shares.T).get_color() == (0, 128 / 255, 128 / 255)
    ax.crop(*shares.T)
    ax.set_labels(LABELS)
    assert_tidy(ax.figure)
    minima = np.array([ax.get_tlim(), ax.get_llim(), ax.get_rlim()])[:, 0]
    assert (minima < shares.min(axis=0)).all()
    assert minima.sum() > 0.8


def test_fill_values_and_limits_in_percent_are_refused():
    with pytest.raises(ValueError, match=r"t is negative \(-9999\)"):
        diagram().scatter([-9999], [1], [2])
    for center in None, (4, 24, 72):
        with pytest.raises(ValueError, match="from 0 to 1"):
            diagram(center).set_ternary_min(5, 20, 10)


def test_annotations_take_shares_or_the_plane():
    ax = diagram()
    note = ax.annotate(
        "A", (10, 30, 60), (2, 5, 93), arrowprops={"shrinkB": 0, "arrowstyle": "-"}
    )
    flat = ax.annotate("B", (0.1, 0.2), xytext=(3, 3), textcoords="offset points")
    for center in (4, 24, 72), (1, 1, 2):
        ax.center = center
        ax.figure.draw_without_rendering()
        tip = note.arrow_patch.get_path().vertices[-1]
        assert_allclose(tip, drawn_at(ax, [10, 30, 60])[0], atol=0.5)
        assert note.get_window_extent().padded(1).contains(*drawn_at(ax, [2, 5, 93])[0])
    assert (flat.xy, flat.xycoords) == ((0.1, 0.2), "data")
    with pytest.raises(ValueError, match="three shares"):
        ax.annotate("C", (1, 2, 3), xycoords="axes fraction")


@pytest.mark.parametrize("center", [(48.4, 50, 1.6), (4.6, 8.3, 87.2)])
def test_the_papers_grid_is_legible_and_each_side_is_named(center):
    ax = diagram(center)
    ax.set_labels(LABELS)
    for axis in scales(ax):
        axis.set_ticks([0.01, 0.1, 0.33, 0.67, 0.9, 0.99])
    texts = [text.get_text() for text in assert_tidy(ax.figure)]
    for part, axis in enumerate(scales(ax)):
        assert texts.count(LABELS[part]) == (2, 2, 1)[part]  # the last is next to it
        assert corner_ahead(ax, axis.arrow) == part


@pytest.fixture
def ax():
    return plt.figure().add_subplot(projection="tricolore", center=(4, 24, 72))


def censored(size, zeros):
    shares = sample(size, alpha=(55, 1, 44))
    shares[np.argsort(shares[:, 1])[:zeros], 1] = 0
    return shares


def test_a_center_warns_where_zeros_bias_it(ax):
    with pytest.warns(UserWarning, match=r"zero in 10 of 20.*delta=") as caught:
        ax.group_center(*censored(20, 10).T)
    assert caught[0].filename == __file__
    ax.group_center(*censored(2000, 1).T)  # too few to matter
    marker = ax.group_center(*censored(20, 10).T, delta=0.005)
    expected = ax.scatter(*simplex.center(censored(20, 10), delta=0.005))
    assert_allclose(marker.get_offsets(), expected.get_offsets())


def test_the_error_polygon_is_perturbed_with_the_data(ax):
    shares = sample(30)
    line = ax.error_polygon(*shares.T)
    drawn = ax.transProjection.inverted().transform(line.get_xydata())
    mean, deviation = shares.mean(axis=0), shares.std(axis=0, ddof=1)
    assert_allclose(drawn.min(axis=0), mean - deviation)
    assert_allclose(drawn.max(axis=0), mean + deviation)


def test_outlines_take_the_color_of_the_last_points(ax):
    parts = sample(20).T
    ways = [
        lambda: ax.scatter(*parts, color="red", edgecolors="black"),
        lambda: ax.scatter(*parts, facecolors="none", edgecolors="red"),
        lambda: ax.scatter(*parts, facecolors="white", edgecolors="red"),
        lambda: ax.scatter(*parts, marker="+", color="red"),
        lambda: ax.scatter(*parts, c=["red"] * 20),
        lambda: ax.plot(*parts, "o", mfc="none", mec="red"),
        lambda: ax.plot(*parts, "rx"),
    ]
    for draw in ways:
        ax.scatter(*parts, color="green")
        draw()
        for outline in ax.predictive_region, ax.confidence_region, ax.error_polygon:
            assert to_hex(outline(*parts).get_color()) == "#ff0000"
        assert to_hex(ax.group_center(*parts).get_facecolor()[0]) == "#ff0000"
    assert ax.error_polygon(*parts, color="blue").get_color() == "blue"
