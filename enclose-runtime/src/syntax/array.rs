//! Arrays and indices: `x[i]`, `let c = [1, 2]`, and the indices of Rust values.

use super::Path;
use super::diagnose::shorten;
use super::lexer::{Symbol, Token, token_at};
use super::parser::{Operand, Parser};
use super::scope::{Array, Meaning};
use crate::error::Error;
use crate::graph::Node;
use crate::number::narrow;
use std::rc::Rc;

impl Parser<'_, '_> {
    /// The name of an array of the problem that a path starts with, before its indices.
    pub(super) fn array_at(&self, path: Token) -> Option<Token> {
        let name = self.slice(path).split('[').next()?;
        let is_array = matches!(self.scope.meaning(name), Some(Meaning::Array(_)));
        is_array.then(|| Token { end: path.start + narrow::<u32>(name.len()), ..path })
    }

    /// The position that the indices after the name of an array give.
    pub(super) fn element(&mut self, name: Token, array: &Rc<Array>) -> Result<usize, Error> {
        let mut position = 0;
        for &length in &array.lengths {
            if self.token.symbol != Symbol::OpenBracket {
                return Err(self.whole_array(name, array.lengths.len()));
            }
            let indexed = name.span().start..self.previous.span().end;
            let (index, operand) = self.index()?;
            let fitting = usize::try_from(index).ok().filter(|&index| index < length);
            if fitting.is_none() && !self.is_skipping {
                let indexed = shorten(&self.text[indexed]);
                let message =
                    format!("the index is {index}, but the length of `{indexed}` is {length}");
                return Err(Error::new(message).at(operand.span()));
            }
            position = position * length + fitting.unwrap_or(0);
        }
        Ok(position)
    }

    /// `[i]`. In a part that is skipped, any number will do.
    fn index(&mut self) -> Result<(i64, Operand), Error> {
        let opening = self.open()?;
        let index = self.expression()?;
        self.close(opening, Symbol::CloseBracket)?;
        self.number(index)?;
        self.forget(1);
        Ok((if self.is_skipping { 0 } else { self.whole_constant(index, "an index")? }, index))
    }

    /// The value of an operand that stands as `what`.
    pub(super) fn whole_constant(&self, operand: Operand, what: &str) -> Result<i64, Error> {
        let value = self.builder.graph().as_constant(self.number(operand)?);
        match value.filter(|value| value.is_integer()).map(|value| value.to_small()) {
            Some(Some((value, _))) => Ok(value),
            _ => Err(self.not_a_whole_constant(operand, what)),
        }
    }

    /// `[a, b]`, or a list of such lists that are equally long.
    pub(super) fn array_literal(&mut self) -> Result<Array, Error> {
        let opening = self.open()?;
        let (mut count, mut inner, mut elements) = (0, None, Vec::new());
        let (mut has_spaced_comma, mut decimal_comma) = (false, None);
        while count == 0 || self.eat(Symbol::Comma) && self.token.symbol != Symbol::CloseBracket {
            let start = self.token.span().start;
            let row = if self.token.symbol == Symbol::OpenBracket {
                self.array_literal()?
            } else {
                let element = self.expression()?;
                Array { lengths: Vec::new(), elements: vec![self.number(element)?] }
            };
            if *inner.get_or_insert_with(|| row.lengths.clone()) != row.lengths {
                let message = "the rows of an array must be equally long";
                return Err(Error::new(message).at(start..self.previous.span().end));
            }
            elements.extend(row.elements);
            count += 1;
            has_spaced_comma |= self.text[self.token.span().start..].starts_with(", ");
            decimal_comma = decimal_comma.or_else(|| self.decimal_comma(self.token.span().start));
        }
        self.close(opening, Symbol::CloseBracket)?;
        // `[0,5, 1,5]` is two numbers to some, while `[0,5,1]` has no second reading.
        if has_spaced_comma && let Some(error) = decimal_comma {
            return Err(error);
        }
        Ok(Array { lengths: [vec![count], inner.unwrap_or_default()].concat(), elements })
    }

    /// Moves past a Rust path. An index that names a constant of the problem is the problem's to
    /// work out, and any other is Rust's.
    pub(super) fn rust_path(&mut self, path: Token) -> Result<Path, Error> {
        let (mut indices, mut next) = (Vec::new(), token_at(self.text, path.start));
        while next.start < path.end {
            let (end, is_own) = self.brackets_from(next)?;
            if is_own {
                self.token = next;
                let (index, operand) = self.index()?;
                let index = usize::try_from(index).map_err(|_| {
                    Error::new(format!("the index is {index}, but the first is 0"))
                        .at(operand.span())
                })?;
                indices.push((next.span().start..end as usize, index));
            }
            next = token_at(self.text, end);
        }
        self.take(path);
        Ok(Path { span: path.span(), indices })
    }

    /// The caller of a `macro_rules` may mean its own `i` in `taps[i]`, and not the macro's.
    fn require_same_name(&self, token: Token) -> Result<(), Error> {
        let name = self.slice(token);
        let places = self.host.as_ref().zip(self.scope.declaration(name));
        if places.is_none_or(|(host, declared)| host.is_same_name(token.span().start, declared)) {
            return Ok(());
        }
        let message =
            format!("this `{name}` and the problem's come from different macros: rename one");
        Err(Error::new(message).at(token.span()))
    }

    /// Where the brackets end that a token opens, if it does, and whether they name a constant of
    /// the problem. In a guard, a name outside any sum may be the function's.
    fn brackets_from(&self, mut token: Token) -> Result<(u32, bool), Error> {
        use Symbol::*;
        let may_be_own = self.turns.is_within() || !self.has_floats();
        let (mut depth, mut is_own, mut previous) = (0, false, End);
        loop {
            depth +=
                i32::from(token.symbol == OpenBracket) - i32::from(token.symbol == CloseBracket);
            if depth <= 0 || token.symbol == End {
                return Ok((token.end, is_own));
            }
            if token.symbol == Name
                && may_be_own
                && !matches!(previous, Dot | ColonColon)
                && let Some(&Meaning::Value { node, .. }) = self.scope.meaning(self.slice(token))
                && let Node::Const(_) = self.builder.graph().node(node)
            {
                self.require_same_name(token)?;
                is_own = true;
            }
            (previous, token) = (token.symbol, token_at(self.text, token.end));
        }
    }
}
