//! Quadratic forms, and all that is drawn from them, against the oracle.

use crate::eval::batch::Head;
use crate::eval::simd::{LANES, Level, Pack};
use crate::eval::{Batch, Goal, Input, Mode, Planner, Tape};
use crate::number::{Interval, Rational};
use crate::oracle::{self, Expr, Random, Value, exact};
use num_rational::BigRational;
use num_traits::Zero;

const VARIABLES: usize = 3;
const POINTS: usize = 6;
const OUTERMOST: [(&str, usize); 12] = [
    ("+", 2),
    ("*", 2),
    ("*", 2),
    ("/", 2),
    ("max", 2),
    ("atan2", 2),
    ("atan2", 2),
    ("sqrt", 1),
    ("ln", 1),
    ("sin", 1),
    ("abs", 1),
    ("floor", 1),
];

/// A random tape, and a box for each lane.
struct Case {
    objective: Expr,
    constraints: Vec<Expr>,
    tape: Tape,
    boxes: [[Interval; VARIABLES]; LANES],
}

impl Case {
    /// Most boxes are narrow enough for the forms to beat affine ones. The others are of any size.
    fn new(random: &mut Random, constraints: usize) -> Self {
        let (outer, count) = random.pick(&OUTERMOST);
        let operations = random.below(4);
        let mut parts = |count: usize, operations| {
            Vec::from_iter((0..count).map(|_| match operations {
                0 => Expr::Variable(random.below(VARIABLES)),
                _ => random.expression(&[0, 1, 2], operations, false),
            }))
        };
        let (objective, constraints) =
            (Expr::Call(outer, parts(count, operations)), parts(constraints, 2));
        let model =
            oracle::model(&oracle::text(&[Interval::ONE; VARIABLES], &constraints, &objective));
        let bands = Vec::from_iter(model.constraints.iter().copied().map(Into::into));
        let tape = Planner::new(&model.graph, vec![false; VARIABLES])
            .plan(&Goal::node(model.outputs[0]), &bands);
        let boxes = [(); LANES].map(|()| {
            let scale = if operations <= 1 { random.scale() } else { 4.0 };
            let reach = random.pick(&[0.0, 0.0, 1.0, 0.3, 0.01, 1e-7]);
            [(); VARIABLES].map(|()| match 4.0 * random.unit() {
                _ if reach == 0.0 => random.side(scale),
                x => Interval::raw(x, x + reach * random.unit().abs()),
            })
        });
        Self { objective, constraints, tape, boxes }
    }

    fn forms(&self, level: Level) -> Batch {
        let mut batch = Batch::new(level);
        batch.prepare(&self.tape);
        for (slot, &variable) in self.tape.variables.iter().enumerate() {
            (0..LANES).for_each(|lane| batch.boxes[slot].set(lane, self.boxes[lane][variable]));
        }
        batch.weights[0] = Pack([1.0; LANES]);
        batch.forward(&self.tape, Input::Boxes, Mode::Full, !0);
        batch.quadratic(&self.tape);
        batch
    }

    /// Feasible points of each lane, with the objective's value there.
    fn samples(&self, random: &mut Random) -> Vec<(usize, Vec<f64>, Value)> {
        let sample = |lane: usize| {
            let point = random.point(&self.boxes[lane]);
            let value = self.objective.at(&point)?;
            oracle::is_feasible(&self.constraints, &point).then_some((lane, point, value))
        };
        (0..LANES * POINTS).map(|index| index % LANES).filter_map(sample).collect()
    }

    /// The value of each variable's symbol at a point.
    fn symbols(&self, batch: &Batch, lane: usize, point: &[f64]) -> Vec<BigRational> {
        let symbol = |(&variable, head): (&usize, &Head)| {
            let (offset, radius) = (exact(head.centre.0[lane]), exact(head.radius.0[lane]));
            if radius.is_zero() { radius } else { (exact(point[variable]) - offset) / radius }
        };
        self.tape.variables.iter().zip(&batch.heads).map(symbol).collect()
    }

    fn describe(&self, lane: usize) -> String {
        oracle::text(&self.boxes[lane], &self.constraints, &self.objective)
    }
}

