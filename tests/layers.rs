//! The library's modules depend on each other in one direction.

use std::fs;
use std::path::Path;

/// A module may use only those of earlier layers.
const LAYERS: &[&[&str]] = &[
    &["byte_set", "id", "limits", "tuning", "unicode", "utf8"],
    &["input", "options"],
    &["config", "ir"],
    &["analysis", "subject"],
    &["batch"],
    &["goal"],
    &["list", "prefilter", "syntax", "template"],
    &["backtrack", "error", "nfa"],
    &["dfa"],
    &["plan"],
    &["exec"],
    &["set"],
    &["api"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The code of a file or a folder, without its comments and its tests.
fn code(path: &Path) -> String {
    if path.file_stem().unwrap() == "tests" {
        return String::new();
    } else if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn modules_use_only_earlier_layers() {
    let import = pawl::Regex::new(r"\bcrate::(\w+)").unwrap();
    let mut imports = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "internals"].contains(&module) {
            continue;
        }
        let own = layer(module).unwrap_or_else(|| panic!("{module} has no layer"));
        for found in import.captures_iter(&code(&path)) {
            let used = &found.unwrap()[1];
            // Any other name is one that the crate's root takes from the API.
            let theirs = layer(used).or(layer("api")).unwrap();
            let is_own = used == module || (module == "api" && theirs == own);
            assert!(is_own || theirs < own, "{module} uses {used}");
            imports += 1;
        }
    }
    assert!(imports > 100, "only {imports} imports were seen");
}
