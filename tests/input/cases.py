"""One table of input, and the shapes in which the entry points take it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import xarray as xr

PARTS = ["farm", "mill", "shop"]
YEARS, AGES = [2000, 2001, 2002], [0, 5, 10, 15]
AMOUNTS = np.random.default_rng(3).integers(10, 99, (12, 3)).astype(float)
ROW = 5  #: where a single odd value goes


def table(amounts=AMOUNTS, parts=PARTS):
    """A row for each year and age, each with a place of its own."""
    keys = {
        "year": np.tile(YEARS, len(AGES)),
        "age": np.repeat(AGES, len(YEARS)),
        "place": [f"Town {letter}" for letter in "ABCDEFGHIJKL"],
    }
    return pd.DataFrame(keys | dict(zip(parts, np.transpose(amounts), strict=True)))


def with_cell(value, amounts=AMOUNTS, dtype=None):
    """The table with one value of the second part replaced."""
    changed = np.array(amounts, dtype=dtype)
    changed[ROW, 1] = value
    return table(changed)


@dataclass(frozen=True, eq=False)
class Case:
    data: pd.DataFrame
    parts: list = field(default_factory=lambda: PARTS)  #: the columns of amounts
    options: dict = field(default_factory=dict)  #: further arguments of the call
    container: Callable | None = None  #: turns a DataFrame into another kind of table
    holder: Callable | None = None  #: turns an array of amounts into another kind
    year: str = "year"  #: what the column of periods is called

    def but(self, **changes):
        return replace(self, **changes)

    def held(self, frame, amounts):
        if self.holder is not None:
            return {
                name: self.holder(column.to_numpy())
                if name in amounts
                else list(column)
                for name, column in frame.items()
            }
        return frame if self.container is None else self.container(frame)

    def wide(self):
        return self.held(self.data, self.parts)

    def long(self):
        keys = [name for name in self.data if name not in self.parts]
        frame = self.data.melt(keys, self.parts, var_name="group", value_name="n")
        return self.held(frame, ["n"])

    def with_squares(self):
        """The data, with a square for each place."""
        numbers = pd.factorize(self.data.place, sort=True)[0]
        rings = [
            [(i, 0), (i + 1, 0), (i + 1, 1), (i, 1), (i, 0)] for i in numbers * 1.0
        ]
        shapes = [{"type": "Polygon", "coordinates": [ring]} for ring in rings]
        return self.data.assign(geometry=shapes)

    def mapped(self):
        return self.held(self.with_squares(), self.parts)

    def stacked(self):
        """The parts alone: a table, or one array of the holder's kind."""
        if self.holder is not None:
            return self.holder(self.data[self.parts].to_numpy())
        return self.held(self.data[self.parts], self.parts)

    def separate(self):
        data = self.wide()
        return [data[name] for name in self.parts]

    def cube(self):
        """The parts as bands: ages by years by parts."""
        values = self.data[self.parts].to_numpy().reshape(len(AGES), len(YEARS), -1)
        if self.holder is not None:
            return self.holder(values)
        return xr.DataArray(values, {"band": self.parts}, ["y", "x", "band"])


CLEAN = Case(table())
MISSING = Case(with_cell(np.nan))
