/* Compiling: options, contexts, errors, pattern information, tables, allocators and saving. */

#include "check_pcre2.h"

static size_t offset;

static int refusal(const char *pattern, uint32_t options, pcre2_compile_context *context) {
    int error = 0;
    pcre2_code_free(pcre2_compile(S(pattern), WHOLE, options, &error, &offset, context));
    return error;
}

static long long info(uint32_t what) {
    uint32_t answer;
    int status = pcre2_pattern_info(code, what, &answer);
    return status < 0 ? status : (long long)answer;
}

static void errors(void) {
    int error;
    EQUAL(refusal("a", 0, NULL), 100), EQUAL(offset, 0);
    EQUAL(refusal("ab(c", 0, NULL), PCRE2_ERROR_MISSING_CLOSING_PARENTHESIS), EQUAL(offset, 4);
    EQUAL(refusal("a\\", 0, NULL), PCRE2_ERROR_END_BACKSLASH);
    EQUAL(refusal("a", 0x10000000, NULL), PCRE2_ERROR_BAD_OPTIONS);
    EQUAL(refusal("a", PCRE2_LITERAL | PCRE2_DOTALL, NULL), PCRE2_ERROR_BAD_LITERAL_OPTIONS);
    EQUAL(refusal("a", PCRE2_UTF | PCRE2_NEVER_UTF, NULL), PCRE2_ERROR_UTF_IS_DISABLED);
    EQUAL(refusal("ab\xff", PCRE2_UTF, NULL), PCRE2_ERROR_UTF8_ERR21), EQUAL(offset, 2);
    EQUAL(refusal("(*UTF)\xc3", 0, NULL), PCRE2_ERROR_UTF8_ERR1), EQUAL(offset, 6);
    EQUAL(refusal(NULL, 0, NULL), PCRE2_ERROR_NULL_PATTERN);
    TRUE(!pcre2_compile(S("a"), 1, 0, NULL, &offset, NULL));
    TRUE(!pcre2_compile(S("a"), 1, 0, &error, NULL, NULL));
    pcre2_code *empty = pcre2_compile(NULL, 0, 0, &error, &offset, NULL);
    TRUE(empty);
    pcre2_code_free(empty);
}

static void messages(void) {
    PCRE2_UCHAR text[120];
    for (int error = -70; error <= 216; error++) {
        if (error >= 0 && error < 100) continue;
        int length = pcre2_get_error_message(error, text, sizeof text);
        TRUE(length > 0 && (size_t)length == strlen((char *)text));
    }
    EQUAL(pcre2_get_error_message(-71, text, sizeof text), PCRE2_ERROR_BADDATA);
    EQUAL(pcre2_get_error_message(217, text, sizeof text), PCRE2_ERROR_BADDATA);
    EQUAL(pcre2_get_error_message(114, text, 0), PCRE2_ERROR_NOMEMORY);
    EQUAL(pcre2_get_error_message(114, text, 5), PCRE2_ERROR_NOMEMORY);
    EQUAL(strlen((char *)text), 4);
}

