//! Where an expression is continuous. Every rule that needs the intermediate or the mean value
//! theorem of a symbolic expression asks here.

use super::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::{Function, Jumps, Rational};
use std::collections::BTreeSet;

impl Algebra {
    /// A node that equals `root` wherever it is defined, and that is continuous in `variable` on
    /// those points. `None` if the variable passes through an operation that may jump anywhere.
    ///
    /// A composition of continuous operations is continuous. An operand that does not depend on the
    /// variable is a constant, whatever it holds. The points at which a power may jump are made
    /// undefined, by adding zero times the logarithm of its base.
    pub fn continuous_part(&mut self, root: NodeId, variable: usize) -> Option<NodeId> {
        let mut varying = BTreeSet::from([self.var(variable)]);
        let mut terms = vec![(Rational::ONE, root)];
        for id in self.graph().below(&[root]) {
            let mut varies = false;
            self.graph().for_each_operand(id, |operand| varies |= varying.contains(&operand));
            if !varies {
                continue;
            }
            varying.insert(id);
            match self.graph().node(id) {
                Node::Const(_) | Node::Pi | Node::Var(_) | Node::Param(_) => {}
                Node::Sum(..) | Node::Product(_) | Node::Div(..) | Node::Powi(..) => {}
                Node::Unary(function, _) if function.has_steps() => return None,
                Node::Unary(..) => {}
                Node::Binary(function, first, second) => match function.jumps() {
                    Jumps::Nowhere => {}
                    Jumps::AtZeroBase if !varying.contains(&second) => {}
                    Jumps::AtZeroBase => {
                        terms.push((Rational::ZERO, self.build.unary(Function::Ln, first)));
                    }
                    Jumps::AcrossNegativeAxis => return None,
                },
                Node::Compare(..) | Node::Not(_) | Node::And(..) | Node::Or(..) | Node::If(..) => {
                    return None;
                }
            }
        }
        Some(if terms.len() == 1 { root } else { self.build.sum(Rational::ZERO, &terms) })
    }
}
