//! Plans the noise symbols of every affine form, once for a tape.
//!
//! A form has a symbol for each variable below it, for each power of a variable that another node
//! also holds, and for the error of each shared node. Once no other live form holds a symbol, it
//! can cancel nothing more, and is folded into the form's private error.

use super::jet::Curve;
use super::layout::{Form, Layout, Occurrence, Slot};
use super::tape::{Op, Tape};
use crate::number::narrow;

/// Higher powers of a variable are treated like any other curve.
pub(super) const MAX_MONOMIAL: u32 = 32;

/// Coefficients that a tape may keep. Beyond its share, a form folds symbols early.
const COEFFICIENT_BUDGET: usize = 1 << 21;
/// Each use of a form reads all its coefficients. This many uses count as one form more.
const USES_PER_FORM: usize = 8;

/// The work of a tangent for each coefficient, in products. Most of it is touching the memory.
const TANGENT_WORK: u64 = 8;

#[derive(Clone, Copy, Default)]
struct Symbol {
    /// Live forms, and monomials yet to come, that hold it.
    holders: u32,
    /// The last node that met it, counted from 1, and its place there.
    seen: u32,
    place: u32,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    left: u32,
    /// Whether its private error is more than rounding.
    noisy: bool,
    /// For a variable: the symbol of its square, which those of higher powers follow.
    square: u32,
    degree: u32,
}

struct Builder<'a> {
    tape: &'a Tape,
    layout: Layout,
    usage: Vec<Usage>,
    symbols: Vec<Symbol>,
    /// The symbols of the node in hand.
    union: Vec<u32>,
    share: usize,
}

/// The variable and the exponent, if the operation is a low power of a variable.
pub(super) fn monomial(tape: &Tape, slot: Slot) -> Option<(Slot, u32)> {
    match *tape.ops.get(slot)? {
        Op::Curve(Curve::Power(n), x) if x < tape.variables.len() && n <= MAX_MONOMIAL => {
            Some((x, n))
        }
        _ => None,
    }
}

impl Layout {
    pub fn new(tape: &Tape) -> Self {
        let (slots, variables) = (tape.ops.len(), tape.variables.len());
        let uses = tape.terms.len() + tape.constraints.len();
        let layout = Self {
            forms: Vec::with_capacity(slots + 1),
            symbols: Vec::with_capacity(3 * slots),
            maps: Vec::with_capacity(5 * slots),
            complete: true,
            occurrences: vec![Occurrence::InSums; variables],
            ..Self::default()
        };
        let mut builder = Builder {
            tape,
            layout,
            usage: vec![Usage::default(); slots + 1],
            symbols: Vec::with_capacity(2 * slots),
            union: Vec::with_capacity(16),
            share: (COEFFICIENT_BUDGET / slots.max(uses / USES_PER_FORM)).clamp(2, 512),
        };
        builder.count();
        (0..=slots).for_each(|slot| builder.place(slot));
        let mut layout = builder.layout;
        layout.mark_eager(tape);
        let curved = (0..slots).filter(|&slot| !matches!(tape.ops[slot], Op::Linear(..)));
        let counts = curved.chain(tape.outputs()).map(|slot| layout.forms[slot].variables as u64);
        let pairs: u64 = counts.map(|count| count * (count + 1) / 2).sum();
        layout.hessian_work = pairs + TANGENT_WORK * layout.coefficients as u64;
        layout
    }

    fn mark_eager(&mut self, tape: &Tape) {
        tape.outputs().for_each(|slot| self.forms[slot].eager = true);
        for slot in (0..tape.ops.len()).rev() {
            match tape.ops[slot] {
                _ if !self.forms[slot].eager => {}
                Op::If { condition, .. } => self.forms[condition].eager = true,
                _ => tape.for_each_operand(slot, |operand| self.forms[operand].eager = true),
            }
        }
    }
}

/// The operands of a slot, or the outputs for the slot past the last.
fn operands(tape: &Tape, slot: Slot, visit: &mut dyn FnMut(Slot)) {
    if slot < tape.ops.len() {
        tape.for_each_operand(slot, visit);
    } else {
        tape.outputs().for_each(visit);
    }
}

