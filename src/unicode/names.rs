//! The names of Unicode 16 properties, in lower case and without separators.
//!
//! Each entry lists the aliases of one property, with a space between them.

/// General categories. PCRE knows only the first alias.
#[rustfmt::skip]
pub(super) const CATEGORIES: [&str; 38] = [
    "c other", "cc control cntrl", "cf format", "cn unassigned", "co privateuse", "cs surrogate",
    "l letter", "lc casedletter", "ll lowercaseletter", "lm modifierletter", "lo otherletter",
    "lt titlecaseletter", "lu uppercaseletter", "m mark combiningmark", "mc spacingmark",
    "me enclosingmark", "mn nonspacingmark", "n number", "nd decimalnumber", "nl letternumber",
    "no othernumber", "p punctuation", "pc connectorpunctuation", "pd dashpunctuation",
    "pe closepunctuation", "pf finalpunctuation", "pi initialpunctuation", "po otherpunctuation",
    "ps openpunctuation", "s symbol", "sc currencysymbol", "sk modifiersymbol", "sm mathsymbol",
    "so othersymbol", "z separator", "zl lineseparator", "zp paragraphseparator",
    "zs spaceseparator",
];

/// Scripts.
#[rustfmt::skip]
pub(super) const SCRIPTS: [&str; 171] = [
    "adlam adlm", "ahom", "anatolianhieroglyphs hluw", "arabic arab", "armenian armn",
    "avestan avst", "balinese bali", "bamum bamu", "bassavah bass", "batak batk", "bengali beng",
    "bhaiksuki bhks", "bopomofo bopo", "brahmi brah", "braille brai", "buginese bugi", "buhid buhd",
    "canadianaboriginal cans", "carian cari", "caucasianalbanian aghb", "chakma cakm", "cham",
    "cherokee cher", "chorasmian chrs", "common zyyy", "coptic copt qaac", "cuneiform xsux",
    "cypriot cprt", "cyprominoan cpmn", "cyrillic cyrl", "deseret dsrt", "devanagari deva",
    "divesakuru diak", "dogra dogr", "duployan dupl", "egyptianhieroglyphs egyp", "elbasan elba",
    "elymaic elym", "ethiopic ethi", "garay gara", "georgian geor", "glagolitic glag",
    "gothic goth", "grantha gran", "greek grek", "gujarati gujr", "gunjalagondi gong",
    "gurmukhi guru", "gurungkhema gukh", "han hani", "hangul hang", "hanifirohingya rohg",
    "hanunoo hano", "hatran hatr", "hebrew hebr", "hiragana hira", "imperialaramaic armi",
    "inherited qaai zinh", "inscriptionalpahlavi phli", "inscriptionalparthian prti",
    "javanese java", "kaithi kthi", "kannada knda", "katakana kana", "kawi", "kayahli kali",
    "kharoshthi khar", "khitansmallscript kits", "khmer khmr", "khojki khoj", "khudawadi sind",
    "kiratrai krai", "lao laoo", "latin latn", "lepcha lepc", "limbu limb", "lineara lina",
    "linearb linb", "lisu", "lycian lyci", "lydian lydi", "mahajani mahj", "makasar maka",
    "malayalam mlym", "mandaic mand", "manichaean mani", "marchen marc", "masaramgondi gonm",
    "medefaidrin medf", "meeteimayek mtei", "mendekikakui mend", "meroiticcursive merc",
    "meroitichieroglyphs mero", "miao plrd", "modi", "mongolian mong", "mro mroo", "multani mult",
    "myanmar mymr", "nabataean nbat", "nagmundari nagm", "nandinagari nand", "newtailue talu",
    "newa", "nko nkoo", "nushu nshu", "nyiakengpuachuehmong hmnp", "ogham ogam", "olchiki olck",
    "olonal onao", "oldhungarian hung", "olditalic ital", "oldnortharabian narb", "oldpermic perm",
    "oldpersian xpeo", "oldsogdian sogo", "oldsoutharabian sarb", "oldturkic orkh",
    "olduyghur ougr", "oriya orya", "osage osge", "osmanya osma", "pahawhhmong hmng",
    "palmyrene palm", "paucinhau pauc", "phagspa phag", "phoenician phnx", "psalterpahlavi phlp",
    "rejang rjng", "runic runr", "samaritan samr", "saurashtra saur", "sharada shrd",
    "shavian shaw", "siddham sidd", "signwriting sgnw", "sinhala sinh", "sogdian sogd",
    "sorasompeng sora", "soyombo soyo", "sundanese sund", "sunuwar sunu", "sylotinagri sylo",
    "syriac syrc", "tagalog tglg", "tagbanwa tagb", "taile tale", "taitham lana", "taiviet tavt",
    "takri takr", "tamil taml", "tangsa tnsa", "tangut tang", "telugu telu", "thaana thaa", "thai",
    "tibetan tibt", "tifinagh tfng", "tirhuta tirh", "todhri todr", "toto", "tulutigalari tutg",
    "ugaritic ugar", "vai vaii", "vithkuqi vith", "wancho wcho", "warangciti wara", "yezidi yezi",
    "yi yiii", "zanabazarsquare zanb", "unknown zzzz",
];

/// Binary properties.
#[rustfmt::skip]
pub(super) const BINARY: [&str; 56] = [
    "asciihexdigit ahex", "alphabetic alpha", "bidicontrol bidic", "bidimirrored bidim",
    "caseignorable ci", "cased", "changeswhencasefolded cwcf", "changeswhencasemapped cwcm",
    "changeswhenlowercased cwl", "changeswhentitlecased cwt", "changeswhenuppercased cwu", "dash",
    "defaultignorablecodepoint di", "deprecated dep", "diacritic dia", "emoji",
    "emojicomponent ecomp", "emojimodifier emod", "emojimodifierbase ebase",
    "emojipresentation epres", "extendedpictographic extpict", "extender ext",
    "graphemebase grbase", "graphemeextend grext", "graphemelink grlink", "hexdigit hex",
    "idsbinaryoperator idsb", "idstrinaryoperator idst", "idsunaryoperator idsu",
    "idcompatmathcontinue", "idcompatmathstart", "idcontinue idc", "idstart ids",
    "ideographic ideo", "joincontrol joinc", "logicalorderexception loe", "lowercase lower", "math",
    "modifiercombiningmark mcm", "noncharactercodepoint nchar", "patternsyntax patsyn",
    "patternwhitespace patws", "prependedconcatenationmark pcm", "quotationmark qmark", "radical",
    "regionalindicator ri", "sentenceterminal sterm", "softdotted sd", "terminalpunctuation term",
    "unifiedideograph uideo", "uppercase upper", "variationselector vs", "whitespace space wspace",
    "xidcontinue xidc", "xidstart xids",
    "incb",
];
