//! Each module is named after the verdict of its proofs. A false claim mostly fails where no sample
//! is.

mod proved {
    use enclose_macros::proof;

    #[proof(x in 0.01..100 => abs(result*sqrt(x) - 1) <= 0.0018)]
    fn inverse_root(x: f32) -> f32 {
        let y = f32::from_bits(0x5f37_59df - (x.to_bits() >> 1));
        y * (1.5 - 0.5 * x * y * y)
    }

    #[proof(x in 1..4 => abs(result*sqrt(x) - 1) <= 0.0018)]
    fn inverse_root_f64(x: f64) -> f64 {
        let y = f64::from_bits(0x5fe6_eb50_c7b5_37a9 - (x.to_bits() >> 1));
        y * (1.5 - 0.5 * x * y * y)
    }

    #[proof(a in -1..1, b in -1..1 where a == b => result == 0)]
    fn equal_floats(a: f32, b: f32) -> f32 {
        a * a - a * b
    }

    type Real = f32;
    const LIMIT: Real = 2.5;
    const GAINS: [Real; 2] = [0.5, 2.0];

    #[proof(x in -LIMIT..LIMIT, LIMIT in 2..3 => abs(result) <= GAINS[1]*LIMIT + f32::EPSILON)]
    fn constants(x: Real, is_loud: bool) -> Real {
        x * GAINS[usize::from(is_loud)]
    }

    #[proof(v: [real; 2] in 0..1, n: int in 1..=2 where all(i in 0..2 => v[i] <= GAINS[i])
        => all(i in 0..2 => result[i] <= n*GAINS[i] && (i == 0 || result[i - 1] <= 1)))]
    fn indices(v: [f32; 2], n: u8) -> [f32; 2] {
        v.map(|x| x * f32::from(n))
    }

    #[proof(v in 0..1 where sum(i in 0..2 => v[i]) <= 1)]
    fn no_claim_but_a_sum(v: [f32; 2]) -> f32 {
        (2.0 - v[0] - v[1]).sqrt()
    }

    #[proof(a in 0..1, b in 2..3, v in -1..1, v[1] in 0..1 => result.0 in 2..4 && result.1[1] >= 0)]
    fn patterns((a, b): (f64, f64), mut v: [f32; 2], _: u64) -> (f64, [f32; 2]) {
        v[0] = -v[0];
        (a + b, v)
    }

    fn mean<T: std::ops::Add<Output = T> + std::ops::Div<Output = T> + From<u8> + Copy>(all: &[T]) -> T {
        all.iter().fold(T::from(0), |sum, &x| sum + x) / T::from(all.len() as u8)
    }

    #[proof(v in 0..1 => result in 0..1.000001)]
    fn generics(v: [f32; 5]) -> f32 {
        mean(&v)
    }

    #[proof(t in 0..1 => abs(result - t^2) <= 0.016)]
    fn table(t: f32) -> f32 {
        static SQUARES: [f32; 6] = [0.0, 0.0625, 0.25, 0.5625, 1.0, 1.5625];
        let (place, part) = ((t * 4.0) as usize, (t * 4.0).fract());
        SQUARES[place] + part * (SQUARES[place + 1] - SQUARES[place])
    }

    #[proof(x in 0..1e12 => result.0 in 0..1 && result.1 <= 40)]
    fn long_loop(mut x: f64) -> (f64, u32) {
        let mut turns = 0;
        while x > 1.0 {
            (x, turns) = (x * 0.5, turns + 1);
        }
        (x, turns)
    }

    #[proof(n in 0..12 => result <= 479001600)]
    fn factorial(n: u32) -> u32 {
        if n == 0 { 1 } else { n * factorial(n - 1) }
    }

    #[proof(v in -9999..9999 => result in 0..299940003)]
    fn squares(v: [i32; 3]) -> i32 {
        v[0].pow(2) + v[1].pow(2) + v[2].pow(2)
    }

    #[proof(a in -2147483647..2147483647, b in -2147483647..2147483647 => abs(result - a*b/2^31) <= 1.5)]
    fn fixed_product(a: i32, b: i32) -> i32 {
        ((i64::from(a) * i64::from(b)) >> 31) as i32
    }

    #[proof(x in -2e9..2e9, taps in -5e8..5e8)]
    fn fixed_filter(x: [i32; 4], taps: [i32; 4]) -> i32 {
        let sum: i64 = x.into_iter().zip(taps).map(|(x, tap)| i64::from(x) * i64::from(tap)).sum();
        (sum >> 31).try_into().unwrap()
    }

    #[proof(a in -100..100, b in -100..100 => result in -3.15..3.15)]
    fn shortest_turn(a: f64, b: f64) -> f64 {
        let turn = (b - a) % std::f64::consts::TAU;
        2.0 * turn % std::f64::consts::TAU - turn
    }

    // The logarithm jumps with the exponent of `x`, where no halving of the inputs parts the two sides.
    #[proof(x in 0.1..10, y in -2..2 => result <= 200)]
    fn rough_power(x: f64, y: f64) -> f32 {
        let bits = (x as f32).to_bits();
        let fraction = f32::from_bits(bits & 0x7f_ffff | 0x3f00_0000);
        let log = bits as f32 / 8388608.0 - 124.2255 - 1.498 * fraction - 1.7259 / (0.3521 + fraction);
        f32::from_bits(((y as f32 * log + 126.94) * 8388608.0) as u32)
    }

    #[proof(x in 0..sqrt(2), n in 0..floor(sqrt(u64::MAX)), k in 0..log2(u64::MAX) => result.0^2 <= 2)]
    fn irrational_ends(x: f64, n: u64, k: u32) -> (f64, u64, u64) {
        (x, n * n, 1 << k)
    }

    // Hardly any sample meets the clause, and nothing can panic.
    #[proof(n in 0..1000000 where abs(n - 777777) <= 1 => result <= 777778)]
    fn narrow_clause(n: u32) -> u32 {
        n
    }

    #[proof(n in -128..127 => result > 0)]
    fn octaves(n: i8) -> f32 {
        std::hint::black_box(());
        f32::from(n).exp2() * 0.3
    }

    #[proof(a in 0..u64::MAX, b in 0..u64::MAX => result <= u64::MAX)]
    fn wide_mean(a: u64, b: u64) -> u64 {
        a / 2 + b / 2
    }

    #[proof(x in -inf..inf => result in 0..1)]
    fn sigmoid(x: f32) -> f32 {
        1.0 / (1.0 + (-x).exp())
    }

    #[proof(a in 1..9, c in 1..9 where c >= a + 0.01 => result <= 9)]
    fn leg(a: f64, c: f64) -> f64 {
        assert!(c > a);
        ((c - a) * (c + a)).sqrt()
    }

    #[proof(t in 0..1 => result in 0..1.000001 && roundoff <= 2e-7, report = NOTHING)]
    fn smoothstep(t: f32) -> f32 {
        t * t * (3.0 - 2.0 * t)
    }

    #[proof(x in 0..1 => result in 0..1)]
    fn dead_output(x: f32) -> f32 {
        if x * x > 2.0 {
            println!("{x}");
        }
        std::hint::black_box(x)
    }

    // No interval shows that this is the identity.
    #[proof(n in 0..200000 => result == n, max_boxes = 50)]
    fn swept(n: u32) -> u32 {
        std::hint::black_box(n ^ n >> 7 ^ n << 3) ^ n >> 7 ^ n << 3
    }

    // The model lets the two calls differ.
    #[proof(x in 1..1.01 => result == 0, max_boxes = 50)]
    fn swept_with_library(x: f32) -> f32 {
        x.sin() - std::hint::black_box(x).sin()
    }
}

