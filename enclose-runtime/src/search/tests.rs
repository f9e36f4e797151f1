//! Whole searches against the oracle, and across instruction sets and threads.

use super::domain::{self, Task};
use super::engine::Engine;
use super::incumbent::basin::Basin;
use super::incumbent::interior_point::LocalMinimum;
use super::{Extremes, RangeSearch, Witness, exact, funnel, taylor};
use crate::algebra::poly::{Bernstein, Span};
use crate::algebra::{Algebra, Identities};
use crate::budget::{Budget, Method, Options, Stop};
use crate::eval::simd::Level;
use crate::eval::{Band, Goal, Limits};
use crate::graph::Builder;
use crate::number::{Interval, Rational};
use crate::oracle::{self, Expr, Random};
use std::sync::Arc;

fn budget(options: &Options) -> Budget {
    Budget::start(options).unwrap()
}

fn search(text: &str, options: &Options) -> Extremes {
    let model = oracle::model(text);
    let mut search = RangeSearch::new(&model, model.outputs[0], budget(options), false);
    let stop = search.enclose(u64::MAX).unwrap();
    search.extremes(stop)
}

/// Every feasible value lies within the bounds, and each witness attains its inner end.
fn check(
    random: &mut Random,
    found: &Extremes,
    sides: &[Interval],
    constraints: &[Expr],
    objective: &Expr,
) {
    let text = oracle::text(sides, constraints, objective);
    let witnesses =
        || [&found.min.witness, &found.max.witness].into_iter().flatten().map(|at| &at.point);
    let mut points: Vec<_> = (0..12).map(|_| random.point(sides)).collect();
    for witness in witnesses() {
        for _ in 0..6 {
            let (mut near, index) = (witness.clone(), random.below(sides.len()));
            let far = random.point(sides)[index];
            let share = random.pick(&[1.0, 0.1, 1e-4]);
            near[index] = (near[index] * (1.0 - share) + far * share)
                .clamp(sides[index].lo(), sides[index].hi());
            points.push(near);
        }
    }
    for point in
        points.iter().chain(witnesses()).filter(|point| oracle::is_feasible(constraints, point))
    {
        let range = Interval::raw(found.min.value.lo(), found.max.value.hi());
        assert!(
            objective.at(point).is_none_or(|value| value.may_be_in(range)),
            "{point:?}: {text}"
        );
    }
    for (end, sign) in [(&found.min, 1.0), (&found.max, -1.0)] {
        let Some(Witness { point, .. }) = &end.witness else { continue };
        assert!(point.iter().zip(sides).all(|(&x, side)| side.contains(x)), "{point:?}: {text}");
        assert!(!objective.is_undefined_at(point), "{point:?}: {text}");
        assert!(
            objective.at(point).is_none_or(|value| value.may_be_in(end.value)),
            "{sign} {point:?}: {text}"
        );
        let allowed =
            |constraint: &Expr| constraint.at(point).is_none_or(|value| value.may_be_at_most(0.0));
        assert!(constraints.iter().all(allowed), "{point:?}: {text}");
    }
}

#[test]
fn random_problems_keep_their_bounds_under_every_method_and_budget() {
    let mut random = Random::new();
    for index in 0..360 {
        let (operations, elementary) = (2 + random.below(6), index % 2 == 0);
        let scale = if operations <= 3 { random.scale() } else { 4.0 };
        let sides = [(); 3].map(|()| random.side(scale));
        let objective = random.expression(&[0, 1, 2], operations, elementary);
        let constraints: Vec<_> = (0..random.pick(&[0, 0, 1, 2]))
            .map(|_| random.expression(&[0, 1, 2], 2, elementary))
            .collect();
        let method = random.pick(&[
            Method::Auto,
            Method::Auto,
            Method::Auto,
            Method::Interval,
            Method::Affine,
        ]);
        let budget = random.pick(&[1, 9, 60, 400]);
        let options = Options::new().method(method).max_boxes(budget);
        let found = search(&oracle::text(&sides, &constraints, &objective), &options);
        assert!(found.boxes <= budget);
        check(&mut random, &found, &sides, &constraints, &objective);
    }
}

fn sum(terms: impl Iterator<Item = Expr>) -> Expr {
    terms.reduce(|a, b| Expr::Call("+", vec![a, b])).unwrap()
}

