//! Random programs, run on real floats and in exact arithmetic.

mod generate;
mod operations;
mod oracle;

use super::cell::{Cell, Course, Evaluator, Split};
use super::translate::{Answer, Engine};
use super::*;
use crate::budget::{Budget, Options};
use crate::number::{Interval, Rational};
use generate::{Random, random_kernel, sample};
use oracle::Run;

/// The seeds of a test. `ENCLOSE_SEEDS=a..b` gives others, for a longer run.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let given = std::env::var("ENCLOSE_SEEDS").ok();
    let ends = given.as_ref().and_then(|text| text.split_once(".."));
    ends.map_or(0..count, |(start, end)| start.parse().unwrap()..end.parse().unwrap())
}

fn holds(set: Floats, x: f64) -> bool {
    set.intersect(Floats::point(x)).is_some()
}

fn encloses(range: Interval, x: &Rational) -> bool {
    let [lo, hi] = [range.lo(), range.hi()].map(Rational::from_f64);
    !range.is_empty() && lo.is_none_or(|lo| lo <= *x) && hi.is_none_or(|hi| *x <= hi)
}

/// A part of the cell that holds the run, by a split of any kind.
fn part_around(random: &mut Random, kernel: &Kernel, cell: &Cell, run: &Run) -> Cell {
    let (i, id) = (random.below(kernel.inputs.len()), random.below(kernel.program.size()));
    let split = match kernel.program.op(id) {
        op if op.is_test() && kernel.program.format(id) != Format::Exact => {
            Split::Condition { id, ideal: run.ideals[id].is_some() && random.below(2) == 0 }
        }
        op if op.is_stepped() && run.floats[id].abs() < 1e15 => {
            Split::Step(id, run.floats[id] - random.below(2) as f64)
        }
        Op::Ulp(_) if run.exact(id).is_some() => Split::Step(id, run.floats[id]),
        Op::Div if kernel.program.finite() == Finite::Result => Split::Finite(id),
        _ if kernel.inputs[i].count(cell.inputs[i]) > 1.0 => Split::Input(i),
        _ => return cell.clone(),
    };
    let has_run = |part: &Cell| {
        part.inputs.iter().zip(&run.inputs).all(|(&side, &x)| holds(side, x))
            && part.limits.iter().filter(|limit| limit.is_case).all(|limit| {
                let ideal = run.ideals[limit.node].as_ref().map(|truth| !truth.is_zero());
                holds(limit.value, run.floats[limit.node])
                    && (limit.ideal.is_none() || limit.ideal == ideal)
            })
    };
    cell.split(kernel, split).into_iter().find(has_run).expect("the parts cover the cell")
}

#[test]
fn every_node_is_within_its_bounds_on_every_cell_around_a_run() {
    for seed in seeds(3000) {
        let random = &mut Random::new(seed);
        let kernel = &random_kernel(random);
        let run = Run::new(kernel, sample(random, kernel));
        let all = Vec::from_iter(0..kernel.program.size());
        let (mut evaluator, mut cell) =
            (Evaluator::new(kernel, 1.0, &[], &all), Cell::whole(kernel));
        for _ in (0..14).filter(|_| run.is_allowed(kernel)) {
            let found = evaluator.evaluate(&mut cell).and_then(|()| match random.below(3) {
                0 => Some(()),
                1 => evaluator.with_forms(),
                _ => evaluator.shave(&mut cell),
            });
            assert!(
                found.and_then(|()| evaluator.errors(Course::Real)).is_some(),
                "seed {seed}: the run is lost"
            );
            evaluator.relative_errors();
            // The sum in a `where` clause is no float.
            let is_float = |&(id, _): &(Id, _)| {
                (kernel.program.op(id), kernel.program.format(id)) != (Op::Add, Format::Exact)
            };
            for (id, slot) in evaluator.slots.iter().enumerate().filter(is_float) {
                let place = || {
                    format!("seed {seed}, node {id}: {slot:?} at {run:?} in {cell:?} of {kernel:?}")
                };
                assert!(holds(slot.value, run.floats[id]), "{}", place());
                let float = Rational::from_f64(run.floats[id]).filter(|_| !slot.ideal_undefined);
                if let (Some(float), Some(ideal)) = (float, &run.ideals[id]) {
                    let error = &float - ideal;
                    assert!(
                        encloses(slot.ideal, ideal) && encloses(slot.error, &error),
                        "{}",
                        place()
                    );
                    let [share, rest] =
                        [slot.relative.share, slot.relative.rest].map(Rational::from_f64);
                    let bound =
                        share.zip(rest).map(|(share, rest)| &(&share * &ideal.abs()) + &rest);
                    assert!(bound.is_none_or(|bound| error.abs() <= bound), "{}", place());
                }
            }
            for _ in 0..1 + random.below(6) {
                cell = part_around(random, kernel, &cell, &run);
            }
        }
    }
}

