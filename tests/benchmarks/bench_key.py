"""The key, against a colorbar."""

import numpy as np

import mpl_tricolore as tc
from tests.benchmarks.harness import compare, new_axes, sample, ternary_plot

LABELS = ["Primary", "Secondary", "Tertiary"]


def against_colorbar(name, ternary, plain):
    """Time only the key: the plot is hidden, so that it cannot flatter the ratio."""

    def adding(artist, add):
        artist.axes.set_visible(False)
        return lambda: (add(artist), artist.figure.canvas.draw())

    def add_key(artist):
        tc.colorkey(artist, labels=LABELS)

    def add_bar(artist):
        artist.figure.colorbar(artist, label="Primary")

    compare(
        f"colorkey, {name}",
        3,
        lambda: adding(ternary(), add_key),
        lambda: adding(plain(), add_bar),
    )


def beside_mesh(side):
    parts = sample(side, side)
    against_colorbar(
        f"{side**2} cells",
        lambda: ternary_plot("pcolormesh", parts),
        lambda: new_axes().pcolormesh(parts[..., 0]),
    )


def bench_few_cells():
    beside_mesh(30)


def bench_many_cells():
    beside_mesh(1000)


def bench_map():
    """The map fills the page but for one corner, which the key has to find."""
    cells = np.indices((230, 170)).reshape(2, -1).T
    cells = cells[(cells[:, 0] < 120) | (cells[:, 1] < 88)][:30_000]
    ring = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    table = dict(zip(LABELS, sample(len(cells)).T, strict=True))
    table["geometry"] = [{"type": "Polygon", "coordinates": [c + ring]} for c in cells]
    drawn = tc.choropleth(table, parts=LABELS, key=False, ax=new_axes()).collections[0]

    def regions(values, **scale):
        """Add what choropleth adds, without reading the table again."""
        ax = new_axes()
        ax.add_collection(type(drawn)(drawn.get_paths(), array=values, **scale))
        ax.set(aspect=1, xlim=(0, 230), ylim=(0, 170))
        ax.set_axis_off()
        return ax.collections[0]

    against_colorbar(
        f"{len(cells)} regions",
        lambda: regions(drawn.get_array(), norm=drawn.norm, cmap=drawn.cmap),
        lambda: regions(table["Primary"]),
    )
