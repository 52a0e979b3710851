"""Collisions, against shapely."""

import numpy as np
import pytest
import shapely
from shapely.affinity import rotate

from mpl_tricolore._mpl.placing import Occupancy, boxes_around


def random_boxes(rng, count, field):
    return boxes_around(
        rng.uniform(0, field, (count, 2)), rng.uniform(1, 30, (count, 2))
    )


def shape(box, angle=0, gap=0):
    grown = box + gap * np.array([-1, -1, 1, 1])
    return rotate(shapely.box(*grown), angle, use_radians=True)


@pytest.mark.parametrize("count", [20, 200])
@pytest.mark.parametrize("gap", [0, 3])
@pytest.mark.parametrize("turned", [False, True])
def test_overlaps(count, gap, turned):
    rng = np.random.default_rng(0)
    boxes, asked = random_boxes(rng, count, 200), 70 + random_boxes(rng, 30, 60)
    taken, angles = Occupancy(boxes), turned * rng.uniform(0, np.pi, count + 1)
    for i in range(count if turned else 0):
        taken.replace(i, boxes[i], angles[i])
    shapes = list(map(shape, boxes, angles))
    expected = [
        shapely.intersects(shape(box, angles[-1], gap), shapes) for box in asked
    ]
    assert np.any(expected)
    np.testing.assert_array_equal(taken.overlaps(asked, gap, angles[-1]), expected)


def test_a_line_is_interrupted_within_boxes():
    taken = Occupancy([[2, -1, 4, 1], [3, -1, 5, 1], [7, 1, 8, 2]])
    line = np.array([[0.0, 0], [10, 0]])
    assert taken.crossed_by(line[None]).tolist() == [[True, True, False]]
    np.testing.assert_allclose(taken.interrupt(line)[:, 0], [0, 2, np.nan, 5, 10])
