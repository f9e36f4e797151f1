//! Lowers a Rust function to a kernel, by running it on symbolic numbers.
//!
//! Calls are inlined and loops unrolled. Both sides of a branch that depends on the inputs run,
//! and their variables are merged. Whatever is not understood is an error.

mod alias;
mod arithmetic;
mod assertion;
mod attribute;
mod call;
mod cast;
mod claim;
mod closure;
mod coerce;
mod coverage;
mod deref;
mod expression;
mod flow;
mod function;
mod guess;
mod infer;
mod input;
mod iterator;
mod lookup;
mod member;
mod method;
mod name;
mod oblige;
mod opaque;
mod ownership;
mod pattern;
mod place;
mod range;
mod scope;
mod store;
mod value;
mod witness;

pub use claim::Claim;
pub use input::Read;

use super::collect::Guards;
use super::confirm::Obligation;
use super::contract::Contract;
use super::source::{Condition, Function, Items, Primitive, Site, Type};
use alias::Parts;
use closure::Captures;
use coverage::Coverage;
use enclose_runtime::roundoff::{Check, Id, Kernel, Program};
use flow::Target;
use guess::Guesses;
use infer::Inference;
use pattern::Matching;
use proc_macro2::{Span, TokenStream};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Display;
use value::{Binding, Value, Veil};

/// The most operations in a kernel, and the most expressions run to find them.
const MAX_NODES: usize = 50_000;
const MAX_STEPS: usize = 1_000_000;
/// The most elements of an array, and the most turns of a loop.
const MAX_LENGTH: usize = 4096;
/// The deepest nesting of expressions, through calls.
const MAX_DEPTH: usize = 256;

const BIT_TRICKS: &str =
    "a guard cannot model the bits of a number: write it with arithmetic and float methods";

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
    /// The `cfg_attr` conditions of each callee's guard that was taken to be off.
    pub switches: Vec<Vec<Condition>>,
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
    /// Where the guarded function stands.
    site: Site<'a>,
    guards: &'a Guards,
    out: Lowered,
    checks: HashSet<Check>,
    obliged: HashSet<String>,
    /// The addresses of the syntax whose attributes are known to leave it as it is.
    plain: HashSet<usize>,
    inputs: HashMap<String, Id>,
    constants: HashMap<*const syn::Expr, Value<'a>>,
    store: BTreeMap<usize, Value<'a>>,
    cells: usize,
    /// The types of the cells that were declared as references, with no value yet.
    reference_types: HashMap<usize, Type<'a>>,
    coverage: Coverage<'a>,
    frame: Frame<'a>,
    steps: usize,
    depth: usize,
    /// Whether this is the value of a `const`, which rustc rounds once and for all.
    folding: bool,
    matching: Matching,
    guesses: Guesses<'a>,
    parts: Parts<'a>,
    captures: Captures<'a>,
    /// The bounds behind which the function in hand has values.
    veils: Vec<Veil>,
    /// Those behind which a field or a constant has one.
    lasting_veils: Vec<Veil>,
    /// The types that the checks name from another module.
    witnesses: Vec<String>,
    /// How many assignments have changed where a reference points.
    redirections: usize,
    /// The operations that may give either zero, and whether each has a node of its own.
    zeros: Vec<Id>,
    zeros_apart: bool,
}

/// Lowers a guarded function.
pub fn lower<'a>(
    items: &mut Items<'a>,
    guards: &'a Guards,
    function: Function<'a>,
    contract: &'a Contract,
) -> syn::Result<Lowered> {
    let (mut types, mut zeros_apart) = (Inference::new(), false);
    items.proofs += 1;
    loop {
        let mut out = Lowered::default();
        let always = out.kernel.program.truth(true);
        items.primitives.take();
        let (checks, obliged, plain, inputs, constants, store) = Default::default();
        let (coverage, matching, guesses, parts, captures, veils, zeros) = Default::default();
        let mut lowering = Lowering {
            items,
            types: &mut types,
            contract,
            site: function.site,
            guards,
            out,
            checks,
            obliged,
            plain,
            inputs,
            constants,
            store,
            cells: 0,
            reference_types: HashMap::new(),
            coverage,
            frame: Frame::new(function.site, always, always),
            steps: 0,
            depth: 0,
            folding: false,
            matching,
            guesses,
            parts,
            captures,
            veils,
            lasting_veils: Vec::new(),
            witnesses: Vec::new(),
            redirections: 0,
            zeros,
            zeros_apart,
        };
        let outcome = lowering.guarded(function);
        if outcome.is_ok() && !lowering.coverage.is_complete() {
            lowering.types.doubt_all();
        }
        if lowering.types.needs_another_pass(usual_float(function)) {
            continue;
        }
        // Equal operations share a node, which is wrong only if the sign of their zero is read.
        if !zeros_apart && lowering.reads_open_zero() {
            zeros_apart = true;
            continue;
        }
        if let Err(Stop::Error(error)) = outcome.and_then(|()| lowering.finish(function)) {
            return Err(error);
        }
        return Ok(lowering.out);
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
    /// Ends the pass that counts.
    fn finish(&mut self, function: Function) -> Step<()> {
        if let Some(span) = self.types.undecided() {
            let message = "the guard cannot tell whether this is an `f32` or an `f64`: \
                           give a literal a suffix, as in `0.1_f32`";
            return refuse(span, message);
        }
        self.confirm_disjoint_parts(function.signature.unsafety.is_some());
        self.confirm_guesses()
    }

    /// Whether a sign is read of a zero that may have either.
    fn reads_open_zero(&self) -> bool {
        let signed = self.out.kernel.program.signed();
        self.zeros.iter().any(|id| signed.binary_search(id).is_ok())
    }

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
