//! The items that a guard can see, by scope.

use super::attributes::{Condition, conditions};
use super::bounds::has_objects;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use syn::ext::IdentExt;
use syn::{
    Attribute, Block, Expr, Generics, Ident, ImplItem, ItemImpl, Signature, Stmt, UseTree,
    Visibility,
};

/// A module, or a block with items. The outermost module is 0.
pub type ScopeId = usize;

/// Stands for the `::` that starts the path of an import.
const ROOT: &str = "__extern";

/// Where code stands, which decides what its names mean.
#[derive(Clone, Copy, Default)]
pub struct Site<'a> {
    pub scope: ScopeId,
    pub owner: Option<&'a ItemImpl>,
    /// The parameters of the `impl`, struct or alias around it, which hide other names.
    pub generics: Option<&'a Generics>,
}

impl<'a> Site<'a> {
    pub fn within(scope: ScopeId, generics: &'a Generics) -> Self {
        Self { scope, owner: None, generics: Some(generics) }
    }

    /// Whether a name is a generic parameter here.
    pub fn has_parameter(&self, name: &Ident) -> bool {
        self.generics.is_some_and(|generics| {
            generics.type_params().any(|it| it.ident == *name)
                || generics.const_params().any(|it| it.ident == *name)
        })
    }
}

/// Where a piece of syntax is, which identifies it as long as the code is not changed.
pub fn address<T>(syntax: &T) -> usize {
    std::ptr::from_ref(syntax).addr()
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
    pub attrs: &'a [Attribute],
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
    Trait(&'a syn::ItemTrait, ScopeId),
    Module(ScopeId),
    /// One that cannot be followed, such as a `static mut`.
    Opaque,
}

impl<'a> Item<'a> {
    /// The name, parameters and scope of a struct or an enum.
    pub fn header(self) -> Option<(&'a Ident, &'a Generics, ScopeId)> {
        match self {
            Self::Struct(syn::ItemStruct { ident, generics, .. }, scope)
            | Self::Enum(syn::ItemEnum { ident, generics, .. }, scope) => {
                Some((ident, generics, scope))
            }
            _ => None,
        }
    }
}

pub(super) enum Meaning<'a> {
    Item(Item<'a>),
    Import(Vec<Ident>),
    /// A type, module or crate whose contents are out of sight.
    ForeignType,
    /// An import by a path that starts with `::`, and so leaves this crate.
    ForeignImport,
}

pub(super) struct Definition<'a> {
    pub meaning: Meaning<'a>,
    /// The `#[cfg]` conditions that it stands under.
    pub conditions: Vec<Condition>,
    /// The module within which it is surely visible.
    pub reach: ScopeId,
}

/// `use path::*`
pub(super) struct Glob {
    pub path: Vec<Ident>,
    pub conditions: Vec<Condition>,
    pub reach: ScopeId,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub parent: Option<ScopeId>,
    /// A module's name. A block has none.
    pub name: Option<&'a Ident>,
    pub attrs: &'a [Attribute],
    /// The address of the module or block. The outermost has none.
    pub address: Option<usize>,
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
    pub conditions: Vec<Condition>,
    /// The module within which it is visible, unless `pub(in path)` leaves that open.
    pub reach: Option<ScopeId>,
}

impl<'a> Member<'a> {
    /// Where the header of its block stands.
    pub fn site(&self) -> Site<'a> {
        Site::within(self.scope, &self.block.generics)
    }

    pub fn trait_path(&self) -> Option<&'a syn::Path> {
        self.block.trait_.as_ref().map(|(path, _)| path)
    }
}

