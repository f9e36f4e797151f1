//! Calls, as `f(x, y)` or `x.f(y)`.

use super::lexer::{Symbol, Token};
use super::parser::{Operand, Parser};
use crate::error::Error;
use crate::graph::Node;
use crate::number::{Binary, Function, Rational};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Callee {
    Unary(Function),
    Binary(Binary),
    Powi,
    Clamp,
    MulAdd,
    Ulp,
}

/// The functions of several arguments, with the names that messages give those.
pub(super) const SEVERAL: [(&str, Callee, &[&str]); 8] = [
    ("min", Callee::Binary(Binary::Min), &["a", "b"]),
    ("max", Callee::Binary(Binary::Max), &["a", "b"]),
    ("atan2", Callee::Binary(Binary::Atan2), &["y", "x"]),
    ("hypot", Callee::Binary(Binary::Hypot), &["x", "y"]),
    ("powf", Callee::Binary(Binary::Pow), &["x", "p"]),
    ("powi", Callee::Powi, &["x", "n"]),
    ("clamp", Callee::Clamp, &["x", "min", "max"]),
    ("mul_add", Callee::MulAdd, &["x", "a", "b"]),
];

/// A function and its parameters.
pub(super) fn lookup(name: &str) -> Option<(Callee, &'static [&'static str])> {
    match Function::from_name(name) {
        Some(function) => Some((Callee::Unary(function), &["x"])),
        None => SEVERAL.iter().find(|entry| entry.0 == name).map(|entry| (entry.1, entry.2)),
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

    /// From the opening parenthesis on.
    pub(super) fn call(
        &mut self,
        name: Token,
        receiver: Option<Operand>,
    ) -> Result<Operand, Error> {
        let has_floats = self.host.as_ref().is_some_and(|host| host.has_floats());
        let ulp = (has_floats && self.slice(name) == "ulp").then_some((Callee::Ulp, &["x"][..]));
        let Some((callee, parameters)) = lookup(self.slice(name)).or(ulp) else {
            return Err(self.unknown_function(name, receiver.is_some()));
        };
        let opening = self.open()?;
        let mut arguments = [receiver; 3];
        let mut count = usize::from(receiver.is_some());
        let mut values_used = self.values_used;
        while !matches!(self.token.symbol, Symbol::CloseParen | Symbol::End) {
            values_used = self.values_used;
            arguments[count.min(2)] = Some(self.expression()?);
            count += 1;
            if !self.eat(Symbol::Comma) {
                break;
            }
        }
        self.close(opening, Symbol::CloseParen)?;
        let (Some(first), true) = (arguments[0], count == parameters.len()) else {
            return Err(self.wrong_count(name, parameters, count, receiver.is_some()));
        };
        let [a, b, c] = arguments.map(|argument| argument.unwrap_or(first));
        let last_span = b.span();
        let (a, b, c) = (self.number(a)?, self.number(b)?, self.number(c)?);
        let builder = &mut self.builder;
        let node = match callee {
            Callee::Unary(function) => builder.unary(function, a),
            Callee::Binary(function) => builder.binary(function, a, b),
            Callee::Powi => {
                let is_whole = match builder.graph().node(b) {
                    Node::Const(exponent) => builder.graph().constant(exponent).is_integer(),
                    node => matches!(node, Node::Param(_)) || self.values_used > values_used,
                };
                if !is_whole {
                    let message = "`powi` takes a whole constant: write `^` for any other exponent";
                    return Err(Error::new(message).at(last_span));
                }
                builder.binary(Binary::Pow, a, b)
            }
            Callee::Clamp => builder.clamp(a, b, c),
            Callee::MulAdd => {
                let product = builder.mul(a, b);
                builder.add(product, c)
            }
            // The term that adds nothing keeps the points where the argument is undefined.
            Callee::Ulp => {
                let host = self.host.as_mut().expect("only a host has floats");
                let gap = builder.param(host.ulp(name.span(), a));
                self.values_used += 1;
                builder.sum(Rational::ZERO, &[(Rational::ONE, gap), (Rational::ZERO, a)])
            }
        };
        self.made(first.start.min(name.start), node, false)
    }
}
