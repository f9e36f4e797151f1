#[enclose::proof(x in 0..1 => result <=)]
fn syntax(x: f32) -> f32 { x }

#[enclose::proof(x in 0..1, finite = all)]
fn finite(x: f32) -> f32 { x }

#[enclose::proof(x in 0..1, timeout = 3)]
fn option(x: f32) -> f32 { x }

#[enclose::proof(x in 0..1)]
struct Misplaced;

fn main() {}
