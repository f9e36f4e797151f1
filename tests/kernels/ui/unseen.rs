//! Code that means something else than it seems to. Each of these guards is false.
#![allow(unused, non_upper_case_globals, overflowing_literals)]

use enclose::{guard, kernels};

const K: f32 = 9.0;
const three: u8 = 3;

struct Counter {
    count: u8,
}

#[derive(Clone, Copy)]
struct Meters(f32);

impl Meters {
    fn scaled(self) -> f32 {
        self.0 * 9.0
    }
}

#[kernels]
mod own_method_wins {
    use super::Meters;

    trait Scale {
        fn scaled(self) -> f32;
    }

    impl Scale for Meters {
        fn scaled(self) -> f32 {
            self.0
        }
    }

    #[guard(m.0 in 0..1 => result <= 1)]
    fn run(m: Meters) -> f32 {
        m.scaled()
    }
}

#[kernels]
mod names {
    mod private {
        const K: f32 = 1.0;
    }

    mod small {
        pub const GAIN: f32 = 1.0;
    }

    mod large {
        pub const GAIN: f32 = 9.0;
    }

    use self::private::*;
    use super::*;

    #[cfg(any())]
    use small::*;

    #[cfg(all())]
    use large::*;

    const N: usize = 1;
    const TABLE: [f32; 1] = [
        #[cfg(any())]
        1.0,
        9.0,
    ];

    #[guard(x in 0..1 => result <= 1)]
    fn private_is_not_imported(x: f32) -> f32 {
        x * K
    }

    #[guard(x in 0..1 => result <= 1)]
    fn glob_under_cfg(x: f32) -> f32 {
        x * GAIN
    }

    #[guard(x in 0..1 => result <= 1)]
    fn cfg_in_a_constant(x: f32) -> f32 {
        x * TABLE[0]
    }

    #[guard(x in 0..1 => result <= 1)]
    fn generic_hides_constant<const N: usize>(x: f32) -> f32 {
        x * N as f32
    }

    mod made_by_a_macro {
        use super::small::*;

        macro_rules! gain {
            () => {
                const GAIN: f32 = 9.0;
            };
        }
        gain!();

        #[guard(x in 0..1 => result <= 1)]
        fn run(x: f32) -> f32 {
            x * GAIN
        }
    }
}

#[kernels]
mod impls {
    struct Bomb(f32);

    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!();
        }
    }

    #[derive(Debug)]
    enum Never {
        Equal,
    }

    impl PartialEq for Never {
        fn eq(&self, _: &Self) -> bool {
            false
        }
    }

    struct Zero;

    impl std::iter::Sum<f32> for Zero {
        fn sum<I>(_: I) -> Self {
            Zero
        }
    }

    #[guard(x in 0..1)]
    fn destructor(x: f32) -> f32 {
        Bomb(x).0
    }

    #[guard]
    fn own_equality() {
        assert_eq!(Never::Equal, Never::Equal);
    }

    #[guard(xs in 1..2 => result >= 2)]
    fn own_sum(xs: [f32; 2]) -> Zero {
        xs.into_iter().sum()
    }
}

#[guard(x in 0..1 => result <= 1)]
fn item_hides_variable(x: f32) -> f32 {
    let k = 1.0;
    {
        const k: f32 = 9.0;
        x * k
    }
}

#[guard(n in 0..9 => result == 0)]
fn constant_as_pattern(n: u8) -> f32 {
    match n {
        three => 0.0,
        _ => 9.0,
    }
}

#[guard]
fn typed_by_a_field(twice: bool) -> Counter {
    let count = if twice { 200 } else { 0 };
    Counter { count: count + 100 }
}

#[guard]
fn typed_by_dead_code(twice: bool) -> f32 {
    let count = if twice { 200 } else { 0 };
    if false {
        let _: u8 = count;
    }
    (count + 100) as f32
}

#[guard(=> result >= 0)]
fn literal_wraps() -> f32 {
    0xff_i8 as f32
}

#[guard(x in 0..1 => result[0] <= 0.5)]
fn place_comes_first(x: f32) -> [f32; 2] {
    let (mut sums, mut i) = ([0.0; 2], 0);
    sums[i] += {
        i = 1;
        &x
    };
    sums
}

#[guard(x in 0..1 => roundoff <= 1e-30)]
fn no_result(x: &mut f32) {
    *x *= 0.3;
}

#[guard(x in 39..40 => roundoff <= 2e29)]
fn optimised_power(x: f32) -> f32 {
    8f32.powf(x)
}

fn main() {}
