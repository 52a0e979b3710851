import io
import shutil
import subprocess

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import (
    LABELS,
    assert_fits,
    assert_tidy,
    bare_plot,
    colors_at,
    corner_ahead,
    drawn_at,
    drawn_texts,
    key_colors,
    pixels_at,
    render,
    settle,
    status_bar,
    tick_labels,
)

pytestmark = pytest.mark.matrix

CENTER = np.array([0.04, 0.24, 0.72])
NEAR = sample(30, 40, alpha=200 * CENTER)
PROBES = (0.15 + 0.55 * sample(8)) * CENTER


def centered_key(parts=NEAR, dpi=100, **options):
    return tc.colorkey(
        bare_plot(parts, tc.TernaryNorm(CENTER), dpi=dpi), labels=LABELS, **options
    )


def layer(key, kind):
    (found,) = (item for item in key.ax.collections if type(item) is kind)
    return found


def number(text):
    return float(text.strip("%×").replace("−", "-"))


def grid_shares(key, axis):
    """Return the original shares at the middle of each grid line."""
    lines = [
        tick.gridline for tick in axis.get_major_ticks(len(axis.get_majorticklocs()))
    ]
    middles = [
        line.get_transform().transform(line.get_xydata()).mean(axis=0) for line in lines
    ]
    return (key.ax.transProjection + key.ax.transData).inverted().transform(middles)


@pytest.mark.parametrize("form", ["centered", "plain", "crosshair", "relative"])
@pytest.mark.parametrize("units", ["percent", "points", "ratio"])
@pytest.mark.parametrize("crop", [False, True])
def test_every_label_is_true_of_its_grid_line(form, units, crop):
    key = centered_key(form=form, units=units, crop=crop)
    assert_fits(key, [key.mappable.axes])
    for part, axis in enumerate([key.ax.taxis, key.ax.laxis, key.ax.raxis]):
        shares, origin = grid_shares(key, axis), CENTER[part]
        if form == "relative":
            shares, origin = plain.close(shares / CENTER), 1 / 3
        share = shares[:, part]
        expected = {
            "percent": 100 * share,
            "points": 100 * (share - origin),
            "ratio": 2 * share / (1 - share),
        }
        assert_allclose(
            [number(text) for text in tick_labels(axis)],
            expected[units],
            rtol=0.015,
            atol=1e-6,
        )


def test_points_state_the_center_and_step_finely_where_needed():
    key = centered_key(sample(30, 40, alpha=30 * CENTER), units="points", fraction=0.46)
    texts = {
        text.get_text().replace("\xa0", " ") for text in drawn_texts(key.ax.figure)
    }
    assert {"0 = 4.0%", "0 = 24.0%", "0 = 72.0%", "Percentage points"} <= texts
    assert {"0", "+10", "−2"} <= set(tick_labels(key.ax.taxis))
    assert {"0", "+10"} <= set(tick_labels(key.ax.raxis))


@pytest.mark.parametrize(
    ("form", "place"),
    [("centered", (1, 1, 1)), ("relative", (1, 1, 1)), ("plain", CENTER)],
)
def test_where_the_center_is_drawn(form, place):
    key = centered_key(form=form)
    settle(key)
    assert_allclose(
        drawn_at(key.ax, CENTER)[0], plain.close(place) @ drawn_at(key.ax, np.eye(3))
    )


def test_crosshair_of_an_uncentered_norm_meets_at_the_mean():
    key = tc.colorkey(bare_plot(NEAR), form="crosshair")
    *lines, ring = key.ax.lines
    for part, line in enumerate(lines):
        shares = key.ax.transProjection.inverted().transform(line.get_xydata())
        assert_allclose(shares[:, part], plain.center(NEAR)[part], rtol=1e-4)
    assert len(lines) == 3
    assert ring.get_marker() == "o"


DISCRETE = [
    (lambda: tc.TernaryNorm(breaks=4), "tricolore"),
    (lambda: tc.TernaryNorm((2, 3, 5), 2, 3), "tricolore_cvd"),
    (lambda: tc.TernaryNorm(CENTER, breaks=4, cut="centered"), "tricolore"),
    (lambda: tc.SextantNorm((2, 3, 5)), "tricolore_sextant"),
]


