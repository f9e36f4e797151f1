//! Structs, methods, operators and names, as vector and colour crates write them.

in_both_formats! {
    use core::ops::{Add, AddAssign, Mul, Neg};

    mod math {
        use super::*;

        pub(super) fn sqrt(x: F) -> F {
            F::sqrt(x)
        }
    }

    #[derive(Clone, Copy)]
    pub struct Vec2 {
        pub x: F,
        pub y: F,
    }

    pub const fn vec2(x: F, y: F) -> Vec2 {
        Vec2 { x, y }
    }

    impl Add for Vec2 {
        type Output = Self;
        fn add(self, rhs: Self) -> Self::Output {
            Self { x: self.x.add(rhs.x), y: self.y + rhs.y }
        }
    }

    impl Add<&Vec2> for Vec2 {
        type Output = Vec2;
        fn add(self, rhs: &Vec2) -> Vec2 {
            self.add(*rhs)
        }
    }

    impl AddAssign for Vec2 {
        fn add_assign(&mut self, rhs: Self) {
            *self = *self + rhs;
        }
    }

    impl Mul<F> for Vec2 {
        type Output = Self;
        fn mul(self, k: F) -> Self {
            vec2(self.x * k, self.y * k)
        }
    }

    impl Mul<Vec2> for F {
        type Output = Vec2;
        fn mul(self, v: Vec2) -> Vec2 {
            v * self
        }
    }

    impl Neg for Vec2 {
        type Output = Self;
        fn neg(self) -> Self {
            self * -1.0
        }
    }

    impl Vec2 {
        pub const ZERO: Self = vec2(0.0, 0.0);

        pub fn dot(self, Self { x, y }: Self) -> F {
            self.x * x + self.y * y
        }

        #[guard(self in -2..2 => result >= 0, report = LENGTH)]
        pub fn length(&self) -> F {
            math::sqrt(self.dot(*self))
        }

        #[guard(self in -2..2, to in -1..1, t in 0..1 => result in -2.001..2.001, report = LERP)]
        pub fn lerp(self, to: &Self, t: F) -> Self {
            let mut sum = Self::ZERO + to;
            sum += (1.0 - t) * (self + -*to);
            Self { y: 0.5 * sum.y, ..sum }
        }

        #[guard(self.x in -2..2, self.y in -2..2 => abs(result) <= 1.001, report = LIMIT)]
        pub fn limit(self) -> Self {
            let length = self.length();
            if length > 1.0 { self * length.recip() } else { self }
        }
    }

    pub struct Gray(pub F);

    #[derive(Clone, Copy, PartialEq)]
    pub enum Curve {
        Linear,
        Square,
    }

    pub trait Shade {
        fn shade(self, curve: Curve) -> Gray;
    }

    impl Shade for F {
        #[guard(self in 0..1 => result.0 in 0..1, report = SHADE)]
        fn shade(self, curve: Curve) -> Gray {
            match curve {
                Curve::Linear => Gray(self),
                Curve::Square => Gray(self * self),
            }
        }
    }

    pub struct Smoother {
        pub state: [F; 2],
        pub rate: F,
    }

    impl Smoother {
        #[guard(self.state in -1..1, self.rate in 0.25..0.5, x in -0.5..0.5
            => new.self.state in -1..1 && new.self.state[1] == old.self.state[0], report = STEP)]
        pub fn step(&mut self, x: F) -> F {
            self.state[1] = self.state[0];
            let level = &mut self.state[0];
            *level += self.rate * (x - *level);
            self.state[0] - self.state[1]
        }
    }
}

#[test]
fn methods_and_operators_are_inlined() {
    check!(Vec2::LERP, x in -2.0..2.0, y in -2.0..2.0, a in -1.0..1.0, b in -1.0..1.0, t in 0.0..1.0 => {
        let Vec2 { x, y } = vec2(x, y).lerp(&vec2(a, b), t);
        [x, y]
    });
    check!(Vec2::LIMIT, x in -2.0..2.0, y in -2.0..2.0 => [vec2(x, y).limit().x, vec2(x, y).limit().y]);
    check!(Vec2::LENGTH, x in -2.0..2.0, y in -2.0..2.0 => [vec2(x, y).length()]);
}

#[test]
fn traits_and_enums_are_followed() {
    check!(SHADE, x in 0.0..1.0 => [x.shade(Curve::Linear).0, x.shade(Curve::Square).0]);
}

#[test]
fn state_changes_through_a_reference() {
    check!(Smoother::STEP, a in -1.0..1.0, rate in 0.25..0.5, x in -0.5..0.5 => {
        [Smoother { state: [a, -a], rate }.step(x)]
    });
}
