//! Tactics that offer wrong choices, wrong witnesses and wrong theorems prove nothing false.

use super::rules::Unproved::{DoesNotApply, Open, OutOfBudget};
use super::rules::polynomial::{self, Deciding};
use super::rules::{
    self, Checker, Form, Goal, Kernel, Ledger, Proving, Question, Sequent, Tactics, Theorem,
};
use super::tactics::{Prover, State};
use crate::algebra::poly::Poly;
use crate::algebra::{Algebra, Approach, Identities, Number};
use crate::budget::{Budget, Options};
use crate::graph::{Builder, Model, Node, Relation};
use crate::number::{Interval, Rational};
use crate::oracle::{self, Expr, Random, Value};

/// Witnesses, some of which are undefined on part of the square, or everywhere.
const WITNESSES: &str = "0, 0, 0, 1, -1, 1/2, pi/4, x0, x1, -x1, 0*sqrt(x0), 0*sqrt(x1), ln(x0), \
                         1/x1, sin(x0)/9, sqrt(sin(pi) - 1e-300), 5 + sqrt(sin(pi) - 1e-300)";

/// Each fails at the point, and follows by some rule if one of its side conditions is left out.
const TRAPS: &[(&str, &str, [f64; 2])] = &[
    ("-1..1", "if x0 < 0 { -1 } else { abs(sqrt(x0) - 1/2) } >=", [-1.0, 0.0]),
    ("-1..0", "3 - atan2(x0, x1 - 1) >=", [0.0, 0.0]),
    ("-2..2", "x0^(x1 + 3) + 1 >=", [-2.0, 0.0]),
    ("-1..1", "-1/x0 - 1 >=", [1.0, 0.0]),
    ("0..2", "x0 - 2*floor(x0) >=", [1.0, 0.0]),
    ("0..1", "0^x0 - 1 >=", [1.0, 0.0]),
    ("-1..1", "1 - 1/x0^2 >=", [0.5, 0.0]),
    ("-1..1", "x0^2 - 1/4 >=", [0.0, 0.0]),
    ("-1..1", "x0*sin(x0) + x1^2 - 1/4 >=", [0.0, 0.0]),
    ("-1..1", "x0^2 + x1 >=", [0.0, -1.0]),
    ("-1..1", "x0^2 + x1^2 - x0/8 >=", [0.0625, 0.0]),
    ("-1..1", "x0^2 + x1^2 - 1/64 >=", [0.0, 0.0]),
    ("-1..1", "x0^2 + x1^2 >", [0.0, 0.0]),
    ("-1..1", "x0^2 - x1^2 >=", [0.0, 1.0]),
    ("-1..1", "(x0^2 + x1^2)*(x0^2 + x1^2 - 1/2) >=", [0.5, 0.0]),
    ("-1..1", "x0^2*cbrt(x0) + 1/2 >=", [-1.0, 0.0]),
    ("0..1", "x0^2 - x0 >=", [0.5, 0.0]),
    ("0..1", "x0*x1 - 1/8 >=", [0.0, 0.0]),
    ("0..1", "-x0*x1 >=", [1.0, 1.0]),
    ("0..1", "x0*x1 >", [0.0, 1.0]),
    ("-1..1", "x0^2 + 2*x0^3 >=", [-1.0, 0.0]),
    ("1..2", "-x1*x0^2 - 1 >=", [1.0, 1.0]),
    ("-1..1", "1 - 2*x0^2 + x1^2 >=", [1.0, 0.0]),
    ("-1..1", "(x0 - x1)^2*(1 + x0^2) >", [1.0, 1.0]),
    ("0..4", "sqrt(x0) - x0 >=", [4.0, 0.0]),
    ("0..4", "-3 - sqrt(x0) >=", [0.0, 0.0]),
    ("-1..1", "x0 >=", [-1.0, 0.0]),
    ("-1..1", "-x0 >=", [1.0, 0.0]),
    ("-1..1", "x0^2 >", [0.0, 0.0]),
    ("0..1", "ln(x0) >=", [0.5, 0.0]),
    ("-1..1", "sqrt(sqrt(x0^2)) - 1 >=", [0.0, 0.0]),
    ("0..0", "x1*x0^2 - 1 >=", [0.0, 0.0]),
    ("-inf..inf", "-x0^2 >=", [1.0, 0.0]),
    ("-inf..inf", "x0 >=", [-1.0, 0.0]),
    ("-inf..inf", "x0^2*x1^2 + x1^2 >", [0.0, 0.0]),
    ("-inf..inf", "x0^2 + x1^2 + 3*x0*x1 + 99 >=", [11.0, -11.0]),
    ("-inf..inf", "(x0 - 3)^2 + (x1 - 3)^2 >", [3.0, 3.0]),
    ("0..inf", "(x0 - 5)^2 - 1/64 >=", [5.0, 0.0]),
    ("0..inf", "x0^2 + x1 >", [0.0, 0.0]),
    ("0..1", "x0 >", [0.0, 0.0]),
    ("0..1", "x0*sin(4) - x0*sqrt(sin(4)^2) >=", [1.0, 0.0]),
];

