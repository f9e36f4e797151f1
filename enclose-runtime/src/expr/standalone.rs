//! Comparing and printing expressions, with no domain at hand.

use super::lower::lower;
use super::tree::{Expr, Unknown};
use crate::error::Error;
use crate::graph::{Builder, Model, Variable};
use crate::number::narrow;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

/// The roots as the outputs of a model, whose variables are those that they use.
fn model(roots: &[&Expr]) -> Result<Model, Error> {
    let (mut build, mut variables, mut indices) = (Builder::new(), Vec::new(), HashMap::new());
    let mut index = |unknown: &Unknown| {
        Ok(*indices.entry((unknown.domain, unknown.index)).or_insert_with(|| {
            variables.push(Variable::real(unknown.name.clone().into(), None, None));
            narrow(variables.len() - 1)
        }))
    };
    let outputs = lower(roots, &mut build, &mut index).map_err(|(_, error)| error)?;
    Ok(Model { graph: build.finish()?, variables, constraints: Vec::new(), outputs })
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || model(&[self, other]).is_ok_and(|both| both.outputs[0] == both.outputs[1])
    }
}

/// The expression in the language, once folded. Parts of a very large one are left out.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match model(&[self]) {
            Ok(model) => f.write_str(&model.graph.show(model.outputs[0], &model.variables)),
            Err(error) => write!(f, "<{error}>"),
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
