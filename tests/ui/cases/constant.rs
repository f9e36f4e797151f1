use enclose::{Interval, const_assert_bounds, const_enclose};

const GAIN: f64 = 2.0;
const DEPTH: u32 = 3;

const_assert_bounds!(x in 0..1 => x * (1 - x) < 0.25, "the peak is too high");
const_assert_bounds!(x in 0..1 => GAIN * x <= 2);
const_assert_bounds!(x in 0..1 => x <= 1, timeout = std::time::Duration::from_secs(1));
const_assert_bounds!(x in 0..9 => exp(x) >= x^2, method = enclose::Method::Interval, max_depth = 0);
const RANGE: Interval = const_enclose!(x in 0..1 => x, max_depth = DEPTH);

fn main() {}