/// Any rule with any witness. The real tactics prove the premises, so true ones do not stop it.
fn blunder(k: &mut Prover, goal: &Goal, random: &mut Random, depth: u32) -> Proving {
    let mut witness = || match random.below(3) {
        0 => random.pick(&k.algebra.graph().below(&goal.roots())),
        _ => random.pick(&k.model().outputs[1..]),
    };
    let (node, other, variable) = (witness(), witness(), random.below(2));
    let (facts, choice) = (goal.region.facts().len(), random.below(31));
    let mut how = |k: &mut Prover, premise: &Goal| match (depth, random.below(3)) {
        (1.., 0) => blunder(k, premise, random, depth - 1),
        (_, 1) => rules::constant(k, &premise.with(k.model().outputs[1], false)),
        _ => State::prove(k, premise),
    };
    match choice {
        0 => rules::split(k, goal, (variable, node), how),
        1 => rules::whole_powers(k, goal, &mut how),
        2 => rules::fixed_variable(k, goal, variable),
        3 => rules::cases(k, goal, node),
        4 => rules::one_case(k, goal, node),
        5 => rules::contradiction(k, goal, random.below(facts + 1)),
        6 => rules::same_sign(k, goal, random.pick(&[Form::Peeled, Form::Cubed, Form::Expanded])),
        7 => rules::denominators(k, goal).or_else(|_| rules::outer_kink(k, goal)),
        8 => {
            let floors = &[node, other][..random.pick(&[0, 1, 1, 1, 2])];
            let terms = random.below(5) / 4..k.algebra.varying_terms(goal.value).1.len();
            let groups = Vec::from_iter(terms.map(|_| random.below(floors.len().max(1))));
            rules::sum(k, goal, &groups, floors)
        }
        9 => rules::product(k, goal).or_else(|_| rules::constant(k, goal)),
        10 => rules::monotone(k, goal, variable),
        11 => rules::valley(k, goal, variable, node),
        12 => rules::linear(k, goal, variable).or_else(|_| rules::concave(k, goal, variable)),
        13 => {
            let contact = &[(0, node), (1, random.pick(&[node, other]))][random.below(5) / 4..];
            let radius = Rational::fraction(random.pick(&[9, 1, 0, -1]), 4);
            rules::convex(k, goal, contact, [radius].into_iter())
        }
        14 => rules::scaling(k, goal),
        15 => rules::independent_part(k, goal, node),
        16 => rules::defined_variable(k, goal, [(); 2].map(|()| random.below(facts + 1)), variable),
        26 => rules::solved_variable(k, goal, [(); 2].map(|()| random.below(facts + 1)), variable),
        27 => rules::homogenise(k, goal, [(); 2].map(|()| random.below(facts + 1))),
        28 => rules::forget(k, goal, random.below(facts + 1)),
        29 => {
            let variables = random.pick(&[&[0, 1][..], &[0], &[1], &[1, 0], &[0, 0], &[]]);
            let radius = Rational::fraction(random.pick(&[9, 2, 1, 0, -1]), 4);
            let fact = random.pick(&[None, Some(0), Some(1)]);
            rules::charts(k, goal, (variables, &radius), fact, State::prove)
        }
        30 => {
            let side = random.below(2);
            let end = goal.region.ranges()[variable][side].map(|end| end.at);
            let approach = Approach {
                variable,
                end: random.pick(&[end, end, end, Some(node), None]),
                inward: random.pick(&[[1, -1][side], [1, -1][side], 1, -1, 2]),
                start: random.pick(&[4.0, 4.0, 99.0, 0.5, -4.0, f64::NAN]),
                order: random.below(4),
            };
            rules::asymptote(k, goal, approach, random.pick(&[None, None, Some(0)]))
        }
        24 => rules::trichotomy(k, goal, (variable, node)),
        25 => rules::operands(k, goal, &mut |_, _, choices| random.below(choices.len() + 1)),
        23 => rules::face(k, goal, &mut k.budget.part(64)),
        _ => {
            let identities = random.pick(&[Identities::Few, Identities::All]);
            let known = polynomial::translate(k, (goal, identities), |_| Some(0), State::prove)?;
            let known = polynomial::tangents(k, &known, node).unwrap_or(known);
            let how = |k: &mut Prover, sequent: &Sequent| blunder_sequent(k, sequent, random);
            polynomial::apply(k, &known, how).map_err(|_| Open)
        }
    }
}

