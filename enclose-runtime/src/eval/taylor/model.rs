//! A Taylor model of an expression in one variable: a polynomial and a bound on the rest.
//!
//! By Taylor's theorem, f(m + t) = Σ_{k<n} f_k(m) tᵏ + f_n(ξ) tⁿ for some ξ in the piece. One
//! series at the centre gives the sum, in which the terms of an approximation and its target
//! cancel. A second, over the whole piece, holds f_n(ξ).

use super::series::Series;
use crate::budget::Deadline;
use crate::graph::{Graph, Node, NodeId, Relation};
use crate::number::{Binary, Function, Interval, Rational, Scalar, narrow, whole};

/// Holds the expression's value at each point of a piece where it is defined.
#[derive(Clone, Debug)]
pub struct TaylorModel {
    centre: f64,
    coefficients: Vec<Interval>,
    remainder: Interval,
}

/// A node on one piece.
struct Entry<S> {
    /// At the centre and over the piece. `None` where the node is not known to be analytic.
    series: Option<(Series<S>, Series<Interval>)>,
    range: Interval,
}

/// One node's series from those of its operands, for the operations without kinks.
pub(super) fn smooth<'a, S: Scalar + 'a>(
    graph: &Graph,
    id: NodeId,
    variable: &Series<S>,
    length: usize,
    of: impl Fn(NodeId) -> Option<&'a Series<S>>,
) -> Option<Series<S>> {
    let constant = |value| S::rational(graph.constant(value));
    match graph.node(id) {
        Node::Const(value) => Some(Series::constant(constant(value), length)),
        Node::Pi => Some(Series::constant(S::pi(), length)),
        Node::Var(_) => Some(variable.clone()),
        Node::Sum(first, terms) => (graph.terms(terms).iter())
            .filter(|term| !graph.constant(term.coefficient).is_zero())
            .try_fold(Series::constant(constant(first), length), |sum, term| {
                Some(sum.add(&of(term.node)?.scale(&constant(term.coefficient))))
            }),
        Node::Product(factors) => {
            let (&first, rest) = graph.factors(factors).split_first()?;
            rest.iter().try_fold(of(first)?.clone(), |all, &factor| Some(all.mul(of(factor)?)))
        }
        Node::Div(a, b) => of(a)?.div(of(b)?),
        Node::Powi(a, exponent) => of(a)?.powi(exponent),
        Node::Unary(function, a) => of(a)?.apply(function),
        Node::Binary(Binary::Hypot, a, b) => {
            of(a)?.powi(2)?.add(&of(b)?.powi(2)?).apply(Function::Sqrt)
        }
        Node::Binary(Binary::Atan2, y, x) => of(y)?.atan2(of(x)?),
        Node::Binary(Binary::Pow, a, b) => {
            of(a)?.apply(Function::Ln)?.mul(of(b)?).apply(Function::Exp)
        }
        _ => None,
    }
}

