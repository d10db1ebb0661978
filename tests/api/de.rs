//! Patterns, sets and limits from a configuration file.

use pawl::de::Capped;
use pawl::{Error, Limit, Limits, Regex, RegexSet, bytes};
use serde_json::from_str;

#[test]
fn a_rule_has_its_own_flags_dialect_options_and_limits() {
    let file = r#"["a.c",
        {"name": "js", "pattern": "\\u{41}", "dialect": "ecmascript", "flags": "iu"},
        {"pattern": "x.y", "options": ["dotall"]}]"#;
    let set: bytes::RegexSet = from_str(file).unwrap();
    assert_eq!(Vec::from_iter(set.matches(b"a\nc x\ny").unwrap()), [1, 2]);
    assert_eq!(set.name(1), Some("js"));

    let file = r#"{"pattern": "^(aa+)\\1+$", "limits": {"steps": 9, "steps_per_byte": 0}}"#;
    let slow: Regex = from_str(file).unwrap();
    assert_eq!(slow.is_match(&"a".repeat(101)), Err(Error::Limit(Limit::Steps)));
}

#[test]
fn a_bad_rule_is_an_error_with_its_place() {
    let cases = [
        (r#""b(""#, "rule 1: "),
        (r#"{"name": "n", "pattern": "b("}"#, "rule n: "),
        (r#"{"pattern": "b", "flag": "i"}"#, "unknown field `flag`"),
        (r#"{"pattern": "b", "options": ["dot_all"]}"#, "unknown option"),
        (r#"{"pattern": "b", "dialect": "js"}"#, "unknown dialect"),
    ];
    for (rule, message) in cases {
        let error = from_str::<RegexSet>(&format!("[\"a\",\n{rule},\n\"c\"]")).unwrap_err();
        assert!(error.line() == 2 && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_file_can_lower_limits_and_cannot_raise_them() {
    let capped = |file| from_str::<Capped<Limits>>(file).map(Capped::into_inner);
    assert_eq!(capped(r#"{"steps": 5}"#).unwrap(), Limits::untrusted().steps(5));
    assert_eq!(from_str::<Limits>(r#"{"depth": 5}"#).unwrap(), Limits::default().depth(5));
    for raised in
        [r#"{"steps": 10000001}"#, r#"{"meter_linear": false}"#, r#"{"memory_per_byte": 1}"#]
    {
        assert!(capped(raised).is_err() && from_str::<Limits>(raised).is_ok(), "{raised}");
    }
    let long = format!("{:?}", "a".repeat(200_000));
    assert!(from_str::<Capped<Regex>>(&long).is_err() && from_str::<Regex>(&long).is_ok());
}
