//! Lowers a Rust function to a kernel, by running it on symbolic numbers.
//!
//! Calls are inlined and loops unrolled. Both sides of a branch that depends on the inputs run,
//! and their variables are merged. Whatever is not understood is an error.

mod arithmetic;
mod call;
mod claim;
mod coerce;
mod coverage;
mod expression;
mod flow;
mod function;
mod infer;
mod input;
mod iterator;
mod method;
mod name;
mod pattern;
mod place;
mod store;
mod value;

pub use claim::Claim;
pub use input::{Obligation, Read};

use super::contract::Contract;
use super::source::{Function, Items, Primitive, Site};
use coverage::Coverage;
use enclose_runtime::roundoff::{Check, Id, Kernel, Program};
use flow::Target;
use infer::Inference;
use proc_macro2::{Span, TokenStream};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Display;
use store::Binding;
use value::Value;

/// The most operations in a kernel, and the most expressions run to find them.
const MAX_NODES: usize = 50_000;
const MAX_STEPS: usize = 1_000_000;
/// The most elements of an array, and the most turns of a loop.
const MAX_LENGTH: usize = 4096;
/// The deepest nesting of expressions, through calls.
const MAX_DEPTH: usize = 256;

/// A kernel, and what ties it to the user's code.
#[derive(Default)]
pub struct Lowered {
    pub kernel: Kernel,
    pub claim: Option<Claim>,
    /// For each check, its token and what would go wrong.
    pub hazards: Vec<(Span, String)>,
    /// For each input, where it comes from.
    pub reads: Vec<Read>,
    /// For each result, its name.
    pub results: Vec<String>,
    /// What rustc must check, because the guard cannot see it.
    pub obligations: Vec<Obligation>,
    /// The accuracy assumed of library functions, if any is called.
    pub ulps: Option<f64>,
}

/// Why evaluation does not go on to the next expression.
enum Stop {
    /// By `return`, `break`, `continue` or a panic.
    Jumped,
    Error(syn::Error),
}

type Step<T> = Result<T, Stop>;

impl From<syn::Error> for Stop {
    fn from(error: syn::Error) -> Self {
        Self::Error(error)
    }
}

fn refuse<T>(span: Span, message: impl Display) -> Step<T> {
    Err(syn::Error::new(span, message).into())
}

/// The state of one call.
struct Frame<'a> {
    site: Site<'a>,
    names: Vec<Binding>,
    /// The condition under which the call is made, and under which it then gets here.
    entry: Id,
    path: Id,
    targets: Vec<Target<'a>>,
}

struct Lowering<'a, 'b> {
    items: &'b mut Items<'a>,
    types: &'b mut Inference,
    contract: &'a Contract,
    /// Every guarded function in sight.
    guards: &'b [(Function<'a>, &'a Contract)],
    out: Lowered,
    checks: HashSet<Check>,
    obliged: HashSet<String>,
    inputs: HashMap<String, Id>,
    constants: HashMap<*const syn::Expr, Value<'a>>,
    store: BTreeMap<usize, Value<'a>>,
    cells: usize,
    coverage: Coverage<'a>,
    frame: Frame<'a>,
    steps: usize,
    depth: usize,
    /// Whether this is the value of a `const`, which rustc rounds once and for all.
    folding: bool,
    /// Whether the pattern in hand may fail to match.
    refutable: bool,
}

/// Lowers the guard at this position among those in sight.
pub fn lower<'a>(
    items: &mut Items<'a>,
    guards: &[(Function<'a>, &'a Contract)],
    position: usize,
) -> syn::Result<Lowered> {
    let (function, contract) = guards[position];
    let mut types = Inference::new();
    loop {
        let mut out = Lowered::default();
        let always = out.kernel.program.truth(true);
        let (checks, obliged, inputs, constants, store) = Default::default();
        let mut lowering = Lowering {
            items,
            types: &mut types,
            contract,
            guards,
            out,
            checks,
            obliged,
            inputs,
            constants,
            store,
            cells: 0,
            coverage: Coverage::default(),
            frame: Frame::new(function.site, always, always),
            steps: 0,
            depth: 0,
            folding: false,
            refutable: false,
        };
        let outcome = lowering.guarded(function);
        let (out, complete) = (lowering.out, outcome.is_err() || lowering.coverage.is_complete());
        if !complete {
            types.doubt_all();
        }
        if types.needs_another_pass(usual_float(function)) {
            continue;
        }
        if let Err(Stop::Error(error)) = outcome {
            return Err(error);
        }
        let message = "the guard cannot tell whether this is an `f32` or an `f64`: \
                       give a literal a suffix, as in `0.1_f32`";
        return types.undecided().map_or(Ok(out), |span| Err(syn::Error::new(span, message)));
    }
}

/// The float type that a function most likely works in.
fn usual_float(function: Function) -> Primitive {
    let (syn::Signature { inputs, output, .. }, body) = (function.signature, function.body);
    let first = |tokens: TokenStream| {
        let text = tokens.to_string();
        let place = |float: Primitive| Some((text.find(float.name())?, float));
        [Primitive::F32, Primitive::F64].into_iter().filter_map(place).min_by_key(|found| found.0)
    };
    first(quote::quote!(#output #inputs #body)).map_or(Primitive::F32, |found| found.1)
}

impl<'a> Frame<'a> {
    fn new(site: Site<'a>, entry: Id, path: Id) -> Self {
        Self { site, names: Vec::new(), entry, path, targets: Vec::new() }
    }
}

impl Lowering<'_, '_> {
    fn program(&mut self) -> &mut Program {
        &mut self.out.kernel.program
    }

    /// The value of a node that is a constant.
    fn constant(&self, id: Id) -> Option<f64> {
        self.out.kernel.program.value(id)
    }

    /// The condition under which the guarded function gets here.
    fn reached(&mut self) -> Id {
        self.out.kernel.program.and(self.frame.entry, self.frame.path)
    }

    /// Demands that `operation` is finite here or, without one, that `condition` is false here.
    fn demand(&mut self, condition: Id, operation: Option<Id>, span: Span, what: &str) {
        let reached = self.reached();
        let check = Check { when: self.program().and(reached, condition), operation };
        if self.constant(check.when) != Some(0.0) && self.checks.insert(check) {
            self.out.kernel.checks.push(check);
            self.out.hazards.push((span, what.to_owned()));
        }
    }

    /// Demands that the function does not get here.
    fn forbid(&mut self, span: Span, what: &str) {
        self.demand(self.frame.path, None, span, what);
    }

    /// Counts one expression against the limits.
    fn spend(&mut self, span: impl FnOnce() -> Span) -> Step<()> {
        self.steps += 1;
        let limit = if self.depth > MAX_DEPTH {
            "calls and expressions nest more than 256 deep here: \
             give a recursion a constant depth, and split a long expression with `let`"
        } else if self.steps > MAX_STEPS || self.out.kernel.program.size() > MAX_NODES {
            "with its loops unrolled, the function passes the limit of 50,000 operations or \
             1,000,000 expressions: guard a smaller part, such as one turn of the loop"
        } else {
            return Ok(());
        };
        refuse(span(), limit)
    }
}
