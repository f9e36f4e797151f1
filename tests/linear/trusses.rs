//! Trusses, against the displacement method in exact rationals.

use enclose::Interval;
use enclose::linear::Solver;
use enclose::truss::{Node, Support, Truss};

use crate::support::*;

/// Bays of 4 × 3 from a wall, so that every length is whole. Nodes 0 and 1 are at the wall.
fn layout(bays: usize, braced: bool) -> (Vec<[f64; 2]>, Vec<[usize; 2]>) {
    let nodes = (0..2 * bays + 2).map(|i| [(i / 2 * 4) as f64, (i % 2 * 3) as f64]).collect();
    let bay = [[0, 2], [1, 3], [2, 3], [1, 2], [0, 3]];
    let members = (0..bays).flat_map(|b| {
        bay.map(|ends| ends.map(|i| 2 * b + i)).into_iter().take(4 + usize::from(braced))
    });
    (nodes, members.collect())
}

/// The forces, and the displacements of the nodes that are off the wall.
fn analyse(
    nodes: &[[f64; 2]],
    members: &[[usize; 2]],
    rigidities: &[f64],
    loads: &[f64],
) -> (Vec<Exact>, Vec<Exact>) {
    let n = loads.len();
    let element = |(&[i, j], &rigidity): (&[usize; 2], &f64)| {
        let d = [0, 1].map(|axis| nodes[j][axis] - nodes[i][axis]);
        let length = exact((d[0] * d[0] + d[1] * d[1]).sqrt());
        let places = [(2 * j, d[0]), (2 * j + 1, d[1]), (2 * i, -d[0]), (2 * i + 1, -d[1])];
        let free = places.into_iter().filter(|place| place.0 >= 4);
        let cosines: Vec<_> = free.map(|(k, d)| (k - 4, exact(d) / &length)).collect();
        (exact(rigidity) / length, cosines)
    };
    let elements: Vec<_> = members.iter().zip(rigidities).map(element).collect();
    let mut rows: Vec<_> =
        loads.iter().map(|&f| [vec![exact(0.0); n], vec![exact(f)]].concat()).collect();
    for (k, cosines) in &elements {
        for (i, a) in cosines {
            cosines.iter().for_each(|(j, b)| rows[*i][*j] += k * a * b);
        }
    }
    let u = solve_exactly(rows).unwrap();
    let forces = elements.iter().map(|(k, c)| c.iter().map(|(i, c)| k * c * &u[*i]).sum());
    (forces.collect(), u)
}

#[test]
fn results_hold_those_of_an_exact_truss_within_the_tolerances() {
    let (mut random, mut naive_answers) = (Random::new(), 0);
    for case in 0..90 {
        let (nodes, members) = layout(1 + case % 3, case % 2 == 0);
        let [slop, section, material, load] = [1.0 / 128.0, 0.125, 0.125, 0.5]
            .map(|most| most * random.pick(&[0.0, 1.0 / 256.0, 1.0]));
        let areas: Vec<f64> = members.iter().map(|_| 2.0 + random.unit()).collect();
        let loads: Vec<f64> = (4..2 * nodes.len()).map(|_| random.unit()).collect();
        let rigidities: Vec<f64> = areas.iter().map(|area| area * 1024.0).collect();
        let (forces, moves) = analyse(&nodes, &members, &rigidities, &loads);

        let mut around = |x: f64, radius: f64| x + radius * (random.noise() + iv(-1.0, 1.0));
        let mut truss = Truss::new();
        let nodes: Vec<_> =
            nodes.iter().map(|&[x, y]| truss.node(around(x, slop), around(y, slop))).collect();
        nodes[..2].iter().for_each(|&node| truss.support(node, Support::Pin));
        for (&node, f) in nodes[2..].iter().zip(loads.chunks(2)) {
            truss.load(node, around(f[0], load), around(f[1], load));
        }
        let add = |(&[i, j], &area): (&[usize; 2], _)| {
            truss.member(nodes[i], nodes[j], around(area, section), 1024.0 * around(1.0, material))
        };
        let members: Vec<_> = members.iter().zip(&areas).map(add).collect();

        let naive = truss.solve_with(Solver::HansenBliekRohn).ok();
        naive_answers += usize::from(naive.is_some());
        for solution in naive.into_iter().chain([truss.solve().unwrap()]) {
            for ((&member, force), &area) in members.iter().zip(&forces).zip(&areas) {
                assert!(holds(solution.force(member), force), "case {case}");
                assert!(holds(solution.stress(member), &(force / exact(area))), "case {case}");
            }
            for (&node, u) in nodes[2..].iter().zip(moves.chunks(2)) {
                let (x, y) = solution.displacement(node);
                assert!(holds(x, &u[0]) && holds(y, &u[1]), "case {case}");
            }
        }
    }
    assert!(naive_answers > 30, "{naive_answers}");
}

