/* Pawl's header for the 8-bit PCRE2 API. Names, values and layouts are those of PCRE2 10.46, so a
 * program built with either header runs with either library. See docs/c-library.md. */

#ifndef PAWL_PCRE2_H
#define PAWL_PCRE2_H

#if defined(PCRE2_CODE_UNIT_WIDTH) && PCRE2_CODE_UNIT_WIDTH != 8 && PCRE2_CODE_UNIT_WIDTH != 0
#error Pawl has only the 8-bit API: define PCRE2_CODE_UNIT_WIDTH as 8
#endif

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release whose interface and answers these are. */
#define PCRE2_MAJOR 10
#define PCRE2_MINOR 46
#define PCRE2_PRERELEASE
#define PCRE2_DATE 2025-08-27

/* Options for both compiling and matching. */
#define PCRE2_ANCHORED     0x80000000u
#define PCRE2_NO_UTF_CHECK 0x40000000u
#define PCRE2_ENDANCHORED  0x20000000u

/* Options for pcre2_compile. */
#define PCRE2_ALLOW_EMPTY_CLASS   0x00000001u
#define PCRE2_ALT_BSUX            0x00000002u
#define PCRE2_AUTO_CALLOUT        0x00000004u
#define PCRE2_CASELESS            0x00000008u
#define PCRE2_DOLLAR_ENDONLY      0x00000010u
#define PCRE2_DOTALL              0x00000020u
#define PCRE2_DUPNAMES            0x00000040u
#define PCRE2_EXTENDED            0x00000080u
#define PCRE2_FIRSTLINE           0x00000100u
#define PCRE2_MATCH_UNSET_BACKREF 0x00000200u
#define PCRE2_MULTILINE           0x00000400u
#define PCRE2_NEVER_UCP           0x00000800u
#define PCRE2_NEVER_UTF           0x00001000u
#define PCRE2_NO_AUTO_CAPTURE     0x00002000u
#define PCRE2_NO_AUTO_POSSESS     0x00004000u
#define PCRE2_NO_DOTSTAR_ANCHOR   0x00008000u
#define PCRE2_NO_START_OPTIMIZE   0x00010000u
#define PCRE2_UCP                 0x00020000u
#define PCRE2_UNGREEDY            0x00040000u
#define PCRE2_UTF                 0x00080000u
#define PCRE2_NEVER_BACKSLASH_C   0x00100000u
#define PCRE2_ALT_CIRCUMFLEX      0x00200000u
#define PCRE2_ALT_VERBNAMES       0x00400000u
#define PCRE2_USE_OFFSET_LIMIT    0x00800000u
#define PCRE2_EXTENDED_MORE       0x01000000u
#define PCRE2_LITERAL             0x02000000u
#define PCRE2_MATCH_INVALID_UTF   0x04000000u
#define PCRE2_ALT_EXTENDED_CLASS  0x08000000u

/* Options for pcre2_set_compile_extra_options. */
#define PCRE2_EXTRA_ALLOW_SURROGATE_ESCAPES 0x00000001u
#define PCRE2_EXTRA_BAD_ESCAPE_IS_LITERAL   0x00000002u
#define PCRE2_EXTRA_MATCH_WORD              0x00000004u
#define PCRE2_EXTRA_MATCH_LINE              0x00000008u
#define PCRE2_EXTRA_ESCAPED_CR_IS_LF        0x00000010u
#define PCRE2_EXTRA_ALT_BSUX                0x00000020u
#define PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK    0x00000040u
#define PCRE2_EXTRA_CASELESS_RESTRICT       0x00000080u
#define PCRE2_EXTRA_ASCII_BSD               0x00000100u
#define PCRE2_EXTRA_ASCII_BSS               0x00000200u
#define PCRE2_EXTRA_ASCII_BSW               0x00000400u
#define PCRE2_EXTRA_ASCII_POSIX             0x00000800u
#define PCRE2_EXTRA_ASCII_DIGIT             0x00001000u
#define PCRE2_EXTRA_PYTHON_OCTAL            0x00002000u
#define PCRE2_EXTRA_NO_BS0                  0x00004000u
#define PCRE2_EXTRA_NEVER_CALLOUT           0x00008000u
#define PCRE2_EXTRA_TURKISH_CASING          0x00010000u

/* Options for pcre2_jit_compile. */
#define PCRE2_JIT_COMPLETE     0x00000001u
#define PCRE2_JIT_PARTIAL_SOFT 0x00000002u
#define PCRE2_JIT_PARTIAL_HARD 0x00000004u
#define PCRE2_JIT_INVALID_UTF  0x00000100u
#define PCRE2_JIT_TEST_ALLOC   0x00000200u

/* Options for the match functions and pcre2_substitute. */
#define PCRE2_NOTBOL                      0x00000001u
#define PCRE2_NOTEOL                      0x00000002u
#define PCRE2_NOTEMPTY                    0x00000004u
#define PCRE2_NOTEMPTY_ATSTART            0x00000008u
#define PCRE2_PARTIAL_SOFT                0x00000010u
#define PCRE2_PARTIAL_HARD                0x00000020u
#define PCRE2_DFA_RESTART                 0x00000040u
#define PCRE2_DFA_SHORTEST                0x00000080u
#define PCRE2_SUBSTITUTE_GLOBAL           0x00000100u
#define PCRE2_SUBSTITUTE_EXTENDED         0x00000200u
#define PCRE2_SUBSTITUTE_UNSET_EMPTY      0x00000400u
#define PCRE2_SUBSTITUTE_UNKNOWN_UNSET    0x00000800u
#define PCRE2_SUBSTITUTE_OVERFLOW_LENGTH  0x00001000u
#define PCRE2_NO_JIT                      0x00002000u
#define PCRE2_COPY_MATCHED_SUBJECT        0x00004000u
#define PCRE2_SUBSTITUTE_LITERAL          0x00008000u
#define PCRE2_SUBSTITUTE_MATCHED          0x00010000u
#define PCRE2_SUBSTITUTE_REPLACEMENT_ONLY 0x00020000u
#define PCRE2_DISABLE_RECURSELOOP_CHECK   0x00040000u