/// Sums and products of parts, chains, sums under a function, and expressions with a neck.
#[test]
fn random_shapes_keep_their_bounds() {
    let mut random = Random::new();
    for index in 0..60 {
        let sides = [(); 7].map(|()| Interval::raw(-1.0 + random.unit(), 1.5 + random.unit()));
        let mut term = |variables: &[usize]| random.expression(variables, 3, true);
        let wave = |argument: Expr| Expr::Call("sin", vec![argument]);
        let objective = match index % 5 {
            0 => Expr::Call("*", vec![sum((0..3).map(|x| term(&[x]))), term(&[3, 4])]),
            1 => sum((0..7).map(|x| {
                let link = Expr::Call("*", vec![Expr::Variable(x), Expr::Variable((x + 1) % 7)]);
                Expr::Call("-", vec![wave(link), term(&[x, (x + 1) % 7])])
            })),
            2 => sum((0..5).map(|x| term(&[x, x + 1, x + 2]))),
            3 => {
                let waves = sum((0..7)
                    .map(|x| wave(Expr::Call("*", vec![Expr::Constant(9, 1), Expr::Variable(x)]))));
                let squares = sum((0..7).map(|x| Expr::Power(Box::new(Expr::Variable(x)), 2)));
                Expr::Call(random.pick(&["atan2", "hypot", "*"]), vec![waves, squares])
            }
            _ => wave(sum((0..7).map(|x| term(&[x])))),
        };
        let (text, options) =
            (oracle::text(&sides, &[], &objective), Options::new().max_boxes(1500));
        let (model, mut found) = (oracle::model(&text), search(&text, &options));
        funnel(
            &model,
            model.outputs[0],
            &mut budget(&options.max_boxes(2000 - found.boxes)),
            &mut found,
        );
        check(&mut random, &found, &sides, &[], &objective);
    }
}

