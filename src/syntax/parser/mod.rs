//! Pattern text to tokens, in one pass from left to right.
//!
//! Each folder is a [`Grammar`], and adds to [`Parser`] the methods that read its constructs. The
//! files here are what they share.

mod chars;
mod cursor;
mod ecmascript;
mod flags;
mod groups;
mod oniguruma;
mod pcre;
mod python;

use super::PatternErrorKind as Kind;
use super::allowance::Allowance;
use super::ast::{Ast, Group, Quantifier, Token};
use super::dialect::Rules;
use super::error::Fault;
use super::names::Names;
use super::sets::Sets;
use crate::ir::{Anchor, Greed, Settings, Span, Verb};
use crate::options::{Dialect, Options};
use crate::unicode::MAX_CHAR;
use chars::Shortcuts;
use flags::Flags;
use groups::OpenGroup;

type Result<T> = std::result::Result<T, Fault>;

/// A long pattern may be mostly comments or classes, so room is not made for all of it at once.
const MOST_TOKENS_RESERVED: usize = 1 << 12;
/// How deeply classes may nest. Reading them recurses.
const DEEPEST_CLASS: u32 = 32;

/// Parses `pattern`, whose groups may be `max_nesting` deep.
pub(super) fn parse<'p>(
    pattern: &'p [u8],
    options: &'p Options,
    rules: &'p Rules,
    max_nesting: u32,
    allowance: &'p Allowance,
) -> Result<Ast<'p>> {
    let parse = match options.dialect {
        Dialect::Pcre2 | Dialect::Pcre1 | Dialect::Perl => parse_by::<pcre::Pcre>,
        Dialect::Ecmascript => parse_by::<ecmascript::Ecmascript>,
        Dialect::Oniguruma => parse_by::<oniguruma::Oniguruma>,
        Dialect::Python => parse_by::<python::Python>,
    };
    parse(pattern, options, rules, max_nesting, allowance)
}

/// The syntax of a dialect. The value is what it alone keeps track of.
trait Grammar<'p>: Default {
    /// Completes the settings and the flags, and reads what may only lead the pattern.
    fn begin(parser: &mut Parser<'p, Self>) -> Result<()>;

    /// What `match_line` puts around the pattern.
    fn line_ends(parser: &Parser<'p, Self>) -> (Anchor, Anchor) {
        if parser.flags.has(Flags::MULTILINE) {
            (Anchor::LineStartOrAfterFinalNewline, Anchor::LineEnd)
        } else {
            (Anchor::Circumflex, Anchor::DollarEndOnly)
        }
    }

    /// What `match_word` puts around the pattern.
    fn word_boundary(parser: &mut Parser<'p, Self>) -> Result<Token>;

    /// Reads the rest of the pattern.
    fn items(parser: &mut Parser<'p, Self>) -> Result<()>;
}

fn parse_by<'p, D: Grammar<'p>>(
    pattern: &'p [u8],
    options: &'p Options,
    rules: &'p Rules,
    max_nesting: u32,
    allowance: &'p Allowance,
) -> Result<Ast<'p>> {
    let settings = Settings {
        utf: options.utf || options.match_invalid_utf,
        match_invalid_utf: options.match_invalid_utf,
        anchored: options.anchored,
        end_anchored: options.endanchored,
        first_line: options.firstline,
        no_start_optimize: options.no_start_optimize,
        no_auto_possess: options.no_auto_possess,
        ..Settings::default()
    };
    let mut parser = Parser {
        pattern,
        at: 0,
        item_start: 0,
        options,
        rules,
        allowance,
        max_nesting: max_nesting as usize,
        flags: Flags::of(options)?,
        repeatable: false,
        open_groups: Vec::new(),
        shortcuts: Shortcuts::default(),
        own: D::default(),
        ast: Ast {
            pattern,
            tokens: Vec::with_capacity(pattern.len().min(MOST_TOKENS_RESERVED)),
            references: Vec::new(),
            sets: Sets::new(allowance),
            names: Names::default(),
            last_group: 0,
            marks: Vec::new(),
            callouts: Vec::new(),
            settings,
            has_look_behind: false,
            has_branch_reset: false,
            keep_in_assertions: options.allow_lookaround_bsk || rules.keep_in_assertions,
        },
    };
    parser.whole_pattern()?;
    Ok(parser.ast)
}

struct Parser<'p, D> {
    pattern: &'p [u8],
    /// The next byte to read.
    at: usize,
    /// The start of the construct being read, for its span or that of an error.
    item_start: usize,
    options: &'p Options,
    rules: &'p Rules,
    allowance: &'p Allowance,
    max_nesting: usize,
    flags: Flags,
    /// Whether a quantifier may come next.
    repeatable: bool,
    open_groups: Vec<OpenGroup>,
    shortcuts: Shortcuts,
    own: D,
    ast: Ast<'p>,
}

