//! What an expression evaluates to while a function is lowered.

use super::infer::Ty;
use super::store::Binding;
use crate::guard::source::{ScopeId, Site, Type};
use enclose_runtime::roundoff::Id;
use proc_macro2::TokenStream;
use std::rc::Rc;
use syn::ext::IdentExt;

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
}

pub enum Callable<'a> {
    /// A closure and the variables that it sees. If it moves them, also their values.
    Closure(&'a syn::ExprClosure, Site<'a>, Vec<(Binding, Option<Value<'a>>)>),
    Path(&'a syn::ExprPath, Site<'a>),
}

impl PartialEq for Source<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.home == other.home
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
