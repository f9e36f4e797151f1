//! Graphs as text.

use super::{Constraint, Graph, Model, Node, NodeId, Relation, Term, Variable};
use crate::number::{Binary, Rational, narrow};
use std::fmt::{self, Write};

/// The deepest nesting that is printed in one expression.
const MAX_DEPTH: u32 = 40;

/// The most nodes that [`Graph::show`] prints.
const MAX_SHOWN: usize = 500;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

struct Printer<'a> {
    graph: &'a Graph,
    variables: &'a [Variable],
    /// The number of each node that has a line of its own, and 0 for the others.
    lines: Vec<u32>,
    nodes_left: usize,
    depth: u32,
    /// Whether the next node stands where a condition does, so that a constant is a truth.
    in_condition: bool,
    out: String,
}

impl Graph {
    /// One expression in the language. Parts of a very large one are left out, as `…`.
    pub fn show(&self, id: NodeId, variables: &[Variable]) -> String {
        let mut printer = Printer::new(self, variables, MAX_SHOWN);
        printer.operand(id, Level::Or).expect("writing to a string");
        printer.out
    }

    /// Whether `b` is `-a` as the builder writes it: term by term, or with `a` as its one term.
    fn are_opposite(&self, a: NodeId, b: NodeId) -> bool {
        let form = |id: NodeId| match self.as_constant(id) {
            Some(value) => (value.clone(), Vec::new()),
            None => self.summands(id),
        };
        let (constant, terms) = form(b);
        let negated = (-constant, Vec::from_iter(terms.into_iter().map(|(c, id)| (-c, id))));
        negated == form(a) || negated == (Rational::ZERO, vec![(Rational::ONE, a)])
    }
}

/// The ranges, a line `%n = …` for each shared expression, the constraints and any outputs.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, false)
    }
}

impl Model {
    /// The same for a claim, which may have folded to a constant.
    pub(crate) fn claim_text(&self) -> String {
        fmt::from_fn(|f| self.write(f, true)).to_string()
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, is_claim: bool) -> fmt::Result {
        let mut printer = Printer::new(&self.graph, &self.variables, usize::MAX);
        for variable in &self.variables {
            let end = |end: Option<NodeId>| end.map(|end| self.graph.show(end, &[]));
            let (lo, hi) = (end(variable.lo), end(variable.hi));
            let (lo, hi) = (lo.as_deref().unwrap_or("-inf"), hi.as_deref().unwrap_or("inf"));
            let kind = if variable.whole { ": int" } else { "" };
            let dots = if variable.whole && variable.hi.is_some() { "..=" } else { ".." };
            writeln!(printer.out, "{}{kind} in {lo}{dots}{hi}", variable.name)?;
        }
        printer.lines = vec![0; self.graph.nodes.len()];
        let comparisons = self.comparisons();
        let roots = comparisons.iter().map(|&(value, _)| value).chain(self.outputs.iter().copied());
        for (line, id) in (1..).zip(self.shared_nodes(roots)) {
            write!(printer.out, "%{line} = ")?;
            printer.operand(id, Level::Or)?;
            printer.out.push('\n');
            printer.lines[id.0 as usize] = line;
        }
        for (value, relation) in comparisons {
            printer.wrapped("where ", value, Level::Sum)?;
            writeln!(printer.out, "{}", against_zero(relation))?;
        }
        printer.in_condition = is_claim;
        for &output in &self.outputs {
            printer.wrapped("=> ", output, Level::Or)?;
            printer.out.push('\n');
        }
        f.write_str(printer.out.trim_end())
    }

    /// How each constraint compares with zero. The two halves of an equation count as one.
    pub(crate) fn comparisons(&self) -> Vec<(NodeId, Relation)> {
        let (mut constraints, mut comparisons) = (self.constraints.iter().peekable(), Vec::new());
        while let Some(&Constraint { value, strict }) = constraints.next() {
            let is_other_half =
                |next: &&Constraint| !next.strict && self.graph.are_opposite(value, next.value);
            let relation = if strict {
                Relation::Less
            } else if constraints.next_if(is_other_half).is_some() {
                Relation::Equal
            } else {
                Relation::LessEqual
            };
            comparisons.push((value, relation));
        }
        comparisons
    }

    /// The operations that are used twice, and enough others to keep each line shallow.
    fn shared_nodes(&self, roots: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let mut uses = vec![0u32; self.graph.nodes.len()];
        for root in roots {
            uses[root.0 as usize] += 1;
        }
        let ids = (0..narrow(uses.len())).map(NodeId);
        for id in ids.clone().rev() {
            if uses[id.0 as usize] > 0 {
                self.graph.for_each_operand(id, |operand| uses[operand.0 as usize] += 1);
            }
        }
        let mut depths = vec![0; uses.len()];
        ids.filter(|&id| {
            let (at, mut depth) = (id.0 as usize, 0);
            self.graph.for_each_operand(id, |a| depth = depth.max(depths[a.0 as usize] + 1));
            let shared = uses[at] > 1 && depth > 0 || uses[at] > 0 && depth >= MAX_DEPTH / 2;
            depths[at] = if shared { 0 } else { depth };
            shared
        })
        .collect()
    }
}

impl<'a> Printer<'a> {
    fn new(graph: &'a Graph, variables: &'a [Variable], nodes_left: usize) -> Self {
        let (lines, out) = Default::default();
        Self { graph, variables, lines, nodes_left, depth: 0, in_condition: false, out }
    }

    fn wrapped(&mut self, before: &str, id: NodeId, needed: Level) -> fmt::Result {
        self.out += before;
        self.operand(id, needed)
    }

