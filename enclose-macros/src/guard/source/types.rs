//! The types that a guard tells apart.

use super::items::{Item, Items, Site};
use super::resolve::{Namespace, Resolved, path_text};
use enclose_runtime::roundoff::Format;
use syn::{Error, Expr, Ident, Result};

/// One of Rust's number types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Primitive(usize);

const NAMES: [&str; 14] = [
    "f32", "f64", "i32", "usize", "i8", "i16", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128",
];

/// Every integer up to this is an `f64`, and a sum or product beyond it rounds to one beyond it.
const MODELLED: f64 = 9_007_199_254_740_991.0;

impl Primitive {
    pub const COUNT: usize = NAMES.len();
    pub const F32: Self = Self(0);
    pub const F64: Self = Self(1);
    pub const I32: Self = Self(2);
    pub const USIZE: Self = Self(3);

    pub fn from_name(name: &str) -> Option<Self> {
        NAMES.iter().position(|&known| known == name).map(Self)
    }

    pub fn from_index(index: usize) -> Option<Self> {
        (index < Self::COUNT).then_some(Self(index))
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn name(self) -> &'static str {
        NAMES[self.0]
    }

    pub fn is_float(self) -> bool {
        self == Self::F32 || self == Self::F64
    }

    /// Integers are held in `f64`s.
    pub fn format(self) -> Format {
        if self == Self::F32 { Format::F32 } else { Format::F64 }
    }

    /// Its least and greatest modelled values, and whether those are all that it has. A pointer
    /// may be 32 bits wide on the target.
    pub fn limits(self) -> (f64, f64, bool) {
        let (kind, size) = self.name().split_at(1);
        let bits = size.parse().unwrap_or(32);
        let span = 2f64.powi(if kind == "i" { bits - 1 } else { bits });
        match kind {
            "f" => (-self.format().greatest(), self.format().greatest(), true),
            _ => {
                let least = if kind == "i" { -span.min(MODELLED) } else { 0.0 };
                (least, (span - 1.0).min(MODELLED), bits <= 32 && size != "size")
            }
        }
    }
}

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
    Unknown,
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
        let (scope, name) = name.split_once(' ')?;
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
            syn::Type::Path(syn::TypePath { qself: None, path }) => {
                let path: Vec<_> = path.segments.iter().map(|part| part.ident.clone()).collect();
                self.named_within(&path, site, fuel)?
            }
            _ => Type::Unknown,
        })
    }

    fn named_within(&self, path: &[Ident], site: Site<'a>, fuel: u32) -> Result<Type<'a>> {
        let Some(fuel) = fuel.checked_sub(1) else {
            return Err(Error::new(path[0].span(), "this type refers to itself"));
        };
        match (path, site.owner) {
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
            Resolved::Outside(_, path) => {
                let text = path_text(&path);
                let prefixes = ["std::", "core::", "primitive::"];
                let bare = prefixes.iter().fold(&*text, |text, cut| text.trim_start_matches(cut));
                match Primitive::from_name(bare) {
                    Some(primitive) => Type::Number(primitive),
                    None if bare == "bool" => Type::Bool,
                    None => Type::Named(text, None),
                }
            }
        })
    }
}
