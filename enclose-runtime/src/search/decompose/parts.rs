//! An expression as a tree of parts with no variable in common, so that each is searched alone.
//!
//! Independent parts reach their extremes together. So the extremes of a sum, of a product and of a
//! monotonic function follow from those of the parts by interval arithmetic. A part's witness has a
//! value within the enclosure of that extreme, so the witnesses combine in the same way.

use super::regions::{self, Region};
use crate::budget::Stop;
use crate::eval::Tape;
use crate::number::{Binary, Function, Interval};
use crate::search::domain::{Range, Task};
use crate::search::engine::Engine;
use crate::search::exact::Points;
use crate::search::minimum::Minimum;
use std::sync::Arc;

/// The index of the infimum in a pair. The supremum follows.
pub const MIN: usize = 0;
pub const MAX: usize = 1;

/// The share of a gap for all terms of a sum, for each factor of a product, and for the argument of
/// a function, whose own gap shrinks by no more than the last factor at once.
const SUM_SHARE: f64 = 0.99;
const FACTOR_SHARE: f64 = 0.45;
const ARGUMENT_SHARE: f64 = 0.5;
const MOST_SHRINK: f64 = 1e-6;

#[derive(Debug)]
pub struct Leaf {
    tape: Arc<Tape>,
    ranges: Vec<Range>,
    searches: [Minimum; 2],
}

fn task<'a>(tape: &'a Arc<Tape>, ranges: &'a [Range], end: usize, engine: &Engine) -> Task<'a> {
    Task { tape, ranges, sign: if end == MIN { 1.0 } else { -1.0 }, rules: engine.rules }
}

impl Leaf {
    /// Makes the first pass for both ends. `ceiling` applies to the infimum.
    pub fn new(tape: Tape, all: &[Range], ceiling: f64, engine: &mut Engine) -> Self {
        let tape = Arc::new(tape);
        let ranges: Vec<Range> = tape.variables.iter().map(|&variable| all[variable]).collect();
        let searches = [(MIN, ceiling), (MAX, f64::INFINITY)].map(|(end, ceiling)| {
            Minimum::new(&task(&tape, &ranges, end, engine), ceiling, engine)
        });
        Self { tape, ranges, searches }
    }

    /// See [`Minimum::settle_points`]. The leaf is all of the problem that `points` evaluates.
    pub fn settle_points(&mut self, points: &Points, gaps: [f64; 2], engine: &mut Engine) {
        let exact = |sides: &[Interval]| points.settle(&self.tape.variables, sides);
        for end in [MIN, MAX].into_iter().filter(|&end| gaps[end].is_finite()) {
            let task = task(&self.tape, &self.ranges, end, engine);
            self.searches[end].settle_points((&task, gaps[end]), &exact, &mut engine.budget);
        }
    }

    /// Writes the hull of the boxes that may hold a value below the infimum's cutoff, if there are any.
    pub fn open_hull(&self, sides: &mut [Interval]) {
        let mut boxes = self.searches[MIN].open_boxes();
        let Some(mut hull) = boxes.next().map(<[_]>::to_vec) else { return };
        for next in boxes {
            hull.iter_mut().zip(next).for_each(|(all, &side)| *all = all.hull(side));
        }
        self.scatter(&hull, sides);
    }

    fn scatter<T: Copy>(&self, values: &[T], all: &mut [T]) {
        self.tape.variables.iter().zip(values).for_each(|(&x, &value)| all[x] = value);
    }
}

/// A function of one part.
#[derive(Clone, Copy, Debug)]
pub enum Outer {
    Function(Function),
    Powi(i32),
    Powf(Interval),
}

impl Outer {
    fn apply(self, x: Interval) -> Interval {
        match self {
            Self::Function(function) => function.range(x),
            Self::Powi(n) => x.powi(n),
            Self::Powf(power) => Binary::Pow.range(x, power),
        }
    }

    /// Whether it increases, if it is defined, continuous and strictly monotonic on all of `x`.
    pub fn monotonicity(self, x: Interval) -> Option<bool> {
        match self {
            Self::Function(function) => function.monotonicity(x),
            Self::Powi(n) if n < 0 && x.contains(0.0) => None,
            Self::Powi(n) if n % 2 != 0 || x.lo() >= 0.0 => Some(n > 0),
            Self::Powi(n) => (x.hi() <= 0.0).then_some(n < 0),
            Self::Powf(power) if power.lo() > 0.0 => (x.lo() >= 0.0).then_some(true),
            Self::Powf(power) => (power.hi() < 0.0 && x.lo() > 0.0).then_some(false),
        }
    }
}

#[derive(Debug)]
pub enum Part {
    Leaf(Box<Leaf>),
    /// A constant plus parts, with coefficients that exclude zero.
    Sum(Interval, Vec<(Interval, Part)>),
    /// Two parts that are [`Part::is_tame`].
    Product(Box<[Part; 2]>),
    /// A function, increasing or decreasing, of a tame part.
    Monotone(Outer, bool, Box<Part>),
}

