//! The variables and their ranges: `x in 0..1`, `x, y: [int; 4] in 0..=9` and `0 <= x <= 1`.

use super::lexer::{LINE_BREAKS, Symbol, Token, token_at, tokens};
use super::parser::Parser;
use super::range::Form;
use super::scope::{Array, Meaning};
use crate::error::Error;
use crate::graph::{Constraint, Ends, MAX_VARIABLES, Model, Variable};
use crate::number::narrow;

/// What follows the colon. A single variable has no lengths.
#[derive(Default)]
struct Type {
    whole: bool,
    lengths: Vec<usize>,
}

impl Parser<'_, '_> {
    pub(super) fn declarations(&mut self, model: &mut Model) -> Result<(), Error> {
        self.declaring = true;
        while !self.ranges_have_ended() {
            if self.is_at_name_and_range() {
                self.names_and_range(model)?;
            } else {
                self.variable_between_ends(model)?;
            }
            let is_separated = self.eat(Symbol::Comma) || self.eat(Symbol::Semicolon);
            if !is_separated && !self.is_on_new_line() {
                break;
            }
        }
        if !self.ranges_have_ended() {
            let expected = if self.is_system { "`,` or `where`" } else { "`,`, `where` or `=>`" };
            return Err(self.unexpected(expected));
        }
        self.declaring = false;
        Ok(())
    }

    fn ranges_have_ended(&self) -> bool {
        match self.token.symbol {
            Symbol::Where | Symbol::Arrow => true,
            Symbol::End => self.is_system,
            _ => false,
        }
    }

    fn is_at_name_and_range(&self) -> bool {
        let path = self.path();
        token_at(self.text, path.end).symbol == Symbol::In
            || self.scope.has(self.slice(path))
            || self.comparisons_ahead() < 2
    }

    /// Whether the next token starts a line, and is not the end.
    fn is_on_new_line(&self) -> bool {
        let gap = &self.text[self.previous.end as usize..self.token.start as usize];
        self.token.symbol != Symbol::End && gap.contains(LINE_BREAKS)
    }

    /// Whether the next token starts a line such as `-1 <= y <= 1`, and so ends the range before it.
    pub(super) fn is_at_next_range(&self) -> bool {
        self.declaring
            && self.brackets == 0
            && self.is_on_new_line()
            && self.comparisons_ahead() >= 2
    }

    /// The signs `<` and `>`, strict or not, from here to the end of the line or of the declaration.
    #[cold]
    fn comparisons_ahead(&self) -> usize {
        use Symbol::*;
        let (rest, mut count, mut depth, mut end) =
            (&self.text[self.token.span().start..], 0, 0, 0);
        for token in tokens(rest) {
            match token.symbol {
                _ if rest[end..token.span().start].contains(LINE_BREAKS) => break,
                OpenParen | OpenBracket | OpenBrace => depth += 1,
                CloseParen | CloseBracket | CloseBrace => depth -= 1,
                _ if depth > 0 => {}
                Comma | Semicolon | Arrow | Where | In | Colon | If => break,
                Less | LessEqual | Greater | GreaterEqual => count += 1,
                _ => {}
            }
            end = token.span().end;
        }
        count
    }

    fn new_name(&mut self) -> Result<Token, Error> {
        if self.token.symbol != Symbol::Name {
            return Err(self.not_a_name("a variable and its range, such as `x in 0..1`"));
        }
        let path = self.path();
        if self.scope.has(self.slice(path)) || self.array_at(path).is_some() {
            return Err(self.bound_twice(path));
        }
        self.take(path);
        Ok(path)
    }

    /// `x, y: int in 0..=9`
    fn names_and_range(&mut self, model: &mut Model) -> Result<(), Error> {
        if !self.scope.has(self.slice(self.token)) && self.is_at_one_sided_bound() {
            return Err(self.one_sided_bound());
        }
        let (first, mut others) = (self.new_name()?, Vec::new());
        while self.token.symbol == Symbol::Comma && self.peek().symbol == Symbol::Name {
            self.advance();
            others.push(self.new_name()?);
        }
        let kind = if self.eat(Symbol::Colon) { self.type_of_variable()? } else { Type::default() };
        self.expect(Symbol::In, "`in` and a range, such as `in 0..1`")?;
        let ends = self.range(kind.whole)?;
        [first]
            .into_iter()
            .chain(others)
            .try_for_each(|name| self.declare(name, &kind, ends, model))?;
        self.record(|transcript| transcript.range(model.variables.len(), [false; 2], false));
        Ok(())
    }

