/* Pawl's header for PCRE2's POSIX wrapper: Perl-compatible patterns behind regcomp and regexec.
 * Include it instead of <regex.h>. The POSIX names are only macros, so other code in the process
 * still gets the C library's functions. See docs/c-library.md. */

#ifndef PAWL_PCRE2POSIX_H
#define PAWL_PCRE2POSIX_H

#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Flags for regcomp. */
#define REG_EXTENDED 0
#define REG_ICASE    0x0001
#define REG_NEWLINE  0x0002
#define REG_DOTALL   0x0010
#define REG_NOSUB    0x0020
#define REG_UTF      0x0040
#define REG_UNGREEDY 0x0200
#define REG_UCP      0x0400
#define REG_PEND     0x0800 /* the pattern ends at re_endp */
#define REG_NOSPEC   0x1000 /* the pattern is literal text */

/* Flags for regexec. */
#define REG_NOTBOL   0x0004
#define REG_NOTEOL   0x0008
#define REG_STARTEND 0x0080 /* the first regmatch_t says which part of the string to search */
#define REG_NOTEMPTY 0x0100

/* Failures. regerror explains each. */
enum {
    REG_ASSERT = 1, REG_BADBR, REG_BADPAT, REG_BADRPT, REG_EBRACE, REG_EBRACK, REG_ECOLLATE,
    REG_ECTYPE, REG_EESCAPE, REG_EMPTY, REG_EPAREN, REG_ERANGE, REG_ESIZE, REG_ESPACE, REG_ESUBREG,
    REG_INVARG, REG_NOMATCH
};

typedef struct {
    void *re_pcre2_code;
    void *re_match_data; /* unused, so threads may share a regex_t */
    const char *re_endp;
    size_t re_nsub;      /* the number of groups */
    size_t re_erroffset; /* where a refused pattern is wrong */
    int re_cflags;
} regex_t;

typedef int regoff_t;

typedef struct {
    regoff_t rm_so;
    regoff_t rm_eo;
} regmatch_t;

int pcre2_regcomp(regex_t *regex, const char *pattern, int flags);
int pcre2_regexec(const regex_t *regex, const char *string, size_t count, regmatch_t *groups,
                  int flags);
size_t pcre2_regerror(int code, const regex_t *regex, char *buffer, size_t size);
void pcre2_regfree(regex_t *regex);

#define regcomp pcre2_regcomp
#define regexec pcre2_regexec
#define regerror pcre2_regerror
#define regfree pcre2_regfree

/* Names that Debian once used. */
#define PCRE2regcomp pcre2_regcomp
#define PCRE2regexec pcre2_regexec
#define PCRE2regerror pcre2_regerror
#define PCRE2regfree pcre2_regfree

#ifdef __cplusplus
}
#endif

#endif
