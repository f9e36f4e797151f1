//! The solvers for interval systems.

use enclose::Interval;
use enclose::linear::{Matrix, Solver};
use num_traits::Signed;

use crate::support::*;

const SOLVERS: [Solver; 6] = [
    Solver::Auto,
    Solver::Gauss,
    Solver::PreconditionedGauss,
    Solver::GaussSeidel,
    Solver::HansenBliekRohn,
    Solver::SignAccord,
];

/// Rows that end with their right sides.
type System = Vec<Vec<Interval>>;

fn solve(system: &System, solver: Solver) -> Result<Vec<Interval>, enclose_runtime::error::Error> {
    let n = system.len();
    let a = Matrix::from_rows(system.iter().map(|row| row[..n].to_vec()).collect())?;
    a.solve(&system.iter().map(|row| row[n]).collect::<Vec<_>>(), solver).map(Vec::from)
}

fn random_system(random: &mut Random, n: usize, spread: f64) -> System {
    let mut entry = || {
        let (center, radius) = (random.unit(), spread * random.unit().max(0.0));
        iv(center - radius, center + radius)
    };
    (0..n).map(|_| (0..=n).map(|_| entry()).collect()).collect()
}

/// Checks the answers at points of the system, and counts them.
fn count_answers(system: &System, random: &mut Random, points: usize) -> usize {
    let answers: Vec<_> =
        SOLVERS.iter().filter_map(|&s| Some((s, solve(system, s).ok()?))).collect();
    for _ in 0..if answers.is_empty() { 0 } else { points } {
        let rows = system.iter().map(|row| row.iter().map(|&x| random.within(x)).collect());
        let x = solve_exactly(rows.collect()).expect("an answer proves the matrix regular");
        for (solver, answer) in &answers {
            assert!(answer.iter().zip(&x).all(|(&a, x)| holds(a, x)), "{solver:?} on {system:?}");
        }
    }
    answers.len()
}

#[test]
fn every_answer_holds_the_exact_solutions() {
    let (mut random, mut answers) = (Random::new(), 0);
    for case in 0..200 {
        let spread = random.pick(&[0.0, 1.0 / 1048576.0, 1.0 / 64.0, 0.25]);
        let system = random_system(&mut random, 1 + case % 5, spread);
        answers += count_answers(&system, &mut random, if spread == 0.0 { 1 } else { 6 });
    }
    assert!(answers > 900, "{answers}");
}

#[test]
fn so_it_does_from_subnormal_to_overflow() {
    let (mut random, mut answers) = (Random::new(), 0);
    for case in 0..60 {
        let (n, spread) = (1 + case % 3, random.pick(&[0.0, 1.0 / 64.0]));
        let mut scale = || 2_f64.powi(random.pick(&[-535, -300, 0, 0, 300, 511]));
        let columns: Vec<f64> = (0..=n).map(|_| scale()).collect();
        let rows: Vec<f64> = (0..n).map(|_| scale()).collect();
        let mut system = random_system(&mut random, n, spread);
        for (row, factor) in system.iter_mut().zip(rows) {
            row.iter_mut().zip(&columns).for_each(|(x, &column)| *x = *x * factor * column);
        }
        answers += count_answers(&system, &mut random, 1);
    }
    assert!(answers > 280, "{answers}");
}