@pytest.mark.parametrize(("norm", "cmap"), DISCRETE)
@pytest.mark.parametrize("alpha", [None, 0.5])
def test_discrete_cells_have_the_plots_colors_and_exact_edges(norm, cmap, alpha):
    corners = norm().class_corners
    parts = corners.mean(axis=1)
    mesh = bare_plot(parts[None], norm(), cmap, dpi=200)
    mesh.axes.set_facecolor("wheat")
    mesh.set_alpha(alpha)
    key = tc.colorkey(mesh)
    in_plot = colors_at(mesh.axes, [(i + 0.5, 0.5) for i in range(len(parts))])
    plain.assert_colors(key_colors(key, parts), in_plot, 0 if alpha is None else 1.01)
    for path, cell in zip(layer(key, PolyCollection).get_paths(), corners, strict=True):
        assert_allclose(
            key.ax.transData.transform(path.vertices[: len(cell)]),
            drawn_at(key.ax, cell),
        )


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
@pytest.mark.parametrize("alpha", [None, 0.5])
@pytest.mark.parametrize("breaks", [None, 6])
def test_no_seams(kind, alpha, breaks, tmp_path):
    file, png = tmp_path / f"key.{kind}", tmp_path / "key.png"
    commands = {
        "pdf": ["pdftoppm", "-png", "-r", "200", "-singlefile", file, tmp_path / "key"],
        "svg": ["rsvg-convert", "-d", "200", "-p", "200", "-o", png, file],
    }
    if kind in commands and not shutil.which(commands[kind][0]):
        pytest.skip(f"{commands[kind][0]} is not installed")
    # In one flat color, any seam shows.
    mesh = bare_plot(
        norm=tc.TernaryNorm(breaks=breaks),
        cmap=tc.CornerColormap(["navy"] * 3, "navy"),
        dpi=200,
    )
    mesh.set_alpha(alpha)
    key = tc.colorkey(mesh, show_center=False)
    key.ax.grid(False)
    mesh.figure.savefig(file)
    if kind in commands:
        subprocess.run(commands[kind], check=True)
    settle(key)
    inside = pixels_at(
        mesh.figure, drawn_at(key.ax, 0.05 + sample(5000)), plt.imread(png)
    )
    plain.assert_colors(inside, 1 + (alpha or 1) * (np.array(to_rgb("navy")) - 1), 3)


@pytest.mark.parametrize("kind", ["pdf", "svg"])
@pytest.mark.parametrize("breaks", [None, 25, 40, 100])
@pytest.mark.parametrize("count", [1000, 2000, 50_000])
def test_vector_files_stay_small(kind, breaks, count):
    figure, ax = plt.subplots()
    mappable = ScalarMappable(tc.TernaryNorm((2, 3, 4), breaks=breaks), "tricolore")
    tc.colorkey(
        mappable,
        cax=ax,
        labels=LABELS,
        values=tc.compose(sample(count)),
        show_data=True,
    )
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=300)
    assert file.tell() < 300_000


def test_it_follows_norm_colormap_alpha_and_data():
    key = centered_key(sample(2, 3), 200, show_data=True, crop=False)
    mesh = key.mappable
    mark = key.ax.scatter(*PROBES[0], s=0)
    render(mesh.figure)
    mesh.norm.center, mesh.norm.spread = (1, 5, 9), 1.5
    assert_allclose(key.ax.center, np.array([1, 5, 9]) / 15)
    mesh.set(
        cmap=tc.TernaryColormap(hue=0.5),
        alpha=0.8,
        array=tc.compose(sample(2, 3, seed=1)),
    )
    render(mesh.figure)
    (points,) = (
        c for c in key.ax.collections if type(c) is PathCollection and c is not mark
    )
    assert_allclose(
        key.ax.transData.transform(points.get_offsets()),
        drawn_at(key.ax, sample(6, seed=1)),
        atol=0.01,
    )
    assert_allclose(
        mark.get_offset_transform().transform(mark.get_offsets()),
        drawn_at(key.ax, PROBES[0]),
    )
    points.set_visible(False)
    plain.assert_colors(
        key_colors(key, PROBES),
        0.2 + 0.8 * plain.colors(PROBES, (1, 5, 9), 1.5, hue=0.5),
        4,
    )
    mesh.set_cmap("tricolore_sextant")  # for a moment, the two do not go together
    mesh.set(norm=tc.SextantNorm("mean"), alpha=1)
    assert len(tick_labels(key.ax.taxis)) == 1
    assert_allclose(key.ax.center, plain.center(sample(6, seed=1)), rtol=1e-5)