/* Options for pcre2_pattern_convert. */
#define PCRE2_CONVERT_UTF                    0x00000001u
#define PCRE2_CONVERT_NO_UTF_CHECK           0x00000002u
#define PCRE2_CONVERT_POSIX_BASIC            0x00000004u
#define PCRE2_CONVERT_POSIX_EXTENDED         0x00000008u
#define PCRE2_CONVERT_GLOB                   0x00000010u
#define PCRE2_CONVERT_GLOB_NO_WILD_SEPARATOR 0x00000030u
#define PCRE2_CONVERT_GLOB_NO_STARSTAR       0x00000050u

/* Values for pcre2_set_newline and pcre2_set_bsr. */
#define PCRE2_NEWLINE_CR      1
#define PCRE2_NEWLINE_LF      2
#define PCRE2_NEWLINE_CRLF    3
#define PCRE2_NEWLINE_ANY     4
#define PCRE2_NEWLINE_ANYCRLF 5
#define PCRE2_NEWLINE_NUL     6
#define PCRE2_BSR_UNICODE     1
#define PCRE2_BSR_ANYCRLF     2

/* Values for pcre2_set_optimize. */
#define PCRE2_OPTIMIZATION_NONE  0
#define PCRE2_OPTIMIZATION_FULL  1
#define PCRE2_AUTO_POSSESS       64
#define PCRE2_AUTO_POSSESS_OFF   65
#define PCRE2_DOTSTAR_ANCHOR     66
#define PCRE2_DOTSTAR_ANCHOR_OFF 67
#define PCRE2_START_OPTIMIZE     68
#define PCRE2_START_OPTIMIZE_OFF 69

/* What a case callout is asked to do. */
#define PCRE2_SUBSTITUTE_CASE_LOWER       1
#define PCRE2_SUBSTITUTE_CASE_UPPER       2
#define PCRE2_SUBSTITUTE_CASE_TITLE_FIRST 3

/* Bits of callout_flags. */
#define PCRE2_CALLOUT_STARTMATCH 0x00000001u
#define PCRE2_CALLOUT_BACKTRACK  0x00000002u

/* Questions for pcre2_pattern_info. */
#define PCRE2_INFO_ALLOPTIONS     0
#define PCRE2_INFO_ARGOPTIONS     1
#define PCRE2_INFO_BACKREFMAX     2
#define PCRE2_INFO_BSR            3
#define PCRE2_INFO_CAPTURECOUNT   4
#define PCRE2_INFO_FIRSTCODEUNIT  5
#define PCRE2_INFO_FIRSTCODETYPE  6
#define PCRE2_INFO_FIRSTBITMAP    7
#define PCRE2_INFO_HASCRORLF      8
#define PCRE2_INFO_JCHANGED       9
#define PCRE2_INFO_JITSIZE        10
#define PCRE2_INFO_LASTCODEUNIT   11
#define PCRE2_INFO_LASTCODETYPE   12
#define PCRE2_INFO_MATCHEMPTY     13
#define PCRE2_INFO_MATCHLIMIT     14
#define PCRE2_INFO_MAXLOOKBEHIND  15
#define PCRE2_INFO_MINLENGTH      16
#define PCRE2_INFO_NAMECOUNT      17
#define PCRE2_INFO_NAMEENTRYSIZE  18
#define PCRE2_INFO_NAMETABLE      19
#define PCRE2_INFO_NEWLINE        20
#define PCRE2_INFO_DEPTHLIMIT     21
#define PCRE2_INFO_RECURSIONLIMIT 21
#define PCRE2_INFO_SIZE           22
#define PCRE2_INFO_HASBACKSLASHC  23
#define PCRE2_INFO_FRAMESIZE      24
#define PCRE2_INFO_HEAPLIMIT      25
#define PCRE2_INFO_EXTRAOPTIONS   26

/* Questions for pcre2_config. */
#define PCRE2_CONFIG_BSR               0
#define PCRE2_CONFIG_JIT               1
#define PCRE2_CONFIG_JITTARGET         2
#define PCRE2_CONFIG_LINKSIZE          3
#define PCRE2_CONFIG_MATCHLIMIT        4
#define PCRE2_CONFIG_NEWLINE           5
#define PCRE2_CONFIG_PARENSLIMIT       6
#define PCRE2_CONFIG_DEPTHLIMIT        7
#define PCRE2_CONFIG_RECURSIONLIMIT    7
#define PCRE2_CONFIG_STACKRECURSE      8
#define PCRE2_CONFIG_UNICODE           9
#define PCRE2_CONFIG_UNICODE_VERSION   10
#define PCRE2_CONFIG_VERSION           11
#define PCRE2_CONFIG_HEAPLIMIT         12
#define PCRE2_CONFIG_NEVER_BACKSLASH_C 13
#define PCRE2_CONFIG_COMPILED_WIDTHS   14
#define PCRE2_CONFIG_TABLES_LENGTH     15

