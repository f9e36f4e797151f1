//! Interval and affine arithmetic in rationals.
//!
//! The affine forms follow Algorithm 1 of Moscato, Muñoz and Smith, *Affine Arithmetic and
//! Applications to Real-Number Proving*: a shared node has one form, and all powers of a variable
//! share the noise symbols for the powers of its own symbol.

use crate::algebra::poly::{End, Span};
use crate::budget::Budget;
use crate::graph::{Graph, Node, NodeId, Relation};
use crate::number::{Binary, Function, Rational, meter, narrow};

/// Past this many bits, a range is rounded outward.
const MAX_BITS: u64 = 8_192;
/// The fuel of a pass that is spent between two looks at the budget. A small pass always ends.
const FUEL_PER_LOOK: u64 = 10_000;
/// The fuel for an operand, and for each term of its form.
const OPERAND_FUEL: usize = 4;
const TERM_FUEL: usize = 2;
/// The terms that the forms of one pass may hold, in about 128 MiB.
const MAX_TERMS: usize = 1 << 22;
/// A form is dropped once the squares of its coefficients' lengths in words sum to this, which is
/// about the work of one operation on it.
const MAX_FORM_WORK: u64 = 1 << 15;
/// No coefficient of more bits than this fits in such a form.
const MAX_COEFFICIENT_BITS: u64 = 64 * (MAX_FORM_WORK.isqrt() + 1);
/// The most bits in all the forms of one sum. Unlike denominators make the result as long.
const MAX_SUM_BITS: u64 = 1 << 18;
/// The highest power of a variable that is expanded by the binomial theorem.
const MAX_SHARED_POWER: i32 = 64;

/// A noise symbol, which ranges over `-1..=1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    /// A variable's symbol to a power.
    Power(u32, u32),
    Fresh(u32),
}

/// `centre + Σ coefficient * symbol`, sorted by symbol.
#[derive(Clone, Debug)]
struct Form {
    centre: Rational,
    noise: Vec<(Symbol, Rational)>,
}

impl Form {
    fn combine(centre: Rational, parts: &[(&Rational, &Self)]) -> Self {
        let scaled =
            parts.iter().flat_map(|(k, form)| form.noise.iter().map(move |(s, c)| (*s, *k * c)));
        let mut noise: Vec<_> = scaled.collect();
        noise.sort_by_key(|term| term.0);
        noise.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        noise.retain(|term| !term.1.is_zero());
        Self { centre, noise }
    }

    fn radius(&self) -> Rational {
        self.noise.iter().fold(Rational::ZERO, |sum, (_, c)| &sum + &c.abs())
    }

    /// An end of the range is reached only with every symbol at ±1. An odd power of a variable's
    /// symbol is that only at one end of the variable's span, which may be open.
    fn range(&self, spans: &[Span]) -> Span {
        let radius = self.radius();
        let mut range = Span::between(&self.centre - &radius, &self.centre + &radius);
        for (symbol, coefficient) in self.noise.iter().filter(|term| !term.1.is_zero()) {
            if let Symbol::Power(variable, power) = *symbol
                && power % 2 == 1
            {
                let (span, rises) = (&spans[variable as usize], coefficient.signum() > 0);
                range.lo_open |= if rises { span.lo_open } else { span.hi_open };
                range.hi_open |= if rises { span.hi_open } else { span.lo_open };
            }
        }
        range
    }

    fn coefficients(&self) -> impl Iterator<Item = &Rational> {
        self.noise.iter().map(|term| &term.1).chain([&self.centre])
    }

    fn bits(&self) -> u64 {
        self.coefficients().map(Rational::bits).sum()
    }

    fn is_small(&self) -> bool {
        self.coefficients().map(|c| (c.bits() / 64).pow(2)).sum::<u64>() <= MAX_FORM_WORK
    }
}

/// Which enclosures to compute. With both, each node's range is their intersection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    Interval,
    Affine,
    Both,
}

/// The values of some nodes over one box.
pub struct Pass<'a> {
    graph: &'a Graph,
    /// `None` for a node that is defined nowhere in the box. On a point, a range is `Some` exactly
    /// if the node is defined.
    ranges: Vec<Option<Span>>,
    forms: Vec<Option<Form>>,
    symbols: u32,
    /// Whether the budget lasted for every node.
    finished: bool,
}

