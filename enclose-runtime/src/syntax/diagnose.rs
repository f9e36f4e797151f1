//! The parser's errors. Each names the cause and, where it can, what to write instead.
//!
//! The rule of [`hints`] holds here too: no advice changes the meaning.

use super::call::lookup;
use super::foreign;
use super::hints::{self, PERCENTAGE, Slip, replacement, slip};
use super::lexer::{Symbol, Token, token_at, tokens};
use super::literal::Flaw;
use super::parser::{Operand, Parser};
use crate::error::Error;
use crate::graph::{Fault, Node, NodeId};
use std::borrow::Cow;
use std::mem::take;
use std::ops::Range;

/// At most 40 characters of the user's text, on one line.
pub(super) fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().enumerate().find(|&(count, (_, c))| count == 40 || c.is_control()) {
        Some((_, (at, _))) => format!("{}…", &text[..at]).into(),
        None => text.into(),
    }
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
            (Percent, _) => return self.percentage(),
            (Invalid | Name, Some(advice)) => {
                format!("{} is not part of the language: {advice}", self.describe(token))
            }
            (Invalid, _) => format!("{} is not part of the language", self.describe(token)),
            (Name, _) if before == "mut" => {
                "bindings cannot change: write a second `let` of the same name".to_owned()
            }
            (Name, _) if self.declaring && previous.symbol != Colon && self.peek().symbol == In => {
                format!("expected `,` before `{found}`")
            }
            (Number, _) if previous.symbol == Number => format!(
                "`{before}` and `{found}` need an operator between them; \
                 write groups of digits as in `1_000`"
            ),
            (Number | Name | Pi | OpenParen, _) if is_operand_before => {
                self.missing_operator(previous.span(), token.span())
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

    /// Whether the next token is a `%` that belongs to the number before it, as in `5%`.
    pub(super) fn is_percentage(&self) -> bool {
        use Symbol::*;
        let (before, sign, after) = (self.previous, self.token, self.peek());
        let leans_left = before.end == sign.start && sign.end < after.start;
        let has_divisor = matches!(
            after.symbol,
            Number | Name | Pi | OpenParen | OpenBrace | If | Minus | ColonColon
        );
        let is_dereferenced = after.symbol == Star && self.host.is_some();
        !(has_divisor || is_dereferenced) || before.symbol == Number && leans_left
    }

    #[cold]
    pub(super) fn percentage(&self) -> Error {
        Error::new(format!("`%` is the remainder, and needs a number on either side: {PERCENTAGE}"))
            .at(self.token.span())
    }

    /// The message for two operands side by side. They are taken for a product only if the second
    /// has a meaning here: `5k` may be 5000, and `x 2` may have been `x²`.
    fn missing_operator(&self, left: Range<usize>, right: Range<usize>) -> String {
        let factor = &self.text[right.clone()];
        if matches!(factor, "(" | "pi" | "π") || self.scope.has(factor) || lookup(factor).is_some()
        {
            return format!(
                "an operator is missing: {}",
                self.product_advice(left, &shorten(factor))
            );
        }
        format!("an operator is missing between `{}` and `{}`", self.quote(left), self.quote(right))
    }

    /// How to write two operands side by side as a product. `1/2x` and `2^3x` have two readings.
    fn product_advice(&self, left: Range<usize>, right: &str) -> String {
        if self.is_in_divisor_or_exponent(left.end) {
            return "write `*`, with parentheses to show how far the `/` or `^` reaches".to_owned();
        }
        format!("write `{}*{right}`", self.quote(left))
    }

    /// Whether the operand that ends at byte `at` comes after `/` or `^`, signs aside.
    fn is_in_divisor_or_exponent(&self, at: usize) -> bool {
        use Symbol::*;
        let (mut answer, mut outside_brackets, mut previous) = (false, Vec::new(), End);
        for Token { symbol, .. } in tokens(&self.text[..at]) {
            match symbol {
                OpenParen | OpenBracket | OpenBrace => outside_brackets.push(take(&mut answer)),
                CloseParen | CloseBracket | CloseBrace => {
                    answer = outside_brackets.pop().unwrap_or(false);
                }
                Slash | Percent | Caret => answer = true,
                Plus | Minus if !previous.ends_operand() => {}
                Number | Name | Pi | Superscript | Dot => {}
                _ => answer = false,
            }
            previous = symbol;
        }
        answer
    }

    #[cold]
    pub(super) fn bad_number(&self, token: Token, flaw: Flaw) -> Error {
        let Range { start, end } = token.span();
        Error::new(match flaw {
            Flaw::Malformed => format!("`{}` is not a number", self.quote(start..end)),
            Flaw::LettersAt(at) => self.missing_operator(start..start + at, start + at..end),
        })
        .at(start..end)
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
    pub(super) fn system_without_variables(&self) -> Error {
        let fault = if self.token.symbol == Symbol::End { "is empty" } else { "has no variable" };
        Error::new(format!("the system {fault}: write one such as `x in -2..2 where x^2 == 2`"))
            .at(self.token.span())
    }

    /// A problem ends after its `where` clause, as a system does.
    #[cold]
    pub(super) fn system_for_problem(&self) -> Error {
        let advice = match self.host {
            Some(_) => "write `solve!`",
            None => "parse the text as a `System`, or give the command `--solve`",
        };
        let end = self.previous.end as usize;
        Error::new(format!(
            "expected `,` or `=>`, but the problem ends: to solve the constraints, {advice}"
        ))
        .at(end..end)
    }

    /// The next token is `=>`.
    #[cold]
    pub(super) fn arrow_in_system(&self) -> Error {
        let advice = match self.host {
            Some(_) => "write `enclose!` or `prove!`",
            None => {
                "parse the text as a `Problem` or a `Claim`, or run the command without `--solve`"
            }
        };
        Error::new(format!(
            "a system has no `=>`: write what is to be solved after `where`; \
             for a range or a claim, {advice}"
        ))
        .at(self.token.span())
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
            format!("write a comparison, such as `{text} > 0` or `{text} != 0`")
        };
        Error::new(format!("`{text}` is a number, but a condition is needed: {advice}"))
            .at(operand.span())
    }

    #[cold]
    pub(super) fn bound_twice(&self, name: Token) -> Error {
        let text = self.quote(name.span());
        let next = token_at(self.text, name.end).symbol;
        let advice = if matches!(next, Symbol::In | Symbol::Colon | Symbol::Comma) {
            "remove one, or rename this variable"
        } else {
            "write `where` between the ranges and the constraints"
        };
        Error::new(format!("`{text}` already has a range: {advice}")).at(name.span())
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
            Fault::Unordered => format!(
                "the ends of the range `{text}` are too close to prove which is lower: \
                 write both alike, or move them apart"
            ),
            Fault::Undefined => {
                format!("an end of the range `{text}` is undefined, or cannot be proved defined")
            }
            _ => format!("the range `{text}` {}", fault.words()),
        })
        .at(span)
    }

    /// A whole variable has the range `a..b`.
    #[cold]
    pub(super) fn half_open(&self, span: Range<usize>) -> Error {
        Error::new(format!(
            "Rust leaves out the end of `{}`, and a problem's ranges do not: \
             for whole numbers, write `..=` and the last one that you mean",
            self.quote(span.clone())
        ))
        .at(span)
    }

    /// A declaration starts as `x >= 0` does.
    #[cold]
    pub(super) fn one_sided_bound(&self) -> Error {
        Error::new(
            "a range has two ends: write `x in 0..inf` for `x >= 0`, \
             and any other comparison after `where`",
        )
        .at(self.token.span())
    }

    /// An array stands without its indices.
    #[cold]
    pub(super) fn whole_array(&self, name: Token, indices: usize) -> Error {
        let (text, indices) = (self.quote(name.span()), "[0]".repeat(indices));
        Error::new(format!(
            "`{text}` is an array: write an element, such as `{text}{indices}`, \
             or go over them with `sum` or `all`"
        ))
        .at(name.span().start..self.previous.span().end)
    }

    #[cold]
    pub(super) fn not_a_whole_constant(&self, operand: Operand, what: &str) -> Error {
        let (graph, text) = (self.builder.graph(), self.quote(operand.span()));
        let is_value = |&id: &NodeId| matches!(graph.node(id), Node::Param(_));
        let fault = match graph.as_constant(operand.node) {
            Some(value) if value.is_integer() => "is too large".to_owned(),
            Some(value) => {
                format!("is {}: `floor` rounds it down", shorten(&value.to_string()))
            }
            None if graph.below(&[operand.node]).iter().any(is_value) => {
                "reads a Rust value, which a macro cannot see: \
                 write the number, or build the problem with a `Domain`"
                    .to_owned()
            }
            None => "is none".to_owned(),
        };
        Error::new(format!("{what} is a whole constant, but `{text}` {fault}")).at(operand.span())
    }

    #[cold]
    pub(super) fn unknown_name(&self, token: Token) -> Error {
        let (name, text) = (self.slice(token), self.quote(token.span()));
        let advice = if lookup(name).is_some() {
            format!("it is a function, so write `{name}(…)`")
        } else if let (module, last) = foreign::split(name)
            && !module.is_empty()
        {
            let known = ["pi", "inf"].into_iter().find(|known| last.eq_ignore_ascii_case(known));
            let advice = known.map_or("its value".to_owned(), |known| format!("`{known}`"));
            format!("the text of a problem has no modules, so write {advice}")
        } else if self.token.symbol == Symbol::OpenBracket && !self.declaring {
            format!("declare the array, as in `{text}: [real; 4] in 0..1`")
        } else if let Some(advice) = replacement(name) {
            advice.to_owned()
        } else if let Some(known) = self.similar_name(name) {
            format!("give it a range, or write `{}` if that is what you mean", shorten(known))
        } else if let Some((at, _)) = name.char_indices().take(40).find(|&(at, _)| {
            let is_known = |part| part == "π" || self.scope.has(part);
            is_known(&name[..at]) && is_known(&name[at..])
        }) {
            let start = token.span().start;
            let advice = self.product_advice(start..start + at, &shorten(&name[at..]));
            format!("for a product, {advice}")
        } else if name == "e" {
            "write `exp(1)` for Euler's number, and `exp(x)` for `e^x`".to_owned()
        } else if self.declaring {
            "the ends of a range are constants or `inf`".to_owned()
        } else if self.is_system && self.token.symbol == Symbol::Equal {
            "pass options as `Options` or as flags; \
             for an equation, give it a range and write `==`"
                .to_owned()
        } else {
            let next = if self.is_system { "where" } else { "=>" };
            format!("give it a range before `{next}`, such as `{text} in 0..1`")
        };
        Error::new(format!("`{text}` is unknown: {advice}")).at(token.span())
    }

    /// The name in force that is nearest to this one, or a constant in another case: `phi` is no
    /// slip for `pi`.
    fn similar_name(&self, name: &str) -> Option<&str> {
        let close = self.scope.names().filter_map(|known| Some((slip(name, known)?, known)));
        let constants = ["pi", "inf"].into_iter().filter(|known| name.eq_ignore_ascii_case(known));
        let all = close.chain(constants.map(|known| (Slip::Case, known)));
        all.min_by_key(|&(slip, _)| slip).map(|(_, known)| known)
    }

    /// The next token is the call's opening bracket.
    #[cold]
    pub(super) fn unknown_function(&self, token: Token, is_method: bool) -> Error {
        let (name, text) = (self.slice(token), self.quote(token.span()));
        let arguments = usize::from(is_method) + self.count_arguments();
        let advice = if self.scope.has(name) && !is_method {
            format!("for a product, {}", self.product_advice(token.span(), "(…)"))
        } else if let Some(advice) = hints::function(name, arguments) {
            advice
        } else if self.host.is_some() {
            "call it before the macro, and use the name of its result".to_owned()
        } else {
            format!("the functions are {}", hints::functions().collect::<Vec<_>>().join(", "))
        };
        Error::new(format!("`{text}` is not a function of the language: {advice}")).at(token.span())
    }

    /// The arguments in the parentheses that the next token opens.
    fn count_arguments(&self) -> usize {
        use Symbol::*;
        let (mut count, mut depth, mut previous) = (0, 0_usize, Comma);
        for Token { symbol, .. } in tokens(&self.text[self.token.span().end..]) {
            let closes = matches!(symbol, CloseParen | CloseBracket | CloseBrace);
            if closes && depth == 0 {
                break;
            }
            count += usize::from(depth == 0 && previous == Comma);
            depth += usize::from(matches!(symbol, OpenParen | OpenBracket | OpenBrace));
            depth -= usize::from(closes);
            previous = symbol;
        }
        count
    }

    #[cold]
    pub(super) fn wrong_count(
        &self,
        name: Token,
        parameters: &[&str],
        count: usize,
        is_method: bool,
    ) -> Error {
        let (text, skipped) = (self.slice(name), usize::from(is_method));
        let receiver = if is_method { format!("{}.", parameters[0]) } else { String::new() };
        let (wanted, count) = (parameters.len() - skipped, count - skipped);
        // Dropping an argument would change the meaning.
        let lead = if count < wanted { "write" } else { "its form is" };
        Error::new(format!(
            "`{text}` takes {wanted} argument{}, not {count}: {lead} `{receiver}{text}({})`",
            if wanted == 1 { "" } else { "s" },
            parameters[skipped..].join(", "),
        ))
        .at(name.span())
    }
}