/* Why a pattern was refused. pcre2_get_error_message explains each code. */
#define PCRE2_ERROR_END_BACKSLASH                  101
#define PCRE2_ERROR_END_BACKSLASH_C                102
#define PCRE2_ERROR_UNKNOWN_ESCAPE                 103
#define PCRE2_ERROR_QUANTIFIER_OUT_OF_ORDER        104
#define PCRE2_ERROR_QUANTIFIER_TOO_BIG             105
#define PCRE2_ERROR_MISSING_SQUARE_BRACKET         106
#define PCRE2_ERROR_ESCAPE_INVALID_IN_CLASS        107
#define PCRE2_ERROR_CLASS_RANGE_ORDER              108
#define PCRE2_ERROR_QUANTIFIER_INVALID             109
#define PCRE2_ERROR_INTERNAL_UNEXPECTED_REPEAT     110
#define PCRE2_ERROR_INVALID_AFTER_PARENS_QUERY     111
#define PCRE2_ERROR_POSIX_CLASS_NOT_IN_CLASS       112
#define PCRE2_ERROR_POSIX_NO_SUPPORT_COLLATING     113
#define PCRE2_ERROR_MISSING_CLOSING_PARENTHESIS    114
#define PCRE2_ERROR_BAD_SUBPATTERN_REFERENCE       115
#define PCRE2_ERROR_NULL_PATTERN                   116
#define PCRE2_ERROR_BAD_OPTIONS                    117
#define PCRE2_ERROR_MISSING_COMMENT_CLOSING        118
#define PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP      119
#define PCRE2_ERROR_PATTERN_TOO_LARGE              120
#define PCRE2_ERROR_HEAP_FAILED                    121
#define PCRE2_ERROR_UNMATCHED_CLOSING_PARENTHESIS  122
#define PCRE2_ERROR_INTERNAL_CODE_OVERFLOW         123
#define PCRE2_ERROR_MISSING_CONDITION_CLOSING      124
#define PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH    125
#define PCRE2_ERROR_ZERO_RELATIVE_REFERENCE        126
#define PCRE2_ERROR_TOO_MANY_CONDITION_BRANCHES    127
#define PCRE2_ERROR_CONDITION_ASSERTION_EXPECTED   128
#define PCRE2_ERROR_BAD_RELATIVE_REFERENCE         129
#define PCRE2_ERROR_UNKNOWN_POSIX_CLASS            130
#define PCRE2_ERROR_INTERNAL_STUDY_ERROR           131
#define PCRE2_ERROR_UNICODE_NOT_SUPPORTED          132
#define PCRE2_ERROR_PARENTHESES_STACK_CHECK        133
#define PCRE2_ERROR_CODE_POINT_TOO_BIG             134
#define PCRE2_ERROR_LOOKBEHIND_TOO_COMPLICATED     135
#define PCRE2_ERROR_LOOKBEHIND_INVALID_BACKSLASH_C 136
#define PCRE2_ERROR_UNSUPPORTED_ESCAPE_SEQUENCE    137
#define PCRE2_ERROR_CALLOUT_NUMBER_TOO_BIG         138
#define PCRE2_ERROR_MISSING_CALLOUT_CLOSING        139
#define PCRE2_ERROR_ESCAPE_INVALID_IN_VERB         140
#define PCRE2_ERROR_UNRECOGNIZED_AFTER_QUERY_P     141
#define PCRE2_ERROR_MISSING_NAME_TERMINATOR        142
#define PCRE2_ERROR_DUPLICATE_SUBPATTERN_NAME      143
#define PCRE2_ERROR_INVALID_SUBPATTERN_NAME        144
#define PCRE2_ERROR_UNICODE_PROPERTIES_UNAVAILABLE 145
#define PCRE2_ERROR_MALFORMED_UNICODE_PROPERTY     146
#define PCRE2_ERROR_UNKNOWN_UNICODE_PROPERTY       147
#define PCRE2_ERROR_SUBPATTERN_NAME_TOO_LONG       148
#define PCRE2_ERROR_TOO_MANY_NAMED_SUBPATTERNS     149
#define PCRE2_ERROR_CLASS_INVALID_RANGE            150
#define PCRE2_ERROR_OCTAL_BYTE_TOO_BIG             151
#define PCRE2_ERROR_INTERNAL_OVERRAN_WORKSPACE     152
#define PCRE2_ERROR_INTERNAL_MISSING_SUBPATTERN    153
#define PCRE2_ERROR_DEFINE_TOO_MANY_BRANCHES       154
#define PCRE2_ERROR_BACKSLASH_O_MISSING_BRACE      155
#define PCRE2_ERROR_INTERNAL_UNKNOWN_NEWLINE       156
#define PCRE2_ERROR_BACKSLASH_G_SYNTAX             157
#define PCRE2_ERROR_PARENS_QUERY_R_MISSING_CLOSING 158
#define PCRE2_ERROR_VERB_ARGUMENT_NOT_ALLOWED      159
#define PCRE2_ERROR_VERB_UNKNOWN                   160
#define PCRE2_ERROR_SUBPATTERN_NUMBER_TOO_BIG      161
#define PCRE2_ERROR_SUBPATTERN_NAME_EXPECTED       162
#define PCRE2_ERROR_INTERNAL_PARSED_OVERFLOW       163
#define PCRE2_ERROR_INVALID_OCTAL                  164
#define PCRE2_ERROR_SUBPATTERN_NAMES_MISMATCH      165
#define PCRE2_ERROR_MARK_MISSING_ARGUMENT          166
#define PCRE2_ERROR_INVALID_HEXADECIMAL            167
#define PCRE2_ERROR_BACKSLASH_C_SYNTAX             168
#define PCRE2_ERROR_BACKSLASH_K_SYNTAX             169
#define PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS  170
#define PCRE2_ERROR_BACKSLASH_N_IN_CLASS           171
#define PCRE2_ERROR_CALLOUT_STRING_TOO_LONG        172
#define PCRE2_ERROR_UNICODE_DISALLOWED_CODE_POINT  173
#define PCRE2_ERROR_UTF_IS_DISABLED                174
#define PCRE2_ERROR_UCP_IS_DISABLED                175
#define PCRE2_ERROR_VERB_NAME_TOO_LONG             176
#define PCRE2_ERROR_BACKSLASH_U_CODE_POINT_TOO_BIG 177
#define PCRE2_ERROR_MISSING_OCTAL_OR_HEX_DIGITS    178
#define PCRE2_ERROR_VERSION_CONDITION_SYNTAX       179
#define PCRE2_ERROR_INTERNAL_BAD_CODE_AUTO_POSSESS 180
#define PCRE2_ERROR_CALLOUT_NO_STRING_DELIMITER    181
#define PCRE2_ERROR_CALLOUT_BAD_STRING_DELIMITER   182
#define PCRE2_ERROR_BACKSLASH_C_CALLER_DISABLED    183
#define PCRE2_ERROR_QUERY_BARJX_NEST_TOO_DEEP      184
#define PCRE2_ERROR_BACKSLASH_C_LIBRARY_DISABLED   185
#define PCRE2_ERROR_PATTERN_TOO_COMPLICATED        186
#define PCRE2_ERROR_LOOKBEHIND_TOO_LONG            187
#define PCRE2_ERROR_PATTERN_STRING_TOO_LONG        188
#define PCRE2_ERROR_INTERNAL_BAD_CODE              189
#define PCRE2_ERROR_INTERNAL_BAD_CODE_IN_SKIP      190
#define PCRE2_ERROR_NO_SURROGATES_IN_UTF16         191
#define PCRE2_ERROR_BAD_LITERAL_OPTIONS            192
#define PCRE2_ERROR_SUPPORTED_ONLY_IN_UNICODE      193
#define PCRE2_ERROR_INVALID_HYPHEN_IN_OPTIONS      194
#define PCRE2_ERROR_ALPHA_ASSERTION_UNKNOWN        195
#define PCRE2_ERROR_SCRIPT_RUN_NOT_AVAILABLE       196
#define PCRE2_ERROR_TOO_MANY_CAPTURES              197
#define PCRE2_ERROR_MISSING_OCTAL_DIGIT            198
#define PCRE2_ERROR_BACKSLASH_K_IN_LOOKAROUND      199
#define PCRE2_ERROR_MAX_VAR_LOOKBEHIND_EXCEEDED    200
#define PCRE2_ERROR_PATTERN_COMPILED_SIZE_TOO_BIG  201
#define PCRE2_ERROR_OVERSIZE_PYTHON_OCTAL          202
#define PCRE2_ERROR_CALLOUT_CALLER_DISABLED        203
#define PCRE2_ERROR_EXTRA_CASING_REQUIRES_UNICODE  204
#define PCRE2_ERROR_TURKISH_CASING_REQUIRES_UTF    205
#define PCRE2_ERROR_EXTRA_CASING_INCOMPATIBLE      206
#define PCRE2_ERROR_ECLASS_NEST_TOO_DEEP           207
#define PCRE2_ERROR_ECLASS_INVALID_OPERATOR        208
#define PCRE2_ERROR_ECLASS_UNEXPECTED_OPERATOR     209
#define PCRE2_ERROR_ECLASS_EXPECTED_OPERAND        210
#define PCRE2_ERROR_ECLASS_MIXED_OPERATORS         211
#define PCRE2_ERROR_ECLASS_HINT_SQUARE_BRACKET     212
#define PCRE2_ERROR_PERL_ECLASS_UNEXPECTED_EXPR    213
#define PCRE2_ERROR_PERL_ECLASS_EMPTY_EXPR         214
#define PCRE2_ERROR_PERL_ECLASS_MISSING_CLOSE      215
#define PCRE2_ERROR_PERL_ECLASS_UNEXPECTED_CHAR    216

