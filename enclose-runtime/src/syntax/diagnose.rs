//! The parser's errors. Each names the cause and, where it can, what to write instead.

use super::call::{SEVERAL, lookup};
use super::lexer::{Symbol, Token, token_at};
use super::parser::{Operand, Parser};
use crate::error::Error;
use crate::graph::Fault;
use crate::number::Function;
use std::borrow::Cow;
use std::ops::Range;

/// At most 40 characters of the user's text, on one line.
pub(super) fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().enumerate().find(|&(count, (_, c))| count == 40 || c.is_control()) {
        Some((_, (at, _))) => format!("{}…", &text[..at]).into(),
        None => text.into(),
    }
}

/// What to write for a character, or a word, that the language lacks.
fn replacement(text: &str) -> Option<&'static str> {
    Some(match text {
        "..." | "…" => "a range has two dots, as in `0..0.5`",
        "->" | "→" | "↦" => "write `=>`",
        "=<" => "write `<=`",
        "&" | "∧" | "and" => "write `&&`",
        "∨" | "or" => "write `||`",
        "¬" | "not" => "write `!(…)`",
        "|" => "write `abs(x)` for `|x|`, or `||` between conditions",
        "%" | "mod" => "for a remainder, write `a - b*floor(a/b)`",
        "√" => "write `sqrt(x)`",
        "°" => "angles are in radians, so write `*pi/180`",
        "—" => "write `-`",
        "/*" => "close the comment with `*/`",
        "\"" | "“" | "”" | "`" => "leave the quotation marks out",
        "'" | "’" | "‘" => "leave quotation marks out, and write `1_000` for groups of digits",
        "as" => "leave the cast out, since integers and floats are read exactly",
        "\0" | "\u{fffd}" => "the text seems to be in another encoding, so save it as UTF-8",
        _ => return None,
    })
}

/// What to write for a function that other languages have.
fn other_function(name: &str) -> Option<&'static str> {
    Some(match name {
        "log" => "`ln` or `log10`",
        "lg" => "`log10` or `log2`",
        "pow" | "power" => "`x^p`",
        "sqr" | "square" => "`x^2`",
        "fabs" => "`abs`",
        "fmin" => "`min`",
        "fmax" => "`max`",
        "fma" => "`mul_add`",
        "expm1" => "`exp_m1`",
        "log1p" => "`ln_1p`",
        "exp10" => "`10^x`",
        "erfc" => "`1 - erf(x)`",
        "cot" => "`cos(x)/sin(x)`",
        "sec" => "`1/cos(x)`",
        "csc" => "`1/sin(x)`",
        "round" => "`floor(x + 0.5)`, which rounds halves up",
        "trunc" => "`if x < 0 { ceil(x) } else { floor(x) }`",
        "fract" => "`x - floor(x)` for x ≥ 0",
        "sign" | "signum" | "sgn" => "`if x < 0 { -1 } else { 1 }`",
        "to_radians" => "`x*pi/180`",
        "to_degrees" => "`x*180/pi`",
        _ => return None,
    })
}

/// The candidate that differs from `name` only in case, or else by one slip of the hand.
fn similar<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |candidate: &str| {
        let (a, b) = (name.as_bytes(), candidate.as_bytes());
        let same = |(x, y): &(&u8, &u8)| x.eq_ignore_ascii_case(y);
        let head = a.iter().zip(b).take_while(same).count();
        let tail = a[head..].iter().rev().zip(b[head..].iter().rev()).take_while(same).count();
        match (&a[head..a.len() - tail], &b[head..b.len() - tail]) {
            ([], []) => Some(0),
            _ if a.len() < 3 => None,
            ([_], [] | [_]) | ([], [_]) => Some(1),
            ([w, x], [y, z]) if w == z && x == y => Some(1),
            _ => None,
        }
    };
    let close = candidates.filter_map(|candidate| Some((distance(candidate)?, candidate)));
    close.min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}

