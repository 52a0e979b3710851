"""What the colormaps promise to the eye, measured with colorspacious."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.plain import lattice

convert = pytest.importorskip("colorspacious").cspace_convert
from tests.color import measures  # noqa: E402
from tests.color.measures import colors_of  # noqa: E402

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
