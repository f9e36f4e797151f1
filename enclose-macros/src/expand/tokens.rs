//! Reads a macro's tokens: the problem, then its options, then a message.

use super::source::Source;
use enclose_runtime::graph::{Model, NodeId};
use enclose_runtime::syntax::{self, Host, Kind, Path};
use proc_macro2::{Ident, Spacing, Span, TokenStream, TokenTree};
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::fmt::Display;
use std::ops::Range;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Token};

/// What a parameter is of its Rust expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The value itself.
    Number,
    /// The lower end of a range, perhaps of a whole variable. The next parameter is its upper end.
    Lower {
        whole: bool,
    },
    Upper,
    /// No Rust value, but `ulp` of this expression.
    Ulp(NodeId),
}

/// A name, path, field or index that the problem does not bind.
#[derive(Clone)]
pub struct RustValue {
    /// As in `k`, `self.gain`, `c[2]` or `consts::PI`.
    pub text: String,
    pub tokens: TokenStream,
    pub span: Span,
    pub role: Role,
    /// A name in it that the problem binds, as `i` in `c[i]` or `v` in `v.x`.
    pub bound_name: Option<(String, Span)>,
}

/// Everything between a macro's brackets.
pub struct Input {
    pub model: Model,
    pub kind: Kind,
    /// The problem as text, without its options.
    pub text: String,
    /// `Node::Param(i)` is `values[i]`.
    pub values: Vec<RustValue>,
    /// Every path in the text, as it is written.
    pub paths: BTreeSet<String>,
    /// Where each variable is declared.
    pub variable_spans: Vec<Span>,
    /// The variables and `let` bindings that nothing uses, and where each is declared.
    pub unused: Vec<(String, Span)>,
    /// The first and the last token after `=>`.
    pub output_spans: (Span, Span),
    /// Each `name = value`. No name comes twice.
    pub options: Vec<(Ident, Expr)>,
    /// Whatever follows the options.
    pub message: TokenStream,
}

impl Input {
    /// The error for an unknown option with a variable's name, as in `where x < 1, y = 2`.
    pub fn mistyped_equation(&self, option: &Ident) -> Option<syn::Error> {
        let name = option.unraw().to_string();
        let is_variable = self.model.variables.iter().any(|variable| variable.name == name);
        let message = format!(
            "`{name}` is a variable, not an option: to compare it, write `==` after `where`"
        );
        is_variable.then(|| syn::Error::new(option.span(), message))
    }
}

/// What the tokens before the options are to be.
#[derive(Clone, Copy, PartialEq)]
enum Grammar {
    Problem,
    System,
    Guard,
}

/// Reads `ranges => outputs`, options and a message.
pub fn parse(tokens: TokenStream) -> syn::Result<Input> {
    read(tokens, Grammar::Problem)
}

/// Like [`parse`], but with no `=>` and no outputs.
pub fn parse_system(tokens: TokenStream) -> syn::Result<Input> {
    read(tokens, Grammar::System)
}

/// Like [`parse`], but `ulp` is a function, and `=> claim` may be left out to make it the constant 1.
pub fn parse_guard(tokens: TokenStream) -> syn::Result<Input> {
    read(tokens, Grammar::Guard)
}

/// An error that runs from one token to another.
pub fn error_between((first, last): (Span, Span), message: impl Display) -> syn::Error {
    let ends = [first, last].map(|span| TokenTree::from(Ident::new("_", span)));
    syn::Error::new_spanned(TokenStream::from_iter(ends), message)
}

fn read(tokens: TokenStream, grammar: Grammar) -> syn::Result<Input> {
    let is_guard = grammar == Grammar::Guard;
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    let (end, has_arrow) = end_of_problem(&tokens);
    let mut rest = tokens.split_off(end);
    if is_punct(&rest, 0, ',') {
        rest.remove(0);
    }
    let mut source = Source::new(tokens)?;
    let text = source.text.clone();
    if is_guard && !has_arrow {
        source.text += " => 0 == 0";
    }
    let (values, known, variable_spans, paths) = Default::default();
    let mut host = Surroundings { source: &source, values, known, variable_spans, paths, is_guard };
    let parse = if grammar == Grammar::System { syntax::parse_system_in } else { syntax::parse_in };
    let parsed = parse(&source.text, &mut host).map_err(|error| match error.span() {
        Some(bytes) => error_between(source.spans(&bytes), error.message()),
        None => syn::Error::new(Span::call_site(), error.message()),
    })?;
    let (options, message) = options.parse2(rest.into_iter().collect())?;
    let named =
        |bytes: &Range<usize>| (source.text[bytes.clone()].to_owned(), source.spans(bytes).0);
    Ok(Input {
        model: parsed.model,
        kind: parsed.kind,
        text,
        values: host.values,
        paths: host.paths.into_inner(),
        variable_spans: host.variable_spans,
        unused: parsed.unused.iter().map(named).collect(),
        output_spans: source.spans(&parsed.output_span),
        options,
        message,
    })
}