impl Parser<'_, '_> {
    fn quote(&self, span: Range<usize>) -> Cow<'_, str> {
        shorten(&self.text[span])
    }

    /// The error for a comma at byte `at` with a digit on either side.
    pub(super) fn decimal_comma(&self, at: usize) -> Option<Error> {
        #[cold]
        fn error(text: &str, at: usize) -> Error {
            let is_digit = |c: char| c.is_ascii_digit();
            let start = text[..at].trim_end_matches(is_digit).len();
            let end = text.len() - text[at + 1..].trim_start_matches(is_digit).len();
            let (whole, part) = (shorten(&text[start..at]), shorten(&text[at + 1..end]));
            Error::new(format!(
                "`{whole},{part}` looks like a decimal comma: write `{whole}.{part}` for a \
                 fraction, `{whole}_{part}` for a group of digits, or a space after a comma that \
                 separates"
            ))
            .at(start..end)
        }
        let around = self.text.as_bytes().get(at.checked_sub(1)?..at + 2)?;
        matches!(around, [b'0'..=b'9', b',', b'0'..=b'9']).then(|| error(self.text, at))
    }

    /// The next token is not what the grammar needs.
    #[cold]
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        use Symbol::*;
        let (token, previous) = (self.token, self.previous);
        let at = token.start as usize;
        if let Some(error) = self.decimal_comma(at).or_else(|| self.decimal_comma(at.max(1) - 1)) {
            return error;
        }
        let (before, found) = (self.quote(previous.span()), self.quote(token.span()));
        let is_operand_before = matches!(previous.symbol, Number | Pi | CloseParen | Superscript)
            || previous.symbol == Name && expected.starts_with("an operator");
        let message = match (token.symbol, replacement(self.slice(token))) {
            (End, _) => {
                let end = previous.end as usize;
                return Error::new(format!("expected {expected}, but the problem ends"))
                    .at(end..end);
            }
            (Invalid | Name, Some(advice)) => {
                format!("{} is not part of the language: {advice}", self.describe(token))
            }
            (Invalid, _) => format!("{} is not part of the language", self.describe(token)),
            (Name, _) if before == "mut" => {
                "bindings cannot change: write a second `let` of the same name".to_owned()
            }
            (Name, _) if self.declaring && self.peek().symbol == In => {
                format!("expected `,` before `{found}`")
            }
            (Number, _) if previous.symbol == Number => format!(
                "`{before}` and `{found}` need an operator between them; \
                 write groups of digits as in `1_000`"
            ),
            (Number | Name | Pi | OpenParen, _) if is_operand_before => {
                format!("an operator is missing: write `{before}*{found}`")
            }
            (Equal, _) if !self.declaring => format!("expected {expected}; to compare, write `==`"),
            (PlusMinus, _) if !self.declaring => {
                format!("`{found}` belongs in a range, such as `x in 1 {found} 0.1`")
            }
            (Comma, _) if token_at(self.text, self.peek().end).symbol == Equal => {
                "options are not part of the text: pass them as `Options` or as flags".to_owned()
            }
            _ => format!("expected {expected}, found `{found}`"),
        };
        Error::new(message).at(token.span())
    }

    /// A token in backticks, or its code point if it may not show.
    fn describe(&self, token: Token) -> String {
        match self.slice(token).chars().next() {
            Some(c) if c.is_control() || c.escape_debug().len() > 2 => {
                format!("the character U+{:04X}", u32::from(c))
            }
            _ => format!("`{}`", self.slice(token)),
        }
    }

    #[cold]
    pub(super) fn not_an_expression(&self) -> Error {
        use Symbol::*;
        let message = match (self.previous.symbol, self.token.symbol) {
            (End, End) => "the problem is empty: write one such as `x in -1..1 => x^2 - x`",
            (_, Inf) => "`inf` can only be the end of a range, such as `0..inf`",
            (_, Let) => "`let` needs a block: write `{ let t = …; … }`",
            (In, DotDot) => "the range has no lower end: write `-inf` for none",
            (DotDot, Comma | Arrow | Where | End) => {
                "the range has no upper end: write `inf` for none"
            }
            (Semicolon | OpenBrace, CloseBrace) => "a block must end with its value",
            _ => return self.unexpected("an expression"),
        };
        Error::new(message).at(self.token.span())
    }

    #[cold]
    pub(super) fn not_a_name(&self, expected: &str) -> Error {
        if !matches!(self.token.symbol, Symbol::Pi | Symbol::Inf) {
            return self.unexpected(expected);
        }
        let name = self.slice(self.token);
        Error::new(format!("`{name}` is a constant: choose another name")).at(self.token.span())
    }

    #[cold]
    pub(super) fn unclosed(&self, opening: Token) -> Error {
        let closing = match opening.symbol {
            Symbol::OpenParen => ')',
            Symbol::OpenBracket => ']',
            _ => '}',
        };
        if (self.token.symbol, closing) == (Symbol::Comma, ']')
            && let Some(error) =
                (opening.end..self.token.end).find_map(|at| self.decimal_comma(at as usize))
        {
            return error;
        }
        let is_range = self.declaring && self.brackets == 0;
        let message = match (self.token.symbol, closing) {
            (Symbol::End | Symbol::Arrow, _) => {
                let message = format!("this bracket is never closed: add a `{closing}`");
                return Error::new(message).at(opening.span());
            }
            (Symbol::Comma, ')') | (Symbol::CloseParen, ']')
                if is_range && self.decimal_comma(self.token.start as usize).is_none() =>
            {
                "ranges are closed: write `[a, b]`, and `where x > a` for an open end"
            }
            (Symbol::DotDot, ')') => "a range takes no parentheses: write `a..b`",
            (Symbol::Semicolon, '}') => "a block must end with its value: remove this `;`",
            _ => return self.unexpected(&format!("an operator or `{closing}`")),
        };
        Error::new(message).at(self.token.span())
    }

    #[cold]
    pub(super) fn too_deep(&self) -> Error {
        Error::new("the nesting is deeper than the limit of 256: name inner parts with `let`")
            .at(self.token.span())
    }

    /// A number stands where a condition should, or the other way round.
    #[cold]
    pub(super) fn mistyped(&self, operand: Operand) -> Error {
        let text = self.quote(operand.span());
        if operand.is_condition {
            let message = format!(
                "`{text}` is a condition, but a number is needed: write `if … {{ 1 }} else {{ 0 }}`"
            );
            return Error::new(message).at(operand.span());
        }
        if let Some(error) = self.decimal_comma(operand.end as usize) {
            return error;
        }
        let follows = self.previous.end == operand.end;
        if follows && matches!(self.token.symbol, Symbol::Equal | Symbol::Invalid) {
            return self.unexpected("a comparison");
        }
        let advice = if self.text[..operand.start as usize].trim_end().ends_with('!') {
            "put the comparison after `!` in parentheses".to_owned()
        } else {
            format!("write a comparison, such as `{text} > 0`")
        };
        Error::new(format!("`{text}` is a number, but a condition is needed: {advice}"))
            .at(operand.span())
    }

    #[cold]
    pub(super) fn bound_twice(&self, name: Token) -> Error {
        let text = self.quote(name.span());
        Error::new(format!("`{text}` already has a range: remove one, or rename this variable"))
            .at(name.span())
    }

    #[cold]
    pub(super) fn variable_in_range(&self, name: Token) -> Error {
        let text = self.quote(name.span());
        Error::new(format!(
            "the ends of a range are constants, but `{text}` is a variable: \
             give a fixed range, and compare with `{text}` in a `where` clause"
        ))
        .at(name.span())
    }

    #[cold]
    pub(super) fn bad_range(&self, fault: Fault, span: Range<usize>, has_radius: bool) -> Error {
        let text = self.quote(span.clone());
        Error::new(match fault {
            Fault::Reversed if has_radius => {
                format!("the range `{text}` has a negative radius: write its magnitude")
            }
            Fault::Reversed => format!("the range `{text}` is reversed: write the lower end first"),
            Fault::Unordered => format!(
                "the ends of the range `{text}` are too close to prove which is lower: \
                 write both alike, or move them apart"
            ),
            Fault::Undefined => {
                format!("an end of the range `{text}` is undefined, or cannot be proved defined")
            }
        })
        .at(span)
    }

    #[cold]
    pub(super) fn unknown_name(&self, token: Token) -> Error {
        let (name, text) = (self.slice(token), self.quote(token.span()));
        let advice = if lookup(name).is_some() {
            format!("it is a function, so write `{name}(…)`")
        } else if let Some(advice) = replacement(name) {
            advice.to_owned()
        } else if let Some(known) = similar(name, self.scope.names().chain(["pi", "inf"])) {
            format!("write `{}`, or give it a range", shorten(known))
        } else if let Some((at, _)) = name.char_indices().take(40).find(|&(at, _)| {
            let is_known = |part| part == "π" || self.scope.get(part).is_some();
            is_known(&name[..at]) && is_known(&name[at..])
        }) {
            format!("for a product, write `{}*{}`", &name[..at], shorten(&name[at..]))
        } else if name == "e" {
            "write `exp(1)` for Euler's number, and `exp(x)` for `e^x`".to_owned()
        } else if self.declaring {
            "the ends of a range are constants or `inf`".to_owned()
        } else {
            format!("give it a range before `=>`, such as `{text} in 0..1`")
        };
        Error::new(format!("`{text}` is unknown: {advice}")).at(token.span())
    }

    #[cold]
    pub(super) fn unknown_function(&self, token: Token) -> Error {
        let (name, text) = (self.slice(token), self.quote(token.span()));
        let functions = || Function::ALL.iter().map(|f| f.name()).chain(SEVERAL.map(|f| f.0));
        let last = name.rsplit("::").next().unwrap_or(name).replacen("arc", "a", 1);
        let advice = if self.scope.get(name).is_some() {
            format!("for a product, write `{text}*(…)`")
        } else if let Some(other) = other_function(&last) {
            format!("write {other}")
        } else if let Some(known) = similar(&last, functions()).filter(|_| name != "len") {
            format!("write `{known}`")
        } else if self.host.is_some() {
            "call it before the macro, and use the name of its result".to_owned()
        } else {
            format!("the functions are {}", functions().collect::<Vec<_>>().join(", "))
        };
        Error::new(format!("`{text}` is not a function of the language: {advice}")).at(token.span())
    }

    #[cold]
    pub(super) fn wrong_count(
        &self,
        name: Token,
        parameters: &[&str],
        count: usize,
        is_method: bool,
    ) -> Error {
        let mut call = name.start as usize..self.previous.end as usize;
        if count > parameters.len()
            && let Some(error) = call.find_map(|at| self.decimal_comma(at))
        {
            return error;
        }
        let (text, skipped) = (self.slice(name), usize::from(is_method));
        let receiver = if is_method { format!("{}.", parameters[0]) } else { String::new() };
        let (wanted, count) = (parameters.len() - skipped, count - skipped);
        Error::new(format!(
            "`{text}` takes {wanted} argument{}, not {count}: write `{receiver}{text}({})`",
            if wanted == 1 { "" } else { "s" },
            parameters[skipped..].join(", "),
        ))
        .at(name.span())
    }
}
