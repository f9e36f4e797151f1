//! Text as people save and paste it reads as clean text does.

use crate::{model, normal};

#[test]
fn pasted_text_gives_the_same_model() {
    let clean = "x in -0.5..pi where x >= 1e-3, x <= 2 => 3*x^2 - x^-12/4";
    let replacements = [
        ("x in", "\u{feff}x in"),
        (" ", "\r\n"),
        (" ", "\n\n\t"),
        (" ", " # a comment => 1\n"),
        (" ", " // a comment\r"),
        (" ", " /* a comment */ "),
        (" ", "\u{a0}"),
        (" ", "\u{202f}\u{200b}"),
        ("^", "**"),
        ("0.5", ".5"),
        ("-", "−"),
        (" - ", " – "),
        ("*", "×"),
        ("*", "·"),
        ("/", "÷"),
        ("pi", "π"),
        ("<=", "≤"),
        (">=", "≥"),
        ("=>", "⇒"),
        (" in ", " ∈ "),
        ("^2", "²"),
        ("^-12", "⁻¹²"),
        ("1e-3", "1.E-03"),
    ];
    for (plain, pasted) in replacements {
        let text = clean.replace(plain, pasted);
        assert_ne!(text, clean);
        assert_eq!(model(&text).to_string(), model(clean).to_string(), "{text}");
    }
}

#[test]
fn other_languages_keep_their_meaning() {
    for (pasted, clean) in [
        ("np.sin(x) + math.cos(y) + numpy.arctan2(y, x)", "sin(x) + cos(y) + atan2(y, x)"),
        ("np.log(x) + Math.max(x, y, z) + np.minimum(x, y)", "ln(x) + max(x, y, z) + min(x, y)"),
        ("f64::sin(x) + f32::round(y) + libm::expm1(z)", "sin(x) + round(y) + exp_m1(z)"),
        ("Sin[x]^2 + ArcCos[Sqrt[y]] + Log[z]", "sin(x)^2 + acos(sqrt(y)) + ln(z)"),
        ("np.pi*Math.PI + math.e", "pi^2 + exp(1)"),
        ("-x.^2 .* y ./ z", "-x^2*y/z"),
        (
            "x < 0 || y < 0 ? x : y < 1 ? y + 1 : z",
            "if x < 0 || y < 0 { x } else if y < 1 { y + 1 } else { z }",
        ),
        ("x*y % 2*z", "((x*y) % 2)*z"),
        ("5 % -x", "5 % (-x)"),
    ] {
        assert_eq!(normal(pasted), normal(clean), "{pasted}");
    }
    assert_eq!(
        enclose::enclose!(x in 0..1 => x > 0.5 ? f64::sqrt(4*x) : -7 % 4).to_string(),
        "[-3, 2]"
    );
}

#[test]
fn ranges_come_in_several_forms() {
    let clean = model("x in -1..1, y in -1..1 where x < y, y <= 0 => x*y").to_string();
    for ranges in [
        "x, y in -1..1",
        "x in -1..1; y: real in -1..1;",
        "x in -1..1\r\ny in -1..1\r\n",
        "-1 <= x <= 1, 1 ≥ y ≥ -1",
        "-1 <= x <= 1\n-1 <= y <= 2\n- 1",
    ] {
        assert_eq!(
            model(&format!("{ranges} where x < y; y <= 0 => x*y")).to_string(),
            clean,
            "{ranges}"
        );
    }
    let open = model("0 < x <= 1, -inf < y < 2 => x*y").to_string();
    assert_eq!(open, model("x in 0..1, y in -inf..2 where 0 < x, y < 2 => x*y").to_string());
}

#[test]
fn a_superscript_is_a_power_and_a_subscript_is_part_of_a_name() {
    let model = model("x₁ in 0..1, θ in 0..1 => -x₁²·θ³");
    assert_eq!(model.graph.show(model.outputs[0], &model.variables), "-x₁^2*θ^3");
}
