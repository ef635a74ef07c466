"""Columns by name, and the libraries that they convert to."""

import csv
from collections.abc import Mapping
from importlib import import_module
from math import nan
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._markup import html_table, tag

Columns: TypeAlias = Mapping[str, NDArray[Any]]


def optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}; install it with `pip install {name}`") from error


class Table(dict[str, NDArray[Any]]):
    """A dict of columns by name, as in a CSV file. An empty field is NaN."""

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame`."""
        return optional("pandas").DataFrame(self)

    def _repr_html_(self) -> str:
        count = len(next(iter(self.values()), ()))
        rows = [
            [f"{c[row]:.6g}" if c.dtype.kind == "f" else c[row] for c in self.values()]
            for row in range(min(count, 20))
        ]
        rest = [tag("p", f"… and {count - len(rows)} more rows")] if count > len(rows) else []
        return tag("div", html_table(rows, list(self)), *rest)


def rows_where(table: Columns, chosen: Any) -> Columns:
    return {name: column[chosen] for name, column in table.items()}


def read_table(file: Path, text_columns: tuple[str, ...] = ()) -> Table:
    try:
        with file.open(newline="", encoding="utf-8") as stream:
            header, *rows = csv.reader(stream)
        return Table(
            {
                name: np.array(
                    fields if name in text_columns else [float(x or nan) for x in fields]
                )
                for name, *fields in zip(header, *rows, strict=True)
            }
        )
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{file} is damaged: {error}") from error