/// The force in the first member of a braced cantilever.
fn root_force(bays: usize, metre: f64, spread: f64) -> Interval {
    let ((nodes, members), mut truss) = (layout(bays, true), Truss::new());
    let slop = iv(-0.01, 0.01) * spread;
    let nodes: Vec<_> =
        nodes.iter().map(|&[x, y]| truss.node((x + slop) * metre, (y + slop) * metre)).collect();
    nodes[..2].iter().for_each(|&node| truss.support(node, Support::Pin));
    truss.load(nodes[2 * bays], 0, -1000);
    let modulus = 2e11 * (1.0 + iv(-0.1, 0.1) * spread);
    let members: Vec<_> =
        members.iter().map(|&[i, j]| truss.member(nodes[i], nodes[j], 0.005, modulus)).collect();
    truss.solve().unwrap().force(members[0])
}

#[test]
fn the_unit_of_length_does_not_matter() {
    let metres = root_force(4, 1.0, 0.1);
    for metre in [1e-30, 1e3, 1e30] {
        let force = root_force(4, metre, 0.1);
        assert!((force.width() / metres.width() - 1.0).abs() < 1e-6, "{force} for {metres}");
    }
}

#[test]
fn the_excess_width_is_of_second_order() {
    let [fine, coarse] = [1e-3, 0.1].map(|spread| root_force(10, 1.0, spread).width() / spread);
    assert!(coarse < 1.05 * fine, "{coarse} against {fine}");
    assert!(root_force(10, 1.0, 0.0).width() < 1e-6);
}

/// Two pins, and a node between them at this height.
fn arch(height: impl Into<Interval>) -> (Truss, [Node; 3]) {
    let mut truss = Truss::new();
    let nodes = [truss.node(-4, 0), truss.node(4, 0), truss.node(0, height)];
    for foot in &nodes[..2] {
        truss.support(*foot, Support::HeldX);
        truss.support(*foot, Support::HeldY);
        truss.member(*foot, nodes[2], 1, 1);
        truss.load(nodes[2], 0, -3);
    }
    (truss, nodes)
}

#[test]
fn supports_and_loads_add_up() {
    let (mut truss, [left, right, top]) = arch(3);
    let tie = truss.member(left, right, 1, 1);
    let solution = truss.solve().unwrap();
    assert!(holds(solution.displacement(top).1, &(exact(-125.0) / exact(3.0))));
    assert_eq!(solution.displacement(left), (iv(0.0, 0.0), iv(0.0, 0.0)));
    assert!(solution.force(tie).contains(0.0) && solution.force(tie).width() < 1e-12);
    assert!(Truss::new().solve().is_ok() && Truss::new().solve_with(Solver::Auto).is_ok());
}

#[test]
fn bad_input_is_named() {
    let fails = |height: Interval, change: &dyn Fn(&mut Truss, [Node; 3]), cause: &str| {
        let (mut truss, nodes) = arch(height);
        change(&mut truss, nodes);
        assert_fault(truss.solve(), cause);
        assert_fault(truss.solve_with(Solver::Auto), cause);
    };
    let (three, stranger) = (iv(3.0, 3.0), arch(3).1[0]);
    fails(iv(0.0, 0.0), &|_, _| (), "mechanism");
    fails(iv(-0.1, 1.0), &|_, _| (), "mechanism");
    fails(three, &|t, _| _ = t.node(9, 9), "mechanism: node 3");
    fails(Interval::EMPTY, &|_, _| (), "y coordinate of node 2 is empty");
    fails(three, &|t, n| t.load(n[2], f64::INFINITY, 0), "load in x on node 2 is unbounded");
    fails(three, &|t, n| _ = t.member(n[2], n[2], 1, 1), "member 2 may have zero length");
    fails(
        three,
        &|t, n| _ = t.member(n[0], n[2], iv(0.0, 1.0), 1),
        "area of member 2 must be positive",
    );
    fails(three, &|t, n| _ = t.member(n[0], n[2], 1, f64::NAN), "modulus of member 2 is empty");
    fails(
        three,
        &|t, n| _ = t.member(stranger, n[2], 1, 1),
        "member 2 ends at a node of another truss",
    );
    fails(three, &|t, _| t.support(stranger, Support::Pin), "another truss");
    fails(three, &|t, _| t.load(stranger, 1, 1), "another truss");
    assert_fault(arch(1e200).0.solve(), "overflow");
}

#[test]
fn a_solution_knows_only_its_own_truss() {
    let (truss, [left, _, top]) = arch(3);
    let mut clone = truss.clone();
    let added = clone.member(left, top, 1, 1);
    let solution = truss.solve().unwrap();
    assert_fault(solution.try_force(added), "another truss");
    assert_fault(solution.try_displacement(arch(3).1[2]), "another truss");
    assert_eq!(solution.stress(added), Interval::ENTIRE);
    assert!(clone.solve().unwrap().force(added).hi() < 0.0);
}
