//! Threads whose floats are not in the standard mode.

use crate::parse;
use enclose::{Claim, Error, Options, Problem, problem};
use std::arch::asm;
use std::hint::black_box;

/// Bits of MXCSR.
const FLUSH_TO_ZERO: u32 = 1 << 15;
const DENORMALS_ARE_ZERO: u32 = 1 << 6;
const ROUNDING_MODES: [u32; 3] = [1 << 13, 2 << 13, 3 << 13];
const STANDARD: u32 = 0x1f80;

/// Runs `work` on a new thread with these bits set, as audio code sets them.
#[expect(unsafe_code, reason = "safe Rust cannot change the mode")]
fn in_mode<T: Send>(bits: u32, work: impl FnOnce() -> T + Send) -> std::thread::Result<T> {
    std::thread::scope(|scope| {
        let thread = scope.spawn(|| {
            // SAFETY: The pointer is valid and no reserved bit is set. Rust assumes the standard
            // mode, and what the library does where a user breaks that is the point of the test.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &(STANDARD | bits)) };
            black_box(work)()
        });
        thread.join()
    })
}

const TINY: &str = "x in 1e-160..2e-160, y in 1e-160..2e-160 => x*y*1e300";

#[test]
fn searches_and_proofs_are_refused() {
    let problem = parse(TINY);
    let claim: Claim = format!("{TINY} <= 1e-20").parse().unwrap();
    let flushing = [FLUSH_TO_ZERO, DENORMALS_ARE_ZERO].map(|bits| (bits, "flushes subnormal"));
    let rounding = ROUNDING_MODES.map(|bits| (bits, "does not round to nearest"));
    for (bits, cause) in flushing.into_iter().chain(rounding) {
        let errors: [Error; 3] = in_mode(bits, || {
            [
                problem.try_enclose(&Options::new()).unwrap_err(),
                claim.try_prove(&Options::new()).unwrap_err(),
                TINY.parse::<Problem>().unwrap_err(),
            ]
        })
        .unwrap();
        assert!(errors.iter().all(|error| error.message().contains(cause)), "{errors:?}");
        assert!(in_mode(bits, || problem.minimize(&Options::new())).is_err());
    }
    let found = in_mode(0, || problem.enclose(&Options::new())).unwrap();
    assert!(found.interval().contains(2e-20));
}

#[test]
fn a_subnormal_rust_value_is_not_read_as_zero() {
    let tiny = 1e-310;
    assert!(in_mode(DENORMALS_ARE_ZERO, || problem!(x in 0..1 => x*tiny)).is_err());
}

#[cfg(feature = "linear")]
#[test]
fn linear_systems_are_refused() {
    use enclose::linear::{AffineMatrix, Matrix, Solver};
    use enclose::truss::Truss;

    let plain = Matrix::from_rows(vec![vec![2.into()]]).unwrap();
    let affine = AffineMatrix::from_rows(vec![vec![2.into()]]).unwrap();
    let errors = in_mode(FLUSH_TO_ZERO, || {
        [
            plain.solve(&[1.into()], Solver::Auto).unwrap_err(),
            affine.solve(&[1.into()]).unwrap_err(),
            Truss::new().solve().unwrap_err(),
        ]
    });
    assert!(errors.unwrap().iter().all(|error| error.message().contains("flushes subnormal")));
}
