"""Numbers and labels out of lists, arrays and pandas objects, with nothing dropped in silence."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias

from efce._process.watcher import Watcher
from efce.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Numbers: TypeAlias = "NDArray[np.float64]"

# The cells that are handled between two looks at the clock.
BATCH = 1 << 16


def is_labelled(values: object) -> bool:
    return isinstance(values, Mapping) or hasattr(values, "axes") or hasattr(values, "to_pandas")


def as_pandas(values: Any) -> Any:
    """An object of xarray or the like keeps its labels in this way. Others stay as they are."""
    if hasattr(values, "to_pandas") and not hasattr(values, "axes"):
        with suppress(ImportError, ValueError):
            return values.to_pandas()
    return values


def shape_of(values: Any) -> tuple[int, ...]:
    """Lists are judged by their first items, so this takes no time or memory."""
    if hasattr(values, "shape"):
        return tuple(values.shape)
    if isinstance(values, Sequence) and not isinstance(values, str | bytes):
        return (len(values), *shape_of(values[0])) if values else (0,)
    return ()


def labels_of(axis: Any) -> list[str]:
    return [str(label) for label in axis]


def is_counted(labels: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2 and so on, which pandas gives for want of labels."""
    return all(label == str(place) for place, label in enumerate(labels))


def listed(labels: Sequence[str]) -> str:
    return "[" + ", ".join(map(repr, labels[:8])) + ", ..." * (len(labels) > 8) + "]"


def with_its_index(table: Any, name: str) -> Any:
    """Gives a DataFrame back the index that `read_csv` took for a column without a name."""
    table = as_pandas(table)
    if not hasattr(table, "axes") or table.ndim != 2 or not table.size:
        return table
    has_index = not is_counted(labels_of(table.index))
    if not has_index and table.columns[0] == "Unnamed: 0" and table.iloc[:, 0].is_unique:
        table, has_index = table.iloc[:, 1:].set_axis(table.iloc[:, 0]), True
    for column in labels_of(table.columns):
        is_reset_index = not has_index and column in ("index", "level_0")
        if is_reset_index or re.fullmatch(r"Unnamed: \d+(\.\d+)?", column):
            raise index_doubt(column, name)
    return table


def index_doubt(column: str, name: str) -> InputError:
    return InputError(
        f"the column {column!r} of {name} looks like the rows' labels, and not like a strategy. If "
        f"it is, use set_index({column!r}) or read_csv(..., index_col=0). If not, label the rows "
        "or give to_numpy()"
    )


def numbers_of(values: Any, name: str, watcher: Watcher) -> Numbers:
    """Of an array with any number of axes. Each of its cells must hold a finite number."""
    import numpy as np

    shape = shape_of(values)
    numbers = np.empty(shape)
    rows = values.iloc if hasattr(values, "iloc") else values
    step = max(1, BATCH * len(numbers) // max(1, numbers.size))
    for start in watcher.paced(range(0, len(numbers), step), f"reading {name}"):
        part = numbers[start : start + step]
        try:
            floats = _floats(rows[start : start + step], name)
        except InputError:
            raise
        except (TypeError, ValueError, OverflowError) as error:
            hint = ". Labels belong in a DataFrame's index" if hasattr(values, "axes") else ""
            raise InputError(f"{name} must hold only real numbers ({error}){hint}") from None
        if floats.shape != part.shape:
            raise InputError(f"the rows of {name} must all have one length")
        if not (is_finite := np.isfinite(floats)).all():
            first, *others = np.argwhere(~is_finite)[0] + 1
            place = ", ".join(str(index) for index in (start + first, *others))
            if len(others) == 1:
                place = f"row {start + first}, column {others[0]}"
            raise InputError(
                f"{name} must hold finite numbers, but its cell at {place} is masked, missing or "
                "infinite"
            )
        part[...] = floats
    return numbers


def _floats(values: Any, name: str) -> Numbers:
    """A cell that is masked or missing is not a number."""
    import numpy as np

    if hasattr(values, "axes"):
        cells = values.to_numpy()
        values = np.where(values.isna(), np.nan, cells) if cells.dtype == object else cells
    elif isinstance(values, Sequence):
        if any(map(is_labelled, values)):
            raise InputError(f"the rows of {name} have labels of their own: give one DataFrame")
        if any(np.ma.isMaskedArray(row) for row in values):
            return np.array([_floats(row, name) for row in values])
    array = np.asarray(values)
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind in "cmMV":
        raise TypeError(f"it has the type {array.dtype}")
    floats = array.astype(float)
    if np.ma.isMaskedArray(values):
        floats[np.ma.getmaskarray(values)] = np.nan
    return floats