/// The end of a part that gives this end of its image.
fn source(end: usize, increasing: bool) -> usize {
    if increasing { end } else { 1 - end }
}

/// The four pairs of ends of two factors, with their products. Signs make `end` a minimum.
fn corners([a, b]: [[Interval; 2]; 2], end: usize) -> [(usize, usize, Interval); 4] {
    [(MIN, MIN), (MIN, MAX), (MAX, MIN), (MAX, MAX)]
        .map(|(i, j)| (i, j, if end == MIN { a[i] * b[j] } else { -(a[i] * b[j]) }))
}

/// The pairs of ends that may give this end of a product, starting with the best attained.
fn contenders(factors: [[Interval; 2]; 2], end: usize) -> impl Iterator<Item = (usize, usize)> {
    let mut corners = corners(factors, end);
    corners.sort_by(|a, b| a.2.hi().total_cmp(&b.2.hi()));
    let best = corners[0].2.hi();
    corners.into_iter().filter(move |corner| corner.2.lo() <= best).map(|(i, j, _)| (i, j))
}

impl Part {
    /// Enclosures of the infimum and the supremum. Both are empty if the range is.
    pub fn ends(&self) -> [Interval; 2] {
        let ends = match self {
            Self::Leaf(leaf) => [leaf.searches[MIN].value(), -leaf.searches[MAX].value()],
            Self::Sum(constant, terms) => {
                terms.iter().fold([*constant; 2], |sums, (coefficient, part)| {
                    let ends = part.ends();
                    [MIN, MAX].map(|end| {
                        sums[end] + *coefficient * ends[source(end, coefficient.lo() > 0.0)]
                    })
                })
            }
            Self::Product(factors) => {
                let products =
                    corners([factors[0].ends(), factors[1].ends()], MIN).map(|corner| corner.2);
                [Interval::min, Interval::max]
                    .map(|pick| products.into_iter().fold(products[0], pick))
            }
            Self::Monotone(outer, increasing, part) => {
                let ends = part.ends();
                [MIN, MAX].map(|end| outer.apply(ends[source(end, *increasing)]))
            }
        };
        if ends[MIN].is_empty() || ends[MAX].is_empty() { [Interval::EMPTY; 2] } else { ends }
    }

    fn leaves<'a>(&'a self, visit: &mut dyn FnMut(&'a Leaf)) {
        match self {
            Self::Leaf(leaf) => visit(leaf),
            Self::Sum(_, terms) => terms.iter().for_each(|(_, part)| part.leaves(visit)),
            Self::Product(factors) => factors.iter().for_each(|part| part.leaves(visit)),
            Self::Monotone(_, _, part) => part.leaves(visit),
        }
    }

    /// Whether the first pass proved it defined on the whole domain.
    pub fn is_defined(&self) -> bool {
        let mut defined = true;
        self.leaves(&mut |leaf| defined &= leaf.searches[MIN].defined);
        defined
    }

    /// Whether it is defined everywhere and bounded, with a witness for both ends.
    pub fn is_tame(&self) -> bool {
        self.is_defined() && self.ends().iter().all(|end| end.is_bounded() && !end.is_empty())
    }

    /// The size of the largest tape.
    pub fn footprint(&self) -> usize {
        let mut largest = 0;
        self.leaves(&mut |leaf| largest = largest.max(leaf.tape.footprint()));
        largest
    }

    /// Why the searches can do no more. A limit that the user can raise is named first.
    pub fn obstacle(&self) -> Stop {
        let mut stop = Stop::Resolution;
        self.leaves(&mut |leaf| {
            let mut obstacles = leaf.searches.iter().filter_map(Minimum::obstacle);
            stop = obstacles.find(|&other| other != Stop::Resolution).unwrap_or(stop);
        });
        stop
    }

    /// The ends of each direct part that give this end.
    fn sources(&self, end: usize) -> Vec<(&Self, usize)> {
        match self {
            Self::Leaf(_) => Vec::new(),
            Self::Sum(_, terms) => {
                terms.iter().map(|(c, part)| (part, source(end, c.lo() > 0.0))).collect()
            }
            Self::Product(factors) => {
                let best = contenders([factors[0].ends(), factors[1].ends()], end).take(1);
                best.flat_map(|(i, j)| [(&factors[0], i), (&factors[1], j)]).collect()
            }
            Self::Monotone(_, increasing, part) => vec![(part, source(end, *increasing))],
        }
    }

    /// Writes this part's sides of the best point for an end. Returns whether there is one.
    pub fn witness(&self, end: usize, sides: &mut [Interval]) -> bool {
        if let Self::Leaf(leaf) = self {
            let incumbent = leaf.searches[end].incumbent();
            leaf.scatter(&incumbent.sides, sides);
            return incumbent.value < f64::INFINITY;
        }
        self.sources(end).into_iter().all(|(part, end)| part.witness(end, sides))
    }