static void contexts(void) {
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    EQUAL(pcre2_set_newline(context, 7), PCRE2_ERROR_BADDATA);
    EQUAL(pcre2_set_bsr(context, 0), PCRE2_ERROR_BADDATA);
    EQUAL(pcre2_set_newline(context, PCRE2_NEWLINE_CR), 0);
    EQUAL(pcre2_set_bsr(context, PCRE2_BSR_ANYCRLF), 0);
    pcre2_compile_context *copy = pcre2_compile_context_copy(context);
    pcre2_compile_context_free(context);
    context = copy;
    use_with("^b\\R", PCRE2_MULTILINE, context);
    EQUAL(match("a\rb\n", 0, 0), 1), EQUAL(match("a\nb\n", 0, 0), -1);
    EQUAL(match("b\f", 0, 0), -1);
    EQUAL(info(PCRE2_INFO_NEWLINE), PCRE2_NEWLINE_CR);
    EQUAL(info(PCRE2_INFO_BSR), PCRE2_BSR_ANYCRLF);

    pcre2_set_compile_extra_options(context, PCRE2_EXTRA_MATCH_WORD);
    use_with("a.", PCRE2_LITERAL, context);
    EQUAL(match("ba.b a.b", 0, 0), 1), PAIR(ovector, 0, 5, 7);
    EQUAL(info(PCRE2_INFO_EXTRAOPTIONS), PCRE2_EXTRA_MATCH_WORD);
    pcre2_set_compile_extra_options(context, 0x40000000);
    EQUAL(refusal("a", 0, context), PCRE2_ERROR_BAD_OPTIONS);
    pcre2_set_compile_extra_options(context, 0);

    EQUAL(pcre2_set_optimize(context, 1000), PCRE2_ERROR_BADOPTION);
    EQUAL(pcre2_set_optimize(NULL, PCRE2_OPTIMIZATION_NONE), PCRE2_ERROR_NULL);
    EQUAL(pcre2_set_optimize(context, PCRE2_START_OPTIMIZE_OFF), 0);
    use_with("(*COMMIT)abc", 0, context);
    EQUAL(match("xabc", 0, 0), PCRE2_ERROR_NOMATCH);

    pcre2_set_parens_nest_limit(context, 2);
    EQUAL(refusal("((a))", 0, context), 100);
    EQUAL(refusal("(((a)))", 0, context), PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP);
    pcre2_set_max_varlookbehind(context, 2);
    EQUAL(refusal("(?<=a{1,3})", 0, context), PCRE2_ERROR_MAX_VAR_LOOKBEHIND_EXCEEDED);
    pcre2_set_max_pattern_compiled_length(context, 4);
    EQUAL(refusal("abcdef", 0, context), PCRE2_ERROR_PATTERN_COMPILED_SIZE_TOO_BIG);
    pcre2_set_max_pattern_length(context, 3);
    EQUAL(refusal("abcd", 0, context), PCRE2_ERROR_PATTERN_STRING_TOO_LONG);
    pcre2_compile_context_free(context);
}

