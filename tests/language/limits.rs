//! Each limit, from both sides. Test threads have a stack of 2 MiB.

use crate::{model, normal, refusal};
use enclose_runtime::graph::{Builder, MAX_NODES, Model};
use enclose_runtime::number::Function;

#[track_caller]
fn assert_refused(text: &str, limit: &str) {
    let error = refusal(text);
    assert!(error.message().contains(limit), "{error}");
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}

#[test]
fn text_may_have_16_mib() {
    let problem = "x in 0..1 => x";
    let text = problem.to_owned() + &" ".repeat((16 << 20) - problem.len());
    assert_eq!(model(&text).variables.len(), 1);
    assert_refused(&(text + " "), "16 MiB");
}

#[test]
fn nesting_may_be_256_deep() {
    for (opening, closing) in [
        ("(", ")"),
        ("-(", ")"),
        ("sin(", ")"),
        ("x.max(1 + x*", ")"),
        ("{ let t = ", "; t }"),
        ("if x < 0 || x in 0..", " { x } else { 1 }"),
        ("if x < 0 { 1 } else { ", " }"),
        ("x^-{ let t = x; 2*", " }"),
        ("sum(_ in 0..1 => ", ")"),
        ("x < 0 ? ", " : 1"),
        ("x < 0 && x % Sin[", "] < 1 ? 1 : x"),
        ("-", ""),
        ("x^", ""),
    ] {
        let levels = if opening.starts_with("x^-") { 128 } else { 256 };
        let nested = |n| format!("x in 0..1 => {}x{}", opening.repeat(n), closing.repeat(n));
        assert_eq!(model(&nested(levels)).outputs.len(), 1);
        assert_refused(&nested(levels + 1), "limit of 256");
        assert_refused(&nested(100_000), "limit of 256");
    }
}

#[test]
fn derivatives_are_taken_once_and_within_a_limit() {
    let head = "x: [real; 9000] in 0..1 => { let f = sum(i in 0..9000 => x[i]);";
    assert_eq!(model(&format!("{head} sum(_ in 0..9000 => diff(f, x[0])) }}")).outputs.len(), 1);
    assert_refused(&format!("{head} sum(j in 0..9000 => diff(f, x[j])) }}"), "30,000,000 steps");
}

#[test]
fn ends_that_need_very_many_digits_count_as_long_constants() {
    let range =
        |i| format!("x{i} in 0..sum(k in 1..9 => sqrt(k + {i}.5 + 1e-200) - sqrt(k + {i}.5))");
    assert_eq!(model(&(joined(3, ", ", range) + " => x0")).variables.len(), 3);
    assert_refused(&(joined(1000, ", ", range) + " => x0"), "very long exact constants");
}

#[test]
fn there_may_be_10_000_variables() {
    let text = |count| joined(count, ", ", |i| format!("x{i} in 0..1")) + " => x0";
    assert_eq!(model(&text(10_000)).variables.len(), 10_000);
    assert_refused(&text(10_001), "10,000 variables");
}

#[test]
fn there_may_be_a_million_nodes() {
    let mut builder = Builder::new();
    let mut node = builder.var(0);
    for _ in 1..MAX_NODES {
        node = builder.unary(Function::Sin, node);
    }
    assert_eq!(builder.check(), Ok(()));
    assert_refused(&format!("x in 0..1 => x{}", ".sin()".repeat(MAX_NODES)), "1,000,000 nodes");
}

#[test]
fn constants_may_have_100_000_bits() {
    assert_eq!(normal("2^99999/2^99998 + 1e30000*1e-30000"), "3");
    let (long, tiny) = ("7".repeat(1 << 20), format!("0.{}1", "0".repeat(1 << 20)));
    for constant in [
        "2^100000",
        "2^99999*2",
        "9^9^9^9",
        "2^(10^10)",
        "1e999999999",
        "1e-999999999",
        "1e99999999999999999999",
        "1/3^60000 + 1/5^40000",
        "x²·10⁹⁹⁹⁹⁹⁹",
        &long,
        &tiny,
    ] {
        assert_refused(&format!("x in 0..1 => x + {constant}"), "100,000 bits");
    }
}

#[test]
fn many_long_constants_are_refused_before_they_fill_the_memory() {
    let terms = joined(100_000, " + ", |i| format!("sin(x + 2^{})", 99_999 - i % 20_000));
    assert_refused(&format!("x in 0..1 => {terms}"), "very long exact constants");
}

/// The operands of all nodes.
fn size(model: &Model) -> usize {
    let mut size = 0;
    for id in 0..model.graph.nodes().len() as u32 {
        model.graph.for_each_operand(enclose_runtime::graph::NodeId(id), |_| size += 1);
    }
    size
}

#[test]
fn a_flat_sum_is_not_nesting() {
    let model = model(&format!("x in 0..1 => {}", joined(100_000, " + ", |i| format!("x^{i}"))));
    assert!(size(&model) <= 200_000);
    assert!(model.to_string().ends_with("x^99999 + 1"));
}

#[test]
fn long_chains_stay_linear_and_off_the_stack() {
    const LINKS: usize = 5_000;
    let lets = |step: &dyn Fn(usize) -> String| {
        format!("{{ let t = x; {} t }}", joined(LINKS, " ", |i| format!("let t = {};", step(i))))
    };
    for chain in [
        lets(&|i| format!("t + sin({i}*x)")),
        lets(&|i| format!("t*(x + {i})")),
        lets(&|_| "t*t".into()),
        lets(&|_| "0.3*t + x".into()),
        lets(&|_| "3*t + 1".into()),
        lets(&|i| format!("{{ let u = sqrt(t); t + {i} }}")),
        joined(LINKS, "*", |i| format!("(x + {i})")),
        joined(LINKS, "/", |i| format!("(x + {i})")),
        joined(LINKS, " && ", |i| format!("x < {i}")),
        joined(LINKS, " else ", |i| format!("if x < {i} {{ {i} }}")) + " else { 0 }",
    ] {
        let model = model(&format!("x in 0..1 => {chain}"));
        assert!(size(&model) < 70 * LINKS, "{chain:.80}");
        assert!(model.to_string().len() < 1000 * LINKS, "{chain:.80}");
        let mut copy = Builder::new();
        copy.import(&model.graph, &model.outputs, |_, _| None);
        assert_eq!(copy.check(), Ok(()));
    }
}
