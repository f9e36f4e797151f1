//! The description of a truss, and its checks.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::Error;
use crate::linear::check_entry;
use crate::number::{Interval, check_floats};

/// A plane truss: straight, linear elastic members, pinned at their ends, under small
/// displacements.
///
/// Each number may be an [`Interval`], and varies independently of the others. Any consistent
/// units will do. Mistakes are reported by [`solve`](Self::solve), which counts nodes and members
/// from 0 in the order they were added.
///
/// ```
/// # use enclose_runtime::{error::Error, number::Interval, truss::{Support, Truss}};
/// let near = |x: f64| Interval::new(x - 1.0, x + 1.0);
/// let mut truss = Truss::new();
/// let pin = truss.node(near(0.0)?, near(0.0)?);
/// let roller = truss.node(near(2000.0)?, near(0.0)?);
/// let tip = truss.node(near(4000.0)?, near(2000.0)?);
/// truss.support(pin, Support::Pin);
/// truss.support(roller, Support::HeldY);
/// truss.member(pin, roller, 5000, 210_000);
/// truss.member(pin, tip, 5000, 210_000);
/// let strut = truss.member(roller, tip, 5000, 210_000);
/// truss.load(tip, 0, -10_000);
///
/// let force = truss.solve()?.force(strut);
/// assert!(-28_371.0 < force.lo() && force.hi() < -28_198.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Truss {
    pub(super) joints: Vec<Joint>,
    pub(super) bars: Vec<Bar>,
    /// The first mistake in a support or a load.
    mistake: Option<Error>,
}

/// A node of one [`Truss`], and of the clones that are made of it afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub(super) Handle);

/// A member of one [`Truss`], and of the clones that are made of it afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member(pub(super) Handle);

/// How a node is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Support {
    /// It cannot move.
    Pin,
    /// A roller: it moves only along y.
    HeldX,
    /// A roller: it moves only along x.
    HeldY,
}

/// A place in a list, and a stamp that no other handle has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Handle {
    pub index: usize,
    stamp: u64,
}

