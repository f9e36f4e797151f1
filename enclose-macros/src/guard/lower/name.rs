//! Paths that are not variables: constants, variants and structs.

use super::deref::Unseen;
use super::infer::Origin;
use super::messages::NO_PAYLOADS;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Callable, Key, Source, Value};
use crate::guard::confirm;
use crate::guard::source::{
    Constant, Item, Member, Namespace, Primitive, Resolved, ScopeId, Site, Type, address,
    conditions, mentions, path_text, segments,
};
use crate::guard::standard::{associated, is_float_method, mathematical};
use enclose_runtime::roundoff::{Finite, Format};
use proc_macro2::Span;
use quote::{ToTokens, quote_spanned};
use std::rc::Rc;
use syn::Ident;
use syn::spanned::Spanned;
use syn::visit::Visit;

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
        let outer = (self.folding, self.matching, self.frame.entry, self.frame.path);
        let always = self.program().truth(true);
        (self.folding, self.matching, self.frame.entry, self.frame.path) =
            (true, Default::default(), always, always);
        let outcome = body(self);
        (self.folding, self.matching, self.frame.entry, self.frame.path) = outer;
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
        let is_plain = path.path.segments.iter().all(|segment| segment.arguments.is_none())
            && (path.qself.is_some() || !self.items.is_misread(self.frame.site.scope, &path.path));
        match path.qself.as_ref().map(|qualified| syn::parse2(qualified.ty.to_token_stream())) {
            None if is_plain && (is_std || path.path.leading_colon.is_none()) => Ok(names),
            // `<$t>::EPSILON`, as a macro writes it.
            Some(Ok(ty)) if is_plain && names.len() == 1 => Ok([segments(&ty), names].concat()),
            _ => refuse(path.span(), "a guard needs a plain path here, such as `f32::EPSILON`"),
        }
    }

    pub(super) fn named_value(&mut self, path: &[Ident], span: Span) -> Step<Value<'a>> {
        let site = self.frame.site;
        if site.has_parameter(&path[0]) {
            return refuse(
                span,
                "a guard cannot see the value of a generic parameter: write it out",
            );
        }
        let (home, outside) = match self.items.resolve(site.scope, path, Namespace::Values)? {
            Resolved::Item(Item::Constant(constant)) => return self.constant_item(constant, span),
            Resolved::Item(Item::Struct(item, _)) if item.fields.is_empty() => {
                return self.constructor(path, Vec::new(), span);
            }
            Resolved::Item(_) => return refuse(span, "a guard cannot read this: pass it in"),
            Resolved::Outside(home, outside) => (home, outside),
        };
        // The checks write `Self` as the header of its block does.
        let block = site.owner.filter(|_| path[0] == "Self");
        let home = block.and_then(|block| self.items.scope_of(block)).unwrap_or(home);
        let (last, prefix) = (&outside[outside.len() - 1], &path[..path.len() - 1]);
        let owner =
            if prefix.is_empty() { Type::Unknown } else { self.items.named(prefix, site)? };
        if let Some(value) = self.associated_value(&owner, (path, last), span)? {
            return Ok(value);
        }
        let text = path_text(path);
        let has_range = self.contract.variables.iter().any(|name| name.root() == text);
        let access = self.path_tokens(&outside);
        // A check that names `Self` goes into the guarded function, where that may be another.
        if mentions(access.clone(), "Self")
            && site.owner.map(address) != self.site.owner.map(address)
        {
            return refuse(span, "the guard cannot check this constant: write the type out");
        }
        match mathematical(&last.to_string()) {
            Some(values) if !has_range => {
                Ok(self.mathematical(values, (home, &outside), access, span))
            }
            _ if text == "None" => refuse(span, NO_PAYLOADS),
            _ => {
                // A constant is dropped where it is used, and rustc runs no destructor in a
                // `const`.
                if !self.items.members(&Ident::new("drop", span)).is_empty()
                    && last != "PhantomData"
                {
                    self.oblige_item(
                        home,
                        quote_spanned!(confirm::at(span)=> const _: () = { let _ = &#access; };),
                    );
                }
                let source = Source::new(text, access, Type::Unknown, Some(home));
                Ok(Value::Input(Rc::new(source), Rc::default()))
            }
        }
    }

    fn associated_value(
        &mut self,
        owner: &Type<'a>,
        (path, name): (&[Ident], &Ident),
        span: Span,
    ) -> Step<Option<Value<'a>>> {
        match owner {
            &Type::Number(primitive) => {
                if let Some(mut value) = associated(primitive, &name.to_string()) {
                    if value.is_nan() && self.contract.finite == Finite::All {
                        self.forbid(span, "a NaN arises here");
                        value = 0.0;
                    } else if self.is_new(format!(
                        "constant {} {}",
                        self.frame.site.scope,
                        path_text(path)
                    )) {
                        self.confirm_associated(primitive, path, span);
                    }
                    let id = self.program().constant(primitive.format(), value);
                    return Ok(Some(Value::Number(id, primitive.into())));
                }
            }
            Type::Named(ty, Some(Item::Enum(item, _))) => {
                if let Some(position) = item.variants.iter().position(|v| v.ident == *name) {
                    self.require_plain(item, span)?;
                    self.require_no_drop(ty, span)?;
                    // Without the variant, the path would lead to a constant by its name.
                    if !self.items.members(name).is_empty() {
                        self.items
                            .require(&conditions(&[], &item.variants[position].attrs), name)?;
                    }
                    let tag = self.program().constant(Format::F64, position as f64);
                    return Ok(Some(Value::Variant(ty.as_str().into(), tag)));
                }
            }
            _ => {}
        }
        let members = self.members_of(owner, name)?;
        let Some(member @ Member { item: Item::Constant(constant), .. }) =
            self.single(members, name)?
        else {
            return Ok(None);
        };
        let value = self.constant_item(constant, span)?;
        self.confirm_path_owner(&member, owner, span)?;
        self.confirm_trait_constant(&member, &value, name)?;
        Ok(Some(value))
    }

    /// Confirms that a path is a constant of a number type. A module out of sight can be called
    /// `f32`.
    fn confirm_associated(&mut self, ty: Primitive, path: &[Ident], span: Span) {
        let (ty, name, actual) = (ty.name(), &path[path.len() - 1], self.path_tokens(path));
        let expected = confirm::written(&format!("{}::{name}", confirm::primitive(ty)), span);
        let message = format!("the guard took this for `{ty}::{name}`: rename it");
        let test = quote_spanned!(confirm::at(span)=> #actual == #expected);
        self.oblige_true(self.frame.site.scope, &test, &message, confirm::at(span));
    }

    pub(super) fn require_plain(&self, item: &syn::ItemEnum, span: Span) -> Step<()> {
        let plain = item.variants.iter().all(|variant| variant.fields.is_empty());
        if plain { Ok(()) } else { refuse(span, NO_PAYLOADS) }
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
        self.oblige_true(home, &test, &message, span);
        let value = if format == Format::F32 { single.into() } else { double };
        Value::Number(self.program().constant(format, value), ty)
    }

    /// A `const` is the float that rustc makes of it, in the ideal computation too.
    fn constant_item(&mut self, constant: Constant<'a>, span: Span) -> Step<Value<'a>> {
        let Constant { attrs, ty, value: definition, site } = constant;
        if let Some(value) = self.constants.get(&std::ptr::from_ref(definition)) {
            return Ok(value.clone());
        }
        self.require_inert(site, attrs)?;
        self.require_no_cfg(definition, |finder| finder.visit_expr(definition))?;
        let ty = self.items.ty(ty, site)?;
        let value = self.at(site, |this| this.folded(|this| this.expression(definition)))?;
        let value = self.coerce_for_good(value, &ty, span)?;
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

    /// The tuple or unit struct that `path` names as a value. As a type, it may name another.
    pub(super) fn constructor(
        &mut self,
        path: &[Ident],
        fields: Vec<(Key, Value<'a>)>,
        span: Span,
    ) -> Step<Value<'a>> {
        let site = self.frame.site;
        if let Resolved::Item(Item::Struct(item, home)) =
            self.items.resolve(site.scope, path, Namespace::Values)?
        {
            let is_type = matches!(self.items.named(path, site)?,
                Type::Named(_, Some(Item::Struct(ty, _))) if std::ptr::eq(ty, item));
            // With a private field, an import brings only the type, and the value is another.
            let mut reaches = item.fields.iter().map(|field| self.items.reach(home, &field.vis));
            if !is_type || !reaches.all(|reach| self.items.is_within(site.scope, reach)) {
                return refuse(
                    span,
                    "this may name one item as a type and another as a value: rename one",
                );
            }
        }
        self.construct(path, fields, span)
    }

    /// The enum in sight whose variant a path names.
    fn enum_of(&self, path: &[Ident]) -> Step<Option<String>> {
        let here = self.frame.site;
        let Resolved::Outside(scope, path) =
            self.items.resolve(here.scope, path, Namespace::Types)?
        else {
            return Ok(None);
        };
        let Some((_, prefix @ [_, ..])) = path.split_last() else { return Ok(None) };
        Ok(match self.items.named(prefix, Site { scope, ..here })? {
            Type::Named(name, Some(Item::Enum(..))) => Some(name),
            _ => None,
        })
    }

    /// The struct or variant at `path`, with all its fields.
    fn construct(
        &mut self,
        path: &[Ident],
        mut fields: Vec<(Key, Value<'a>)>,
        span: Span,
    ) -> Step<Value<'a>> {
        let ty = self.items.named(path, self.frame.site)?;
        let Type::Named(name, _) = &ty else { return refuse(span, NO_PAYLOADS) };
        self.require_no_drop(self.enum_of(path)?.as_ref().unwrap_or(name), span)?;
        let types = self.fields(&ty)?.unwrap_or_default();
        for (key, value) in &mut fields {
            self.doubt(value);
            match types.iter().find(|field| field.0 == *key) {
                Some((_, ty)) => *value = self.coerce_for_good(value.clone(), ty, span)?,
                None => self.confirm_unseen(value, Unseen::Field(path, key), span),
            }
        }
        let value = Value::Record(name.as_str().into(), Rc::new(fields));
        if let Type::Named(_, None) = ty {
            self.confirm_no_writing_drop(path, &value, span);
        }
        Ok(value)
    }

    /// The fields of a struct whose definition is in sight and does not depend on `#[cfg]`.
    pub(super) fn fields(&self, ty: &Type<'a>) -> Step<Option<Vec<(Key, Type<'a>)>>> {
        let &Type::Named(_, Some(Item::Struct(item, scope))) = ty else { return Ok(None) };
        if item.fields.iter().any(|field| !conditions(&[], &field.attrs).is_empty()) {
            return Ok(None);
        }
        let field = |(field, member): (&'a syn::Field, syn::Member)| {
            let ty = self.items.ty(&field.ty, Site::within(scope, &item.generics))?;
            Ok((Key::member(&member), ty))
        };
        item.fields.iter().zip(item.fields.members()).map(field).collect::<Step<_>>().map(Some)
    }
}