    /// Writes this part's sides of the box that holds an end's bound furthest out.
    pub fn lowest_box(&self, end: usize, sides: &mut [Interval]) {
        if let Self::Leaf(leaf) = self {
            let search = &leaf.searches[end];
            leaf.scatter(search.lowest_box().unwrap_or(&search.incumbent().sides), sides);
        }
        self.sources(end).into_iter().for_each(|(part, end)| part.lowest_box(end, sides));
    }

    /// The gaps to ask of each direct part, for these gaps here. ∞ asks nothing. They only steer the
    /// work, so they need no rigour.
    fn shares(&self, gaps: [f64; 2]) -> Vec<[f64; 2]> {
        let oriented =
            |gaps: [f64; 2], increasing| [MIN, MAX].map(|end| gaps[source(end, increasing)]);
        match self {
            Self::Leaf(_) => Vec::new(),
            Self::Sum(_, terms) => {
                let share = |c: Interval| {
                    gaps.map(|gap| SUM_SHARE * gap / (terms.len() as f64 * c.magnitude()))
                };
                terms.iter().map(|&(c, _)| oriented(share(c), c.lo() > 0.0)).collect()
            }
            Self::Product(factors) => {
                let (ends, mut shares) =
                    ([factors[0].ends(), factors[1].ends()], vec![[f64::INFINITY; 2]; 2]);
                for end in [MIN, MAX] {
                    for (i, j) in contenders(ends, end) {
                        shares[0][i] =
                            shares[0][i].min(FACTOR_SHARE * gaps[end] / ends[1][j].magnitude());
                        shares[1][j] =
                            shares[1][j].min(FACTOR_SHARE * gaps[end] / ends[0][i].magnitude());
                    }
                }
                shares
            }
            Self::Monotone(outer, increasing, part) => {
                let (ends, gaps) = (part.ends(), oriented(gaps, *increasing));
                let shrink = |end: usize| {
                    (ARGUMENT_SHARE * gaps[end] / outer.apply(ends[end]).width()).max(MOST_SHRINK)
                };
                vec![[MIN, MAX].map(|end| {
                    if gaps[end].is_finite() {
                        ends[end].width() * shrink(end).min(1.0)
                    } else {
                        gaps[end]
                    }
                })]
            }
        }
    }

    fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Leaf(_) => Vec::new(),
            Self::Sum(_, terms) => terms.iter_mut().map(|(_, part)| part).collect(),
            Self::Product(factors) => factors.iter_mut().collect(),
            Self::Monotone(_, _, part) => vec![part],
        }
    }

    /// Works towards these gaps, for about `quota` passes in each search.
    pub fn refine(&mut self, gaps: [f64; 2], quota: u64, engine: &mut Engine) {
        if let Self::Leaf(leaf) = self {
            for end in [MIN, MAX].into_iter().filter(|&end| gaps[end].is_finite()) {
                let task = task(&leaf.tape, &leaf.ranges, end, engine);
                leaf.searches[end].advance(&task, gaps[end], quota, engine);
            }
        }
        let shares = self.shares(gaps);
        for (part, gaps) in self.parts_mut().into_iter().zip(shares) {
            part.refine(gaps, quota, engine);
        }
    }

    /// A few boxes, on this part's variables, that hold every point where it attains an end.
    ///
    /// A sum or a strictly monotonic function is extreme only where each part is. So is a product,
    /// except that a factor is free wherever the other is zero.
    pub fn regions(
        &mut self,
        end: usize,
        gap: f64,
        domain: &[Range],
        engine: &mut Engine,
    ) -> Vec<Region> {
        let mut gaps = [f64::INFINITY; 2];
        gaps[end] = gap;
        let shares = self.shares(gaps);
        let whole = || vec![Region::new()];
        match self {
            Self::Leaf(leaf) => {
                let task = task(&leaf.tape, &leaf.ranges, end, engine);
                let boxes = leaf.searches[end].minimisers(&task, gap, engine);
                regions::cover(boxes, &leaf.tape.variables, domain, task.rules.deadline)
            }
            Self::Sum(_, terms) => {
                terms.iter_mut().zip(shares).fold(whole(), |so_far, ((c, part), gaps)| {
                    let end = source(end, c.lo() > 0.0);
                    regions::combine(so_far, part.regions(end, gaps[end], domain, engine), domain)
                })
            }
            Self::Product(factors) => {
                let ends = [factors[0].ends(), factors[1].ends()];
                let mut all = Vec::new();
                for (i, j) in contenders(ends, end) {
                    let [a, b] = [(0, i, j), (1, j, i)].map(|(factor, own, other)| {
                        if ends[1 - factor][other].contains(0.0) {
                            whole()
                        } else {
                            factors[factor].regions(own, shares[factor][own], domain, engine)
                        }
                    });
                    all.extend(regions::combine(a, b, domain));
                }
                regions::merge(all, domain)
            }
            Self::Monotone(_, increasing, part) => {
                let end = source(end, *increasing);
                part.regions(end, shares[0][end], domain, engine)
            }
        }
    }
}
