//! Writes the name of a type so that rustc finds it from a given scope.

use super::instance::{ANY, DEFAULTS, UNCLEAR, home, split};
use super::items::{Item, Items, ScopeId};
use super::resolve::{Namespace, Resolved, is_absolute, path_code};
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

    /// The name and the path of a namesake that `scope` has written.
    pub fn spell_namesake(&self, name: &str, scope: ScopeId) -> Option<(String, String)> {
        let names = Vec::from_iter(self.written.borrow().keys().cloned());
        let alike = names.into_iter().filter(|other| split(other) == split(name));
        alike.filter_map(|other| Some((other.clone(), self.spell(&other, scope)?))).min()
    }

    /// Whether the names of `outer` need no path in `scope`.
    pub fn sees(&self, scope: ScopeId, outer: ScopeId) -> bool {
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
        Some(format!("{}::{item}", self.path_up(scope, home)?))
    }

    /// A path from `scope` to a module that holds it.
    pub fn path_up(&self, scope: ScopeId, outer: ScopeId) -> Option<String> {
        let (mut path, mut module) = ("self".to_owned(), self.module(scope));
        while module != outer {
            path.push_str("::super");
            module = self.module(self.scopes[module].parent?);
        }
        Some(path)
    }

    /// A scope in which the type with this name can be written, and how. That is `near` if the
    /// path surely means the same there.
    pub fn spell_near(&self, name: &str, near: ScopeId) -> Option<(ScopeId, String)> {
        if let Some((.., home)) = self.definition(name).and_then(Item::header) {
            return [near, home].into_iter().find_map(|at| Some((at, self.spell(name, at)?)));
        }
        let (path, arguments) = split(name);
        // An item can write neither `$crate` nor the `Self` of a function around it.
        if matches!(path.split("::").next(), Some("$crate" | "Self"))
            || [ANY, UNCLEAR].contains(&arguments)
        {
            return None;
        }
        let first = syn::parse_str::<Ident>(path.split("::").next()?).into_iter();
        let here = self.home_of(near, &Vec::from_iter(first));
        let scope = home(name).filter(|&home| home != here).unwrap_or(near);
        Some((scope, format!("{path}{arguments}")))
    }

    /// Paths from `scope` and from `other` to the trait that `path` names in `scope`. If that comes
    /// from a glob, they lead to what the module around both has by its name, which may be another.
    pub fn spell_trait(
        &self,
        path: &[Ident],
        scope: ScopeId,
        other: ScopeId,
    ) -> Option<[String; 2]> {
        let (home, path) = match self.resolve(scope, path, Namespace::Types).ok()? {
            Resolved::Item(Item::Trait(found, home)) => {
                return Some([path_code(path), self.path_to(&found.ident, home, other)?]);
            }
            Resolved::Item(_) => return None,
            Resolved::Outside(home, path) => (home, path),
        };
        if is_absolute(&path) || self.sees(other, home) {
            return (path[0] != "$crate").then(|| [path_code(&path), path_code(&path)]);
        }
        // A path through `super` leaves the outermost module, or it would lead to an item in sight.
        let (start, rest) = match path[0] == "super" {
            true => (0, path.get(self.path_up(home, 0)?.matches("super").count()..)?),
            false => (self.module(self.common_scope(scope, other)), &path[..]),
        };
        let from = |scope| Some(format!("{}::{}", self.path_up(scope, start)?, path_code(rest)));
        Some([from(scope)?, from(other)?])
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