/* Searches that ended without a whole match. */
#define PCRE2_ERROR_NOMATCH (-1)
#define PCRE2_ERROR_PARTIAL (-2)

/* Badly encoded text. */
#define PCRE2_ERROR_UTF8_ERR1  (-3)
#define PCRE2_ERROR_UTF8_ERR2  (-4)
#define PCRE2_ERROR_UTF8_ERR3  (-5)
#define PCRE2_ERROR_UTF8_ERR4  (-6)
#define PCRE2_ERROR_UTF8_ERR5  (-7)
#define PCRE2_ERROR_UTF8_ERR6  (-8)
#define PCRE2_ERROR_UTF8_ERR7  (-9)
#define PCRE2_ERROR_UTF8_ERR8  (-10)
#define PCRE2_ERROR_UTF8_ERR9  (-11)
#define PCRE2_ERROR_UTF8_ERR10 (-12)
#define PCRE2_ERROR_UTF8_ERR11 (-13)
#define PCRE2_ERROR_UTF8_ERR12 (-14)
#define PCRE2_ERROR_UTF8_ERR13 (-15)
#define PCRE2_ERROR_UTF8_ERR14 (-16)
#define PCRE2_ERROR_UTF8_ERR15 (-17)
#define PCRE2_ERROR_UTF8_ERR16 (-18)
#define PCRE2_ERROR_UTF8_ERR17 (-19)
#define PCRE2_ERROR_UTF8_ERR18 (-20)
#define PCRE2_ERROR_UTF8_ERR19 (-21)
#define PCRE2_ERROR_UTF8_ERR20 (-22)
#define PCRE2_ERROR_UTF8_ERR21 (-23)
#define PCRE2_ERROR_UTF16_ERR1 (-24)
#define PCRE2_ERROR_UTF16_ERR2 (-25)
#define PCRE2_ERROR_UTF16_ERR3 (-26)
#define PCRE2_ERROR_UTF32_ERR1 (-27)
#define PCRE2_ERROR_UTF32_ERR2 (-28)