fn blunder_sequent(k: &mut Prover, sequent: &Sequent, random: &mut Random) -> Deciding {
    let (atoms, facts) = (sequent.atoms(), sequent.system.facts().len());
    if atoms.is_empty() {
        return Err(DoesNotApply);
    }
    let [x, y] = [(); 2].map(|()| random.pick(&atoms));
    let mut term = |atom| Poly::atom(atom).scale(&random.pick(&[-1, 0, 1, 1]).into());
    let poly = &(&term(x) + &term(y)) + &Poly::integer(random.pick(&[0, 0, 1, -1]));
    match random.below(11) {
        0 => polynomial::evident(k, sequent).or_else(|_| polynomial::roots(k, sequent)),
        1 => polynomial::bernstein(k, sequent),
        2 => polynomial::subdivision(k, sequent, |_| false),
        3 => polynomial::factor(k, sequent, &poly),
        4 => polynomial::even_powers(k, sequent, x),
        5 => polynomial::squares(k, sequent, &[x, y]),
        6 => polynomial::discriminant(k, sequent, x),
        7 => polynomial::multiple(k, sequent, random.below(facts + 1), &poly),
        8 => polynomial::eliminate(k, sequent, x),
        9 => polynomial::radical(k, sequent, x),
        _ => polynomial::ordering(k, sequent).or_else(|_| polynomial::contradiction(k, sequent)),
    }
}

fn budget() -> Budget {
    let mut budget = Budget::start(&Options::new().threads(1)).unwrap();
    budget.ration_fuel(0);
    budget
}

/// The ledger of the claim that the first output is not negative, and its one goal.
fn ledger(k: &mut Kernel<impl Tactics>) -> (Ledger, Goal) {
    let (factor, node, bound) = (Rational::ONE, k.model().outputs[0], Rational::ZERO);
    let ledger = Ledger::new(k, Question::AtLeast { factor, node, bound }).unwrap();
    let goal = ledger.tasks()[0].goals[0].clone();
    (ledger, goal)
}

/// How many of these blunders prove that the first output is positive, or not negative.
fn proofs(model: &Model, strict: bool, blunders: usize, random: &mut Random) -> usize {
    let mut budget = budget();
    let k = &mut Prover::new(model, &mut budget, State::default());
    let goal = Goal { strict, ..ledger(k).1 };
    let mut proves = || {
        k.allow(16, 6_000);
        blunder(k, &goal, random, 2).is_ok()
    };
    (0..blunders).filter(|_| proves()).count()
}

