/* The classic API. */

#include <pcre.h>
#include <pthread.h>

#include "check.h"

static pcre *code;
static int ovector[30], offset;

static pcre *compile(const char *pattern, int options, const unsigned char *tables) {
    const char *message;
    int at;
    pcre *compiled = pcre_compile(pattern, options, &message, &at, tables);
    if (!compiled) {
        printf("%s: %s at %d\n", pattern, message, at);
        exit(1);
    }
    return compiled;
}

static void use(const char *pattern, int options) {
    free(code);
    code = compile(pattern, options, NULL);
}

static int exec_with(const pcre_extra *extra, const char *subject, int start, int options,
                     int room) {
    memset(ovector, 0x77, sizeof ovector);
    return pcre_exec(code, extra, subject, (int)strlen(subject), start, options, ovector, room);
}

static int exec(const char *subject, int options) {
    return exec_with(NULL, subject, 0, options, 30);
}

static int refusal(const char *pattern, int options) {
    const char *message = "";
    int error = -1;
    pcre *compiled = pcre_compile2(pattern, options, &error, &message, &offset, NULL);
    TRUE(compiled ? !message : message && *message);
    pcre_free(compiled);
    return error;
}

static int info(int what) {
    int answer, status = pcre_fullinfo(code, NULL, what, &answer);
    return status < 0 ? status : answer;
}

static void compile_errors(void) {
    static const struct { const char *pattern; int error; } cases[] = {
        {"a", 0}, {"a\\", 1}, {"\\c", 2}, {"(?X)\\y", 3}, {"a{2,1}", 4}, {"a{99999}", 5}, {"[a", 6},
        {"[z-a]", 8}, {"*", 9}, {"(?z)", 12}, {"[:alpha:]", 13}, {"(a", 14}, {"\\1", 15},
        {"(?#", 18}, {"a)", 22}, {"(?<=a+)", 25}, {"(?(1)a|b|c)()", 27}, {"[[:x:]]", 30},
        {"[[.a.]]", 31}, {"\\x{100}", 34}, {"\\L", 37}, {"(?C256)", 38}, {"(?C1", 39}, {"(?Px", 41},
        {"(?<a", 42}, {"(?<a>)(?<a>)", 43}, {"\\p", 46}, {"\\p{Zz}", 47}, {"\\777", 51},
        {"(?(DEFINE)a|b)", 54}, {"\\g{1", 57}, {"(*XYZ)", 60}, {"(?|(?<a>)|(?<b>))", 65},
        {"(*MARK)", 66}, {"\\k", 69}, {"[\\N]", 71}, {"\\x{z}", 79}, {"\\o{9}", 80}, {"\\o1", 81},
        {"(?<1a>)", 84}, {"\\o{}", 86}};
    const char *message;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_equal(refusal(cases[i].pattern, 0), cases[i].error, cases[i].pattern,
                    __FILE__, __LINE__);
    EQUAL(refusal("ab(c", 0), 14), EQUAL(offset, 4);
    EQUAL(refusal("a", PCRE_NOTBOL), 17), EQUAL(refusal("a", 0x600000), 56);
    EQUAL(refusal("a", PCRE_BSR_ANYCRLF | PCRE_BSR_UNICODE), 56);
    EQUAL(refusal("ab\xff", PCRE_UTF8), 44), EQUAL(offset, 2);
    EQUAL(refusal("(*UTF8)a", PCRE_NEVER_UTF), 78), EQUAL(refusal("\\y", PCRE_EXTRA), 3);
    TRUE(!pcre_compile("a", 0, NULL, &offset, NULL));
    TRUE(!pcre_compile("a", 0, &message, NULL, NULL) && message);
}

static void dialect(void) {
    use("a{,2}\\y", 0), EQUAL(exec("a{,2}y", 0), 1);
    use("^(a|ab)(?1)c", 0), EQUAL(exec("aabc", 0), PCRE_ERROR_NOMATCH);
    use("\\u0041[^]", PCRE_JAVASCRIPT_COMPAT), EQUAL(exec("A\n", 0), 1);
    use("^b$", PCRE_MULTILINE | PCRE_NEWLINE_CR), EQUAL(exec("a\rb\r", 0), 1);
    EQUAL(exec("a\nb\n", 0), PCRE_ERROR_NOMATCH), EQUAL(exec("a\nb\n", PCRE_NEWLINE_LF), 1);
    EQUAL(exec("b", 0x700000), PCRE_ERROR_BADNEWLINE);
    use("\\R", 0), EQUAL(exec("\f", 0), 1), EQUAL(exec("\f", PCRE_BSR_ANYCRLF), PCRE_ERROR_NOMATCH);
    use("(*COMMIT)abc", 0), EQUAL(exec("xabc", PCRE_NO_START_OPTIMIZE), PCRE_ERROR_NOMATCH);
}

