"""A note takes a longer line where the nearest place would be hard to read."""

import numpy as np
from shapely import LineString

from mpl_tricolore._key.notes import NotePlacer
from mpl_tricolore._mpl.placing import Occupancy

SQUARE = np.array([[-50.0, -50], [50, -50], [50, 50], [-50, 50]])
SMALL = np.array([20.0, 10])
ONE_ROW = np.array([-150.0, -5, 150, 5])


def placer(window, *texts):
    return NotePlacer(np.array(window, float), SQUARE, Occupancy(texts), 10)


def side_taken(*texts):
    """Place a note for a point right of the middle: 1 is right, and -1 left."""
    box, _ = placer(ONE_ROW, *texts).place(np.array([3.0, 0]), SMALL)
    return np.sign(box[0])


def test_a_note_takes_the_nearest_side():
    assert side_taken() == 1


def test_a_line_avoids_other_texts():
    assert side_taken([51, -5, 53, 5]) == -1


def test_a_line_rather_passes_behind_one_row_of_text_than_two():
    on_the_left = [-53, -5, -51, 5]
    assert side_taken(on_the_left, [51, -5, 53, 5]) == 1
    assert side_taken(on_the_left, [51, -11, 53, 11]) == -1


def test_a_note_keeps_away_from_a_tick_label():
    assert side_taken([120, -5, 150, 5]) == 1
    assert side_taken([86, -5, 150, 5]) == -1


def test_lines_do_not_cross():
    window = [-50, -50, 85, 70]  # with room above the square, and a little to its right
    first, second = np.array([[48.0, -20], [40, 25]])
    _, start = placer(window).place(second, SMALL)
    alone = LineString([start, second])
    room = placer(window)
    _, start = room.place(first, np.array([36.0, 10]))
    long = LineString([start, first])
    _, start = room.place(second, SMALL)
    assert alone.crosses(long)
    assert not LineString([start, second]).crosses(long)
