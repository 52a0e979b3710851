"""How the tree and dissimilarity functions grow with their data."""

import gc

import numpy as np

import mpl_tricolore as tc
from tests.benchmarks.harness import RNG, compare, new_axes, peak_memory, report

LEVELS = ["top", "middle", "leaf"]
#: Ten times the work may take this much longer.
LINEAR = 13


def drawn(plot, *arguments, **options):
    def job():
        gc.collect()  # or the last figure's artists decide when this one's are swept
        ax = new_axes()
        return lambda: plot(*arguments, ax=ax, **options).figure.canvas.draw()

    return job


def table(leaves, dates=1):
    leaf, date = np.divmod(np.arange(leaves * dates), dates)
    columns = leaf // 100, leaf // 10, leaf, date, RNG.random(len(leaf))
    return dict(zip([*LEVELS, "date", "n"], columns, strict=True))


def bench_tree_colors():
    def job(top):
        paths = [(a, b, c) for a in range(top) for b in range(10) for c in range(99)]
        return lambda: tc.tree_colors(paths) and None

    compare("tree_colors, 1e5 nodes against 1e4", None, job(100), job(10))


def bench_tree_plots():
    for plot, options in (tc.tree.treemap, {"value": "n"}), (tc.tree.radial, {}):
        large, usual = (
            drawn(plot, table(n), levels=LEVELS, **options) for n in (10_000, 1000)
        )
        compare(
            f"{plot.__name__}, 1e4 leaves against 1e3", LINEAR, large, usual, repeats=3
        )
    options = {"levels": LEVELS[:2], "x": "date", "value": "n"}
    large, usual = (drawn(tc.tree.area, table(200, n), **options) for n in (5000, 500))
    compare("area, 1e6 rows against 1e5", LINEAR, large, usual, repeats=3)


def bench_dissimilarity_memory():
    for millions in 1, 10:
        values = RNG.random((millions * 10**6, 3))
        rgba, peak = peak_memory(
            lambda values=values: tc.dissimilarity.colorize(values)
        )
        name = f"dissimilarity.colorize, {millions}e6: peak / result"
        report(
            name, 1.3, peak / rgba.nbytes, f"{peak / millions / 1e6:.0f} MB per million"
        )


def bench_dissimilarity_names():
    def job(count):
        return drawn(
            tc.dissimilarity.diagram, RNG.random((count, 3)), names=range(count)
        )

    for count in 300, 3000:
        name = f"dissimilarity.diagram, {10 * count} names against {count}"
        compare(name, LINEAR, job(10 * count), job(count), repeats=3)
