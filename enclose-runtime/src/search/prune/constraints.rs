//! Finds the constraints that may fail on each box, and the variables that they tie.

use super::pass::{Freedom, Pass, Worker};
use crate::search::feasibility::satisfied;
use crate::search::mask::select;

/// A constraint that holds on all of a box can be ignored there. If it holds strictly and its domain
/// is open, it holds a little beyond the box too. Every other one marks its variables.
pub fn prune(pass: &mut Pass) {
    let (tape, Worker { batch, active, freedom, .. }) = (pass.task.tape, &mut *pass.worker);
    pass.regular = pass.objective;
    active.clear();
    for constraint in &tape.constraints {
        let (flags, value) = (batch.flags(constraint.slot), batch.value(constraint.slot));
        let tied = pass.live & !satisfied(batch, constraint, pass.live);
        let hemmed =
            !select(pass.live & flags.open, |lane| constraint.limits.surround(value.lane(lane)));
        let mark = |x: &mut Freedom| (x.tied, x.hemmed) = (x.tied | tied, x.hemmed | hemmed);
        match tape.dependencies(constraint.slot) {
            Some(variables) => variables.iter().for_each(|&x| mark(&mut freedom[x as usize])),
            None => freedom.iter_mut().for_each(mark),
        }
        pass.regular = pass.regular.with(tied, pass.regular & flags);
        pass.constrained |= tied;
        active.push(tied);
    }
}
