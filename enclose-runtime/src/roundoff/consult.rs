//! Puts the doubts about a cell to the engine, for as long as that pays.

use super::cell::{Cell, Course, Evaluator, Split};
use super::model::{Floats, Id, Op};
use super::runner::Runner;
use super::translate::{Answer, Engine};

/// The work that the engine may spend on cells with no margin, from its latest proof on. It gains
/// as much again as the cells take.
const PATIENCE: u64 = 400_000;
/// In all it may do this many times the work that the cells may. A proof that runs out counts twice.
const SHARE: u64 = 6;

/// The work up to which the engine is asked: for now, and at all.
pub(super) struct Consultant {
    now: u64,
    most: u64,
}

/// Below a cell where a proof ran out, the engine sits out some splits: twice as many each time.
#[derive(Clone, Copy, Default)]
pub(super) struct Pause {
    splits: u32,
    /// The depth from which it is asked again.
    until: u32,
}

/// What the engine says of a cell that may still be open.
#[derive(Default)]
pub(super) struct Advice {
    /// The split that should leave it more margin.
    pub split: Option<Split>,
    /// An input near which it found none.
    pub hint: Option<Vec<f64>>,
}

impl Consultant {
    /// For a search whose cells may take this much work, or `None` to leave the engine out.
    pub fn new(work: Option<u64>) -> Self {
        Self {
            now: PATIENCE,
            most: work.map_or(0, |work| work.saturating_mul(SHARE).max(PATIENCE)),
        }
    }

    /// Takes note of work that the cells have done.
    pub fn gain(&mut self, work: u64) {
        self.now += work;
    }

    pub fn is_available(&self, engine: &Engine, cell: &Cell, pause: Pause) -> bool {
        engine.work < self.now.min(self.most) && cell.depth >= pause.until
    }

    /// Adds to the cell what the engine proves of it. `None` if the goal holds there.
    pub fn consult(
        &mut self,
        runner: &mut Runner,
        cell: &mut Cell,
        pause: &mut Pause,
    ) -> Option<Advice> {
        let Runner { evaluator, engine, goal, .. } = runner;
        if cell.cases() > 0 && evaluator.inputs.len() == 1 {
            evaluator.shave(cell)
        } else {
            evaluator.evaluate(cell)
        }?;
        if cell.is_due_narrowing() {
            engine.narrow(evaluator, cell)?;
        }
        evaluator.with_forms()?;
        goal.add_roundoff(evaluator, false)?;
        let doubts = goal.doubts(evaluator)?;
        if goal.course() == Course::Float {
            evaluator.errors(Course::Float)?;
        }
        let (mut advice, mut loose, nodes) = (Advice::default(), None, evaluator.nodes);
        let splits = pause.splits.saturating_mul(2).max(1);
        for &(test, outcome) in doubts.tests.iter().filter(|test| nodes[test.0].op == Op::Less) {
            let before = engine.work;
            match engine.prove((evaluator, cell), (test, outcome)) {
                Answer::Proved => {
                    cell.learn(test, Floats::point(outcome.into()));
                    self.now = engine.work + PATIENCE;
                }
                Answer::NoMargin(point) => {
                    (loose, advice.hint) = (Some((test, false)), point.or(advice.hint))
                }
                Answer::Underflows => loose = Some((test, true)),
                Answer::Open => {
                    *pause = Pause { splits, until: cell.depth.saturating_add(splits) };
                    self.now += engine.work - before;
                    self.most = self.most.saturating_sub(engine.work - before);
                }
            }
        }
        if let (Some((test, underflows)), Course::Float) = (loose, goal.course()) {
            advice.split = split_for_margin(evaluator, cell, (test, underflows));
        }
        Some(advice)
    }
}

/// The split that should most tighten the errors in a test that has no margin.
fn split_for_margin(
    evaluator: &mut Evaluator,
    cell: &Cell,
    (test, underflows): (Id, bool),
) -> Option<Split> {
    let (nodes, needed) = (evaluator.nodes, evaluator.kernel.program.needed([test]));
    let at_step = |evaluator: &Evaluator, is_kind: fn(Op) -> bool| {
        needed
            .iter()
            .filter(|&&id| is_kind(nodes[id].op))
            .find_map(|&id| evaluator.split_at_step(id))
    };
    if let [(i, _)] = evaluator.inputs[..] {
        // A single input is shaved to its cases, so each piece of an argument reduction stays whole.
        if let Some(split) = at_step(evaluator, Op::is_stepped) {
            return Some(split);
        }
        if underflows {
            return Some(Split::Exponent(i));
        }
    }
    if let Some(split) =
        at_step(evaluator, |op| matches!(op, Op::Ulp(_))).filter(|_| cell.depth % 2 == 1)
    {
        return Some(split);
    }
    let size = |&id: &Id| evaluator.slots[id].error.magnitude();
    let erring = nodes[test]
        .args
        .into_iter()
        .filter(|id| size(id) > 0.0)
        .max_by(|a, b| size(a).total_cmp(&size(b)));
    evaluator.split_for_error(cell, erring.filter(|_| cell.depth % 3 != 2)?)
}