impl Builder<'_> {
    /// Counts uses, and gives the powers of each variable their symbols.
    fn count(&mut self) {
        let tape = self.tape;
        for slot in 0..=tape.ops.len() {
            operands(tape, slot, &mut |operand| self.usage[operand].left += 1);
            if let Some((x, n)) = monomial(tape, slot) {
                self.usage[x].degree = self.usage[x].degree.max(n);
            }
        }
        let mut next: u32 = narrow(tape.variables.len());
        for usage in &mut self.usage[..tape.variables.len()] {
            usage.square = next;
            next += usage.degree.saturating_sub(1);
        }
        self.symbols.resize(next as usize, Symbol::default());
        for (x, n) in (0..tape.ops.len()).filter_map(|slot| monomial(tape, slot)) {
            let powers = &mut self.symbols[self.usage[x].square as usize..][..n as usize - 1];
            powers.iter_mut().for_each(|symbol| symbol.holders += 1);
        }
    }

    fn place(&mut self, slot: Slot) {
        let mut form = Form {
            start: self.layout.symbols.len(),
            maps: self.layout.maps.len(),
            derivatives: self.layout.derivatives,
            ..Form::default()
        };
        let op = self.tape.ops.get(slot);
        let (count, mut noisy) = self.gather(slot);
        noisy |= !matches!(op, Some(Op::Linear(..) | Op::Variable))
            && monomial(self.tape, slot).is_none();
        self.choose(slot, &mut form, noisy);
        for entry in &mut self.layout.maps[form.maps..] {
            *entry = self.symbols[*entry as usize].place;
        }
        let variables = &self.layout.symbols[form.start..][..form.variables];
        match op {
            None | Some(Op::Variable | Op::Linear(..)) => {}
            Some(&Op::Mul(a, b)) => {
                for &x in variables {
                    let occurrence = &mut self.layout.occurrences[x as usize];
                    *occurrence = Occurrence::Linear.max(*occurrence);
                }
                form.pairs = self.pair(a, b, form.maps);
            }
            Some(_) => {
                variables
                    .iter()
                    .for_each(|&x| self.layout.occurrences[x as usize] = Occurrence::Nonlinear);
                self.layout.derivatives += 1;
            }
        }
        form.gamma = (count + form.total + 8) as f64 * f64::EPSILON;
        self.layout.longest_sum = self.layout.longest_sum.max(count);
        self.layout.coefficients = self.layout.coefficients.max(form.start + form.total);
        self.layout.forms.push(form);
    }

    /// Lists the operands' symbols in `maps` and their union in `union`, and releases operands at
    /// their last use. Returns the number of operands, and whether any is noisy.
    fn gather(&mut self, slot: Slot) -> (usize, bool) {
        let Self { tape, layout, usage, symbols, union, .. } = self;
        let (start, mut count, mut noisy) = (layout.maps.len(), 0, false);
        operands(tape, slot, &mut |operand| {
            let Form { start, kept, .. } = layout.forms[operand];
            layout.maps.extend_from_slice(&layout.symbols[start..][..kept]);
            usage[operand].left -= 1;
            if usage[operand].left == 0 {
                layout.kept(operand).iter().for_each(|&s| symbols[s as usize].holders -= 1);
            }
            (count, noisy) = (count + 1, noisy | usage[operand].noisy);
        });
        if let Some((x, n)) = monomial(tape, slot) {
            for power in usage[x].square..usage[x].square + n - 1 {
                layout.maps.push(power);
                symbols[power as usize].holders -= 1;
            }
        }
        union.clear();
        if slot < tape.variables.len() {
            union.push(narrow(slot));
        }
        for &symbol in &layout.maps[start..] {
            let stamp: u32 = narrow(slot + 1);
            if std::mem::replace(&mut symbols[symbol as usize].seen, stamp) != stamp {
                union.push(symbol);
            }
        }
        (count, noisy)
    }

    /// Decides which symbols the form keeps, and gives every symbol its place.
    fn choose(&mut self, slot: Slot, form: &mut Form, mut noisy: bool) {
        let variables: u32 = narrow(self.tape.variables.len());
        let reads = self.union.len().saturating_mul(self.usage[slot].left as usize);
        let last = slot == self.tape.ops.len()
            || slot == self.tape.objective && reads <= COEFFICIENT_BUDGET;
        let share = if last { usize::MAX } else { self.share };
        let kept = &mut self.layout.symbols;
        kept.extend(self.union.iter().filter(|&&symbol| symbol < variables));
        if kept.len() - form.start > share {
            kept.truncate(form.start);
            self.layout.complete = false;
        }
        form.variables = kept.len() - form.start;
        for &symbol in &self.union {
            self.symbols[symbol as usize].place = u32::MAX;
            let wanted = self.symbols[symbol as usize].holders > 0 || slot == self.tape.ops.len();
            if symbol >= variables && wanted && kept.len() - form.start < share {
                kept.push(symbol);
            }
        }
        noisy |= kept.len() - form.start < self.union.len();
        let usage = &mut self.usage[slot];
        form.own = noisy && usage.left > 1;
        usage.noisy = noisy && !form.own;
        if form.own {
            kept.push(narrow(self.symbols.len()));
            self.symbols.push(Symbol::default());
        }
        form.kept = kept.len() - form.start;
        for (place, &symbol) in kept[form.start..].iter().enumerate() {
            self.symbols[symbol as usize].place = narrow(place);
            self.symbols[symbol as usize].holders += u32::from(usage.left > 0);
        }
        form.total = form.kept;
        for &symbol in &self.union {
            if self.symbols[symbol as usize].place == u32::MAX {
                self.symbols[symbol as usize].place = narrow(form.total);
                form.total += 1;
            }
        }
    }

    /// Lists the symbols that two factors share, and returns their number.
    fn pair(&mut self, a: Slot, b: Slot, maps: usize) -> usize {
        let (left, right) = (self.layout.forms[a], self.layout.forms[b]);
        let in_left = &mut self.union;
        in_left.clear();
        in_left.resize(left.kept + right.kept + 1, u32::MAX);
        for index in 0..left.kept {
            in_left[self.layout.maps[maps + index] as usize] = narrow(index);
        }
        let mut pairs = 0;
        for index in 0..right.kept {
            let other = in_left[self.layout.maps[maps + left.kept + index] as usize];
            if other != u32::MAX {
                self.layout.maps.extend([other, narrow(index)]);
                pairs += 1;
                if index < right.variables {
                    let variable = self.layout.symbols[right.start + index] as usize;
                    self.layout.occurrences[variable] = Occurrence::Nonlinear;
                }
            }
        }
        pairs
    }
}
