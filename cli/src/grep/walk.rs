//! From the operands to the files that are searched, in GNU grep's order and under its names.

use std::ffi::{OsStr, OsString};
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};
use std::vec;

use same_file::Handle;

use super::args::{Directories, FileArgs};
use super::filters::NameFilters;
use crate::complaint::describe;

/// Something to search.
pub enum Source {
    StandardInput,
    /// A file that an operand names.
    Named(PathBuf),
    /// A file that was found in a directory.
    Found(PathBuf),
}

/// Why a part of a directory is passed over.
pub enum Snag {
    /// With the message for it.
    Unreadable(String),
    /// A link to a directory that is being searched already, so that nothing is missed.
    Loop(PathBuf),
}

type Sources<'a> = Box<dyn Iterator<Item = Result<Source, Snag>> + 'a>;

/// Each source in turn.
pub fn sources<'a>(
    operands: &'a [OsString],
    args: &'a FileArgs,
    filters: &'a NameFilters,
) -> Sources<'a> {
    if !operands.is_empty() {
        Box::new(operands.iter().flat_map(|operand| expand(Path::new(operand), args, filters)))
    } else if args.directories() == Directories::Recurse {
        walk(PathBuf::new(), args, filters)
    } else {
        Box::new([Ok(Source::StandardInput)].into_iter())
    }
}

fn expand<'a>(path: &Path, args: &FileArgs, filters: &'a NameFilters) -> Sources<'a> {
    let wanted = if path == "-" {
        return Box::new([Ok(Source::StandardInput)].into_iter());
    } else if !path.is_dir() {
        filters.admits_file(path.as_os_str()) || !path.exists()
    } else if !filters.admits_directory(path.as_os_str()) {
        false
    } else if args.directories() == Directories::Recurse {
        let trimmed =
            path.to_str().map(|text| text.trim_end_matches('/')).filter(|it| !it.is_empty());
        return walk(trimmed.map_or(path, Path::new).to_owned(), args, filters);
    } else {
        args.directories() == Directories::Read
    };
    Box::new(wanted.then(|| Ok(Source::Named(path.to_owned()))).into_iter())
}

/// The regular files under `root`, where the empty path is the current directory.
fn walk<'a>(root: PathBuf, args: &FileArgs, filters: &'a NameFilters) -> Sources<'a> {
    let mut walk = Walk { filters, follows_links: args.dereference_recursive, open: Vec::new() };
    Box::new(walk.enter(root).err().map(Err).into_iter().chain(walk))
}

/// Goes depth first. The crates that do so find other loops than grep: walkdir only those that
/// close at a link, and ignore also those that lead above the root, where it then misses files.
struct Walk<'a> {
    filters: &'a NameFilters,
    follows_links: bool,
    /// From the root down.
    open: Vec<Directory>,
}

struct Directory {
    path: PathBuf,
    /// Only links make loops, so it is known only if they are followed.
    identity: Option<Handle>,
    entries: vec::IntoIter<(OsString, FileType)>,
}

impl Walk<'_> {
    fn enter(&mut self, path: PathBuf) -> Result<(), Snag> {
        let place = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
        let unreadable = |error| unreadable(place, &error);
        let identity = self.follows_links.then(|| Handle::from_path(place));
        let identity = identity.transpose().map_err(unreadable)?;
        if identity.is_some() && self.open.iter().any(|above| above.identity == identity) {
            return Err(Snag::Loop(path));
        }
        let entries = entries(place).map_err(unreadable)?.into_iter();
        self.open.push(Directory { path, identity, entries });
        Ok(())
    }

    /// The entry at `path`, if it is a file to search.
    fn visit(
        &mut self,
        path: PathBuf,
        name: &OsStr,
        kind: FileType,
    ) -> Result<Option<Source>, Snag> {
        let is_followed = kind.is_symlink() && self.follows_links;
        match if is_followed { fs::metadata(&path).map(|it| it.file_type()) } else { Ok(kind) } {
            Ok(kind) if kind.is_dir() && self.filters.admits_directory(name) => {
                self.enter(path).map(|()| None)
            }
            Ok(kind) if kind.is_file() && self.filters.admits_file(name) => {
                Ok(Some(Source::Found(path)))
            }
            Err(error) if self.filters.admits_file(name) => Err(unreadable(&path, &error)),
            _ => Ok(None),
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = Result<Source, Snag>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let directory = self.open.last_mut()?;
            let Some((name, kind)) = directory.entries.next() else {
                self.open.pop();
                continue;
            };
            let path = directory.path.join(&name);
            if let Some(item) = self.visit(path, &name, kind).transpose() {
                return Some(item);
            }
        }
    }
}

/// They are read at once, so that a deep tree does not run out of descriptors.
fn entries(directory: &Path) -> io::Result<Vec<(OsString, FileType)>> {
    let describe = |entry: fs::DirEntry| Ok((entry.file_name(), entry.file_type()?));
    fs::read_dir(directory)?.map(|entry| describe(entry?)).collect()
}

fn unreadable(path: &Path, error: &io::Error) -> Snag {
    Snag::Unreadable(format!("{}: {}", path.display(), describe(error)))
}
