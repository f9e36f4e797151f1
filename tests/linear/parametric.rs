//! Systems of affine forms.

use enclose::Affine;
use enclose::linear::AffineMatrix;

use crate::support::*;

fn solve(mut rows: Vec<Vec<Affine>>) -> Result<Vec<Affine>, enclose_runtime::error::Error> {
    let b: Vec<Affine> = rows.iter_mut().filter_map(Vec::pop).collect();
    AffineMatrix::from_rows(rows)?.solve(&b)
}

#[test]
fn solutions_hold_the_exact_ones_at_the_same_parameters() {
    let (mut random, mut answers) = (Random::new(), 0);
    for case in 0..300 {
        let (n, count) = (1 + case % 4, 1 + random.below(4));
        let spread = random.pick(&[0.0, 1.0 / 1073741824.0, 1.0 / 256.0, 1.0 / 16.0, 0.25]);
        let scale = 2_f64.powi(random.pick(&[0, 0, 0, 0, -1000, 1000]));
        let mut coefficient = |k| {
            scale * random.unit() * if k < count { spread * random.pick(&[0.0, 1.0]) } else { 1.0 }
        };
        let entries: Vec<Vec<f64>> =
            (0..n * (n + 1)).map(|_| (0..=count).map(&mut coefficient).collect()).collect();
        let mut parameters: Vec<Affine> = (0..count).map(|_| iv(-1.0, 1.0).into()).collect();
        parameters.push(1.into());
        let form = |entry: &Vec<f64>| parameters.iter().zip(entry).map(|(p, &c)| p * c).sum();
        let rows = entries.chunks(n + 1).map(|row| row.iter().map(form).collect());
        let Ok(x) = solve(rows.collect()) else { continue };
        answers += 1;
        for _ in 0..5 {
            let point: Vec<f64> = (0..count).map(|_| random.noise()).chain([1.0]).collect();
            let value = |entry: &Vec<f64>| {
                point.iter().zip(entry).map(|(&p, &c)| exact(p) * exact(c / scale)).sum()
            };
            let rows = entries.chunks(n + 1).map(|row| row.iter().map(value).collect());
            let solution = solve_exactly(rows.collect()).expect("an answer proves regularity");
            assert!(x.iter().zip(&solution).all(|(x, value)| holds(x.interval(), value)));
            // The forms must also be right about how the solution moves with the parameters.
            let weight = x[0].radius() * random.unit();
            let blend = &x[0] - &x[n - 1] * 0.5 - &parameters[0] * weight;
            let value =
                &solution[0] - &solution[n - 1] * exact(0.5) - exact(point[0]) * exact(weight);
            assert!(holds(blend.interval(), &value));
        }
    }
    assert!(answers > 220, "{answers}");
}

#[test]
fn a_shared_factor_cancels() {
    let k = Affine::new(0.7, 1.3).unwrap();
    let x = solve(vec![vec![&k * 2.0, k.clone(), &k * 4.0], vec![k.clone(), -&k, -&k]]).unwrap();
    assert!(x.iter().zip([1.0, 2.0]).all(|(x, v)| x.interval().contains(v) && x.radius() < 1e-13));
}

#[test]
fn independent_entries_are_solved_too() {
    let n = 24;
    let entry = |i: usize, j: usize| Affine::from(f64::from(i == j || j == n) + iv(-1e-3, 1e-3));
    let x = solve((0..n).map(|i| (0..=n).map(|j| entry(i, j)).collect()).collect()).unwrap();
    // With every entry of the matrix low and the right side high, each unknown is 1.001 / 0.976.
    assert!(x.iter().all(|x| 1.0256 < x.hi() && x.hi() < 1.026));
}

#[test]
fn bad_input_is_named() {
    let one = || Affine::from(1);
    assert_fault(solve(vec![vec![iv(0.0, 2.0).into(), one()]]), "may be singular");
    assert_fault(solve(vec![vec![0.into(), 0.into()]]), "may be singular");
    assert_fault(solve(vec![vec![one(); 3], vec![one(); 2]]), "ragged");
    assert_fault(solve(vec![vec![one(); 3]]), "must be square");
    assert_fault(solve(vec![vec![f64::NAN.into(), one()]]), "entry (0, 0) is empty");
    assert_fault(solve(vec![vec![one(), f64::INFINITY.into()]]), "right side is unbounded");
    assert_fault(solve(vec![vec![1e-300.into(), 1e300.into()]]), "overflow");
}
