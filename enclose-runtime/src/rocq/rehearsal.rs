//! Tries a call of `interval` on our own engine, to learn whether it ends and what it needs.
//!
//! That tactic halves its variables in turn, until each box shows the sign or a depth is reached.

use super::lowering::lower;
use super::names::Names;
use super::print::ARGUMENT;
use super::slope::Slope;
use super::target::Target;
use crate::budget::{Budget, Spent};
use crate::eval::taylor::TaylorModel;
use crate::graph::{Builder, Graph, Node, NodeId, Value};
use crate::number::{Function, Interval, Wide, narrow, whole};
use crate::search::tree::{Bounder, Cell, Tree, driver};
use crate::syntax::Op;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The most halvings of each variable, and how many more Rocq may make than the rehearsal did. Its
/// bounds differ a little from ours, and a depth that is not used costs nothing.
const MAX_HALVINGS: u32 = 64;
const SPARE_HALVINGS: u32 = 10;

/// The bits beyond those that tell the least margin from the largest value, and the limits of all.
const GUARD_BITS: f64 = 30.0;
const BITS: (f64, f64) = (80.0, 300.0);

/// How each box is bounded.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Plain,
    /// Monotony, or else the mean value form, in the one variable.
    Slope,
    /// Taylor models of this degree in the one variable, in floats or in wide numbers.
    Taylor(usize),
    WideTaylor(usize),
    /// No bound: whether Rocq has Taylor models at all, which it lacks where a root is 0.
    Regular,
}

pub struct Rehearsal<'a> {
    target: &'a Target,
    method: Method,
    graph: Graph,
    /// Those of the margin, which is the last.
    nodes: Vec<NodeId>,
    slope: Option<Slope>,
    /// The variables under a sine or a cosine near a full turn or past it. There Interval bounds those
    /// by their slope alone, so it needs halvings that a rehearsal does not.
    far: Vec<usize>,
    /// The variables to halve. One that occurs once gains nothing by it in plain intervals.
    axes: Vec<usize>,
    /// Of the boxes so far: the greatest depth, and for those that are settled the least share of
    /// the largest value that the margin has.
    depth: u32,
    share: f64,
    /// The box that was cut last.
    pub stuck: Vec<Interval>,
}

impl<'a> Rehearsal<'a> {
    /// `None` unless the method applies.
    pub fn new(target: &'a Target, method: Method) -> Option<Self> {
        let mut used = target.margin.occurrences();
        used.sort_unstable();
        let runs = Vec::from_iter(used.chunk_by(|a, b| a == b));
        if method != Method::Plain && (runs.len() != 1 || !target.opaque.is_empty()) {
            return None;
        }
        let (mut build, first) = (Builder::new(), target.sides.len() - target.opaque.len());
        let root = lower(&mut build, &target.margin, &target.opaque, first);
        let nodes = build.graph().below(&[root]);
        let slope = (method == Method::Slope).then(|| Slope::of(&target.margin)).flatten();
        let (graph, stuck) = (build.finish().ok()?, target.sides.clone());
        let values = graph.intervals(&stuck);
        let angles = nodes.iter().filter_map(|&id| match graph.node(id) {
            Node::Unary(Function::Sin | Function::Cos, a) => Some(a),
            _ => None,
        });
        let is_far = |a: &NodeId| values[a.0 as usize].range.magnitude() > TAU - FRAC_PI_2;
        let far = graph.variables(&Vec::from_iter(angles.filter(is_far)));
        let helps = |run: &&[usize]| {
            (run.len() > 1 || far.contains(&run[0])) && !target.sides[run[0]].is_point()
        };
        let axes = runs.into_iter().filter(|run| method != Method::Plain || helps(run));
        let axes = Vec::from_iter(axes.map(|run| run[0]));
        Some(Self { target, method, graph, nodes, slope, far, axes, depth: 0, share: 1.0, stuck })
    }

    /// Whether so many boxes show the sign.
    pub fn succeeds(&mut self, boxes: u64, budget: &mut Budget) -> bool {
        let depth = MAX_HALVINGS * narrow::<u32>(self.axes.len());
        let (mut tree, mut part) = (Tree::new(self.stuck.len(), depth), budget.part(boxes));
        let mut is_alive = self.visit(&self.target.sides, 0, &mut tree, &mut part).is_ok();
        while is_alive && !tree.is_empty() {
            is_alive = tree.retired.len() == 0 && driver::step(self, &mut tree, &mut part).is_ok();
        }
        budget.settle(&part);
        is_alive
    }

