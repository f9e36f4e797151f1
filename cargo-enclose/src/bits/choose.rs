//! One scalar for two, of which a condition chooses: `select`, and the meeting of branches.

use super::builder::{Builder, FALSE, Number, Step, TRUE, power};
use super::fields::{Bits, Field, Source, mask, width_of};
use super::float::from_bits;
use super::integer::NARROW;
use enclose_runtime::roundoff::Id;

impl Builder {
    /// `if condition { a } else { b }`, which is poison only where the one chosen is.
    pub fn choose(&mut self, condition: Id, a: &Bits, b: &Bits) -> Bits {
        if condition == FALSE {
            return b.clone();
        } else if condition == TRUE || a == b {
            return a.clone();
        }
        // Only the fields' own flags say what is spoiled here.
        let before = self.poison;
        let chosen = self.choose_whole(condition, a, b).unwrap_or_else(|| {
            Bits::join(a.pieces(b).iter().map(|(a, b)| self.choose_field(condition, a, b)))
        });
        self.poison = before;
        chosen
    }

    /// Two plain integers become one number, so that later arithmetic sees it whole.
    fn choose_whole(&mut self, condition: Id, a: &Bits, b: &Bits) -> Option<Bits> {
        let is_plain = |bits: &Bits| {
            let is_whole = |field: &&Field| matches!(field.source, Source::Whole(_));
            let is_number = |field: &Field| {
                field.undefined == FALSE
                    && field.poison == bits.fields[0].poison
                    && !field.is_void()
                    && !matches!(field.source, Source::Float(..) | Source::Pointer(_))
            };
            bits.fields.iter().all(is_number) && bits.fields.iter().filter(is_whole).count() <= 1
        };
        let is_mask = |bits: &Bits| {
            bits.fields.iter().all(|field| as_repeated(field).is_some()) && bits.fields.len() == 1
        };
        if !is_plain(a) || !is_plain(b) || (is_mask(a) && is_mask(b)) {
            return None;
        }
        let (x, y, width) = (self.congruent(a).ok()??, self.congruent(b).ok()??, a.width());
        // A constant takes the sign that keeps it near the other.
        let beside = |this: &mut Self, x: Number, other: Number| {
            let is_unsigned = other.range.lo >= 0.0 && other.range.hi >= power(width - 1);
            if x.range.is_point() && x.range.lo < 0.0 && is_unsigned && width <= NARROW {
                this.plus(x, power(width))
            } else {
                x
            }
        };
        let (x, y) = (beside(self, x, y), beside(self, y, x));
        let poison = self.either(condition, a.fields[0].poison, b.fields[0].poison);
        Some(Bits::whole(self.select(condition, x, y), width).with_poison(poison))
    }

    fn choose_field(&mut self, condition: Id, a: &Field, b: &Field) -> Bits {
        let poison = self.either(condition, a.poison, b.poison);
        let undefined = self.either(condition, a.undefined, b.undefined);
        let [x, y] = [a, b].map(|field| Field { poison: FALSE, undefined: FALSE, ..field.clone() });
        let chosen = match (a.is_void(), b.is_void()) {
            (true, _) => y.into(),
            (_, true) => x.into(),
            _ => match self.choose_source(condition, &x, &y) {
                Ok(chosen) => chosen,
                // Bits that have no common form are as a rule dead. Reading them is then refused.
                Err(_) => return Bits::undefined(a.width).with_poison(poison),
            },
        };
        chosen.fields.into_iter().map(|field| Field { poison, undefined, ..field }).collect()
    }

