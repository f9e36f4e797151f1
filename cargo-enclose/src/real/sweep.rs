//! Runs the real function on every input of some batches, on several cores.

use super::process::{Death, Process, Program};
use super::protocol::{Batch, Finding};
use enclose_runtime::roundoff::{Floats, Input};
use std::sync::{Mutex, OnceLock};

/// The most inputs in one request: of a box, and of samples, which are judged one by one.
const BOX_CHUNK: f64 = (1 << 22) as f64;
const SAMPLE_CHUNK: f64 = (1 << 14) as f64;

pub fn count(batches: &[Batch], inputs: &[Input]) -> f64 {
    batches.iter().map(|batch| batch.count(inputs)).sum()
}

/// Batches that hold all these boxes. Boxes that differ in their last side alone are joined where
/// they overlap, and if all have more inputs than the whole range, that is the one batch.
pub fn without_overlap(mut boxes: Vec<Vec<Floats>>, inputs: &[Input]) -> Vec<Batch> {
    let ends = |sides: &[Floats]| Vec::from_iter(sides.iter().flat_map(|side| [side.lo, side.hi]));
    let order = |a: &Vec<f64>, b: &Vec<f64>| {
        a.iter().zip(b).map(|(a, b)| a.total_cmp(b)).find(|it| it.is_ne())
    };
    boxes.sort_by(|a, b| order(&ends(a), &ends(b)).unwrap_or(std::cmp::Ordering::Equal));
    boxes.dedup_by(|next, kept| {
        let (Some((next_last, next_rest)), Some((last, rest))) =
            (next.split_last(), kept.split_last_mut())
        else {
            return true;
        };
        let overlap =
            order(&ends(next_rest), &ends(rest)).is_none() && last.intersect(*next_last).is_some();
        if overlap {
            *last = last.hull(*next_last);
        }
        overlap
    });
    let batches = Vec::from_iter(boxes.iter().map(|sides| Batch::of(sides)));
    let whole = vec![Batch::of(&Vec::from_iter(inputs.iter().map(|input| input.range)))];
    if count(&batches, inputs) < count(&whole, inputs) { batches } else { whole }
}

/// Judges a proof on all inputs of the batches, up to the first that is in doubt.
///
/// A batch leaves the stack only when it is cut in two or judged, and a worker stops only at an
/// empty stack or an outcome. So if no worker has an outcome, the claim holds on every input.
pub fn sweep(
    (program, symbol): (&Program, &str),
    batches: Vec<Batch>,
    inputs: &[Input],
    (threads, is_late): (usize, &(dyn Fn() -> bool + Sync)),
) -> Result<Finding, Death> {
    let (stack, outcome) = (Mutex::new(batches), OnceLock::new());
    let next = || {
        let mut stack = stack.lock().expect("no worker panics");
        loop {
            let batch = stack.pop().filter(|_| outcome.get().is_none())?;
            let chunk = if let Batch::Box(_) = batch { BOX_CHUNK } else { SAMPLE_CHUNK };
            if batch.count(inputs) <= chunk {
                return Some(batch);
            }
            stack.extend(batch.halves(inputs).into_iter().rev());
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..threads.max(1) {
            scope.spawn(|| {
                let mut process = Process::new(program, symbol, is_late);
                while let Some(batch) = next() {
                    let found = if is_late() {
                        Err(Death::Late)
                    } else {
                        judge(&mut process, &batch, inputs)
                    };
                    if !matches!(found, Ok(Finding::Holds)) {
                        outcome.get_or_init(|| found);
                    }
                }
            });
        }
    });
    outcome.into_inner().unwrap_or(Ok(Finding::Holds))
}

/// Where the process ends, halving finds the input that ends it.
fn judge(process: &mut Process, batch: &Batch, inputs: &[Input]) -> Result<Finding, Death> {
    match process.judge(batch.clone()) {
        Err(Death::Panic(_) | Death::Other(_)) if batch.count(inputs) == 1.0 => {
            Ok(Finding::at(&batch.first(inputs)))
        }
        Err(Death::Panic(_) | Death::Other(_)) => {
            let halves = batch.halves(inputs);
            let mut found = halves.iter().map(|half| judge(process, half, inputs));
            found.find(|it| !matches!(it, Ok(Finding::Holds))).unwrap_or(Ok(Finding::Holds))
        }
        found => found,
    }
}
