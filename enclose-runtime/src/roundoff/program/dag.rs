//! A function's operations as a DAG. Equal operations are shared, and nothing is rewritten that
//! could change a float or an ideal value.

use crate::number::{Binary, Rational};
use crate::roundoff::model::{Floats, Format, Id, Library, Node, Op, compute, real};
use std::collections::HashMap;

/// Operations on floats and conditions.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) nodes: Vec<Node>,
    pub(crate) fractions: Vec<Rational>,
    /// The high and the low part of each number that is joined from limbs.
    pub(super) limbs: HashMap<Id, [Id; 2]>,
    /// What the front end knows of some nodes, wherever their operands are finite.
    pub(crate) facts: Vec<(Id, Floats)>,
    finite: Finite,
    /// For each node, whether it holds an expression of a claim that may be undefined.
    partial: Vec<bool>,
    /// For each node, whether its float may be NaN.
    may_be_nan: Vec<bool>,
    shared: HashMap<Node, Id>,
}

/// Which floats of a program must be finite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Finite {
    /// All that the function computes, which its checks demand. Where an operation would give a NaN
    /// or an infinity, its value is taken to be 0.
    #[default]
    All,
    /// Only those that its checks name. Infinities and NaN are values, as in IEEE 754.
    Result,
}

impl Program {
    /// A program with no operations.
    pub fn new(finite: Finite) -> Self {
        Self { finite, ..Self::default() }
    }

    /// Which floats must be finite.
    pub fn finite(&self) -> Finite {
        self.finite
    }

    /// Whether the float of a node may be NaN, for all that its operations tell.
    pub fn may_be_nan(&self, id: Id) -> bool {
        self.may_be_nan[id]
    }

    /// An exact constant of a claim.
    pub fn fraction(&mut self, value: &Rational) -> Id {
        let around = value.enclosure();
        if around.is_point() {
            return self.constant(Format::Exact, around.lo());
        }
        let index = self.fractions.iter().position(|known| known == value).unwrap_or_else(|| {
            self.fractions.push(value.clone());
            self.fractions.len() - 1
        });
        let ends = [around.lo(), around.hi()].map(f64::to_bits);
        self.insert(Op::Fraction(index, ends), Format::Exact, &[])
    }

    /// The condition that a float is NaN.
    pub fn is_nan(&mut self, a: Id) -> Id {
        match self.value(a) {
            None if self.may_be_nan[a] => self.insert(Op::Nan, self.format(a), &[a]),
            value => self.truth(value.is_some_and(f64::is_nan)),
        }
    }

    /// The condition that a float is an infinity.
    pub fn is_infinite(&mut self, a: Id) -> Id {
        match (self.value(a), self.finite) {
            (None, Finite::Result) => {
                let opposite = self.apply(Op::Neg, self.format(a), &[a]);
                let [above, below] =
                    [a, opposite].map(|x| self.insert(Op::Infinite, self.format(a), &[x]));
                self.or(above, below)
            }
            (value, _) => self.truth(value.is_some_and(f64::is_infinite)),
        }
    }

    fn is_below_infinity(&mut self, a: Id) -> Id {
        let (is_nan, is_infinite) =
            (self.is_nan(a), self.insert(Op::Infinite, self.format(a), &[a]));
        let fails = self.or(is_nan, is_infinite);
        self.not(fails)
    }