/* All other failures. */
#define PCRE2_ERROR_BADDATA           (-29)
#define PCRE2_ERROR_MIXEDTABLES       (-30)
#define PCRE2_ERROR_BADMAGIC          (-31)
#define PCRE2_ERROR_BADMODE           (-32)
#define PCRE2_ERROR_BADOFFSET         (-33)
#define PCRE2_ERROR_BADOPTION         (-34)
#define PCRE2_ERROR_BADREPLACEMENT    (-35)
#define PCRE2_ERROR_BADUTFOFFSET      (-36)
#define PCRE2_ERROR_CALLOUT           (-37)
#define PCRE2_ERROR_DFA_BADRESTART    (-38)
#define PCRE2_ERROR_DFA_RECURSE       (-39)
#define PCRE2_ERROR_DFA_UCOND         (-40)
#define PCRE2_ERROR_DFA_UFUNC         (-41)
#define PCRE2_ERROR_DFA_UITEM         (-42)
#define PCRE2_ERROR_DFA_WSSIZE        (-43)
#define PCRE2_ERROR_INTERNAL          (-44)
#define PCRE2_ERROR_JIT_BADOPTION     (-45)
#define PCRE2_ERROR_JIT_STACKLIMIT    (-46)
#define PCRE2_ERROR_MATCHLIMIT        (-47)
#define PCRE2_ERROR_NOMEMORY          (-48)
#define PCRE2_ERROR_NOSUBSTRING       (-49)
#define PCRE2_ERROR_NOUNIQUESUBSTRING (-50)
#define PCRE2_ERROR_NULL              (-51)
#define PCRE2_ERROR_RECURSELOOP       (-52)
#define PCRE2_ERROR_DEPTHLIMIT        (-53)
#define PCRE2_ERROR_RECURSIONLIMIT    (-53)
#define PCRE2_ERROR_UNAVAILABLE       (-54)
#define PCRE2_ERROR_UNSET             (-55)
#define PCRE2_ERROR_BADOFFSETLIMIT    (-56)
#define PCRE2_ERROR_BADREPESCAPE      (-57)
#define PCRE2_ERROR_REPMISSINGBRACE   (-58)
#define PCRE2_ERROR_BADSUBSTITUTION   (-59)
#define PCRE2_ERROR_BADSUBSPATTERN    (-60)
#define PCRE2_ERROR_TOOMANYREPLACE    (-61)
#define PCRE2_ERROR_BADSERIALIZEDDATA (-62)
#define PCRE2_ERROR_HEAPLIMIT         (-63)
#define PCRE2_ERROR_CONVERT_SYNTAX    (-64)
#define PCRE2_ERROR_INTERNAL_DUPMATCH (-65)
#define PCRE2_ERROR_DFA_UINVALID_UTF  (-66)
#define PCRE2_ERROR_INVALIDOFFSET     (-67)
#define PCRE2_ERROR_JIT_UNSUPPORTED   (-68)
#define PCRE2_ERROR_REPLACECASE       (-69)
#define PCRE2_ERROR_TOOLARGEREPLACE   (-70)

#define PCRE2_SIZE size_t
#define PCRE2_SIZE_MAX SIZE_MAX
/* As a length: the string ends at its first zero byte. */
#define PCRE2_ZERO_TERMINATED (~(size_t)0)
/* As an offset: the group took no part in the match. */
#define PCRE2_UNSET (~(size_t)0)
#ifndef PCRE2_CALL_CONVENTION
#define PCRE2_CALL_CONVENTION
#endif

