//! Adds nodes to a kernel, and keeps a range beside each so that it can leave out what cannot
//! happen.

use enclose_runtime::roundoff::{Branch, Finite, Floats, Format, Id, Input, Kernel, Op, Program};
use std::collections::{HashMap, HashSet};

/// The constant conditions, which are the first nodes of every program here.
pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

/// What is not modelled, as the words for it.
pub type Step<T> = Result<T, String>;

/// A node, and floats that hold it wherever the value that it stands for is live and is not poison.
///
/// So a rewrite that rests on the range is right wherever its result can matter. Elsewhere the new
/// node has some other value, which no choice selects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub id: Id,
    pub range: Floats,
}

pub struct Builder {
    pub kernel: Kernel,
    /// What is known on the branch in hand.
    pub branch: Branch,
    pub ulps: f64,
    /// Whether ranges hold the ideal values too, so that no rewrite changes the round-off.
    pub keeps_ideals: bool,
    /// The condition that the instruction in hand has computed with `undef`, or broken a flag.
    pub poison: Id,
    /// Whether some float may be a signalling NaN.
    pub may_signal: bool,
    tables: HashSet<&'static [u64]>,
    /// The test of each node's sign, for where it is no NaN.
    signs: HashMap<Id, Id>,
}

impl Builder {
    /// A kernel with no nodes but [`FALSE`] and [`TRUE`].
    pub fn blank_kernel() -> Kernel {
        let mut program = Program::new(Finite::Result);
        assert_eq!([program.truth(false), program.truth(true)], [FALSE, TRUE]);
        Kernel { program, ..Kernel::default() }
    }

    /// Goes on with a kernel that began blank.
    pub fn new(kernel: Kernel, ulps: f64, keeps_ideals: bool) -> Self {
        let (branch, tables, signs) = Default::default();
        Self { kernel, branch, ulps, keeps_ideals, poison: FALSE, may_signal: false, tables, signs }
    }

    pub fn format(&self, x: Number) -> Format {
        self.kernel.program.format(x.id)
    }

    pub fn constant(&mut self, format: Format, value: f64) -> Number {
        Number { id: self.kernel.program.constant(format, value), range: Floats::point(value) }
    }

    /// A whole constant.
    pub fn whole(&mut self, value: f64) -> Number {
        self.constant(Format::F64, value + 0.0)
    }

    /// A whole number from `lo` to `hi` of which nothing else is known.
    pub fn any(&mut self, lo: f64, hi: f64) -> Number {
        let range = Floats::new(lo, hi);
        Number { id: self.kernel.input(Input { format: Format::F64, whole: true, range }), range }
    }

    /// A condition of which nothing is known.
    pub fn any_truth(&mut self) -> Id {
        let (zero, bit) = (self.whole(0.0), self.any(0.0, 1.0));
        self.less(zero, bit)
    }

    /// Its floats on the branch in hand.
    pub fn range(&self, x: Number) -> Floats {
        x.on(&self.branch).range
    }

    /// A whole number with its range on the branch in hand, whose ends are then whole too. So a
    /// counter that is above 1 is at least 2, and a loop that tests it for equality comes to an
    /// end.
    pub fn rounded_in(&self, x: Number) -> Number {
        let range = self.range(x);
        let wholes = Floats { nan: true, ..Floats::between(range.lo.ceil(), range.hi.floor()) };
        let wholes = range.intersect(wholes).filter(|it| it.lo <= it.hi && !self.keeps_ideals);
        Number { id: x.id, range: wholes.unwrap_or(range) }
    }

    /// The same node, where it is known to be a number from `lo` to `hi` unless it is poison.
    pub fn clip(&self, x: Number, lo: f64, hi: f64) -> Number {
        let range = self.range(x).intersect(Floats::between(lo, hi));
        Number { id: x.id, range: range.unwrap_or(Floats::point(lo)) }
    }

    fn outcomes(&self, op: Op, format: Format, args: &[Number]) -> Floats {
        let args = Vec::from_iter(args.iter().map(|&x| (x.id, self.range(x))));
        let floats = Program::floats(op, format, &args, self.ulps);
        if self.keeps_ideals { floats.hull(Program::ideals(op, format, &args)) } else { floats }
    }

