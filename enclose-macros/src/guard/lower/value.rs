//! What an expression evaluates to while a function is lowered.

use super::infer::Ty;
use crate::guard::source::{ScopeId, Site, Type, is_plain_name, mentions};
use enclose_runtime::roundoff::Id;
use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use std::rc::Rc;
use syn::Ident;
use syn::ext::IdentExt;

/// The name of a record that holds a `&dyn Trait`, and of its field. No code can write either.
const OBJECT: &str = "&dyn";
const OBJECT_FIELD: &str = "*";

#[derive(Clone, PartialEq)]
pub enum Value<'a> {
    /// A variable that has not been assigned.
    Unset,
    Number(Id, Ty),
    Bool(Id),
    /// An enum without fields: its type's name, and the position of its variant.
    Variant(Rc<str>, Id),
    Array(Rc<Vec<Value<'a>>>),
    /// A struct under its type's name, a tuple under none, or a range under its operator.
    Record(Rc<str>, Rc<Vec<(Key, Value<'a>)>>),
    /// `&x`. Nothing can change `x` while it is borrowed, so this holds a copy.
    Shared(Rc<Value<'a>>),
    /// `&mut x`
    Unique(Place),
    /// A part of an input that has not been looked into, and what has since been written to it.
    Input(Rc<Source<'a>>, Rc<Vec<(Key, Value<'a>)>>),
    /// An iterator, by the items that it will give.
    Items(Rc<Vec<Value<'a>>>),
    Callable(Rc<Callable<'a>>),
}

/// A step from a value to a part of it.
#[derive(Clone, PartialEq)]
pub enum Key {
    Field(Rc<str>),
    Index(usize),
    /// An index that depends on the inputs.
    Chosen(Id),
    Slice(usize, usize),
}

/// A variable, or a part of one.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub cell: usize,
    pub keys: Vec<Key>,
}

/// A parameter or an outside constant, or a part of one.
#[derive(Clone)]
pub struct Source<'a> {
    /// As the attribute names it.
    pub path: String,
    /// An expression that reads it.
    pub access: TokenStream,
    pub ty: Type<'a>,
    /// For a constant, the module in which `access` is valid.
    pub home: Option<ScopeId>,
    /// The places that the guard has copied to get this, any of which may hold a `&mut`.
    pub copied: Vec<TokenStream>,
}

pub enum Callable<'a> {
    Closure(Closure<'a>),
    Path(&'a syn::ExprPath, Site<'a>),
    /// Another, under a type that states those of its parameters and its result.
    Typed(Value<'a>, Rc<(Vec<Type<'a>>, Type<'a>)>),
}

pub struct Closure<'a> {
    pub syntax: &'a syn::ExprClosure,
    pub site: Site<'a>,
    /// Closures are numbered from 1, in the order in which they are made.
    pub number: usize,
    /// The variables that it names. With `move`, also their values.
    pub seen: Vec<(Binding, Option<Value<'a>>)>,
    /// Whether cloning it does no more than copy it.
    pub owns_plain_data: bool,
    pub veils: Vec<Veil>,
}

/// A variable in scope.
#[derive(Clone)]
pub struct Binding {
    pub name: Rc<str>,
    pub ident: Ident,
    pub cell: usize,
    /// Whether a name must have its hygiene to mean it. That of a `const` parameter need not.
    pub is_hygienic: bool,
    /// For a parameter of a type such as `&impl Trait`, the number of references in that type.
    pub opaque: Option<usize>,
}

/// A bound that hides the type of a value.
#[derive(Clone, PartialEq)]
pub enum Veil {
    /// The trait in sight at this address.
    Trait(usize),
    /// One of the standard library's, with the name of the value's type if it has one.
    Standard(Option<Rc<str>>),
    /// A trait out of sight, which may have any method.
    Unseen,
    /// A reference to the type with this name, or to one with none, may have become a `dyn`.
    Object(Option<Rc<str>>),
}

impl<'a> Source<'a> {
    pub fn new(path: String, access: TokenStream, ty: Type<'a>, home: Option<ScopeId>) -> Self {
        Self { path, access, ty, home, copied: Vec::new() }
    }

    /// Tells inputs apart. Under two `impl` blocks, one path can name two constants.
    pub fn identity(&self) -> String {
        self.home.map_or_else(|| self.path.clone(), |home| format!("{home} {}", self.access))
    }

    /// The scope whose items can name it. If there is none, the guarded function can.
    pub fn scope_of_checks(&self) -> Option<ScopeId> {
        self.home.filter(|_| !mentions(self.access.clone(), "Self"))
    }

    pub fn part(&self, key: &Key, ty: Type<'a>, span: Span) -> Self {
        let (access, step) = (&self.access, key.tokens(span));
        Self::new(format!("{}{}", self.path, key.text()), quote!(#access #step), ty, self.home)
    }
}

impl PartialEq for Source<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.identity() == other.identity()
    }
}

impl PartialEq for Callable<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Key {
    pub fn field(name: impl ToString) -> Self {
        Self::Field(name.to_string().into())
    }

    pub fn member(member: &syn::Member) -> Self {
        match member {
            syn::Member::Named(name) => Self::field(name.unraw()),
            syn::Member::Unnamed(position) => Self::field(position.index),
        }
    }

    /// As code after a value. A part that is not a fixed one stands as the first element.
    pub fn tokens(&self, span: Span) -> TokenStream {
        let Self::Field(name) = self else {
            let index = Literal::usize_unsuffixed(if let Self::Index(at) = self { *at } else { 0 });
            return quote!([#index]);
        };
        let member = match name.parse() {
            Ok(index) => syn::Member::Unnamed(syn::Index { index, span }),
            Err(_) if is_plain_name(name) => Ident::new(name, Span::call_site()).into(),
            Err(_) => Ident::new_raw(name, span).into(),
        };
        quote!(.#member)
    }

    /// As it is written after a value.
    pub fn text(&self) -> String {
        match self {
            Self::Field(name) => format!(".{name}"),
            Self::Index(index) => format!("[{index}]"),
            Self::Chosen(_) | Self::Slice(..) => "[..]".to_owned(),
        }
    }
}

impl Place {
    pub fn then(mut self, key: Key) -> Self {
        self.keys.push(key);
        self
    }
}

impl<'a> Value<'a> {
    pub fn unit() -> Self {
        Self::tuple([])
    }

    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::positional("", parts)
    }

    /// A record whose fields are numbered.
    pub fn positional(name: &str, parts: impl IntoIterator<Item = Self>) -> Self {
        let fields = parts.into_iter().enumerate().map(|(i, part)| (Key::field(i), part));
        Self::Record(name.into(), Rc::new(fields.collect()))
    }

    pub fn shared(self) -> Self {
        Self::Shared(Rc::new(self))
    }

    /// A reference as `&dyn Trait`. That may have operators, fields and elements of its own, so
    /// this holds it in a record, which only the call of a method opens.
    pub fn object(self) -> Self {
        Self::Record(OBJECT.into(), Rc::new(vec![(Key::field(OBJECT_FIELD), self)]))
    }

    pub fn behind_object(&self) -> Option<&Self> {
        match self {
            Self::Record(name, parts) if &**name == OBJECT => Some(&parts[0].1),
            _ => None,
        }
    }

    pub fn is_reference(&self) -> bool {
        matches!(self, Self::Shared(_) | Self::Unique(_))
    }

    /// Itself with each known part changed. A value without parts stays as it is.
    pub fn map_parts<E>(
        &self,
        mut change: impl FnMut(&Key, &Self) -> Result<Self, E>,
    ) -> Result<Self, E> {
        let mut whole = self.clone();
        match &mut whole {
            Self::Array(elements) => {
                for (index, element) in Rc::make_mut(elements).iter_mut().enumerate() {
                    *element = change(&Key::Index(index), element)?;
                }
            }
            Self::Record(_, parts) | Self::Input(_, parts) => {
                for (key, part) in Rc::make_mut(parts) {
                    *part = change(key, part)?;
                }
            }
            _ => {}
        }
        Ok(whole)
    }

    /// The name of its type, if that is a struct or an enum, or may be one.
    pub fn type_name(&self) -> Option<&str> {
        match self {
            Self::Record(name, _) if name.is_empty() || name.starts_with("..") => None,
            Self::Record(name, _) | Self::Variant(name, _) => Some(name),
            Self::Input(source, _) => match &source.ty {
                Type::Named(name, _) => Some(name),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether it passes a test, or a part of it does that is not behind a reference.
    pub fn holds(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Array(all) | Self::Items(all) => all.first().is_some_and(|it| it.holds(test)),
                Self::Record(_, parts) | Self::Input(_, parts) => {
                    parts.iter().any(|(_, part)| part.holds(test))
                }
                _ => false,
            }
    }

    /// Itself, as read from the place of `original`. An input of an unseen type remembers that.
    pub fn copied_from(self, original: &Self) -> Self {
        let (Self::Input(source, written), Self::Input(from, _)) = (&self, original) else {
            return self;
        };
        if matches!(from.ty, Type::Number(_)) {
            return self;
        }
        let mut source = Source::clone(source);
        for place in from.copied.iter().chain([&from.access]) {
            if source.copied.iter().all(|known| known.to_string() != place.to_string()) {
                source.copied.push(place.clone());
            }
        }
        Self::Input(Rc::new(source), written.clone())
    }

    /// The keys of the parts that it is known to have.
    pub fn keys(&self) -> Vec<Key> {
        match self {
            Self::Array(elements) => (0..elements.len()).map(Key::Index).collect(),
            Self::Record(_, parts) | Self::Input(_, parts) => {
                parts.iter().map(|(key, _)| key.clone()).collect()
            }
            _ => Vec::new(),
        }
    }
}
