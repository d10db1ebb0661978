//! `regex!` and `bytes::regex!`: a pattern that is written in the program, and compiled once.

/// A `&'static` [`Regex`](crate::Regex) for a literal pattern, compiled when it is first reached.
///
/// ```
/// fn is_price(text: &str) -> Result<bool, pawl::Error> {
///     pawl::regex!(r"^\$\d+(?:\.\d\d)?$").is_match(text)
/// }
/// assert!(is_price("$3.50")? && !is_price("3.50")?);
/// # Ok::<(), pawl::Error>(())
/// ```
///
/// # Panics
///
/// If the pattern is not valid. That is not checked while the program is built.
#[macro_export]
macro_rules! regex {
    ($pattern:literal $(,)?) => {
        $crate::__static_regex!($crate::Regex, $pattern)
    };
}

/// A `&'static` [`bytes::Regex`](crate::bytes::Regex) for a literal pattern, compiled when it is
/// first reached.
///
/// ```
/// assert!(pawl::bytes::regex!(r"^\x89PNG").is_match(b"\x89PNG\r\n")?);
/// # Ok::<(), pawl::Error>(())
/// ```
///
/// # Panics
///
/// If the pattern is not valid. That is not checked while the program is built.
#[doc(hidden)] // An exported macro lands in the root, so `bytes` gives it its name.
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal $(,)?) => {
        $crate::__static_regex!($crate::bytes::Regex, $pattern)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($regex:ty, $pattern:literal) => {{
        static COMPILED: ::std::sync::OnceLock<$regex> = ::std::sync::OnceLock::new();
        COMPILED.get_or_init(|| {
            <$regex>::new($pattern).unwrap_or_else(|error| ::std::panic!("bad pattern: {}", error))
        })
    }};
}
