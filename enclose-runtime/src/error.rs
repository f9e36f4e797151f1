//! The one error type.

use std::fmt;
use std::ops::Range;

/// Bad input: what is wrong and, for text, where.
///
/// ```
/// # use enclose_runtime::problem::Problem;
/// let error = "x in 0..1 => 2x".parse::<Problem>().unwrap_err();
/// assert_eq!(error.span(), Some(13..15));
/// assert_eq!(error.to_string(), "line 1, column 14: an operator is missing: write `2*x`");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    message: String,
    span: Option<Range<usize>>,
    line_and_column: Option<(usize, usize)>,
}

impl Error {
    #[cold]
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), span: None, line_and_column: None }))
    }

    /// Sets the place, unless the error has one.
    #[cold]
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Works out the line and column of the span in `text`.
    #[cold]
    pub(crate) fn locate(mut self, text: &str) -> Self {
        if let Some(before) = self.span().and_then(|span| text.get(..span.start)) {
            let before = before.trim_start_matches('\u{feff}');
            let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
            let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
            self.0.line_and_column = Some((breaks + 1, column + 1));
        }
        self
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes of the text that are at fault, if the error has a place.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line_and_column.map(|(line, _)| line)
    }

    /// The column at which the span starts, in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.line_and_column.map(|(_, column)| column)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.0.line_and_column {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {}

/// For the methods that panic where their `try_` twin returns an error.
#[track_caller]
pub fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
