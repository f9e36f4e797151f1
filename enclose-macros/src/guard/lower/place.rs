//! Expressions that name a place: variables, fields, elements and `*`.

use super::value::{Key, Place, Value};
use super::{Lowering, Step, Stop, refuse};
use crate::guard::source::Primitive;
use enclose_runtime::roundoff::Format;
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, RangeLimits, UnOp};

/// Where an expression's value is.
#[derive(Clone)]
pub enum Spot<'a> {
    Place(Place),
    /// A temporary, or something behind `&`. No write to it can be seen.
    Value(Value<'a>),
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn locate(&mut self, expression: &'a Expr) -> Step<Spot<'a>> {
        self.coverage.run(expression);
        match expression {
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
                self.locate(expr)
            }
            Expr::Path(path) => {
                let variable = path.path.get_ident().filter(|_| path.qself.is_none());
                match variable.and_then(|name| self.variable(name)) {
                    Some(place) => Ok(Spot::Place(place)),
                    None => self.path_value(path).map(Spot::Value),
                }
            }
            Expr::Field(field) => {
                let (base, span) = (self.locate(&field.base)?, field.member.span());
                let base = self.dereferenced(base, span)?;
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
                let key = self.index(&element.index, length, span)?;
                self.project(base, key, span)
            }
            Expr::Unary(syn::ExprUnary { op: UnOp::Deref(star), expr, .. }) => {
                let reference = self.expression(expr)?;
                let message =
                    "a guard can follow only `&` and `&mut`: pass the value or a reference";
                referent(&reference).map_or_else(|| refuse(star.span, message), Ok)
            }
            _ => self.expression(expression).map(Spot::Value),
        }
    }

    pub(super) fn load(&mut self, spot: &Spot<'a>, span: Span) -> Step<Value<'a>> {
        match spot {
            Spot::Place(place) => self.read(place, span),
            Spot::Value(value) => Ok(value.clone()),
        }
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
        let inner = self.dereferenced(inner, span)?;
        Ok(match (of, self.project(inner, key, span)?) {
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
            let (start, end) = (end(&range.start, 0)?, end(&range.end, length)? + closed);
            (Key::Slice(start, end), start <= end && end <= length)
        } else {
            let index = self.expression(index)?;
            let id = self.typed(&index, Primitive::USIZE, span)?;
            match (self.constant(id), length) {
                (Some(at), _) => (Key::Index(at as usize), length.is_none_or(|n| at < n as f64)),
                (None, None) => return refuse(span, super::input::UNKNOWN_LENGTH),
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
                Spot::Place(place) => self.write(&place, value, span),
                Spot::Value(_) => {
                    refuse(span, "a guard can assign only to variables and their parts: use `let`")
                }
            },
        }
    }
}

pub const OUT_OF_BOUNDS: &str = "this index is out of bounds";

/// What a reference points to.
pub fn referent<'a>(value: &Value<'a>) -> Option<Spot<'a>> {
    match value {
        Value::Shared(inner) => Some(Spot::Value((**inner).clone())),
        Value::Unique(place) => Some(Spot::Place(place.clone())),
        _ => None,
    }
}