static void information(void) {
    size_t size;
    PCRE2_SPTR table;
    use("(*UTF)(*CRLF)(*LIMIT_MATCH=77)(?<year>\\d)(?<=..)(?J)(?<d>\\2)|(?<d>\\r)", PCRE2_DOTALL);
    EQUAL(info(PCRE2_INFO_ARGOPTIONS), PCRE2_DOTALL);
    EQUAL(info(PCRE2_INFO_ALLOPTIONS), PCRE2_DOTALL | PCRE2_UTF);
    EQUAL(info(PCRE2_INFO_CAPTURECOUNT), 3), EQUAL(info(PCRE2_INFO_BACKREFMAX), 2);
    EQUAL(info(PCRE2_INFO_NEWLINE), PCRE2_NEWLINE_CRLF), EQUAL(info(PCRE2_INFO_MAXLOOKBEHIND), 2);
    EQUAL(info(PCRE2_INFO_JCHANGED), 1), EQUAL(info(PCRE2_INFO_HASCRORLF), 1);
    EQUAL(info(PCRE2_INFO_MATCHLIMIT), 77), EQUAL(info(PCRE2_INFO_DEPTHLIMIT), PCRE2_ERROR_UNSET);
    EQUAL(info(PCRE2_INFO_NAMECOUNT), 3), EQUAL(info(PCRE2_INFO_NAMEENTRYSIZE), 7);
    pcre2_pattern_info(code, PCRE2_INFO_NAMETABLE, &table);
    TRUE(!memcmp(table, "\0\2d", 4) && !memcmp(table + 7, "\0\3d", 4));
    TRUE(!memcmp(table + 14, "\0\1year", 7));

    use("ab+\\dz", 0);
    EQUAL(info(PCRE2_INFO_FIRSTCODETYPE), 1), EQUAL(info(PCRE2_INFO_FIRSTCODEUNIT), 'a');
    EQUAL(info(PCRE2_INFO_LASTCODETYPE), 1), EQUAL(info(PCRE2_INFO_LASTCODEUNIT), 'z');
    EQUAL(info(PCRE2_INFO_MINLENGTH), 4), EQUAL(info(PCRE2_INFO_MATCHEMPTY), 0);
    EQUAL(info(PCRE2_INFO_HASBACKSLASHC), 0), EQUAL(info(PCRE2_INFO_HASCRORLF), 0);
    EQUAL(info(PCRE2_INFO_NAMECOUNT), 0), EQUAL(info(PCRE2_INFO_NAMEENTRYSIZE), 0);
    TRUE(!pcre2_pattern_info(code, PCRE2_INFO_FIRSTBITMAP, &table) && !table);
    TRUE(!pcre2_pattern_info(code, PCRE2_INFO_SIZE, &size) && size > 0);
    EQUAL(pcre2_pattern_info(code, PCRE2_INFO_SIZE, NULL), sizeof(size_t));
    EQUAL(pcre2_pattern_info(NULL, PCRE2_INFO_MINLENGTH, NULL), sizeof(uint32_t));
    EQUAL(pcre2_pattern_info(NULL, PCRE2_INFO_SIZE, &size), PCRE2_ERROR_NULL);
    EQUAL(info(999), PCRE2_ERROR_BADOPTION);

    use("[0-2]x|8\\C", 0);
    pcre2_pattern_info(code, PCRE2_INFO_FIRSTBITMAP, &table);
    TRUE(table && table[6] == 7 && table[7] == 1 && table[8] == 0);
    EQUAL(info(PCRE2_INFO_FIRSTCODETYPE), 0), EQUAL(info(PCRE2_INFO_HASBACKSLASHC), 1);
    use("^a*", 0);
    EQUAL(info(PCRE2_INFO_ALLOPTIONS), PCRE2_ANCHORED), EQUAL(info(PCRE2_INFO_MATCHEMPTY), 1);
    use("^\\w", PCRE2_MULTILINE);
    EQUAL(info(PCRE2_INFO_FIRSTCODETYPE), 2);
    use("(*LIMIT_HEAP=12)(*LIMIT_DEPTH=34)(*BSR_ANYCRLF)", 0);
    EQUAL(info(PCRE2_INFO_HEAPLIMIT), 12), EQUAL(info(PCRE2_INFO_DEPTHLIMIT), 34);
    EQUAL(info(PCRE2_INFO_BSR), PCRE2_BSR_ANYCRLF);

    size_t junk[64] = {0};
    EQUAL(pcre2_pattern_info((pcre2_code *)junk, PCRE2_INFO_SIZE, &size), PCRE2_ERROR_BADMAGIC);
}

static void configuration(void) {
    char text[24];
    uint32_t number;
    EQUAL(pcre2_config(PCRE2_CONFIG_VERSION, NULL), pcre2_config(PCRE2_CONFIG_VERSION, text));
    EQUAL(pcre2_config(PCRE2_CONFIG_VERSION, NULL), strlen(text) + 1);
    TRUE(!strncmp(text, "10.46 ", 6));
    pcre2_config(PCRE2_CONFIG_UNICODE_VERSION, text), TEXT(text, "16.0.0");
    EQUAL(pcre2_config(PCRE2_CONFIG_JIT, NULL), sizeof number);
    EQUAL(pcre2_config(PCRE2_CONFIG_JIT, &number), 0), EQUAL(number, 1);
    pcre2_config(PCRE2_CONFIG_NEWLINE, &number), EQUAL(number, PCRE2_NEWLINE_LF);
    pcre2_config(PCRE2_CONFIG_MATCHLIMIT, &number), EQUAL(number, 10000000);
    pcre2_config(PCRE2_CONFIG_TABLES_LENGTH, &number), EQUAL(number, 1088);
    EQUAL(pcre2_config(99, &number), PCRE2_ERROR_BADOPTION);
}