    fn choose_source(&mut self, condition: Id, a: &Field, b: &Field) -> Step<Bits> {
        if a == b {
            return Ok(a.clone().into());
        }
        if let Some((like, Some(x), Some(y))) = [a, b]
            .into_iter()
            .find(|it| matches!(it.source, Source::Float(..)))
            .map(|like| (like, self.in_float(a, like), self.in_float(b, like)))
        {
            let chosen = self.select(condition, x, y);
            return Ok(Field { source: Source::Float(chosen, self.format(chosen)), ..*like }.into());
        }
        if [a, b].iter().any(|field| matches!(field.source, Source::Pointer(_))) {
            return self.choose_pointer(condition, &a.clone().into(), &b.clone().into());
        }
        if let (Some(x), Some(y)) = (as_repeated(a), as_repeated(b)) {
            return Ok(Bits::repeated(self.either(condition, x, y), a.width));
        }
        let (a, b, mut limbs) = (Bits::from(a.clone()), Bits::from(b.clone()), Vec::new());
        for (a, b) in a.limbs(NARROW).iter().zip(&b.limbs(NARROW)) {
            let (x, y) = (self.narrow(a)?, self.narrow(b)?);
            limbs.push(Bits::whole(self.select(condition, x, y), a.width()));
        }
        Ok(Bits::join(limbs))
    }

    /// A float that has a field where another field of a float lies.
    fn in_float(&mut self, field: &Field, like: &Field) -> Option<Number> {
        let Source::Float(_, format) = like.source else { return None };
        match field.source {
            Source::Float(x, own) if own == format && field.from == like.from => Some(x),
            Source::Constant(value) => {
                // A NaN keeps no bits. One with a payload is as a rule an integer, such as -1.
                let bits = value << like.from & mask(width_of(format));
                let has_payload = bits & mask(format.fraction_bits() - 1) != 0;
                let is_lost = has_payload && from_bits(bits, format).is_nan();
                (!is_lost).then(|| self.float_constant(bits, format))
            }
            _ => None,
        }
    }

    /// The condition that a field repeats, or by which it is chosen from a constant and something
    /// else.
    pub(super) fn condition_in(&self, field: &Field) -> Option<Id> {
        match field.source {
            Source::Repeated(condition) => Some(condition),
            Source::Whole(x) | Source::Float(x, _) => {
                let is_constant = |x: &Number| self.kernel.program.value(x.id).is_some();
                self.branches(x)
                    .filter(|(_, both)| both.iter().any(is_constant))
                    .map(|(condition, _)| condition)
            }
            _ => None,
        }
    }

    /// A field where a condition has this outcome. The result may be used only there.
    pub(super) fn given(&self, field: &Field, condition: Id, outcome: bool) -> Bits {
        let outcome_of = |other: Id| {
            (other == condition || self.are_opposite(other, condition))
                .then_some(outcome == (other == condition))
        };
        let chosen = |x: Number| {
            let branch = self
                .branches(x)
                .and_then(|(other, both)| Some(both[usize::from(!outcome_of(other)?)]));
            branch.unwrap_or(x)
        };
        let source = match field.source {
            Source::Repeated(other) => {
                let known =
                    Bits::repeated(outcome_of(other).map_or(other, Self::truth), field.width);
                return known
                    .fields
                    .into_iter()
                    .map(|it| Field { poison: field.poison, undefined: field.undefined, ..it })
                    .collect();
            }
            Source::Whole(x) => Source::Whole(chosen(x)),
            Source::Float(x, format) => Source::Float(chosen(x), format),
            _ => field.source.clone(),
        };
        Field { source, ..*field }.into()
    }

    /// `if index < … { … } else { … }` over the values for the indices from `first` on.
    pub fn choose_among(&mut self, index: Number, first: f64, values: &[Bits]) -> Bits {
        let [_, _, ..] = values else { return values[0].clone() };
        let (low, high) = values.split_at(values.len() / 2);
        let middle = first + low.len() as f64;
        let (a, b) = (self.choose_among(index, first, low), self.choose_among(index, middle, high));
        let is_low = self.is_below(index, middle);
        self.choose(is_low, &a, &b)
    }
}

/// The condition that each bit of a field is, if they are all alike.
pub(super) fn as_repeated(field: &Field) -> Option<Id> {
    match field.source {
        Source::Repeated(condition) => Some(condition),
        Source::Constant(0) => Some(FALSE),
        Source::Constant(value) if value == mask(field.width) => Some(TRUE),
        _ => None,
    }
}