/// Whether a value may be within `error` of `centre`.
fn is_near(value: &Value, centre: &BigRational, error: f64) -> bool {
    let (lo, hi) = (centre - exact(error), centre + exact(error));
    match value {
        Value::Exact(value) => lo <= *value && *value <= hi,
        Value::Near(value) => {
            !value.is_bounded() || lo <= exact(value.hi()) && exact(value.lo()) <= hi
        }
    }
}

/// So must the affine form and the interval that it leaves.
#[test]
fn a_form_holds_point_by_point() {
    let (mut random, mut curved) = (Random::new(), 0);
    for _ in 0..400 {
        let case = Case::new(&mut random, 0);
        let (mut batch, slot) = (case.forms(Level::default()), case.tape.objective);
        for (lane, point, value) in case.samples(&mut random) {
            let at = || format!("at {point:?}: {}", case.describe(lane));
            assert!(value.may_be_in(batch.value(slot).lane(lane)), "{}", at());
            let (head, symbols) = (batch.quadratic.heads[slot], case.symbols(&batch, lane, &point));
            if !(head.linear.0[lane] + head.curved.0[lane]).is_finite() {
                continue;
            }
            let mut terms = symbols.clone();
            for (i, x) in symbols.iter().enumerate() {
                terms.extend(symbols[..i].iter().map(|y| x * y));
                terms.push(x * x * exact(2.0) - exact(1.0));
            }
            let terms = terms.iter().zip(batch.quadratic.of(slot).iter());
            let sum: BigRational = terms.map(|(term, c)| term * exact(c.0[lane])).sum();
            let centre = sum + exact(head.centre.0[lane]);
            assert!(is_near(&value, &centre, head.error.0[lane]), "{}", at());
            curved += usize::from(head.curved.0[lane] > 2.0 * head.error.0[lane]);

            let mut sum = BigRational::zero();
            let rest =
                batch.linearise((&case.tape, slot), lane, |x, c| sum += exact(c) * &symbols[x]);
            let holds =
                !rest.is_bounded() || is_near(&value, &(sum + exact(rest.mid())), rest.radius());
            assert!(holds, "{}", at());
        }
    }
    assert!(curved > 3000, "{curved}");
}

/// The limit is as low as it can be without ruling the point out.
#[test]
fn the_plane_stays_below_and_keeps_every_feasible_point() {
    let mut random = Random::new();
    for index in 0..400 {
        let case = Case::new(&mut random, index % 2);
        let mut batch = case.forms(Level::default());
        let boxes = batch.boxes.clone();
        batch.weights[1..].fill(Pack([random.pick(&[0.0, 0.3, 7.0]); LANES]));
        for (lane, point, value) in case.samples(&mut random) {
            let limit = match &value {
                Value::Exact(value) => Rational::from(value.clone()).enclosure().hi(),
                Value::Near(value) => value.hi(),
            };
            batch.boxes.clone_from(&boxes);
            let lower = batch.relax_quadratic(&case.tape, &Pack([limit; LANES])).0[lane];
            let mut sides = batch.boxes.iter().zip(&case.tape.variables);
            let kept = sides.all(|(side, &variable)| side.lane(lane).contains(point[variable]));
            assert!(kept && value.may_be_at_least(lower), "{point:?}: {}", case.describe(lane));
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let mut random = Random::new();
    for _ in 0..200 {
        let case = Case::new(&mut random, 0);
        let bounds = Vec::from_iter(Level::supported().map(|level| {
            case.forms(level).relax_quadratic(&case.tape, &Pack::default()).0.map(f64::to_bits)
        }));
        assert!(bounds.iter().all(|each| *each == bounds[0]), "{}", case.describe(0));
    }
}

/// The planner knows this coefficient only to within more than 1.
#[test]
fn a_wide_coefficient_counts_as_an_error() {
    let model = oracle::model("x in 1..2 => (sqrt(1e32 + 1) - 1e16)*x^2 + x");
    let tape = Planner::new(&model.graph, vec![false]).plan(&Goal::node(model.outputs[0]), &[]);
    let (objective, constraints) = (Expr::Variable(0), Vec::new());
    let boxes = [[Interval::raw(1.0, 2.0); VARIABLES]; LANES];
    let case = Case { objective, constraints, tape, boxes };
    let head = case.forms(Level::default()).quadratic.heads[case.tape.objective];
    assert!(head.error.0[0] >= 4.0, "{head:?}");
}
