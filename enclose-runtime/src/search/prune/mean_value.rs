//! The mean-value form.

use super::pass::Pass;

/// Where the weighted sum L is continuous, L(x) lies in L(c) + ∇L·(x − c), with the gradient taken
/// over the box. At a feasible point, the objective is at least L.
pub fn prune(pass: &mut Pass) {
    pass.raise(&pass.worker.batch.mean_value(pass.task.tape), pass.regular.continuous);
}
