//! Isolated solutions: proving one, and telling those apart that several boxes found.

use crate::budget::Deadline;
use crate::number::Interval;
use crate::search::certify::{certify, has_at_most_one};
use crate::search::domain::Task;
use crate::search::projection::{Projected, project};
use crate::search::prune::pass::Worker;

/// A root is proved alone up to this many of its widths away, and this share of its magnitude.
const MARGIN_WIDTHS: f64 = 16.0;
const MARGIN_SHARE: f64 = 1e-13;
/// The comparisons of roots that are made even after the deadline.
const QUICK_COMPARISONS: usize = 1 << 22;

#[derive(Debug)]
pub struct Root {
    /// Holds a solution.
    tight: Vec<Interval>,
    /// Holds `tight`, and no other solution.
    alone: Vec<Interval>,
}

impl Root {
    /// A single point that is a solution.
    pub fn at(point: Vec<Interval>) -> Self {
        Self { tight: point.clone(), alone: point }
    }
}

/// A root that accounts for a box: no other solution lies in it. The root itself may lie just outside.
pub fn isolate(
    task: &Task,
    worker: &mut Worker,
    sides: &[Interval],
    is_unknown: &[bool],
) -> Option<Root> {
    let Worker { batch, relaxation, .. } = worker;
    let mut point = Vec::from_iter(sides.iter().map(|side| side.mid()));
    if project(task, (batch, &mut relaxation.simplex), &mut point) == Projected::Lost {
        return None;
    }
    let tight = certify(task, batch, &point)?;
    alone_in(task, worker, tight, sides, is_unknown)
}

/// The root in `tight`, if there is no other solution in `sides`. A whole variable must have one
/// value on both, and is then a parameter.
pub fn alone_in(
    task: &Task,
    worker: &mut Worker,
    tight: Vec<Interval>,
    sides: &[Interval],
    is_unknown: &[bool],
) -> Option<Root> {
    let (mut alone, mut scales) = (Vec::new(), Vec::new());
    for (x, range) in task.ranges.iter().enumerate() {
        if range.whole {
            alone.push(Some(sides[x].hull(tight[x])).filter(|side| side.is_point())?);
            scales.push(0.0);
            continue;
        }
        let margin = MARGIN_WIDTHS * tight[x].width()
            + MARGIN_SHARE * tight[x].magnitude()
            + f64::MIN_POSITIVE;
        alone.push(
            (tight[x] + Interval::around(margin))
                .intersect(range.outer)
                .hull(sides[x])
                .hull(tight[x]),
        );
        scales.push(if is_unknown[x] { range.scale(tight[x].mid()) } else { 0.0 });
    }
    has_at_most_one(task, &mut worker.batch, &alone, &scales).then_some(Root { tight, alone })
}

fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.lo() <= b.hi() && b.lo() <= a.hi())
}

fn is_within(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.is_subset(b))
}

/// Each root once, in disjoint boxes. Two are the same if one lies where the other is alone. One that
/// overlaps another without that is `unknown`, and so are all that there is no time to compare.
pub fn distinct(
    mut roots: Vec<Root>,
    unknown: &mut Vec<Vec<Interval>>,
    deadline: Deadline,
) -> Vec<Vec<Interval>> {
    // The roots are swept along a sum of their sides, whose odd weights keep a grid of them apart.
    // Boxes that overlap have sums that overlap.
    let shadow = |root: &Root| -> Interval {
        (2..).zip(&root.tight).map(|(x, &side)| side * f64::from(x).sqrt().sqrt()).sum()
    };
    let mut roots = Vec::from_iter(roots.drain(..).map(|root| (shadow(&root), root)));
    roots.sort_by(|a, b| a.0.lo().total_cmp(&b.0.lo()));
    let (mut done, mut near, mut comparisons) = (Vec::new(), Vec::<(Interval, Root)>::new(), 0);
    for (shadow, root) in roots {
        done.extend(near.extract_if(.., |old| old.0.hi() < shadow.lo()).map(|old| old.1.tight));
        comparisons += near.len();
        if comparisons > QUICK_COMPARISONS && deadline.has_passed() {
            unknown.push(root.tight);
            continue;
        }
        match near.iter().find(|old| overlap(&old.1.tight, &root.tight)) {
            None => near.push((shadow, root)),
            Some((_, old))
                if is_within(&root.tight, &old.alone) || is_within(&old.tight, &root.alone) => {}
            Some(_) => unknown.push(root.tight),
        }
    }
    done.extend(near.into_iter().map(|old| old.1.tight));
    done
}
