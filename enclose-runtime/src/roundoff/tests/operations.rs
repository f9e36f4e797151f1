//! Single operations on every range between special floats, against this machine's results.

use super::holds;
use super::oracle::float;
use crate::number::{Binary, Function};
use crate::roundoff::model::{Library, Node, compute};
use crate::roundoff::{Floats, Format, Op, Whole};

/// In order. Only some are ends of ranges, so that the others lie inside.
fn floats(format: Format) -> Vec<f64> {
    let sizes = [0.0, format.tiny(), 0.5, 1.0, 3.0, 3.5, 8.0, format.greatest(), f64::INFINITY];
    sizes.iter().rev().map(|size| -size).chain(sizes).collect()
}

fn ranges(format: Format) -> Vec<(Floats, Vec<f64>)> {
    let (all, ends) = (floats(format), [0, 2, 6, 8, 9, 11, 13, 15, 17]);
    let mut found = vec![(Floats::NAN, vec![f64::NAN])];
    for (lo, hi) in ends.iter().flat_map(|&lo| ends.map(|hi| (lo, hi))).filter(|(lo, hi)| lo <= hi)
    {
        let (mut range, mut members) = (Floats::new(all[lo], all[hi]), all[lo..=hi].to_vec());
        range.nan = found.len() % 5 == 0;
        members.extend(range.nan.then_some(f64::NAN));
        found.push((range, members));
    }
    found
}

#[test]
fn every_result_is_in_the_range_of_its_operation() {
    use Op::*;
    let functions = [
        Function::Exp,
        Function::Ln,
        Function::Ln1p,
        Function::Sin,
        Function::Atan,
        Function::Acos,
        Function::Asinh,
        Function::Acosh,
        Function::Atanh,
    ];
    let unary = [Sqrt, Abs, Neg, Whole(self::Whole::Round), Powi(2), Powi(3), Nan, Infinite]
        .into_iter()
        .chain(functions.map(Call));
    let binary =
        [Add, Sub, Mul, Div, Rem, Min, Max, Less, Call2(Binary::Pow), Call2(Binary::Hypot)];
    for format in [Format::F32, Format::F64] {
        let ranges = ranges(format);
        for (op, arity) in unary.clone().map(|op| (op, 1)).chain(binary.map(|op| (op, 2))) {
            let node = Node { op, format, args: [0, arity - 1, 0], arity };
            for first in &ranges {
                for second in if arity == 1 { std::slice::from_ref(first) } else { &ranges } {
                    let found = compute(&node, &[first.0, second.0, first.0], Library::within(2.0));
                    for (&a, &b) in
                        first.1.iter().flat_map(|a| second.1.iter().map(move |b| (a, b)))
                    {
                        let result = float(op, format, [a, b, a], &[]);
                        assert!(
                            holds(found, result),
                            "{op:?} of {a:?} and {b:?} is {result:?}, not in {found:?}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn a_library_may_err_by_all_its_ulps_in_the_highest_binade() {
    let node = Node { op: Op::Call(Function::Exp2), format: Format::F32, args: [0; 3], arity: 1 };
    let found = compute(&node, &[Floats::new(0.0, 3.5); 3], Library::within(4.0));
    let high = 3.5f32.exp2().next_up().next_up().next_up();
    assert!(holds(found, high.into()) && !holds(found, high.next_up().next_up().into()));
}