static void ovector_rules(void) {
    const int untouched = 0x77777777;
    use("(a)|(b)(c)?", 0);
    EQUAL(exec("xb", 0), 3);
    PAIR(ovector, 0, 1, 2), PAIR(ovector, 1, -1, -1), PAIR(ovector, 2, 1, 2);
    PAIR(ovector, 3, -1, -1);
    EQUAL(ovector[8], untouched);
    EQUAL(exec_with(NULL, "a", 0, 0, 6), 2), EQUAL(exec_with(NULL, "xbc", 0, 0, 11), 0);
    PAIR(ovector, 2, 1, 2), EQUAL(ovector[11], untouched);
    EQUAL(exec_with(NULL, "xb", 0, 0, 2), 0), PAIR(ovector, 0, 1, 2);
    EQUAL(exec_with(NULL, "xb", 0, 0, 1), 0), EQUAL(ovector[2], untouched);
    EQUAL(pcre_exec(code, NULL, "a", 1, 0, 0, NULL, 0), 0);
    EQUAL(pcre_exec(code, NULL, "z", 1, 0, 0, NULL, 0), PCRE_ERROR_NOMATCH);
    use("\\d", 0), EQUAL(exec_with(NULL, "x1", 0, 0, 2), 1);
    use("(?<=ab)cde", 0);
    EQUAL(exec("xabcd", PCRE_PARTIAL), PCRE_ERROR_PARTIAL), PAIR(ovector, 0, 1, 5);
    EQUAL(ovector[2], 3);
}

static void bad_arguments(void) {
    size_t junk[32] = {0};
    use("a", PCRE_UTF8);
    EQUAL(pcre_exec(NULL, NULL, "a", 1, 0, 0, ovector, 3), PCRE_ERROR_NULL);
    EQUAL(pcre_exec(code, NULL, NULL, 0, 0, 0, ovector, 3), PCRE_ERROR_NULL);
    EQUAL(pcre_exec(code, NULL, "a", 1, 0, 0, NULL, 3), PCRE_ERROR_NULL);
    EQUAL(pcre_exec(code, NULL, "a", -1, 0, 0, ovector, 3), PCRE_ERROR_BADLENGTH);
    EQUAL(pcre_exec((pcre *)junk, NULL, "a", 1, 0, 0, ovector, 3), PCRE_ERROR_BADMAGIC);
    EQUAL(exec_with(NULL, "a", 0, 0, -1), PCRE_ERROR_BADCOUNT);
    EQUAL(exec_with(NULL, "a", 2, 0, 3), PCRE_ERROR_BADOFFSET);
    EQUAL(exec_with(NULL, "a", -1, 0, 3), PCRE_ERROR_BADOFFSET);
    EQUAL(exec("a", PCRE_CASELESS), PCRE_ERROR_BADOPTION);
    EQUAL(exec("ab\xff", 0), PCRE_ERROR_BADUTF8), PAIR(ovector, 0, 2, PCRE_UTF8_ERR21);
    EQUAL(exec_with(NULL, "\xff.a", 2, 0, 3), PCRE_ERROR_BADUTF8);
    EQUAL(exec("ab\xc3", PCRE_PARTIAL_HARD), PCRE_ERROR_SHORTUTF8);
    EQUAL(exec("ab\xff", PCRE_NO_UTF8_CHECK), 1);
    EQUAL(exec_with(NULL, "\xc3\xa9", 1, 0, 3), PCRE_ERROR_BADUTF8_OFFSET);
    EQUAL(pcre_fullinfo(NULL, NULL, 0, &offset), PCRE_ERROR_NULL);
    EQUAL(pcre_fullinfo(code, NULL, 0, NULL), PCRE_ERROR_NULL);
    EQUAL(info(99), PCRE_ERROR_BADOPTION);
    EQUAL(pcre_info((pcre *)junk, NULL, NULL), PCRE_ERROR_BADMAGIC);
#ifdef PAWL /* PCRE crashes on these. */
    EQUAL(refusal(NULL, 0), 16), EQUAL(pcre_config(PCRE_CONFIG_UTF8, NULL), PCRE_ERROR_NULL);
    EQUAL(pcre_get_stringnumber(code, NULL), PCRE_ERROR_NULL);
    EQUAL(pcre_get_substring("a", NULL, 1, 0, NULL), PCRE_ERROR_NULL);
#endif
}

