//! Expressions that name a place: variables, fields, elements and `*`.

use super::messages::{NO_DEREF, OUT_OF_BOUNDS, UNKNOWN_LENGTH};
use super::state::Lowering;
use super::step::{Step, Stop, refuse};
use super::value::{Binding, Key, Place, Value};
use crate::guard::confirm;
use crate::guard::source::{Item, Namespace, Primitive, Resolved, same_hygiene};
use enclose_runtime::roundoff::Format;
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Ident, RangeLimits, UnOp};

/// Where an expression's value is.
#[derive(Clone)]
pub enum Spot<'a> {
    Place(Place),
    /// A temporary, or something behind `&`. No write to it can be seen.
    Value(Value<'a>),
}

/// A method's receiver, and then what is behind each of its references.
pub type Chain<'a> = [(Spot<'a>, Value<'a>)];

impl<'a> Lowering<'a, '_> {
    pub(super) fn locate(&mut self, expression: &'a Expr) -> Step<Spot<'a>> {
        self.coverage.run(expression);
        match expression {
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
                self.locate(expr)
            }
            Expr::Path(path) => {
                let variable = path.path.get_ident().filter(|_| path.qself.is_none());
                match variable.and_then(|name| self.seen_variable(name)) {
                    Some(place) => Ok(Spot::Place(place)),
                    None => self.path_value(path).map(Spot::Value),
                }
            }
            Expr::Field(field) => {
                let (base, span) = (self.locate(&field.base)?, field.member.span());
                let base = self.dereferenced(base, span)?;
                self.confirm_field(&base, &field.member)?;
                self.project(base, Key::member(&field.member), span)
            }
            Expr::Index(element) => {
                let (base, span) = (self.locate(&element.expr)?, element.bracket_token.span.join());
                let base = self.dereferenced(base, span)?;
                let length = match self.load(&base, span)? {
                    Value::Array(elements) => Some(elements.len()),
                    Value::Input(..) => None,
                    _ => return refuse(span, "a guard can index only arrays: name the field"),
                };
                let before = self.redirections;
                let key = self.index(&element.index, length, span)?;
                // Rust may follow the references to the array only after this.
                if self.redirections != before {
                    return refuse(
                        span,
                        "this index assigns a reference: move that out, with `let`",
                    );
                }
                self.project(base, key, span)
            }
            Expr::Unary(syn::ExprUnary { op: UnOp::Deref(star), expr, .. }) => {
                let reference = self.expression(expr)?;
                if reference.behind_object().is_some() {
                    return Ok(Spot::Value(reference));
                }
                let message =
                    "a guard can follow only `&` and `&mut`: pass the value or a reference";
                referent(&reference).map_or_else(|| refuse(star.span, message), Ok)
            }
            _ => self.expression(expression).map(Spot::Value),
        }
    }

    /// The variable that a name means. One that a macro has named hides no function from the code
    /// outside that macro. Names that a procedural macro has written can differ so and be one, so
    /// rustc confirms the choice wherever hygiene has a part in it.
    fn seen_variable(&mut self, name: &Ident) -> Option<Place> {
        let Binding { name: spelling, ident, cell, is_hygienic, .. } = self.binding(name)?.clone();
        let place = Place { cell, keys: Vec::new() };
        let after = self.frame.names.iter().skip_while(|it| it.cell != cell).skip(1);
        let later = after.filter(|it| it.name == spelling).map(|it| it.ident.clone());
        let (later, is_same) = (Vec::from_iter(later), same_hygiene(&ident, name));
        if name == "self" || !is_hygienic || (is_same && later.is_empty()) {
            return Some(place);
        }
        let (scope, path) = (self.frame.site.scope, std::slice::from_ref(name));
        let value = self.peel(&Value::Unique(place.clone()), name.span());
        let item = self.items.resolve(scope, path, Namespace::Values);
        let may_be_function = matches!(value, Ok(Value::Callable(_)))
            || matches!(item, Ok(Resolved::Item(Item::Function(_))));
        if may_be_function && !is_same {
            return None;
        }
        self.oblige_item(scope, confirm::same_variable(name, &ident, &later));
        Some(place)
    }

    pub(super) fn load(&mut self, spot: &Spot<'a>, span: Span) -> Step<Value<'a>> {
        match spot {
            Spot::Place(place) => self.read(place, span),
            Spot::Value(value) => Ok(value.clone()),
        }
    }

    /// Loads a value to move or copy it.
    pub(super) fn fetch(&mut self, spot: &Spot<'a>, span: Span) -> Step<Value<'a>> {
        self.load(spot, span).map(|value| value.clone().copied_from(&value))
    }

    /// Where a field is private, Rust looks for its name behind the struct's `Deref`.
    fn confirm_field(&mut self, base: &Spot<'a>, member: &syn::Member) -> Step<()> {
        let (span, here) = (member.span(), self.frame.site.scope);
        if let Value::Record(name, _) = self.load(base, span)?
            && self.is_new(format!("field {name} {} {here}", Key::member(member).text()))
            && let Some(Item::Struct(item, home)) = self.items.definition(&name)
            && let Some((field, _)) =
                item.fields.iter().zip(item.fields.members()).find(|it| it.1 == *member)
            && !self.items.is_within(here, self.items.reach(home, &field.vis))
        {
            self.confirm_lacks(&name, "ops::Deref", NO_DEREF, span);
        }
        Ok(())
    }

    pub(super) fn borrow_mut(&mut self, spot: Spot<'a>) -> Place {
        match spot {
            Spot::Place(place) => place,
            Spot::Value(value) => self.temporary(value),
        }
    }

    /// Follows every reference at a spot.
    pub(super) fn dereferenced(&mut self, spot: Spot<'a>, span: Span) -> Step<Spot<'a>> {
        match referent(&self.load(&spot, span)?) {
            Some(inner) => self.dereferenced(inner, span),
            None => Ok(spot),
        }
    }

    fn project(&mut self, base: Spot<'a>, key: Key, span: Span) -> Step<Spot<'a>> {
        Ok(match base {
            Spot::Place(place) => Spot::Place(place.then(key)),
            Spot::Value(value) => Spot::Value(self.part(&value, &key, span)?),
        })
    }

    /// A part of a value or, if the value is a reference, a reference to that part.
    pub(super) fn part_through(&mut self, of: &Value<'a>, key: Key, span: Span) -> Step<Value<'a>> {
        let Some(inner) = referent(of) else { return self.part(of, &key, span) };
        let target = self.load(&inner, span)?;
        let part = match referent(&target) {
            Some(_) => self
                .part_through(&target, key, span)
                .map(|it| referent(&it).expect("it is lent"))?,
            None => self.project(inner, key, span)?,
        };
        Ok(match (of, part) {
            (Value::Unique(_), Spot::Place(place)) => Value::Unique(place),
            (_, part) => self.load(&part, span)?.shared(),
        })
    }

    /// The key for `[index]` into an array of this length, if that is known.
    fn index(&mut self, index: &'a Expr, length: Option<usize>, span: Span) -> Step<Key> {
        let (key, fits) = if let (Expr::Range(range), Some(length)) = (index, length) {
            let mut end = |end: &'a Option<Box<Expr>>, default| match end {
                Some(end) => self.expression(end).and_then(|end| self.count(&end, span)),
                None => Ok(default),
            };
            let closed = usize::from(matches!(range.limits, RangeLimits::Closed(_)));
            let (start, end) =
                (end(&range.start, 0)?, end(&range.end, length)?.saturating_add(closed));
            (Key::Slice(start, end), start <= end && end <= length)
        } else {
            let index = self.expression(index)?;
            let id = self.typed(&index, Primitive::USIZE, span)?;
            match (self.constant(id), length) {
                (Some(_), _) => {
                    let at = self.count(&index, span)?;
                    (Key::Index(at), length.is_none_or(|length| at < length))
                }
                (None, None) => return refuse(span, UNKNOWN_LENGTH),
                (None, Some(length)) => {
                    let end = self.program().constant(Format::F64, length as f64);
                    let beyond = self.program().at_most(Format::F64, end, id);
                    self.demand(beyond, None, span, OUT_OF_BOUNDS);
                    (Key::Chosen(id), length > 0)
                }
            }
        };
        if !fits {
            self.forbid(span, OUT_OF_BOUNDS);
            return Err(Stop::Jumped);
        }
        Ok(key)
    }

    /// `target = value`, where the target may be a tuple or an array of targets.
    pub(super) fn assign(&mut self, target: &'a Expr, value: Value<'a>, span: Span) -> Step<()> {
        match target {
            Expr::Infer(_) => Ok(()),
            Expr::Tuple(syn::ExprTuple { elems, .. })
            | Expr::Array(syn::ExprArray { elems, .. }) => {
                elems.iter().enumerate().try_for_each(|(i, part)| {
                    let is_tuple = matches!(target, Expr::Tuple(_));
                    let key = if is_tuple { Key::field(i) } else { Key::Index(i) };
                    let value = self.part(&value, &key, span)?;
                    self.assign(part, value, span)
                })
            }
            _ => match self.locate(target)? {
                Spot::Place(place) => {
                    let declared = self.reference_types.get(&place.cell);
                    let declared = declared.filter(|_| place.keys.is_empty()).cloned();
                    let value = match &declared {
                        Some(ty) => self.coerce(value, ty, span)?,
                        None => value,
                    };
                    // The first assignment to run need not be what gives the variable its type.
                    if declared.is_none() && self.read(&place, span)? == Value::Unset {
                        self.confirm_uncoerced(&value, span);
                    }
                    self.overwrite(&place, value, span)
                }
                Spot::Value(_) => {
                    refuse(span, "a guard can assign only to variables and their parts: use `let`")
                }
            },
        }
    }
}

/// What a reference points to.
pub fn referent<'a>(value: &Value<'a>) -> Option<Spot<'a>> {
    match value {
        Value::Shared(inner) => Some(Spot::Value((**inner).clone())),
        Value::Unique(place) => Some(Spot::Place(place.clone())),
        _ => None,
    }
}
