//! What is known of an operation from how its operands are related, which their ranges lose.

use super::cell::Decision;
use super::float::Fault;
use super::op::Node;
use super::slot::Slot;
use super::{Floats, Id, Op, Whole};

/// How many `min`s and `max`es are followed to order two floats.
const MAX_CHOICES: u32 = 4;

/// What is known of `a - b` from how `a` and `b` are related. Distinct floats never differ by 0.
pub(super) fn difference(nodes: &[Node], node: &Node, decisions: &[Decision]) -> Floats {
    let ([a, b, _], tiny) = (node.args, node.format.tiny());
    let mut known = fraction(nodes, node);
    if is_ordered(nodes, b, a, MAX_CHOICES) {
        known.lo = known.lo.max(-0.0);
    }
    for decision in decisions {
        let comparison = &nodes[decision.comparison];
        match (comparison.op, comparison.args, decision.float) {
            (Op::Less, [x, y, _], less) if (x, y) == (a, b) => match less {
                true => known.hi = known.hi.min(-tiny),
                false => known.lo = known.lo.max(-0.0),
            },
            (Op::Less, [x, y, _], greater) if (x, y) == (b, a) => match greater {
                true => known.lo = known.lo.max(tiny),
                false => known.hi = known.hi.min(0.0),
            },
            _ => {}
        }
    }
    Floats::between(known.lo, known.hi)
}

/// The range of a subtraction if it is `x - x.floor()` or the like, for floats and for reals.
pub(super) fn fraction(nodes: &[Node], node: &Node) -> Floats {
    let rounded = &nodes[node.args[1]];
    let (lo, hi) = match rounded.op {
        Op::Whole(whole) if rounded.args[0] == node.args[0] => match whole {
            Whole::Floor => (-0.0, 1.0),
            Whole::Ceil => (-1.0, 0.0),
            Whole::Trunc => (-1.0, 1.0),
            Whole::Round | Whole::RoundTiesEven => (-0.5, 0.5),
        },
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    };
    Floats { lo, hi }
}

/// Whether a node is `x / l` or `x * (1 / l)` with `|x| <= l`, so that its float is within -1..1.
///
/// Rounding is monotone, which settles the quotient, and `0 / 0` stands as 0. While `1 / l` is
/// normal, `l` times its float is at most 1 + u, and that rounds to 1.
pub(super) fn is_share(nodes: &[Node], slots: &[Slot], node: &Node) -> bool {
    let ([a, b, _], most) = (node.args, node.format.greatest() / 8.0);
    let share = |x: Id, whole: Id| at_least(nodes, slots, whole, (x, false), 8);
    let scaled = |x: Id, factor: Id| {
        let Node { op, args: [one, whole, _], .. } = nodes[factor];
        matches!(op, Op::Div)
            && nodes[one].op == Op::Const(1f64.to_bits())
            && slots[factor].fault == Fault::No
            && slots[whole].value.hi < most
            && share(x, whole)
    };
    if let Op::Div = node.op { share(a, b) } else { scaled(a, b) || scaled(b, a) }
}

/// Whether the float of `id` is at least `|x|` or, if `squared`, at least the float of `x * x`.
///
/// Adding a number that is not negative never lowers a float. In binary, the rounded root of a
/// rounded square is `|x|` unless the square underflows, and then `|x|` is below the root's limit.
fn at_least(nodes: &[Node], slots: &[Slot], id: Id, (x, squared): (Id, bool), depth: u32) -> bool {
    let Node { op, format, args: [a, b, c], .. } = nodes[id];
    let natural = |id: Id| slots[id].value.lo >= 0.0;
    let inner = |id: Id, squared: bool| at_least(nodes, slots, id, (x, squared), depth - 1);
    match op {
        _ if id == x => !squared && natural(x),
        _ if depth == 0 || slots[id].fault != Fault::No => false,
        _ if !squared && exceeds_difference(nodes, slots, id, x) => true,
        Op::Abs => !squared && a == x,
        Op::Mul => squared && a == x && b == x,
        Op::Add => (natural(b) && inner(a, squared)) || (natural(a) && inner(b, squared)),
        Op::MulAdd => a == b && ((squared && a == x && natural(c)) || inner(c, squared)),
        Op::Max => inner(a, squared) || inner(b, squared),
        Op::Sqrt => {
            let limit = 2.0 * (format.tiny() / format.epsilon()).sqrt();
            !squared && slots[id].value.lo >= limit && inner(a, true)
        }
        _ => false,
    }
}

/// Whether `x` is `p - q`, and `id` is at least its size because `p` and `q` lie between two
/// floats of which `id` is the difference, or between 0 and `id`. Rounding is monotone.
fn exceeds_difference(nodes: &[Node], slots: &[Slot], id: Id, x: Id) -> bool {
    let Node { op: Op::Sub, args: [p, q, _], .. } = nodes[x] else { return false };
    let Node { op, args: [most, least, _], .. } = nodes[id];
    let ordered = |a: Id, b: Id| is_ordered(nodes, a, b, MAX_CHOICES);
    let spanned = |end: Id| op == Op::Sub && ordered(least, end) && ordered(end, most);
    let below = |end: Id| slots[end].value.lo >= 0.0 && ordered(end, id);
    (spanned(p) && spanned(q)) || (below(p) && below(q))
}

/// Whether `a <= b` because they are the least and the greatest of some floats, or among them.
fn is_ordered(nodes: &[Node], a: Id, b: Id, depth: u32) -> bool {
    let chooses = |id: Id| matches!(nodes[id].op, Op::Min | Op::Max | Op::Select);
    if a == b || depth == 0 || !(chooses(a) || chooses(b)) {
        return a == b;
    }
    let either = |id: Id, wanted: Op, test: &dyn Fn(Id) -> bool| {
        extremum(nodes, id)
            .is_some_and(|(op, operands)| op == wanted && operands.into_iter().any(test))
    };
    either(a, Op::Min, &|a| is_ordered(nodes, a, b, depth - 1))
        || either(b, Op::Max, &|b| is_ordered(nodes, a, b, depth - 1))
}

/// The node as `min` or `max` of two others, also where it is written with `if`.
fn extremum(nodes: &[Node], id: Id) -> Option<(Op, [Id; 2])> {
    match nodes[id] {
        Node { op: op @ (Op::Min | Op::Max), args: [a, b, _], .. } => Some((op, [a, b])),
        Node { op: Op::Select, args: [condition, a, b], .. } => {
            let (test, chosen) = match nodes[condition] {
                Node { op: Op::Not, args, .. } => (nodes[args[0]], [b, a]),
                test => (test, [a, b]),
            };
            let Node { op: Op::Less, args: [x, y, _], .. } = test else { return None };
            let op = if chosen == [x, y] { Op::Min } else { Op::Max };
            (chosen == [x, y] || chosen == [y, x]).then_some((op, chosen))
        }
        _ => None,
    }
}
