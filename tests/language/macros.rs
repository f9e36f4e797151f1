//! The macros, and the values that they read from the surrounding code.

#![warn(clippy::pedantic, clippy::nursery)]

use enclose::{
    Enclosure, Interval, Method, Options, Problem, assert_bounds, const_assert_bounds,
    const_enclose, enclose, problem, prove,
};
use std::cell::Cell;
use std::f64::consts;
use std::panic::{UnwindSafe, catch_unwind};

fn ends(range: &Enclosure) -> (f64, f64) {
    (range.lo(), range.hi())
}

fn panic_message<T>(run: impl FnOnce() -> T + UnwindSafe) -> String {
    *catch_unwind(run).err().expect("a panic").downcast().expect("a formatted message")
}

#[test]
fn a_macro_builds_what_the_same_text_does() {
    macro_rules! check {
        ($($problem:tt)*) => {
            let text: Problem = stringify!($($problem)*).parse().unwrap();
            assert_eq!(problem!($($problem)*).to_string(), text.to_string());
        };
    }
    check!(x in -1..1 => -x^2 - x^-3 + 2.sqrt()*x.abs() + 1.*x**2);
    check!(h in 2000 +- 1, z in [-inf, 0x10], w in -pi..=1_0.5f32 => atan2(h, z)/w - -1e-400);
    check!(x in -1e30..1e-30 => 9007199254740993/4294967297*x - 12345678901234567*x^2 + hypot(x, 3));
    check!(x in -1..1, y in 0..inf where 0 < x <= y, y*y >= 0.1 && x<-0.5 => {
        let t: f64 = x*y;
        if !(t in 0..1) || t == 2 { t^0.3 } else if t != 3 { clamp(t, x, y) } else { .5 }
    });
}

#[test]
fn options_and_lists() {
    let [square, line] = enclose!(x in -2..3 => [x*x, 2*x + 1,],);
    assert_eq!((ends(&square), ends(&line)), ((0.0, 9.0), (-3.0, 7.0)));
    let depth = 0;
    let plain = enclose!(x in -1..1 => x^2 - x, method = Method::Interval, max_depth = depth);
    assert_eq!(ends(&plain), (-1.0, 2.0));
    assert_eq!(ends(&enclose!(x in 0..1 => x, precision = 0)), (0.0, 1.0));
    assert_eq!(ends(&enclose!(1 / 4)), (0.25, 0.25));
}

struct Filter {
    gain: f32,
    taps: [(u8, f64); 2],
}

impl Filter {
    const LIMIT: i64 = -3;

    fn range(&self) -> Enclosure {
        enclose!(x in Self::LIMIT..self.taps[1].0 => self.gain*x + self.taps[0].1.abs())
    }
}

