//! Times `Interval` against inari's: `cargo run --release` in this folder.
//!
//! Each figure is the best of many passes over the same random intervals, taken in turns.

use std::hint::black_box;
use std::time::Instant;

use enclose::Interval;
use enclose_against_inari::{Random, both};

const COUNT: usize = 4096;

/// Nanoseconds for each operation in one pass.
#[inline(never)]
fn pass<T: Copy>(x: &[T], y: &[T], results: &mut [T], operation: impl Fn(T, T) -> T) -> f64 {
    let start = Instant::now();
    for ((&x, &y), result) in black_box(x).iter().zip(y).zip(&mut *results) {
        *result = operation(x, y);
    }
    black_box(results);
    start.elapsed().as_secs_f64() * 1e9 / COUNT as f64
}

fn main() {
    let mut random = Random::default();
    let mut sample = || -> (Vec<Interval>, Vec<inari::Interval>) {
        let interval = |_| {
            let lo = 20.0 * random.unit() - 10.0;
            both(lo, lo + random.unit())
        };
        (0..COUNT).map(interval).unzip()
    };
    let ((x, peer_x), (y, peer_y)) = (sample(), sample());
    let (mut results, mut peer_results) = (x.clone(), peer_x.clone());

    macro_rules! compare {
        ($passes:literal, $a:ident, $b:tt => $($expression:expr),*) => {$(
            let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
            for _ in 0..$passes {
                ours = ours.min(pass(&x, &y, &mut results, |$a, $b| $expression));
                theirs = theirs.min(pass(&peer_x, &peer_y, &mut peer_results, |$a, $b| $expression));
            }
            println!("{:<24}{ours:>12.2}{theirs:>12.2}{:>10.2}", stringify!($expression), theirs / ours);
        )*};
    }

    println!("{:<24}{:>12}{:>12}{:>10}", "operation", "enclose ns", "inari ns", "speed-up");
    compare!(300, x, y => x + y, x - y, x * y, x / y, (x * y + x) * (y - x));
    compare!(300, x, _ => x.abs(), x.abs().sqrt());
    compare!(10, x, _ => x.exp(), x.sin(), x.abs().ln(), x.atan(), x.powi(5));
}
