//! `icmp` and `fcmp`.

use super::builder::{Builder, FALSE, Number, Step};
use super::fields::{Bits, Field, Source, width_of};
use super::float::from_bits;
use super::integer::NARROW;
use crate::ir::Predicate;
use enclose_runtime::roundoff::Id;

impl Builder {
    /// The condition that a predicate holds, given those for the outcomes other than equality.
    ///
    /// The four outcomes exclude each other, so a predicate that takes equality holds just where
    /// none of the outcomes that it leaves out does.
    pub(super) fn predicate(
        &mut self,
        predicate: Predicate,
        mut outcome: impl FnMut(&mut Self, usize) -> Step<Id>,
    ) -> Step<Id> {
        let mut any = FALSE;
        for (place, is_taken) in
            [predicate.less, predicate.greater, predicate.unordered].into_iter().enumerate()
        {
            if is_taken != predicate.equal {
                let condition = outcome(self, place)?;
                any = self.or(any, condition);
            }
        }
        Ok(if predicate.equal { self.not(any) } else { any })
    }

    pub fn compare_floats(&mut self, predicate: Predicate, a: Number, b: Number) -> Step<Id> {
        self.predicate(predicate, |this, outcome| {
            Ok(match outcome {
                0 => this.less(a, b),
                1 => this.less(b, a),
                _ => {
                    let (first, second) = (this.is_nan(a), this.is_nan(b));
                    this.or(first, second)
                }
            })
        })
    }

    pub fn compare(&mut self, predicate: Predicate, a: &Bits, b: &Bits) -> Step<Id> {
        if [a, b]
            .iter()
            .any(|bits| bits.fields.iter().any(|field| matches!(field.source, Source::Pointer(_))))
        {
            return self.compare_pointers(predicate, a, b);
        }
        if predicate.less == predicate.greater && predicate.less != predicate.equal {
            let differ = self.are_unequal(a, b)?;
            return Ok(if predicate.equal { self.not(differ) } else { differ });
        }
        self.predicate(predicate, |this, outcome| match outcome {
            0 => this.is_less(a, b, predicate.is_signed),
            1 => this.is_less(b, a, predicate.is_signed),
            _ => Ok(FALSE),
        })
    }

