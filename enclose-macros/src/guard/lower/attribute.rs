//! Refuses code that attributes may change or remove.

use super::messages::NO_CFG;
use super::state::Lowering;
use super::step::{Step, refuse};
use crate::guard::confirm::{Anchor, Obligation};
use crate::guard::source::{Applied, FirstCfg, Site, address, applied};
use quote::quote;
use syn::Attribute;
use syn::spanned::Spanned;

impl<'a> Lowering<'a, '_> {
    /// Refuses `#[cfg]` inside a piece of syntax, which `visit` shows to the finder.
    pub(super) fn require_no_cfg<T>(
        &mut self,
        syntax: &T,
        visit: impl FnOnce(&mut FirstCfg),
    ) -> Step<()> {
        if self.plain.contains(&address(syntax)) {
            return Ok(());
        }
        let mut finder = FirstCfg::default();
        visit(&mut finder);
        if let Some(span) = finder.0 {
            return refuse(span, NO_CFG);
        }
        self.plain.insert(address(syntax));
        Ok(())
    }

    /// Refuses an attribute macro on an item or around it, which rustc expands after the guard.
    /// One under `cfg_attr` fails only the builds that apply it.
    pub(super) fn require_inert(&mut self, site: Site<'a>, attrs: &'a [Attribute]) -> Step<()> {
        let mut lists = self.items.outer_attributes(site.scope);
        lists.extend(site.owner.map(|block| &block.attrs[..]).into_iter().chain([attrs]));
        for list in lists {
            let Some(first) = list.first().filter(|&first| !self.plain.contains(&address(first)))
            else {
                continue;
            };
            for Applied { when, meta } in applied(list).into_iter().filter(|it| !it.is_inert()) {
                let message = "this attribute may change the code after the guard has read it: \
                               put it on a function that calls the guarded one";
                if self.items.implies(&when) {
                    return refuse(meta.path().span(), message);
                }
                let error = syn::Error::new(meta.path().span(), message).into_compile_error();
                let code = quote!(#[cfg(all(#(#when),*))] #error);
                self.oblige(Obligation { anchor: Anchor::Entry, code });
            }
            self.plain.insert(address(first));
        }
        Ok(())
    }
}
