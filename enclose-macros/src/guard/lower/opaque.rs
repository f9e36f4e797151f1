//! `impl Trait` and `dyn Trait`.
//!
//! Behind these a value has only the methods of traits, but the guard still holds it as what it
//! is. So once a function has such a value, each of its calls must mean the same either way, unless
//! the receiver is plainly a parameter of such a type.

use super::place::Chain;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Value, Veil};
use crate::guard::source::{
    Member, ScopeId, Type, address, segments, trait_bounds, without_arguments,
};
use crate::guard::standard::is_standard_trait;
use proc_macro2::Span;
use std::rc::Rc;
use syn::visit::Visit;
use syn::{Expr, ExprMethodCall, Ident, ItemTrait};

/// The references around a type that hides another, if it does.
pub fn references_around_opaque(ty: &Type) -> Option<usize> {
    match ty {
        Type::Shared(inner) | Type::Unique(inner) => Some(references_around_opaque(inner)? + 1),
        Type::Opaque(syn::Type::ImplTrait(_) | syn::Type::TraitObject(_), _) => Some(0),
        _ => None,
    }
}

impl<'a> Lowering<'a, '_> {
    /// Notes that a value goes behind the bounds of a type.
    pub(super) fn veil(
        &mut self,
        value: &Value<'a>,
        (ty, scope): (&'a syn::Type, ScopeId),
        span: Span,
    ) -> Step<()> {
        let is_lent = value.is_reference();
        let (value, bounds) = (self.peel(value, span)?, trait_bounds(|it| it.visit_type(ty)));
        let mut pending = Vec::from_iter(bounds.into_iter().map(|path| (path, scope)));
        while let Some((path, scope)) = pending.pop() {
            let names = segments(path);
            let Some((found, home)) = self.items.trait_at(scope, &names) else {
                let name = names[names.len() - 1].to_string();
                // Behind a bound, a field can only be that of a `Deref`'s target.
                if !is_lent && (name.starts_with("Deref") || !is_standard_trait(&name)) {
                    self.confirm_lacks_deref(&value, span);
                }
                match (is_standard_trait(&name), &value) {
                    (false, _) => self.add_veil(Veil::Unseen),
                    (true, Value::Items(_) | Value::Callable(_)) => {}
                    (true, _) => self.add_veil(Veil::Standard(value.type_name().map(Rc::from))),
                }
                continue;
            };
            if !self.is_veiled_by(found) {
                self.add_veil(Veil::Trait(address(found)));
                let bounds = trait_bounds(|it| {
                    found.supertraits.iter().for_each(|bound| it.visit_type_param_bound(bound));
                    it.visit_generics(&found.generics);
                });
                pending.extend(bounds.into_iter().map(|path| (path, home)));
            }
        }
        Ok(())
    }

    /// Coerces the value of a field or a constant. Any function may come to read it, so its veils
    /// last.
    pub(super) fn coerce_for_good(
        &mut self,
        value: Value<'a>,
        ty: &Type<'a>,
        span: Span,
    ) -> Step<Value<'a>> {
        let outer = std::mem::take(&mut self.veils);
        let value = self.coerce(value, ty, span);
        for veil in std::mem::replace(&mut self.veils, outer) {
            self.add_lasting_veil(veil);
        }
        value
    }

    pub(super) fn add_lasting_veil(&mut self, veil: Veil) {
        if !self.lasting_veils.contains(&veil) {
            self.lasting_veils.push(veil);
        }
    }

    pub(super) fn add_veil(&mut self, veil: Veil) {
        if !self.veils.contains(&veil) {
            self.veils.push(veil);
        }
    }

    pub(super) fn all_veils(&self) -> impl Iterator<Item = &Veil> {
        self.veils.iter().chain(&self.lasting_veils)
    }

    fn is_veiled_by(&self, wanted: &ItemTrait) -> bool {
        self.veils.contains(&Veil::Trait(address(wanted)))
    }

    /// If the receiver is a parameter whose bound declares the method, keeps only the member that
    /// implements it for the hidden type.
    pub(super) fn keep_bound(
        &mut self,
        call: &ExprMethodCall,
        chain: &Chain<'a>,
        members: &mut Vec<Member<'a>>,
    ) -> Step<bool> {
        let Expr::Path(receiver) = &*call.receiver else { return Ok(false) };
        let binding = receiver.path.get_ident().and_then(|name| self.binding(name));
        let Some((_, hidden)) = binding.and_then(|binding| chain.get(binding.opaque?)) else {
            return Ok(false);
        };
        let [bound] = self.items.traits_with(&call.method)[..] else { return Ok(false) };
        if !self.is_veiled_by(bound) || self.veils.contains(&Veil::Unseen) {
            return Ok(false);
        }
        let span = call.method.span();
        for member in std::mem::take(members) {
            let ty = self.self_type(&member)?;
            if self.items.implements(&member, bound) && self.fits(hidden, &ty, span)? {
                self.confirm_owner(&member, hidden, span)?;
                members.push(member);
            }
        }
        Ok(true)
    }

    /// Refuses a call through a reference that may have become a `dyn` of a trait out of sight.
    pub(super) fn require_no_object(&self, call: &ExprMethodCall, chain: &Chain<'a>) -> Step<()> {
        let is_lent = chain.len() > 1 || matches!(*call.receiver, Expr::Paren(_) | Expr::Group(_));
        if is_lent && self.may_be_object(&chain[chain.len() - 1].1) {
            return veiled(&call.method);
        }
        Ok(())
    }

    /// Whether a reference to this value may have become a `dyn` unseen.
    pub(super) fn may_be_object(&self, target: &Value<'a>) -> bool {
        let name = target.type_name().map(without_arguments);
        let is_it = |veil: &Veil| matches!(veil, Veil::Object(it) if it.as_deref() == name);
        self.lasting_veils.iter().any(is_it)
    }

    /// Refuses a call that would go elsewhere if its receiver were behind a bound.
    pub(super) fn require_unveiled(
        &self,
        name: &Ident,
        base: &Value<'a>,
        member: Option<&Member<'a>>,
    ) -> Step<()> {
        if self.all_veils().all(|veil| matches!(veil, Veil::Object(_))) {
            return Ok(());
        }
        let is_own = member.is_some_and(|member| member.trait_path().is_none());
        let is_contested = |veil: &Veil| match veil {
            Veil::Unseen => true,
            Veil::Standard(hidden) => {
                let names = hidden.as_deref().zip(base.type_name());
                is_own && names.is_some_and(|(a, b)| without_arguments(a) == without_arguments(b))
            }
            Veil::Trait(_) | Veil::Object(_) => false,
        };
        let is_taken = |it| member.is_some_and(|member| self.items.implements(member, it));
        // A block for `dyn Trait`, for every type or for references has a method by this name.
        let is_wide = |other: &Member<'a>| {
            let ty = self.self_type(other).unwrap_or(Type::Unknown);
            !ty.is_clear() || matches!(ty, Type::Shared(_) | Type::Unique(_))
        };
        if self.all_veils().any(is_contested)
            || !self.items.traits_with(name).into_iter().all(is_taken)
            || self.items.members(name).iter().any(is_wide)
        {
            return veiled(name);
        }
        Ok(())
    }
}

fn veiled(name: &Ident) -> Step<()> {
    let message = format!(
        "behind `impl` or `dyn`, `{name}` may be a trait's method: \
         give the function a concrete type, such as `f32`"
    );
    refuse(name.span(), message)
}
