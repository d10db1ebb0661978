//! Patterns, sets and limits in a configuration file, with the `serde` feature.
//!
//! | type | is read from |
//! |---|---|
//! | [`Regex`](crate::Regex) | A string, or a table with `pattern` and perhaps `flags`, `dialect`, `options` and `limits`. |
//! | [`RegexSet`](crate::RegexSet) | A list of those. A table there can also have a `name`. |
//! | [`Limits`] | A table with any of the names of its setters. |
//!
//! A pattern is compiled as it is read, so the format gives the place of a bad one. A file can only
//! lower limits: one that is above the *ceiling* is an error, and one that is left out is the
//! ceiling's. That is [`Limits::default`], unless the value is [`Capped`] or read [`Within`] others.
//!
//! ```
//! use pawl::RegexSet;
//! use pawl::de::Capped;
//!
//! #[derive(serde::Deserialize)]
//! struct Config {
//!     rules: Capped<RegexSet>,
//! }
//!
//! let file = r#"{"rules": ["\\d+", {"name": "spam", "pattern": "free", "flags": "i"}]}"#;
//! let Config { rules } = serde_json::from_str(file)?;
//! assert_eq!(rules.first_match("FREE")?, rules.index_of("spam"));
//!
//! let greedy = r#"{"rules": [{"pattern": "a", "limits": {"steps": 99999999999}}]}"#;
//! assert!(serde_json::from_str::<Config>(greedy).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::builder::RegexBuilder;
use super::regex::Regex;
use super::set::{RegexSet, RegexSetBuilder};
use super::text::Text;
use crate::limits::Limits;
use crate::options::Dialect;

/// Reads a `V` under a ceiling that is known only at run time.
///
/// ```
/// use pawl::de::Within;
/// use pawl::{Limits, Regex};
/// use serde::de::DeserializeSeed;
///
/// let short = Within::<Regex>::new(Limits::untrusted().pattern_length(3));
/// assert!(short.deserialize(&mut serde_json::Deserializer::from_str(r#""abcd""#)).is_err());
/// ```
#[derive(Debug)]
pub struct Within<V>(Limits, PhantomData<fn() -> V>);

impl<V> Within<V> {
    /// A seed for a value whose limits are at most `ceiling`.
    pub fn new(ceiling: Limits) -> Self {
        Within(ceiling, PhantomData)
    }
}

/// The limits of a [`Capped`] value.
///
/// ```
/// struct Tight;
///
/// impl pawl::de::Ceiling for Tight {
///     const LIMITS: pawl::Limits = pawl::Limits::untrusted().steps(10_000);
/// }
/// ```
pub trait Ceiling {
    /// No file can raise these.
    const LIMITS: Limits;
}

/// The ceiling [`Limits::untrusted`].
#[derive(Clone, Copy, Debug)]
pub enum Untrusted {}

impl Ceiling for Untrusted {
    const LIMITS: Limits = Limits::untrusted();
}

/// A `V` that is read under the ceiling `C`, for a field of a derived type. [The module](self) has an example.
#[derive(Clone, Debug)]
pub struct Capped<V, C = Untrusted>(V, PhantomData<fn() -> C>);

impl<V, C> Capped<V, C> {
    /// The value.
    pub fn into_inner(self) -> V {
        self.0
    }
}

impl<V, C> Deref for Capped<V, C> {
    type Target = V;

    fn deref(&self) -> &V {
        &self.0
    }
}

impl<'de, V, C: Ceiling> Deserialize<'de> for Capped<V, C>
where
    Within<V>: DeserializeSeed<'de, Value = V>,
{
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        Within::new(C::LIMITS).deserialize(source).map(|value| Capped(value, PhantomData))
    }
}

macro_rules! within_default_limits {
    ($([$($generics:tt)*] $value:ty),*) => {$(
        impl<'de, $($generics)*> Deserialize<'de> for $value {
            fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                Within::<Self>::new(Limits::default()).deserialize(source)
            }
        }
    )*};
}

within_default_limits!([] Limits, [T: Text + ?Sized] Regex<T>, [T: Text + ?Sized] RegexSet<T>);

macro_rules! written_limits {
    ($($name:ident: $type:ty),*) => {
        #[derive(Default, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct WrittenLimits {
            $($name: Option<$type>,)*
            meter_linear: Option<bool>,
        }

        impl WrittenLimits {
            fn lower(self, ceiling: Limits) -> Result<Limits, String> {
                let meter_linear = self.meter_linear.unwrap_or(ceiling.meter_linear);
                if ceiling.meter_linear && !meter_linear {
                    return Err("meter_linear may not be turned off".into());
                }
                Ok(Limits {
                    $($name: match self.$name.unwrap_or(ceiling.$name) {
                        value if value <= ceiling.$name => value,
                        _ => return Err(format!("{} may be {} at most", stringify!($name), ceiling.$name)),
                    },)*
                    meter_linear,
                })
            }
        }
    };
}

