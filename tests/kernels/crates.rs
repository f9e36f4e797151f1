//! Functions as vector and colour crates write them, whose proofs need more than splitting boxes.

in_both_formats! {
    use std::ops::MulAssign;

    #[guard(x in -5..5, low in -1..0, high in 0.5..1 => result in 0..1.000001, report = EDGES)]
    pub fn edges(low: F, high: F, x: F) -> F {
        let t = ((x - low) / (high - low)).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    }

    #[guard(a in -10..10, b in -10..10, t in 0..1 => result in -10.001..10.001, report = MIX)]
    pub fn mix(mut a: [F; 3], b: [F; 3], t: F) -> [F; 3] {
        for (a, b) in a.iter_mut().zip(b) {
            a.mul_assign(1.0 - t);
            *a += b * t;
        }
        a
    }

    #[guard(r in 0..1, g in 0..1, b in 0..1 => result in -1..1, report = HUE)]
    pub fn hue_and_saturation(r: F, g: F, b: F) -> [F; 2] {
        let (most, least) = (r.max(g).max(b), if r < g { r } else { g }.min(b));
        let chroma = most - least;
        if chroma == 0.0 { [0.0; 2] } else { [(g - b) / chroma, chroma / most] }
    }

    #[derive(PartialEq)]
    struct Pair(F, F);

    impl From<[F; 2]> for Pair {
        fn from([x, y]: [F; 2]) -> Self {
            Self(x, y)
        }
    }

    #[guard(x in -1..1, y in -1..1, report = TESTS)]
    pub fn tests(x: F, y: F) -> F {
        let holds = [
            Pair::from([x, y]) == Pair(0.0, 0.25),
            [x, y] != [y, x],
            [x, y].iter().any(|&v| v > 0.5),
            [x, y].iter().all(|&v| v > 0.5),
        ];
        holds.into_iter().fold(0.0, |sum, holds| if holds { sum + 1.0 } else { sum })
    }
}

#[test]
fn a_clamped_parameter_is_split_as_one_input() {
    check!(EDGES, a in -1.0..0.0, b in 0.5..1.0, x in -5.0..5.0 => [edges(a, b, x)]);
}

#[test]
fn components_are_proved_apart() {
    check!(MIX, a in -10.0..10.0, b in -10.0..10.0, t in 0.0..1.0 => mix([a, b, a], [b, a, a], t));
}

#[test]
fn a_difference_is_no_larger_than_the_spread() {
    let mut random = crate::support::Random::new();
    for _ in 0..20_000 {
        let [r, g, b] = [(); 3].map(|()| random.within(0.0..1.0));
        let (narrow, wide) = (
            single::hue_and_saturation(r, g, b).map(f64::from),
            double::hue_and_saturation(r.into(), g.into(), b.into()),
        );
        assert!(narrow.iter().all(|&x| single::HUE.range().contains(x)));
        assert!(wide.iter().all(|&x| double::HUE.range().contains(x)));
    }
}

#[test]
fn equality_and_quantifiers_are_followed() {
    check!(TESTS, x in -1.0..1.0, y in -1.0..1.0 => [tests(x, y)]);
}

#[enclose::guard(h in 0..360, s in 0..1, v in 0..1 => result in -0.001..1.001)]
fn red(h: f32, s: f32, v: f32) -> f32 {
    let (chroma, sector) = (v * s, h / 60.0);
    let part = match sector as u32 {
        1 | 4 => chroma * (1.0 - (sector % 2.0 - 1.0).abs()),
        other if other == 2 || other == 3 => 0.0,
        _ => chroma,
    };
    part + (v - chroma)
}

#[test]
fn a_term_that_cancels_is_not_split() {
    assert_eq!((red(0.0, 1.0, 1.0), red(150.0, 1.0, 1.0)), (1.0, 0.0));
}