    fn is_at_one_sided_bound(&self) -> bool {
        token_at(self.text, self.path().end).symbol != Symbol::In && self.comparisons_ahead() == 1
    }

    /// `real`, `int`, or an array such as `[[real; 3]; 2]`.
    fn type_of_variable(&mut self) -> Result<Type, Error> {
        let mut openings = Vec::new();
        while self.token.symbol == Symbol::OpenBracket {
            openings.push(self.open()?);
        }
        let whole = match self.slice(self.token) {
            "real" => false,
            "int" => true,
            _ => return Err(self.unexpected("`real`, `int`, or an array such as `[real; 4]`")),
        };
        self.advance();
        let mut lengths = Vec::new();
        while let Some(opening) = openings.pop() {
            self.expect(Symbol::Semicolon, "`;` and the length")?;
            let length = self.sum(true)?;
            self.forget(1);
            let value = self.whole_constant(length, "the length of an array")?;
            if value < 1 {
                return Err(Error::new("an array needs at least one element").at(length.span()));
            }
            lengths.insert(0, usize::try_from(value).unwrap_or(usize::MAX));
            self.close(opening, Symbol::CloseBracket)?;
        }
        Ok(Type { whole, lengths })
    }

    /// `0 <= x < 1`, or `1 > x >= 0`. An open end is one more constraint.
    #[cold]
    fn variable_between_ends(&mut self, model: &mut Model) -> Result<(), Error> {
        use Symbol::*;
        let (start, values_used) = (self.token.span().start, self.values_used);
        let first = self.end()?;
        let (weak, strict) = match self.token.symbol {
            Greater | GreaterEqual => (GreaterEqual, Greater),
            _ => (LessEqual, Less),
        };
        let is_open = |parser: &mut Self| match parser.eat(strict) {
            true => Ok(true),
            false => parser.expect(weak, "a range such as `0 <= x <= 1`").map(|()| false),
        };
        let (first, name) = ((first, is_open(self)?), self.new_name()?);
        let (second_is_open, second) = (is_open(self)?, self.end()?);
        let second = (second, second_is_open);
        let (lo, hi) = if weak == LessEqual { (first, second) } else { (second, first) };
        let ends = self.checked((lo.0, hi.0, Form::Closed), (start, values_used), false)?;
        self.declare(name, &Type::default(), ends, model)?;
        self.record(|transcript| {
            transcript.range(model.variables.len(), [lo.1, hi.1], weak != LessEqual)
        });
        let x = self.builder.var(narrow(model.variables.len() - 1));
        let below = ends.0.filter(|_| lo.1).map(|lo| self.builder.sub(lo, x));
        let above = ends.1.filter(|_| hi.1).map(|hi| self.builder.sub(x, hi));
        let open_ends = [below, above].into_iter().flatten();
        model.constraints.extend(open_ends.map(|value| Constraint { value, strict: true }));
        Ok(())
    }

    fn declare(
        &mut self,
        path: Token,
        &Type { whole, ref lengths }: &Type,
        (lo, hi): Ends,
        model: &mut Model,
    ) -> Result<(), Error> {
        let count = lengths.iter().fold(1_usize, |count, &length| count.saturating_mul(length));
        if count > MAX_VARIABLES - model.variables.len() {
            return Err(Model::too_many_variables().at(path.span()));
        }
        let (name, first) = (self.slice(path), model.variables.len());
        for position in 0..count {
            let element = Array::element_name(name, lengths, position);
            if self.scope.has(name) || self.scope.has(&element) {
                return Err(self.bound_twice(path));
            }
            self.host.iter_mut().for_each(|host| host.declare(path.span()));
            model.variables.push(Variable { name: element.into(), lo, hi, whole });
        }
        let mut nodes = (first..first + count).map(|index| self.builder.var(narrow(index)));
        let meaning = match lengths[..] {
            [] => Meaning::Value { node: nodes.next().expect("there is one"), is_condition: false },
            _ => {
                Meaning::Array(Array { lengths: lengths.clone(), elements: nodes.collect() }.into())
            }
        };
        self.record(|transcript| transcript.declare(path.span().start, first..first + count));
        self.scope.define(name, path.span(), true, meaning);
        Ok(())
    }
}
