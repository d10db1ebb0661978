"""Regular expressions that a service can take from a stranger.

`pawl.re` is a drop-in for `re`, and `pawl.columns` searches Arrow columns. This module has what
`re` lacks: dialects, limits, timeouts, rule sets and streams.

>>> import pawl
>>> pattern = pawl.compile(r"(?<=\\$)\\d+", limits=pawl.Limits.untrusted(), timeout=0.5)
>>> pattern.findall("tea $3, cake $12"), pattern.guarantee
(['3', '12'], 'linear')
"""

# The native part looks some of these up late, when `re` may have been swapped for `pawl.re`.
from . import _pickle, _template, columns, re  # noqa: F401
from ._compile import compile
from ._errors import LimitError, PatternError, PatternLimitError, Timeout
from ._explain import Explanation, Part
from ._limits import Limits
from ._native import Match, MatchStream, Pattern, SubStream
from ._rules import RuleSet
from ._stream import StreamMatch

__all__ = [
    "Explanation",
    "LimitError",
    "Limits",
    "Match",
    "MatchStream",
    "Part",
    "Pattern",
    "PatternError",
    "PatternLimitError",
    "RuleSet",
    "StreamMatch",
    "SubStream",
    "Timeout",
    "columns",
    "compile",
    "re",
]
