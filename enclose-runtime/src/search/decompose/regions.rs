//! Merges many boxes into a few that cover them.

use crate::budget::Deadline;
use crate::number::Interval;
use crate::search::domain::Range;
use std::collections::BTreeMap;

/// The most regions reported. Past this, the nearest ones merge.
const MOST: usize = 32;

/// The sides that are merged with care even after the deadline.
const QUICK_SIDES: usize = 1 << 12;

/// Boxes this share of a range apart are neighbours. A range counts as at most `REACH` times as wide
/// as the boxes are far from zero, and that distance as at most `FARTHEST`.
const NEAR: f64 = 1e-4;
const REACH: f64 = 1e3;
const FARTHEST: f64 = 1e300;

/// A box, by variable. A variable that is left out has its whole range.
pub type Region = BTreeMap<usize, Interval>;

/// The widest gap between two boxes as a share of the range, or 0 if they are neighbours: no further
/// apart than their own widths, or [`NEAR`].
fn distance(a: &Region, b: &Region, domain: &[Range]) -> f64 {
    let gaps = a.iter().filter_map(|(variable, x)| {
        let y = b.get(variable)?;
        let gap = (x.lo() - y.hi()).max(y.lo() - x.hi());
        let scale = domain[*variable]
            .outer
            .width()
            .min(REACH * (1.0 + x.mignitude().min(y.mignitude())).min(FARTHEST));
        (gap > x.width().min(y.width()).max(NEAR * scale)).then_some(gap / scale)
    });
    gaps.fold(0.0, f64::max)
}

fn absorb(region: &mut Region, other: &Region) {
    region.retain(|variable, side| {
        other.get(variable).inspect(|&&other| *side = side.hull(other)).is_some()
    });
}

/// A few regions around boxes that have a side for each of `variables`. What is left at the
/// deadline becomes one box, its hull.
pub fn cover<'a>(
    mut boxes: impl Iterator<Item = &'a [Interval]>,
    variables: &[usize],
    domain: &[Range],
    deadline: Deadline,
) -> Vec<Region> {
    let mut merged = 0;
    let next = || {
        let mut sides = boxes.next()?.to_vec();
        merged += sides.len();
        if merged > QUICK_SIDES && deadline.has_passed() {
            for other in boxes.by_ref() {
                sides.iter_mut().zip(other).for_each(|(side, &other)| *side = side.hull(other));
            }
        }
        Some(variables.iter().copied().zip(sides).collect())
    };
    merge(std::iter::from_fn(next), domain)
}

/// Each box ends up inside one of the results, since boxes only ever merge into their hull.
pub fn merge(boxes: impl IntoIterator<Item = Region>, domain: &[Range]) -> Vec<Region> {
    let mut regions: Vec<Region> = Vec::new();
    for mut region in boxes {
        loop {
            let distances =
                regions.iter().map(|other| distance(&region, other, domain)).enumerate();
            match distances.min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((nearest, distance)) if distance == 0.0 || regions.len() == MOST => {
                    absorb(&mut region, &regions.swap_remove(nearest));
                }
                _ => break regions.push(region),
            }
        }
    }
    regions
}

/// Covers every pairing of a box from each list. The lists are on different variables.
pub fn combine(mut a: Vec<Region>, mut b: Vec<Region>, domain: &[Range]) -> Vec<Region> {
    if a.len() * b.len() > MOST {
        let hull = b.iter().skip(1).fold(b[0].clone(), |mut hull, region| {
            absorb(&mut hull, region);
            hull
        });
        b = vec![hull];
    }
    if let [only] = &b[..] {
        a.iter_mut().for_each(|region| region.extend(only));
        return a;
    }
    let pairs = a
        .iter()
        .flat_map(|x| b.iter().map(|y| x.iter().chain(y).map(|(&v, &side)| (v, side)).collect()));
    merge(pairs, domain)
}
