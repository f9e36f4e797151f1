//! Ties an attribute to a signature, and adds both to a kernel.

use super::attribute::Attribute;
use super::description::Description;
use super::leaf::{Leaf, Scalar};
use super::signature::{leaves_of, leaves_of_list};
use crate::bits::{Builder, TRUE};
use enclose_runtime::graph::Node;
use enclose_runtime::number::Rational;
use enclose_runtime::roundoff::{Claim, Format, Id, Kernel, Meanings, Misuse, Op, Program, covers};
use num_bigint::BigInt;

/// Why a proof cannot start.
#[derive(Clone, Debug)]
pub enum Refusal {
    BadInput(String),
    Unsupported(String),
}

pub struct Contract {
    pub parameters: Vec<Leaf>,
    pub results: Vec<Leaf>,
    pub ulps: Option<f64>,
    pub max_boxes: Option<u64>,
    pub(super) attribute: Attribute,
    /// The numbers in the Rust values that the attribute names.
    pub(super) values: Vec<(Leaf, u128)>,
    /// The parameters whose limbs reach beyond their ranges, and the ends of those.
    pub(super) wide: Vec<(usize, [BigInt; 2])>,
    /// Those with an end that cannot be told from their numbers, and the ends of what is surely
    /// within. A proof takes in the doubtful numbers, but none of them is a counterexample.
    pub(super) doubtful: Vec<(usize, [Rational; 2])>,
}

impl Contract {
    pub fn new(description: &Description) -> Result<Self, Refusal> {
        let Description { bindings, ulps, max_boxes, .. } = description;
        let places = (0..).map(|place| format!(".{place}"));
        let mut parameters =
            leaves_of_list(&description.parameter_types, places).map_err(Refusal::Unsupported)?;
        for leaf in &mut parameters {
            leaf.path = match bindings.iter().find(|(_, path)| covers(path, &leaf.path)) {
                Some((name, path)) => leaf.path.replacen(path, name, 1),
                // No attribute can name this, so it takes no other parameter's range.
                None => format!("_#{}", &leaf.path[1..]),
            };
        }
        let results =
            leaves_of(&description.result_type, "result").map_err(Refusal::Unsupported)?;
        let values =
            leaves_of_list(&description.value_types, description.value_names.iter().cloned());
        let values = values
            .map_err(Refusal::Unsupported)?
            .into_iter()
            .zip(description.value_slots.iter().copied());
        let attribute =
            Attribute::parse(&description.text, &description.written).map_err(Refusal::BadInput)?;
        if let Some(name) = attribute.variables.iter().find(|name| name.starts_with("Self::")) {
            return Err(Refusal::Unsupported(format!(
                "a range for `{name}`, which is outside the function's scope"
            )));
        }
        if let Some((name, _)) =
            bindings.iter().find(|(name, _)| name == "result" || name == "roundoff")
        {
            return Err(Refusal::BadInput(format!(
                "`{name}` has its own meaning in a proof: rename the parameter"
            )));
        }
        let (ulps, max_boxes, values) = (*ulps, *max_boxes, values.collect());
        let (wide, doubtful) = Default::default();
        let mut contract =
            Self { parameters, results, ulps, max_boxes, attribute, values, wide, doubtful };
        contract.read_ranges().and_then(|()| contract.judged()).map_err(Refusal::BadInput)?;
        Ok(contract)
    }

    /// The numbers in the Rust value by a name, which are none if there is no such value.
    pub(super) fn constants(&self, node: Node, program: &mut Program) -> Result<Vec<Id>, String> {
        let name = self.attribute.name_of(node);
        let mut seen = std::collections::HashSet::new();
        let named = self
            .values
            .iter()
            .filter(|(leaf, _)| covers(name, &leaf.path) && seen.insert(&leaf.path));
        let constant = |(leaf, slot): &(Leaf, u128)| {
            let value = leaf.scalar.exact(*slot).ok_or_else(|| {
                format!("`{}` is not finite: for an end of a range, write `inf`", leaf.path)
            })?;
            Ok(program.fraction(&value))
        };
        named.map(constant).collect()
    }

    pub fn reads_roundoff(&self) -> bool {
        self.attribute
            .terms()
            .claimed_names()
            .into_iter()
            .any(|node| self.attribute.name_of(node) == "roundoff")
    }