    /// Notes floats that hold a node at every input where its operands are finite, on any branch.
    pub fn restrict(&mut self, id: Id, floats: Floats) {
        self.facts.push((id, floats));
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A float, which is its own ideal value.
    pub fn constant(&mut self, format: Format, value: f64) -> Id {
        self.insert(Op::Const(value.to_bits()), format, &[])
    }

    /// A constant condition.
    pub fn truth(&mut self, value: bool) -> Id {
        self.constant(Format::Exact, f64::from(value))
    }

    /// The value of a constant node. Conditions are 0 or 1.
    pub fn value(&self, id: Id) -> Option<f64> {
        if let Op::Const(bits) = self.nodes[id].op { Some(f64::from_bits(bits)) } else { None }
    }

    /// The exact value of a finite constant, also of a claim.
    pub(crate) fn rational(&self, id: Id) -> Option<Rational> {
        match self.op(id) {
            Op::Fraction(index, _) => Some(self.fractions[index].clone()),
            _ => Rational::from_f64(self.value(id)?),
        }
    }

    /// The operands of the node at `id`.
    pub fn operands(&self, id: Id) -> &[Id] {
        self.nodes[id].operands()
    }

    /// The index and the node of each input.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = (usize, Id)> {
        (0..self.size())
            .filter_map(|id| if let Op::Input(i) = self.op(id) { Some((i, id)) } else { None })
    }

    /// The operation at `id`.
    pub fn op(&self, id: Id) -> Op {
        self.nodes[id].op
    }

    /// The format of the node at `id`.
    pub fn format(&self, id: Id) -> Format {
        self.nodes[id].format
    }

    /// The opposite of a condition.
    pub fn not(&mut self, a: Id) -> Id {
        match self.nodes[a] {
            Node { op: Op::Not, args, .. } => args[0],
            _ => self.apply(Op::Not, Format::Exact, &[a]),
        }
    }

    /// Both conditions.
    pub fn and(&mut self, a: Id, b: Id) -> Id {
        self.connect(Op::And, 1.0, a, b)
    }

    /// Either condition.
    pub fn or(&mut self, a: Id, b: Id) -> Id {
        self.connect(Op::Or, 0.0, a, b)
    }

    /// `if condition { a } else { b }` for conditions.
    pub fn either(&mut self, condition: Id, a: Id, b: Id) -> Id {
        if a == b {
            return a;
        }
        let opposite = self.not(condition);
        let (first, second) = (self.and(condition, a), self.and(opposite, b));
        self.or(first, second)
    }

    fn connect(&mut self, op: Op, neutral: f64, a: Id, b: Id) -> Id {
        match (self.value(a), self.value(b)) {
            (Some(value), _) if value == neutral => b,
            (Some(_), _) => a,
            (_, Some(value)) if value == neutral => a,
            // Only a claim's own expressions can be undefined, and so must be kept.
            (_, Some(_)) if !self.partial[a] => b,
            _ if a == b => a,
            _ => self.insert(op, Format::Exact, &[a, b]),
        }
    }

    /// The condition `a < b`.
    pub fn less(&mut self, format: Format, a: Id, b: Id) -> Id {
        // Comparing `x` twice instead of `|x|` once lets a case split narrow `x` itself.
        let (left, right) = (self.nodes[a], self.nodes[b]);
        let (x, y) = (left.args[0], right.args[0]);
        let may_be_infinite = self.finite == Finite::Result && format != Format::Exact;
        match (self.value(a), self.value(b)) {
            (Some(a), Some(b)) => self.truth(a < b),
            (Some(end), None) | (None, Some(end)) if end.is_nan() => self.truth(false),
            (Some(f64::NEG_INFINITY), None) if may_be_infinite => {
                let opposite = self.apply(Op::Neg, format, &[b]);
                self.is_below_infinity(opposite)
            }
            (None, Some(f64::INFINITY)) if may_be_infinite => self.is_below_infinity(a),
            (Some(end), None) if end.is_infinite() => self.truth(end < 0.0),
            (None, Some(end)) if end.is_infinite() => self.truth(end > 0.0),
            _ if left.op == Op::Abs && right.op.is_constant() => {
                let opposite = self.opposite(b);
                let (below, above) = (self.less(format, x, b), self.less(format, opposite, x));
                self.and(below, above)
            }
            _ if right.op == Op::Abs && left.op.is_constant() => {
                let opposite = self.opposite(a);
                let (above, below) = (self.less(format, a, y), self.less(format, y, opposite));
                self.or(above, below)
            }
            _ if a == b => self.truth(false),
            _ => self.insert(Op::Less, format, &[a, b]),
        }
    }

