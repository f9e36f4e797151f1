//! The kernel of a proof: its inputs, the run of its entry, and its results and claim.

use super::lowering::{Halt, Hazard, Kind, Lowering};
use super::memory::Contents;
use super::operand::address_of;
use crate::bits::{Bits, Builder, FALSE, Number, Step, TRUE};
use crate::contract::{Contract, LIMB, Leaf, SLOT, Scalar};
use crate::ir::Module;
use enclose_runtime::roundoff::{Check, Claim, Floats, Id, Kernel, Op, Settings};
use std::rc::Rc;

pub struct Lowered {
    /// Its inputs are the limbs of the parameters, and then the numbers that the code leaves open.
    pub kernel: Kernel,
    pub claim: Claim,
    /// One for each check.
    pub hazards: Vec<Hazard>,
    /// The limbs of each result.
    pub limbs: Vec<Vec<Id>>,
    /// Holds the results if no check fails.
    pub range: Floats,
    /// The accuracy that is assumed of the math library, if it is called.
    pub ulps: Option<f64>,
}

/// Lowers the function behind a symbol, with loops unrolled for so many turns.
pub fn lower(
    module: &Module,
    symbol: &str,
    contract: &Contract,
    turns: usize,
    settings: &Settings,
) -> Result<Lowered, Halt> {
    if !module.has_usual_layout() {
        return Err(Halt::Unsupported(
            "a target that is not little-endian with pointers of 64 bits".to_owned(),
        ));
    }
    // The least accurate function sets the ulps for all, and the ranges on the way rest on them.
    let mut ulps = contract.ulps.unwrap_or(1.0);
    loop {
        let mut kernel = Builder::blank_kernel();
        let inputs = contract.add_inputs(&mut kernel).map_err(Halt::Unsupported)?;
        let (state, objects, symbols, functions, hazards, stack) = Default::default();
        let builder = Builder::new(kernel, ulps, contract.reads_roundoff());
        let (given_ulps, needed_ulps, halt) = (contract.ulps, None, None);
        let lowering = Lowering {
            module,
            settings,
            builder,
            state,
            objects,
            symbols,
            functions,
            hazards,
            stack,
            turns,
            given_ulps,
            needed_ulps,
            halt,
            steps: 0,
        };
        let lowered = lowering.run_entry(symbol, contract, &inputs)?;
        match lowered.ulps {
            Some(needed) if needed > ulps => ulps = needed,
            Some(_) => return Ok(Lowered { ulps: Some(ulps), ..lowered }),
            None => return Ok(lowered),
        }
    }
}

impl Lowering<'_> {
    /// The entry reads each parameter from a slot of one array, and writes each result to a slot of
    /// another.
    fn run_entry(
        mut self,
        symbol: &str,
        contract: &Contract,
        inputs: &[Vec<Id>],
    ) -> Result<Lowered, Halt> {
        let builder = &mut self.builder;
        builder.branch =
            builder.branch.given(&builder.kernel, TRUE, builder.ulps).ok_or(Halt::Vacuous)?;
        let [given, returned] = [&contract.parameters, &contract.results]
            .map(|it| self.add_slot(SLOT * it.len() as u64, SLOT));
        let mut contents = Contents::default();
        for ((leaf, limbs), place) in contract.parameters.iter().zip(inputs).zip(0..) {
            contents.write(8 * SLOT * place, &self.parameter(leaf, limbs));
        }
        self.state.slots.insert(given, Rc::new(contents));
        let returns = self.call_inside(
            self.module.unalias(symbol),
            Vec::from([given, returned].map(|it| address_of(it).into())),
        );
        if let Some(halt) = self.halt.take() {
            return Err(halt);
        }
        let returns = returns.map_err(Halt::Unsupported)?.is_some();
        let contents = self.state.slots.get(&returned).cloned().unwrap_or_default();
        let (mut limbs, mut range) = (Vec::new(), Floats::NONE);
        for (leaf, place) in contract.results.iter().zip(0..) {
            // If it never returns, a check fails on every input.
            let bits = if returns {
                contents.read(8 * SLOT * place, leaf.scalar.bits())
            } else {
                Bits::zero(leaf.scalar.bits())
            };
            let numbers = self.result(leaf, &bits).map_err(Halt::Unsupported)?;
            range = range.hull(if let [only] = numbers[..] { only.range } else { Floats::ALL });
            limbs.push(Vec::from_iter(numbers.iter().map(|x| x.id)));
        }
        let results = self.with_ideals_that_end(&limbs);
        let mut kernel = self.builder.kernel;
        let claim = contract.add_claim(&mut kernel, inputs, &results).map_err(Halt::Unsupported)?;
        Ok(Lowered { kernel, claim, hazards: self.hazards, limbs, range, ulps: self.needed_ulps })
    }

    /// The results, with no ideal value where the reals go where a check forbids it, as nothing was
    /// lowered beyond. No float goes there, so their floats stay as they are.
    fn with_ideals_that_end(&mut self, limbs: &[Vec<Id>]) -> Vec<Vec<Id>> {
        let Kernel { program, checks, .. } = &mut self.builder.kernel;
        let ends =
            checks.iter().filter(|check| check.operation.is_none() && self.builder.keeps_ideals);
        let ends = ends.fold(FALSE, |any, check| program.or(any, check.when));
        let mut ended = |&id: &Id| {
            let undefined = program.constant(program.format(id), f64::NAN);
            program.select(program.format(id), ends, undefined, id)
        };
        limbs.iter().map(|limbs| limbs.iter().map(&mut ended).collect()).collect()
    }

    fn parameter(&mut self, leaf: &Leaf, limbs: &[Id]) -> Bits {
        let numbers =
            limbs.iter().zip(&leaf.limbs).map(|(&id, input)| Number { id, range: input.range });
        match leaf.scalar {
            Scalar::Float(format) => Bits::join(numbers.map(|x| Bits::float(x, format))),
            scalar => Bits::join(
                numbers
                    .map(|x| Bits::whole(x, if limbs.len() == 1 { scalar.bits() } else { LIMB })),
            ),
        }
    }

    /// A result as one number, or as limbs if it may be too large for one.
    fn result(&mut self, leaf: &Leaf, bits: &Bits) -> Step<Vec<Number>> {
        self.strictly(&bits.clone().into(), &format!("`{}`", leaf.path), |this, bits| {
            let builder = &mut this.builder;
            if let Scalar::Float(format) = leaf.scalar {
                let x = builder.float(bits, format)?;
                builder.kernel.checks.push(Check { when: TRUE, operation: Some(x.id) });
                let what = format!("a NaN or an infinity as `{}`", leaf.path);
                this.hazards.push(Hazard { kind: Kind::NotFinite, what, places: Vec::new() });
                return Ok(vec![x]);
            }
            if let Some(x) = builder.number(bits, leaf.scalar.is_signed())? {
                return Ok(vec![x]);
            }
            let limbs = bits.limbs(LIMB);
            let limb = |(place, limb)| {
                let is_signed = leaf.scalar.is_signed() && place + 1 == limbs.len();
                let limb = builder.number(limb, is_signed)?.expect("a limb is a number");
                // A claim compares limbs to the last bit, which a search loses where they wrap.
                let ends = [limb.range.lo, limb.range.hi].map(|end| builder.whole(end));
                let raised = builder.exact(Op::Max, &[limb, ends[0]]);
                Ok(builder.exact(Op::Min, &[raised, ends[1]]))
            };
            limbs.iter().enumerate().map(limb).collect()
        })
    }
}
