//! Every pass, on every instruction set, against the oracle.

use super::jet::{Curve, Jet, evaluate};
use super::simd::{LANES, Lanes, Level, Pack, dispatch, has};
use super::{Batch, Goal, Input, Mode, Planner, Tape, elementary};
use crate::algebra::Algebra;
use crate::graph::Builder;
use crate::number::{Function, Interval, power_jet, round};
use crate::oracle::{self, Expr, Random, Value, exact};
use num_rational::BigRational;

const VARIABLES: usize = 3;

#[cfg(target_arch = "x86_64")]
#[test]
fn instruction_sets_are_detected_as_the_standard_library_does() {
    use std::arch::is_x86_feature_detected as detected;
    let avx2 = detected!("avx2") && detected!("fma");
    let avx512 = avx2 && detected!("avx512f") && detected!("avx512dq");
    assert_eq!(Level::supported().count(), 1 + usize::from(avx2) + usize::from(avx512));
}

#[inline(always)]
fn directed<V: Lanes>(a: &Pack, b: &Pack) -> [Pack; 5] {
    let (a, b) = (V::load(a), V::load(b));
    let size = b.abs();
    [
        a.add_up(b).pack(),
        a.mul_up(b).pack(),
        a.div_up(size).pack(),
        size.sqrt_up().pack(),
        size.sqrt_down().pack(),
    ]
}

#[test]
fn lanes_round_as_the_scalars_do() {
    let mut random = Random::new();
    for _ in 0..3000 {
        let [a, b] = [(); 2].map(|()| Pack([(); LANES].map(|()| random.scale() * random.unit())));
        for level in Level::supported() {
            let results = dispatch!(level, directed(&a, &b));
            for lane in (0..LANES).filter(|&lane| b.0[lane] != 0.0) {
                let (a, b) = (a.0[lane], b.0[lane]);
                let expected = [
                    round::add_up(a, b),
                    round::mul_up(a, b),
                    round::div_up(a, b.abs()),
                    round::sqrt_up(b.abs()),
                    round::sqrt_down(b.abs()),
                ];
                assert_eq!(results.map(|pack| pack.0[lane]), expected, "{level:?} {a:e} {b:e}");
            }
        }
    }
}

#[inline(always)]
fn kernels<V: Lanes>([a, b, c]: &[Pack; 3]) -> [super::IntervalPack; 4] {
    let wave = elementary::sin_cos(V::load(c));
    [
        elementary::exp(V::load(a)).pack(),
        elementary::ln(V::load(b)).pack(),
        wave.sin.pack(),
        wave.cos.pack(),
    ]
}

/// An interval of floats around a number also holds its correct rounding.
#[test]
fn elementary_kernels_hold_the_correctly_rounded_value() {
    let mut random = Random::new();
    for _ in 0..2000 {
        let mut arguments = [Pack::default(); 3];
        for lane in 0..LANES {
            let small = random.unit() * random.pick(&[1e-300, 1e-17, 1e-9, 0.4, 1.0]);
            let turns = (random.unit() * random.pick(&[8.0, 1e4, 6e8])).round();
            arguments[0].0[lane] = small + random.pick(&[0.0, 690.0]) * random.unit();
            arguments[1].0[lane] =
                (1.0 + 0.9 * small) * (random.pick(&[0.0, 2.0, 680.0]) * random.unit()).exp();
            arguments[2].0[lane] = small + turns * std::f64::consts::FRAC_PI_2;
        }
        for level in Level::supported() {
            let results = dispatch!(level, kernels(&arguments));
            for lane in 0..LANES {
                let [a, b, c] = arguments.map(|pack| pack.0[lane]);
                let expected = [pxfm::f_exp(a), pxfm::f_log(b), pxfm::f_sin(c), pxfm::f_cos(c)];
                for (result, value) in results.iter().map(|pack| pack.lane(lane)).zip(expected) {
                    assert!(result.contains(value), "{level:?} {a:e} {b:e} {c:e}");
                    assert!(result.width() <= 1e-14 * value.abs() + 1e-22, "{a:e} {b:e} {c:e}");
                }
            }
        }
    }
}

