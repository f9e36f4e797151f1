//! Rust tokens written out as text for the one parser, with the way back to each token.

use enclose_runtime::syntax::Path;
use proc_macro2::{Delimiter, Literal, Spacing, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use std::ops::Range;

/// One token, or one bracket of a group.
struct Piece {
    bytes: Range<usize>,
    span: Span,
    /// An opening bracket holds its whole group, and a closing one nothing.
    tree: Option<TokenTree>,
    /// The piece after this one and, for an opening bracket, after its group.
    next: usize,
}

#[derive(Default)]
pub(super) struct Source {
    pub text: String,
    pieces: Vec<Piece>,
}

impl Source {
    pub fn new(tokens: Vec<TokenTree>) -> syn::Result<Self> {
        let mut source = Self::default();
        // For each open group: its remaining tokens, and how to close it if it has brackets.
        let mut open = vec![(tokens.into_iter(), None::<(usize, &str, Span)>)];
        while let Some((rest, closing)) = open.last_mut() {
            let Some(tree) = rest.next() else {
                if let Some((opening, bracket, span)) = *closing {
                    source.push(bracket, span, None);
                    source.pieces[opening].next = source.pieces.len();
                }
                open.pop();
                continue;
            };
            let text = match &tree {
                TokenTree::Group(group) => {
                    let inner: Vec<_> = group.stream().into_iter().collect();
                    let brackets = match group.delimiter() {
                        Delimiter::Brace => Some(("{", "}")),
                        Delimiter::Bracket => Some(("[", "]")),
                        Delimiter::None if inner.len() == 1 || is_path(&inner) => None,
                        Delimiter::None if source.is_whole_range(rest.as_slice()) => None,
                        Delimiter::None | Delimiter::Parenthesis => Some(("(", ")")),
                    };
                    let closing = brackets.map(|b| (source.pieces.len(), b.1, group.span_close()));
                    open.push((inner.into_iter(), closing));
                    if let Some((opening, _)) = brackets {
                        source.push(opening, group.span_open(), Some(tree.clone()));
                    }
                    continue;
                }
                TokenTree::Ident(ident) => ident.to_string().trim_start_matches("r#").to_owned(),
                // In text this would start a comment.
                TokenTree::Punct(punct) if punct.as_char() == '#' => {
                    let message = "`#` is not part of the language: start a comment with `//`";
                    return Err(syn::Error::new(punct.span(), message));
                }
                TokenTree::Punct(punct) => punct.to_string(),
                TokenTree::Literal(literal) => match literal.to_string() {
                    text if text.contains(['"', '\'']) => "\"".to_owned(),
                    text if text.starts_with('-') => format!("({text})"),
                    text if text.ends_with('.') => text + "0",
                    text => text,
                },
            };
            source.push(&text, tree.span(), Some(tree));
        }
        Ok(source)
    }

    /// Whether an invisible group here, with these tokens after it, is all that follows `in`.
    fn is_whole_range(&self, rest: &[TokenTree]) -> bool {
        self.last(1) == "in"
            && !matches!(rest.first(), Some(TokenTree::Punct(p)) if "+-*/%^.".contains(p.as_char()))
    }

    fn piece(&self, index: usize) -> &str {
        self.pieces.get(index).map_or("", |piece| &self.text[piece.bytes.clone()])
    }

    fn last(&self, back: usize) -> &str {
        self.piece(self.pieces.len().wrapping_sub(back))
    }

    fn push(&mut self, text: &str, span: Span, tree: Option<TokenTree>) {
        if self.needs_space(text, matches!(tree, Some(TokenTree::Punct(_)))) {
            self.text.push(' ');
        }
        let bytes = self.text.len()..self.text.len() + text.len();
        self.text += text;
        self.pieces.push(Piece { bytes, span, tree, next: self.pieces.len() + 1 });
    }

    /// Spaces the text as a person would, since a failed assertion shows it. Two operators touch
    /// only if they did in the source, or if the second is a sign that cannot join the first.
    fn needs_space(&self, next: &str, is_punct: bool) -> bool {
        let Some(previous) = self.pieces.last() else { return false };
        let is_keyword = |text: &str| matches!(text, "in" | "where" | "if" | "else" | "let");
        let ends_operand = |text: &str| {
            !is_keyword(text) && text.ends_with(|c: char| c.is_alphanumeric() || "_)]}".contains(c))
        };
        let last = self.last(1);
        let binds = ["*", "/", "^", ".", "::", "..="].iter().any(|end| self.text.ends_with(end));
        match &previous.tree {
            Some(TokenTree::Punct(punct)) if is_punct => {
                punct.spacing() == Spacing::Alone && !(binds && next == "-")
            }
            _ if matches!(next, ")" | "]" | "," | ";") => false,
            _ if binds || matches!(last, "(" | "[" | "!") => false,
            _ if last == "-" => ends_operand(self.last(2)) || self.text.ends_with("+-"),
            _ => !(ends_operand(last) && matches!(next, "*" | "/" | "^" | "." | ":" | "(" | "[")),
        }
    }

    /// The first piece that ends after this byte.
    fn index(&self, byte: usize) -> usize {
        self.pieces.partition_point(|piece| piece.bytes.end <= byte)
    }

    fn tree(&self, index: usize) -> Option<&TokenTree> {
        self.pieces.get(index)?.tree.as_ref()
    }

    /// The end of the path, with its fields and indices, that starts at this byte.
    pub fn extent(&self, start: usize) -> usize {
        let is_name = |index| matches!(self.tree(index), Some(TokenTree::Ident(_)));
        let is_number = |index| self.piece(index).starts_with(|c: char| c.is_ascii_digit());
        let is_separator = |index| self.piece(index) == ":" && self.piece(index + 1) == ":";
        let mut at = self.index(start);
        at += usize::from(self.piece(at) == "*");
        at += 2 * usize::from(is_separator(at));
        if !is_name(at) || matches!(self.piece(at), "where" | "if") {
            return start;
        }
        at += 1;
        loop {
            at = match self.piece(at) {
                ":" if is_separator(at) && is_name(at + 2) => at + 3,
                ":" if is_separator(at) && self.piece(at + 2) == "<" => self.after_generics(at + 2),
                "." if is_number(at + 1) || is_name(at + 1) && self.piece(at + 2) != "(" => at + 2,
                "[" => self.pieces[at].next,
                _ => return self.pieces[at - 1].bytes.end,
            };
        }
    }

    fn after_generics(&self, mut at: usize) -> usize {
        let mut depth = 0;
        while self.tree(at).is_some() {
            depth += i32::from(self.piece(at) == "<") - i32::from(self.piece(at) == ">");
            at = self.pieces[at].next;
            if depth == 0 {
                break;
            }
        }
        at
    }

    /// The tokens that a path was written from, with the values of the problem's indices put in.
    pub fn tokens(&self, path: &Path) -> TokenStream {
        let (mut at, end) = (self.index(path.span.start), self.index(path.span.end));
        let mut trees = Vec::new();
        while at < end {
            let Piece { bytes, span, tree, next } = &self.pieces[at];
            match path.indices.iter().find(|index| index.0.start == bytes.start) {
                Some(&(_, value)) => {
                    let value = Literal::usize_unsuffixed(value);
                    trees.extend(quote_spanned!(*span=> [#value]));
                }
                None => trees.extend(tree.clone()),
            }
            at = *next;
        }
        trees.into_iter().collect()
    }

    /// The identifiers in a path that could name a local variable.
    pub fn locals(&self, path: &Path) -> impl Iterator<Item = (&str, Span)> {
        (self.index(path.span.start)..self.index(path.span.end)).filter_map(|at| {
            let is_index =
                path.indices.iter().any(|index| index.0.contains(&self.pieces[at].bytes.start));
            let is_member = matches!(self.piece(at.wrapping_sub(1)), ":" | ".")
                && self.piece(at.wrapping_sub(2)) != ".";
            let is_name = matches!(self.tree(at), Some(TokenTree::Ident(_)));
            (is_name && !is_member && !is_index && self.piece(at + 1) != ":")
                .then(|| (self.piece(at), self.pieces[at].span))
        })
    }

    /// The spans of the first and the last token in these bytes.
    pub fn spans(&self, bytes: &Range<usize>) -> (Span, Span) {
        let span = |byte| {
            let piece = self.pieces.get(self.index(byte)).or(self.pieces.last());
            piece.map_or_else(Span::call_site, |piece| piece.span)
        };
        (span(bytes.start), span(bytes.end.max(bytes.start + 1) - 1))
    }
}

/// Whether tokens are names joined by `::` or `.`, with any indices, which need no parentheses to be one atom.
fn is_path(tokens: &[TokenTree]) -> bool {
    let mut dots = 0;
    tokens.iter().enumerate().all(|(place, tree)| {
        let is_dot = matches!(tree, TokenTree::Punct(punct) if punct.as_char() == '.');
        dots = if is_dot { dots + 1 } else { 0 };
        match tree {
            TokenTree::Punct(punct) => dots == 1 || punct.as_char() == ':',
            TokenTree::Group(index) => place > 0 && index.delimiter() == Delimiter::Bracket,
            other => matches!(other, TokenTree::Ident(_)),
        }
    })
}
