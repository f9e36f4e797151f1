//! Turns conditions into the constraints of a `where` clause.

use super::{Builder, Constraint, Node, NodeId, Relation};
use crate::error::Error;

/// The constraints so far.
#[derive(Default)]
pub(crate) struct Clause {
    pub constraints: Vec<Constraint>,
    /// The conditions that were taken in. `let` can share one among exponentially many places.
    seen: Vec<bool>,
}

impl Clause {
    /// Adds comparisons that are joined by `&&`.
    pub fn add(&mut self, condition: NodeId, builder: &mut Builder) -> Result<(), Error> {
        let mut pending = vec![condition];
        self.seen.resize(builder.graph().nodes().len(), false);
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut self.seen[id.0 as usize], true) {
                continue;
            }
            match builder.graph().node(id) {
                Node::And(a, b) => pending.extend([b, a]),
                _ => self.comparison(id, builder)?,
            }
        }
        Ok(())
    }

    /// Adds one comparison, unless it always holds.
    fn comparison(&mut self, id: NodeId, builder: &mut Builder) -> Result<(), Error> {
        let graph = builder.graph();
        let (negated, node) = match graph.node(id) {
            Node::Not(inner) => (true, graph.node(inner)),
            node => (false, node),
        };
        match node {
            Node::Const(truth) if graph.constant(truth).is_one() => {}
            Node::Const(_) => self.constraints.push(Constraint { value: id, strict: true }),
            Node::Compare(Relation::Equal, _) if negated => {
                return Err(Error::new(
                    "`where` cannot take `!=`: write a strict inequality, such as `abs(a - b) > 0`",
                ));
            }
            Node::Compare(Relation::Equal, value) => {
                let sides = [value, builder.neg(value)];
                self.constraints.extend(sides.map(|value| Constraint { value, strict: false }));
            }
            Node::Compare(relation, value) => {
                let value = if negated { builder.neg(value) } else { value };
                let strict = (relation == Relation::Less) != negated;
                self.constraints.push(Constraint { value, strict });
            }
            _ => {
                return Err(Error::new(
                    "`where` takes comparisons joined by `,` or `&&`: for `a <= 0 || b <= 0`, \
                     write `min(a, b) <= 0` if both sides are always defined",
                ));
            }
        }
        Ok(())
    }
}
