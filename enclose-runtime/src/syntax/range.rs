//! Ranges: `a..b`, `a..=b`, `[a, b]`, `c +- r`, and a range from Rust.

use super::lexer::{Symbol, token_at};
use super::parser::Parser;
use super::term::Op;
use super::transcript::Transcript;
use crate::error::Error;
use crate::graph::{Ends, NodeId, check_ends, settle_ends};

#[derive(Clone, Copy)]
pub(super) enum End {
    Finite(NodeId),
    Infinite { negative: bool },
}

/// How a range is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// `a..b`, whose end Rust leaves out.
    Dots,
    Closed,
    Radius,
}

impl Parser<'_, '_> {
    /// The range of a `whole` variable has whole ends, once they are known.
    pub(super) fn range(&mut self, whole: bool) -> Result<Ends, Error> {
        let before = (self.token.start as usize, self.values_used);
        if self.host.is_some() && self.is_at_rust_range() {
            return self.rust_range(whole);
        }
        let ends = self.ends()?;
        self.checked(ends, before, whole)
    }

    /// Checks ends that were read from byte `start` on, when so many Rust values had been used.
    pub(super) fn checked(
        &mut self,
        (lo, hi, form): (End, End, Form),
        (start, values_used): (usize, usize),
        whole: bool,
    ) -> Result<Ends, Error> {
        let span = start..self.previous.end as usize;
        self.builder.check().map_err(|error| error.at(span.clone()))?;
        let (lo, hi) = match (lo, hi) {
            (End::Infinite { negative: false }, _) | (_, End::Infinite { negative: true }) => {
                let message = "only the lower end may be `-inf`, and only the upper end `inf`";
                return Err(Error::new(message).at(span));
            }
            (End::Finite(lo), End::Finite(hi)) => (Some(lo), Some(hi)),
            (End::Finite(lo), _) => (Some(lo), None),
            (_, End::Finite(hi)) => (None, Some(hi)),
            _ => (None, None),
        };
        if whole && form == Form::Dots && hi.is_some() {
            return Err(self.half_open(span));
        }
        // Ends with Rust values are checked when those are known. A claim's may use variables.
        let is_literal = |end| self.builder.graph().as_constant(end).is_some();
        let checked = if self.declaring && self.values_used == values_used {
            settle_ends(&mut self.builder, (lo, hi), whole)
        } else if lo.is_some_and(is_literal) && hi.is_some_and(is_literal) && !self.is_skipping {
            check_ends(&mut self.builder, lo, hi).map(|()| (lo, hi))
        } else {
            Ok((lo, hi))
        };
        self.builder.check().map_err(|error| error.at(span.clone()))?;
        checked.map_err(|fault| self.bad_range(fault, span, form == Form::Radius))
    }

    fn ends(&mut self) -> Result<(End, End, Form), Error> {
        if self.token.symbol == Symbol::OpenBracket {
            let opening = self.open()?;
            let lo = self.end()?;
            self.expect(Symbol::Comma, "`,` and the upper end")?;
            let hi = self.end()?;
            self.close(opening, Symbol::CloseBracket)?;
            return Ok((lo, hi, Form::Closed));
        }
        let lo = self.end()?;
        if let End::Finite(centre) = lo
            && self.eat(Symbol::PlusMinus)
        {
            let radius = self.sum(true)?;
            let radius = self.number(radius)?;
            self.record(Transcript::spread);
            let (lo, hi) = (self.builder.sub(centre, radius), self.builder.add(centre, radius));
            return Ok((End::Finite(lo), End::Finite(hi), Form::Radius));
        }
        self.expect(Symbol::DotDot, "a range: `a..b`, `[a, b]` or `c +- r`")?;
        let form = if self.slice(self.previous) == "..=" { Form::Closed } else { Form::Dots };
        Ok((lo, self.end()?, form))
    }

    pub(super) fn end(&mut self) -> Result<End, Error> {
        let negative = self.token.symbol == Symbol::Minus;
        if (negative || self.token.symbol == Symbol::Plus) && self.peek().symbol == Symbol::Inf {
            self.advance();
        }
        if self.eat(Symbol::Inf) {
            self.note(Op::Infinite, 0);
            return Ok(End::Infinite { negative });
        }
        let end = self.sum(true)?;
        self.number(end).map(End::Finite)
    }

    /// Whether a Rust value stands alone where a range should be.
    #[cold]
    fn is_at_rust_range(&self) -> bool {
        use Symbol::*;
        let path = self.path();
        let stands_alone = matches!(
            token_at(self.text, path.end).symbol,
            Comma
                | Where
                | Arrow
                | And
                | Or
                | Semicolon
                | Question
                | Colon
                | OpenBrace
                | CloseBrace
                | CloseParen
                | End
        );
        let is_free = !self.scope.has(self.slice(path)) && self.array_at(path).is_none();
        matches!(path.symbol, Name | ColonColon) && stands_alone && is_free
    }

    #[cold]
    fn rust_range(&mut self, whole: bool) -> Result<Ends, Error> {
        let path = self.rust_path(self.path())?;
        self.values_used += 1;
        if self.is_skipping && !path.indices.is_empty() {
            return Ok((None, None));
        }
        let host = self.host.as_mut().expect("only a host has Rust ranges");
        let (lo, hi) = host.range(&path, whole, &|name| self.scope.has(name));
        Ok((Some(self.builder.param(lo)), Some(self.builder.param(hi))))
    }
}
