//! From values to positions, without overflow anywhere in `f64`.

use super::subject::Side;

/// The point this share of the way along a side.
pub fn along((lo, hi): Side, share: f64) -> f64 {
    match share {
        ..=0.0 => lo,
        1.0.. => hi,
        _ => ((lo / 2.0 + (hi / 2.0 - lo / 2.0) * share) * 2.0).clamp(lo, hi),
    }
}

/// The values to show. Where some bounds are infinite, the largest are left out, so that a pole
/// does not flatten the rest.
pub fn extent(bounds: impl Iterator<Item = f64>) -> Side {
    let (mut finite, infinite): (Vec<f64>, Vec<f64>) = bounds.partition(|x| x.is_finite());
    finite.sort_by(f64::total_cmp);
    let cut = |pole: f64| if infinite.contains(&pole) { finite.len() / 25 } else { 0 };
    match finite[cut(f64::NEG_INFINITY)..finite.len() - cut(f64::INFINITY)] {
        [] => (0.0, 1.0),
        [only] => (only, only),
        [lo, .., hi] => (lo, hi),
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub values: Side,
    pub pixels: Side,
}

impl Axis {
    /// Widens `values` at each end by `margin` times their width, and a single value by more.
    pub fn new((lo, hi): Side, margin: f64, pixels: Side) -> Self {
        let radius = hi / 2.0 - lo / 2.0;
        let pad = match (radius, lo) {
            (0.0, 0.0) => 1.0,
            (0.0, _) => (lo.abs() / 2.0).max(f64::MIN_POSITIVE),
            _ => radius * (2.0 * margin),
        };
        Self { values: ((lo - pad).max(f64::MIN), (hi + pad).min(f64::MAX)), pixels }
    }

    /// How far along a value is, from 0 to 1 within the axis.
    pub fn share(self, value: f64) -> f64 {
        let (lo, hi) = self.values;
        (value / 2.0 - lo / 2.0) / (hi / 2.0 - lo / 2.0)
    }

    /// The position of a value, held a little beyond the ends.
    pub fn pixel(self, value: f64) -> f64 {
        self.pixels.0 + self.share(value).clamp(-0.1, 1.1) * (self.pixels.1 - self.pixels.0)
    }

    /// A few round values and their labels.
    pub fn ticks(self) -> Vec<(f64, String)> {
        let (lo, hi) = self.values;
        let largest = lo.abs().max(hi.abs());
        let rough = hi / 8.0 - lo / 8.0;
        if rough < largest * 1e-7 || rough < 1e-300 {
            return vec![(lo, format!("{lo:?}")), (hi, format!("{hi:?}"))];
        }
        let exponent = rough.log10().floor();
        let unit = 10f64.powf(exponent);
        let multiple = [1.0, 2.0, 5.0].into_iter().find(|m| m * unit >= rough).unwrap_or(10.0);
        let first = (lo / unit / multiple - 1e-6).ceil() as i64;
        let last = (hi / unit / multiple + 1e-6).floor() as i64;
        let tick = |count: i64| {
            let value: f64 = format!("{}e{exponent}", count * multiple as i64).parse().ok()?;
            let is_plain = value == 0.0 || (1e-3..1e6).contains(&largest);
            Some((value, if is_plain { format!("{value}") } else { format!("{value:e}") }))
        };
        (first..=last).filter_map(tick).collect()
    }
}
