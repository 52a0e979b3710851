"""How the table plots grow with their data, and how soon a heatmap refuses."""

import contextlib

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc
from tests.benchmarks.harness import RNG, compare, new_axes

#: Ten times the work may take this much longer.
LINEAR = 13
CELLS = {"x": "x", "y": "y", "parts": ["a", "b", "c"]}


def table(rows, shapes=False):
    y, x = np.divmod(np.arange(rows), 1000 if rows > 10_000 else 100)
    columns = dict(zip("abc", RNG.gamma(2, 9, (3, rows)), strict=True), x=x, y=y)
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    if shapes:
        rings = np.column_stack([x, y])[:, None] + square
        columns["geometry"] = [{"type": "Polygon", "coordinates": [r]} for r in rings]
    return columns


def drawn(plot, data, **options):
    return lambda: plot(data, ax=new_axes(), **options).figure.canvas.draw()


def bench_table_plots():
    for plot, usual in (tc.heatmap, 100_000), (tc.scatterplot, 10_000):
        jobs = [drawn(plot, table(n), fade=True, **CELLS) for n in (10 * usual, usual)]
        name = f"{plot.__name__}, {10 * usual:,} rows against a tenth"
        compare(name, LINEAR, *jobs, repeats=3)
    jobs = [
        drawn(tc.choropleth, table(n, shapes=True), parts=CELLS["parts"])
        for n in (30_000, 3000)
    ]
    compare("choropleth, 30,000 rows against a tenth", LINEAR, *jobs, repeats=3)


def bench_heatmap_refusal():
    points = dict(zip("xyabc", RNG.random((5, 10_000)), strict=True))

    def refuse():
        with contextlib.suppress(ValueError):
            tc.heatmap(points, **CELLS)

    usual = drawn(tc.heatmap, table(10_000), **CELLS)
    compare("heatmap, refusing 1e4 points against 1e4 cells", 1, refuse, usual)


def bench_facet():
    def job(panels):
        data = table(100 * panels)

        def draw():
            axes = tc.facet(tc.scatterplot, data, col="y", col_wrap=8, **CELLS)
            axes[0].figure.canvas.draw()
            plt.close(axes[0].figure)

        return draw

    compare("facet, 40 panels against 4", LINEAR, job(40), job(4), repeats=1)
