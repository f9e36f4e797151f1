//! The process that runs the real function: it answers each request on its standard input.

use super::library::{Function, Library};
use super::protocol::{Batch, Finding, Reply, Request, longest_side};
use crate::contract::{Contract, all_limbs, columns_of, slots_of};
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
const STRETCH: f64 = 4096.0;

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
            (Request::Run(mut slots), Some((function, _))) => {
                Reply::Returned(function.call(&mut slots, 1))
            }
            (Request::Judge(batch), Some((function, description))) => {
                let contract =
                    &Contract::new(description).map_err(|refusal| format!("{refusal:?}"))?;
                let ((kernel, claim), settings) =
                    (contract.judged()?, Settings::new(1.0, &Options::new())?);
                let (judge, inputs) =
                    (Judge::new(&kernel, claim, &settings), all_limbs(&contract.parameters));
                Reply::Judged(Bench { contract, function, judge, inputs }.judge(&batch))
            }
            _ => return Err("a request is about no proof".into()),
        };
        writeln!(io::stdout(), "\n{MARK}{}", serde_json::to_string(&reply)?)?;
    }
    Ok(())
}

struct Bench<'a, 'f> {
    contract: &'a Contract,
    function: &'a Function<'f>,
    judge: Judge<'a>,
    inputs: Vec<Input>,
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
        let (mut columns, mut runs) = (vec![Vec::new(); self.inputs.len()], 0);
        for point in turns.map(|turn| sample(&self.inputs, turn)) {
            if self.judge.allows(&Vec::from_iter(point.iter().map(|&x| Floats::point(x))))
                == Some(true)
            {
                columns.iter_mut().zip(point).for_each(|(column, x)| column.push(x));
                runs += 1;
            }
        }
        match self.run(&mut columns, runs, 0) {
            Ruling::Fails(place) if runs > 0 => self.doubt(&columns, place),
            _ => Finding::Holds,
        }
    }

    /// Takes the inputs as an odometer does, with the longest side as its fastest wheel.
    fn judge_box(&mut self, sides: &[Floats]) -> Finding {
        let (axis, mut columns, mut runs) =
            (longest_side(&self.inputs, sides), vec![Vec::new(); sides.len()], 1);
        for wheel in (0..sides.len()).map(|place| (axis + place) % sides.len()) {
            let values = self.inputs[wheel].values(sides[wheel]);
            for column in columns.iter_mut().filter(|_| values.len() > 1) {
                *column = column.repeat(values.len());
            }
            let all = runs * values.len();
            columns[wheel] = if runs == 1 {
                values
            } else {
                values.iter().flat_map(|&x| std::iter::repeat_n(x, runs)).collect()
            };
            runs = all;
        }
        match self.run(&mut columns, runs, axis) {
            Ruling::Holds => Finding::Holds,
            Ruling::Fails(place) | Ruling::Undecided(place) => self.doubt(&columns, place),
        }
    }

    /// Adds the results to the columns of the inputs, and rules on them.
    fn run(&mut self, columns: &mut Vec<Vec<f64>>, runs: usize, axis: usize) -> Ruling {
        let outputs =
            self.function.call(&mut slots_of(&self.contract.parameters, columns, runs), runs);
        columns.extend(columns_of(&self.contract.results, &outputs));
        self.judge.rule(columns, axis)
    }

    fn doubt(&self, columns: &[Vec<f64>], place: usize) -> Finding {
        Finding::at(&Vec::from_iter(
            columns[..self.inputs.len()].iter().map(|column| column[place]),
        ))
    }
}
