//! The stiffnesses of a beam for which its computed deflections agree with the measured ones.
//!
//! A cantilever carries a load at its tip. Its bending stiffness `ei`, in kN m², is unknown, and so
//! is the stiffness `k` with which its support resists turning, in kN m per radian. A best fit would
//! give one pair. Here we get every pair that keeps each gauge within its error bar.

use enclose::{Region, solve};

/// In metres, and in kilonewtons.
const LENGTH: f64 = 2.0;
const LOAD: f64 = 1.0;

/// Where the gauges are, in metres from the support.
const AT: [f64; 3] = [0.5, 1.25, 2.0];

/// What they read, and how far they may be off, in metres.
const READ: [f64; 3] = [0.0039, 0.0134, 0.0257];
const ERROR: f64 = 0.0003;

/// The beam from which the readings were made up.
const TRUE_EI: f64 = 170.0;
const TRUE_K: f64 = 400.0;

fn area(regions: &[Region]) -> f64 {
    regions.iter().map(|region| region.iter().map(|(_, side)| side.width()).product::<f64>()).sum()
}

fn main() {
    // Each deflection is the beam's bending, plus its turning as a whole.
    let fits = solve!(
        ei in 50..500, k in 100..2000
        where LOAD*(AT[0]^2*(3*LENGTH - AT[0])/(6*ei) + LENGTH*AT[0]/k) in READ[0] +- ERROR,
            LOAD*(AT[1]^2*(3*LENGTH - AT[1])/(6*ei) + LENGTH*AT[1]/k) in READ[1] +- ERROR,
            LOAD*(AT[2]^2*(3*LENGTH - AT[2])/(6*ei) + LENGTH*AT[2]/k) in READ[2] +- ERROR,
        precision = 0.25
    );
    let hull = fits.hull().expect("some beam agrees with the gauges");
    let [ei, k] = ["ei", "k"].map(|name| hull.get(name).unwrap());
    assert!(ei.contains(TRUE_EI) && k.contains(TRUE_K));
    assert!(140.0 < ei.lo() && ei.hi() < 210.0 && 300.0 < k.lo() && k.hi() < 550.0, "{hull}");
    println!("every beam that agrees with the gauges has {hull:.0}");

    // A stiffer beam on a softer support reads much the same, so the set is a thin slanted strip.
    let (inside, unknown) = (area(fits.inside()), area(fits.unknown()));
    let [least, most] =
        [inside, inside + unknown].map(|part| 100.0 * part / (ei.width() * k.width()));
    assert!(0.0 < least && most < 25.0 && unknown < inside / 4.0, "{least} to {most}");
    println!("those beams fill {:.0}% to {:.0}% of that box", least.floor(), most.ceil());

    // No solution refutes the model itself.
    let rigid = solve!(
        ei in 1..inf
        where LOAD*AT[0]^2*(3*LENGTH - AT[0])/(6*ei) in READ[0] +- ERROR,
            LOAD*AT[2]^2*(3*LENGTH - AT[2])/(6*ei) in READ[2] +- ERROR
    );
    assert_eq!(rigid.hull(), None);
    println!("with a rigid support there is {rigid}");
}
