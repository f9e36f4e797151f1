//! Has rustc confirm that a write to an input of an unseen type changes that place and no other.

use super::state::{Lowering, Used};
use super::value::Value;
use crate::guard::confirm::{self, Anchor, Obligation};
use proc_macro2::Span;

impl<'a> Lowering<'a, '_> {
    /// Through `Deref`, two fields can be one place. In an `unsafe fn`, so can those of a union.
    pub(super) fn confirm_disjoint_parts(&mut self, is_unsafe: bool) {
        for Used { source, keys, span } in std::mem::take(&mut self.parts).0.into_values() {
            let (Some(span), 2..) = (span, keys.len()) else { continue };
            let parts = Vec::from_iter(keys.iter().map(|key| key.tokens(span)));
            let check = if is_unsafe { confirm::not_united } else { confirm::disjoint };
            let code = check(&source.access, &parts, span);
            match source.scope_of_checks() {
                Some(home) => self.oblige_in(home, None, &code, span),
                None => self.oblige(Obligation { anchor: Anchor::Entry, code }),
            }
        }
    }

    /// What the guard has taken for a copy, and now changes, must not have been a `&mut`.
    pub(super) fn confirm_unaliased(&mut self, changed: &Value<'a>, span: Span) {
        let Value::Input(source, _) = changed else { return };
        let message = "the guard cannot follow this mutable reference: write its type out";
        for original in source.copied.iter().filter(|_| source.home.is_none()) {
            if self.is_new(format!("copy {original}")) {
                let code = confirm::not_unique(original, message, span);
                self.oblige(Obligation { anchor: Anchor::Entry, code });
            }
        }
    }
}
