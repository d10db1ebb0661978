//! The library's modules, and the files of each folder, depend on each other in one direction.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// A module may use only those of earlier layers.
const LAYERS: &[&[&str]] = &[
    &["byte_set", "id", "limits", "tuning", "unicode", "utf8"],
    &["input", "options"],
    &["config", "ir"],
    &["analysis", "subject"],
    &["batch"],
    &["goal"],
    &["list", "prefilter", "syntax", "template"],
    &["backtrack", "error", "nfa", "witness"],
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

/// The files beside `file` that it imports from, by their names or through their folder's module.
fn siblings_used(file: &Path, files: &[PathBuf]) -> Vec<PathBuf> {
    let import = pawl::Regex::new(r"(?<!::)\bsuper::(\{[^;]*\}|\w+)").unwrap();
    let module = fs::read_to_string(file.with_file_name("mod.rs")).unwrap_or_default();
    let text = code(file);
    let imports = Vec::from_iter(import.captures_iter(&text).map(|it| it.unwrap()[1].to_owned()));
    let is_used = |sibling: &&PathBuf| {
        let name = sibling.file_stem().unwrap().to_str().unwrap();
        let exported = module.split(';').filter(|it| it.contains(&format!("use {name}::")));
        let exported =
            Vec::from_iter(exported.flat_map(|it| words(it.rsplit("::").next().unwrap())));
        imports.iter().flat_map(|it| words(it)).any(|word| word == name || exported.contains(&word))
    };
    files.iter().filter(|&sibling| sibling != file).filter(is_used).cloned().collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut folders = vec![root.join("src"), root.join("capi/src")];
    let mut imports = 0;
    while let Some(folder) = folders.pop() {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let (inner, files): (Vec<_>, Vec<_>) = paths.partition(|path| path.is_dir());
        folders.extend(inner);
        let mut uses =
            BTreeMap::from_iter(files.iter().map(|file| (file, siblings_used(file, &files))));
        uses.retain(|file, _| !file.ends_with("mod.rs"));
        imports += uses.values().map(Vec::len).sum::<usize>();
        // What is left when no more files can be put in order is on a circle, or leads to one.
        while let Some((&first, _)) =
            uses.iter().find(|(_, used)| !used.iter().any(|it| uses.contains_key(it)))
        {
            uses.remove(first);
        }
        assert!(uses.is_empty(), "{:?}", uses.keys());
    }
    assert!(imports > 100, "only {imports} imports were seen");
}
