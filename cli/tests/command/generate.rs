//! Help, manual pages and completions.

use crate::sandbox::Sandbox;

#[test]
fn help_has_examples() {
    for args in [&["--help"][..], &["grep", "--help"], &["check", "--help"]] {
        let result = Sandbox::new().pawl(args);
        assert!(result.status == 0 && result.out.contains("Examples:\n  pawl "), "{result:?}");
    }
}

#[test]
fn manual_pages() {
    let sandbox = Sandbox::new();
    assert!(sandbox.pawl(&["man"]).out.contains(".TH pawl 1"));
    sandbox.pawl(&["man", "--directory", "man1"]).prints("");
    let page = std::fs::read_to_string(sandbox.path("man1/pawl-grep.1")).unwrap();
    assert!(page.contains(r"\-\-show\-rules"));
    assert!(page.contains(".SH SYNOPSIS\n.nf\npawl grep [OPTIONS] PATTERN [FILE]...\n"));
    assert!(page.contains(".SH EXAMPLES\n.nf\npawl grep ") && page.contains(".SH NOTES"));
    sandbox.pawl(&["man", "grep"]).prints(&page);
    sandbox.pawl(&["man", "sed"]).is("", "pawl: there is no command 'sed'\n", 2);
}

#[test]
fn completions() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Sandbox::new().pawl(&["completions", shell]).out.contains("show-rules"));
    }
}
