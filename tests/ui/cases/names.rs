use enclose::enclose;

fn main() {
    let (c, name) = ([1.0, 2.0], "gain");
    enclose!(x in 1..2 => log(x));
    enclose!(x in 1..2 => f64::gamma(x));
    enclose!(x in 1..2 => x * c.len());
    enclose!(x in 1..2 => hypot(x));
    enclose!(x in 1..2 => x.sqrt(2));
    enclose!(x in 0..1, x in 1..2 => x);
    enclose!(x in 0..1 => c[x]);
    enclose!(x in 0..1 => x * missing);
    enclose!(x in 0..1 => x * name);
    enclose!(x in c => x);
}
