"""What a key says: its center, its notes, and its words in any language."""

import locale

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support.data import around
from tests.support.figures import LABELS, assert_fits, bare_plot, drawn_texts

pytestmark = pytest.mark.matrix

CENTER = (4.1, 23.9, 72)
TABLE = pd.DataFrame(
    {"x": [0, 1, 2], "y": 0, "a": [40, 44, None], "b": [27, 23, 9], "c": [8, 8, 9]}
).assign(n=[10, 500, 20])


def key_for(size=(6.4, 4.8), **options):
    mesh = bare_plot(around(CENTER, 0.4), tc.TernaryNorm(CENTER), figsize=size)
    return tc.colorkey(mesh, **{"labels": LABELS, **options})


def said(key):
    own = key.ax.findobj(mpl.text.Text)
    texts = (text.get_text() for text in drawn_texts(key.ax.figure) if text in own)
    return {line for text in texts for line in text.replace("\xa0", " ").split("\n")}


def dots(key):
    points = [
        line.get_xydata()[0] for line in key.ax.lines if line.get_markersize() == 3
    ]
    return key.ax.transProjection.inverted().transform(points)


def table_key(table=TABLE, **options):
    ax = tc.heatmap(table, x="x", y="y", parts=list(table.columns[2:5]), **options)
    return ax.collections[0].colorkey


def test_the_center_is_marked_and_stated_unless_turned_off():
    key = key_for()
    assert {"center 4.1%", "center 23.9%", "center 72.0%"} <= said(key)
    (ring,) = key.ax.lines
    assert_allclose(
        ring.get_xydata(), key.ax.transProjection.transform([CENTER]), atol=1e-12
    )
    for axis in key.ax.taxis, key.ax.laxis, key.ax.raxis:
        axis.set_label_position("tick1")
    assert "Center: Primary 4.1%, Secondary 23.9%, Tertiary 72.0%" in said(key)
    key = key_for(show_center=False)
    assert not key.ax.lines
    assert not any("center" in text for text in said(key))


@pytest.mark.parametrize(("size", "count"), [((6.4, 4.8), 15), ((3.5, 2.6), 5)])
@pytest.mark.slow
def test_notes_stand_clear_and_point_to_their_compositions(size, count):
    key, parts = key_for(size), around(CENTER, 0.5, count)[0]
    notes = [key.annotate(row, f"Region {i}") for i, row in enumerate(parts)]
    texts = assert_fits(key, [key.mappable.axes])
    assert set(notes) <= texts.keys()
    leaders = [line for line in key.ax.lines if line.get_linewidth() == 0.45]
    assert len(leaders) == count
    level = [box.padded(-1) for text, box in texts.items() if not text.get_rotation()]
    for leader in leaders:
        ends = leader.get_transform().transform(leader.get_xydata())
        points = np.linspace(ends[:-1], ends[1:], 200).reshape(-1, 2)
        assert not any(box.count_contains(points) for box in level)
    assert_allclose(dots(key), parts)
    notes[0].remove()
    assert "Region 0" not in said(key)
    assert_allclose(dots(key), parts[1:])


def test_compositions_and_labels_are_matched_by_name():
    key = table_key(key_kws={"labels": {"c": "Third", "a": "First"}})
    labels = [key.ax.get_tlabel(), key.ax.get_llabel(), key.ax.get_rlabel()]
    assert labels == ["First", "b", "Third"]
    shuffled = TABLE[["c", "n", "a", "b"]]
    named = {"Third": 8, "b": 27, "First": 40}
    for parts in shuffled.iloc[0], shuffled[:1], shuffled.iloc[0].drop("n"), named:
        key.annotate(parts, "Row")
    key.highlight(shuffled.iloc[0])
    expected = np.array([40, 27, 8]) / 75
    assert_allclose(dots(key), [expected] * 4)
    ring = key.ax.lines[-1].get_xydata()
    assert_allclose(key.ax.transProjection.inverted().transform(ring), [expected])
    for parts, message in [
        (shuffled[:2], "2 compositions"),
        (shuffled.iloc[2], "complete"),
        (pd.Series({"b": 1, "a": 2, "z": 3}), "do not match"),
        (TABLE.iloc[0].drop("a"), "lacks"),
    ]:
        with pytest.raises(ValueError, match=message):
            key.annotate(parts, "Wrong")


def test_every_word_can_be_replaced(monkeypatch):
    monkeypatch.setattr(locale, "localeconv", lambda: {"decimal_point": ","})
    words = {"center": "Mitte", "%": " %", "among": "Unter dreien", "missing": "Fehlt"}
    words |= {"contours": "Linien: {}, {}", "fade": "Anzahl"}
    table = TABLE.rename(columns={"a": "a %", "b": "b %", "c": "c %"}).fillna(57)
    table.loc[3] = [3, 0, None, None, None, 5]
    with mpl.rc_context({"axes.formatter.use_locale": True}):
        options = {"words": words, "show_data": "density"}
        norm = tc.TernaryNorm((56, 33.3, 10.7))
        key = table_key(table, norm=norm, fade="n", key_kws=options)
    key.mappable.axes.set_axis_off()
    wordy = {text for text in said(key) if text.strip("0123456789, %abc")}
    centers = {"Mitte 56,0 %", "Mitte 33,3 %", "Mitte 10,7 %"}
    assert wordy == {"Unter dreien", "Fehlt", "Anzahl", "Linien: 50 %, 90 %", *centers}
    assert_fits(key, [key.mappable.axes])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"words": {"centre": "Mitte"}}, "'centre'.*'center'"),
        ({"corners": ["top", "top", "left"]}, "once each"),
        ({"corners": "top"}, "corners='top'"),
        ({"show_center": "yes"}, "show_center='yes'"),
    ],
)
def test_errors(options, message):
    with pytest.raises(ValueError, match=message):
        key_for(**options)


def test_points_and_lines_show_on_dark_and_on_light():
    cmap = tc.CornerColormap(["black", "yellow", "white"])
    mesh = bare_plot([[[30, 1, 1], [1, 30, 1]]], cmap=cmap)
    key = tc.colorkey(mesh, show_data=True)
    (points,) = (item for item in key.ax.collections if type(item) is PathCollection)
    assert points.get_facecolor()[:, :3].tolist() == [[1, 1, 1], [0, 0, 0]]
    for name, light in ("tricolore_light", False), ("tricolore_uniform", True):
        line = tc.colorkey(bare_plot(cmap=name)).ax.taxis.get_gridlines()[0]
        assert (np.mean(to_rgb(line.get_color())) > 0.8) == light


def test_the_swatch_is_hatched_like_the_plot():
    key = table_key(cmap="tricolore_light")
    assert any(patch.get_hatch() for patch in key.ax.patches if patch.get_visible())
