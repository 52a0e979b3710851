"""What all benchmarks share: data, figures, timing and the printed table."""

import statistics
import time
import tracemalloc

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import mpl_tricolore as tc

CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}
RNG = np.random.default_rng(0)

#: Set from the command line of run.py.
settings = {"clock": "wall", "repeats": 15}


def sample(*shape):
    return RNG.dirichlet([2, 3, 4], shape)


def new_axes():
    figure = Figure()
    FigureCanvasAgg(figure)
    return figure.add_subplot()


def ternary_plot(method, parts):
    """Call a method of a new Axes with composed parts and their mean as the center."""
    norm = tc.TernaryNorm(center="mean")
    return getattr(new_axes(), method)(tc.compose(parts), norm=norm, cmap="tricolore")


def compare(name, target, ours, theirs, *, repeats=None):
    """Alternate two jobs, and print the ratio of their median times.

    A job that returns a function has only that function timed. The first round
    warms up, and does not count. Slow jobs can ask for fewer *repeats*.
    """
    rounds = min(repeats or settings["repeats"], settings["repeats"]) + 1
    times = np.array([[_seconds(ours), _seconds(theirs)] for _ in range(rounds)])
    mine, other = (1000 * statistics.median(column) for column in times[1:].T)
    report(name, target, mine / other, f"{mine:.0f} ms against {other:.0f} ms")


def _seconds(job):
    clock = CLOCKS[settings["clock"]]
    start = clock()
    result = job()
    if callable(result):
        start = clock()
        result()
    return clock() - start


def peak_memory(job):
    """Return what a job returns, and the most bytes that it held at once."""
    tracemalloc.start()
    try:
        return job(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(name, target, ratio, detail):
    """Print one row. A *target* is the largest ratio allowed, or ``None``."""
    verdict = ""
    if target is not None:
        verdict = f"<= {target:<5g}{'met' if ratio <= target else 'MISSED'}"
    print(f"{name:46}{ratio:6.2f}  {verdict:16}{detail}", flush=True)
