//! The limits that a caller sets.

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// Caps on the size of a pattern, and on the work and memory of one call.
///
/// One budget covers a whole call: every start position, and every match of an iterator or a
/// replacement. Start from [`Limits::default`] or [`Limits::untrusted`] and change what you need.
///
/// ```
/// use pawl::{Error, Limit, Limits, RegexBuilder};
///
/// let limits = Limits::untrusted().steps(1_000).steps_per_byte(0);
/// let re = RegexBuilder::new(r"^(aa+)\1+$").limits(limits).build()?;
/// assert_eq!(re.is_match(&"a".repeat(10_007)), Err(Error::Limit(Limit::Steps)));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Limits {
    pub(crate) pattern_length: usize,
    pub(crate) nesting: u32,
    pub(crate) compiled_size: usize,
    pub(crate) compile_work: u64,
    pub(crate) cache_size: usize,
    pub(crate) memory: usize,
    pub(crate) memory_per_byte: usize,
    pub(crate) steps: u64,
    pub(crate) steps_per_byte: u64,
    pub(crate) meter_linear: bool,
    pub(crate) depth: u32,
    pub(crate) output_size: usize,
}

impl Default for Limits {
    /// For your own patterns on anybody's text. Linear patterns never run out of steps.
    fn default() -> Limits {
        Limits {
            pattern_length: 16 * MIB,
            nesting: 250,
            compiled_size: 256 * MIB,
            compile_work: 1_000_000_000,
            cache_size: 16 * MIB,
            memory: 256 * MIB,
            memory_per_byte: 32,
            steps: 100_000_000,
            steps_per_byte: 1_000,
            meter_linear: false,
            depth: u32::MAX,
            output_size: 2047 * MIB,
        }
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub const fn $name(mut self, value: $type) -> Limits {
            self.$name = value;
            self
        }
    )*};
}

impl Limits {
    /// For anybody's patterns on anybody's text.
    pub const fn untrusted() -> Limits {
        Limits {
            pattern_length: 128 * KIB,
            nesting: 250,
            compiled_size: 8 * MIB,
            compile_work: 20_000_000,
            cache_size: 8 * MIB,
            memory: 48 * MIB,
            memory_per_byte: 0,
            steps: 10_000_000,
            steps_per_byte: 30,
            meter_linear: true,
            depth: u32::MAX,
            output_size: 16 * MIB,
        }
    }

    /// The steps of a call on `len` bytes.
    #[inline]
    pub(crate) fn steps_for(&self, len: usize) -> u64 {
        self.steps.saturating_add(self.steps_per_byte.saturating_mul(len as u64))
    }

    setters! {
        /// Sets the longest pattern, in bytes.
        pattern_length: usize,
        /// Sets how deeply groups may nest.
        nesting: u32,
        /// Sets the most memory for a compiled pattern, in bytes.
        ///
        /// A pattern whose repeats would unroll past it runs on the backtracker.
        compiled_size: usize,
        /// Sets the most steps for compiling.
        compile_work: u64,
        /// Sets the memory for the DFA's states, in bytes for each thread.
        ///
        /// A full cache is emptied, which costs time and is not an error.
        cache_size: usize,
        /// Sets the scratch memory of a call, in bytes, besides [`Limits::memory_per_byte`].
        memory: usize,
        /// Sets the scratch memory that each byte of the subject adds.
        memory_per_byte: usize,
        /// Sets the steps of a call, besides [`Limits::steps_per_byte`].
        steps: u64,
        /// Sets the steps that each byte of the subject adds.
        steps_per_byte: u64,
        /// Sets whether linear patterns can run out of steps too.
        meter_linear: bool,
        /// Sets how many choices and calls the backtracker may hold open at once.
        depth: u32,
        /// Sets how many bytes longer than its subject the result of a replacement may be.
        output_size: usize,
    }
}
