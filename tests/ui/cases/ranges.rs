use enclose::enclose;

fn main() {
    enclose!(x in 1..0 => x);
    enclose!(x in [pi, 3] => x);
    enclose!(x in 1 +- -0.1 => x);
    enclose!(x in 0.. => x);
    enclose!(x in 0..ln(0) => x);
    enclose!(x in 0..1, y in 0..x => y);
}
