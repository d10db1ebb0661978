"""`RuleSet`."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, AnyStr, Generic, Literal, TypeAlias

from . import _native, _template
from ._compile import Dialect, build, checked_timeout, recipe_of
from ._errors import LimitError, PatternError
from ._limits import Limits
from ._native import Match, MatchStream, Pattern, SubStream
from ._recipe import Recipe

Templates: TypeAlias = AnyStr | Sequence[AnyStr] | Mapping[str, AnyStr]


class RuleSet(Generic[AnyStr]):
    """Many patterns, called rules, that are searched for in one pass. It can be pickled.

    `rules` are texts or compiled patterns, or a mapping of names to either. The options are those
    of `pawl.compile`, for the rules that are texts. A call has the shortest timeout of any rule.

    `patterns` and `names` have each rule by its index, which is how results refer to it. A rule
    that exhausts a limit raises `LimitError`, and is never taken not to match.
    """

    __module__ = "pawl"

    def __init__(
        self,
        rules: Iterable[AnyStr | Pattern[AnyStr]] | Mapping[str, AnyStr | Pattern[AnyStr]],
        flags: int | str = 0,
        *,
        dialect: Dialect = "pcre2",
        limits: Limits | None = None,
        timeout: float | None = None,
        require_linear: bool = False,
    ) -> None:
        if isinstance(rules, (str, bytes)):
            raise TypeError("rules must be a list or a mapping of patterns, not one pattern")
        named: Any = rules.items() if isinstance(rules, Mapping) else [(None, r) for r in rules]
        patterns = []
        for index, (name, rule) in enumerate(named):
            if not isinstance(rule, Pattern):
                recipe = recipe_of(rule, flags, dialect, limits, timeout, require_linear)
                rule = _build(recipe, f"rule {index if name is None else name!r}")
            patterns.append(rule)
        self._assemble(patterns, [name for name, _ in named], checked_timeout(timeout))

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        format: Literal["plain", "slashed", "jsonl"] | None = None,
        *,
        dialect: Dialect = "pcre2",
        limits: Limits | None = None,
        timeout: float | None = None,
        require_linear: bool = False,
    ) -> "RuleSet[str]":
        """Reads a UTF-8 file of rules, as the `pawl` command does.

        It has a pattern on each line ("plain"), or `/pattern/flags NAME` ("slashed"), or JSON
        objects ("jsonl"). With no `format`, it is plain unless it looks like one of the others.
        """
        with open(path, "rb") as file:
            content = file.read()
        try:
            content.decode()
            filed = _native.read_rules(content, format)
        except ValueError as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None
        patterns = []
        for source, _, letters, own_dialect, line in filed:
            options = (own_dialect or dialect, limits, timeout, require_linear)
            recipe = recipe_of(source.decode(), letters, *options)._replace(filed=True)
            patterns.append(_build(recipe, f"{os.fspath(path)}:{line}"))
        return assembled(patterns, [rule[1] for rule in filed], checked_timeout(timeout))

    def _assemble(
        self, patterns: Sequence[Pattern[Any]], names: Sequence[str | None], timeout: float | None
    ) -> None:
        self.patterns: tuple[Pattern[AnyStr], ...] = tuple(patterns)
        self.names = tuple(names)
        self._timeout = timeout
        self._is_text = not patterns or isinstance(patterns[0].pattern, str)
        self._set = _native.Set(self.patterns, self._is_text, timeout)
        self._last_templates: tuple[object, _native.Templates] | None = None

    def __len__(self) -> int:
        return len(self.patterns)

    def __repr__(self) -> str:
        return f"<pawl.RuleSet of {len(self)} rules>"

    def which_rules(self, string: AnyStr) -> list[int]:
        """The index of every rule that matches, in order."""
        return self._set.matching(string)

    def search(self, string: AnyStr) -> Match[AnyStr] | None:
        """The leftmost match, and of those the first rule's, or None. Its `rule` is the index."""
        return next(self.finditer(string), None)

    def finditer(self, string: AnyStr, *, overlapping: bool = False) -> Iterator[Match[AnyStr]]:
        """The matches that a lexer would take, or if `overlapping` all that each rule has."""
        return self._set.finditer(string, overlapping)

    def sub(
        self, repl: Templates[AnyStr] | Callable[[Match[AnyStr]], AnyStr], string: AnyStr
    ) -> AnyStr:
        """`string` with the matches of `finditer` replaced.

        `repl` is a template as for `re.sub`, one for each rule by position or name, or a function.
        """
        return self._set.sub(repl if callable(repl) else self._templates(repl), string)

    def redact(self, string: AnyStr, mask: AnyStr | None = None) -> AnyStr:
        """`string` with `mask`, by default "[REDACTED]", for each stretch that a match covers.

        Unlike `sub`, it leaves nothing of a match that overlaps another.
        """
        return self._set.redact(string, self._mask(mask))

    def stream(
        self, *, overlapping: bool = False, window: int | None = None
    ) -> MatchStream[AnyStr]:
        """Opens a stream, which gives the matches of `finditer` in text that is fed in chunks.

        `window` is the most bytes that it may hold back.
        """
        return self._set.stream(overlapping, window)

    def sub_stream(
        self, repl: Templates[AnyStr], *, window: int | None = None
    ) -> SubStream[AnyStr]:
        """Opens a stream, which does what `sub` does to text that is fed in chunks."""
        return self._set.sub_stream(self._templates(repl), window)

    def _mask(self, mask: str | bytes | None) -> str | bytes:
        if mask is None:
            return "[REDACTED]" if self._is_text else b"[REDACTED]"
        return mask

    def _templates(self, repl: Any) -> _native.Templates:
        """One for each rule. The last are kept, since a caller tends to give the same again."""
        if isinstance(repl, Mapping):
            if missing := [name for name in self.names if name not in repl]:
                raise ValueError(f"there is no template for the rule named {missing[0]!r}")
            repl = [repl[name] for name in self.names]
        key = repl if isinstance(repl, (str, bytes)) else tuple(repl)
        if (last := self._last_templates) and type(last[0]) is type(key) and last[0] == key:
            return last[1]
        each = key if isinstance(key, tuple) else [key] * len(self)
        if len(each) != len(self):
            raise ValueError(f"there are {len(each)} templates for {len(self)} rules")
        parsed = list(map(_template.parse, self.patterns, each))
        last = self._last_templates = (key, _native.Templates(parsed, self._is_text))
        return last[1]


def assembled(
    patterns: Sequence[Pattern[Any]], names: Sequence[str | None], timeout: float | None
) -> RuleSet[Any]:
    """The set of rules that are compiled already. Unlike in a mapping, names may repeat."""
    rules: RuleSet[Any] = RuleSet.__new__(RuleSet)
    rules._assemble(patterns, names, timeout)
    return rules


def _build(recipe: Recipe, place: str) -> Pattern[Any]:
    try:
        return build(recipe)
    except (PatternError, LimitError) as error:
        error.args = (f"{place}: {error}",)
        raise
