//! The work of one attribute: proves each guard, and adds its checks and its report.

use super::collect::{self, Guard, Guards};
use super::confirm::{Anchor, Obligation};
use super::emit::{self, Additions, under};
use super::lower;
use super::prove::{self, Bounds};
use super::report::{self, Package};
use super::source::{self, Condition, Items, address};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Error, Ident, Item, Result};

/// The work of one attribute.
pub struct Expansion<'m> {
    package: Package,
    /// The attributes of the module, unless this is a function on its own.
    module: Option<&'m [Attribute]>,
    additions: Additions,
    errors: TokenStream,
    /// The module with the type of the reports, once one has needed it.
    report_types: Option<Ident>,
}

impl<'m> Expansion<'m> {
    pub fn new(package: Package, module: Option<&'m [Attribute]>) -> Self {
        let (additions, errors) = Default::default();
        Self { package, module, additions, errors, report_types: None }
    }

    /// Proves the guards among `code`, and adds their reports and checks. Returns the errors.
    pub fn process(mut self, code: &mut Vec<Item>) -> TokenStream {
        source::desugar(code);
        let guards = collect::take_guards(code);
        let mut items = Items::new(code, self.module.unwrap_or_default());
        if self.module.is_none() {
            items.forget_names();
        }
        for (conditions, error) in &guards.repeats {
            self.fail(conditions, error.clone());
        }
        for guard in &guards.own {
            let bounds = self.prove(&mut items, &guards, guard, &guard.conditions);
            let bounds = bounds.map_err(|error| self.fail(&guard.conditions, error)).ok();
            if let (Ok(contract), Some(bounds)) = (&guard.contract, &bounds) {
                let documentation = emit::documentation(contract, bounds, &guard.switch);
                self.additions.attributes.entry(guard.body).or_default().extend(documentation);
            }
            self.report(code, guard, bounds.as_ref());
        }
        self.additions.apply(code);
        self.errors
    }

    /// Fails the builds in which these conditions hold.
    fn fail(&mut self, conditions: &[Condition], error: Error) {
        let each = error.into_iter().map(|error| under(conditions, &error.into_compile_error()));
        self.errors.extend(each);
    }

    /// Proves a guard for the builds in which `conditions` hold, and adds its checks.
    fn prove<'a>(
        &mut self,
        items: &mut Items<'a>,
        guards: &'a Guards,
        guard: &'a Guard,
        conditions: &[Condition],
    ) -> Result<Bounds> {
        let (bounds, switches) = self.prove_once(items, guards, guard, conditions)?;
        // A callee's guard that is on only in some of those builds asserts its ranges only there.
        // Those assertions do not depend on each other, so one more proof for each covers all.
        for switch in switches {
            let both = [conditions, &switch].concat();
            if let Err(error) = self.prove_once(items, guards, guard, &both) {
                self.fail(&both, error);
            }
        }
        Ok(bounds)
    }

    /// Also returns the switches of the callees' guards that it has taken to be off.
    fn prove_once<'a>(
        &mut self,
        items: &mut Items<'a>,
        guards: &'a Guards,
        guard: &'a Guard,
        conditions: &[Condition],
    ) -> Result<(Bounds, Vec<Vec<Condition>>)> {
        let contract = guard.contract.as_ref().map_err(Clone::clone)?;
        let function = items.functions.iter().find(|it| address(it.body) == guard.body);
        let function = *function.expect("each guard is on a function in sight");
        items.conditions = conditions.to_vec();
        let lowered = lower::lower(items, guards, function, contract).map_err(point_to_proof)?;
        let bounds = prove::prove(&lowered, contract, guard.function.span())?;
        for Obligation { anchor, code } in lowered.obligations {
            let has_no_module = anchor == Anchor::Scope(None) && self.module.is_none();
            let anchor = if has_no_module { Anchor::Entry } else { anchor };
            self.additions.add_check(guard.body, conditions, &Obligation { anchor, code });
        }
        Ok((bounds, lowered.switches))
    }

    fn report(&mut self, code: &[Item], guard: &Guard, bounds: Option<&Bounds>) {
        let Some(name) = &guard.report else { return };
        let mut types = None;
        if self.package == Package::Macros {
            if self.module.is_none() && code.iter().any(is_method) {
                let message = "without the package `enclose-bounds`, a report needs a type that \
                               an `impl` block cannot hold: put the block in a `#[kernels]` module";
                return self.fail(&guard.conditions, Error::new(name.span(), message));
            }
            let module = self.report_types.get_or_insert_with(|| {
                let module = report::module_for(name);
                self.additions.add_item(None, report::types(&module));
                module
            });
            let upward = std::iter::repeat_n(quote!(super::), guard.beside.depth);
            types = Some(quote!(#(#upward)* #module));
        }
        let constant =
            report::constant((&guard.beside.visibility, name), &guard.function, bounds, types);
        self.additions.add_item(guard.beside.container, under(&guard.conditions, &constant));
    }
}

/// Adds the other way to each refusal that is about the limits of a guard, as these words show.
fn point_to_proof(errors: Error) -> Error {
    let mut all = errors.into_iter().map(|error| {
        let message = error.to_string();
        if !["guard", "#[kernels]", "limit", "constant"].iter().any(|word| message.contains(word)) {
            return error;
        }
        let message = format!(
            "{message}\nor use `#[proof]`, which `cargo enclose` proves from the compiled code"
        );
        // The ends of an error's span are the first and the last token that it becomes.
        Error::new_spanned(error.into_compile_error(), message)
    });
    let first = all.next().expect("an error has a message");
    all.fold(first, |mut first, next| {
        first.combine(next);
        first
    })
}

/// Whether a function's signature shows that it stands in an `impl` block.
fn is_method(item: &Item) -> bool {
    let Item::Fn(syn::ItemFn { sig, .. }) = item else { return false };
    sig.receiver().is_some() || source::mentions(sig.to_token_stream(), "Self")
}
