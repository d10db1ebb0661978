//! The options whose order among each other matters, which clap's derive cannot express.

use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};
use globset::{Glob, GlobMatcher};

/// The values of the options `ids`, each with its option, in the order of the command line.
fn in_order<T: Clone + Send + Sync + 'static>(
    matches: &ArgMatches,
    ids: &[&'static str],
) -> Vec<(&'static str, T)> {
    let mut found = Vec::new();
    for &id in ids {
        let indices = matches.indices_of(id).into_iter().flatten();
        let values = matches.get_many::<T>(id).into_iter().flatten();
        found.extend(indices.zip(values).map(|(index, value)| (index, (id, value.clone()))));
    }
    found.sort_by_key(|&(index, _)| index);
    found.into_iter().map(|(_, entry)| entry).collect()
}

/// Implements clap's traits for a type with the functions `options` and `read`.
macro_rules! ordered_args {
    ($type:ty) => {
        impl clap::Args for $type {
            fn augment_args(command: Command) -> Command {
                command.args(Self::options())
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }

        impl FromArgMatches for $type {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok(Self::read(matches))
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                *self = Self::read(matches);
                Ok(())
            }
        }
    };
}

ordered_args!(ContextDigits);
ordered_args!(NameFilters);

/// `-NUM`, in which each digit is an option of its own.
pub struct ContextDigits(pub Option<usize>);

impl ContextDigits {
    const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

    fn options() -> impl Iterator<Item = Arg> {
        Self::DIGITS.into_iter().zip('0'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).hide(true).overrides_with("context");
            flag.action(ArgAction::Append).num_args(0).default_missing_value(id)
        })
    }

    fn read(matches: &ArgMatches) -> Self {
        let digits = in_order::<String>(matches, &Self::DIGITS);
        let number: String = digits.into_iter().map(|(_, digit)| digit).collect();
        ContextDigits((!number.is_empty()).then(|| number.parse().unwrap_or(usize::MAX)))
    }
}

/// `--include`, `--exclude` and `--exclude-dir`.
#[derive(Clone)]
pub struct NameFilters {
    /// Each glob, with whether it includes.
    files: Vec<(bool, GlobMatcher)>,
    directories: Vec<GlobMatcher>,
}

impl NameFilters {
    fn options() -> impl Iterator<Item = Arg> {
        let options = [
            ("include", "Search only the files whose names match"),
            ("exclude", "Skip the files whose names match"),
            ("exclude-dir", "Skip the directories whose names match"),
        ];
        let glob = |text: &str| {
            Glob::new(text.strip_suffix('/').unwrap_or(text)).map(|glob| glob.compile_matcher())
        };
        options.into_iter().map(move |(id, help)| {
            let option = Arg::new(id).long(id).help(help).value_name("GLOB");
            option.action(ArgAction::Append).value_parser(glob)
        })
    }

    fn read(matches: &ArgMatches) -> Self {
        let files = in_order(matches, &["include", "exclude"]).into_iter();
        NameFilters {
            files: files.map(|(id, glob)| (id == "include", glob)).collect(),
            directories: matches.get_many("exclude-dir").into_iter().flatten().cloned().collect(),
        }
    }

    /// The last glob that matches decides. If none does, the first says what the user is after.
    pub fn admits_file(&self, name: &Path) -> bool {
        match self.files.iter().rfind(|(_, glob)| matches_tail(glob, name)) {
            Some(&(includes, _)) => includes,
            None => self.files.first().is_none_or(|(includes, _)| !includes),
        }
    }

    pub fn admits_directory(&self, name: &Path) -> bool {
        !self.directories.iter().any(|glob| matches_tail(glob, name))
    }
}

/// Whether `glob` matches all of `path`, or all of it after some slash.
fn matches_tail(glob: &GlobMatcher, path: &Path) -> bool {
    let mut tail = path.components();
    while !glob.is_match(tail.as_path()) {
        if tail.next().is_none() {
            return false;
        }
    }
    true
}
