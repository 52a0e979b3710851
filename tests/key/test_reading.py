"""The key obeys its user: rows of their table, their notes, captions and points."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from shapely import LineString, Polygon

import mpl_tricolore as tc
from tests.support import plain
from tests.support.figures import (
    LABELS,
    assert_fits,
    drawn_at,
    drawn_texts,
    mesh_plot,
    render,
    scales,
)

pytestmark = pytest.mark.matrix

TABLE = pd.DataFrame(
    {
        "x": [1, 2, 1, 2],
        "y": [4, 4, 3, 3],
        "a": [10.0, 30, 25, 5],
        "b": [20.0, 5, 30, 45],
        "c": [30.0, 15, 10, 20],
        "d": [15.0, 40, 20, 10],
        "all": [200.0, 100, 120, 110],
        "a0": [5.0, 20, 20, 9],
        "b0": [20.0, 9, 25, 40],
        "c0": [60.0, 11, 15, 22],
        "size": [9.0, 30, 12, 60],
    },
    index=["Hill", "Dale", "Moor", "Fen"],
)
WAYS = [
    ({"parts": {"Young": "a", "Working": "b", "Old": "c"}}, [10, 20, 30]),
    ({"parts": {"a": "c", "b": "a", "c": "b"}}, [30, 10, 20]),
    ({"parts": {"a": ["a", "d"], "b": "b", "c": "c"}}, [25, 20, 30]),
    ({"parts": [["a", "d"], "b", "c"]}, [25, 20, 30]),
    ({"parts": ["a", "b"], "total": "all"}, [10, 20, 170]),
    ({"parts": {"One": "a", "Two": "b"}, "total": 100}, [10, 20, 70]),
    ({"parts": ["a", "b", "c"], "before": ["a0", "b0", "c0"]}, [2, 1, 0.5]),
]
ROWS = [
    TABLE.loc["Hill"],
    TABLE.loc[["Hill"]],
    TABLE.loc["Hill"].to_dict(),
    next(TABLE.itertuples()),
    pl.DataFrame(TABLE.head(1).to_dict("list")),
]


def key_of(ax):
    return ax.collections[0].colorkey


def marked(key):
    return [note.shares for note in key._drawing._notes]


@pytest.mark.parametrize(("arguments", "expected"), WAYS)
def test_a_row_is_read_as_the_plot_read_it(arguments, expected):
    key = key_of(tc.scatterplot(TABLE, x="x", y="y", **arguments))
    for row in ROWS:
        key.annotate(row, "Hill")
    assert_allclose(marked(key), [plain.close(expected)] * len(ROWS))


@pytest.mark.parametrize("spelling", ["{} ", " {}", "\ufeff{}"])
@pytest.mark.parametrize(("arguments", "expected"), WAYS)
def test_a_row_with_spaces_around_its_headings(arguments, expected, spelling):
    table = TABLE.rename(columns=spelling.format)
    key = key_of(tc.scatterplot(table, x="x", y="y", **arguments))
    row = table.loc["Hill"]
    for given in row, row.to_dict(), row.to_xarray(), table.head(1):
        key.annotate(given, "Hill")
    assert_allclose(marked(key), [plain.close(expected)] * 4)


@pytest.mark.parametrize(
    "draw",
    [
        lambda **kws: tc.heatmap(TABLE, x="x", y="y", **kws),
        lambda **kws: tc.hexbin(TABLE, x="x", y="y", gridsize=3, **kws),
        lambda **kws: tc.tree.treemap(TABLE, levels=["x", "y"], **kws),
    ],
)
def test_rows_in_other_plots(draw):
    key = key_of(draw(parts={"Young": ["a", "d"], "Working": "b", "Old": "c"}))
    key.annotate(TABLE.loc["Hill"], "Hill")
    key.annotate({"Old": 1, "Young": 2, "Working": 5}, "By label")
    assert_allclose(marked(key), plain.close([[25, 20, 30], [2, 5, 1]]))
    with pytest.raises(ValueError, match=r"lacks some of the parts \['a', 'd', 'b'"):
        key.annotate(TABLE.loc["Hill"].drop("d"), "Hill")


@pytest.mark.parametrize(
    "draw",
    [
        lambda table, **kws: tc.scatterplot(table, **kws),
        lambda table, **kws: tc.heatmap(table, **kws),
        lambda table, **kws: tc.facet(tc.scatterplot, table, col="x", **kws).flat[0],
    ],
)
def test_per_row_data_kws_follow_their_rows(draw):
    table = TABLE.assign(a=[10, np.nan, 25, 5])
    style = {"s": table["size"][::-1], "color": ["red", "black", "blue", "lime"]}
    key_kws = {"show_data": True, "data_kws": style}
    key = key_of(draw(table, x="x", y="y", parts=list("abc"), key_kws=key_kws))
    points = key.ax.collections[-1]
    shares = plain.close(table[list("abc")].dropna().to_numpy())
    assert_allclose(
        key.ax.transProjection.transform(shares), points.get_offsets(), atol=1e-5
    )
    assert points.get_sizes().tolist() == [9, 12, 60]
    assert points.get_facecolor()[:, :3].tolist() == [[1, 0, 0], [0, 0, 1], [0, 1, 0]]


def test_per_row_data_kws_lose_the_rows_of_panels_that_are_left_out():
    key_kws = {"show_data": True, "data_kws": {"s": TABLE["size"]}}
    columns = {"x": "x", "y": "y", "parts": list("abc"), "key_kws": key_kws}
    axes = tc.facet(tc.scatterplot, TABLE, col="x", col_order=[2], **columns)
    assert key_of(axes.flat[0]).ax.collections[-1].get_sizes().tolist() == [30, 60]


def test_per_cell_data_kws_of_a_mesh():
    mesh = mesh_plot([[[1, 2, 3], [np.nan, 1, 1]], [[3, 2, 1], [1, 1, 1]]])
    key = tc.colorkey(mesh, show_data=True, data_kws={"s": np.array([[1, 2], [3, 4]])})
    assert key.ax.collections[-1].get_sizes().tolist() == [1, 3, 4]


@pytest.mark.parametrize("size", [(3.5, 2.6), (6.4, 4.8), (12, 7)])
def test_a_note_keeps_its_line_breaks(size):
    key = tc.colorkey(mesh_plot(figsize=size), labels=LABELS)
    note = key.annotate([70, 10, 20], "Harbor district\nWorking age 70.0% of all")
    box = assert_fits(key, [key.mappable.axes])[note]
    lines = box.height * 72 / key.ax.figure.dpi / note.get_fontsize()
    assert 1.8 < lines < 2.7


@pytest.mark.parametrize("options", [{}, {"fraction": 0.4}, {"location": "bottom"}])
@pytest.mark.parametrize(
    "parts", [(8, 1, 1), (1, 8, 1), (1, 1, 8), (1, 6, 6), (6, 6, 1)]
)
def test_a_note_stands_near_its_point(options, parts):
    key = tc.colorkey(mesh_plot(), labels=LABELS, **options)
    note = key.annotate(parts, "Inner London")
    box = assert_fits(key, [key.mappable.axes])[note]
    dot = drawn_at(key.ax, parts)[0]
    line = LineString([dot, np.clip(dot, box.min, box.max)])
    triangle = Polygon(drawn_at(key.ax, np.eye(3)))
    side = triangle.length / 3
    assert line.intersection(triangle).length < 0.3 * side
    assert line.length < 0.75 * side  # it has to pass the tick labels and a caption


@pytest.mark.parametrize("size", [(3.5, 2.6), (6.4, 4.8)])
def test_xytext_counts_points_from_the_dot(size):
    key = tc.colorkey(mesh_plot(figsize=size, dpi=72), labels=LABELS)
    right = key.annotate([1, 1, 3], "Right", xytext=(35, 5))
    left = key.annotate([3, 1, 1], "Left", xytext=(-40, 10), ha="left", va="bottom")
    boxes = drawn_texts(key.ax.figure)
    start = boxes[right].x0, boxes[right].intervaly.mean()
    assert_allclose(start, drawn_at(key.ax, [1, 1, 3])[0] + (35, 5), atol=2)
    assert_allclose(boxes[left].min, drawn_at(key.ax, [3, 1, 1])[0] + (-40, 10), atol=2)
    assert boxes[right].x1 < key.ax.figure.bbox.x1


@pytest.mark.parametrize(
    ("coords", "transform"), [("axes fraction", "transAxes"), ("data", "transData")]
)
def test_textcoords(coords, transform):
    key = tc.colorkey(mesh_plot())
    centered = {"ha": "center", "va": "center"}
    note = key.annotate(
        [1, 1, 1], "x", xytext=(0.1, 0.9), textcoords=coords, **centered
    )
    box = drawn_texts(key.ax.figure)[note]
    expected = getattr(key.ax, transform).transform((0.1, 0.9))
    assert_allclose((box.min + box.max) / 2, expected, atol=2)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"xytext": (1, 2, 3)}, ValueError, r"xytext=\(1, 2, 3\) is not a place; pass"),
        ({"xytext": (1, np.nan)}, ValueError, "is not a place"),
        ({"xytext": (1, 2), "textcoords": "pixels"}, ValueError, "textcoords='pixels'"),
        ({"textcoords": "data"}, TypeError, "without xytext"),
    ],
)
def test_a_wrong_place_adds_no_note(options, error, message):
    key = tc.colorkey(mesh_plot())
    with pytest.raises(error, match=message):
        key.annotate([1, 1, 1], "x", **options)
    assert not marked(key)


@pytest.mark.parametrize("size", [(3.5, 2.6), (6.4, 4.8), (12, 7)])
def test_a_caption_is_whole_or_absent(size):
    labels = ["Working age (15-64)", "Elderly people (65+)", "Young (0-14)"]
    key = tc.colorkey(mesh_plot(figsize=size), labels=labels, fraction=0.4)
    texts = assert_fits(key, [key.mappable.axes])
    shown = [a.caption.get_text() for a in scales(key.ax) if a.caption in texts]
    assert shown == (labels if size[0] > 4 else [])


def test_a_caption_follows_its_name_after_a_draw():
    key = tc.colorkey(mesh_plot(), labels=LABELS)
    render(key.ax.figure)
    key.ax.set_tlabel("Farms")
    render(key.ax.figure)
    assert key.ax.taxis.caption.get_text() == "Farms"


@pytest.mark.parametrize("size", [(3.5, 2.6), (6.4, 4.8)])
@pytest.mark.parametrize("part", range(3))
def test_a_caption_can_be_set(size, part):
    key = tc.colorkey(mesh_plot(figsize=size), labels=LABELS)
    render(key.ax.figure)
    caption = scales(key.ax)[part].caption
    caption.set_text("% aged 65+")
    assert caption in assert_fits(key, [key.mappable.axes])
    assert caption.get_text() == "% aged 65+"
    caption.set_text("")
    assert caption not in drawn_texts(key.ax.figure)