/// `left <= constant * right` over the reals, for one of the shapes that claims have.
fn random_sides(random: &mut Random, kernel: &mut Kernel) -> (Id, Id) {
    let (result, exact) = (kernel.results[0], Format::Exact);
    let (format, one) = (kernel.program.format(result), kernel.program.constant(exact, 1.0));
    let specification = generate::specification(kernel, result);
    let program = &mut kernel.program;
    let minus_one = program.constant(exact, -1.0);
    let opposite = program.apply(Op::Mul, exact, &[minus_one, specification]);
    let error = program.apply(Op::Add, exact, &[result, opposite]);
    let distance = program.apply(Op::Abs, exact, &[error]);
    match random.below(8) {
        0 => (result, one),
        1 => (error, one),
        2 => (distance, one),
        3 => (distance, program.apply(Op::Abs, exact, &[specification])),
        4 => (distance, program.apply(Op::Ulp(format), exact, &[result])),
        5 => (distance, program.apply(Op::Ulp(format), exact, &[specification])),
        6 => (program.apply(Op::Roundoff, exact, &[]), program.apply(Op::Abs, format, &[result])),
        _ => {
            let [first, second] = [(result, result), (opposite, specification)]
                .map(|(a, b)| program.apply(Op::Mul, exact, &[a, b]));
            (program.apply(Op::Add, exact, &[first, second]), one)
        }
    }
}

/// The test `left > constant * right`.
fn exceeds(program: &mut Program, (left, right): (Id, Id), constant: &Rational) -> Id {
    let (factor, zero) = (program.fraction(&-constant), program.constant(Format::Exact, 0.0));
    let scaled = program.apply(Op::Mul, Format::Exact, &[factor, right]);
    let excess = program.apply(Op::Add, Format::Exact, &[left, scaled]);
    program.less(Format::Exact, zero, excess)
}

/// No search for a counterexample comes first here, so each rule of the translation stands alone.
#[test]
fn the_engine_proves_nothing_that_a_run_breaks_by_a_hair() {
    let (mut engine, mut asked) =
        (Engine::new(&Budget::start(&Options::new().threads(1)).unwrap()), 0);
    for seed in seeds(1200) {
        let random = &mut Random::new(seed);
        let mut kernel = random_kernel(random);
        let (left, right) = random_sides(random, &mut kernel);
        let runs = (0..20)
            .map(|_| Run::new(&kernel, sample(random, &kernel)))
            .filter(|run| run.is_allowed(&kernel));
        let ratios =
            runs.filter_map(|run| Some((&run.exact(left)? * &run.exact(right)?.recip()?, run)));
        let Some((worst, run)) = ratios.max_by(|a, b| a.0.cmp(&b.0)).filter(|it| !it.0.is_zero())
        else {
            continue;
        };
        let constant = &worst - &(&worst.abs() * &Rational::new(1, 1 << 20).unwrap());
        let test = exceeds(&mut kernel.program, (left, right), &constant);
        let (kernel, run) = (&kernel, Run::new(&kernel, run.inputs));
        let all = Vec::from_iter(0..kernel.program.size());
        let (mut evaluator, mut cell) =
            (Evaluator::new(kernel, 1.0, &kernel.results, &all), Cell::whole(kernel));
        let course =
            if kernel.program.op(left) == Op::Roundoff { Course::Real } else { Course::Float };
        for _ in (0..3).filter(|_| kernel.program.op(test) == Op::Less) {
            let place = format!("seed {seed}: {run:?} in {cell:?} of {kernel:?}");
            evaluator
                .evaluate(&mut cell)
                .and_then(|()| engine.narrow(&mut evaluator, &mut cell))
                .expect(&place);
            assert!(
                cell.limits.iter().all(|limit| limit.is_case
                    || kernel.program.format(limit.node) == Format::Exact
                    || holds(limit.value, run.floats[limit.node])),
                "{place}"
            );
            evaluator.errors(course).expect(&place);
            assert!(evaluator.slots[test].value.hi == 1.0, "{place}");
            assert!(
                !matches!(engine.prove((&mut evaluator, &cell), (test, false)), Answer::Proved),
                "{place}"
            );
            asked += 1;
            for _ in 0..random.pick(&[3, 10, 40]) {
                cell = part_around(random, kernel, &cell, &run);
            }
        }
    }
    assert!(asked > 900, "{asked}");
}

