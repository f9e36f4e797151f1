//! Random programs with branches, casts, infinities, and the shapes that the exact facts look for.

use crate::number::{Binary, Function};
use crate::roundoff::{
    Bitwise, Check, Finite, Floats, Format, Id, Input, Kernel, Op, Program, Whole,
};

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self((seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        usize::try_from((self.0 >> 11) % count as u64).unwrap()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

pub fn random_kernel(random: &mut Random) -> Kernel {
    let format = random.pick(&[Format::F32, Format::F64]);
    let finite = random.pick(&[Finite::All, Finite::All, Finite::Result]);
    let scale = random.pick(&[
        1.0,
        1.0,
        1.0,
        1.0,
        3.0,
        format.tiny() * 4096.0,
        format.greatest().sqrt(),
        format.greatest() / 4.0,
    ]);
    let (mut kernel, mut pool) =
        (Kernel { program: Program::new(finite), ..Kernel::default() }, Vec::new());
    let program = &mut kernel.program;
    let always = program.truth(true);
    if finite == Finite::Result && random.below(3) == 0 {
        pool.push(
            program.constant(format, random.pick(&[f64::INFINITY, f64::NEG_INFINITY, f64::NAN])),
        );
    }
    for _ in 0..2 {
        pool.push(
            program.constant(format, format.nearest(random.pick(&[0.1, 0.5, 1.0, 2.0, -3.0, 0.0]))),
        );
    }
    for i in 0..random.pick(&[1, 1, 2, 2, 3]) {
        let (lo, hi) = random.pick(&[
            (-1.0, 1.0),
            (0.0, 1.0),
            (0.0, 1.0),
            (1.0, 2.0),
            (0.3, 0.4),
            (-4.0, -0.5),
            (1e-9, 4.0),
        ]);
        let range = Floats::between(format.nearest(lo * scale), format.nearest(hi * scale));
        kernel.inputs.push(Input { format, whole: false, range });
        pool.push(program.apply(Op::Input(i), format, &[]));
    }
    if let ([.., a, b], 0) = (&pool[..], random.below(3)) {
        let sum = program.apply(Op::Add, Format::Exact, &[*a, *b]);
        let (format, low, high) = random.pick(&[
            (format, *a, *b),
            (format, *b, *a),
            (Format::Exact, pool[pool.len() - 3], sum),
        ]);
        kernel.assumption = program
            .value(low)
            .is_none_or(f64::is_finite)
            .then(|| program.at_most(format, low, high));
    }
    for _ in 0..1 + random.below(7) {
        let id = random_node(random, program, format, &pool);
        pool.push(id);
    }
    kernel.results.extend(pool.last());
    let is_checked = |&id: &Id| match finite {
        Finite::All => program.op(id).can_fault() && program.format(id) != Format::Exact,
        Finite::Result => id == kernel.results[0],
    };
    kernel.checks = (0..program.size())
        .filter(is_checked)
        .map(|id| Check { when: always, operation: Some(id) })
        .collect();
    kernel
}

fn random_node(random: &mut Random, program: &mut Program, format: Format, pool: &[Id]) -> Id {
    use Op::*;
    let last = random.pick(&pool[pool.len() - 2..]);
    let [other, c, d] = [(); 3].map(|()| random.pick(pool));
    let (a, b) = random.pick(&[(last, other), (other, last)]);
    let op = random.pick(&[Add, Add, Sub, Sub, Mul, Mul, Mul, Div, Div, Rem, Min, Max]);
    let whole = random.pick(&[
        self::Whole::Floor,
        self::Whole::Ceil,
        self::Whole::Trunc,
        self::Whole::Round,
        self::Whole::RoundTiesEven,
    ]);
    let test = match random.below(5) {
        0 => program.at_most(format, a, b),
        1 if program.may_be_nan(a) => program.is_nan(a),
        2 if program.may_be_nan(a) => program.is_infinite(a),
        _ => program.less(format, a, b),
    };
    let (half, shape) = (program.constant(format, 0.5), random.below(36));
    let mut apply = |op: Op, args: &[Id]| program.apply(op, format, args);
    match shape {
        0 | 1 => program.select(format, test, c, d),
        2 => program.select(format, test, a, b),
        // Branches that meet where rounding flips the comparison.
        3 => {
            let gap = apply(Sub, &[a, b]);
            let bent = apply(MulAdd, &[gap, d, c]);
            program.select(format, test, bent, c)
        }
        4 => apply(MulAdd, &[a, b, c]),
        5 | 6 => apply(random.pick(&[Abs, Neg, Sqrt, Powi(2), Powi(3)]), &[last]),
        7 => apply(Whole(whole), &[last]),
        8 => {
            let rounded = apply(Whole(whole), &[last]);
            apply(Sub, &[last, rounded])
        }
        9 => {
            let other = if format == Format::F32 { Format::F64 } else { Format::F32 };
            let [a, b] = [a, b].map(|id| program.apply(Cast, other, &[id]));
            let inner = program.apply(op, other, &[a, b]);
            program.apply(Cast, format, &[inner])
        }
        // The steps of a two-sum, and now and then a wrong one.
        10 | 11 => {
            let s = apply(random.pick(&[Add, Add, Add, Sub]), &[a, b]);
            let z = apply(Sub, &[s, random.pick(&[a, a, a, c])]);
            let (part, rest) = (apply(Sub, &[s, z]), apply(random.pick(&[Sub, Sub, Add]), &[b, z]));
            let more = apply(Sub, &[random.pick(&[a, a, b]), part]);
            let total = apply(random.pick(&[Add, Add, Sub]), &[more, rest]);
            random.pick(&[part, rest, more, total, total])
        }
        12 => {
            let product = apply(Mul, &[a, b]);
            let opposite = apply(Neg, &[product]);
            apply(
                MulAdd,
                &[a, random.pick(&[b, b, c]), random.pick(&[opposite, opposite, product])],
            )
        }
        // One operation on related operands, twice.
        13..=16 => {
            let [x, y] = [a, b].map(|id| apply(Neg, &[id]));
            let first = apply(op, &[a, b]);
            let second =
                apply(op, &random.pick(&[[x, b], [x, y], [b, a], [c, b], [a, c], [y, x], [c, d]]));
            apply(random.pick(&[Add, Sub, Sub, Div]), &[first, second])
        }
        17 => {
            let (x, y) = (apply(Mul, &[a, a]), apply(Mul, &[b, b]));
            let square = apply(Add, &[x, y]);
            let length = apply(Sqrt, &[square]);
            apply(Div, &[random.pick(&[a, a, c]), length])
        }
        18 => {
            let sum = apply(Add, &[a, b]);
            let mean = apply(Mul, &[sum, half]);
            apply(Sub, &[mean, a])
        }
        // Neumaier's residual, and now and then one with its branches exchanged.
        21 | 25 => {
            let (s, sizes) = (apply(Add, &[a, b]), [a, b].map(|id| apply(Abs, &[id])));
            let mut branches = [[a, b], [b, a]].map(|[large, small]| {
                let z = apply(Sub, &[large, s]);
                apply(Add, &[z, small])
            });
            branches.rotate_left(random.below(2));
            let test = program.at_most(format, sizes[1], sizes[0]);
            program.select(format, test, branches[0], branches[1])
        }
        // A step and its mirror image.
        23 => {
            let opposite = apply(Neg, &[last]);
            let steps = [last, opposite].map(|id| apply(Whole(whole), &[id]));
            apply(Add, &steps)
        }
        // An operand at the edge of its domain.
        24 => {
            let operand = apply(random.pick(&[Add, Sub]), &[a, b]);
            apply(Sqrt, &[operand])
        }
        // A sum of two multiples of one factor.
        22 => {
            let (first, second) = (apply(Mul, &[a, b]), apply(random.pick(&[Mul, Div]), &[a, c]));
            apply(random.pick(&[Add, Sub]), &[random.pick(&[a, first]), second])
        }
        // A float times a multiple of itself.
        26 => {
            let (opposite, factor) = (apply(Neg, &[a]), random.pick(&[half, c]));
            let multiple = apply(
                random.pick(&[Mul, Div]),
                &random.pick(&[[a, factor], [factor, opposite], [opposite, factor]]),
            );
            apply(Mul, &[multiple, random.pick(&[a, a, opposite, b])])
        }
        // A clamp, and two orders that may chain.
        27 => program.select(format, test, random.pick(&[a, b, c]), random.pick(&[a, b, d])),
        28 => {
            let gap = apply(Sub, &[c, a]);
            let second = random
                .pick(&[Program::less, Program::at_most].map(|test| test(program, format, b, c)));
            let both = program.and(test, second);
            program.select(format, both, gap, half)
        }
        // The steps of compiled code, on whole numbers.
        29 | 30 => {
            const TABLE: &[u64] =
                &[3f64.to_bits(), (-0.25f64).to_bits(), 0, 7f64.to_bits(), 1f64.to_bits()];
            let exponent = program.apply(Exponent(format), Format::F64, &[a]);
            let whole = program.apply(Whole(whole), format, &[b]);
            let whole = program.apply(Cast, Format::F64, &[whole]);
            let bitwise =
                Bitwise(random.pick(&[self::Bitwise::And, self::Bitwise::Or, self::Bitwise::Xor]));
            let mixed = program.apply(
                random.pick(&[bitwise, bitwise, Sub, Rem]),
                Format::F64,
                &[exponent, whole],
            );
            let entry = program.apply(Table(TABLE), Format::F64, &[random.pick(&[whole, mixed])]);
            program.apply(Cast, format, &[random.pick(&[exponent, mixed, entry])])
        }
        19 => apply(
            Call(random.pick(&[
                Function::Exp,
                Function::Ln,
                Function::Sin,
                Function::Atan,
                Function::Acos,
            ])),
            &[last],
        ),
        20 => apply(Call2(random.pick(&[Binary::Pow, Binary::Hypot])), &[a, b]),
        _ => apply(op, &[a, b]),
    }
}

/// The computation of a node over the reals, as a claim would write it. It reads the float of any
/// part that is not arithmetic.
pub fn specification(kernel: &mut Kernel, id: Id) -> Id {
    let node = kernel.program.nodes[id];
    let [a, b, _] = node.args;
    let is_plain = kernel.program.finite() == Finite::All;
    match node.op {
        Op::Add | Op::Mul | Op::Div | Op::Sub if is_plain => {
            let (a, mut b) = (specification(kernel, a), specification(kernel, b));
            let program = &mut kernel.program;
            if node.op == Op::Sub {
                let minus_one = program.constant(Format::Exact, -1.0);
                b = program.apply(Op::Mul, Format::Exact, &[minus_one, b]);
            }
            program.apply(
                if node.op == Op::Sub { Op::Add } else { node.op },
                Format::Exact,
                &[a, b],
            )
        }
        Op::Cast | Op::Whole(_) if is_plain => specification(kernel, a),
        _ if is_plain => id,
        _ => (0..id).find(|&id| kernel.program.op(id) == Op::Input(0)).unwrap_or(id),
    }
}

/// An input. Each float is anywhere, tiny, the one before it, or a few floats from a simple
/// fraction, an end or zero.
pub fn sample(random: &mut Random, kernel: &Kernel) -> Vec<f64> {
    let mut previous = 0.0;
    let float = |input: &Input| {
        let (Floats { lo, hi, .. }, format) = (input.range, input.format);
        let parts = random.pick(&[1, 2, 20, 30, 1 << 50, 1 << 50]);
        let share = random.below(parts + 1) as f64 / parts as f64;
        let even = lo * (1.0 - share) + hi * share;
        let tiny = even * 0.5f64.powf(random.below(160) as f64);
        let place =
            format.ordinal(format.nearest(random.pick(&[even, even, even, even, tiny, previous])));
        previous = format
            .at((place + random.pick(&[0, 0, -1, 1, 2]))
                .clamp(format.ordinal(lo), format.ordinal(hi)));
        previous
    };
    kernel.inputs.iter().map(float).collect()
}
