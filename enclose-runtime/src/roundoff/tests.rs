//! Random programs, run on real floats and in exact arithmetic.

use super::*;
use crate::number::Rational;

struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        usize::try_from((self.0 >> 11) % count as u64).unwrap()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn random_kernel(random: &mut Random) -> Kernel {
    use Op::*;
    let format = random.pick(&[Format::F32, Format::F64]);
    let scale =
        random.pick(&[1.0, 1.0, 1.0, 3.0, format.tiny() * 4096.0, format.greatest().sqrt()]);
    let (mut kernel, mut pool) = (Kernel::default(), Vec::new());
    let program = &mut kernel.program;
    for _ in 0..2 {
        pool.push(
            program.constant(format, format.nearest(random.pick(&[0.1, 0.5, 1.0, -3.0, 0.0]))),
        );
    }
    for i in 0..1 + random.below(2) {
        let (lo, hi) =
            random.pick(&[(-1.0, 1.0), (0.0, 1.0), (1.0, 2.0), (0.3, 0.4), (-4.0, -0.5)]);
        let range = Floats::between(format.nearest(lo * scale), format.nearest(hi * scale));
        kernel.inputs.push(super::Input { format, whole: false, range });
        pool.push(program.apply(Input(i), format, &[]));
    }
    let always = program.truth(true);
    for _ in 0..2 + random.below(7) {
        let a = random.pick(&pool[pool.len() - 2..]);
        let [b, c, d] = [(); 3].map(|()| random.pick(&pool));
        let (floor, round) = (Whole(super::Whole::Floor), Whole(super::Whole::RoundTiesEven));
        let op = random.pick(&[
            Add, Add, Sub, Sub, Mul, Mul, Mul, Div, Div, Rem, MulAdd, Abs, Neg, Min, Max, floor,
            round, Select, Select,
        ]);
        let (a, b) = if op == Select || random.below(2) == 0 { (a, b) } else { (b, a) };
        let id = match op {
            // Branches that meet where rounding flips the comparison.
            Select if random.below(2) == 0 => {
                let (condition, gap) =
                    (program.less(format, a, b), program.apply(Sub, format, &[a, b]));
                let bent = program.apply(MulAdd, format, &[gap, d, c]);
                kernel
                    .checks
                    .extend([gap, bent].map(|id| Check { when: always, operation: Some(id) }));
                program.select(format, condition, bent, c)
            }
            Select => {
                let condition = program.less(format, a, b);
                program.select(format, condition, c, d)
            }
            Abs | Neg | Whole(_) => program.apply(op, format, &[a]),
            MulAdd => program.apply(op, format, &[a, b, c]),
            _ => program.apply(op, format, &[a, b]),
        };
        kernel.checks.push(Check { when: always, operation: Some(id) });
        pool.push(id);
    }
    kernel.results.extend(pool.last());
    kernel
}

/// Every node's float and ideal value, or `None` if a float is not finite.
fn run(kernel: &Kernel, inputs: &[f64]) -> Option<Vec<(f64, Option<Rational>)>> {
    let mut values: Vec<(f64, Option<Rational>)> = Vec::new();
    for node in &kernel.program.nodes {
        let [a, b, c] = node.args.map(|arg| values.get(arg).map_or(0.0, |value| value.0));
        macro_rules! float {
            ($round:expr) => {{
                let [a, b, c] = [a, b, c].map($round);
                f64::from(match node.op {
                    Op::Input(i) => $round(inputs[i]),
                    Op::Const(bits) => $round(f64::from_bits(bits)),
                    Op::Add => a + b,
                    Op::Sub => a - b,
                    Op::Mul => a * b,
                    Op::Div => a / b,
                    Op::Rem => a % b,
                    Op::MulAdd => a.mul_add(b, c),
                    Op::Abs => a.abs(),
                    Op::Neg => -a,
                    Op::Min | Op::And => a.min(b),
                    Op::Max | Op::Or => a.max(b),
                    Op::Whole(Whole::Floor) => a.floor(),
                    Op::Whole(_) => a.round_ties_even(),
                    Op::Less => u8::from(a < b).into(),
                    _ => [c, b][usize::from(a != 0.0)],
                })
            }};
        }
        let float =
            if node.format == Format::F32 { float!(format::single) } else { float!(f64::from) };
        let exact = Rational::from_f64(float)?;
        let ideal = match node.arity {
            0 => Some(exact),
            _ => ideal(node.op, node.args.map(|arg| values[arg].1.as_ref())),
        };
        values.push((float, ideal));
    }
    Some(values)
}

