//! The ideal values of a cell's nodes, as expressions in its inputs.

use crate::graph::{Builder, Constraint, Model, NodeId, Relation, Variable};
use crate::number::{Binary, Function, Rational, narrow};
use crate::roundoff::cell::{Course, Evaluator};
use crate::roundoff::model::{Floats, Id, Op, Whole};

/// Builds one problem from the cell whose errors an evaluator holds.
///
/// An expression need only be right at the cell's own inputs, so it may use what the slots know.
pub(super) struct Translation<'a> {
    pub cell: &'a Evaluator<'a>,
    pub build: Builder,
    ideals: Vec<Option<NodeId>>,
    variables: Vec<Variable>,
}

impl<'a> Translation<'a> {
    /// Variable `i` is the evaluator's input `i`.
    pub fn new(cell: &'a Evaluator<'a>) -> Self {
        let (ideals, variables) = (vec![None; cell.nodes.len()], Vec::new());
        let mut this = Self { cell, build: Builder::new(), ideals, variables };
        for &(_, id) in &cell.inputs {
            let Floats { lo, hi, .. } = cell.slots[id].value;
            let variable = this.variable(lo, hi);
            this.ideals[id] = if lo == hi { this.constant(lo) } else { Some(variable) };
        }
        this
    }

    pub fn variable(&mut self, lo: f64, hi: f64) -> NodeId {
        let (lo, hi) = (self.constant(lo), self.constant(hi));
        self.variables.push(Variable::real("x".into(), lo, hi));
        self.build.var(narrow(self.variables.len() - 1))
    }

    pub fn constant(&mut self, value: f64) -> Option<NodeId> {
        Some(self.build.constant(Rational::from_f64(value)?))
    }

    pub fn finish(self, output: NodeId, constraints: Vec<Constraint>) -> Option<Model> {
        let graph = self.build.finish().ok()?;
        Some(Model { graph, variables: self.variables, constraints, outputs: vec![output] })
    }

    /// The ideal value of a node that has one on all the cell. `None` if the language lacks it.
    pub fn ideal(&mut self, id: Id) -> Option<NodeId> {
        if self.ideals[id].is_none() {
            self.ideals[id] = Some(self.expression(id)?);
        }
        self.ideals[id]
    }

    fn expression(&mut self, id: Id) -> Option<NodeId> {
        let (node, slots) = (self.cell.nodes[id], &self.cell.slots);
        let [first, second, third] = node.args;
        if slots[id].ideal.is_point() && !slots[id].ideal_undefined {
            return self.constant(slots[id].ideal.lo());
        }
        match node.op {
            Op::Pi => return Some(self.build.pi()),
            Op::Fraction(index, _) => {
                return Some(
                    self.build.constant(self.cell.kernel.program.fractions[index].clone()),
                );
            }
            Op::Select if slots[first].ideal.is_point() => {
                return self.ideal(if slots[first].ideal.is_zero() { third } else { second });
            }
            Op::Whole(_) if self.cell.course == Course::Float => return self.ideal(first),
            Op::Abs => return self.size(first),
            _ if node.arity == 0 => return None,
            _ => {}
        }
        let operands = [self.ideal(first)?, self.ideal(second)?, self.ideal(third)?];
        self.operation(node.op, operands)
    }

    /// An operation over the reals.
    pub fn operation(&mut self, op: Op, [a, b, c]: [NodeId; 3]) -> Option<NodeId> {
        let build = &mut self.build;
        Some(match op {
            Op::Cast => a,
            Op::Whole(whole) => to_whole(build, whole, a)?,
            Op::Neg => build.neg(a),
            Op::Abs => build.unary(Function::Abs, a),
            Op::Add => build.add(a, b),
            Op::Sub => build.sub(a, b),
            Op::Mul => build.mul(a, b),
            Op::Div => build.div(a, b),
            Op::Rem => {
                let quotient = build.div(a, b);
                let whole = to_whole(build, Whole::Trunc, quotient)?;
                let multiple = build.mul(b, whole);
                build.sub(a, multiple)
            }
            Op::MulAdd => {
                let product = build.mul(a, b);
                build.add(product, c)
            }
            Op::Sqrt => build.unary(Function::Sqrt, a),
            Op::Min => build.binary(Binary::Min, a, b),
            Op::Max => build.binary(Binary::Max, a, b),
            Op::Powi(n) => build.powi(a, n),
            Op::Call(function) => build.unary(function, a),
            Op::Call2(function) => build.binary(function, a, b),
            Op::Less => {
                let difference = build.sub(a, b);
                build.compare(Relation::Less, difference)
            }
            Op::Not => build.not(a),
            Op::And => build.and(a, b),
            Op::Or => build.or(a, b),
            Op::Select => build.select(a, b, c),
            // The sign of an ideal zero is that of its float, which no expression gives.
            _ => return None,
        })
    }

    /// The size of a node's ideal value, with no kink where its sign is known.
    pub fn size(&mut self, id: Id) -> Option<NodeId> {
        let (ideal, range) = (self.ideal(id)?, self.cell.slots[id].ideal);
        Some(match (range.lo() >= 0.0, range.hi() <= 0.0) {
            (true, _) => ideal,
            (_, true) => self.build.neg(ideal),
            _ => self.build.unary(Function::Abs, ideal),
        })
    }
}

fn to_whole(build: &mut Builder, whole: Whole, x: NodeId) -> Option<NodeId> {
    let shift = match whole {
        Whole::Floor => return Some(build.unary(Function::Floor, x)),
        Whole::Ceil => return Some(build.unary(Function::Ceil, x)),
        Whole::Trunc => Rational::ZERO,
        Whole::Round => Rational::new(1, 2)?,
        Whole::RoundTiesEven => return None,
    };
    let [below, above] =
        [(-&shift, Function::Ceil), (shift, Function::Floor)].map(|(shift, step)| {
            let shifted = build.sum(shift, &[(Rational::ONE, x)]);
            build.unary(step, shifted)
        });
    let is_negative = build.compare(Relation::Less, x);
    Some(build.select(is_negative, below, above))
}
