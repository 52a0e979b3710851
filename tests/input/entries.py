"""The matrix's columns: every function through which data enter.

A new plot is one more row of `ENTRIES`. What it *takes* decides which kinds of input
it is tried with:

table     any kind of table                 array    arrays of any kind
text      numbers as text                   parts    three named parts
nodata    nodata=                           norm     norm=
sums      parts= as a dict, and total=      before   before=
groups    any number of groups              pools    adds up rows that share a cell
cells     refuses rows that share a cell    shapes   polygons
years     periods along an axis             ages     ages along an axis
lexis     gives periods and ages a width    names    shows the names of the parts
labels    key_kws={"labels": ...}           ranks    any ordered labels along an axis
"""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import dask.array as da
import matplotlib.pyplot as plt
import xarray as xr

import mpl_tricolore as tc
from tests.input.cases import AGES, YEARS


class Entry(NamedTuple):
    call: Callable  #: of a case, and the call's options
    takes: set


def entry(call, *takes):
    return Entry(call, set(" ".join(takes).split()))


def lazy(cube):
    if isinstance(cube, xr.DataArray):
        return cube.chunk(2)
    return cube if isinstance(cube, da.Array) else da.from_array(cube, 2, asarray=False)


def classify(case, norm, **options):
    norm.breaks = 9
    return tc.classify(case.stacked(), norm, **options)


def diagram(case, **options):
    ax = plt.figure().add_subplot(projection="tricolore")
    ax.scatter(*case.separate(), **options)
    return ax


def table_plot(plot, **fixed):
    def call(case, key=False, **options):
        options = {"x": case.year, "y": "age", "parts": case.parts} | fixed | options
        return plot(case.wide(), key=key, **options)

    return call


def choropleth(case, key=False, **options):
    return tc.choropleth(case.mapped(), key=key, **{"parts": case.parts} | options)


def webmap(case, key=False, **options):
    return tc.webmap(case.mapped(), key=key, **{"parts": case.parts} | options)


def facet(case, key=False, **options):
    options = {"x": "age", "y": "age", "parts": case.parts} | options
    return tc.facet(tc.scatterplot, case.wide(), col=case.year, key=key, **options)


def long_plot(plot, **fixed):
    def call(case, key=False, **options):
        places = {"period": case.year, "age": "age", "grid": False}
        if plot is tc.hexbin:
            places = {"x": case.year, "y": "age"}
        if plot in (tc.hexbin, tc.lexis.surface) and len(case.parts) > 3:
            options["groups"] = case.parts[:2]
        options |= places | fixed
        return plot(case.long(), group="group", value="n", key=key, **options)

    return call


def long_table_plot(plot):
    def call(case, key=False, **options):
        if len(case.parts) > 3:
            options["groups"] = case.parts[:2]
        if plot in (tc.choropleth, tc.webmap):
            data = case.but(data=case.with_squares()).long()
        else:
            data, options = case.long(), {"x": case.year, "y": "age"} | options
        return plot(data, group="group", value="n", key=key, **options)

    return call


def long_facet(data, **options):
    return tc.facet(tc.heatmap, data, col=options["x"], **options)


def wide_surface(case, key=False, **options):
    places = {"period": case.year, "age": "age", "grid": False}
    options = {"parts": case.parts} | places | options
    return tc.lexis.surface(case.wide(), key=key, **options)


def array_surface(case, key=False, **options):
    cube, places = case.cube(), {"period": YEARS, "age": AGES, "group": case.parts}
    if isinstance(cube, xr.DataArray):
        cube = cube.rename(dict(zip(cube.dims, ["y", "x", "band"], strict=True)))
        cube = cube.assign_coords(y=AGES, x=YEARS, band=case.parts)
        places = {"period": "x", "age": "y", "group": "band"}
    return tc.lexis.surface(cube, key=key, **places, **options)


def tree_plot(plot):
    def call(case, key=False):
        plt.figure(figsize=(6, 14))  # with room for every name
        return plot(case.long(), levels=["place", "group"], value="n")

    return call


def treemap_of_parts(case, key=False, **options):
    options = {"parts": case.parts} | options
    return tc.tree.treemap(case.wide(), levels=["place"], key=key, **options)


