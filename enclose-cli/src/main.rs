//! The `enclose` command.

mod answer;
mod arguments;
mod caret;
mod input;
mod json;
mod plot;
mod question;
mod rocq;
mod text;
mod warn;
mod watch;

use answer::Answer;
use arguments::Arguments;
use enclose_runtime::budget::monitored;
use enclose_runtime::syntax;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::time::Instant;
use watch::Watch;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    ExitCode::from(run(Arguments::from_command_line()).unwrap_or_else(|message| {
        complain(&message);
        BAD_INPUT
    }))
}

fn complain(message: &str) {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(io::stderr(), "error: {message}");
}

fn run(arguments: Arguments) -> Result<u8, String> {
    let (text, reading_time) = arguments.source.read()?;
    let source = arguments.source.name();
    let explain = |error| caret::explain(&error, &text, &source);
    warn::show(syntax::division_comments(&text), &text, &source);
    let watch = Watch::start();
    let options = monitored(arguments.options, watch.clone(), watch.interrupted);

    let start = Instant::now();
    let parsed = arguments.question.parse(&text).map_err(explain)?;
    warn::show(syntax::unused_names(&text, &parsed), &text, &source);
    if arguments.plot.is_some() && arguments.plot == arguments.rocq {
        return Err("`--plot` and `--rocq` name the same file".into());
    }
    let plot = arguments.plot.map(|path| plot::Request::new(&parsed, path)).transpose()?;
    let rocq = arguments.rocq.map(|path| rocq::Request::new(&parsed, &text, path)).transpose()?;
    let answer = Answer::find(arguments.question, parsed, &text, &options);
    let time = reading_time + start.elapsed();
    let exported = match (&rocq, &answer) {
        (Some(rocq), Ok(answer)) => rocq.save(answer, &options, start.elapsed()),
        _ => Ok(()),
    };

    watch.finish();
    let answer = answer.map_err(explain)?;
    let report: &dyn Display = if arguments.json { &json::object(&answer, time) } else { &answer };
    let mut out = BufWriter::new(io::stdout().lock());
    match writeln!(out, "{report}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            return Err(format!("cannot write the result: {error}"));
        }
        _ => {}
    }
    if let Some(plot) = plot {
        plot.save(&text, &answer)?;
    }
    match (exported, answer.exit_status()) {
        (Err(message), 0) => Err(message),
        // A claim that is refuted or unknown keeps its status.
        (exported, status) => {
            exported.unwrap_or_else(|message| complain(&message));
            Ok(status)
        }
    }
}
