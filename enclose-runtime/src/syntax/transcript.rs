//! What the parser has read, kept as terms for whoever must not depend on the graph's folding.
//!
//! The parser reports each operation after its operands, so these wait on a stack.

use super::lexer::Symbol;
use super::scope::Array;
use super::term::{Op, Term};
use crate::graph::Relation;
use std::collections::HashMap;
use std::ops::Range;

#[derive(Default)]
pub struct Transcript {
    /// For each variable, the condition that it lies in its range.
    pub ranges: Vec<Term>,
    /// The name and the value of each [`Op::Named`].
    pub lets: Vec<(String, Term)>,
    /// In the end: the clauses of `where`, and then the outputs.
    pub stack: Vec<Term>,
    /// The elements of each name, by the byte where it is declared.
    meanings: HashMap<usize, Vec<Term>>,
}

impl Transcript {
    pub(super) fn take(&mut self, count: usize) -> Vec<Term> {
        self.stack.split_off(self.stack.len() - count)
    }

    fn pop<const N: usize>(&mut self) -> [Term; N] {
        self.take(N).try_into().expect("so many were taken")
    }

    pub(super) fn apply(&mut self, op: Op, count: usize) {
        let term = op.of(self.take(count));
        self.stack.push(term);
    }

    /// Joins the last `count` terms from the left, and stops early if that does not fit.
    pub(super) fn join(&mut self, op: &Op, count: usize, empty: Op) {
        let pair = |a: Term, b| if a.fits() { op.clone().of([a, b]) } else { a };
        let joined = self.take(count).into_iter().reduce(pair);
        self.stack.push(joined.unwrap_or_else(|| empty.of([])));
    }

    /// A comparison. In a chain, its left side is the right side of the one before.
    pub(super) fn compare(&mut self, symbol: Symbol, is_chained: bool) {
        if is_chained {
            let [chain, right] = self.pop();
            let mut link = &chain;
            while let (Op::And | Op::Not, [.., last]) = link.parts() {
                link = last;
            }
            let left = link.operands()[1].clone();
            self.stack.extend([chain, left, right]);
        }
        let op = match symbol {
            Symbol::Less => Op::Compare(Relation::Less),
            Symbol::LessEqual => Op::Compare(Relation::LessEqual),
            Symbol::Greater => Op::Converse(Relation::Less),
            Symbol::GreaterEqual => Op::Converse(Relation::LessEqual),
            _ => Op::Compare(Relation::Equal),
        };
        self.apply(op, 2);
        if symbol == Symbol::NotEqual {
            self.apply(Op::Not, 1);
        }
        if is_chained {
            self.apply(Op::And, 2);
        }
    }

    /// Turns a centre and a radius into two ends.
    pub(super) fn spread(&mut self) {
        let both = self.pop::<2>();
        self.stack.extend([Op::Sub.of(both.clone()), Op::Add.of(both)]);
    }

    /// A value and two ends.
    pub(super) fn membership(&mut self) {
        let [value, lo, hi] = self.pop();
        self.stack.push(value.within([lo, hi], [false; 2]));
    }

    pub(super) fn declare(&mut self, declared: usize, variables: Range<usize>) {
        self.meanings.insert(declared, variables.map(|index| Op::Variable(index).of([])).collect());
    }

    /// Gives two ends to the variables that have none yet, of `count` in all.
    pub(super) fn range(&mut self, count: usize, open: [bool; 2], is_descending: bool) {
        let mut ends = self.pop();
        if is_descending {
            ends.reverse();
        }
        let variables = (self.ranges.len()..count).map(|index| Op::Variable(index).of([]));
        self.ranges.extend(variables.map(|variable| variable.within(ends.clone(), open)));
    }

    /// Binds the last terms, which stay on the stack. With no name, each use repeats them.
    pub(super) fn bind(&mut self, declared: usize, name: Option<&str>, lengths: &[usize]) {
        let mut values = self.take(lengths.iter().product());
        self.stack.extend_from_slice(&values);
        if let Some(name) = name {
            for (position, value) in values.iter_mut().enumerate() {
                self.lets.push((Array::element_name(name, lengths, position), value.clone()));
                *value = Op::Named(self.lets.len() - 1).of([value.clone()]);
            }
        }
        self.meanings.insert(declared, values);
    }

    pub(super) fn index(&mut self, declared: usize, value: i64) {
        self.meanings.insert(declared, vec![Term::integer(value)]);
    }

    pub(super) fn read(&mut self, declared: usize, position: usize) {
        self.stack.push(self.meanings[&declared][position].clone());
    }
}
