//! Finds what a call means: a function in sight, or one of the standard library's.

use super::infer::Origin;
use super::input::Obligation;
use super::method::unknown;
use super::name::{NO_PAYLOADS, derives, segments};
use super::place::{Spot, referent};
use super::value::{Key, Value};
use super::{Lowering, Step, refuse};
use crate::guard::source::{Function, Item, Member, Namespace, Resolved, Site, Type, path_text};
use crate::guard::standard::is_float_method;
use proc_macro2::Span;
use quote::quote_spanned;
use std::rc::Rc;
use syn::{Expr, Ident};

const ASSIGNING: [&str; 5] = ["add_assign", "sub_assign", "mul_assign", "div_assign", "rem_assign"];

impl<'a> Lowering<'a, '_> {
    pub(super) fn call_expression(&mut self, call: &'a syn::ExprCall) -> Step<Value<'a>> {
        let span = call.paren_token.span.join();
        match &*call.func {
            Expr::Path(path) if path.path.get_ident().and_then(|f| self.variable(f)).is_none() => {
                let args = self.each(&call.args)?;
                self.call_path(path, args)
            }
            function => {
                let (function, args) = (self.expression(function)?, self.each(&call.args)?);
                self.apply(&function, args, span)
            }
        }
    }

    pub(super) fn call_path(
        &mut self,
        path: &'a syn::ExprPath,
        args: Vec<Value<'a>>,
    ) -> Step<Value<'a>> {
        let (names, site) = (self.plain_path(path)?, self.frame.site);
        let (name, prefix) = (&names[names.len() - 1], &names[..names.len() - 1]);
        let span = name.span();
        let outside = match self.items.resolve(site.scope, &names, Namespace::Values)? {
            Resolved::Item(Item::Function(function)) => return self.call(function, args, span),
            Resolved::Outside(_, outside) if name != "Self" => path_text(&outside),
            Resolved::Item(Item::Constant(_) | Item::Opaque) => return unknown(name),
            _ => {
                let fields = args.into_iter().enumerate().map(|(i, arg)| (Key::field(i), arg));
                return self.construct(&names, fields.collect(), span);
            }
        };
        let owner =
            if prefix.is_empty() { Type::Unknown } else { self.items.named(prefix, site)? };
        let is_own = matches!(owner, Type::Number(ty) if ty.is_float())
            && is_float_method(&name.to_string());
        let mut members = if is_own { Vec::new() } else { self.members_of(&owner, name)? };
        if members.len() > 1 || name == "from" {
            members = self.accepting(members, &args, span)?;
        }
        if let Some(Item::Function(function)) = self.by_name(members, name)? {
            return self.call(function, args, span);
        }
        let standard = outside.strip_prefix("std::").or(outside.strip_prefix("core::"));
        match (&owner, standard, &args[..]) {
            (&Type::Number(ty), _, [value]) if name == "from" => self.cast(value, ty.into(), span),
            (&Type::Number(ty), _, [first, ..]) if is_own || !ty.is_float() => {
                self.coerce(first.clone(), &owner, span)?;
                self.number_method(name, &args)
            }
            (Type::Number(_), ..) if name.to_string().starts_with("from_") => {
                refuse(span, super::arithmetic::BIT_TRICKS)
            }
            (_, Some("mem::swap"), [Value::Unique(a), Value::Unique(b)]) => {
                let (first, second) = (self.read(a, span)?, self.read(b, span)?);
                self.write(a, second, span)?;
                self.write(b, first, span).map(|()| Value::unit())
            }
            (_, Some("mem::replace"), [Value::Unique(place), new]) => {
                let old = self.read(place, span)?;
                self.write(place, new.clone(), span).map(|()| old)
            }
            _ if ["Some", "Ok", "Err"].iter().any(|variant| name == variant) => {
                refuse(span, NO_PAYLOADS)
            }
            _ => unknown(name),
        }
    }

    /// The members with this name of the `impl` blocks for a type.
    pub(super) fn members_of(&mut self, owner: &Type<'a>, name: &Ident) -> Step<Vec<Member<'a>>> {
        let mut found = Vec::new();
        for member in self.items.members(name) {
            let site = Site { scope: member.scope, owner: None };
            match (owner, self.items.ty(&member.block.self_ty, site)?) {
                (Type::Number(a), Type::Number(b)) if *a == b => found.push(member),
                (Type::Named(a, _), Type::Named(b, _)) if *a == b => found.push(member),
                _ => {}
            }
        }
        Ok(found)
    }

    /// The functions whose first parameters can take these arguments as they are.
    fn accepting(
        &mut self,
        members: Vec<Member<'a>>,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Vec<Member<'a>>> {
        let mut found = Vec::new();
        for member in members {
            let Item::Function(function) = member.item else { continue };
            let types = self.parameter_types(function)?;
            let mut fits = types.len() >= args.len();
            for (arg, ty) in args.iter().zip(&types) {
                fits = fits && self.fits(arg, ty, span)?;
            }
            found.extend(fits.then_some(member));
        }
        Ok(found)
    }

    /// The one member that Rust picks: a type's own wins over a trait's.
    pub(super) fn single(
        &self,
        mut members: Vec<Member<'a>>,
        name: &Ident,
    ) -> Step<Option<Member<'a>>> {
        if members.iter().any(|member| member.block.trait_.is_none()) {
            members.retain(|member| member.block.trait_.is_none());
        }
        let present = |member: &Member| self.items.require(&member.conditions, name);
        if !members.iter().any(|member| present(member).is_ok()) {
            members.iter().try_for_each(present)?;
        }
        members.retain(|member| present(member).is_ok());
        if members.len() > 1 {
            let message = format!(
                "the guard cannot tell which `{name}` this is: give the literals a suffix, \
                 or rename one of them"
            );
            return refuse(name.span(), message);
        }
        Ok(members.pop())
    }

    /// Like [`Self::single`], for a function that is called by its name. The type may have one of
    /// its own out of sight, which would win over a trait's. Each function has a type of its own,
    /// so rustc can check that both paths lead to one.
    fn by_name(&mut self, members: Vec<Member<'a>>, name: &Ident) -> Step<Option<Item<'a>>> {
        let Some(Member { item, block, scope, .. }) = self.single(members, name)? else {
            return Ok(None);
        };
        let syn::ItemImpl { generics, self_ty, trait_: Some((_, path, _)), .. } = block else {
            return Ok(Some(item));
        };
        if self.items.module(scope) != scope {
            return refuse(name.span(), "move this function's `impl` into a `#[kernels]` module");
        }
        // Of a reference or an array, the path would not find what a call does.
        if let syn::Type::Path(_) | syn::Type::Group(_) = **self_ty {
            let (colons, names, bounds) =
                (path.leading_colon, segments(path), &generics.where_clause);
            let code = quote_spanned! {name.span()=>
                #[allow(dead_code, unused_imports, clippy::all, clippy::pedantic)]
                const _: () = {
                    use #colons #(#names)::* as _;
                    fn guard_took_the_traits<F>(_: F, _: F) {}
                    fn check #generics () #bounds {
                        guard_took_the_traits(<#self_ty as #path>::#name, <#self_ty>::#name);
                    }
                };
            };
            self.oblige(Obligation { module: Some(self.items.module_path(scope)), code });
        }
        Ok(Some(item))
    }

    /// The function behind an operator, given the name of its trait's method.
    pub(super) fn operator_impl(
        &mut self,
        name: &Ident,
        args: &[Value<'a>],
    ) -> Step<Option<Function<'a>>> {
        let mut members = self.items.members(name);
        let wanted = name.to_string().replace('_', "");
        members.retain(|member| {
            let last = member.block.trait_.as_ref().and_then(|(_, path, _)| path.segments.last());
            last.is_some_and(|last| last.ident.to_string().eq_ignore_ascii_case(&wanted))
        });
        let members = self.accepting(members, args, name.span())?;
        Ok(self.single(members, name)?.and_then(|member| match member.item {
            Item::Function(function) => Some(function),
            _ => None,
        }))
    }

    /// Looks a method up as Rust does: by value, by `&`, by `&mut`, and then behind a reference.
    pub(super) fn method_call(&mut self, call: &'a syn::ExprMethodCall) -> Step<Value<'a>> {
        let (name, span) = (&call.method, call.method.span());
        let mut steps = Vec::new();
        let mut next = Some(self.locate(&call.receiver)?);
        while let Some(spot) = next {
            let value = self.load(&spot, span)?;
            next = referent(&value);
            steps.push((spot, value));
        }
        let args = self.each(&call.args)?;
        let mut members = self.items.members(name);
        members.retain(|m| matches!(m.item, Item::Function(f) if f.signature.receiver().is_some()));
        for (spot, value) in steps.iter().filter(|_| !members.is_empty()) {
            if self.is_inherent(value, name) {
                break;
            }
            let unique = Value::Unique(self.borrow_mut(spot.clone()));
            for receiver in [value.clone(), value.clone().shared(), unique] {
                let mut found =
                    self.accepting(members.clone(), std::slice::from_ref(&receiver), span)?;
                let args = [&[receiver], &args[..]].concat();
                if found.iter().all(|member| member.block.trait_.is_some()) && found.len() > 1 {
                    found = self.accepting(found, &args, span)?;
                }
                if let Some(Item::Function(function)) = self.by_name(found, name)? {
                    return self.call(function, args, span);
                }
            }
        }
        self.standard_method(call, &steps, &args)
    }

    /// Whether a value is a number with a method of its own by this name.
    fn is_inherent(&self, value: &Value<'a>, name: &Ident) -> bool {
        match value {
            Value::Input(source, _) if matches!(source.ty, Type::Named(..)) => false,
            Value::Number(_, ty) if !self.is_float(*ty) && name == "pow" => true,
            Value::Number(..) | Value::Input(..) => is_float_method(&name.to_string()),
            _ => false,
        }
    }

    fn standard_method(
        &mut self,
        call: &'a syn::ExprMethodCall,
        steps: &[(Spot<'a>, Value<'a>)],
        args: &[Value<'a>],
    ) -> Step<Value<'a>> {
        let (name, span) = (&call.method, call.method.span());
        let (receiver, (spot, value)) = (&steps[0].1, &steps[steps.len() - 1]);
        match value {
            _ if name == "clone" && steps.len() <= 2 => self.copy(receiver, name),
            Value::Array(_) if name == "into_iter" => {
                self.items_of(receiver, span).map(|items| Value::Items(Rc::new(items)))
            }
            Value::Array(_) => {
                let place = self.borrow_mut(spot.clone());
                self.array_method(name, place, args)
            }
            Value::Items(_) if steps.len() == 1 => self.iterator_method(call, value, args),
            Value::Record(operator, _) if operator.starts_with("..") && steps.len() == 1 => {
                self.iterator_method(call, value, args)
            }
            Value::Number(..) | Value::Input(..) | Value::Bool(_) if name == "into" => {
                let target = self.types.converted(Origin::of(call));
                self.types.matters(target, span);
                self.cast(value, target, span)
            }
            Value::Number(..) | Value::Input(..) if ASSIGNING.iter().any(|known| name == known) => {
                let place = self.borrow_mut(spot.clone());
                let old = self.read(&place, span)?;
                let new = self.operator(&name.to_string()[..3], &[&[old], args].concat(), span)?;
                self.write(&place, new, span).map(|()| Value::unit())
            }
            Value::Input(..) if ["iter", "iter_mut", "len", "map"].iter().any(|m| name == m) => {
                refuse(span, super::input::UNKNOWN_LENGTH)
            }
            Value::Number(..) | Value::Input(..) => {
                self.number_method(name, &[std::slice::from_ref(value), args].concat())
            }
            _ => unknown(name),
        }
    }

    /// `clone`, which is known only where it is the standard library's or derived.
    pub(super) fn copy(&mut self, value: &Value<'a>, name: &Ident) -> Step<Value<'a>> {
        let value = referent(value).map_or(Ok(value.clone()), |to| self.load(&to, name.span()))?;
        match &value {
            Value::Input(..) => _ = self.number(&value, name.span())?,
            Value::Record(ty, _) if !ty.is_empty() && !ty.starts_with("..") => {
                let definition = self.items.definition(ty);
                if !matches!(definition, Some(Item::Struct(s, _)) if derives(&s.attrs, "Clone")) {
                    return unknown(name);
                }
            }
            _ => {}
        }
        Ok(value)
    }
}
