//! The force density method in affine forms.
//!
//! The unknowns are each bar's force density q = N/L, the free displacements u, and the difference
//! Δu between those of each bar's ends. With d the vector along a bar,
//!
//! ```text
//! for each bar:      d·Δu - q L³/(EA) = 0   and   Δu - uⱼ + uᵢ = 0
//! for each freedom:  Σ ±q d = f
//! ```
//!
//! Every entry but the compliance L³/(EA) is linear in the coordinates, so almost nothing is lost
//! in forming the system. The stiffness matrix would lose much more, and square the condition.
//! Δu is an unknown of its own because the error bounds of uᵢ and uⱼ grow along a slender truss,
//! and would not cancel.

use super::model::{Bar, Freedoms};
use super::solution::overflow;
use super::{Solution, Truss};
use crate::error::Error;
use crate::linear::{AffineMatrix, normalizer};
use crate::number::{Affine, Interval, Symbol};

/// A bar's forms.
struct Element {
    span: [Affine; 2],
    length: Affine,
    per_area: Affine,
    compliance: Affine,
}

impl Element {
    fn new(bar: &Bar, positions: &[[Affine; 2]]) -> Self {
        let [from, to] = bar.ends().map(|end| &positions[end]);
        let span = [&to[0] - &from[0], &to[1] - &from[1]];
        // The reciprocals are the parameters, so that the compliance is linear in each.
        let per_area = Affine::from(bar.area.recip());
        let first_private = Symbol::fresh();
        let square = span[0].powi(2) + span[1].powi(2);
        let mut compliance = square.powf(Affine::from(1.5)) * &per_area * bar.modulus.recip();
        // The later symbols, the modulus's among them, enter the system nowhere else.
        compliance.fuse(|symbol, _| symbol > first_private);
        Self { span, length: square.sqrt(), per_area, compliance }
    }
}

pub(super) fn solve(truss: &Truss, freedoms: &Freedoms) -> Result<Solution, Error> {
    let positions: Vec<_> =
        truss.joints.iter().map(|joint| joint.position.map(Affine::from)).collect();
    let elements: Vec<_> = truss.bars.iter().map(|bar| Element::new(bar, &positions)).collect();
    let (bars, n) = (elements.len(), 3 * elements.len() + freedoms.loads.len());
    // Displacements are in a unit that makes both terms of a bar's equation alike in size.
    let log_ratio = |e: &Element| (e.compliance.hi() / e.length.hi()).log2();
    let per_unit = normalizer((elements.iter().map(log_ratio).sum::<f64>() / bars as f64).exp2());

    let mut entries = Vec::new();
    for (m, (bar, element)) in truss.bars.iter().zip(&elements).enumerate() {
        let difference = |axis: usize| n - 2 * bars + 2 * m + axis;
        entries.push((m, m, &element.compliance * -per_unit));
        for (axis, span) in element.span.iter().enumerate() {
            entries.push((m, difference(axis), span.clone()));
            entries.push((difference(axis), difference(axis), (-1).into()));
        }
        for (i, axis, sign) in freedoms.of(bar) {
            entries.push((difference(axis), bars + i, sign.into()));
            entries.push((bars + i, m, &element.span[axis] * sign));
        }
    }
    let mut loads = vec![Affine::from(0); bars];
    loads.extend(freedoms.loads.iter().map(|&load| Affine::from(load)));
    loads.resize(n, 0.into());
    let matrix = AffineMatrix::from_entries((n, n), entries).map_err(|_| overflow())?;
    let x = matrix.try_solve(&loads).map_err(|_| overflow())?.ok_or_else(|| {
        Error::new(
            "the truss may be a mechanism, or its tolerances are too wide to prove otherwise",
        )
    })?;

    let results = elements.iter().zip(&x).map(|(element, density)| {
        let force = density * &element.length;
        [force.interval(), (&force * &element.per_area).interval()]
    });
    Solution::new(truss, freedoms, results, |i| Interval::from(&x[bars + i]) / per_unit)
}
