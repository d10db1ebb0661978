/* pcre2_substitute: options, the output buffer, errors and callouts. */

#include "check_pcre2.h"

#define GLOBAL PCRE2_SUBSTITUTE_GLOBAL
#define EXTENDED PCRE2_SUBSTITUTE_EXTENDED

static PCRE2_UCHAR output[100];
static size_t length;
static pcre2_match_context *context;

static int replace_in(size_t room, const char *subject, size_t start, const char *with,
                      uint32_t options) {
    length = room;
    return pcre2_substitute(code, S(subject), WHOLE, start, options, data, context, S(with), WHOLE,
                            output, &length);
}

static int replace(const char *subject, const char *with, uint32_t options) {
    return replace_in(sizeof output, subject, 0, with, options);
}

static void templates(void) {
    use("(?<l>[a-z])(\\d)?", 0);
    EQUAL(replace("-a1 b2-", "$2${l}$$", 0), 1), TEXT(output, "-1a$ b2-"), EQUAL(length, 8);
    EQUAL(replace("-a1 b2-", "$2$1", GLOBAL), 2), TEXT(output, "-1a 2b-");
    EQUAL(replace_in(100, "-a1 b2-", 3, "", GLOBAL), 1), TEXT(output, "-a1 -");
    EQUAL(replace("---", "$2", 0), 0), TEXT(output, "---");
    EQUAL(replace("-a-b-", "<$1>", GLOBAL | PCRE2_SUBSTITUTE_REPLACEMENT_ONLY), 2);
    TEXT(output, "<a><b>");
    EQUAL(replace("a", "$1\\", PCRE2_SUBSTITUTE_LITERAL), 1), TEXT(output, "$1\\");
    EQUAL(replace("a1 b", "\\U$1${2:+y:n}", GLOBAL | EXTENDED), 2), TEXT(output, "AY BN");
    EQUAL(replace("a", "<$2>", PCRE2_SUBSTITUTE_UNSET_EMPTY), 1), TEXT(output, "<>");
    EQUAL(replace("a", "<$9>", PCRE2_SUBSTITUTE_UNSET_EMPTY | PCRE2_SUBSTITUTE_UNKNOWN_UNSET), 1);
    use("(*:pear)a|(*:fig)b", 0);
    EQUAL(replace("ab", "$*MARK ", GLOBAL), 2), TEXT(output, "pear fig ");
    EQUAL(match("b", 0, 0), 1);
    EQUAL(replace("b", "$*MARK", PCRE2_SUBSTITUTE_MATCHED), 1), TEXT(output, "fig");
    use("x*", PCRE2_UTF);
    EQUAL(replace("\xc3\xa9x", "-", GLOBAL), 3), TEXT(output, "-\xc3\xa9--");
    use("(*CRLF)x*", 0);
    EQUAL(replace("\r\n", "-", GLOBAL), 2), TEXT(output, "-\r\n-");
}

static void errors(void) {
    use("(a)(b)?", PCRE2_UTF);
    EQUAL(replace("a", "x$2y", 0), PCRE2_ERROR_UNSET), EQUAL(length, 3);
    EQUAL(replace("a", "x$3y", 0), PCRE2_ERROR_NOSUBSTRING), EQUAL(length, 3);
    EQUAL(replace("a", "x${1", 0), PCRE2_ERROR_REPMISSINGBRACE), EQUAL(length, 4);
    EQUAL(replace("a", "x$", 0), PCRE2_ERROR_BADREPLACEMENT);
    EQUAL(replace("a", "\\d", EXTENDED), PCRE2_ERROR_BADREPESCAPE);
    EQUAL(replace("z", "x$", 0), 0);
    EQUAL(replace("a", "\xff", 0), PCRE2_ERROR_UTF8_ERR21);
    EQUAL(replace("a\xc3", "", 0), PCRE2_ERROR_UTF8_ERR1), EQUAL(length, PCRE2_UNSET);
    EQUAL(replace("a", "", PCRE2_PARTIAL_HARD), PCRE2_ERROR_BADOPTION);
    EQUAL(replace("a", "", PCRE2_DFA_SHORTEST), PCRE2_ERROR_BADOPTION);
    EQUAL(replace_in(100, "a", 2, "", 0), PCRE2_ERROR_BADOFFSET);
    EQUAL(replace(NULL, "", 0), PCRE2_ERROR_NULL), EQUAL(replace("a", NULL, 0), PCRE2_ERROR_NULL);
    length = 100;
    EQUAL(pcre2_substitute(code, S("xa"), 2, 0, 0, NULL, NULL, NULL, 0, output, &length), 1);
    TEXT(output, "x");

    pcre2_compile_context *loose = pcre2_compile_context_create(NULL);
    pcre2_set_compile_extra_options(loose, PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK);
    use_with("(?=ab\\K)", 0, loose);
    EQUAL(replace("ab", "", 0), PCRE2_ERROR_BADSUBSPATTERN);
    pcre2_compile_context_free(loose);
}

