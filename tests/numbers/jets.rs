//! Ranges, derivatives and preimages, against values at points.

use enclose::Interval;
use enclose_runtime::number::{Binary, Function, Jet, Rational, power_jet};
use proptest::prelude::*;

use crate::support::*;

fn arguments() -> impl Strategy<Value = Interval> {
    prop_oneof![4 => intervals(moderate), 1 => intervals(any_scale)]
}

fn check_jet(jet: Jet, x: Interval, shares: [f64; 3], f: impl Fn(Interval) -> Interval) {
    let points = shares.map(|share| Interval::from(along(x, share)));
    let values = points.map(&f);
    for value in values {
        assert!(if value.is_empty() { !jet.defined } else { meets(jet.range, value) }, "{jet:?}");
    }
    if values.iter().any(|value| value.is_empty()) {
        return;
    }
    for (end, at) in [(jet.domain.lo(), jet.at_lo), (jet.domain.hi(), jet.at_hi)] {
        assert!(at == Interval::ENTIRE || meets(at, f(end.into())), "{jet:?}");
    }
    let quotient = |i: usize| (values[i + 1] - values[i]) / (points[i + 1] - points[i]);
    let second = 2.0 * (quotient(1) - quotient(0)) / (points[2] - points[0]);
    assert!(quotient(0).is_empty() || meets(jet.slope, quotient(0)), "{jet:?}");
    assert!(second.is_empty() || meets(jet.curvature, second), "{jet:?}");
}

#[test]
fn jets_hold_values_and_divided_differences() {
    check(2000, (arguments(), [shares(), shares(), shares()]), |(x, shares)| {
        for function in Function::ALL {
            let jet = function.jet(x);
            assert_eq!((jet.range, jet.defined), (function.range(x), function.is_defined_on(x)));
            check_jet(jet, x, shares, |x| function.range(x));
        }
    });
}

#[test]
fn jets_of_real_powers_do_too() {
    check(2000, (arguments(), -4.0..4.0, [shares(), shares(), shares()]), |(x, p, shares)| {
        let p = Interval::from(p);
        check_jet(power_jet(x, p), x, shares, |x| x.powf(p));
    });
}

#[test]
fn a_jet_over_a_half_line_holds_those_of_its_parts() {
    for function in Function::ALL {
        for (x, part) in [(iv(0.0, INF), iv(0.5, 3.0)), (iv(-INF, 0.5), iv(-3.0, -0.5))] {
            let (whole, part) = (function.jet(x), function.jet(part));
            assert_eq!(whole.range.hull(part.range), whole.range, "{function:?}");
            assert!(meets(whole.slope, part.slope) && meets(whole.curvature, part.curvature));
        }
    }
}

#[test]
fn kinks_jumps_and_edges_are_flagged() {
    let flags = |name: &str, lo: f64, hi: f64| {
        let jet = Function::from_name(name).unwrap().jet(iv(lo, hi));
        [jet.defined, jet.continuous, jet.smooth, jet.open].map(u8::from)
    };
    assert_eq!(flags("abs", -1.0, 1.0), [1, 1, 0, 1]);
    assert_eq!(flags("abs", 0.0, 1.0), [1, 1, 1, 0]);
    assert_eq!(flags("cbrt", -1.0, 1.0), [1, 1, 0, 0]);
    assert_eq!(flags("floor", 1.0, 1.5), [1, 1, 1, 0]);
    assert_eq!(flags("floor", 1.2, 1.5), [1, 1, 1, 1]);
    assert_eq!(flags("ceil", 1.0, 1.5), [1, 0, 0, 0]);
    assert_eq!(flags("sqrt", 0.0, 1.0), [1, 1, 1, 0]);
    assert_eq!(flags("ln", 0.0, 1.0), [0, 1, 0, 0]);
    assert_eq!(flags("recip", 0.0, 1.0), [0, 1, 0, 0]);
    assert_eq!(flags("recip", -1.0, 1.0), [0, 0, 0, 0]);
    assert_eq!(flags("tan", 1.0, 2.0), [0, 0, 0, 0]);
    assert_eq!(flags("sin", -INF, INF), [1, 1, 1, 1]);
}

#[test]
fn preimages_keep_every_solution() {
    check(2000, (arguments(), shares(), 0.0..0.5_f64, any::<bool>()), |(x, share, pad, thin)| {
        let point = along(x, share);
        for function in Function::ALL {
            let y = function.range(point.into()) + if thin { iv(0.0, 0.0) } else { iv(-pad, pad) };
            assert!(y.is_empty() || function.preimage(y, x).contains(point), "{function:?}");
        }
    });
    let peaks = Function::Sin.preimage(iv(1.0, 2.0), iv(0.0, 10.0));
    assert_eq!(format!("{peaks:.3}"), "[1.570, 7.854]");
    assert!(Function::Cos.preimage(iv(0.9, 1.0), iv(1.0, 5.0)).is_empty());
}

#[test]
fn monotonicity_agrees_with_the_values() {
    check(1000, (arguments(), shares(), shares()), |(x, s, t)| {
        let (a, b) = (along(x, s).min(along(x, t)), along(x, s).max(along(x, t)));
        for function in Function::ALL {
            if let Some(increasing) = function.monotonicity(x) {
                let rise = function.range(b.into()) - function.range(a.into());
                assert!(
                    if increasing { rise.hi() >= 0.0 } else { rise.lo() <= 0.0 },
                    "{function:?}"
                );
            }
        }
    });
    assert_eq!(Function::Cos.monotonicity(iv(-3.0, 0.0)), Some(true));
    assert_eq!(Function::Cos.monotonicity(iv(-3.0, 0.1)), None);
}

#[test]
fn partials_give_a_mean_value_form() {
    check(
        3000,
        (arguments(), arguments(), [shares(), shares(), shares(), shares()]),
        |(x, y, s)| {
            let [a, b] = [s[0], s[1]].map(|share| Interval::from(along(x, share)));
            let [c, d] = [s[2], s[3]].map(|share| Interval::from(along(y, share)));
            for f in [Binary::Min, Binary::Max, Binary::Atan2, Binary::Hypot, Binary::Pow] {
                let value = f.range(a, c);
                assert!(if value.is_empty() {
                    !f.is_defined_on(x, y)
                } else {
                    meets(f.range(x, y), value)
                });
                if let Some((dx, dy)) = f.partials(x, y) {
                    assert!(meets(f.range(b, d), value + dx * (b - a) + dy * (d - c)), "{f:?}");
                }
            }
        },
    );
}

#[test]
fn exact_values_agree_with_the_enclosures() {
    let fraction = |n, d| Rational::new(n, d).unwrap();
    for x in (-64..=100).map(|n| fraction(n, 8)) {
        for function in Function::ALL {
            let range = function.range(x.enclosure());
            assert!(function.exact(&x).is_none_or(|y| holds(range, &y.to_big())), "{function:?}");
        }
    }
    assert_eq!(Function::Sqrt.exact(&fraction(9, 4)), Some(fraction(3, 2)));
    assert_eq!(Function::Cbrt.exact(&fraction(-8, 27)), Some(fraction(-2, 3)));
    assert_eq!(Function::Log10.exact(&fraction(1, 1000)), Some(fraction(-3, 1)));
}
