use enclose::enclose;

fn main() {
    let n = 3;
    enclose!();
    enclose!(x in 0..1);
    enclose!(x in 0..1 => x +);
    enclose!(x in 0..1 => 2x);
    enclose!(x in 0..1 => x + 5%);
    enclose!(x in 0..1 => x * n as f64);
    enclose!(x in 0..1 => x # 2);
    enclose!(x in 0..1 => 0,5 * x);
    enclose!("x in 0..1 => x");
    enclose!(x in 0..1 where x = 0.5 => x);
    enclose!(x in 0..1 => if x < 0.5 { x });
}
