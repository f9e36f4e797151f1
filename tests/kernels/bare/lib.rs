//! A crate without `std`, whose proofs are an optional dependency. If anything linked `std`, its
//! panic handler would clash with this one.
#![no_std]
#![no_implicit_prelude]
#![deny(warnings, missing_docs)]

#[panic_handler]
fn panic(_: &::core::panic::PanicInfo) -> ! {
    loop {}
}

/// A function on its own.
#[cfg_attr(feature = "proofs", ::enclose_macros::guard(t in 0..1 => result in 0..1, report = SMOOTH))]
pub const fn smoothstep(t: f32) -> f32 {
    t * t * (3.0 - 2.0 * t)
}

/// A module of them.
#[cfg_attr(feature = "proofs", ::enclose_macros::kernels)]
pub mod filters {
    /// One pole.
    pub struct Smoother {
        /// The last output.
        pub level: f32,
    }

    impl ::core::ops::Mul<f32> for Smoother {
        type Output = f32;
        fn mul(self, gain: f32) -> f32 {
            self.level * gain
        }
    }

    impl Smoother {
        /// The next output.
        #[cfg_attr(feature = "proofs", guard(self in -1..1, x in -9..9 => result in -1..1, report = STEP))]
        pub fn step(self, x: f32) -> f32 {
            self * 0.5 + x.clamp(-1.0, 1.0) * 0.5
        }
    }

    /// Another level.
    pub mod ramps {
        /// A sum whose counter has no stated type.
        #[cfg_attr(feature = "proofs", ::enclose_macros::guard(x in 0..1, report = RAMP))]
        pub const fn ramp(x: f32) -> f32 {
            let (mut sum, mut i) = (0.0, 200);
            while i < 202 {
                sum += x * i as f32;
                i += 1;
            }
            sum
        }
    }
}

#[cfg(feature = "proofs")]
const _: () = {
    ::core::assert!(SMOOTH.range().hi() == 1.0 && SMOOTH.roundoff() < 2e-7);
    ::core::assert!(SMOOTH.range().contains(0.5) && SMOOTH.assumed_ulps().is_none());
    ::core::assert!(filters::Smoother::STEP.range().lo() == -1.0);
    ::core::assert!(filters::ramps::RAMP.range().hi() == 401.0);
};
