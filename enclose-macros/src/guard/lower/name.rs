//! Paths that are not variables: constants, variants and structs.

use super::infer::Origin;
use super::input::Obligation;
use super::value::{Callable, Key, Source, Value};
use super::{Lowering, Step, refuse};
use crate::guard::source::{
    Constant, Item, Namespace, Primitive, Resolved, ScopeId, Site, Type, path_text,
};
use crate::guard::standard::{associated, is_float_method, mathematical};
use enclose_runtime::roundoff::Format;
use proc_macro2::Span;
use quote::{ToTokens, quote, quote_spanned};
use std::rc::Rc;
use syn::Ident;
use syn::spanned::Spanned;

pub const NO_PAYLOADS: &str = "a guard models no enum with fields, such as `Option`: \
    guard a function that takes and returns the numbers";

pub fn segments(path: &syn::Path) -> Vec<Ident> {
    path.segments.iter().map(|segment| segment.ident.clone()).collect()
}

/// Whether an item has `#[derive]` with this trait.
pub fn derives(attrs: &[syn::Attribute], name: &str) -> bool {
    let lists = attrs.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    let mut tokens =
        lists.filter(|list| list.path.is_ident("derive")).flat_map(|l| l.tokens.clone());
    tokens.any(|token| token.to_string() == name)
}

