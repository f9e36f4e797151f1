//! Text as people save and paste it reads as clean text does.

use crate::model;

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
fn a_superscript_is_a_power_and_a_subscript_is_part_of_a_name() {
    let model = model("x₁ in 0..1, θ in 0..1 => -x₁²·θ³");
    assert_eq!(model.graph.show(model.outputs[0], &model.variables), "-x₁^2*θ^3");
}