mod refuted {
    use enclose_macros::proof;

    #[proof(a in -1..1, b in -1..1 where a == b => result == 0)]
    fn equal_zeros(a: f32, b: f32) -> u32 {
        a.to_bits() ^ b.to_bits()
    }

    #[proof(x in 0.01..100 => abs(result*sqrt(x) - 1) <= 0.00175)]
    fn inverse_root(x: f32) -> f32 {
        let y = f32::from_bits(0x5f37_59df - (x.to_bits() >> 1));
        y * (1.5 - 0.5 * x * y * y)
    }

    #[proof(x in 0..1, n in -9..9 => result <= 1)]
    fn one_float(x: f32, n: i8, flag: bool) -> f32 {
        if x.to_bits() == 0x3e99_999a && n == -7 && flag { 2.0 } else { x }
    }

    #[proof(a in 2000000000..2000000100, b in 2000000000..2000000100 => result != 4000000228000002849)]
    fn wide_product(a: i32, b: i32) -> i64 {
        i64::from(a) * i64::from(b)
    }

    #[proof(_1 in 0..1 => result <= 1)]
    fn unnamed_parameter(_1: f64, [.., last]: [f64; 2]) -> f64 {
        if last == 4.321 { 2.0 } else { _1 }
    }

    #[proof(n in 0..1000000)]
    fn overflow(n: u32) -> u32 {
        n.abs_diff(777_777) - 1
    }

    #[proof(n in 0..u64::MAX - 1)]
    fn wide_overflow(n: u64) -> u64 {
        n + 2
    }

