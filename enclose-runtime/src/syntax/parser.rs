//! The parser's state, and the outline of a problem: ranges, constraints and outputs.

use super::lexer::{Symbol, Token, token_at, tokens};
use super::scope::Scope;
use super::term::{Op, Term};
use super::transcript::Transcript;
use super::{Host, MAX_TEXT};
use crate::error::Error;
use crate::graph::{Builder, Clause, Constraint, Model, NodeId};
use crate::number::{Rational, check_floats, narrow};
use std::ops::Range;

/// The deepest nesting of brackets, and of signs and powers.
pub const MAX_NESTING: u32 = 256;

/// What follows `=>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One expression.
    Range,
    /// A list of expressions, `[e1, e2]`.
    Ranges,
    /// A condition. It is the constant 1 or 0 if folding has decided it.
    Claim,
    /// Nothing: the constraints are to be solved. Only [`parse_system`] and [`parse_system_in`]
    /// give this, and they give nothing else.
    System,
}

/// A problem, and what kind it is.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// A claim's model has one output, its condition.
    pub model: Model,
    /// What the outputs are.
    pub kind: Kind,
    /// The bytes that the outputs were read from.
    pub output_span: Range<usize>,
    /// Where the variables and `let` bindings are declared whose names come nowhere else, unless
    /// they start with `_`.
    pub unused: Vec<Range<usize>>,
}

impl Parsed {
    /// An error at the outputs, where `text` is what was parsed.
    pub fn error_at_outputs(&self, text: &str, message: String) -> Error {
        Error::new(message).at(self.output_span.clone()).locate(text)
    }
}

/// A parsed expression and the bytes that it came from.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub node: NodeId,
    pub is_condition: bool,
    pub start: u32,
    pub end: u32,
}

impl Operand {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The account of the folds that are open, and of those before.
#[derive(Default)]
pub(super) struct Turns {
    /// The product of the terms of the open ones, or 0 if there is none.
    pub open: u64,
    /// Whether one of them is past its first term.
    pub is_repeating: bool,
    /// The bytes that they have read again.
    pub reread: u64,
}

impl Turns {
    pub fn is_within(&self) -> bool {
        self.open > 0
    }
}

pub(super) struct Parser<'a, 'h> {
    pub text: &'a str,
    pub host: Option<&'h mut dyn Host>,
    /// The next token, and the one before it.
    pub token: Token,
    pub previous: Token,
    pub builder: Builder,
    pub scope: Scope<'a>,
    /// The operands of all sums, products and calls that are open.
    pub terms: Vec<(Rational, NodeId)>,
    pub factors: Vec<NodeId>,
    pub arguments: Vec<Operand>,
    /// The open brackets, and the open signs and powers.
    pub brackets: u32,
    pub operators: u32,
    /// Whether this is a variable's range, where no variable may be used.
    pub declaring: bool,
    /// Whether the text is to end after its constraints, with no `=>`.
    pub is_system: bool,
    /// How often a Rust value has been used.
    pub values_used: usize,
    pub turns: Turns,
    /// Whether a constant condition, or an empty sum, leaves out the part being read.
    pub is_skipping: bool,
    /// The signs so far of text from elsewhere: MATLAB's `.^`, a name of Python's, and the last `%`.
    pub dotted_powers: usize,
    pub is_python: bool,
    pub remainder: Option<Token>,
    /// Where the written form goes, if it is asked for and still fits.
    pub transcript: Option<&'h mut Transcript>,
}

/// Reads a range problem or a claim.
pub fn parse(text: &str) -> Result<Parsed, Error> {
    // Folding asks intervals where an expression is defined.
    check_floats()?;
    read(text, None, Parser::problem).map_err(|error| error.locate(text))
}

/// The written form of a text that [`parse`] accepts, unless a term of it does not fit.
pub(crate) fn transcribe(text: &str) -> Option<Transcript> {
    let mut transcript = Transcript::default();
    let kept = Some(&mut transcript);
    read(text, None, |parser| Parser { transcript: kept, ..parser }.problem()).ok()?;
    transcript.stack.iter().all(Term::fits).then_some(transcript)
}

/// Reads ranges and a `where` clause, with no `=>`.
pub fn parse_system(text: &str) -> Result<Parsed, Error> {
    check_floats()?;
    read(text, None, Parser::system).map_err(|error| error.locate(text))
}

/// Reads the text of a macro call. Errors have a span, but no line or column.
pub fn parse_in(text: &str, host: &mut dyn Host) -> Result<Parsed, Error> {
    read(text, Some(host), Parser::problem)
}

/// [`parse_in`] for a system.
pub fn parse_system_in(text: &str, host: &mut dyn Host) -> Result<Parsed, Error> {
    read(text, Some(host), Parser::system)
}

/// Whether the text has a `=>`, other than within a call such as `sum(…)`.
#[cold]
pub fn has_arrow(text: &str) -> bool {
    let (mut depth, mut previous) = (0_usize, Symbol::End);
    tokens(text).any(|Token { symbol, .. }| {
        match symbol {
            Symbol::OpenParen if depth > 0 || previous == Symbol::Name => depth += 1,
            Symbol::CloseParen => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = symbol;
        symbol == Symbol::Arrow && depth == 0
    })
}

fn read<'a, 'h>(
    text: &'a str,
    host: Option<&'h mut dyn Host>,
    outline: impl FnOnce(Parser<'a, 'h>) -> Result<Parsed, Error>,
) -> Result<Parsed, Error> {
    if text.len() > MAX_TEXT {
        return Err(Error::new("the text is longer than the limit of 16 MiB"));
    }
    outline(Parser {
        text,
        host,
        token: token_at(text, 0),
        previous: Token { symbol: Symbol::End, start: 0, end: 0 },
        builder: Builder::new(),
        scope: Scope::new(),
        terms: Vec::with_capacity(16),
        factors: Vec::with_capacity(16),
        arguments: Vec::new(),
        brackets: 0,
        operators: 0,
        declaring: false,
        is_system: false,
        values_used: 0,
        turns: Turns::default(),
        is_skipping: false,
        dotted_powers: 0,
        is_python: false,
        remainder: None,
        transcript: None,
    })
}

impl<'a> Parser<'a, '_> {
    pub fn advance(&mut self) -> Token {
        self.previous = self.token;
        self.token = self.peek();
        self.previous
    }

    /// The token after the next.
    pub fn peek(&self) -> Token {
        token_at(self.text, self.token.end)
    }

    pub fn eat(&mut self, symbol: Symbol) -> bool {
        let found = self.token.symbol == symbol;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, symbol: Symbol, expected: &str) -> Result<(), Error> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    pub fn slice(&self, token: Token) -> &'a str {
        &self.text[token.span()]
    }

