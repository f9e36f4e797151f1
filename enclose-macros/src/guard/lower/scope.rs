//! Has rustc confirm that the trait of a member is the one in scope at its use.
//!
//! The checks beside an `impl` see the traits of its module. Elsewhere its trait may be out of
//! scope, while a second one lends the type a member by the same name.

use super::member::full_trait_path;
use super::oblige::without_self;
use super::state::Lowering;
use super::step::{Step, refuse};
use crate::guard::confirm::{at, primitive, same_function, written};
use crate::guard::source::{
    Item, Member, Namespace, Resolved, Site, Type, address, is_absolute, segments,
};
use crate::guard::standard::is_prelude_trait;
use proc_macro2::Span;
use quote::{quote, quote_spanned};
use syn::{GenericArgument, Ident, Path, PathArguments};

impl<'a> Lowering<'a, '_> {
    pub(super) fn require_trait_in_scope(&mut self, member: &Member<'a>, name: &Ident) -> Step<()> {
        let Some(path) = member.trait_path() else { return Ok(()) };
        if self.is_in_scope(member, path) {
            return Ok(());
        }
        if self.has_rival_in_sight(member, name) {
            let message =
                format!("two traits have a `{name}`: import the one that is meant, by its name");
            return refuse(name.span(), message);
        }
        let is_new =
            self.is_new(format!("scope {} {}", self.frame.site.scope, address(member.name)));
        if is_new && self.confirm_unambiguous(member, name).is_none() {
            let message = format!(
                "the guard cannot tell which trait this `{name}` is of: import it by its name"
            );
            return refuse(name.span(), message);
        }
        Ok(())
    }

    /// Whether the tokens show that a trait is in scope. Another would then make the use ambiguous.
    fn is_in_scope(&self, member: &Member<'a>, path: &Path) -> bool {
        let (here, names) = (self.frame.site, segments(path));
        let meaning = |scope, names: &[Ident]| self.items.resolve(scope, names, Namespace::Types);
        let Ok(wanted) = meaning(member.scope, &names) else { return false };
        let is_wanted = |found| match (found, &wanted) {
            (Ok(Resolved::Item(Item::Trait(a, _))), Resolved::Item(Item::Trait(b, _))) => {
                std::ptr::eq(a, *b)
            }
            (Ok(Resolved::Outside(at, a)), Resolved::Outside(home, b)) => {
                let is_prelude = matches!(&a[..], [only] if is_prelude_trait(&only.to_string()));
                let is_shared = a.len() == 1 && self.items.shares_globs(*home, at);
                a == *b && (at == *home || is_prelude || is_shared || is_absolute(b))
            }
            _ => false,
        };
        // Within an `impl`, its own trait is in scope.
        let own =
            here.owner.and_then(|block| self.items.scope_of(block).zip(block.trait_.as_ref()));
        is_wanted(meaning(here.scope, &names[names.len() - 1..]))
            || own.is_some_and(|(scope, (path, _))| is_wanted(meaning(scope, &segments(path))))
    }

    /// Whether another trait in sight may lend the name to a type without an `impl` that shows it.
    fn has_rival_in_sight(&self, member: &Member<'a>, name: &Ident) -> bool {
        let members = self.items.members(name);
        let lends = |it: &syn::ItemTrait| {
            let mut explicit = members.iter().filter(|other| self.items.implements(other, it));
            it.items.iter().any(has_default)
                || explicit.any(|other| !self.self_type(other).is_ok_and(|ty| ty.is_clear()))
        };
        self.items
            .traits_with(name)
            .into_iter()
            .any(|it| !self.items.implements(member, it) && lends(it))
    }

    /// Imports the trait into a check here, where another in scope would make the name ambiguous.
    fn confirm_unambiguous(&mut self, member: &Member<'a>, name: &Ident) -> Option<()> {
        let (path, span) = (full_trait_path(member)?, name.span());
        let (here, owner) = (self.frame.site.scope, &member.block.self_ty);
        let [far, near] = self.items.spell_trait(&segments(&path), member.scope, here)?;
        let arguments = &path.segments.last()?.arguments;
        let mut texts = Vec::new();
        if let PathArguments::AngleBracketed(_) = arguments {
            let given = self.trait_arguments(member)?;
            texts = given.iter().map(|ty| self.spell_type(ty)).collect::<Option<_>>()?;
        }
        let ty = self.self_type(member).ok()?;
        let ty = self.spell_type(&ty)?;
        let [expected, actual, near, far] = [
            format!("<{ty} as {near}<{}>>::{name}", texts.join(",")),
            format!("<{ty}>::{name}"),
            near,
            far,
        ]
        .map(|text| written(&text, span));
        let check = same_function(&expected, &actual, span);
        self.oblige_here(&quote_spanned!(at(span)=> use #near as _; #check), span);
        // The path that leads to it from here must lead to the same trait.
        let sides =
            [quote!(#path), quote!(#far #arguments)].map(|it| quote!(<#owner as #it>::#name));
        let check = without_self(same_function(&sides[0], &sides[1], span), owner);
        self.oblige_beside(member, check, span);
        Some(())
    }

    /// The types that a member's block gives its trait. An operator without any has `Self`.
    fn trait_arguments(&self, member: &Member<'a>) -> Option<Vec<Type<'a>>> {
        let PathArguments::AngleBracketed(list) = &member.trait_path()?.segments.last()?.arguments
        else {
            return Some(vec![self.self_type(member).ok()?]);
        };
        let site = Site { owner: Some(member.block), ..member.site() };
        let given = list.args.iter().filter(|it| !matches!(it, GenericArgument::Lifetime(_)));
        given
            .map(|argument| match argument {
                GenericArgument::Type(ty) => self.items.ty(ty, site).ok(),
                _ => None,
            })
            .collect()
    }

    /// A type as the code in hand can write it.
    fn spell_type(&mut self, ty: &Type<'a>) -> Option<String> {
        Some(match ty {
            Type::Number(number) => primitive(number.name()),
            Type::Bool => primitive("bool"),
            Type::Shared(inner) => format!("&{}", self.spell_type(inner)?),
            Type::Unique(inner) => format!("&mut {}", self.spell_type(inner)?),
            Type::Array(inner, None) => format!("[{}]", self.spell_type(inner)?),
            &Type::Array(ref inner, Some((length, site))) => {
                let length = self.at(site, |this| this.length(length)).ok()?;
                format!("[{}; {length}]", self.spell_type(inner)?)
            }
            Type::Tuple(parts) => {
                let parts = parts.iter().map(|part| Some(self.spell_type(part)? + ","));
                format!("({})", parts.collect::<Option<String>>()?)
            }
            Type::Named(name, _) => self.spell_name(name, Span::call_site())?,
            Type::Function(_) | Type::Opaque(..) | Type::Unknown => return None,
        })
    }
}

fn has_default(item: &syn::TraitItem) -> bool {
    match item {
        syn::TraitItem::Fn(function) => function.default.is_some(),
        syn::TraitItem::Const(constant) => constant.default.is_some(),
        other => !matches!(other, syn::TraitItem::Type(_)),
    }
}