impl<'a> Pass<'a> {
    /// Once the budget is gone, the remaining nodes may have any value.
    pub fn new(
        graph: &'a Graph,
        nodes: &[NodeId],
        spans: &[Span],
        arithmetic: Arithmetic,
        budget: &mut Budget,
    ) -> Self {
        let count = nodes.last().map_or(0, |last| last.0 as usize + 1);
        let mut pass = Self {
            graph,
            ranges: vec![None; count],
            forms: vec![None; count],
            symbols: 0,
            finished: true,
        };
        let (mut terms, mut unpaid, mut reading) = (0, 0, meter::reading());
        for (index, &id) in nodes.iter().enumerate() {
            if unpaid as u64 + (meter::reading() - reading) > FUEL_PER_LOOK {
                if budget.burn(std::mem::take(&mut unpaid)).is_err() {
                    nodes[index..]
                        .iter()
                        .for_each(|id| pass.ranges[id.0 as usize] = Some(Span::ENTIRE));
                    pass.finished = false;
                    break;
                }
                reading = meter::reading();
            }
            graph.for_each_operand(id, |operand| {
                unpaid += OPERAND_FUEL + TERM_FUEL * pass.terms(operand)
            });
            let Some(mut range) = pass.interval(id, spans) else { continue };
            if arithmetic != Arithmetic::Interval && terms < MAX_TERMS {
                let form = pass.affine(id, spans).filter(Form::is_small);
                range = match form.as_ref().map(|form| form.range(spans)) {
                    Some(affine) if arithmetic == Arithmetic::Affine => affine,
                    Some(affine) => range.intersect(&affine),
                    None => range,
                };
                if range.is_empty() {
                    continue;
                }
                pass.forms[id.0 as usize] =
                    form.or_else(|| pass.fresh_form(&range.clone().shortened(MAX_BITS)));
                terms += pass.terms(id);
            }
            pass.ranges[id.0 as usize] = (!range.is_empty()).then(|| range.shortened(MAX_BITS));
        }
        pass
    }

    fn terms(&self, id: NodeId) -> usize {
        self.forms[id.0 as usize].as_ref().map_or(0, |form| form.noise.len())
    }

    pub fn range(&self, id: NodeId) -> Option<&Span> {
        self.ranges[id.0 as usize].as_ref()
    }

    /// Whether every range is a single number, but for square roots, whose values never count.
    pub fn is_exact(&self) -> bool {
        self.finished
            && self.ranges.iter().zip(self.graph.nodes()).all(|(range, node)| {
                range.as_ref().is_none_or(|range| range.as_point().is_some())
                    || matches!(node, Node::Unary(Function::Sqrt, _))
            })
    }

    /// The sign of a variable's coefficient in a node's form.
    pub fn slope_sign(&self, id: NodeId, variable: usize) -> Option<i32> {
        let noise = &self.forms[id.0 as usize].as_ref()?.noise;
        let found = noise.binary_search_by_key(&Symbol::Power(narrow(variable), 1), |term| term.0);
        Some(found.map_or(0, |index| noise[index].1.signum()))
    }

