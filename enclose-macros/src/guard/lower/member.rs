//! Picks among the members of the `impl` blocks in sight, and has rustc confirm the pick.

use super::oblige::{without_lifetimes, without_self};
use super::place::referent;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::confirm::{self, at, same_function};
use crate::guard::source::{
    Function, Item, Likeness, Member, Site, Type, address, likeness, segments, without_arguments,
};
use crate::guard::standard::is_binary_operator;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::visit_mut::VisitMut;
use syn::{Expr, GenericArgument, Ident, parse_quote};

impl<'a> Lowering<'a, '_> {
    /// The members with this name that the code in hand may use.
    pub(super) fn visible_members(&self, name: &Ident) -> Vec<Member<'a>> {
        let mut members = self.items.members(name);
        let is_contested = members.iter().any(|member| member.trait_path().is_some());
        // Where a trait's member is taken in its place, rustc confirms that.
        members.retain(|member| match member.reach {
            Some(reach) => self.items.is_within(self.frame.site.scope, reach),
            None => !is_contested || self.items.is_within(self.frame.site.scope, member.scope),
        });
        members
    }

    pub(super) fn self_type(&self, member: &Member<'a>) -> Step<Type<'a>> {
        Ok(self.items.ty(&member.block.self_ty, member.site())?)
    }

    /// The members with this name of the `impl` blocks for a type.
    pub(super) fn members_of(&mut self, owner: &Type<'a>, name: &Ident) -> Step<Vec<Member<'a>>> {
        let mut found = Vec::new();
        for member in self.visible_members(name) {
            let is_for_it = match (owner, self.self_type(&member)?) {
                (Type::Number(a), Type::Number(b)) => *a == b,
                (Type::Named(a, _), Type::Named(b, _)) => likeness(a, &b) != Likeness::Other,
                _ => false,
            };
            found.extend(is_for_it.then_some(member));
        }
        Ok(found)
    }

    /// The functions whose first parameters can take these arguments as they are.
    pub(super) fn accepting(
        &mut self,
        members: Vec<Member<'a>>,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Vec<Member<'a>>> {
        let mut found = Vec::new();
        for member in members {
            let Item::Function(function) = member.item else { continue };
            let types = self.parameter_types(function)?;
            // Any value fits a type that the guard cannot read, which must not decide a choice.
            let mut fits = types.len() >= args.len() && self.self_type(&member)?.is_clear();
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
        let has_own = members.iter().any(|member| member.trait_path().is_none());
        members.retain(|member| member.trait_path().is_none() == has_own);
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

    /// The function of this trait of `core` that takes these arguments, as an operator finds it.
    pub(super) fn standard_impl(
        &mut self,
        (module, name): (&str, &Ident),
        args: &[Value<'a>],
    ) -> Step<Option<Function<'a>>> {
        let (mut members, span) = (self.items.members(name), name.span());
        let wanted = name.to_string().replace('_', "");
        let last = |member: &Member<'a>| member.trait_path()?.segments.last();
        members.retain(|member| {
            let is_own = |path| self.items.trait_at(member.scope, &segments(path)).is_some();
            last(member).is_some_and(|last| last.ident.to_string().eq_ignore_ascii_case(&wanted))
                && !member.trait_path().is_some_and(is_own)
        });
        let members = self.accepting(members, args, span)?;
        let Some(member @ Member { item: Item::Function(function), .. }) =
            self.single(members, name)?
        else {
            return Ok(None);
        };
        if !self.parameter_types(function)?.iter().all(Type::is_clear) {
            return refuse(span, "the guard cannot read the types of this `impl`: write them out");
        }
        self.confirm_instance(&member, args, span)?;
        // Another trait may bear the name.
        if self.is_new(format!("standard {}", address(member.block))) {
            let (ty, module) = (&member.block.self_ty, Ident::new(module, at(span)));
            let (path, last) = (member.trait_path(), last(&member));
            let expected = quote_spanned!(at(span)=> <#ty as ::core::#module::#last>::#name);
            let check = same_function(&expected, &quote!(<#ty as #path>::#name), span);
            let check = without_self(check, ty);
            self.oblige_beside(&member, check, span);
        }
        Ok(Some(function))
    }

    /// Confirms that `==` on a generic struct is the derived one, which takes one instance on both
    /// sides. rustc infers one side from the other only if no second `impl` takes two.
    pub(super) fn confirm_derived_equality(&mut self, a: &str, b: &str, span: Span) -> Step<()> {
        let header = self.items.definition(a).and_then(Item::header);
        let count = header.map_or(0, |(_, it, _)| it.params.len() - it.lifetimes().count());
        if count == 0 {
            return Ok(());
        }
        let [left, right] = match [a, b].map(|name| self.items.spell(name, self.frame.site.scope)) {
            [Some(_), Some(_)] if a == b => return Ok(()),
            [None, None] => {
                return refuse(
                    span,
                    "the guard cannot tell the generic arguments here: write them in a `let`",
                );
            }
            [Some(left), _] => [left, "_".to_owned()],
            [None, Some(right)] => {
                let blanks = vec!["_"; count];
                [format!("{}<{}>", without_arguments(&right), blanks.join(",")), right]
            }
        };
        let check = format!("let _ = <{left} as ::core::cmp::PartialEq<{right}>>::eq;");
        self.oblige_here(&confirm::written(&check, span), span);
        Ok(())
    }

    /// Adds statements that use the header of a member's block.
    pub(super) fn oblige_beside(&mut self, member: &Member<'a>, check: TokenStream, span: Span) {
        self.oblige_in(
            member.scope,
            Some((&member.block.generics, &member.block.self_ty)),
            &check,
            span,
        );
    }

    /// Confirms a trait's function that is called by its name. The type may have one of its own out
    /// of sight, which would win. Each function has a type of its own, so rustc can check that both
    /// paths lead to one.
    pub(super) fn confirm_trait_function(&mut self, member: &Member<'a>, name: &Ident) -> Step<()> {
        let syn::ItemImpl { generics, self_ty, trait_: Some((path, _)), .. } = member.block else {
            return Ok(());
        };
        self.require_trait_in_scope(member, name)?;
        // Of a reference or an array, the path would not find what a call does.
        if let syn::Type::Path(_) | syn::Type::Group(_) = **self_ty {
            let (colons, names, bounds) =
                (path.leading_colon, segments(path), &generics.where_clause);
            // A trait out of sight may have arguments with defaults. rustc infers them from the
            // name alone only if the type has no second `impl` of it.
            let only =
                (!self.has_generic_trait(member)).then(|| quote!(let _ = <#self_ty>::#name;));
            let code = quote_spanned! {name.span()=>
                #[allow(dead_code, unused_imports, clippy::all, clippy::pedantic)]
                const _: () = {
                    use #colons #(#names)::* as _;
                    fn guard_took_the_traits<F>(_: F, _: F) {}
                    fn check #generics () #bounds {
                        guard_took_the_traits(<#self_ty as #path>::#name, <#self_ty>::#name);
                        #only
                    }
                };
            };
            self.oblige_item(member.scope, without_self(code, &member.block.self_ty));
        }
        Ok(())
    }

    /// Likewise for a trait's constant, whose numbers are compared.
    pub(super) fn confirm_trait_constant(
        &mut self,
        member: &Member<'a>,
        value: &Value<'a>,
        name: &Ident,
    ) -> Step<()> {
        let (Some(path), span) = (member.trait_path(), name.span()) else { return Ok(()) };
        self.require_trait_in_scope(member, name)?;
        if !self.is_new(format!("constant {}", address(member.name))) {
            return Ok(());
        }
        let (ty, colons, names) = (&member.block.self_ty, path.leading_colon, segments(path));
        let sides = [quote!(<#ty as #path>::#name), quote!(<#ty>::#name)];
        let sides = sides.map(|side| without_lifetimes(without_self(side, ty)));
        let mut tests = Vec::new();
        if member.block.generics.const_params().next().is_some()
            || !self.equal_constants(value, &sides, &mut tests, span)?
        {
            return refuse(
                span,
                "the guard cannot check this trait's constant: make it the type's own",
            );
        }
        let message = format!(
            "`{name}` is not the constant of the trait that the guard has read: \
             move the `impl` that defines it into this `#[kernels]` module"
        );
        let code = quote_spanned!(at(span)=> #[allow(clippy::float_cmp_const)] const _: () = {
            use #colons #(#names)::* as _;
            #(::core::assert!(#tests, #message);)*
        };);
        self.oblige_item(member.scope, code);
        Ok(())
    }

    /// Adds the tests that two constants of the shape of `value` are equal, if it has such tests.
    fn equal_constants(
        &mut self,
        value: &Value<'a>,
        sides @ [a, b]: &[TokenStream; 2],
        tests: &mut Vec<TokenStream>,
        span: Span,
    ) -> Step<bool> {
        let mut all = true;
        match value {
            Value::Number(_, ty) if self.is_float(*ty) => {
                tests.push(quote!(#a.to_bits() == #b.to_bits()))
            }
            Value::Number(..) | Value::Bool(_) | Value::Input(..) => tests.push(quote!(#a == #b)),
            Value::Variant(..) => tests.push(quote!((#a as i128) == (#b as i128))),
            Value::Shared(inner) => {
                all = self.equal_constants(inner, &[quote!((*#a)), quote!((*#b))], tests, span)?;
            }
            Value::Array(_) | Value::Record(..) => {
                for key in value.keys() {
                    let (part, step) = (self.part(value, &key, span)?, key.tokens(span));
                    let sides = sides.each_ref().map(|side| quote!(#side #step));
                    all &= self.equal_constants(&part, &sides, tests, span)?;
                }
            }
            _ => all = false,
        }
        Ok(all)
    }

    /// Confirms that the types of some values, which have picked a member, are those of its block.
    pub(super) fn confirm_instance(
        &mut self,
        member: &Member<'a>,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<()> {
        let Item::Function(function) = member.item else { return Ok(()) };
        // Beyond the receiver, only the arguments of a generic trait tell its blocks apart.
        let is_generic = self.has_generic_trait(member);
        let count =
            if is_generic { args.len() } else { function.signature.receiver().iter().len() };
        let mut is_sure = true;
        for (arg, ty) in args.iter().zip(self.parameter_types(function)?).take(count) {
            is_sure &= self.surely_has(arg, &ty, span)?;
        }
        if is_sure { Ok(()) } else { self.confirm_only_instance(member, span) }
    }

    /// Whether a member's trait has arguments, which its block may leave to their defaults.
    fn has_generic_trait(&self, member: &Member<'a>) -> bool {
        let Some(path) = member.trait_path() else { return false };
        let declared = self.items.trait_at(member.scope, &segments(path));
        declared.is_some_and(|(it, _)| it.generics.type_params().next().is_some())
            || declared.is_none()
                && full_trait_path(member)
                    .is_some_and(|it| it.segments.iter().any(|it| !it.arguments.is_none()))
    }

    /// Likewise for the value that is the block's `Self`.
    pub(super) fn confirm_owner(
        &mut self,
        member: &Member<'a>,
        value: &Value<'a>,
        span: Span,
    ) -> Step<()> {
        let ty = self.self_type(member)?;
        if self.surely_has(value, &ty, span)? {
            Ok(())
        } else {
            self.confirm_only_instance(member, span)
        }
    }

    /// Likewise for the type in a path.
    pub(super) fn confirm_path_owner(
        &mut self,
        member: &Member<'a>,
        owner: &Type<'a>,
        span: Span,
    ) -> Step<()> {
        if let (Type::Named(name, _), Type::Named(wanted, _)) = (owner, self.self_type(member)?) {
            self.confirm_namesakes(name, &wanted, span)?;
        }
        let is_same_block = self.frame.site.owner.is_some_and(|it| std::ptr::eq(it, member.block));
        match (owner, self.self_type(member)?) {
            (Type::Named(name, _), Type::Named(wanted, _))
                if likeness(name, &wanted) != Likeness::Same
                    && !(is_same_block && *name == wanted) =>
            {
                self.confirm_only_instance(member, span)
            }
            _ => Ok(()),
        }
    }

    /// Whether a value that fits a type has its generic arguments. It notes the guessed literals.
    fn surely_has(&mut self, value: &Value<'a>, ty: &Type<'a>, span: Span) -> Step<bool> {
        Ok(match (value, referent(value), ty) {
            (_, Some(inner), Type::Shared(ty) | Type::Unique(ty)) => {
                let inner = self.load(&inner, span)?;
                self.surely_has(&inner, ty, span)?
            }
            (Value::Number(_, ty), _, Type::Number(_)) => {
                self.must_be_exact(*ty);
                true
            }
            (Value::Array(elements), _, Type::Array(ty, length)) => {
                length.iter().for_each(|&length| self.confirm_length(length, elements.len(), span));
                elements.first().map_or(Ok(false), |first| self.surely_has(first, ty, span))?
            }
            (Value::Record(_, parts), _, Type::Tuple(types)) => {
                let each =
                    parts.iter().zip(types).map(|((_, it), ty)| self.surely_has(it, ty, span));
                each.collect::<Step<Vec<_>>>()?.into_iter().all(|is_sure| is_sure)
            }
            (_, _, Type::Named(wanted, _)) => {
                let Some(name) = value.type_name() else { return Ok(false) };
                self.confirm_namesakes(name, wanted, span)?;
                likeness(name, wanted) == Likeness::Same
            }
            _ => self.fits(value, ty, span)?,
        })
    }

    /// Confirms the length in the type of an `impl`, if it is a constant out of sight.
    fn confirm_length(&mut self, (length, site): (&'a Expr, Site<'a>), count: usize, span: Span) {
        let name = if let Expr::Path(it) = length { it.path.get_ident() } else { None };
        let is_parameter = name.is_some_and(|name| site.has_parameter(name));
        if !is_parameter && self.at(site, |this| this.length(length)).is_err() {
            let message = "the guard took the `impl` for another length: define that in the module";
            self.oblige_true(site.scope, &quote!((#length) == #count), message, span);
        }
    }

    /// Confirms that no block for other generic arguments has the member: then rustc can infer
    /// them from its name alone.
    fn confirm_only_instance(&mut self, member: &Member<'a>, span: Span) -> Step<()> {
        let (mut ty, mut path) = (member.block.self_ty.clone(), full_trait_path(member));
        // A type that takes its defaults has arguments too.
        if let (syn::Type::Path(written), Type::Named(_, Some(item))) =
            (&mut *ty, self.self_type(member)?)
            && let (Some(last), Some((ident, generics, _))) =
                (written.path.segments.last_mut(), item.header())
            && last.ident == *ident
        {
            let arguments = generics.split_for_impl().1;
            *last = parse_quote!(#ident #arguments);
        }
        let mut blanks = Blanks(0);
        blanks.visit_type_mut(&mut ty);
        path.iter_mut().for_each(|path| blanks.visit_path_mut(path));
        // For other arguments, a trait's member could stand in for the type's own.
        let has_rival = path.is_none() && !self.items.traits_with(member.name).is_empty();
        if blanks.0 == 0 || has_rival {
            let message = "the guard cannot tell the generic arguments here: \
                           give the value the type that the `impl` names, in a `let`";
            return refuse(span, message);
        }
        let (name, bound) = (member.name, path.map(|path| quote!(as #path)));
        let inferred = confirm::placed(quote!(<#ty #bound>::#name), at(span));
        self.oblige_beside(member, quote_spanned!(at(span)=> let _ = #inferred;), span);
        Ok(())
    }
}

/// The path of a member's trait, with the right side of an operator, which is `Self` by default.
pub fn full_trait_path(member: &Member) -> Option<syn::Path> {
    let (mut path, ty) = (member.trait_path()?.clone(), &member.block.self_ty);
    let last = path.segments.last_mut()?;
    if last.arguments.is_none() && is_binary_operator(&last.ident.to_string()) {
        last.arguments = syn::PathArguments::AngleBracketed(parse_quote!(<#ty>));
    }
    Some(path)
}

/// Puts `_` for the generic arguments of each type, and counts them.
struct Blanks(usize);

impl VisitMut for Blanks {
    fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
        if let Some(syn::PathArguments::AngleBracketed(list)) =
            ty.path.segments.last_mut().map(|last| &mut last.arguments)
        {
            for argument in &mut list.args {
                if !matches!(argument, GenericArgument::Lifetime(_)) {
                    (*argument, self.0) = (parse_quote!(_), self.0 + 1);
                }
            }
        }
    }
}
