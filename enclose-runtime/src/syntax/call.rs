//! Calls, as `f(x, y)` or `x.f(y)`.

use super::fold::Fold;
use super::foreign;
use super::lexer::{Symbol, Token, token_at};
use super::parser::{Operand, Parser};
use super::term::Op;
use super::transcript::Transcript;
use crate::error::Error;
use crate::graph::{Node, NodeId, Step};
use crate::number::{Binary, Function};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Callee {
    Unary(Function),
    Step(Step),
    Binary(Binary),
    /// `min` or `max`, of two arguments or more.
    Extremum(Fold),
    Powi,
    Clamp,
    MulAdd,
    RemEuclid,
    Diff,
    Ulp,
}

/// The functions with no row in the table, and the names that messages give their arguments.
pub(super) const OTHERS: [(&str, Callee, &[&str]); 13] = [
    ("round", Callee::Step(Step::Round), &["x"]),
    ("trunc", Callee::Step(Step::Trunc), &["x"]),
    ("signum", Callee::Step(Step::Signum), &["x"]),
    ("min", Callee::Extremum(Fold::Min), &["a", "b"]),
    ("max", Callee::Extremum(Fold::Max), &["a", "b"]),
    ("atan2", Callee::Binary(Binary::Atan2), &["y", "x"]),
    ("hypot", Callee::Binary(Binary::Hypot), &["x", "y"]),
    ("powf", Callee::Binary(Binary::Pow), &["x", "p"]),
    ("powi", Callee::Powi, &["x", "n"]),
    ("clamp", Callee::Clamp, &["x", "min", "max"]),
    ("mul_add", Callee::MulAdd, &["x", "a", "b"]),
    ("rem_euclid", Callee::RemEuclid, &["a", "b"]),
    ("diff", Callee::Diff, &["e", "x"]),
];

/// A function and its parameters.
pub(super) fn lookup(name: &str) -> Option<(Callee, &'static [&'static str])> {
    match Function::from_name(name) {
        Some(function) => Some((Callee::Unary(function), &["x"])),
        None => OTHERS.iter().find(|entry| entry.0 == name).map(|entry| (entry.1, entry.2)),
    }
}

impl Callee {
    /// Applies it to the last `count` terms of a transcript. The graph has the result as `node`.
    fn record(self, count: usize, node: NodeId, transcript: &mut Transcript) {
        match (self, OTHERS.iter().find(|entry| entry.1 == self)) {
            (Self::Unary(function), _) => transcript.apply(Op::Call(function.name()), count),
            (Self::Extremum(fold), _) => fold.record(count, transcript),
            (Self::Powi, _) => transcript.apply(Op::Call("powf"), count),
            (Self::Diff, _) | (_, None) => {
                transcript.take(count);
                transcript.apply(Op::Folded(node), 0);
            }
            (_, Some(entry)) => transcript.apply(Op::Call(entry.0), count),
        }
    }
}

impl Parser<'_, '_> {
    /// From the dot of `receiver.f(…)` on.
    pub(super) fn method(&mut self, receiver: Operand) -> Result<Operand, Error> {
        self.advance();
        let name = self.token;
        self.expect(Symbol::Name, "a function, such as `.sqrt()`")?;
        if self.token.symbol != Symbol::OpenParen {
            return Err(self.unexpected("`(`, since a number has no fields"));
        }
        self.call(name, Some(receiver))
    }

