"""The matrix's rows: kinds of input, each with what must come of it.

A kind gives the same result as a clean twin, or it names its cause in an error or a
warning. It is tried with every entry point that takes all that it *needs*.
"""

from typing import NamedTuple

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import xarray as xr

from tests.input.cases import (
    AGES,
    AMOUNTS,
    CLEAN,
    MISSING,
    PARTS,
    ROW,
    YEARS,
    Case,
    table,
    with_cell,
)


class Kind(NamedTuple):
    needs: str
    case: Case
    like: Case | None = None
    error: str | None = None
    warning: str | None = None  #: with an *error*, either will do
    order_only: bool = False  #: the twin has its cells at other coordinates


def declaring(**attrs):
    return lambda values: xr.DataArray(values, attrs=attrs)


def lazily(holder):
    return lambda values: da.from_array(holder(values), 5, asarray=False)


def masking(values):
    return np.ma.masked_equal(values, 1e20)


def with_attrs(frame):
    frame = frame.copy()
    frame.attrs["nodata"] = 255
    return frame


def misaligned(frame):
    turned = ["n"] if "n" in frame else ["year", "mill"]
    return {name: frame[name][:: -1 if name in turned else 1] for name in frame}


def as_text(write, amounts=AMOUNTS, cell=None):
    cells = np.vectorize(write, [object])(amounts)
    return Case(table(cells) if cell is None else with_cell(cell, cells))


CONTAINERS = {
    "dict of lists": lambda frame: frame.to_dict("list"),
    "polars": pl.from_pandas,
    "arrow": lambda frame: pa.Table.from_pandas(frame, preserve_index=False),
    "records": lambda frame: frame.to_records(index=False),
    "dict of Series in other orders": misaligned,
    "nullable, odd index": lambda frame: frame.convert_dtypes().rename(
        lambda i: -i // 2
    ),
}
BYTES = Case(with_cell(255, dtype="uint8"))
ZERO = Case(with_cell(0))
LOWEST = np.finfo("f4").min

ABSENT = {
    name: Kind("table", MISSING.but(container=container), MISSING)
    for name, container in CONTAINERS.items()
} | {
    "_FillValue": Kind("array", BYTES.but(holder=declaring(_FillValue=255)), MISSING),
    "missing_value in float32": Kind(
        "array",
        Case(with_cell(-999.9, dtype="f4"), holder=declaring(missing_value=-999.9)),
        MISSING,
    ),
    "nodata attribute, rounded": Kind(
        "array",
        Case(with_cell(LOWEST, dtype="f4"), holder=declaring(nodata=-3.40282e38)),
        MISSING,
    ),
    "fill in a table's attrs": Kind("table", BYTES.but(container=with_attrs), MISSING),
    "fill in a Dataset's attrs": Kind(
        "table",
        BYTES.but(container=lambda frame: frame.to_xarray().assign_attrs(nodata=255)),
        MISSING,
    ),
    "spaces around headings": Kind(
        "table names",
        CLEAN.but(container=lambda frame: frame.rename(columns=" {} ".format)),
        CLEAN,
    ),
    "fill of zero": Kind("array", ZERO.but(holder=declaring(_FillValue=0)), ZERO),
    "nodata=": Kind("nodata", BYTES.but(options={"nodata": 255}), MISSING),
    "nodata= as text": Kind(
        "nodata", BYTES.but(options={"nodata": "n/a"}), error="nodata='n/a'"
    ),
    "dask mask": Kind("array", Case(with_cell(1e20), holder=lazily(masking)), MISSING),
    "undeclared fill": Kind("", Case(with_cell(-9999)), error=r"negative \(-9999\)"),
    "rounding noise": Kind("", Case(with_cell(1 - 0.9 - 0.1)), ZERO),
    "packed": Kind(
        "array", CLEAN.but(holder=declaring(add_offset=-5)), warning="add_offset"
    ),
}