    pub fn are_unequal(&mut self, a: &Bits, b: &Bits) -> Step<Id> {
        let (a, b) = (self.settle(a), self.settle(b));
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return Ok(Self::truth(a != b));
        }
        let mut any = FALSE;
        for (a, b) in a.pieces(&b) {
            let (a, b) = (Bits::from(a), Bits::from(b));
            let differ = if a.width() == 1 {
                let (a, b) = (self.bit(&a, 0)?, self.bit(&b, 0)?);
                self.differ(a, b)
            } else {
                // Either order will do, and that of a number that may be negative needs no wrap.
                let is_signed = |bits: &Bits| matches!(bits.fields[0].source, Source::Whole(x) if self.range(x).lo < 0.0);
                let is_signed = is_signed(&a) || is_signed(&b);
                let (less, greater) =
                    (self.is_less(&a, &b, is_signed)?, self.is_less(&b, &a, is_signed)?);
                self.or(less, greater)
            };
            any = self.or(any, differ);
        }
        Ok(any)
    }

    pub fn is_nonzero(&mut self, bits: &Bits) -> Step<Id> {
        self.are_unequal(bits, &Bits::zero(bits.width()))
    }

    /// The condition `a < b`: on numbers if they are, and otherwise on their upper bits first.
    pub fn is_less(&mut self, a: &Bits, b: &Bits, is_signed: bool) -> Step<Id> {
        let (a, b, width) = (&self.settle(a), &self.settle(b), a.width());
        if let (Some(a), Some(b)) = (a.as_big(is_signed), b.as_big(is_signed)) {
            return Ok(Self::truth(a < b));
        }
        if width == 1 {
            let (a, b) = (self.bit(a, 0)?, self.bit(b, 0)?);
            let (clear, set) = if is_signed { (b, a) } else { (a, b) };
            let clear = self.not(clear);
            return Ok(self.and(clear, set));
        }
        if !is_signed && let Some(condition) = self.compare_sizes(a, b) {
            return Ok(condition);
        }
        let has_float = |bits: &Bits, other: &Bits| {
            other.as_constant().is_some() && bits.fields.iter().any(ends_a_size)
        };
        let cut = match [a, b].into_iter().zip([b, a]).find(|(bits, other)| has_float(bits, other))
        {
            Some((bits, _)) => cut_around_size(bits, is_signed),
            None => None,
        };
        let cut = match cut {
            Some(cut) => cut,
            None => match (self.number(a, is_signed)?, self.number(b, is_signed)?) {
                (Some(x), Some(y)) => return Ok(self.less(x, y)),
                _ => match self.compare_by_range(a, b, is_signed)? {
                    Some(condition) => return Ok(condition),
                    None => (width / 2).min(NARROW),
                },
            },
        };
        let ((a_low, a_high), (b_low, b_high)) = (a.split(cut), b.split(cut));
        let (less, greater) = (
            self.is_less(&a_high, &b_high, is_signed)?,
            self.is_less(&b_high, &a_high, is_signed)?,
        );
        let (below, not_greater) = (self.is_less(&a_low, &b_low, false)?, self.not(greater));
        let tie = self.and(not_greater, below);
        Ok(self.or(less, tie))
    }

    /// The unsigned order of two small numbers of either sign: a negative one is above any other.
    fn compare_by_range(&mut self, a: &Bits, b: &Bits, is_signed: bool) -> Step<Option<Id>> {
        let (false, Some(x), Some(y)) = (is_signed, self.number(a, true)?, self.number(b, true)?)
        else {
            return Ok(None);
        };
        let [x_wraps, y_wraps] = [x, y].map(|x| self.is_below(x, 0.0));
        let (less, signs_differ) = (self.less(x, y), self.differ(x_wraps, y_wraps));
        Ok(Some(self.either(signs_differ, y_wraps, less)))
    }

    /// Compares the upper bits of a float's size with a constant, as floats.
    ///
    /// Sizes are in the order of their bits, and each NaN is above them all. So the bits are below
    /// those of a size just where the float is, which no NaN is.
    fn compare_sizes(&mut self, a: &Bits, b: &Bits) -> Option<Id> {
        let (bits, limit, is_above) = match (a.as_constant(), b.as_constant()) {
            (None, Some(limit)) => (a, limit, false),
            (Some(limit), None) => (b, limit.checked_add(1)?, true),
            _ => return None,
        };
        let [Field { source: Source::Float(x, format), from, width, undefined: FALSE, .. }] =
            bits.fields[..]
        else {
            return None;
        };
        if from + width != width_of(format) - 1
            || limit >> width != 0
            || from_bits(limit << from, format).is_nan()
        {
            return None;
        }
        let size = self.abs(x);
        let is_below = self.is_below(size, from_bits(limit << from, format));
        Some(if is_above { self.not(is_below) } else { is_below })
    }
}

/// Whether a field of a float has the top bit of its exponent.
fn ends_a_size(field: &Field) -> bool {
    matches!(field.source, Source::Float(_, format) if (field.from + 1..=field.from + field.width).contains(&(width_of(format) - 1)))
}

/// A place that cuts other bits away from such a field, or a sign from its size.
fn cut_around_size(bits: &Bits, is_signed: bool) -> Option<u32> {
    let (start, field) = bits.placed().find(|(_, field)| ends_a_size(field))?;
    let Source::Float(_, format) = field.source else { return None };
    let end = start + width_of(format) - 1 - field.from;
    [end, start]
        .into_iter()
        .find(|&cut| 0 < cut && cut < bits.width())
        .filter(|_| !is_signed || end < bits.width())
}
