"""Rows of values, as a data frame or as HTML."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas

MOST_ROWS_SHOWN = 30


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]


def digits_of(number: int) -> str:
    """With commas, at any length."""
    return f"{Decimal(number):,}"


def _could_be_spoilt(column: Sequence[Any]) -> bool:
    """pandas makes floats of integers that stand beside a missing value, and lets their sum overflow."""
    integers = [value for value in column if isinstance(value, int)]
    return bool(integers) and (len(integers) < len(column) or sum(map(abs, integers)) >= 2**63)


def data_frame(table: Table) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("`to_pandas()` needs pandas: pip install pandas") from error
    columns = list(zip(*table.rows, strict=True)) or [()] * len(table.columns)
    series = [pandas.Series(column, dtype=object if _could_be_spoilt(column) else None) for column in columns]
    # By place, since a node may have the name of another column.
    frame = pandas.DataFrame(dict(enumerate(series)))
    frame.columns = pandas.Index(table.columns)
    return frame


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.4g}"
    return digits_of(value) if type(value) is int else escape(str(value))


def html(caption: str, table: Table) -> str:
    rows = list(islice(table.rows, MOST_ROWS_SHOWN + 1))
    lines = [f'<p style="white-space: pre-line">{escape(caption)}</p>', "<table>"]
    lines.append("<thead><tr>" + "".join(f"<th>{escape(name)}</th>" for name in table.columns) + "</tr></thead>")
    lines += ["<tr>" + "".join(f"<td>{_cell(value)}</td>" for value in row) + "</tr>" for row in rows[:MOST_ROWS_SHOWN]]
    lines.append("</table>")
    if len(rows) > MOST_ROWS_SHOWN:
        lines.append(f"<p>Those are the first {MOST_ROWS_SHOWN} rows. <code>to_pandas()</code> has them all.</p>")
    return "\n".join(lines)
