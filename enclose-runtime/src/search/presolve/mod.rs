//! Rewrites the constraints of a model, exactly, into the form that a search does best on.

mod bands;
mod elimination;
mod redundancy;

use super::outcome::Witness;
use super::restate::steadied;
use crate::budget::{Budget, Method};
use crate::eval::Band;
use crate::graph::{Builder, Graph, Model, NodeId};
use crate::number::{Interval, Rational};
use elimination::Definition;
use std::borrow::Cow;

/// Larger graphs are searched as they are.
const MAX_SIZE: usize = 200_000;
/// The most rounds of elimination. Each copies the graph.
const MAX_ROUNDS: usize = 8;

/// A model with one output, whose `bands` take the place of its constraints.
pub struct Presolved<'a> {
    pub model: Cow<'a, Model>,
    pub output: NodeId,
    pub bands: Vec<Band>,
    definitions: Vec<Definition>,
}

impl<'a> Presolved<'a> {
    /// Keeps every variable.
    pub fn new(model: &'a Model, output: NodeId, budget: &Budget) -> Self {
        Self::in_rounds(model, output, budget, 0)
    }

    /// Also eliminates variables. The output keeps its values, and [`Lift`] finds the points again.
    pub fn reduced(model: &'a Model, output: NodeId, budget: &Budget) -> Self {
        let is_plain = budget.options.method != Method::Auto;
        Self::in_rounds(model, output, budget, if is_plain { 0 } else { MAX_ROUNDS })
    }

    fn in_rounds(model: &'a Model, output: NodeId, budget: &Budget, rounds: usize) -> Self {
        let (model, output) = steadied(model, output, budget);
        let as_it_is = |model: Cow<'a, Model>| Self {
            bands: model.constraints.iter().copied().map(Band::from).collect(),
            model,
            output,
            definitions: Vec::new(),
        };
        if model.constraints.is_empty() || model.graph.size() > MAX_SIZE {
            return as_it_is(model);
        }
        let copy = Model { outputs: vec![output], ..Model::clone(&model) };
        Self::rewrite(copy, budget, rounds).unwrap_or_else(|| as_it_is(model))
    }

    /// `None` if a graph passes a limit.
    fn rewrite(mut model: Model, budget: &Budget, rounds: usize) -> Option<Self> {
        let (mut definitions, sides) = (Vec::new(), model.sides());
        for round in 0.. {
            let graph = std::mem::take(&mut model.graph);
            let mut build = Builder::from_graph(graph).until(budget.deadline);
            model.constraints = bands::smooth(&model.constraints, &mut build);
            let mut bands = bands::pair(&model.constraints, &mut build);
            let new = if round < rounds && !budget.is_late() {
                elimination::take_definitions((&mut model, &sides), &bands, &mut build)
            } else {
                Vec::new()
            };
            model.graph = build.finish().ok()?;
            if new.is_empty() {
                drop_idle(&mut bands, &model.graph, &sides);
                redundancy::drop_implied(&mut bands, &model.graph, budget.deadline);
                let output = model.outputs[0];
                return Some(Self { model: Cow::Owned(model), output, bands, definitions });
            }
            (model, definitions) = elimination::substitute(&model, &new, &definitions)?;
        }
        None
    }

    pub fn into_lift(self) -> Lift {
        match self.model {
            Cow::Owned(model) => Lift { graph: model.graph, definitions: self.definitions },
            Cow::Borrowed(_) => Lift::default(),
        }
    }
}

/// Drops the constraints that intervals show to hold on the whole domain.
fn drop_idle(bands: &mut Vec<Band>, graph: &Graph, sides: &[Interval]) {
    let values = graph.intervals(sides);
    bands.retain(|band| {
        let value = values[band.value.0 as usize];
        !(value.defined && band.limits.admit(value.range))
    });
}

/// Gives eliminated variables their values again.
#[derive(Default)]
pub struct Lift {
    graph: Graph,
    definitions: Vec<Definition>,
}

impl Lift {
    /// Narrows the sides of the eliminated variables to their values on the other sides, so that the
    /// box loses no feasible point. They come in as their whole ranges.
    pub fn apply(&self, sides: &mut [Interval]) {
        if self.definitions.is_empty() {
            return;
        }
        let values = self.graph.intervals(sides);
        for &(x, value) in &self.definitions {
            let narrow = sides[x].intersect(values[value.0 as usize].range);
            sides[x] = if narrow.is_empty() { sides[x] } else { narrow };
        }
    }

    /// The witness in these sides. A variable that an equation fixes gets the float nearest to it.
    pub fn witness(&self, mut sides: Vec<Interval>) -> Witness {
        self.apply(&mut sides);
        let mut witness = Witness::within(sides);
        for &(x, value) in &self.definitions {
            let nearest = self.graph.as_constant(value).map(Rational::approximate);
            if let Some(nearest) = nearest.filter(|&nearest| witness.sides[x].contains(nearest)) {
                witness.point[x] = nearest;
            }
        }
        witness
    }

    pub fn eliminated(&self) -> impl Iterator<Item = usize> {
        self.definitions.iter().map(|&(x, _)| x)
    }
}
