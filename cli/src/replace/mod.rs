//! `pawl replace`: copies files with every match replaced, in memory that does not grow with them.

mod args;
mod form;
mod in_place;
mod rewriter;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use pawl::{Error, Limit};
use same_file::Handle;

pub use args::Args;
use form::Form;
use rewriter::Rewriter;

use crate::complaint::{TROUBLE, check_written, complain, describe, fail};
use crate::standard;

const CHUNK: usize = 64 << 10;

/// Why a file was not copied to its end.
enum Failure {
    Input(io::Error),
    Search(Error),
    Output(io::Error),
}

pub fn run(args: &Args) -> ExitCode {
    let (rewriter, files) =
        match args.operands().and_then(|it| Ok((Rewriter::new(args, &it)?, it.files))) {
            Ok(both) => both,
            Err(message) => return fail(message),
        };
    let mut status = ExitCode::SUCCESS;
    for path in files {
        let message = match replace(args, &rewriter, path) {
            Ok(()) => continue,
            Err(Failure::Output(error)) if !args.in_place => {
                return check_written(Err(error)).map_or_else(fail, |()| status);
            }
            Err(Failure::Input(error) | Failure::Output(error)) => describe(&error),
            Err(Failure::Search(error @ Error::Limit(Limit::Window))) => {
                format!("{error}; raise it with --window")
            }
            Err(Failure::Search(error)) => rewriter.describe(&error),
        };
        let name = if path == "-" { "(standard input)".into() } else { path.to_string_lossy() };
        let outcome = if args.in_place { "; it is unchanged" } else { "" };
        complain(format_args!("{name}: {message}{outcome}"));
        status = ExitCode::from(TROUBLE);
    }
    status
}

fn replace(args: &Args, rewriter: &Rewriter<'_>, path: &Path) -> Result<(), Failure> {
    if args.in_place {
        let (input, mut draft) = in_place::open(path).map_err(Failure::Input)?;
        copy(args, rewriter, input, &mut draft)?;
        return draft.commit().map_err(Failure::Output);
    }
    copy(args, rewriter, open(path).map_err(Failure::Input)?, &mut standard::output())
}

/// Refuses a file that the output is appended to, since that would never end.
fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let (handle, input): (_, Box<dyn Read>) = if path == "-" {
        (Handle::stdin(), Box::new(standard::input()?))
    } else {
        let file = File::open(path)?;
        (Handle::from_file(file.try_clone()?), Box::new(file))
    };
    let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
    match (handle, Handle::stdout()) {
        (Ok(input), Ok(output)) if input == output && is_file(&output) => {
            Err(io::Error::other("input file is also the output; use --in-place"))
        }
        _ => Ok(input),
    }
}

fn copy(
    args: &Args,
    rewriter: &Rewriter<'_>,
    input: impl Read,
    output: &mut impl Write,
) -> Result<(), Failure> {
    let (mut input, mut chunk) = (BufReader::with_capacity(CHUNK, input), Vec::new());
    // The first line shows how the file is written.
    input.by_ref().take(CHUNK as u64).read_until(b'\n', &mut chunk).map_err(Failure::Input)?;
    chunk.extend_from_slice(input.buffer());
    input.consume(input.buffer().len());
    let (mut form, mark) = Form::of(&chunk, args.options.encoding).map_err(Failure::Input)?;
    output.write_all(chunk.drain(..mark).as_slice()).map_err(Failure::Output)?;

    let mut stream = rewriter.stream(form.has_crlf && !args.keep_cr).map_err(Failure::Search)?;
    let mut replaced = Vec::new();
    let mut pass_on =
        |form: &mut Form, result: Result<(), Error>, replaced: &mut Vec<u8>, is_last| {
            let bytes = form.encode(replaced, is_last).map_err(Failure::Input)?;
            output.write_all(bytes).and_then(|()| output.flush()).map_err(Failure::Output)?;
            replaced.clear();
            result.map_err(Failure::Search)
        };
    let mut next = &chunk[..];
    loop {
        let fed = stream.feed(form.decode(next, false).map_err(Failure::Input)?, &mut replaced);
        pass_on(&mut form, fed, &mut replaced, false)?;
        input.consume(input.buffer().len());
        next = input.fill_buf().map_err(Failure::Input)?;
        if next.is_empty() {
            break;
        }
    }
    let fed = stream.feed(form.decode(&[], true).map_err(Failure::Input)?, &mut replaced);
    let finished = fed.and_then(|()| stream.finish(&mut replaced));
    pass_on(&mut form, finished, &mut replaced, true)
}
