//! What a compiled proof tells of itself.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    /// With its crate and modules.
    pub name: String,
    pub file: String,
    pub line: usize,
    /// As `type_name` has them. The parameters and the values are lists of the form `(A, (B, ()))`.
    pub parameter_types: String,
    pub result_type: String,
    pub value_types: String,
    /// The attribute without its options, and each name in it as it is written there.
    pub text: String,
    pub written: Vec<String>,
    /// Each name that the parameters bind, and the path to its part of them.
    pub bindings: Vec<(String, String)>,
    /// The Rust values that the attribute names, and a slot for each of their numbers.
    pub value_names: Vec<String>,
    pub value_slots: Vec<u128>,
    pub ulps: Option<f64>,
    pub max_boxes: Option<u64>,
}

impl Description {
    /// From the texts that the harness gives. The slots are still to be read.
    pub fn from_fields(fields: Vec<String>) -> Option<Self> {
        let [
            name,
            file,
            line,
            parameter_types,
            result_type,
            value_types,
            text,
            written,
            bindings,
            value_names,
            ulps,
            max_boxes,
        ] = fields.try_into().ok()?;
        let lines = |text: &str| Vec::from_iter(text.lines().map(str::to_owned));
        let binding = |line: &str| {
            line.split_once(' ').map(|(name, path)| (name.to_owned(), path.to_owned()))
        };
        Some(Self {
            name,
            file,
            line: line.parse().ok()?,
            parameter_types,
            result_type,
            value_types,
            text,
            written: lines(&written),
            bindings: bindings.lines().map(binding).collect::<Option<_>>()?,
            value_names: lines(&value_names),
            value_slots: Vec::new(),
            ulps: ulps.parse().ok(),
            max_boxes: max_boxes.parse().ok(),
        })
    }
}
