//! The whole script, or why there is none.

use super::context::Writer;
use super::names::{Names, commented};
use super::statement::Statement;
use super::{functions, lemmas};
use crate::budget::{Budget, Options};
use crate::error::Error;
use crate::prove::{Claim, Verdict};
use std::time::{Duration, Instant};

/// These names serve Coq 8 and Rocq 9 alike.
const IMPORTS: &str = "\
Require Import Reals Lra Lia Classical_Prop.
From Flocq Require Import Raux.
From Interval Require Import Tactic.
Open Scope R_scope.
";

impl Claim {
    /// A script in which Rocq (formerly Coq) and its Interval library prove the claim. Its last
    /// lemma, `claim`, says that the claim is defined and true at every feasible point.
    ///
    /// ```
    /// # use enclose_runtime::{prove::Claim, budget::Options};
    /// let claim: Claim = "x in 0..1 => x*(1 - x) <= 0.26".parse()?;
    /// assert!(claim.to_rocq(&Options::new())?.contains("x * (1 - x) <= 0.26."));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the claim is refuted or unknown, or has a function that Rocq lacks. Also if no proof that
    /// Interval can follow is found within the budgets, as for many bounds that are attained.
    pub fn to_rocq(&self, options: &Options) -> Result<String, Error> {
        let (start, statement) = (Instant::now(), Statement::new(self)?);
        require_proof(&self.try_prove(options)?)?;
        script(self, &statement, options, start.elapsed())
    }
}

/// [`Claim::to_rocq`] for a caller who has `spent` some of the timeout on the claim's verdict.
pub fn export(
    claim: &Claim,
    verdict: &Verdict,
    options: &Options,
    spent: Duration,
) -> Result<String, Error> {
    require_proof(verdict)?;
    script(claim, &Statement::new(claim)?, options, spent)
}

fn require_proof(verdict: &Verdict) -> Result<(), Error> {
    let cause = match verdict {
        Verdict::Proved(_) => return Ok(()),
        Verdict::Refuted(_) => "is false",
        Verdict::Unknown(_) => "was not decided",
    };
    Err(Error::new(format!("the claim {cause}, so there is no proof to export\n{verdict}")))
}

fn script(
    claim: &Claim,
    statement: &Statement,
    options: &Options,
    spent: Duration,
) -> Result<String, Error> {
    let timeout = options.timeout.map(|timeout| timeout.saturating_sub(spent));
    let budget = Budget::start(&Options { timeout, ..options.clone() })?;
    let names = Names::new(&claim.model.variables, &statement.lets);
    let proof = Writer::new(&names, budget).proof(statement)?.join("\n  ");
    let lemma = format!("Lemma claim :\n{}.\nProof.\n  {proof}\nQed.\n", statement.text(&names));

    // Each item may use those before it.
    let mut needed = lemma;
    for (name, item) in functions::definitions().chain(lemmas::all()).rev() {
        if needed.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|word| word == name) {
            needed = format!("{item}\n\n{needed}");
        }
    }
    let mut header = format!("Written by enclose for the claim\n\n{claim}\n");
    if statement.is_folded {
        header += "\nThe lemma has parts in the form that enclose has simplified them to.\n";
    }
    for (variable, name) in claim.model.variables.iter().zip(&names.variables) {
        if variable.name != *name {
            header += &format!("\n{name} stands for {}", variable.name);
        }
    }
    Ok(format!("{}\n\n{IMPORTS}\n{needed}", commented(&header)))
}
