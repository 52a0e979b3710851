"""How the Lexis plots grow with their data, and how soon they refuse too much."""

import contextlib
import io

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc
from tests.benchmarks.harness import RNG, compare, new_axes

NAMES = {"period": "year", "age": "age", "group": "cause", "value": "n"}


def deaths(years, ages=110, causes=10):
    year, age, cause = np.mgrid[:years, :ages, :causes].reshape(3, -1)
    names = np.array([f"cause {i}" for i in range(causes)])
    counts = RNG.poisson(50, len(age))
    return {"year": 1700 + year, "age": age, "cause": names[cause], "n": counts}


def drawn(plot, table, **options):
    return lambda: plot(table, **NAMES, **options, ax=new_axes()).figure.canvas.draw()


def bench_years():
    two = {"groups": ["cause 0", "cause 1"]}
    for plot in tc.lexis.surface, tc.lexis.dominance, tc.lexis.agewise_area:
        jobs = (drawn(plot, deaths(years), **two) for years in (300, 30))
        compare(f"lexis.{plot.__name__}, 300 years against 30", 10, *jobs)


def bench_groups():
    two = {"groups": ["cause 0", "cause 1"], "key": False}
    jobs = (drawn(tc.lexis.surface, deaths(10, 10, n), **two) for n in (3000, 300))
    compare("lexis.surface, 3,000 groups in the rest against 300", 12, *jobs)


def bench_refusal():
    def refused(table):
        def job():
            with contextlib.suppress(ValueError):
                tc.lexis.surface(table, **NAMES, ax=new_axes())

        return job

    usual = drawn(tc.lexis.surface, deaths(100, causes=3))
    points = {name: RNG.random(10_000) for name in NAMES.values()}
    compare(
        "lexis, 10,000 groups refused, against a plot",
        1,
        refused(deaths(3, 3, 10_000)),
        usual,
    )
    compare("lexis, 10,000² cells refused, against a plot", 1, refused(points), usual)


def bench_small_multiples_as_pdf():
    def saved(years, format):
        def job():
            counts = RNG.random((110, years, 6))  # noise has the most outlines
            place = {"period": range(1000, 1000 + years), "age": range(110)}
            figure = tc.lexis.small_multiples(counts, **place)[0].figure
            plt.close(figure)
            return lambda: figure.savefig(io.BytesIO(), format=format)

        return job

    usual = saved(100, "pdf")
    compare("small_multiples, PDF against PNG", 3, usual, saved(100, "png"), repeats=3)
    compare(
        "small_multiples as PDF, 1,000 years against 100",
        10,
        saved(1000, "pdf"),
        usual,
        repeats=1,
    )
