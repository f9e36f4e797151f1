//! Expressions, one function for each level of precedence. Only nesting recurses.

use super::lexer::{SUPERSCRIPT_DIGITS, Symbol, tokens};
use super::parser::{Operand, Parser};
use super::scope::Meaning;
use super::term::Op;
use super::transcript::Transcript;
use super::{MAX_NESTING, literal};
use crate::error::Error;
use crate::graph::{NodeId, Relation};
use crate::number::{Binary, Rational};

type Parse = Result<Operand, Error>;

impl Parser<'_, '_> {
    /// `c ? a : b`. A chain of them is not nesting.
    pub(super) fn expression(&mut self) -> Parse {
        let first = self.disjunction()?;
        if self.token.symbol == Symbol::Question { self.conditional(first) } else { Ok(first) }
    }

    #[cold]
    fn conditional(&mut self, first: Operand) -> Parse {
        let (mut arms, mut last, mut is_decided) = (Vec::new(), first, false);
        while self.token.symbol == Symbol::Question {
            self.open()?;
            let arm = self.skipping(is_decided || self.is_always(last, false), Self::expression)?;
            self.brackets -= 1;
            arms.push((self.condition(last)?, arm));
            is_decided |= self.is_always(last, true);
            self.expect(Symbol::Colon, "an operator, or `:` and the other value")?;
            last = self.skipping(is_decided, Self::disjunction)?;
        }
        self.choose(first.start, &arms, last)
    }

    /// `a || b`
    fn disjunction(&mut self) -> Parse {
        let mut left = self.conjunction()?;
        while self.eat(Symbol::Or) {
            let right = self.skipping(self.is_always(left, true), Self::conjunction)?;
            self.note(Op::Or, 2);
            let node = self.builder.or(self.condition(left)?, self.condition(right)?);
            left = self.made(left.start, node, true)?;
        }
        Ok(left)
    }

    /// `a && b`
    fn conjunction(&mut self) -> Parse {
        let mut left = self.comparison()?;
        while self.eat(Symbol::And) {
            let right = self.skipping(self.is_always(left, false), Self::comparison)?;
            self.note(Op::And, 2);
            let node = self.builder.and(self.condition(left)?, self.condition(right)?);
            left = self.made(left.start, node, true)?;
        }
        Ok(left)
    }

    /// `a < b`, a chain `a < b <= c`, or `a in b..c`.
    fn comparison(&mut self) -> Parse {
        use Symbol::*;
        let first = self.sum(false)?;
        if self.eat(In) {
            return self.membership(first);
        }
        let (mut left, mut chain) = (first, None);
        while let symbol @ (Less | LessEqual | Greater | GreaterEqual | EqualEqual | NotEqual) =
            self.token.symbol
        {
            self.advance();
            let right = self.sum(false)?;
            self.record(|transcript| transcript.compare(symbol, chain.is_some()));
            let mut link = self.relate(self.number(left)?, symbol, self.number(right)?);
            if let Some(Operand { node, .. }) = chain {
                link = self.builder.and(node, link);
            }
            (left, chain) = (right, Some(self.made(first.start, link, true)?));
        }
        Ok(chain.unwrap_or(first))
    }

    fn relate(&mut self, a: NodeId, symbol: Symbol, b: NodeId) -> NodeId {
        let (a, relation, b) = match symbol {
            Symbol::Less => (a, Relation::Less, b),
            Symbol::LessEqual => (a, Relation::LessEqual, b),
            Symbol::Greater => (b, Relation::Less, a),
            Symbol::GreaterEqual => (b, Relation::LessEqual, a),
            _ => (a, Relation::Equal, b),
        };
        let holds = self.builder.relate(a, relation, b);
        if symbol == Symbol::NotEqual { self.builder.not(holds) } else { holds }
    }

    fn membership(&mut self, operand: Operand) -> Parse {
        let value = self.number(operand)?;
        let (lo, hi) = self.range(false)?;
        self.record(Transcript::membership);
        let above = lo.map(|lo| self.relate(lo, Symbol::LessEqual, value));
        let below = hi.map(|hi| self.relate(value, Symbol::LessEqual, hi));
        let node = match (above, below) {
            (Some(above), Some(below)) => self.builder.and(above, below),
            (Some(side), None) | (None, Some(side)) => side,
            // True wherever the value is defined.
            (None, None) => self.relate(value, Symbol::LessEqual, value),
        };
        self.made(operand.start, node, true)
    }

    /// `a + b - c`. Outside a range, `a +- b` is `a + -b`, as in Rust.
    pub(super) fn sum(&mut self, in_range: bool) -> Parse {
        let first = self.product()?;
        let base = self.terms.len();
        loop {
            let sign = match self.token.symbol {
                Symbol::Plus if !self.is_at_next_range() => Rational::ONE,
                Symbol::Minus if !self.is_at_next_range() => Rational::MINUS_ONE,
                Symbol::PlusMinus if !in_range && self.slice(self.token) == "+-" => {
                    Rational::MINUS_ONE
                }
                _ if self.terms.len() == base => return Ok(first),
                _ => break,
            };
            if self.terms.len() == base {
                self.terms.push((Rational::ONE, self.number(first)?));
            }
            self.advance();
            let term = self.product()?;
            self.record(|transcript| {
                transcript.apply(if sign.is_one() { Op::Add } else { Op::Sub }, 2)
            });
            self.terms.push((sign, self.number(term)?));
        }
        let node = self.builder.sum(Rational::ZERO, &self.terms[base..]);
        self.terms.truncate(base);
        self.made(first.start, node, false)
    }

