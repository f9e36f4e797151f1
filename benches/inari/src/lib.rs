//! Inputs that the timing and the tests share.

/// The same interval in both libraries.
pub fn both(lo: f64, hi: f64) -> (enclose::Interval, inari::Interval) {
    (enclose::Interval::new(lo, hi).unwrap(), inari::interval!(lo, hi).unwrap())
}

/// SplitMix64, which gives the same numbers on every run.
#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// 64 random bits.
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// A float from 0 to 1.
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }
}