/* Every symbol ends in _8. These macros let a program leave that out. */
#define PCRE2_SUFFIX(name) name##8
#define PCRE2_UCHAR PCRE2_UCHAR8
#define PCRE2_SPTR PCRE2_SPTR8
#define pcre2_callout_block pcre2_callout_block_8
#define pcre2_callout_enumerate pcre2_callout_enumerate_8
#define pcre2_callout_enumerate_block pcre2_callout_enumerate_block_8
#define pcre2_code pcre2_code_8
#define pcre2_code_copy pcre2_code_copy_8
#define pcre2_code_copy_with_tables pcre2_code_copy_with_tables_8
#define pcre2_code_free pcre2_code_free_8
#define pcre2_compile pcre2_compile_8
#define pcre2_compile_context pcre2_compile_context_8
#define pcre2_compile_context_copy pcre2_compile_context_copy_8
#define pcre2_compile_context_create pcre2_compile_context_create_8
#define pcre2_compile_context_free pcre2_compile_context_free_8
#define pcre2_config pcre2_config_8
#define pcre2_convert_context pcre2_convert_context_8
#define pcre2_convert_context_copy pcre2_convert_context_copy_8
#define pcre2_convert_context_create pcre2_convert_context_create_8
#define pcre2_convert_context_free pcre2_convert_context_free_8
#define pcre2_converted_pattern_free pcre2_converted_pattern_free_8
#define pcre2_dfa_match pcre2_dfa_match_8
#define pcre2_general_context pcre2_general_context_8
#define pcre2_general_context_copy pcre2_general_context_copy_8
#define pcre2_general_context_create pcre2_general_context_create_8
#define pcre2_general_context_free pcre2_general_context_free_8
#define pcre2_get_error_message pcre2_get_error_message_8
#define pcre2_get_mark pcre2_get_mark_8
#define pcre2_get_match_data_heapframes_size pcre2_get_match_data_heapframes_size_8
#define pcre2_get_match_data_size pcre2_get_match_data_size_8
#define pcre2_get_ovector_count pcre2_get_ovector_count_8
#define pcre2_get_ovector_pointer pcre2_get_ovector_pointer_8
#define pcre2_get_startchar pcre2_get_startchar_8
#define pcre2_jit_callback pcre2_jit_callback_8
#define pcre2_jit_compile pcre2_jit_compile_8
#define pcre2_jit_free_unused_memory pcre2_jit_free_unused_memory_8
#define pcre2_jit_match pcre2_jit_match_8
#define pcre2_jit_stack pcre2_jit_stack_8
#define pcre2_jit_stack_assign pcre2_jit_stack_assign_8
#define pcre2_jit_stack_create pcre2_jit_stack_create_8
#define pcre2_jit_stack_free pcre2_jit_stack_free_8
#define pcre2_maketables pcre2_maketables_8
#define pcre2_maketables_free pcre2_maketables_free_8
#define pcre2_match pcre2_match_8
#define pcre2_match_context pcre2_match_context_8
#define pcre2_match_context_copy pcre2_match_context_copy_8
#define pcre2_match_context_create pcre2_match_context_create_8
#define pcre2_match_context_free pcre2_match_context_free_8
#define pcre2_match_data pcre2_match_data_8
#define pcre2_match_data_create pcre2_match_data_create_8
#define pcre2_match_data_create_from_pattern pcre2_match_data_create_from_pattern_8
#define pcre2_match_data_free pcre2_match_data_free_8
#define pcre2_pattern_convert pcre2_pattern_convert_8
#define pcre2_pattern_info pcre2_pattern_info_8
#define pcre2_real_code pcre2_real_code_8
#define pcre2_real_compile_context pcre2_real_compile_context_8
#define pcre2_real_convert_context pcre2_real_convert_context_8
#define pcre2_real_general_context pcre2_real_general_context_8
#define pcre2_real_jit_stack pcre2_real_jit_stack_8
#define pcre2_real_match_context pcre2_real_match_context_8
#define pcre2_real_match_data pcre2_real_match_data_8
#define pcre2_serialize_decode pcre2_serialize_decode_8
#define pcre2_serialize_encode pcre2_serialize_encode_8
#define pcre2_serialize_free pcre2_serialize_free_8
#define pcre2_serialize_get_number_of_codes pcre2_serialize_get_number_of_codes_8
#define pcre2_set_bsr pcre2_set_bsr_8
#define pcre2_set_callout pcre2_set_callout_8
#define pcre2_set_character_tables pcre2_set_character_tables_8
#define pcre2_set_compile_extra_options pcre2_set_compile_extra_options_8
#define pcre2_set_compile_recursion_guard pcre2_set_compile_recursion_guard_8
#define pcre2_set_depth_limit pcre2_set_depth_limit_8
#define pcre2_set_glob_escape pcre2_set_glob_escape_8
#define pcre2_set_glob_separator pcre2_set_glob_separator_8
#define pcre2_set_heap_limit pcre2_set_heap_limit_8
#define pcre2_set_match_limit pcre2_set_match_limit_8
#define pcre2_set_max_pattern_compiled_length pcre2_set_max_pattern_compiled_length_8
#define pcre2_set_max_pattern_length pcre2_set_max_pattern_length_8
#define pcre2_set_max_varlookbehind pcre2_set_max_varlookbehind_8
#define pcre2_set_newline pcre2_set_newline_8
#define pcre2_set_offset_limit pcre2_set_offset_limit_8
#define pcre2_set_optimize pcre2_set_optimize_8
#define pcre2_set_parens_nest_limit pcre2_set_parens_nest_limit_8
#define pcre2_set_recursion_limit pcre2_set_recursion_limit_8
#define pcre2_set_recursion_memory_management pcre2_set_recursion_memory_management_8
#define pcre2_set_substitute_callout pcre2_set_substitute_callout_8
#define pcre2_set_substitute_case_callout pcre2_set_substitute_case_callout_8
#define pcre2_substitute pcre2_substitute_8
#define pcre2_substitute_callout_block pcre2_substitute_callout_block_8
#define pcre2_substring_copy_byname pcre2_substring_copy_byname_8
#define pcre2_substring_copy_bynumber pcre2_substring_copy_bynumber_8
#define pcre2_substring_free pcre2_substring_free_8
#define pcre2_substring_get_byname pcre2_substring_get_byname_8
#define pcre2_substring_get_bynumber pcre2_substring_get_bynumber_8
#define pcre2_substring_length_byname pcre2_substring_length_byname_8
#define pcre2_substring_length_bynumber pcre2_substring_length_bynumber_8
#define pcre2_substring_list_free pcre2_substring_list_free_8
#define pcre2_substring_list_get pcre2_substring_list_get_8
#define pcre2_substring_nametable_scan pcre2_substring_nametable_scan_8
#define pcre2_substring_number_from_name pcre2_substring_number_from_name_8