TEXT = {
    "decimal comma, percent": Kind(
        "text", as_text(lambda x: f"{x:.1f} %".replace(".", ","), cell=".."), MISSING
    ),
    "spaces, flags": Kind(
        "text",
        as_text(lambda x: f"{x:,.0f} e".replace(",", "\xa0"), 50 * AMOUNTS, ": c"),
        Case(with_cell(np.nan, 50 * AMOUNTS)),
    ),
    **{
        text: Kind("text", as_text("{:.0f}".format, cell=text), error=message)
        for text, message in {
            "1,250": "'1,250'.*thousands",
            "-": "'-'.*for zero",
            "<0.01": "'<0.01'.*limit",
            "bdl": "'bdl'.*for zero.*for missing",
        }.items()
    },
    "n.d.": Kind(
        "text",
        as_text("{:.0f}".format, cell="n.d."),
        warning="'n.d.'.*for zero.*for missing",
    ),
}


def with_total(name, amounts, excess=1.0):
    names = [*PARTS, "dock", "east", "west"][: amounts.shape[1]]
    whole = np.rint(excess * amounts.sum(axis=1))
    return Case(
        table(np.column_stack([amounts, whole]), [*names, name]), [*names, name]
    )


def by_sex(total):
    men = table(np.random.default_rng(1).integers(10, 99, (12, 3)).astype(float))
    both = table(men[PARTS].to_numpy() + AMOUNTS)
    sexes = {"men": men, "women": table()} | ({total: both} if total else {})
    return Case(pd.concat([t.assign(sex=s) for s, t in sexes.items()])), Case(both)


FOUR = np.column_stack([AMOUNTS, AMOUNTS[::-1, 0]])
LARGE = with_total("services", FOUR, 72 / 28)
NESTED = np.column_stack([FOUR, FOUR[:, :2].sum(axis=1), FOUR[:, 2:].sum(axis=1)])
LEUKEMIA = Case(
    table(AMOUNTS * [1, 20, 20], ["ALL", "AML", "CML"]), ["ALL", "AML", "CML"]
)
EITHER = {"error": "'Total'", "warning": "'Total'"}

TOTALS = {
    "part named Total": Kind("parts", with_total("Total", AMOUNTS[:, :2]), **EITHER),
    "part that is a sum": Kind(
        "parts", with_total("x9", AMOUNTS[:, :2]), warning="'x9'"
    ),
    "group named Total": Kind("groups", with_total("Total", FOUR), **EITHER),
    "group named All": Kind(
        "groups", with_total("All trades", FOUR), error="All tr", warning="All tr"
    ),
    "group that is a sum": Kind("groups", with_total("x9", FOUR), warning="'x9'"),
    "group above the sum": Kind(
        "groups", with_total("x9", FOUR, np.linspace(1.03, 1.35, 12)), warning="'x9'"
    ),
    **{
        f"{name} beside its regions": Kind(
            "groups",
            with_total(name, NESTED, 0.5),
            warning=f"'{name}'.*half.*subtotals",
        )
        for name in ("World", "x9")
    },
    "small group named ALL": Kind("groups", LEUKEMIA, LEUKEMIA),
    "group that is large": Kind("groups", LARGE, LARGE),
    "rows to add up": Kind("pools", *by_sex(None)),
    "rows named Total": Kind("pools", by_sex("Total")[0], **EITHER),
    "rows that are a sum": Kind("pools", by_sex("x9")[0], warning="'sex'.*'x9'"),
    "rows in one cell": Kind("cells", by_sex("Total")[0], error="'sex'.*'Total'"),
    "rows in one polygon": Kind("shapes", by_sex(None)[0], warning="same|identical"),
}

SPLIT = table().assign(crops=4.0, herds=AMOUNTS[:, 0] - 4, All=AMOUNTS.sum(axis=1))
EARLIER = table().assign(
    **{f"{name}_1990": AMOUNTS[::-1, i] for i, name in enumerate(PARTS)}
)
BEFORE = Case(EARLIER, options={"before": [f"{name}_1990" for name in PARTS]})


