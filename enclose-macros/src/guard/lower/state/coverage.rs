//! Finds code that the lowering never ran. rustc infers types from it all the same.

use std::collections::HashSet;
use std::ptr::from_ref;
use syn::visit::{self, Visit};
use syn::{Block, Expr};

#[derive(Default)]
pub struct Coverage<'a> {
    bodies: Vec<&'a Block>,
    run: HashSet<*const Expr>,
    skipped: bool,
}

impl<'a> Coverage<'a> {
    pub fn enter(&mut self, body: &'a Block) {
        if !self.bodies.iter().any(|&known| std::ptr::eq(known, body)) {
            self.bodies.push(body);
        }
    }

    pub fn run(&mut self, expression: &Expr) {
        self.run.insert(expression);
    }

    /// Whether every name, literal and call in the functions that were entered has been run.
    pub fn is_complete(&mut self) -> bool {
        std::mem::take(&mut self.bodies).into_iter().for_each(|body| self.visit_block(body));
        !self.skipped
    }
}

impl Visit<'_> for Coverage<'_> {
    fn visit_expr(&mut self, expression: &Expr) {
        if let Expr::Path(_) | Expr::Lit(_) | Expr::Call(_) = expression {
            self.skipped |= !self.run.contains(&from_ref(expression));
        }
        match expression {
            Expr::Call(call) => call.args.iter().for_each(|arg| self.visit_expr(arg)),
            _ => visit::visit_expr(self, expression),
        }
    }

    // These see no variables.
    fn visit_attribute(&mut self, _: &syn::Attribute) {}
    fn visit_item(&mut self, _: &syn::Item) {}
    fn visit_type(&mut self, _: &syn::Type) {}
}
