/* The POSIX wrapper. */

#include <pcre2posix.h>

#include "check.h"

#define SPAN(group, start, end) (EQUAL(groups[group].rm_so, start), EQUAL(groups[group].rm_eo, end))

static regex_t regex;
static regmatch_t groups[4];

static int refusal(const char *pattern) { return regcomp(&regex, pattern, 0); }

static void matching(void) {
    EQUAL(regcomp(&regex, "(x)?(?<=a)(B+)$", REG_ICASE | REG_NEWLINE), 0), EQUAL(regex.re_nsub, 2);
    EQUAL(regexec(&regex, "abb\n.", 4, groups, 0), 0);
    SPAN(0, 1, 3), SPAN(1, -1, -1), SPAN(2, 1, 3), SPAN(3, -1, -1);
    EQUAL(regexec(&regex, "ab", 1, groups, 0), 0), SPAN(0, 1, 2), SPAN(2, 1, 3);
    EQUAL(regexec(&regex, "ab", 4, NULL, 0), 0);
    EQUAL(regexec(&regex, "ab", 0, NULL, REG_NOTEOL), REG_NOMATCH);
    EQUAL(regexec(&regex, NULL, 0, NULL, 0), REG_INVARG);
    EQUAL(regexec(&regex, "ab", 0, NULL, REG_STARTEND), REG_INVARG);
    groups[0] = (regmatch_t){2, 5};
    EQUAL(regexec(&regex, "..\0abb", 3, groups, REG_STARTEND), 0), SPAN(0, 4, 5), SPAN(1, -1, -1);
    regfree(&regex);

    const char *pattern = "a.b";
    regex.re_endp = pattern + 2;
    EQUAL(regcomp(&regex, pattern, REG_PEND | REG_NOSPEC | REG_NOSUB | REG_UTF), 0);
    EQUAL(regexec(&regex, "a.", 1, groups, 0), 0), SPAN(0, 4, 5);
    EQUAL(regexec(&regex, "ax", 0, NULL, 0), REG_NOMATCH);
    EQUAL(regexec(&regex, "\xff", 0, NULL, 0), REG_INVARG);
    regfree(&regex);
}

static void errors(void) {
    char text[120];
    EQUAL(refusal("a\\"), REG_EESCAPE), EQUAL(refusal("[a"), REG_EBRACK);
    EQUAL(refusal("[z-a]"), REG_ERANGE), EQUAL(refusal("a{2,1}"), REG_BADBR);
    EQUAL(refusal("*"), REG_BADRPT), EQUAL(refusal("\\1"), REG_ESUBREG);
    EQUAL(refusal("[[:x:]]"), REG_ECTYPE), EQUAL(refusal("(?<=a+)"), REG_BADPAT);
    EQUAL(refusal("a)"), REG_EPAREN), EQUAL(refusal("[\\B]"), REG_ECTYPE);
    EQUAL(refusal("\\L"), REG_EESCAPE), EQUAL(refusal("(?#"), REG_EPAREN);
    EQUAL(refusal("ab(c"), REG_EPAREN), EQUAL(regex.re_erroffset, 4);
    size_t size = regerror(REG_EPAREN, &regex, text, sizeof text);
    EQUAL(size, strlen(text) + 1), TRUE(strstr(text, "offset 4"));
    EQUAL(regerror(REG_EPAREN, &regex, NULL, 0), size);
    EQUAL(regerror(REG_NOMATCH, NULL, text, 4) > 4, 1), EQUAL(strlen(text), 3);
#ifdef PAWL /* PCRE2 crashes on these. */
    EQUAL(regcomp(NULL, "a", 0), REG_INVARG), EQUAL(regexec(NULL, "a", 0, NULL, 0), REG_INVARG);
    EQUAL(regexec(&regex, "a", 0, NULL, 0), REG_INVARG);
    regfree(&regex), regfree(NULL);
#endif
}

int main(void) {
    matching(), errors();
    return report();
}