impl<'p, D: Grammar<'p>> Parser<'p, D> {
    fn whole_pattern(&mut self) -> Result<()> {
        D::begin(self)?;
        self.item_start = self.at;
        let frame = match self.options {
            Options { match_line: true, .. } => {
                let (start, end) = D::line_ends(self);
                Some((Token::Anchor(start), Token::Anchor(end)))
            }
            Options { match_word: true, .. } => D::word_boundary(self).map(|b| Some((b, b)))?,
            _ => None,
        };
        if let Some((before, _)) = frame {
            self.push_all([before, Token::Open(Group::Plain)]);
        }
        D::items(self)?;
        if let Some((_, after)) = frame {
            self.push_all([Token::Close, after]);
        }
        Ok(())
    }
}

impl<D> Parser<'_, D> {
    /// Checks the pattern's encoding, once it is known whether that is UTF-8.
    fn settle_encoding(&mut self) -> Result<()> {
        if !self.ast.settings.utf {
            return Ok(());
        } else if self.options.never_utf {
            return Err(self.fault(Kind::UtfForbidden));
        }
        self.ast.sets.max = MAX_CHAR;
        str::from_utf8(self.pattern).map(drop).map_err(|error| {
            let offset = error.valid_up_to();
            let end = error.error_len().map_or(self.pattern.len(), |length| offset + length);
            Fault { kind: Kind::InvalidUtf8, span: offset..end, offset }
        })
    }

    /// Notes that a construct starts here, and says whether one does.
    fn begin_item(&mut self) -> Result<bool> {
        self.item_start = self.at;
        self.check_size().map(|()| !self.at_end())
    }

    #[inline]
    fn check_size(&self) -> Result<()> {
        Ok(self.allowance.has_room(size_of_val(&self.ast.tokens[..]))?)
    }

    fn expect_all_closed(&self) -> Result<()> {
        let unclosed = |group: &OpenGroup| Fault::new(Kind::UnclosedGroup, group.span, self.at);
        self.open_groups.last().map(unclosed).map_or(Ok(()), Err)
    }

    /// Reads a run of letters and digits that stand for themselves, as most of a long pattern does.
    #[inline]
    fn push_alphanumerics(&mut self) -> Result<()> {
        let length = self.rest().iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        self.allowance.has_room(length * size_of::<(Token, Span)>())?;
        let run = self.rest()[..length].iter().zip(self.at as u32..);
        let token = |(&byte, start)| (Token::Char(u32::from(byte)), Span { start, end: start + 1 });
        self.ast.tokens.extend(run.map(token));
        self.at += length;
        self.repeatable |= length > 0;
        Ok(())
    }

    /// Adds a token for the text from `item_start` to here.
    #[inline]
    fn push(&mut self, token: Token) {
        self.repeatable = match token {
            Token::Anchor(_) | Token::WordBoundary { .. } => self.rules.repeatable_anchors,
            Token::Verb(verb) => verb == Verb::Accept && self.rules.newer_constructs,
            Token::Keep | Token::Fail | Token::Callout(_) => false,
            Token::Open(_) | Token::Bar | Token::Repeat(_) => false,
            _ => true,
        };
        self.ast.tokens.push((token, self.span()));
    }

    fn push_all(&mut self, tokens: impl IntoIterator<Item = Token>) {
        tokens.into_iter().for_each(|token| self.push(token));
    }

    /// Adds the quantifier that was just read.
    fn push_repeat(&mut self, (min, max): Counts, greed: Greed) -> Result<()> {
        if !self.repeatable {
            return Err(self.fault_at(Kind::NothingToRepeat, self.item_start));
        }
        self.push(Token::Repeat(Quantifier::new(min, max, greed)));
        Ok(())
    }

    /// Reads `*`, `+` or `?`, if one is next.
    #[inline]
    fn repeat_sign(&mut self) -> Option<Counts> {
        let counts = match self.peek()? {
            b'*' => (0, None),
            b'+' => (1, None),
            b'?' => (0, Some(1)),
            _ => return None,
        };
        self.at += 1;
        Some(counts)
    }

    /// Reads the `?` or `+` that may follow a quantifier.
    fn greed_sign(&mut self) -> Greed {
        match () {
            _ if self.eat(b'?') => Greed::Lazy,
            _ if self.eat(b'+') => Greed::Possessive,
            _ => Greed::Greedy,
        }
    }

    /// Reads `{n}` or `{n,m}` with any of the numbers left out, if that is next and `is_valid`.
    fn braces(&mut self, is_valid: fn(&Braces) -> bool) -> Option<Braces> {
        let start = self.at;
        self.eat(b'{').then_some(())?;
        let (low, has_comma) = (self.number(10, usize::MAX), self.eat(b','));
        let high = if has_comma { self.number(10, usize::MAX) } else { low };
        let braces =
            Some(Braces { low, has_comma, high }).filter(|b| self.eat(b'}') && is_valid(b));
        self.at = if braces.is_some() { self.at } else { start };
        braces
    }

    fn span(&self) -> Span {
        Span { start: self.item_start as u32, end: self.at as u32 }
    }
}

/// The fewest iterations of a repeat, and the most if there is a bound.
type Counts = (u32, Option<u32>);

/// A quantifier in braces, as it is written.
struct Braces {
    low: Option<u32>,
    has_comma: bool,
    high: Option<u32>,
}
