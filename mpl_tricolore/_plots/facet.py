"""Panels of one plot, with one scale and one key.

`facet` finds each panel's rows, and passes the plot a grid of panels as its ``ax``.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties

from .._errors import shown, suggest, warn
from .._geo.maps import is_crs
from .._input.arrays import align
from .._input.checks import (
    MAX_GROUPS,
    check_integer,
    check_limit,
    check_number,
    is_instance,
    is_xarray,
    refuse_keywords,
)
from .._input.positions import label_text
from .._input.tables import (
    Factor,
    clean_label,
    column,
    column_names,
    columns,
    factorize,
    take,
)
from .._input.types import ColumnName, Keywords, Properties, Table
from .._input.units import unit_of, with_unit
from .._key.options import per_point
from .._math.types import Array, Floats, Ints
from .._mpl.axes import BeforeDraw, full_size_in_points
from .._mpl.text import LINE_HEIGHT, Ruler, fit_text, literal
from .shared.panels import FACETABLE, Panels
from .shared.rows import kwargs_for_rows

_MISPLACED = {
    "ax": "facet makes its own figure. To fill Axes of your own, call the plot for "
    "each, with one norm",
    "figsize": "pass height= and aspect=, which are those of one panel",
    "hue": "the parts set the colors",
}

_Order = Sequence[Hashable] | None

_FEWER_PANELS = "Group the values first, or pick some with col_order= or row_order=."

_Data = TypeVar("_Data")

# Sizes in points. The panels share a page's width, unless that makes them too small.
_PAGE, _NARROWEST, _WIDEST, _TALLEST = 400, 110, 230, 290
#: What a key takes at least beside the panels, and above or below them.
_KEY = np.array([140, 145])
_GAP = 10  # between panels
#: What tick labels and an axis label take, at the left and at the bottom.
_LABELS = np.array([48, 38])
#: A panel's height over its width if the plot leaves that open, and its limits.
_RATIO, _RATIO_LIMITS = 0.9, (0.2, 3)
_MAX_SQUARE_INCHES = 5_000  # of all panels; three sheets of A0


def facet(
    plot: Callable[..., Axes],
    data: Table,
    *,
    col: ColumnName | None = None,
    row: ColumnName | None = None,
    col_wrap: int | None = None,
    col_order: Sequence[Hashable] | None = None,
    row_order: Sequence[Hashable] | None = None,
    sharex: bool = True,
    sharey: bool = True,
    height: float | None = None,
    aspect: float | None = None,
    subplot_kws: Keywords | None = None,
    **kwargs: Any,
) -> Array:
    """Draw a plot once for each year, sex or other group, with one scale and one key.

    The center, the spread and the fade are learned from all panels together, so a
    color means the same in each. They also have the same categories and groups.

    Parameters
    ----------
    plot : function
        `scatterplot`, `heatmap`, `choropleth`, `hexbin`, `imshow`, or a plot of
        `lexis`.
    data : table or DataArray
        The data of all panels.
    col, row : str, optional
        The columns or dimensions whose values each get a column or a row of panels.
        Numbers, ages and dates are sorted; other text keeps a categorical's order
        or that of first appearance.
    col_wrap : int, optional
        Start a new row after this many panels. It does not go with *row*.
    col_order, row_order : list, optional
        The values to show, in order. Data with other values are left out, also of
        the center.
    sharex, sharey : bool, default: True
        Whether the panels have the same limits.
    height : float, optional
        The height of each panel in inches. The default suits their number.
    aspect : float, optional
        Each panel's width over its height. The default suits the plot.
    subplot_kws : dict, optional
        Passed to ``Figure.add_subplot``, such as a cartopy ``projection``.
    **kwargs
        Passed to *plot*.

    Returns
    -------
    ndarray of Axes
        Of shape ``(rows, columns)``, or flat with *col_wrap*, as in seaborn. The
        first panel's artist keeps the key as ``colorkey``.

    Examples
    --------
    >>> table = {"year": [1990, 2020], "x": [1, 2], "y": [3, 1]}
    >>> table.update(a=[5, 1], b=[2, 2], c=[1, 6])
    >>> axes = tc.facet(
    ...     tc.scatterplot, table, col="year", x="x", y="y", parts=["a", "b", "c"]
    ... )
    >>> [ax.get_title() for ax in axes.flat]
    ['year = 1990', 'year = 2020']
    """
    _check_facetable(plot)
    refuse_keywords(kwargs, _MISPLACED)
    if col_wrap is not None:
        col_wrap = check_integer(col_wrap, "col_wrap", 1)
        if row is not None:
            raise ValueError(
                f"col_wrap={col_wrap} and row={row!r} each set the rows; pass only one."
            )
    if height is not None:
        height = check_number(height, "height", 0, 100, exclusive=True)
    if aspect is not None:
        aspect = check_number(aspect, "aspect", 0, 100, exclusive=True)
    split = _FacetData(data, {"row": (row, row_order), "col": (col, col_order)})
    area = (height or 0) ** 2 * (aspect or 1) * math.prod(split.shape)
    if area > _MAX_SQUARE_INCHES:
        raise ValueError(
            f"height={height:g} makes the panels take {area:,.0f} "
            f"square inches; the limit is {_MAX_SQUARE_INCHES:,}. Pass a smaller "
            "height or aspect, which are those of one panel."
        )
    options = {"sharex": sharex, "sharey": sharey, "subplot_kw": subplot_kws}
    grid = _FacetGrid(
        split, _GridOptions(col_wrap, height, aspect, _key_side(plot, kwargs)), options
    )
    plot(split.data, ax=grid, **split.filter_kwargs(kwargs))
    return grid.axes


def _key_side(plot: Callable[..., Axes], kwargs: Keywords) -> str | None:
    """Return the side on which the figure needs room for the key, or "best"."""
    given = {**getattr(plot, "keywords", {}), **kwargs}
    options = given.get("key_kws")
    options = options if isinstance(options, Mapping) else {}
    if not given.get("key", True) or options.keys() & {"loc", "cax"}:
        return None
    default = "best" if options.get("fraction") is None else "right"
    return str(options.get("location") or default)


def _check_facetable(plot: Callable[..., Axes]) -> None:
    inner = plot
    while isinstance(inner, partial):
        inner = inner.func
    if not any(inner is known for known in FACETABLE):
        names = sorted(
            "lexis." * (".lexis." in known.__module__) + known.__name__
            for known in FACETABLE
        )
        given = getattr(inner, "__name__", None) or f"a {type(inner).__name__}"
        raise TypeError(
            f"plot is {given}, which facet cannot draw. Pass first one of the "
            f"functions {', '.join(names)}, and then the data."
        )


@dataclass
class _FacetVariable:
    """The values that give the rows of panels, or their columns."""

    factor: Factor  #: its code is -1 where there is no panel
    dim: Hashable  #: the dimension along which it runs; ``None`` in a table
    cells: Any  #: for a lazy table, the distinct values that the codes are for
    unit: str

    def title(self, code: int) -> str:
        """Name one value, as in "depth = 5 m"."""
        value = self.factor.labels[code]
        text = label_text(value)
        text = with_unit(text, self.unit) if isinstance(value, Real) else text
        return f"{self.factor.name} = {text}"


class _FacetData:
    """Data, and the panel to which each row belongs.

    *wanted* maps ``"row"`` and ``"col"`` to a name and the order of its values. What
    belongs to no panel is dropped from `data`, so that the scale does not see it.
    """

    def __init__(
        self, data: Any, wanted: Mapping[str, tuple[ColumnName | None, _Order]]
    ) -> None:
        _check_names(wanted)
        argument, first = next((a, n) for a, (n, _) in wanted.items() if n is not None)
        if isinstance(data, Mapping) and not is_xarray(data):
            data = _aligned(data, first, argument)
        self._given, self.data = data, data
        self._lazy = is_instance(data, "dask.dataframe", "DataFrame")
        self._variables = {
            argument: _read_variable(data, name, order, argument, lazy=self._lazy)
            for argument, (name, order) in wanted.items()
            if name is not None
        }
        counts = {
            a: len(variable.factor.labels) for a, variable in self._variables.items()
        }
        self.shape = counts.get("row", 1), counts.get("col", 1)
        self.by = tuple(variable.factor.name for variable in self._variables.values())
        what = f"panels by {' and '.join(map(repr, self.by))}"
        check_limit(self.shape[0] * self.shape[1], MAX_GROUPS, what, _FEWER_PANELS)
        self._panels = list(itertools.product(*map(range, counts.values())))
        self._kept: dict[Hashable, Ints] = {}
        self._count = len(next(iter(self._variables.values())).factor.codes)
        self._drop_unused()

    @property
    def titles(self) -> list[list[str]]:
        """For each panel, "name = value" for its row and its column."""
        variables = self._variables.values()
        return [
            [v.title(code) for v, code in zip(variables, codes, strict=True)]
            for codes in self._panels
        ]

    @property
    def rows(self) -> list[Ints]:
        """Each panel's rows, in a table that is in memory."""
        return [next(iter(self._places(codes).values())) for codes in self._panels]

    def pieces(self, data: Any) -> list[Any]:
        """Return each panel's part of *data*, which is laid out like `data`."""
        if self._lazy:
            return [self._filtered(data, codes) for codes in self._panels]
        if not is_xarray(data):
            return [take(data, rows) for rows in self.rows]
        return [
            data.isel(
                {
                    dim: at[0] if dim in self.by and len(at) == 1 else at
                    for dim, at in self._places(codes).items()
                }
            )
            for codes in self._panels
        ]

    def filter_kwargs(self, kwargs: Keywords) -> Properties:
        """Drop the rows that `data` has lost from keywords with a value for each."""
        if None not in self._kept:
            return dict(kwargs)
        first = _first_column(self._given)
        pair = kwargs.get("fade")
        if isinstance(pair, tuple) and len(pair) == 2:
            amounts = self.filter_kwargs({"fade": pair[0]})["fade"]
            kwargs = {**kwargs, "fade": (amounts, pair[1])}

        def matched(name: str, value: Any) -> Any:
            labeled = np.shape(getattr(value, "index", ())) == (self._count,)
            return align([first, value], ["data", name])[1] if labeled else value

        rows, key_kws = self._kept[None], kwargs.get("key_kws")
        kwargs = {name: matched(name, value) for name, value in kwargs.items()}
        if isinstance(key_kws, Mapping) and "data_kws" in key_kws:
            by_row = per_point(key_kws["data_kws"], self._count).items()
            cut = {name: take(matched(name, value), rows) for name, value in by_row}
            kwargs["key_kws"] = {**key_kws, "data_kws": {**key_kws["data_kws"], **cut}}
        return kwargs_for_rows(kwargs, rows, self._count)

    def _places(self, codes: Sequence[int]) -> dict[Hashable, Ints]:
        chosen: dict[Hashable, Any] = {}
        for variable, code in zip(self._variables.values(), codes, strict=True):
            matches = variable.factor.codes == code
            chosen[variable.dim] = chosen.get(variable.dim, True) & matches
        return {dim: np.flatnonzero(mask) for dim, mask in chosen.items()}

    def _filtered(self, data: Any, codes: Sequence[int]) -> Any:
        for variable, code in zip(self._variables.values(), codes, strict=True):
            cells = list(variable.cells[variable.factor.codes == code])
            data = data[data[variable.factor.name].isin(cells)]
        return data

    def _drop_unused(self) -> None:
        used: dict[Hashable, Any] = {}
        for variable in self._variables.values():
            shows = variable.factor.codes >= 0
            if not self._lazy:
                used[variable.dim] = used.get(variable.dim, True) & shows
            elif not shows.all():
                cells = list(variable.cells[shows])
                self.data = self.data[self.data[variable.factor.name].isin(cells)]
        self._kept = {d: np.flatnonzero(m) for d, m in used.items() if not m.all()}
        if not self._kept:
            return
        if is_xarray(self.data):
            self.data = self.data.isel(self._kept)
        else:
            self.data = take(self.data, self._kept[None])
        for variable in self._variables.values():
            variable.factor = variable.factor._replace(
                codes=variable.factor.codes[used[variable.dim]]
            )


