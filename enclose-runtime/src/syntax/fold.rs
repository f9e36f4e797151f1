//! `sum(i in 0..4 => e)` and its kin. The body is read once for each value of the index.

use super::MAX_TEXT;
use super::lexer::{Symbol, Token};
use super::parser::{Operand, Parser};
use super::scope::Meaning;
use super::term::Op;
use super::transcript::Transcript;
use crate::error::Error;
use crate::graph::{Builder, NodeId};
use crate::number::{Binary, Rational};
use std::ops::Range;

/// The most terms of one fold, times those of the folds around it.
const MAX_TERMS: u64 = 1_000_000;
/// The most bytes that all folds of a problem may read again, and what a term counts for besides.
const MAX_REREAD: u64 = 4 * MAX_TEXT as u64;
const TERM_BYTES: u64 = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fold {
    Sum,
    Product,
    All,
    Any,
    Min,
    Max,
}

const FOLDS: [(&str, Fold); 6] = [
    ("sum", Fold::Sum),
    ("product", Fold::Product),
    ("all", Fold::All),
    ("any", Fold::Any),
    ("min", Fold::Min),
    ("max", Fold::Max),
];

impl Fold {
    pub fn named(name: &str) -> Option<Self> {
        FOLDS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn takes_conditions(self) -> bool {
        matches!(self, Self::All | Self::Any)
    }

    /// Joins the last `count` terms of a transcript.
    pub fn record(self, count: usize, transcript: &mut Transcript) {
        let (op, empty) = match self {
            Self::Sum => (Op::Add, Op::Number(Rational::ZERO)),
            Self::Product => (Op::Mul, Op::Number(Rational::ONE)),
            Self::All => (Op::And, Op::Truth(true)),
            Self::Any => (Op::Or, Op::Truth(false)),
            Self::Min => (Op::Call("min"), Op::Number(Rational::ONE)),
            Self::Max => (Op::Call("max"), Op::Number(Rational::ONE)),
        };
        transcript.join(&op, count, empty);
    }

    /// `None` for the least or the greatest of nothing. Neighbours are joined in pairs, which keeps
    /// the order and makes the graph shallow.
    pub fn join(self, mut terms: Vec<NodeId>, builder: &mut Builder) -> Option<NodeId> {
        let pair: fn(&mut Builder, NodeId, NodeId) -> NodeId = match self {
            Self::Sum => {
                let terms = Vec::from_iter(terms.into_iter().map(|term| (Rational::ONE, term)));
                return Some(builder.sum(Rational::ZERO, &terms));
            }
            Self::Product => return Some(builder.product(&terms)),
            Self::All | Self::Any if terms.is_empty() => {
                return Some(builder.truth(self == Self::All));
            }
            Self::All => Builder::and,
            Self::Any => Builder::or,
            Self::Min => |builder, a, b| builder.binary(Binary::Min, a, b),
            Self::Max => |builder, a, b| builder.binary(Binary::Max, a, b),
        };
        while terms.len() > 1 {
            let joined = |two: &[NodeId]| two.get(1).map_or(two[0], |&b| pair(builder, two[0], b));
            terms = terms.chunks(2).map(joined).collect();
        }
        terms.pop()
    }
}

impl Parser<'_, '_> {
    /// From the opening parenthesis on.
    pub(super) fn fold(&mut self, name: Token, fold: Fold) -> Result<Operand, Error> {
        let opening = self.open()?;
        let index = self.advance();
        self.expect(Symbol::In, "`in`")?;
        let (values, span) = self.values_of_index()?;
        self.expect(Symbol::Arrow, "`=>` and the term")?;
        let count = values.start.abs_diff(values.end.max(values.start));
        let (around, was_repeating) = (self.turns.open, self.turns.is_repeating);
        self.turns.open = around.max(1).saturating_mul(count.max(1));
        if self.turns.open > MAX_TERMS {
            return Err(self.too_many_terms(span, count, around));
        }
        let (body, mut terms) = (self.token, Vec::new());
        if count == 0 {
            self.skipping(true, |parser| parser.term(fold, index, values.start))?;
            self.forget(1);
        }
        for value in values {
            self.token = body;
            terms.push(self.term(fold, index, value)?);
            if terms.len() == 1 {
                self.pay_for_terms(u64::from(self.token.start - body.start), count, &span)?;
                self.turns.is_repeating = true;
            }
        }
        (self.turns.open, self.turns.is_repeating) = (around, was_repeating);
        self.eat(Symbol::Comma);
        self.close(opening, Symbol::CloseParen)?;
        self.record(|transcript| fold.record(terms.len(), transcript));
        let node = match fold.join(terms, &mut self.builder) {
            Some(node) => node,
            None if self.is_skipping => self.builder.integer(1),
            None => {
                let message =
                    format!("`{}` needs a term, but this range is empty", self.slice(name));
                return Err(Error::new(message).at(span));
            }
        };
        self.made(name.start, node, fold.takes_conditions())
    }

    /// `a..b` or `a..=b`, as in Rust, and where that is written. A part that is skipped has none.
    fn values_of_index(&mut self) -> Result<(Range<i64>, Range<usize>), Error> {
        let first = self.sum(true)?;
        self.expect(Symbol::DotDot, "a range of indices, such as `0..4`")?;
        let is_inclusive = self.slice(self.previous) == "..=";
        let last = self.sum(true)?;
        self.forget(2);
        let span = first.span().start..last.span().end;
        if let Some(end) = [first, last].into_iter().find(|end| self.is_float_literal(*end)) {
            let message = "an index takes only whole numbers: write one without a point, \
                           or give a variable a range for all reals";
            return Err(Error::new(message).at(end.span()));
        } else if self.is_skipping {
            return Ok((0..0, span));
        }
        let [first, last] =
            [first, last].map(|end| self.whole_constant(end, "a bound of an index"));
        let (first, last) = (first?, last?);
        let end = last.checked_add(is_inclusive.into());
        Ok((
            first..end.ok_or_else(|| Error::new("this index is too large").at(span.clone()))?,
            span,
        ))
    }

    fn is_float_literal(&self, operand: Operand) -> bool {
        let text = &self.text[operand.span()];
        text.contains('.') && text.parse::<f64>().is_ok()
    }

    fn term(&mut self, fold: Fold, index: Token, value: i64) -> Result<NodeId, Error> {
        let node = self.builder.integer(value);
        self.record(|transcript| transcript.index(index.span().start, value));
        self.shadow(index, Meaning::Value { node, is_condition: false });
        let term = self.expression()?;
        self.scope.unwind(1);
        if fold.takes_conditions() { self.condition(term) } else { self.number(term) }
    }

    /// Counts the terms after the first. It refuses at once what the folds around would repeat
    /// past the limit.
    fn pay_for_terms(&mut self, bytes: u64, count: u64, span: &Range<usize>) -> Result<(), Error> {
        self.turns.reread += (bytes + TERM_BYTES) * (count - 1);
        if self.turns.reread.max(bytes * self.turns.open) > MAX_REREAD {
            let message = "with its sums written out, the text is longer than the limit of 64 MiB";
            return Err(Error::new(message).at(span.clone()));
        }
        Ok(())
    }

    #[cold]
    fn too_many_terms(&self, span: Range<usize>, count: u64, around: u64) -> Error {
        let times =
            if around > 1 { format!(" for each of {around} around it") } else { String::new() };
        Error::new(format!(
            "this has {count} terms{times}, which is more than the limit of 1,000,000"
        ))
        .at(span)
    }
}
