//! A margin that shrinks with its one input, as that of a relative error does.
//!
//! No search resolves such a margin across hundreds of binades, or among the subnormals. But `prove`
//! settles one that is exactly zero at zero in a few steps, by its derivatives.

use crate::graph::{Builder, Model, Node, Variable};
use crate::number::{Interval, Rational};

/// A side that comes this near zero for its size is wide, and a margin that falls to this share of
/// itself there is a contact.
const NEAR: f64 = 1e-6;
/// 2^-40. Up to this size a margin is all but linear, and the engine's numbers stay short.
const SMALL: f64 = 1.0 / (1u64 << 40) as f64;
/// The rounding errors of smaller numbers are near the subnormals, where no search sees them.
const TINY: f64 = 1e-280;

/// Models of which each proves that the output of this one is at least zero, or positive if `strict`,
/// the most promising first. Each says whether it must be proved strictly.
pub(super) fn ways_to_prove(model: Model, strict: bool) -> impl Iterator<Item = (Model, bool)> {
    let contact = from_zero(&model, strict).map(|model| (model, false));
    let is_lost =
        contact.is_some() && model.ends().iter().all(|&(lo, hi)| lo.hull(hi).magnitude() < TINY);
    contact.into_iter().chain((!is_lost).then_some((model, strict)))
}

/// A model from zero on, whose output is 0 there, for one whose side is small or wide and of one sign.
/// Where the new output is at least zero, the old is too, and positive if `strict`.
///
/// Write the old output as h(x) + m, with h(0) = 0. The new one is h(x) + k|x|, where k|x| is at most
/// m on the old side, and less unless m is 0.
fn from_zero(model: &Model, strict: bool) -> Option<Model> {
    let ([(lo, hi)], []) = (&model.ends()[..], &model.constraints[..]) else { return None };
    let side = Interval::raw(lo.lo(), hi.hi());
    let (near, far, sign) =
        (side.mignitude(), side.magnitude(), if side.hi() > 0.0 { 1.0 } else { -1.0 });
    if (side.lo() < 0.0 && side.hi() > 0.0) || (far > SMALL && near > NEAR * far) {
        return None;
    }
    let mut build = Builder::from_graph(model.graph.clone());
    let (zero, output) = (build.constant(Rational::ZERO), model.outputs[0]);
    let is_variable = |id| matches!(model.graph.node(id), Node::Var(_));
    let at_zero = build.import(&model.graph, &[output], |_, id| is_variable(id).then_some(zero))[0];
    let m = build.graph().as_constant(at_zero)?.clone();
    let (at_far, _) = model.value_over(output, &[Interval::point(sign * far)])?;
    if (strict && m.is_zero()) || (far > SMALL && m.enclosure().magnitude() > NEAR * at_far.hi()) {
        return None;
    }
    let ratio = &m * &Rational::from_f64(if m.signum() < 0 { near } else { far })?.recip()?;
    let k = match ratio.enclosure().lo() {
        _ if m.is_zero() => 0.0,
        // A slope that is next to nothing would only make the numbers long.
        k if k.abs() < SMALL * SMALL * SMALL => {
            if m.signum() < 0 {
                -SMALL * SMALL * SMALL
            } else {
                0.0
            }
        }
        k => k.next_down(),
    };
    let (x, end) = (build.var(0), build.constant(Rational::from_f64(sign * far.max(SMALL))?));
    let outputs =
        vec![build.sum(-m, &[(Rational::ONE, output), (Rational::from_f64(sign * k)?, x)])];
    let (lo, hi) = if sign > 0.0 { (zero, end) } else { (end, zero) };
    let variables = vec![Variable::real("x".into(), Some(lo), Some(hi))];
    Some(Model { graph: build.finish().ok()?, variables, constraints: Vec::new(), outputs })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::{Budget, Options};
    use crate::{prove, syntax};

    fn is_proved_from_zero(text: &str, strict: bool) -> bool {
        let model = from_zero(&syntax::parse(text).unwrap().model, strict);
        let budget = &mut Budget::start(&Options::new()).unwrap();
        budget.ration_fuel(0);
        model.is_some_and(|model| prove::positive(&model, false, budget).is_ok())
    }

    #[test]
    fn a_margin_is_proved_only_if_it_holds_at_both_ends() {
        for (side, x) in [("1e-300..2e-300", "x"), ("-2e-300..-1e-300", "(-x)")] {
            let margin = |text: &str| format!("x in {side} => {}", text.replace('y', x));
            assert!(is_proved_from_zero(&margin("sin(y) - 0.99e-300"), true));
            assert!(!is_proved_from_zero(&margin("sin(y) - 1.01e-300"), false));
            assert!(is_proved_from_zero(&margin("2.01e-300 - sin(y)"), true));
            assert!(!is_proved_from_zero(&margin("1.99e-300 - sin(y)"), false));
        }
        assert!(is_proved_from_zero("x in 0..1 => x - sin(x)", false));
        assert!(!is_proved_from_zero("x in 0..1 => x - sin(x)", true));
    }
}
