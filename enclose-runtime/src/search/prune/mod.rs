//! The rules that drop boxes, shrink them or raise their bounds.
//!
//! Every rule keeps this true: the infimum is the cutoff, or is the infimum over some box that is
//! still live or in the tree. When ties are kept, every global minimiser is in such a box too.

mod basin;
mod centre;
mod concavity;
mod constraints;
mod contraction;
mod derivatives;
pub mod linear_program;
mod linear_relaxation;
mod mean_value;
mod monotonicity;
mod newton;
pub mod pass;
mod payoff;
pub mod projection;
pub mod propagation;
mod quadratic;
mod whole;

use crate::budget::Method;
use pass::Pass;

/// Applies the rules in order. Each may rely on what those before it left in the pass.
pub fn prune(pass: &mut Pass) {
    if pass.task.rules.method != Method::Auto {
        return pass.apply(centre::prune);
    }
    pass.apply(quadratic::tighten);
    pass.apply(constraints::prune);
    pass.apply(linear_relaxation::prune);
    quadratic::prune(pass);
    pass.apply(derivatives::prune);
    pass.apply(contraction::prune);
    pass.apply(whole::prune);
    pass.apply(monotonicity::prune);
    pass.apply(centre::prune);
    pass.apply(mean_value::prune);
    pass.apply(concavity::prune);
    pass.apply(newton::prune);
    pass.apply(basin::prune);
    pass.apply(projection::prune);
}

/// The rules that need no objective. They lose no feasible point.
pub fn narrow(pass: &mut Pass, needs_smears: bool) {
    pass.apply(constraints::prune);
    if pass.task.rules.method == Method::Auto {
        pass.apply(linear_relaxation::prune);
        if needs_smears {
            pass.apply(derivatives::smear);
        }
        pass.apply(contraction::prune);
        pass.apply(whole::prune);
    }
}