/// Any point and any multipliers must give a true bound, so these are random.
#[test]
fn a_basin_holds_no_feasible_point_below_its_bound() {
    const FLOOR: i64 = -9;
    let (mut random, mut checked) = (Random::new(), 0);
    for index in 0..700 {
        let sides = [(); 3].map(|()| random.side(4.0));
        let bowl = sum((0..3).map(|x| Expr::Power(Box::new(Expr::Variable(x)), 2)));
        let objective = sum([bowl, random.expression(&[0, 1, 2], 3, index % 2 == 0)].into_iter());
        let constraints = [(); 2].map(|()| random.expression(&[0, 1, 2], 2, index % 2 == 0));
        let text = oracle::text(&sides, &constraints, &objective);
        let model = oracle::model(&text);
        let (mut planner, ranges) = domain::prepare(&model);
        // Each constraint gets a lower limit too, which backs a negative weight.
        let limits = Limits::between(&Rational::from(FLOOR), &Rational::ZERO, false);
        let bands =
            Vec::from_iter(model.constraints.iter().map(|c| Band { value: c.value, limits }));
        let tape = Arc::new(planner.plan(&Goal::node(model.outputs[0]), &bands));
        if tape.variables != [0, 1, 2] {
            continue;
        }
        let Engine { rules, mut worker, .. } = Engine::new(budget(&Options::new()), false);
        let task = Task { tape: &tape, ranges: &ranges, sign: 1.0, rules };
        let weights = tape.constraints.iter().map(|_| random.pick(&[0.0, 0.3, 2.0, -1.0]));
        let multipliers = weights.collect();
        let springs = tape.constraints.iter().map(|_| random.pick(&[0.0, 1.0, 50.0])).collect();
        let local =
            LocalMinimum { point: random.point(&sides), value: -60.0, multipliers, springs };
        worker.batch.prepare(&tape);
        let enough = random.pick(&[-60.0, -61.0, -70.0]);
        let Some(basin) = Basin::find(&task, &mut worker.batch, &sides, &local, enough) else {
            continue;
        };
        for share in [1.0, 1.0, 1.0, 0.5, 0.1, 0.01, 0.0] {
            let far = random.point(&sides).into_iter().zip(&local.point);
            let point = Vec::from_iter(far.map(|(far, near)| near + share * (far - near)));
            let cell = point.iter().map(|&x| Interval::point(x));
            let lower = basin.raise(f64::NEG_INFINITY, cell);
            let is_above =
                |c: &Expr| c.at(&point).is_some_and(|value| !value.may_be_at_most(FLOOR as f64));
            if lower.is_finite()
                && oracle::is_feasible(&constraints, &point)
                && constraints.iter().all(is_above)
            {
                let value = objective.at(&point);
                assert!(
                    value.is_none_or(|value| value.may_be_at_least(lower)),
                    "{point:?}: {text}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 100, "{checked}");
}

const WAVES: &str =
    "x in -9..9, y in -9..9, z in -9..9 => sin(x*y*z) + cos(9*x + y*y)*exp(z/9) + abs(x - z)/7";

#[test]
fn instruction_sets_give_the_same_bits() {
    let constrained = "x in -2..2, y in -2..2 where x^2 + y^4 <= 1, x*y >= 0.1 => ln(3 + x)/(2 + y) + sqrt(2 - x*y)";
    for text in [WAVES, constrained] {
        let (model, options) = (oracle::model(text), Options::new().max_boxes(1500));
        let results = Level::supported().map(|level| {
            let engine = Engine::at_level(budget(&options), false, level);
            let mut search = RangeSearch::below(&model, model.outputs[0], engine, f64::INFINITY);
            let stop = search.enclose(u64::MAX).unwrap();
            format!("{:?}", search.extremes(stop))
        });
        let results: Vec<_> = results.collect();
        assert!(results.iter().all(|result| *result == results[0]), "{results:#?}");
    }
}

#[test]
fn thread_counts_give_the_same_bits() {
    let options = Options::new().max_boxes(40_000).precision(0.0).method(Method::Affine);
    let results = [1, 2, 5].map(|threads| search(WAVES, &options.clone().threads(threads)));
    assert_eq!(results[0].stop, Stop::MaxBoxes);
    assert!(results.iter().all(|result| format!("{result:?}") == format!("{:?}", results[0])));
}

#[test]
fn a_full_queue_stops_with_valid_bounds() {
    let model = oracle::model(
        "x in 0..1, y in 0..1, z in 0..1 => (x + y + z)^2 - x*(x + 2*y) - (y + z)^2 - 2*x*z",
    );
    let options = Options::new().method(Method::Interval).precision(1e-9);
    let mut engine = Engine::new(budget(&options), false);
    engine.budget.memory = 20_000;
    let mut search = RangeSearch::below(&model, model.outputs[0], engine, f64::INFINITY);
    let stop = search.enclose(u64::MAX).unwrap();
    let found = search.extremes(stop);
    assert_eq!(stop, Stop::Memory);
    assert!(found.min.value.contains(0.0) && found.max.value.contains(0.0));
}

/// A budget can end between the two halves of a box, and a full queue merges boxes.
#[test]
fn rational_and_taylor_searches_lose_no_box_when_a_budget_runs_out() {
    let (mut random, mut stopped) = (Random::new(), 0);
    for _ in 0..200 {
        let variables = &[0, 1][..1 + random.below(2)];
        let sides = Vec::from_iter(variables.iter().map(|_| random.side(4.0)));
        let objective = random.expression(variables, 5, false);
        let text = oracle::text(&sides, &[], &objective);
        let model = oracle::model(&text);
        let options = Options::new().precision(0.0).max_boxes(random.pick(&[1, 4, 15, 300]));
        let mut budget = budget(&options.max_depth(random.pick(&[0, 3, 40, 40])));
        budget.memory = 0;
        budget.ration_fuel(0);
        budget.refuel(random.pick(&[200, 2_000, 100_000]) + random.below(200) as u64);
        let mut least = Vec::new();
        if let Ok((found, _)) = exact::exact_extremes(&model, model.outputs[0], &mut budget.clone())
        {
            stopped += usize::from(found.stop != Stop::Converged);
            least.push(found.min.value.lo());
        }
        let line =
            taylor::minimize(&model, (model.outputs[0], false), &mut budget.clone(), |_| false);
        least.extend(line.map(|found| found.value.lo()));
        least.extend(taylor::sign(&model, false, &mut budget).holds.then_some(0.0));
        for point in (0..24).map(|_| random.point(&sides)) {
            let Some(value) = objective.at(&point) else { continue };
            assert!(least.iter().all(|&lower| value.may_be_at_least(lower)), "{point:?}: {text}");
        }
    }
    assert!(stopped > 40, "{stopped}");
}

/// Whenever the budget ends, a polynomial that is negative only near one point is not proved.
#[test]
fn a_subdivision_that_is_cut_short_proves_nothing_false() {
    let model = oracle::model("x in 0..1 => (x - 0.3)^2 - 0.0001");
    let mut algebra = Algebra::new(Builder::from_graph(model.graph.clone()));
    let poly = algebra.expand(model.outputs[0], Identities::Few).unwrap().top;
    let (axes, spans) = ([(algebra.var(0), 2)], vec![Span::between(0.into(), 1.into())]);
    let first = Bernstein::new(&poly, &axes, &spans, &mut budget(&Options::new())).unwrap();
    for (boxes, fuel) in (0..30).map(|n| (n, u64::MAX)).chain((0..300).map(|n| (99, n))) {
        let mut budget = budget(&Options::new().max_boxes(boxes));
        budget.refuel(fuel);
        let found =
            exact::subdivide(vec![first.clone()], spans.clone(), false, &|_| false, &mut budget);
        assert!(!found.holds, "{boxes} boxes, {fuel} fuel");
    }
}
