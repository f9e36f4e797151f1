//! What a path means.

use super::attributes::Condition;
use super::items::{Glob, Item, Items, Meaning, Member, Scope, ScopeId};
use crate::guard::standard::mathematical;
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Namespace {
    Types,
    Values,
}

pub enum Resolved<'a> {
    Item(Item<'a>),
    /// Something that the guard cannot see, and a path that names it in this scope.
    Outside(ScopeId, Vec<Ident>),
}

pub fn segments(path: &syn::Path) -> Vec<Ident> {
    path.segments.iter().map(|segment| segment.ident.clone()).collect()
}

/// Whether a name is among some tokens.
pub fn mentions(tokens: TokenStream, name: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(group.stream(), name),
        TokenTree::Ident(ident) => ident.unraw() == name,
        _ => false,
    })
}

/// Whether two variables or labels that are spelled alike are surely one. Under `macro_rules` they
/// need not be.
pub fn same_hygiene(a: &Ident, b: &Ident) -> bool {
    hygiene(a) == hygiene(b)
}

/// Once spans are moved to one place, only their hygiene tells them apart.
pub fn hygiene(name: &Ident) -> String {
    format!("{:?}", name.span().located_at(Span::call_site()))
}

/// A path as it is written.
pub fn path_text(path: &[Ident]) -> String {
    path.iter().map(|name| name.unraw().to_string()).collect::<Vec<_>>().join("::")
}

/// The same with each `r#`, as code.
pub fn path_code(path: &[Ident]) -> String {
    Vec::from_iter(path.iter().map(Ident::to_string)).join("::")
}

/// Whether a path means the same in every scope.
pub fn is_absolute(path: &[Ident]) -> bool {
    ["crate", "$crate", "core", "std"].iter().any(|root| path[0] == root)
}

/// The names that are being looked up, which an import must not lead back to.
type Pending = Vec<(ScopeId, String)>;