static void small_buffers(void) {
    uint32_t measure = GLOBAL | PCRE2_SUBSTITUTE_OVERFLOW_LENGTH;
    use("a", 0);
    EQUAL(replace_in(8, "a-a", 0, "xyz", GLOBAL), 2), TEXT(output, "xyz-xyz");
    EQUAL(replace_in(7, "a-a", 0, "xyz", GLOBAL), PCRE2_ERROR_NOMEMORY), EQUAL(length, PCRE2_UNSET);
    EQUAL(replace_in(2, "a-a", 0, "xyz", measure), PCRE2_ERROR_NOMEMORY), EQUAL(length, 8);
    length = 0;
    EQUAL(pcre2_substitute(code, S("a"), 1, 0, measure, NULL, NULL, S("xy"), 2, NULL, &length),
          PCRE2_ERROR_NOMEMORY);
    EQUAL(length, 3);
}

static void after_a_match(void) {
    const char *subject = "a1 b2 c3";
    use("([a-z])\\d", 0);
    EQUAL(match(subject, 1, 0), 2);
    EQUAL(replace_in(100, subject, 1, "$1", PCRE2_SUBSTITUTE_MATCHED), 1), TEXT(output, "a1 b c3");
    EQUAL(replace_in(100, subject, 1, "$1", PCRE2_SUBSTITUTE_MATCHED | GLOBAL), 2);
    TEXT(output, "a1 b c"), PAIR(ovector, 0, 3, 5);
    EQUAL(match(subject, 7, 0), PCRE2_ERROR_NOMATCH);
    EQUAL(replace_in(100, subject, 7, "", PCRE2_SUBSTITUTE_MATCHED), 0), TEXT(output, subject);
    EQUAL(pcre2_substitute(code, S(""), 0, 0, PCRE2_SUBSTITUTE_MATCHED, NULL, NULL, S(""), 0,
                           output, &length),
          PCRE2_ERROR_NULL);
}

static char seen[100];

/* Keeps the first replacement, takes back the second, and stops at the fourth. */
static int judge(pcre2_substitute_callout_block *at, void *unused) {
    (void)unused;
    APPEND(seen, "%c>%.*s/%u ", at->input[at->ovector[0]],
           (int)(at->output_offsets[1] - at->output_offsets[0]), at->output + at->output_offsets[0],
           at->oveccount);
    return at->subscount == 2 ? 1 : at->subscount == 4 ? -1 : 0;
}

/* Writes the name of the case that was asked for, and the text in brackets. */
static size_t name_case(PCRE2_SPTR text, size_t size, PCRE2_UCHAR *into, size_t room, int to_case,
                        void *fail) {
    char named[64];
    size_t needed = snprintf(named, sizeof named, "%c(%.*s)", " LUT"[to_case], (int)size, text);
    if (needed <= room) memcpy(into, named, needed);
    return fail ? ~(size_t)0 : needed;
}

static void callouts(void) {
    context = pcre2_match_context_create(NULL);
    pcre2_set_substitute_callout(context, judge, NULL);
    use("(\\w)", 0);
    EQUAL(replace("a b c d e", "<$1>", GLOBAL), 4), TEXT(output, "<a> b <c> d e");
    TEXT(seen, "a><a>/2 b><b>/2 c><c>/2 d><d>/2 ");
    *seen = 0;
    EQUAL(replace_in(4, "a bbbb", 0, "<$1>", GLOBAL), PCRE2_ERROR_NOMEMORY), TEXT(seen, "a><a>/2 ");
    pcre2_set_substitute_callout(context, NULL, NULL);

    use("\\w+", 0);
    pcre2_set_substitute_case_callout(context, name_case, NULL);
    EQUAL(replace("ab", "\\U$0\\E-\\L$0\\E-\\u$0", EXTENDED), 1), TEXT(output, "U(ab)-L(ab)-T(a)b");
    pcre2_set_substitute_case_callout(context, name_case, seen);
    EQUAL(replace("ab", "\\U$0", EXTENDED), PCRE2_ERROR_REPLACECASE);
    pcre2_match_context_free(context), context = NULL;
}

static void match_data(void) {
    use("(*:m)a\\K(b)(c)", 0);
    EQUAL(replace("-abc", "$2", 0), 1), TEXT(output, "-ac");
    TEXT(pcre2_get_mark(data), "m"), EQUAL(pcre2_get_startchar(data), 1);
    resize(2);
    EQUAL(match("-abc", 0, 0), 0);
    uint32_t options = PCRE2_SUBSTITUTE_MATCHED | PCRE2_SUBSTITUTE_UNSET_EMPTY;
    EQUAL(replace("-abc", "$2", options), PCRE2_ERROR_UNAVAILABLE);
}

int main(void) {
    match_data();
    templates(), errors(), small_buffers(), after_a_match(), callouts(), release();
    return report();
}
