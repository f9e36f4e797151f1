//! Infers the type of each number, as rustc does: `0.1` is a different value in `f32` and `f64`.
//!
//! Each literal, and each outside value, has a type variable. A function is lowered again and
//! again until a pass learns nothing about them, and only that pass counts.

use crate::guard::source::{Primitive, address};
use proc_macro2::Span;
use std::collections::{HashMap, HashSet};

/// A type variable. The first few are the primitives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ty(usize);

impl From<Primitive> for Ty {
    fn from(primitive: Primitive) -> Self {
        Self(primitive.index())
    }
}

/// What a variable belongs to.
#[derive(PartialEq, Eq, Hash)]
pub enum Origin {
    /// The piece of syntax at this address.
    Syntax(usize),
    /// An outside value, whose type the generated code has rustc check.
    Outside(String),
}

impl Origin {
    pub fn of<T>(syntax: &T) -> Self {
        Self::Syntax(address(syntax))
    }
}

#[derive(Clone, Copy, Default)]
struct Class {
    /// The variable that it has been merged into.
    parent: Option<Ty>,
    /// Whether it is a float or an integer, if that is known.
    float: Option<bool>,
    checked: bool,
    /// Whether rustc may infer it from something that the guard has not seen.
    doubtful: bool,
    /// Where a value would differ between the types that it could still be.
    matters: Option<Span>,
}

pub struct Inference {
    classes: Vec<Class>,
    origins: HashMap<Origin, Ty>,
    conversions: HashSet<usize>,
    /// The variables of literals.
    literals: HashSet<usize>,
    learnt: bool,
}

impl Inference {
    pub fn new() -> Self {
        let class = |p: Primitive| Class { float: Some(p.is_float()), ..Class::default() };
        let (origins, conversions, literals) = Default::default();
        let classes = Primitive::all().map(class).collect();
        Self { classes, origins, conversions, literals, learnt: false }
    }

    /// The type that `into` or `sum` gives here. It is taken for a number's.
    pub fn converted(&mut self, origin: Origin) -> Ty {
        let ty = self.variable(origin, None);
        self.conversions.insert(ty.0);
        ty
    }

    pub fn literal(&mut self, literal: &syn::Lit, float: bool) -> Ty {
        let ty = self.variable(Origin::of(literal), Some(float));
        self.literals.insert(ty.0);
        ty
    }

    /// Whether rustc knows the type of a value as soon as it meets it. That of a literal may be
    /// settled only by later code.
    pub fn is_settled(&self, ty: Ty) -> bool {
        !self.literals.contains(&ty.0)
    }

    /// Of two variables for one type, a settled one if there is any.
    pub fn settled(&self, a: Ty, b: Ty) -> Ty {
        if !self.is_settled(a) && self.is_settled(b) { b } else { a }
    }

    /// The variable that stands for all those of one type.
    pub fn representative(&self, ty: Ty) -> Ty {
        Ty(self.root(ty))
    }

    /// Whether an outside number may be a float or an integer, for all that the guard has seen.
    pub fn is_of_any_kind(&self, ty: Ty) -> bool {
        self.classes[self.root(ty)].float.is_none()
    }

    pub fn is_converted(&self, ty: Ty) -> bool {
        self.conversions.contains(&ty.0)
    }

    pub fn variable(&mut self, origin: Origin, float: Option<bool>) -> Ty {
        let checked = matches!(origin, Origin::Outside(_));
        *self.origins.entry(origin).or_insert_with(|| {
            self.classes.push(Class { float, checked, ..Class::default() });
            Ty(self.classes.len() - 1)
        })
    }

    fn root(&self, mut ty: Ty) -> usize {
        while let Some(parent) = self.classes[ty.0].parent {
            ty = parent;
        }
        ty.0
    }

    pub fn known(&self, ty: Ty) -> Option<Primitive> {
        Primitive::from_index(self.root(ty))
    }

    /// The type to work with: the known one, or else Rust's default.
    pub fn assumed(&self, ty: Ty) -> Primitive {
        let float = self.classes[self.root(ty)].float != Some(false);
        self.known(ty).unwrap_or(if float { Primitive::F64 } else { Primitive::I32 })
    }

    /// The integers that a type surely has, and whether it has no others.
    pub fn limits(&self, ty: Ty) -> (f64, f64, bool) {
        if self.is_unsure(ty) { (0.0, i8::MAX.into(), false) } else { self.assumed(ty).limits() }
    }

    /// Whether rustc may have found a type where the guard has only the default.
    pub fn is_unsure(&self, ty: Ty) -> bool {
        let class = self.classes[self.root(ty)];
        self.known(ty).is_none() && (class.checked || class.doubtful)
    }

    /// Notes that a number goes where the guard cannot see its type.
    pub fn doubt(&mut self, ty: Ty) {
        let (root, known) = (self.root(ty), self.known(ty).is_some());
        let class = &mut self.classes[root];
        self.learnt |= !known && !class.doubtful && class.float == Some(false);
        class.doubtful = true;
    }

    pub fn doubt_all(&mut self) {
        (0..self.classes.len()).for_each(|index| self.doubt(Ty(index)));
    }

    pub fn could_unify(&self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        let kinds = self.classes[a].float.zip(self.classes[b].float);
        a == b || (a.max(b) >= Primitive::COUNT && kinds.is_none_or(|(a, b)| a == b))
    }

    /// Makes two types one, if they can be.
    pub fn unify(&mut self, a: Ty, b: Ty) -> bool {
        let possible = self.could_unify(a, b);
        let (a, b) = (self.root(a), self.root(b));
        if possible && a != b {
            let merged = self.classes[a.max(b)];
            let kept = &mut self.classes[a.min(b)];
            kept.float = kept.float.or(merged.float);
            kept.matters = kept.matters.or(merged.matters);
            kept.checked |= merged.checked;
            kept.doubtful |= merged.doubtful;
            self.classes[a.max(b)].parent = Some(Ty(a.min(b)));
            self.learnt = true;
        }
        possible
    }

    /// Notes that a number of unknown kind is used as an integer.
    pub fn expect_integer(&mut self, ty: Ty) {
        let root = self.root(ty);
        self.learnt |= self.classes[root].float.is_none();
        self.classes[root].float.get_or_insert(false);
    }

    pub fn matters(&mut self, ty: Ty, span: Span) {
        let root = self.root(ty);
        self.classes[root].matters.get_or_insert(span);
    }

    fn open(&self) -> impl Iterator<Item = (Ty, Class)> {
        let classes = self.classes.iter().copied().enumerate().skip(Primitive::COUNT);
        let is_open =
            |c: &Class| c.parent.is_none() && c.float != Some(false) && c.matters.is_some();
        classes.filter(move |(_, class)| is_open(class)).map(|(i, class)| (Ty(i), class))
    }

    /// Ends a pass, and tells whether another is due. Outside floats that nothing decides are
    /// taken to be `usual`, which rustc then checks.
    pub fn needs_another_pass(&mut self, usual: Primitive) -> bool {
        if !self.learnt {
            let unseen: Vec<_> = self.open().filter(|(_, class)| class.checked).collect();
            unseen.into_iter().for_each(|(ty, _)| _ = self.unify(ty, usual.into()));
        }
        std::mem::take(&mut self.learnt)
    }

    /// A float whose type matters and was not found.
    pub fn undecided(&self) -> Option<Span> {
        self.open().find_map(|(_, class)| class.matters)
    }
}
