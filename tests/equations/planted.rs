//! Random systems whose solutions are known exactly from how they were built.
//!
//! With new coordinates u = A·x, equation i is a product of factors uᵢ − r. Adding multiples of
//! equations to each other then couples them, and changes no solution.

use crate::support::{check, contains, covers, holds, ratio, solve_with};
use enclose::{BigRational, Claim, Options, Problem, Verdict};
use num_traits::Signed;
use proptest::collection::vec;
use proptest::prelude::*;

type Point = Vec<BigRational>;

#[derive(Debug)]
struct Planted {
    /// Ranges and a `where` clause.
    text: String,
    /// Every solution, and whether each is simple and off the ends of the ranges.
    solutions: Vec<(Point, bool)>,
}

#[derive(Clone, Debug)]
struct Recipe {
    roots: Vec<Vec<BigRational>>,
    /// Each step adds a multiple of one row to another, which keeps a matrix regular.
    shears: Vec<(usize, usize, i64)>,
    mixes: Vec<(usize, usize, i64)>,
    /// Which solution's coordinate, if any, is the lower end of a range, and how far off it is.
    edge: Option<(usize, i64)>,
    is_redundant: bool,
}

fn recipe() -> impl Strategy<Value = Recipe> {
    let root = (prop::sample::select(vec![1, 2, 3, 4, 7, 10]), -12..=12i64)
        .prop_map(|(bottom, top)| ratio(top % (2 * bottom), bottom));
    let steps = || vec((0..3usize, 0..3usize, -2..=2i64), 0..3);
    let edge = prop::option::weighted(0.4, (0..27usize, -1..=1i64));
    (vec(vec(root, 1..=3), 1..=3), steps(), steps(), edge, prop::bool::weighted(0.2)).prop_map(
        |(roots, shears, mixes, edge, is_redundant)| Recipe {
            roots,
            shears,
            mixes,
            edge,
            is_redundant,
        },
    )
}

fn combine(mut rows: Vec<String>, steps: &[(usize, usize, i64)]) -> Vec<String> {
    for (i, j, factor) in within(steps, rows.len()) {
        rows[i] = format!("({} + {factor}*{})", rows[i], rows[j]);
    }
    rows
}

fn within(steps: &[(usize, usize, i64)], count: usize) -> Vec<(usize, usize, i64)> {
    steps.iter().copied().filter(|&(i, j, _)| i != j && i.max(j) < count).collect()
}

impl Recipe {
    fn build(&self) -> Planted {
        let count = self.roots.len();
        let forms = combine((0..count).map(|i| format!("x{i}")).collect(), &self.shears);
        let product = |(form, roots): (&String, &Vec<BigRational>)| {
            let factors = Vec::from_iter(roots.iter().map(|root| format!("({form} - {root})")));
            format!("({})", factors.join("*"))
        };
        let mut equations =
            combine(forms.iter().zip(&self.roots).map(product).collect(), &self.mixes);
        if self.is_redundant {
            equations.push(format!("{}/3 - {}", equations[0], equations[count - 1]));
        }

        let mut solutions = vec![(Vec::new(), true)];
        for roots in &self.roots {
            let mut distinct = roots.clone();
            distinct.sort();
            distinct.dedup();
            let extend = |(point, simple): &(Point, bool), root: &BigRational| {
                let is_single = roots.iter().filter(|&other| other == root).count() == 1;
                ([&point[..], std::slice::from_ref(root)].concat(), *simple && is_single)
            };
            let pairs =
                solutions.iter().flat_map(|old| distinct.iter().map(|root| extend(old, root)));
            solutions = pairs.collect();
        }
        for (point, _) in &mut solutions {
            for (i, j, factor) in within(&self.shears, count).into_iter().rev() {
                point[i] = &point[i] - &point[j] * ratio(factor, 1);
            }
        }

        let mut ends = vec![[ratio(-4, 1), ratio(4, 1)]; count];
        if let Some((which, side)) = self.edge {
            let hair = ratio(side, 10i64.pow(15)) * ratio(1, 10i64.pow(10));
            ends[0][0] = (&solutions[which % solutions.len()].0[0] + hair).min(ratio(3, 1));
        }
        let margin = |point: &Point| {
            let gaps = point.iter().zip(&ends).map(|(x, [lo, hi])| (x - lo).min(hi - x));
            gaps.min().unwrap()
        };
        solutions.retain(|(point, _)| !margin(point).is_negative());
        solutions.iter_mut().for_each(|(point, clear)| *clear &= margin(point) > ratio(1, 1000));
        let ranges = ends.iter().enumerate().map(|(i, [lo, hi])| format!("x{i} in [{lo}, {hi}]"));
        let ranges = Vec::from_iter(ranges).join(", ");
        Planted { text: format!("{ranges} where {} == 0", equations.join(" == 0, ")), solutions }
    }
}

#[test]
fn no_root_is_lost_counted_twice_or_invented() {
    check(250, (recipe(), prop::sample::select(vec![3, 40, 5_000, 5_000])), |(recipe, boxes)| {
        let Planted { text, solutions } = recipe.build();
        let found = solve_with(&text, &Options::new().max_boxes(boxes));
        // A multiple root may be pinned to one float, which is then all solutions.
        for place in found.inside() {
            let is_solution = solutions.iter().any(|(point, _)| contains(place, point));
            assert!(place.is_point() && is_solution, "{text}");
        }
        for root in found.roots() {
            let held = solutions.iter().filter(|(point, _)| contains(root, point));
            assert_eq!(held.count(), 1, "{root} in {text}");
        }
        for (point, is_clear) in &solutions {
            let times = found.roots().iter().filter(|root| contains(root, point)).count();
            assert!(times <= 1 && covers(&found, point), "{point:?} in {text}");
            let must_be_proved = *is_clear && found.stop() == enclose::Stop::Converged;
            assert!(times == 1 || !must_be_proved, "{point:?} in {text}");
        }
    });
}

