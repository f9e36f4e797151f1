//! Keeps the precedence of a `macro_rules` expression.
//!
//! rustc holds `$e` together by an invisible group, but ignores such a group in what a procedural
//! macro has rebuilt. `x * $e` with `a + b` would become `x * a + b`.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use syn::Expr;

/// Puts parentheses in place of each invisible group that needs them.
pub fn parenthesize(tokens: TokenStream) -> TokenStream {
    let mut trees = Vec::from_iter(tokens);
    for position in 0..trees.len() {
        let TokenTree::Group(group) = &trees[position] else { continue };
        let inner = parenthesize(group.stream());
        let delimiter = match group.delimiter() {
            Delimiter::None if binds_loosely(&inner, trees.get(position + 1)) => {
                Delimiter::Parenthesis
            }
            delimiter => delimiter,
        };
        let mut rebuilt = Group::new(delimiter, inner);
        rebuilt.set_span(group.span());
        trees[position] = rebuilt.into();
    }
    trees.into_iter().collect()
}

fn binds_loosely(inner: &TokenStream, next: Option<&TokenTree>) -> bool {
    let mark = if let Some(TokenTree::Punct(mark)) = next { Some(mark) } else { None };
    let before = |marks: &str| mark.is_some_and(|mark| marks.contains(mark.as_char()));
    let is_called = matches!(next, Some(TokenTree::Group(g))
        if matches!(g.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket));
    // A `.` that is joined to another starts a range, as in the pattern `$least..=$most`.
    let is_followed =
        before("?") || (before(".") && mark.is_some_and(|m| m.spacing() == Spacing::Alone));
    match syn::parse2(inner.clone()) {
        Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Closure(_)) => true,
        // These may also be literals or types, which parentheses would spoil elsewhere.
        Ok(Expr::Unary(_) | Expr::Reference(_)) => is_called || is_followed,
        Ok(Expr::Lit(_)) => is_followed && inner.to_string().starts_with('-'),
        // At the start of a statement, these would end it.
        Ok(Expr::If(_) | Expr::Match(_) | Expr::Block(_)) => before("-*&|"),
        _ => false,
    }
}
