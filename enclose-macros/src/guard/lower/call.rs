//! Finds what the call of a path means: a function in sight, or one of the standard library's.

use super::messages::{BIT_TRICKS, NO_PAYLOADS};
use super::method::unknown;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Key, Value};
use crate::guard::confirm::{primitive, same_function, written};
use crate::guard::source::{
    Item, Member, Namespace, Primitive, Resolved, Type, address, path_text,
};
use crate::guard::standard::{Provider, is_float_method, number_provider};
use syn::{Expr, Ident};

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
                self.call_value(&function, args, span)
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
                return self.constructor(&names, fields.collect(), span);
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
        if let Some(member @ Member { item: Item::Function(function), .. }) =
            self.single(members, name)?
        {
            self.confirm_path_owner(&member, &owner, span)?;
            self.confirm_trait_function(&member, name)?;
            if member.trait_path().is_some() {
                self.confirm_instance(&member, &args, span)?;
            }
            return self.call(function, args, span);
        }
        let standard = outside.strip_prefix("std::").or(outside.strip_prefix("core::"));
        let value = match (&owner, standard, &args[..]) {
            (&Type::Number(ty), _, [value]) if name == "from" => {
                self.cast(value, ty.into(), span)?
            }
            (&Type::Number(ty), _, [first, rest @ ..]) if is_own || !ty.is_float() => {
                let first = self.coerce(first.clone(), &owner, span)?;
                self.number_method(name, &[&[first], rest].concat())?
            }
            (Type::Number(_), ..) if name.to_string().starts_with("from_") => {
                return refuse(span, BIT_TRICKS);
            }
            (_, Some("mem::swap"), [Value::Unique(a), Value::Unique(b)]) => {
                let (first, second) = (self.read(a, span)?, self.read(b, span)?);
                self.overwrite(a, second, span)?;
                self.overwrite(b, first, span).map(|()| Value::unit())?
            }
            (_, Some("mem::replace"), [Value::Unique(place), new]) => {
                let old = self.read(place, span)?;
                self.overwrite(place, new.clone(), span).map(|()| old)?
            }
            _ if ["Some", "Ok", "Err"].iter().any(|variant| name == variant) => {
                return refuse(span, NO_PAYLOADS);
            }
            _ => return unknown(name),
        };
        if self.is_new(format!("call {}", address(path))) {
            self.confirm_standard_path(
                &names,
                if let Type::Number(ty) = owner { Some(ty) } else { None },
            );
        }
        Ok(value)
    }

    /// Confirms that a path is the function of a number type, or else that of `core::mem`. A module
    /// out of sight can be called `f32` or `std`.
    fn confirm_standard_path(&mut self, path: &[Ident], owner: Option<Primitive>) {
        let name = &path[path.len() - 1];
        let (actual, span) = (self.path_tokens(path), name.span());
        let Some(owner) = owner else {
            let resolved = self.items.resolve(self.frame.site.scope, path, Namespace::Values);
            let is_swap =
                matches!(resolved, Ok(Resolved::Outside(_, it)) if it[it.len() - 1] == "swap");
            let expected =
                format!("::core::mem::{}::<()>", if is_swap { "swap" } else { "replace" });
            return self
                .oblige_here(&same_function(&written(&expected, span), &actual, span), span);
        };
        let ty = primitive(owner.name());
        let expected = match number_provider(&name.to_string(), owner.is_float()) {
            None => format!("<{ty} as ::core::convert::From<{ty}>>::from"),
            Some(Provider::Trait(bound, _)) if name == "neg" => {
                format!("<{ty} as ::core::{bound}>::neg")
            }
            Some(Provider::Trait(bound, _)) => format!("<{ty} as ::core::{bound}<{ty}>>::{name}"),
            Some(Provider::Prelude) => format!("<{ty} as ::core::cmp::Ord>::{name}"),
            Some(Provider::Own(_) | Provider::Slice(_)) => {
                self.confirm_own(owner.into(), name);
                format!("<{ty}>::{name}")
            }
        };
        self.oblige_here(&same_function(&written(&expected, span), &actual, span), span);
    }
}