/// An objective in all three variables, of which a system may have fewer.
fn objective(weights: &[i64], point: &Point) -> (String, BigRational) {
    let last = point.len() - 1;
    let text = format!("{}*x0 + {}*x{last}^2 + {}*x0*x{last}", weights[0], weights[1], weights[2]);
    let [a, b, c] = [0, 1, 2].map(|i| ratio(weights[i], 1));
    (text, a * &point[0] + b * &point[last] * &point[last] + c * &point[0] * &point[last])
}

#[test]
fn the_minimum_over_planted_solutions_is_enclosed_and_attained() {
    check(200, (recipe(), vec(-3..=3i64, 3)), |(recipe, weights)| {
        let Planted { text, solutions } = recipe.build();
        let value = |point: &Point| objective(&weights, point).1;
        let goal = objective(&weights, &vec![ratio(0, 1); recipe.roots.len()]).0;
        let text = format!("{text} => {goal}");
        let best = text.parse::<Problem>().unwrap().minimize(&Options::new().max_boxes(5_000));
        let points = || solutions.iter().map(|(point, _)| point);
        let Some(least) = points().map(value).min() else {
            return assert!(best.point().is_none(), "{text}");
        };
        assert!(holds(best.value(), &least), "{best} misses {least} in {text}");
        for point in points().filter(|point| value(point) == least) {
            assert!(best.regions().iter().any(|region| contains(region, point)), "{text}");
        }
        if let Some(place) = best.point_box() {
            let attains =
                |point: &Point| contains(place, point) && holds(best.value(), &value(point));
            assert!(points().any(attains), "{best} in {text}");
        }
        if recipe.edge.is_none() && solutions.iter().all(|(_, is_clear)| *is_clear) {
            assert!(best.is_converged(), "{best} in {text}");
        }
    });
}

#[test]
fn a_claim_on_planted_solutions_is_never_decided_wrongly() {
    check(
        60,
        (recipe(), vec(-3..=3i64, 3), -1..=1i64, any::<bool>()),
        |(recipe, weights, side, is_fine)| {
            let Planted { text, solutions } = recipe.build();
            let values = solutions.iter().map(|(point, _)| objective(&weights, point));
            let Some((goal, least)) = values.min_by(|a, b| a.1.cmp(&b.1)) else { return };
            let bound = least + ratio(side, if is_fine { 10i64.pow(18) } else { 1000 });
            let text = format!("{text} => {goal} >= {bound}");
            let is_easy =
                !is_fine && side != 0 && recipe.edge.is_none() && solutions.iter().all(|s| s.1);
            match text.parse::<Claim>().unwrap().prove(&Options::new().max_boxes(3_000)) {
                Verdict::Proved(_) => assert!(side <= 0, "{text}"),
                Verdict::Refuted(_) => assert!(side > 0, "{text}"),
                Verdict::Unknown(_) => assert!(!is_easy, "{text}"),
            }
        },
    );
}

/// On the sphere through a + c around a, c·x is least at a − c. A plane through that point changes
/// nothing, and neither does a variable that an equation defines.
#[test]
fn the_minimum_on_a_sphere_is_enclosed() {
    let vector = || vec(-6..=6i64, 3);
    let shapes = (vector(), vector(), vector(), prop::sample::select(vec![1, 3, 10]), 0..4usize);
    check(120, shapes, |(a, mut c, normal, bottom, shape)| {
        c[0] = c[0].abs() + 1;
        let dot = |u: &[i64], v: &[i64]| u.iter().zip(v).map(|(u, v)| u * v).sum::<i64>();
        let best = Vec::from_iter(a.iter().zip(&c).map(|(a, c)| a - c));
        let form = |w: &[i64]| format!("{}*x + {}*y + {}*z", w[0], w[1], w[2]);
        let squares =
            ["x", "y", "z"].iter().zip(&a).map(|(x, a)| format!("({x} - {a}/{bottom})^2"));
        let sphere =
            format!("{} - {}/{bottom}^2", Vec::from_iter(squares).join(" + "), dot(&c, &c));
        let plane = format!("{} == {}/{bottom}", form(&normal), dot(&normal, &best));
        let (clause, goal) = match shape {
            0 => (format!("{sphere} == 0"), form(&c)),
            1 => (format!("{sphere} == 0, {plane}"), form(&c)),
            2 => (format!("{sphere} == 0, 3*t == {}", form(&c)), "3*t".to_owned()),
            _ => (format!("abs({sphere} + 1/7) <= 1/7, t^2 == 2"), form(&c)),
        };
        let text = format!(
            "x in -20..20, y in -20..20, z in -20..20, t in -inf..inf where {clause} => {goal}"
        );
        let found = text.parse::<Problem>().unwrap().minimize(&Options::new().max_boxes(5_000));
        assert!(holds(found.value(), &ratio(dot(&c, &best), bottom)), "{found} in {text}");
        let point = Vec::from_iter(best.iter().map(|&top| ratio(top, bottom)));
        assert!(found.regions().iter().any(|region| contains(region, &point)), "{text}");
        assert!(found.is_converged() || shape == 1, "{found} in {text}");
    });
}
