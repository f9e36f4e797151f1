//! Text that is valid, but may not say what its writer meant. A warning is an [`Error`] that stops
//! nothing: it has a message and a place.

use super::diagnose::shorten;
use super::lexer::{LINE_BREAKS, Symbol, tokens};
use super::{MAX_TEXT, Parsed, literal};
use crate::error::Error;
use crate::graph::Builder;
use std::collections::HashSet;
use std::ops::Range;

/// A warning for each of [`Parsed::unused`], where `text` is what was parsed.
pub fn unused_names(text: &str, parsed: &Parsed) -> impl Iterator<Item = Error> {
    parsed.unused.iter().map(|span| {
        let name = shorten(&text[span.clone()]);
        let message = format!("`{name}` is never used: if that is meant, name it `_{name}`");
        Error::new(message).at(span.clone()).locate(text)
    })
}

/// A warning for each `//` that starts a comment where Python would divide: it follows an operand
/// on its line, and the rest of the line is an expression in the problem's names.
///
/// The text need not parse, since such a comment may well hide a closing bracket.
pub fn division_comments(text: &str) -> impl Iterator<Item = Error> {
    let text = if text.len() <= MAX_TEXT && text.contains("//") { text } else { "" };
    let names = tokens(text).filter(|token| token.symbol == Symbol::Name);
    let names: HashSet<_> = names.map(|name| &text[name.span()]).collect();
    let mut builder = Builder::new();
    tokens(text)
        .filter(|token| token.symbol.ends_operand())
        .filter_map(|operand| comment_after(text, operand.span().end))
        .filter(move |comment| is_expression(&text[comment.clone()][2..], &names, &mut builder))
        .map(|comment| {
            let message = "`//` starts a comment, so the rest of this line is left out: \
                           write `floor(a/b)` for Python's `a // b`, or `#` for a comment";
            Error::new(message).at(comment).locate(text)
        })
}

/// The `//` comment that only spaces separate from byte `at`.
fn comment_after(text: &str, at: usize) -> Option<Range<usize>> {
    let rest =
        text[at..].trim_start_matches(|c: char| c.is_whitespace() && !LINE_BREAKS.contains(&c));
    let start = text.len() - rest.len();
    rest.starts_with("//").then(|| start..start + rest.find(LINE_BREAKS).unwrap_or(rest.len()))
}

/// Whether operands and operators take turns in `line`, as they do not in prose.
fn is_expression(line: &str, names: &HashSet<&str>, builder: &mut Builder) -> bool {
    use Symbol::*;
    let mut after_operand = false;
    let mut last = End;
    for token in tokens(line) {
        let (word, rest) = (&line[token.span()], &line[token.span().end..]);
        after_operand = match (after_operand, token.symbol) {
            (false, Name) if rest.starts_with('(') => false,
            (false, Name) if names.contains(word) => true,
            (false, Number) if literal::value(word, builder).is_ok() => true,
            (false, Pi | Inf) | (_, CloseParen) => true,
            (false, Plus | Minus | Not | OpenParen | OpenBracket | OpenBrace | If) => false,
            (true, CloseBracket | CloseBrace | Superscript) => true,
            (true, Name | Number | Pi | Inf | OpenParen | Equal | Colon) => return false,
            (true, Invalid | Question) => return false,
            (true, _) => false,
            (false, _) => return false,
        };
        last = token.symbol;
    }
    after_operand || matches!(last, Comma | Semicolon | Arrow | OpenBrace)
}
