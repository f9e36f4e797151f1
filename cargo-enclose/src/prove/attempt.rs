//! The steps of a proof, with more effort each time.

use super::observe::{Observer, Stop, stop_for};
use super::proof::{Limits, Proof};
use super::verdict::{Proved, Verdict};
use crate::contract::{Contract, Scalar, all_limbs};
use crate::lower::{Halt, Kind, Lowered, lower};
use crate::real::{Batch, Finding, Process, count, sweep, without_overlap};
use enclose_runtime::roundoff::{
    Failure, Floats, Format, Id, Input, Judge, Kernel, Predictor, Settings, bound_error,
    bound_range, bound_roundoff, prove_claim, prove_safety, sample,
};

/// How far loops are unrolled: at first, and then as far as halving takes the greatest `f64` to 1.
const TURNS: [usize; 2] = [32, 1100];
/// The inputs on which the model is held against the real function.
const MODEL_SAMPLES: u64 = 256;
const LEAST_SAMPLES: usize = 16;
/// The further inputs on which the real function runs, if a first search decides nothing.
const SAMPLES: u64 = 1 << 18;
/// The effort of each round of searches in percent, and the most inputs that are swept if it leaves
/// some open.
const ROUNDS: [(u64, f64); 4] =
    [(10, (1 << 22) as f64), (USUAL_EFFORT, (1 << 28) as f64), (800, MAX_SWEPT), (6400, MAX_SWEPT)];
const USUAL_EFFORT: u64 = 100;
const RANGE_EFFORT: u64 = 400;
const MAX_SWEPT: f64 = (1u64 << 33) as f64;

const VACUOUS: &str = "no input meets the `where` clause: loosen it";

/// What must be proved, in this order.
#[derive(Clone, Copy, PartialEq)]
enum Task {
    /// The kernel is the function: no input gets to what is undefined, unmodelled or not unrolled.
    /// No run can show this.
    Faithful,
    /// Nothing panics, and the results are finite.
    Safe,
    Part(usize),
}

pub fn prove(proof: &Proof, limits: &Limits) -> Verdict {
    let contract = match &proof.contract {
        Ok(contract) => contract,
        Err(what) => return Verdict::Unsupported(what.clone()),
    };
    let (settings, judged) =
        match limits.start(contract).and_then(|it| Ok((it, contract.judged()?))) {
            Ok(both) => both,
            Err(what) => return Verdict::internal(&what),
        };
    let late = if_late(limits);
    let mut unfinished = None;
    for turns in TURNS {
        let lowered = match lower(&proof.module, &proof.symbol, contract, turns, &settings) {
            Ok(lowered) => lowered,
            Err(Halt::Unsupported(what)) => return Verdict::Unsupported(what),
            Err(Halt::Vacuous) => return Verdict::Unknown(VACUOUS.to_owned()),
            Err(Halt::Late) => return Verdict::Unknown(late()),
            Err(Halt::TooLarge) => break,
        };
        match attempt((proof, contract), &lowered, &judged, (&settings, limits), turns == TURNS[0])
        {
            Ok(proved) => return Verdict::Proved(proved),
            Err(Stop::Verdict(verdict)) => return verdict,
            Err(Stop::Unfinished(reason)) => unfinished = Some(reason),
            Err(Stop::Late) => return Verdict::Unknown(late()),
        }
    }
    Verdict::Unknown(
        unfinished.unwrap_or("the function unrolls to more than 200,000 operations".to_owned()),
    )
}

fn if_late(limits: &Limits) -> impl Fn() -> String {
    || match limits.is_interrupted() {
        true => "interrupted".to_owned(),
        false => format!("the time of {} s ran out", limits.timeout.as_secs_f64()),
    }
}

struct Attempt<'a> {
    proof: &'a Proof,
    lowered: &'a Lowered,
    /// The kernel whose results are inputs too, and its claim.
    judged: &'a (Kernel, Id),
    observer: Observer<'a>,
    settings: Settings,
    limits: &'a Limits,
    /// Those of the function.
    inputs: Vec<Input>,
    /// The range and the round-off of the results where no check fails, once they are bounded.
    known: Option<(Floats, f64)>,
    /// Either would only end as it did before.
    has_swept: bool,
    has_sampled: bool,
}

fn attempt(
    (proof, contract): (&Proof, &Contract),
    lowered: &Lowered,
    judged: &(Kernel, Id),
    (settings, limits): (&Settings, &Limits),
    may_unroll: bool,
) -> Result<Proved, Stop> {
    let mut own = settings.clone();
    own.ulps = lowered.ulps.unwrap_or(1.0);
    let (by_limbs, is_late) =
        (Kernel { results: lowered.limbs.concat(), ..lowered.kernel.clone() }, || {
            settings.is_late()
        });
    let (predictor, judge) =
        (Predictor::new(&by_limbs, &own), Judge::new(&judged.0, judged.1, &own));
    let observer = Observer {
        contract,
        lowered,
        predictor,
        judge,
        process: Process::new(&proof.program, &proof.symbol, &is_late),
    };
    let inputs = all_limbs(&contract.parameters);
    Attempt {
        proof,
        lowered,
        judged,
        observer,
        settings: own,
        limits,
        inputs,
        known: None,
        has_swept: false,
        has_sampled: false,
    }
    .run(may_unroll)
}

