/* Pawl's header for the classic 8-bit PCRE API. Names, values and layouts are those of PCRE 8.39,
 * so a program built with either header runs with either library. See docs/c-library.md. */

#ifndef PAWL_PCRE_H
#define PAWL_PCRE_H

#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release whose interface and answers these are. */
#define PCRE_MAJOR 8
#define PCRE_MINOR 39
#define PCRE_PRERELEASE
#define PCRE_DATE 2016-06-14

/* Options. Two bits mean one thing to pcre_compile and another to pcre_dfa_exec. */
#define PCRE_CASELESS          0x00000001
#define PCRE_MULTILINE         0x00000002
#define PCRE_DOTALL            0x00000004
#define PCRE_EXTENDED          0x00000008
#define PCRE_ANCHORED          0x00000010
#define PCRE_DOLLAR_ENDONLY    0x00000020
#define PCRE_EXTRA             0x00000040
#define PCRE_NOTBOL            0x00000080
#define PCRE_NOTEOL            0x00000100
#define PCRE_UNGREEDY          0x00000200
#define PCRE_NOTEMPTY          0x00000400
#define PCRE_UTF8              0x00000800
#define PCRE_NO_AUTO_CAPTURE   0x00001000
#define PCRE_NO_UTF8_CHECK     0x00002000
#define PCRE_AUTO_CALLOUT      0x00004000
#define PCRE_PARTIAL_SOFT      0x00008000
#define PCRE_PARTIAL           0x00008000
#define PCRE_NEVER_UTF         0x00010000
#define PCRE_DFA_SHORTEST      0x00010000
#define PCRE_NO_AUTO_POSSESS   0x00020000
#define PCRE_DFA_RESTART       0x00020000
#define PCRE_FIRSTLINE         0x00040000
#define PCRE_DUPNAMES          0x00080000
#define PCRE_NEWLINE_CR        0x00100000
#define PCRE_NEWLINE_LF        0x00200000
#define PCRE_NEWLINE_CRLF      0x00300000
#define PCRE_NEWLINE_ANY       0x00400000
#define PCRE_NEWLINE_ANYCRLF   0x00500000
#define PCRE_BSR_ANYCRLF       0x00800000
#define PCRE_BSR_UNICODE       0x01000000
#define PCRE_JAVASCRIPT_COMPAT 0x02000000
#define PCRE_NO_START_OPTIMIZE 0x04000000
#define PCRE_NO_START_OPTIMISE 0x04000000
#define PCRE_PARTIAL_HARD      0x08000000
#define PCRE_NOTEMPTY_ATSTART  0x10000000
#define PCRE_UCP               0x20000000

/* Options for pcre_study. */
#define PCRE_STUDY_JIT_COMPILE              0x0001
#define PCRE_STUDY_JIT_PARTIAL_SOFT_COMPILE 0x0002
#define PCRE_STUDY_JIT_PARTIAL_HARD_COMPILE 0x0004
#define PCRE_STUDY_EXTRA_NEEDED             0x0008

/* Which fields of a pcre_extra are in use. */
#define PCRE_EXTRA_STUDY_DATA            0x0001
#define PCRE_EXTRA_MATCH_LIMIT           0x0002
#define PCRE_EXTRA_CALLOUT_DATA          0x0004
#define PCRE_EXTRA_TABLES                0x0008
#define PCRE_EXTRA_MATCH_LIMIT_RECURSION 0x0010
#define PCRE_EXTRA_MARK                  0x0020
#define PCRE_EXTRA_EXECUTABLE_JIT        0x0040

/* Questions for pcre_fullinfo. */
#define PCRE_INFO_OPTIONS             0
#define PCRE_INFO_SIZE                1
#define PCRE_INFO_CAPTURECOUNT        2
#define PCRE_INFO_BACKREFMAX          3
#define PCRE_INFO_FIRSTBYTE           4
#define PCRE_INFO_FIRSTCHAR           4
#define PCRE_INFO_FIRSTTABLE          5
#define PCRE_INFO_LASTLITERAL         6
#define PCRE_INFO_NAMEENTRYSIZE       7
#define PCRE_INFO_NAMECOUNT           8
#define PCRE_INFO_NAMETABLE           9
#define PCRE_INFO_STUDYSIZE           10
#define PCRE_INFO_DEFAULT_TABLES      11
#define PCRE_INFO_OKPARTIAL           12
#define PCRE_INFO_JCHANGED            13
#define PCRE_INFO_HASCRORLF           14
#define PCRE_INFO_MINLENGTH           15
#define PCRE_INFO_JIT                 16
#define PCRE_INFO_JITSIZE             17
#define PCRE_INFO_MAXLOOKBEHIND       18
#define PCRE_INFO_FIRSTCHARACTER      19
#define PCRE_INFO_FIRSTCHARACTERFLAGS 20
#define PCRE_INFO_REQUIREDCHAR        21
#define PCRE_INFO_REQUIREDCHARFLAGS   22
#define PCRE_INFO_MATCHLIMIT          23
#define PCRE_INFO_RECURSIONLIMIT      24
#define PCRE_INFO_MATCH_EMPTY         25

