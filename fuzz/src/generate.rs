//! Turns the fuzzer's bytes into problems. Once they run out, every choice is the simplest.

use crate::tree::{BOUND, Condition, Domain, Expr};
use num_rational::BigRational;

const UNARY: [&str; 27] = [
    "abs", "sqrt", "floor", "ceil", "recip", "sin", "cos", "exp", "ln", "cbrt", "exp2", "exp_m1",
    "ln_1p", "log2", "log10", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh",
    "acosh", "atanh", "erf", "erfc",
];
const SEVERAL: [(&str, usize); 7] =
    [("min", 2), ("max", 2), ("clamp", 3), ("hypot", 2), ("atan2", 2), ("powf", 2), ("mul_add", 3)];
const RELATIONS: [&str; 6] = ["<=", ">=", "<", ">", "==", "!="];
/// So many of them may follow `where`.
const IN_WHERE: usize = 5;

pub struct Generator<'a> {
    bytes: std::slice::Iter<'a, u8>,
    /// The names in scope.
    names: Vec<usize>,
    /// Whether all numbers are small and all ranges finite, so that searches get far.
    is_tame: bool,
}

pub fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn infix(operator: char, a: Expr, b: Expr) -> Expr {
    Expr::Infix(operator, Box::new([a, b]))
}

impl<'a> Generator<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes: bytes.iter(), names: Vec::new(), is_tame: bytes.len().is_multiple_of(2) }
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Mostly small, and otherwise near the limits of `f64` or next to a small number.
    pub fn number(&mut self) -> BigRational {
        let whole = self.pick(&[0, 1, -1, 2, -2, 3, -3, 4, 5, -5, 7, 10, -10, 100]);
        let extreme = [-1080, -1074, -1022, -540, -300, -60, -53, -30, 30, 53, 300, 512, 1022];
        let power = |this: &mut Self| fraction(2, 1).pow(this.pick(&extreme));
        match self.below(if self.is_tame { 10 } else { 12 }) {
            0..6 => fraction(whole, 1),
            6..10 => fraction(whole, self.pick(&[2, 4, 3, 10, 7, 1000])),
            10 => fraction(whole, 1) * power(self),
            _ => fraction(whole, 1) + power(self),
        }
    }

    /// Comes before any expression, since it declares the variables.
    pub fn domain(&mut self) -> Domain {
        self.names = (0..=self.below(3)).collect();
        let ranges = (0..self.names.len()).map(|_| {
            let mut ends = [self.number(), self.number()];
            ends.sort();
            ends.map(|end| (self.is_tame || self.below(12) < 11).then_some(end))
        });
        let ranges = ranges.collect();
        let count = self.pick(&[0, 0, 0, 1, 1, 2]);
        let constraints = (0..count).map(|_| self.comparison(2, &RELATIONS[..IN_WHERE])).collect();
        Domain { ranges, constraints }
    }

    /// Any expression, or one of the shapes that the search takes apart.
    pub fn objective(&mut self) -> Expr {
        let variables = self.names.clone();
        let shape = self.below(6);
        if shape < 2 {
            return self.expression(4);
        }
        let mut parts = Vec::new();
        for index in 0..2 + self.below(4) {
            // Each part has one variable, two neighbours, or all.
            let count = if shape == 5 { variables.len() } else { 1 + shape % 2 };
            self.names = (0..count).map(|next| (index + next) % variables.len()).collect();
            let part = if self.below(2) == 0 { self.monomial() } else { self.expression(2) };
            parts.push((self.pick(&['+', '-', '+', '+', '*']), part));
        }
        let first = parts.remove(0).1;
        let whole = parts.into_iter().fold(first, |a, (operator, b)| infix(operator, a, b));
        self.names = vec![BOUND];
        let objective = match self.below(6) {
            0 => Expr::Call(self.pick(&UNARY), vec![whole]),
            1 => Expr::Let(Box::new([whole, self.expression(3)])),
            _ => whole,
        };
        self.names = variables;
        objective
    }

    /// A number times powers of shifted variables.
    fn monomial(&mut self) -> Expr {
        let factor = Expr::Number(self.number());
        self.names.clone().into_iter().fold(factor, |product, name| {
            let base = infix('-', Expr::Name(name), Expr::Number(self.number()));
            let exponent = Expr::Number(fraction(self.pick(&[2, 1, 0, 2, 3, 4]), 1));
            infix('*', product, infix('^', base, exponent))
        })
    }

    fn expression(&mut self, depth: u32) -> Expr {
        let choice = self.below(if depth == 0 { 3 } else { 20 });
        let depth = depth.saturating_sub(1);
        let pair = |this: &mut Self| Box::new([this.expression(depth), this.expression(depth)]);
        match choice {
            0 | 1 => {
                let index = self.below(self.names.len());
                Expr::Name(self.names[index])
            }
            2 if self.below(16) == 15 => Expr::Pi,
            2 => Expr::Number(self.number()),
            3..12 => Expr::Infix(self.pick(&['+', '-', '*', '+', '-', '*', '/']), pair(self)),
            12 | 13 => {
                let exponent = self.pick(&[4, 6, 8, 10, -2, -4, -6, 0, 1, 3, -1, 22]);
                let exponent = Expr::Number(fraction(exponent, 2));
                infix('^', self.expression(depth), exponent)
            }
            14 => Expr::Call(self.pick(&UNARY[..5]), vec![self.expression(depth)]),
            15 | 16 => Expr::Call(self.pick(&UNARY), vec![self.expression(depth)]),
            17 => {
                let (name, count) = self.pick(&SEVERAL);
                Expr::Call(name, (0..count).map(|_| self.expression(depth)).collect())
            }
            18 => Expr::If(Box::new(self.condition(depth.min(2))), pair(self)),
            _ => {
                let value = self.expression(depth);
                self.names.push(BOUND);
                let body = self.expression(depth + 1);
                self.names.pop();
                Expr::Let(Box::new([value, body]))
            }
        }
    }

    pub fn condition(&mut self, depth: u32) -> Condition {
        let pair = |this: &mut Self| Box::new([0, 1].map(|_| this.condition(depth - 1)));
        match self.below(if depth == 0 { 1 } else { 6 }) {
            0..3 => self.comparison(depth, &RELATIONS),
            3 => Condition::And(pair(self)),
            4 => Condition::Or(pair(self)),
            _ => Condition::Not(Box::new(self.condition(depth - 1))),
        }
    }

    fn comparison(&mut self, depth: u32, relations: &[&'static str]) -> Condition {
        Condition::Compare(self.expression(depth), self.pick(relations), self.expression(depth / 2))
    }
}
