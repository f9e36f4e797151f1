//! Ranges, optima and verdicts agree with the oracle at sample points, and with each other.

#![no_main]

use enclose_fuzz::generate::{Generator, fraction};
use enclose_fuzz::oracle::{Bounds, NoValue};
use enclose_fuzz::tree::{Condition, Domain, Expr};
use enclose_runtime::error::Error;
use enclose_runtime::number::Interval;
use enclose_runtime::problem::{Enclosure, Problem};
use enclose_runtime::prove::{Claim, Verdict};
use enclose_runtime::budget::{Method, Options};
use enclose_runtime::search::{Defined, Point};
use num_rational::BigRational;
use std::str::FromStr;

type Sample = Vec<Bounds>;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut generator = Generator::new(bytes);
    let (task, options) = (generator.below(4), options(&mut generator));
    let domain = generator.domain();
    let expression = generator.objective();
    let mut samples = samples(&domain);
    if task < 2 {
        return check_range(&domain, &expression, &options, samples);
    }
    // A bound that is attained at a sample is where a prover is most likely to slip.
    let values = samples.iter().filter_map(|sample| expression.at(sample).ok());
    let (relation, bound) = match generator.pick(&["<=", "<", ">=", ">", "!="]) {
        relation @ ("<=" | "<") => (relation, values.map(|value| value.hi).max()),
        relation => (relation, values.map(|value| value.lo).min()),
    };
    let bound = Expr::Number(bound.unwrap_or_else(|| generator.number()));
    let mut claim = Condition::Compare(expression.clone(), relation, bound);
    if task == 3 {
        claim = Condition::Or(Box::new([generator.condition(2), claim]));
    }
    if let Some(problem) = read::<Problem>(&format!("{domain}=> {expression}")) {
        let range = problem.enclose(&Options::new().max_boxes(30));
        samples.extend(feasible(&domain, [range.argmin(), range.argmax()]));
    }
    check_claim(&domain, &claim, &options, &samples);
});

fn options(generator: &mut Generator) -> Options {
    let options = Options::new().max_boxes(generator.pick(&[300, 300, 1, 20, 3000, 20_000]));
    match generator.below(12) {
        0..6 => options,
        6 => options.precision(0.0),
        7 => options.max_depth(generator.below(4) as u32),
        8 => options.method(Method::Interval),
        9 => options.method(Method::Affine),
        10 => options.method(Method::Bernstein).max_boxes(40),
        _ => options.exact(true).max_boxes(40),
    }
}

/// Feasible points, at the ends of the ranges, between them and at small numbers.
fn samples(domain: &Domain) -> Vec<Sample> {
    let axes = Vec::from_iter(domain.ranges.iter().map(|[lo, hi]| {
        let far = fraction(1 << 40, 1);
        let lo = lo.clone().unwrap_or_else(|| hi.clone().unwrap_or_default() - &far);
        let hi = hi.clone().unwrap_or_else(|| &lo + &far + &far);
        let shares = [(0, 1), (1, 1), (1, 2), (1, 7), (5, 8), (1, 1 << 30), (99, 100)];
        let between = shares.map(|(n, d)| &lo + (&hi - &lo) * fraction(n, d));
        let small = [0, 2, -2, 1].map(|n| fraction(n, 2).clamp(lo.clone(), hi.clone()));
        [&between[..], &small[..]].concat()
    }));
    let corners = (0..1 << axes.len()).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]);
    let count = if axes.len() == 1 { 11 } else { 22 };
    let others = (2..count).map(|i| [i % 11, (i + i / 11 * (2 * i + 1)) % 11, i * i % 11]);
    let sample = |at: [usize; 3]| axes.iter().zip(at).map(|(a, i)| a[i].clone().into()).collect();
    corners.chain(others).map(sample).filter(|s: &Sample| domain.holds(s) == Some(true)).collect()
}

fn feasible(domain: &Domain, points: [Option<&Point>; 2]) -> impl Iterator<Item = Sample> {
    let exact = |point: &Point| -> Option<Sample> {
        point.iter().map(|(_, x)| BigRational::from_float(x).map(Bounds::from)).collect()
    };
    points.into_iter().flatten().filter_map(exact).filter(|s| domain.holds(s) == Some(true))
}

fn read<T: FromStr<Err = Error>>(text: &str) -> Option<T> {
    if std::env::var_os("SHOW_PROBLEM").is_some() {
        eprintln!("{text}");
    }
    let is_limit = |error: &Error| error.message().contains("limit");
    text.parse().inspect_err(|error| assert!(is_limit(error), "{text}: {error}")).ok()
}

fn overlaps(range: Interval, value: &Bounds) -> bool {
    let end = BigRational::from_float;
    !range.is_empty()
        && end(range.lo()).is_none_or(|lo| lo <= value.hi)
        && end(range.hi()).is_none_or(|hi| value.lo <= hi)
}

