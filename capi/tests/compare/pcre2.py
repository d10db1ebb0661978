"""Cases for the PCRE2 API. Each draws the same inputs, whatever the library answers."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import CFUNCTYPE, POINTER, byref, c_int, c_size_t, c_uint32, c_void_p
from random import Random
from typing import Any

import inputs
from inputs import CALLOUTS, IRREGULAR, REGULAR, rarely, some
from library import CONSTANTS, UNSET, Library, Trace, bits, string

COMPILE = """
    ANCHORED ENDANCHORED ALLOW_EMPTY_CLASS ALT_BSUX ALT_CIRCUMFLEX ALT_EXTENDED_CLASS
    ALT_VERBNAMES CASELESS DOLLAR_ENDONLY DOTALL DUPNAMES EXTENDED EXTENDED_MORE FIRSTLINE
    LITERAL MATCH_UNSET_BACKREF MULTILINE NEVER_BACKSLASH_C NEVER_UCP NEVER_UTF NO_AUTO_CAPTURE
    NO_AUTO_POSSESS NO_DOTSTAR_ANCHOR NO_START_OPTIMIZE UCP UNGREEDY UTF UTF USE_OFFSET_LIMIT
""".split()
EXTRA = [name[6:] for name in CONSTANTS if name.startswith("PCRE2_EXTRA_")]
INFO = [name[11:] for name in CONSTANTS if name.startswith("PCRE2_INFO_")]
MATCH = """
    ANCHORED ENDANCHORED NOTBOL NOTEOL NOTEMPTY NOTEMPTY_ATSTART NO_JIT COPY_MATCHED_SUBJECT
    DISABLE_RECURSELOOP_CHECK