typedef uint8_t PCRE2_UCHAR;
typedef const uint8_t *PCRE2_SPTR;

typedef struct pcre2_real_code pcre2_code;
typedef struct pcre2_real_match_data pcre2_match_data;
typedef struct pcre2_real_general_context pcre2_general_context;
typedef struct pcre2_real_compile_context pcre2_compile_context;
typedef struct pcre2_real_match_context pcre2_match_context;
typedef struct pcre2_real_convert_context pcre2_convert_context;
typedef struct pcre2_real_jit_stack pcre2_jit_stack;
typedef pcre2_jit_stack *(*pcre2_jit_callback)(void *data);

/* The state of a match at a callout. */
typedef struct pcre2_callout_block {
    uint32_t version;
    uint32_t callout_number;
    uint32_t capture_top;  /* one above the highest group that is set */
    uint32_t capture_last; /* the group that closed last, or 0 */
    size_t *offset_vector;
    PCRE2_SPTR mark;
    PCRE2_SPTR subject;
    size_t subject_length;
    size_t start_match;
    size_t current_position;
    size_t pattern_position; /* where the next item of the pattern starts */
    size_t next_item_length;
    size_t callout_string_offset;
    size_t callout_string_length;
    PCRE2_SPTR callout_string; /* null for a numbered callout */
    uint32_t callout_flags;
} pcre2_callout_block;

/* One callout of a pattern. */
typedef struct pcre2_callout_enumerate_block {
    uint32_t version;
    size_t pattern_position;
    size_t next_item_length;
    uint32_t callout_number;
    size_t callout_string_offset;
    size_t callout_string_length;
    PCRE2_SPTR callout_string;
} pcre2_callout_enumerate_block;

/* A replacement that has just been written. */
typedef struct pcre2_substitute_callout_block {
    uint32_t version;
    PCRE2_SPTR input;
    PCRE2_SPTR output;
    size_t output_offsets[2];
    size_t *ovector;
    uint32_t oveccount;
    uint32_t subscount; /* 1 for the first replacement */
} pcre2_substitute_callout_block;

/* The library. */
int pcre2_config(uint32_t what, void *answer);
int pcre2_get_error_message(int code, PCRE2_UCHAR *buffer, size_t size);
const uint8_t *pcre2_maketables(pcre2_general_context *memory);
void pcre2_maketables_free(pcre2_general_context *memory, const uint8_t *tables);

/* A general context is an allocator. Null stands for malloc and free. */
pcre2_general_context *pcre2_general_context_create(void *(*allocate)(size_t, void *),
                                                    void (*release)(void *, void *), void *data);
pcre2_general_context *pcre2_general_context_copy(pcre2_general_context *context);
void pcre2_general_context_free(pcre2_general_context *context);

/* Settings for compiling. */
pcre2_compile_context *pcre2_compile_context_create(pcre2_general_context *memory);
pcre2_compile_context *pcre2_compile_context_copy(pcre2_compile_context *context);
void pcre2_compile_context_free(pcre2_compile_context *context);
int pcre2_set_bsr(pcre2_compile_context *context, uint32_t bsr);
int pcre2_set_character_tables(pcre2_compile_context *context, const uint8_t *tables);
int pcre2_set_compile_extra_options(pcre2_compile_context *context, uint32_t options);
int pcre2_set_compile_recursion_guard(pcre2_compile_context *context,
                                      int (*guard)(uint32_t, void *), void *data);
int pcre2_set_max_pattern_compiled_length(pcre2_compile_context *context, size_t bytes);
int pcre2_set_max_pattern_length(pcre2_compile_context *context, size_t bytes);
int pcre2_set_max_varlookbehind(pcre2_compile_context *context, uint32_t characters);
int pcre2_set_newline(pcre2_compile_context *context, uint32_t newline);
int pcre2_set_optimize(pcre2_compile_context *context, uint32_t directive);
int pcre2_set_parens_nest_limit(pcre2_compile_context *context, uint32_t depth);

/* Settings for matching. The three limits bound the backtracker; linear patterns ignore them. */
pcre2_match_context *pcre2_match_context_create(pcre2_general_context *memory);
pcre2_match_context *pcre2_match_context_copy(pcre2_match_context *context);
void pcre2_match_context_free(pcre2_match_context *context);
int pcre2_set_match_limit(pcre2_match_context *context, uint32_t steps);
int pcre2_set_depth_limit(pcre2_match_context *context, uint32_t frames);
int pcre2_set_heap_limit(pcre2_match_context *context, uint32_t kibibytes);
int pcre2_set_offset_limit(pcre2_match_context *context, size_t last_start);
int pcre2_set_callout(pcre2_match_context *context, int (*callout)(pcre2_callout_block *, void *),
                      void *data);
int pcre2_set_substitute_callout(pcre2_match_context *context,
                                 int (*callout)(pcre2_substitute_callout_block *, void *),
                                 void *data);
int pcre2_set_substitute_case_callout(pcre2_match_context *context,
                                      size_t (*callout)(PCRE2_SPTR, size_t, PCRE2_UCHAR *, size_t,
                                                        int, void *),
                                      void *data);
int pcre2_set_recursion_limit(pcre2_match_context *context, uint32_t frames);
int pcre2_set_recursion_memory_management(pcre2_match_context *context,
                                          void *(*allocate)(size_t, void *),
                                          void (*release)(void *, void *), void *data);

/* Patterns. */
pcre2_code *pcre2_compile(PCRE2_SPTR pattern, size_t length, uint32_t options, int *error,
                          size_t *error_offset, pcre2_compile_context *context);
