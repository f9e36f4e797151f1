//! Marks the variables for which a cut need keep only the two faces.

use super::pass::Pass;
use crate::search::mask::{any, select};

/// A function that is concave in a variable that no active constraint ties is least on one of its
/// two faces. If it is strictly so, it is least nowhere else, and ties are kept too.
pub fn prune(pass: &mut Pass) {
    if !any(pass.open_to_second_order()) {
        return;
    }
    for (variable, freedom) in pass.worker.freedom.iter_mut().enumerate() {
        let curvature = pass.worker.batch.second_derivative(variable, variable);
        freedom.concave = select(pass.live & pass.regular.smooth & !freedom.tied, |lane| {
            let most = curvature.map_or(0.0, |curvature| curvature.lane(lane).hi());
            most < 0.0 || most == 0.0 && !pass.task.rules.keep_ties
        });
    }
}