fn is_punct(tokens: &[TokenTree], at: usize, wanted: char) -> bool {
    matches!(tokens.get(at), Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// The first comma after `=>`, or before an option or a message, and whether `=>` came first.
fn end_of_problem(tokens: &[TokenTree]) -> (usize, bool) {
    let is_joined = |at: usize, second| {
        matches!(&tokens[at], TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint)
            && is_punct(tokens, at + 1, second)
    };
    let starts_rest = |at: usize| match tokens.get(at) {
        Some(TokenTree::Ident(_)) if is_punct(tokens, at + 1, '=') => {
            !is_joined(at + 1, '=') && !is_joined(at + 1, '>')
        }
        Some(TokenTree::Literal(literal)) => at > 0 && literal.to_string().contains('"'),
        next => next.is_none(),
    };
    let is_arrow = |at: usize| is_punct(tokens, at, '=') && is_joined(at, '>');
    let arrow = (0..tokens.len()).find(|&at| is_arrow(at));
    let end = match arrow {
        Some(arrow) => (arrow..tokens.len()).find(|&at| is_punct(tokens, at, ',')),
        None if starts_rest(0) => Some(0),
        None => (0..tokens.len()).find(|&at| is_punct(tokens, at, ',') && starts_rest(at + 1)),
    };
    (end.unwrap_or(tokens.len()), arrow.is_some())
}

fn options(input: ParseStream) -> syn::Result<(Vec<(Ident, Expr)>, TokenStream)> {
    let mut options: Vec<(Ident, Expr)> = Vec::new();
    while input.peek(syn::Ident) && input.peek2(Token![=]) {
        let name: Ident = input.parse()?;
        if options.iter().any(|(earlier, _)| *earlier == name) {
            return Err(syn::Error::new(
                name.span(),
                format!("`{name}` is given twice: remove one"),
            ));
        }
        input.parse::<Token![=]>()?;
        options.push((name, input.parse()?));
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok((options, input.parse()?))
}

/// Hygiene cannot be compared directly, but it is all that is left to tell two spans apart once they
/// have been moved to one place.
fn hygiene(span: Span) -> String {
    format!("{:?}", span.located_at(Span::call_site()))
}

struct Surroundings<'a> {
    source: &'a Source,
    values: Vec<RustValue>,
    known: HashMap<(String, Role), u32>,
    variable_spans: Vec<Span>,
    paths: RefCell<BTreeSet<String>>,
    is_guard: bool,
}

impl Surroundings<'_> {
    /// The first of the parameters, one for each role, for a path.
    fn parameters(&mut self, path: &Path, roles: &[Role], is_bound: &dyn Fn(&str) -> bool) -> u32 {
        let tokens = self.source.tokens(path);
        // Two names that are spelled alike can be different variables under `macro_rules`.
        let mut key = tokens.to_string();
        for (_, span) in self.source.locals(path) {
            key += &hygiene(span);
        }
        let index = *self.known.entry((key, roles[0])).or_insert(self.values.len() as u32);
        if index as usize == self.values.len() {
            self.values.extend(roles.iter().map(|&role| RustValue {
                text: path.spelled(&self.source.text),
                tokens: tokens.clone(),
                span: self.source.spans(&path.span).0,
                role,
                bound_name: None,
            }));
        }
        if let Some((name, span)) = self.source.locals(path).find(|&(name, _)| is_bound(name)) {
            self.values[index as usize].bound_name = Some((name.to_owned(), span));
        }
        index
    }
}

impl Host for Surroundings<'_> {
    fn extent(&self, start: usize) -> usize {
        let end = self.source.extent(start);
        self.paths
            .borrow_mut()
            .extend((end > start).then(|| self.source.text[start..end].to_owned()));
        end
    }

    fn value(&mut self, path: &Path, is_bound: &dyn Fn(&str) -> bool) -> u32 {
        self.parameters(path, &[Role::Number], is_bound)
    }

    fn range(&mut self, path: &Path, whole: bool, is_bound: &dyn Fn(&str) -> bool) -> (u32, u32) {
        let lower = self.parameters(path, &[Role::Lower { whole }, Role::Upper], is_bound);
        (lower, lower + 1)
    }

    fn is_same_name(&self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|at| hygiene(self.source.spans(&(at..at)).0));
        a == b
    }

    fn has_floats(&self) -> bool {
        self.is_guard
    }

    fn ulp(&mut self, span: Range<usize>, argument: NodeId) -> u32 {
        self.parameters(&Path { span, indices: Vec::new() }, &[Role::Ulp(argument)], &|_| false)
    }

    fn declare(&mut self, span: Range<usize>) {
        self.variable_spans.push(self.source.spans(&span).0);
    }
}
