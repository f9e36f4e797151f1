//! The types that a guard tells apart.

use super::bounds::trait_bounds;
use super::instance::{AFTER_HOME, ANY, DEFAULTS, UNCLEAR, split, without_arguments};
use super::items::{Item, Items, ScopeId, Site};
use super::primitive::Primitive;
use super::resolve::{Namespace, Resolved, is_absolute, path_code, path_text, segments};
use std::collections::HashSet;
use std::rc::Rc;
use syn::visit::Visit;
use syn::{
    Error, Expr, GenericArgument, GenericParam, Generics, Ident, Lit, PathArguments, Result,
    TypeParamBound,
};

#[derive(Clone)]
pub enum Type<'a> {
    Number(Primitive),
    Bool,
    /// An array and its length, or a slice.
    Array(Box<Type<'a>>, Option<(&'a Expr, Site<'a>)>),
    Tuple(Vec<Type<'a>>),
    /// A name that is unique to the type, and its definition if that is visible.
    Named(String, Option<Item<'a>>),
    Shared(Box<Type<'a>>),
    Unique(Box<Type<'a>>),
    /// A function pointer or a closure, with the types of its parameters and result.
    Function(Rc<(Vec<Type<'a>>, Type<'a>)>),
    /// `impl Trait` or `dyn Trait`, which hides the type of its value, or a type with such
    /// arguments.
    Opaque(&'a syn::Type, ScopeId),
    Unknown,
}

impl Type<'_> {
    /// Whether the guard can tell which values have it.
    pub fn is_clear(&self) -> bool {
        match self {
            Self::Number(_) | Self::Bool | Self::Named(..) => true,
            Self::Array(inner, _) | Self::Shared(inner) | Self::Unique(inner) => inner.is_clear(),
            Self::Tuple(parts) => parts.iter().all(Self::is_clear),
            Self::Function(_) | Self::Opaque(..) | Self::Unknown => false,
        }
    }
}

/// How many aliases may lead to one another.
const MAX_ALIASES: u32 = 32;

impl<'a> Items<'a> {
    pub fn ty(&self, ty: &'a syn::Type, site: Site<'a>) -> Result<Type<'a>> {
        self.type_within(ty, site, MAX_ALIASES)
    }

    /// The type that a path names.
    pub fn named(&self, path: &[Ident], site: Site<'a>) -> Result<Type<'a>> {
        self.named_within(path, site, MAX_ALIASES)
    }

    /// The struct or enum behind the name in a [`Type::Named`].
    pub fn definition(&self, name: &str) -> Option<Item<'a>> {
        let (scope, name) = without_arguments(name).split_once(' ')?;
        match self.resolve(scope.parse().ok()?, &[syn::parse_str(name).ok()?], Namespace::Types) {
            Ok(Resolved::Item(item)) => Some(item),
            _ => None,
        }
    }

    fn type_within(&self, ty: &'a syn::Type, site: Site<'a>, fuel: u32) -> Result<Type<'a>> {
        let inner = |ty| self.type_within(ty, site, fuel).map(Box::new);
        Ok(match ty {
            syn::Type::Group(syn::TypeGroup { elem, .. })
            | syn::Type::Paren(syn::TypeParen { elem, .. }) => *inner(elem)?,
            syn::Type::Array(array) => Type::Array(inner(&array.elem)?, Some((&array.len, site))),
            syn::Type::Slice(slice) => Type::Array(inner(&slice.elem)?, None),
            syn::Type::Reference(to) if to.mutability.is_some() => Type::Unique(inner(&to.elem)?),
            syn::Type::Reference(to) => Type::Shared(inner(&to.elem)?),
            syn::Type::Tuple(tuple) => {
                let parts = tuple.elems.iter().map(|ty| self.type_within(ty, site, fuel));
                Type::Tuple(parts.collect::<Result<_>>()?)
            }
            syn::Type::Path(_) if !trait_bounds(|it| it.visit_type(ty)).is_empty() => {
                Type::Opaque(ty, site.scope)
            }
            syn::Type::Path(syn::TypePath { qself: None, path, .. }) => {
                self.path_type(path, site, fuel)?
            }
            syn::Type::FnPtr(function) => {
                let inputs = function.inputs.iter().map(|input| &input.ty);
                self.function_type(inputs, &function.output, site, fuel)?
            }
            syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
                match bounds.iter().find_map(call_signature) {
                    Some(call) => {
                        let inputs = call.inputs.iter().map(|input| &input.ty);
                        self.function_type(inputs, &call.output, site, fuel)?
                    }
                    None => Type::Opaque(ty, site.scope),
                }
            }
            _ => Type::Unknown,
        })
    }

    fn function_type(
        &self,
        inputs: impl Iterator<Item = &'a syn::Type>,
        output: &'a syn::ReturnType,
        site: Site<'a>,
        fuel: u32,
    ) -> Result<Type<'a>> {
        let inputs = inputs.map(|ty| self.type_within(ty, site, fuel)).collect::<Result<_>>()?;
        let output = match output {
            syn::ReturnType::Type(_, ty) => self.type_within(ty, site, fuel)?,
            syn::ReturnType::Default => Type::Unknown,
        };
        Ok(Type::Function(Rc::new((inputs, output))))
    }

    /// A path where Rust wants a type. It notes how the type is written, and what was guessed.
    fn path_type(&self, path: &'a syn::Path, site: Site<'a>, fuel: u32) -> Result<Type<'a>> {
        if self.is_misread(site.scope, path) {
            return Ok(Type::Unknown);
        }
        let names = segments(path);
        let ty = self.named_within(&names, site, fuel)?;
        if names[0] == "Self" || matches!(ty, Type::Unknown) {
            return Ok(ty);
        }
        let meaning = self.resolve(site.scope, &names, Namespace::Types)?;
        let (given, is_outside) = (arguments_of(path), matches!(meaning, Resolved::Outside(..)));
        let primitive = match ty {
            Type::Number(primitive) => primitive.name(),
            Type::Bool => "bool",
            // An alias has its own arguments, and has passed on those of its type.
            Type::Named(name, item) if !matches!(meaning, Resolved::Item(Item::Alias(..))) => {
                let arguments = self.arguments(&given, item, site, fuel);
                let name = format!("{name}{arguments}");
                if is_outside && arguments != ANY && arguments != UNCLEAR {
                    self.note_spelling(&name, path, site.scope);
                }
                return Ok(Type::Named(name, item));
            }
            _ => return Ok(ty),
        };
        let mut guesses = self.primitives.borrow_mut();
        if is_outside && !guesses.iter().any(|it| it.0 == site.scope && it.1 == names) {
            guesses.push((site.scope, names, primitive));
        }
        Ok(ty)
    }

    fn note_spelling(&self, name: &str, path: &syn::Path, scope: ScopeId) {
        let mut written = self.written.borrow_mut();
        let places = written.entry(name.to_owned()).or_default();
        // No text stands for `$crate`, which finds its crate by its span.
        if path.segments[0].ident != "$crate" && places.iter().all(|place| place.0 != scope) {
            let root = if path.leading_colon.is_some() { "::" } else { "" };
            places.push((scope, format!("{root}{}{}", path_code(&segments(path)), split(name).1)));
        }
    }

    /// The ending of a type's name for these generic arguments.
    fn arguments(
        &self,
        given: &[&'a GenericArgument],
        item: Option<Item<'a>>,
        site: Site<'a>,
        fuel: u32,
    ) -> String {
        if given.is_empty() {
            return item.and_then(Item::header).map_or(String::new(), |it| self.defaults(it, fuel));
        }
        let (mut texts, mut own) = (Vec::new(), HashSet::new());
        for argument in given {
            match argument {
                GenericArgument::Const(value) => texts.extend(digits(value)),
                GenericArgument::Type(syn::Type::Path(ty))
                    if ty.path.get_ident().is_some_and(|name| site.has_parameter(name)) =>
                {
                    own.insert(ty.path.get_ident());
                }
                GenericArgument::Type(ty) => texts.extend(self.number_name(ty, site, fuel)),
                _ => {}
            }
        }
        match given.len() {
            all if texts.len() == all => format!("<{}>", texts.join(",")),
            all if own.len() == all => ANY.to_owned(),
            _ => UNCLEAR.to_owned(),
        }
    }

    /// The same for a struct or an enum that is given no arguments.
    fn defaults(&self, (_, generics, home): (&Ident, &'a Generics, ScopeId), fuel: u32) -> String {
        let default = |parameter: &'a GenericParam| match parameter {
            GenericParam::Type(it) => {
                self.number_name(&it.default.as_ref()?.1, Site::within(home, generics), fuel)
            }
            GenericParam::Const(it) => digits(&it.default.as_ref()?.1),
            GenericParam::Lifetime(_) => None,
        };
        let parameters = generics.params.iter().skip(generics.lifetimes().count());
        match parameters.map(default).collect::<Option<Vec<_>>>() {
            Some(texts) if texts.is_empty() => String::new(),
            Some(texts) => format!("<{}>", texts.join(",")),
            None => DEFAULTS.to_owned(),
        }
    }

    fn number_name(&self, ty: &'a syn::Type, site: Site<'a>, fuel: u32) -> Option<&'a str> {
        match self.type_within(ty, site, fuel) {
            Ok(Type::Number(primitive)) => Some(primitive.name()),
            _ => None,
        }
    }

    fn named_within(&self, path: &[Ident], site: Site<'a>, fuel: u32) -> Result<Type<'a>> {
        let Some(fuel) = fuel.checked_sub(1) else {
            return Err(Error::new(path[0].span(), "this type refers to itself"));
        };
        match (path, site.owner) {
            ([first, ..], _) if site.has_parameter(first) => return Ok(Type::Unknown),
            ([own], Some(owner)) if own == "Self" => {
                return self.type_within(&owner.self_ty, Site { owner: None, ..site }, fuel);
            }
            ([own, name], Some(owner)) if own == "Self" => {
                let members = self.members(name);
                return match members.iter().find(|member| std::ptr::eq(member.block, owner)) {
                    Some(&super::Member { item: Item::Alias(ty, site), .. }) => {
                        self.type_within(ty, site, fuel)
                    }
                    _ => Ok(Type::Unknown),
                };
            }
            _ => {}
        }
        Ok(match self.resolve(site.scope, path, Namespace::Types)? {
            Resolved::Item(Item::Alias(ty, site)) => self.type_within(ty, site, fuel)?,
            Resolved::Item(
                item @ (Item::Struct(syn::ItemStruct { ident, .. }, scope)
                | Item::Enum(syn::ItemEnum { ident, .. }, scope)),
            ) => Type::Named(format!("{scope} {ident}"), Some(item)),
            Resolved::Item(_) => Type::Unknown,
            Resolved::Outside(home, path) => {
                let text = path_text(&path);
                let prefixes = ["std::", "core::", "primitive::"];
                let bare = prefixes.iter().fold(&*text, |text, cut| text.trim_start_matches(cut));
                match Primitive::from_name(bare) {
                    Some(primitive) => Type::Number(primitive),
                    None if bare == "bool" => Type::Bool,
                    None if is_absolute(&path) => Type::Named(path_code(&path), None),
                    None => Type::Named(format!("{home}{AFTER_HOME}{}", path_code(&path)), None),
                }
            }
        })
    }
}

/// The generic arguments of a path's last name, other than lifetimes.
fn arguments_of(path: &syn::Path) -> Vec<&GenericArgument> {
    let Some(PathArguments::AngleBracketed(list)) = path.segments.last().map(|it| &it.arguments)
    else {
        return Vec::new();
    };
    list.args.iter().filter(|it| !matches!(it, GenericArgument::Lifetime(_))).collect()
}

fn digits(value: &Expr) -> Option<&str> {
    match value {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => Some(number.base10_digits()),
        _ => None,
    }
}

/// The parameters and result in a bound such as `Fn(u32) -> f32`.
fn call_signature(bound: &TypeParamBound) -> Option<&syn::ParenthesizedGenericArguments> {
    let TypeParamBound::Trait(bound) = bound else { return None };
    match &bound.path.segments.last()?.arguments {
        PathArguments::Parenthesized(call) => Some(call),
        _ => None,
    }
}
