//! A model as static data, which is what the macros emit.
//!
//! The graph is one string of bytes: the compiler then handles a single token, where a struct
//! for each node would cost it a hundred microseconds and ten kilobytes.

use super::{ConstId, Constraint, Graph, Model, Node, NodeId, Relation, Span, Term, Variable};
use crate::number::{Binary, Function, Rational, narrow};
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;

const BINARIES: [Binary; 5] = [Binary::Min, Binary::Max, Binary::Atan2, Binary::Hypot, Binary::Pow];
const RELATIONS: [Relation; 3] = [Relation::Less, Relation::LessEqual, Relation::Equal];

/// Stands for an infinite end.
const NO_NODE: u32 = u32::MAX;

/// A [`Model`] that a `static` can hold.
#[derive(Debug)]
pub struct Table {
    /// What [`Table::pack`] returned.
    pub words: &'static [u8],
    /// Each variable's name.
    pub variables: &'static [&'static str],
    /// How the user wrote each parameter.
    pub parameters: &'static [&'static str],
}

impl Table {
    /// All of a model but its names, as little-endian 32-bit words. Each list follows its length.
    pub fn pack(model: &Model) -> Vec<u8> {
        let (graph, mut words) = (&model.graph, Vec::new());
        let end = |end: Option<NodeId>| end.map_or(NO_NODE, |id| id.0);
        pack_list(&mut words, &graph.nodes, |&node| pack_node(node));
        pack_list(&mut words, &graph.terms, |term| [term.coefficient.0, term.node.0]);
        pack_list(&mut words, &graph.factors, |id| [id.0]);
        pack_list(&mut words, &graph.constants, pack_constant);
        words.extend(model.variables.iter().flat_map(|v| [end(v.lo), end(v.hi), v.whole.into()]));
        pack_list(&mut words, &model.constraints, |c| [c.value.0, c.strict.into()]);
        pack_list(&mut words, &model.outputs, |id| [id.0]);
        words.into_iter().flat_map(u32::to_le_bytes).collect()
    }

    /// The model, with its parameters still in it.
    pub(super) fn load(&self) -> Model {
        let mut words = Words(self.words.as_chunks().0.iter());
        let graph = Graph {
            nodes: words.list(Words::node),
            terms: words.list(|w| Term { coefficient: ConstId(w.word()), node: w.id() }),
            factors: words.list(Words::id),
            constants: words.list(Words::constant),
        };
        let variables = self.variables.iter().map(|&name| {
            let [lo, hi] = [words.id(), words.id()].map(|id| (id.0 != NO_NODE).then_some(id));
            Variable { name: name.into(), lo, hi, whole: words.word() == 1 }
        });
        Model {
            graph,
            variables: variables.collect(),
            constraints: words.list(|w| Constraint { value: w.id(), strict: w.word() == 1 }),
            outputs: words.list(Words::id),
        }
    }
}

fn pack_list<T, W>(words: &mut Vec<u32>, items: &[T], pack: impl Fn(&T) -> W)
where
    W: IntoIterator<Item = u32>,
{
    words.push(narrow(items.len()));
    words.extend(items.iter().flat_map(pack));
}

fn position<T: PartialEq>(all: &[T], item: T) -> u32 {
    narrow(all.iter().position(|known| *known == item).expect("a complete list"))
}

fn pack_node(node: Node) -> [u32; 4] {
    match node {
        Node::Const(value) => [0, value.0, 0, 0],
        Node::Pi => [1, 0, 0, 0],
        Node::Var(index) => [2, index, 0, 0],
        Node::Param(index) => [3, index, 0, 0],
        Node::Sum(constant, terms) => [4, constant.0, terms.0, terms.1],
        Node::Product(factors) => [5, factors.0, factors.1, 0],
        Node::Div(a, b) => [6, a.0, b.0, 0],
        Node::Powi(a, exponent) => [7, a.0, exponent.cast_unsigned(), 0],
        Node::Unary(function, a) => [8, position(&Function::ALL, function), a.0, 0],
        Node::Binary(function, a, b) => [9, position(&BINARIES, function), a.0, b.0],
        Node::Compare(relation, a) => [10, position(&RELATIONS, relation), a.0, 0],
        Node::Not(a) => [11, a.0, 0, 0],
        Node::And(a, b) => [12, a.0, b.0, 0],
        Node::Or(a, b) => [13, a.0, b.0, 0],
        Node::If(condition, a, b) => [14, condition.0, a.0, b.0],
    }
}

/// 0 and two words for each part if the parts are short. Otherwise the sign, and a list of digits
/// for each part.
fn pack_constant(value: &Rational) -> Vec<u32> {
    if let Some((n, d)) = value.to_small() {
        let word = |part: i64, shift: u32| narrow((part >> shift) & i64::from(u32::MAX));
        return vec![0, word(n, 0), word(n, 32), word(d, 0), word(d, 32)];
    }
    let (mut words, value) = (vec![value.signum().cast_unsigned()], value.to_big());
    for part in [value.numer(), value.denom()] {
        pack_list(&mut words, &part.magnitude().to_u32_digits(), |&digit| [digit]);
    }
    words
}

struct Words(std::slice::Iter<'static, [u8; 4]>);

impl Words {
    fn word(&mut self) -> u32 {
        u32::from_le_bytes(*self.0.next().expect("a table that `pack` wrote"))
    }

    fn id(&mut self) -> NodeId {
        NodeId(self.word())
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.word()).map(|_| item(self)).collect()
    }

    fn node(&mut self) -> Node {
        let (kind, a, b, c) = (self.word(), self.word(), self.word(), self.word());
        match kind {
            0 => Node::Const(ConstId(a)),
            1 => Node::Pi,
            2 => Node::Var(a),
            3 => Node::Param(a),
            4 => Node::Sum(ConstId(a), Span(b, c)),
            5 => Node::Product(Span(a, b)),
            6 => Node::Div(NodeId(a), NodeId(b)),
            7 => Node::Powi(NodeId(a), b.cast_signed()),
            8 => Node::Unary(Function::ALL[a as usize], NodeId(b)),
            9 => Node::Binary(BINARIES[a as usize], NodeId(b), NodeId(c)),
            10 => Node::Compare(RELATIONS[a as usize], NodeId(b)),
            11 => Node::Not(NodeId(a)),
            12 => Node::And(NodeId(a), NodeId(b)),
            13 => Node::Or(NodeId(a), NodeId(b)),
            _ => Node::If(NodeId(a), NodeId(b), NodeId(c)),
        }
    }

    fn constant(&mut self) -> Rational {
        let sign = match self.word() {
            0 => {
                let mut part = || i64::from(self.word()) | i64::from(self.word()) << 32;
                return Rational::new(part(), part()).expect("a positive denominator");
            }
            1 => Sign::Plus,
            _ => Sign::Minus,
        };
        let mut part = |sign| BigInt::from_biguint(sign, BigUint::new(self.list(Self::word)));
        BigRational::new_raw(part(sign), part(Sign::Plus)).into()
    }
}
