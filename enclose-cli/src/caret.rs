//! Shows an error or a warning under the line that it is about.

use enclose_runtime::error::Error;

/// The characters shown on either side of the place.
const CONTEXT: usize = 50;

pub fn explain(error: &Error, text: &str, source: &str) -> String {
    let (Some(span), Some(line), Some(column)) = (error.span(), error.line(), error.column())
    else {
        return error.to_string();
    };
    let is_in_line = |c: &char| !matches!(c, '\n' | '\r');
    let mut before: Vec<_> =
        text[..span.start].chars().rev().take_while(is_in_line).take(CONTEXT + 1).collect();
    let mut after: Vec<_> =
        text[span.start..].chars().take_while(is_in_line).take(CONTEXT + 1).collect();
    for side in [&mut before, &mut after] {
        if let Some(last) = side.get_mut(CONTEXT) {
            *last = '…';
        }
    }
    before.reverse();
    let marked = &after[..text[span].chars().take(after.len()).count()];
    let indent = " ".repeat(before.iter().map(width).sum());
    let carets = "^".repeat(marked.iter().map(width).sum::<usize>().max(1));
    let shown: String = before.iter().chain(&after).filter_map(printable).collect();
    let (message, margin) = (error.message(), " ".repeat(line.to_string().len()));
    format!(
        "{message}\n{margin}--> {source}:{line}:{column}\n{margin} |\n\
         {line} | {shown}\n{margin} | {indent}{carets}"
    )
}

/// Keeps control characters, and those that reorder text, away from the terminal.
fn printable(&c: &char) -> Option<char> {
    match c {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => None,
        _ if c.is_whitespace() => Some(' '),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some('\u{fffd}'),
        _ if c.is_control() => Some('\u{fffd}'),
        _ => Some(c),
    }
}

/// The terminal cells that a character takes: none for accents, two in East Asian scripts.
fn width(c: &char) -> usize {
    match printable(c) {
        None | Some('\u{300}'..='\u{36f}') => 0,
        Some('\u{2e80}'..='\u{d7a3}' | '\u{ff01}'..='\u{ff60}' | '\u{1f300}'..='\u{1faff}') => 2,
        Some(_) => 1,
    }
}