impl TaylorModel {
    /// The model of the last of `nodes`, which are in the graph's order, on a bounded piece.
    /// `None` at the deadline.
    pub fn new<S: Scalar>(
        graph: &Graph,
        nodes: &[NodeId],
        piece: Interval,
        order: usize,
        deadline: Deadline,
    ) -> Option<Self> {
        let centre = piece.mid();
        let exact_centre = S::rational(&Rational::from_f64(centre).unwrap_or(Rational::ZERO));
        let variable = (Series::variable(exact_centre, order), Series::variable(piece, order + 1));
        let model = |entry: &Entry<S>| {
            let Some((at_centre, over_piece)) = &entry.series else {
                return Self { centre, coefficients: vec![Interval::ZERO], remainder: entry.range };
            };
            let last = over_piece.coefficients.get(order).copied().unwrap_or(Interval::ZERO);
            let coefficients = at_centre.coefficients.iter().map(S::enclosure).collect();
            Self { centre, coefficients, remainder: last * (piece - centre).powi(narrow(order)) }
        };
        let mut entries: Vec<Entry<S>> = Vec::with_capacity(nodes.len());
        for &id in nodes {
            if deadline.has_passed() {
                return None;
            }
            let of = |id: NodeId| &entries[nodes.binary_search(&id).expect("operands come first")];
            let tight = |entry: &Entry<S>| model(entry).range(piece).intersect(entry.range);
            let times = |id: NodeId, sign: i64| {
                let (a, b) = of(id).series.as_ref()?;
                Some((a.scale(&S::integer(sign)), b.scale(&sign.into())))
            };
            let copy = |id: NodeId| Entry { series: of(id).series.clone(), range: of(id).range };
            let rough = |range| Entry { series: None, range };
            let truth = |id: NodeId| of(id).range.sign().map(|sign| sign > 0);
            let integer = |k: i64| Entry {
                series: Some((
                    Series::constant(S::integer(k), order),
                    Series::constant(k.into(), order + 1),
                )),
                range: k.into(),
            };
            let fallback = || rough(graph.range_from(id, |operand| tight(of(operand))));
            // A kink or a jump that the piece lies on one side of is as smooth as that side.
            let entry = match graph.node(id) {
                Node::Unary(Function::Abs, a) => match tight(of(a)) {
                    range if range.lo() >= 0.0 => Entry { series: times(a, 1), range },
                    range if range.hi() <= 0.0 => Entry { series: times(a, -1), range: -range },
                    range => rough(range.abs()),
                },
                Node::Unary(Function::Floor | Function::Ceil, _) => {
                    let range = fallback().range;
                    whole(range.lo())
                        .filter(|_| range.is_point())
                        .map_or_else(|| rough(range), integer)
                }
                Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                    let series = of(a).series.clone().zip(times(b, -1));
                    let series = series.map(|(a, b)| (a.0.add(&b.0), a.1.add(&b.1)));
                    match tight(&Entry { series, range: of(a).range - of(b).range }) {
                        gap if gap.lo() >= 0.0 => copy(if function == Binary::Max { a } else { b }),
                        gap if gap.hi() <= 0.0 => copy(if function == Binary::Max { b } else { a }),
                        _ => fallback(),
                    }
                }
                Node::Compare(relation, a) => match (relation, tight(of(a))) {
                    (Relation::Less, range) if range.lo() >= 0.0 => integer(0),
                    (Relation::LessEqual, range) if range.hi() <= 0.0 => integer(1),
                    (_, range) => {
                        range.sign().map_or_else(fallback, |s| integer(relation.holds(s).into()))
                    }
                },
                Node::Not(a) => truth(a).map_or_else(fallback, |a| integer((!a).into())),
                Node::And(a, b) => truth(a).map_or_else(fallback, |t| copy(if t { b } else { a })),
                Node::Or(a, b) => truth(a).map_or_else(fallback, |t| copy(if t { a } else { b })),
                Node::If(c, a, b) => {
                    truth(c).map_or_else(fallback, |t| copy(if t { a } else { b }))
                }
                node => {
                    let pair = |id: NodeId| of(id).series.as_ref();
                    let over = smooth(graph, id, &variable.1, order + 1, |id| Some(&pair(id)?.1));
                    let series =
                        over.filter(|over| over.coefficients[0].is_bounded()).and_then(|over| {
                            Some((
                                smooth(graph, id, &variable.0, order, |id| Some(&pair(id)?.0))?,
                                over,
                            ))
                        });
                    match (series, node) {
                        (Some(series), _) => {
                            Entry { range: series.1.coefficients[0], series: Some(series) }
                        }
                        (None, Node::Var(_)) => rough(piece),
                        (None, _) => fallback(),
                    }
                }
            };
            entries.push(entry);
        }
        Some(model(&entries[nodes.len() - 1]))
    }

    pub fn negated(mut self) -> Self {
        self.coefficients.iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
        Self { remainder: -self.remainder, ..self }
    }

    /// The width that truncation adds to every range.
    pub fn truncation(&self) -> f64 {
        self.remainder.width()
    }

    /// The width that rounding adds to every range.
    pub fn rounding(&self) -> f64 {
        self.coefficients[0].width()
    }

    /// The polynomial's value at the centre.
    pub fn at_centre(&self) -> Interval {
        self.coefficients[0]
    }

    /// Holds the values on a part of the piece.
    pub fn range(&self, part: Interval) -> Interval {
        let middle = part.mid();
        let (shift, t) = (Interval::point(middle) - self.centre, part - middle);
        let mut c = self.coefficients.clone();
        if middle != self.centre {
            // Horner's rule, repeated, expands the polynomial about the new middle.
            for k in 0..c.len() {
                for j in (k + 1..c.len()).rev() {
                    c[j - 1] = c[j - 1] + c[j] * shift;
                }
            }
        }
        c.resize(c.len().max(2), Interval::ZERO);
        // The polynomial is c0 + c1 t + q t², for some q in this interval.
        let q = c[2..].iter().rfold(Interval::ZERO, |sum, &coefficient| sum * t + coefficient);
        let least = |slope: Interval, q: f64| {
            let at = |t: f64| (slope * t + Interval::point(t).sqr() * q).lo();
            let vertex = -slope / (Interval::point(q) * 2.0);
            let inside = q > 0.0 && !vertex.intersect(t).is_empty();
            let bottom = if inside { (vertex * slope * 0.5).lo() } else { f64::INFINITY };
            at(t.lo()).min(at(t.hi())).min(bottom)
        };
        if !(q.is_bounded() && c[1].is_bounded()) {
            return Interval::ENTIRE;
        }
        c[0] + Interval::raw(least(c[1], q.lo()), -least(-c[1], -q.hi())) + self.remainder
    }
}
