/* Searching: the ovector, options, UTF-8 errors, marks, limits, callouts, substrings, JIT, DFA. */

#include "check_pcre2.h"

static void ovector_rules(void) {
    use("(a)|(b)(c)?", 0);
    EQUAL(pcre2_get_ovector_count(data), 4);
    EQUAL(match("xb", 0, 0), 3);
    PAIR(ovector, 0, 1, 2), PAIR(ovector, 1, -1, -1), PAIR(ovector, 2, 1, 2);
    PAIR(ovector, 3, -1, -1);
    EQUAL(match("x", 0, 0), PCRE2_ERROR_NOMATCH), PAIR(ovector, 0, 1, 2);
    resize(2);
    EQUAL(match("a", 0, 0), 2), EQUAL(match("xb", 0, 0), 0), PAIR(ovector, 0, 1, 2);
    resize(0);
    EQUAL(pcre2_get_ovector_count(data), 1);
    resize(100000);
    EQUAL(pcre2_get_ovector_count(data), 65535);
    TRUE(pcre2_get_match_data_size(data) > 65535 * 2 * sizeof(size_t));

    use("a\\Kb", 0);
    EQUAL(match("xab", 0, 0), 1), PAIR(ovector, 0, 2, 3), EQUAL(pcre2_get_startchar(data), 1);
    char *many = repeated("(a)", 200, ""), *subject = repeated("a", 200, "");
    use(many, 0);
    EQUAL(match(subject, 0, 0), 201), PAIR(ovector, 200, 199, 200);
    free(many), free(subject);
}

static void options(void) {
    use("^a|b$|c*", 0);
    EQUAL(match("a", 0, PCRE2_NOTBOL | PCRE2_NOTEMPTY), PCRE2_ERROR_NOMATCH);
    EQUAL(match("b", 0, PCRE2_NOTEOL | PCRE2_NOTEMPTY_ATSTART), 1), PAIR(ovector, 0, 1, 1);
    use("ab?", 0);
    EQUAL(match("xa", 0, PCRE2_ANCHORED), -1), EQUAL(match("xa", 1, PCRE2_ANCHORED), 1);
    EQUAL(match("ab a", 0, PCRE2_ENDANCHORED), 1), PAIR(ovector, 0, 3, 4);
    EQUAL(match("a", 2, 0), PCRE2_ERROR_BADOFFSET);
    EQUAL(match("a", 0, PCRE2_DFA_SHORTEST), PCRE2_ERROR_BADOPTION);
    EQUAL(match("a", 0, PCRE2_ENDANCHORED | PCRE2_PARTIAL_HARD), PCRE2_ERROR_BADOPTION);
    EQUAL(pcre2_match(NULL, S("a"), 1, 0, 0, data, NULL), PCRE2_ERROR_NULL);
    EQUAL(pcre2_match(code, NULL, 1, 0, 0, data, NULL), PCRE2_ERROR_NULL);
    EQUAL(pcre2_match(code, S("a"), 1, 0, 0, NULL, NULL), PCRE2_ERROR_NULL);
    EQUAL(pcre2_match(code, NULL, 0, 0, 0, data, NULL), PCRE2_ERROR_NOMATCH);
    EQUAL(pcre2_match(code, S("\0\0a"), 3, 0, 0, data, NULL), 1), PAIR(ovector, 0, 2, 3);
    EQUAL(match("xa", 0, PCRE2_PARTIAL_SOFT), 1);
    EQUAL(match("xa", 0, PCRE2_PARTIAL_HARD | PCRE2_PARTIAL_SOFT), PCRE2_ERROR_PARTIAL);
    PAIR(ovector, 0, 1, 2), EQUAL(pcre2_get_startchar(data), 1);

    pcre2_match_context *context = pcre2_match_context_create(NULL);
    pcre2_set_offset_limit(context, 2);
    EQUAL(match_with("a", context), PCRE2_ERROR_BADOFFSETLIMIT);
    use("ab", PCRE2_USE_OFFSET_LIMIT);
    EQUAL(match_with("..ab", context), 1), EQUAL(match_with("...ab", context), PCRE2_ERROR_NOMATCH);
    pcre2_match_context_free(context);
}