    /// Prints a node, in parentheses if it binds more loosely than `needed`.
    fn operand(&mut self, id: NodeId, needed: Level) -> fmt::Result {
        if let Some(line @ 1..) = self.lines.get(id.0 as usize) {
            return write!(self.out, "%{line}");
        }
        if self.nodes_left == 0 || self.depth == MAX_DEPTH {
            return self.out.write_char('…');
        }
        self.nodes_left -= 1;
        self.depth += 1;
        let start = self.out.len();
        let (node, in_condition) = (self.graph.node(id), self.in_condition);
        self.in_condition =
            matches!(node, Node::Not(_) | Node::And(..) | Node::Or(..) | Node::If(..));
        if self.node(node, in_condition)? < needed {
            self.out.insert(start, '(');
            self.out.push(')');
        }
        self.in_condition = in_condition;
        self.depth -= 1;
        Ok(())
    }

    fn infix(&mut self, a: (NodeId, Level), operator: &str, b: (NodeId, Level)) -> fmt::Result {
        self.operand(a.0, a.1)?;
        self.wrapped(operator, b.0, b.1)
    }

    fn node(&mut self, node: Node, is_condition: bool) -> Result<Level, fmt::Error> {
        use Level::{And, Atom, Comparison, Or, Power, Product, Sum};
        let (written, level) = match node {
            Node::Const(value) if is_condition => {
                (write!(self.out, "{} > 0", self.graph.constant(value)), Comparison)
            }
            Node::Const(value) => {
                let text = number(self.graph.constant(value));
                (self.out.write_str(&text), if text.contains(['-', '/']) { Product } else { Atom })
            }
            Node::Pi => (self.out.write_str("pi"), Atom),
            Node::Var(i) => match self.variables.get(i as usize) {
                Some(variable) => (self.out.write_str(&variable.name), Atom),
                None => (write!(self.out, "variable{i}"), Atom),
            },
            Node::Param(i) => (write!(self.out, "value{i}"), Atom),
            Node::Sum(constant, terms) => {
                (self.sum(self.graph.constant(constant), self.graph.terms(terms)), Sum)
            }
            Node::Product(factors) => {
                for (index, &factor) in self.graph.factors(factors).iter().enumerate() {
                    self.wrapped(if index == 0 { "" } else { "*" }, factor, Power)?;
                }
                (Ok(()), Product)
            }
            _ if self.graph.is_missing_derivative(node) => (self.out.write_str("diff(…)"), Atom),
            Node::Div(a, b) => (self.infix((a, Product), "/", (b, Power)), Product),
            Node::Powi(a, exponent) => {
                self.operand(a, Atom)?;
                (write!(self.out, "^{exponent}"), Power)
            }
            Node::Binary(Binary::Pow, a, b) => (self.infix((a, Atom), "^", (b, Atom)), Power),
            Node::Unary(function, a) => (self.call(function.name(), &[a]), Atom),
            Node::Binary(function, a, b) => (self.call(function.name(), &[a, b]), Atom),
            Node::Compare(relation, a) => {
                self.operand(a, Sum)?;
                (self.out.write_str(against_zero(relation)), Comparison)
            }
            Node::Not(a) => (self.wrapped("!", a, Atom), Power),
            Node::And(a, b) => (self.infix((a, And), " && ", (b, And)), And),
            Node::Or(a, b) => (self.infix((a, Or), " || ", (b, Or)), Or),
            Node::If(condition, a, b) => {
                self.wrapped("if ", condition, Or)?;
                self.in_condition = is_condition;
                self.wrapped(" { ", a, Or)?;
                self.wrapped(" } else { ", b, Or)?;
                (self.out.write_str(" }"), Sum)
            }
        };
        written.map(|()| level)
    }

    fn call(&mut self, name: &str, arguments: &[NodeId]) -> fmt::Result {
        self.out += name;
        for (index, &argument) in arguments.iter().enumerate() {
            self.wrapped(if index == 0 { "(" } else { ", " }, argument, Level::Or)?;
        }
        self.out.write_char(')')
    }

    fn sum(&mut self, constant: &Rational, terms: &[Term]) -> fmt::Result {
        let sign = |value: &Rational, first: bool| match (value.signum() < 0, first) {
            (false, true) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (true, false) => " - ",
        };
        // `1 - x` reads better than `-x + 1`.
        let leads = constant.signum() > 0 && self.graph.constant(terms[0].coefficient).signum() < 0;
        if leads {
            self.out += &number(constant);
        }
        for (index, term) in terms.iter().enumerate() {
            if self.nodes_left == 0 {
                return self.out.write_str(if index == 0 && !leads { "…" } else { " + …" });
            }
            let coefficient = self.graph.constant(term.coefficient);
            self.out += sign(coefficient, index == 0 && !leads);
            if !coefficient.abs().is_one() {
                write!(self.out, "{}*", number(&coefficient.abs()))?;
            }
            self.operand(term.node, Level::Product)?;
        }
        if !leads && !constant.is_zero() {
            write!(self.out, "{}{}", sign(constant, false), number(&constant.abs()))?;
        }
        Ok(())
    }
}

fn against_zero(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => " < 0",
        Relation::LessEqual => " <= 0",
        Relation::Equal => " == 0",
    }
}

/// A decimal, unless there is none or it is long and the fraction is shorter.
fn number(value: &Rational) -> String {
    let fraction = value.to_string();
    value.exact_decimal().filter(|text| text.len() <= fraction.len().max(24)).unwrap_or(fraction)
}

/// The most characters of an expression in a message.
const MAX_CHARACTERS: usize = 100;

/// An expression in backticks, cut short if it is long.
pub(crate) fn brief(graph: &Graph, id: NodeId, variables: &[Variable]) -> String {
    let text = graph.show(id, variables);
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((cut, _)) => format!("`{} ...`", text[..cut].trim_end()),
        None => format!("`{text}`"),
    }
}
