//! Where the affine forms of a tape keep their coefficients.

/// An operation's place on the tape. The variables come first.
pub(crate) type Slot = usize;

/// Where one form lives.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Form {
    /// Its first coefficient. The order is: variables, other kept symbols, its own, folded ones.
    pub start: usize,
    pub variables: usize,
    /// Coefficients that later nodes read. The folded ones past these overlap later forms.
    pub kept: usize,
    pub total: usize,
    /// Whether the last kept coefficient is this node's own error.
    pub own: bool,
    /// Its first entry in [`Layout::maps`].
    pub maps: usize,
    /// For a product, the symbols that both factors hold.
    pub pairs: usize,
    /// Its place among the stored derivatives.
    pub derivatives: usize,
    /// Bounds the relative error of any sum that the node computes: one epsilon for each term.
    pub gamma: f64,
    /// Whether every point evaluates it, rather than only one branch of an `if`.
    pub eager: bool,
}

/// The most involved way in which a variable occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Occurrence {
    InSums,
    /// In products too, but never in both factors.
    Linear,
    Nonlinear,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// One for each slot, then one for the weighted sum of the outputs.
    pub forms: Vec<Form>,
    /// The symbol of each kept coefficient. A variable's symbol is its slot.
    pub symbols: Vec<u32>,
    /// For each node and operand, the places in the node's form of the operand's coefficients. A
    /// product then lists each common symbol's place in both factors.
    pub maps: Vec<u32>,
    pub coefficients: usize,
    pub derivatives: usize,
    pub longest_sum: usize,
    /// The pairs of variables below each nonlinear node and each output, and the work of tangents.
    pub hessian_work: u64,
    /// Whether every form kept all its variables.
    pub complete: bool,
    pub occurrences: Vec<Occurrence>,
}

impl Layout {
    pub fn variables(&self, slot: Slot) -> &[u32] {
        &self.symbols[self.forms[slot].start..][..self.forms[slot].variables]
    }

    pub fn kept(&self, slot: Slot) -> &[u32] {
        &self.symbols[self.forms[slot].start..][..self.forms[slot].kept]
    }
}