impl Attempt<'_> {
    fn run(&mut self, may_unroll: bool) -> Result<Proved, Stop> {
        self.check_model()?;
        let parts = (0..self.lowered.claim.parts.len()).map(Task::Part);
        let mut tasks = Vec::from_iter([Task::Faithful, Task::Safe].into_iter().chain(parts));
        // A user's `max_boxes` leaves nothing to gain from more effort.
        let rounds = if self.settings.max_boxes.is_some() {
            &[(USUAL_EFFORT, MAX_SWEPT)]
        } else {
            &ROUNDS[..]
        };
        let mut open = Vec::new();
        for &(effort, most_swept) in rounds {
            self.settings.effort = effort;
            open = match self.search(&tasks) {
                Err(Stop::Late) => break,
                outcome => outcome?,
            };
            let Some((first, failure)) = open.first() else { return self.proved(0) };
            if *first != Task::Faithful {
                tasks = open.iter().map(|(task, _)| *task).collect();
                if let Some(swept) = self.run_open(&open, most_swept, effort >= USUAL_EFFORT)? {
                    return self.proved(swept);
                }
            } else if may_unroll
                && effort >= USUAL_EFFORT
                && self.lowered.hazards[failure.check].kind == Kind::Unfinished
            {
                return Err(Stop::Unfinished(self.reason(*first, failure)));
            }
        }
        let (task, failure) = open.first().ok_or(Stop::Late)?;
        let reason = self.reason(*task, failure);
        Err(Stop::Verdict(
            match *task == Task::Faithful
                && self.lowered.hazards[failure.check].kind == Kind::Unmodelled
            {
                true => Verdict::Unsupported(reason),
                false => Verdict::Unknown(reason),
            },
        ))
    }

    /// Holds the model against the real function on samples. Few may meet a `where` clause by
    /// chance.
    fn check_model(&mut self) -> Result<(), Stop> {
        let mut compared = 0;
        for turn in (0..MODEL_SAMPLES).take_while(|_| !self.settings.is_late()) {
            compared += usize::from(self.observer.observe(&sample(&self.inputs, turn))?.is_some());
        }
        if self.lowered.kernel.assumption.is_some() && !self.settings.is_late() {
            for point in
                self.observer.predictor.allowed_inputs(LEAST_SAMPLES.saturating_sub(compared))
            {
                self.observer.observe(&point[..self.inputs.len()])?;
            }
        }
        Ok(())
    }

    /// The tasks that a search leaves open. Nothing is tried after an open first one.
    fn search(&mut self, tasks: &[Task]) -> Result<Vec<(Task, Failure)>, Stop> {
        let mut open = Vec::new();
        for &task in tasks {
            // A large result has thousands of tasks, none of which need be long.
            if self.settings.is_late() {
                return Err(Stop::Late);
            }
            let outcome = match task {
                Task::Part(place) => {
                    let known = self.known();
                    prove_claim(
                        &self.lowered.kernel,
                        self.lowered.claim.parts[place].condition,
                        known,
                        &self.settings,
                    )
                }
                _ => self.prove_checks(task),
            };
            let Err(mut failure) = outcome else { continue };
            let is_of_roundoff =
                matches!(task, Task::Part(_)) && self.lowered.claim.roundoff.is_some();
            self.observer.confirm(
                &failure,
                &failure.inputs[..self.inputs.len()],
                is_of_roundoff,
            )?;
            // The model leaves some numbers open, and failed with others than the real ones.
            if failure.is_refuted() {
                failure.open = vec![self.inputs.iter().map(|input| input.range).collect()];
            }
            open.push((task, failure));
            if task == Task::Faithful {
                break;
            }
        }
        Ok(open)
    }

    fn prove_checks(&self, task: Task) -> Result<(), Failure> {
        let Lowered { kernel, hazards, .. } = self.lowered;
        let is_own = |&place: &usize| {
            matches!(hazards[place].kind, Kind::Panic | Kind::NotFinite) == (task == Task::Safe)
        };
        let places = Vec::from_iter((0..hazards.len()).filter(is_own));
        if places.is_empty() {
            return Ok(());
        }
        let kernel = Kernel {
            checks: places.iter().map(|&place| kernel.checks[place]).collect(),
            ..kernel.clone()
        };
        prove_safety(&kernel, &self.settings)
            .map_err(|failure| Failure { check: places[failure.check], ..failure })
    }

    fn known(&mut self) -> (Floats, f64) {
        let (Lowered { kernel, claim, range, .. }, mut settings) =
            (self.lowered, self.settings.clone());
        settings.effort = RANGE_EFFORT;
        *self.known.get_or_insert_with(|| {
            let roundoff =
                claim.roundoff.map_or(f64::INFINITY, |_| bound_roundoff(kernel, &settings));
            let found = bound_range(kernel, roundoff, &settings);
            (Floats::new(found.lo.max(range.lo), found.hi.min(range.hi)), roundoff)
        })
    }

    /// Runs the real function on the inputs that are open if there are few enough, and gives their
    /// number. Otherwise it may look for a counterexample among samples.
    fn run_open(
        &mut self,
        open: &[(Task, Failure)],
        most: f64,
        may_sample: bool,
    ) -> Result<Option<u64>, Stop> {
        let boxes = open
            .iter()
            .flat_map(|(_, failure)| &failure.open)
            .map(|sides| sides[..self.inputs.len()].to_vec());
        let batches = without_overlap(boxes.collect(), &self.inputs);
        let needs_ideals = self.lowered.claim.roundoff.is_some()
            && open.iter().any(|(task, _)| *task != Task::Safe);
        let swept =
            Some(count(&batches, &self.inputs)).filter(|&count| count <= most && !needs_ideals);
        let batches = match swept {
            Some(_) if !std::mem::replace(&mut self.has_swept, true) => batches,
            None if may_sample && !std::mem::replace(&mut self.has_sampled, true) => {
                vec![Batch::Samples(MODEL_SAMPLES..SAMPLES)]
            }
            _ => return Ok(None),
        };
        let workers =
            (self.limits.threads, &(|| self.settings.is_late()) as &(dyn Fn() -> bool + Sync));
        match sweep((&self.proof.program, &self.proof.symbol), batches, &self.inputs, workers)
            .map_err(stop_for)
        {
            Ok(Finding::Holds) => Ok(swept.map(|count| count as u64)),
            Ok(Finding::Doubt(bits)) => self
                .observer
                .observe(&Vec::from_iter(bits.into_iter().map(f64::from_bits)))
                .map(|_| None),
            Err(Stop::Late) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    fn proved(&mut self, swept: u64) -> Result<Proved, Stop> {
        let (Lowered { kernel, claim, ulps, .. }, (range, roundoff)) = (self.lowered, self.known());
        let results = &self.observer.contract.results;
        if range.lo > range.hi && !results.is_empty() {
            return Err(Stop::Verdict(Verdict::Unknown(VACUOUS.to_owned())));
        }
        let (range, roundoff) = claim.tighten(kernel, range, roundoff);
        let range = range.intersect(self.claimed_range(range)).unwrap_or(range);
        let is_narrow = results.iter().all(|leaf| leaf.scalar == Scalar::Float(Format::F32));
        let format = if is_narrow { Format::F32 } else { Format::F64 };
        let ends = [format.ceil(range.lo), format.floor(range.hi)]
            .map(|end| end.clamp(-format.greatest(), format.greatest()) + 0.0);
        let range = (!results.is_empty()).then_some((Floats::new(ends[0], ends[1]), format));
        Ok(Proved { range, roundoff: claim.roundoff.and(Some(roundoff)), ulps: *ulps, swept })
    }

    /// Holds the results that are in a range and meet the claim, whatever the code. One that is
    /// near a formula is thus near the range of that formula.
    fn claimed_range(&self, range: Floats) -> Floats {
        let ((kernel, claim), mut settings) = (self.judged, self.settings.clone());
        if self.lowered.claim.parts.iter().all(|part| part.accuracy.is_none())
            || kernel.inputs.len() != self.inputs.len() + 1
        {
            return range;
        }
        let mut kernel = kernel.clone();
        kernel.assume(*claim);
        let result = &mut kernel.inputs[self.inputs.len()];
        let [lo, hi] = [result.format.floor(range.lo), result.format.ceil(range.hi)];
        let ends = if result.whole {
            Floats::new(lo.floor() + 0.0, hi.ceil() + 0.0)
        } else {
            Floats::between(lo, hi)
        };
        result.range = result.range.intersect(ends).unwrap_or(result.range);
        settings.effort = USUAL_EFFORT;
        let found = bound_range(&kernel, f64::INFINITY, &settings);
        Floats::between(found.lo, found.hi)
    }

    fn reason(&self, task: Task, failure: &Failure) -> String {
        let at = self.observer.at(&failure.inputs);
        let mut lines = vec![match task {
            Task::Part(_) => format!("cannot prove the claim: it is undecided {at}"),
            _ => format!(
                "cannot rule out {}\nit is undecided {at}",
                self.lowered.hazards[failure.check].describe()
            ),
        }];
        if self.settings.is_late() {
            lines.push(if_late(self.limits)());
        } else if let Task::Part(place) = task {
            let bound = self.lowered.claim.parts[place]
                .accuracy
                .and_then(|it| bound_error(&self.lowered.kernel, it, &self.settings));
            lines.extend(bound.map(|bound| format!("proved: {bound}")));
        }
        lines.join("\n")
    }
}