    /// The opposite of a constant.
    fn opposite(&mut self, id: Id) -> Id {
        match self.op(id) {
            Op::Fraction(index, _) => self.fraction(&-&self.fractions[index]),
            _ => self.apply(Op::Neg, self.format(id), &[id]),
        }
    }

    /// The condition `a <= b`.
    pub fn at_most(&mut self, format: Format, a: Id, b: Id) -> Id {
        let greater = self.less(format, b, a);
        let (first, second) = (self.is_nan(a), self.is_nan(b));
        let unordered = self.or(first, second);
        let fails = self.or(unordered, greater);
        self.not(fails)
    }

    /// The condition `a == b`.
    pub fn equal(&mut self, format: Format, a: Id, b: Id) -> Id {
        let (first, second) = (self.at_most(format, a, b), self.at_most(format, b, a));
        self.and(first, second)
    }

    /// `if condition { a } else { b }` for numbers.
    pub fn select(&mut self, format: Format, condition: Id, a: Id, b: Id) -> Id {
        match self.value(condition) {
            Some(0.0) => b,
            Some(_) => a,
            None if a == b && format != Format::Exact => a,
            None => self.insert(Op::Select, format, &[condition, a, b]),
        }
    }

    /// Any other operation. It folds to a constant only if nothing is rounded.
    pub fn apply(&mut self, op: Op, format: Format, args: &[Id]) -> Id {
        let neutral = if op == Op::Min { f64::INFINITY } else { f64::NEG_INFINITY };
        match (op, args) {
            (Op::Min | Op::Max, &[a, b])
                if [a, b].iter().any(|&x| self.value(x) == Some(neutral)) =>
            {
                let (end, other) = if self.value(a) == Some(neutral) { (a, b) } else { (b, a) };
                let is_nan = self.is_nan(other);
                return if self.may_be_nan[other] {
                    self.select(format, is_nan, end, other)
                } else {
                    other
                };
            }
            (Op::Neg, &[a]) => {
                if let Some(value) = self.value(a) {
                    return self.constant(format, -value);
                }
            }
            (Op::Add | Op::Mul, &[a, b]) if a > b => return self.apply(op, format, &[b, a]),
            _ => {}
        }
        match self.fold(op, format, args) {
            Some((value, true)) => self.constant(format, value),
            _ => self.insert(op, format, args),
        }
    }

    /// An operation that shares its node with no other call, as each call may give another float.
    pub fn apply_anew(&mut self, op: Op, format: Format, args: &[Id]) -> Id {
        self.shared.remove(&Self::node(op, format, args));
        self.apply(op, format, args)
    }

    /// The nodes that a test of a sign depends on, or a pole whose infinity is a value, in order.
    /// For any other, `0.0` and `-0.0` lead to the same numbers.
    pub fn signed(&self) -> Vec<Id> {
        self.needed(self.nodes.iter().filter_map(|node| match (node.op, self.finite) {
            (Op::Negative, _) | (Op::Call2(Binary::Pow), Finite::Result) => Some(node.args[0]),
            (Op::Div, Finite::Result) => Some(node.args[1]),
            _ => None,
        }))
    }

    /// The finite float that an operation makes of constants, and whether it is exact.
    pub fn fold(&self, op: Op, format: Format, args: &[Id]) -> Option<(f64, bool)> {
        if op.is_library() || args.is_empty() {
            return None;
        }
        let mut values = [Floats::FALSE; 3];
        for (value, &arg) in values.iter_mut().zip(args) {
            *value = Floats::point(self.value(arg).filter(|value| value.is_finite())?);
        }
        let node = Self::node(op, format, args);
        let value = compute(&node, &values, Library::within(1.0));
        let (ideal, _) = real(&node, &Floats::all_reals(&values));
        let single = value.is_finite() && value.lo.to_bits() == value.hi.to_bits();
        single.then_some((value.lo, op.is_condition() || ideal == value.reals()))
    }