def test_the_key_never_teaches_the_norm():
    mesh = bare_plot(np.zeros((2, 2, 3)), tc.TernaryNorm("mean"))
    key = tc.colorkey(mesh)
    render(mesh.figure)
    assert mesh.norm.center is None
    mesh.set_array(tc.compose(sample(2, 2)))
    assert_allclose(key.ax.center, plain.center(sample(2, 2)), rtol=1e-5)


def test_the_users_ticks_and_fonts_stay():
    key = centered_key()
    settle(key)
    key.ax.taxis.set_ticks([0.03, 0.3])
    key.ax.set_llabel("Industry", fontsize=13)
    key.ax.set_title("Later")
    key.mappable.norm.center = (1, 5, 9)
    assert_fits(key, [key.mappable.axes])
    assert tick_labels(key.ax.taxis) == ["3%", "30%"]
    assert key.ax.laxis.label.get_fontsize() == 13


def test_points_can_be_styled():
    points = layer(
        centered_key(show_data=True, data_kws={"color": "red", "s": 9}), PathCollection
    )
    assert len(points.get_offsets()) == 1200
    assert points.get_facecolor().tolist() == [[1, 0, 0, 1]]


def test_many_data_become_contours_that_hold_what_they_say():
    parts = sample(200, 200, alpha=50 * CENTER)
    key = centered_key(parts, show_data=True)
    points = key.ax.transProjection.transform(parts.reshape(-1, 3))
    held = [
        Path(line).contains_points(points).mean()
        for line in layer(key, LineCollection).get_segments()
    ]
    assert_allclose(held, [0.5, 0.9], atol=0.02)


@pytest.mark.parametrize(
    "parts", [NEAR, [[[4, 24, 72]]], [[[10, 30, 60]] * 3], [[[0, 0, 1], [1, 1, 1]]]]
)
@pytest.mark.parametrize("show_data", ["points", "density"])
def test_crop_holds_the_data_within_round_limits(parts, show_data):
    key = tc.colorkey(
        bare_plot(parts, tc.TernaryNorm("mean")),
        crop=True,
        show_data=show_data,
        labels=LABELS,
    )
    assert_fits(key, [key.mappable.axes])
    minima = np.array([key.ax.get_tlim(), key.ax.get_llim(), key.ax.get_rlim()])[:, 0]
    assert (minima <= plain.close(parts).reshape(-1, 3).min(axis=0)).all()
    assert minima.sum() > 0.15
    assert_allclose(minima, minima.round(3), atol=1e-12)


def test_cropped_colors():
    key = centered_key(dpi=200, crop=True)
    plain.assert_colors(key_colors(key, NEAR[0]), plain.colors(NEAR[0], CENTER), 3)


def test_the_swatch_has_the_bad_color():
    key = tc.colorkey(
        bare_plot(cmap=tc.TernaryColormap().with_extremes(bad="pink")),
        missing="Unknown",
    )
    (box,) = (
        box
        for text, box in drawn_texts(key.ax.figure).items()
        if text.get_text() == "Unknown"
    )
    plain.assert_colors(
        pixels_at(key.ax.figure, (box.x0 - 13, (box.y0 + box.y1) / 2)), to_rgb("pink")
    )


