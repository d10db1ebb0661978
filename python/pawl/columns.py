"""Searches of whole columns of text, on several threads and without the GIL.

A column is anything with the Arrow PyCapsule interface, such as an array of pyarrow or a series of
Polars or pandas. Its text is read where it lies. The result is a column of the same library, and
null where the input is. A pattern is compiled, or a text for `pawl.compile`.

The functions on a column take these keywords:

- `threads`: how many to use. The default is the number of CPUs that the process may use.
- `on_limit`: each row has the pattern's limits and timeout to itself. With "raise", the first row
  to exhaust one raises `LimitError`, whose `row` is its position. With "mark", the result is a
  `Marked`, and that row is null in its `values` and true in its `exhausted`.
"""

import os
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from . import _native, _template
from ._compile import compile
from ._native import Column, Pattern
from ._rules import RuleSet

__all__ = [
    "Column",
    "Marked",
    "contains",
    "count",
    "extract",
    "redact",
    "redact_table",
    "replace",
    "which_rules",
]

_Source = str | bytes | Pattern[Any]
_OnLimit = Literal["raise", "mark"]


class Marked(NamedTuple):
    """A column of results, and one that is true for each row that exhausted a limit."""

    values: Any
    exhausted: Any


class _Options(NamedTuple):
    threads: int
    marks: bool


def contains(
    column: Any, pattern: _Source, *, threads: int | None = None, on_limit: _OnLimit = "raise"
) -> Any:
    """Whether each row has a match."""
    return _run(_native.contains, column, (_compiled(pattern),), threads, on_limit)


def count(
    column: Any, pattern: _Source, *, threads: int | None = None, on_limit: _OnLimit = "raise"
) -> Any:
    """The number of matches in each row."""
    return _run(_native.count, column, (_compiled(pattern),), threads, on_limit)


def extract(
    column: Any,
    pattern: _Source,
    group: int | str | None = None,
    *,
    threads: int | None = None,
    on_limit: _OnLimit = "raise",
) -> Any:
    """The text of a group of each row's first match, or null.

    The default is group 1, or the whole match if the pattern has no groups.
    """
    pattern = _compiled(pattern)
    if group is None:
        group = min(1, pattern.groups)
    number = pattern.groupindex.get(group, -1) if isinstance(group, str) else group
    if not 0 <= number <= pattern.groups:
        raise IndexError(f"no such group: {group!r}")
    return _run(_native.extract, column, (pattern, number), threads, on_limit)


def replace(
    column: Any,
    pattern: _Source | RuleSet[Any],
    template: str | bytes | Sequence[Any] | Mapping[str, Any],
    count: int = 0,
    *,
    threads: int | None = None,
    on_limit: _OnLimit = "raise",
) -> Any:
    """Each row with its first `count` matches replaced, or all for 0, as `re.sub` does it.

    A rule set takes the templates of `RuleSet.sub`, and no `count`.
    """
    if isinstance(pattern, RuleSet):
        if count:
            raise ValueError("a rule set replaces every match, and takes no count")
        each: Any = template.values() if isinstance(template, Mapping) else template
        for text in [template] if isinstance(template, (str, bytes)) else each:
            _encodable(text)
        templates = pattern._templates(template)
        return _run(_native.replace_rules, column, (pattern._set, templates), threads, on_limit)
    if not isinstance(template, (str, bytes)):
        raise TypeError(f"a template must be str or bytes, not {type(template).__name__}")
    pattern = _compiled(pattern)
    arguments = (pattern, _template.parse(pattern, _encodable(template)), count)
    return _run(_native.replace, column, arguments, threads, on_limit)


def which_rules(
    column: Any, rules: RuleSet[Any], *, threads: int | None = None, on_limit: _OnLimit = "raise"
) -> Any:
    """For each row, the list of the indices of the rules that match."""
    return _run(_native.which_rules, column, (_checked(rules)._set,), threads, on_limit)


