//! The rule for one operation on two sets of operands: where it is monotone, they decide its order.

use super::goal::Goal;
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Premise, Proving, Tactics, Unproved, require};
use crate::algebra::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};

/// Chooses which of some operands to compare with another one.
pub type Partner<'a> = &'a mut dyn FnMut(&Algebra, NodeId, &[NodeId]) -> usize;

/// The value is k·(high − low) + c, for a positive k and a rational c. Both nodes are defined
/// wherever the value is, and so are their operands.
pub fn operands(k: &mut Kernel<impl Tactics>, goal: &Goal, partner: Partner) -> Proving {
    use Function::{Ceil, Floor};
    let (constant, mut terms) = k.algebra.terms(goal.value);
    terms.sort();
    let [(minus, low), (plus, high)] = &terms[..] else { return Err(DoesNotApply) };
    require(*minus == -plus)?;
    // The goal is that high − low reaches this, or passes it.
    let least = &constant * &minus.recip().ok_or(DoesNotApply)?;
    let strict = goal.strict && least.is_zero();
    match [high, low].map(|&id| k.algebra.graph().node(id)) {
        // Two steps differ by a whole number. For a whole n, a ≥ b + n gives floor(a) ≥ floor(b) + n,
        // and the same for ceil, which is at least floor.
        [Node::Unary(Floor, a), Node::Unary(Floor, b)]
        | [Node::Unary(Ceil, a), Node::Unary(Floor | Ceil, b)] => {
            let n = if goal.strict { &least.floor() + &Rational::ONE } else { least.ceil() };
            let value = k.algebra.build.sum(-n, &[(Rational::ONE, a), (Rational::MINUS_ONE, b)]);
            k.need(&goal.with(value, false))?;
        }
        _ if least.signum() > 0 => return Err(DoesNotApply),
        // It is strictly monotone on an interval that holds both operands.
        [Node::Unary(f, a), Node::Unary(g, b)] if f == g => {
            let ranges = k.algebra.ranges(&[a, b], &goal.region.hull());
            let rises = f.monotonicity(ranges[0].hull(ranges[1])).ok_or(DoesNotApply)?;
            need_order(k, goal, [a, b], if rises { 1 } else { -1 }, strict)?;
        }
        [Node::Binary(f @ (Binary::Min | Binary::Max), a, b), Node::Binary(g, c, d)] if f == g => {
            let [c, d] = if partner(&k.algebra, a, &[c, d]) == 0 { [c, d] } else { [d, c] };
            need_order(k, goal, [a, c], 1, strict)?;
            need_order(k, goal, [b, d], 1, strict)?;
        }
        _ if strict => return Err(DoesNotApply),
        [Node::Binary(Binary::Pow, a, p), Node::Binary(Binary::Pow, b, q)] => {
            need_powers(k, goal, [a, b], [p, q])?;
        }
        _ => need_products(k, goal, [*high, *low], partner)?,
    }
    k.conclude(goal)
}

/// The premise that a − b has this sign.
fn need_order(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    [a, b]: [NodeId; 2],
    sign: i64,
    strict: bool,
) -> Premise {
    if a == b {
        return require(!strict);
    }
    let value = k.algebra.build.sum(Rational::ZERO, &[(sign.into(), a), ((-sign).into(), b)]);
    k.need(&goal.with(value, strict))
}

/// The weak sign that both nodes keep.
fn shared_sign(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    [a, b]: [NodeId; 2],
) -> Result<i64, Unproved> {
    let (sign, zero) = (k.sign_on(goal, a, false)?, k.algebra.integer(0));
    if a != b {
        need_order(k, goal, [b, zero], sign, false)?;
    }
    Ok(sign)
}

/// On bases that are not negative, a power follows its base with the sign of the exponent, and its
/// exponent with the sign of the base less 1. That holds at a base of 0 too, where 0⁰ = 1.
fn need_powers(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    [a, b]: [NodeId; 2],
    [p, q]: [NodeId; 2],
) -> Premise {
    require((a == b || p == q) && shared_sign(k, goal, [a, b])? > 0)?;
    let (moving, slope) = if p == q { ([a, b], p) } else { ([p, q], k.algebra.affine(-1, 1, a)) };
    let sign = k.sign_on(goal, slope, false)?;
    need_order(k, goal, moving, sign, false)
}

/// Change one factor at a time. The product follows aⁿ with the sign of all the others, and aⁿ follows
/// a with the sign of n·aⁿ⁻¹, provided that both values of a lie on one side of zero. A divisor is
/// not zero at either. An odd positive power needs no side for its own sake.
fn need_products(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    products: [NodeId; 2],
    partner: Partner,
) -> Premise {
    let [Some(high), Some(mut low)] = products.map(|id| k.algebra.factors(id)) else {
        return Err(DoesNotApply);
    };
    require(high.len() == low.len())?;
    let mut pairs = Vec::new();
    for (a, exponent) in high {
        let choices = low.iter().filter(|factor| factor.1 == exponent).map(|factor| factor.0);
        let choices = Vec::from_iter(choices);
        let &b = choices.get(partner(&k.algebra, a, &choices)).ok_or(DoesNotApply)?;
        low.remove(low.iter().position(|&factor| factor == (b, exponent)).ok_or(DoesNotApply)?);
        pairs.push(([a, b], exponent));
    }
    let moving = pairs.iter().filter(|([a, b], _)| a != b).count();
    let mut signs = Vec::new();
    for &([a, b], exponent) in &pairs {
        let is_alone = a != b && moving == 1;
        let is_idle = if exponent % 2 == 0 { a == b } else { is_alone && exponent > 0 };
        signs.push(if is_idle { 1 } else { shared_sign(k, goal, [a, b])? });
    }
    let odd = pairs.iter().zip(&signs).filter(|((_, exponent), _)| exponent % 2 != 0);
    let whole: i64 = odd.map(|(_, sign)| sign).product();
    for ((pair, exponent), sign) in pairs.into_iter().zip(signs) {
        need_order(k, goal, pair, whole * sign * i64::from(exponent.signum()), false)?;
    }
    Ok(())
}