def test_highlighting_a_composition_leads_to_its_three_ticks():
    key = centered_key(show_center=False)
    key.highlight([7, 31, 62])
    render(key.ax.figure)
    for axis, line, text in zip(
        (key.ax.taxis, key.ax.laxis, key.ax.raxis),
        key.ax.lines,
        ["7%", "31%", "62%"],
        strict=False,
    ):
        tick = axis.get_major_ticks()[tick_labels(axis).index(text)]
        foot = tick.gridline.get_transform().transform(tick.tick1line.get_xydata())[0]
        assert_allclose(
            key.ax.transData.transform(line.get_xydata()),
            [drawn_at(key.ax, [7, 31, 62])[0], foot],
        )
    assert_tidy(key.ax.figure)
    key.highlight(None)
    assert not key.ax.lines


def test_highlighting_a_class():
    key = tc.colorkey(bare_plot(norm=tc.TernaryNorm(breaks=4)))
    key.highlight(tc.classify([30, 30, 40], key.mappable.norm), color="red")
    *guides, outline = (
        key.ax.transProjection.inverted().transform(line.get_xydata())
        for line in key.ax.lines
    )
    assert_allclose(outline[:3], 0.25 + 0.25 * np.eye(3))
    assert_allclose([guide[:, part] for part, guide in enumerate(guides)], 0.25)


def test_each_side_points_to_its_corner_in_its_color():
    key = centered_key()
    render(key.ax.figure)
    arrows = [axis.arrow for axis in (key.ax.taxis, key.ax.laxis, key.ax.raxis)]
    corners = plain.colors(np.eye(3))
    for part, arrow in enumerate(arrows):
        assert corner_ahead(key.ax, arrow) == part
        hues = mpl.colors.rgb_to_hsv([arrow.get_facecolor()[:3], corners[part]])[:, 0]
        assert np.ptp(hues) < 0.03


@pytest.mark.parametrize(
    "style",
    [
        "dark_background",
        "seaborn-v0_8-darkgrid",
        "seaborn-v0_8-talk",
        "ggplot",
        "classic",
    ],
)
def test_styles(style):
    with plt.style.context(style):
        key = centered_key(dpi=200, title="Title", missing="No data")
        own = key.ax.findobj(plt.Text)
        paper = np.mean(to_rgb(mpl.rcParams["figure.facecolor"]))
        for text in assert_fits(key, [key.mappable.axes]):
            if text in own:
                assert abs(np.mean(to_rgb(text.get_color())) - paper) > 0.5
        plain.assert_colors(key_colors(key, PROBES), plain.colors(PROBES, CENTER), 4)


def test_fonts_follow_rcparams_or_fontsize():
    with mpl.rc_context(
        {"axes.labelsize": 7, "xtick.labelsize": 7, "font.family": "serif"}
    ):
        key = centered_key()
        settle(key)
    assert key.ax.taxis.label.get_fontsize() == 7
    assert key.ax.taxis.label.get_fontfamily() == ["serif"]
    key = centered_key(fontsize=12)
    settle(key)
    assert key.ax.taxis.label.get_fontsize() == 12


def test_mathtext_is_never_broken():
    labels = [r"Share of $\mathrm{Al_2 O_3 + K_2 O}$ by weight"] * 3
    key = tc.colorkey(bare_plot(figsize=(3.5, 3)), labels=labels)
    assert_fits(key, [key.mappable.axes])
    assert r"$\mathrm{Al_2 O_3 + K_2 O}$" in key.ax.laxis.label._get_wrapped_text()