/// At points of each interval, the scalar functions are tight, so their jets meet any true ones.
#[test]
fn composed_kernels_agree_with_the_scalar_functions() {
    let mut random = Random::new();
    let powers =
        [0.67, -0.71, 2.5, -300.5].map(|p| Curve::RealPower(Interval::raw(p, f64::next_up(p))));
    let functions = [Function::Tan, Function::Sinh, Function::Cosh, Function::Tanh];
    for curve in powers.into_iter().chain(functions.map(Curve::Function)) {
        for _ in 0..200 {
            let mut x = super::IntervalPack::default();
            for lane in 0..LANES {
                let scale = random.pick(&[1e-200, 1e-3, 1.0, 4.0, 9.0, 800.0]);
                let shift = scale * random.pick(&[0.0, 1.0]);
                x.set(lane, random.side(scale) + shift);
            }
            let (jet, lane) = (&mut Jet::default(), random.below(LANES));
            dispatch!(Level::default(), evaluate(curve, &x, !0, true, jet));
            let scalar = |x: Interval| match curve {
                Curve::Function(function) => function.jet(x),
                Curve::RealPower(p) => power_jet(x, p),
                Curve::Power(_) => unreachable!(),
            };
            let side = x.lane(lane);
            assert_eq!(has(jet.flags.smooth, lane), scalar(side).smooth, "{curve:?} {side}");
            for at in [side.lo(), side.hi(), 0.0, random.point(&[side])[0]] {
                let exact = scalar(Interval::point(at));
                if !side.contains(at) || !exact.defined {
                    continue;
                }
                let mut pairs = vec![
                    (jet.range, exact.range),
                    (jet.slope, exact.slope),
                    (jet.curvature, exact.curvature),
                ];
                pairs.extend((at == side.lo()).then_some((jet.at_lo, exact.range)));
                pairs.extend((at == side.hi()).then_some((jet.at_hi, exact.range)));
                for (wide, tight) in pairs {
                    assert!(!wide.lane(lane).intersect(tight).is_empty(), "{curve:?} {side} {at}");
                }
            }
        }
    }
}

/// A random tape, a box for each lane, and points of each box with the objective's value there.
struct Case {
    objective: Expr,
    constraints: Vec<Expr>,
    tape: Tape,
    boxes: [[Interval; VARIABLES]; LANES],
    samples: Vec<(usize, Vec<f64>, Option<Value>)>,
}

impl Case {
    fn new(random: &mut Random, constraints: usize) -> Self {
        let (elementary, operations) = (random.below(3) == 0, 1 + random.below(6));
        let objective = random.expression(&[0, 1, 2], operations, elementary);
        let constraints: Vec<_> =
            (0..constraints).map(|_| random.expression(&[0, 1, 2], 3, elementary)).collect();
        let model =
            oracle::model(&oracle::text(&[Interval::ONE; VARIABLES], &constraints, &objective));
        let mut planner = Planner::new(&model.graph, vec![random.below(8) == 0; VARIABLES]);
        let bands = Vec::from_iter(model.constraints.iter().copied().map(Into::into));
        let tape = planner.plan(&Goal::node(model.outputs[0]), &bands);
        // Exact values at the far scales have thousands of digits, so those get short expressions.
        let boxes = [(); LANES].map(|()| {
            let scale =
                if operations <= 3 && constraints.is_empty() { random.scale() } else { 4.0 };
            [(); VARIABLES].map(|()| random.side(scale))
        });
        let sample = |lane: usize| {
            let point = random.point(&boxes[lane]);
            let value = objective.at(&point);
            (lane, point, value)
        };
        let samples = (0..2 * LANES).map(|index| index / 2).map(sample).collect();
        Self { objective, constraints, tape, boxes, samples }
    }

    /// A batch after one forward pass, with each lane's first sample as its centre.
    fn forward(&self, level: Level, mode: Mode) -> Batch {
        let mut batch = Batch::new(level);
        batch.prepare(&self.tape);
        for (slot, &variable) in self.tape.variables.iter().enumerate() {
            for lane in 0..LANES {
                batch.boxes[slot].set(lane, self.boxes[lane][variable]);
                batch.centres[slot].set(lane, Interval::point(self.samples[2 * lane].1[variable]));
            }
        }
        batch.weights[0] = Pack([1.0; LANES]);
        batch.forward(&self.tape, Input::Boxes, mode, !0);
        batch
    }

    fn describe(&self, lane: usize) -> String {
        oracle::text(&self.boxes[lane], &self.constraints, &self.objective)
    }
}

#[test]
fn every_evaluator_holds_every_value_with_the_same_bits() {
    let mut random = Random::new();
    for _ in 0..400 {
        let case = Case::new(&mut random, 0);
        for mode in [Mode::Values, Mode::Slopes, Mode::Affine, Mode::Full] {
            let batch = case.forward(Level::default(), mode);
            let (range, flags) =
                (batch.value(case.tape.objective), batch.flags(case.tape.objective));
            for (lane, point, value) in &case.samples {
                let sound = match value {
                    Some(value) => has(flags.possible, *lane) && value.may_be_in(range.lane(*lane)),
                    None => !(has(flags.defined, *lane) && case.objective.is_undefined_at(point)),
                };
                assert!(sound, "{mode:?} at {point:?}: {}", case.describe(*lane));
            }
            for level in Level::supported().skip(1) {
                let other = case.forward(level, mode);
                for lane in 0..LANES {
                    assert_eq!(other.value(case.tape.objective).lane(lane), range.lane(lane));
                }
            }
        }
    }
}