    /// An operation, or its one float as a constant.
    pub fn apply(&mut self, op: Op, format: Format, args: &[Number]) -> Number {
        let (range, ids) =
            (self.outcomes(op, format, args), Vec::from_iter(args.iter().map(|x| x.id)));
        if range.is_point() && range.lo.to_bits() == range.hi.to_bits() {
            return self.constant(format, range.lo);
        }
        // Of two zeros, each call may give either.
        let id = match op {
            Op::Min | Op::Max => self.kernel.program.apply_anew(op, format, &ids),
            _ => self.kernel.program.apply(op, format, &ids),
        };
        Number { id, range }
    }

    /// An operation on whole numbers.
    pub fn exact(&mut self, op: Op, args: &[Number]) -> Number {
        self.apply(op, Format::F64, args)
    }

    pub fn plus(&mut self, x: Number, term: f64) -> Number {
        if term == 0.0 {
            return x;
        }
        let term = self.whole(term);
        self.exact(Op::Add, &[x, term])
    }

    pub fn times(&mut self, x: Number, factor: f64) -> Number {
        if factor == 1.0 {
            return x;
        }
        let factor = self.constant(Format::F64, factor);
        self.exact(Op::Mul, &[x, factor])
    }

    /// The entry at a whole index, of finite floats.
    pub fn look_up(
        &mut self,
        format: Format,
        entries: impl Iterator<Item = f64>,
        index: Number,
    ) -> Number {
        let entries = Vec::from_iter(entries.map(f64::to_bits));
        // Nodes are copied freely, so a table lives as long as the process. Equal ones are shared.
        let table = self.tables.get(&entries[..]).copied().unwrap_or_else(|| entries.leak());
        self.tables.insert(table);
        self.apply(Op::Table(table), format, &[index])
    }

    pub fn select(&mut self, condition: Id, a: Number, b: Number) -> Number {
        match condition {
            TRUE => a,
            FALSE => b,
            _ => Number {
                id: self.kernel.program.select(self.format(a), condition, a.id, b.id),
                range: a.range.hull(b.range),
            },
        }
    }

    /// The condition of a choice, and its two branches. Each has the range of the whole, or its own
    /// if it is constant, and so may be used only where it is the one chosen.
    pub fn branches(&self, x: Number) -> Option<(Id, [Number; 2])> {
        let program = &self.kernel.program;
        let (Op::Select, &[condition, a, b]) = (program.op(x.id), program.operands(x.id)) else {
            return None;
        };
        let branch = |id| Number { id, range: program.value(id).map_or(x.range, Floats::point) };
        Some((condition, [branch(a), branch(b)]))
    }

    /// Likewise for a choice between two constants.
    pub fn constant_branches(&self, x: Number) -> Option<(Id, [Number; 2])> {
        self.branches(x)
            .filter(|(_, both)| both.iter().all(|x| self.kernel.program.value(x.id).is_some()))
    }

    /// Notes that the instruction in hand gives poison where a condition holds.
    pub fn taint(&mut self, condition: Id) {
        if self.may_hold(condition) {
            self.poison = self.or(self.poison, condition);
        }
    }

    /// Whether a condition holds for some input on the branch in hand, for all that is known.
    pub fn may_hold(&self, condition: Id) -> bool {
        condition != FALSE && self.branch.floats(condition).truth() != Some(false)
    }

    pub fn not(&mut self, a: Id) -> Id {
        self.kernel.program.not(a)
    }

    pub fn are_opposite(&self, a: Id, b: Id) -> bool {
        let program = &self.kernel.program;
        let negates = |a: Id, b: Id| program.op(a) == Op::Not && program.operands(a) == [b];
        negates(a, b) || negates(b, a)
    }

    pub fn and(&mut self, a: Id, b: Id) -> Id {
        if self.are_opposite(a, b) { FALSE } else { self.kernel.program.and(a, b) }
    }

    pub fn or(&mut self, a: Id, b: Id) -> Id {
        if self.are_opposite(a, b) { TRUE } else { self.kernel.program.or(a, b) }
    }

