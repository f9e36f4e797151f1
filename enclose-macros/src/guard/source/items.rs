//! The items that a guard can see, by scope.

use quote::ToTokens;
use std::collections::HashMap;
use syn::ext::IdentExt;
use syn::{
    Attribute, Block, Expr, Ident, ImplItem, ItemImpl, Signature, Stmt, UseTree, Visibility,
};

/// A module, or a block with items. The outermost module is 0.
pub type ScopeId = usize;

/// Where code stands, which decides what its names mean.
#[derive(Clone, Copy, Default)]
pub struct Site<'a> {
    pub scope: ScopeId,
    pub owner: Option<&'a ItemImpl>,
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub attrs: &'a [Attribute],
    pub signature: &'a Signature,
    pub body: &'a Block,
    pub site: Site<'a>,
}

#[derive(Clone, Copy)]
pub struct Constant<'a> {
    pub ty: &'a syn::Type,
    pub value: &'a Expr,
    pub site: Site<'a>,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Function(Function<'a>),
    Constant(Constant<'a>),
    Struct(&'a syn::ItemStruct, ScopeId),
    Enum(&'a syn::ItemEnum, ScopeId),
    Alias(&'a syn::Type, Site<'a>),
    Module(ScopeId),
    /// One that cannot be followed, such as a `static mut`.
    Opaque,
}

pub(super) enum Meaning<'a> {
    Item(Item<'a>),
    Import(Vec<Ident>),
}

pub(super) struct Definition<'a> {
    pub meaning: Meaning<'a>,
    /// The `#[cfg]` conditions that it stands under.
    pub conditions: Vec<String>,
    /// The module within which it is surely visible.
    pub reach: ScopeId,
}

/// `use path::*`
pub(super) struct Glob {
    pub path: Vec<Ident>,
    pub conditions: Vec<String>,
    pub reach: ScopeId,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub parent: Option<ScopeId>,
    /// A module's name. A block has none.
    pub name: Option<&'a Ident>,
    pub names: HashMap<String, Vec<Definition<'a>>>,
    pub globs: Vec<Glob>,
    /// Whether a macro or an `extern` block may define more names in it.
    pub open: bool,
}

/// An item of an `impl` block.
#[derive(Clone)]
pub struct Member<'a> {
    pub name: &'a Ident,
    pub item: Item<'a>,
    pub block: &'a ItemImpl,
    pub scope: ScopeId,
    pub conditions: Vec<String>,
}

pub struct Items<'a> {
    pub(super) scopes: Vec<Scope<'a>>,
    pub(super) members: Vec<Member<'a>>,
    blocks: HashMap<*const Block, ScopeId>,
    /// Every function, with the `#[cfg]` conditions that it stands under.
    pub functions: Vec<(Function<'a>, Vec<String>)>,
    /// Those of the guard in hand. An item under any other may be absent when the guard is not.
    pub conditions: Vec<String>,
}

fn conditions(outer: &[String], attrs: &[Attribute]) -> Vec<String> {
    let own = attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    outer.iter().cloned().chain(own.map(|cfg| cfg.meta.to_token_stream().to_string())).collect()
}

impl<'a> Items<'a> {
    pub fn new(items: &'a [syn::Item]) -> Self {
        let (members, blocks, functions, conditions) = Default::default();
        let scopes = vec![Scope::default()];
        let mut table = Self { scopes, members, blocks, functions, conditions };
        items.iter().for_each(|item| table.add(0, item, &[]));
        table
    }

    /// The scope inside a block.
    pub fn enter(&mut self, outer: ScopeId, block: &'a Block) -> ScopeId {
        if !block.stmts.iter().any(|statement| matches!(statement, Stmt::Item(_))) {
            return outer;
        }
        let fresh = self.scopes.len();
        let scope = *self.blocks.entry(block).or_insert(fresh);
        if scope == fresh {
            self.scopes.push(Scope { parent: Some(outer), ..Scope::default() });
            for statement in &block.stmts {
                if let Stmt::Item(item) = statement {
                    self.add(scope, item, &[]);
                }
            }
        }
        scope
    }

    /// The module that a scope is, or is in.
    pub fn module(&self, mut scope: ScopeId) -> ScopeId {
        while let Scope { name: None, parent: Some(parent), .. } = self.scopes[scope] {
            scope = parent;
        }
        scope
    }

    /// The names of the modules from the outermost down to a scope.
    pub fn module_path(&self, scope: ScopeId) -> Vec<Ident> {
        let Scope { name, parent, .. } = self.scopes[scope];
        let mut path = parent.map_or(Vec::new(), |parent| self.module_path(parent));
        path.extend(name.cloned());
        path
    }

    /// Makes the outermost functions unknown by name. One that stands alone may be a method, and
    /// then its name means another function.
    pub fn forget_names(&mut self) {
        self.scopes[0].names.clear();
    }

