//! Turns on the test of PCRE2's own suite when `PCRE2_TESTDATA` says where that is.

fn main() {
    println!("cargo::rerun-if-env-changed=PCRE2_TESTDATA");
    println!("cargo::rustc-check-cfg=cfg(pcre2_testdata)");
    if std::env::var_os("PCRE2_TESTDATA").is_some() {
        println!("cargo::rustc-cfg=pcre2_testdata");
    }
}
