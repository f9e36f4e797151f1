//! Writes the name of a type so that rustc finds it from a given scope.

use super::instance::{ANY, DEFAULTS, UNCLEAR, split};
use super::items::{Items, ScopeId};
use syn::Ident;
use syn::ext::IdentExt;

impl<'a> Items<'a> {
    /// The type with this name, as a path that is valid in `scope`, if there is one.
    pub fn spell(&self, name: &str, scope: ScopeId) -> Option<String> {
        let Some((ident, generics, home)) = self.definition(name).and_then(|it| it.header()) else {
            let written = self.written.borrow();
            let mut places = written.get(name)?.iter();
            return places.find(|(at, _)| self.sees(scope, *at)).map(|(_, text)| text.clone());
        };
        let arguments = match split(name).1 {
            ANY | UNCLEAR => return None,
            "" if generics.lifetimes().count() < generics.params.len() => return None,
            DEFAULTS => "",
            arguments => arguments,
        };
        Some(format!("{}{arguments}", self.path_to(ident, home, scope)?))
    }

    /// Whether the names of `outer` need no path in `scope`.
    fn sees(&self, scope: ScopeId, outer: ScopeId) -> bool {
        self.module(scope) == self.module(outer) && self.is_within(scope, outer)
    }

    /// A path from `scope` to an item of `home`, unless a step of it is private or in a block.
    fn path_to(&self, item: &Ident, home: ScopeId, scope: ScopeId) -> Option<String> {
        if self.module(home) != home {
            return self.sees(scope, home).then(|| item.to_string());
        }
        let definitions = self.scopes[home].names.get(&item.unraw().to_string())?;
        if !definitions.iter().all(|definition| self.is_within(scope, definition.reach)) {
            return None;
        }
        if !self.is_within(scope, home) {
            let (name, parent) = self.scopes[home].name.zip(self.scopes[home].parent)?;
            return Some(format!("{}::{item}", self.path_to(name, parent, scope)?));
        }
        let (mut path, mut module) = ("self".to_owned(), self.module(scope));
        while module != home {
            path.push_str("::super");
            module = self.module(self.scopes[module].parent?);
        }
        Some(format!("{path}::{item}"))
    }

    /// Like [`Self::spell`], for a new module in `scope`, which imports nothing.
    pub fn spell_below(&self, name: &str, scope: ScopeId) -> Option<String> {
        let path = self.spell(name, self.module(scope))?;
        Some(match path.split_once("::") {
            Some(("self", rest)) => format!("super::{rest}"),
            Some(("super", _)) | None => format!("super::{path}"),
            Some(_) => path,
        })
    }
}