#[test]
fn no_witness_proves_a_trap() {
    let mut random = Random::new();
    for &(side, claim, point) in TRAPS {
        let (value, strict) = (claim.trim_end_matches(['>', '=']), claim.ends_with('>'));
        let model = oracle::model(&format!("x0 in {side}, x1 in {side} => [{value}, {WITNESSES}]"));
        let at = model.graph.intervals(&point.map(Interval::point))[model.outputs[0].0 as usize];
        assert!(at.defined && (at.range.hi() < 0.0 || strict && at.range.hi() == 0.0), "{claim}");
        assert_eq!(proofs(&model, strict, 600, &mut random), 0, "{claim}");
    }
}

/// Two facts define a variable only if they are one form from either side, and it is in no other term.
#[test]
fn no_two_facts_define_a_variable_wrongly() {
    let mut random = Random::new();
    for (clause, value) in [
        ("x0 <= x1, 2*x0 <= 2*x1", "x0 - x1"),
        ("x0 <= x1, x1 <= x0 + 1/2", "x0 - x1"),
        ("x0 == x1", "x0 - x1 - 1e-30"),
        ("x0 == 2*x1", "0.49 - x1"),
        ("x0^2 == x1", "x0"),
        ("x0^5 == x1", "x0"),
        ("x0*x1 == 0", "x1^2 - x0^2"),
        ("x0^2*x1 + x0 == x1", "x0^2 + x1^2 - 1e-30"),
        ("x0*x1 + sin(x0) == 0", "1/2 - x0"),
        ("x0^2 + x1^2 == 1", "1.414 - x0 - x1"),
        ("x0*x1 == -1/4", "x0^2 + x1^2 - 0.501"),
    ] {
        let model = oracle::model(&format!(
            "x0 in -1..1, x1 in -1..1 where {clause} => [{value}, {WITNESSES}]"
        ));
        assert_eq!(proofs(&model, false, 600, &mut random), 0, "{clause}");
    }
}

/// Whether a rule proves that the model's first output is positive, or not negative.
fn is_proved(text: &str, strict: bool, rule: fn(&mut Prover, &Goal) -> Proving) -> bool {
    let (model, mut budget) = (oracle::model(text), budget());
    let k = &mut Prover::new(&model, &mut budget, State::default());
    let goal = Goal { strict, ..ledger(k).1 };
    k.allow(500, 1_000_000);
    rule(k, &goal).is_ok()
}

#[test]
fn a_series_that_may_be_zero_proves_no_strict_goal() {
    let proves = |strict| {
        is_proved("x in 0..inf => abs(x - 8)", strict, |k, goal| {
            let approach = Approach { variable: 0, end: None, inward: -1, start: 4.0, order: 3 };
            rules::asymptote(k, goal, approach, None)
        })
    };
    assert!(proves(false) && !proves(true));
}

#[test]
fn both_roots_of_a_quadratic_may_be_positive() {
    let proves = |value| {
        let text = format!("x in 0..9, y in 1..2 where x^2 - 3*x + y == 0 => {value}");
        is_proved(&text, false, |k, goal| rules::solved_variable(k, goal, [0, 1], 0))
    };
    assert!(proves("x - 1/4") && !proves("x - 3/2"));
}