    /// The next token, stretched in a macro over the path, fields and indices that it starts.
    pub fn path(&self) -> Token {
        let end = self.host.as_ref().map(|host| narrow(host.extent(self.token.start as usize)));
        Token { end: end.unwrap_or(0).max(self.token.end), ..self.token }
    }

    /// Moves past a token from [`Self::path`].
    pub fn take(&mut self, path: Token) {
        self.token = path;
        self.advance();
    }

    /// Moves past an opening bracket.
    pub fn open(&mut self) -> Result<Token, Error> {
        self.brackets += 1;
        if self.brackets > MAX_NESTING { Err(self.too_deep()) } else { Ok(self.advance()) }
    }

    pub fn close(&mut self, opening: Token, symbol: Symbol) -> Result<(), Error> {
        self.brackets -= 1;
        if self.eat(symbol) { Ok(()) } else { Err(self.unclosed(opening)) }
    }

    /// Adds to the transcript, if there is one. That ends with the first term which does not fit.
    #[inline]
    pub fn record(&mut self, write: impl FnOnce(&mut Transcript)) {
        if let Some(transcript) = &mut self.transcript {
            write(transcript);
            if !transcript.stack.last().is_none_or(Term::fits) {
                self.transcript = None;
            }
        }
    }

    /// Records an operation on the last `count` terms.
    #[inline]
    pub fn note(&mut self, op: Op, count: usize) {
        self.record(|transcript| transcript.apply(op, count));
    }

    /// Leaves out the last `count` terms, which the parser has worked out itself.
    pub fn forget(&mut self, count: usize) {
        self.record(|transcript| drop(transcript.take(count)));
    }

    /// Whether the text is that of a guard.
    pub fn has_floats(&self) -> bool {
        self.host.as_ref().is_some_and(|host| host.has_floats())
    }

    /// Reads a part that may be left out. An index there need not exist.
    pub fn skipping<T>(&mut self, is_skipped: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let was_skipping = self.is_skipping;
        self.is_skipping |= is_skipped;
        let result = read(self);
        self.is_skipping = was_skipping;
        result
    }

