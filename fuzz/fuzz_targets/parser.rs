//! Any text is read or refused, and an expression prints as text with the same value.

#![no_main]

use enclose_runtime::error::Error;
use enclose_runtime::graph::{Model, Value};
use enclose_runtime::number::Interval;
use enclose_runtime::syntax::{Kind, parse, parse_system};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Most inputs would otherwise end in their ranges.
    check(&format!("x in -1..1, y in 0..2 => {text}"));
    check(&format!("v: [real; 3] in -1..1, n: int in 0..=9 => sum(i in 0..3 => {text})"));
    check(text);
    check_system(&format!("x in -1..1, y in 0..2 where {text}"));
    check_system(text);
});

fn check_place(text: &str, error: &Error) {
    let span = error.span().expect("a place");
    assert!(text.get(span).is_some() && error.line().is_some(), "{text}: {error}");
}

/// A system has no output, is no problem, and becomes one with an output.
fn check_system(text: &str) {
    let system = match parse_system(text) {
        Ok(system) => system,
        Err(error) => return check_place(text, &error),
    };
    assert!(system.kind == Kind::System && system.model.outputs.is_empty(), "{text}");
    assert!(!system.model.to_string().contains("=>") && parse(text).is_err(), "{text}");
    match parse(&format!("{text}\n=> 0")) {
        Ok(problem) => assert_eq!(problem.model.constraints.len(), system.model.constraints.len()),
        Err(error) => assert!(error.message().contains("limit"), "{text}: {error}"),
    }
}

fn check(text: &str) {
    let parsed = match parse(text) {
        Ok(parsed) => parsed,
        Err(error) => return check_place(text, &error),
    };
    let model = parsed.model;
    assert!(model.to_string().contains("=> "));
    assert!(model.ends().iter().all(|(lo, hi)| lo.lo() <= hi.hi()), "{text}");
    for variable in model.variables.iter().filter(|variable| variable.whole) {
        let mut ends = [variable.lo, variable.hi].into_iter().flatten();
        assert!(ends.all(|end| model.graph.as_constant(end).unwrap().is_integer()), "{text}");
    }
    let is_cut = model.graph.show(model.outputs[0], &model.variables).contains('…');
    if parsed.kind == Kind::Claim || is_cut {
        return;
    }
    // An element cannot be declared alone, so each variable gets a plain name.
    let mut plain = model.variables.clone();
    plain.iter_mut().zip(0..).for_each(|(variable, index)| variable.name = format!("v{index}").into());
    let printed = model.graph.show(model.outputs[0], &plain);
    let ranges = String::from_iter(plain.iter().map(|v| format!("{} in 0..1,", v.name)));
    let again = match parse(&format!("{ranges} => {printed}")) {
        Ok(again) => again.model,
        Err(error) if error.message().contains("limit") => return,
        Err(error) => panic!("{text} prints as {printed}: {error}"),
    };
    for x in [0.0, 1.0, -0.75] {
        let (a, b) = (value(&model, x), value(&again, x));
        let agree = !(a.defined || b.defined) || !a.range.intersect(b.range).is_empty();
        assert!(agree, "{text} prints as {printed}: {a:?} and {b:?} at {x}");
    }
}

fn value(model: &Model, x: f64) -> Value {
    let point = (1..=model.variables.len()).map(|index| Interval::from(x * index as f64));
    model.graph.intervals(&Vec::from_iter(point))[model.outputs[0].0 as usize]
}
