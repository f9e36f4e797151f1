//! An expression or a condition as it was written: a tree, with nothing folded.

use crate::graph::{NodeId, Relation};
use crate::number::Rational;
use std::rc::Rc;

/// The most operations and levels of a term that [fits](Term::fits). Walks over terms recurse.
const MAX_SIZE: usize = 20_000;
const MAX_DEPTH: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Number(Rational),
    Pi,
    /// The end of a range that has none.
    Infinite,
    Variable(usize),
    /// A use of the `let` with this number. The operand is its value.
    Named(usize),
    /// The last operand, where all operands are defined.
    Block,
    /// What only the graph can say: the result of `diff`.
    Folded(NodeId),
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Power(u32),
    /// A function by its name in the language. `^` is `powf`, and `%` is `rem`.
    Call(&'static str),
    Compare(Relation),
    /// `>` or `>=`: the second operand stands in this relation to the first.
    Converse(Relation),
    Truth(bool),
    Not,
    And,
    Or,
    Implies,
    If,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Tree {
    size: usize,
    depth: usize,
    op: Op,
    operands: Vec<Term>,
}

/// A clone shares its parts, and `==` compares whole trees.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Rc<Tree>);

impl Op {
    pub fn of(self, operands: impl Into<Vec<Term>>) -> Term {
        let operands: Vec<Term> = operands.into();
        let size = operands.iter().fold(1, |size, term| term.0.size.saturating_add(size));
        let depth = 1 + operands.iter().map(|term| term.0.depth).max().unwrap_or(0);
        Term(Rc::new(Tree { size, depth, op: self, operands }))
    }
}

impl Term {
    pub fn integer(value: i64) -> Self {
        Op::Number(value.into()).of([])
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    pub fn parts(&self) -> (&Op, &[Self]) {
        (self.op(), self.operands())
    }

    /// The operations, with each shared part counted at every use.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether it is small enough to be walked.
    pub fn fits(&self) -> bool {
        self.0.size <= MAX_SIZE && self.0.depth <= MAX_DEPTH
    }

    /// Rebuilds it from the leaves up, with what `change` makes of each part.
    pub fn map(&self, change: &mut impl FnMut(Self) -> Self) -> Self {
        let operands = Vec::from_iter(self.operands().iter().map(|term| term.map(change)));
        change(self.op().clone().of(operands))
    }

    pub fn replace(&self, old: &Self, new: &Self) -> Self {
        self.map(&mut |part| if part == *old { new.clone() } else { part })
    }

    /// The first part that passes a test, where operands come before their users.
    pub fn find(&self, test: &impl Fn(&Self) -> bool) -> Option<&Self> {
        let inner = self.operands().iter().find_map(|term| term.find(test));
        inner.or_else(|| test(self).then_some(self))
    }

    /// The variable of each occurrence of one.
    pub fn occurrences(&self) -> Vec<usize> {
        match self.parts() {
            (&Op::Variable(index), _) => vec![index],
            (_, operands) => operands.iter().flat_map(Self::occurrences).collect(),
        }
    }

    /// `lo <= self <= hi`, with `<` at an end that is open and nothing at one that is infinite.
    pub fn within(&self, ends: [Self; 2], open: [bool; 2]) -> Self {
        let [lo, hi] = ends;
        let sides = [[lo, self.clone()], [self.clone(), hi]].into_iter().zip(open);
        let finite = sides.filter(|(pair, _)| pair.iter().all(|end| *end.op() != Op::Infinite));
        let relation = |open| if open { Relation::Less } else { Relation::LessEqual };
        (finite.map(|(pair, open)| Op::Compare(relation(open)).of(pair)))
            .reduce(|above, below| Op::And.of([above, below]))
            .unwrap_or_else(|| Op::Block.of([self.clone(), Op::Truth(true).of([])]))
    }
}