def redact(
    column: Any,
    rules: RuleSet[Any],
    mask: str | bytes | None = None,
    *,
    threads: int | None = None,
    on_limit: _OnLimit = "raise",
) -> Any:
    """Each row as `RuleSet.redact` leaves it. The result shares no memory with the column."""
    arguments = (_checked(rules)._set, _encodable(rules._mask(mask)))
    return _run(_native.redact, column, arguments, threads, on_limit)


def redact_table(
    table: Any,
    rules: RuleSet[str],
    mask: str | None = None,
    *,
    columns: Collection[str] | None = None,
    threads: int | None = None,
) -> Any:
    """A pyarrow table or record batch with its `columns` redacted, by default all of strings.

    Strings inside lists, structs or maps raise `TypeError` unless `columns` leaves them out.
    """
    import pyarrow

    for name in columns or ():
        if name not in table.column_names:
            raise KeyError(f"the table has no column {name!r}")
    strings = (pyarrow.string(), pyarrow.large_string(), pyarrow.string_view())

    def has_strings(kind: Any) -> bool:
        kind = getattr(kind, "storage_type", kind)
        if pyarrow.types.is_dictionary(kind):
            return has_strings(kind.value_type)
        return kind in strings or any(
            has_strings(kind.field(i).type) for i in range(kind.num_fields)
        )

    for index, field in enumerate(table.schema):
        if has_strings(field.type) if columns is None else field.name in columns:
            if field.type.num_fields:
                raise TypeError(f"the column {field.name!r} is nested: name the columns to redact")
            column = table.column(index)
            plain = column if field.type in strings else column.cast(pyarrow.large_string())
            redacted = redact(plain, rules, mask, threads=threads).cast(field.type)
            table = table.set_column(index, field, redacted)
    return table


def _checked(rules: RuleSet[Any]) -> RuleSet[Any]:
    if not isinstance(rules, RuleSet):
        raise TypeError(f"rules must be a pawl.RuleSet, not {type(rules).__name__}")
    return rules


def _compiled(pattern: Any) -> Pattern[Any]:
    return pattern if isinstance(pattern, Pattern) else compile(pattern)


def _encodable(text: str | bytes) -> str | bytes:
    """Refuses a surrogate, which an Arrow string cannot hold."""
    if isinstance(text, str):
        text.encode()
    return text


def _run(
    search: Callable[..., tuple[Column, Column | None]],
    column: Any,
    arguments: tuple[object, ...],
    threads: int | None,
    on_limit: str,
) -> Any:
    if on_limit not in ("raise", "mark"):
        raise ValueError(f'on_limit must be "raise" or "mark", not {on_limit!r}')
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    values, marks = search(column, *arguments, _Options(threads or _cpus(), on_limit == "mark"))
    if marks is None:
        return _like(column, values)
    return Marked(_like(column, values), _like(column, marks))


def _cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _like(column: Any, result: Column) -> Any:
    """`result` in the library that `column` is from, which is therefore imported already."""
    polars, pandas, pyarrow = map(sys.modules.get, ("polars", "pandas", "pyarrow"))
    if polars and isinstance(column, polars.Series):
        return polars.Series(result).alias(column.name)
    if pyarrow and isinstance(column, (pyarrow.Array, pyarrow.ChunkedArray)):
        chunked = pyarrow.chunked_array(result)
        same = chunked.chunk(0) if isinstance(column, pyarrow.Array) else chunked
        is_text = same.type in (pyarrow.large_string(), pyarrow.large_binary())
        return same.cast(column.type) if is_text and column.type != pyarrow.null() else same
    if pandas and pyarrow and isinstance(column, pandas.Series):
        chunked = pyarrow.chunked_array(result)
        if isinstance(column.dtype, pandas.StringDtype) and chunked.type == pyarrow.large_string():
            values = column.dtype.__from_arrow__(chunked)
        else:
            values = pandas.arrays.ArrowExtensionArray(chunked)
        return pandas.Series(values, index=column.index, name=column.name, copy=False)
    return result
