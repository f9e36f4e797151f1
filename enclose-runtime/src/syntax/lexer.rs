//! Cuts text into tokens, one at a time and without allocating.

use crate::number::narrow;
use std::iter;
use std::ops::Range;

/// The longest text, in bytes.
pub const MAX_TEXT: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Number,
    Name,
    /// A whole exponent in superscript digits.
    Superscript,
    Pi,
    Inf,
    In,
    Where,
    Let,
    If,
    Else,
    Plus,
    Minus,
    PlusMinus,
    Star,
    Slash,
    Percent,
    Caret,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    EqualEqual,
    NotEqual,
    And,
    Or,
    Not,
    Equal,
    Arrow,
    Dot,
    DotDot,
    Comma,
    Question,
    Colon,
    ColonColon,
    Semicolon,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// Anything that is no part of the language.
    Invalid,
    End,
}

impl Symbol {
    pub fn ends_operand(self) -> bool {
        use Symbol::*;
        matches!(self, Number | Name | Pi | Superscript | CloseParen | CloseBracket | CloseBrace)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(super) const SUPERSCRIPT_DIGITS: [char; 10] =
    ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

pub(super) const LINE_BREAKS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

/// Every token before the end.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    iter::successors(Some(token_at(text, 0)), |token| Some(token_at(text, token.end)))
        .take_while(|token| token.symbol != Symbol::End)
}

/// The first token at or after byte `from`.
pub(super) fn token_at(text: &str, from: u32) -> Token {
    use Symbol::*;
    let mut start = from as usize;
    let (symbol, length) = loop {
        let rest = &text.as_bytes()[start..];
        let (symbol, length) = match rest {
            [] => (Some(End), 0),
            [b' ' | b'\t'..=b'\r', ..] => (None, 1),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Some(Number), number(text, start)),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let length = word(text, start);
                (Some(keyword(&rest[..length])), length)
            }
            [b'#' | 0x80.., ..] | [b'/', b'/' | b'*', ..] => unusual(text, start),
            _ => {
                let (symbol, length) = punctuation(rest);
                (Some(symbol), length)
            }
        };
        match symbol {
            Some(symbol) => break (symbol, length),
            None => start += length,
        }
    };
    Token { symbol, start: narrow(start), end: narrow(start + length) }
}

fn keyword(word: &[u8]) -> Symbol {
    match word {
        b"in" => Symbol::In,
        b"if" => Symbol::If,
        b"pi" => Symbol::Pi,
        b"inf" => Symbol::Inf,
        b"let" => Symbol::Let,
        b"else" => Symbol::Else,
        b"where" => Symbol::Where,
        _ => Symbol::Name,
    }
}

fn punctuation(rest: &[u8]) -> (Symbol, usize) {
    use Symbol::*;
    match rest {
        [b'.', b'.', b'.', ..] => (Invalid, 3),
        [b'.', b'.', b'=', ..] => (DotDot, 3),
        [b'.', b'.', ..] => (DotDot, 2),
        // MATLAB's operators on elements.
        [b'.', b'^', ..] => (Caret, 2),
        [b'.', b'*', ..] => (Star, 2),
        [b'.', b'/', next, ..] if !matches!(next, b'/' | b'*') => (Slash, 2),
        [b'.', ..] => (Dot, 1),
        [b'+', b'/', b'-', ..] => (PlusMinus, 3),
        [b'+', b'-', ..] => (PlusMinus, 2),
        [b'+', ..] => (Plus, 1),
        [b'-', b'>', ..] | [b'=', b'<', ..] => (Invalid, 2),
        [b'-', ..] => (Minus, 1),
        [b'*', b'*', ..] => (Caret, 2),
        [b'*', ..] => (Star, 1),
        [b'/', ..] => (Slash, 1),
        [b'%', ..] => (Percent, 1),
        [b'?', ..] => (Question, 1),
        [b'^', ..] => (Caret, 1),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'<', ..] => (Less, 1),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'>', ..] => (Greater, 1),
        [b'=', b'=', ..] => (EqualEqual, 2),
        [b'=', b'>', ..] => (Arrow, 2),
        [b'=', ..] => (Equal, 1),
        [b'!', b'=', ..] => (NotEqual, 2),
        [b'!', ..] => (Not, 1),
        [b'&', b'&', ..] => (And, 2),
        [b'|', b'|', ..] => (Or, 2),
        [b':', b':', ..] => (ColonColon, 2),
        [b':', ..] => (Colon, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [b'(', ..] => (OpenParen, 1),
        [b')', ..] => (CloseParen, 1),
        [b'[', ..] => (OpenBracket, 1),
        [b']', ..] => (CloseBracket, 1),
        [b'{', ..] => (OpenBrace, 1),
        [b'}', ..] => (CloseBrace, 1),
        _ => (Invalid, 1),
    }
}