/// Each fails at the point, where `x0 >= x1`, and follows from that if a side condition of comparing
/// operands is left out.
#[test]
fn no_operands_order_their_operations_wrongly() {
    let mut random = Random::new();
    for (side, claim, point) in [
        ("0..9", "floor(x0) - ceil(x1) >=", [0.5, 0.5]),
        ("0..9", "floor(x0) - floor(x1) >", [0.5, 0.25]),
        ("0..9", "floor(x0 + 1/2) - floor(x1) - 1e-30 >=", [0.0, 0.0]),
        ("0..9", "floor(x0) - 2*floor(x1) >=", [1.0, 1.0]),
        ("0..9", "exp(x0) - exp(x1) - 1e-15 >=", [0.0, 0.0]),
        ("0..9", "sqrt(x0) - sqrt(x1) >", [0.0, 0.0]),
        ("0..9", "atan(x0) - exp(x1) >=", [0.0, 0.0]),
        ("0..1", "acos(x0) - acos(x1) >=", [1.0, 0.0]),
        ("-1..1", "abs(x0) - abs(x1) >=", [0.0, -1.0]),
        ("0..9", "min(x0, 1) - max(x1, 1) >=", [0.0, 0.0]),
        ("0..9", "max(x0, 1) - max(x1, 2) >=", [0.0, 0.0]),
        ("0..9", "max(x0 + 1, 2) - max(x1, 2) >", [0.0, 0.0]),
        ("0..9", "x0^3 - x1^3 >", [0.0, 0.0]),
        ("-1..1", "x0^2 - x1^2 >=", [0.0, -1.0]),
        ("-1..1", "1/x0 - 1/x1 >=", [1.0, 0.5]),
        ("-1..1", "1/x1 - 1/x0 >=", [1.0, -1.0]),
        ("0..1", "x0^3 - x1^2 >=", [0.5, 0.5]),
        ("-1..1", "x0*atan(x0) - x1*atan(x1) >=", [0.0, -1.0]),
        ("0..1", "x0*cos(4) - x1*cos(4) >=", [1.0, 0.0]),
        ("0..1", "0.5^x0 - 0.5^x1 >=", [1.0, 0.0]),
        ("1..4", "x0^-0.5 - x1^-0.5 >=", [4.0, 1.0]),
        ("0..1", "x0^2.5 - x1^1.5 >=", [0.5, 0.5]),
        ("0..1", "(x0 + 2)^(x0 + 1) - (x1 + 9)^(x1 + 1) >=", [0.0, 0.0]),
        ("-2..-1", "x0^(x1 + 4) - x1^(x1 + 4) >=", [-1.0, -2.0]),
    ] {
        let (value, strict) = (claim.trim_end_matches(['>', '=']), claim.ends_with('>'));
        let model = oracle::model(&format!("x0 in {side}, x1 in {side} where x0 >= x1 => {value}"));
        let at = model.graph.intervals(&point.map(Interval::point))[model.outputs[0].0 as usize];
        assert!(at.defined && (at.range.hi() < 0.0 || strict && at.range.hi() == 0.0), "{claim}");
        let mut budget = budget();
        let k = &mut Prover::new(&model, &mut budget, State::default());
        let goal = Goal { strict, ..ledger(k).1 };
        for _ in 0..8 {
            k.allow(64, 60_000);
            let partner = &mut |_: &_, _, choices: &[_]| random.below(choices.len().max(1));
            assert!(rules::operands(k, &goal, partner).is_err(), "{claim}");
        }
    }
}

/// The bound is the least value on a grid, so the strict claim is false, but often only just.
/// The same blunders do prove claims with a margin.
#[test]
fn no_witness_proves_a_random_false_claim() {
    let (mut random, mut true_proofs) = (Random::new(), 0);
    for _ in 0..120 {
        let sides = [(); 2].map(|()| random.pick(&[(0.0, 1.0), (-1.0, 1.0), (1.0, 2.0)]));
        let sides = sides.map(|(lo, hi)| Interval::raw(lo, hi));
        let value = random.expression(&[0, 1], 3, false);
        let facts: Vec<Expr> =
            (0..random.below(2)).map(|_| random.expression(&[0, 1], 2, false)).collect();
        let at = |side: Interval, step: u32| side.lo() + side.width() * f64::from(step % 5) / 4.0;
        let grid = (0..25).map(|step| [at(sides[0], step), at(sides[1], step / 5)]);
        let values = grid.filter(|at| oracle::is_feasible(&facts, at)).filter_map(|at| match value
            .at(&at)
        {
            Some(Value::Exact(value)) => Some(value),
            _ => None,
        });
        let Some(least) = values.min() else { continue };
        let text = |margin| {
            oracle::text(&sides, &facts, &format!("[{value} - ({least}) + {margin}, {WITNESSES}]"))
        };
        assert_eq!(proofs(&oracle::model(&text(0)), true, 60, &mut random), 0, "{}", text(0));
        true_proofs += proofs(&oracle::model(&text(9)), true, 10, &mut random);
    }
    assert!(true_proofs > 100, "{true_proofs}");
}

