//! The code that Rust runs unasked: `Clone` of a value's parts, and `Drop`.

use super::method::unknown;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Callable, Value};
use crate::guard::confirm::{self, Anchor, Obligation};
use crate::guard::source::{
    Item, Namespace, Resolved, Site, Type, address, derives, is_standard, segments,
    without_arguments,
};
use proc_macro2::Span;
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::Ident;
use syn::visit::{self, Visit};

const NO_DROP: &str = "a guard cannot model `Drop`: pass the numbers, or a reference";

/// Whether a type is named like one that owns memory of the heap.
fn is_allocating(name: &str) -> bool {
    matches!(without_arguments(name).rsplit("::").next(), Some("Box" | "String" | "Vec"))
}

/// Collects the types that a value of some type may own.
struct Owned<'a>(Vec<&'a syn::Type>);

impl<'a> Visit<'a> for Owned<'a> {
    fn visit_type(&mut self, ty: &'a syn::Type) {
        match ty {
            syn::Type::Reference(_) | syn::Type::Ptr(_) | syn::Type::FnPtr(_) => return,
            syn::Type::Path(_) => self.0.push(ty),
            _ => {}
        }
        visit::visit_type(self, ty);
    }
}

impl<'a> Lowering<'a, '_> {
    /// Whether the struct or enum with this name derives these traits together.
    pub(super) fn derives(&self, name: &str, traits: &[&str]) -> bool {
        let attrs = match self.items.definition(name) {
            Some(Item::Enum(item, _)) => &item.attrs,
            Some(Item::Struct(item, _)) => &item.attrs,
            _ => return false,
        };
        derives(attrs, traits) && !traits.iter().any(|&it| self.items.macros.contains(it))
    }

    /// Whether a value is surely `Copy`, with a `clone` that does no more than copy it.
    pub(super) fn is_plain_data(&self, value: &Value<'a>) -> bool {
        match value {
            Value::Unset | Value::Number(..) | Value::Bool(_) | Value::Shared(_) => true,
            Value::Unique(_) | Value::Items(_) => false,
            Value::Input(source, _) => matches!(source.ty, Type::Number(_)),
            Value::Array(elements) => elements.first().is_none_or(|it| self.is_plain_data(it)),
            Value::Record(name, parts) if value.type_name().is_none() => {
                name.is_empty() && parts.iter().all(|(_, part)| self.is_plain_data(part))
            }
            // With both derived together and no type parameter, rustc's `clone` is `*self`.
            Value::Record(name, _) | Value::Variant(name, _) => {
                let header = self.items.definition(name).and_then(Item::header);
                header.is_some_and(|(_, generics, _)| generics.type_params().next().is_none())
                    && self.derives(name, &["Clone", "Copy"])
            }
            Value::Callable(callable) => match &**callable {
                Callable::Closure(closure) => closure.owns_plain_data,
                Callable::Typed(inner, _) => self.is_plain_data(inner),
                Callable::Path(..) => true,
            },
        }
    }

    /// What `Clone::clone` makes of a value. A derived one clones each part.
    pub(super) fn cloned(&mut self, value: &Value<'a>, name: &Ident) -> Step<Value<'a>> {
        let span = name.span();
        if self.is_plain_data(value) {
            return Ok(value.clone());
        }
        if let Some(ty) = value.type_name() {
            self.require_no_drop(ty, span)?;
            let (method, args) = (Ident::new("clone", span), vec![value.clone().shared()]);
            if let Some(function) = self.standard_impl(("clone", &method), &args)? {
                let clone = self.call(function, args, span)?;
                // The standard library and `derive` may copy a `Copy` type without calling this.
                if clone != *value {
                    let message = "a type that is Copy must clone by copying: derive Clone";
                    self.confirm_lacks(ty, "marker::Copy", message, span);
                }
                return Ok(clone);
            }
        }
        let is_derived = value.type_name().is_none_or(|ty| self.derives(ty, &["Clone"]));
        Ok(match value {
            Value::Input(source, written) if written.is_empty() => {
                let has_alloc = value.type_name().is_some_and(is_allocating);
                let check = confirm::plain_data(&source.access, has_alloc, span);
                self.oblige_about(source, quote!({ #check }));
                value.clone()
            }
            Value::Array(elements) => {
                let elements = elements.iter().map(|element| self.cloned(element, name));
                Value::Array(Rc::new(elements.collect::<Step<_>>()?))
            }
            Value::Record(ty, parts) if is_derived => {
                let parts =
                    parts.iter().map(|(key, part)| Ok((key.clone(), self.cloned(part, name)?)));
                Value::Record(ty.clone(), Rc::new(parts.collect::<Step<_>>()?))
            }
            Value::Variant(..) if is_derived => value.clone(),
            Value::Items(items) if items.iter().all(|item| self.is_plain_data(item)) => {
                value.clone()
            }
            _ => return unknown(name),
        })
    }

    /// Refuses a type with a destructor, which the lowering would not run. For a type in sight,
    /// rustc confirms that it has none elsewhere.
    pub(super) fn require_no_drop(&mut self, name: &str, span: Span) -> Step<()> {
        let name = without_arguments(name);
        if !self.is_new(format!("drop {name}")) {
            return Ok(());
        }
        let members =
            self.members_of(&Type::Named(name.to_owned(), None), &Ident::new("drop", span))?;
        let mut is_known = false;
        for member in members.iter().filter(|member| member.trait_path().is_some()) {
            let Item::Function(function) = member.item else { continue };
            if !function.body.stmts.is_empty() {
                return refuse(span, NO_DROP);
            }
            self.require_inert(function.site, function.attrs)?;
            let is_drop = member.trait_path().is_some_and(|path| is_standard(path, "Drop"));
            is_known |= is_drop && self.items.implies(&member.conditions);
        }
        if !is_known {
            self.confirm_lacks(name, "ops::Drop", NO_DROP, span);
        }
        Ok(())
    }

    /// Confirms that a type in sight does not implement a trait of `core`.
    pub(super) fn confirm_lacks(&mut self, name: &str, bound: &str, message: &str, span: Span) {
        if let Some((ident, generics, home)) = self.items.definition(name).and_then(Item::header) {
            let arguments = generics.split_for_impl().1;
            let ty = confirm::placed(quote!(#ident #arguments), confirm::at(span));
            let check = confirm::lacks(&ty, bound, message, span);
            self.oblige_in(home, Some((generics, &ty)), &check, span);
        }
    }

    /// The same for a parameter, and for every type that it may own.
    pub(super) fn require_no_drop_in(
        &mut self,
        ty: &'a syn::Type,
        site: Site<'a>,
        span: Span,
    ) -> Step<()> {
        let mut owned = Owned(Vec::new());
        owned.visit_type(ty);
        for ty in owned.0 {
            // The type that an alias leads to keeps no generic argument, and may own those.
            if let syn::Type::Path(alias) = ty
                && let Ok(Resolved::Item(Item::Alias(target, home))) =
                    self.items.resolve(site.scope, &segments(&alias.path), Namespace::Types)
                && self.is_new(format!("alias {}", address(target)))
            {
                self.require_no_drop_in(target, home, span)?;
            }
            let Ok(ty) = self.items.ty(ty, site) else { continue };
            self.require_no_drop_of(&ty, span)?;
        }
        Ok(())
    }

    fn require_no_drop_of(&mut self, ty: &Type<'a>, span: Span) -> Step<()> {
        let (name, item) = match ty {
            Type::Array(inner, _) => return self.require_no_drop_of(inner, span),
            Type::Tuple(types) => {
                return types.iter().try_for_each(|ty| self.require_no_drop_of(ty, span));
            }
            Type::Named(name, item) => (name, *item),
            _ => return Ok(()),
        };
        self.require_no_drop(name, span)?;
        let fields = match item {
            Some(Item::Struct(it, _)) => Vec::from_iter(&it.fields),
            Some(Item::Enum(it, _)) => {
                it.variants.iter().flat_map(|variant| &variant.fields).collect()
            }
            _ => Vec::new(),
        };
        if let Some((_, generics, home)) = item.and_then(Item::header)
            && self.is_new(format!("fields {}", without_arguments(name)))
        {
            for field in fields {
                self.require_no_drop_in(&field.ty, Site::within(home, generics), span)?;
            }
        }
        Ok(())
    }

    /// Confirms that a struct out of sight has no destructor, if one could write through it.
    pub(super) fn confirm_no_writing_drop(
        &mut self,
        path: &[Ident],
        value: &Value<'a>,
        span: Span,
    ) {
        if !value.holds(&|part| matches!(part, Value::Unique(_) | Value::Callable(_))) {
            return;
        }
        let check =
            |ty: &dyn ToTokens| confirm::lacks(&ty.to_token_stream(), "ops::Drop", NO_DROP, span);
        match self.frame.site.owner {
            _ if path[0] != "Self" => {
                let path = path.iter().map(confirm::relocated);
                self.oblige_here(&check(&quote!(#(#path)::*)), span);
            }
            None => self.oblige(Obligation { anchor: Anchor::Entry, code: check(&path[0]) }),
            Some(syn::ItemImpl { generics, self_ty, .. }) => {
                self.oblige_in(
                    self.frame.site.scope,
                    Some((generics, self_ty)),
                    &check(self_ty),
                    span,
                );
            }
        }
    }
}