static void tables(void) {
    const uint8_t *plain = pcre2_maketables(NULL);
    uint32_t digest = 0;
    for (int i = 0; i < 1088; i++) digest = digest * 31 + plain[i];
    EQUAL(digest, 3951694957);

    /* Makes a pair of letters of the bytes C9 and E9, as Latin-1 has them. */
    uint8_t latin[1088];
    memcpy(latin, plain, sizeof latin);
    pcre2_maketables_free(NULL, plain);
    latin[0xC9] = latin[256 + 0xC9] = 0xE9, latin[256 + 0xE9] = 0xC9;
    latin[512 + 160 + 0xE9 / 8] |= 1 << 0xE9 % 8, latin[832 + 0xE9] = latin[832 + 'e'];
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_character_tables(context, latin);
    use_with("\xc9\\w", PCRE2_CASELESS, context);
    pcre2_compile_context_free(context);
    pcre2_code *copy = pcre2_code_copy_with_tables(code);
    memset(latin, 0, sizeof latin);
    pcre2_code_free(code), code = copy;
    EQUAL(match("\xe9\xe9", 0, 0), 1);
    use("\xc9\\w", PCRE2_CASELESS);
    EQUAL(match("\xe9\xe9", 0, 0), PCRE2_ERROR_NOMATCH);
}

struct heap { int live, allowed; };

/* The offset makes a block that goes to plain free an error under valgrind. */
static void *allocate(size_t size, void *heap_) {
    struct heap *heap = heap_;
    if (heap->allowed-- <= 0) return NULL;
    heap->live++;
    return (char *)malloc(size + 16) + 16;
}

static void deallocate(void *block, void *heap) {
    if (!block) return;
    ((struct heap *)heap)->live--;
    free((char *)block - 16);
}

static void allocators(void) {
    struct heap heap = {0, 1000};
    PCRE2_UCHAR *text;
    size_t length;
    pcre2_general_context *first = pcre2_general_context_create(allocate, deallocate, &heap);
    pcre2_general_context *memory = pcre2_general_context_copy(first);
    pcre2_general_context_free(first);
    pcre2_compile_context *context = pcre2_compile_context_create(memory);
    pcre2_match_context *matching = pcre2_match_context_create(memory);
    const uint8_t *made = pcre2_maketables(memory);
    use_with("(b+)", 0, context);
    EQUAL(heap.live, 6);
    EQUAL(match_with("abbc", matching), 2);
    int before = heap.live;
    EQUAL(pcre2_substring_get_bynumber(data, 1, &text, &length), 0), EQUAL(heap.live, before + 1);
    pcre2_substring_free(text);

    heap.allowed = 0;
    EQUAL(refusal("a", 0, context), PCRE2_ERROR_HEAP_FAILED);
    EQUAL(pcre2_substring_get_bynumber(data, 1, &text, &length), PCRE2_ERROR_NOMEMORY);
    TRUE(!pcre2_code_copy(code) && !pcre2_match_data_create(1, memory));
    TRUE(!pcre2_maketables(memory));
    release();
    pcre2_maketables_free(memory, made);
    pcre2_match_context_free(matching);
    pcre2_compile_context_free(context);
    pcre2_general_context_free(memory);
    EQUAL(heap.live, 0);
}

static void saving(void) {
    uint8_t *bytes;
    size_t size;
    pcre2_code *loaded[2];
    use("(?<x>b)", PCRE2_CASELESS);
    pcre2_code *other = pcre2_code_copy(code);
    use("c+", 0);
    const pcre2_code *both[] = {code, other};
    EQUAL(pcre2_serialize_encode(both, 0, &bytes, &size, NULL), PCRE2_ERROR_BADDATA);
    EQUAL(pcre2_serialize_encode(NULL, 1, &bytes, &size, NULL), PCRE2_ERROR_NULL);
    EQUAL(pcre2_serialize_encode(both, 2, &bytes, &size, NULL), 2);
    uint8_t *moved = memcpy(malloc(size), bytes, size);
    pcre2_serialize_free(bytes);
    pcre2_code_free(other);
    EQUAL(pcre2_serialize_get_number_of_codes(moved), 2);
    EQUAL(pcre2_serialize_decode(loaded, 5, moved, NULL), 2);
    EQUAL(pcre2_match(loaded[0], S("acc"), 3, 0, 0, data, NULL), 1), PAIR(ovector, 0, 1, 3);
    EQUAL(pcre2_match(loaded[1], S("aB"), 2, 0, 0, data, NULL), 0), PAIR(ovector, 0, 1, 2);
    pcre2_code_free(loaded[0]), pcre2_code_free(loaded[1]);
    moved[0] ^= 1;
    EQUAL(pcre2_serialize_decode(loaded, 2, moved, NULL), PCRE2_ERROR_BADMAGIC);
    EQUAL(pcre2_serialize_get_number_of_codes(NULL), PCRE2_ERROR_NULL);
    free(moved);
}

