/* Shorthands for the tests of the PCRE2 API. */

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "check.h"

#define S(text) ((PCRE2_SPTR)(text))
#define WHOLE PCRE2_ZERO_TERMINATED

/* The current pattern, with match data that fits it. */
static pcre2_code *code;
static pcre2_match_data *data;
static size_t *ovector;

static inline void release(void) {
    pcre2_match_data_free(data);
    pcre2_code_free(code);
    code = NULL, data = NULL;
}

static inline void resize(uint32_t pairs) {
    pcre2_match_data_free(data);
    data = pcre2_match_data_create(pairs, NULL);
    ovector = pcre2_get_ovector_pointer(data);
}

static inline void use_with(const char *pattern, uint32_t options, pcre2_compile_context *context) {
    int error;
    size_t offset;
    release();
    code = pcre2_compile(S(pattern), WHOLE, options, &error, &offset, context);
    if (!code) {
        printf("%s: error %d at %zu\n", pattern, error, offset);
        exit(1);
    }
    data = pcre2_match_data_create_from_pattern(code, NULL);
    ovector = pcre2_get_ovector_pointer(data);
}

static inline void use(const char *pattern, uint32_t options) { use_with(pattern, options, NULL); }

static inline int match(const char *subject, size_t start, uint32_t options) {
    return pcre2_match(code, S(subject), WHOLE, start, options, data, NULL);
}

static inline int match_with(const char *subject, pcre2_match_context *context) {
    return pcre2_match(code, S(subject), WHOLE, 0, 0, data, context);
}
