//! `--include`, `--exclude` and `--exclude-dir`.
//!
//! The order of the first two among each other matters, which clap's derive cannot express.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches, value_parser};

use super::glob::Glob;
use crate::complaint::describe_regex_error;

/// The globs as they were given.
pub struct FilterArgs {
    /// In the order of the command line, each with whether it includes.
    files: Vec<(OsString, bool)>,
    excluded_directories: Vec<OsString>,
}

/// Which names are searched.
pub struct NameFilters {
    files: Vec<(Glob, bool)>,
    excluded_directories: Vec<Glob>,
}

impl clap::Args for FilterArgs {
    fn augment_args(command: Command) -> Command {
        let options = [
            ("include", "Search only the files whose names match"),
            ("exclude", "Skip the files whose names match"),
            ("exclude-dir", "Skip the directories whose names match"),
        ];
        command.args(options.map(|(id, help)| {
            let option = Arg::new(id).long(id).help(help).value_name("GLOB");
            option.action(ArgAction::Append).value_parser(value_parser!(OsString))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for FilterArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let globs = |id| matches.get_many::<OsString>(id).into_iter().flatten().cloned();
        let placed = |id, includes| {
            let filters = globs(id).map(move |glob| (glob, includes));
            matches.indices_of(id).into_iter().flatten().zip(filters)
        };
        let files: BTreeMap<_, _> =
            placed("include", true).chain(placed("exclude", false)).collect();
        Ok(FilterArgs {
            files: files.into_values().collect(),
            excluded_directories: globs("exclude-dir").collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl FilterArgs {
    pub fn compile(&self, unicode: bool) -> Result<NameFilters, String> {
        let glob = |text: &[u8]| {
            Glob::new(text, unicode)
                .map_err(|error| format!("a glob: {}", describe_regex_error(&error)))
        };
        let file = |(text, includes): &(OsString, bool)| {
            glob(text.as_encoded_bytes()).map(|glob| (glob, *includes))
        };
        let directory = |text: &OsString| {
            let text = text.as_encoded_bytes();
            let last = text.iter().rposition(|&byte| byte != b'/').unwrap_or(0);
            glob(text.get(..=last).unwrap_or(text))
        };
        Ok(NameFilters {
            files: self.files.iter().map(file).collect::<Result<_, _>>()?,
            excluded_directories: self
                .excluded_directories
                .iter()
                .map(directory)
                .collect::<Result<_, _>>()?,
        })
    }
}

impl NameFilters {
    /// The last glob that matches decides. If none does, the first says what the user is after.
    pub fn admits_file(&self, name: &OsStr) -> bool {
        match self.files.iter().rfind(|(glob, _)| glob.matches(name.as_encoded_bytes())) {
            Some(&(_, includes)) => includes,
            None => self.files.first().is_none_or(|(_, includes)| !includes),
        }
    }

    pub fn admits_directory(&self, name: &OsStr) -> bool {
        let name = name.as_encoded_bytes();
        !self.excluded_directories.iter().any(|glob| glob.matches(name))
    }
}
