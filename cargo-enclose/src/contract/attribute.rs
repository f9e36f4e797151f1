//! Parses the text of an attribute again, with the names that its macro found in it.

use enclose_runtime::graph::{Model, Node, NodeId};
use enclose_runtime::roundoff::Terms;
use enclose_runtime::syntax::{self, Host, Path};
use std::ops::Range;

pub struct Attribute {
    pub model: Model,
    pub variables: Vec<String>,
    /// What each parameter of the graph names, and its argument if that is a call of `ulp`.
    values: Vec<(String, Option<NodeId>)>,
}

struct Names<'a> {
    text: &'a str,
    written: &'a [String],
    values: Vec<(String, Option<NodeId>)>,
}

/// A name as the paths of numbers have it.
fn plain(name: &str) -> String {
    name.replace(' ', "").trim_start_matches('*').to_owned()
}

impl Attribute {
    pub fn parse(text: &str, written: &[String]) -> Result<Self, String> {
        let text =
            &if syntax::has_arrow(text) { text.to_owned() } else { format!("{text} => 0 == 0") };
        let mut names = Names { text, written, values: Vec::new() };
        let model =
            syntax::parse_in(text, &mut names).map_err(|error| error.message().to_owned())?.model;
        let variables = model.variables.iter().map(|variable| plain(&variable.name)).collect();
        Ok(Self { model, variables, values: names.values })
    }

    pub fn terms(&self) -> Terms<'_> {
        let calls = self
            .values
            .iter()
            .zip(0..)
            .filter_map(|((_, argument), index)| Some((Node::Param(index), (*argument)?)));
        Terms { model: &self.model, ulps: calls.collect() }
    }

    pub fn name_of(&self, node: Node) -> &str {
        match node {
            Node::Var(index) => &self.variables[index as usize],
            Node::Param(index) => &self.values[index as usize].0,
            _ => unreachable!("only variables and parameters have names"),
        }
    }
}

impl Names<'_> {
    fn parameter(&mut self, name: &str, argument: Option<NodeId>) -> u32 {
        let value = (plain(name), argument);
        let index = self.values.iter().position(|known| *known == value).unwrap_or_else(|| {
            self.values.push(value);
            self.values.len() - 1
        });
        index as u32
    }
}

impl Host for Names<'_> {
    fn extent(&self, start: usize) -> usize {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let rest = &self.text[start..];
        let is_here = |name: &&String| {
            rest.strip_prefix(&**name).is_some_and(|after| !after.starts_with(is_word))
        };
        start + self.written.iter().filter(is_here).map(String::len).max().unwrap_or(0)
    }

    fn value(&mut self, path: &Path, _: &dyn Fn(&str) -> bool) -> u32 {
        self.parameter(&path.spelled(self.text), None)
    }

    /// The macro has refused any range that is one Rust value.
    fn range(&mut self, path: &Path, _: bool, is_bound: &dyn Fn(&str) -> bool) -> (u32, u32) {
        (self.value(path, is_bound), self.value(path, is_bound))
    }

    /// The macro has refused any two that are not.
    fn is_same_name(&self, _: usize, _: usize) -> bool {
        true
    }

    fn has_floats(&self) -> bool {
        true
    }

    fn ulp(&mut self, span: Range<usize>, argument: NodeId) -> u32 {
        self.parameter(&self.text[span], Some(argument))
    }

    fn declare(&mut self, _: Range<usize>) {}
}