    /// `a * b / c % d`
    fn product(&mut self) -> Parse {
        let first = self.signed()?;
        if !matches!(self.token.symbol, Symbol::Star | Symbol::Slash | Symbol::Percent) {
            return Ok(first);
        }
        let base = self.factors.len();
        self.factors.push(self.number(first)?);
        while let symbol @ (Symbol::Star | Symbol::Slash | Symbol::Percent) = self.token.symbol {
            if symbol == Symbol::Percent && self.is_percentage() {
                return Err(self.percentage());
            } else if symbol == Symbol::Percent {
                self.remainder = Some(self.token);
            }
            self.advance();
            let factor = self.signed()?;
            let mut factor = self.number(factor)?;
            if symbol == Symbol::Slash {
                self.note(Op::Div, 2);
                factor = match self.builder.graph().as_constant(factor).and_then(Rational::recip) {
                    Some(inverse) => self.builder.constant(inverse),
                    None => {
                        let dividend = self.multiply(base);
                        self.builder.div(dividend, factor)
                    }
                };
            } else if symbol == Symbol::Percent {
                let dividend = self.multiply(base);
                factor = self.builder.rem(dividend, factor);
                self.note(Op::Call("rem"), 2);
            } else {
                self.note(Op::Mul, 2);
            }
            self.factors.push(factor);
        }
        let node = self.multiply(base);
        self.made(first.start, node, false)
    }

    /// Takes the factors from `base` on.
    fn multiply(&mut self, base: usize) -> NodeId {
        let node = match self.factors[base..] {
            [only] => only,
            ref factors => self.builder.product(factors),
        };
        self.factors.truncate(base);
        node
    }

    /// `-a`, `+a`, `!a` or `a^b`.
    fn signed(&mut self) -> Parse {
        let sign = self.token;
        if !matches!(sign.symbol, Symbol::Minus | Symbol::Plus | Symbol::Not) {
            let base = self.postfix()?;
            if self.token.symbol != Symbol::Caret {
                return Ok(base);
            }
            let is_dotted = self.slice(self.token) == ".^";
            self.dotted_powers += usize::from(is_dotted);
            let dotted_before = self.dotted_powers;
            let exponent = self.after_operator()?;
            if (is_dotted || self.dotted_powers > dotted_before) && self.has_bare_power(exponent) {
                let message = "MATLAB groups powers to the left, and this language to the right: \
                               write `(a^b)^c` or `a^(b^c)`";
                return Err(Error::new(message).at(exponent.span()));
            }
            let node = self.builder.binary(Binary::Pow, self.number(base)?, self.number(exponent)?);
            self.note(Op::Call("powf"), 2);
            return self.made(base.start, node, false);
        }
        let operand = self.after_operator()?;
        let node = match sign.symbol {
            Symbol::Not => self.builder.not(self.condition(operand)?),
            Symbol::Minus => self.builder.neg(self.number(operand)?),
            _ => self.number(operand)?,
        };
        if sign.symbol != Symbol::Plus {
            self.note(if operand.is_condition { Op::Not } else { Op::Neg }, 1);
        }
        self.made(sign.start, node, operand.is_condition)
    }

    /// Whether an operand has a `^` outside its brackets.
    #[cold]
    fn has_bare_power(&self, operand: Operand) -> bool {
        use Symbol::*;
        let mut depth = 0;
        tokens(&self.text[operand.span()]).any(|token| {
            depth += i32::from(matches!(token.symbol, OpenParen | OpenBracket | OpenBrace));
            depth -= i32::from(matches!(token.symbol, CloseParen | CloseBracket | CloseBrace));
            token.symbol == Caret && depth == 0
        })
    }

    fn after_operator(&mut self) -> Parse {
        self.operators += 1;
        if self.operators > MAX_NESTING {
            return Err(self.too_deep());
        }
        self.advance();
        let operand = self.signed();
        self.operators -= 1;
        operand
    }

    /// `a.f(b)` and `a²`.
    fn postfix(&mut self) -> Parse {
        let mut operand = self.atom()?;
        loop {
            operand = match self.token.symbol {
                Symbol::Dot => self.method(operand)?,
                Symbol::Superscript => self.superscript(operand)?,
                _ => return Ok(operand),
            };
        }
    }

