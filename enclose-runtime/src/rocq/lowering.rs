//! Terms as a graph whose plain intervals are those that Interval computes.

use crate::graph::{Builder, Node, NodeId, Step};
use crate::number::{Binary, Function, Interval, Rational, narrow};
use crate::syntax::{Op, Term};

/// The node of a number with no choice in it. Each of `opaque` is a variable, from number `first` on.
pub fn lower(build: &mut Builder, term: &Term, opaque: &[Term], first: usize) -> NodeId {
    if let Some(index) = opaque.iter().position(|known| known == term) {
        return build.var(narrow(first + index));
    }
    let nodes = Vec::from_iter(term.operands().iter().map(|a| lower(build, a, opaque, first)));
    let node = match (term.op(), &nodes[..]) {
        (Op::Number(value), []) => return build.constant(value.clone()),
        (Op::Pi, []) => Node::Pi,
        (&Op::Variable(index), []) => Node::Var(narrow(index)),
        (Op::Add, &[a, b]) => return build.verbatim_sum(&[(1, a), (1, b)]),
        (Op::Sub, &[a, b]) => return build.verbatim_sum(&[(1, a), (-1, b)]),
        (Op::Neg, &[a]) => return build.verbatim_sum(&[(-1, a)]),
        (Op::Mul, &[a, b]) if a == b => Node::Powi(a, 2),
        (Op::Mul, &[a, b]) => return build.verbatim_product(a, b),
        (Op::Div, &[a, b]) => Node::Div(a, b),
        (&Op::Power(exponent @ 0..=1), &[a]) => return build.powi(a, narrow(exponent)),
        (&Op::Power(exponent), &[a]) => Node::Powi(a, narrow(exponent)),
        (Op::Call("recip"), &[a]) => Node::Div(build.constant(Rational::ONE), a),
        (Op::Call("trunc"), &[a]) => return build.step(Step::Trunc, a),
        // In Rocq the root of a negative number is 0.
        (Op::Call("sqrt"), &[a]) => {
            let zero = build.constant(Rational::ZERO);
            Node::Unary(Function::Sqrt, build.verbatim(Node::Binary(Binary::Max, a, zero)))
        }
        (Op::Call("excess"), &[a]) => {
            let size = build.verbatim(Node::Unary(Function::Abs, a));
            Node::Unary(Function::Abs, build.verbatim_sum(&[(1, a), (1, size)]))
        }
        (Op::Call("min"), &[a, b]) => Node::Binary(Binary::Min, a, b),
        (Op::Call("max"), &[a, b]) => Node::Binary(Binary::Max, a, b),
        (Op::Call("powf"), &[a, b]) => Node::Binary(Binary::Pow, a, b),
        (Op::Call(name), &[a]) if let Some(function) = Function::from_name(name) => {
            Node::Unary(function, a)
        }
        _ => unreachable!("definitions are unfolded and choices made"),
    };
    build.verbatim(node)
}

/// The values of a term on a box, if plain intervals show that it is defined there.
pub fn range(term: &Term, sides: &[Interval]) -> Option<Interval> {
    let mut build = Builder::new();
    let root = lower(&mut build, term, &[], 0);
    let value = build.graph().intervals(sides)[root.0 as usize];
    value.defined.then_some(value.range)
}