static void reported_options(void) {
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_optimize(context, PCRE2_OPTIMIZATION_NONE);
    use_with("a+", PCRE2_LITERAL, context);
    EQUAL(match("aa+", 0, 0), 1), PAIR(ovector, 0, 1, 3);
    pcre2_compile_context_free(context);
    use("(*NO_START_OPT)(*CASELESS_RESTRICT)(*NO_AUTO_POSSESS)a(*ACCEPT)b", 0);
    EQUAL(info(PCRE2_INFO_ALLOPTIONS), PCRE2_NO_START_OPTIMIZE | PCRE2_NO_AUTO_POSSESS);
    EQUAL(info(PCRE2_INFO_EXTRAOPTIONS), PCRE2_EXTRA_CASELESS_RESTRICT);
    EQUAL(info(PCRE2_INFO_MATCHEMPTY), 0);

    size_t before, after;
    use("(?<n>a+)(?(R&n)b)", 0);
    EQUAL(info(PCRE2_INFO_BACKREFMAX), 1);
    pcre2_pattern_info(code, PCRE2_INFO_SIZE, &before);
    match("baaa", 0, 0);
    pcre2_pattern_info(code, PCRE2_INFO_SIZE, &after);
    EQUAL(after, before);
}

static void conversion(void) {
    pcre2_convert_context *context = pcre2_convert_context_create(NULL);
    EQUAL(pcre2_set_glob_separator(context, '/'), 0);
    EQUAL(pcre2_set_glob_separator(context, 'x'), PCRE2_ERROR_BADDATA);
    EQUAL(pcre2_set_glob_escape(context, '`'), 0);
    EQUAL(pcre2_set_glob_escape(context, 'x'), PCRE2_ERROR_BADDATA);
    pcre2_convert_context_free(pcre2_convert_context_copy(context));
    PCRE2_UCHAR *output = NULL;
    EQUAL(pcre2_pattern_convert(S("*`?.c"), 5, PCRE2_CONVERT_GLOB, &output, &offset, context), 0);
    TEXT(output, "(?s)\\A[^/]*?\\?\\.c\\z");
    pcre2_converted_pattern_free(output);
    pcre2_convert_context_free(context);
}

static void null_arguments(void) {
    pcre2_code_free(NULL), pcre2_match_data_free(NULL), pcre2_substring_free(NULL);
    pcre2_general_context_free(NULL), pcre2_compile_context_free(NULL), pcre2_serialize_free(NULL);
    pcre2_match_context_free(NULL), pcre2_jit_stack_free(NULL), pcre2_substring_list_free(NULL);
    pcre2_converted_pattern_free(NULL);
    TRUE(!pcre2_code_copy(NULL));
#ifdef PAWL /* PCRE2 crashes on these. */
    EQUAL(pcre2_set_newline(NULL, PCRE2_NEWLINE_LF), PCRE2_ERROR_NULL);
    EQUAL(pcre2_set_match_limit(NULL, 1), PCRE2_ERROR_NULL);
    EQUAL(pcre2_get_error_message(114, NULL, 9), PCRE2_ERROR_NULL);
    EQUAL(pcre2_substring_number_from_name(NULL, S("x")), PCRE2_ERROR_NULL);
    EQUAL(pcre2_substring_length_bynumber(NULL, 0, &offset), PCRE2_ERROR_NULL);
    TRUE(!pcre2_match_data_create_from_pattern(NULL, NULL) && !pcre2_match_context_copy(NULL));
    TRUE(!pcre2_get_ovector_pointer(NULL) && !pcre2_get_ovector_count(NULL));
    TRUE(!pcre2_get_mark(NULL));
#endif
}

int main(void) {
    errors(), messages(), contexts(), information(), configuration(), tables(), allocators();
    saving(), reported_options(), conversion(), null_arguments(), release();
    return report();
}