/// Whether a claim was proved, with a constant just below or well above the worst of some runs.
fn check_claim(
    random: &mut Random,
    mut kernel: Kernel,
    runs: &[Run],
    (known, settings): ((Floats, f64), &Settings),
) -> bool {
    let (left, right) = random_sides(random, &mut kernel);
    let sides = |inputs: &[f64]| {
        let run = Run::new(&kernel, inputs.to_vec());
        run.exact(left).zip(run.exact(right))
    };
    let ratios = runs.iter().filter_map(|run| {
        sides(&run.inputs).and_then(|(left, right)| Some(&left * &right.recip()?))
    });
    let Some(worst) = ratios.max() else { return false };
    let shift = Rational::new(random.pick(&[-1, -1, 0, 500, 3000]), 1000).unwrap();
    let constant = &worst + &(&worst.abs() * &shift);
    let mut claimed = kernel.clone();
    let exceeds = exceeds(&mut claimed.program, (left, right), &constant);
    let claim = claimed.program.not(exceeds);
    let is_met = |inputs: &[f64]| sides(inputs).map(|(left, right)| left <= &constant * &right);
    match prove_claim(&claimed, claim, known, settings) {
        Ok(()) => {
            for run in runs {
                assert_ne!(
                    is_met(&run.inputs),
                    Some(false),
                    "a false proof at {run:?} of {claimed:?}"
                );
            }
            true
        }
        Err(failure) if failure.is_refuted() => {
            let is_allowed = Run::new(&kernel, failure.inputs.clone()).is_allowed(&kernel);
            assert!(
                is_allowed && is_met(&failure.inputs) != Some(true),
                "{failure:?} of {claimed:?}"
            );
            false
        }
        Err(_) => false,
    }
}

#[test]
fn no_run_of_a_random_program_contradicts_a_proof() {
    let settings = &Settings::new(1.0, &Options::new().threads(1).max_boxes(24)).unwrap();
    let (mut safe, mut refuted, mut proved) = (0, 0, 0);
    for seed in seeds(800) {
        let random = &mut Random::new(seed);
        let kernel = random_kernel(random);
        if let Err(failure) = prove_safety(&kernel, settings) {
            let run = Run::new(&kernel, failure.inputs.clone());
            assert!(
                !failure.is_refuted() || (run.is_allowed(&kernel) && !run.is_safe(&kernel)),
                "seed {seed}: {failure:?}"
            );
            refuted += u32::from(failure.is_refuted());
            continue;
        }
        let roundoff = bound_roundoff(&kernel, settings);
        let (range, result) = (bound_range(&kernel, roundoff, settings), kernel.results[0]);
        let runs = (0..40).map(|_| Run::new(&kernel, sample(random, &kernel)));
        let runs = Vec::from_iter(runs.filter(|run| run.is_allowed(&kernel)));
        for run in &runs {
            let float = run.floats[result];
            assert!(
                run.is_safe(&kernel) && range.lo <= float && float <= range.hi,
                "seed {seed}: {range:?} at {run:?}"
            );
            if let (Some(bound), Some(error)) =
                (Rational::from_f64(roundoff), run.roundoff(&kernel))
            {
                assert!(error <= bound, "seed {seed}: {roundoff} at {run:?}");
            }
        }
        safe += 1;
        println!("seed {seed}");
        proved += u32::from(check_claim(random, kernel, &runs, ((range, roundoff), settings)));
    }
    assert!(
        safe > 400 && refuted > 100 && proved > 100,
        "{safe} safe, {refuted} refuted, {proved} proved"
    );
}