static void information(void) {
    unsigned long options;
    const unsigned char *table;
    const char *message;
    int narrow, first;
    use("(?<year>a)(?<d>b)\\d+z\\2", PCRE_DOTALL);
    EQUAL(info(PCRE_INFO_CAPTURECOUNT), 2), EQUAL(info(PCRE_INFO_BACKREFMAX), 2);
    EQUAL(info(PCRE_INFO_FIRSTBYTE), 'a'), EQUAL(info(PCRE_INFO_LASTLITERAL), 'z');
    EQUAL(info(PCRE_INFO_FIRSTCHARACTERFLAGS), 1), EQUAL(info(PCRE_INFO_REQUIREDCHAR), 'z');
    EQUAL(info(PCRE_INFO_NAMECOUNT), 2), EQUAL(info(PCRE_INFO_NAMEENTRYSIZE), 7);
    EQUAL(info(PCRE_INFO_MINLENGTH), -1), EQUAL(info(PCRE_INFO_MATCHLIMIT), PCRE_ERROR_UNSET);
    pcre_fullinfo(code, NULL, PCRE_INFO_NAMETABLE, &table), TRUE(!memcmp(table + 7, "\0\1year", 7));
    EQUAL(pcre_info(code, &narrow, &first), 2), EQUAL(narrow, PCRE_DOTALL), EQUAL(first, 'a');
    use("(*UTF8)(*CRLF)^a", 0);
    pcre_fullinfo(code, NULL, PCRE_INFO_OPTIONS, &options);
    EQUAL(options, PCRE_UTF8 | PCRE_NEWLINE_CRLF | PCRE_ANCHORED);
    EQUAL(info(PCRE_INFO_FIRSTBYTE), -2);
    use("^a", PCRE_MULTILINE), EQUAL(info(PCRE_INFO_FIRSTBYTE), -1);
    EQUAL(info(PCRE_INFO_JCHANGED), 0), use("(?J)", 0), EQUAL(info(PCRE_INFO_JCHANGED), 1);

    use("[0-2]\\w\\w", 0);
    pcre_extra *study = pcre_study(code, PCRE_STUDY_JIT_COMPILE, &message);
    TRUE(study && !message);
    pcre_fullinfo(code, study, PCRE_INFO_MINLENGTH, &narrow), EQUAL(narrow, 3);
    pcre_fullinfo(code, study, PCRE_INFO_JIT, &narrow), EQUAL(narrow, 1);
    pcre_fullinfo(code, study, PCRE_INFO_FIRSTTABLE, &table), TRUE(table && table[6] == 7);
    pcre_jit_stack *stack = pcre_jit_stack_alloc(32768, 65536);
    pcre_assign_jit_stack(study, NULL, stack);
    EQUAL(pcre_jit_exec(code, study, "x1ab", 4, 0, 0, ovector, 3, stack), 1);
    PAIR(ovector, 0, 1, 4);
    pcre_jit_stack_free(stack), pcre_free_study(study), pcre_jit_free_unused_memory();
    TRUE(!pcre_study(code, 0x100, &message) && message);
    TRUE(!pcre_study(NULL, 0, &message) && message);

    EQUAL(pcre_refcount(code, 2), 2), EQUAL(pcre_refcount(code, -5), 0), EQUAL(exec("1ab", 0), 1);
    EQUAL(pcre_pattern_to_host_byte_order(code, NULL, NULL), 0);
    TRUE(!strncmp(pcre_version(), "8.39 ", 5));
    EQUAL(pcre_config(PCRE_CONFIG_NEWLINE, &narrow), 0), EQUAL(narrow, '\n');
    pcre_config(PCRE_CONFIG_MATCH_LIMIT, &options), EQUAL(options, 10000000);
    EQUAL(pcre_config(99, &narrow), PCRE_ERROR_BADOPTION);
}

