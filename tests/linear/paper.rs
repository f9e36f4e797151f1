//! The cantilever of the paper on interval analysis of structures, and its two tables.

use enclose::Interval;
use enclose::linear::Solver;
use enclose::truss::{Member, Support, Truss};

use crate::support::*;

fn cantilever(tolerance: f64) -> (Truss, Member) {
    let mut truss = Truss::new();
    let slop = iv(-tolerance, tolerance);
    let [pin, roller, tip] =
        [(0.0, 0.0), (2000.0, 0.0), (4000.0, 2000.0)].map(|(x, y)| truss.node(x + slop, y + slop));
    truss.support(pin, Support::Pin);
    truss.support(roller, Support::HeldY);
    truss.load(tip, 0, -10_000);
    let [_, second, _] =
        [(pin, roller), (roller, tip), (pin, tip)].map(|(i, j)| truss.member(i, j, 5000, 210_000));
    (truss, second)
}

/// Compares in whole hundredths, as the paper prints them.
#[track_caller]
fn assert_near(force: Interval, (lo, hi): (f64, f64), tolerance: f64) {
    let [lo, hi, tolerance] =
        [force.lo() - lo, force.hi() - hi, tolerance].map(|x| (100.0 * x).round());
    assert!(lo.abs().max(hi.abs()) <= tolerance, "{force:.3}");
}

#[test]
fn table_1() {
    let (truss, member) = cantilever(1.0);
    let rows = [
        (Solver::Gauss, (-124293.02, 63295.17), 51.0),
        (Solver::PreconditionedGauss, (-83789.93, 24500.41), 0.03),
        (Solver::GaussSeidel, (-83814.24, 25069.10), 1.0),
        (Solver::SignAccord, (-78956.37, 20451.73), 0.02),
    ];
    for (solver, printed, tolerance) in rows {
        assert_near(truss.solve_with(solver).unwrap().force(member), printed, tolerance);
    }
}

/// The paper misprints -9217.20, 432.69 and -62825.89, as its own widths show.
#[test]
fn table_2() {
    let rows = [
        (-28284.27, -28284.27),
        (-33069.25, -23517.90),
        (-37884.23, -18758.81),
        (-42740.78, -13995.72),
        (-47650.76, -9217.20),
        (-52626.38, -4411.68),
        (-57680.34, 432.69),
        (-62825.89, 5328.18),
        (-68077.05, 10287.51),
        (-73448.61, 15324.00),
        (-78956.37, 20451.73),
    ];
    for (tenths, printed) in rows.into_iter().enumerate() {
        let (truss, member) = cantilever(tenths as f64 / 10.0);
        assert_near(truss.solve_with(Solver::SignAccord).unwrap().force(member), printed, 0.02);
    }
}

/// The attained forces come from equilibrium at the tip, at each corner of the tolerances.
#[test]
fn affine_forms_come_within_a_hundredth_of_the_attained_width() {
    let force_at = |bits: u32| {
        let slop = |k: u32| if bits >> k & 1 == 0 { -1.0 } else { 1.0 };
        let to_tip = |x: f64, y: f64| (4000.0 + slop(4) - x, 2000.0 + slop(5) - y);
        let (a, b): ((f64, f64), _) = (to_tip(slop(0), slop(1)), to_tip(2000.0 + slop(2), slop(3)));
        -10_000.0 * a.0 * b.0.hypot(b.1) / (a.0 * b.1 - a.1 * b.0)
    };
    let attained = (0..64).map(|bits| force_at(bits).into()).fold(Interval::EMPTY, Interval::hull);
    let (truss, member) = cantilever(1.0);
    let force = truss.solve().unwrap().force(member);
    assert_eq!(force.hull(attained), force);
    assert!(force.width() < 1.01 * attained.width(), "{force} around {attained}");
}
