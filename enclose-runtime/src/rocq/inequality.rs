//! Proves one comparison: by `lra`, by `interval`, or piece by piece.

use super::centred::Coordinate;
use super::context::{Context, Proving, Steps, Writer, fork};
use super::functions::formula;
use super::least::Margin;
use super::lemmas::CASES;
use super::lowering::range;
use super::polynomial::number;
use super::print::ANY;
use super::rehearsal::{Method, Rehearsal, middle};
use super::target::Target;
use crate::graph::Relation;
use crate::number::{Interval, Rational};
use crate::syntax::{Op, Term};

/// The most boxes for one call of `interval`. Rocq takes about a second for either.
const PLAIN_BOXES: u64 = 4_000;
const TAYLOR_BOXES: u64 = 300;

/// The methods and their boxes, with the quickest for Rocq first.
const METHODS: [(Method, u64); 4] = [
    (Method::Plain, 100),
    (Method::Taylor(4), 20),
    (Method::Taylor(10), TAYLOR_BOXES),
    (Method::Slope, TAYLOR_BOXES),
];
const WIDE: Method = Method::WideTaylor(20);

/// A centre or a cut may move by this share of its side, to a simple fraction.
const CENTRE_PLAY: f64 = 1e-7;
const CUT_PLAY: f64 = 1.0 / 64.0;
/// The share of a side that a cut leaves beside a point with no Taylor model.
const SLIVER: f64 = 1.0 / 16.0;

/// The most cuts along one path, and the most whole points or kinks that are taken one by one.
const MAX_CUTS: usize = 40;
const MAX_POINTS: f64 = 512.0;
const MAX_KINKS: usize = 6;

