//! The partial derivative of any expression, undefined where there is none.
//!
//! A derivative exists where the expression does not jump to either side, and its slopes to both
//! sides agree. So `x*abs(x)` has one at 0, and so has an `if` whose branches meet smoothly.

use super::motion::Motion;
use super::{Builder, NodeId, Relation};

impl Builder {
    /// The derivative of `root` by the variable whose node is `x`.
    pub(crate) fn diff(&mut self, root: NodeId, x: NodeId) -> NodeId {
        if let Some(&known) = self.derivatives.get(&(root, x)) {
            return known;
        }
        let ([right, left], kinked) = self.slopes_to_each_side(root, x);
        let agree = self.relate(right, Relation::Equal, left);
        let smooth = self.requirement(kinked, agree);
        let derivative = self.where_defined(right, &[smooth]);
        self.derivatives.insert((root, x), derivative);
        derivative
    }

    /// The derivatives from the right and from the left, each undefined where `root` jumps to that
    /// side. They are equal wherever the condition that comes with them is false.
    pub(crate) fn slopes_to_each_side(&mut self, root: NodeId, x: NodeId) -> ([NodeId; 2], NodeId) {
        let nodes = self.graph.below(&[root]);
        let right = Motion::along(self, &nodes, x, 1);
        let is_smooth = self.as_truth(right.kinked) == Some(false);
        let left = if is_smooth { None } else { Some(Motion::along(self, &nodes, x, -1)) };
        let mut side = |Motion { limit, slope, kinked, .. }, direction| {
            let stays = if limit == root {
                self.truth(true)
            } else {
                self.relate(limit, Relation::Equal, root)
            };
            let (slope, no_jump) =
                (self.affine(0, direction, slope), self.requirement(kinked, stays));
            self.where_defined(slope, &[root, no_jump])
        };
        let from_right = side(right, 1);
        ([from_right, left.map_or(from_right, |left| side(left, -1))], right.kinked)
    }
}
