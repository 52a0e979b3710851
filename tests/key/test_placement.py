"""With no placement given, the plot keeps the page and the key hides nothing."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.patches import Rectangle
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support.data import sample
from tests.support.figures import LABELS, assert_tidy, overlap, render, scales
from tests.support.maps import squares

pytestmark = pytest.mark.matrix

LAYOUTS = ["constrained", "tight", None]
AGES = ["young", "working", "old"]
WORLD = tc.datasets.countries()
#: As wide as the default figure's Axes, with nothing in the upper right.
CORNER = squares(24, 18, lambda x, y: (x < 0.55) | (y < 0.4))
MAPS = {
    "world": (WORLD, AGES),
    "corner": (CORNER, LABELS),
    "tall": (squares(6, 18), LABELS),
    "square": (squares(12, 12), LABELS),
    "wide": (squares(25, 10), LABELS),
}


def area(ax):
    ax.figure.canvas.draw()
    return ax.bbox.width * ax.bbox.height


def key_of(ax):
    return [*ax.collections, *ax.images][0].colorkey


def draw_map(name, layout="tight", size=None, **kwargs):
    table, parts = MAPS[name]
    _, ax = plt.subplots(layout=layout, figsize=size)
    return tc.choropleth(table, parts=parts, ax=ax, **kwargs)


def assert_hides_nothing(key):
    """Check that all is blank under the key, when the figure is drawn without it."""
    figure = key.ax.figure
    render(figure)
    x0, y0, x1, y1 = np.rint(key.ax.get_tightbbox().extents).astype(int)
    assert figure.bbox.padded(1).count_contains([(x0, y0), (x1, y1)]) == 2
    key.ax.set_visible(False)
    assert (render(figure)[::-1][y0:y1, x0:x1, :3] == 1).all()
    key.ax.set_visible(True)


def assert_legible(key, parts):
    texts = assert_tidy(key.ax.figure)
    assert min(text.get_fontsize() for text in texts) >= 6
    assert key.ax.patch.get_window_extent().width > key.ax.figure.dpi
    shares = np.reshape(parts, (-1, 3)) / np.reshape(parts, (-1, 3)).sum(1)[:, None]
    ranges = np.nanquantile(shares, [0.025, 0.975], axis=0).T
    for axis, (low, high) in zip(scales(key.ax), ranges, strict=True):
        lines = axis.get_majorticklocs()
        assert len(lines) == sum(label in texts for label in axis.get_ticklabels())
        assert ((lines > low) & (lines < high)).sum() >= 2


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", MAPS)
def test_a_map_keeps_its_area(name, layout):
    ax = draw_map(name, layout, norm=tc.TernaryNorm("mean"))
    assert area(ax) >= 0.85 * area(draw_map(name, layout, key=False))
    table, parts = MAPS[name]
    assert_legible(key_of(ax), np.transpose([table[part] for part in parts]))
    assert_hides_nothing(key_of(ax))
    assert key_of(ax).ax is ax.figure.axes[-1]


def test_the_key_is_below_a_wide_map_beside_a_tall_one_and_else_in_a_corner():
    wide, tall, corner = map(draw_map, ["wide", "tall", "corner"])
    for ax in wide, tall, corner:
        render(ax.figure)
    assert key_of(wide).ax.bbox.y1 < wide.bbox.y0
    assert key_of(tall).ax.bbox.x0 > tall.bbox.x1
    x, y = corner.transData.inverted().transform(key_of(corner).ax.bbox.min)
    assert 13 < x < 24
    assert 7 < y < 18


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("key_kws", [{}, {"loc": "best"}])
def test_it_holds_after_a_resize(name, key_kws):
    ax = draw_map(name, key_kws=key_kws)
    assert_hides_nothing(key_of(ax))
    for size in (3.5, 2.6), (4, 7), (11, 4):
        ax.figure.set_size_inches(size)
        assert_hides_nothing(key_of(ax))
        assert min(text.get_fontsize() for text in assert_tidy(ax.figure)) >= 6


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "add",
    [
        lambda ax: ax.add_patch(Rectangle((14, 9), 9, 8, color="0.9", zorder=0)),
        lambda ax: ax.imshow(np.eye(2), extent=(-5, 30, -3, 20), zorder=0),
        lambda ax: ax.plot([14, 24], [9, 18]),
        lambda ax: ax.scatter([19], [13]),
        lambda ax: ax.text(19, 13, "Baltic Sea", ha="center"),
        lambda ax: ax.legend([Rectangle((0, 0), 1, 1)], ["Rail"], loc="upper right"),
        lambda ax: ax.inset_axes((0.65, 0.6, 0.3, 0.3)),
        lambda ax: ax.figure.text(0.75, 0.7, "Draft"),
        lambda ax: ax.set(title="A title\nof two lines"),
        lambda ax: ax.set(xlim=(0, 12), ylim=(0, 9)),
    ],
)
def test_it_holds_after_the_user_has_added_something(add, layout):
    ax = draw_map("corner", layout)
    render(ax.figure)
    add(ax)
    assert_hides_nothing(key_of(ax))


@pytest.mark.parametrize("name", ["wide", "tall"])
@pytest.mark.parametrize("axes", [False, True])
def test_it_leaves_a_margin_in_which_the_user_has_put_something(name, axes):
    ax = draw_map(name, None)
    render(ax.figure)
    place = key_of(ax).ax.get_position()
    if axes:
        ax.figure.add_axes(place.bounds, xticks=[], yticks=[])
    else:
        ax.figure.text(*place.get_points().mean(axis=0), "Source")
    assert_hides_nothing(key_of(ax))


def test_regions_without_data_are_not_empty_ground():
    table = squares(24, 18)
    table["Primary"] = np.where(np.arange(24 * 18) > 200, np.nan, table["Primary"])
    ax = tc.choropleth(table, parts=LABELS, edgecolor="none")
    render(ax.figure)
    assert overlap(key_of(ax).ax.get_tightbbox(), ax.bbox) < 0.011 * ax.bbox.width


@pytest.mark.parametrize("plot", ["imshow", "hexbin"])
def test_rasters_and_hexagons_on_a_map(plot):
    ccrs = pytest.importorskip("cartopy.crs")
    cells = sample(30, 40)
    cells[:19, 22:] = np.nan
    y, x = np.nonzero(~np.isnan(cells[::-1, :, 0]))
    table = {"x": x, "y": y, **dict(zip(LABELS, sample(len(x)).T, strict=True))}

    def draw(**kwargs):
        ax = plt.figure(layout="tight").add_subplot(projection=ccrs.PlateCarree())
        if plot == "hexbin":
            return tc.hexbin(table, x="x", y="y", parts=LABELS, gridsize=25, **kwargs)
        return tc.imshow(cells, extent=(0, 40, 0, 30), ax=ax, **kwargs)

    ax = draw()
    assert area(ax) >= 0.85 * area(draw(key=False))
    assert_hides_nothing(key_of(ax))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "labels",
    [
        LABELS,
        ["Working age (15-64)", "Elderly (65+)", "Young (0-14)"],
        ["Niedrigqualifizierte", "Mittelqualifizierte", "Hochqualifizierte"],
    ],
)
@pytest.mark.parametrize("center", [None, "mean"])
def test_any_other_plot_keeps_two_thirds(layout, labels, center):
    parts = sample(9, 9, alpha=[4, 24, 72])
    _, ax = plt.subplots(layout=layout)
    mesh = ax.pcolormesh(parts, norm=tc.TernaryNorm(center), cmap="tricolore")
    before = area(ax)
    key = tc.colorkey(mesh, labels=labels)
    assert area(ax) >= 2 / 3 * before
    assert_legible(key, parts)


def test_best_leaves_a_full_plot():
    mesh = plt.pcolormesh(sample(4, 5), norm=tc.TernaryNorm(), cmap="tricolore")
    assert_hides_nothing(tc.colorkey(mesh, loc="best"))


@pytest.mark.parametrize("name", ["world", "tall", "square"])
@pytest.mark.parametrize(
    "grid", [{"col": "year"}, {"row": "year"}, {"col": "year", "col_wrap": 2}]
)
def test_facet_sizes_its_figure_for_the_panels_and_the_key(name, grid):
    table, parts = MAPS[name]
    years = {column: list(table[column]) * 3 for column in [*parts, "geometry"]}
    years["year"] = np.repeat([1, 2, 3], len(table["geometry"]))
    axes = tc.facet(tc.choropleth, years, parts=parts, **grid)
    bare = tc.facet(tc.choropleth, years, parts=parts, key=False, **grid)
    first, key = axes.flat[0], key_of(axes.flat[0])
    for figure in first.figure, bare.flat[0].figure:
        figure.suptitle("A title")
    titles = [
        box for t, box in assert_tidy(first.figure).items() if "=" in t.get_text()
    ]
    assert all(overlap(box, ax.bbox) <= 0 for box in titles for ax in axes.flat)
    assert area(first) >= 0.85 * area(bare.flat[0])
    assert 3 * area(first) > 0.35 * np.prod(first.figure.bbox.size)
    assert first.figure.dpi < key.ax.bbox.width < 0.7 * max(first.bbox.size)
    assert_hides_nothing(key)


@pytest.mark.parametrize(
    ("layout", "loc"), [("constrained", "center"), ("tight", "center"), (None, "left")]
)
def test_a_title_that_is_wider_than_the_figure_takes_nothing_from_the_map(layout, loc):
    short, long = (draw_map("wide", layout, (3.5, 2.625)) for _ in range(2))
    short.set_title("Title", loc=loc)
    long.set_title(12 * "Title ", loc=loc)
    assert area(long) == pytest.approx(area(short), rel=0.05)


def test_labels_in_the_spare_room_of_cells_stay_clear_when_the_key_takes_it():
    figure, axes = plt.subplots(1, 3, figsize=(7, 1.7), layout="constrained")
    norm, values = tc.TernaryNorm(), tc.compose(sample(8).reshape(2, 4, 3))
    for ax in axes:
        image = ax.imshow(values, norm=norm, cmap="tricolore", extent=(0, 2, 0, 1))
        ax.set(title="Panel", xticks=[0, 2], xticklabels=["West", "East"], yticks=[])
    figure.suptitle("Title")
    tc.colorkey(image, ax=axes, location="right")
    boxes = assert_tidy(figure).values()
    assert all(overlap(box, ax.bbox) <= 0 for box in boxes for ax in axes)


@pytest.mark.parametrize("layout", LAYOUTS[:2])
@pytest.mark.parametrize("plot", ["raster with wide labels", "flat heat map"])
def test_the_triangle_stays_legible_in_a_column(plot, layout):
    figure, ax = plt.subplots(figsize=(3.5, 2.625), layout=layout)
    if plot == "flat heat map":
        table = dict(zip(LABELS, sample(8).T, strict=True))
        table.update(x=[*"abcdefg", "Unknown/refused"], y=["US"] * 8)
        figure.set_size_inches(6.4, 4.8)
        tc.heatmap(table, x="x", y="y", parts=LABELS)
        figure.set_size_inches(3.5, 2.625)
    else:
        extent = 500_000, 540_000, 6_570_000, 6_600_000
        tc.imshow(sample(12).reshape(3, 4, 3), center="mean", extent=extent)
        ax.set(xlabel="x", ylabel="y")
    assert_tidy(figure)
    assert key_of(ax).ax.patch.get_window_extent().width > 0.5 * figure.dpi


@pytest.mark.parametrize("layout", LAYOUTS[:2])
def test_a_key_that_is_taller_than_the_plot_keeps_clear_of_the_last_tick(layout):
    _, ax = plt.subplots(figsize=(3.5, 2.3), layout=layout)
    months = np.arange("1854-04", "1856-04", dtype="M8[M]").astype("M8[D]")
    table = dict(zip("abc", 2000 * sample(24).T, strict=True))
    table.update(x=months, y=np.linspace(0, 2000, 24))
    tc.scatterplot(table, x="x", y="y", parts=list("abc"), size=True)
    assert {"1854-04", "2000"} <= {text.get_text() for text in assert_tidy(ax.figure)}


@pytest.mark.parametrize("loc", ["lower left", "best"])
@pytest.mark.parametrize("fraction", [0.25, 0.42])
def test_fraction_is_the_width_of_a_key_inside(loc, fraction):
    ax = draw_map("corner", size=(12, 9), key_kws={"loc": loc, "fraction": fraction})
    render(ax.figure)
    width = key_of(ax).ax.get_tightbbox().width
    assert width / ax.bbox.width == pytest.approx(fraction, rel=0.08)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ["world", "corner"])
@pytest.mark.parametrize("size", [(6.4, 4.8), (3.5, 2.6)])
def test_every_draw_and_format_has_the_same_layout(name, layout, size):
    ax = draw_map(name, layout, size)

    def places():
        return [item.get_position().extents for item in (ax, key_of(ax).ax)]

    render(ax.figure)
    assert not ax.figure.stale
    first = places()
    for options in {"format": "pdf"}, {"dpi": 300}, {"bbox_inches": "tight"}:
        ax.figure.savefig(io.BytesIO(), **options)
        assert_allclose(places(), first, atol=0.01)


def test_the_plot_holds_still_during_an_animation():
    frames = [sample(6, 6, alpha=alpha) for alpha in ([4, 24, 72], [30, 30, 5])]
    norm = tc.TernaryNorm((4, 24, 72))
    mesh = plt.pcolormesh(frames[0], norm=norm, cmap="tricolore")
    tc.colorkey(mesh, labels=LABELS)
    before = area(mesh.axes)
    mesh.set_array(tc.compose(frames[1]))
    assert area(mesh.axes) == pytest.approx(before)
