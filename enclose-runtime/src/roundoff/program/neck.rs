//! A node through which all the inputs pass, as the clamped `t` of a smoothstep with edges.
//!
//! A claim with no slack is proved by running floats, and several inputs have too many. As an input
//! of its own, over a range that holds all its floats, such a node has few. That adds cases and
//! loses none, so a proof carries over, though a counterexample does not.

use super::dag::Program;
use super::kernel::{Input, Kernel};
use crate::roundoff::model::{Floats, Format, Id, Node, Op};

/// The last node that is used more than once, and by which alone `root` reads several inputs.
pub(crate) fn neck(program: &Program, root: Id) -> Option<Id> {
    let (nodes, order) = (&program.nodes, program.needed([root]));
    let (mut varies, mut inputs) = (vec![false; root + 1], 0);
    for &id in &order {
        let Node { op, args, arity, .. } = nodes[id];
        let is_input = matches!(op, Op::Input(_));
        inputs += usize::from(is_input);
        varies[id] = is_input || args[..arity].iter().any(|&arg| varies[arg]);
    }
    // Going back from the root, `waiting` counts the nodes that are used and not yet visited.
    let (mut uses, mut waiting) = (vec![0; root + 1], 1);
    for &id in order.iter().rev().filter(|&&id| varies[id] && inputs > 1) {
        let Node { op, format, args, arity } = nodes[id];
        if arity == 0 {
            return None;
        }
        if waiting == 1 && uses[id] > 1 && format != Format::Exact && !op.is_condition() {
            return Some(id);
        }
        waiting -= 1;
        for &arg in args[..arity].iter().filter(|&&arg| varies[arg]) {
            waiting += usize::from(uses[arg] == 0);
            uses[arg] += 1;
        }
    }
    None
}

/// The kernel with a new input in place of a node, and without its `where` clause.
pub(crate) fn with_input(kernel: &Kernel, id: Id, range: Floats) -> Kernel {
    let mut kernel = Kernel { assumption: None, ..kernel.clone() };
    let (op, format) = (Op::Input(kernel.inputs.len()), kernel.program.format(id));
    kernel.inputs.push(Input { format, whole: false, range });
    kernel.program.nodes[id] = Node { op, format, args: [0; 3], arity: 0 };
    kernel
}
