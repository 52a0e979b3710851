"""Maps of many regions, against geopandas' maps of one column."""

import gc
from functools import cache

import geopandas as gpd
import numpy as np
import shapely

import mpl_tricolore as tc
from tests.benchmarks.harness import compare, new_axes, peak_memory, report, sample

FEW, MANY = 3000, 30_000
PARTS = ["a", "b", "c"]
#: Of the page for `MANY` regions, if folium's own GeoJson writes the same layer.
PAGE_BYTES = 55_896_157


@cache
def regions(count):
    """Return jagged polygons of 65 vertices, on a grid over Europe."""
    side = int(np.ceil(count**0.5))
    cells = np.column_stack(np.divmod(np.arange(count), side))
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    radii = np.random.default_rng(0).uniform(0.45, 0.5, (count, 64, 1))
    rings = cells[:, None] + radii * np.column_stack([np.cos(angles), np.sin(angles)])
    polygons = shapely.polygons((0, 40) + rings * (30, 20) / side)
    table = dict(zip(PARTS, sample(count).T, strict=True))
    table["name"] = [f"Region {row}" for row in range(count)]
    return gpd.GeoDataFrame(table, geometry=polygons, crs=4326)


def choropleth(table):
    tc.choropleth(table, parts=PARTS, ax=new_axes()).figure.canvas.draw()


def plot(table):
    table.plot("a", legend=True, ax=new_axes()).figure.canvas.draw()


def webmap(table):
    return tc.webmap(table, parts=PARTS).get_root().render()


def explore(table):
    return table.explore("a").get_root().render()


def job(draw, count):
    """Return a job that does not pay for the garbage of the one before."""

    def prepare():
        table = regions(count)
        gc.collect()
        return lambda: draw(table)

    return prepare


def measure(ours, theirs, target, repeats):
    name = ours.__name__
    for count, most in (FEW, None), (MANY, target):
        jobs = job(ours, count), job(theirs, count)
        title = f"{name}, {count:,} regions against {theirs.__name__}"
        compare(title, most, *jobs, repeats=repeats)
    jobs = job(ours, MANY), job(ours, FEW)
    compare(f"{name}, {MANY:,} regions against a tenth", 10, *jobs, repeats=repeats)
    many, few = (peak_memory(prepare())[1] / 1e6 for prepare in jobs)
    report("its peak memory", 10, many / few, f"{many:.0f} MB against {few:.0f} MB")


def bench_choropleth():
    measure(choropleth, plot, 0.35, repeats=5)


def bench_webmap():
    measure(webmap, explore, 0.5, repeats=3)
    size = len(webmap(regions(MANY)).encode())
    report("its page", 1, size / PAGE_BYTES, f"{size:,} bytes against {PAGE_BYTES:,}")
