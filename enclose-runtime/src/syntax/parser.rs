//! The parser's state, and the outline of a problem: ranges, constraints and outputs.

use super::lexer::{Symbol, Token, token_at, tokens};
use super::scope::{Meaning, Scope};
use super::{Host, MAX_TEXT};
use crate::error::Error;
use crate::graph::{Builder, Constraint, MAX_VARIABLES, Model, Node, NodeId, Relation, Variable};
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

pub(super) struct Parser<'a, 'h> {
    pub text: &'a str,
    pub host: Option<&'h mut dyn Host>,
    /// The next token, and the one before it.
    pub token: Token,
    pub previous: Token,
    pub builder: Builder,
    pub scope: Scope<'a>,
    /// The operands of all sums and products that are open.
    pub terms: Vec<(Rational, NodeId)>,
    pub factors: Vec<NodeId>,
    /// The open brackets, and the open signs and powers.
    pub brackets: u32,
    pub operators: u32,
    /// Whether this is a variable's range, where no variable may be used.
    pub declaring: bool,
    /// Whether the text is to end after its constraints, with no `=>`.
    pub is_system: bool,
    /// How often a Rust value has been used.
    pub values_used: usize,
}

/// Reads a range problem or a claim.
pub fn parse(text: &str) -> Result<Parsed, Error> {
    // Folding asks intervals where an expression is defined.
    check_floats()?;
    read(text, None, Parser::problem).map_err(|error| error.locate(text))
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

fn read<'a, 'h>(
    text: &'a str,
    host: Option<&'h mut dyn Host>,
    outline: fn(Parser<'a, 'h>) -> Result<Parsed, Error>,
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
        brackets: 0,
        operators: 0,
        declaring: false,
        is_system: false,
        values_used: 0,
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
        if token_at(self.text, self.path().end).symbol == Symbol::In || self.has_arrow() {
            self.declarations(&mut model.variables)?;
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
        self.declarations(&mut model.variables)?;
        if self.eat(Symbol::Where) {
            self.constraints(&mut model.constraints)?;
        }
        if self.token.symbol == Symbol::Arrow {
            return Err(self.arrow_in_system());
        }
        let output_span = self.previous.end as usize..self.previous.end as usize;
        self.expect(Symbol::End, "an operator, `,` or the end of the system")?;
        model.graph = self.builder.finish().map_err(|limit| limit.at(output_span.clone()))?;
        Ok(Parsed { model, kind: Kind::System, output_span, unused: self.scope.into_unused() })
    }

    #[cold]
    fn has_arrow(&self) -> bool {
        tokens(self.text).any(|token| token.symbol == Symbol::Arrow)
    }

    fn ranges_have_ended(&self) -> bool {
        match self.token.symbol {
            Symbol::Where | Symbol::Arrow => true,
            Symbol::End => self.is_system,
            _ => false,
        }
    }

    fn declarations(&mut self, variables: &mut Vec<Variable>) -> Result<(), Error> {
        self.declaring = true;
        while !self.ranges_have_ended() {
            if self.token.symbol != Symbol::Name {
                return Err(self.not_a_name("a variable and its range, such as `x in 0..1`"));
            }
            let path = self.path();
            let name = self.slice(path);
            if self.scope.has(name) {
                return Err(self.bound_twice(path));
            }
            if variables.len() == MAX_VARIABLES {
                return Err(Model::too_many_variables().at(path.span()));
            }
            if let Some(host) = &mut self.host {
                host.declare(path.span());
            }
            self.take(path);
            self.expect(Symbol::In, "`in` and a range, such as `in 0..1`")?;
            let (lo, hi) = self.range()?;
            let node = self.builder.var(narrow(variables.len()));
            self.scope.define(name, path.span(), Meaning { node, is_condition: false });
            variables.push(Variable { name: name.to_owned().into(), lo, hi });
            if !self.eat(Symbol::Comma) {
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

    fn constraints(&mut self, constraints: &mut Vec<Constraint>) -> Result<(), Error> {
        // `let` can share one condition among exponentially many places.
        let mut seen = Vec::new();
        loop {
            let clause = self.expression()?;
            let mut pending = vec![self.condition(clause)?];
            seen.resize(self.builder.graph().nodes().len(), false);
            while let Some(id) = pending.pop() {
                if std::mem::replace(&mut seen[id.0 as usize], true) {
                    continue;
                }
                match self.builder.graph().node(id) {
                    Node::And(a, b) => pending.extend([b, a]),
                    _ => self.constraint(id, clause, constraints)?,
                }
            }
            // `0 <= 0,5*x <= 1` would read as two constraints.
            if let Some(error) = self.decimal_comma(self.token.start as usize) {
                return Err(error);
            }
            if !self.eat(Symbol::Comma) || matches!(self.token.symbol, Symbol::Arrow | Symbol::End)
            {
                return Ok(());
            }
        }
    }

    /// Adds one comparison of a `where` clause, unless it always holds.
    fn constraint(
        &mut self,
        id: NodeId,
        clause: Operand,
        constraints: &mut Vec<Constraint>,
    ) -> Result<(), Error> {
        let graph = self.builder.graph();
        let (negated, node) = match graph.node(id) {
            Node::Not(inner) => (true, graph.node(inner)),
            node => (false, node),
        };
        let message = match node {
            Node::Const(truth) if graph.constant(truth).is_one() => return Ok(()),
            Node::Const(_) => {
                constraints.push(Constraint { value: id, strict: true });
                return Ok(());
            }
            Node::Compare(Relation::Equal, _) if negated => {
                "`where` cannot take `!=`: write a strict inequality, such as `abs(a - b) > 0`"
            }
            Node::Compare(Relation::Equal, value) => {
                let sides = [value, self.builder.neg(value)];
                constraints.extend(sides.map(|value| Constraint { value, strict: false }));
                return Ok(());
            }
            Node::Compare(relation, value) => {
                let value = if negated { self.builder.neg(value) } else { value };
                let strict = (relation == Relation::Less) != negated;
                constraints.push(Constraint { value, strict });
                return Ok(());
            }
            _ => {
                "`where` takes comparisons joined by `,` or `&&`: \
                 for `a <= 0 || b <= 0`, write `min(a, b) <= 0` if both sides are always defined"
            }
        };
        Err(Error::new(message).at(clause.span()))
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
