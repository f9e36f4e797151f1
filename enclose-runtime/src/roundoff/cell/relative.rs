//! Relative errors, which pass through products, quotients, roots and sums of one sign unchanged by
//! the size of the numbers.
//!
//! Write each operand's float as A(1 + α) + s, with A its ideal value, |α| at most its share and |s|
//! at most its rest. Each rule below follows from multiplying that out, and all arithmetic rounds up.

use super::evaluator::Evaluator;
use super::slot::{Course, Relative, Slot};
use crate::number::round::{add_up, div_up, mul_up, sqrt_up, sub_down};
use crate::number::{Binary, Interval};
use crate::roundoff::model::{Id, Node, Op, relative_rounding};

const EXACT: Relative = Relative { share: 0.0, rest: 0.0 };
/// The rules that divide by 1 less a share, or need its sign, take none above this.
const MAX_SHARE: f64 = 0.5;
/// A rest of less than this share of the ideal value joins the share.
const NEGLIGIBLE: f64 = 1e-20;
/// How many operations are followed to find a common factor.
const MAX_FACTORS: u32 = 6;

impl Evaluator<'_> {
    /// Sets the relative errors, from the errors of the latest pass.
    pub fn relative_errors(&mut self) {
        for place in 0..self.order.len() {
            let id = self.order[place];
            let slot = &self.slots[id];
            let (error, least, most) =
                (slot.error.magnitude(), slot.ideal.mignitude(), slot.ideal.magnitude());
            let plain = match Some(div_up(error, least)).filter(|&share| share < MAX_SHARE) {
                Some(share) => Relative { share, rest: 0.0 },
                None => Relative { share: 0.0, rest: error },
            };
            // The rules serve best at the small end, and have to do as well at the large one.
            let at = |it: Relative, size: f64| it.share * size + it.rest;
            let is_better = |it: &Relative| {
                at(*it, least) < at(plain, least) || at(*it, most) < at(plain, most)
            };
            let ruled = if error == 0.0 || slot.ideal_undefined { None } else { self.by_rules(id) };
            let ruled = ruled.map(|it| match div_up(it.rest, least) {
                share if share < NEGLIGIBLE => {
                    Relative { share: add_up(it.share, share), rest: 0.0 }
                }
                _ => it,
            });
            self.slots[id].relative =
                ruled.filter(|it| it.share < MAX_SHARE).filter(is_better).unwrap_or(plain);
        }
    }

    fn by_rules(&self, id: Id) -> Option<Relative> {
        let (node, slot) = (&self.nodes[id], &self.slots[id]);
        let [a, b, c] = node.args.map(|arg| &self.slots[arg]);
        let is_finite = [slot, a, b, c].iter().all(|it| it.value.is_finite());
        let before = match node.op {
            Op::Select if a.error.is_zero() => {
                return Some(match a.value.truth() {
                    Some(truth) => {
                        if truth {
                            b.relative
                        } else {
                            c.relative
                        }
                    }
                    None => either(b.relative, c.relative),
                });
            }
            _ if node.arity == 0 || !is_finite || !slot.is_regular() => return None,
            Op::Whole(_) | Op::Select => return None,
            _ if [a, b, c].iter().all(|it| it.error.is_zero()) => EXACT,
            Op::Neg | Op::Abs | Op::Cast => a.relative,
            // x ± (r|x| + s) grows with x, so it commutes with `min` and `max`.
            Op::Min | Op::Max => either(a.relative, b.relative),
            Op::Add => self.any_sum(id, (a.relative, a.ideal), (b.relative, b.ideal))?,
            Op::Sub => self.any_sum(id, (a.relative, a.ideal), (b.relative, -b.ideal))?,
            Op::Call2(Binary::Hypot) => {
                sum((a.relative, Interval::ONE), (b.relative, Interval::ONE))?
            }
            Op::Mul => product(a, b),
            Op::MulAdd => {
                let ideal =
                    if node.args[0] == node.args[1] { a.ideal.sqr() } else { a.ideal * b.ideal };
                self.any_sum(id, (product(a, b), ideal), (c.relative, c.ideal))?
            }
            Op::Div => {
                let divisor = pure(b)?;
                let share = div_up(add_up(a.relative.share, divisor), sub_down(1.0, divisor));
                Relative { share, rest: div_up(a.relative.rest, b.value.mignitude()) }
            }
            // 1 - √(1 - r) = r / (1 + √(1 - r)), and √ moves by at most the root of the rest.
            Op::Sqrt => {
                let (share, rest) =
                    pure(a).map_or((a.relative.share, a.relative.rest), |it| (it, 0.0));
                Relative { share: div_up(share, sub_down(2.0, share)), rest: sqrt_up(rest) }
            }
            Op::Powi(2) => product(a, a),
            // (1 + r)^n - 1 ≤ nr / (1 - nr)
            Op::Powi(n @ 1..) => {
                let share = Some(mul_up(pure(a)?, n.into())).filter(|&it| it < MAX_SHARE)?;
                Relative { share: div_up(share, sub_down(1.0, share)), rest: 0.0 }
            }
            _ => return None,
        };
        if slot.own.is_zero() && !slot.opaque {
            return Some(before);
        }
        let args = [a.value, b.value, c.value];
        let (share, rest) = relative_rounding(node, &args, slot.value, self.library.ulps)?;
        let grown = |it: f64| add_up(it, mul_up(it, share));
        Some(Relative {
            share: add_up(grown(before.share), share),
            rest: add_up(grown(before.rest), rest),
        })
    }

    /// Terms that are P and Q times a common factor are P / (P + Q) and Q / (P + Q) of their sum,
    /// however small that factor is. So the small term of `x + x * z` adds little error.
    fn any_sum(
        &self,
        id: Id,
        first: (Relative, Interval),
        second: (Relative, Interval),
    ) -> Option<Relative> {
        let ((a, _), (b, _)) = (first, second);
        let operands = self.nodes[id].operands();
        let factors =
            operands.iter().chain(operands.iter().flat_map(|&arg| self.nodes[arg].operands()));
        let weighted = factors.filter_map(|&factor| {
            let [p, q] = self.terms_over(id, factor, MAX_FACTORS)?;
            let share = div_up(
                add_up(mul_up(a.share, p.magnitude()), mul_up(b.share, q.magnitude())),
                (p + q).mignitude(),
            );
            (share < MAX_SHARE).then(|| Relative { share, rest: add_up(a.rest, b.rest) })
        });
        weighted.chain(sum(first, second)).min_by(|a, b| a.share.total_cmp(&b.share))
    }

    /// The ideal values of the two terms of a sum, as multiples of that of `factor`.
    fn terms_over(&self, id: Id, factor: Id, depth: u32) -> Option<[Interval; 2]> {
        let Node { op, args: [a, b, c], .. } = self.nodes[id];
        let over = |id: Id| self.over(id, factor, depth);
        Some(match op {
            Op::Add => [over(a)?, over(b)?],
            Op::Sub => [over(a)?, -over(b)?],
            Op::MulAdd => [self.product_over([a, b], factor, depth)?, over(c)?],
            _ => return None,
        })
    }

    fn product_over(&self, [a, b]: [Id; 2], factor: Id, depth: u32) -> Option<Interval> {
        let times = |x: Id, y: Id| Some(self.over(x, factor, depth)? * self.slots[y].ideal);
        times(a, b).or_else(|| times(b, a))
    }

    /// The ideal value of a node as a multiple of that of `factor`, if its operations show that.
    fn over(&self, id: Id, factor: Id, depth: u32) -> Option<Interval> {
        let (Node { op, args: [a, b, _], .. }, slot) = (self.nodes[id], &self.slots[id]);
        match op {
            _ if id == factor => Some(Interval::ONE),
            _ if id < factor
                || depth == 0
                || (self.course == Course::Float && slot.value.is_point()) =>
            {
                None
            }
            Op::Neg => Some(-self.over(a, factor, depth - 1)?),
            Op::Mul => self.product_over([a, b], factor, depth - 1),
            Op::Div if self.slots[b].ideal.mignitude() > 0.0 => {
                Some(self.over(a, factor, depth - 1)? / self.slots[b].ideal)
            }
            _ => self.terms_over(id, factor, depth - 1).map(|[p, q]| p + q),
        }
    }
}