fn ideal(op: Op, [a, b, c]: [Option<&Rational>; 3]) -> Option<Rational> {
    let (a, half) = (a?, Rational::new(1, 2)?);
    Some(match op {
        Op::Add => a + b?,
        Op::Sub => a - b?,
        Op::Mul => a * b?,
        Op::Div => a * &b?.recip()?,
        Op::Rem => {
            let quotient = a * &b?.recip()?;
            a - &(b? * &if quotient.signum() < 0 { quotient.ceil() } else { quotient.floor() })
        }
        Op::MulAdd => &(a * b?) + c?,
        Op::Abs => a.abs(),
        Op::Neg => -a,
        Op::Min | Op::And => a.min(b?).clone(),
        Op::Max | Op::Or => a.max(b?).clone(),
        Op::Whole(Whole::Floor) => a.floor(),
        Op::Whole(_) => {
            let (up, down) = ((a + &half).floor(), (a - &half).ceil());
            if (&up * &half).is_integer() { up } else { down }
        }
        Op::Less => i64::from(a < b?).into(),
        _ => (if a.is_zero() { c } else { b })?.clone(),
    })
}

/// A float in the range: anywhere, or a few floats from a simple fraction, an end or zero.
fn sample(random: &mut Random, input: &Input) -> f64 {
    let (Floats { lo, hi }, format) = (input.range, input.format);
    let parts = random.pick(&[1, 2, 20, 30, 1 << 50]);
    let x = format.nearest(lo + (hi - lo) * (random.below(parts + 1) as f64 / parts as f64));
    let place = format.ordinal(x) + random.pick(&[0, 0, -1, 1, 2]);
    format.at(place.clamp(format.ordinal(lo), format.ordinal(hi)))
}

#[test]
fn no_run_of_a_random_program_contradicts_a_proof() {
    let (mut random, mut safe) = (Random(0x9e37_79b9_7f4a_7c15), 0);
    let settings = Settings { ulps: 1.0, max_boxes: Some(120) };
    for _ in 0..600 {
        let mut kernel = random_kernel(&mut random);
        if let Err(failure) = prove_safety(&kernel, &settings) {
            assert!(!failure.refuted || run(&kernel, &failure.inputs).is_none(), "{kernel:?}");
            continue;
        }
        let (range, roundoff) =
            (bound_range(&kernel, &settings), bound_roundoff(&kernel, &settings));
        let (result, mut most) = (kernel.results[0], f64::NEG_INFINITY);
        for _ in 0..60 {
            let at: Vec<_> = kernel.inputs.iter().map(|input| sample(&mut random, input)).collect();
            let (float, ideal) = run(&kernel, &at).expect("it was proved safe").swap_remove(result);
            assert!(range.lo <= float && float <= range.hi, "{float} at {at:?} of {kernel:?}");
            let error = ideal.map(|ideal| (&Rational::from_f64(float).unwrap() - &ideal).abs());
            if let Some(bound) = Rational::from_f64(roundoff) {
                assert!(
                    error.is_some_and(|error| error <= bound),
                    "{roundoff} at {at:?} of {kernel:?}"
                );
            }
            most = most.max(float);
        }
        // A claim that a run has broken is never proved, and its counterexample breaks it too.
        let limit = kernel.program.constant(Format::Exact, most);
        let claim = kernel.program.less(Format::Exact, result, limit);
        let failure = prove_claim(&kernel, (claim, &|_| None), roundoff, &settings)
            .expect_err("a run broke it");
        assert!(!failure.refuted || run(&kernel, &failure.inputs).unwrap()[result].0 >= most);
        safe += 1;
    }
    assert!(safe > 300, "only {safe} programs were proved safe");
}
