"""Reading input: each job at a usual size and at ten times that."""

import numpy as np
import pandas as pd
import polars as pl

import mpl_tricolore as tc
from mpl_tricolore._input.tables import factorize
from tests.benchmarks.harness import RNG, compare, sample


def bench_lists():
    for size in 100_000, 1_000_000:
        rows = sample(size).tolist()
        compare(
            f"colorize {size:,} lists / np.array first",
            1.5,
            lambda rows=rows: tc.colorize(rows),
            lambda rows=rows: tc.colorize(np.array(rows)),
            repeats=3,
        )


def bench_text():
    for size in 30_000, 300_000:
        text = pd.DataFrame(100 * sample(size)).map("{:.2f}".format)
        text = text.apply(lambda column: column.str.replace(".", ","))
        compare(
            f"compose {size:,} rows of '12,5' / pandas",
            None,
            lambda text=text: tc.compose(text),
            lambda text=text: tc.compose(
                text.apply(lambda column: column.str.replace(",", ".").astype(float))
            ),
            repeats=3,
        )


def bench_labels():
    names = np.array(["forest", "water", "urban", "crops", "bare"])
    for size in 1_000_000, 10_000_000:
        labels = names[RNG.integers(0, len(names), size)]
        columns = {"numpy": labels, "polars": pl.Series(labels)}
        columns["pandas"] = columns["polars"].to_pandas()
        for kind, column in columns.items():
            compare(
                f"{size:,} {kind} labels / pd.factorize",
                None,
                lambda column=column: factorize(column),
                columns["pandas"].factorize,
                repeats=3,
            )