def _check_names(wanted: Mapping[str, tuple[ColumnName | None, _Order]]) -> None:
    names = [name for name, _ in wanted.values() if name is not None]
    if not names:
        raise TypeError("facet needs col= or row=: the column that gives the panels.")
    if len(names) == 2 and repr(names[0]) == repr(names[1]):
        raise ValueError(f"col and row are both {names[0]!r}; pass only one.")
    for argument, (name, order) in wanted.items():
        if order is not None and name is None:
            raise TypeError(f"{argument}_order is given without {argument}; pass both.")


def _first_column(data: Any) -> Any:
    if is_instance(data, "pandas", "Series", "DataFrame"):
        return data.index.to_series()
    return data[column_names(data)[0]]


def _aligned(
    data: Mapping[Any, Any], name: ColumnName, argument: str
) -> dict[Any, Any]:
    """Put a dict's columns, which may each have an index, in the order of *name*."""
    column(data, name, argument)
    names = [name] + [
        other
        for other, values in data.items()
        if other != name and isinstance(values, Sized) and not isinstance(values, str)
    ]
    return dict(zip(names, columns(data, [("data", n) for n in names]), strict=True))


def _read_variable(
    data: Any, name: ColumnName, order: _Order, argument: str, *, lazy: bool
) -> _FacetVariable:
    dim = None
    if lazy or is_xarray(data):
        known = list(data.columns if lazy else [*data.dims, *data.coords])
        known += list(getattr(data, "data_vars", ()))
        if not isinstance(name, Hashable) or name not in known:
            hint = suggest(name, known)
            raise ValueError(f"{argument}={shown(name)} is not in data. {hint}")
        values = data[name].drop_duplicates().compute() if lazy else data[name]
        if values.ndim != 1:
            raise ValueError(
                f"{argument}={name!r} runs along {values.ndim} dimensions; name one "
                "that runs along one."
            )
        dim = None if lazy else values.dims[0]
    else:
        table = data.to_frame() if is_instance(data, "pandas", "Series") else data
        values = column(table, name, argument)
    if order is None:  # before the labels are read one by one
        check_limit(
            len(factorize(values)[1]), MAX_GROUPS, f"panels by {name!r}", _FEWER_PANELS
        )
    factor = Factor.ordered(name, values)
    if not factor.labels:
        raise ValueError(f"{argument}={name!r} holds no values, so there is no panel.")
    if order is None:
        _warn_rows_without_panel(data, factor, argument)
    else:
        factor = _select_values(factor, order, f"{argument}_order")
    cells = np.asarray(values, dtype=object) if lazy else None
    return _FacetVariable(factor, dim, cells, unit_of(values))