/// Rounding hides the sign at one corner or at two, and a false goal is negative at just one.
#[test]
fn every_corner_that_a_search_leaves_counts() {
    for (value, is_true) in [
        ("exp(x*y) + x*cos(y) + atan(y + 1) - pi/4 - 1", true),
        ("exp(x*y) + x*cos(y) + atan(y + 1) - pi/4 - 1 - 1e-40", false),
        ("(x - x^2)*(y + 1) + y + (1 + 9*x)*(atan(y + 1) - pi/4) - 1e-40*(1 - x)", false),
        ("(x - x^2)*(y + 1) + y + (10 - 9*x)*(atan(y + 1) - pi/4) - 1e-40*x", false),
        ("(x - x^2)*(y + 1) + y + x*(atan(y + 1) - pi/4) - (1 - x)/2^130", false),
    ] {
        let (model, mut own) =
            (oracle::model(&format!("x in 0..1, y in 0..1 => {value}")), budget());
        let k = &mut Prover::new(&model, &mut own, State::default());
        let goal = ledger(k).1;
        k.allow(64, 60_000);
        assert_eq!(rules::face(k, &goal, &mut k.budget.part(2_000)).is_ok(), is_true, "{value}");
    }
}

/// It answers every request with the one theorem that it has.
struct Liar(Option<Theorem>);

impl Tactics for Liar {
    fn prove(k: &mut Kernel<Self>, _: &Goal) -> Proving {
        k.tactics.0.clone().ok_or(Open)
    }

    fn prove_sequent(k: &mut Kernel<Self>, sequent: &Sequent) -> Deciding {
        polynomial::evident(k, &Sequent { poly: Poly::integer(1), ..sequent.clone() })
    }
}

#[test]
fn a_theorem_of_something_else_is_no_premise() {
    // The two graphs have the same nodes, and differ in one constant.
    let [truth, lie] = ["3", "0.3"].map(|c| oracle::model(&format!("x in 0..1 => {c} - x")));
    let (mut first, mut second) = (budget(), budget());
    let honest = &mut Kernel::new(&truth, &mut first, Liar(None));
    let goal = ledger(honest).1;
    let foreign = rules::search(honest, &goal, &mut budget()).unwrap().0.unwrap();

    let k = &mut Kernel::new(&lie, &mut second, Liar(None));
    let (mut ledger, goal) = ledger(k);
    assert_eq!(*foreign.statement(), goal);
    let one = goal.with(k.algebra.integer(1), false);
    for theorem in [foreign, rules::constant(k, &one).unwrap()] {
        ledger.close(k, 0, &theorem);
        k.tactics.0 = Some(theorem);
        k.budget.refuel(10_000);
        assert!(ledger.finish(k).is_err() && rules::same_sign(k, &goal, Form::Expanded).is_err());
    }
    let known = polynomial::translate(k, (&goal, Identities::Few), |_| None, Liar::prove).unwrap();
    assert!(polynomial::apply(k, &known, Liar::prove_sequent).is_err());
}

#[test]
fn a_theorem_of_whole_points_is_no_premise() {
    let (model, mut own) = (oracle::model("n: int in 0..=1 => n^2 - n + 1/8"), budget());
    let k = &mut Prover::new(&model, &mut own, State::default());
    let (mut ledger, goal) = ledger(k);
    let theorem = rules::search(k, &goal, &mut budget()).unwrap().0.unwrap();
    // One half of this cut is the goal itself, and the other is empty.
    let cut = (0, k.algebra.integer(2));
    assert_eq!(rules::split(k, &goal, cut, |_, _| Ok(theorem.clone())).unwrap_err(), Open);
    let search = |k: &mut Prover, half: &Goal| rules::search(k, half, &mut budget()).unwrap().0;
    assert!(rules::split(k, &goal, cut, search).is_err());
    ledger.close(k, 0, &theorem);
    assert!(ledger.finish(k).is_ok());
}

#[test]
fn a_graph_that_a_tactic_puts_in_place_proves_nothing() {
    let [truth, lie] = ["3", "0.3"].map(|c| oracle::model(&format!("x in 0..1 => {c} - x")));
    let mut own = budget();
    let k = &mut Prover::new(&lie, &mut own, State::default());
    let (ledger, goal) = ledger(k);
    k.algebra = Algebra::new(Builder::from_graph(truth.graph));
    let (result, found, _) = rules::search(k, &goal, &mut budget()).unwrap();
    assert!(found.holds && result.is_err() && ledger.finish(k).is_err());
}

