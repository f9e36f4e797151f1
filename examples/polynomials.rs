//! The three polynomials of the paper on affine arithmetic, each end to within 1e-6.

use enclose::{Options, problem};
use std::time::Instant;

fn main() {
    let p1 = problem!(x in -1000..0 => x^5 - 2*x^3);
    let p2 = problem!(x in -1..1 =>
        -10207769/65536*x^20 + 3002285/4096*x^18 - 95851899/65536*x^16 + 6600165/4096*x^14
        - 35043645/32768*x^12 + 1792791/4096*x^10 - 3558555/32768*x^8 + 63063/4096*x^6
        - 72765/65536*x^4 + 3969/65536);
    let p3 = problem!(
        x0 in -10..40, x1 in 40..100, x2 in -70..-40, x3 in -70..40,
        x4 in 10..20, x5 in -10..20, x6 in -30..110, x7 in -110..-30 =>
        -x0*x5^3 + 3*x0*x5*x6^2 - x2*x6^3 + 3*x2*x6*x5^2
        - x1*x4^3 + 3*x1*x4*x7^2 - x3*x7^3 + 3*x3*x7*x4^2 - 0.9563453);

    for (name, problem) in [("P1", p1), ("P2", p2), ("P3", p3)] {
        let start = Instant::now();
        let range = problem.enclose(&Options::new().precision(1e-6));
        let (time, boxes) = (start.elapsed(), range.boxes());
        println!("{name} {range:.7}: {:?} after {boxes} boxes and {time:.1?}", range.stop());
    }
}