def asking(**options):
    return Case(SPLIT, options=options)


COLUMNS = {
    "summed columns": Kind(
        "sums",
        asking(parts={"Farm": ["crops", "herds"], "Mill": "mill", "Shop": ["shop"]}),
        CLEAN,
    ),
    "total=": Kind("sums", asking(parts=["farm", "mill"], total="All"), CLEAN),
    "total= too small": Kind(
        "sums", asking(parts=["farm", "mill"], total="shop"), error="total='shop'"
    ),
    "column in two parts": Kind(
        "sums",
        asking(parts={"A": ["farm", "mill"], "B": "mill", "C": "shop"}),
        error="twice.*'mill'",
    ),
    "misspelled column": Kind(
        "sums", asking(parts=["farm", "mil", "shop"]), error="'mil'.*mean 'mill'"
    ),
    "before in another order": Kind(
        "before",
        BEFORE.but(options={"before": BEFORE.options["before"][::-1]}),
        BEFORE,
    ),
}


def relabeled(column, labels):
    """Other labels for the years or the ages, listed from last to first."""
    names = dict(zip({"year": YEARS, "age": AGES}[column], labels, strict=True))
    data = table().sort_values(column, ascending=False, kind="stable")
    return Case(data.assign(**{column: [names[old] for old in data[column]]}))


def in_order(needs, column, **kinds):
    return {
        f"{needs}: {name}": Kind(
            needs, relabeled(column, labels), CLEAN, order_only=True
        )
        for name, labels in kinds.items()
    }


LEVELS = ["low", "mid", "high"]

PLACES = {
    **in_order(
        "years",
        "year",
        text=["999", "1000", "1001"],
        seasons=["2018/19", "2019/20", "2020/21"],
        months=["2019-11", "2019-12", "2020-01"],
        quarters=["Q3 2019", "Q4 2019", "Q1 2020"],
        iso=["2019-01-01", "2020-01-01", "2021-01-01"],
        periods=pd.period_range("2019Q4", periods=3, freq="Q"),
        year_ends=pd.date_range("2000", periods=3, freq="YE"),
    ),
    **in_order(
        "ages",
        "age",
        infants=["0-6 days", "7-27 days", "28-364 days", "1-4 years"],
        eurostat=["Y_LT5", "Y5-9", "Y10-14", "Y_OPEN"],
        french=["Moins de 5 ans", "5 à 9 ans", "10 à 14 ans", "15 ans et plus"],
        intervals=pd.interval_range(0, 20, 4, closed="left"),
    ),
    **in_order("ranks", "year", depths=["0-2", "0-5", "0-10"]),
    "ranks: categorical": Kind(
        "ranks",
        Case(
            relabeled("year", LEVELS).data.astype({"year": pd.CategoricalDtype(LEVELS)})
        ),
        CLEAN,
        order_only=True,
    ),
    "ranks: alphabetical categorical": Kind(
        "ranks",
        Case(
            relabeled("year", ["2019M9", "2019M10", "2019M11"]).data.astype(
                {"year": "category"}
            )
        ),
        CLEAN,
        order_only=True,
    ),
    "age 999": Kind(
        "lexis", relabeled("age", [0, 5, 10, 999]), error="999", warning="999"
    ),
    "year 20200": Kind(
        "lexis", relabeled("year", [2018, 2019, 20200]), warning="20200"
    ),
    "split year": Kind(
        "lexis", relabeled("year", ["1958", "1959-", "1959+"]), error="1959"
    ),
    "row without a year": Kind(
        "cells",
        Case(table().assign(year=lambda t: t.year.mask(t.index == ROW))),
        error="'year' is empty",
    ),
    "empty row": Kind(
        "table years",
        Case(pd.concat([table(), table()[:0].reindex([12])])),
        CLEAN,
    ),
}

KINDS = ABSENT | TEXT | TOTALS | COLUMNS | PLACES