/// The form must hold with each symbol at the very value that the point gives it.
#[test]
fn affine_forms_hold_point_by_point() {
    let mut random = Random::new();
    for _ in 0..400 {
        let case = Case::new(&mut random, 0);
        let batch = case.forward(Level::default(), Mode::Affine);
        for (lane, point, value) in &case.samples {
            let Some(Value::Exact(mut value)) = value.clone() else { continue };
            let rest = batch.linearise((&case.tape, case.tape.objective), *lane, |slot, slope| {
                let (centre, radius) =
                    (batch.heads[slot].centre.0[*lane], batch.heads[slot].radius.0[*lane]);
                if radius > 0.0 {
                    value -= exact(slope)
                        * (exact(point[case.tape.variables[slot]]) - exact(centre))
                        / exact(radius);
                }
            });
            assert!(Value::Exact(value).may_be_in(rest), "at {point:?}: {}", case.describe(*lane));
        }
    }
}

#[test]
fn gradients_hold_every_difference_quotient() {
    let (mut random, mut checked) = (Random::new(), 0);
    for _ in 0..300 {
        let case = Case::new(&mut random, 0);
        let mut batch = case.forward(Level::default(), Mode::Full);
        batch.reverse(&case.tape);
        for pair in case.samples.chunks(2) {
            let [(lane, x, Some(Value::Exact(a))), (_, y, Some(Value::Exact(b)))] = pair else {
                continue;
            };
            if has(batch.flags(case.tape.objective).continuous, *lane) {
                let terms = case.tape.variables.iter().enumerate();
                let change = terms.fold(Interval::ZERO, |sum, (slot, &variable)| {
                    sum + batch.adjoint(slot).lane(*lane)
                        * (Interval::point(x[variable]) - y[variable])
                });
                let difference: BigRational = a - b;
                assert!(
                    Value::Exact(difference).may_be_in(change),
                    "{x:?} {y:?}: {}",
                    case.describe(*lane)
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 1000);
}

#[test]
fn expansions_about_a_centre_stay_below_every_value() {
    let (mut random, mut convex) = (Random::new(), 0);
    for _ in 0..400 {
        let case = Case::new(&mut random, 0);
        let mut batch = case.forward(Level::default(), Mode::Full);
        let flags = batch.flags(case.tape.objective);
        batch.reverse(&case.tape);
        batch.keep_gradient(&case.tape);
        batch.hessian(&case.tape);
        batch.forward(&case.tape, Input::Centres, Mode::Slopes, !0);
        let first = batch.mean_value(&case.tape);
        batch.reverse(&case.tape);
        let second = batch.newton(&case.tape, flags.smooth, random.pick(&[0.0, 0.0, 1e-9, 10.0]));
        convex += second.convex.count_ones();
        for (lane, point, value) in &case.samples {
            for (valid, bound) in [(flags.continuous, first), (second.convex, second.bound)] {
                let holds =
                    value.as_ref().is_none_or(|value| value.may_be_at_least(bound.0[*lane]));
                assert!(holds || !has(valid, *lane), "at {point:?}: {}", case.describe(*lane));
            }
        }
    }
    assert!(convex > 200);
}

/// The cutoff is as low as it can be without ruling the point out.
#[test]
fn contraction_and_relaxation_keep_every_feasible_point() {
    let (mut random, mut checked) = (Random::new(), 0);
    for index in 0..300 {
        let case = Case::new(&mut random, index % 3);
        for (lane, point, value) in case.samples.iter().step_by(2) {
            let Some(value) =
                value.as_ref().filter(|_| oracle::is_feasible(&case.constraints, point))
            else {
                continue;
            };
            let cutoff = match value {
                Value::Exact(value) => {
                    crate::number::Rational::from(value.clone()).enclosure().hi()
                }
                Value::Near(value) => value.hi(),
            };
            let mut batch = case.forward(Level::default(), Mode::Full);
            batch.weights[1..].fill(Pack([random.pick(&[0.0, 0.3, 7.0]); LANES]));
            let lower = batch.relax(&case.tape, None, &Pack([cutoff; LANES]));
            let live = batch.contract(&case.tape, Interval::raw(f64::NEG_INFINITY, cutoff), !0);
            let mut sides = batch.boxes.iter().zip(&case.tape.variables);
            let kept = sides.all(|(side, &variable)| side.lane(*lane).contains(point[variable]));
            assert!(kept && has(live, *lane), "lost {point:?}: {}", case.describe(*lane));
            assert!(
                value.may_be_at_least(lower.0[*lane]),
                "at {point:?}: {}",
                case.describe(*lane)
            );
            checked += 1;
        }
    }
    assert!(checked > 800);
}

#[test]
fn symbolic_slopes_agree_with_the_table() {
    for function in Function::ALL {
        let at = Interval::from(if function == Function::Acosh { 1.5 } else { 0.75 });
        let mut algebra = Algebra::new(Builder::new());
        let x = algebra.build.var(0);
        let value = algebra.build.unary(function, x);
        let Some(slope) = algebra.derivative(value, 0) else {
            assert!(function == Function::Abs || function.has_steps(), "{function:?}");
            continue;
        };
        let slope = algebra.build.graph().intervals(&[at])[slope.0 as usize].range;
        let is_close = slope.width() < 1e-12 && !slope.is_disjoint(function.jet(at).slope);
        assert!(is_close, "{function:?}");
    }
}