fn place(sample: &Sample) -> Vec<String> {
    sample.iter().map(|x| x.lo.to_string()).collect()
}

fn check_range(domain: &Domain, expression: &Expr, options: &Options, mut samples: Vec<Sample>) {
    let text = format!("{domain}=> {expression}");
    let Some(problem) = read::<Problem>(&text) else { return };
    let Ok(range) = problem.try_enclose(options) else { return };
    let plain = problem.enclose(&Options::new().method(Method::Interval).max_boxes(100));
    let best = problem.minimize(options);
    let story = || format!("{text}\n{options:?}\n{range:?}");
    samples.extend(feasible(domain, [range.argmin(), range.argmax()]));
    samples.extend(feasible(domain, [plain.argmin(), plain.argmax()]));
    for sample in &samples {
        let is_sound = match expression.at(sample) {
            Ok(value) => {
                let is_optimal =
                    BigRational::from_float(best.value().lo()) >= Some(value.hi.clone());
                let is_kept = best.regions().iter().any(|region| {
                    region.iter().zip(sample).all(|((_, side), x)| overlaps(side, x))
                });
                assert!(is_kept || !is_optimal, "lost {:?}: {}\n{best:?}", place(sample), story());
                overlaps(range.interval(), &value)
                    && range.exact().is_none_or(|(lo, hi)| lo <= value.hi && value.lo <= hi)
            }
            Err(NoValue::Undefined) => range.defined() != Defined::Everywhere,
            Err(NoValue::Unsure) => true,
        };
        assert!(is_sound && !range.is_infeasible(), "wrong at {:?}: {}", place(sample), story());
    }
    check_witnesses(expression, &range, &story);
    let pairs =
        [(range.min(), plain.min()), (range.max(), plain.max()), (best.value(), range.min())];
    for (a, b) in pairs {
        // Until a point is found, the range may still turn out empty.
        let is_open = |end: Interval| end.is_empty() || end.width().is_infinite();
        let agree = !a.intersect(b).is_empty()
            || (a.is_empty() || b.is_empty()) && is_open(a) && is_open(b);
        assert!(agree, "{a} against {b}: {}", story());
    }
    let verdicts = [range.defined(), plain.defined(), best.defined()];
    let has_hole = verdicts.iter().any(|defined| matches!(defined, Defined::NotAt(_)));
    assert!(!(has_hole && verdicts.contains(&Defined::Everywhere)), "defined or not: {}", story());
}

/// The inner bounds are attained, and a value is missing, right beside the points given.
fn check_witnesses(expression: &Expr, range: &Enclosure, story: &dyn Fn() -> String) {
    let near = |point: &Point| {
        let float = BigRational::from_float;
        let side = |(_, x): (_, f64)| {
            let margin = x.abs() * 1e-14;
            Some(Bounds {
                lo: float((x - margin).next_down())?,
                hi: float((x + margin).next_up())?,
            })
        };
        expression.at(&point.iter().map(side).collect::<Option<Sample>>().ok_or(NoValue::Unsure)?)
    };
    for (point, end) in [(range.argmin(), range.min()), (range.argmax(), range.max())] {
        let is_attained = match point.map(near) {
            Some(Ok(value)) => overlaps(end, &value),
            Some(Err(why)) => why == NoValue::Unsure,
            None => true,
        };
        assert!(is_attained, "{end} is not attained: {}", story());
    }
    if let Defined::NotAt(point) = range.defined() {
        assert!(near(&point).is_err(), "defined after all: {}", story());
    }
}

fn check_claim(domain: &Domain, claim: &Condition, options: &Options, samples: &[Sample]) {
    let text = format!("{domain}=> {claim}");
    match read::<Claim>(&text).and_then(|claim| claim.try_prove(options).ok()) {
        Some(Verdict::Proved(_)) => {
            for sample in samples {
                let may_hold = matches!(claim.at(sample), Ok(true) | Err(NoValue::Unsure));
                assert!(may_hold, "proved, but false at {:?}: {text}\n{options:?}", place(sample));
            }
        }
        Some(Verdict::Refuted(found)) if found.iter().all(|(_, x)| !x.contains("..")) => {
            let point = Vec::from_iter(found.iter().map(|(_, x)| number(x).into()));
            let may_fail = domain.holds(&point) != Some(false) && claim.at(&point) != Ok(true);
            assert!(may_fail, "wrongly {found}: {text}\n{options:?}");
        }
        _ => {}
    }
}

/// A counterexample's decimal or fraction.
fn number(text: &str) -> BigRational {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = digits.split_once('.').map_or(0, |(_, places)| places.len() as i32);
    let digits: BigRational = digits.replace('.', "").parse().expect(text);
    digits * fraction(10, 1).pow(exponent.parse::<i32>().expect(text) - places)
}
