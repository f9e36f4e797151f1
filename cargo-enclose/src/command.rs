//! One run of the command: it builds, proves in parallel, and prints each verdict as it comes.

use crate::arguments::Arguments;
use crate::build::build;
use crate::discover::{Found, discover};
use crate::prove::{Limits, Proof, Verdict, prove};
use crate::report::{self, Progress};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// The stack of a thread that proves. Calls are inlined by recursion.
const STACK: usize = 256 << 20;
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub enum Status {
    Proved = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
}

/// A reader that has gone away is no reason to fail.
fn print(text: &str) {
    let _ = writeln!(io::stdout(), "{text}");
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let command =
        std::env::current_exe().map_err(|error| format!("cannot find this executable: {error}"))?;
    let build = build(&arguments.selection, &command)?;
    let Found { proofs, filtered } =
        discover(&build, &command, arguments.filter.as_deref().unwrap_or_default())?;
    match (&arguments.filter, proofs.len()) {
        (Some(filter), 0) if filtered > 0 => return Err(format!("no proof found: none of the {filtered} has `{filter}` in its name")),
        (_, 0) => return Err("no proof found: put `#[enclose::proof(…)]` on a function, or choose other packages or features".to_owned()),
        (_, count) if !arguments.json => print(&format!("\nrunning {count} proof{}", if count == 1 { "" } else { "s" })),
        _ => {}
    }
    let (limits, start) = (
        Limits {
            timeout: arguments.timeout,
            threads: arguments.threads,
            interrupted: watch_interrupts(),
        },
        Instant::now(),
    );
    let show = if arguments.json { report::json } else { report::line };
    let verdicts = prove_all(&proofs, &limits, |proof, verdict, time| {
        print(&show(&proof.description, verdict, time))
    });
    if !arguments.json {
        let failures = proofs
            .iter()
            .zip(&verdicts)
            .filter_map(|(proof, it)| report::failure(&proof.description, &build.root, it));
        let failures = Vec::from_iter(failures).join("\n\n");
        if !failures.is_empty() {
            print(&format!("\nfailures:\n\n{failures}"));
        }
        print(&format!("\n{}\n", report::summary(verdicts.iter(), filtered, start.elapsed())));
    }
    Ok(match verdicts.iter().all(|it| matches!(it, Verdict::Proved(_))) {
        true => Status::Proved,
        false if verdicts.iter().any(|it| matches!(it, Verdict::Refuted(_))) => Status::Refuted,
        false => Status::Undecided,
    })
}

/// A flag that Ctrl-C sets from now on. If the system refuses a handler, Ctrl-C keeps its usual
/// meaning.
fn watch_interrupts() -> &'static AtomicBool {
    let interrupted: &Arc<_> = Box::leak(Box::new(Arc::new(AtomicBool::new(false))));
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, interrupted.clone());
    interrupted
}

/// The verdict of each proof, which `settled` also gets as soon as there is one.
pub fn prove_all(
    proofs: &[Proof],
    limits: &Limits,
    mut settled: impl FnMut(&Proof, &Verdict, Duration),
) -> Vec<Verdict> {
    let (next, (sender, receiver), mut verdicts) =
        (AtomicUsize::new(0), channel(), vec![None; proofs.len()]);
    std::thread::scope(|scope| {
        for _ in 0..limits.threads.min(proofs.len()) {
            let (sender, next) = (sender.clone(), &next);
            let work = move || {
                for (place, proof) in std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                    .map_while(|place| Some((place, proofs.get(place)?)))
                {
                    let start = Instant::now();
                    let verdict = catch_unwind(AssertUnwindSafe(|| prove(proof, limits)));
                    let _ = sender.send((
                        place,
                        verdict.unwrap_or_else(|_| Verdict::internal("the prover panicked")),
                        start.elapsed(),
                    ));
                }
            };
            let _ = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work);
        }
        drop(sender);
        let mut progress = Progress::start();
        loop {
            match receiver.recv_timeout(BETWEEN_UPDATES) {
                Ok((place, verdict, time)) => {
                    progress.clear();
                    settled(&proofs[place], &verdict, time);
                    verdicts[place] = Some(verdict);
                }
                Err(RecvTimeoutError::Timeout) => {
                    let begun = proofs.iter().zip(&verdicts).take(next.load(Relaxed));
                    let running = Vec::from_iter(
                        begun
                            .filter(|(_, it)| it.is_none())
                            .map(|(proof, _)| &*proof.description.name),
                    );
                    progress.show((verdicts.iter().flatten().count(), proofs.len()), &running);
                }
                Err(RecvTimeoutError::Disconnected) => return progress.clear(),
            }
        }
    });
    verdicts
        .into_iter()
        .map(|it| it.unwrap_or_else(|| Verdict::internal("the system gives no thread")))
        .collect()
}
