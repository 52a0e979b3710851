"""Speed and memory, each as a ratio within one run.

Run ``python tests/benchmarks/run.py``. It needs the ``dev`` extra, for pyrolite.
"""

import platform
import statistics
import time
import tracemalloc

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import mpl_tricolore as tc

REPEATS = 15
RNG = np.random.default_rng(0)


def sample(*shape):
    return RNG.dirichlet([2, 3, 4], shape)


def compare(name, target, ours, theirs):
    """Alternate two jobs, and print the ratio of their median times.

    A job that returns a function has only that function timed.
    """
    times = {ours: [], theirs: []}
    for _ in range(REPEATS + 1):
        for job, seconds in times.items():
            start = time.perf_counter()
            result = job()
            if callable(result):
                start = time.perf_counter()
                result()
            seconds.append(time.perf_counter() - start)
            del result
    mine, other = (1000 * statistics.median(t[1:]) for t in times.values())
    report(name, target, mine / other, f"{mine:.0f} ms against {other:.0f} ms")


def report(name, target, ratio, detail):
    verdict = "" if target is None else f"<= {target:<5g}"
    verdict += "" if target is None else "met" if ratio <= target else "MISSED"
    print(f"{name:38}{ratio:6.2f}  {verdict:16}{detail}", flush=True)


def new_axes():
    figure = Figure()
    FigureCanvasAgg(figure)
    return figure.add_subplot()


def ternary_plot(method, parts):
    norm = tc.TernaryNorm(center="mean")
    return getattr(new_axes(), method)(tc.compose(parts), norm=norm, cmap="tricolore")


def bench_colorize():
    from pyrolite.util.plot.style import ternary_color

    mpl.rcdefaults()  # importing pyrolite changes the style
    parts = sample(10**6)
    norms = {
        "given center": (0.75, {"center": (2, 3, 4)}),
        "mean center": (1, {"center": "mean"}),
        "breaks": (1, {"center": (2, 3, 4), "breaks": 5}),
    }
    for name, (target, options) in norms.items():
        compare(
            f"colorize, {name}",
            target,
            lambda options=options: tc.colorize(parts, tc.TernaryNorm(**options)),
            lambda: ternary_color(parts),
        )


def bench_plot(method, side, target):
    parts = sample(side, side)
    scalars = parts[..., 0].copy()
    compare(
        f"compose, {method} and draw",
        target,
        lambda: ternary_plot(method, parts).figure.canvas.draw(),
        lambda: getattr(new_axes(), method)(scalars).figure.canvas.draw(),
    )


def bench_key(side):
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
        4,
        lambda: adding(ternary_plot("pcolormesh", parts), add_key),
        lambda: adding(new_axes().pcolormesh(parts[..., 0]), add_bar),
    )


def bench_scaling():
    small, large = sample(10**6), sample(10**7)
    norm = tc.TernaryNorm(center=(2, 3, 4))
    compare(
        "colorize, 1e7 against 1e6",
        11,
        lambda: tc.colorize(large, norm),
        lambda: tc.colorize(small, norm),
    )
    tracemalloc.start()
    size = tc.colorize(large, tc.TernaryNorm(center="mean")).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    report(
        "colorize, 1e7: peak memory / output", 1.25, peak / size, f"{peak >> 20} MiB"
    )


def bench_lexis():
    def job(years):
        year, age, group = np.mgrid[:years, :110, :10].reshape(3, -1)
        table = {"year": 1700 + year, "age": age, "n": RNG.poisson(50, len(age))}
        table["cause"] = np.array([f"cause {i}" for i in range(10)])[group]
        names = {"period": "year", "age": "age", "group": "cause", "value": "n"}
        return lambda: tc.lexis.dominance(
            table, **names, ax=new_axes()
        ).figure.canvas.draw()

    compare("lexis, 300 years against 30", None, job(300), job(30))


def bench_tree():
    def job(top):
        paths = [(a, b, c) for a in range(top) for b in range(10) for c in range(99)]
        return lambda: tc.tree_colors(paths) and None

    compare("tree_colors, 1e5 nodes against 1e4", None, job(100), job(10))


if __name__ == "__main__":
    versions = f"matplotlib {mpl.__version__}, numpy {np.__version__}"
    print(f"Python {platform.python_version()}, {versions}, {platform.machine()}")
    bench_colorize()
    bench_plot("pcolormesh", 1000, 1.25)
    bench_plot("imshow", 2000, 2)
    bench_key(30)
    bench_key(1000)
    bench_scaling()
    bench_lexis()
    bench_tree()
