/* Assertions for the C tests. Each test also runs on the real library, to show that what it
 * expects is right; checks under `#ifdef PAWL` are where the two differ on purpose. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int checks, failures;

static inline void check_equal(long long got, long long want, const char *what, const char *file,
                               int line) {
    checks++;
    if (got != want) {
        failures++;
        printf("%s:%d: %s is %lld, not %lld\n", file, line, what, got, want);
    }
}

static inline void check_text(const char *got, const char *want, const char *file, int line) {
    checks++;
    if (!got || strcmp(got, want) != 0) {
        failures++;
        printf("%s:%d: got \"%s\", not \"%s\"\n", file, line, got ? got : "(null)", want);
    }
}

#define EQUAL(got, want) check_equal((long long)(got), (long long)(want), #got, __FILE__, __LINE__)
#define TRUE(claim) check_equal(!!(claim), 1, #claim, __FILE__, __LINE__)
#define TEXT(got, want) check_text((const char *)(got), want, __FILE__, __LINE__)
#define PAIR(offsets, group, start, end) \
    (EQUAL((offsets)[2 * (group)], start), EQUAL((offsets)[2 * (group) + 1], end))

/* Appends to a character array. */
#define APPEND(array, ...) \
    snprintf(array + strlen(array), sizeof array - strlen(array), __VA_ARGS__)

/* `unit` so many times and then `tail`, in a block that the caller frees. */
static inline char *repeated(const char *unit, size_t times, const char *tail) {
    size_t length = strlen(unit);
    char *text = malloc(length * times + strlen(tail) + 1);
    for (size_t i = 0; i < times; i++) memcpy(text + i * length, unit, length);
    strcpy(text + times * length, tail);
    return text;
}

static inline int report(void) {
    printf("%d checks, %d failed\n", checks, failures);
    return failures != 0;
}
