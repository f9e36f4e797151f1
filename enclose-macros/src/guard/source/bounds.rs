//! Finds the trait bounds in a piece of syntax.

use crate::guard::standard::is_standard_trait;
use syn::visit::{self, Visit};

/// The paths of the trait bounds that it has visited.
pub struct Bounds<'a>(Vec<&'a syn::Path>);

impl<'a> Visit<'a> for Bounds<'a> {
    fn visit_trait_bound(&mut self, bound: &'a syn::TraitBound) {
        self.0.push(&bound.path);
        visit::visit_trait_bound(self, bound);
    }
}

pub fn trait_bounds<'a>(visit: impl FnOnce(&mut Bounds<'a>)) -> Vec<&'a syn::Path> {
    let mut bounds = Bounds(Vec::new());
    visit(&mut bounds);
    bounds.0
}

/// Whether some items name a `dyn` of any trait but the standard library's.
pub(super) fn has_objects(items: &[syn::Item]) -> bool {
    struct Finder(bool);
    impl Visit<'_> for Finder {
        fn visit_type_trait_object(&mut self, object: &syn::TypeTraitObject) {
            let bounds = trait_bounds(|it| it.visit_type_trait_object(object));
            let mut names = bounds.iter().filter_map(|path| path.segments.last());
            self.0 |= names.any(|name| !is_standard_trait(&name.ident.to_string()));
        }
    }
    let mut finder = Finder(false);
    items.iter().for_each(|item| finder.visit_item(item));
    finder.0
}