def _warn_rows_without_panel(data: Any, factor: Factor, argument: str) -> None:
    """Warn of rows without a panel, unless they are empty throughout."""
    lost = np.flatnonzero(factor.codes < 0)
    if lost.size and not (
        is_xarray(data) or is_instance(data, "dask.dataframe", "DataFrame")
    ):
        rest = take(data, lost)
        rest = rest.to_frame() if is_instance(rest, "pandas", "Series") else rest
        filled = np.zeros(len(lost), bool)
        for name in column_names(rest):
            cells = getattr(rest[name], "to_pylist", lambda n=name: rest[n])()
            filled |= [clean_label(cell) is not None for cell in cells]
        lost = lost[filled]
    if lost.size:
        warn(
            f"{argument}={factor.name!r} is empty in some rows, first in row "
            f"{lost[0]}. They belong to no panel, and are left out; fill them in, or "
            "drop them."
        )


def _select_values(factor: Factor, order: Sequence[Hashable], argument: str) -> Factor:
    """Keep the values in *order*, which may be written as the titles show them."""
    listed = [order] if isinstance(order, str) or not np.iterable(order) else order
    texts = [label_text(label) for label in factor.labels]
    places = []
    for value in listed:
        if clean_label(value) in factor.labels:
            places.append(factor.labels.index(clean_label(value)))
        elif label_text(value) in texts:
            places.append(texts.index(label_text(value)))
        else:
            raise ValueError(
                f"{argument} lists {shown(value)}, which is not in {factor.name!r}. "
                + suggest(value, factor.labels)
            )
    if not places or len(set(places)) < len(places):
        raise ValueError(f"{argument}={shown(order)} must list values, each once.")
    moves = np.full(len(factor.labels) + 1, -1)
    moves[places] = np.arange(len(places))
    return Factor(factor.name, moves[factor.codes], [factor.labels[i] for i in places])


