"""Brings pandas, Polars and Arrow tables into plain columns and rows. A pandas index counts when it holds data."""

import csv
import io
from typing import Any

LEAST_EMPTY = 0.25  # The share of empty cells that shows a block of numbers to be a matrix, as it does in a file.


def library_of(value: object) -> set[str]:
    return {kind.__module__.split(".")[0] for kind in type(value).__mro__}


def is_table(value: object) -> bool:
    return bool(library_of(value) & {"pandas", "polars", "pyarrow"}) and hasattr(value, "columns")


def _is_pandas(table: Any) -> bool:
    return "pandas" in library_of(table)


def csv_of(table: Any, header: bool = True) -> bytes:
    buffer = io.BytesIO()
    if _is_pandas(table):
        table.to_csv(buffer, index=False, header=header, quoting=csv.QUOTE_NONNUMERIC)
    elif "polars" in library_of(table):
        table.write_csv(buffer, quote_style="non_numeric")
    else:
        import pyarrow.csv

        pyarrow.csv.write_csv(table, buffer)
    return buffer.getvalue()


def column_values(table: Any, number: int) -> list[Any]:
    """The distinct values of a table's column, with the items of any lists, and without the missing ones."""
    if _is_pandas(table):
        column = table.iloc[:, number]
        if any(isinstance(value, list) for value in column.head(1000)):
            column = column.explode()
        values = column.dropna().drop_duplicates().tolist()
    elif "polars" in library_of(table):
        values = table.to_series(number).unique().to_list()
    else:
        values = table.column(number).unique().to_pylist()
    # A column of ints becomes one of floats once a value is missing.
    present = [value for value in values if value is not None and value == value]
    return [int(value) if isinstance(value, float) and value.is_integer() else value for value in present]


def has_column_names(table: Any) -> bool:
    return not _is_pandas(table) or not all(isinstance(column, int) for column in table.columns)


def column_setting(table: Any, column: Any) -> Any:
    """The library counts columns from 1, where pandas may label them with numbers of its own."""
    labels = list(table.columns) if table is not None and _is_pandas(table) else []
    return (
        labels.index(column) + 1 if column in labels and (not isinstance(column, str) or column.isdecimal()) else column
    )


def _only_numbers_rows(index: Any) -> bool:
    """Filtering and sorting leave such an index."""
    return bool(index.nlevels == 1 and index.name is None and index.inferred_type in ("integer", "empty"))


def _with_index_in_front(frame: Any, name: str) -> Any:
    """An unnamed index gets `name`. A level that is a column too is not repeated."""
    repeated = [level for level in frame.index.names if level is not None and level in frame.columns]
    if len(repeated) == frame.index.nlevels:
        return frame
    if repeated:
        frame = frame.reset_index(repeated, drop=True)
    if frame.index.nlevels == 1 and frame.index.name is None:
        frame = frame.rename_axis(name)
    return frame.reset_index(allow_duplicates=True)


def _with_flat_columns(frame: Any) -> Any:
    """agg() gives each column a name in several parts."""
    if frame.columns.nlevels == 1:
        return frame
    return frame.set_axis(["_".join(str(part) for part in name if part != "") for name in frame.columns], axis=1)


def frame_of_series(series: Any) -> Any:
    """Such as the result of groupby(["user", "item"]).size(), whose numbers weigh the pairs of its index."""
    weighs_pairs = series.index.nlevels == 2 and series.dtype.kind in "iufb" if hasattr(series, "index") else False
    return series.to_frame(name="weight") if weighs_pairs and series.name is None else series.to_frame()


def with_data_in_columns(table: Any, keeps_places: bool) -> Any:
    """A table of edges. With `keeps_places` the index comes last, so that the columns keep their numbers."""
    if not _is_pandas(table):
        return table
    frame = _with_flat_columns(table)
    if frame.index.nlevels == 2 and list(frame.index.names) == [None, None] and frame.shape[1] < 2:
        frame = frame.rename_axis(["source", "target"])
    # Without a name, the index only labels the rows if the columns are enough.
    is_unnamed = all(name is None for name in frame.index.names)
    if is_unnamed and frame.shape[1] > 1:
        return frame
    whole = _with_index_in_front(frame, "node")
    added = whole.shape[1] - frame.shape[1]
    return (
        whole.iloc[:, [*range(added, whole.shape[1]), *range(added)]] if keeps_places and frame.shape[1] > 1 else whole
    )


def with_nodes_in_column(table: Any, keeps_row_numbers: bool = False) -> Any:
    """A table of labels or features. Row numbers name the nodes where no column does."""
    if not _is_pandas(table):
        return table
    frame = _with_flat_columns(table)
    may_start_with_nodes = frame.shape[1] > 1 and str(frame.columns[0]).lower() not in ("label", "class", "category")
    has_node_column = any(str(column).lower() in ("node", "id", "name") for column in frame.columns)
    if _only_numbers_rows(frame.index) and (may_start_with_nodes or has_node_column) and not keeps_row_numbers:
        return frame
    is_default = type(frame.index).__name__ == "RangeIndex" and keeps_row_numbers
    return _with_index_in_front(frame, "index" if is_default or has_node_column else "node")


def is_square_matrix(table: Any) -> bool:
    """Whether the rows and the columns are the same nodes. Numbers under two names may be equal by chance."""
    if not _is_pandas(table) or len(table) != len(table.columns) or not table.index.equals(table.columns):
        return False
    if table.index.inferred_type != "integer":
        return True
    return len(table) > 3 and table.index.name == table.columns.name


def _has_gaps_of_matrix(table: Any) -> bool:
    is_empty = table.fillna(0) == 0
    return bool(is_empty.any().all() and is_empty.to_numpy().mean() >= LEAST_EMPTY)


def unpivoted(table: Any) -> Any:
    """The result of crosstab() or pivot() as a row for each cell that is not empty. Other tables stay as they are."""
    if not _is_pandas(table) or table.empty or table.index.nlevels > 1 or _only_numbers_rows(table.index):
        return table
    if any(kind.kind not in "iufb" for kind in table.dtypes):
        return table
    if table.columns.nlevels == 2 and table.columns.get_level_values(0).nunique() == 1 and table.columns.names[1]:
        table = table.droplevel(0, axis=1)
    has_named_axis = table.columns.nlevels == 1 and table.columns.name is not None
    is_block = table.columns.nlevels == 1 and table.index.inferred_type == "string" and table.shape[1] > 2
    if not has_named_axis and not (is_block and _has_gaps_of_matrix(table)):
        return table
    if table.index[-1] == table.columns[-1] and table.index[-1] in ("All", "Total"):
        table = table.iloc[:-1, :-1]
    rows, columns = (table.fillna(0).to_numpy() != 0).nonzero()
    ends = {0: table.index[rows], 1: table.columns[columns], 2: table.to_numpy(dtype=float)[rows, columns]}
    names = [table.index.name or "row_node", table.columns.name or "column_node", "weight"]
    return type(table)(ends).set_axis(names if names[0] != names[1] else ["source", "target", "weight"], axis=1)
