//! The type of `self`, which is written out while a guard reads the code.

use syn::spanned::Spanned;
use syn::{Error, FnArg, Receiver, ReceiverKind, Result, Token, Type, parse_quote_spanned};

/// Writes `&mut self` as `self: &mut Self`, and the other short forms likewise.
pub(super) fn spell_out(receiver: &mut Receiver) {
    let span = receiver.self_token.span;
    let ty = match &receiver.kind {
        ReceiverKind::Value => parse_quote_spanned!(span=> Self),
        ReceiverKind::Reference(and, lifetime, mutability) => {
            parse_quote_spanned!(span=> #and #lifetime #mutability Self)
        }
        _ => return,
    };
    receiver.kind = ReceiverKind::Typed(Token![:](span), ty);
}

/// Gives a receiver its short form, if it has one.
pub fn shorten(receiver: &mut Receiver) {
    let ReceiverKind::Typed(_, ty) = &receiver.kind else { return };
    let is_self =
        |ty: &Type| matches!(ty, Type::Path(it) if it.qself.is_none() && it.path.is_ident("Self"));
    receiver.kind = match &**ty {
        ty if is_self(ty) => ReceiverKind::Value,
        Type::Reference(to) if is_self(&to.elem) && receiver.mutability.is_none() => {
            ReceiverKind::Reference(to.and_token, to.lifetime.clone(), to.mutability)
        }
        _ => return,
    };
}

/// The type that is written for a parameter of desugared code.
pub fn parameter_type(input: &FnArg) -> Result<&Type> {
    match input {
        FnArg::Typed(typed) => Ok(&typed.ty),
        FnArg::Receiver(Receiver { kind: ReceiverKind::Typed(_, ty), .. }) => Ok(ty),
        FnArg::Receiver(_) => Err(Error::new(input.span(), "a guard cannot model this `self`")),
    }
}