impl Handle {
    fn new(index: usize) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { index, stamp: NEXT.fetch_add(1, Ordering::Relaxed) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Joint {
    pub node: Node,
    pub position: [Interval; 2],
    pub load: [Interval; 2],
    held: [bool; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Bar {
    pub member: Member,
    ends: [Node; 2],
    pub area: Interval,
    pub modulus: Interval,
}

impl Bar {
    /// The indices of its joints.
    pub fn ends(&self) -> [usize; 2] {
        self.ends.map(|node| node.0.index)
    }
}

/// The numbering of the displacements that no support holds.
pub(super) struct Freedoms {
    /// For each joint and axis.
    pub index: Vec<[Option<usize>; 2]>,
    /// The load along each.
    pub loads: Vec<Interval>,
}

impl Freedoms {
    /// The freedoms at a bar's ends: each one's number, its axis, and 1 at the second end or -1 at
    /// the first.
    pub fn of(&self, bar: &Bar) -> impl Iterator<Item = (usize, usize, f64)> {
        let [i, j] = bar.ends();
        let places = [(j, 0, 1.0), (j, 1, 1.0), (i, 0, -1.0), (i, 1, -1.0)].into_iter();
        places.filter_map(|(joint, axis, sign)| Some((self.index[joint][axis]?, axis, sign)))
    }
}

impl Truss {
    /// A truss with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node at (x, y).
    pub fn node(&mut self, x: impl Into<Interval>, y: impl Into<Interval>) -> Node {
        let (node, position) = (Node(Handle::new(self.joints.len())), [x.into(), y.into()]);
        self.joints.push(Joint { node, position, load: [Interval::ZERO; 2], held: [false; 2] });
        node
    }

    /// Adds a member between two nodes, with its cross section and its modulus of elasticity.
    pub fn member(
        &mut self,
        from: Node,
        to: Node,
        area: impl Into<Interval>,
        modulus: impl Into<Interval>,
    ) -> Member {
        let member = Member(Handle::new(self.bars.len()));
        self.bars.push(Bar {
            member,
            ends: [from, to],
            area: area.into(),
            modulus: modulus.into(),
        });
        member
    }

    /// Holds a node, in addition to any support that it has.
    pub fn support(&mut self, node: Node, support: Support) {
        if let Some(joint) = self.joint_mut(node, "a support") {
            joint.held[0] |= support != Support::HeldY;
            joint.held[1] |= support != Support::HeldX;
        }
    }

    /// Applies a force to a node, in addition to any that it has.
    pub fn load(&mut self, node: Node, fx: impl Into<Interval>, fy: impl Into<Interval>) {
        if let Some(joint) = self.joint_mut(node, "a load") {
            joint.load = [joint.load[0] + fx.into(), joint.load[1] + fy.into()];
        }
    }

    fn owns(&self, node: Node) -> bool {
        self.joints.get(node.0.index).is_some_and(|joint| joint.node == node)
    }

    fn joint_mut(&mut self, node: Node, what: &str) -> Option<&mut Joint> {
        if self.owns(node) {
            return self.joints.get_mut(node.0.index);
        }
        self.mistake.get_or_insert(Error::new(format!("{what} is on a node of another truss")));
        None
    }

    /// From a bar's first end to its second.
    pub(super) fn span(&self, bar: &Bar) -> [Interval; 2] {
        let [from, to] = bar.ends().map(|end| self.joints[end].position);
        [to[0] - from[0], to[1] - from[1]]
    }

    /// Checks everything that can be seen without solving.
    pub(super) fn check(&self) -> Result<Freedoms, Error> {
        check_floats()?;
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone());
        }
        let mut freedoms = Freedoms { index: Vec::new(), loads: Vec::new() };
        for (i, joint) in self.joints.iter().enumerate() {
            let mut index = [None; 2];
            for (axis, name) in ["x", "y"].into_iter().enumerate() {
                check_entry(
                    joint.position[axis],
                    format_args!("the {name} coordinate of node {i}"),
                )?;
                check_entry(joint.load[axis], format_args!("the load in {name} on node {i}"))?;
                if !joint.held[axis] {
                    index[axis] = Some(freedoms.loads.len());
                    freedoms.loads.push(joint.load[axis]);
                }
            }
            freedoms.index.push(index);
        }
        self.bars.iter().enumerate().try_for_each(|(m, bar)| self.check_bar(m, bar))?;
        self.check_counts(&freedoms).map(|()| freedoms)
    }

    fn check_bar(&self, m: usize, bar: &Bar) -> Result<(), Error> {
        if !bar.ends.iter().all(|&node| self.owns(node)) {
            return Err(Error::new(format!("member {m} ends at a node of another truss")));
        }
        for (name, value) in [("area", bar.area), ("modulus", bar.modulus)] {
            check_entry(value, format_args!("the {name} of member {m}"))?;
            if value.lo() <= 0.0 {
                let message =
                    format!("the {name} of member {m} must be positive, but is {value:?}");
                return Err(Error::new(message));
            }
        }
        if self.span(bar).iter().all(|d| d.contains(0.0)) {
            let [i, j] = bar.ends();
            let message =
                format!("member {m} may have zero length: nodes {i} and {j} can coincide");
            return Err(Error::new(message));
        }
        Ok(())
    }

    /// Each freedom needs a member to hold it, at each node and in all.
    fn check_counts(&self, freedoms: &Freedoms) -> Result<(), Error> {
        let mechanism = |why: String| Err(Error::new(format!("the truss is a mechanism: {why}")));
        let mut degrees = vec![0; self.joints.len()];
        self.bars.iter().flat_map(Bar::ends).for_each(|end| degrees[end] += 1);
        let is_loose = |&i: &usize| degrees[i] < freedoms.index[i].iter().flatten().count();
        if let Some(i) = (0..degrees.len()).find(is_loose) {
            return mechanism(format!("node {i} has too few members and supports to hold it"));
        }
        let (free, members) = (freedoms.loads.len(), self.bars.len());
        if members < free {
            return mechanism(format!(
                "it has {free} degrees of freedom but only {members} members"
            ));
        }
        if 2 * self.joints.len() - free < 3 && members > 0 {
            return mechanism("its supports let it move as a rigid body".into());
        }
        Ok(())
    }
}