    /// The floats that an operation gives on nodes with these floats, if a library is within
    /// `ulps`.
    pub fn floats(op: Op, format: Format, args: &[(Id, Floats)], ulps: f64) -> Floats {
        let (node, values) = Self::node_with_values(op, format, args);
        compute(&node, &values, Library::within(ulps))
    }

    /// Likewise its values over the reals. NaN stands for undefined.
    pub fn ideals(op: Op, format: Format, args: &[(Id, Floats)]) -> Floats {
        let (node, values) = Self::node_with_values(op, format, args);
        let (range, defined) = real(&node, &Floats::all_reals(&values));
        Floats { nan: !defined, ..range.into() }
    }

    fn node_with_values(op: Op, format: Format, args: &[(Id, Floats)]) -> (Node, [Floats; 3]) {
        let all = [0, 1, 2].map(|place| *args.get(place).unwrap_or(&args[0]));
        (Node { op, format, args: all.map(|arg| arg.0), arity: args.len() }, all.map(|arg| arg.1))
    }

    fn node(op: Op, format: Format, args: &[Id]) -> Node {
        let mut all = [args.first().copied().unwrap_or(0); 3];
        all[..args.len()].copy_from_slice(args);
        Node { op, format, args: all, arity: args.len() }
    }

    fn insert(&mut self, op: Op, format: Format, args: &[Id]) -> Id {
        let (node, next) = (Self::node(op, format, args), self.nodes.len());
        // Rust does not promise that two calls of `sin` with one argument give the same float.
        // Nor does it promise that two equal operations give a NaN of the same sign.
        let unique = (op.is_library() && format != Format::Exact)
            || (op == Op::Negative && self.may_be_nan[args[0]]);
        let id = if unique { next } else { *self.shared.entry(node).or_insert(next) };
        if id == next {
            let partial = format == Format::Exact && op.can_fault();
            self.partial.push(partial || args.iter().any(|&arg| self.partial[arg]));
            self.may_be_nan.push(self.finite == Finite::Result && self.can_give_nan(&node));
            self.nodes.push(node);
        }
        id
    }

    fn can_give_nan(&self, node: &Node) -> bool {
        let mut operands = node.operands().iter().map(|&arg| self.may_be_nan[arg]);
        match node.op {
            op if op.is_condition() || node.format == Format::Exact => false,
            Op::Exponent(_) | Op::Table(_) | Op::Bitwise(_) => false,
            Op::Const(bits) => f64::from_bits(bits).is_nan(),
            Op::Min | Op::Max => operands.all(|nan| nan),
            op => (op.can_fault() && op != Op::Cast) || operands.any(|nan| nan),
        }
    }

    /// The floats that an expression of a claim reads.
    pub fn floats_read(&self, expression: Id) -> Vec<Id> {
        let is_read = |id: Id| {
            self.format(id) == Format::Exact || matches!(self.op(id), Op::Abs | Op::Min | Op::Max)
        };
        let mut read = vec![false; expression + 1];
        read[expression] = true;
        for id in (0..=expression).rev() {
            if read[id] && is_read(id) {
                self.nodes[id].operands().iter().for_each(|&arg| read[arg] = true);
            }
        }
        (0..=expression).filter(|&id| read[id] && self.format(id) != Format::Exact).collect()
    }

    /// The nodes that `roots` depend on, operands first.
    pub fn needed(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut needed = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| needed[root] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if needed[id] {
                node.operands().iter().for_each(|&arg| needed[arg] = true);
            }
        }
        (0..needed.len()).filter(|&id| needed[id]).collect()
    }
}