    #[cold]
    fn superscript(&mut self, base: Operand) -> Parse {
        let token = self.advance();
        let text = self.slice(token);
        let plain = |c| ('0'..='9').zip(SUPERSCRIPT_DIGITS).find(|&(_, raised)| raised == c);
        let digits: String = text.chars().filter_map(plain).map(|(digit, _)| digit).collect();
        let exponent = literal::value(&digits, &mut self.builder);
        let exponent = exponent.map_err(|flaw| self.bad_number(token, flaw))?;
        let exponent = self.literal(if text.starts_with('⁻') { -exponent } else { exponent });
        self.note(Op::Call("powf"), 2);
        let node = self.builder.binary(Binary::Pow, self.number(base)?, exponent);
        self.made(base.start, node, false)
    }

    fn literal(&mut self, value: Rational) -> NodeId {
        self.record(|transcript| transcript.apply(Op::Number(value.clone()), 0));
        self.builder.constant(value)
    }

    fn atom(&mut self) -> Parse {
        let token = self.token;
        let node = match token.symbol {
            Symbol::Number => {
                let value = literal::value(self.slice(token), &mut self.builder);
                self.literal(value.map_err(|flaw| self.bad_number(token, flaw))?)
            }
            Symbol::Pi => {
                self.note(Op::Pi, 0);
                self.builder.pi()
            }
            Symbol::Name => return self.name(),
            Symbol::ColonColon | Symbol::Star if self.path().end > token.end => return self.name(),
            Symbol::OpenParen => {
                let opening = self.open()?;
                let inner = self.expression()?;
                self.close(opening, Symbol::CloseParen)?;
                return self.made(token.start, inner.node, inner.is_condition);
            }
            Symbol::OpenBrace => return self.block(),
            Symbol::If => return self.branches(),
            _ => return Err(self.not_an_expression()),
        };
        self.advance();
        self.made(token.start, node, false)
    }

    /// `{ let a = …; … }`
    fn block(&mut self) -> Parse {
        if self.token.symbol != Symbol::OpenBrace {
            return Err(self.unexpected("`{`"));
        }
        let opening = self.open()?;
        let (since, mut names, mut bound) = (self.builder.graph().size(), 0, Vec::new());
        while self.eat(Symbol::Let) {
            self.binding(&mut bound)?;
            names += 1;
        }
        let Operand { mut node, is_condition, .. } = self.expression()?;
        self.close(opening, Symbol::CloseBrace)?;
        if names > 0 {
            self.scope.unwind(names);
            self.note(Op::Block, bound.len() + 1);
            node = self.builder.after_bindings(node, is_condition, &bound, since);
        }
        self.made(opening.start, node, is_condition)
    }

    /// What follows `let`, whose nodes join those that are `bound`. A type means nothing.
    fn binding(&mut self, bound: &mut Vec<NodeId>) -> Result<(), Error> {
        if self.token.symbol != Symbol::Name {
            return Err(self.not_a_name("a name"));
        }
        let name = self.advance();
        if self.eat(Symbol::Colon) {
            self.expect(Symbol::Name, "a type, or none for an array")?;
        }
        self.expect(Symbol::Equal, "`=`")?;
        let meaning = if self.token.symbol == Symbol::OpenBracket {
            let array = self.array_literal()?;
            bound.extend(&array.elements);
            Meaning::Array(array.into())
        } else {
            let Operand { node, is_condition, .. } = self.expression()?;
            bound.push(node);
            Meaning::Value { node, is_condition }
        };
        self.expect(Symbol::Semicolon, "an operator or `;`")?;
        let (lengths, is_named) = match &meaning {
            Meaning::Array(array) => (&array.lengths[..], !self.declaring),
            Meaning::Value { is_condition, .. } => (&[][..], !self.declaring && !is_condition),
        };
        let written = is_named.then(|| self.slice(name));
        self.record(|transcript| transcript.bind(name.span().start, written, lengths));
        self.shadow(name, meaning);
        Ok(())
    }

    /// `if a { … } else if b { … } else { … }`. A chain of `else if` is not nesting.
    fn branches(&mut self) -> Parse {
        let start = self.token.start;
        let (mut arms, mut is_decided) = (Vec::new(), false);
        while self.token.symbol == Symbol::If {
            self.open()?;
            let condition = self.skipping(is_decided, Self::expression)?;
            self.brackets -= 1;
            let is_skipped = is_decided || self.is_always(condition, false);
            arms.push((self.condition(condition)?, self.skipping(is_skipped, Self::block)?));
            is_decided |= self.is_always(condition, true);
            self.expect(Symbol::Else, "`else`, since an `if` needs a value in both cases")?;
        }
        let last = self.skipping(is_decided, Self::block)?;
        self.choose(start, &arms, last)
    }

    /// The first arm whose condition holds, or else the last operand.
    fn choose(&mut self, start: u32, arms: &[(NodeId, Operand)], last: Operand) -> Parse {
        let Operand { mut node, is_condition, .. } = last;
        for &(condition, arm) in arms.iter().rev() {
            if arm.is_condition != is_condition {
                return Err(self.mistyped(arm));
            }
            self.note(Op::If, 3);
            node = self.builder.select(condition, arm.node, node);
        }
        self.made(start, node, is_condition)
    }
}
