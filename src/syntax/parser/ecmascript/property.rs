//! `\p` and `\P`, whose names must be spelt exactly as Unicode does.

use super::{Flags, Kind, Parser, Result};
use crate::unicode::{CharSet, Class, Property};

/// The binary properties of Unicode's that ECMAScript leaves out.
const LEFT_OUT: [&str; 7] =
    ["grlink", "idsu", "idcompatmathcontinue", "idcompatmathstart", "mcm", "pcm", "incb"];

impl Parser<'_> {
    /// Reads the property after `\p`, or after `\P` if `negated`.
    pub(super) fn property(&mut self, negated: bool) -> Result<CharSet> {
        self.expect(b'{', Kind::UnbracedProperty)?;
        let name = self.until(b'}').ok_or_else(|| self.fault(Kind::UnbracedProperty))?;
        let name = str::from_utf8(name).unwrap_or_default();
        let Some(mut set) = members(name) else { return Err(self.fault(self.why_not(name))) };
        self.allowance.work(set.ranges().len())?;
        // Under `u` the other cases are added to the complement, and under `v` before it is taken.
        if self.flags.has(Flags::UNICODE_SETS) && self.flags.has(Flags::CASELESS) {
            set = self.with_cases(&self.case_rule(), set.ranges().to_vec())?;
        }
        self.complement_if(negated, set)
    }

    fn why_not(&self, name: &str) -> Kind {
        let is_of_strings = matches!(name, "Basic_Emoji" | "Emoji_Keycap_Sequence")
            || matches!(
                name.strip_prefix("RGI_Emoji"),
                Some(
                    "" | "_Modifier_Sequence"
                        | "_Flag_Sequence"
                        | "_Tag_Sequence"
                        | "_ZWJ_Sequence"
                )
            );
        match name {
            "Changes_When_NFKC_Casefolded" | "CWKCF" => {
                Kind::Unsupported("the property Changes_When_NFKC_Casefolded")
            }
            _ if is_of_strings && self.flags.has(Flags::UNICODE_SETS) => {
                Kind::Unsupported("a property of strings")
            }
            _ => Kind::UnknownProperty,
        }
    }
}

fn members(name: &str) -> Option<CharSet> {
    let binary = |name: &str| {
        let is_kept =
            |found: &Property| LEFT_OUT.iter().all(|n| Property::binary(n) != Some(*found));
        Property::binary(name).filter(is_kept)
    };
    let property = match name.split_once('=') {
        Some(("gc" | "General_Category", value)) => Property::spelt(value, Property::long_category),
        Some(("sc" | "Script", value)) => Property::spelt(value, |n| Property::script(n, false)),
        Some(("scx" | "Script_Extensions", value)) => {
            Property::spelt(value, |name| Property::script(name, true))
        }
        Some(_) => None,
        None if name == "Any" => return Some(Class::Any.unicode().clone()),
        None if name == "ASCII" => return Some(Class::Ascii.ascii().clone()),
        None if name == "Assigned" => return Some(Class::Assigned.unicode().clone()),
        None => {
            Property::spelt(name, |name| Property::long_category(name).or_else(|| binary(name)))
        }
    };
    property.map(|property| property.standard_set().clone())
}
