//! Inlines functions.

use super::flow::Body;
use super::opaque::references_around_opaque;
use super::state::{Frame, Jump, Lowering};
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::source::{Function, Namespace, Resolved, Site, Type, parameter_type};
use crate::guard::standard::mathematical;
use proc_macro2::Span;
use syn::visit::Visit;
use syn::{Expr, FnArg, GenericParam, Ident, Pat, ReturnType};

impl<'a, 'b> Lowering<'a, 'b> {
    pub(super) fn parameter_types(&self, function: Function<'a>) -> Step<Vec<Type<'a>>> {
        let inputs = function.signature.inputs.iter();
        let types = inputs.map(|input| self.items.ty(parameter_type(input)?, function.site));
        Ok(types.collect::<syn::Result<_>>()?)
    }

    /// Refuses a function whose code is not all that it does.
    pub(super) fn require_concrete(&mut self, function: Function<'a>) -> Step<()> {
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
            let is_known = mathematical(&ident.to_string()).is_some();
            if has_range || is_known || !matches!(meaning, Resolved::Outside(_, it) if it == path) {
                let message = format!(
                    "the guard would take `{ident}` for a constant: rename it, or write its value"
                );
                return refuse(ident.span(), message);
            }
        }
        if let Some(token) = function.signature.asyncness {
            return refuse(token.span, "a guard cannot model `async`: guard a plain function");
        }
        self.require_inert(function.site, function.attrs)?;
        self.require_no_cfg(function.body, |finder| {
            finder.visit_signature(function.signature);
            finder.visit_block(function.body);
        })
    }

    /// Runs `body` in a frame of its own, from which it can return.
    pub(super) fn framed(
        &mut self,
        site: Site<'a>,
        span: Span,
        body: Body<'_, 'a, 'b>,
    ) -> Step<Value<'a>> {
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
        let veils = std::mem::take(&mut self.veils);
        let value = self.framed(function.site, span, &mut |this| {
            for ((input, ty), arg) in signature.inputs.iter().zip(&types).zip(&args) {
                this.bind_lengths(function, ty, arg, span)?;
                let arg = this.coerce(arg.clone().copied_from(arg), ty, span)?;
                this.bind_parameter(input, arg)?;
                if let FnArg::Typed(typed) = input
                    && let (
                        Pat::Ident(syn::PatIdent { by_ref: None, subpat: None, .. }),
                        Some(binding),
                    ) = (&*typed.pat, this.frame.names.last_mut())
                {
                    binding.opaque = references_around_opaque(ty);
                }
            }
            this.demand_ranges(function, span)?;
            this.coverage.enter(function.body);
            this.block(function.body)
        });
        self.veils = veils;
        self.returned(value?, &signature.output, function.site, span)
    }

    pub(super) fn bind_parameter(&mut self, input: &'a FnArg, value: Value<'a>) -> Step<()> {
        match input {
            FnArg::Receiver(own) => self.declare(&Ident::new("self", own.self_token.span), value),
            FnArg::Typed(typed) => self.bind(&typed.pat, value)?,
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
                        if let Some(binding) = self.frame.names.last_mut() {
                            binding.is_hygienic = false;
                        }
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
}
