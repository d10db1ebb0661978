//! The sets of characters from which `\X` is built.

use std::sync::LazyLock;

use super::property::load;
use super::{CharSet, MAX_CHAR};

/// Characters by the part that they play in a grapheme cluster.
pub(crate) struct GraphemeSets {
    /// A cluster by itself. CR is left out, since it joins LF.
    pub control: CharSet,
    /// Joins the character after it.
    pub prepend: CharSet,
    /// What a prepended character can join.
    pub after_prepend: CharSet,
    /// Has no rule but to take a tail.
    pub plain: CharSet,
    /// Joins the character before it.
    pub tail: CharSet,
    /// The part of `tail` that may come between an emoji and its joiner.
    pub extend: CharSet,
    /// An emoji.
    pub pictograph: CharSet,
    /// Half of a flag.
    pub regional: CharSet,
    /// A leading Hangul consonant.
    pub leading: CharSet,
    /// A Hangul vowel, or a syllable: what can follow a leading consonant, besides another.
    pub nucleus: CharSet,
    /// A Hangul vowel, or a syllable that ends in one.
    pub open: CharSet,
    /// A Hangul syllable that ends in a consonant.
    pub closed: CharSet,
    /// A Hangul vowel.
    pub vowel: CharSet,
    /// A trailing Hangul consonant.
    pub trailing: CharSet,
}

impl GraphemeSets {
    /// The sets, shared by the process.
    pub(crate) fn get() -> &'static GraphemeSets {
        static SETS: LazyLock<GraphemeSets> = LazyLock::new(GraphemeSets::load);
        &SETS
    }

    fn load() -> GraphemeSets {
        let of = |kinds: &str| {
            let sets: Vec<_> = kinds.split(' ').map(|kind| load(&format!("gcb={kind}"))).collect();
            CharSet::union_of(&sets)
        };
        let pictograph = load("extendedpictographic");
        let after_prepend =
            CharSet::union_of([&of("cr lf control"), &pictograph]).complement(MAX_CHAR);
        GraphemeSets {
            control: of("lf control").leak(),
            prepend: of("prepend").leak(),
            plain: after_prepend.difference(&of("prepend ri l v t lv lvt")).leak(),
            after_prepend: after_prepend.leak(),
            tail: of("extend spacingmark zwj").leak(),
            extend: of("extend").leak(),
            pictograph: pictograph.leak(),
            regional: of("ri").leak(),
            leading: of("l").leak(),
            nucleus: of("v lv lvt").leak(),
            open: of("v lv").leak(),
            closed: of("lvt").leak(),
            vowel: of("v").leak(),
            trailing: of("t").leak(),
        }
    }
}
