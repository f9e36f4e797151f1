//! Symbolic derivatives of smooth expressions.

use super::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::narrow;
use std::collections::BTreeMap;

impl Algebra {
    /// The derivative of `root` by a variable, or `None` if the variable passes through a kink or
    /// a jump.
    ///
    /// On an open interval where both expressions are defined, `root` is differentiable. That says
    /// nothing of other points: for those, ask [`Self::continuous_part`].
    pub fn derivative(&mut self, root: NodeId, variable: usize) -> Option<NodeId> {
        // A node that does not depend on the variable has no entry.
        let mut slopes = BTreeMap::new();
        for id in self.graph().below(&[root]) {
            let mut varies = false;
            self.graph().for_each_operand(id, |a| varies |= slopes.contains_key(&a));
            if self.graph().node(id) == Node::Var(narrow(variable)) {
                slopes.insert(id, self.integer(1));
            } else if varies {
                let slope = self.build.chain_rule(id, &|a| slopes.get(&a).copied(), &|a| a)?;
                slopes.insert(id, slope);
            }
        }
        Some(slopes.get(&root).copied().unwrap_or_else(|| self.integer(0)))
    }
}
