//! Relations, against their definitions as statements about members.

use enclose::Interval;

use crate::support::*;

/// Every interval with ends among a few floats, with both zeros.
fn all() -> Vec<Interval> {
    let ends = [-INF, -1.0, -0.0, 0.0, 1.0, 2.0, INF];
    let pairs = ends.iter().flat_map(|&lo| ends.map(|hi| Interval::new(lo, hi)));
    pairs.flatten().chain([Interval::EMPTY]).collect()
}

/// Its members on a grid, up to this many quarters from 0.
fn members(x: Interval, reach: i32) -> impl Iterator<Item = f64> {
    (-reach..=reach).map(|n| f64::from(n) / 4.0).filter(move |&t| x.contains(t))
}

/// A grid for "all", and a longer one for "some", so that a half line never runs out.
const EACH: i32 = 12;
const SOME: i32 = 16;

type Order = fn(&f64, &f64) -> bool;

fn each_has_some(x: Interval, order: Order, y: Interval) -> bool {
    members(x, EACH).all(|s| members(y, SOME).any(|t| order(&s, &t)))
}

fn each_pair(x: Interval, order: Order, y: Interval) -> bool {
    members(x, EACH).all(|s| members(y, EACH).all(|t| order(&s, &t)))
}

#[test]
fn relations_are_statements_about_members() {
    for (x, y) in all().into_iter().flat_map(|x| all().into_iter().map(move |y| (x, y))) {
        let cases = [
            (x.is_subset(y), each_has_some(x, f64::eq, y)),
            (x.is_interior(y), each_has_some(x, f64::lt, y) && each_has_some(x, f64::gt, y)),
            (x.is_disjoint(y), each_pair(x, f64::ne, y)),
            (x.is_less(y), each_has_some(x, f64::le, y) && each_has_some(y, f64::ge, x)),
            (x.is_strictly_less(y), each_has_some(x, f64::lt, y) && each_has_some(y, f64::gt, x)),
            (x.precedes(y), each_pair(x, f64::le, y)),
            (x.strictly_precedes(y), each_pair(x, f64::lt, y)),
        ];
        for (k, (found, defined)) in cases.into_iter().enumerate() {
            assert_eq!(found, defined, "relation {k} of {x} and {y}");
        }
    }
}

#[test]
fn so_are_the_kinds_of_interval() {
    for x in all() {
        let [near, far] = [EACH, SOME].map(|reach| members(x, reach).count());
        assert_eq!(x.is_singleton(), near == 1, "{x}");
        assert_eq!(x.is_bounded(), near > 0 && near == far, "{x}");
        assert_eq!(x.is_entire(), x.contains(f64::MIN) && x.contains(f64::MAX), "{x}");
    }
}

#[test]
fn equal_sets_hash_alike() {
    use std::hash::{BuildHasher, RandomState};
    let state = RandomState::new();
    let zeros = [iv(-0.0, 0.0), iv(0.0, -0.0), -Interval::ZERO, iv(-0.25, 0.25).round()];
    assert!(zeros.iter().all(|x| state.hash_one(x) == state.hash_one(Interval::ZERO)));
    assert_ne!(state.hash_one(iv(0.0, 1.0)), state.hash_one(Interval::ZERO));
}