static void utf8_errors(void) {
    /* One for each of the codes from PCRE2_ERROR_UTF8_ERR1 down. */
    static const char *bad[] = {
        "\xc3", "\xe2", "\xf0", "\xf8", "\xfc", "\xc3z", "\xe2\x82z", "\xf0\x9f\x98z",
        "\xf8\x88\x80\x80z", "\xfc\x84\x80\x80\x80z", "\xf8\x88\x80\x80\x80",
        "\xfc\x84\x80\x80\x80\x80", "\xf4\x90\x80\x80", "\xed\xa0\x80", "\xc1\xbf", "\xe0\x9f\xbf",
        "\xf0\x8f\xbf\xbf", "\xf8\x87\xbf\xbf\xbf", "\xfc\x83\xbf\xbf\xbf\xbf", "\x80", "\xfe"};
    use("z", PCRE2_UTF);
    for (int i = 0; i < 21; i++) {
        char *subject = repeated("\xc3\xa9", 2, bad[i]);
        EQUAL(match(subject, 0, 0), PCRE2_ERROR_UTF8_ERR1 - i), EQUAL(pcre2_get_startchar(data), 4);
        free(subject);
    }
    EQUAL(match("\xc3\xa9z", 1, 0), PCRE2_ERROR_BADUTFOFFSET);
    EQUAL(match("\xff..z", 2, 0), 1);
    EQUAL(match("z\xff", 0, 0), PCRE2_ERROR_UTF8_ERR21);
    EQUAL(match("z\xff", 0, PCRE2_NO_UTF_CHECK), 1);
    use(".+z", PCRE2_MATCH_INVALID_UTF);
    EQUAL(match("a\xff\xc3\xa9z", 0, 0), 1), PAIR(ovector, 0, 2, 5);
    EQUAL(match("a\xff\xc3\xa9z", 0, PCRE2_NO_UTF_CHECK), 1), PAIR(ovector, 0, 2, 5);
}

static void marks(void) {
    use("a(*MARK:one)x|b(*:three)y|c", 0);
    EQUAL(match("by", 0, 0), 1), TEXT(pcre2_get_mark(data), "three");
    PCRE2_SPTR kept = pcre2_get_mark(data);
    EQUAL(kept[-1], 5);
    EQUAL(match("az", 0, 0), PCRE2_ERROR_NOMATCH), TEXT(pcre2_get_mark(data), "one");
    EQUAL(match("c", 0, 0), 1), TRUE(!pcre2_get_mark(data)), TEXT(kept, "three");
}

static void limits(void) {
    char *subject = repeated("a", 2003, "");
    pcre2_match_context *steps = pcre2_match_context_create(NULL);
    pcre2_match_context *depth = pcre2_match_context_copy(steps);
    pcre2_match_context *heap = pcre2_match_context_copy(steps);
    pcre2_set_match_limit(steps, 100), pcre2_set_depth_limit(depth, 10);
    pcre2_set_heap_limit(heap, 1);
    use("^(aa+)\\1+$", 0);
    EQUAL(match_with(subject, steps), PCRE2_ERROR_MATCHLIMIT);
    EQUAL(match_with(subject, NULL), PCRE2_ERROR_NOMATCH);
    use("^(a(?1)?)$", 0);
    EQUAL(match_with(subject, depth), PCRE2_ERROR_DEPTHLIMIT);
    EQUAL(match_with(subject, heap), PCRE2_ERROR_HEAPLIMIT);
    EQUAL(match_with(subject, NULL), 2);
    use("(*LIMIT_MATCH=100)^(aa+)\\1+$", 0);
    EQUAL(match_with(subject, NULL), PCRE2_ERROR_MATCHLIMIT);
    use("((?2))((?1))", 0);
    EQUAL(match("a", 0, 0), PCRE2_ERROR_RECURSELOOP);
#ifdef PAWL
    use("^(?:(a+)+\\d|(?=a)(a|b)*)$", 0);
    EQUAL(match_with(subject, steps), 3), EQUAL(match_with(subject, depth), 3);
    EQUAL(match_with(subject, heap), 3);
#endif
    pcre2_match_context_free(steps), pcre2_match_context_free(depth);
    pcre2_match_context_free(heap);
    free(subject);
}

static char seen[512];

static int record(pcre2_callout_block *at, void *verdict) {
    EQUAL(at->version, 2), EQUAL(at->subject_length, strlen((const char *)at->subject));
    PAIR(at->offset_vector, 0, PCRE2_UNSET, PCRE2_UNSET);
    APPEND(seen, "[%u %zu-%zu item %zu+%zu top %u last %u", at->callout_number, at->start_match,
           at->current_position, at->pattern_position, at->next_item_length, at->capture_top,
           at->capture_last);
    if (at->capture_top > 1) APPEND(seen, " ends %zu", at->offset_vector[3]);
    if (at->callout_string)
        APPEND(seen, " %c%s %zu+%zu", at->callout_string[-1], at->callout_string,
               at->callout_string_offset, at->callout_string_length);
    if (at->mark) APPEND(seen, " mark %s", at->mark);
    APPEND(seen, "]");
    return *(int *)verdict;
}