class _GridOptions(NamedTuple):
    """What the user has said about the panels' layout."""

    col_wrap: int | None
    height: float | None
    aspect: float | None
    key_side: str | None


class _FacetGrid(Panels):
    """Panels in a new figure, which is made only when the plot starts to draw."""

    def __init__(
        self, split: _FacetData, shape: _GridOptions, subplots_kws: Keywords
    ) -> None:
        self.by = split.by
        self._split, self._shape, self._subplots_kws = split, shape, subplots_kws
        rows, columns = split.shape
        self._count = rows * columns
        columns = min(shape.col_wrap or columns, columns)
        self._grid = np.array([columns, math.ceil(self._count / columns)])
        self._inside: Floats = np.zeros(2)
        self._labels: Floats = np.zeros(2)
        self._axes: list[Axes] = []
        self._arranged = False

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return "<the panels of facet>"

    @property
    def axes(self) -> Array:
        """The panels, in seaborn's shape."""
        axes = np.array(self._axes, dtype=object)
        return axes if self._shape.col_wrap else axes.reshape(self._split.shape)

    @property
    def rows(self) -> Sequence[Ints | slice]:
        return self._split.rows

    @property
    def projection(self) -> Any:
        projection = (self._subplots_kws["subplot_kw"] or {}).get("projection")
        return projection if is_crs(projection) else None

    def split(self, data: _Data) -> list[_Data]:
        return self._split.pieces(data)

    def reserve(self, inside: Floats, labels: Floats) -> None:
        self._inside, self._labels = inside, labels

    def reserve_key(self, size: Floats) -> None:
        side, whole = self._shape.key_side, self._size.copy()
        if side is not None:
            key = np.maximum(_KEY, size + _GAP)
            # Of a strip beside the panels and one below, the shorter wastes less.
            below = whole[0] < whole[1] if side == "best" else side in ("top", "bottom")
            gap = self._panel * [self._grid.prod() - self._count, 1]
            if side != "best" or (gap < key).any():
                whole[int(below)] += key[int(below)]
            whole = np.maximum(whole, key)
        self._figure.set_size_inches(*whole / 72)

    def arrange(self) -> None:
        if self._arranged:
            return
        self._arranged = True
        first, columns = self._axes[0], self._grid[0]
        aspect = first.get_aspect()
        ratio = None if aspect == "auto" else aspect * first.get_data_ratio()
        panel = self._panel_size(ratio)
        lines = self._add_titles(panel[0])
        self._resize(panel, lines, framed=first.axison)
        for index, ax in enumerate(self._axes):
            lowest = index + columns >= self._count
            ax.xaxis.label.set_visible(lowest)
            ax.yaxis.label.set_visible(index % columns == 0)
            if lowest:
                ax.xaxis.set_tick_params(labelbottom=True)

    def _make_axes(self) -> list[Axes]:
        import matplotlib.pyplot as plt

        self._figure = figure = plt.figure(layout="constrained")
        self._resize(self._panel_size(None), 1, framed=True)
        columns, rows = self._grid.tolist()
        axes = figure.subplots(rows, columns, squeeze=False, **self._subplots_kws)
        for spare in axes.flat[self._count :]:
            spare.remove()
        self._axes = list(axes.flat[: self._count])
        return self._axes

    def _panel_size(self, ratio: float | None) -> Floats:
        """Return a panel's width and height. The plot may fix their *ratio*."""
        height, aspect = self._shape.height, self._shape.aspect
        ratio = (
            1 / aspect if aspect else float(np.clip(ratio or _RATIO, *_RATIO_LIMITS))
        )
        if height is not None:
            return np.array([72 * height / ratio, 72 * height])
        # A flat panel, such as a world map, needs more width to be read.
        width = np.clip(_PAGE / self._grid[0], _NARROWEST / min(ratio, 1) ** 0.7, None)
        width = min(width, _WIDEST / min(ratio, 1) ** 0.5, _TALLEST / ratio)
        size: Floats = np.maximum([width, width * ratio], self._inside.clip(max=1000))
        return size

    def _resize(self, panel: Floats, lines: int, framed: bool) -> None:
        title = (lines + 0.6) * LINE_HEIGHT * _title_font().get_size_in_points()
        shared = [self._subplots_kws[name] for name in ("sharey", "sharex")]
        labels = (_LABELS + self._labels) * np.where(shared, 1, self._grid) * framed
        size = self._grid * (panel + np.array([_GAP, title])) + labels + _GAP
        self._panel, self._size = panel, size
        self.reserve_key(np.zeros(2))

    def _add_titles(self, width: float) -> int:
        """Title the panels, and return the most lines that one of them takes."""
        ruler = Ruler(_title_font())
        titles = [list(map(literal, title)) for title in self._split.titles]
        texts = [" | ".join(title) for title in titles]
        if max(map(ruler.width, texts)) > width + _GAP:
            texts = [
                ruler.wrap("\n".join(title), width + _GAP, break_words=True)
                for title in titles
            ]
        for ax, text in zip(self._axes, texts, strict=True):
            ax.set_title(text, fontsize=ruler.size)
        first = self._axes[0]
        first.add_artist(BeforeDraw(partial(_fit_titles, self._axes, ruler.size)))
        return max(text.count("\n") for text in texts) + 1


def _fit_titles(axes: list[Axes], size: float, renderer: RendererBase) -> None:
    """Keep the titles apart in a figure that has been made smaller."""
    titles = [ax.title for ax in axes]
    ruler = Ruler.of(titles[0])
    widest = max(ruler.width(title.get_text()) for title in titles)
    room = full_size_in_points(axes[0])[0] + _GAP
    if widest > room and ruler.size <= size:  # a larger size is the user's
        for title in titles:
            title.set_fontsize(fit_text(ruler.size, room / widest))


def _title_font() -> FontProperties:
    return FontProperties(size=mpl.rcParams["axes.labelsize"])
