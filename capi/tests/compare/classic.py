"""Cases for the classic API and the POSIX wrapper, whose real libraries are of older releases."""

import ctypes
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from random import Random
from typing import Any

import inputs
from inputs import REGULAR, rarely, some
from library import CONSTANTS, Library, Trace, bits, string

COMPILE = """
    CASELESS MULTILINE DOTALL EXTENDED ANCHORED DOLLAR_ENDONLY EXTRA UNGREEDY UTF8 UTF8 UCP
    NO_AUTO_CAPTURE NO_AUTO_POSSESS FIRSTLINE DUPNAMES JAVASCRIPT_COMPAT NEWLINE_ANY BSR_ANYCRLF
    NO_START_OPTIMIZE NEVER_UTF NOTBOL
""".split()
EXEC = """
    ANCHORED NOTBOL NOTEOL NOTEMPTY NOTEMPTY_ATSTART NO_START_OPTIMIZE NEWLINE_CR BSR_UNICODE
    PARTIAL_SOFT PARTIAL_HARD CASELESS
""".split()
INFO = [name[10:] for name in CONSTANTS if name.startswith("PCRE_INFO_")]
# The older releases can miss a match that opens with a look-ahead.
ITEMS = [it for it in REGULAR if it != "(?=a)"]
ITEMS += r"(a)\1 (?<n>b)(?P=n) (a)(?1) (a)?(?(1)b|c) a(*ACCEPT) a\K (?|(a)|(b))".split()
SETTINGS = "(*UTF8) (*UCP) (*NO_START_OPT) (*NO_AUTO_POSSESS) (*CR) (*LIMIT_MATCH=99999)".split()


def describe(lib: Library, code: c_void_p, extra: c_void_p, trace: Trace) -> None:
    for name in INFO:
        answer = c_size_t()
        status = lib.fullinfo(code, extra, bits([name], "PCRE_INFO_"), byref(answer))
        is_pointer = "TABLE" in name
        trace.answers[f"classic {name}"] = status, status or is_pointer or answer.value
    for group in (b"n", b"q"):
        first, last = c_size_t(), c_size_t()
        size = lib.get_stringtable_entries(code, group, byref(first), byref(last))
        number = lib.get_stringnumber(code, group)
        trace.answers[f"classic name {group!r}"] = size, last.value - first.value, number > 0
    trace.answers["refcount"] = [lib.refcount(code, change) for change in (2, -1, -5, 70000)]


def substrings(lib: Library, code: c_void_p, match: tuple[Any, ...], random: Random) -> list[Any]:
    number, size = random.randint(0, 3), random.choice([1, 40])
    room, text, texts = ctypes.create_string_buffer(40), c_void_p(), POINTER(c_char_p)()
    answers = [lib.copy_substring(*match, number, room, size), room.value]
    answers += [lib.copy_named_substring(code, *match, b"n", room, size), room.value]
    for get, key in (("get", (*match, number)), ("get_named", (code, *match, b"m"))):
        text.value = None
        answers += [getattr(lib, get + "_substring")(*key, byref(text)), string(text.value)]
        lib.free_substring(text)
    answers += [lib.get_substring_list(*match, byref(texts)), texts[: match[2] + 1]]
    lib.free_substring_list(texts)
    return answers


def classic(lib: Library, random: Random, trace: Trace) -> None:
    pattern, options = inputs.pattern(random, ITEMS, SETTINGS), some(random, COMPILE, 2)
    text, matching = inputs.subject(random), rarely(random, EXEC, 0.6)
    start, room = inputs.start(random, text), random.choice([0, 2, 3, 6, 30, 30, 30])
    room = 30 if "PARTIAL" in "".join(matching) else room
    way = random.choice(["describe", "exec", "exec", "dfa_exec"])
    trace.inputs |= {"pattern": pattern, "options": options, "subject": text, "match": matching}
    trace.inputs |= {"start": start, "room": room}
    error, reason, offset = c_int(), c_char_p(), c_int()
    errors = byref(error), byref(reason), byref(offset)
    code = lib.compile2(pattern, bits(options, "PCRE_"), *errors, None)
    trace.answers["classic compile"] = error.value, bool(reason.value)
    if not code:
        return
    extra = lib.study(code, bits(["STUDY_EXTRA_NEEDED"], "PCRE_"), byref(reason))
    ovector = (c_int * 30)(*[-1] * 30)
    search = code, extra, text, len(text), start, bits(matching, "PCRE_"), ovector, room
    if way == "describe":
        describe(lib, code, extra, trace)
    else:
        status = lib.exec(*search) if way == "exec" else lib.dfa_exec(*search, (c_int * 999)(), 999)
        filled = min(room, {0: 2, -10: 2, -12: 3, -25: 2}.get(status, 2 * max(status, 0)))
        trace.answers[way] = status, ovector[:filled]
        if way == "exec" and status > 0:
            trace.answers["classic substrings"] = substrings(
                lib, code, (text, ovector, status), random
            )
    lib.free_study(extra)
    ctypes.CDLL(None).free(code)


def posix(lib: Library, random: Random, trace: Trace) -> None:
    flags = "ICASE NEWLINE DOTALL NOSUB UTF UNGREEDY UCP NOSPEC PEND".split()
    pattern, options = inputs.pattern(random, ITEMS, SETTINGS[1:]), some(random, flags, 2)
    text, count = inputs.subject(random), random.choice([1, 2, 9])
    matching = some(random, ["NOTBOL", "NOTEOL", "NOTEMPTY", "STARTEND"], 2)
    span = sorted(random.randint(0, len(text)) for _ in range(2))
    trace.inputs |= {"pattern": pattern, "options": options, "subject": text, "match": matching}
    trace.inputs |= {"span": span, "count": count}
    buffer = ctypes.create_string_buffer(pattern)
    handle = (c_size_t * 6)(0, 0, ctypes.addressof(buffer) + len(pattern))
    status = trace.answers["regcomp"] = lib.regcomp(handle, buffer, bits(options, "REG_"))
    trace.answers["regerror"] = lib.regerror(status, handle, None, 0) > 1
    if status == 0:
        spans = (c_int * 18)(*span)
        status = lib.regexec(handle, text, count, spans, bits(matching, "REG_"))
        trace.answers["regexec"] = handle[3], status, status or list(spans)
        lib.regfree(handle)
