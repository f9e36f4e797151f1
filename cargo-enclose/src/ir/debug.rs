//! The place in the source that an instruction comes from, by the module's line tables.

use super::module::{Module, metadata_number};
use super::tokens::{Tokens, unescape};
use std::fmt;

/// How many scopes and inlined calls are followed.
const MAX_SCOPES: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    /// The function that the source has it in, whether or not that is inlined.
    pub function: String,
    /// Its file and line.
    pub source: Option<String>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.function)?;
        self.source.iter().try_for_each(|source| write!(f, " ({source})"))
    }
}

impl Module {
    /// The places of a location, from the innermost function out through those that it is inlined
    /// in.
    pub fn places(&self, location: Option<usize>) -> Vec<Place> {
        let calls =
            std::iter::successors(location, |&location| self.reference(location, "inlinedAt"));
        calls.take(MAX_SCOPES).filter_map(|location| self.place(location)).collect()
    }

    fn place(&self, location: usize) -> Option<Place> {
        let scope = self.reference(location, "scope")?;
        let scopes = std::iter::successors(Some(scope), |&scope| self.reference(scope, "scope"));
        let name = scopes
            .take(MAX_SCOPES)
            .find_map(|it| self.text(it, "linkageName").or_else(|| self.text(it, "name")))?;
        let file = self.reference(scope, "file").and_then(|file| self.path(file));
        let line = self.field(location, "line").filter(|&line| line != "0");
        let source = file.zip(line).map(|(file, line)| format!("{file}:{line}"));
        Some(Place { function: format!("{:#}", rustc_demangle::demangle(&name)), source })
    }

    /// That of a package from a registry starts with its folder, which has its name and version.
    fn path(&self, file: usize) -> Option<String> {
        let (name, directory) =
            (self.text(file, "filename")?, self.text(file, "directory").unwrap_or_default());
        let package =
            directory.rsplit(['/', '\\']).next().filter(|_| directory.contains("registry"));
        Some(package.map_or(name.clone(), |package| format!("{package}/{name}")))
    }

    fn field(&self, node: usize, name: &str) -> Option<&str> {
        let mut tokens = Tokens::new(self.metadata(node)?);
        std::iter::repeat_with(|| tokens.take())
            .take_while(|it| !it.is_empty())
            .skip_while(|&it| it != name)
            .nth(2)
    }

    fn reference(&self, node: usize, name: &str) -> Option<usize> {
        metadata_number(self.field(node, name)?)
    }

    fn text(&self, node: usize, name: &str) -> Option<String> {
        String::from_utf8(unescape(self.field(node, name)?).ok()?).ok()
    }
}
