//! The language, from text and from macros, and the graph that it builds.

mod arrays;
mod errors;
mod hints;
mod hygiene;
mod limits;
mod macros;
mod meaning;
mod normal_form;
mod pasted;
mod systems;
mod warnings;

use enclose_runtime::graph::Model;
use enclose_runtime::syntax::parse;

#[track_caller]
fn model(text: &str) -> Model {
    match parse(text) {
        Ok(parsed) => parsed.model,
        Err(error) => panic!("{text:.200}: {error}"),
    }
}

/// The normal form of an expression in `x`, `y` and `z`.
#[track_caller]
fn normal(expression: &str) -> String {
    let model = model(&format!("x in -1..1, y in -1..1, z in -1..1 => {expression}"));
    model.graph.show(model.outputs[0], &model.variables)
}

#[track_caller]
fn refusal(text: &str) -> enclose::Error {
    match parse(text) {
        Ok(_) => panic!("{text:.200} was accepted"),
        Err(error) => error,
    }
}
