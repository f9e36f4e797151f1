//! Conversions between machine numbers that never change the value. `as` wraps or saturates in
//! silence, and a wrapped exponent is a false proof, so the crate's lints deny it.

/// An integer in another type, where a limit of the problem is known to make it fit.
///
/// # Panics
///
/// If it does not fit after all.
#[inline]
#[track_caller]
pub(crate) fn narrow<Narrow>(value: impl TryInto<Narrow>) -> Narrow {
    value.try_into().ok().expect("a limit keeps this number small")
}

/// A float as an integer, if it is one that fits.
#[inline]
pub(crate) fn whole<Integer: TryFrom<i64>>(x: f64) -> Option<Integer> {
    #[expect(clippy::cast_possible_truncation, reason = "the value is checked below")]
    let n = x as i64;
    // The cast saturates, and the largest `i64` rounds back to 2^63.
    if n as f64 == x && n != i64::MAX { n.try_into().ok() } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_floats_that_fit_convert() {
        assert_eq!(whole(-2_147_483_648.0), Some(i32::MIN));
        assert_eq!(whole(-0.0), Some(0_u8));
        assert_eq!(whole::<i32>(2_147_483_648.0), None);
        for x in [0.5, 2f64.powi(63), -2f64.powi(64), f64::INFINITY, f64::NAN] {
            assert_eq!(whole::<i64>(x), None, "{x}");
        }
    }
}
