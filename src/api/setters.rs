//! The option setters that every builder has, written once.

/// Defines a setter for each flag of `self.config.options`, as `method => field`.
macro_rules! flag_setters {
    ($($(#[$doc:meta])* $method:ident => $field:ident,)*) => {
        $(
            $(#[$doc])*
            pub fn $method(&mut self, yes: bool) -> &mut Self {
                self.config.options.$field = yes;
                self
            }
        )*

        /// Turns an option on by its PCRE2 name, as a configuration file would give it.
        ///
        /// The name is in lower case and has no `PCRE2_` or `PCRE2_EXTRA_`: `caseless`, `utf`,
        /// `newline=crlf`, `bsr=anycrlf`. Returns `None`, and changes nothing, for an unknown one.
        ///
        /// ```
        /// let mut builder = pawl::RegexBuilder::new("a.b");
        /// assert!(builder.option("dotall").is_some() && builder.option("dot_all").is_none());
        /// assert!(builder.build()?.is_match("a\nb")?);
        /// # Ok::<(), pawl::Error>(())
        /// ```
        #[must_use = "the name may be unknown"]
        pub fn option(&mut self, name: &str) -> Option<&mut Self> {
            use $crate::Newline;
            Some(match name {
                $(stringify!($field) => self.$method(true),)*
                "newline=lf" => self.newline(Newline::Lf),
                "newline=cr" => self.newline(Newline::Cr),
                "newline=crlf" => self.newline(Newline::CrLf),
                "newline=anycrlf" => self.newline(Newline::AnyCrLf),
                "newline=any" => self.newline(Newline::Any),
                "newline=nul" => self.newline(Newline::Nul),
                "bsr=unicode" => self.bsr_any_crlf(false),
                "bsr=anycrlf" => self.bsr_any_crlf(true),
                _ => return None,
            })
        }
    };
}

/// Defines every setter, in the `impl` of a builder that has a field `config: exec::Config`.
macro_rules! config_setters {
    () => {
        $crate::api::setters::flag_setters! {
            /// Ignores case, as `(?i)` does.
            #[doc(alias = "caseless")]
            case_insensitive => caseless,
            /// Lets `^` and `$` hold at the ends of every line, as `(?m)` does.
            #[doc(alias = "multiline")]
            multi_line => multiline,
            /// Lets `.` match a newline, as `(?s)` does.
            #[doc(alias = "dotall")]
            dot_matches_new_line => dotall,
            /// Ignores white space and `#` comments outside classes, as `(?x)` does.
            #[doc(alias = "extended")]
            ignore_whitespace => extended,
            /// Also ignores spaces and tabs inside classes, as `(?xx)` does.
            extended_more => extended_more,
            /// Makes repeats lazy, and greedy with `?`, as `(?U)` does.
            #[doc(alias = "ungreedy")]
            swap_greed => ungreedy,
            /// Reads the pattern and the subject as UTF-8. A `&str` search always does.
            utf => utf,
            /// Takes `\d`, `\s`, `\w`, `\b` and POSIX classes from Unicode. On for `&str` at first.
            ucp => ucp,
            /// Turns on UTF mode, in which invalid UTF-8 is then unmatchable instead of an error.
            match_invalid_utf => match_invalid_utf,
            /// Takes the whole pattern as plain text. As in PCRE2, options that change the syntax
            /// are then an error, and `match_word` goes by ASCII.
            literal => literal,
            /// Makes each match start where its search does.
            anchored => anchored,
            /// Makes each match end where the subject does.
            #[doc(alias = "endanchored")]
            end_anchored => endanchored,
            /// Lets no match start after the first newline of its search.
            #[doc(alias = "firstline")]
            first_line => firstline,
            /// Wraps the pattern in `^(?:` and `)$`.
            match_line => match_line,
            /// Wraps the pattern in `\b(?:` and `)\b`.
            match_word => match_word,
            /// Stops `$` from holding before a final newline, outside multi-line mode.
            #[doc(alias = "dollar_endonly")]
            dollar_end_only => dollar_endonly,
            /// Lets different groups have the same name, as `(?J)` does.
            #[doc(alias = "dupnames")]
            duplicate_names => dupnames,
            /// Makes only named groups capture, as `(?n)` does.
            no_auto_capture => no_auto_capture,
            /// Lets a back reference to an unset group match the empty string, as in JavaScript.
            match_unset_backref => match_unset_backref,
            /// Reads `[]` as a class with no members, as in JavaScript.
            allow_empty_class => allow_empty_class,
            /// Accepts `\K` inside look-around, where it can put a match's start after its end.
            allow_lookaround_bsk => allow_lookaround_bsk,
            /// Accepts escapes for surrogates, such as `\x{d800}`, in UTF mode.
            allow_surrogate_escapes => allow_surrogate_escapes,
            /// Reads `\U`, `\u` and `\x` as JavaScript does.
            alt_bsux => alt_bsux,
            /// Reads `\U`, `\u` and `\x` as JavaScript does, and accepts `\u{...}` too.
            extra_alt_bsux => extra_alt_bsux,
            /// Lets `^` hold after a newline that ends the subject, in multi-line mode.
            alt_circumflex => alt_circumflex,
            /// Accepts nesting and the operators `||`, `&&`, `--` and `~~` in classes.
            alt_extended_class => alt_extended_class,
            /// Reads escapes in the names of verbs.
            alt_verbnames => alt_verbnames,
            /// Keeps `\d` to ASCII under `ucp`.
            ascii_bsd => ascii_bsd,
            /// Keeps `\s` to ASCII under `ucp`.
            ascii_bss => ascii_bss,
            /// Keeps `\w` and `\b` to ASCII under `ucp`.
            ascii_bsw => ascii_bsw,
            /// Keeps `[:digit:]` and `[:xdigit:]` to ASCII under `ucp`.
            ascii_digit => ascii_digit,
            /// Keeps every POSIX class to ASCII under `ucp`.
            ascii_posix => ascii_posix,
            /// Never pairs an ASCII character with another when case is ignored, as `(?r)` does.
            caseless_restrict => caseless_restrict,
            /// Pairs `i` with `İ` and `ı` with `I` when case is ignored.
            turkish_casing => turkish_casing,
            /// Puts a callout, numbered 255, before every item of the pattern.
            auto_callout => auto_callout,
            /// Reads an unknown or malformed escape as the character after the backslash.
            bad_escape_is_literal => bad_escape_is_literal,
            /// Refuses an unknown escape in the `Pcre1` dialect, as `(?X)` does there.
            #[doc(alias = "extra")]
            strict_escapes => extra,
            /// Reads `\r` as a line feed.
            escaped_cr_is_lf => escaped_cr_is_lf,
            /// Tells an octal escape from a back reference as Python does.
            python_octal => python_octal,
            /// Refuses `\0` with no further octal digit.
            no_bs0 => no_bs0,
            /// Refuses `\C`.
            never_backslash_c => never_backslash_c,
            /// Refuses callouts.
            never_callout => never_callout,
            /// Refuses `ucp`, also from `(*UCP)`.
            never_ucp => never_ucp,
            /// Refuses UTF mode, also from `(*UTF)`.
            never_utf => never_utf,
            /// Never makes a repeat possessive, which only callouts can observe.
            no_auto_possess => no_auto_possess,
            /// Lets a leading `.*` start a match between a CR and an LF, if the pattern names one.
            no_dotstar_anchor => no_dotstar_anchor,
            /// Tries every start position. Verbs and callouts can observe that, and so can a pattern
            /// that opens with `^` or `.*` and could start between a CR and an LF.
            no_start_optimize => no_start_optimize,
            /// Accepts a look-behind of any length, as the ECMAScript and Oniguruma dialects do.
            unbounded_look_behind => unbounded_look_behind,
        }

        /// Sets both [`utf`](Self::utf) and [`ucp`](Self::ucp).
        pub fn unicode(&mut self, yes: bool) -> &mut Self {
            self.utf(yes).ucp(yes)
        }

        /// Sets what ends a line.
        pub fn newline(&mut self, newline: $crate::Newline) -> &mut Self {
            self.config.options.newline = newline;
            self.config.options.bad_line_terminator = false;
            self
        }

        /// Lets CR, LF and CRLF each end a line. `false` undoes that, and no other choice.
        pub fn crlf(&mut self, yes: bool) -> &mut Self {
            use $crate::Newline;
            match (yes, self.config.options.newline) {
                (true, _) => self.newline(Newline::AnyCrLf),
                (false, Newline::AnyCrLf) => self.newline(Newline::Lf),
                (false, _) => self,
            }
        }

        /// Sets the [`newline`](Self::newline) by its byte, which must be LF, CR or 0. With any
        /// other, building fails.
        pub fn line_terminator(&mut self, byte: u8) -> &mut Self {
            use $crate::Newline;
            match byte {
                b'\n' => self.newline(Newline::Lf),
                b'\r' => self.newline(Newline::Cr),
                b'\0' => self.newline(Newline::Nul),
                _ => {
                    self.config.options.bad_line_terminator = true;
                    self
                }
            }
        }

        /// Accepts octal escapes, such as `\0`, `\101` and `\o{101}`. Unlike in the regex crate,
        /// this is on at first.
        pub fn octal(&mut self, yes: bool) -> &mut Self {
            self.config.options.never_octal = !yes;
            self
        }

        /// Keeps `\R` to CR, LF and CRLF.
        pub fn bsr_any_crlf(&mut self, yes: bool) -> &mut Self {
            self.config.options.bsr_any_crlf = yes;
            self
        }

        /// Sets the most characters in a look-behind of variable length. It is 255 at first.
        pub fn max_variable_look_behind(&mut self, characters: u32) -> &mut Self {
            self.config.options.max_variable_look_behind = Some(characters);
            self
        }

        /// Sets whose pattern language is spoken.
        pub fn dialect(&mut self, dialect: $crate::Dialect) -> &mut Self {
            self.config.options.dialect = dialect;
            self
        }

        /// Sets flags by the [letters](crate::Dialect::flag_letters) of the dialect, in place of
        /// any earlier letters. With one that the dialect lacks, building fails.
        ///
        /// ```
        /// use pawl::{Dialect, RegexBuilder};
        ///
        /// let re = RegexBuilder::new(r"^\u{e9}$").dialect(Dialect::Ecmascript).flags("iu").build()?;
        /// assert!(re.is_match("É")? && !re.is_match("É\n")?);
        /// # Ok::<(), pawl::Error>(())
        /// ```
        pub fn flags(&mut self, letters: &str) -> &mut Self {
            letters.clone_into(&mut self.config.options.flags);
            self
        }

        /// Takes the case and the classes of bytes from a locale's tables.
        pub fn tables(
            &mut self,
            tables: impl Into<std::sync::Arc<$crate::ByteTables>>,
        ) -> &mut Self {
            self.config.options.tables = Some(tables.into());
            self
        }

        /// Sets every limit, on compiling and on searching. It replaces any that were set before.
        pub fn limits(&mut self, limits: $crate::Limits) -> &mut Self {
            self.config.limits = limits;
            self
        }

        /// Sets [`Limits::compiled_size`](crate::Limits::compiled_size) alone.
        pub fn size_limit(&mut self, bytes: usize) -> &mut Self {
            self.limits(self.config.limits.compiled_size(bytes))
        }

        /// Sets [`Limits::cache_size`](crate::Limits::cache_size) alone.
        pub fn dfa_size_limit(&mut self, bytes: usize) -> &mut Self {
            self.limits(self.config.limits.cache_size(bytes))
        }

        /// Sets [`Limits::nesting`](crate::Limits::nesting) alone.
        pub fn nest_limit(&mut self, depth: u32) -> &mut Self {
            self.limits(self.config.limits.nesting(depth))
        }

        /// Refuses a pattern that is not [`Guarantee::Linear`](crate::Guarantee::Linear), with an
        /// error that points at the construct.
        pub fn require_linear(&mut self, yes: bool) -> &mut Self {
            self.config.require_linear = yes;
            self
        }

        /// Forces one engine, to compare it with another. The answers do not change.
        pub fn engine(&mut self, engine: $crate::Engine) -> &mut Self {
            self.config.engine = engine;
            self
        }

        /// Switches optimisations off. Not part of the stable API.
        #[cfg(feature = "internals")]
        #[doc(hidden)]
        pub fn tuning(&mut self, tuning: $crate::tuning::Tuning) -> &mut Self {
            self.config.tuning = tuning;
            self
        }

        /// Replaces every compile option. Not part of the stable API.
        #[cfg(feature = "internals")]
        #[doc(hidden)]
        pub fn options(&mut self, options: $crate::options::Options) -> &mut Self {
            self.config.options = options;
            self
        }
    };
}

pub(crate) use {config_setters, flag_setters};