impl Writer<'_> {
    /// Proves `a < b`, `a <= b`, `a = b` or `a <> b`.
    pub fn comparison(&mut self, context: Context, goal: &Term) -> Proving {
        let sides = match context.sides(self.names.variables.len()) {
            Ok(sides) => sides,
            Err(ends) => {
                let order = self.names.show(&formula("b < a", &ends), ANY);
                let step = format!("exfalso. assert ({order}).");
                let proof = self.prove(Context::default(), &formula("b < a", &ends))?;
                return Ok(fork(
                    step,
                    [vec!["clear.".into()], proof].concat(),
                    vec!["lra.".into()],
                ));
            }
        };
        if self.is_linear_consequence(&context, goal) {
            return Ok(vec!["lra.".into()]);
        } else if let (Op::Compare(Relation::Equal), both) = goal.parts() {
            let first = self.prove(context.clone(), &formula("a <= b", both))?;
            let second = self.prove(context, &formula("b <= a", both))?;
            return Ok(fork("apply Rle_antisym.".into(), first, second));
        }
        let proof = self.by_intervals(&context, goal, &sides);
        if proof.is_err() && context.cuts == 0 { self.by_kinks(context, goal) } else { proof }
    }

    fn by_intervals(&mut self, context: &Context, goal: &Term, sides: &[Interval]) -> Proving {
        let is_defined = |fact: &Term| range(&Op::Sub.of(fact.operands()), sides).is_some();
        let facts = Vec::from_iter(context.constraints().filter(|(_, fact)| is_defined(fact)));
        let direct = Target::new(goal, sides);
        let mut forms = vec![direct.clone()];
        if !facts.is_empty() {
            forms.extend([direct.clone(), Target::absurd(sides)].map(|form| form.unless(&facts)));
        }
        let mut targets = Vec::new();
        for form in forms {
            let Some(target) = self.eliminate(context.clone(), form) else { continue };
            if let Some(steps) = METHODS.iter().find_map(|&how| self.attempt(&target, how)) {
                return Ok(steps);
            }
            targets.push(target);
        }

        let (lowest, margin) = self.least(context, &direct.margin, sides);
        let middles = Vec::from_iter(sides.iter().map(|&side| middle(side)));
        let centres = [(&lowest, true), (&lowest, false), (&middles, false)];
        for target in &targets {
            let mut forms = Vec::from_iter(centres.iter().filter_map(|&(at, with_squares)| {
                let at = at.iter().zip(sides).map(|(&x, &side)| coordinate(x, side));
                self.centre(target, &Vec::from_iter(at), with_squares)
            }));
            forms.insert(0, target.clone());
            forms.dedup_by(|a, b| a.margin == b.margin);
            if let Some(steps) = self.quickest(&forms) {
                return Ok(steps);
            } else if margin != Margin::None
                && let Some(steps) = self.attempt(target, (WIDE, TAYLOR_BOXES))
            {
                return Ok(steps);
            }
        }
        let singular = targets.first().and_then(|target| {
            let mut rehearsal = Rehearsal::new(target, Method::Regular)?;
            (!rehearsal.succeeds(TAYLOR_BOXES, &mut self.budget)).then_some(rehearsal.stuck)
        });
        self.by_cuts(context.clone(), goal, sides, margin == Margin::Clear, singular)
    }

    fn attempt(&mut self, target: &Target, (method, boxes): (Method, u64)) -> Option<Steps> {
        if matches!(method, Method::Taylor(_) | Method::WideTaylor(_)) {
            self.attempt(target, (Method::Regular, boxes))?;
        }
        let mut rehearsal = Rehearsal::new(target, method)?;
        let succeeds = rehearsal.succeeds(boxes, &mut self.budget);
        succeeds.then(|| [&target.steps[..], &[rehearsal.tactic(self.names)]].concat())
    }

    /// The proof in plain intervals of one of several forms. All get a few boxes before any gets many.
    fn quickest(&mut self, forms: &[Target]) -> Option<Steps> {
        [METHODS[0].1, PLAIN_BOXES].into_iter().find_map(|boxes| {
            forms.iter().find_map(|form| self.attempt(form, (Method::Plain, boxes)))
        })
    }

    /// Cuts a range in the script, so that each piece can have a method and a centre of its own.
    fn by_cuts(
        &mut self,
        mut context: Context,
        goal: &Term,
        sides: &[Interval],
        has_margin: bool,
        singular: Option<Vec<Interval>>,
    ) -> Proving {
        let terms = [goal].into_iter().chain(context.constraints().map(|(_, fact)| fact));
        let mut used = Vec::from_iter(terms.flat_map(Term::occurrences));
        used.retain(|&x| sides[x].lo() < middle(sides[x]) && middle(sides[x]) < sides[x].hi());
        used.sort_unstable();
        used.dedup();
        let whole = Vec::from_iter(used.iter().copied().filter(|&x| self.names.whole[x]));
        let points: f64 = whole.iter().map(|&x| sides[x].width() + 1.0).product();
        let axes = if has_margin { used } else { whole };
        self.is_too_long |= context.cuts >= MAX_CUTS && axes.len() > 1;
        if axes.is_empty() || context.cuts >= MAX_CUTS || (!has_margin && points > MAX_POINTS) {
            return Err(goal.clone());
        }
        let x = axes[context.cuts % axes.len()];
        let (side, variable) = (sides[x], Op::Variable(x).of([]));
        let (cases, pieces) = if self.names.whole[x] {
            let below = near(middle(side), side, 0.0).floor();
            let above = &below + &Rational::ONE;
            let cases =
                format!("whole_cut {} ({below}) ({above}) eq_refl", self.names.variables[x]);
            let arguments = [variable, number(&below), number(&above)];
            (cases, ["a <= b", "c <= a"].map(|text| formula(text, &arguments)))
        } else {
            let cut = match singular.filter(|_| side.is_bounded()).map(|stuck| stuck[x].mid()) {
                Some(at) if at < side.mid() => at + (side.hi() - at) * SLIVER,
                Some(at) => at - (at - side.lo()) * SLIVER,
                None => middle(side),
            };
            let arguments = [variable, number(&near(cut, side, CUT_PLAY))];
            let cases = self.names.applied("Rle_or_lt", &arguments);
            (cases, ["a <= b", "b < a"].map(|text| formula(text, &arguments)))
        };
        let name = context.fresh_name();
        context.cuts += 1;
        let [first, second] = pieces.map(|piece| context.with(&name, piece));
        let (first, second) = (self.prove(first, goal)?, self.prove(second, goal)?);
        Ok(fork(format!("destruct ({cases}) as [{name} | {name}]."), first, second))
    }

    /// Takes the two sides of a kink apart, for a bound such as `0 <= max(x, 0)`.
    fn by_kinks(&mut self, context: Context, goal: &Term) -> Proving {
        let identity = |part: &Term| CASES.iter().find(|entry| *part.op() == Op::Call(entry.0));
        let mut kinks = Vec::new();
        goal.map(&mut |part| {
            kinks.extend(identity(&part).map(|&entry| (part.clone(), entry)));
            part
        });
        let Some((call, (_, lemma, text))) = kinks.first().filter(|_| kinks.len() <= MAX_KINKS)
        else {
            return Err(goal.clone());
        };
        let step = format!("rewrite ({}).", self.names.applied(lemma, call.operands()));
        let proof = self.prove(context, &goal.replace(call, &formula(text, call.operands())));
        Ok([vec![step], proof.map_err(|_| goal.clone())?].concat())
    }
}

/// The simplest fraction within a share of a side from `x`.
fn near(x: f64, side: Interval, share: f64) -> Rational {
    let play = share * if side.is_bounded() { side.width() } else { x.abs() };
    let [x, play] = [x, play].map(|value| Rational::from_f64(value).unwrap_or(Rational::ZERO));
    Rational::simplest(&(&x - &play), &(&x + &play))
}

fn coordinate(x: f64, side: Interval) -> Coordinate {
    let at = near(x, side, CENTRE_PLAY);
    let is_end = [side.lo(), side.hi()]
        .into_iter()
        .any(|end| end.is_finite() && near(end, side, CENTRE_PLAY) == at);
    Coordinate { at, is_end }
}