    /// Whether an operand is a condition that folding has decided this way.
    pub fn is_always(&self, operand: Operand, truth: bool) -> bool {
        operand.is_condition && self.builder.as_truth(operand.node) == Some(truth)
    }

    /// The operand that runs from `start` to here, if building it passed no limit.
    pub fn made(&self, start: u32, node: NodeId, is_condition: bool) -> Result<Operand, Error> {
        let operand = Operand { node, is_condition, start, end: self.previous.end };
        self.builder.check().map(|()| operand).map_err(|error| error.at(operand.span()))
    }

    pub fn number(&self, operand: Operand) -> Result<NodeId, Error> {
        if operand.is_condition { Err(self.mistyped(operand)) } else { Ok(operand.node) }
    }

    pub fn condition(&self, operand: Operand) -> Result<NodeId, Error> {
        if operand.is_condition { Ok(operand.node) } else { Err(self.mistyped(operand)) }
    }

    fn problem(mut self) -> Result<Parsed, Error> {
        let (variables, outputs) = (Vec::with_capacity(8), Vec::with_capacity(1));
        let mut model = Model { variables, outputs, ..Model::default() };
        // A problem without variables needs no `=>`.
        let after_name = token_at(self.text, self.path().end).symbol;
        if matches!(after_name, Symbol::In | Symbol::Colon) || has_arrow(self.text) {
            self.declarations(&mut model)?;
            if self.eat(Symbol::Where) {
                self.constraints(&mut model.constraints)?;
                if self.token.symbol == Symbol::End {
                    return Err(self.system_for_problem());
                }
            }
            self.expect(Symbol::Arrow, "`,` or `=>`")?;
        }
        let start = self.token.start as usize;
        let kind = self.outputs(&mut model.outputs)?;
        let output_span = start..self.previous.end as usize;
        self.expect(Symbol::End, "an operator or the end of the problem")?;
        self.require_one_remainder()?;
        model.graph = self.builder.finish().map_err(|limit| limit.at(output_span.clone()))?;
        Ok(Parsed { model, kind, output_span, unused: self.scope.into_unused() })
    }

    /// Its model has no output.
    fn system(mut self) -> Result<Parsed, Error> {
        self.is_system = true;
        if matches!(self.token.symbol, Symbol::Where | Symbol::End) {
            return Err(self.system_without_variables());
        }
        let mut model = Model::default();
        self.declarations(&mut model)?;
        if self.eat(Symbol::Where) {
            self.constraints(&mut model.constraints)?;
        }
        if self.token.symbol == Symbol::Arrow {
            return Err(self.arrow_in_system());
        }
        let output_span = self.previous.end as usize..self.previous.end as usize;
        self.expect(Symbol::End, "an operator, `,` or the end of the system")?;
        self.require_one_remainder()?;
        model.graph = self.builder.finish().map_err(|limit| limit.at(output_span.clone()))?;
        Ok(Parsed { model, kind: Kind::System, output_span, unused: self.scope.into_unused() })
    }

    fn constraints(&mut self, constraints: &mut Vec<Constraint>) -> Result<(), Error> {
        let mut all = Clause::default();
        loop {
            let clause = self.expression()?;
            let added = all.add(self.condition(clause)?, &mut self.builder);
            added.map_err(|error| error.at(clause.span()))?;
            // `0 <= 0,5*x <= 1` would read as two constraints.
            if let Some(error) = self.decimal_comma(self.token.start as usize) {
                return Err(error);
            }
            let is_separated = self.eat(Symbol::Comma) || self.eat(Symbol::Semicolon);
            if !is_separated || matches!(self.token.symbol, Symbol::Arrow | Symbol::End) {
                constraints.extend(all.constraints);
                return Ok(());
            }
        }
    }

    fn outputs(&mut self, outputs: &mut Vec<NodeId>) -> Result<Kind, Error> {
        let kind = if self.token.symbol == Symbol::OpenBracket {
            let opening = self.open()?;
            loop {
                let output = self.expression()?;
                outputs.push(self.number(output)?);
                if !self.eat(Symbol::Comma) || self.token.symbol == Symbol::CloseBracket {
                    break;
                }
            }
            self.close(opening, Symbol::CloseBracket)?;
            Kind::Ranges
        } else {
            let output = self.expression()?;
            outputs.push(output.node);
            if output.is_condition { Kind::Claim } else { Kind::Range }
        };
        Ok(kind)
    }
}