/* Questions for pcre_config. */
#define PCRE_CONFIG_UTF8                   0
#define PCRE_CONFIG_NEWLINE                1
#define PCRE_CONFIG_LINK_SIZE              2
#define PCRE_CONFIG_POSIX_MALLOC_THRESHOLD 3
#define PCRE_CONFIG_MATCH_LIMIT            4
#define PCRE_CONFIG_STACKRECURSE           5
#define PCRE_CONFIG_UNICODE_PROPERTIES     6
#define PCRE_CONFIG_MATCH_LIMIT_RECURSION  7
#define PCRE_CONFIG_BSR                    8
#define PCRE_CONFIG_JIT                    9
#define PCRE_CONFIG_UTF16                  10
#define PCRE_CONFIG_JITTARGET              11
#define PCRE_CONFIG_UTF32                  12
#define PCRE_CONFIG_PARENS_LIMIT           13

/* Failures. */
#define PCRE_ERROR_NOMATCH        (-1)
#define PCRE_ERROR_NULL           (-2)
#define PCRE_ERROR_BADOPTION      (-3)
#define PCRE_ERROR_BADMAGIC       (-4)
#define PCRE_ERROR_UNKNOWN_OPCODE (-5)
#define PCRE_ERROR_UNKNOWN_NODE   (-5)
#define PCRE_ERROR_NOMEMORY       (-6)
#define PCRE_ERROR_NOSUBSTRING    (-7)
#define PCRE_ERROR_MATCHLIMIT     (-8)
#define PCRE_ERROR_CALLOUT        (-9)
#define PCRE_ERROR_BADUTF8        (-10)
#define PCRE_ERROR_BADUTF8_OFFSET (-11)
#define PCRE_ERROR_PARTIAL        (-12)
#define PCRE_ERROR_BADPARTIAL     (-13)
#define PCRE_ERROR_INTERNAL       (-14)
#define PCRE_ERROR_BADCOUNT       (-15)
#define PCRE_ERROR_DFA_UITEM      (-16)
#define PCRE_ERROR_DFA_UCOND      (-17)
#define PCRE_ERROR_DFA_UMLIMIT    (-18)
#define PCRE_ERROR_DFA_WSSIZE     (-19)
#define PCRE_ERROR_DFA_RECURSE    (-20)
#define PCRE_ERROR_RECURSIONLIMIT (-21)
#define PCRE_ERROR_NULLWSLIMIT    (-22)
#define PCRE_ERROR_BADNEWLINE     (-23)
#define PCRE_ERROR_BADOFFSET      (-24)
#define PCRE_ERROR_SHORTUTF8      (-25)
#define PCRE_ERROR_RECURSELOOP    (-26)
#define PCRE_ERROR_JIT_STACKLIMIT (-27)
#define PCRE_ERROR_BADMODE        (-28)
#define PCRE_ERROR_BADENDIANNESS  (-29)
#define PCRE_ERROR_DFA_BADRESTART (-30)
#define PCRE_ERROR_JIT_BADOPTION  (-31)
#define PCRE_ERROR_BADLENGTH      (-32)
#define PCRE_ERROR_UNSET          (-33)

/* What is wrong with a subject: ovector[1] after PCRE_ERROR_BADUTF8. */
#define PCRE_UTF8_ERR0  0
#define PCRE_UTF8_ERR1  1
#define PCRE_UTF8_ERR2  2
#define PCRE_UTF8_ERR3  3
#define PCRE_UTF8_ERR4  4
#define PCRE_UTF8_ERR5  5
#define PCRE_UTF8_ERR6  6
#define PCRE_UTF8_ERR7  7
#define PCRE_UTF8_ERR8  8
#define PCRE_UTF8_ERR9  9
#define PCRE_UTF8_ERR10 10
#define PCRE_UTF8_ERR11 11
#define PCRE_UTF8_ERR12 12
#define PCRE_UTF8_ERR13 13
#define PCRE_UTF8_ERR14 14
#define PCRE_UTF8_ERR15 15
#define PCRE_UTF8_ERR16 16
#define PCRE_UTF8_ERR17 17
#define PCRE_UTF8_ERR18 18
#define PCRE_UTF8_ERR19 19
#define PCRE_UTF8_ERR20 20
#define PCRE_UTF8_ERR21 21
#define PCRE_UTF8_ERR22 22