def tree_area(case, key=False):
    levels = ["age", "group"]
    with warnings.catch_warnings():
        # A band cannot have a hole, so this plot says what it does with one.
        warnings.filterwarnings("ignore", ".*lacks a value")
        return tc.tree.area(case.long(), levels=levels, x=case.year, value="n", key=key)


DIRECT = "table array text parts"
SCORES = "table array text"  # three values, which are no parts of a whole
TABLE = "table array text parts norm sums names labels"
LONG = "array text groups norm nodata"
LEXIS = "table array text nodata groups years ages lexis names"
TREE = "table array text groups pools"

ENTRIES = {
    "compose": entry(
        lambda c, **k: tc.decompose(tc.compose(c.stacked(), **k)), DIRECT, "nodata"
    ),
    "compose(a, b, c)": entry(
        lambda c, **k: tc.decompose(tc.compose(*c.separate(), **k)),
        "array text parts nodata",
    ),
    "colorize": entry(
        lambda c, **k: tc.colorize(c.stacked(), **k), DIRECT, "nodata norm"
    ),
    "colorize lazily": entry(
        lambda c, **k: tc.colorize(lazy(c.cube()), **k).compute(scheduler="sync"),
        "array nodata norm",
    ),
    "hex_colors": entry(
        lambda c, **k: tc.hex_colors(c.stacked(), **k), DIRECT, "nodata norm"
    ),
    "classify": entry(classify, DIRECT, "nodata norm"),
    "simplex.close": entry(lambda c: tc.simplex.close(c.stacked()), DIRECT),
    "simplex.center": entry(lambda c: tc.simplex.center(c.stacked()), DIRECT),
    "diagram": entry(diagram, "array text parts"),
    "scatterplot": entry(
        table_plot(tc.scatterplot), TABLE, "before nodata years ages ranks"
    ),
    "heatmap": entry(
        table_plot(tc.heatmap), TABLE, "before nodata years ages ranks cells"
    ),
    "choropleth": entry(choropleth, TABLE.replace("table", ""), "before nodata shapes"),
    "webmap": entry(webmap, "array text parts norm sums before nodata shapes"),
    "facet": entry(facet, TABLE, "before nodata years ranks"),
    **{
        f"{plot.__name__}, long": entry(long_table_plot(plot), LONG, takes)
        for plot, takes in {
            tc.scatterplot: "table names labels years ages ranks",
            tc.heatmap: "table names labels years ages ranks cells",
            tc.choropleth: "names labels",
            tc.webmap: "",
            long_facet: "table names labels",
        }.items()
    },
    "imshow": entry(
        lambda c, key=False, **k: tc.imshow(c.cube(), key=key, **k),
        "array parts nodata norm names labels",
    ),
    "hexbin of parts": entry(
        table_plot(tc.hexbin, gridsize=12), TABLE, "before nodata pools"
    ),
    "hexbin of groups": entry(
        long_plot(tc.hexbin, gridsize=12), TREE, "norm nodata names labels"
    ),
    "lexis.surface": entry(long_plot(tc.lexis.surface), LEXIS, "norm labels cells"),
    "lexis.surface, wide": entry(wide_surface, TABLE, "before nodata cells"),
    "lexis.surface, array": entry(array_surface, "array text parts norm nodata"),
    "lexis.dominance": entry(
        long_plot(tc.lexis.dominance, sum_duplicates=True), LEXIS, "pools"
    ),
    "lexis.small_multiples": entry(long_plot(tc.lexis.small_multiples), LEXIS, "cells"),
    "lexis.agewise_area": entry(long_plot(tc.lexis.agewise_area), LEXIS, "cells"),
    "tree.treemap": entry(tree_plot(tc.tree.treemap), TREE),
    "tree.treemap of parts": entry(treemap_of_parts, TABLE, "before nodata pools"),
    "tree.bar": entry(tree_plot(tc.tree.bar), TREE, "names"),
    "tree.area": entry(tree_area, TREE, "years ranks names"),
    "dissimilarity.colorize": entry(
        lambda c: tc.dissimilarity.colorize(c.stacked(), 9000), SCORES
    ),
    "dissimilarity.diagram": entry(
        lambda c, key=False: tc.dissimilarity.diagram(c.stacked(), 9000),
        SCORES,
        "names",
    ),
}