written_limits! {
    pattern_length: usize, nesting: u32, compiled_size: usize, compile_work: u64, cache_size: usize,
    memory: usize, memory_per_byte: usize, steps: u64, steps_per_byte: u64, depth: u32,
    output_size: usize
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenRule {
    pattern: String,
    name: Option<String>,
    flags: Option<String>,
    dialect: Option<String>,
    #[serde(default)]
    options: Vec<String>,
    #[serde(default)]
    limits: WrittenLimits,
}

impl WrittenRule {
    fn compile<T: Text + ?Sized>(self, ceiling: Limits) -> Result<Regex<T>, String> {
        let mut builder = RegexBuilder::new(&self.pattern);
        builder.limits(self.limits.lower(ceiling)?);
        if let Some(name) = &self.dialect {
            builder.dialect(Dialect::from_name(name).ok_or(format!("unknown dialect {name:?}"))?);
        }
        if let Some(letters) = &self.flags {
            builder.flags(letters);
        }
        for name in &self.options {
            builder.option(name).ok_or(format!("unknown option {name:?}"))?;
        }
        builder.build().map_err(|error| error.to_string())
    }
}

// Errors are raised inside the visitors, where a format still knows the place.

struct LimitsReader(Limits);

impl<'de> Visitor<'de> for LimitsReader {
    type Value = Limits;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a table of limits")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Limits, A::Error> {
        let written = WrittenLimits::deserialize(MapAccessDeserializer::new(map))?;
        written.lower(self.0).map_err(A::Error::custom)
    }
}

/// Reads a pattern and its name. In a set it has an index.
struct RuleReader<T: ?Sized>(Limits, Option<usize>, PhantomData<T>);

impl<T: Text + ?Sized> RuleReader<T> {
    fn finish<E: serde::de::Error>(
        self,
        mut rule: WrittenRule,
    ) -> Result<(Regex<T>, Option<String>), E> {
        let name = rule.name.take();
        match (rule.compile(self.0), self.1, &name) {
            (Ok(regex), ..) => Ok((regex, name)),
            (Err(why), _, Some(name)) => Err(E::custom(format_args!("rule {name}: {why}"))),
            (Err(why), Some(index), _) => Err(E::custom(format_args!("rule {index}: {why}"))),
            (Err(why), ..) => Err(E::custom(why)),
        }
    }
}

impl<'de, T: Text + ?Sized> Visitor<'de> for RuleReader<T> {
    type Value = (Regex<T>, Option<String>);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a pattern, or a table with one")
    }

    fn visit_str<E: serde::de::Error>(self, pattern: &str) -> Result<Self::Value, E> {
        self.finish(WrittenRule { pattern: pattern.into(), ..WrittenRule::default() })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        self.finish(WrittenRule::deserialize(MapAccessDeserializer::new(map))?)
    }
}

impl<'de, T: Text + ?Sized> DeserializeSeed<'de> for RuleReader<T> {
    type Value = (Regex<T>, Option<String>);

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Self::Value, D::Error> {
        source.deserialize_any(self)
    }
}

struct SetReader<T: ?Sized>(Limits, PhantomData<T>);

impl<'de, T: Text + ?Sized> Visitor<'de> for SetReader<T> {
    type Value = RegexSet<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of patterns")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<RegexSet<T>, A::Error> {
        let mut builder = RegexSetBuilder::new([""; 0]);
        for index in 0.. {
            match list.next_element_seed(RuleReader(self.0, Some(index), PhantomData))? {
                Some((regex, Some(name))) => builder.push_named(&name, regex),
                Some((regex, None)) => builder.push(regex),
                None => break,
            };
        }
        builder.build().map_err(A::Error::custom)
    }
}

impl<'de> DeserializeSeed<'de> for Within<Limits> {
    type Value = Limits;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Limits, D::Error> {
        source.deserialize_map(LimitsReader(self.0))
    }
}

impl<'de, T: Text + ?Sized> DeserializeSeed<'de> for Within<Regex<T>> {
    type Value = Regex<T>;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Regex<T>, D::Error> {
        RuleReader(self.0, None, PhantomData).deserialize(source).map(|(regex, _)| regex)
    }
}

impl<'de, T: Text + ?Sized> DeserializeSeed<'de> for Within<RegexSet<T>> {
    type Value = RegexSet<T>;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<RegexSet<T>, D::Error> {
        source.deserialize_seq(SetReader(self.0, PhantomData))
    }
}
