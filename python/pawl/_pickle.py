"""The stored format `pawl-pickle-1`.

A pickle is the call `pawl._pickle.load("pawl-pickle-1", kind, state)`. The state is a JSON text with
the patterns and their options, and nothing compiled. It is one text so that a worker, which gets it
with every task, sees quickly that it has compiled it before. Later versions must go on reading it:
`tests/golden` has samples.
"""

import copyreg
import functools
import json
import pickle
from typing import Any

from . import _compile, _python, _rules, re
from ._limits import DEFAULT, Limits
from ._native import Pattern
from ._recipe import Recipe

FORMAT = "pawl-pickle-1"
_OPTIONS = ("letters", "dialect", "timeout", "require_linear", "filed")

State = dict[str, Any]


def reduce_pattern(recipe: Recipe) -> tuple[Any, ...]:
    return _call("pattern", _state_of(recipe))


def reduce_rules(rules: _rules.RuleSet[Any]) -> tuple[Any, ...]:
    patterns = [_state_of(pattern._recipe) for pattern in rules.patterns]
    return _call("rules", {"patterns": patterns, "names": rules.names, "timeout": rules._timeout})


copyreg.pickle(_rules.RuleSet, reduce_rules)


def _call(kind: str, state: State) -> tuple[Any, ...]:
    # As escapes, two lone surrogates would come back as one character.
    return load, (FORMAT, kind, json.dumps(state, ensure_ascii=False))


def _state_of(recipe: Recipe) -> State:
    """The text of a `bytes` pattern is its Latin-1."""
    state = {"pattern": _python.as_text(recipe.pattern), "is_text": recipe.is_text}
    if recipe.re_flags is not None:
        return {**state, "re_flags": recipe.re_flags}
    options = {name: getattr(recipe, name) for name in _OPTIONS}
    return {**state, **options, "limits": None if recipe.limits == DEFAULT else vars(recipe.limits)}


def load(format: str, kind: str, state: str) -> object:
    """Compiles what was pickled, unless this process has done so lately."""
    if (format, kind) == (FORMAT, "pattern"):
        return _pattern_of(json.loads(state))
    if (format, kind) == (FORMAT, "rules"):
        return _load_rules(state)
    raise pickle.UnpicklingError(f"this version of Pawl cannot read {kind!r} in {format}")


def _pattern_of(state: State) -> Pattern[Any]:
    pattern = state["pattern"] if state["is_text"] else state["pattern"].encode("latin-1")
    if "re_flags" in state:
        return re.compile(pattern, state["re_flags"])
    limits = Limits(**state["limits"]) if state["limits"] else DEFAULT
    options = {name: state[name] for name in _OPTIONS}
    return _compile.from_recipe(Recipe(state["is_text"], pattern, limits=limits, **options))


@functools.lru_cache(maxsize=8)
def _load_rules(text: str) -> _rules.RuleSet[Any]:
    state = json.loads(text)
    patterns = [_pattern_of(pattern) for pattern in state["patterns"]]
    return _rules.assembled(patterns, state["names"], state["timeout"])
