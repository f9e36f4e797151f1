//! Eliminates variables that an equation defines.

use crate::algebra::Linear;
use crate::eval::Band;
use crate::graph::{Builder, Constraint, Graph, Model, Node, NodeId, Variable};
use crate::number::{Interval, Rational};
use std::collections::BTreeSet;

/// A longer definition would fill in the other constraints.
const MAX_TERMS: usize = 32;
/// An eliminated variable's term spans at least this share of any other variable's. A smaller one
/// would be a small difference of large numbers.
const LEAST_PIVOT: f64 = 0.9;

/// A variable, and what it equals at every feasible point.
pub type Definition = (usize, NodeId);

/// Definitions that can be put in at once: none uses a variable that another defines. Their equations
/// leave the model's constraints, since each then holds wherever its definition is defined.
pub fn take_definitions(
    (model, sides): (&mut Model, &[Interval]),
    bands: &[Band],
    build: &mut Builder,
) -> Vec<Definition> {
    let curved = curved_variables(model, bands, build.graph());
    let (mut definitions, mut used) = (Vec::new(), vec![false; model.variables.len()]);
    let (mut defined, mut solved) = (used.clone(), BTreeSet::new());
    for band in bands.iter().filter(|band| band.limits.is_equation()) {
        if build.deadline().has_passed() {
            break;
        }
        let (graph, form) = (build.graph(), Linear::of(build.graph(), band.value));
        let variables = graph.variables(&[band.value]);
        if form.terms.len() > MAX_TERMS || variables.iter().any(|&x| defined[x]) {
            continue;
        }
        let reach = |index: usize| match graph.node(form.terms[index].1) {
            Node::Var(x) => form.terms[index].0.approximate().abs() * sides[x as usize].width(),
            _ => 0.0,
        };
        let most = (0..form.terms.len()).map(reach).fold(0.0, f64::max);
        let isolated = form.isolated(graph).into_iter().map(|(index, x)| (index, x as usize));
        let free = isolated.filter(|&(_, x)| !used[x] && !curved[x] && !model.variables[x].whole);
        if let Some((index, x)) = free.max_by(|a, b| reach(a.0).total_cmp(&reach(b.0)))
            && reach(index) >= LEAST_PIVOT * most
            && let Some(value) = form.solved_for(index, build)
        {
            definitions.push((x, value));
            defined[x] = true;
            solved.extend(form.normalised().map(|(_, form)| form));
            variables.into_iter().for_each(|other| used[other] = true);
        }
    }
    if !solved.is_empty() {
        model.constraints.retain(|constraint| {
            let form = || Linear::of(build.graph(), constraint.value).normalised();
            constraint.strict
                || build.deadline().has_passed()
                || form().is_none_or(|(_, form)| !solved.contains(&form))
        });
    }
    definitions
}

/// Marks the variables that occur in an operation other than a sum. Such a variable stays: its
/// range, which cuts and contraction narrow, is what keeps that operation's bounds tight.
fn curved_variables(model: &Model, bands: &[Band], graph: &Graph) -> Vec<bool> {
    let roots = bands.iter().map(|band| band.value).chain(model.outputs.iter().copied());
    let mut operations = graph.below(&Vec::from_iter(roots));
    operations.retain(|&id| !matches!(graph.node(id), Node::Sum(..) | Node::Var(_)));
    let mut curved = vec![false; model.variables.len()];
    graph.variables(&operations).into_iter().for_each(|x| curved[x] = true);
    curved
}

/// The model with each new definition in place of its variable, and that variable's range as
/// constraints on it. Its feasible points are those of `model`, less those coordinates. The
/// `earlier` definitions are rewritten too.
pub fn substitute(
    model: &Model,
    new: &[Definition],
    earlier: &[Definition],
) -> Option<(Model, Vec<Definition>)> {
    let (mut reduced, mut definitions) = (model.outline(&model.outputs), [new, earlier].concat());
    let (graph, mut build) = (&model.graph, Builder::new());
    let mut values = vec![None; model.variables.len()];
    let copies = build.import(graph, &Vec::from_iter(new.iter().map(|new| new.1)), |_, _| None);
    new.iter().zip(&copies).for_each(|(&(x, _), &copy)| values[x] = Some(copy));

    let roots = reduced.roots_mut().chain(definitions.iter_mut().map(|each| &mut each.1));
    let roots = Vec::from_iter(roots);
    let old = Vec::from_iter(roots.iter().map(|root| **root));
    let copies = build.import(graph, &old, |_, id| match graph.node(id) {
        Node::Var(x) => values[x as usize],
        _ => None,
    });
    roots.into_iter().zip(copies).for_each(|(root, copy)| *root = copy);

    for &(x, value) in &definitions[..new.len()] {
        let Variable { lo, hi, .. } = reduced.variables[x];
        let sides = [
            lo.map(|lo| build.sub(lo, value)),
            hi.map(|hi| build.sub(value, hi)),
            // Without ends, the definition must still be defined.
            lo.or(hi).is_none().then(|| build.scale(Rational::ZERO, value)),
        ];
        let sides = sides.into_iter().flatten();
        reduced.constraints.extend(sides.map(|value| Constraint { value, strict: false }));
    }
    Some((Model { graph: build.finish().ok()?, ..reduced }, definitions))
}
