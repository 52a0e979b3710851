"""matplotlib's own calls, checked by their pixels."""

import copy
import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colorizer import Colorizer
from matplotlib.transforms import Affine2D

import mpl_tricolore as tc
from tests.support import data, plain
from tests.support.figures import colors_at, mesh_plot, render, status_bar

PARTS = data.sample(4, 5)
VALUES = tc.compose(PARTS)
EXPECTED = plain.colors(PARTS, plain.center(PARTS)).reshape(-1, 3)
X, Y = np.meshgrid(np.arange(5.0), np.arange(4.0))
POINTS = np.column_stack([X.ravel(), Y.ravel()])
SQUARES = POINTS[:, None] + 0.4 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
EDGES = np.arange(6) - 0.5, np.arange(5) - 0.5

CALLS = {
    "pcolormesh": lambda ax, **k: ax.pcolormesh(X, Y, VALUES, **k),
    "pcolor": lambda ax, **k: ax.pcolor(X, Y, VALUES, **k),
    "pcolorfast": lambda ax, **k: ax.pcolorfast(*EDGES, VALUES, **k),
    "pcolorfast uneven": lambda ax, **k: ax.pcolorfast(
        EDGES[0] * [1.2, 1, 1, 1, 1, 1], EDGES[1], VALUES, **k
    ),
    "scatter": lambda ax, **k: ax.scatter(X, Y, c=VALUES, s=200, **k),
    "imshow": lambda ax, **k: ax.imshow(VALUES, **k),
    "imshow rgba": lambda ax, **k: ax.imshow(
        VALUES, interpolation="bilinear", interpolation_stage="rgba", **k
    ),
    "imshow smooth": lambda ax, **k: ax.imshow(VALUES, interpolation="bilinear", **k),
    "colorizer": lambda ax, **k: ax.pcolormesh(X, Y, VALUES, colorizer=Colorizer(**k)),
    "polygons": lambda ax, **k: ax.add_collection(
        PolyCollection(SQUARES, array=VALUES.ravel(), **k)
    ),
    "lines": lambda ax, **k: ax.add_collection(
        LineCollection(SQUARES[:, ::2], array=VALUES.ravel(), lw=9, **k)
    ),
}


def scale():
    return {"norm": tc.TernaryNorm("mean"), "cmap": "tricolore"}


@pytest.fixture
def ax():
    return plt.figure().add_subplot(xlim=(-0.5, 4.5), ylim=(-0.5, 3.5))


@pytest.mark.parametrize("call", CALLS)
def test_calls_that_keep_values_intact(ax, call):
    CALLS[call](ax, **scale())
    plain.assert_colors(
        colors_at(ax, POINTS), EXPECTED, 3 if "imshow " in call else 1.1
    )
    for kind in "pdf", "svg":
        ax.figure.savefig(io.BytesIO(), format=kind)


@pytest.mark.parametrize("method", ["pcolormesh", "tripcolor"])
def test_gouraud_shading(ax, method):
    arrays = [a.ravel() if method == "tripcolor" else a for a in (X, Y, VALUES)]
    getattr(ax, method)(*arrays, shading="gouraud", **scale())
    inner = [6, 7, 8, 11, 12, 13]
    plain.assert_colors(colors_at(ax, POINTS[inner]), EXPECTED[inner], 4)


@pytest.mark.parametrize("repeat", [40, 90, 400])
def test_imshow_at_any_size(ax, repeat):
    large = VALUES.repeat(repeat, axis=0).repeat(repeat, axis=1)
    ax.imshow(large, origin="lower", extent=(-0.5, 4.5, -0.5, 3.5), **scale())
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED, 1.1)


@pytest.mark.parametrize("angle", [0, 10, 45, 90, 200])
@pytest.mark.parametrize("pixels", [1, 2, 2.5, 3, 3.5])
def test_imshow_at_any_angle_and_pixels_per_cell(angle, pixels):
    figure = plt.figure(figsize=(1, 1), dpi=40 * pixels)
    ax = figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[])
    turn = Affine2D().rotate_deg_around(2, 1.5, angle)
    ax.imshow(
        VALUES.repeat(10, axis=0).repeat(8, axis=1),
        extent=(-0.5, 4.5, -0.5, 3.5),
        origin="lower",
        aspect="auto",
        transform=turn + ax.transData,
        **scale(),
    )
    inner = [6, 7, 8, 11, 12, 13]
    found = colors_at(ax, turn.transform(POINTS[inner]))
    plain.assert_colors(found, EXPECTED[inner], 1.1)