    fn define(&mut self, scope: ScopeId, name: &Ident, definition: Definition<'a>) {
        self.scopes[scope].names.entry(name.unraw().to_string()).or_default().push(definition);
    }

    fn reach(&self, scope: ScopeId, visibility: &Visibility) -> ScopeId {
        let module = self.module(scope);
        match visibility {
            Visibility::Public(_) => 0,
            Visibility::Restricted(to) if to.path.is_ident("crate") => 0,
            Visibility::Restricted(to) if to.path.is_ident("super") => {
                self.scopes[module].parent.map_or(0, |parent| self.module(parent))
            }
            _ => module,
        }
    }

    fn add(&mut self, scope: ScopeId, item: &'a syn::Item, outer: &[String]) {
        let site = Site { scope, owner: None };
        let (name, attrs, vis, item) = match item {
            syn::Item::Fn(syn::ItemFn { attrs, vis, sig, block }) => {
                let function = Function { attrs, signature: sig, body: block, site };
                self.functions.push((function, conditions(outer, attrs)));
                (&sig.ident, attrs, vis, Item::Function(function))
            }
            syn::Item::Const(syn::ItemConst { attrs, vis, ident, ty, expr, .. })
            | syn::Item::Static(syn::ItemStatic {
                attrs,
                vis,
                ident,
                ty,
                expr,
                mutability: syn::StaticMutability::None,
                ..
            }) => (ident, attrs, vis, Item::Constant(Constant { ty, value: expr, site })),
            syn::Item::Static(it) => (&it.ident, &it.attrs, &it.vis, Item::Opaque),
            syn::Item::Struct(it) => (&it.ident, &it.attrs, &it.vis, Item::Struct(it, scope)),
            syn::Item::Enum(it) => (&it.ident, &it.attrs, &it.vis, Item::Enum(it, scope)),
            syn::Item::Type(it) => (&it.ident, &it.attrs, &it.vis, Item::Alias(&it.ty, site)),
            syn::Item::Mod(syn::ItemMod {
                attrs, vis, ident, content: Some((_, items)), ..
            }) => {
                let (inner, under) = (self.scopes.len(), conditions(outer, attrs));
                let (parent, name) = (Some(scope), Some(ident));
                self.scopes.push(Scope { parent, name, ..Scope::default() });
                items.iter().for_each(|item| self.add(inner, item, &under));
                (ident, attrs, vis, Item::Module(inner))
            }
            syn::Item::Use(item) => {
                let (conditions, reach) =
                    (conditions(outer, &item.attrs), self.reach(scope, &item.vis));
                return self.import(scope, &item.tree, Vec::new(), (&conditions, reach));
            }
            syn::Item::Impl(block) => return self.add_members(scope, block, outer),
            syn::Item::Macro(syn::ItemMacro { ident: None, .. }) | syn::Item::ForeignMod(_) => {
                return self.scopes[scope].open = true;
            }
            _ => return,
        };
        let (conditions, reach) = (conditions(outer, attrs), self.reach(scope, vis));
        self.define(scope, name, Definition { meaning: Meaning::Item(item), conditions, reach });
    }

    fn add_members(&mut self, scope: ScopeId, block: &'a ItemImpl, outer: &[String]) {
        let (site, outer) = (Site { scope, owner: Some(block) }, conditions(outer, &block.attrs));
        for member in &block.items {
            let (name, attrs, item) = match member {
                ImplItem::Fn(syn::ImplItemFn { attrs, sig, block, .. }) => {
                    let function = Function { attrs, signature: sig, body: block, site };
                    self.functions.push((function, conditions(&outer, attrs)));
                    (&sig.ident, attrs, Item::Function(function))
                }
                ImplItem::Const(syn::ImplItemConst { attrs, ident, ty, expr, .. }) => {
                    (ident, attrs, Item::Constant(Constant { ty, value: expr, site }))
                }
                ImplItem::Type(alias) => (&alias.ident, &alias.attrs, Item::Alias(&alias.ty, site)),
                _ => continue,
            };
            let conditions = conditions(&outer, attrs);
            self.members.push(Member { name, item, block, scope, conditions });
        }
    }

    fn import(
        &mut self,
        scope: ScopeId,
        tree: &UseTree,
        mut path: Vec<Ident>,
        under: (&[String], ScopeId),
    ) {
        let (conditions, reach) = (under.0.to_vec(), under.1);
        let (last, name) = match tree {
            UseTree::Path(prefix) => {
                path.push(prefix.ident.clone());
                return self.import(scope, &prefix.tree, path, under);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|t| self.import(scope, t, path.clone(), under));
            }
            UseTree::Glob(_) => {
                return self.scopes[scope].globs.push(Glob { path, conditions, reach });
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(renamed) => (&renamed.ident, Some(&renamed.rename)),
        };
        if last != "self" {
            path.push(last.clone());
        }
        if let Some(name) = name.or(path.last()).cloned() {
            self.define(
                scope,
                &name,
                Definition { meaning: Meaning::Import(path), conditions, reach },
            );
        }
    }
}
