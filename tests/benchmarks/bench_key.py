"""The key, against a colorbar."""

import mpl_tricolore as tc
from tests.benchmarks.harness import compare, new_axes, sample, ternary_plot


def against_colorbar(side):
    """Time only the key: the plot is hidden, so that it cannot flatter the ratio."""
    parts = sample(side, side)

    def adding(mesh, add):
        mesh.axes.set_visible(False)
        return lambda: (add(mesh), mesh.figure.canvas.draw())

    def add_key(mesh):
        tc.colorkey(mesh, labels=["Primary", "Secondary", "Tertiary"])

    def add_bar(mesh):
        mesh.figure.colorbar(mesh, label="Primary")

    compare(
        f"colorkey, {side**2} cells",
        3,
        lambda: adding(ternary_plot("pcolormesh", parts), add_key),
        lambda: adding(new_axes().pcolormesh(parts[..., 0]), add_bar),
    )


def bench_few_cells():
    against_colorbar(30)


def bench_many_cells():
    against_colorbar(1000)
