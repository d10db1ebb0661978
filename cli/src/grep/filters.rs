//! `--include`, `--exclude` and `--exclude-dir`.
//!
//! The order of the first two among each other matters, which clap's derive cannot express.

use std::collections::BTreeMap;
use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};
use globset::{Glob, GlobMatcher};

/// Which names are searched.
#[derive(Clone)]
pub struct NameFilters {
    /// In the order of the command line.
    files: Vec<FileFilter>,
    excluded_directories: Vec<GlobMatcher>,
}

#[derive(Clone)]
struct FileFilter {
    glob: GlobMatcher,
    includes: bool,
}

impl clap::Args for NameFilters {
    fn augment_args(command: Command) -> Command {
        let options = [
            ("include", "Search only the files whose names match"),
            ("exclude", "Skip the files whose names match"),
            ("exclude-dir", "Skip the directories whose names match"),
        ];
        let glob = |text: &str| {
            Glob::new(text.strip_suffix('/').unwrap_or(text)).map(|glob| glob.compile_matcher())
        };
        command.args(options.map(|(id, help)| {
            let option = Arg::new(id).long(id).help(help).value_name("GLOB");
            option.action(ArgAction::Append).value_parser(glob)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for NameFilters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let globs = |id| matches.get_many::<GlobMatcher>(id).into_iter().flatten().cloned();
        let placed = |id, includes| {
            let filters = globs(id).map(move |glob| FileFilter { glob, includes });
            matches.indices_of(id).into_iter().flatten().zip(filters)
        };
        let files: BTreeMap<_, _> =
            placed("include", true).chain(placed("exclude", false)).collect();
        Ok(NameFilters {
            files: files.into_values().collect(),
            excluded_directories: globs("exclude-dir").collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl NameFilters {
    /// The last glob that matches decides. If none does, the first says what the user is after.
    pub fn admits_file(&self, name: &Path) -> bool {
        match self.files.iter().rfind(|filter| matches_tail(&filter.glob, name)) {
            Some(filter) => filter.includes,
            None => self.files.first().is_none_or(|filter| !filter.includes),
        }
    }

    pub fn admits_directory(&self, name: &Path) -> bool {
        !self.excluded_directories.iter().any(|glob| matches_tail(glob, name))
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
