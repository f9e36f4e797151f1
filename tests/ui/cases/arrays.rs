use enclose::{enclose, prove};

const N: usize = 4;

macro_rules! scaled {
    ($gain:expr) => {
        enclose!(x: [real; 2] in 0..1 => sum(i in 0..2 => $gain*x[i]))
    };
}

fn main() {
    let taps = [1.0; N];
    enclose!(x: [real; 3] in 0..1 => sum(i in 0..4 => taps[i]*x[i]));
    enclose!(x: [real; N] in 0..1 => x[0]);
    enclose!(sum(i in 0..N => taps[i]));
    enclose!(sum(i in 0..4 => taps[i - 1]));
    enclose!(sum(i in 0..1000000000 => i));
    enclose!(n: int in 0..=3 => taps[n]);
    prove!(n: int in 0..256 => n < 256);
    for i in 0..N {
        scaled!(taps[i]);
    }
}
