//! The process that runs the real function: it answers each request on its standard input.

use super::library::{Function, Library};
use super::protocol::{Batch, Finding, Reply, Request, longest_side};
use crate::contract::{Contract, all_limbs, fill_slots, push_limbs};
use enclose_runtime::budget::Options;
use enclose_runtime::roundoff::{Floats, Input, Judge, Ruling, Settings, sample};
use std::error::Error;
use std::io::{self, Write};
use std::path::Path;

/// The first argument of that process. The second is the library.
pub const SERVE: &str = "--serve";
/// Starts each reply, as the user's code may print too.
pub const MARK: &str = "enclose replies: ";

/// The most runs that are judged at once.
const STRETCH: f64 = 2048.0;

pub fn serve(path: &Path) -> Result<(), Box<dyn Error>> {
    let (library, mut current) = (Library::open(path)?, None);
    for line in io::stdin().lines() {
        let reply = match (serde_json::from_str(&line?)?, &mut current) {
            (Request::Describe(symbol), _) => {
                let (description, function) =
                    library.proof(&symbol).ok_or("the library lacks a proof")?;
                current = function.map(|function| (function, description.clone()));
                Reply::Described(description.into())
            }
            (Request::Run(slots), Some((function, _))) => {
                function.inputs().copy_from_slice(&slots);
                Reply::Returned(function.call().to_vec())
            }
            (Request::Judge(batch), Some((function, description))) => {
                let contract =
                    &Contract::new(description).map_err(|refusal| format!("{refusal:?}"))?;
                let ((kernel, claim), settings) =
                    (contract.judged()?, Settings::new(1.0, &Options::new())?);
                let (judge, inputs) =
                    (Judge::new(&kernel, claim, &settings), all_limbs(&contract.parameters));
                Reply::Judged(
                    Bench { contract, function, judge, inputs, runs: Vec::new() }.judge(&batch),
                )
            }
            _ => return Err("a request is about no proof".into()),
        };
        writeln!(io::stdout(), "\n{MARK}{}", serde_json::to_string(&reply)?)?;
    }
    Ok(())
}

struct Bench<'a, 'f> {
    contract: &'a Contract,
    function: &'a mut Function<'f>,
    judge: Judge<'a>,
    inputs: Vec<Input>,
    /// The inputs and the results of each run that is yet to be judged.
    runs: Vec<f64>,
}

impl Bench<'_, '_> {
    /// The function never runs outside the `where` clause, where it may well panic.
    fn judge(&mut self, batch: &Batch) -> Finding {
        let sides = match batch {
            Batch::Box(ends) => Batch::sides(ends),
            Batch::Samples(turns) => return self.judge_samples(turns.clone()),
        };
        let count = batch.count(&self.inputs);
        match self.judge.allows(&sides) {
            Some(false) => Finding::Holds,
            Some(true) if count <= STRETCH => self.judge_box(&sides),
            None if count == 1.0 => Finding::at(&batch.first(&self.inputs)),
            _ => {
                let halves = batch.halves(&self.inputs);
                halves
                    .iter()
                    .map(|half| self.judge(half))
                    .find(|it| *it != Finding::Holds)
                    .unwrap_or(Finding::Holds)
            }
        }
    }

    fn judge_samples(&mut self, turns: std::ops::Range<u64>) -> Finding {
        for turn in turns {
            let point = sample(&self.inputs, turn);
            if self.judge.allows(&Vec::from_iter(point.iter().map(|&x| Floats::point(x))))
                == Some(true)
            {
                self.runs.clear();
                self.run(&point);
                if let Ruling::Fails(_) = self.judge.rule(&self.runs, 0) {
                    return Finding::at(&point);
                }
            }
        }
        Finding::Holds
    }

    fn judge_box(&mut self, sides: &[Floats]) -> Finding {
        let (axis, mut point) =
            (longest_side(&self.inputs, sides), Vec::from_iter(sides.iter().map(|side| side.lo)));
        let (order, mut count) =
            (Vec::from_iter((0..sides.len()).map(|i| (axis + i) % sides.len())), 1);
        self.runs.clear();
        self.run(&point);
        while Input::advance(&self.inputs, sides, order.iter().copied(), &mut point) {
            self.run(&point);
            count += 1;
        }
        match self.judge.rule(&self.runs, axis) {
            Ruling::Holds => Finding::Holds,
            Ruling::Fails(place) | Ruling::Undecided(place) => {
                Finding::at(&self.runs[place * self.runs.len() / count..][..point.len()])
            }
        }
    }

    fn run(&mut self, point: &[f64]) {
        fill_slots(&self.contract.parameters, point, self.function.inputs());
        point.iter().for_each(|&x| self.runs.push(x));
        push_limbs(&self.contract.results, self.function.call(), &mut self.runs);
    }
}
