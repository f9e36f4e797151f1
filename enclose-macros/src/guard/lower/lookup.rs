//! Finds what a method call means, and has rustc confirm that nothing out of sight comes first.
//!
//! Rust tries the receiver's type by value, by `&` and by `&mut`, then does the same behind each
//! reference, and last takes an array for a slice. A *form* is the references that such a candidate
//! has before the type at the end of the chain, as in `&&mut `. At each, a type's own method wins.

use super::messages::UNKNOWN_LENGTH;
use super::method::unknown;
use super::oblige::View;
use super::place::{Chain, Spot, referent};
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::confirm::{self, Anchor, Obligation, any, no_method, same_function, written};
use crate::guard::source::{Item, Member, Type, address};
use crate::guard::standard::{Provider, array_provider, number_provider};
use quote::quote;
use std::collections::BTreeSet;
use std::rc::Rc;
use syn::{Expr, ExprMethodCall, Ident};

const BORROWS: [&str; 3] = ["", "&", "&mut "];

/// The forms in the order in which Rust tries them, three for each link of the chain.
fn forms(chain: &Chain) -> Vec<String> {
    let reference = |(_, value): &(_, Value)| match value {
        Value::Shared(_) => "&",
        Value::Unique(_) => "&mut ",
        _ => "",
    };
    let links = (0..chain.len()).map(|link| String::from_iter(chain[link..].iter().map(reference)));
    links.flat_map(|link| BORROWS.map(|borrow| format!("{borrow}{link}"))).collect()
}

/// Whether an array may really be a slice, which the guard holds in the same way.
fn may_be_slice(call: &ExprMethodCall, chain: &Chain) -> bool {
    let is_sized = matches!(
        *call.receiver,
        Expr::Path(_) | Expr::Array(_) | Expr::Repeat(_) | Expr::Call(_) | Expr::MethodCall(_)
    );
    matches!(chain[chain.len() - 1].1, Value::Array(_)) && (chain.len() > 1 || !is_sized)
}

fn is_slice(ty: &Type) -> bool {
    match ty {
        Type::Shared(inner) | Type::Unique(inner) => is_slice(inner),
        _ => matches!(ty, Type::Array(_, None)),
    }
}

