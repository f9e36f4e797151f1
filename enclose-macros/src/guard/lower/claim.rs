//! Ties the attribute to the function: its ranges, its `where` clause and its claim.

use super::state::{Jump, Lowering};
use super::step::{Step, Stop, refuse};
use super::value::{Binding, Key, Place, Source, Value};
use crate::guard::contract::{Name, SELF};
use crate::guard::source::{Function, Primitive, Type, parameter_type};
use enclose_runtime::roundoff::{Finite, Format, Id, Meanings, Misuse, Op};
use proc_macro2::Span;
use quote::ToTokens;
use std::collections::BTreeMap;
use syn::spanned::Spanned;
use syn::{FnArg, Ident, Pat};

/// The numbers in a value, each with its path.
pub type Leaves<'a> = Vec<(String, Value<'a>)>;

impl<'a> Lowering<'a, '_> {
    /// Lowers the guarded function, and everything that its attribute says.
    pub(super) fn guarded(&mut self, function: Function<'a>) -> Step<()> {
        self.require_concrete(function)?;
        let (signature, span) = (function.signature, function.signature.ident.span());
        for (input, ty) in signature.inputs.iter().zip(self.parameter_types(function)?) {
            self.parameter(input, ty)?;
        }
        self.ranges()?;
        self.assumption()?;
        self.coverage.enter(function.body);
        let (entry, names) = (self.store.clone(), self.frame.names.clone());
        let result =
            match self.target((Jump::Return, None), span, &mut |this| this.block(function.body)) {
                // It always panics, which the checks will tell.
                Err(Stop::Jumped) => return Ok(()),
                outcome => outcome?,
            };
        let result = self.returned(result, &signature.output, function.site, span)?;
        let result = self.peel(&result, span)?;
        for (path, leaf) in self.leaves("result", &result, span)? {
            let id = self.finite_scalar((&path, &leaf), span)?;
            let is_float = !matches!(leaf, Value::Bool(_) | Value::Variant(..)) && {
                let ty = self.number(&leaf, span)?.1;
                self.is_float(ty)
            };
            self.out.kernel.results.push(id);
            self.out.float_results.extend(is_float.then_some(id));
            self.out.results.push(path);
        }

        // In the claim, `new.x` is what a `&mut` parameter has become, and `old.x` what it was.
        let mut states = Vec::new();
        let exit = std::mem::take(&mut self.store);
        for store in [exit, entry] {
            self.store = store;
            let mut parameters = Vec::new();
            for binding in &names {
                let place = Place { cell: binding.cell, keys: Vec::new() };
                let value = self.read(&place, span)?;
                let name = if &*binding.name == "self" { SELF } else { &binding.name };
                parameters.push((Key::field(name), self.peel(&value, span)?));
            }
            states.push(Value::Record("".into(), parameters.into()));
        }
        for (name, value) in
            ["new", "old", "result"].into_iter().zip(states.into_iter().chain([result]))
        {
            let name = Ident::new(name, span);
            if name == "result" || self.variable(&name).is_none() {
                self.declare(&name, value);
            }
        }
        self.claim()?;
        self.require_read()
    }

    fn parameter(&mut self, input: &'a FnArg, ty: Type<'a>) -> Step<()> {
        let (first, span) = (self.frame.names.len(), input.span());
        self.require_no_drop_in(parameter_type(input)?, self.site, span)?;
        let root = |name: &Ident, ty| {
            let path = syn::ext::IdentExt::unraw(name).to_string();
            Source::new(path, name.to_token_stream(), ty, None)
        };
        let name = match input {
            FnArg::Receiver(own) => Some(Ident::new("self", own.self_token.span)),
            FnArg::Typed(typed) => match &*typed.pat {
                Pat::Ident(name) if name.by_ref.is_none() && name.subpat.is_none() => {
                    Some(name.ident.clone())
                }
                _ => None,
            },
        };
        if let Some(name) = name {
            let value = self.unfold(root(&name, ty), 0, name.span())?;
            self.declare(&name, value);
        } else {
            // The names in a pattern are what the attribute gives ranges to.
            let whole = self.unfold(root(&Ident::new("_", span), ty), 0, span)?;
            self.bind_parameter(input, whole)?;
            let bindings = self.frame.names[first..].to_vec();
            for binding in bindings {
                let value = self.store[&binding.cell].clone();
                let ty = self.type_of(&value, span)?;
                let value = self.unfold(root(&binding.ident, ty), 0, span)?;
                self.store.insert(binding.cell, value);
            }
        }
        for binding in &self.frame.names[first..] {
            let name = &*binding.name;
            // Under `macro_rules`, two can be spelled alike, and the attribute has one name for
            // both.
            if self.frame.names.iter().filter(|other| *other.name == *name).count() > 1 {
                return refuse(
                    binding.ident.span(),
                    format!("two parameters are named `{name}`: rename one"),
                );
            }
            if name == "result" || name == "roundoff" {
                let message =
                    format!("`{name}` has its own meaning in a guard: rename the parameter");
                return refuse(binding.ident.span(), message);
            }
        }
        self.require_ranges(first)
    }

    /// The type of a part of a parameter that a pattern has named.
    fn type_of(&mut self, value: &Value<'a>, span: Span) -> Step<Type<'a>> {
        match value {
            Value::Input(source, _) => Ok(source.ty.clone()),
            Value::Bool(_) => Ok(Type::Bool),
            Value::Shared(inner) => Ok(Type::Shared(Box::new(self.type_of(inner, span)?))),
            _ => refuse(span, "name this parameter, and take it apart with `let`"),
        }
    }

    /// A parameter that is a number, or an array or tuple of them, needs a range even if unread.
    fn require_ranges(&mut self, first: usize) -> Step<()> {
        let bindings = self.frame.names[first..].to_vec();
        for binding in bindings {
            let (name, span) = (&*binding.name, binding.ident.span());
            let value = self.store[&binding.cell].clone();
            let is_struct =
                matches!(self.peel(&value, span)?, Value::Record(ty, _) if !ty.is_empty());
            let is_number = |leaf: &Value| matches!(leaf, Value::Input(s, _) if matches!(s.ty, Type::Number(_)));
            if !is_struct
                && !name.starts_with('_')
                && self.contract.variables.iter().all(|variable| variable.root() != name)
                && self.leaves(name, &value, span)?.iter().any(|(_, leaf)| is_number(leaf))
            {
                let message =
                    format!("`{name}` has no range: add `{name} in a..b` to the attribute");
                return refuse(span, message);
            }
        }
        Ok(())
    }

    fn leaves(&mut self, path: &str, value: &Value<'a>, span: Span) -> Step<Leaves<'a>> {
        let value = self.peel(value, span)?;
        if !matches!(value, Value::Array(_) | Value::Record(..)) {
            return Ok(vec![(path.to_owned(), value)]);
        }
        let mut leaves = Vec::new();
        for key in value.keys() {
            let part = self.part(&value, &key, span)?;
            leaves.extend(self.leaves(&format!("{path}{}", key.text()), &part, span)?);
        }
        Ok(leaves)
    }

    /// A leaf as a number: a `bool` is 0 or 1, and a variant is its position.
    fn scalar(&mut self, leaf: &Value<'a>, span: Span) -> Step<Id> {
        let number = match leaf {
            Value::Variant(_, position) => return Ok(*position),
            Value::Bool(_) => self.cast(leaf, Primitive::F64.into(), span)?,
            Value::Input(source, written) if !written.is_empty() => {
                let message = format!(
                    "the guard cannot see all of `{}`: define its type in the same `#[kernels]` module",
                    source.path
                );
                return refuse(span, message);
            }
            _ => leaf.clone(),
        };
        self.number(&number, span).map(|(id, _)| id)
    }

    /// A leaf that the attribute reads or that is returned, which must be finite in any guard.
    fn finite_scalar(&mut self, (path, leaf): (&str, &Value<'a>), span: Span) -> Step<Id> {
        let id = self.scalar(leaf, span)?;
        let is_finite = self.constant(id).is_some_and(f64::is_finite)
            || matches!(self.program().op(id), Op::Input(_));
        if self.contract.finite == Finite::Result && !is_finite {
            self.demand(
                self.frame.path,
                Some(id),
                span,
                &format!("`{path}` is a NaN or an infinity"),
            );
        }
        Ok(self.finite(id, span))
    }

    pub(super) fn leaves_named(&mut self, name: &'a Name) -> Step<Leaves<'a>> {
        // The attribute is no Rust code: it names a parameter by its spelling alone.
        let names = self.frame.names.clone();
        self.frame.names.iter_mut().for_each(|binding| binding.is_hygienic = false);
        let value = self.expression(&name.expression);
        self.frame.names = names;
        let value = value?;
        self.leaves(&name.text, &value, name.span)
    }

    pub(super) fn is_parameter(&self, name: &Name) -> bool {
        self.frame.names.iter().any(|binding| *binding.name == *name.root())
    }

    /// Makes an input of every number that a range is known to cover.
    fn ranges(&mut self) -> Step<()> {
        for name in &self.contract.variables {
            if !self.is_parameter(name) {
                continue;
            }
            for (_, leaf) in self.leaves_named(name)? {
                if matches!(&leaf, Value::Input(source, _) if matches!(source.ty, Type::Number(_)))
                {
                    self.number(&leaf, name.span)?;
                }
            }
        }
        Ok(())
    }

    /// A range must name a parameter, or a constant that has been read.
    fn require_read(&mut self) -> Step<()> {
        for name in &self.contract.variables {
            if !self.is_parameter(name)
                && !self.out.reads.iter().any(|read| name.covers(&read.path))
            {
                let message = format!(
                    "`{}` is neither a parameter nor an outside constant that the function reads: \
                     remove its range",
                    name.root()
                );
                return refuse(name.span, message);
            }
        }
        Ok(())
    }

    /// Words a name that cannot stand where it does.
    fn misuse<T>(&self, Misuse(name, advice): Misuse) -> Step<T> {
        refuse(self.contract.name_of(name).span, advice)
    }

    fn numbers_named(&mut self, name: &'a Name) -> Step<Vec<Id>> {
        let leaves = self.leaves_named(name)?;
        if leaves.is_empty() {
            return refuse(name.span, format!("`{}` holds no number", name.text));
        }
        leaves.iter().map(|(path, leaf)| self.finite_scalar((path, leaf), name.span)).collect()
    }

    fn assumption(&mut self) -> Step<()> {
        let (contract, mut meanings) = (self.contract, Meanings::new());
        for name in contract.terms().assumed_names() {
            meanings.push((name, self.numbers_named(contract.name_of(name))?));
        }
        contract.terms().assume(&mut self.out.kernel, &meanings).or_else(|it| self.misuse(it))
    }

    /// Refuses a bare name for something that the function has changed through `&mut`.
    fn require_unchanged(&mut self, name: &'a Name) -> Step<()> {
        let (Some(new), true) =
            (self.variable(&Ident::new("new", name.span)), self.is_parameter(name))
        else {
            return Ok(());
        };
        let (new, text) = (self.read(&new, name.span)?, &name.text);
        let after: BTreeMap<_, _> = self.leaves("", &new, name.span)?.into_iter().collect();
        let changed = |(path, leaf): &(String, Value<'a>)| {
            let path = format!(
                ".{}",
                if name.root() == "self" { path.replacen("self", SELF, 1) } else { path.clone() }
            );
            let written = |(whole, value): (&String, &Value)| {
                let rest = path.strip_prefix(whole.as_str()).unwrap_or_default();
                value.keys().iter().any(|key| rest.starts_with(&key.text()))
            };
            after.get(&path).map_or_else(|| after.iter().any(written), |now| now != leaf)
        };
        let is_unique = |binding: &Binding| {
            *binding.name == *name.root() && matches!(self.store[&binding.cell], Value::Unique(_))
        };
        if self.frame.names.iter().any(is_unique) && self.leaves_named(name)?.iter().any(changed) {
            return refuse(
                name.span,
                format!("the function changes `{text}`: write `old.{text}` or `new.{text}`"),
            );
        }
        Ok(())
    }

    fn claim(&mut self) -> Step<()> {
        let (contract, mut meanings) = (self.contract, Meanings::new());
        for node in contract.terms().claimed_names() {
            let name = contract.name_of(node);
            self.require_unchanged(name)?;
            let ids = match &*name.text {
                "roundoff" if self.out.results.is_empty() => {
                    let message = "`roundoff` is that of the result, which holds no number: \
                                   return what it should cover";
                    return refuse(name.span, message);
                }
                "roundoff" => vec![self.program().apply(Op::Roundoff, Format::Exact, &[])],
                _ => self.numbers_named(name)?,
            };
            meanings.push((node, ids));
        }
        let claim =
            contract.terms().claim(&mut self.out.kernel, &meanings, &self.out.float_results);
        self.out.claim = Some(claim.or_else(|it| self.misuse(it))?);
        Ok(())
    }
}
