//! Normalising a vector, with a proof that no input makes a NaN.

#[enclose::kernels]
mod vector {
    use std::ops::Mul;

    #[derive(Clone, Copy, Debug)]
    pub struct Vec3 {
        pub x: f32,
        pub y: f32,
        pub z: f32,
    }

    impl Mul<f32> for Vec3 {
        type Output = Self;

        fn mul(self, k: f32) -> Self {
            Self::new(self.x * k, self.y * k, self.z * k)
        }
    }

    impl Vec3 {
        pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);

        pub const fn new(x: f32, y: f32, z: f32) -> Self {
            Self { x, y, z }
        }

        pub fn dot(self, other: Self) -> f32 {
            self.x * other.x + self.y * other.y + self.z * other.z
        }

        pub fn length(self) -> f32 {
            self.dot(self).sqrt()
        }

        /// Without the `where` clause the build fails, and names a vector of length zero.
        #[guard(
            self in -10..10 where self.x^2 + self.y^2 + self.z^2 >= 0.01
            => result in -1..1 && roundoff <= 1e-6,
            report = NORMALIZE
        )]
        pub fn normalize(self) -> Self {
            self * self.length().recip()
        }

        /// Safe for every vector in range, as short ones give zero.
        #[guard(self in -1e18..1e18 => result in -1..1)]
        pub fn normalize_or_zero(self) -> Self {
            let length = self.length();
            if length > 1e-6 { self * length.recip() } else { Self::ZERO }
        }
    }
}

fn main() {
    use vector::Vec3;
    println!("{:?}", Vec3::new(1.0, 2.0, -2.0).normalize());
    println!("{:?}", Vec3::new(0.0, 1e-30, 0.0).normalize_or_zero());
    println!("normalize: {:.4}", Vec3::NORMALIZE);
}