TRAPS = {
    "interpolation_stage='rgba'": lambda ax: ax.imshow(
        VALUES, interpolation="bilinear", interpolation_stage="data", **scale()
    ),
    "shading='gouraud'": lambda ax: ax.tripcolor(*POINTS.T, VALUES.ravel(), **scale()),
    "hexbin": lambda ax: ax.hexbin(*POINTS.T, C=VALUES.ravel(), gridsize=2, **scale()),
    "contours": lambda ax: ax.contourf(X, Y, VALUES, **scale()),
    "float64": lambda ax: ax.pcolormesh(VALUES.astype(np.float32), **scale()),
    r"compose\(parts\)": lambda ax: ax.imshow(
        PARTS, norm=tc.TernaryNorm(), cmap="tricolore"
    ),
    "did not come from compose": lambda ax: ax.pcolormesh(PARTS[..., 0], **scale()),
    "colorkey": lambda ax: ax.figure.colorbar(ax.pcolormesh(VALUES, **scale())),
    "norm=TernaryNorm": lambda ax: ax.pcolormesh(VALUES, cmap="tricolore"),
    "no ternary norm": lambda ax: ax.imshow(VALUES, cmap="tricolore"),
    "cmap='tricolore'": lambda ax: ax.pcolormesh(VALUES, norm=tc.TernaryNorm()),
}


@pytest.mark.parametrize("remedy", TRAPS)
def test_traps_raise_and_name_the_remedy(ax, remedy):
    with pytest.raises(ValueError, match=remedy):  # noqa: PT012
        TRAPS[remedy](ax)
        ax.figure.canvas.draw()


@pytest.mark.parametrize("call", ["pcolormesh", "imshow"])
def test_changes_recolor_the_artist(ax, call):
    artist = CALLS[call](ax, **scale())
    render(ax.figure)
    artist.norm.center = (1, 1, 6)
    assert ax.figure.stale
    plain.assert_colors(
        colors_at(ax, POINTS), plain.colors(PARTS, (1, 1, 6)).reshape(-1, 3), 1.1
    )
    artist.norm.breaks, artist.norm.spread = 3, 2
    artist.set_cmap(tc.TernaryColormap(hue=0.6))
    artist.set_array(VALUES[::-1])
    expected = plain.colors(PARTS[::-1], (1, 1, 6), 2, 3, hue=0.6)
    plain.assert_colors(colors_at(ax, POINTS), expected.reshape(-1, 3), 1.1)


def test_alpha_and_the_bad_color(ax):
    values = np.where(X == 0, np.nan, VALUES)
    cmap = tc.TernaryColormap().with_extremes(bad="red")
    ax.pcolormesh(X, Y, values, norm=tc.TernaryNorm(), cmap=cmap, alpha=Y / 3)
    colors = np.where(X[..., None] == 0, (1, 0, 0), plain.colors(PARTS))
    expected = 1 + (Y / 3)[..., None] * (colors - 1)
    plain.assert_colors(colors_at(ax, POINTS), expected.reshape(-1, 3), 2)


def test_one_colorizer_learns_from_all_panels():
    colorizer = Colorizer(**scale())
    colorizer.autoscale([VALUES[:1], VALUES[1:]])
    _, (first, second) = plt.subplots(2)
    first.pcolormesh(EDGES[0], EDGES[1][:2], VALUES[:1], colorizer=colorizer)
    second.pcolormesh(EDGES[0], EDGES[1][1:], VALUES[1:], colorizer=colorizer)
    found = [*colors_at(first, POINTS[:5]), *colors_at(second, POINTS[5:])]
    plain.assert_colors(found, EXPECTED)


@pytest.mark.parametrize(
    "parts", [np.full((2, 2, 3), np.nan), np.zeros((2, 2, 3)), np.empty((0, 3))]
)
def test_empty_and_missing_data_draw(ax, parts):
    values = tc.compose(parts)
    artist = (
        ax.pcolormesh(values, **scale())
        if parts.size
        else ax.scatter([], [], c=values, **scale())
    )
    tc.colorkey(artist, crop=True, show_data=True)
    plain.assert_colors(colors_at(ax, (0.5, 0.5)), (1, 1, 1))
    assert artist.norm.center is None


def test_mouse_over_shows_shares_even_without_a_key(ax):
    image = ax.imshow(tc.compose([[[1, 30, 69], [0, 0, 0]]]), **scale())
    assert status_bar(ax, (0, 0)).endswith("[1.0%, 30.0%, 69.0%]")
    assert status_bar(ax, (1, 0)).endswith("[]")
    image.set(norm=plt.Normalize(0, 9), cmap="viridis", data=[[4.5, 1]])
    assert status_bar(ax, (0, 0)).endswith("[4.50]")