impl<'a> Items<'a> {
    /// Follows a path through modules and imports. An item of a type counts as outside.
    pub fn resolve(
        &self,
        scope: ScopeId,
        path: &[Ident],
        space: Namespace,
    ) -> Result<Resolved<'a>> {
        self.follow((scope, None), path, space, &mut Vec::new())
    }

    /// The items of `impl` blocks that have this name.
    pub fn members(&self, name: &Ident) -> Vec<Member<'a>> {
        let name = name.unraw();
        self.members.iter().filter(|member| member.name.unraw() == name).cloned().collect()
    }

    /// The traits that declare a function or a constant with this name.
    pub fn traits_with(&self, name: &Ident) -> Vec<&'a syn::ItemTrait> {
        let is_it = |item: &syn::TraitItem| match item {
            syn::TraitItem::Fn(function) => function.sig.ident.unraw() == name.unraw(),
            syn::TraitItem::Const(constant) => constant.ident.unraw() == name.unraw(),
            syn::TraitItem::Type(_) => false,
            // A macro may declare any name.
            _ => true,
        };
        self.traits.iter().copied().filter(|it| it.items.iter().any(is_it)).collect()
    }

    /// The trait in sight that a path names.
    pub fn trait_at(
        &self,
        scope: ScopeId,
        path: &[Ident],
    ) -> Option<(&'a syn::ItemTrait, ScopeId)> {
        match self.resolve(scope, path, Namespace::Types) {
            Ok(Resolved::Item(Item::Trait(found, home))) => Some((found, home)),
            _ => None,
        }
    }

    /// Whether a member belongs to an `impl` of this trait.
    pub fn implements(&self, member: &Member, wanted: &syn::ItemTrait) -> bool {
        let found = member.trait_path().and_then(|it| self.trait_at(member.scope, &segments(it)));
        found.is_some_and(|(found, _)| std::ptr::eq(found, wanted))
    }

    /// Whether a path starts with `::`, and its first name means something else without that.
    pub fn is_misread(&self, scope: ScopeId, path: &syn::Path) -> bool {
        let first = std::slice::from_ref(&path.segments[0].ident);
        path.leading_colon.is_some()
            && !matches!(self.resolve(scope, first, Namespace::Types),
                Ok(Resolved::Outside(_, found)) if found == first)
    }

    /// Whether `#[cfg]` keeps whatever stands under these conditions while it keeps the guard.
    pub fn implies(&self, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| self.conditions.contains(condition))
    }

    /// Fails if `#[cfg]` may remove an item while the guard stays.
    pub fn require(&self, conditions: &[Condition], name: &Ident) -> Result<()> {
        if self.implies(conditions) {
            return Ok(());
        }
        let message = format!(
            "`{name}` depends on `#[cfg]`, which a guard cannot evaluate: \
             put the same `#[cfg]` on the guarded function"
        );
        Err(Error::new(name.span(), message))
    }

    /// What a path means in `scope`. If it is that of an import, `importer` receives the name.
    fn follow(
        &self,
        (scope, importer): (ScopeId, Option<ScopeId>),
        path: &[Ident],
        space: Namespace,
        pending: &mut Pending,
    ) -> Result<Resolved<'a>> {
        let module = self.module(scope);
        let outside = || Resolved::Outside(self.home_of(scope, path), path.to_vec());
        let Some((last, prefix)) = path.split_last() else { return Ok(outside()) };
        let within = match prefix {
            [] => None,
            _ => match self.follow((scope, None), prefix, Namespace::Types, pending)? {
                Resolved::Item(Item::Module(inner)) => Some(inner),
                Resolved::Item(_) => return Ok(outside()),
                Resolved::Outside(home, mut path) => {
                    path.push(last.clone());
                    return Ok(Resolved::Outside(home, path));
                }
            },
        };
        if last == "self" || last == "super" {
            let here = within.unwrap_or(module);
            let parent = self.scopes[here].parent.map(|parent| self.module(parent));
            let found = if last == "self" { Some(here) } else { parent };
            return Ok(found.map_or_else(outside, |found| Resolved::Item(Item::Module(found))));
        }
        let mut scope = within.unwrap_or(scope);
        loop {
            let found = match importer {
                Some(importer) => self.imported((scope, importer), last, space, pending)?,
                None => self.lookup((scope, None), last, space, pending)?,
            };
            match (found, self.scopes[scope].parent) {
                (Some(found), _) => return Ok(found),
                (None, Some(parent)) if self.scopes[scope].name.is_none() => scope = parent,
                _ => return Ok(outside()),
            }
        }
    }

    /// What an import takes from a scope. Of a type and a value by one name, it silently leaves
    /// out one that is not visible to the importer. Any other path to that one is an error.
    fn imported(
        &self,
        (scope, importer): (ScopeId, ScopeId),
        name: &Ident,
        space: Namespace,
        pending: &mut Pending,
    ) -> Result<Option<Resolved<'a>>> {
        if let visible @ Some(_) = self.lookup((scope, Some(importer)), name, space, pending)? {
            return Ok(visible);
        }
        let Some(doubtful) = self.lookup((scope, None), name, space, pending)? else {
            return Ok(None);
        };
        // Where the name has no other source, rustc refuses the import unless this is visible.
        let (Scope { names, globs, open, .. }, key) =
            (&self.scopes[scope], name.unraw().to_string());
        let sole = names.get(&key).map(Vec::as_slice).filter(|_| globs.is_empty() && !open);
        let Some([definition]) = sole else {
            let message = format!("the guard cannot tell which `{name}` is visible: rename one");
            return Err(Error::new(name.span(), message));
        };
        let Meaning::Import(path) = &definition.meaning else { return Ok(Some(doubtful)) };
        // That source may itself bring two items, of which only one is visible.
        pending.push((scope, key));
        let viewer = self.common_scope(scope, importer);
        let found = self.follow((scope, Some(viewer)), path, space, pending)?;
        pending.pop();
        Ok(Some(found))
    }

    /// The outermost scope in which a path surely means what it does in `scope`: the block that
    /// may define its first name, or else the module.
    pub fn home_of(&self, mut scope: ScopeId, path: &[Ident]) -> ScopeId {
        let first = path.first().map(|name| name.unraw().to_string()).unwrap_or_default();
        while let Scope { name: None, parent: Some(parent), names, globs, .. } = &self.scopes[scope]
            && !names.contains_key(&first)
            && globs.iter().all(|glob| are_float_constants(&glob.path))
        {
            scope = *parent;
        }
        scope
    }

    /// Whether `scope` has every glob of the module `home`, and so every name that comes from one.
    pub fn shares_globs(&self, home: ScopeId, scope: ScopeId) -> bool {
        let source = |at, glob: &Glob| match self.resolve(at, &glob.path, Namespace::Types).ok()? {
            Resolved::Item(Item::Module(module)) => Some((Some(module), String::new())),
            Resolved::Outside(_, path) if is_absolute(&path) => Some((None, path_text(&path))),
            _ => None,
        };
        let here = self.module(scope);
        let present = self.scopes[here].globs.iter().filter(|it| self.implies(&it.conditions));
        let sources = Vec::from_iter(present.filter_map(|glob| source(here, glob)));
        let is_shared = |glob| source(home, glob).is_some_and(|it| sources.contains(&it));
        !self.scopes[home].open
            && !self.scopes[here].open
            && self.scopes[home].globs.iter().all(is_shared)
    }

    /// The scope of an `impl` block that has members.
    pub fn scope_of(&self, block: &syn::ItemImpl) -> Option<ScopeId> {
        self.members.iter().find(|it| std::ptr::eq(it.block, block)).map(|it| it.scope)
    }

    /// Whether a block's own items give this name a meaning, which hides the variables outside it.
    pub fn declares(&self, block: ScopeId, name: &Ident) -> Result<bool> {
        Ok(self.lookup((block, None), name, Namespace::Values, &mut Vec::new())?.is_some())
    }

    pub fn is_within(&self, scope: ScopeId, module: ScopeId) -> bool {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent).any(|s| s == module)
    }

    /// What a name means in one scope. An import in `importer` gets only what is visible there.
    fn lookup(
        &self,
        (scope, importer): (ScopeId, Option<ScopeId>),
        name: &Ident,
        space: Namespace,
        pending: &mut Pending,
    ) -> Result<Option<Resolved<'a>>> {
        let key = (scope, name.unraw().to_string());
        if pending.contains(&key) {
            return Ok(None);
        }
        let definitions = self.scopes[scope].names.get(&key.1).map_or(&[][..], Vec::as_slice);
        pending.push(key);
        let (mut found, mut absent) = (None, Ok(()));
        let mut hidden = false;
        for definition in definitions {
            let meaning = match &definition.meaning {
                Meaning::Item(item) if item.is_in(space) => Resolved::Item(*item),
                Meaning::Item(_) => continue,
                Meaning::ForeignType if space == Namespace::Values => continue,
                Meaning::ForeignType | Meaning::ForeignImport => {
                    Resolved::Outside(scope, vec![name.clone()])
                }
                // An import passes nothing on further than that is visible itself.
                Meaning::Import(path) => {
                    let receiver = importer.filter(|&at| self.is_within(at, definition.reach));
                    let viewer = self.common_scope(scope, receiver.unwrap_or(scope));
                    self.follow((scope, Some(viewer)), path, space, pending)?
                }
            };
            match self.require(&definition.conditions, name) {
                _ if importer.is_some_and(|at| !self.is_within(at, definition.reach)) => {
                    hidden = true
                }
                Err(error) => absent = Err(error),
                Ok(()) if matches!(found, Some(Resolved::Item(_))) => {}
                Ok(()) => found = Some(meaning),
            }
        }
        if found.is_none() {
            absent?;
        }
        // A name that a macro may define would hide one that a glob imports.
        if found.is_none() && !hidden && !self.scopes[scope].open {
            found = self.through_globs((scope, importer), name, space, pending)?;
        }
        pending.pop();
        Ok(found)
    }

    fn through_globs(
        &self,
        (scope, importer): (ScopeId, Option<ScopeId>),
        name: &Ident,
        space: Namespace,
        pending: &mut Pending,
    ) -> Result<Option<Resolved<'a>>> {
        let is_block = self.module(scope) != scope;
        for Glob { path, conditions, reach } in &self.scopes[scope].globs {
            if path.first() == Some(name) || importer.is_some_and(|at| !self.is_within(at, *reach))
            {
                continue;
            }
            // In a block, a glob may hide any item further out, so its names must be known.
            let is_known = match self.follow((scope, None), path, Namespace::Types, pending)? {
                Resolved::Item(Item::Module(inner)) => {
                    let viewer = self.common_scope(scope, importer.unwrap_or(scope));
                    if let found @ Some(_) =
                        self.lookup((inner, Some(viewer)), name, space, pending)?
                    {
                        return self.require(conditions, name).map(|()| found);
                    }
                    let Scope { names, globs, open, .. } = &self.scopes[inner];
                    !open && globs.is_empty() && !names.contains_key(&name.unraw().to_string())
                }
                _ if is_block && are_float_constants(path) => {
                    if space == Namespace::Values && mathematical(&name.to_string()).is_some() {
                        let path = path.iter().chain([name]).cloned().collect();
                        return Ok(Some(Resolved::Outside(self.module(scope), path)));
                    }
                    true
                }
                _ => false,
            };
            if is_block && !is_known {
                let message = "a guard cannot see what this imports: import each name, \
                               or move the `use` out of the function";
                return Err(Error::new(path.last().unwrap_or(name).span(), message));
            }
        }
        Ok(None)
    }

    /// The innermost scope that holds both.
    pub(super) fn common_scope(&self, mut first: ScopeId, second: ScopeId) -> ScopeId {
        while !self.is_within(second, first) {
            first = self.scopes[first].parent.unwrap_or(0);
        }
        first
    }
}

fn are_float_constants(path: &[Ident]) -> bool {
    let text = path_text(path);
    matches!(text.split_once("::"), Some(("std" | "core", "f32::consts" | "f64::consts")))
}

impl Item<'_> {
    fn is_in(&self, space: Namespace) -> bool {
        match self {
            Self::Function(_) | Self::Constant(_) | Self::Opaque => space == Namespace::Values,
            Self::Struct(item, _) if !matches!(item.fields, syn::Fields::Named(_)) => true,
            _ => space == Namespace::Types,
        }
    }
}