static int record_flags(pcre2_callout_block *at, void *unused) {
    (void)unused;
    APPEND(seen, "%u:%u ", at->callout_number, at->callout_flags & PCRE2_CALLOUT_STARTMATCH);
    return 0;
}

/* Searches with the same pattern, from inside its own callout. */
static int search_again(pcre2_callout_block *at, void *inner) {
    (void)at;
    return pcre2_match(code, S("..ab"), 4, 0, 0, inner, NULL) == 2 ? 0 : -99;
}

static int list(pcre2_callout_enumerate_block *at, void *verdict) {
    APPEND(seen, "[%u %zu+%zu %s]", at->callout_number, at->pattern_position, at->next_item_length,
           at->callout_string ? (const char *)at->callout_string : "-");
    return *(int *)verdict;
}

static void callouts(void) {
    int verdict = 0;
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    use("(a)(?C7)b+(*:m)(?C{x}}y})c", 0);
    EQUAL(match_with("xabc", context), 2);
    pcre2_set_callout(context, record, &verdict);
    EQUAL(match_with("xabc", context), 2);
    TEXT(seen, "[7 1-2 item 8+2 top 2 last 1 ends 2]"
               "[0 1-3 item 25+1 top 2 last 1 ends 2 {x}y 19+3 mark m]");
    verdict = 1, EQUAL(match_with("xabc", context), PCRE2_ERROR_NOMATCH);
    verdict = -77, EQUAL(match_with("xabc", context), -77);
    verdict = 0, *seen = 0;
    EQUAL(pcre2_callout_enumerate(code, list, &verdict), 0), TEXT(seen, "[7 8+2 -][0 25+1 x}y]");
    verdict = 5, *seen = 0;
    EQUAL(pcre2_callout_enumerate(code, list, &verdict), 5), TEXT(seen, "[7 8+2 -]");
    EQUAL(pcre2_callout_enumerate(NULL, list, &verdict), PCRE2_ERROR_NULL);

    use("a\\d", PCRE2_AUTO_CALLOUT);
    verdict = 0, *seen = 0;
    EQUAL(match_with("a1", context), 1);
    TEXT(seen, "[255 0-0 item 0+1 top 1 last 0][255 0-1 item 1+2 top 1 last 0]"
               "[255 0-2 item 3+0 top 1 last 0]");
    use("(?C1).(?C2)b", PCRE2_NO_START_OPTIMIZE);
    pcre2_set_callout(context, record_flags, NULL), *seen = 0;
    EQUAL(match_with("aab", context), 1), TEXT(seen, "1:1 2:0 1:1 2:0 ");

    use("(a)(?C)b", 0);
    pcre2_match_data *inner = pcre2_match_data_create(2, NULL);
    pcre2_set_callout(context, search_again, inner);
    EQUAL(match_with("ab", context), 2), PAIR(ovector, 1, 0, 1);
    pcre2_match_data_free(inner);
#ifdef PAWL /* PCRE2 keeps the frames of the outer search in the match data. */
    pcre2_set_callout(context, search_again, data);
    EQUAL(match_with("ab", context), 2), PAIR(ovector, 1, 0, 1), EQUAL(pcre2_get_startchar(data), 0);
#endif
    pcre2_match_context_free(context);
}

