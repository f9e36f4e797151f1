//! Random expressions keep their exact value and their undefined points through the parser, the
//! normal form and the printer.

use enclose::Interval;
use enclose_runtime::graph::{Builder, Model, Node};
use enclose_runtime::number::Rational;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::rc::Rc;

/// An expression's text, and its value at `x` and `y` by the definition of the language.
#[derive(Clone)]
struct Sample(String, Rc<Meaning>);

type Meaning = dyn Fn(&BigRational, &BigRational) -> Option<BigRational>;

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

fn sample(
    text: String,
    meaning: impl Fn(&BigRational, &BigRational) -> Option<BigRational> + 'static,
) -> Sample {
    Sample(text, Rc::new(meaning))
}

fn leaf() -> impl Strategy<Value = Sample> {
    let constant =
        (-3..4i32, 1..4i32, prop_oneof![9 => Just(0i32), 1 => -90..90]).prop_map(|(n, d, e)| {
            let value =
                BigRational::new(n.into(), d.into()) * BigRational::from_integer(10.into()).pow(e);
            sample(format!("({n}e{e}/{d})"), move |_, _| Some(value.clone()))
        });
    prop_oneof![
        Just(sample("x".into(), |x, _| Some(x.clone()))),
        Just(sample("y".into(), |_, y| Some(y.clone()))),
        constant,
    ]
}

fn combine((operator, n, operands): (u8, i32, [Sample; 3])) -> Sample {
    let [Sample(a, f), Sample(b, g), Sample(c, h)] = operands;
    match operator {
        0 => sample(format!("({a} + {b})"), move |x, y| Some(f(x, y)? + g(x, y)?)),
        1 => sample(format!("({a} - {b} - {a})"), move |x, y| f(x, y).and(Some(-g(x, y)?))),
        2 => sample(format!("({a} - {b})"), move |x, y| Some(f(x, y)? - g(x, y)?)),
        3 => sample(format!("({a}*{b})"), move |x, y| Some(f(x, y)? * g(x, y)?)),
        4 => sample(format!("({a}/{b}*{c})"), move |x, y| {
            Some(f(x, y)? / g(x, y).filter(|b| !b.is_zero())? * h(x, y)?)
        }),
        5 | 6 => sample(format!("({a}^{n})"), move |x, y| {
            f(x, y).filter(|a| n >= 0 || !a.is_zero()).map(|a| a.pow(n))
        }),
        7 => sample(format!("abs({a}).floor()"), move |x, y| Some(f(x, y)?.abs().floor())),
        8 => sample(format!("clamp({a}, {b}, {c})"), move |x, y| {
            let (value, min, max) = (f(x, y)?, g(x, y)?, h(x, y)?);
            (min <= max).then(|| value.clamp(min, max))
        }),
        9 => sample(format!("if {a} < 0 {{ {b} }} else {{ {c} }}"), move |x, y| {
            if f(x, y)?.is_negative() { g(x, y) } else { h(x, y) }
        }),
        10 => sample(
            format!("if {a} == 0 || !({b} >= 1 && {c} != 1) {{ 1 }} else {{ x }}"),
            move |x, y| {
                let holds = f(x, y)?.is_zero() || g(x, y)? < One::one() || h(x, y)?.is_one();
                Some(if holds { One::one() } else { x.clone() })
            },
        ),
        _ => sample(format!("{{ let y = {a}; {b} }}"), move |x, y| g(x, &f(x, y)?)),
    }
}

fn expression() -> impl Strategy<Value = Sample> {
    leaf().prop_recursive(4, 60, 3, |inner| {
        (0..13u8, -2..3, [inner.clone(), inner.clone(), inner]).prop_map(combine)
    })
}

/// Folding at a point leaves a constant exactly where the expression is defined.
fn value_at(model: &Model, point: [f64; 2]) -> Option<BigRational> {
    let mut builder = Builder::new();
    let root = builder.import(&model.graph, &model.outputs, |builder, id| {
        let Node::Var(index) = model.graph.node(id) else { return None };
        Some(builder.constant(Rational::from_f64(point[index as usize])?))
    })[0];
    builder.graph().as_constant(root).map(Rational::to_big)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_graph_means_what_the_text_does(Sample(text, meaning) in expression()) {
        let parse = |text: &str| crate::model(&format!("x in -2..2, y in -2..2 => {text}"));
        let model = parse(&text);
        let printed = model.graph.show(model.outputs[0], &model.variables);
        let reread = (!printed.contains('…')).then(|| parse(&printed));
        for point in [[0.0, 0.0], [1.0, 0.0], [-1.0, 1.0], [0.5, -1.5]] {
            let [x, y] = point.map(|x| BigRational::from_float(x).unwrap());
            let expected = meaning(&x, &y);
            for model in [Some(&model), reread.as_ref()].into_iter().flatten() {
                prop_assert_eq!(&value_at(model, point), &expected, "{} at {:?}", printed, point);
            }
            let value = model.graph.intervals(&point.map(Interval::from))[model.outputs[0].0 as usize];
            match expected.map(|exact| Rational::from(exact).enclosure()) {
                Some(exact) => prop_assert_eq!(value.range.hull(exact), value.range),
                None => prop_assert!(!value.defined),
            }
        }
    }
}