pcre2_code *pcre2_code_copy(const pcre2_code *code);
pcre2_code *pcre2_code_copy_with_tables(const pcre2_code *code);
void pcre2_code_free(pcre2_code *code);
int pcre2_pattern_info(const pcre2_code *code, uint32_t what, void *answer);
int pcre2_callout_enumerate(const pcre2_code *code,
                            int (*visit)(pcre2_callout_enumerate_block *, void *), void *data);

/* The result of a search. */
pcre2_match_data *pcre2_match_data_create(uint32_t pairs, pcre2_general_context *memory);
pcre2_match_data *pcre2_match_data_create_from_pattern(const pcre2_code *code,
                                                       pcre2_general_context *memory);
void pcre2_match_data_free(pcre2_match_data *result);
PCRE2_SPTR pcre2_get_mark(pcre2_match_data *result);
size_t pcre2_get_match_data_heapframes_size(pcre2_match_data *result);
size_t pcre2_get_match_data_size(pcre2_match_data *result);
uint32_t pcre2_get_ovector_count(pcre2_match_data *result);
size_t *pcre2_get_ovector_pointer(pcre2_match_data *result);
size_t pcre2_get_startchar(pcre2_match_data *result);

/* Searching and replacing. */
int pcre2_match(const pcre2_code *code, PCRE2_SPTR subject, size_t length, size_t start,
                uint32_t options, pcre2_match_data *result, pcre2_match_context *context);
int pcre2_dfa_match(const pcre2_code *code, PCRE2_SPTR subject, size_t length, size_t start,
                    uint32_t options, pcre2_match_data *result, pcre2_match_context *context,
                    int *workspace, size_t workspace_count);
int pcre2_substitute(const pcre2_code *code, PCRE2_SPTR subject, size_t length, size_t start,
                     uint32_t options, pcre2_match_data *result, pcre2_match_context *context,
                     PCRE2_SPTR replacement, size_t replacement_length, PCRE2_UCHAR *output,
                     size_t *output_length);

/* The text of groups. */
int pcre2_substring_copy_byname(pcre2_match_data *result, PCRE2_SPTR name, PCRE2_UCHAR *buffer,
                                size_t *length);
int pcre2_substring_copy_bynumber(pcre2_match_data *result, uint32_t group, PCRE2_UCHAR *buffer,
                                  size_t *length);
int pcre2_substring_get_byname(pcre2_match_data *result, PCRE2_SPTR name, PCRE2_UCHAR **text,
                               size_t *length);
int pcre2_substring_get_bynumber(pcre2_match_data *result, uint32_t group, PCRE2_UCHAR **text,
                                 size_t *length);
void pcre2_substring_free(PCRE2_UCHAR *text);
int pcre2_substring_length_byname(pcre2_match_data *result, PCRE2_SPTR name, size_t *length);
int pcre2_substring_length_bynumber(pcre2_match_data *result, uint32_t group, size_t *length);
int pcre2_substring_list_get(pcre2_match_data *result, PCRE2_UCHAR ***list, size_t **lengths);
void pcre2_substring_list_free(PCRE2_UCHAR **list);
int pcre2_substring_nametable_scan(const pcre2_code *code, PCRE2_SPTR name, PCRE2_SPTR *first,
                                   PCRE2_SPTR *last);
int pcre2_substring_number_from_name(const pcre2_code *code, PCRE2_SPTR name);

/* The JIT calls succeed and run Pawl. pcre2_jit_match does not check the subject's UTF-8. */
int pcre2_jit_compile(pcre2_code *code, uint32_t options);
int pcre2_jit_match(const pcre2_code *code, PCRE2_SPTR subject, size_t length, size_t start,
                    uint32_t options, pcre2_match_data *result, pcre2_match_context *context);
pcre2_jit_stack *pcre2_jit_stack_create(size_t initial, size_t most, pcre2_general_context *memory);
void pcre2_jit_stack_assign(pcre2_match_context *context, pcre2_jit_callback choose, void *data);
void pcre2_jit_stack_free(pcre2_jit_stack *stack);
void pcre2_jit_free_unused_memory(pcre2_general_context *memory);

/* Saving patterns, in a format of Pawl's own. PCRE2's format is refused. */
int32_t pcre2_serialize_encode(const pcre2_code **codes, int32_t count, uint8_t **bytes,
                               size_t *size, pcre2_general_context *memory);
int32_t pcre2_serialize_decode(pcre2_code **codes, int32_t count, const uint8_t *bytes,
                               pcre2_general_context *memory);
int32_t pcre2_serialize_get_number_of_codes(const uint8_t *bytes);
void pcre2_serialize_free(uint8_t *bytes);

/* Globs and POSIX patterns, rewritten as PCRE2 patterns. */
pcre2_convert_context *pcre2_convert_context_create(pcre2_general_context *memory);
pcre2_convert_context *pcre2_convert_context_copy(pcre2_convert_context *context);
void pcre2_convert_context_free(pcre2_convert_context *context);
int pcre2_set_glob_escape(pcre2_convert_context *context, uint32_t escape);
int pcre2_set_glob_separator(pcre2_convert_context *context, uint32_t separator);
int pcre2_pattern_convert(PCRE2_SPTR pattern, size_t length, uint32_t options, PCRE2_UCHAR **output,
                          size_t *output_length, pcre2_convert_context *context);
void pcre2_converted_pattern_free(PCRE2_UCHAR *pattern);

#ifdef __cplusplus
}
#endif

#endif
