//! Every position of a four-bar linkage at a given crank angle, or a proof that it has none.
//!
//! The crank turns about the origin, and the rocker about `(GROUND, 0)`. The coupler joins their
//! free ends. The unknown is the joint `(x, y)` between the coupler and the rocker.

use enclose::{Interval, Solutions, enclose, solve};

const GROUND: f64 = 4.0;
const CRANK: f64 = 2.5;
const COUPLER: f64 = 3.0;
const ROCKER: f64 = 2.0;

/// The crank's angles in degrees: some that it reaches, and one that it does not.
const REACHED: [i32; 3] = [0, 45, 90];
const BLOCKED: i32 = 120;

/// The joint is as far from each of its neighbours as the link between them is long.
fn positions(degrees: i32) -> Solutions {
    solve!(
        x in GROUND +- ROCKER, y in 0 +- ROCKER
        where (x - CRANK*cos(degrees*pi/180))^2 + (y - CRANK*sin(degrees*pi/180))^2 == COUPLER^2,
            (x - GROUND)^2 + y^2 == ROCKER^2
    )
}

/// Positive if the joint is left of the line from the crank's end to the rocker's pivot. The sign
/// tells the two assembly modes apart.
fn side(degrees: i32, x: Interval, y: Interval) -> Interval {
    let turn = enclose!({
        let u = CRANK * cos(degrees * pi / 180);
        let v = CRANK * sin(degrees * pi / 180);
        (GROUND - u) * (y - v) + v * (x - u)
    });
    turn.interval()
}

fn main() {
    for degrees in REACHED {
        let found = positions(degrees);
        assert!(found.is_complete() && found.roots().len() == 2, "{found}");
        println!("at {degrees}° there are exactly two positions");
        let mut modes = Vec::new();
        for joint in found.roots() {
            let [x, y] = ["x", "y"].map(|name| joint.get(name).unwrap());
            let side = side(degrees, x, y);
            assert!(!side.contains(0.0));
            let mode = if side.lo() > 0.0 { "elbow up" } else { "elbow down" };
            println!("  {mode:10}  {joint:.6}");
            modes.push(mode);
        }
        assert_ne!(modes[0], modes[1]);
    }

    let found = positions(BLOCKED);
    assert_eq!(found.hull(), None);
    println!("at {BLOCKED}° the linkage cannot be assembled: {found}");
}
