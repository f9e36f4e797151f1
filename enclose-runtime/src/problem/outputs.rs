//! The ranges of a list of expressions, which share one timeout.

use super::enclosure::{Enclosure, enclose, unsearched};
use crate::budget::{Budget, Options, Stop};
use crate::error::Error;
use crate::graph::{Builder, Model, NodeId};

/// Planning an output walks the whole graph, so more outputs than this get smaller graphs.
const OUTPUTS_PER_GRAPH: usize = 16;
/// The first round takes at most one in this many parts of the time.
const FIRST_ROUND: usize = 4;

/// Bounds each output of a model.
///
/// Under a timeout, a short first round settles the easy outputs, and the others share the rest.
///
/// # Errors
///
/// Where [`Problem::try_enclose`](super::Problem::try_enclose) returns one.
pub fn enclose_outputs(model: &Model, options: &Options) -> Result<Vec<Enclosure>, Error> {
    let (budget, count) = (&Budget::start(options)?, model.outputs.len());
    if let [only] = model.outputs[..] {
        return Ok(vec![enclose(model, only, budget)?]);
    }
    let (mut ranges, mut open) = (Vec::with_capacity(count), Vec::new());
    let short = budget.deadline.share(FIRST_ROUND).share(count).time_left();
    in_turn(model, &model.outputs, budget, &mut |model, output| {
        let deadline = short.map_or(budget.deadline, |time| budget.deadline.within(time));
        ranges.push(enclose(model, output, &budget.until(deadline))?);
        open.extend(deadline.has_passed().then_some(ranges.len() - 1));
        Ok(())
    })?;
    if let Some(stop) = Stop::at(budget.deadline) {
        ranges.extend(unsearched(model, &model.outputs[ranges.len()..], stop));
        return Ok(ranges);
    }

    let outputs = Vec::from_iter(open.iter().map(|&index| model.outputs[index]));
    let mut left = &open[..];
    in_turn(model, &outputs, budget, &mut |model, output| {
        let again = enclose(model, output, &budget.until(budget.deadline.share(left.len())))?;
        let first = &mut ranges[left[0]];
        if again.is_converged() || again.boxes() >= first.boxes() {
            *first = again;
        }
        left = &left[1..];
        Ok(())
    })?;
    Ok(ranges)
}

/// Visits the outputs in order, each in a model that holds it, until the deadline has passed.
fn in_turn(
    model: &Model,
    outputs: &[NodeId],
    budget: &Budget,
    visit: &mut dyn FnMut(&Model, NodeId) -> Result<(), Error>,
) -> Result<(), Error> {
    for chunk in outputs.chunks(outputs.len().div_ceil(OUTPUTS_PER_GRAPH).max(1)) {
        if budget.is_late() {
            break;
        } else if outputs.len() <= OUTPUTS_PER_GRAPH {
            visit(model, chunk[0])?;
        } else {
            let part = restricted(model, chunk)?;
            in_turn(&part, &part.outputs, budget, visit)?;
        }
    }
    Ok(())
}

/// The model with only the nodes that these outputs need.
fn restricted(model: &Model, outputs: &[NodeId]) -> Result<Model, Error> {
    let (mut part, mut builder) = (model.outline(outputs), Builder::new());
    let roots = Vec::from_iter(part.roots_mut());
    let copies =
        builder.import(&model.graph, &Vec::from_iter(roots.iter().map(|root| **root)), |_, _| None);
    roots.into_iter().zip(copies).for_each(|(root, copy)| *root = copy);
    Ok(Model { graph: builder.finish()?, ..part })
}
