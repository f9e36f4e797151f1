//! Ranges: `a..b`, `a..=b`, `[a, b]`, `c +- r`, and a range from Rust.

use super::lexer::{Symbol, token_at};
use super::parser::Parser;
use crate::error::Error;
use crate::graph::{NodeId, check_ends};

/// The two ends. `None` is infinite.
pub(super) type Ends = (Option<NodeId>, Option<NodeId>);

#[derive(Clone, Copy)]
enum End {
    Finite(NodeId),
    Infinite { negative: bool },
}

impl Parser<'_, '_> {
    pub(super) fn range(&mut self) -> Result<Ends, Error> {
        let (start, values_used) = (self.token.start as usize, self.values_used);
        if self.host.is_some()
            && let Some(ends) = self.rust_range()
        {
            return Ok(ends);
        }
        let (lo, hi, has_radius) = self.ends()?;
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
        // Ends with Rust values are checked when those are known. A claim's may use variables.
        let is_literal = |end| self.builder.graph().as_constant(end).is_some();
        let is_known = self.declaring && self.values_used == values_used;
        if (is_known || lo.is_some_and(is_literal) && hi.is_some_and(is_literal))
            && let Err(fault) = check_ends(&mut self.builder, lo, hi)
        {
            return Err(self.bad_range(fault, span, has_radius));
        }
        Ok((lo, hi))
    }

    /// The ends, and whether they came from a radius.
    fn ends(&mut self) -> Result<(End, End, bool), Error> {
        if self.token.symbol == Symbol::OpenBracket {
            let opening = self.open()?;
            let lo = self.end()?;
            self.expect(Symbol::Comma, "`,` and the upper end")?;
            let hi = self.end()?;
            self.close(opening, Symbol::CloseBracket)?;
            return Ok((lo, hi, false));
        }
        let lo = self.end()?;
        if let End::Finite(centre) = lo
            && self.eat(Symbol::PlusMinus)
        {
            let radius = self.sum(true)?;
            let radius = self.number(radius)?;
            let (lo, hi) = (self.builder.sub(centre, radius), self.builder.add(centre, radius));
            return Ok((End::Finite(lo), End::Finite(hi), true));
        }
        self.expect(Symbol::DotDot, "a range: `a..b`, `[a, b]` or `c +- r`")?;
        Ok((lo, self.end()?, false))
    }

    fn end(&mut self) -> Result<End, Error> {
        let negative = self.token.symbol == Symbol::Minus;
        if (negative || self.token.symbol == Symbol::Plus) && self.peek().symbol == Symbol::Inf {
            self.advance();
        }
        if self.eat(Symbol::Inf) {
            return Ok(End::Infinite { negative });
        }
        let end = self.sum(true)?;
        self.number(end).map(End::Finite)
    }

    /// A Rust value that stands alone where a range should be.
    #[cold]
    fn rust_range(&mut self) -> Option<Ends> {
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
                | OpenBrace
                | CloseBrace
                | CloseParen
                | End
        );
        if !matches!(path.symbol, Name | ColonColon) || !stands_alone {
            return None;
        }
        let is_bound = |name: &str| self.scope.has(name);
        let is_free = !is_bound(&self.text[path.span()]);
        let (lo, hi) = self.host.as_mut().filter(|_| is_free)?.range(path.span(), &is_bound);
        self.take(path);
        self.values_used += 1;
        Some((Some(self.builder.param(lo)), Some(self.builder.param(hi))))
    }
}