/// The hull's ends are solutions of the systems that take every entry at an end.
#[test]
fn sign_accord_gives_the_hull_just_when_the_matrix_is_regular() {
    let (mut random, mut outcomes) = (Random::new(), [0, 0]);
    for _ in 0..120 {
        let system = random_system(&mut random, 2, 1.0);
        let corner = |bits: usize| -> Vec<Vec<Exact>> {
            let end =
                |x: Interval, k: usize| exact(if bits >> k & 1 == 0 { x.lo() } else { x.hi() });
            (0..2).map(|i| (0..3).map(|j| end(system[i][j], 3 * i + j)).collect()).collect()
        };
        let sign = |a: Vec<Vec<Exact>>| (&a[0][0] * &a[1][1] - &a[0][1] * &a[1][0]).signum();
        let first = sign(corner(0));
        let regular = (0..64).all(|bits| sign(corner(bits)) * &first == exact(1.0));
        let answer = solve(&system, Solver::SignAccord);
        assert_eq!(answer.is_ok(), regular, "{system:?}");
        outcomes[usize::from(regular)] += 1;
        let Ok(answer) = answer else { continue };
        let solutions: Vec<_> = (0..64).filter_map(|bits| solve_exactly(corner(bits))).collect();
        for (i, &x) in answer.iter().enumerate() {
            let values = solutions.iter().map(|solution| &solution[i]);
            for (end, value) in [(x.lo(), values.clone().min()), (x.hi(), values.max())] {
                assert!(holds(x, value.unwrap()) && holds(end + iv(-1e-12, 1e-12), value.unwrap()));
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn auto_solves_a_matrix_that_is_regular_but_not_strongly() {
    // Blocks whose determinant is at least 2, beside an identity that makes it too large for
    // `Auto` to start with the hull.
    let wide = iv(1.0, 1000.0);
    let entry = |i: usize, j: usize| match (i, j) {
        (1, 0) => -wide,
        (0..2, 0..2) => wide,
        _ => Interval::from(i32::from(i == j || j == 11)),
    };
    let system: System = (0..11).map(|i| (0..12).map(|j| entry(i, j)).collect()).collect();
    assert_fault(solve(&system, Solver::HansenBliekRohn), "strongly regular");
    assert!(solve(&system, Solver::Auto).unwrap()[1].hi() < 1.0 + 1e-12);
}

/// No approximation is exact here, and no last rounding hides an error in an unknown that is 0.
#[test]
fn unknowns_that_cancel_to_zero_are_held() {
    let mut random = Random::new();
    for _ in 0..40 {
        let mut system = random_system(&mut random, 4, 0.0);
        system.iter_mut().for_each(|row| row[0] = 3.0 * row[4]);
        assert_eq!(count_answers(&system, &mut random, 1), SOLVERS.len());
    }
}

#[test]
fn a_hilbert_matrix_is_solved_to_nearly_full_precision() {
    let n = 9;
    let entry =
        |i: usize, j: usize| Interval::from(if j == n { 1 } else { 12_252_240 / (i + j + 1) });
    let system: System = (0..n).map(|i| (0..=n).map(|j| entry(i, j)).collect()).collect();
    assert!(count_answers(&system, &mut Random::new(), 1) >= 5);
    for solver in [Solver::SignAccord, Solver::HansenBliekRohn] {
        assert!(solve(&system, solver).unwrap().iter().all(|x| x.width() < 1e-9), "{solver:?}");
    }
}

#[test]
fn a_large_system_holds_its_planted_solution() {
    let (n, mut random) = (70, Random::new());
    let x: Vec<f64> = (0..n).map(|_| random.unit()).collect();
    let mut system = random_system(&mut random, n, 1.0 / 1073741824.0);
    for row in &mut system {
        row[n] = row.iter().zip(&x).map(|(a, &x)| Interval::from(a.lo()) * x).sum();
    }
    for solver in [Solver::Auto, Solver::PreconditionedGauss, Solver::GaussSeidel] {
        let answer = solve(&system, solver).unwrap();
        assert!(answer.iter().zip(&x).all(|(a, &x)| a.contains(x) && a.width() < 1e-4));
    }
    assert_fault(solve(&system, Solver::SignAccord), "at most 20 unknowns");
}

#[test]
fn singular_matrices_get_no_answer() {
    let points = |rows: &[&[i32]]| -> System {
        rows.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect()
    };
    let mut at_an_edge = points(&[&[1, 1, 0], &[1, 1, 0]]);
    at_an_edge[0][0] = iv(1.0, 2.0);
    let consistent = points(&[&[1, 2, 3, 6], &[4, 5, 6, 15], &[7, 8, 9, 24]]);
    for system in [points(&[&[0, 0]]), at_an_edge, consistent] {
        SOLVERS.into_iter().for_each(|s| assert_fault(solve(&system, s), "may be singular"));
    }
}

#[test]
fn bad_input_is_named() {
    let one = Interval::from(1);
    assert_fault(Matrix::from_rows(vec![vec![one; 2], vec![one]]), "row 1 has length 1");
    assert_fault(Matrix::from_rows(vec![]), "empty");
    assert_fault(Matrix::from_rows(vec![vec![]]), "empty");
    assert_fault(Matrix::from_rows(vec![vec![one, Interval::EMPTY]]), "entry (0, 1) is empty");
    assert_fault(Matrix::from_rows(vec![vec![Interval::ENTIRE]]), "entry (0, 0) is unbounded");
    let [square, wide] = [1, 2].map(|n| Matrix::from_rows(vec![vec![one; n]]).unwrap());
    for solver in SOLVERS {
        assert_fault(wide.solve(&[one], solver), "must be square");
        assert_fault(square.solve(&[], solver), "right side has length 0");
        assert_fault(square.solve(&[Interval::ENTIRE], solver), "right side is unbounded");
        assert_fault((&square * 1e-300).solve(&[1e300.into()], solver), "overflow");
    }
}
