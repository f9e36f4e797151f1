//! Runs a function again and again, until a pass needs no other after it.

use super::infer::Inference;
use super::lowered::Lowered;
use super::state::{Frame, Lowering};
use super::step::{Step, Stop, refuse};
use crate::guard::collect::Guards;
use crate::guard::contract::Contract;
use crate::guard::source::{Function, Items, Primitive};
use enclose_runtime::roundoff::Program;
use proc_macro2::TokenStream;
use std::collections::HashMap;

/// Lowers a guarded function.
pub fn lower<'a>(
    items: &mut Items<'a>,
    guards: &'a Guards,
    function: Function<'a>,
    contract: &'a Contract,
) -> syn::Result<Lowered> {
    let (mut types, mut zeros_apart) = (Inference::new(), false);
    items.proofs += 1;
    loop {
        let mut out = Lowered::default();
        out.kernel.program = Program::new(contract.finite);
        let always = out.kernel.program.truth(true);
        items.primitives.take();
        let (checks, obliged, plain, inputs, constants, store) = Default::default();
        let (coverage, matching, guesses, parts, captures, veils, zeros) = Default::default();
        let mut lowering = Lowering {
            items,
            types: &mut types,
            contract,
            site: function.site,
            guards,
            out,
            checks,
            obliged,
            plain,
            inputs,
            constants,
            store,
            cells: 0,
            reference_types: HashMap::new(),
            coverage,
            frame: Frame::new(function.site, always, always),
            steps: 0,
            depth: 0,
            folding: false,
            matching,
            guesses,
            parts,
            captures,
            veils,
            lasting_veils: Vec::new(),
            witnesses: Vec::new(),
            redirections: 0,
            zeros,
            zeros_apart,
        };
        let outcome = lowering.guarded(function);
        if outcome.is_ok() && !lowering.coverage.is_complete() {
            lowering.types.doubt_all();
        }
        if lowering.types.needs_another_pass(usual_float(function)) {
            continue;
        }
        // Equal operations share a node, which is wrong only if the sign of their zero is read.
        if !zeros_apart && lowering.reads_open_zero() {
            zeros_apart = true;
            continue;
        }
        if let Err(Stop::Error(error)) = outcome.and_then(|()| lowering.finish(function)) {
            return Err(error);
        }
        return Ok(lowering.out);
    }
}

/// The float type that a function most likely works in.
fn usual_float(function: Function) -> Primitive {
    let (syn::Signature { inputs, output, .. }, body) = (function.signature, function.body);
    let first = |tokens: TokenStream| {
        let text = tokens.to_string();
        let place = |float: Primitive| Some((text.find(float.name())?, float));
        [Primitive::F32, Primitive::F64].into_iter().filter_map(place).min_by_key(|found| found.0)
    };
    first(quote::quote!(#output #inputs #body)).map_or(Primitive::F32, |found| found.1)
}

impl Lowering<'_, '_> {
    /// Ends the pass that counts.
    fn finish(&mut self, function: Function) -> Step<()> {
        if let Some(span) = self.types.undecided() {
            let message = "the guard cannot tell whether this is an `f32` or an `f64`: \
                           give a literal a suffix, as in `0.1_f32`";
            return refuse(span, message);
        }
        self.confirm_disjoint_parts(matches!(function.signature.safety, syn::Safety::Unsafe(_)));
        self.confirm_guesses()
    }

    /// Whether a sign is read of a zero that may have either.
    fn reads_open_zero(&self) -> bool {
        let signed = self.out.kernel.program.signed();
        self.zeros.iter().any(|id| signed.binary_search(id).is_ok())
    }
}
