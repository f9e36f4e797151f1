//! What is known of an operation from how its operands are ordered, which their ranges lose.
//!
//! Every rule rests on two facts: rounding is monotone, and it leaves a float as it is.

use super::signed::{Signed, comparison};
use super::slot::Slot;
use crate::number::Interval;
use crate::roundoff::model::{Floats, Format, Id, Node, Op};

const INF: f64 = f64::INFINITY;
/// The pairs of floats that one question may compare.
const MAX_STEPS: u64 = 64;
/// How many sums are followed to find a square under a root.
const MAX_SQUARES: u32 = 8;

/// The nodes so far in a pass over a cell.
pub(super) struct Order<'a> {
    pub nodes: &'a [Node],
    pub slots: &'a [Slot],
    pub mirrors: &'a [Signed],
    /// Pairs that the cell's limits put in order, and whether strictly.
    pub known: &'a [(Signed, Signed, bool)],
    /// The pairs compared so far, and the count at which the question in hand ends.
    pub steps: u64,
    pub last: u64,
}

impl Order<'_> {
    /// Narrows the floats of an operation. `None` if none is left.
    pub fn narrow(&mut self, id: Id, value: Floats) -> Option<Floats> {
        let node = &self.nodes[id];
        let is_share = value.lo < -1.0 || value.hi > 1.0;
        let [a, b, _] = node.args;
        match node.op {
            Op::Add | Op::Sub => self.sum(id, value),
            Op::Div if is_share => self.quotient(a, b, value),
            Op::Mul
                if is_share
                    && !matches!(node.format, Format::Exact)
                    && (self.is_scaled(a, b) || self.is_scaled(b, a)) =>
            {
                value.intersect(Floats::new(-1.0, 1.0))
            }
            Op::Mul if value.lo < 0.0 && value.hi > 0.0 => self.product(a, b, value),
            Op::Select => self.choice(node, value),
            Op::Less if !value.is_point() && self.ask(self.of(b), self.of(a)) => {
                Some(Floats::FALSE)
            }
            _ => Some(value),
        }
    }

    /// `p + q` has the sign of the exact sum, and distinct floats never differ by 0.
    fn sum(&mut self, id: Id, mut value: Floats) -> Option<Floats> {
        let node = &self.nodes[id];
        if let Some(fraction) = fraction(self.nodes, node, self.slots[node.args[0]].value.reals()) {
            value = value.within(node.format, fraction.lo(), fraction.hi())?;
        }
        if value.lo > 0.0 || value.hi < 0.0 || matches!(node.format, Format::Exact) {
            return Some(value);
        }
        let ([p, q], tiny) = (Signed { id, negated: false }.terms(self.nodes)?, node.format.tiny());
        let mut sizes = [-INF; 2];
        for (size, (x, y, reach)) in
            sizes.iter_mut().zip([(q.neg(), p, -value.lo), (p, q.neg(), value.hi)])
        {
            if self.is_known(x, y, true) {
                *size = tiny;
            } else if reach > 0.0 && self.ask(x, y) {
                *size = 0.0;
            }
        }
        value.within(node.format, sizes[0], -sizes[1])
    }

    /// `x / l` is at most 1 where `x <= l` and `l > 0`. Where `|x| <= l`, only `0 / 0` can fault.
    fn quotient(&mut self, x: Id, l: Id, value: Floats) -> Option<Floats> {
        let is_negative = self.slots[l].value.lo < 0.0;
        let (x, l) = (self.of(x).neg_if(is_negative), self.of(l).neg_if(is_negative));
        let least = self.range(l).lo;
        if least < 0.0 {
            return Some(value);
        }
        let (below, above) = (self.ask(x, l), self.ask(x.neg(), l));
        let end = |holds: bool| if holds && (least > 0.0 || (below && above)) { 1.0 } else { INF };
        value.intersect(Floats { lo: -end(above), hi: end(below), nan: true })
    }

    /// A float times a multiple of itself has the sign of the multiplier, or is zero or NaN.
    fn product(&self, a: Id, b: Id, value: Floats) -> Option<Floats> {
        let is_negative = [(a, b), (b, a)].into_iter().find_map(|(multiple, x)| {
            let (multiple, x) = (self.of(multiple), self.of(x));
            let Node { op: op @ (Op::Mul | Op::Div), args: [p, q, _], .. } =
                self.nodes[multiple.id]
            else {
                return None;
            };
            let (own, other) = if op == Op::Mul && self.of(q).id == x.id { (q, p) } else { (p, q) };
            let (own, other) = (self.of(own), self.slots[other].value);
            let is_signed =
                own.id == x.id && other.mignitude() > 0.0 && self.slots[multiple.id].is_regular();
            is_signed.then_some((other.hi < 0.0) ^ multiple.negated ^ own.negated ^ x.negated)
        });
        match is_negative {
            Some(true) => value.intersect(Floats { hi: 0.0, ..Floats::ALL }),
            Some(false) => value.intersect(Floats { lo: -0.0, ..Floats::ALL }),
            None => Some(value),
        }
    }

    /// A branch of an open choice that is an operand of its comparison is chosen only on one side
    /// of the other operand, as in a clamp. Beside a NaN it may be anything.
    fn choice(&self, node: &Node, value: Floats) -> Option<Floats> {
        let Some(([x, y], [less, other])) =
            comparison(self.nodes, node).filter(|_| node.format != Format::Exact)
        else {
            return Some(value);
        };
        let range = |id: Id| self.slots[id].value;
        let limit = |id: Id, low: Id, high: Id| match id {
            _ if id == low && !range(high).nan => {
                Floats { nan: true, ..Floats::between(-INF, range(high).hi) }
            }
            _ if id == high && !range(low).nan => {
                Floats { nan: true, ..Floats::between(range(low).lo, INF) }
            }
            _ => Floats::ALL,
        };
        let branches = [(less, limit(less, x, y)), (other, limit(other, y, x))];
        value.intersect(
            branches
                .iter()
                .filter_map(|&(id, limit)| range(id).intersect(limit))
                .fold(Floats::NONE, Floats::hull),
        )
    }

    /// Whether `factor` is `1 / l` with `|x| <= l`. While that is normal, `l` times its float is
    /// at most 1 + u, and that rounds to 1.
    fn is_scaled(&mut self, x: Id, factor: Id) -> bool {
        let Node { op: Op::Div, format, args: [one, l, _], .. } = self.nodes[factor] else {
            return false;
        };
        let (x, whole) = (self.of(x), self.of(l));
        self.nodes[one].op == Op::Const(1f64.to_bits())
            && self.slots[factor].is_regular()
            && self.slots[l].value.hi < format.greatest() / 8.0
            && self.ask(x, whole)
            && self.ask(x.neg(), whole)
    }

    fn of(&self, id: Id) -> Signed {
        Signed::of(self.nodes, id)
    }

    fn range(&self, x: Signed) -> Floats {
        if x.negated { self.slots[x.id].value.neg() } else { self.slots[x.id].value }
    }

    fn is_known(&self, x: Signed, y: Signed, strict: bool) -> bool {
        self.slots[x.id].is_compared
            && self.slots[y.id].is_compared
            && self.known.iter().any(|&(low, high, is_strict)| {
                (is_strict || !strict)
                    && ((low, high) == (x, y) || (low, high) == (y.neg(), x.neg()))
            })
    }

    fn ask(&mut self, x: Signed, y: Signed) -> bool {
        self.last = self.steps + MAX_STEPS;
        self.at_most(x, y)
    }

    /// Whether both are finite and `x <= y` on all the cell.
    fn at_most(&mut self, x: Signed, y: Signed) -> bool {
        let (low, high) = (self.range(x), self.range(y));
        self.steps += 1;
        if !(low.is_finite() && high.is_finite()) || low.lo > high.hi || self.steps > self.last {
            return false;
        }
        low.hi <= high.lo
            || self.mirrors[x.id].neg_if(x.negated) == self.mirrors[y.id].neg_if(y.negated)
            || self.is_known(x, y, false)
            // Ranges keep the order that structure proves, so most questions end here.
            || ((self.slots[x.id].is_compared || self.slots[y.id].is_compared || (low.lo <= high.lo && low.hi <= high.hi))
                && (self.is_below(x, y) || self.is_below(y.neg(), x.neg()) || self.is_alike(x, y)))
    }

    /// Whether `x <= y` by the operation of `y`.
    fn is_below(&mut self, x: Signed, y: Signed) -> bool {
        let Node { op, format, args: [a, b, c], .. } = self.nodes[y.id];
        if !self.slots[y.id].is_regular() || matches!(format, Format::Exact) {
            return false;
        }
        let [p, q, r] = [
            self.of(a).neg_if(y.negated),
            self.of(b).neg_if(y.negated),
            self.of(c).neg_if(y.negated),
        ];
        let is_natural = |this: &Self, z: Signed| this.range(z).lo >= 0.0;
        match (op, extremum(self.nodes, self.slots, y.id)) {
            (_, Some((op, choices))) => {
                let [p, q] = choices.map(|id| self.of(id).neg_if(y.negated));
                match (op == Op::Max) != y.negated {
                    true => self.at_most(x, p) || self.at_most(x, q),
                    false => self.at_most(x, p) && self.at_most(x, q),
                }
            }
            (Op::Select, _) => match self.slots[a].value.truth() {
                Some(truth) => self.at_most(x, if truth { q } else { r }),
                None => self.at_most(x, q) && self.at_most(x, r),
            },
            (Op::Add | Op::Sub, _) => {
                let q = q.neg_if(op == Op::Sub);
                (is_natural(self, q) && self.at_most(x, p))
                    || (is_natural(self, p) && self.at_most(x, q))
            }
            (Op::Mul, _) => {
                self.is_below_multiple(x, p, self.slots[b].value)
                    || self.is_below_multiple(x, q, self.slots[a].value)
            }
            (Op::Div, _) if self.slots[b].value.lo > 0.0 => {
                self.is_below_multiple(x, p, (Interval::ONE / self.slots[b].value.reals()).into())
            }
            (Op::Abs, _) if y.negated => self.at_most(x, p) && self.at_most(x, p.neg()),
            (Op::Abs, _) => self.at_most(x, p) || self.at_most(x, p.neg()),
            // In binary, the rounded root of a rounded square is `|x|` unless the square underflows,
            // and then `|x|` is below this limit.
            (Op::Sqrt, _) if !y.negated => {
                let limit = 2.0 * (format.tiny() / format.epsilon()).sqrt();
                self.range(y).lo >= limit && self.holds_square(a, x.id, MAX_SQUARES)
            }
            _ => false,
        }
    }

    /// Whether `x` is at most the rounded product of `y` and each factor.
    ///
    /// A factor from 0 to 1 takes a negative float up, and a greater one a positive float. Twice a
    /// float is a float or overflows, so the mean of two floats lies between them.
    fn is_below_multiple(&mut self, x: Signed, y: Signed, factor: Floats) -> bool {
        let range = self.range(y);
        let rises = if factor.lo >= 1.0 {
            range.lo >= 0.0
        } else {
            factor.lo >= 0.0 && factor.hi <= 1.0 && range.hi <= 0.0
        };
        let is_mean = factor == Floats::point(0.5)
            && self.slots[y.id].is_regular()
            && self.nodes[x.id].format == self.nodes[y.id].format;
        (rises && self.at_most(x, y))
            || (is_mean
                && y.terms(self.nodes)
                    .is_some_and(|[p, q]| self.at_most(x, p) && self.at_most(x, q)))
    }

    /// Whether `x <= y` because they are one monotone operation of operands in order.
    fn is_alike(&mut self, x: Signed, y: Signed) -> bool {
        let (first, second) = (&self.nodes[x.id], &self.nodes[y.id]);
        let are_regular = self.slots[x.id].is_regular() && self.slots[y.id].is_regular();
        if !are_regular || first.format != second.format || first.format == Format::Exact {
            return false;
        }
        if let (Some([p, q]), Some([r, s])) = (x.terms(self.nodes), y.terms(self.nodes)) {
            return (self.at_most(p, r) && self.at_most(q, s))
                || (self.at_most(p, s) && self.at_most(q, r));
        }
        if first.op != second.op || x.negated != y.negated {
            return false;
        }
        let (low, high) = if x.negated { (second, first) } else { (first, second) };
        let [p, q, r, s] =
            [low.args[0], low.args[1], high.args[0], high.args[1]].map(|id| self.of(id));
        match first.op {
            Op::Sqrt | Op::Cast | Op::Whole(_) => self.at_most(p, r),
            Op::Min | Op::Max => self.at_most(p, r) && self.at_most(q, s),
            // pq <= rq <= rs, where each step moves one factor in the direction of the other's sign.
            Op::Mul => [(p, q, r, s), (p, q, s, r), (q, p, r, s), (q, p, s, r)]
                .into_iter()
                .any(|(p, q, r, s)| self.grows(p, r, q) && self.grows(q, s, r)),
            // Likewise p/q <= r/q <= r/s, for divisors of one sign.
            Op::Div => {
                let divisors = self.range(q).hull(self.range(s));
                divisors.mignitude() > 0.0 && self.grows(p, r, q) && self.grows(s, q, r)
            }
            _ => false,
        }
    }

    /// Whether `(to - from) * factor >= 0`, with all three finite.
    fn grows(&mut self, from: Signed, to: Signed, factor: Signed) -> bool {
        let factor = self.range(factor);
        let rises = factor.lo >= 0.0 || self.at_most(to, from);
        let falls = factor.hi <= 0.0 || (rises && self.at_most(from, to));
        factor.is_finite() && rises && falls && self.range(from).hull(self.range(to)).is_finite()
    }

    /// Whether the float of `id` is at least that of `x * x`. Adding a number that is not negative
    /// never lowers a float.
    fn holds_square(&self, id: Id, x: Id, depth: u32) -> bool {
        let Node { op, args: [a, b, c], .. } = self.nodes[id];
        let is_natural = |id: Id| self.slots[id].value.lo >= 0.0;
        let inner = |id: Id| self.holds_square(id, x, depth - 1);
        let is_square = a == b && self.of(a).id == x;
        match op {
            _ if depth == 0 || !self.slots[id].is_regular() => false,
            Op::Mul => is_square,
            Op::Add => (is_natural(b) && inner(a)) || (is_natural(a) && inner(b)),
            Op::MulAdd => (is_square && is_natural(c)) || (a == b && inner(c)),
            Op::Max => inner(a) || inner(b),
            _ => false,
        }
    }
}

/// The range of a node that is `x - x.floor()` or the like, for finite floats and for reals.
pub(super) fn fraction(nodes: &[Node], node: &Node, x: Interval) -> Option<Interval> {
    let Node { op: Op::Whole(whole), args, .. } = nodes[node.args[1]] else { return None };
    (matches!(node.op, Op::Sub) && args[0] == node.args[0]).then(|| whole.fraction(x))
}

/// The node as `min` or `max` of two others, also where it is written with `if`.
fn extremum(nodes: &[Node], slots: &[Slot], id: Id) -> Option<(Op, [Id; 2])> {
    match nodes[id] {
        Node { op: op @ (Op::Min | Op::Max), args: [a, b, _], .. } => Some((op, [a, b])),
        node => {
            let ([x, y], chosen) = comparison(nodes, &node)?;
            let op = if chosen == [x, y] { Op::Min } else { Op::Max };
            let are_numbers = !slots[x].value.nan && !slots[y].value.nan;
            (are_numbers && (chosen == [x, y] || chosen == [y, x])).then_some((op, chosen))
        }
    }
}
