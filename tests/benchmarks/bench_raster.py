"""imshow and hexbin, drawn, against matplotlib's own without a colorbar.

``python -m tests.benchmarks.bench_raster`` draws a dask raster of 30,000 by 30,000
cells instead, and reports the peak memory of the whole process.
"""

import sys
import time

import numpy as np

import mpl_tricolore as tc
from tests.benchmarks.harness import RNG, compare, new_axes, peak_memory, report


def draw_raster(parts, key=True):
    norm = tc.TernaryNorm(center="mean")
    ax = tc.imshow(parts, norm=norm, key=key, ax=new_axes())
    ax.figure.canvas.draw()
    return ax


def bench_pooled_imshow():
    for side, target in ((2000, 1), (6000, 0.5)):
        parts = RNG.random((side, side, 3))
        scalars = parts[..., 0].copy()
        for key in (True, False):
            compare(
                f"tc.imshow, {side}², mean center, {'with' if key else 'no'} key",
                target,
                lambda parts=parts, key=key: draw_raster(parts, key),
                lambda scalars=scalars: new_axes().imshow(scalars).figure.canvas.draw(),
                repeats=7,
            )
    peak = peak_memory(lambda: draw_raster(parts))[1]
    report(
        "the same: peak memory / input", None, peak / parts.nbytes, f"{peak >> 20} MiB"
    )


def bench_hexbin():
    import pandas as pd

    count = 10**7
    table = pd.DataFrame(dict(zip("xy", RNG.normal(size=(2, count)), strict=True)))
    table[["a", "b", "c"]] = RNG.random((count, 3))
    table["kind"] = pd.Categorical.from_codes(
        RNG.integers(0, 5, count), ["oak", "ash", "elm", "yew", "fir"]
    )
    table["text"] = table["kind"].astype(str)
    cases = {
        "categories": {"group": "kind", "groups": ["oak", "ash"]},
        "text": {"group": "text", "groups": ["oak", "ash"]},
        "amounts": {"parts": ["a", "b", "c"]},
    }
    for name, options in cases.items():
        compare(
            f"tc.hexbin, 1e7 rows of {name}, drawn",
            1,
            lambda options=options: tc.hexbin(
                table, x="x", y="y", ax=new_axes(), **options
            ).figure.canvas.draw(),
            lambda: new_axes().hexbin(table["x"], table["y"]).figure.canvas.draw(),
            repeats=5,
        )


def huge_raster(side=30_000, chunk=2_000):
    import resource

    import dask.array as da

    noise = RNG.random((chunk, chunk, 3), dtype=np.float32)

    def make(block_id):
        row, column, _ = block_id
        return noise * np.float32([1 + row, 1 + column, side / chunk / 2])

    sizes = (chunk,) * (side // chunk)
    parts = da.map_blocks(make, chunks=(sizes, sizes, (3,)), meta=noise[:0, :0, :0])
    start = time.perf_counter()
    ax = draw_raster(parts)
    ax.set(xlim=(9_000, 13_000), ylim=(13_000, 9_000))
    ax.figure.canvas.draw()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    detail = f"{peak / 1e6:.0f} MB for {parts.nbytes / 1e9:.1f} GB, in {seconds:.0f} s"
    report(f"tc.imshow, {side}² in dask: peak memory / 2 GB", 1, peak / 2e9, detail)


if __name__ == "__main__":
    huge_raster()