/// The candidate that takes a call.
struct Pick<'f> {
    form: &'f str,
    /// Whether it is a form of the slice, and not of the array.
    is_slice: bool,
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn method_call(&mut self, call: &'a ExprMethodCall) -> Step<Value<'a>> {
        let (name, span) = (&call.method, call.method.span());
        let mut chain = Vec::new();
        let mut next = Some(self.locate(&call.receiver)?);
        while let Some(spot) = next {
            let value = self.load(&spot, span)?;
            if let Some(reference) = value.behind_object() {
                (chain, next) = (Vec::new(), Some(Spot::Value(reference.clone())));
                continue;
            }
            next = referent(&value);
            chain.push((spot, value));
        }
        let args = self.each(&call.args)?;
        self.require_no_object(call, &chain)?;
        let mut members = self.visible_members(name);
        members.retain(|m| matches!(m.item, Item::Function(f) if f.signature.receiver().is_some()));
        let is_bound = self.keep_bound(call, &chain, &mut members)?;
        let (forms, base) = (forms(&chain), &chain[chain.len() - 1].1);
        let provider = self.provider(base, name).filter(|_| !is_bound);
        let standard = provider.and_then(|it| forms.iter().position(|form| it.takes(form)));
        // A name out of sight is taken for a number only if no `impl` for it has the method.
        let is_named = matches!(base, Value::Input(..)) && base.type_name().is_some();
        let rival = provider.zip(standard).filter(|_| !is_named || name == "clone");
        for (position, form) in forms.iter().enumerate().filter(|_| !members.is_empty()) {
            let candidates = self.unbeaten(&members, rival, position)?;
            let (spot, value) = &chain[position / BORROWS.len()];
            let receiver = match BORROWS[position % BORROWS.len()] {
                "" => value.clone(),
                "&" => value.clone().shared(),
                _ => Value::Unique(self.borrow_mut(spot.clone())),
            };
            let mut found = self.accepting(candidates, std::slice::from_ref(&receiver), span)?;
            let args = [&[receiver], &args[..]].concat();
            if found.iter().all(|member| member.trait_path().is_some()) && found.len() > 1 {
                found = self.accepting(found, &args, span)?;
            }
            if let Some(member @ Member { item: Item::Function(function), .. }) =
                self.single(found, name)?
            {
                if !is_bound {
                    let pick = Pick { form, is_slice: is_slice(&self.self_type(&member)?) };
                    self.confirm_member(call, &chain, &pick, (&member, &args))?;
                }
                return self.call(function, args, span);
            }
        }
        if is_bound {
            return unknown(name);
        }
        self.require_unveiled(name, base, None)?;
        let value = self.standard_method(call, &chain, &args)?;
        if let Some((provider, position)) = provider.zip(standard) {
            self.confirm_standard(call, &chain, provider, &forms[position])?;
        }
        Ok(value)
    }

    /// The members that can still take the call at this form, given the standard library's method
    /// and the form that it takes.
    fn unbeaten(
        &self,
        members: &[Member<'a>],
        rival: Option<(Provider, usize)>,
        position: usize,
    ) -> Step<Vec<Member<'a>>> {
        let mut left = Vec::new();
        for member in members {
            let is_beaten = match rival {
                Some((Provider::Own(_), at)) => at <= position,
                // A slice's own method wins over a trait's for the slice, but not for the array.
                Some((Provider::Slice(_), _)) => is_slice(&self.self_type(member)?),
                Some((_, at)) => at < position,
                None => false,
            };
            if !is_beaten {
                left.push(member.clone());
            }
        }
        Ok(left)
    }

    /// How the standard library gives a value the method by this name that the guard models.
    fn provider(&mut self, base: &Value<'a>, name: &Ident) -> Option<Provider> {
        let text = name.to_string();
        match base {
            _ if name == "clone" => Some(Provider::Trait("clone::Clone", &["&"])),
            Value::Number(_, ty) => number_provider(&text, self.is_float(*ty)),
            Value::Input(source, _) => {
                let ty = self.input_type(source);
                number_provider(&text, self.is_float(ty))
            }
            Value::Array(_) => array_provider(&text),
            Value::Record(operator, _) if operator.starts_with("..") && name == "contains" => {
                Some(Provider::Own("&"))
            }
            Value::Items(_) | Value::Record(..) if base.type_name().is_none() => {
                (name == "any" || name == "all").then_some(Provider::Own("&mut "))
            }
            _ => None,
        }
    }

    fn confirm_member(
        &mut self,
        call: &'a ExprMethodCall,
        chain: &Chain<'a>,
        pick: &Pick,
        (member, args): (&Member<'a>, &[Value<'a>]),
    ) -> Step<()> {
        let (name, base) = (&call.method, &chain[chain.len() - 1].1);
        self.require_unveiled(name, base, Some(member))?;
        self.confirm_instance(member, args, name.span())?;
        if !self.is_new(format!("member {} {}", address(call), address(member.name))) {
            return Ok(());
        }
        self.confirm_trait_function(member, name)?;
        self.confirm_first(call, chain, pick, Some(member))?;
        let is_by_path = matches!(*member.block.self_ty, syn::Type::Path(_) | syn::Type::Group(_));
        if member.trait_path().is_some() && !is_by_path {
            let Some(ty) = self.spell(base, View::Below, name.span())? else {
                let message = "the guard cannot check this `impl`: call a plain function instead";
                return refuse(name.span(), message);
            };
            let ty = format!("{}{}", pick.form, if pick.is_slice { slice_of(&ty) } else { ty });
            let check = no_method(&[any(&written(&ty, name.span()), name.span())], name);
            self.oblige_item(self.frame.site.scope, confirm::without_traits(&check, name.span()));
        }
        Ok(())
    }

    fn confirm_standard(
        &mut self,
        call: &'a ExprMethodCall,
        chain: &Chain<'a>,
        provider: Provider,
        form: &str,
    ) -> Step<()> {
        let (name, span, base) = (&call.method, call.method.span(), &chain[chain.len() - 1].1);
        let spelled = self.spell(base, View::Here, span)?;
        if !self.is_new(format!("standard {} {spelled:?}", address(call))) {
            return Ok(());
        }
        let (form, is_slice) = match provider {
            Provider::Slice(form) => (form, true),
            _ => (form, false),
        };
        self.confirm_first(call, chain, &Pick { form, is_slice }, None)?;
        match (provider, base, spelled) {
            (Provider::Own(_), Value::Number(..) | Value::Input(..), _) => {
                let (_, ty) = self.number(base, span)?;
                self.confirm_own(ty, name);
                if !self.types.is_settled(ty) {
                    let anchor =
                        Anchor::Receiver { call: address(call), references: chain.len() - 1 };
                    self.oblige(Obligation {
                        anchor,
                        code: confirm::settled(name, call.args.len()),
                    });
                }
            }
            (Provider::Trait(path, forms), _, Some(ty)) => {
                // A trait with one form borrows its receiver, and one with two takes it as it is.
                let owner = if forms.len() == 1 { ty.clone() } else { format!("{form}{ty}") };
                self.confirm_standard_trait(path, (&owner, &ty), name);
            }
            _ => {}
        }
        Ok(())
    }

    /// Confirms that `owner::name` is the function of a trait of `core`, whose operand is given.
    fn confirm_standard_trait(&mut self, path: &str, (owner, operand): (&str, &str), name: &Ident) {
        let is_unary = name == "clone" || name == "neg";
        let operand = if is_unary { String::new() } else { format!("<{operand}>") };
        let expected = format!("<{owner} as ::core::{path}{operand}>::{name}");
        let [expected, actual] =
            [expected, format!("<{owner}>::{name}")].map(|path| written(&path, name.span()));
        self.oblige_here(&same_function(&expected, &actual, name.span()), name.span());
    }

    /// Confirms that no candidate before `pick` has a method by the name.
    fn confirm_first(
        &mut self,
        call: &'a ExprMethodCall,
        chain: &Chain<'a>,
        pick: &Pick,
        member: Option<&Member<'a>>,
    ) -> Step<()> {
        let (name, span, forms) = (&call.method, call.method.span(), forms(chain));
        let earlier = || forms.iter().map(String::as_str).take_while(|&form| form != pick.form);
        let plain: Vec<&str> = if pick.is_slice {
            forms.iter().map(String::as_str).collect()
        } else {
            earlier().collect()
        };
        // A slice has the array's forms, but for the one without a reference. Slices are gaining
        // an `as_slice` of their own, which means the same, and `clone` has its own test.
        let sliced: Vec<&str> = match (pick.is_slice, may_be_slice(call, chain)) {
            (true, true) => earlier().collect(),
            (true, false) => BORROWS.into_iter().take_while(|&form| form != pick.form).collect(),
            (false, true) if name != "as_slice" && name != "clone" => {
                forms.iter().map(String::as_str).collect()
            }
            (false, _) => Vec::new(),
        };
        if plain.is_empty() && sliced.is_empty() {
            return Ok(());
        }
        let Some(ty) = self.spell(&chain[chain.len() - 1].1, View::Here, span)? else {
            return self.confirm_first_unnamed(name, &plain, member);
        };
        let sliced = sliced.iter().filter(|form| !form.is_empty());
        let sliced = sliced.map(|form| format!("{form}{}", slice_of(&ty)));
        let candidates =
            BTreeSet::from_iter(plain.iter().map(|form| format!("{form}{ty}")).chain(sliced));
        let receivers = Vec::from_iter(candidates.iter().map(|ty| any(&written(ty, span), span)));
        self.oblige_here(&no_method(&receivers, name), span);
        Ok(())
    }

    /// The same for a type that has no name here. The header of its `impl` may have one, and
    /// otherwise only the traits in sight can be ruled out.
    fn confirm_first_unnamed(
        &mut self,
        name: &Ident,
        earlier: &[&str],
        member: Option<&Member<'a>>,
    ) -> Step<()> {
        let span = name.span();
        if let Some(member) = member
            && let ty @ syn::Type::Path(_) = &*member.block.self_ty
        {
            let forms = earlier.iter().map(|form| written(form, span));
            let receivers = Vec::from_iter(forms.map(|form| any(&quote!(#form #ty), span)));
            self.oblige_beside(member, no_method(&receivers, name), span);
            if member.scope == self.frame.site.scope {
                return Ok(());
            }
        }
        let is_own = |it| member.is_some_and(|member| self.items.implements(member, it));
        if self.items.traits_with(name).into_iter().all(is_own) {
            return Ok(());
        }
        refuse(span, format!("a trait also has a `{name}`, and may take this call: rename it"))
    }

    fn standard_method(
        &mut self,
        call: &'a ExprMethodCall,
        chain: &Chain<'a>,
        args: &[Value<'a>],
    ) -> Step<Value<'a>> {
        let (name, span) = (&call.method, call.method.span());
        let (receiver, (spot, value)) = (&chain[0].1, &chain[chain.len() - 1]);
        let text = name.to_string();
        match value {
            _ if name == "clone" && chain.len() <= 2 => {
                let clone = self.cloned(value, name)?;
                // Of a slice, this would clone the reference and no element.
                if clone != *value && may_be_slice(call, chain) { unknown(name) } else { Ok(clone) }
            }
            Value::Array(_) if name == "into_iter" => {
                self.items_of(receiver, span).map(|items| Value::Items(Rc::new(items)))
            }
            Value::Array(_) => {
                // `map` has taken its array before its argument could change that.
                let spot = if name == "map" { Spot::Value(value.clone()) } else { spot.clone() };
                let place = self.borrow_mut(spot);
                self.array_method(name, place, args)
            }
            Value::Items(_) if chain.len() == 1 => self.iterator_method(call, value, args),
            Value::Record(operator, _) if operator.starts_with("..") && chain.len() == 1 => {
                self.iterator_method(call, value, args)
            }
            Value::Number(..) | Value::Input(..) | Value::Bool(_) if name == "into" => {
                let target = self.converted(call);
                self.types.matters(target, span);
                self.cast(value, target, span)
            }
            Value::Number(..) | Value::Input(..)
                if text.ends_with("_assign") && number_provider(&text, true).is_some() =>
            {
                let place = self.borrow_mut(spot.clone());
                let old = self.read(&place, span)?;
                self.confirm_unaliased(&old, span);
                let operator = text.trim_end_matches("_assign");
                let new = self.operator(operator, &[&[old], args].concat(), span)?;
                self.write(&place, new, span).map(|()| Value::unit())
            }
            Value::Input(..) if ["iter", "iter_mut", "len", "map"].iter().any(|m| name == m) => {
                refuse(span, UNKNOWN_LENGTH)
            }
            Value::Number(..) | Value::Input(..) => {
                self.number_method(name, &[std::slice::from_ref(value), args].concat())
            }
            _ => unknown(name),
        }
    }
}

/// `[T]` for `[T; N]`.
fn slice_of(array: &str) -> String {
    format!("{}]", array.rsplit_once(';').map_or(array, |(element, _)| element))
}