/// The length of the run of letters, digits and underscores at `start`.
fn word(text: &str, start: usize) -> usize {
    #[cold]
    fn beyond_ascii(rest: &str) -> usize {
        let continues = |c: char| {
            c.is_alphabetic() || matches!(c, '0'..='9' | '_' | '₀'..='₉' | '\u{300}'..='\u{36f}')
        };
        rest.find(|c| !continues(c)).unwrap_or(rest.len())
    }
    let rest = &text.as_bytes()[start..];
    let length = rest.iter().take_while(|b| b.is_ascii_alphanumeric() || **b == b'_').count();
    match rest.get(length) {
        Some(0x80..) => length + beyond_ascii(&text[start + length..]),
        _ => length,
    }
}

/// The length of the number at `start`, with any letters that are stuck to it.
fn number(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let digits = |from: usize| {
        from + bytes[from..].iter().take_while(|b| matches!(b, b'0'..=b'9' | b'_')).count()
    };
    let exponent = |at: usize| match bytes[at..] {
        [b'e' | b'E', b'0'..=b'9', ..] => Some(at + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => Some(at + 2),
        // The minus sign, U+2212.
        [b'e' | b'E', 0xe2, 0x88, 0x92, b'0'..=b'9', ..] => Some(at + 4),
        _ => None,
    };
    let mut at = digits(start);
    // The dot is the number's, unless it starts `..` or a method.
    let has_point = match bytes[at..] {
        [b'.', b'.' | b'_', ..] => false,
        [b'.', next, ..] if next.is_ascii_alphabetic() => exponent(at + 1).is_some(),
        [b'.', ..] => true,
        _ => false,
    };
    if has_point {
        at = digits(at + 1);
    }
    at = exponent(at).map_or(at, digits);
    at + word(text, at) - start
}

/// Comments, and everything beyond ASCII. No symbol means that the bytes are skipped.
#[cold]
fn unusual(text: &str, start: usize) -> (Option<Symbol>, usize) {
    use Symbol::*;
    let rest = &text[start..];
    let Some(first) = rest.chars().next() else { return (Some(End), 0) };
    let symbol = match first {
        '/' if rest.starts_with("/*") => {
            return rest[2..].find("*/").map_or((Some(Invalid), 2), |end| (None, end + 4));
        }
        '#' | '/' => return (None, rest.find(LINE_BREAKS).unwrap_or(rest.len())),
        // The byte-order mark, and spaces and direction marks without width.
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => return (None, first.len_utf8()),
        _ if first.is_whitespace() => return (None, first.len_utf8()),
        _ if first == '⁻' || SUPERSCRIPT_DIGITS.contains(&first) => {
            let digits = &rest[first.len_utf8()..];
            let length = rest.len() - digits.trim_start_matches(SUPERSCRIPT_DIGITS).len();
            return (Some(if &rest[..length] == "⁻" { Invalid } else { Superscript }), length);
        }
        _ if first.is_alphabetic() => {
            let length = word(text, start);
            return (Some(if &rest[..length] == "π" { Pi } else { Name }), length);
        }
        '−' | '–' | '‐' | '‑' => Minus,
        '×' | '·' | '⋅' | '∗' | '∙' => Star,
        '÷' | '∕' | '⁄' => Slash,
        '±' => PlusMinus,
        '≤' | '⩽' => LessEqual,
        '≥' | '⩾' => GreaterEqual,
        '≠' => NotEqual,
        '∞' => Inf,
        '∈' => In,
        '⇒' | '⟹' => Arrow,
        _ => Invalid,
    };
    (Some(symbol), first.len_utf8())
}
