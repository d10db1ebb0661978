//! `pawl batch`: answers one JSON request a line, so that any language can use Pawl as a
//! co-process.

mod answer;
mod cache;
mod request;
mod response;

use std::io::{self, BufRead, Read, Write};
use std::process::ExitCode;

use cache::Cache;
use request::Fields;
use response::{Failure, Kind, Response};

use crate::complaint::{describe, fail};

const EXAMPLES: &str = r#"Examples:
  echo '{"pattern": "(?<=v)\\d+", "subject": "v1 v22", "all": true}' | pawl batch
  echo '{"pattern": "(a+)\\1", "subject": "aaaa", "limits": "untrusted"}' | pawl batch
  echo '{"pattern": "(\\w+) (\\w+)", "subject": "a b", "replace": "$2 $1"}' | pawl batch

A request has `pattern`, and may have `id`, `options`, `subject`, `start`, `match_options`,
`all`, `count`, `replace`, `limits`, `engine`, `dialect` and `flags`. A response has `matches`,
`partial`, `count`, `replaced`, `group_count` or `error`. docs/protocol.md in Pawl's source
describes them."#;

/// A buffer that grew past this is given back after its request.
const KEPT_BUFFER: usize = 1 << 20;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Answer a longer line with an error, without holding it in memory
    #[arg(long, value_name = "BYTES", default_value_t = 256 << 20)]
    max_line: usize,
    /// Keep compiled patterns in about this much memory
    #[arg(long, value_name = "BYTES", default_value_t = 64 << 20)]
    cache_size: usize,
}

pub fn run(args: Args) -> ExitCode {
    match serve(&args, io::stdin().lock(), io::BufWriter::new(io::stdout().lock())) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => fail(describe(&error)),
        _ => ExitCode::SUCCESS,
    }
}

fn serve(args: &Args, mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    let mut cache = Cache::new(args.cache_size);
    let (mut line, mut reply) = (Vec::new(), Vec::new());
    let most = (args.max_line as u64).saturating_add(1);
    while input.by_ref().take(most).read_until(b'\n', &mut line)? > 0 {
        let fields = if line.len() > args.max_line && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
            let message = format!("the line is over {} bytes; see --max-line", args.max_line);
            Err(Failure::new(Kind::Request, message))
        } else {
            Fields::parse(&line)
        };
        let mut response = Response::new(&mut reply, fields.as_ref().ok().and_then(Fields::id));
        let result = fields.and_then(|fields| respond(fields, &mut cache, &mut response));
        response.finish(result, &mut output)?;
        for buffer in [&mut line, &mut reply] {
            buffer.clear();
            buffer.shrink_to(KEPT_BUFFER);
        }
    }
    Ok(())
}

fn respond(
    fields: Fields<'_>,
    cache: &mut Cache,
    response: &mut Response<'_>,
) -> Result<(), Failure> {
    let request = fields.into_request()?;
    cache.with_regex(request.source, |regex| {
        answer::answer(regex, request.search.as_ref(), response)
    })?
}