static void substrings(void) {
    const char *subject = "abc 4", *text, **all;
    char buffer[4], *first, *last;
    use("(?<n>x)?(?<word>\\w+) (?<n>\\d)", PCRE_DUPNAMES);
    EQUAL(exec(subject, 0), 4);
    EQUAL(pcre_copy_substring(subject, ovector, 4, 2, buffer, 4), 3), TEXT(buffer, "abc");
    EQUAL(pcre_copy_substring(subject, ovector, 4, 1, buffer, 4), 0), TEXT(buffer, "");
    EQUAL(pcre_copy_substring(subject, ovector, 4, 2, buffer, 3), PCRE_ERROR_NOMEMORY);
    EQUAL(pcre_copy_substring(subject, ovector, 4, 4, buffer, 4), PCRE_ERROR_NOSUBSTRING);
    EQUAL(pcre_copy_named_substring(code, subject, ovector, 4, "n", buffer, 4), 1);
    TEXT(buffer, "4");
    EQUAL(pcre_get_named_substring(code, subject, ovector, 4, "word", &text), 3), TEXT(text, "abc");
    pcre_free_substring(text);
    EQUAL(pcre_get_named_substring(code, subject, ovector, 4, "w", &text), PCRE_ERROR_NOSUBSTRING);
    EQUAL(pcre_get_substring(subject, ovector, 4, -1, &text), PCRE_ERROR_NOSUBSTRING);
    EQUAL(pcre_get_substring_list(subject, ovector, 4, &all), 0);
    TEXT(all[0], subject), TEXT(all[1], ""), TEXT(all[3], "4"), TRUE(!all[4]);
    pcre_free_substring_list(all);
    EQUAL(pcre_get_stringnumber(code, "word"), 2);
    EQUAL(pcre_get_stringtable_entries(code, "n", &first, &last), 7);
    EQUAL(first[1], 1), EQUAL(last[1], 3);
}

static char seen[100];

static int record(pcre_callout_block *at) {
    APPEND(seen, "[%d %d-%d item %d+%d top %d last %d]", at->callout_number, at->start_match,
           at->current_position, at->pattern_position, at->next_item_length, at->capture_top,
           at->capture_last);
    if (at->capture_top > 1) PAIR(at->offset_vector, 1, 1, 2), TEXT(at->mark, "m");
    return *(int *)at->callout_data;
}

static void extras(void) {
    int verdict = 0;
    unsigned char *mark;
    pcre_extra extra = {PCRE_EXTRA_CALLOUT_DATA | PCRE_EXTRA_MARK, .callout_data = &verdict,
                        .mark = &mark};
    use("(?C1)x+(a)(*:m)(?C2)b", 0);
    pcre_callout = record;
    EQUAL(exec_with(&extra, "xab", 0, 0, 30), 2), TEXT(mark, "m");
    TEXT(seen, "[1 0-0 item 5+2 top 1 last -1][2 0-2 item 20+1 top 2 last 1]");
    verdict = 1, EQUAL(exec_with(&extra, "xab", 0, 0, 30), PCRE_ERROR_NOMATCH), TRUE(!mark);
    verdict = -47, EQUAL(exec_with(&extra, "xab", 0, 0, 30), -47);
    pcre_callout = NULL;

    char *subject = repeated("a", 503, "");
    pcre_extra steps = {PCRE_EXTRA_MATCH_LIMIT, .match_limit = 100};
    pcre_extra depth = {PCRE_EXTRA_MATCH_LIMIT_RECURSION, .match_limit_recursion = 10};
    use("^(aa+)\\1+$", 0), EQUAL(exec_with(&steps, subject, 0, 0, 30), PCRE_ERROR_MATCHLIMIT);
    use("^(a(?1)?)$", 0), EQUAL(exec_with(&depth, subject, 0, 0, 30), PCRE_ERROR_RECURSIONLIMIT);
#ifdef PAWL
    use("^(a+)+\\d", 0), EQUAL(exec_with(&steps, subject, 0, 0, 30), PCRE_ERROR_NOMATCH);
#endif
    free(subject);
}

/* A search that names another newline compiles the pattern again, which must find the same marks. */
static void other_newlines(void) {
    unsigned char *mark = NULL;
    pcre_extra extra = {.flags = PCRE_EXTRA_MARK, .mark = &mark};
    use("a$(*:kept)", PCRE_MULTILINE);
    EQUAL(exec_with(&extra, "a\rb", 0, PCRE_NEWLINE_CR, 30), 1), TEXT(mark, "kept");
    use("(?x)a#\r(*:hidden)", 0);
    EQUAL(exec_with(&extra, "a", 0, 0, 30), 1), TRUE(!mark);
#ifdef PAWL
    EQUAL(exec_with(&extra, "a", 0, PCRE_NEWLINE_CR, 30), PCRE_ERROR_BADNEWLINE), TRUE(!mark);
#endif
}

