"""Names for the kinds of input that users pass."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike


class Table(Protocol):
    """Named columns: a pandas, polars or arrow table, a Dataset or a dict."""

    def __getitem__(self, name: Any, /) -> Any: ...


ColumnName: TypeAlias = Hashable

#: One column of a table: a list, an array, or a pandas, polars or arrow series.
Column: TypeAlias = ArrayLike | Sequence[object]

#: Compositions, as an array with an axis of parts or a table with a column for each.
PartsLike: TypeAlias = ArrayLike | Table

#: The columns of each part: a list of names, or labels with the columns to add up.
PartColumns: TypeAlias = (
    Sequence[ColumnName] | Mapping[str, ColumnName | Sequence[ColumnName]]
)

#: The values that stand for missing: one, several or none.
NoData: TypeAlias = float | Sequence[float] | None

#: The groups to draw, or a dict from their labels to the names that each adds up.
Groups: TypeAlias = Sequence[Hashable] | Mapping[Any, Any]

#: Keywords that are passed on, such as ``key_kws``.
Keywords: TypeAlias = Mapping[str, Any]

#: An artist's or a key's properties, while they are put together.
Properties: TypeAlias = dict[str, Any]

#: A result in the container of the input: an array, a Series, a table or a DataArray.
LikeInput: TypeAlias = Any
