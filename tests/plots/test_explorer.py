import gc

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import assert_tidy, colors_at, key_colors, mesh_plot

pytestmark = pytest.mark.matrix

PARTS = 0.1 + sample(1, 4)
CELLS = [(x + 0.5, 0.5) for x in range(4)]


@pytest.fixture(autouse=True)
def idle_draws(monkeypatch):
    """Put off idle draws, as a window does; Agg would run each at once."""
    asked = []
    monkeypatch.setattr(FigureCanvasAgg, "draw_idle", lambda self: asked.append(self))
    return asked


def drag(widget, *fractions):
    """Press, move and release the mouse at fractions of a widget's width."""
    canvas = widget.ax.figure.canvas
    points = [widget.ax.transAxes.transform((x, 0.5)) for x in fractions]
    MouseEvent("button_press_event", canvas, *points[0], 1)._process()
    for point in points[1:]:
        MouseEvent("motion_notify_event", canvas, *point, 1)._process()
    MouseEvent("button_release_event", canvas, *points[-1], 1)._process()


def colors_from(code):
    names = {"tc": tc, "plt": plt}
    exec(code, names)
    return tc.colorize([*PARTS[0], [0, 0, 0]], names["norm"], names["cmap"])


def test_dragging_recolors_plot_and_key_and_gives_the_code():
    mesh = mesh_plot(PARTS, cmap=tc.TernaryColormap().with_extremes(bad="red"), dpi=250)
    explorer = tc.explore(mesh)
    assert plt.gcf() is mesh.figure
    for name, fraction in {
        "hue": 0.5,
        "chroma": 0.4,
        "lightness": 0.9,
        "contrast": 0.2,
        "spread": 0.52,
        "top": 0.5,
    }.items():
        drag(explorer.widgets[name], 0.1, fraction)
    expected = plain.colors(PARTS[0], (2, 1, 1), 2, None, 0.5, 0.4, 0.9, 0.2)
    plain.assert_colors(colors_at(mesh.axes, CELLS), expected, 1.5)
    plain.assert_colors(key_colors(mesh.colorkey, PARTS), expected, 5)
    plain.assert_colors(colors_from(explorer.code), [*expected, (1, 0, 0)], 1.5)
    assert_tidy(explorer.figure)


def test_breaks_buttons_and_reset():
    mesh = mesh_plot(PARTS, tc.TernaryNorm((1, 2, 3), 1.5))
    widgets = tc.explore(mesh).widgets
    gc.collect()
    drag(widgets["breaks"], 3 / 19)
    drag(widgets["cut"], 0.15)
    drag(widgets["mean"], 0.5)
    assert (mesh.norm.breaks, mesh.norm.cut) == (4, "centered")
    assert_allclose(mesh.norm.center, plain.center(PARTS), rtol=1e-5)
    assert widgets["top"].val == pytest.approx(100 * plain.center(PARTS)[0], rel=1e-4)
    drag(widgets["equal"], 0.5)
    assert_allclose(mesh.norm.center, 1 / 3)
    drag(widgets["hue"], 0.9)
    drag(widgets["reset"], 0.5)
    plain.assert_colors(
        colors_at(mesh.axes, CELLS), plain.colors(PARTS[0], (1, 2, 3), 1.5)
    )
    assert widgets["cut"].get_status() == [False]


@pytest.mark.parametrize(
    ("norm", "cmap"),
    [
        (tc.SextantNorm, "tricolore_sextant"),
        (tc.TernaryNorm, tc.CornerColormap(list("rgb"), "w")),
        (tc.TernaryNorm, "tricolore_uniform"),
        (tc.TernaryNorm, "tricolore_light"),
    ],
)
def test_other_schemes_keep_their_colors(norm, cmap):
    mesh = mesh_plot(PARTS, norm("mean"), cmap)
    explorer = tc.explore(mesh)
    assert "hue" not in explorer.widgets
    drag(explorer.widgets["left"], 0.3)
    plain.assert_colors(colors_from(explorer.code)[:4], colors_at(mesh.axes, CELLS))
    assert np.isclose(mesh.norm.center[1], 0.3, atol=0.005)


def test_a_slider_keeps_the_color_space_and_redraws_each_window_once(idle_draws):
    mesh = mesh_plot(PARTS, cmap=tc.TernaryColormap(space="lab"))
    explorer = tc.explore(mesh)
    idle_draws.clear()
    explorer.widgets["hue"].set_val(0.5)
    assert mesh.cmap == tc.TernaryColormap(hue=0.5, space="lab")
    assert_allclose(
        colors_from(explorer.code)[:4], tc.colorize(PARTS[0], cmap=mesh.cmap)
    )
    assert idle_draws == [explorer.figure.canvas, mesh.figure.canvas]
