//! The numbers of each parameter's type that lie in its range.

use super::leaf::{Leaf, Scalar};
use super::statement::Contract;
use enclose_runtime::number::Rational;
use enclose_runtime::roundoff::{Floats, Names, Program, covers, end_bound, names_in, range_of};
use std::collections::hash_map::{Entry, HashMap};

impl Contract {
    pub(super) fn read_ranges(&mut self) -> Result<(), String> {
        let range_for =
            |path: &str| range_of(self.attribute.variables.iter().map(String::as_str), path);
        for name in &self.attribute.variables {
            if !self
                .parameters
                .iter()
                .chain(self.values.iter().map(|it| &it.0))
                .any(|leaf| covers(name, &leaf.path))
            {
                return Err(format!(
                    "`{name}` is no number among the parameters: remove its range"
                ));
            }
        }
        for (leaf, slot) in &self.values {
            let Some(variable) = range_for(&leaf.path) else { continue };
            let ([lo, hi], value) =
                (self.outer_ends(variable, leaf.scalar)?, leaf.scalar.exact(*slot));
            if !value.is_some_and(|value| lo <= value && value <= hi) {
                return Err(format!(
                    "`{}` is {}, which is outside its range",
                    leaf.path,
                    leaf.scalar.show(*slot)
                ));
            }
        }
        // The elements of an array share their ends, which may take many digits to find.
        let mut known = HashMap::new();
        for place in 0..self.parameters.len() {
            let Leaf { path, scalar, .. } = &self.parameters[place];
            let Some(variable) = range_for(path) else {
                if *scalar == Scalar::Bool || path.starts_with('_') {
                    continue;
                }
                return Err(format!(
                    "`{path}` has no range: add `{path} in a..b` to the attribute"
                ));
            };
            let scalar = *scalar;
            if matches!(scalar, Scalar::Float(_)) && self.attribute.model.variables[variable].whole
            {
                return Err(format!(
                    "`{path}` is a float, so its range cannot be `int`: remove the type"
                ));
            }
            let (ends, sure) = match known.entry((variable, scalar)) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert((
                    self.outer_ends(variable, scalar)?,
                    self.ends(variable, scalar, false)?,
                )),
            }
            .clone();
            self.doubtful.extend((sure != ends).then_some((place, sure)));
            let limbs = &mut self.parameters[place].limbs;
            if let Scalar::Float(_) = scalar {
                limbs[0].range =
                    Floats::between(ends[0].enclosure().lo(), ends[1].enclosure().hi());
                continue;
            }
            let ends = ends.map(|end| end.to_big().to_integer());
            *limbs = scalar.whole_inputs(&ends);
            self.wide.extend((limbs.len() > 1).then_some((place, ends)));
        }
        Ok(())
    }

    /// Whether these slots of the parameters are surely within their ranges.
    pub fn is_surely_allowed(&self, slots: &[u128]) -> bool {
        self.doubtful.iter().all(|(place, [lo, hi])| {
            let value = self.parameters[*place].scalar.exact(slots[*place]);
            value.is_some_and(|value| *lo <= value && value <= *hi)
        })
    }

    fn outer_ends(&self, variable: usize, scalar: Scalar) -> Result<[Rational; 2], String> {
        let (ends, name) =
            (self.ends(variable, scalar, true)?, &self.attribute.variables[variable]);
        if ends[0] > ends[1] {
            return Err(format!(
                "no value of its type lies in the range of `{name}`, whose ends are exact: widen it"
            ));
        }
        Ok(ends)
    }

    /// The least and the greatest value of a type that may be in the range of a variable, or else
    /// that surely is.
    fn ends(
        &self,
        variable: usize,
        scalar: Scalar,
        is_outer: bool,
    ) -> Result<[Rational; 2], String> {
        let (model, name) = (&self.attribute.model, &self.attribute.variables[variable]);
        let limits = match scalar {
            Scalar::Float(format) => [-format.greatest(), format.greatest()]
                .map(|end| Rational::from_f64(end).expect("it is finite")),
            _ => scalar.limits().map(Rational::from),
        };
        let (declared, mut ends, mut program) =
            (&model.variables[variable], limits, Program::default());
        for (end, upper) in [(declared.lo, false), (declared.hi, true)] {
            let Some(end) = end else { continue };
            let mut names = Names::new();
            for node in names_in(&model.graph, end) {
                let &[value] = &self.constants(node, &mut program)?[..] else {
                    return Err(format!("an end of the range of `{name}` is not one constant"));
                };
                names.push((node, value));
            }
            let found = end_bound(&model.graph, (end, upper == is_outer), &names, &program)
                .ok_or_else(|| format!("an end of the range of `{name}` is undefined"))?;
            let (found, end) = (inward(found, scalar, upper), &mut ends[usize::from(upper)]);
            if (found < *end) == upper {
                *end = found;
            }
        }
        Ok(ends)
    }
}

/// The first number of a type's kind from an end inward. One beyond all floats stays as it is.
fn inward(end: Rational, scalar: Scalar, upper: bool) -> Rational {
    let Scalar::Float(format) = scalar else { return if upper { end.floor() } else { end.ceil() } };
    let around = end.enclosure();
    let float = if upper { format.floor(around.lo()) } else { format.ceil(around.hi()) };
    Rational::from_f64(float).unwrap_or(end)
}