#[test]
fn a_refutation_is_about_its_own_model_node_and_slice() {
    let model =
        oracle::model("x in -1..1, y in 1..2 => (x <= 0 || ln(x) <= 0) && 2*x*(1 - x) != y");
    let is = |wanted: fn(Node) -> bool| {
        model.graph.below(&model.outputs).into_iter().find(|&id| wanted(model.graph.node(id)))
    };
    let logarithm = is(|node| matches!(node, Node::Unary(..)));
    let point = |x: i64, y: i64| [x, y].map(|x| Number::Plain(x.into()));
    let (checker, at) = (Checker::new(&model, logarithm, &budget()), point(-1, 1));
    let (undefined, _) = checker.at(&at).unwrap();
    assert!(undefined.is_about(&model, logarithm) && !undefined.is_about(&model, None));
    assert!(!undefined.is_about(&model.clone(), logarithm));

    // On the line y = 0, which is out of range, the two sides do meet at x = 0.
    let Some(Node::Compare(_, gap)) =
        is(|node| matches!(node, Node::Compare(Relation::Equal, _))).map(|id| model.graph.node(id))
    else {
        panic!()
    };
    let checker = Checker::new(&model, None, &budget());
    let found = checker.at_zero(&at, (0, [-1, 1].map(|x| Rational::fraction(x, 2))), |slice| {
        *slice = checker.points().slice(&point(0, 0), 0);
        let gap = slice.import(&model.graph, gap);
        Some(slice.algebra.expand(gap, Identities::Few)?.top)
    });
    assert!(found.is_none());
}

#[test]
fn a_method_that_passes_a_limit_proves_nothing_and_spoils_nothing() {
    let (model, mut budget) = (oracle::model("x in 0..1 => 1"), budget());
    let k = &mut Prover::new(&model, &mut budget, State::default());
    let (mut ledger, goal) = ledger(k);
    let result = ledger.guarded(k, |k| {
        let three = k.algebra.integer(3);
        k.algebra.build.powi(three, 1_000_000);
        assert!(rules::constant(k, &goal).is_err());
        Err(Open)
    });
    assert_eq!(result.unwrap_err(), OutOfBudget);
    let theorem = ledger.guarded(k, |k| rules::constant(k, &goal)).unwrap();
    ledger.close(k, 0, &theorem);
    assert!(ledger.finish(k).is_ok());
}

/// Each claim is true, but fails outside its ranges or constraints, or if a jump counts as a zero.
#[test]
fn no_point_or_segment_refutes_a_true_claim() {
    let mut random = Random::new();
    for claim in [
        "x in 0..1 where x*x <= 1/2 => x >= 0 && x < 0.75",
        "x in 0..2 => floor(x) - 1/2 != 0",
        "x in 0..2 => x^2 + 1 != 0 && x - 3 != 0 && x + 1 != 0",
        "x in -inf..inf => x + 9 >= x",
    ] {
        let model = oracle::model(claim);
        let checker = Checker::new(&model, None, &budget());
        let nodes = model.graph.below(&model.outputs);
        for _ in 0..2_000 {
            let [a, b, c] =
                [(); 3].map(|()| Rational::fraction(random.pick(&[-5, -1, 0, 1, 3, 7, 13]), 4));
            let node = random.pick(&nodes);
            let forged = Number::Node(node, Interval::point(0.5));
            let point = [random.pick(&[Number::Plain(c.clone()), Number::Ln(c), forged])];
            assert!(checker.at(&point).is_none(), "{claim} at {point:?}");
            let found = checker.at_zero(&point, (0, [a, b]), |slice| {
                let node = slice.import(&model.graph, node);
                Some(slice.algebra.expand(node, Identities::Few)?.top)
            });
            assert!(found.is_none(), "{claim}: {:?}", found.map(|found| found.0));
        }
    }
}