    #[proof(t in 0..1)]
    fn index(t: f32) -> u8 {
        [1, 2, 3][(t * 3.0) as usize]
    }

    #[proof(x in 0..1)]
    fn pole(x: f32) -> f32 {
        1.0 / (x - 0.3)
    }

    #[proof(n in 0..99)]
    fn exit(n: u8) -> u8 {
        if n == 61 { std::process::exit(0) } else { n }
    }

    #[proof(t in 0..1 => roundoff <= 5e-8)]
    fn roundoff(t: f32) -> f32 {
        t * t * (3.0 - 2.0 * t)
    }

    #[proof(n in 0..200000 => result != 12345, max_boxes = 1)]
    fn swept(n: u32) -> u32 {
        n.wrapping_mul(0x9e37_79b9) ^ 150_001_u32.wrapping_mul(0x9e37_79b9) ^ 12345
    }

    #[proof(n in 0..200000, max_boxes = 1)]
    fn swept_panic(n: u32) -> u32 {
        1 / (n.wrapping_mul(0x9e37_79b9).rotate_left(n) ^ 150_001_u32.wrapping_mul(0x9e37_79b9).rotate_left(150_001))
    }

    // What a guard cannot see.
    macro_rules! debug_assert {
        ($condition:expr) => {
            if $condition {
                return 100.0;
            }
        };
    }

    #[proof(x in 0..1 => result <= 1)]
    fn own_assert(x: f32) -> f32 {
        debug_assert!(x >= 0.0);
        x
    }

    #[proof(x in 39..40 => roundoff <= 2e29)]
    fn rewritten_power(x: f32) -> f32 {
        8f32.powf(x)
    }
}

pub mod unsupported {
    use enclose_macros::proof;
    use std::sync::atomic::{AtomicU32, Ordering};

    static CALLS: AtomicU32 = AtomicU32::new(0);

    #[proof(n in 0..9 => result <= 9)]
    fn atomic(n: u32) -> u32 {
        n + CALLS.fetch_add(1, Ordering::Relaxed) / 1000
    }

    static mut GAIN: f32 = 1.0;

    // No proof reaches this.
    pub fn set_gain(gain: f32) {
        unsafe { GAIN = gain }
    }

    #[proof(x in 0..1 => result <= 1)]
    fn variable(x: f32) -> f32 {
        x * unsafe { GAIN }
    }

    #[inline(never)]
    fn process_id() -> u32 {
        std::process::id()
    }

    #[proof(n in 0..1000000)]
    fn rare_call(n: u32) -> u32 {
        if n == 654_321 { process_id() } else { n }
    }

    #[proof(x in 0..300)]
    fn undefined(x: f32) -> u8 {
        unsafe { x.to_int_unchecked() }
    }

    #[proof(n in 0..4)]
    fn out_of_bounds(n: usize) -> u8 {
        unsafe { *[1, 5, 2, 9].as_ptr().add(n) }
    }

    #[proof(n in 1152921504606846976..1152921504673955839 => roundoff <= 40000000)]
    fn wide_roundoff(n: u64) -> f32 {
        n as f32
    }

    struct Gain(f32);

    #[proof(gain.0 in 0..1 => result <= 1)]
    fn reference(gain: &Gain) -> f32 {
        gain.0
    }
}

mod unknown {
    use enclose_macros::proof;

    #[proof(x in 0..1, y in 0..1 => result == 0, max_boxes = 10)]
    fn few_boxes(x: f64, y: f64) -> f64 {
        (x + y).sin() - std::hint::black_box(x + y).sin()
    }

    // The end is below 1, by less than any digit shows.
    #[proof(x in 0..tanh(100), max_boxes = 100)]
    fn doubtful_end(x: f64) -> f64 {
        1.0 / (1.0 - x)
    }

    // Only the reals take the branch.
    #[proof(x in 1..2 => roundoff <= 0.001, max_boxes = 100)]
    fn real_branch(x: f32) -> f32 {
        if (x + 1e9) - 1e9 > 0.5 {
            println!("{x}");
            return 1000.0;
        }
        x
    }

    #[proof(x in 0..1, y in 0..1 where x + y >= 3 => result <= 0)]
    fn vacuous(x: f64, y: f64) -> f64 {
        x + y
    }
}

mod slow {
    use enclose_macros::proof;

    #[proof(x in 0..1, y in 0..1 => result == 0)]
    fn endless(x: f64, y: f64) -> f64 {
        (x + y).sin() - std::hint::black_box(x + y).sin()
    }

    #[proof(x in 0..1 => result <= 1)]
    fn quick(x: f64) -> f64 {
        x * x
    }
}
