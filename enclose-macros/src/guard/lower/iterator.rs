//! The standard library's methods on arrays, ranges and iterators, all of constant length.

use super::limits::MAX_LENGTH;
use super::messages::{OUT_OF_BOUNDS, UNKNOWN_LENGTH};
use super::method::unknown;
use super::place::referent;
use super::state::Lowering;
use super::step::{Step, Stop, refuse};
use super::value::{Key, Place, Value};
use crate::guard::source::{Primitive, natural};
use enclose_runtime::roundoff::{Format, Program};
use proc_macro2::Span;
use std::rc::Rc;
use syn::{Expr, Ident};

impl<'a> Lowering<'a, '_> {
    pub(super) fn size(&mut self, size: usize) -> Value<'a> {
        Value::Number(self.program().constant(Format::F64, size as f64), Primitive::USIZE.into())
    }

    /// What `for` would get from a value.
    pub(super) fn items_of(&mut self, value: &Value<'a>, span: Span) -> Step<Vec<Value<'a>>> {
        match (value, self.peel(value, span)?) {
            (Value::Items(items), _) => Ok(items.to_vec()),
            (_, array @ Value::Array(_)) => {
                array.keys().into_iter().map(|key| self.part_through(value, key, span)).collect()
            }
            (Value::Record(operator, ends), _) if operator.starts_with("..") => {
                let (start, end, ty) = self.pair(&ends[0].1, &ends[1].1, span)?;
                self.types.expect_integer(ty);
                if self.is_float(ty) {
                    return refuse(span, "a range of floats is no iterator: count in integers");
                }
                let (Some(start), Some(end)) = (self.constant(start), self.constant(end)) else {
                    let message = "this loop has no constant bound: \
                                   write `0..N` with a constant, and `break` to leave early";
                    return refuse(span, message);
                };
                let count = (end - start + f64::from(&**operator == "..=")).max(0.0);
                let Some(count) = natural(count).filter(|&count| count <= MAX_LENGTH as u128)
                else {
                    return refuse(span, "this passes the limit of 4096 turns: guard one turn");
                };
                let item = |i| self.program().constant(Format::F64, start + i as f64);
                Ok((0..count).map(item).map(|id| Value::Number(id, ty)).collect())
            }
            (_, Value::Input(..)) => refuse(span, UNKNOWN_LENGTH),
            _ => refuse(span, "a guard can iterate only over arrays and ranges, each taken once"),
        }
    }

    /// Calls a function that runs lazily in Rust, and so must have no effect.
    fn pure(&mut self, function: &Value<'a>, item: Value<'a>, span: Span) -> Step<Value<'a>> {
        let before = self.store.clone();
        let value = self.apply(function, vec![item], span)?;
        if !self.is_unchanged(&before) {
            return refuse(span, "this closure changes a variable: write a `for` loop");
        }
        Ok(value)
    }

    /// A method of an array that is at `place`.
    pub(super) fn array_method(
        &mut self,
        name: &Ident,
        place: Place,
        args: &[Value<'a>],
    ) -> Step<Value<'a>> {
        let span = name.span();
        let array = self.read(&place, span)?;
        let keys = array.keys();
        let iterated = match (name.to_string().as_str(), args) {
            ("len", []) => return Ok(self.size(keys.len())),
            ("is_empty", []) => return Ok(Value::Bool(self.program().truth(keys.is_empty()))),
            ("as_slice", []) => return Ok(array.shared()),
            ("iter", []) => array.shared(),
            ("iter_mut", []) => Value::Unique(place),
            ("map", [function]) => {
                let items = self.items_of(&array, span)?.into_iter();
                let mapped = items.map(|item| self.apply(function, vec![item], span));
                return Ok(Value::Array(Rc::new(mapped.collect::<Step<_>>()?)));
            }
            ("windows" | "chunks" | "chunks_exact", [size]) => {
                let (size, items) = (self.count(size, span)?, self.items_of(&array, span)?);
                let runs: Vec<_> = match () {
                    () if size == 0 => return refuse(span, "this panics, as the size is 0"),
                    () if name == "windows" => items.windows(size).collect(),
                    () if name == "chunks" => items.chunks(size).collect(),
                    () => items.chunks_exact(size).collect(),
                };
                let runs = runs.into_iter().map(|run| Value::Array(Rc::new(run.to_vec())).shared());
                Value::Items(Rc::new(runs.collect()))
            }
            (method @ ("swap" | "rotate_left" | "rotate_right" | "reverse"), _) => {
                let mut items = self.items_of(&array, span)?;
                let counts = args.iter().map(|arg| self.count(arg, span));
                match (method, &counts.collect::<Step<Vec<_>>>()?[..]) {
                    ("swap", &[i, j]) if i.max(j) < items.len() => items.swap(i, j),
                    ("rotate_left", &[n]) if n <= items.len() => items.rotate_left(n),
                    ("rotate_right", &[n]) if n <= items.len() => items.rotate_right(n),
                    ("reverse", []) => items.reverse(),
                    _ => {
                        self.forbid(span, OUT_OF_BOUNDS);
                        return Err(Stop::Jumped);
                    }
                }
                self.overwrite(&place, Value::Array(Rc::new(items)), span)?;
                return Ok(Value::unit());
            }
            _ => return unknown(name),
        };
        self.items_of(&iterated, span).map(|items| Value::Items(Rc::new(items)))
    }

    /// A method that takes an iterator or a range by value.
    pub(super) fn iterator_method(
        &mut self,
        call: &'a syn::ExprMethodCall,
        iterator: &Value<'a>,
        args: &[Value<'a>],
    ) -> Step<Value<'a>> {
        let (name, span) = (call.method.to_string(), call.method.span());
        if let ("contains", [value], Value::Record(operator, _)) = (&*name, args, iterator) {
            let mut end = |end| self.part(iterator, &Key::field(end), span).map(Some);
            let ends = (end(0)?, end(1)?);
            return self.contains(ends, &**operator == "..=", value, span).map(Value::Bool);
        }
        let mut items = self.items_of(iterator, span)?.into_iter();
        let adapted = match (&*name, args) {
            ("into_iter", []) => items.collect(),
            ("rev", []) => items.rev().collect(),
            ("skip", [count]) => items.skip(self.count(count, span)?).collect(),
            ("take", [count]) => items.take(self.count(count, span)?).collect(),
            ("step_by", [step]) => match self.count(step, span)? {
                0 => return refuse(span, "this panics, as the step is 0"),
                step => items.step_by(step).collect(),
            },
            ("chain", [other]) => items.chain(self.items_of(other, span)?).collect(),
            ("zip", [other]) => {
                items.zip(self.items_of(other, span)?).map(|(a, b)| Value::tuple([a, b])).collect()
            }
            ("enumerate", []) => {
                items.enumerate().map(|(i, item)| Value::tuple([self.size(i), item])).collect()
            }
            ("copied" | "cloned", []) => {
                let mut copies = Vec::new();
                for item in items {
                    let Some(spot) = referent(&item) else { return unknown(&call.method) };
                    let item = self.fetch(&spot, span)?;
                    copies.push(if name == "copied" {
                        item
                    } else {
                        self.cloned(&item, &call.method)?
                    });
                }
                copies
            }
            ("map", [f]) => items.map(|item| self.pure(f, item, span)).collect::<Step<_>>()?,
            ("fold", [start, f]) => {
                self.confirm_uncoerced(start, span);
                return items.try_fold(start.clone(), |a, b| self.apply(f, vec![a, b], span));
            }
            ("for_each", [f]) => {
                return items.try_fold(Value::unit(), |_, item| self.apply(f, vec![item], span));
            }
            // Rust stops at the first item that decides, and leaves the rest in a named iterator.
            ("any" | "all", [f]) if is_temporary(&call.receiver) => {
                let mut found = self.program().truth(name == "all");
                for item in items {
                    let holds = self.pure(f, item, span)?;
                    let holds = self.condition(&holds, span)?;
                    let join = if name == "all" { Program::and } else { Program::or };
                    found = join(self.program(), found, holds);
                }
                return Ok(Value::Bool(found));
            }
            ("sum" | "product", []) => return self.total(call, items.collect()),
            _ => return unknown(&call.method),
        };
        Ok(Value::Items(Rc::new(adapted)))
    }

    /// `sum` or `product` of numbers: from the left, starting at `-0.0` or at 1.
    fn total(&mut self, call: &'a syn::ExprMethodCall, items: Vec<Value<'a>>) -> Step<Value<'a>> {
        let span = call.method.span();
        let (operator, start) = if call.method == "sum" { ("add", -0.0) } else { ("mul", 1.0) };
        let ty = self.converted(call);
        if let Some(first) = items.first() {
            let (_, element) = self.number(first, span)?;
            self.unify(ty, element, span)?;
        }
        let format = self.format(ty);
        let mut total = Value::Number(self.program().constant(format, start), ty);
        if let Some(syn::GenericArgument::Type(ty)) =
            call.turbofish.iter().flat_map(|t| &t.args).next()
        {
            let ty = self.items.ty(ty, self.frame.site)?;
            if !matches!(ty, crate::guard::source::Type::Number(_)) {
                return unknown(&call.method);
            }
            total = self.coerce(total, &ty, span)?;
        }
        items.into_iter().try_fold(total, |a, b| self.operator(operator, &[a, b], span))
    }
}

fn is_temporary(expression: &Expr) -> bool {
    match expression {
        Expr::Paren(inner) => is_temporary(&inner.expr),
        _ => matches!(expression, Expr::MethodCall(_) | Expr::Range(_)),
    }
}
