"""From parts to colors, directly and through matplotlib's own plots."""

import matplotlib as mpl

import mpl_tricolore as tc
from tests.benchmarks.harness import (
    RNG,
    compare,
    new_axes,
    peak_memory,
    report,
    sample,
    ternary_plot,
)


def against_pyrolite(name, target, job):
    with mpl.rc_context():  # importing pyrolite changes the style
        from pyrolite.util.plot.style import ternary_color

    parts = sample(10**6)
    compare(name, target, lambda: job(parts), lambda: ternary_color(parts))


def bench_colorize():
    norms = {
        "given center": (0.5, {"center": (2, 3, 4)}),
        "mean center": (0.85, {"center": "mean"}),
        "breaks": (1, {"center": (2, 3, 4), "breaks": 5}),
    }
    for name, (target, options) in norms.items():
        against_pyrolite(
            f"colorize, {name}",
            target,
            lambda parts, given=options: tc.colorize(parts, tc.TernaryNorm(**given)),
        )


def bench_first_call():
    """A colormap that was never used must first make its table."""
    against_pyrolite(
        "colorize, a colormap's first call",
        None,
        lambda parts: tc.colorize(parts, cmap=tc.TernaryColormap(RNG.random())),
    )


def against_viridis(method, side, target):
    parts = sample(side, side)
    scalars = parts[..., 0].copy()
    compare(
        f"compose, {method} and draw",
        target,
        lambda: ternary_plot(method, parts).figure.canvas.draw(),
        lambda: getattr(new_axes(), method)(scalars).figure.canvas.draw(),
    )


def bench_pcolormesh():
    against_viridis("pcolormesh", 1000, 1.15)


def bench_imshow():
    against_viridis("imshow", 2000, 2)


def bench_scaling():
    small, large = sample(10**6), sample(10**7)
    norm = tc.TernaryNorm(center=(2, 3, 4))
    compare(
        "colorize, 1e7 against 1e6",
        11,
        lambda: tc.colorize(large, norm),
        lambda: tc.colorize(small, norm),
    )
    # The allocator reuses one small result's memory, while a large one's is fresh.
    compare(
        "the same, against ten times 1e6, all kept",
        None,
        lambda: tc.colorize(large, norm),
        lambda: [tc.colorize(small, norm) for _ in range(10)],
        repeats=5,
    )
    rgba, peak = peak_memory(lambda: tc.colorize(large, tc.TernaryNorm("mean")))
    name = "colorize, 1e7: peak memory / output"
    report(name, 1.25, peak / rgba.nbytes, f"{peak >> 20} MiB")
