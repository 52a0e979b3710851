import io
import pickle

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from colorspacious import cspace_convert as convert
from matplotlib.colors import to_hex, to_rgba_array
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.color import measures
from tests.color.measures import colors_of
from tests.support import plain
from tests.support.data import sample
from tests.support.plain import lattice

SUFFIXES = "", "_sextant", "_rgb", "_wheel", "_cvd", "_uniform", "_light"
NAMES = ["tricolore" + suffix for suffix in SUFFIXES]
PARTS = np.array([[1, 2, 3], [0, 0, 0], [5, 1, 0]])


@pytest.fixture(params=NAMES)
def cmap(request):
    return mpl.colormaps[request.param]


def norm_for(cmap):
    return tc.SextantNorm() if "sextant" in cmap.name else tc.TernaryNorm()


@pytest.mark.parametrize("alpha", [None, 0.4, [0.1, 0.5, 2]])
@pytest.mark.parametrize("bad", [(0, 0, 0, 0), "pink"])
@pytest.mark.parametrize("as_bytes", [False, True])
def test_alpha_bytes_and_bad_follow_matplotlibs_rules(cmap, alpha, bad, as_bytes):
    cmap, norm = cmap.with_extremes(bad=bad), norm_for(cmap)
    for color in (
        lambda **options: cmap(norm(tc.compose(PARTS)), **options),
        lambda **options: tc.colorize(PARTS, norm, cmap, **options),
    ):
        listed = mpl.colors.ListedColormap(color()[[0, 2]]).with_extremes(bad=bad)
        expected = listed(np.array([0, np.nan, 1]), alpha=alpha)
        if as_bytes:  # where matplotlib would round down
            expected = np.rint(255 * expected).astype(np.uint8)
        found = color(alpha=alpha, bytes=as_bytes)
        assert found.dtype == expected.dtype
        assert_array_equal(found, expected)


def test_alpha_of_the_wrong_shape():
    with pytest.raises(ValueError, match=r"alpha has shape \(2,\)"):
        tc.colorize(PARTS, alpha=[1, 1])


def test_a_single_value_gives_a_tuple(cmap):
    color = cmap(norm_for(cmap)(tc.compose(1, 2, 3)))
    assert isinstance(color, tuple)
    plain.assert_colors(color, tc.colorize([1, 2, 3], norm_for(cmap), cmap), 0.01)


def test_copy_pickle_and_equality(cmap):
    assert cmap == cmap.copy() == pickle.loads(pickle.dumps(cmap))
    assert cmap != cmap.with_extremes(bad="red")
    assert_array_equal(cmap.get_bad(), 0)
    assert sum(cmap == mpl.colormaps[name] for name in [*NAMES, "viridis"]) == 1
    assert eval(repr(cmap), {**vars(tc), "matplotlib": mpl}) == cmap


def test_colormaps_that_differ_only_inside_are_unequal():
    assert tc.CornerColormap(list("rgb"), "w") != tc.CornerColormap(list("rgb"), "k")


def test_the_space_is_part_of_a_colormaps_identity():
    lab = tc.TernaryColormap(space="lab")
    assert (lab.space, tc.TernaryColormap().space) == ("lab", "luv")
    assert eval(repr(lab), vars(tc)) == lab != tc.TernaryColormap()


def test_plain_numbers_give_colors(cmap):
    for sampled in cmap, plt.get_cmap(cmap.name, 12):
        colors = sampled(np.linspace(0, 1, 12))
        assert len(np.unique(colors, axis=0)) >= 6
        assert ((colors >= 0) & (colors <= 1)).all()