    fn interval(&self, id: NodeId, spans: &[Span]) -> Option<Span> {
        let (graph, of) = (self.graph, |id| self.range(id));
        let constant = |id| Span::point(graph.constant(id).clone());
        let [no, yes] = [Rational::ZERO, Rational::ONE].map(Span::point);
        let recip = |a: &Span| (*a != no).then(|| a.recip());
        // The hull of the branches that the condition may choose.
        let choose = |condition: NodeId, if_true: Option<&Span>, if_false: Option<&Span>| {
            let condition = of(condition)?;
            let branches =
                [if_true.filter(|_| *condition != no), if_false.filter(|_| *condition != yes)];
            branches.into_iter().flatten().cloned().reduce(|a, b| a.hull(&b))
        };
        Some(match graph.node(id) {
            Node::Const(value) => constant(value),
            Node::Var(index) => spans[index as usize].clone(),
            Node::Sum(first, terms) => {
                graph.terms(terms).iter().try_fold(constant(first), |sum, term| {
                    Some(
                        sum.add(&constant(term.coefficient).mul(of(term.node)?))
                            .shortened(MAX_BITS),
                    )
                })?
            }
            Node::Product(factors) => graph
                .factors(factors)
                .iter()
                .try_fold(yes.clone(), |all, &id| Some(all.mul(of(id)?).shortened(MAX_BITS)))?,
            Node::Div(a, b) => of(a)?.mul(&recip(of(b)?)?),
            Node::Powi(a, exponent @ ..0) => recip(of(a)?)?.pow(exponent.unsigned_abs()),
            Node::Powi(a, exponent) => of(a)?.pow(exponent.unsigned_abs()),
            Node::Unary(Function::Recip, a) => recip(of(a)?)?,
            Node::Unary(Function::Abs, a) => of(a)?.abs(),
            Node::Unary(Function::Floor, a) => {
                Span::closed(of(a)?.lo.map(Rational::floor), of(a)?.hi.map(Rational::floor))
            }
            Node::Unary(Function::Ceil, a) => {
                Span::closed(of(a)?.lo.map(Rational::ceil), of(a)?.hi.map(Rational::ceil))
            }
            // Only its domain counts: it is multiplied by zero.
            Node::Unary(Function::Sqrt, a) if of(a)?.hi < End::ZERO => return None,
            Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                let pick = if function == Binary::Min { End::min } else { End::max };
                let (a, b) = (of(a)?.clone(), of(b)?.clone());
                Span::closed(pick(a.lo, b.lo), pick(a.hi, b.hi))
            }
            Node::Compare(relation, a) => {
                let a = of(a)?;
                let (always, never) = match relation {
                    Relation::Less => (a.neg().is_positive(true), a.is_positive(false)),
                    Relation::LessEqual => (a.neg().is_positive(false), a.is_positive(true)),
                    Relation::Equal => (*a == no, !a.contains(&Rational::ZERO)),
                };
                Span::between(i64::from(always).into(), i64::from(!never).into())
            }
            Node::Not(a) => choose(a, Some(&no), Some(&yes))?,
            Node::And(a, b) => choose(a, of(b), Some(&no))?,
            Node::Or(a, b) => choose(a, Some(&yes), of(b))?,
            Node::If(condition, a, b) => choose(condition, of(a), of(b))?,
            Node::Pi | Node::Param(_) | Node::Unary(..) | Node::Binary(..) => Span::ENTIRE,
        })
    }

    fn plus_fresh(&mut self, mut form: Form, radius: Rational) -> Form {
        if !radius.is_zero() {
            form.noise.push((Symbol::Fresh(self.symbols), radius));
            self.symbols += 1;
        }
        form
    }

    fn fresh_form(&mut self, range: &Span) -> Option<Form> {
        let (centre, hi) = (range.middle(), range.ends()?.1);
        let radius = hi - &centre;
        Some(self.plus_fresh(Form { centre, noise: Vec::new() }, radius))
    }

    /// The product of the two noise parts is at most the product of the radii.
    fn mul(&mut self, a: &Form, b: &Form) -> Option<Form> {
        let linear = Form::combine(&a.centre * &b.centre, &[(&b.centre, a), (&a.centre, b)]);
        Some(self.plus_fresh(linear, &a.radius() * &b.radius())).filter(Form::is_small)
    }

    /// 1/x = 2/c − x/c² + (x − c)²/(c² x), and on one side of zero the last term lies between 0
    /// and its value at the end nearer to zero.
    fn recip(&mut self, a: &Form) -> Option<Form> {
        let (radius, inverse) = (a.radius(), a.centre.recip()?);
        if radius >= a.centre.abs() {
            return None;
        }
        let nearest = if a.centre.signum() > 0 { &a.centre - &radius } else { &a.centre + &radius };
        let share = &radius * &inverse;
        let half = (&(&share * &share) * &nearest.recip()?).midpoint(&Rational::ZERO);
        let linear = Form::combine(&inverse + &half, &[(&-(&inverse * &inverse), a)]);
        Some(self.plus_fresh(linear, half.abs()))
    }

    /// (c + r ε)ⁿ = Σ C(n, k) cⁿ⁻ᵏ rᵏ εᵏ, where εᵏ is a symbol of its own.
    fn power_of_variable(variable: u32, span: &Span, n: i32) -> Option<Form> {
        let centre = span.middle();
        let radius = span.ends()?.1 - &centre;
        if (radius.bits().max(centre.bits()) - 1) * u64::from(n.unsigned_abs())
            > MAX_COEFFICIENT_BITS
        {
            return None;
        }
        let (mut noise, mut binomial) = (Vec::new(), Rational::ONE);
        for k in 1..=n {
            binomial = &binomial * &Rational::fraction((n - k + 1).into(), k.into());
            let coefficient =
                &(&binomial * &centre.checked_pow(n - k)?) * &radius.checked_pow(k)?;
            noise.push((Symbol::Power(variable, k.unsigned_abs()), coefficient));
        }
        Some(Form { centre: centre.checked_pow(n)?, noise })
    }

    /// `None` where the node has no better form than its range.
    fn affine(&mut self, id: NodeId, spans: &[Span]) -> Option<Form> {
        let graph = self.graph;
        let of = |this: &Self, id: NodeId| this.forms[id.0 as usize].clone();
        match graph.node(id) {
            Node::Var(index) => Self::power_of_variable(index, &spans[index as usize], 1),
            Node::Sum(first, terms) => {
                let terms = graph
                    .terms(terms)
                    .iter()
                    .map(|term| (graph.constant(term.coefficient), term.node));
                let parts = terms
                    .filter(|term| !term.0.is_zero())
                    .map(|(k, id)| Some((k, self.forms[id.0 as usize].as_ref()?)));
                let parts: Vec<_> = parts.collect::<Option<_>>()?;
                if parts.iter().map(|(k, form)| k.bits() + form.bits()).sum::<u64>() > MAX_SUM_BITS
                {
                    return None;
                }
                let centre = parts.iter().fold(graph.constant(first).clone(), |sum, (k, form)| {
                    &sum + &(*k * &form.centre)
                });
                Some(Form::combine(centre, &parts))
            }
            Node::Product(factors) => {
                let (&first, rest) = graph.factors(factors).split_first()?;
                rest.iter().try_fold(of(self, first)?, |all, &id| self.mul(&all, &of(self, id)?))
            }
            Node::Div(a, b) => {
                let inverse = self.recip(&of(self, b)?)?;
                self.mul(&of(self, a)?, &inverse)
            }
            Node::Powi(a, exponent) => {
                if let (Node::Var(index), 2..=MAX_SHARED_POWER) = (graph.node(a), exponent) {
                    return Self::power_of_variable(index, &spans[index as usize], exponent);
                }
                let base = if exponent < 0 { self.recip(&of(self, a)?)? } else { of(self, a)? };
                (0..exponent.unsigned_abs().ilog2()).rev().try_fold(base.clone(), |power, bit| {
                    let square = self.mul(&power, &power)?;
                    if exponent.unsigned_abs() >> bit & 1 == 1 {
                        self.mul(&square, &base)
                    } else {
                        Some(square)
                    }
                })
            }
            Node::Unary(Function::Abs, a) => {
                let (range, form) = (self.range(a)?, of(self, a)?);
                if range.lo < End::ZERO && range.hi > End::ZERO {
                    return None;
                }
                let sign = Rational::from(if range.is_positive(false) { 1 } else { -1 });
                Some(Form::combine(&sign * &form.centre, &[(&sign, &form)]))
            }
            Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                let is_below =
                    |a, b| self.range(a).zip(self.range(b)).is_some_and(|(a, b)| a.hi <= b.lo);
                let (low, high) = [(a, b), (b, a)].into_iter().find(|&(a, b)| is_below(a, b))?;
                of(self, if function == Binary::Min { low } else { high })
            }
            Node::If(condition, a, b) => {
                of(self, if self.range(condition)?.as_point()?.is_zero() { b } else { a })
            }
            _ => None,
        }
    }
}
