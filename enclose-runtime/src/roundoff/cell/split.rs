//! Parts of the input space, and how they split.

use crate::number::whole;
use crate::roundoff::model::{Floats, Id, Op};
use crate::roundoff::program::{Finite, Input, Kernel, Program};
use std::collections::BTreeSet;

/// A side is cut by its exponents if its ends are further apart than this factor, or if it touches
/// zero and has shrunk to this share of its range.
const MANY_BINADES: f64 = 64.0;
const NEXT_TO_ZERO: f64 = 1e-4;
/// A rounding to whole numbers with at most this many steps on a cell is split at one.
pub(super) const FEW_STEPS: f64 = 3.0;
/// The limits that a deep cell has.
const USUAL_LIMITS: usize = 64;

/// The values of one node to which a cell is restricted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub node: Id,
    pub value: Floats,
    /// For a test, its outcome over the reals, if that is restricted too.
    pub ideal: Option<bool>,
    /// Whether it leaves inputs out. Otherwise it was proved of all the cell.
    pub is_case: bool,
}

/// The inputs in a box for which some nodes stay within their limits.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub inputs: Vec<Floats>,
    /// A node may have several.
    pub limits: Vec<Limit>,
    pub depth: u32,
    /// The splits in a row that have not improved its bound.
    pub stalls: u32,
    /// The number of cases, and the depth, at which the engine last narrowed its nodes.
    pub narrowed: Option<(usize, u32)>,
}

/// Where to split a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Split {
    Input(usize),
    /// An input, into as many floats near zero as far from it.
    Exponent(usize),
    /// By the float outcome of a condition, and also by its ideal outcome if `ideal`.
    Condition {
        id: Id,
        ideal: bool,
    },
    /// A node with steps, or an `ulp`, into this one of its steps or less, and the greater ones.
    Step(Id, f64),
    /// A node, into its finite floats and the others.
    Finite(Id),
}

impl Input {
    /// How many values it takes in `range`.
    pub fn count(&self, range: Floats) -> f64 {
        if self.whole {
            return range.hi - range.lo + 1.0;
        }
        self.format.ordinal(range.hi).abs_diff(self.format.ordinal(range.lo)) as f64 + 1.0
    }

    /// Its next value, where `0.0` follows `-0.0`.
    pub(crate) fn after(&self, x: f64) -> f64 {
        if self.whole { x + 1.0 } else { self.format.at(self.format.ordinal(x) + 1) }
    }

    /// All its values in `range`, in order.
    pub fn values(&self, range: Floats) -> Vec<f64> {
        if self.whole {
            let count: u32 = whole(self.count(range)).expect("so many values fit no memory");
            return (0..count).map(|place| range.lo + f64::from(place)).collect();
        }
        let places = self.format.ordinal(range.lo)..self.format.ordinal(range.hi) + 1;
        places.map(|place| self.format.at(place)).collect()
    }

    /// Its value in `range` that is nearest `x`.
    pub(crate) fn snap(&self, range: Floats, x: f64) -> f64 {
        let x = if self.whole { x.round() + 0.0 } else { self.format.nearest(x) };
        if x > range.lo && x < range.hi {
            x
        } else if x >= range.hi {
            range.hi
        } else {
            range.lo
        }
    }

    /// The lower and the upper half of `range`, which has at least two values.
    pub fn halves(&self, range: Floats, by_exponent: bool) -> [Floats; 2] {
        let middle = self.middle(range, by_exponent);
        [Floats::new(range.lo, middle), Floats::new(self.after(middle), range.hi)]
    }

    fn middle(&self, range: Floats, by_exponent: bool) -> f64 {
        let middle = range.lo * 0.5 + range.hi * 0.5;
        if self.whole {
            return middle.floor().min(range.hi - 1.0) + 0.0;
        }
        let (lo, hi) = (self.format.ordinal(range.lo), self.format.ordinal(range.hi));
        if lo < 0 && hi >= 0 {
            return -0.0;
        }
        let (least, most) = (range.mignitude(), range.magnitude());
        let wide = match least > 0.0 {
            true => most > least * MANY_BINADES,
            false => most < self.range.magnitude() * NEXT_TO_ZERO,
        };
        let place = if wide || by_exponent { lo.midpoint(hi) } else { self.format.ordinal(middle) };
        self.format.at(place.clamp(lo, hi - 1))
    }
}