    /// The tactic that follows a rehearsal which succeeded. Interval takes a decimal for a variable
    /// if a hypothesis compares something with it, so these become fractions first.
    pub fn tactic(&self, names: &Names) -> String {
        let name = |&x: &usize| names.show(&Op::Variable(x).of([]), ARGUMENT);
        let mut settings = Vec::new();
        if !self.axes.is_empty() {
            // The last is halved first.
            settings.extend(self.axes.iter().rev().map(|x| format!("i_bisect {}", name(x))));
            let halvings = if self.far.is_empty() { SPARE_HALVINGS } else { MAX_HALVINGS };
            let spare = halvings * narrow::<u32>(self.axes.len());
            settings.push(format!("i_depth {}", self.depth + spare));
        }
        match self.method {
            Method::Plain | Method::Regular => {}
            Method::Slope => settings.push(format!("i_autodiff {}", name(&self.axes[0]))),
            Method::Taylor(degree) | Method::WideTaylor(degree) => {
                settings.push(format!("i_taylor {}, i_degree {degree}", name(&self.axes[0])));
            }
        }
        let call = |settings: &[String]| match settings {
            [] => "interval".to_owned(),
            _ => format!("interval with ({})", settings.join(", ")),
        };
        let fast = call(&settings);
        let bits = (GUARD_BITS - self.share.log2()).ceil().clamp(BITS.0, BITS.1);
        // Hardware floats widen even an exact result, so a margin of zero needs Rocq's own.
        let bits: u32 = whole(if self.share == 0.0 { BITS.0 } else { bits }).unwrap_or_default();
        settings.push(format!("i_prec {bits}"));
        let precise = call(&settings);
        if matches!(self.method, Method::WideTaylor(_)) {
            format!("as_fractions; {precise}.")
        } else {
            format!("as_fractions; {fast} || {precise}.")
        }
    }

    /// Bounds a box, and adds it unless it is settled. Fails if the margin is negative there.
    fn visit(
        &mut self,
        sides: &[Interval],
        depth: u32,
        tree: &mut Tree<()>,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        budget.step(0)?;
        let values = self.graph.intervals(sides);
        let range = self.bound(sides, &values, budget).unwrap_or(Interval::ENTIRE);
        self.depth = self.depth.max(depth);
        if self.is_open(&range.hi()) {
            return Err(Spent);
        } else if self.is_open(&range.lo()) {
            tree.add(Cell { lower: range.lo(), depth, note: () }, sides, true);
        } else {
            let sizes = self.nodes.iter().map(|id| values[id.0 as usize].range.magnitude());
            let largest = sizes.filter(|size| size.is_finite()).fold(0.0, f64::max);
            self.share = self.share.min(range.lo() / largest);
        }
        Ok(())
    }

    /// `None` where Interval gives no bound.
    fn bound(&self, sides: &[Interval], values: &[Value], budget: &Budget) -> Option<Interval> {
        let of = |id: NodeId| Some(values[id.0 as usize]).filter(|a| a.defined).map(|a| a.range);
        let root = *self.nodes.last()?;
        let plain = of(root)?;
        let avoids_zero = |functions: &[Function]| {
            self.nodes.iter().all(|&id| match self.graph.node(id) {
                Node::Unary(function, a) if functions.contains(&function) => {
                    !function.has_steps() && of(a).is_some_and(|a| !a.contains(0.0))
                }
                _ => true,
            })
        };
        let (graph, nodes, deadline) = (&self.graph, &self.nodes[..], budget.deadline);
        let side = self.axes.first().map(|&x| sides[x]);
        let model = match self.method {
            Method::Plain => return Some(plain),
            Method::Slope => {
                use Function::{Abs, Ceil, Floor, Sqrt};
                let slope = self
                    .slope
                    .as_ref()?
                    .range(side?)
                    .filter(|_| avoids_zero(&[Sqrt, Abs, Floor, Ceil]));
                let tight = slope.and_then(|slope| self.by_slope(side?, slope));
                return Some(tight.map_or(plain, |tight| tight.intersect(plain)));
            }
            _ if !avoids_zero(&[Function::Sqrt]) || !side?.is_bounded() => return None,
            Method::Regular => return Some(Interval::ONE),
            Method::Taylor(degree) => {
                TaylorModel::new::<Interval>(graph, nodes, side?, degree + 1, deadline)
            }
            Method::WideTaylor(degree) => {
                TaylorModel::new::<Wide>(graph, nodes, side?, degree + 1, deadline)
            }
        };
        Some(model?.range(side?))
    }

    fn by_slope(&self, side: Interval, slope: Interval) -> Option<Interval> {
        let from = match slope {
            _ if slope.lo() >= 0.0 => side.lo(),
            _ if slope.hi() <= 0.0 => side.hi(),
            _ => side.mid(),
        };
        let point = vec![Interval::new(from, from).ok()?; self.target.sides.len()];
        let value = self.graph.intervals(&point)[self.nodes.last()?.0 as usize];
        Some(value.range + slope * (side - from))
    }
}

/// Where Interval cuts a side.
pub fn middle(side: Interval) -> f64 {
    let outward = |end: f64| if end == 0.0 { 1.0 } else { (2.0 * end).clamp(0.0, f64::MAX) };
    match (side.lo().is_finite(), side.hi().is_finite()) {
        (true, false) => outward(side.lo()),
        (false, true) => -outward(-side.hi()),
        _ => side.mid(),
    }
}

impl Bounder<()> for Rehearsal<'_> {
    fn is_open(&self, &lower: &f64) -> bool {
        lower < 0.0 || (lower == 0.0 && self.target.strict)
    }

    fn branch(&mut self, tree: &mut Tree<()>, budget: &mut Budget) -> Result<(), Spent> {
        let (Cell { depth, .. }, sides) = tree.parent(0);
        let (mut sides, x) = (sides.to_vec(), self.axes[depth as usize % self.axes.len()]);
        self.stuck.clone_from(&sides);
        let (side, cut) = (sides[x], middle(sides[x]));
        for half in [Interval::raw(side.lo(), cut), Interval::raw(cut, side.hi())] {
            sides[x] = half;
            self.visit(&sides, depth + 1, tree, budget)?;
        }
        Ok(())
    }
}