@pytest.mark.parametrize("method", ["pcolormesh", "pcolor", "imshow", "scatter"])
def test_hovering_shows_the_shares(method):
    values = tc.compose([[[0, 0, 0], [1, 1, 1]], [[10, 30, 60], [1, 2, 1]]])
    _, ax = plt.subplots()
    x, y = np.meshgrid([0, 1], [0, 1])
    arguments = {"imshow": [values], "scatter": [x, y, 200, values]}.get(
        method, [x, y, values]
    )
    tc.colorkey(
        getattr(ax, method)(*arguments, norm=tc.TernaryNorm(), cmap="tricolore"),
        labels=LABELS,
    )
    assert status_bar(ax, (0, 1)).endswith(
        "[Primary 10.0%, Secondary 30.0%, Tertiary 60.0%]"
    )
    assert "%" not in status_bar(ax, (0, 0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"labels": ["a", "b"]}, r"labels=\['a', 'b'\]"),
        ({"labels": "abc"}, "labels='abc'"),
        ({"form": "C"}, "form='C'.*'centered'"),
        ({"units": "pp"}, "units='pp'.*'points'"),
        ({"location": "up"}, "location='up'"),
        ({"loc": "top"}, "loc='top'.*location="),
        ({"loc": "north"}, "loc='north'.*'upper left'"),
        ({"loc": "best", "location": "left"}, "only one"),
        ({"shrink": 0}, "shrink=0"),
        ({"values": sample(4)}, "compose"),
    ],
)
def test_errors_leave_the_figure_as_it_was(options, message):
    mesh = bare_plot()
    with pytest.raises(ValueError, match=message):
        tc.colorkey(mesh, **options)
    assert mesh.figure.axes == [mesh.axes]


def test_mappables_that_cannot_have_a_key():
    _, ax = plt.subplots()
    with pytest.raises(TypeError, match="norm=TernaryNorm"):
        tc.colorkey(ax.pcolormesh(tc.compose(sample(2, 2)), cmap="tricolore"))
    with pytest.raises(ValueError, match="cmap='viridis'"):
        tc.colorkey(ScalarMappable(tc.TernaryNorm()), ax=ax)
    with pytest.raises(ValueError, match="no data yet"):
        tc.colorkey(ScalarMappable(tc.TernaryNorm("mean"), "tricolore"), ax=ax)
    with pytest.raises(ValueError, match="ax= or cax="):
        tc.colorkey(ScalarMappable(tc.TernaryNorm(), "tricolore"))
    with pytest.raises(ValueError, match="values="):
        tc.colorkey(ScalarMappable(tc.TernaryNorm(), "tricolore"), ax=ax, crop=True)


def test_a_shared_key_stands_for_all_panels():
    _, axes = plt.subplots(1, 2)
    panels = [tc.compose(NEAR[:2]), tc.compose([[[60, 20, 20]]])]
    norm = tc.TernaryNorm(CENTER)
    meshes = [
        ax.pcolormesh(v, norm=norm, cmap="tricolore")
        for ax, v in zip(axes, panels, strict=True)
    ]
    for source in (
        {"mappable": meshes[0]},
        {"mappable": ScalarMappable(norm, "tricolore"), "values": panels},
    ):
        key = tc.colorkey(**source, ax=axes, crop=True, show_data=True)
        assert len(layer(key, PathCollection).get_offsets()) == 81
        assert key.ax.get_rlim()[0] < 0.2
    meshes[1].set_norm(tc.TernaryNorm())
    with pytest.warns(UserWarning, match="Give them one norm"):
        tc.colorkey(meshes[0], ax=axes)


@pytest.mark.parametrize(
    "center", [(0.5, 1e-3, 0.5), (98.3, 0.6, 1.1), (1e-5, 1, 1e-2)]
)
@pytest.mark.parametrize("breaks", [None, 3])
def test_a_crop_around_a_trace_part_is_no_needle(center, breaks):
    parts = center * np.exp(np.random.default_rng(0).normal(0, 0.1, (5, 5, 3)))
    mesh = bare_plot(parts, tc.TernaryNorm("mean", "auto", breaks))
    key = tc.colorkey(mesh, labels=LABELS, crop=True)
    assert_fits(key, [mesh.axes])
    points = drawn_at(key.ax, parts)
    assert key.ax.patch.contains_points(points).all()
    assert np.ptp(points, axis=0).min() > 0.15 * max(key.ax.bbox.size)
    assert all(tick_labels(axis) for axis in (key.ax.taxis, key.ax.laxis, key.ax.raxis))
