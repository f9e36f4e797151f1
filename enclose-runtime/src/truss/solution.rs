//! The results for a truss.

use super::model::Freedoms;
use super::{Member, Node, Truss};
use crate::error::Error;
use crate::number::Interval;

/// Bounds that hold for every truss within the tolerances.
///
/// Nothing is known of another truss's members and nodes. For those, the plain methods give
/// [`Interval::ENTIRE`] and the `try_` methods an error.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The force and the stress in each.
    members: Vec<(Member, [Interval; 2])>,
    /// The displacement of each.
    nodes: Vec<(Node, [Interval; 2])>,
}

impl Solution {
    /// From each bar's force and stress, and the displacement along each freedom.
    pub(super) fn new(
        truss: &Truss,
        freedoms: &Freedoms,
        bars: impl Iterator<Item = [Interval; 2]>,
        displacement: impl Fn(usize) -> Interval,
    ) -> Result<Self, Error> {
        let members: Vec<_> = truss.bars.iter().map(|bar| bar.member).zip(bars).collect();
        let moves =
            freedoms.index.iter().map(|k| k.map(|k| k.map_or(Interval::ZERO, &displacement)));
        let nodes: Vec<_> = truss.joints.iter().map(|joint| joint.node).zip(moves).collect();
        let results = members.iter().map(|member| member.1).chain(nodes.iter().map(|node| node.1));
        if results.flatten().all(Interval::is_bounded) {
            Ok(Self { members, nodes })
        } else {
            Err(overflow())
        }
    }

    /// The axial force in a member. Tension is positive.
    pub fn force(&self, member: Member) -> Interval {
        self.try_force(member).unwrap_or(Interval::ENTIRE)
    }

    /// The force in a member over its area.
    pub fn stress(&self, member: Member) -> Interval {
        self.try_stress(member).unwrap_or(Interval::ENTIRE)
    }

    /// How far a node moves along x and along y.
    pub fn displacement(&self, node: Node) -> (Interval, Interval) {
        self.try_displacement(node).unwrap_or((Interval::ENTIRE, Interval::ENTIRE))
    }

    /// Like [`force`](Self::force).
    ///
    /// # Errors
    ///
    /// If the member was not in the truss that was solved.
    pub fn try_force(&self, member: Member) -> Result<Interval, Error> {
        find(&self.members, member.0.index, member, "member").map(|[force, _]| force)
    }

    /// Like [`stress`](Self::stress).
    ///
    /// # Errors
    ///
    /// If the member was not in the truss that was solved.
    pub fn try_stress(&self, member: Member) -> Result<Interval, Error> {
        find(&self.members, member.0.index, member, "member").map(|[_, stress]| stress)
    }

    /// Like [`displacement`](Self::displacement).
    ///
    /// # Errors
    ///
    /// If the node was not in the truss that was solved.
    pub fn try_displacement(&self, node: Node) -> Result<(Interval, Interval), Error> {
        find(&self.nodes, node.0.index, node, "node").map(Into::into)
    }
}

fn find<K: PartialEq>(
    list: &[(K, [Interval; 2])],
    index: usize,
    key: K,
    what: &str,
) -> Result<[Interval; 2], Error> {
    let found = list.get(index).filter(|entry| entry.0 == key).map(|entry| entry.1);
    found.ok_or_else(|| {
        Error::new(format!("the {what} belongs to another truss, or was added after solving"))
    })
}

pub(super) fn overflow() -> Error {
    Error::new("the truss's numbers overflow the range of `f64`: choose other units")
}
