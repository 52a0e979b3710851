"""How the Lexis plots grow with their data."""

import numpy as np

import mpl_tricolore as tc
from tests.benchmarks.harness import RNG, compare, new_axes


def bench_dominance():
    def job(years):
        year, age, group = np.mgrid[:years, :110, :10].reshape(3, -1)
        table = {"year": 1700 + year, "age": age, "n": RNG.poisson(50, len(age))}
        table["cause"] = np.array([f"cause {i}" for i in range(10)])[group]
        names = {"period": "year", "age": "age", "group": "cause", "value": "n"}
        return lambda: tc.lexis.dominance(
            table, **names, ax=new_axes()
        ).figure.canvas.draw()

    compare("lexis, 300 years against 30", None, job(300), job(30))
