//! Runs a function in `f32`, with the same code in `f64` as the oracle.

use enclose::Report;
use num_rational::BigRational;

/// The same items with `F` as `f32` and as `f64`. Their literals must be exact in both.
macro_rules! in_both_formats {
    ($($item:tt)*) => {
        #[enclose::kernels]
        mod single {
            pub type F = f32;
            $($item)*
        }
        #[enclose::kernels]
        mod double {
            pub type F = f64;
            $($item)*
        }
    };
}

/// Checks the report of that name against an expression that gives an array of the results.
macro_rules! check {
    ($($report:ident)::+, $($x:ident in $range:expr),* => $results:expr) => {
        let (mut random, mut seen) = (crate::support::Random::new(), crate::support::Seen::new());
        for _ in 0..20_000 {
            $(let $x = random.within($range);)*
            let computed = { use single::*; $(let $x = $x as F;)* $results.map(f64::from) };
            let ideal = { use double::*; $(let $x = F::from($x);)* $results };
            for (computed, ideal) in computed.into_iter().zip(ideal) {
                let slack = double::$($report)::+.roundoff();
                seen.add(single::$($report)::+, computed, ideal, slack, &[$($x),*]);
                assert!(double::$($report)::+.range().contains(ideal));
            }
        }
        seen.is_near(single::$($report)::+, stringify!($($report)::+));
    };
}

pub fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

pub struct Random(u64);

impl Random {
    pub fn new() -> Self {
        Self(0x2545_f491_4f6c_dd1d)
    }

    /// Evenly from 0 to 1.
    pub fn share(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A float in a closed range, often an end, a round number or a tiny one.
    pub fn within(&mut self, range: std::ops::Range<f32>) -> f32 {
        let (lo, hi) = (range.start, range.end);
        let even = (f64::from(lo) + self.share() * f64::from(hi - lo)) as f32;
        let x = match (self.share() * 16.0) as u32 {
            0 => lo,
            1 => hi,
            2 => (even * 4.0).round() / 4.0,
            3 => ((even * 4.0).round() / 4.0).next_down(),
            4 => even * 0.5f32.powi((self.share() * 150.0) as i32),
            _ => even,
        };
        x.clamp(lo, hi)
    }
}

/// The extremes of the results and errors so far.
pub struct Seen {
    lo: f64,
    hi: f64,
    error: f64,
}

impl Seen {
    pub fn new() -> Self {
        Self { lo: f64::INFINITY, hi: f64::NEG_INFINITY, error: 0.0 }
    }

    /// Asserts that a result is within the report. `slack` bounds the error of `ideal`.
    pub fn add(&mut self, report: Report, result: f64, ideal: f64, slack: f64, at: &[f32]) {
        let error = (result - ideal).abs();
        assert!(report.range().contains(result), "{result} at {at:?} is outside {report}");
        assert!(error <= report.roundoff() + slack, "error {error} at {at:?} is above {report}");
        *self =
            Self { lo: self.lo.min(result), hi: self.hi.max(result), error: self.error.max(error) };
    }

    /// Asserts that the report is of use: not far beyond what was seen.
    pub fn is_near(&self, report: Report, name: &str) {
        let Self { lo, hi, error } = *self;
        let near =
            report.range().width() <= 2.0 * (hi - lo) && report.roundoff() <= 16.0 * error + 1e-12;
        assert!(near, "{name}: {report}, but saw {lo}..{hi} and an error of {error:e}");
    }
}
