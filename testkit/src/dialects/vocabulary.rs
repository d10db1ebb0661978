//! The pieces that random patterns of each dialect are made of. Blanks separate them.

use pawl::Dialect;

/// What one dialect has, besides what all three do.
pub(super) struct Vocabulary {
    /// Sets of flag letters. `-` is none.
    pub flags: &'static str,
    pub atoms: &'static str,
    pub assertions: &'static str,
    pub references: &'static str,
    pub openers: &'static str,
    pub quantifiers: &'static str,
    pub class_members: &'static str,
    /// Fragments that need not make a valid pattern.
    pub scraps: &'static str,
}

pub(super) const COMMON: Vocabulary = Vocabulary {
    flags: "- - - i m",
    atoms: r"a a a a b b b c . . \w \W \d \s \S \n [ab] [^a] A",
    assertions: r"^ $ \b \B",
    references: r"\1 \1 \2",
    openers: "( ( ( ( (?: (?: (?= (?! (?<= (?<!",
    quantifiers: "* * + + ? ? *? +? ?? {2} {0,2} {1,3} {2,} {1,2}? {0}",
    class_members: r"a b c - a-c A-Z k s \w \W \d \D \s \S \n \b \- \] ^ é ß K ſ \x41 \0 \7 & [",
    scraps: r"a b ( ) ( ) [ ] [ ] [^ { } , - ^ $ | * + ? . \ \ 0 1 2 8 : < > = ! (? (?: (?< & # n k u
        x c p i m \1 \b \d \w \x \u \c \0 \k \p {1} {,2} {2,1} 00 41 e9 é 😀 ' _",
};

const ECMASCRIPT: Vocabulary = Vocabulary {
    flags: "s y u u iu iu v v iv iv mu",
    atoms: r"[^] [] \p{Lu} \P{Ll} \p{sc=Greek} \u{e9} \u017f \uD83D\uDE00 \cJ",
    assertions: "",
    references: r"\k<n> \3",
    openers: "(?<n> (?<n> (?<= (?<= (?i: (?-i: (?ms:",
    quantifiers: "",
    class_members: r"\p{Lu} \P{Lu} \P{ASCII} && && -- -- [a-k] [^b] [\w--k] \q{ab|c|} \q{AB|abc} \cA \c1
        \u{1F600} 😀 \uD83D\uDE00 \u0080-\uFFFF \k \B !!",
    scraps: r"\p{L} \P{gc=Nd} \p{letter} \q{ && -- (?<n> \k<n> (?i: (?-: \u{ \uD83D \uDE00 \u0061 / s",
};

const ONIGURUMA: Vocabulary = Vocabulary {
    flags: "i x W P iI DS",
    atoms: r"\h \H \R \N \O \X \p{Upper} \P{L} \p{^Alpha} [[:punct:]] \x{e9} \303\251 \u017f ss st fi
        (?i) (?-i) (?m) (?W)",
    assertions: r"\A \z \Z \G \K",
    references: r"\k<n> \k<-1> \g<1> \g<n> \g<2> \g<0> (?(1))",
    openers: "(?<n> (?'n' (?> (?i: (?m: (?~ (?(1) (?(<n>) (?(a) (?<=",
    quantifiers: "*+ ++ ?+ {,2} {2}? {1,2}+ {2,1} ** +* ?*",
    class_members: r"&& && [a-k] [^b] [:alpha:] [:^lower:] [:upper:] \h \p{Lu} \P{Alnum} \x{61} \x{61-63}
        \u00e9 \xC3\xA9 \cA \M-a ﬁ İ",
    scraps: r"(?# (?i) (?x) (?i: (?~ (?( (?<n> \k<n> \g< \g<1> \p{ \p{L} \x{ \o{ [: :] alpha && \C- \M- \h \K
        \R \A W",
};

const PYTHON: Vocabulary = Vocabulary {
    flags: "s x a ai is",
    atoms: r"\u017f \U0001F600 \xe9 \101",
    assertions: r"\A \Z",
    references: "(?P=n)",
    openers: "(?P<n> (?> (?i: (?-i: (?a: (?s: (?(1) (?(n)",
    quantifiers: "*+ ++ ?+ {,2} {,} {2}+ {1,2}+",
    class_members: r"\u00e9 \U0001F600 \A \8 \400 İ ı i && [:alpha:]",
    scraps: r"(?# (?i) (?x) (?a) (?u) (?i: (?-i: (?( (?P (?P<n> (?P=n) (?> \N{ \U \A \Z \z \8 \400 {,} s",
};

/// Characters on which the dialects' classes and cases differ.
pub(super) const RARE_CHARS: &str =
    "éÉßẞſKkKsStfiIİıﬁﬆσςΣµμÅåǅǆ²٣_-&[]{},:#\\ \r\u{1C}\u{85}\u{2028}\u{FEFF}\u{301}😀𐐀𐐨";

pub(super) const TEMPLATE_PIECES: &str = r"x x - \g<0> \g<0> \n $1 \1 \2 \g<0> \g<1> \g<n> \g<m> \g< \g \n \\ \0 \101 \18 \400 \- \q \b \x41 \g<01> 1 é \";

impl Vocabulary {
    pub fn of(dialect: Dialect) -> &'static Vocabulary {
        match dialect {
            Dialect::Ecmascript => &ECMASCRIPT,
            Dialect::Oniguruma => &ONIGURUMA,
            Dialect::Python => &PYTHON,
            _ => panic!("{dialect} has the generator in `generate`"),
        }
    }
}