#[derive(Default)]
pub struct Items<'a> {
    pub(super) scopes: Vec<Scope<'a>>,
    pub(super) members: Vec<Member<'a>>,
    blocks: HashMap<*const Block, ScopeId>,
    pub(super) traits: Vec<&'a syn::ItemTrait>,
    /// The names that may be macros of the user: those of `macro_rules`, and of imports.
    pub macros: HashSet<String>,
    pub functions: Vec<Function<'a>>,
    /// For each type out of sight, the scopes that name it, and how.
    pub(super) written: RefCell<HashMap<String, Vec<(ScopeId, String)>>>,
    /// The paths that were taken for a primitive type, with their scopes and its name.
    pub primitives: RefCell<Vec<(ScopeId, Vec<Ident>, &'static str)>>,
    /// Whether this is a function on its own, with no module to take the guard's items.
    pub stands_alone: bool,
    /// Whether the code names a `dyn` of any trait but the standard library's.
    pub has_objects: bool,
    /// How many proofs have begun. The items that each adds bear its number.
    pub proofs: usize,
    /// Those of the guard in hand. An item under any other may be absent when the guard is not.
    pub conditions: Vec<Condition>,
}

impl<'a> Items<'a> {
    /// The items of a module with these attributes.
    pub fn new(items: &'a [syn::Item], attrs: &'a [Attribute]) -> Self {
        let mut table =
            Self { scopes: vec![Scope { attrs, ..Scope::default() }], ..Self::default() };
        items.iter().for_each(|item| table.add(0, item, &[]));
        table.has_objects = has_objects(items);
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
            let (parent, address) = (Some(outer), Some(address(block)));
            self.scopes.push(Scope { parent, address, ..Scope::default() });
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

    /// The address of a module or block. The outermost scope has none.
    pub fn address(&self, scope: ScopeId) -> Option<usize> {
        self.scopes[scope].address
    }

    /// The attributes of the modules that hold a scope.
    pub fn outer_attributes(&self, scope: ScopeId) -> Vec<&'a [Attribute]> {
        let outward = std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent);
        outward.map(|scope| self.scopes[scope].attrs).collect()
    }

    /// Makes the outermost functions unknown by name. One that stands alone may be a method, and
    /// then its name means another function.
    pub fn forget_names(&mut self) {
        self.scopes[0].names.clear();
        self.stands_alone = true;
    }

    fn define(&mut self, scope: ScopeId, name: &Ident, definition: Definition<'a>) {
        self.scopes[scope].names.entry(name.unraw().to_string()).or_default().push(definition);
    }

    /// The module within which something of `scope` with this visibility is surely visible.
    pub fn reach(&self, scope: ScopeId, visibility: &Visibility) -> ScopeId {
        let module = self.module(scope);
        match visibility {
            Visibility::Public(_) => 0,
            Visibility::Restricted(to) if to.path.is_ident("crate") => 0,
            Visibility::Restricted(to) if to.path.is_ident("super") => {
                self.scopes[module].parent.map_or(0, |parent| self.module(parent))
            }
            // `pub(in path)` may reach further than the guard follows.
            _ => module,
        }
    }

    fn add(&mut self, scope: ScopeId, item: &'a syn::Item, outer: &[Condition]) {
        let site = Site { scope, ..Site::default() };
        let (name, attrs, vis, item) = match item {
            syn::Item::Fn(syn::ItemFn { attrs, vis, sig, block, .. }) => {
                let function = Function { attrs, signature: sig, body: block, site };
                self.functions.push(function);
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
            }) => (ident, attrs, vis, Item::Constant(Constant { attrs, ty, value: expr, site })),
            syn::Item::Static(it) => (&it.ident, &it.attrs, &it.vis, Item::Opaque),
            syn::Item::Struct(it) => (&it.ident, &it.attrs, &it.vis, Item::Struct(it, scope)),
            syn::Item::Enum(it) => (&it.ident, &it.attrs, &it.vis, Item::Enum(it, scope)),
            syn::Item::Type(it) => (
                &it.ident,
                &it.attrs,
                &it.vis,
                Item::Alias(&it.ty, Site::within(scope, &it.generics)),
            ),
            syn::Item::Trait(it) => {
                self.traits.push(it);
                (&it.ident, &it.attrs, &it.vis, Item::Trait(it, scope))
            }
            syn::Item::Mod(
                module @ syn::ItemMod { attrs, vis, ident, content: Some((_, items)), .. },
            ) => {
                let (inner, under) = (self.scopes.len(), conditions(outer, attrs));
                let (parent, name) = (Some(scope), Some(ident));
                let address = Some(address(module));
                self.scopes.push(Scope { parent, name, attrs, address, ..Scope::default() });
                items.iter().for_each(|item| self.add(inner, item, &under));
                (ident, attrs, vis, Item::Module(inner))
            }
            syn::Item::Use(item) => {
                let (conditions, reach) =
                    (conditions(outer, &item.attrs), self.reach(scope, &item.vis));
                let root = item.leading_colon.map(|colons| Ident::new(ROOT, colons.spans[0]));
                return self.import(scope, &item.tree, Vec::from_iter(root), (&conditions, reach));
            }
            syn::Item::Mod(syn::ItemMod { attrs, vis, ident, .. })
            | syn::Item::Union(syn::ItemUnion { attrs, vis, ident, .. })
            | syn::Item::ExternCrate(
                syn::ItemExternCrate { attrs, vis, rename: Some((_, ident)), .. }
                | syn::ItemExternCrate { attrs, vis, ident, .. },
            ) => {
                let (conditions, reach) = (conditions(outer, attrs), self.reach(scope, vis));
                let meaning = Meaning::ForeignType;
                return self.define(scope, ident, Definition { meaning, conditions, reach });
            }
            syn::Item::Impl(block) => return self.add_members(scope, block, outer),
            syn::Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => {
                self.macros.insert(name.unraw().to_string());
                return;
            }
            _ => return self.scopes[scope].open = true,
        };
        let (conditions, reach) = (conditions(outer, attrs), self.reach(scope, vis));
        self.define(scope, name, Definition { meaning: Meaning::Item(item), conditions, reach });
    }

    fn add_members(&mut self, scope: ScopeId, block: &'a ItemImpl, outer: &[Condition]) {
        let site = Site { owner: Some(block), ..Site::within(scope, &block.generics) };
        let outer = conditions(outer, &block.attrs);
        for member in &block.items {
            let (name, attrs, vis, item) = match member {
                ImplItem::Fn(syn::ImplItemFn { attrs, vis, sig, block, .. }) => {
                    let function = Function { attrs, signature: sig, body: block, site };
                    self.functions.push(function);
                    (&sig.ident, attrs, vis, Item::Function(function))
                }
                ImplItem::Const(syn::ImplItemConst { attrs, vis, ident, ty, expr, .. }) => {
                    (ident, attrs, vis, Item::Constant(Constant { attrs, ty, value: expr, site }))
                }
                ImplItem::Type(it) => (&it.ident, &it.attrs, &it.vis, Item::Alias(&it.ty, site)),
                _ => continue,
            };
            let conditions = conditions(&outer, attrs);
            let reach = match vis {
                _ if block.trait_.is_some() => Some(0),
                Visibility::Restricted(to) if to.in_token.is_some() => None,
                _ => Some(self.reach(scope, vis)),
            };
            self.members.push(Member { name, item, block, scope, conditions, reach });
        }
    }

    fn import(
        &mut self,
        scope: ScopeId,
        tree: &UseTree,
        mut path: Vec<Ident>,
        under: (&[Condition], ScopeId),
    ) {
        let (conditions, reach) = (under.0.to_vec(), under.1);
        let (last, name) = match tree {
            UseTree::Path(prefix) => {
                // The standard library is the same with `::` and without.
                if prefix.ident == "std" || prefix.ident == "core" {
                    path.pop_if(|root| root == ROOT);
                }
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
            let is_standard = path.last() == Some(&name) && (path[0] == "std" || path[0] == "core");
            self.macros.extend((!is_standard).then(|| name.unraw().to_string()));
            let is_foreign = path.first().is_some_and(|root| root == ROOT);
            let meaning = if is_foreign { Meaning::ForeignImport } else { Meaning::Import(path) };
            self.define(scope, &name, Definition { meaning, conditions, reach });
        }
    }
}