@pytest.mark.parametrize(
    "clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copied_figure_follows_its_own_norm(ax, clone):
    def pdf(figure):
        file = io.BytesIO()
        figure.savefig(file, format="pdf", metadata={"CreationDate": None})
        return file.getvalue()

    ax.set_axis_off()
    image = ax.imshow(
        VALUES, interpolation="none", norm=tc.TernaryNorm(), cmap="tricolore"
    )
    twin = clone(ax.figure)
    before, copied = pdf(twin), twin.axes[0].images[0]
    copied.norm.center = "mean"
    assert twin.stale
    np.testing.assert_allclose(copied.norm.center, plain.center(PARTS), rtol=1e-5)
    assert pdf(ax.figure) == before
    image.norm.center = "mean"
    assert pdf(twin) == pdf(ax.figure) != before
    with pytest.raises(ValueError, match="compose"):
        copied.set_data(PARTS)


def test_a_forgotten_cmap_is_refused_for_that_artist_alone(ax):
    norm = tc.TernaryNorm("mean")
    ax.pcolormesh(X, Y, VALUES, norm=norm, cmap="tricolore")
    for call in "pcolormesh", "imshow", "scatter":
        other = CALLS[call](plt.figure().gca(), norm=norm)
        with pytest.raises(ValueError, match="cmap='viridis' cannot"):
            render(other.figure)
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED)
    other.set_cmap("tricolore")
    plain.assert_colors(colors_at(other.axes, POINTS), EXPECTED)


COLORBARS = {
    "default": lambda axes: {},
    "below": lambda axes: {"location": "bottom", "label": "Mix"},
    "boundaries": lambda axes: {"boundaries": [0, 1, 2]},
    "extended": lambda axes: {"boundaries": [0, 1, 2, 3], "extend": "both"},
    "values": lambda axes: {"values": [0, 1, 2]},
    "two axes": lambda axes: {"ax": axes},
    "two axes, left": lambda axes: {"ax": axes, "location": "left"},
    "no grid": lambda axes: {"use_gridspec": False, "location": "top"},
    "cax": lambda axes: {"cax": axes[1], "label": "Mix"},
}


@pytest.mark.parametrize(
    ("options", "layout"),
    [*((name, None) for name in COLORBARS), ("two axes", "constrained")],
)
def test_a_refused_colorbar_leaves_no_trace(options, layout):
    def plot():
        _, axes = plt.subplots(
            1, 2, figsize=(2, 1), layout=layout, subplot_kw={"xticks": [], "yticks": []}
        )
        return axes[0].pcolormesh(VALUES, **scale()), axes

    (mesh, axes), (control, _) = plot(), plot()
    with pytest.raises(ValueError, match="colorkey"):
        mesh.figure.colorbar(mesh, **COLORBARS[options](axes))
    assert mesh.colorbar is None
    assert mesh.figure.axes == list(axes)
    mesh.norm.spread = control.norm.spread = 2
    np.testing.assert_array_equal(render(mesh.figure), render(control.figure))


def test_the_advice_after_a_refused_colorbar_works():
    mesh, control = mesh_plot(layout=None), mesh_plot(layout=None)
    with pytest.raises(ValueError, match="colorkey"):
        mesh.figure.colorbar(mesh)
    for artist in mesh, control:
        tc.colorkey(artist)
        artist.norm.spread = 2
    np.testing.assert_array_equal(render(mesh.figure), render(control.figure))


def test_a_colorizer_that_is_given_later(ax):
    mesh = ax.pcolormesh(X, Y, VALUES)
    mesh.colorizer = Colorizer(**scale())
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED)
    assert "%" in mesh.format_cursor_data(VALUES[0, 0])


def test_figures_pickle():
    figure = mesh_plot(norm=tc.TernaryNorm("mean")).figure
    np.testing.assert_array_equal(
        render(pickle.loads(pickle.dumps(figure))), render(figure)
    )


def test_the_french_surface():
    table = data.france().query("sex == 'total'")
    shares = table.pivot(index="age_start", columns=["cod", "year"], values="px")
    a, b = shares["Neoplasms"], shares["External"]
    _, ax = plt.subplots()
    edges = np.arange(1925, 2001), [*a.index, 105]
    ax.pcolormesh(
        *edges, tc.compose(a, b, 1 - a - b), norm=tc.TernaryNorm(), cmap="tricolore"
    )
    plain.assert_colors(colors_at(ax, (1990.5, 57)), plain.colors([47.0, 9.7, 43.3]))
