//! What the attribute says: ranges, a claim and options.

use super::confirm::placed;
use crate::expand::tokens::{self, Input, Role, error_between};
use enclose_runtime::budget::Options;
use enclose_runtime::graph::{Node, NodeId};
use enclose_runtime::roundoff::{Finite, Terms, covers, names_in, range_of};
use enclose_runtime::syntax::Kind;
use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprLit, Ident, Lit, Result};

pub struct Contract {
    pub input: Input,
    /// What each variable names, and each Rust value.
    pub variables: Vec<Name>,
    pub values: Vec<Name>,
    pub report: Option<Ident>,
    pub ulps: Option<f64>,
    pub max_boxes: Option<u64>,
    pub finite: Finite,
}

/// A path, with its fields and indices.
pub struct Name {
    pub text: String,
    pub expression: Expr,
    pub span: Span,
}

impl Name {
    fn new(text: &str, span: Span) -> Result<Self> {
        let text = text.replace(' ', "").trim_start_matches('*').to_owned();
        let misspelt = || Error::new(span, "expected a name, with fields and indices if any");
        // A keyword loses its `r#` in the text.
        let tokens = spelled(&text).parse().map_err(|_| misspelt())?;
        let raw = || format!("r#{text}").parse().ok();
        let expression = (syn::parse2(placed(tokens, span)).ok())
            .or_else(|| syn::parse2(placed(raw()?, span)).ok())
            .ok_or_else(misspelt)?;
        Ok(Self { text, expression, span })
    }

    /// The name that it starts with.
    pub fn root(&self) -> &str {
        self.text.split(['.', '[']).next().unwrap_or_default()
    }

    /// Whether `path` is this, or a field or element of it.
    pub fn covers(&self, path: &str) -> bool {
        covers(&self.text, path)
    }
}

/// The field that stands for `self` in `new.self` and `old.self`, where Rust allows no keyword.
pub const SELF: &str = "__self";

fn spelled(path: &str) -> String {
    let mut parts: Vec<_> = path.split('.').map(str::to_owned).collect();
    for part in parts.iter_mut().skip(1).filter(|part| part.split('[').next() == Some("self")) {
        *part = part.replacen("self", SELF, 1);
    }
    parts.join(".")
}

impl Contract {
    /// The attribute of a `#[guard]`.
    pub fn parse(attribute: TokenStream) -> Result<Self> {
        Self::parse_for("guard", Finite::All, attribute)
    }

    /// That of a `#[proof]`, in which only the result must be finite.
    pub fn parse_proof(attribute: TokenStream) -> Result<Self> {
        Self::parse_for("proof", Finite::Result, attribute)
    }