""".split()
PARTIAL = ["PARTIAL_SOFT", "PARTIAL_HARD"]
SUBSTITUTE = [name[6:] for name in CONSTANTS if name.startswith("PCRE2_SUBSTITUTE_")][:8]
UNOPTIMISED = ["NO_AUTO_POSSESS", "NO_DOTSTAR_ANCHOR", "NO_START_OPTIMIZE"]
SETTERS = {
    "optimize": [0, 1, 2, 64, 65, 66, 67, 68, 69, 70],
    "newline": [0, 1, 2, 3, 4, 5, 6, 7],
    "bsr": [0, 1, 2, 3],
    "max_pattern_length": [0, 5, 100],
    "max_pattern_compiled_length": [0, 1 << 20],
    "max_varlookbehind": [0, 1, 300],
    "parens_nest_limit": [0, 1, 2],
}
Hook = CFUNCTYPE(c_int, c_void_p, c_void_p)
CaseHook = CFUNCTYPE(c_size_t, c_void_p, c_size_t, c_void_p, c_size_t, c_int, c_void_p)
LIBC = ctypes.CDLL(None)


def words(address: int, count: int, kind: Any = c_size_t) -> list[int]:
    return list((kind * count).from_address(address))


@contextmanager
def compiled(
    lib: Library, random: Random, trace: Trace, items: list[str], always: list[str]
) -> Iterator[Any]:
    """A random pattern, from either allocator, and perhaps copied or saved and loaded."""
    text, options = inputs.pattern(random, items), some(random, COMPILE, 2) + always
    extra, setters = rarely(random, EXTRA, 0.2), rarely(random, list(SETTERS), 0.25)
    settings = {name: random.choice(SETTERS[name]) for name in setters}
    trace.inputs |= {"pattern": text, "options": options + extra, "settings": settings}
    allocator = (LIBC.malloc, LIBC.free) if random.random() < 0.5 else (None, None)
    first = lib.general_context_create(*allocator, None)
    memory = lib.general_context_copy(first)
    original = lib.compile_context_create(memory)
    lib.set_compile_extra_options(original, bits(extra))
    for name, value in settings.items():
        trace.answers[name] = getattr(lib, "set_" + name)(original, value)
    context, error, offset = lib.compile_context_copy(original), c_int(), c_size_t()
    code = lib.compile(text, len(text), bits(options), byref(error), byref(offset), context)
    trace.answers["compile"] = error.value, offset.value
    way = random.choice(["as it is", "code_copy", "code_copy_with_tables", "saved"])
    if code and way != "as it is":
        earlier = code
        code = reload(lib, code, memory, trace) if way == "saved" else getattr(lib, way)(code)
        lib.code_free(earlier)
    yield code
    lib.code_free(code)
    for it in (original, context):
        lib.compile_context_free(it)
    for it in (first, memory):
        lib.general_context_free(it)


def reload(lib: Library, code: c_void_p, memory: c_void_p, trace: Trace) -> c_void_p:
    saved, size, loaded = c_void_p(), c_size_t(), c_void_p()
    trace.answers["serialize"] = (
        lib.serialize_encode(byref(code), 1, byref(saved), byref(size), memory),
        lib.serialize_get_number_of_codes(saved),
        lib.serialize_decode(byref(loaded), 0, saved, memory),
        lib.serialize_decode(byref(loaded), 3, saved, memory),
    )
    lib.serialize_free(saved)
    return loaded


@contextmanager
def searching(lib: Library, code: c_void_p, pairs: int) -> Iterator[tuple[Any, Any]]:
    """Match data and a match context. With no number of pairs, the pattern gives it."""
    create = lib.match_data_create if pairs else lib.match_data_create_from_pattern
    data, first = create(pairs or code, None), lib.match_context_create(None)
    ctypes.memset(lib.get_ovector_pointer(data), 0xFF, 16 * lib.get_ovector_count(data))
    context = lib.match_context_copy(first)
    lib.match_context_free(first)
    yield data, context
    lib.match_data_free(data)
    lib.match_context_free(context)


def result(lib: Library, data: c_void_p, status: int, trace: Trace, step: str) -> None:
    """Notes what the match data is defined to hold after `status`."""
    pairs = lib.get_ovector_count(data)
    filled = {-2: 1, 0: pairs}.get(status, max(status, 0))
    trace.answers[step] = status, words(lib.get_ovector_pointer(data).value, 2 * filled)
    if status >= -2:
        trace.answers[f"{step}: mark"] = string(lib.get_mark(data).value)
    if status >= -23 and status != -1:
        trace.answers[f"{step}: startchar"] = lib.get_startchar(data)


def information(lib: Library, random: Random, trace: Trace) -> None:
    always = rarely(random, ["AUTO_CALLOUT", "MATCH_INVALID_UTF"], 0.1)
    with compiled(lib, random, trace, REGULAR + IRREGULAR + CALLOUTS, always) as code:
        if not code:
            return
        for name in INFO:
            answer, what = c_size_t(), bits([name], "PCRE2_INFO_")
            status = lib.pattern_info(code, what, byref(answer))
            value: Any = None if status else answer.value
            if name == "FIRSTBITMAP" and value:
                value = ctypes.string_at(value, 32).hex()
            trace.answers[name] = value
            trace.answers[f"{name}: status, size"] = status, lib.pattern_info(None, what, None)
        size = trace.answers["NAMECOUNT"] * trace.answers["NAMEENTRYSIZE"]
        table = trace.answers["NAMETABLE"]
        entries = range(table, table + size, trace.answers["NAMEENTRYSIZE"] or 1)
        trace.answers["NAMETABLE"] = [(ctypes.string_at(it, 2), string(it + 2)) for it in entries]
        for group in (b"n", b"long", b"q"):
            first, last = c_size_t(table), c_size_t(table)
            status = lib.substring_nametable_scan(code, group, byref(first), byref(last))
            number = lib.substring_number_from_name(code, group)
            trace.answers[f"name {group!r}"] = (
                status,
                first.value - table,
                last.value - table,
                number,
            )
        listed = trace.answers["callout_enumerate"] = []

        def visit(block: int, _: int) -> int:
            _, position, length, _, offset, size, text = words(block, 7)
            listed.append(
                (position, length, words(block + 24, 1, c_uint32), offset, size, string(text))
            )
            return 9 if len(listed) == 5 else 0

        listed.append(lib.callout_enumerate(code, Hook(visit), None))
        trace.answers["jit_compile"] = lib.jit_compile(
            code, random.choice([0, 1, 7, 8, 0x200, 0x201])
        )


def substrings(lib: Library, data: c_void_p, random: Random, trace: Trace) -> None:
    keys: list[tuple[str, Any]] = [("number", random.randint(0, 3)), ("name", b"n"), ("name", b"m")]
    for by, key in keys:
        room, size, text = (
            ctypes.create_string_buffer(40),
            c_size_t(random.choice([1, 40])),
            c_void_p(),
        )
        answers = trace.answers[f"substring {key}"] = []
        status = getattr(lib, f"substring_copy_by{by}")(data, key, room, byref(size))
        answers.append((status, size.value, room.value))
        answers.append(
            (getattr(lib, f"substring_length_by{by}")(data, key, byref(size)), size.value)
        )
        status = getattr(lib, f"substring_get_by{by}")(data, key, byref(text), byref(size))
        answers.append((status, size.value, string(text.value)))
        lib.substring_free(text)
    texts, lengths = POINTER(c_size_t)(), POINTER(c_size_t)()
    status = lib.substring_list_get(data, byref(texts), byref(lengths))
    listed = trace.answers["substring_list_get"] = [status]
    while status == 0 and texts[len(listed) - 1]:
        listed.append((string(texts[len(listed) - 1]), lengths[len(listed) - 1]))
    lib.substring_list_free(texts)


def callout_hook(seen: list[Any], flags: list[int], answers: list[int]) -> Any:
    def call(block: int, _: int) -> int:
        version, number, top, last = words(block, 4, c_uint32)
        ovector, mark, _, *places, text = words(block + 16, 11)
        groups = words(ovector, 2 * top)[2:] if top else []
        seen.append((version, number, top, last, groups, string(mark), places, string(text)))
        flags.extend(words(block + 104, 1, c_uint32))
        return answers[len(seen) % len(answers)]

    return Hook(call)


def hints_hold(lib: Library, code: c_void_p, rest: bytes) -> bool:
    """Whether what is said of all matches is true of one that began with the text `rest`."""

    def info(name: str) -> int:
        answer = c_size_t()
        lib.pattern_info(code, bits([name], "PCRE2_INFO_"), byref(answer))
        return answer.value

    first, last = (bytes([info(it)]).lower() for it in ("FIRSTCODEUNIT", "LASTCODEUNIT"))
    bitmap = info("FIRSTBITMAP") and int.from_bytes(
        ctypes.string_at(info("FIRSTBITMAP"), 32), "little"
    )
    return (
        len(rest) >= info("MINLENGTH")
        and (info("FIRSTCODETYPE") != 1 or rest.lower().startswith(first))
        and (info("LASTCODETYPE") != 1 or last in rest.lower())
        and (not bitmap or bitmap >> rest[0] & 1 == 1)
    )


def matching(lib: Library, random: Random, trace: Trace) -> None:
    watches = random.random() < 0.4
    always = rarely(random, ["AUTO_CALLOUT"], 0.5) + (UNOPTIMISED if random.random() < 0.5 else [])
    with compiled(lib, random, trace, REGULAR + IRREGULAR + CALLOUTS * 2, always) as code:
        if not code:
            return
        text, pairs = inputs.subject(random), random.choice([0, 0, 1, 2, 9])
        options = some(random, MATCH, 2) + rarely(random, PARTIAL + ["DFA_SHORTEST"], 0.2)
        start, limit = inputs.start(random, text), random.choice([UNSET] * 9 + [1])
        answers = random.choices([0] * 8 + [1, 1, -1, -77], k=5)
        trace.inputs |= {"subject": text, "start": start, "match": options, "pairs": pairs}
        trace.inputs |= {"offset limit": limit, "callouts answer": watches and answers}
        if random.random() < 0.4:
            trace.inputs["jit"] = lib.jit_compile(code, 1) == 0
        with searching(lib, code, pairs) as (data, context):
            seen: list[Any] = []
            flags: list[int] = []
            trace.answers |= {"callouts": seen, "callout flags": flags}
            hook = callout_hook(seen, flags, answers)
            lib.set_callout(context, hook if watches else None, None)
            lib.set_offset_limit(context, limit)
            status = lib.match(code, text, len(text), start, bits(options), data, context)
            result(lib, data, status, trace, "match")
            if status >= 0:
                trace.answers["hints hold"] = hints_hold(lib, code, text[lib.get_startchar(data) :])
            if status >= -2:
                substrings(lib, data, random, trace)


def all_matches(lib: Library, random: Random, trace: Trace) -> None:
    watches = random.random() < 0.2
    items = REGULAR + (CALLOUTS * 2 if watches else ["(?:bc)?", "(d|cd)", "(?:(a)\\1|a\\K)"])
    with compiled(lib, random, trace, items, UNOPTIMISED if watches else []) as code:
        if not code:
            return
        text, more, pairs = inputs.subject(random), inputs.subject(random), random.choice([1, 9, 9])
        options = some(random, MATCH + ["DFA_SHORTEST"], 1) + rarely(random, PARTIAL, 0.5)
        start, room = inputs.start(random, text), random.choice([19] + [1000] * 30)
        answers = [random.choice([0, 0, 0, 1, -77])]
        trace.inputs |= {"subject": text, "start": start, "match": options, "pairs": pairs}
        trace.inputs |= {"more": more, "workspace": room, "callouts answer": watches and answers}
        workspace = (c_int * room)(), room
        with searching(lib, code, pairs) as (data, context):
            seen: list[Any] = []
            flags: list[int] = []
            hook = callout_hook(seen, flags, answers)
            lib.set_callout(context, hook if watches else None, None)
            arguments = data, context, *workspace
            status = lib.dfa_match(code, text, len(text), start, bits(options), *arguments)
            result(lib, data, status, trace, "dfa_match")
            trace.answers["dfa callouts"] = {repr(it) for it in [*seen, *flags]}
            if status >= 0:
                substrings(lib, data, random, trace)
            ends_with_subject = status > 0 and trace.answers["dfa_match"][1][1] == len(text)
            if status == -2 or ends_with_subject and set(options) & set(PARTIAL):
                again = bits(options + ["DFA_RESTART"])
                status = lib.dfa_match(code, more, len(more), 0, again, *arguments)
                result(lib, data, status, trace, "restart")


def change_case(text: int, length: int, output: int, room: int, case: int, _: int) -> int:
    changed = b"%d%s" % (case, ctypes.string_at(text, length))
    if len(changed) <= room:
        ctypes.memmove(output, changed, len(changed))
    return len(changed)


def substitution(lib: Library, random: Random, trace: Trace) -> None:
    with compiled(lib, random, trace, REGULAR + IRREGULAR, []) as code:
        if not code:
            return
        text, pairs = inputs.subject(random), random.choice([0, 0, 1, 2, 9])
        template = inputs.encode("".join(some(random, inputs.TEMPLATES, 3)))
        matching, options = rarely(random, MATCH + PARTIAL, 0.3), some(random, SUBSTITUTE, 4)
        if "SUBSTITUTE_MATCHED" in options and "COPY_MATCHED_SUBJECT" in matching:
            return  # PCRE2 frees the copy twice.
        start, room = inputs.start(random, text), random.choice([0, 4, 8] + [500] * 7)
        answers = random.choices([0, 0, 1, -1], k=3) if random.random() < 0.3 else None
        has_data, cases = random.random() < 0.9, random.random() < 0.2
        trace.inputs |= {"subject": text, "start": start, "match": matching + options, "room": room}
        trace.inputs |= {"template": template, "pairs": has_data and pairs, "answers": answers}
        trace.inputs |= {"case callout": cases}
        seen: list[Any] = []

        def review(block: int, _: int) -> int:
            output, low, high, ovector = words(block + 16, 4)
            count, number = words(block + 48, 2, c_uint32)
            seen.append((ctypes.string_at(output, high)[low:], words(ovector, 2 * count), number))
            return answers[number % 3] if answers else 0

        with searching(lib, code, pairs) as (data, context):
            hooks = Hook(review), CaseHook(change_case)
            lib.set_substitute_callout(context, hooks[0] if answers else None, None)
            lib.set_substitute_case_callout(context, hooks[1] if cases else None, None)
            search = code, text, len(text), start
            if (
                lib.match(*search, bits(matching), data, context) < -23
                and "SUBSTITUTE_MATCHED" in options
            ):
                return  # PCRE2 has left the match data as it was.
            output, length = ctypes.create_string_buffer(room + 1), c_size_t(room)
            arguments = data if has_data else None, context, template, len(template), output
            status = lib.substitute(*search, bits(matching + options), *arguments, byref(length))
            trace.answers["substitute"] = status, length.value, status >= 0 and output.value
            trace.answers["substitute callouts"] = seen
            if status >= 0 and has_data:
                last = lib.substring_length_bynumber(data, 0, None)
                result(lib, data, last or 1, trace, "after substitute")


def conversion(lib: Library, random: Random, trace: Trace) -> None:
    pieces = r"""
        a z é * * ** / / . ? [ [ ] ] [! [^ - - \ \\ ` [:alpha:] [:punct:] [: :] ^ $ ( ) \( \) {
        } \{ + | \1 0 [a-z] [+-9]
    """.split()
    text = inputs.encode("".join(some(random, pieces, 7) + rarely(random, ["\udcff"])))
    kinds = ["GLOB", "GLOB_NO_WILD_SEPARATOR", "GLOB_NO_STARSTAR", "POSIX_BASIC", "POSIX_EXTENDED"]
    names = [random.choice(kinds)] + rarely(random, kinds, 0.1) + rarely(random, ["UTF"], 0.5)
    options = 0
    for name in names:
        options |= CONSTANTS["PCRE2_CONVERT_" + name]
    separator, escape = random.choice(b"////.\\x"), random.choice(b"\\\\\\\\`\0x")
    room = random.choice([None, 0, 0, 0, 12, 200])
    trace.inputs |= {
        "text": text,
        "options": names,
        "glob": bytes([separator, escape]),
        "room": room,
    }
    first = lib.convert_context_create(None)
    trace.answers["set"] = (
        lib.set_glob_separator(first, separator),
        lib.set_glob_escape(first, escape),
    )
    context, buffer = lib.convert_context_copy(first), ctypes.create_string_buffer(200)
    output, length = c_void_p(ctypes.addressof(buffer) if room else None), c_size_t(room or 0)
    place = None if room is None else byref(output)
    status = lib.pattern_convert(text, len(text), options, place, byref(length), context)
    trace.answers["convert"] = status, length.value, status or string(output.value)
    lib.converted_pattern_free(None if room else output)
    for it in (first, context):
        lib.convert_context_free(it)


def configuration(lib: Library, random: Random, trace: Trace) -> None:
    name = random.choice([it[13:] for it in CONSTANTS if it.startswith("PCRE2_CONFIG_")] + ["?"])
    what, answer = CONSTANTS.get("PCRE2_CONFIG_" + name, 99), ctypes.create_string_buffer(99)
    trace.answers[f"config {name}"] = lib.config(what, None), lib.config(what, answer), answer.raw
    code, room = random.randint(-80, 230), random.choice([0, 1, 99])
    trace.inputs |= {"error": code, "room": room}
    trace.answers["message"] = min(
        lib.get_error_message(code, ctypes.create_string_buffer(999), room and room**2), 0
    )
    tables = lib.maketables(None)
    trace.answers["maketables"] = ctypes.string_at(tables, 1088)
    lib.maketables_free(None, tables)
    stack = lib.jit_stack_create(random.choice([0, 1024]), random.choice([0, 1 << 16]), None)
    trace.answers["jit_stack_create"] = bool(stack)
    lib.jit_stack_free(stack)
    data = lib.match_data_create(random.choice([0, 1, 65535, 65536]), None)
    trace.answers["match_data_create"] = lib.get_ovector_count(data)
    lib.match_data_free(data)


CASES: list[Callable[[Library, Random, Trace], None]] = [
    information,
    matching,
    all_matches,
    substitution,
    conversion,
    configuration,
]