#ifndef PCRE_SPTR
#define PCRE_SPTR const char *
#endif

/* One block from pcre_malloc that points to nothing: it may be copied, saved, or passed to free. */
typedef struct real_pcre pcre;
typedef struct real_pcre_jit_stack pcre_jit_stack;
typedef pcre_jit_stack *(*pcre_jit_callback)(void *data);

/* Settings for one search. A field counts only if its PCRE_EXTRA_ bit is in flags. */
typedef struct pcre_extra {
    unsigned long flags;
    void *study_data;
    unsigned long match_limit;
    void *callout_data;
    const unsigned char *tables; /* unused: a pattern carries its own tables */
    unsigned long match_limit_recursion;
    unsigned char **mark;
    void *executable_jit;
} pcre_extra;

/* The state of a match at a callout. */
typedef struct pcre_callout_block {
    int version;
    int callout_number;
    int *offset_vector;
    PCRE_SPTR subject;
    int subject_length;
    int start_match;
    int current_position;
    int capture_top;  /* one above the highest group that is set */
    int capture_last; /* the group that closed last, or -1 */
    void *callout_data;
    int pattern_position; /* where the next item of the pattern starts */
    int next_item_length;
    const unsigned char *mark;
} pcre_callout_block;

/* Hooks for the whole process. Set them before the first call. */
extern void *(*pcre_malloc)(size_t size);
extern void (*pcre_free)(void *block);
extern int (*pcre_callout)(pcre_callout_block *state);

/* Never called: Pawl does not recurse. */
extern void *(*pcre_stack_malloc)(size_t size);
extern void (*pcre_stack_free)(void *block);
extern int (*pcre_stack_guard)(void);

/* The library. */
const char *pcre_version(void);
int pcre_config(int what, void *answer);
const unsigned char *pcre_maketables(void);

/* Patterns. */
pcre *pcre_compile(const char *pattern, int options, const char **message, int *error_offset,
                   const unsigned char *tables);
pcre *pcre_compile2(const char *pattern, int options, int *error, const char **message,
                    int *error_offset, const unsigned char *tables);
pcre_extra *pcre_study(const pcre *code, int options, const char **message);
void pcre_free_study(pcre_extra *extra);
int pcre_fullinfo(const pcre *code, const pcre_extra *extra, int what, void *answer);
int pcre_info(const pcre *code, int *options, int *first_byte);
int pcre_refcount(pcre *code, int change);
int pcre_pattern_to_host_byte_order(pcre *code, pcre_extra *extra, const unsigned char *tables);

/* Searching. pcre_exec fills the first two thirds of ovector; pcre_dfa_exec may fill all of it. */
int pcre_exec(const pcre *code, const pcre_extra *extra, PCRE_SPTR subject, int length, int start,
              int options, int *ovector, int ovector_count);
int pcre_dfa_exec(const pcre *code, const pcre_extra *extra, const char *subject, int length,
                  int start, int options, int *ovector, int ovector_count, int *workspace,
                  int workspace_count);

/* The text of groups. count is what pcre_exec returned. */
int pcre_copy_substring(const char *subject, int *ovector, int count, int group, char *buffer,
                        int size);
int pcre_copy_named_substring(const pcre *code, const char *subject, int *ovector, int count,
                              const char *name, char *buffer, int size);
int pcre_get_substring(const char *subject, int *ovector, int count, int group, const char **text);
int pcre_get_named_substring(const pcre *code, const char *subject, int *ovector, int count,
                             const char *name, const char **text);
void pcre_free_substring(const char *text);
int pcre_get_substring_list(const char *subject, int *ovector, int count, const char ***list);
void pcre_free_substring_list(const char **list);
int pcre_get_stringnumber(const pcre *code, const char *name);
int pcre_get_stringtable_entries(const pcre *code, const char *name, char **first, char **last);

/* The JIT calls succeed and run Pawl. pcre_jit_exec does not check the subject's UTF-8. */
int pcre_jit_exec(const pcre *code, const pcre_extra *extra, PCRE_SPTR subject, int length,
                  int start, int options, int *ovector, int ovector_count, pcre_jit_stack *stack);
pcre_jit_stack *pcre_jit_stack_alloc(int initial, int most);
void pcre_assign_jit_stack(pcre_extra *extra, pcre_jit_callback choose, void *data);
void pcre_jit_stack_free(pcre_jit_stack *stack);
void pcre_jit_free_unused_memory(void);

#ifdef __cplusplus
}
#endif

#endif