    /// From the opening bracket on.
    pub(super) fn call(
        &mut self,
        name: Token,
        receiver: Option<Operand>,
    ) -> Result<Operand, Error> {
        let (written, is_square) = (self.slice(name), self.token.symbol == Symbol::OpenBracket);
        if let Some(fold) = Fold::named(written).filter(|_| receiver.is_none())
            && self.peek().symbol == Symbol::Name
            && token_at(self.text, self.peek().end).symbol == Symbol::In
        {
            return self.fold(name, fold);
        }
        let is_foreign = is_square || written.contains(['.', ':']);
        let ours = if is_foreign { foreign::function(written) } else { Some(written) };
        let ulp = (self.has_floats() && written == "ulp").then_some((Callee::Ulp, &["x"][..]));
        let Some((callee, parameters)) = ours.and_then(lookup).or(ulp) else {
            return Err(self.unknown_function(name, receiver.is_some()));
        };
        let closing = if is_square { Symbol::CloseBracket } else { Symbol::CloseParen };
        let (opening, base) = (self.open()?, self.arguments.len());
        self.arguments.extend(receiver);
        let mut values_used = self.values_used;
        while self.token.symbol != closing && self.token.symbol != Symbol::End {
            values_used = self.values_used;
            let argument = self.expression()?;
            self.arguments.push(argument);
            if !self.eat(Symbol::Comma) {
                break;
            }
        }
        self.close(opening, closing)?;
        let count = self.arguments.len() - base;
        if count > parameters.len() {
            // `max(x, 0,5)` must not pass for three arguments.
            let mut ends = self.arguments[base..].iter().map(|argument| argument.span().end);
            ends.find_map(|end| self.decimal_comma(end)).map_or(Ok(()), Err)?;
        }
        // NumPy's third argument is no number.
        let takes_more = matches!(callee, Callee::Extremum(_)) && !foreign::is_python(written);
        if count < parameters.len() || count > parameters.len() && !takes_more {
            return Err(self.wrong_count(name, parameters, count, receiver.is_some()));
        }
        let start = self.arguments[base].start.min(name.start);
        let node = self.apply(name, callee, base, self.values_used > values_used)?;
        self.arguments.truncate(base);
        self.record(|transcript| callee.record(count, node, transcript));
        self.made(start, node, false)
    }

    /// The function of the arguments from `base` on, of which the last may have Rust values.
    fn apply(
        &mut self,
        name: Token,
        callee: Callee,
        base: usize,
        last_has_values: bool,
    ) -> Result<NodeId, Error> {
        let arguments = &self.arguments[base..];
        arguments.iter().try_for_each(|&argument| self.number(argument).map(drop))?;
        let last = arguments[arguments.len() - 1];
        let [a, b, c] = [0, 1, 2].map(|at| arguments.get(at).unwrap_or(&last).node);
        let builder = &mut self.builder;
        Ok(match callee {
            Callee::Unary(function) => builder.unary(function, a),
            Callee::Step(step) => builder.step(step, a),
            Callee::Binary(function) => builder.binary(function, a, b),
            Callee::Extremum(fold) => {
                let all = arguments.iter().map(|argument| argument.node).collect();
                fold.join(all, builder).expect("there are two or more")
            }
            Callee::Powi => {
                let is_whole = match builder.graph().node(b) {
                    Node::Const(exponent) => builder.graph().constant(exponent).is_integer(),
                    node => matches!(node, Node::Param(_)) || last_has_values,
                };
                if !is_whole {
                    let message = "`powi` takes a whole constant: write `^` for any other exponent";
                    return Err(Error::new(message).at(last.span()));
                }
                builder.binary(Binary::Pow, a, b)
            }
            Callee::Clamp => builder.clamp(a, b, c),
            Callee::MulAdd => {
                let product = builder.mul(a, b);
                builder.add(product, c)
            }
            Callee::RemEuclid => builder.rem_euclid(a, b),
            Callee::Diff => self.derivative(self.arguments[base], last)?,
            Callee::Ulp => {
                let host = self.host.as_mut().expect("only a host has floats");
                let gap = builder.param(host.ulp(name.span(), a));
                self.values_used += 1;
                builder.where_defined(gap, &[a])
            }
        })
    }

    fn derivative(&mut self, of: Operand, by: Operand) -> Result<NodeId, Error> {
        let graph = self.builder.graph();
        if !matches!(graph.node(by.node), Node::Var(_)) {
            let message = "`diff` takes a variable second, as in `diff(x^2, x)`";
            return Err(Error::new(message).at(by.span()));
        }
        // In a guard, such a name may be the result or an input, and so no constant.
        let is_value = |&id: &NodeId| matches!(graph.node(id), Node::Param(_));
        if self.has_floats() && graph.below(&[of.node]).iter().any(is_value) {
            let message = "in a guard, `diff` takes a formula in numbers and the names that have \
                           ranges: compiled floats have no derivative";
            return Err(Error::new(message).at(of.span()));
        }
        Ok(self.builder.diff(of.node, by.node))
    }
}
