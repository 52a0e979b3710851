"""Fails plainly if mpltern or matplotlib change what _mpl/compat.py relies on."""

import matplotlib.pyplot as plt
import pytest
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from mpltern.ternary import TernaryAxes
from mpltern.ternary.axis import TernaryAxis
from mpltern.ternary.tick import TernaryTick

from mpl_tricolore._mpl.compat import ClearWatcher, show_wrapped

METHODS = {
    TernaryAxes: "_init_axis _gen_axes_spines _set_lim_and_transforms _set_ternary_lim "
    "_get_hexagonal_vertices _get_triangular_vertices _create_bbox_from_ternary_lim "
    "_update_axes_patch _update_triangular_vertices _update_title_position "
    "_set_ternary_lim_from_xlim_and_ylim",
    TernaryAxis: "_init _copy_tick_props _update_ticks _get_ticklabel_bboxes "
    "_get_tick _update_label_position _update_offset_text_position",
    TernaryTick: "_apply_params _get_axis_transform _tilt_marker _pad get_tick_angle",
    Text: "_get_wrapped_text _set_gc_clip",
}
ATTRIBUTES = (
    "_taxis_transform _laxis_transform _raxis_transform _ternary_axes_transform "
    "_ternary2display_transform transTernaryScale corners_data _children"
)


@pytest.mark.parametrize("owner", METHODS)
def test_overridden_methods_exist(owner):
    gone = [name for name in METHODS[owner].split() if not hasattr(owner, name)]
    assert not gone, f"{owner.__name__} has lost {gone}; update _mpl/compat.py"


def test_replaced_attributes_exist():
    ax = plt.figure().add_subplot(projection="ternary")
    gone = [name for name in ATTRIBUTES.split() if not hasattr(ax, name)]
    assert not gone, f"TernaryAxes has lost {gone}; update _mpl/compat.py"
    assert ax.get_taxis_transform() is ax._taxis_transform


def test_attributes_that_are_read_exist():
    figure = plt.figure()
    ax = figure.add_subplot(projection="ternary")
    plain = figure.add_subplot(figure.add_gridspec()[0].subgridspec(1, 1)[0])
    grid, mesh = plain.get_gridspec(), plain.pcolormesh([[1]])
    tick, cax = ax.taxis.majorTicks[0], figure.colorbar(mesh).ax
    for owner, names in [
        (ax.taxis, "_major_tick_kw _minor_tick_kw _autolabelpos _label_rotation_mode"),
        (tick, "_labelrotation _size"),
        (tick.tick1line._marker, "_transform"),
        (plain, "_colorbars _left_title _right_title"),
        (grid, "_subplot_spec"),
        (mesh, "_remove_method colorbar_cid _alpha _callbacks"),
        (mesh.draw, "_supports_rasterization"),
        (ConstrainedLayoutEngine(), "_compress"),
        (cax, "_colorbar_info"),
    ]:
        gone = [name for name in names.split() if not hasattr(owner, name)]
        assert not gone, f"{owner} has lost {gone}; update _mpl/compat.py"


def test_a_watcher_hears_of_a_clear_but_not_of_its_own_removal():
    ax, heard = plt.gca(), []
    ClearWatcher(ax, lambda: heard.append("removed")).disconnect()
    watcher = ClearWatcher(ax, lambda: heard.append("cleared"))
    assert (heard, watcher.cleared) == ([], False)
    ax.clear()
    ax.clear()
    assert (heard, watcher.cleared) == (["cleared"], True)


def test_wrapping_changes_the_drawing_but_not_the_text():
    text = plt.figure().text(0, 0, "one two")
    height = text.get_window_extent().height
    show_wrapped(text, "one\ntwo")
    assert text.get_window_extent().height > 1.8 * height
    assert text.get_text() == "one two"
