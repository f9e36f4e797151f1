//! Takes a tape apart, for searches that bound its parts on their own.

use super::layout::Layout;
use super::tape::Term;
use super::{Batch, Op, Slot, Tape};
use crate::number::{Interval, round};
use std::collections::BTreeMap;

impl Tape {
    /// A tape for a sum of multiples of slots, whose variables are the slots `inputs`. Every path
    /// from the terms to a variable must meet an input.
    pub fn extract(&self, inputs: &[Slot], sum: &[(Interval, Slot)]) -> Self {
        let mut places: BTreeMap<Slot, Slot> = inputs.iter().copied().zip(0..).collect();
        let (mut needed, mut stack) = (Vec::new(), Vec::from_iter(sum.iter().map(|term| term.1)));
        while let Some(slot) = stack.pop() {
            places.entry(slot).or_insert_with(|| {
                needed.push(slot);
                self.for_each_input(slot, &mut |operand| stack.push(operand));
                Slot::MAX
            });
        }
        needed.sort_unstable();
        places.extend(needed.iter().copied().zip(inputs.len()..));

        let ops = vec![Op::Variable; inputs.len()];
        let mut tape = Self { variables: inputs.to_vec(), ops, ..Self::default() };
        let place = |slot: Slot| places[&slot];
        for slot in needed {
            let op = match self.ops[slot] {
                Op::Variable => unreachable!("the inputs cut off every variable"),
                Op::Linear(constant, ref terms) => {
                    let (start, terms) = (tape.terms.len(), self.terms[terms.clone()].iter());
                    tape.terms.extend(terms.map(|&term| Term { slot: place(term.slot), ..term }));
                    Op::Linear(constant, start..tape.terms.len())
                }
                Op::Mul(a, b) => Op::Mul(place(a), place(b)),
                Op::Div(a, b) => Op::Div(place(a), place(b)),
                Op::Curve(curve, a) => Op::Curve(curve, place(a)),
                Op::Extremum { a, b, lead, larger } => {
                    Op::Extremum { a: place(a), b: place(b), lead: place(lead), larger }
                }
                Op::Surface(function, a, b) => Op::Surface(function, place(a), place(b)),
                Op::Compare(relation, a) => Op::Compare(relation, place(a)),
                Op::If { condition, a, b } => {
                    Op::If { condition: place(condition), a: place(a), b: place(b) }
                }
            };
            tape.ops.push(op);
        }
        let start = tape.terms.len();
        tape.terms.extend(sum.iter().map(|&(factor, slot)| Term::new(factor, place(slot))));
        tape.objective = tape.ops.len();
        tape.ops.push(Op::Linear(Interval::ZERO, start..tape.terms.len()));
        tape.layout = Layout::new(&tape);
        tape
    }

    /// Visits every slot that an operation reads.
    pub fn for_each_input(&self, slot: Slot, visit: &mut dyn FnMut(Slot)) {
        self.for_each_operand(slot, &mut *visit);
        if let Op::Extremum { lead, .. } = self.ops[slot] {
            visit(lead);
        }
    }

    /// The objective as a constant plus multiples of slots. A sum is spelled out only if it has
    /// several variables, and each is spelled out once, however often it is used.
    pub fn summands(&self) -> Option<(Interval, Vec<(Interval, Slot)>)> {
        let mut pending = BTreeMap::from([(self.objective, Interval::ONE)]);
        let (mut constant, mut summands) = (Interval::ZERO, Vec::new());
        while let Some((slot, factor)) = pending.pop_last() {
            match &self.ops[slot] {
                Op::Linear(own, terms) if self.dependencies(slot)?.len() > 1 => {
                    constant += factor * *own;
                    for term in &self.terms[terms.clone()] {
                        let sum = pending.entry(term.slot).or_insert(Interval::ZERO);
                        *sum += factor * term.coefficient;
                    }
                }
                _ => summands.push((factor, slot)),
            }
        }
        Some((constant, summands))
    }
}

impl Batch {
    /// One lane's affine form of a slot, in the symbols of the variables alone. Wherever the slot is
    /// defined, it lies in the result plus each slope given to `visit` times that variable's symbol,
    /// since the other symbols lie in [-1, 1]. A form that is not finite gives the whole line.
    pub fn linearise(
        &self,
        (tape, slot): (&Tape, Slot),
        lane: usize,
        mut visit: impl FnMut(usize, f64),
    ) -> Interval {
        let (form, head) = (&tape.layout.forms[slot], &self.heads[slot]);
        if !head.radius.0[lane].is_finite() {
            return Interval::ENTIRE;
        }
        let (linear, others) =
            self.coefficients[form.start..][..form.kept].split_at(form.variables);
        for (slope, &variable) in linear.iter().zip(tape.layout.variables(slot)) {
            visit(variable as usize, slope.0[lane]);
        }
        let error = (others.iter())
            .fold(head.error.0[lane], |sum, other| round::add_up(sum, other.0[lane].abs()));
        Interval::around(error) + head.centre.0[lane]
    }
}