    /// What some names mean, among these leaves with their limbs and the Rust values.
    fn meanings<'l>(
        &self,
        names: Vec<Node>,
        leaves: impl Iterator<Item = (&'l Leaf, &'l Vec<Id>)> + Clone,
        program: &mut Program,
    ) -> Result<Meanings, String> {
        let meaning = |node| {
            let (name, mut ids) = (self.attribute.name_of(node), self.constants(node, program)?);
            ids.extend(
                leaves
                    .clone()
                    .filter(|(leaf, _)| covers(name, &leaf.path))
                    .map(|(_, limbs)| program.joined(limbs)),
            );
            if name == "roundoff" && leaves.clone().any(|(leaf, _)| covers("result", &leaf.path)) {
                ids.push(program.apply(Op::Roundoff, Format::Exact, &[]));
            }
            match ids.is_empty() {
                true => Err(format!(
                    "`{name}` is no number of a parameter, a constant or, after `=>`, the result"
                )),
                false => Ok((node, ids)),
            }
        };
        names.into_iter().map(meaning).collect()
    }

    fn worded(&self, Misuse(name, advice): Misuse) -> String {
        format!("at `{}`: {advice}", self.attribute.name_of(name))
    }

    /// Adds the parameters and the `where` clause to a kernel, and gives the limbs of each
    /// parameter.
    pub fn add_inputs(&self, kernel: &mut Kernel) -> Result<Vec<Vec<Id>>, String> {
        let inputs = add_limbs(kernel, &self.parameters);
        for (place, ends) in &self.wide {
            let limits = self.parameters[*place].scalar.limits();
            for upper in [false, true]
                .into_iter()
                .filter(|&upper| ends[usize::from(upper)] != limits[usize::from(upper)])
            {
                let (value, end) = (
                    kernel.program.joined(&inputs[*place]),
                    ends[usize::from(upper)].clone().into(),
                );
                let is_beyond = kernel.program.beyond(value, &end, !upper, true);
                let holds = kernel.program.not(is_beyond);
                kernel.assume(holds);
            }
        }
        let terms = self.attribute.terms();
        let meanings = self.meanings(
            terms.assumed_names(),
            self.parameters.iter().zip(&inputs),
            &mut kernel.program,
        )?;
        terms.assume(kernel, &meanings).map_err(|it| self.worded(it))?;
        Ok(inputs)
    }

    /// Adds the results, which have these limbs, and the claim.
    pub fn add_claim(
        &self,
        kernel: &mut Kernel,
        inputs: &[Vec<Id>],
        results: &[Vec<Id>],
    ) -> Result<Claim, String> {
        kernel.results = results.iter().map(|limbs| kernel.program.joined(limbs)).collect();
        let is_float = |(leaf, _): &(&Leaf, &Id)| matches!(leaf.scalar, Scalar::Float(_));
        let floats = Vec::from_iter(
            self.results.iter().zip(&kernel.results).filter(is_float).map(|(_, &id)| id),
        );
        let (terms, leaves) = (
            self.attribute.terms(),
            self.parameters.iter().zip(inputs).chain(self.results.iter().zip(results)),
        );
        let meanings = self.meanings(terms.claimed_names(), leaves, &mut kernel.program)?;
        terms.claim(kernel, &meanings, &floats).map_err(|it| self.worded(it))
    }

    /// A kernel whose results are inputs too, and all of the claim that a run of the function can
    /// show.
    pub fn judged(&self) -> Result<(Kernel, Id), String> {
        let mut kernel = Builder::blank_kernel();
        let (inputs, results) =
            (self.add_inputs(&mut kernel)?, add_limbs(&mut kernel, &self.results));
        let (claim, mut shown) = (self.add_claim(&mut kernel, &inputs, &results)?, TRUE);
        for part in claim.parts {
            if claim
                .roundoff
                .is_none_or(|id| !kernel.program.needed([part.condition]).contains(&id))
            {
                shown = kernel.program.and(shown, part.condition);
            }
        }
        Ok((kernel, shown))
    }
}

fn add_limbs(kernel: &mut Kernel, leaves: &[Leaf]) -> Vec<Vec<Id>> {
    leaves.iter().map(|leaf| leaf.limbs.iter().map(|&limb| kernel.input(limb)).collect()).collect()
}