    /// `if condition { a } else { b }` for conditions.
    pub fn either(&mut self, condition: Id, a: Id, b: Id) -> Id {
        let opposite = self.not(condition);
        match (a, b) {
            (TRUE, _) => self.or(condition, b),
            (_, TRUE) => self.or(opposite, a),
            _ => self.kernel.program.either(condition, a, b),
        }
    }

    pub fn differ(&mut self, a: Id, b: Id) -> Id {
        if a == b {
            return FALSE;
        }
        let opposite = self.not(b);
        self.either(a, opposite, b)
    }

    pub fn truth(outcome: bool) -> Id {
        if outcome { TRUE } else { FALSE }
    }

    /// The condition `a < b`.
    pub fn less(&mut self, a: Number, b: Number) -> Id {
        let format = self.format(a);
        if let Some(outcome) = self.outcomes(Op::Less, format, &[a, b]).truth() {
            return Self::truth(outcome);
        }
        if let Some((condition, both)) = self.constant_branches(a) {
            let [first, second] = both.map(|a| self.less(a, b));
            return self.either(condition, first, second);
        }
        if let Some((condition, both)) = self.constant_branches(b) {
            let [first, second] = both.map(|b| self.less(a, b));
            return self.either(condition, first, second);
        }
        self.kernel.program.less(format, a.id, b.id)
    }

    /// The condition `x < limit`, for a float `limit`.
    pub fn is_below(&mut self, x: Number, limit: f64) -> Id {
        let limit = self.constant(self.format(x), limit);
        self.less(x, limit)
    }

    /// The condition `x > limit`.
    pub fn is_above(&mut self, x: Number, limit: f64) -> Id {
        let limit = self.constant(self.format(x), limit);
        self.less(limit, x)
    }

    /// The condition that a number is not from `lo` to below `end`. A NaN is outside.
    pub fn is_outside(&mut self, x: Number, lo: f64, end: f64) -> Id {
        let (below, within) = (self.is_below(x, lo), self.is_below(x, end));
        let beyond = self.not(within);
        self.or(below, beyond)
    }

    pub fn is_nan(&mut self, x: Number) -> Id {
        if self.range(x).nan { self.kernel.program.is_nan(x.id) } else { FALSE }
    }

    pub fn is_infinite(&mut self, x: Number) -> Id {
        if self.range(x).magnitude() == f64::INFINITY {
            self.kernel.program.is_infinite(x.id)
        } else {
            FALSE
        }
    }

    /// The condition that the sign bit is set.
    pub fn is_negative(&mut self, x: Number) -> Id {
        let format = self.format(x);
        if let Some(outcome) = self.outcomes(Op::Negative, format, &[x]).truth() {
            return Self::truth(outcome);
        }
        // Equal operations share a node, but their NaNs may differ in sign.
        let may_be_nan = self.range(x).nan;
        let mut test = || self.kernel.program.apply(Op::Negative, format, &[x.id]);
        if may_be_nan { test() } else { *self.signs.entry(x.id).or_insert_with(test) }
    }

    /// The size of a float.
    pub fn abs(&mut self, x: Number) -> Number {
        if self.range(x).lo.is_sign_positive() {
            x
        } else {
            self.apply(Op::Abs, self.format(x), &[x])
        }
    }

    /// `x`, negated where a condition holds.
    pub fn negate_if(&mut self, condition: Id, x: Number) -> Number {
        if condition == FALSE {
            return x;
        }
        let opposite = self.apply(Op::Neg, self.format(x), &[x]);
        self.select(condition, opposite, x)
    }
}

/// 2^n, for an `n` that `f64` has room for.
pub fn power(n: u32) -> f64 {
    f64::from_bits(u64::from(n + 1023) << 52)
}

/// Whole numbers of a smaller size are floats, and so are all between them.
pub const EXACT: f64 = (1u64 << 53) as f64;

impl Number {
    /// With its range on a branch. If nothing is left it is poison there, and any range will do.
    pub fn on(self, branch: &Branch) -> Self {
        Self {
            id: self.id,
            range: self.range.intersect(branch.floats(self.id)).unwrap_or(self.range),
        }
    }

    /// Whether it is surely smaller than 2^53. Rounding is monotone, so if a result on whole
    /// numbers is, then the exact result was too and nothing was rounded.
    pub fn fits(self) -> bool {
        self.range.magnitude() < EXACT
    }
}
