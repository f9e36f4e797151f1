//! Runs the real function on one input, and holds the run against the model and against the claim.
//! Every counterexample comes from here.

use super::verdict::{Counterexample, Verdict};
use crate::contract::{Contract, Leaf, columns_of, slots_of};
use crate::lower::{Hazard, Kind, Lowered};
use crate::real::{Death, Process};
use enclose_runtime::roundoff::{Failure, Floats, Judge, Prediction, Predictor, Ruling};

/// The most numbers that a message lists.
const MAX_LISTED: usize = 64;

/// Why an attempt ends without a proof.
pub enum Stop {
    Verdict(Verdict),
    /// Loops must be unrolled further. This is the reason if they cannot be.
    Unfinished(String),
    Late,
}

pub struct Observer<'a> {
    pub contract: &'a Contract,
    pub lowered: &'a Lowered,
    /// It has each limb of the results as a result.
    pub predictor: Predictor<'a>,
    pub judge: Judge<'a>,
    pub process: Process<'a>,
}

/// One run, in the form that many have.
fn as_columns(point: &[f64]) -> Vec<Vec<f64>> {
    point.iter().map(|&x| vec![x]).collect()
}

fn named(leaves: &[Leaf], slots: &[u128]) -> Vec<(String, String)> {
    leaves
        .iter()
        .zip(slots)
        .map(|(leaf, &slot)| (leaf.path.clone(), leaf.scalar.show(slot)))
        .collect()
}

fn list(numbers: &[(String, String)]) -> String {
    let more = if numbers.len() > MAX_LISTED { ", …" } else { "" };
    Vec::from_iter(numbers.iter().take(MAX_LISTED).map(|(path, value)| format!("{path} = {value}")))
        .join(", ")
        + more
}

impl Hazard {
    /// What it is, in which function, and the next functions out from there.
    pub fn describe(&self) -> String {
        let places =
            self.places.iter().take_while(|place| !place.function.contains("__enclose_run"));
        let places = Vec::from_iter(places.map(ToString::to_string));
        match &places[..] {
            [] => self.what.clone(),
            [first, callers @ ..] => {
                callers.iter().fold(format!("{}, in {first}", self.what), |all, it| {
                    format!("{all}\n    called from {it}")
                })
            }
        }
    }
}

pub fn stop_for(death: Death) -> Stop {
    match death {
        Death::Late => Stop::Late,
        Death::Panic(what) | Death::Other(what) | Death::Broken(what) => {
            Stop::Verdict(Verdict::internal(&format!("cannot run the function: {what}")))
        }
    }
}