    fn parse_for(kind: &str, usual: Finite, attribute: TokenStream) -> Result<Self> {
        let input = tokens::parse_guard(attribute)?;
        if input.kind != Kind::Claim {
            let message = "expected a claim, such as `result in 0..1 && roundoff <= 1e-6`";
            return Err(error_between(input.output_spans, message));
        }
        if let Some(first) = input.message.clone().into_iter().next() {
            let message = "expected an option, such as `report = NAME`; join claims with `&&`";
            return Err(Error::new(first.span(), message));
        }
        if let Some(range) =
            input.values.iter().find(|value| matches!(value.role, Role::Lower { .. }))
        {
            return Err(Error::new(
                range.span,
                format!("a {kind} needs both ends of a range: write `a..b`"),
            ));
        }
        let variables = input.model.variables.iter().zip(&input.variable_spans);
        let variables = variables.map(|(variable, &span)| Name::new(&variable.name, span));
        let values = input.values.iter().map(|value| Name::new(&value.text, value.span));
        let (variables, values) =
            (variables.collect::<Result<_>>()?, values.collect::<Result<_>>()?);
        let (mut report, mut ulps, mut max_boxes, mut finite) = (None, None, None, usual);
        for (option, value) in &input.options {
            let wrong = |wanted| Error::new(value.span(), format!("`{option}` takes {wanted}"));
            match option.to_string().as_str() {
                "report" => {
                    let name = syn::parse2(quote::quote!(#value));
                    report = Some(name.map_err(|_| wrong("the name of a new constant"))?);
                }
                "ulps" => {
                    let given = literal(value).filter(|ulps| (0.5..=65536.0).contains(ulps));
                    ulps = Some(given.ok_or_else(|| wrong("a number from 0.5 to 65536"))?);
                }
                "max_boxes" => {
                    let given = literal(value).filter(|&n| n >= 1.0 && n.fract() == 0.0);
                    max_boxes = Some(given.ok_or_else(|| wrong("a positive whole number"))? as u64);
                }
                "finite" => {
                    finite = match quote::quote!(#value).to_string().as_str() {
                        "result" => Finite::Result,
                        _ if usual == Finite::Result => {
                            return Err(wrong("only `result` in a proof"));
                        }
                        "all" => Finite::All,
                        _ => return Err(wrong("`all`, the default, or `result`")),
                    };
                }
                _ => {
                    let message = format!(
                        "`{option}` is not an option of `#[{kind}]`: \
                         the options are report, ulps, finite, max_boxes"
                    );
                    let unknown = Error::new(option.span(), message);
                    return Err(input.mistyped_equation(option).unwrap_or(unknown));
                }
            }
        }
        let contract = Self { input, variables, values, report, ulps, max_boxes, finite };
        contract.require_ulp_in_claim().map(|()| contract)
    }

    /// The format behind `ulp` is that of the result, of which the ranges know nothing.
    fn require_ulp_in_claim(&self) -> Result<()> {
        let model = &self.input.model;
        let ends = model.variables.iter().flat_map(|variable| [variable.lo, variable.hi]).flatten();
        let roots = ends.chain(model.constraints.iter().map(|constraint| constraint.value));
        match roots
            .flat_map(|root| names_in(&model.graph, root))
            .find(|&name| self.ulp_of(name).is_some())
        {
            Some(name) => {
                let message = "`ulp` is in the format of the result, so it stands only after `=>`";
                Err(Error::new(self.name_of(name).span, message))
            }
            None => Ok(()),
        }
    }

    pub fn name_of(&self, node: Node) -> &Name {
        match node {
            Node::Var(index) => &self.variables[index as usize],
            Node::Param(index) => &self.values[index as usize],
            _ => unreachable!("only variables and parameters have names"),
        }
    }

    /// The argument, if this name stands for a call of `ulp`.
    fn ulp_of(&self, node: Node) -> Option<NodeId> {
        let Node::Param(index) = node else { return None };
        if let Role::Ulp(argument) = self.input.values[index as usize].role {
            Some(argument)
        } else {
            None
        }
    }

    /// What the attribute says, for a kernel.
    pub fn terms(&self) -> Terms<'_> {
        let parameters = (0..self.input.values.len() as u32).map(Node::Param);
        let ulps = parameters.filter_map(|node| Some((node, self.ulp_of(node)?))).collect();
        Terms { model: &self.input.model, ulps }
    }

    /// What its proofs may spend. A macro has one thread, as the compiler runs others beside it.
    pub fn options(&self) -> Options {
        let options = Options::new().threads(1);
        self.max_boxes.into_iter().fold(options, Options::max_boxes)
    }

    /// The variable whose range applies to the number at `path`: the most specific one.
    pub fn range_of(&self, path: &str) -> Option<usize> {
        range_of(self.variables.iter().map(|name| &*name.text), path)
    }
}

fn literal(value: &Expr) -> Option<f64> {
    match value {
        Expr::Group(group) => literal(&group.expr),
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => number.base10_parse().ok(),
        Expr::Lit(ExprLit { lit: Lit::Float(number), .. }) => number.base10_parse().ok(),
        _ => None,
    }
}