static void substrings(void) {
    PCRE2_UCHAR buffer[8], *text, **all;
    PCRE2_SPTR first, last;
    size_t length, *lengths;
    use("(?<n>x)?(?<word>\\w+) (?<n>\\d)(?<no>!)?", PCRE2_DUPNAMES);
    char *subject = repeated("abc 4", 1, "");
    EQUAL(match(subject, 0, PCRE2_COPY_MATCHED_SUBJECT), 4);
    free(subject);
    length = 4, EQUAL(pcre2_substring_copy_bynumber(data, 2, buffer, &length), 0);
    TEXT(buffer, "abc"), EQUAL(length, 3);
    EQUAL(pcre2_substring_copy_byname(data, S("word"), buffer, &length), PCRE2_ERROR_NOMEMORY);
    EQUAL(pcre2_substring_get_byname(data, S("n"), &text, &length), 0), TEXT(text, "4");
    pcre2_substring_free(text);
    EQUAL(pcre2_substring_length_bynumber(data, 0, &length), 0), EQUAL(length, 5);
    EQUAL(pcre2_substring_length_bynumber(data, 1, NULL), PCRE2_ERROR_UNSET);
    EQUAL(pcre2_substring_length_bynumber(data, 5, NULL), PCRE2_ERROR_NOSUBSTRING);
    EQUAL(pcre2_substring_length_byname(data, S("no"), NULL), PCRE2_ERROR_UNSET);
    EQUAL(pcre2_substring_length_byname(data, S("wor"), NULL), PCRE2_ERROR_NOSUBSTRING);
    EQUAL(pcre2_substring_list_get(data, &all, &lengths), 0);
    TEXT(all[0], "abc 4"), TEXT(all[1], ""), TEXT(all[3], "4"), TRUE(!all[4]), EQUAL(lengths[2], 3);
    pcre2_substring_list_free(all);

    EQUAL(pcre2_substring_number_from_name(code, S("word")), 2);
    EQUAL(pcre2_substring_number_from_name(code, S("n")), PCRE2_ERROR_NOUNIQUESUBSTRING);
    EQUAL(pcre2_substring_number_from_name(code, S("")), PCRE2_ERROR_NOSUBSTRING);
    EQUAL(pcre2_substring_nametable_scan(code, S("n"), &first, &last), 7);
    EQUAL(first[1], 1), EQUAL(last[1], 3);

    EQUAL(match("?", 0, 0), PCRE2_ERROR_NOMATCH);
    EQUAL(pcre2_substring_length_bynumber(data, 0, NULL), PCRE2_ERROR_NOMATCH);
    EQUAL(pcre2_substring_list_get(data, &all, NULL), PCRE2_ERROR_NOMATCH);
    EQUAL(match("?ab", 0, PCRE2_PARTIAL_HARD), PCRE2_ERROR_PARTIAL);
    EQUAL(pcre2_substring_length_bynumber(data, 0, &length), 0), EQUAL(length, 2);
    EQUAL(pcre2_substring_length_bynumber(data, 1, NULL), PCRE2_ERROR_PARTIAL);
    resize(2);
    EQUAL(match("abc 4", 0, 0), 0);
    EQUAL(pcre2_substring_length_bynumber(data, 2, NULL), PCRE2_ERROR_UNAVAILABLE);
    EQUAL(pcre2_substring_length_byname(data, S("word"), NULL), PCRE2_ERROR_UNAVAILABLE);
    EQUAL(pcre2_substring_length_byname(data, S("n"), NULL), PCRE2_ERROR_UNSET);
}

static void jit(void) {
    size_t size;
    use("(\\w)b", PCRE2_UTF);
    pcre2_pattern_info(code, PCRE2_INFO_JITSIZE, &size), EQUAL(size, 0);
    EQUAL(pcre2_jit_compile(NULL, PCRE2_JIT_COMPLETE), PCRE2_ERROR_NULL);
    EQUAL(pcre2_jit_compile(NULL, PCRE2_JIT_TEST_ALLOC), 0);
    EQUAL(pcre2_jit_compile(code, 0x80), PCRE2_ERROR_JIT_BADOPTION);
    EQUAL(pcre2_jit_compile(code, PCRE2_JIT_COMPLETE), 0);
    pcre2_pattern_info(code, PCRE2_INFO_JITSIZE, &size), TRUE(size > 0);
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    pcre2_jit_stack *stack = pcre2_jit_stack_create(32768, 65536, NULL);
    TRUE(stack && !pcre2_jit_stack_create(0, 0, NULL));
    pcre2_jit_stack_assign(context, NULL, stack);
    EQUAL(pcre2_jit_match(code, S(" ab\xff"), 4, 0, 0, data, context), 2), PAIR(ovector, 1, 1, 2);
    EQUAL(match_with(" ab\xff", context), PCRE2_ERROR_UTF8_ERR21);
    use("a", PCRE2_UTF);
    EQUAL(pcre2_jit_compile(code, PCRE2_JIT_COMPLETE | PCRE2_JIT_INVALID_UTF), 0);
    EQUAL(match("\xff.a", 0, 0), 1), PAIR(ovector, 0, 2, 3);
    pcre2_jit_stack_free(stack);
    pcre2_jit_free_unused_memory(NULL);
    pcre2_match_context_free(context);
}

static int workspace[100];

static int dfa(const char *subject, uint32_t options) {
    return pcre2_dfa_match(code, S(subject), WHOLE, 0, options, data, NULL, workspace, 100);
}