/// A share that covers the rest too.
fn pure(slot: &Slot) -> Option<f64> {
    let Relative { share, rest } = slot.relative;
    let share =
        if rest == 0.0 { share } else { add_up(share, div_up(rest, slot.ideal.mignitude())) };
    (share < MAX_SHARE).then_some(share)
}

fn either(a: Relative, b: Relative) -> Relative {
    Relative { share: a.share.max(b.share), rest: a.rest.max(b.rest) }
}

/// Terms of one sign add their sizes.
fn sum((a, x): (Relative, Interval), (b, y): (Relative, Interval)) -> Option<Relative> {
    let is_alike = (x.lo() >= 0.0 && y.lo() >= 0.0) || (x.hi() <= 0.0 && y.hi() <= 0.0);
    is_alike.then(|| Relative { share: a.share.max(b.share), rest: add_up(a.rest, b.rest) })
}

/// (A(1 + α) + s)b = AB(1 + α)(1 + β) + A(1 + α)t + sb
fn product(a: &Slot, b: &Slot) -> Relative {
    let (first, second) = (a.relative, b.relative);
    let scaled = |rest: f64, size: f64| if rest == 0.0 { 0.0 } else { mul_up(rest, size) };
    let size = mul_up(a.ideal.magnitude(), add_up(1.0, first.share));
    Relative {
        share: add_up(add_up(first.share, second.share), mul_up(first.share, second.share)),
        rest: add_up(scaled(second.rest, size), scaled(first.rest, b.value.magnitude())),
    }
}