def test_the_preview_is_a_triangle():
    cmap = tc.TernaryColormap()
    image = plt.imread(io.BytesIO(cmap._repr_png_()))
    height, width, _ = image.shape
    assert image[0, 0, 3] == image[0, -1, 3] == 0
    plain.assert_colors(image[2 * height // 3, width // 2], plain.colors([1, 1, 1]), 3)
    plain.assert_colors(image[-1, 0], plain.colors([0, 1, 0]))
    assert "image/png" in cmap._repr_html_()


def test_rgb_is_the_shares():
    assert_allclose(
        tc.colorize(sample(9), cmap="tricolore_rgb")[:, :3], sample(9), atol=1e-6
    )


def test_own_sextant_colors():
    colors = ["#010203", "#7f8081", "#fdfeff", "#112233", "#445566", "#778899"]
    parts = [[4, 1, 1], [4, 4, 1], [1, 4, 1], [1, 4, 4], [1, 1, 4], [4, 1, 4]]
    found = tc.colorize(parts, tc.SextantNorm(), tc.SextantColormap(colors), bytes=True)
    assert [to_hex(color / 255) for color in found] == colors


def test_corner_colors_are_reached_exactly_and_mixed_in_cielab():
    colors = ["#e3000f", "#0087dc", "#fdbb30"]
    corners, cmap = to_rgba_array(colors), tc.CornerColormap(colors)
    assert_array_equal(
        tc.colorize(np.eye(3), cmap=cmap, bytes=True), np.rint(255 * corners)
    )
    lab = convert(corners[:, :3], "sRGB1", "CIELab")
    gray = np.array([lab[:, 0].mean(), 0, 0])
    expected = [gray, (lab[0] + 3 * lab[1]) / 4, (gray + lab[2]) / 2]
    found = tc.colorize([[1, 1, 1], [1, 3, 0], [1, 1, 4]], cmap=cmap)
    plain.assert_colors(found, convert(expected, "CIELab", "sRGB1").clip(0, 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tc.TernaryColormap(hue=72), "hue=72.*0 and 1"),
        (lambda: tc.TernaryColormap(contrast=np.nan), "contrast=nan"),
        (lambda: tc.TernaryColormap(space="hcl"), "space='hcl'.*'luv', 'lab'"),
        (lambda: tc.SextantColormap(["red"] * 5), "colors=.*6"),
        (lambda: tc.CornerColormap(["red", "blue", "gren"]), "'gren'"),
        (lambda: tc.CornerColormap(["red"] * 3, "gry"), "center_color='gry'"),
        (lambda: tc.colorize(PARTS, cmap="tricolor"), "Did you mean 'tricolore'"),
        (lambda: tc.colorize(PARTS, cmap="viridis"), "cmap='viridis'"),
        (lambda: tc.colorize(PARTS, cmap="tricolore_sextant"), "SextantNorm"),
        (
            lambda: tc.SextantColormap()(tc.TernaryNorm()(tc.compose(PARTS))),
            "SextantNorm",
        ),
        (lambda: tc.TernaryColormap()(tc.compose(PARTS)), "norm="),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("corner", list(np.ndindex(2, 2, 2)))
def test_the_ends_of_every_range_give_valid_colors(corner):
    colors = tc.colorize(
        [*sample(999), [1, 1, 1]], cmap=tc.TernaryColormap(0.3, *corner)
    )
    assert ((colors >= 0) & (colors <= 1)).all()


EVEN = ["tricolore_uniform", "tricolore_light"]


def test_the_measures_find_the_known_faults_of_rs_colors():
    color = colors_of("tricolore")
    distances = measures.smallest_distances(color(measures.CLASSES))
    assert_allclose(distances, [9.6, 2.3, 0.5, 3.2], atol=0.1)
    assert_allclose(measures.evenness(color), [4, 83], rtol=0.1)
    assert measures.sharpest_bend(color) > 1


@pytest.mark.parametrize(("name", "most"), list(zip(EVEN, [1.3, 2.5], strict=True)))
def test_equal_steps_look_equal_and_large(name, most):
    ratio, median = measures.evenness(colors_of(name))
    assert ratio <= most
    assert median >= 55


@pytest.mark.parametrize("name", EVEN)
def test_nothing_is_clipped_or_creased(name):
    rgb = colors_of(name)(lattice(200))
    assert 0 < rgb.min() < rgb.max() < 1
    assert measures.sharpest_bend(colors_of(name)) < 0.25


@pytest.mark.parametrize("name", ["tricolore_cvd", "tricolore_uniform"])
@pytest.mark.parametrize("clip", [True, False])
def test_classes_are_distinct_for_every_vision(name, clip):
    rgb = colors_of(name)(measures.CLASSES)
    for colors in rgb, np.rint(255 * rgb) / 255:
        assert measures.smallest_distances(colors, clip=clip).min() >= 8


@pytest.mark.parametrize(
    ("name", "darkest", "lightest"),
    [("tricolore_cvd", 30, 85), ("tricolore_uniform", 30, 85), (EVEN[1], 92, 96)],
)
def test_the_center_is_neutral_and_differs_from_paper(name, darkest, lightest):
    lightness, chroma, _ = convert(colors_of(name)([1, 1, 1]), "sRGB1", "CIELCh")
    assert chroma < 0.1
    assert darkest < lightness < lightest


def test_on_light_colors_the_more_unusual_stand_out_more():
    border = lattice(12)
    border = border[border.min(axis=1) == 0] / 12
    outward = 1 / 3 + np.linspace(0, 1, 20)[:, None, None] * (border - 1 / 3)
    points = measures.ucs(colors_of("tricolore_light")(outward.clip(0)))
    from_center = np.linalg.norm(points - points[0], axis=-1)
    assert (np.diff(from_center, axis=0) > 0).all()
    corners = from_center[-1, border.max(axis=1) == 1]
    assert corners.max() < 1.3 * corners.min()


@pytest.mark.parametrize("name", EVEN)
def test_a_part_keeps_its_hue_from_halfway_to_its_corner(name):
    halfway, corners = (
        convert(colors_of(name)(np.eye(3) + rest), "sRGB1", "JCh")
        for rest in (1 / 3, 0)
    )
    assert abs((halfway - corners + 180) % 360 - 180)[:, 2].max() < 20
    assert corners[:, 1].min() > 30