static void all_matches(void) {
    int workspace[100];
    use("<.*>", 0);
    EQUAL(pcre_dfa_exec(code, NULL, "x<a> <b>", 8, 0, 0, ovector, 4, workspace, 100), 2);
    PAIR(ovector, 0, 1, 8), PAIR(ovector, 1, 1, 4);
    EQUAL(pcre_dfa_exec(code, NULL, "<>>>", 4, 0, 0, ovector, 4, workspace, 100), 0);
    EQUAL(pcre_dfa_exec(code, NULL, "<a", 2, 0, PCRE_PARTIAL, ovector, 4, workspace, 100),
          PCRE_ERROR_PARTIAL);
    EQUAL(pcre_dfa_exec(code, NULL, "b>c", 3, 0, PCRE_DFA_RESTART, ovector, 4, workspace, 100), 1);
    PAIR(ovector, 0, 0, 2);
    EQUAL(pcre_dfa_exec(code, NULL, "<", 1, 0, 0, ovector, 4, workspace, 5), PCRE_ERROR_DFA_WSSIZE);
}

static void tables(void) {
    unsigned char *latin = (unsigned char *)pcre_maketables();
    unsigned digest = 0;
    for (int i = 0; i < 1088; i++) digest = digest * 31 + latin[i];
    EQUAL(digest, 1544562157);
    latin[0xC9] = latin[256 + 0xC9] = 0xE9, latin[256 + 0xE9] = 0xC9;
    latin[512 + 160 + 0xE9 / 8] |= 1 << 0xE9 % 8, latin[832 + 0xE9] = latin[832 + 'z'];
    use("\xc9\\w\\d", PCRE_CASELESS), EQUAL(exec("\xe9\xe9" "1", 0), PCRE_ERROR_NOMATCH);
    free(code), code = compile("\xc9\\w\\d", PCRE_CASELESS, latin);
    EQUAL(exec("\xe9\xe9" "1", 0), 1), EQUAL(exec("\xe9\xe9" "a", 0), PCRE_ERROR_NOMATCH);
    pcre_free(latin);
}

static size_t last_size;
static int live;
static void *counted_malloc(size_t size) { return live++, malloc(last_size = size); }
static void counted_free(void *block) { live--, free(block); }
static void *no_memory(size_t size) { return (void)size, NULL; }

static void memory(void) {
    const char *message, *text;
    size_t size;
    pcre_malloc = counted_malloc, pcre_free = counted_free;
    pcre *original = compile("(?<n>b+)", 0, NULL);
    pcre_fullinfo(original, NULL, PCRE_INFO_SIZE, &size), EQUAL(size, last_size), EQUAL(live, 1);
    free(code), code = memcpy(malloc(size), original, size);
    memset(original, 0, size), pcre_free(original);
    EQUAL(exec("abb", 0), 2);
    EQUAL(pcre_get_named_substring(code, "abb", ovector, 2, "n", &text), 2);
    pcre_free_substring(text);
    pcre_free(pcre_study(code, PCRE_STUDY_EXTRA_NEEDED, &message));
    EQUAL(live, 0);
    pcre_malloc = no_memory;
    EQUAL(pcre_get_substring("abb", ovector, 2, 1, &text), PCRE_ERROR_NOMEMORY);
    pcre_free = free;
    EQUAL(refusal("a", 0), 21);
    pcre_malloc = malloc;
}

/* Returns null if the shared pattern and fresh ones all gave the right answers. */
static void *worker(void *failure) {
    for (int i = 0, found[6]; i < 20; i++) {
        char pattern[16];
        snprintf(pattern, sizeof pattern, "x{%d}", i);
        pcre *own = compile(pattern, 0, NULL);
        int right = pcre_exec(own, NULL, "xxxxxxxxxx", 10, 0, 0, found, 6) == (i <= 10 ? 1 : -1);
        free(own);
        if (!right || pcre_exec(code, NULL, "abb", 3, 0, 0, found, 6) != 2) return failure;
    }
    return NULL;
}

static void threads(void) {
    pthread_t workers[4];
    void *failure;
    use("(b+)", 0);
    for (int i = 0; i < 4; i++) pthread_create(&workers[i], NULL, worker, workers);
    for (int i = 0; i < 4; i++) pthread_join(workers[i], &failure), TRUE(!failure);
}

int main(void) {
    compile_errors(), dialect(), ovector_rules(), bad_arguments(), information(), substrings();
    extras(), other_newlines(), all_matches(), tables(), memory(), threads(), free(code);
    return report();
}