/// The next number from 0 to 1 of a sequence that looks random.
pub(crate) fn random_share(state: &mut u64) -> f64 {
    *state = (*state ^ (*state >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(1);
    (*state >> 11) as f64 / (1u64 << 53) as f64
}

/// An input within the ranges, the same for the same `turn`. Turns take the middle, corners, zeros,
/// scattered points, and points that are spread evenly over the floats and so are mostly tiny.
pub fn sample(inputs: &[Input], turn: u64) -> Vec<f64> {
    let mut point =
        Cell::new(inputs.iter().map(|input| input.range).collect()).sample(inputs, turn);
    let mut state = turn.wrapping_mul(0x2545_f491_4f6c_dd1d);
    for (x, input) in point.iter_mut().zip(inputs).filter(|_| turn % 8 == 6) {
        let binades = 2.0
            * if input.whole {
                input.range.magnitude().max(1.0).log2()
            } else {
                input.format.bias()
            };
        *x = input.snap(input.range, *x * (-binades * random_share(&mut state).powi(2)).exp2());
    }
    point
}

impl Cell {
    pub fn new(inputs: Vec<Floats>) -> Self {
        Self { inputs, limits: Vec::new(), depth: 0, stalls: 0, narrowed: None }
    }

    /// One input.
    pub fn at(point: &[f64]) -> Self {
        Self::new(point.iter().map(|&x| Floats::point(x)).collect())
    }

    /// All inputs that meet the `where` clause.
    pub fn whole(kernel: &Kernel) -> Self {
        let mut cell = Self::new(kernel.inputs.iter().map(|input| input.range).collect());
        if let Some(assumption) = kernel.assumption {
            cell.require(&kernel.program, assumption, true);
        }
        cell
    }

    /// The same of a kernel that is proved safe, so that its results are finite.
    pub fn safe(kernel: &Kernel) -> Self {
        let mut cell = Self::whole(kernel);
        if kernel.program.finite() == Finite::Result {
            let always =
                kernel.checks.iter().filter(|check| kernel.program.value(check.when) == Some(1.0));
            let checked = BTreeSet::from_iter(always.filter_map(|check| check.operation));
            for &id in kernel.results.iter().filter(|id| checked.contains(id)) {
                let most = kernel.program.format(id).greatest();
                cell.learn(id, Floats::new(-most, most));
            }
        }
        cell
    }

    /// Keeps the inputs for which a condition comes out so.
    pub fn require(&mut self, program: &Program, condition: Id, outcome: bool) {
        let (mut pending, mut seen) = (vec![(condition, outcome)], BTreeSet::new());
        while let Some((node, outcome)) = pending.pop() {
            let ([a, b, _], value) = (program.nodes[node].args, Floats::point(outcome.into()));
            if !seen.insert((node, outcome)) {
                continue;
            }
            match (program.op(node), outcome) {
                (Op::Not, _) => pending.push((a, !outcome)),
                (Op::And, true) | (Op::Or, false) => pending.extend([(b, outcome), (a, outcome)]),
                _ => {}
            }
            self.limits.push(Limit { node, value, ideal: None, is_case: true });
        }
    }

    /// Records what is proved of a node on all the cell.
    pub fn learn(&mut self, node: Id, value: Floats) {
        self.limits.push(Limit { node, value, ideal: None, is_case: false });
    }

    /// About the memory that a cell of this kernel points to.
    pub fn bytes(kernel: &Kernel) -> usize {
        size_of::<Self>()
            + kernel.inputs.len() * size_of::<Floats>()
            + USUAL_LIMITS * size_of::<Limit>()
    }

    /// The least or the greatest corner of its box.
    pub fn corner(&self, upper: bool) -> Vec<f64> {
        self.inputs.iter().map(|side| if upper { side.hi } else { side.lo }).collect()
    }

    /// How many of its limits leave inputs out.
    pub fn cases(&self) -> usize {
        self.limits.iter().filter(|limit| limit.is_case).count()
    }

    /// Whether it has gained a case, or doubled its depth, since the engine last narrowed its nodes.
    pub fn is_due_narrowing(&self) -> bool {
        self.narrowed
            .is_none_or(|(cases, depth)| cases < self.cases() || self.depth > 2 * depth + 2)
    }

    /// Cells that between them hold all its inputs.
    pub fn split(&self, kernel: &Kernel, split: Split) -> Vec<Self> {
        let child = || Self { depth: self.depth + 1, ..self.clone() };
        let case = |node, value, ideal| {
            let mut cell = child();
            cell.limits.push(Limit { node, value, ideal, is_case: true });
            cell
        };
        match split {
            Split::Input(i) | Split::Exponent(i) => Vec::from(
                kernel.inputs[i].halves(self.inputs[i], matches!(split, Split::Exponent(_))).map(
                    |half| {
                        let mut cell = child();
                        cell.inputs[i] = half;
                        cell
                    },
                ),
            ),
            Split::Condition { id, ideal: false } => Vec::from([true, false].map(|outcome| {
                let mut cell = child();
                cell.require(&kernel.program, id, outcome);
                cell
            })),
            Split::Condition { id, ideal: true } => {
                let outcomes = [(1.0, true), (0.0, true), (1.0, false), (0.0, false)];
                outcomes.map(|(float, ideal)| case(id, Floats::point(float), Some(ideal))).into()
            }
            Split::Finite(id) => {
                let most = kernel.program.format(id).greatest();
                let parts = [
                    Floats::new(-most, most),
                    Floats::point(f64::INFINITY),
                    Floats::point(f64::NEG_INFINITY),
                    Floats::NAN,
                ];
                parts.map(|part| case(id, part, None)).into()
            }
            Split::Step(id, last) => {
                let low = Floats { nan: true, ..Floats::between(f64::NEG_INFINITY, last) };
                let next =
                    if let Op::Ulp(_) = kernel.program.op(id) { 2.0 * last } else { last + 1.0 };
                vec![case(id, low, None), case(id, Floats::between(next, f64::INFINITY), None)]
            }
        }
    }

    /// A point of its box, the same for the same `turn`. Turns take the middle, corners, zeros and
    /// scattered points, and favour the faces that the cell shares with the whole range.
    pub fn sample(&self, inputs: &[Input], turn: u64) -> Vec<f64> {
        let mut state = turn.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let sample = |(input, &range): (&Input, &Floats)| {
            let random = random_share(&mut state);
            let outer = (range.lo == input.range.lo, range.hi == input.range.hi);
            let share = match (turn % 4, outer) {
                (0, _) if turn == 0 => 0.5,
                (1 | 3, (true, false)) => 0.0,
                (1 | 3, (false, true)) => 1.0,
                (1, _) => random.round(),
                (2, _) if turn % 8 == 2 => return input.snap(range, 0.0),
                _ => random,
            };
            input.snap(range, range.lo * (1.0 - share) + range.hi * share)
        };
        inputs.iter().zip(&self.inputs).map(sample).collect()
    }
}
