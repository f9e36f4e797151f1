//! Random problems in two whole variables, against every one of their points.

use crate::formula::{Formula, RELATIONS, compare, formula, holds, ratio};
use crate::seeded::check;
use enclose::{
    BigRational, Claim, Defined, Interval, Method, Options, Point, Problem, Region, System, Verdict,
};
use proptest::prelude::*;
use proptest::sample::select;

type Place = [BigRational; 2];

#[derive(Clone, Debug)]
struct Case {
    /// The lower end and the width of each range.
    ranges: [(i64, i64); 2],
    constraint: Option<(Formula, &'static str, Formula)>,
    value: Formula,
}

fn case() -> impl Strategy<Value = Case> {
    let constraint = prop::option::weighted(0.6, (formula(2), select(&RELATIONS[..]), formula(1)));
    (prop::array::uniform((-6..=3_i64, 0..=8_i64)), constraint, formula(4))
        .prop_map(|(ranges, constraint, value)| Case { ranges, constraint, value })
}

impl Case {
    /// The ranges and the `where` clause.
    fn head(&self) -> String {
        let [x, y] = self.ranges.map(|(lo, width)| format!("int in {lo}..={}", lo + width));
        let clause = self.constraint.as_ref().map(|(a, how, b)| format!("where {a} {how} {b}"));
        format!("x: {x}, y: {y} {}", clause.unwrap_or_default())
    }

    fn all(&self) -> Vec<Place> {
        let [xs, ys] = self.ranges.map(|(lo, width)| lo..=lo + width);
        xs.flat_map(|x| ys.clone().map(move |y| [ratio(x, 1), ratio(y, 1)])).collect()
    }

    fn feasible(&self) -> Vec<Place> {
        let is_feasible = |point: &Place| {
            self.constraint.as_ref().is_none_or(|(a, relation, b)| {
                a.at(point).zip(b.at(point)).is_some_and(|(a, b)| compare(&a, relation, &b))
            })
        };
        self.all().into_iter().filter(is_feasible).collect()
    }

    fn values(&self) -> Vec<BigRational> {
        self.feasible().iter().filter_map(|point| self.value.at(point)).collect()
    }

    #[track_caller]
    fn feasible_place(&self, point: &Point) -> Place {
        let place = ["x", "y"].map(|x| BigRational::from_float(point.get(x).unwrap()).unwrap());
        assert!(self.feasible().contains(&place), "{} at {point}", self.head());
        place
    }
}

fn covers(region: &Region, point: &Place) -> bool {
    region.iter().zip(point).all(|((_, side), x)| holds(side, x))
}

#[test]
fn a_range_is_that_of_the_whole_points() {
    let plain = |method| Options::new().method(method);
    let options = [
        Options::new(),
        Options::new().exact(true),
        plain(Method::Interval),
        plain(Method::Affine),
    ];
    check(400, (case(), select(&[0, 0, 1, 2, 3][..])), |(case, method)| {
        let text = format!("{} => {}", case.head(), case.value);
        let range = text.parse::<Problem>().unwrap().enclose(&options[method]);
        let values = case.values();
        assert!(range.is_converged() && range.is_empty() == values.is_empty(), "{text}: {range:?}");
        for (end, point, truth) in [
            (range.min(), range.argmin(), values.iter().min()),
            (range.max(), range.argmax(), values.iter().max()),
        ] {
            let Some(truth) = truth else { continue };
            let attained = case.value.at(&case.feasible_place(point.unwrap())).unwrap();
            assert!(holds(end, truth) && holds(end, &attained), "{text}: {end} against {truth}");
        }
        match range.defined() {
            Defined::Everywhere => assert_eq!(values.len(), case.feasible().len(), "{text}"),
            Defined::NotAt(point) => assert_eq!(case.value.at(&case.feasible_place(&point)), None),
            Defined::Unknown => {}
        }
    });
}

#[test]
fn the_regions_hold_every_whole_minimiser() {
    check(150, case(), |case| {
        let text = format!("{} => {}", case.head(), case.value);
        let best = text.parse::<Problem>().unwrap().minimize(&Options::new());
        let least = case.values().into_iter().min();
        assert_eq!(best.value().is_empty(), least.is_none(), "{text}");
        for point in case.feasible() {
            let Some(value) = case.value.at(&point).filter(|value| Some(value) == least.as_ref())
            else {
                continue;
            };
            assert!(holds(best.value(), &value), "{text}: {best}");
            assert!(
                best.regions().iter().any(|region| covers(region, &point)),
                "{text}: {point:?}"
            );
        }
    });
}

#[test]
fn a_claim_is_decided_as_its_points_say() {
    // The bound is a value that is attained, so each claim is true or false by a hair.
    let relation = select(&["<", "<=", "==", "!=", ">=", ">"][..]);
    check(300, (case(), relation), |(case, relation)| {
        let values = case.values();
        let bound = if relation.contains('<') { values.iter().max() } else { values.iter().min() };
        let bound = bound.cloned().unwrap_or_default();
        let bound = if relation == "!=" { bound + ratio(1, 2) } else { bound };
        let is_true = |at: &Place| case.value.at(at).is_some_and(|v| compare(&v, relation, &bound));
        let text = format!("{} => {} {relation} {bound}", case.head(), case.value);
        match text.parse::<Claim>().unwrap().prove(&Options::new()) {
            Verdict::Proved(_) => assert!(case.feasible().iter().all(is_true), "{text}"),
            Verdict::Refuted(at) => {
                let place = ["x", "y"].map(|x| ratio(at.get(x).unwrap().parse().unwrap(), 1));
                assert!(case.feasible().contains(&place) && !is_true(&place), "{text}: {at}");
            }
            Verdict::Unknown(why) => panic!("{text}: {why}"),
        }
    });
}

#[test]
fn the_solutions_are_the_feasible_points() {
    check(300, case(), |case| {
        let text = case.head();
        let (found, feasible) =
            (text.parse::<System>().unwrap().solve(&Options::new()), case.feasible());
        assert!(
            found.is_complete() && found.roots().iter().all(Region::is_point),
            "{text}: {found}"
        );
        for point in case.all() {
            let boxes = found.roots().iter().chain(found.inside());
            let count = boxes.filter(|region| covers(region, &point)).count();
            assert_eq!(count, feasible.contains(&point).into(), "{text}: {point:?}");
        }
    });
}

#[test]
fn beside_a_real_variable_only_the_whole_one_is_whole() {
    check(150, case(), |case| {
        let text = format!("{} => {}", case.head().replacen("x: int", "x", 1), case.value);
        let range = text.parse::<Problem>().unwrap().enclose(&Options::new().max_boxes(2000));
        assert!(
            case.values().iter().all(|value| holds(range.interval(), value)),
            "{text}: {range}"
        );
        for place in [range.argmin_box(), range.argmax_box()].into_iter().flatten() {
            let y = place.get("y").unwrap();
            assert_eq!(y, Interval::from(y.lo().round()), "{text}");
        }
    });
}