#[test]
fn names_paths_fields_and_indices_are_read() {
    let filter = Filter { gain: 0.5, taps: [(0, -1.0), (4, 0.0)] };
    assert_eq!(ends(&filter.range()), (-0.5, 3.0));
    assert_eq!(ends(&enclose!(x in 0..consts::PI => x)), (0.0, consts::PI));
    assert_eq!(ends(&enclose!(x in 0..::std::f64::consts::E => x)), (0.0, consts::E));
    let (pair, r#type, reference) = (((1, 2), 3), 2, &4.0);
    assert_eq!(
        ends(&enclose!(x in -1..1 => pair.0.1*x^r#type + reference + *reference)),
        (8.0, 10.0)
    );
}

#[test]
fn values_are_exact() {
    let (tenth, big) = (0.1, u128::MAX);
    assert!(prove!(tenth > 0.1 && big == 2 ^ 128 - 1).is_proved());
    let exponent = -1.0;
    assert_eq!(ends(&enclose!(x in -4..-2 => x^exponent)), (-0.5, -0.25));
}

#[test]
fn a_value_is_read_once() {
    let reads = Cell::new(0);
    let next = || reads.replace(reads.get() + 1);
    let c = [2.0, 7.0];
    assert_eq!(ends(&enclose!(x in 0..1 => c[next()]*x + c[next()])), (2.0, 4.0));
    assert_eq!(reads.get(), 1);
}

#[test]
fn an_interval_is_one_more_variable() {
    let k = Interval::new(1.0, 2.0).unwrap();
    assert_eq!(ends(&enclose!(x in 0..1 => x + k - k)), (0.0, 1.0));
    let range = enclose!(x in 1..3 => k*x);
    assert_eq!((ends(&range), range.argmax().unwrap().get("k")), ((1.0, 6.0), Some(2.0)));
}

#[test]
fn ranges_come_from_rust() {
    let (interval, closed, open, from) = (Interval::new(1.0, 2.0).unwrap(), 1..=2, 1.0..2.0, 1u8..);
    let range = enclose!(a in interval, b in closed, c in open where a >= 0 => a + b + c);
    assert_eq!(ends(&range), (3.0, 6.0));
    assert_eq!(ends(&enclose!(x in from => x)), (1.0, f64::INFINITY));
    let far = f64::INFINITY;
    assert_eq!(ends(&enclose!(x in -far..0 => x)), (-far, 0.0));
    assert_bounds!(x in 0..1 => x + 1 in interval && x in 0..2);
}

#[test]
fn an_infinite_value_can_be_compared() {
    let (far, positive) = (f64::INFINITY, 0.0..);
    assert_bounds!(x in 0..inf => x^2 in positive && -far < x && x != far && far > 0);
    assert!(prove!(x in -1..1 => x in positive).is_refuted());
    assert!(prove!(x in 0..1 => 1/x < far).is_refuted());
    assert_eq!(ends(&enclose!(x in -1..1 where sqrt(x) <= far => x)), (0.0, 1.0));
    assert!(enclose!(x in 0..1 where x >= far => x).is_infeasible());
    assert!(panic_message(|| prove!(x in 0..1 => x*far <= far)).contains("`far` is infinite"));
}

#[test]
fn bad_values_panic_with_their_names() {
    let (nan, far, low, empty) = (f64::NAN, f64::INFINITY, -1, Interval::EMPTY);
    let wide = Interval::ENTIRE;
    for (message, expected) in [
        (panic_message(|| problem!(x in 0..low => x)), "`x` is reversed: it runs from 0.0 to -1.0"),
        (panic_message(|| problem!(x in 0 +- low => x)), "range of `x` is reversed"),
        (panic_message(|| problem!(x in 0..nan => x)), "`x` is not valid: `nan` holds NaN"),
        (panic_message(|| problem!(x in far..far => x)), "range of `x` is empty"),
        (panic_message(|| problem!(x in 0..far + far*low => x)), "`far` holds inf"),
        (panic_message(|| problem!(x in empty => x)), "range of `x` is empty"),
        (panic_message(|| problem!(x in 0..sqrt(low) => x)), "`x` has an end that is not"),
        (panic_message(|| problem!(x in 0..wide => x)), "`wide` is an interval"),
        (panic_message(|| problem!(x in 0..1 => x + 0*nan)), "`nan` is NaN"),
        (panic_message(|| problem!(x in 0..1 => x*far)), "`far` is infinite"),
        (panic_message(|| problem!(x in 0..1 => x*empty)), "`empty` is empty"),
        (panic_message(|| problem!(x in 0..1 => x*3^i32::MAX)), "100,000 bits"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_failed_assertion_shows_the_claim_and_the_message() {
    let limit = 0.2;
    let message = panic_message(|| {
        assert_bounds!(x in -1..1 => x*(1 - x) <= limit, threads = 1, "over {limit} by {}", 0.05);
    });
    assert!(message.contains("x in -1..1 => x*(1 - x) <= limit"), "{message}");
    assert!(message.contains("over 0.2 by 0.05"), "{message}");
    assert_bounds!(x in 0..1 => x <= 1, "{}", panic_message(|| "not evaluated on success"));
}

const_assert_bounds!(x in 0..1 => x*(1 - x) <= 0.25, max_boxes = 1000, "the peak");

#[test]
fn constant_macros_agree_with_the_others() {
    const ONE: Interval = const_enclose!(x in 0..3 => x*sin(x), precision = 1e-9);
    const TWO: [Interval; 2] =
        const_enclose!(x in 0..inf => [x, sqrt(-1 - x)], method = Method::Auto);
    let options = Options::new().precision(1e-9);
    assert_eq!(ONE, problem!(x in 0..3 => x*sin(x)).enclose(&options).interval());
    assert_eq!(TWO, [Interval::new(0.0, f64::INFINITY).unwrap(), Interval::EMPTY]);
}