impl Observer<'_> {
    fn slots(&self, point: &[f64]) -> Vec<u128> {
        slots_of(&self.contract.parameters, &as_columns(point), 1)
    }

    /// As in "at x = 0.5".
    pub fn at(&self, point: &[f64]) -> String {
        let inputs = named(&self.contract.parameters, &self.slots(point));
        if inputs.is_empty() { "on every call".to_owned() } else { format!("at {}", list(&inputs)) }
    }

    fn refuted(&self, point: &[f64], message: String) -> Stop {
        let inputs = named(&self.contract.parameters, &self.slots(point));
        Stop::Verdict(Verdict::Refuted(Counterexample { inputs, message }))
    }

    fn mismatch(&self, point: &[f64], what: &str) -> Stop {
        let library = self.lowered.ulps.map(|ulps| format!("\nunless this machine's math library errs by more than {ulps} ulp there, please report this"));
        Stop::Verdict(Verdict::internal(&format!(
            "the model differs from the real function {}: {what}{}",
            self.at(point),
            library.unwrap_or_default()
        )))
    }

    /// Gives the slots of the results, if the input is allowed and the function could be run on it.
    pub fn observe(&mut self, point: &[f64]) -> Result<Option<Vec<u128>>, Stop> {
        if !self.contract.is_surely_allowed(&self.slots(point)) {
            return Ok(None);
        }
        let Some(Prediction { check, results }) = self.predictor.at(point) else { return Ok(None) };
        let hazard = check.map(|(index, is_sure)| (&self.lowered.hazards[index], is_sure));
        let (kind, at) = (hazard.map(|(hazard, is_sure)| (hazard.kind, is_sure)), self.at(point));
        let reached = || {
            hazard
                .map(|(hazard, _)| format!("{}\nthe function gets there {at}", hazard.describe()))
                .unwrap_or_default()
        };
        match kind {
            Some((Kind::Unmodelled, true)) => {
                return Err(Stop::Verdict(Verdict::Unsupported(reached())));
            }
            Some((Kind::Undefined, true)) => {
                return Err(Stop::Verdict(Verdict::Unsupported(format!(
                    "what may be undefined behaviour: {}",
                    reached()
                ))));
            }
            Some((Kind::Unfinished, true)) => return Err(Stop::Unfinished(reached())),
            // Code that is not understood is never run.
            Some((Kind::Unmodelled | Kind::Undefined | Kind::Unfinished, false)) => {
                return Ok(None);
            }
            _ => {}
        }
        let may_panic = matches!(kind, Some((Kind::Panic, _)));
        let slots = match self.process.run(self.slots(point)) {
            Err(Death::Panic(panic)) if may_panic => {
                return Err(self.refuted(point, format!("the function panics {at}\n{panic}")));
            }
            Err(Death::Other(how)) if may_panic => {
                return Err(
                    self.refuted(point, format!("the function ends the process {at}\n{how}"))
                );
            }
            Err(Death::Other(how)) if how.contains("overflowed its stack") => {
                return Err(Stop::Verdict(Verdict::Unknown(format!(
                    "the function overflows the stack {at}"
                ))));
            }
            Err(Death::Panic(how) | Death::Other(how)) => return Err(self.mismatch(point, &how)),
            Err(death) => return Err(stop_for(death)),
            Ok(_) if kind == Some((Kind::Panic, true)) => {
                return Err(self.mismatch(point, "it returns, where the model panics"));
            }
            Ok(slots) => slots,
        };
        let there = list(&named(&self.contract.results, &slots));
        if !self.holds(&results, &slots, self.lowered.limbs.iter().map(Vec::len)) {
            return Err(self.mismatch(point, &format!("{there}, where the model has {results:?}")));
        }
        let run = [as_columns(point), columns_of(&self.contract.results, &slots)].concat();
        match self.judge.rule(&run, 0) {
            Ruling::Fails(_) if run.iter().all(|column| column[0].is_finite()) => {
                Err(self.refuted(point, format!("the claim fails {at}, where {there}")))
            }
            Ruling::Fails(_) => Err(self
                .refuted(point, format!("the result is a NaN or an infinity {at}, where {there}"))),
            _ => Ok(Some(slots)),
        }
    }

    /// Whether some floats hold the results, each as so many limbs. The zero of an integer has no
    /// sign.
    fn holds(&self, floats: &[Floats], slots: &[u128], limbs: impl Iterator<Item = usize>) -> bool {
        let real = self.contract.results.iter().zip(slots).zip(limbs).flat_map(
            |((leaf, &slot), limbs)| {
                (0..limbs).map(move |place| leaf.scalar.limb(slot, place, limbs)).map(|x| {
                    if leaf.limbs[0].whole { Floats::between(x, x) } else { Floats::point(x) }
                })
            },
        );
        real.zip(floats).all(|(real, floats)| real.intersect(*floats).is_some())
    }

    /// Runs the input at which a search has failed. No run shows the round-off, so a claim about
    /// that is refuted where the model says so and the run gives just the results that it says.
    pub fn confirm(
        &mut self,
        failure: &Failure,
        point: &[f64],
        is_of_roundoff: bool,
    ) -> Result<(), Stop> {
        let Some(slots) = self.observe(point)? else { return Ok(()) };
        if is_of_roundoff
            && failure.is_refuted()
            && point.len() == failure.inputs.len()
            && self.holds(&failure.results, &slots, std::iter::repeat(1))
        {
            let there = list(&named(&self.contract.results, &slots));
            let message = format!(
                "the claim fails {}, where {there}, roundoff = {:.3e}",
                self.at(point),
                failure.roundoff.lo
            );
            return Err(self.refuted(point, message));
        }
        Ok(())
    }
}
