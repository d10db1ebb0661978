//! From the operands to the files that are searched, in GNU grep's order and under its names.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::args::{Directories, FileArgs};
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
pub fn sources<'a>(operands: &'a [OsString], args: &'a FileArgs) -> Sources<'a> {
    if !operands.is_empty() {
        Box::new(operands.iter().flat_map(|operand| expand(Path::new(operand), args)))
    } else if args.directories() == Directories::Recurse {
        walk(Path::new("."), args, |path| path.strip_prefix(".").unwrap_or(path))
    } else {
        Box::new([Ok(Source::StandardInput)].into_iter())
    }
}

fn expand<'a>(path: &Path, args: &FileArgs) -> Sources<'a> {
    let wanted = if path == "-" {
        return Box::new([Ok(Source::StandardInput)].into_iter());
    } else if !path.is_dir() {
        args.filters.admits_file(path) || !path.exists()
    } else if !args.filters.admits_directory(path) {
        false
    } else if args.directories() == Directories::Recurse {
        return walk(path, args, |path| path);
    } else {
        args.directories() == Directories::Read
    };
    Box::new(wanted.then(|| Ok(Source::Named(path.to_owned()))).into_iter())
}

/// The regular files under `root`. No ignore file is obeyed, and hidden files are searched.
fn walk<'a>(root: &Path, args: &FileArgs, shorten: fn(&Path) -> &Path) -> Sources<'a> {
    let filters = args.filters.clone();
    let admits = move |entry: &DirEntry| match entry.file_type() {
        Some(kind) if kind.is_dir() => filters.admits_directory(entry.file_name().as_ref()),
        Some(kind) => kind.is_file() && filters.admits_file(entry.file_name().as_ref()),
        None => false,
    };
    let entries = WalkBuilder::new(root)
        .standard_filters(false)
        .follow_links(args.dereference_recursive)
        .filter_entry(admits)
        .build();
    Box::new(entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.depth() == 0 || entry.file_type()?.is_dir() => None,
        Ok(entry) => Some(Ok(Source::Found(shorten(entry.path()).to_owned()))),
        Err(error) => Some(Err(snag(&error, shorten))),
    }))
}

fn snag(error: &ignore::Error, shorten: fn(&Path) -> &Path) -> Snag {
    match (error, error.io_error()) {
        (ignore::Error::WithDepth { err, .. }, _) => snag(err, shorten),
        (ignore::Error::Loop { child, .. }, _) => Snag::Loop(shorten(child).to_owned()),
        (ignore::Error::WithPath { path, .. }, Some(cause)) => {
            // The walker wraps the system's error in one that names the path again.
            let system =
                std::error::Error::source(cause).and_then(|it| it.downcast_ref::<io::Error>());
            let cause = describe(system.unwrap_or(cause));
            Snag::Unreadable(format!("{}: {cause}", shorten(path).display()))
        }
        _ => Snag::Unreadable(error.to_string()),
    }
}