impl<'a> Lowering<'a, '_> {
    /// Evaluates code that stands elsewhere and sees no variable.
    pub(super) fn at<T>(
        &mut self,
        site: Site<'a>,
        body: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        self.scoped(|this| {
            let names = std::mem::take(&mut this.frame.names);
            this.frame.site = site;
            let outcome = body(this);
            this.frame.names = names;
            outcome
        })
    }

    /// Evaluates code that rustc runs while it compiles.
    pub(super) fn folded<T>(&mut self, body: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        let outer = (self.folding, self.refutable, self.frame.entry, self.frame.path);
        let always = self.program().truth(true);
        (self.folding, self.refutable, self.frame.entry, self.frame.path) =
            (true, false, always, always);
        let outcome = body(self);
        (self.folding, self.refutable, self.frame.entry, self.frame.path) = outer;
        outcome
    }

    pub(super) fn path_value(&mut self, path: &'a syn::ExprPath) -> Step<Value<'a>> {
        let names = self.plain_path(path)?;
        let last = &names[names.len() - 1];
        let callable = match self.items.resolve(self.frame.site.scope, &names, Namespace::Values)? {
            Resolved::Item(item) => matches!(item, Item::Function(_)),
            Resolved::Outside(..) => {
                let is_function = |item| matches!(item, Item::Function(_));
                let is_member = self.items.members(last).iter().any(|m| is_function(m.item));
                names.len() > 1
                    && (is_member || is_float_method(&last.to_string()) || last == "from")
            }
        };
        if callable {
            return Ok(Value::Callable(Rc::new(Callable::Path(path, self.frame.site))));
        }
        self.named_value(&names, last.span())
    }

    /// The names of a path that has no type arguments.
    pub(super) fn plain_path(&self, path: &syn::ExprPath) -> Step<Vec<Ident>> {
        let names = segments(&path.path);
        let is_std = names[0] == "std" || names[0] == "core";
        let is_plain = path.path.segments.iter().all(|segment| segment.arguments.is_none());
        match path.qself.as_ref().map(|qualified| syn::parse2(qualified.ty.to_token_stream())) {
            None if is_plain && (is_std || path.path.leading_colon.is_none()) => Ok(names),
            // `<$t>::EPSILON`, as a macro writes it.
            Some(Ok(ty)) if is_plain && names.len() == 1 => Ok([segments(&ty), names].concat()),
            _ => refuse(path.span(), "a guard needs a plain path here, such as `f32::EPSILON`"),
        }
    }

    pub(super) fn named_value(&mut self, path: &[Ident], span: Span) -> Step<Value<'a>> {
        let site = self.frame.site;
        let (home, outside) = match self.items.resolve(site.scope, path, Namespace::Values)? {
            Resolved::Item(Item::Constant(constant)) => return self.constant_item(constant, span),
            Resolved::Item(Item::Struct(item, _)) if item.fields.is_empty() => {
                return self.construct(path, Vec::new(), span);
            }
            Resolved::Item(_) => return refuse(span, "a guard cannot read this: pass it in"),
            Resolved::Outside(home, outside) => (home, outside),
        };
        let (last, prefix) = (&outside[outside.len() - 1], &path[..path.len() - 1]);
        let owner =
            if prefix.is_empty() { Type::Unknown } else { self.items.named(prefix, site)? };
        if let Some(value) = self.associated_value(&owner, last, span)? {
            return Ok(value);
        }
        let text = path_text(path);
        let has_range = self.contract.variables.iter().any(|name| name.root() == text);
        let access = match (site.owner, &outside[..]) {
            (Some(block), [own, name]) if own == "Self" => {
                let ty = &block.self_ty;
                quote!(<#ty>::#name)
            }
            _ => quote!(#(#outside)::*),
        };
        match mathematical(&last.to_string()) {
            Some(values) if !has_range => {
                Ok(self.mathematical(values, (home, &outside), access, span))
            }
            _ if text == "None" => refuse(span, NO_PAYLOADS),
            _ => {
                let source = Source { path: text, access, ty: Type::Unknown, home: Some(home) };
                Ok(Value::Input(Rc::new(source), Rc::default()))
            }
        }
    }

    fn associated_value(
        &mut self,
        owner: &Type<'a>,
        name: &Ident,
        span: Span,
    ) -> Step<Option<Value<'a>>> {
        match owner {
            &Type::Number(primitive) => {
                if let Some(mut value) = associated(primitive, &name.to_string()) {
                    if value.is_nan() {
                        self.forbid(span, "a NaN arises here");
                        value = 0.0;
                    }
                    let id = self.program().constant(primitive.format(), value);
                    return Ok(Some(Value::Number(id, primitive.into())));
                }
            }
            Type::Named(ty, Some(Item::Enum(item, _))) => {
                if let Some(position) = item.variants.iter().position(|v| v.ident == *name) {
                    self.require_plain(item, span)?;
                    let tag = self.program().constant(Format::F64, position as f64);
                    return Ok(Some(Value::Variant(ty.as_str().into(), tag)));
                }
            }
            _ => {}
        }
        let members = self.members_of(owner, name)?;
        match self.single(members, name)?.map(|member| member.item) {
            Some(Item::Constant(constant)) => self.constant_item(constant, span).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn require_plain(&self, item: &syn::ItemEnum, span: Span) -> Step<()> {
        let plain = item.variants.iter().all(|variant| variant.fields.is_empty());
        if plain { Ok(()) } else { refuse(span, NO_PAYLOADS) }
    }

    pub(super) fn derives_equality(&self, name: &str) -> bool {
        match self.items.definition(name) {
            Some(Item::Enum(item, _)) => derives(&item.attrs, "PartialEq"),
            Some(Item::Struct(item, _)) => derives(&item.attrs, "PartialEq"),
            _ => false,
        }
    }

    /// A name such as `PI`. It is taken for the standard library's, and rustc checks that.
    fn mathematical(
        &mut self,
        (single, double): (f32, f64),
        (home, path): (ScopeId, &[Ident]),
        access: proc_macro2::TokenStream,
        span: Span,
    ) -> Value<'a> {
        let (text, name) = (path_text(path), &path[path.len() - 1]);
        let stated = path.iter().find_map(|name| Primitive::from_name(&name.to_string()));
        let origin = Origin::Outside(format!("{home} {text}"));
        let ty = stated.map_or_else(|| self.types.variable(origin, Some(true)), Into::into);
        self.types.matters(ty, span);
        let format = self.format(ty);
        let float = Ident::new(self.types.assumed(ty).name(), span);
        let message = format!(
            "the guard took `{text}` for `{float}::consts::{name}`: give it a range in the attribute"
        );
        let test = quote_spanned!(span=> #access == ::core::#float::consts::#name);
        self.oblige(Obligation::constant(self.items.module_path(home), &test, &message, span));
        let value = if format == Format::F32 { single.into() } else { double };
        Value::Number(self.program().constant(format, value), ty)
    }

    /// A `const` is the float that rustc makes of it, in the ideal computation too.
    fn constant_item(&mut self, constant: Constant<'a>, span: Span) -> Step<Value<'a>> {
        let Constant { ty, value: definition, site } = constant;
        if let Some(value) = self.constants.get(&std::ptr::from_ref(definition)) {
            return Ok(value.clone());
        }
        let ty = self.items.ty(ty, site)?;
        let value = self.at(site, |this| this.folded(|this| this.expression(definition)))?;
        let value = self.coerce(value, &ty, span)?;
        self.constants.insert(definition, value.clone());
        Ok(value)
    }

    pub(super) fn record(&mut self, record: &'a syn::ExprStruct) -> Step<Value<'a>> {
        let span = record.path.span();
        let mut fields = Vec::new();
        for field in &record.fields {
            fields.push((Key::member(&field.member), self.expression(&field.expr)?));
        }
        let Some(rest) = &record.rest else {
            return self.construct(&segments(&record.path), fields, span);
        };
        let rest = self.expression(rest)?;
        let whole = self.temporary(rest);
        for (key, value) in fields {
            self.doubt(&value);
            self.write(&whole.clone().then(key), value, span)?;
        }
        self.read(&whole, span)
    }

    /// The struct at `path`, with all its fields.
    pub(super) fn construct(
        &mut self,
        path: &[Ident],
        mut fields: Vec<(Key, Value<'a>)>,
        span: Span,
    ) -> Step<Value<'a>> {
        let ty = self.items.named(path, self.frame.site)?;
        let Type::Named(name, _) = &ty else { return refuse(span, NO_PAYLOADS) };
        self.require_no_drop(&ty, span)?;
        fields.iter().for_each(|(_, value)| self.doubt(value));
        for (key, ty) in self.fields(&ty)?.unwrap_or_default() {
            if let Some(field) = fields.iter_mut().find(|field| field.0 == key) {
                field.1 = self.coerce(field.1.clone(), &ty, span)?;
            }
        }
        Ok(Value::Record(name.as_str().into(), Rc::new(fields)))
    }

    /// Refuses a type with a destructor in sight, which the lowering would not run.
    pub(super) fn require_no_drop(&mut self, ty: &Type<'a>, span: Span) -> Step<()> {
        let members = self.members_of(ty, &Ident::new("drop", span))?;
        match members.iter().find(|member| member.block.trait_.is_some()) {
            Some(_) => {
                refuse(span, "a guard cannot model `Drop`: pass the numbers, or a reference")
            }
            None => Ok(()),
        }
    }

    /// The fields of a struct whose definition is in sight and does not depend on `#[cfg]`.
    pub(super) fn fields(&self, ty: &Type<'a>) -> Step<Option<Vec<(Key, Type<'a>)>>> {
        let &Type::Named(_, Some(Item::Struct(item, scope))) = ty else { return Ok(None) };
        if item.fields.iter().flat_map(|field| &field.attrs).any(|a| a.path().is_ident("cfg")) {
            return Ok(None);
        }
        let field = |(field, member): (&'a syn::Field, syn::Member)| {
            let is_generic = |name: &Ident| item.generics.type_params().any(|p| p.ident == *name);
            let ty = match &field.ty {
                syn::Type::Path(ty) if ty.path.get_ident().is_some_and(is_generic) => Type::Unknown,
                ty => self.items.ty(ty, Site { scope, owner: None })?,
            };
            Ok((Key::member(&member), ty))
        };
        item.fields.iter().zip(item.fields.members()).map(field).collect::<Step<_>>().map(Some)
    }
}
