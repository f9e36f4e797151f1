//! How a rule for polynomials obtains its premises.

use crate::algebra::poly::Poly;
use crate::prove::rules::sequent::{Sample, Sequent, System};
use crate::prove::rules::{Kernel, Proving, Tactics, Unproved};
use std::rc::Rc;

pub type Deciding = Proving<Sequent, Sample>;
pub(super) type Premise = Result<(), Unproved<Sample>>;

impl<T: Tactics> Kernel<'_, T> {
    /// The premise that `poly >= 0`, or `poly > 0` when strict, unless the system has no points.
    pub(super) fn need_in(&mut self, system: &Rc<System>, poly: Poly, strict: bool) -> Premise {
        if system.empty {
            return Ok(());
        }
        self.ask(&Sequent { system: Rc::clone(system), poly, strict }, T::prove_sequent)
    }

    pub(super) fn shows_in(&mut self, system: &Rc<System>, poly: &Poly, strict: bool) -> bool {
        self.need_in(system, poly.clone(), strict).is_ok()
    }
}
