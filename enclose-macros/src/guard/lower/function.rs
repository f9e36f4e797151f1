//! Inlines functions and closures.

use super::flow::{Body, Jump};
use super::value::{Callable, Value};
use super::{Frame, Lowering, Step, refuse};
use crate::guard::source::{Function, Namespace, Resolved, Site, Type};
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, FnArg, GenericParam, Ident, ReturnType};

/// The attributes that are known to leave a function's code as it is.
const INERT: &str = "allow automatically_derived cfg cfg_attr clippy cold deny deprecated \
    diagnostic doc expect export_name forbid guard inline link_section must_use no_mangle rustfmt \
    target_feature test track_caller unsafe warn";

impl<'a, 'b> Lowering<'a, 'b> {
    pub(super) fn parameter_types(&self, function: Function<'a>) -> Step<Vec<Type<'a>>> {
        let types = function.signature.inputs.iter().map(|input| match input {
            FnArg::Receiver(receiver) => self.items.ty(&receiver.ty, function.site),
            FnArg::Typed(typed) => self.items.ty(&typed.ty, function.site),
        });
        Ok(types.collect::<syn::Result<_>>()?)
    }

    /// Refuses a function whose code is not all that it does.
    pub(super) fn require_concrete(&self, function: Function<'a>) -> Step<()> {
        let outer = function.site.owner.iter().flat_map(|block| block.generics.type_params());
        if let Some(parameter) = function.signature.generics.type_params().chain(outer).next() {
            let message =
                "a guard cannot model a generic type: write the function for `f32` or `f64`";
            return refuse(parameter.ident.span(), message);
        }
        let outer = function.site.owner.iter().flat_map(|block| block.generics.const_params());
        for syn::ConstParam { ident, .. } in function.signature.generics.const_params().chain(outer)
        {
            let path = std::slice::from_ref(ident);
            let meaning = self.items.resolve(function.site.scope, path, Namespace::Values)?;
            let has_range = self.contract.variables.iter().any(|name| ident == name.root());
            if has_range || matches!(meaning, Resolved::Item(_)) {
                let message = format!(
                    "the guard would take `{ident}` for a constant: rename it, or write its value"
                );
                return refuse(ident.span(), message);
            }
        }
        if let Some(token) = function.signature.asyncness {
            return refuse(token.span, "a guard cannot model `async`: guard a plain function");
        }
        for attribute in
            function.site.owner.iter().flat_map(|block| &block.attrs).chain(function.attrs)
        {
            let name = &attribute.path().segments[0].ident;
            if !INERT.split(' ').any(|inert| name == inert) {
                let message = "this attribute may change the code after the guard has read it: \
                               put it on a function that calls the guarded one";
                return refuse(attribute.path().span(), message);
            }
        }
        Ok(())
    }

    /// Runs `body` in a frame of its own, from which it can return.
    fn framed(&mut self, site: Site<'a>, span: Span, body: Body<'_, 'a, 'b>) -> Step<Value<'a>> {
        let frame = Frame::new(site, self.reached(), self.program().truth(true));
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 4;
        let outcome = self.target((Jump::Return, None), span, body);
        self.depth -= 4;
        self.frame = outer;
        outcome
    }

    pub(super) fn call(
        &mut self,
        function: Function<'a>,
        args: Vec<Value<'a>>,
        span: Span,
    ) -> Step<Value<'a>> {
        self.require_concrete(function)?;
        let (signature, types) = (function.signature, self.parameter_types(function)?);
        if types.len() != args.len() {
            return refuse(span, format!("`{}` takes {} arguments", signature.ident, types.len()));
        }
        let value = self.framed(function.site, span, &mut |this| {
            for ((input, ty), arg) in signature.inputs.iter().zip(&types).zip(&args) {
                this.bind_lengths(function, ty, arg, span)?;
                let arg = this.coerce(arg.clone(), ty, span)?;
                this.bind_parameter(input, arg)?;
            }
            this.demand_ranges(function, span)?;
            this.coverage.enter(function.body);
            this.block(function.body)
        })?;
        self.returned(value, &signature.output, function.site, span)
    }

    pub(super) fn bind_parameter(&mut self, input: &'a FnArg, value: Value<'a>) -> Step<()> {
        match input {
            FnArg::Receiver(own) => self.declare(&Ident::new("self", own.self_token.span), value),
            FnArg::Typed(typed) => _ = self.bind(&typed.pat, value)?,
        }
        Ok(())
    }

    /// Gives each `const N: usize` of a function the length of the array that is passed for it.
    fn bind_lengths(
        &mut self,
        function: Function<'a>,
        ty: &Type<'a>,
        arg: &Value<'a>,
        span: Span,
    ) -> Step<()> {
        match (ty, self.peel(arg, span)?) {
            (Type::Shared(inner) | Type::Unique(inner), _) => {
                self.bind_lengths(function, inner, arg, span)
            }
            (Type::Array(inner, Some((Expr::Path(length), _))), Value::Array(elements)) => {
                for parameter in &function.signature.generics.params {
                    if let GenericParam::Const(parameter) = parameter
                        && length.path.is_ident(&parameter.ident)
                    {
                        let length = self.size(elements.len());
                        self.declare(&parameter.ident, length);
                    }
                }
                elements
                    .first()
                    .map_or(Ok(()), |first| self.bind_lengths(function, inner, first, span))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn returned(
        &mut self,
        value: Value<'a>,
        output: &'a ReturnType,
        site: Site<'a>,
        span: Span,
    ) -> Step<Value<'a>> {
        let ReturnType::Type(_, ty) = output else { return Ok(value) };
        let ty = self.items.ty(ty, site)?;
        self.coerce(value, &ty, span)
    }

    /// Calls a closure, or a function that was passed as a value.
    pub(super) fn apply(
        &mut self,
        function: &Value<'a>,
        args: Vec<Value<'a>>,
        span: Span,
    ) -> Step<Value<'a>> {
        let Value::Callable(callable) = self.peel(function, span)? else {
            let message = "the guard cannot see this function: define it in the same \
                           `#[kernels]` module, or pass its result in with a range";
            return refuse(span, message);
        };
        let (closure, site, seen) = match &*callable {
            Callable::Path(path, site) => return self.at(*site, |this| this.call_path(path, args)),
            Callable::Closure(closure, site, seen) => (*closure, *site, seen),
        };
        let mut moved = Vec::new();
        let mut names = Vec::new();
        for (binding, value) in seen {
            names.push(binding.clone());
            if let (Some(value), Some(binding)) = (value, names.last_mut()) {
                binding.cell = self.temporary(value.clone()).cell;
                moved.push((binding.cell, value.clone()));
            }
        }
        let value = self.framed(site, span, &mut |this| {
            this.frame.names = names.clone();
            for (pattern, arg) in closure.inputs.iter().zip(&args) {
                this.bind(pattern, arg.clone())?;
            }
            this.expression(&closure.body)
        })?;
        if !self.is_unchanged(&moved.into_iter().collect()) {
            return refuse(span, "this `move` closure changes its own state: remove `move`");
        }
        self.returned(value, &closure.output, site, span)
    }
}
