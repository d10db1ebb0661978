//! A compiled pattern, with what C callers want to know about it.

use pawl::Guarantee;
use pawl::bytes::Regex;

use crate::boundary::shield;
use crate::exhibits::Exhibits;
use crate::flags::{self, extra, has};
use crate::recipe::{Recipe, Refusal, Settings};
use crate::status;
use crate::utf8;

/// Leading settings that are reported as options, and that `PatternInfo` does not tell of.
const LEADING_OPTIONS: &[(&str, u32)] = &[
    ("NO_AUTO_POSSESS", flags::NO_AUTO_POSSESS),
    ("NO_DOTSTAR_ANCHOR", flags::NO_DOTSTAR_ANCHOR),
    ("NO_START_OPT", flags::NO_START_OPTIMIZE),
];
const LEADING_EXTRA_OPTIONS: &[(&str, u32)] =
    &[("CASELESS_RESTRICT", extra::CASELESS_RESTRICT), ("TURKISH_CASING", extra::TURKISH_CASING)];

/// One bit for each byte.
pub type Bitmap = [u8; 32];

/// A compiled pattern. It is immutable, and any number of threads may search with it.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub regex: Regex,
    /// As the caller gave them.
    pub settings: Settings,
    pub exhibits: Exhibits,
    pub is_utf: bool,
    pub is_linear: bool,
    /// Its groups tell all that there is to know of a match: it has no callout, mark or `\K`.
    pub is_plain: bool,
    pub has_callouts: bool,
    /// Whether it may have a `\K`. If not, each match starts where its attempt began.
    pub may_move_start: bool,
}

/// What is known of where a match starts.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum First {
    Unknown,
    Byte(u8),
    LineStart,
}

impl First {
    /// The number by which both APIs tell the three apart.
    pub fn kind(self) -> u32 {
        match self {
            First::Unknown => 0,
            First::Byte(_) => 1,
            First::LineStart => 2,
        }
    }
}

impl Pattern {
    /// Compiles `recipe`. It does not panic.
    pub fn new(recipe: &Recipe<'_>) -> Result<Pattern, Refusal> {
        let compile = || recipe.compile().map(|regex| Pattern::around(regex, recipe));
        shield(status::COMPILE_INTERNAL.into(), compile)
    }

    fn around(regex: Regex, recipe: &Recipe<'_>) -> Pattern {
        let info = regex.info();
        let mut exhibits = Exhibits::new(&info.names().collect::<Vec<_>>(), info.marks());
        for point in info.callouts() {
            if let Some((string, offset)) = point.string().zip(point.string_offset()) {
                exhibits.add_callout_string(offset, recipe.text[offset - 1], string);
            }
        }
        let (is_utf, has_callouts) = (info.utf(), info.callouts().len() > 0);
        let may_move_start =
            recipe.text.contains(&b'K') && recipe.text.windows(2).any(|pair| pair == br"\K");
        Pattern {
            settings: recipe.settings,
            exhibits,
            is_utf,
            has_callouts,
            may_move_start,
            is_linear: regex.guarantee() == Guarantee::Linear,
            is_plain: !has_callouts && !may_move_start && info.marks().len() == 0,
            regex,
        }
    }

    /// The number of groups, without group 0.
    pub fn group_count(&self) -> u32 {
        self.regex.captures_len() as u32 - 1
    }

    /// The bytes of memory that it holds. Searches make that grow.
    pub fn memory_usage(&self) -> usize {
        size_of::<Pattern>() + self.exhibits.bytes().len() + self.regex.memory_usage()
    }

    /// The settings once the pattern's own, such as `(*UTF)` and a leading `^`, are counted in.
    pub fn actual_settings(&self) -> Settings {
        let info = self.regex.info();
        let found = [
            (flags::UTF, info.utf()),
            (flags::UCP, info.ucp()),
            (flags::ANCHORED, info.is_anchored()),
        ];
        let options = found.iter().filter(|(_, holds)| *holds).fold(0, |all, (bit, _)| all | bit);
        Settings {
            options: self.settings.options | options | self.leading(LEADING_OPTIONS),
            extra_options: self.settings.extra_options | self.leading(LEADING_EXTRA_OPTIONS),
            newline: info.newline(),
            bsr_any_crlf: info.bsr_any_crlf(),
            ..self.settings
        }
    }

    /// The bits of those settings in `table` that the text opens with.
    fn leading(&self, table: &[(&str, u32)]) -> u32 {
        let is_syntax = !has(self.settings.options, flags::LITERAL);
        let items = self.regex.as_bytes().split(|&byte| byte == b')');
        let names = items.map_while(|item| item.strip_prefix(b"(*"));
        let names = names.take_while(|name| is_syntax && !name.contains(&b':'));
        let bit = |name: &[u8]| Some(table.iter().find(|(it, _)| it.as_bytes() == name)?.1);
        names.filter_map(bit).fold(0, |all, bit| all | bit)
    }

    pub fn first(&self) -> First {
        let info = self.regex.info();
        match info.first_byte() {
            Some(byte) => First::Byte(byte),
            None if info.starts_at_line_start() && !info.is_anchored() => First::LineStart,
            None => First::Unknown,
        }
    }

    /// The bytes that a match can start with, where [`Pattern::first`] has nothing better.
    pub fn first_bytes(&self) -> Option<Bitmap> {
        let pack = |members: [bool; 256]| {
            let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
            std::array::from_fn(|index| byte(&members[8 * index..][..8]))
        };
        self.regex.info().first_bytes().filter(|_| self.first() == First::Unknown).map(pack)
    }

    /// The first offset that look-behind from `at` may read, and then `more` characters before it.
    pub fn look_back(&self, subject: &[u8], at: usize, more: usize) -> usize {
        let characters = self.regex.info().max_look_behind() as usize + more;
        let mut starts = (0..=at).rev().filter(|&offset| {
            offset == at || !self.is_utf || !utf8::is_continuation(subject[offset])
        });
        starts.nth(characters).unwrap_or(0)
    }

    /// Whether an attempt that has looked at no character can be a partial match.
    pub fn may_be_partial_on_nothing(&self) -> bool {
        let info = self.regex.info();
        info.max_look_behind() > 0 || info.may_match_empty()
    }

    /// Whether invalid UTF-8 in a subject is passed over, and is not an error.
    #[inline]
    pub fn skips_invalid_utf8(&self) -> bool {
        has(self.settings.options, flags::MATCH_INVALID_UTF)
    }
}