static void all_matches(void) {
    size_t length;
    use("(?<x><).*>", 0), resize(5);
    EQUAL(dfa("x<a> <b> <c>!", 0), 3);
    PAIR(ovector, 0, 1, 12), PAIR(ovector, 1, 1, 8), PAIR(ovector, 2, 1, 4);
    EQUAL(pcre2_substring_length_bynumber(data, 2, &length), 0), EQUAL(length, 3);
    EQUAL(pcre2_substring_length_bynumber(data, 3, NULL), PCRE2_ERROR_UNSET);
    EQUAL(pcre2_substring_length_byname(data, S("x"), NULL), PCRE2_ERROR_DFA_UFUNC);
    EQUAL(dfa("x<a> <b>", PCRE2_DFA_SHORTEST), 1), PAIR(ovector, 0, 1, 4);
    EQUAL(dfa("x", 0), PCRE2_ERROR_NOMATCH);
    resize(2);
    EQUAL(dfa("<>>>", 0), 0), PAIR(ovector, 0, 0, 4), PAIR(ovector, 1, 0, 3);
    EQUAL(pcre2_dfa_match(code, S("<"), 1, 0, 0, data, NULL, workspace, 19),
          PCRE2_ERROR_DFA_WSSIZE);
    EQUAL(pcre2_dfa_match(code, S("<"), 1, 0, 0, data, NULL, NULL, 20), PCRE2_ERROR_NULL);

    use("\\b\\d\\d-[a-z]{3}-\\d\\d", 0);
    memset(workspace, 0, sizeof workspace);
    EQUAL(dfa("1", PCRE2_DFA_RESTART), PCRE2_ERROR_DFA_BADRESTART);
    EQUAL(dfa("on 23-j", PCRE2_PARTIAL_SOFT), PCRE2_ERROR_PARTIAL), PAIR(ovector, 0, 3, 7);
    EQUAL(dfa("an", PCRE2_PARTIAL_SOFT | PCRE2_DFA_RESTART), PCRE2_ERROR_PARTIAL);
    PAIR(ovector, 0, 0, 2);
    EQUAL(dfa("-05 x", PCRE2_DFA_RESTART), 1), PAIR(ovector, 0, 0, 3);
    EQUAL(dfa("23-j", PCRE2_PARTIAL_HARD), PCRE2_ERROR_PARTIAL);
    EQUAL(dfa(" 11-feb-11", PCRE2_DFA_RESTART), PCRE2_ERROR_NOMATCH);
    use("a", PCRE2_MATCH_INVALID_UTF);
    EQUAL(dfa("a", 0), PCRE2_ERROR_DFA_UINVALID_UTF);
}

static int fail_at_two(pcre2_callout_block *block, void *calls) {
    ++*(int *)calls;
    return block->current_position == 2;
}

static void all_matches_in_pieces(void) {
    use("dog(sbody)?", 0);
    EQUAL(dfa("dog", PCRE2_PARTIAL_SOFT), 1);
    EQUAL(dfa("sbody", PCRE2_DFA_RESTART), 2), PAIR(ovector, 0, 0, 5), PAIR(ovector, 1, 0, 0);
    use("abcd*", 0);
    EQUAL(dfa("abcd", PCRE2_PARTIAL_SOFT), 1), PAIR(ovector, 0, 0, 4);

    int calls = 0;
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    pcre2_set_callout(context, fail_at_two, &calls);
    use("(?:a|ab|abc)(?C1)", 0);
    resize(3);
    EQUAL(pcre2_dfa_match(code, S("abc"), 3, 0, 0, data, context, workspace, 100), 2);
    PAIR(ovector, 0, 0, 3), PAIR(ovector, 1, 0, 1), EQUAL(calls, 3);
    pcre2_match_context_free(context);
}

static void routes(void) {
    use("^/(users)/?\\d", PCRE2_UTF);
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    EQUAL(match("/users1", 0, PCRE2_NO_UTF_CHECK), 2);
    EQUAL(match("/posts/1", 0, PCRE2_NO_UTF_CHECK), PCRE2_ERROR_NOMATCH);
    EQUAL(pcre2_substring_length_bynumber(data, 0, NULL), PCRE2_ERROR_NOMATCH);
    EQUAL(match("/use", 0, PCRE2_NO_UTF_CHECK | PCRE2_PARTIAL_HARD), PCRE2_ERROR_PARTIAL);
    EQUAL(match("/posts\xff", 0, 0), PCRE2_ERROR_UTF8_ERR21);
    use("^b", PCRE2_MULTILINE);
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    EQUAL(match("a\nb", 0, 0), 1);
}

int main(void) {
    ovector_rules(), options(), utf8_errors(), marks(), limits(), callouts(), substrings(), jit();
    all_matches(), all_matches_in_pieces(), routes(), release();
    return report();
}
