//! Progress on a terminal, and Ctrl-C.

use crate::{ENDLESS, Run, command};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::{BufRead, BufReader};

/// Starts a search with a terminal for its errors, and interrupts it once progress shows there.
fn interrupt(arguments: &[&str]) -> (String, Run) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    let terminal = File::options().write(true).open(name).unwrap();
    let child = command(arguments).args(["--json", "--timeout=120"]).stderr(terminal).spawn();
    let (child, mut screen) = (child.unwrap(), BufReader::new(File::from(screen)));
    let mut shown = Vec::new();
    screen.read_until(b')', &mut shown).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    (String::from_utf8(shown).unwrap(), child.wait_with_output().unwrap().into())
}

#[test]
fn an_interrupted_range_gives_the_bounds_so_far() {
    let (progress, run) = interrupt(&ENDLESS);
    assert!(progress.contains("gap") && progress.contains("boxes"), "{progress}");
    let range = run.json();
    assert_eq!((run.status, range["stop"].as_str()), (3, Some("interrupted")));
    assert!((0.0..1.0).contains(&range["min"][0].as_f64().unwrap()), "{range}");
    assert!((1.0..=2.0).contains(&range["max"][1].as_f64().unwrap()), "{range}");
}

#[test]
fn an_interrupted_claim_is_unknown() {
    let claim = format!("{} <= 1", ENDLESS[0]);
    let (_, run) = interrupt(&[&[claim.as_str()], &ENDLESS[1..]].concat());
    let verdict = run.json();
    assert_eq!(run.status, 3);
    assert_eq!([&verdict["verdict"], &verdict["stop"]], ["unknown", "interrupted"]);
}

#[test]
fn an_interrupted_system_keeps_its_open_boxes() {
    // A large expression keeps the boxes few.
    let terms = String::from_iter((1..200).map(|n| format!("sin({n}*x*y)/{n}^2 + ")));
    let system = format!("x in 0..3, y in 0..3 where {terms} x == y");
    let (progress, run) =
        interrupt(&[&[system.as_str(), "--solve", "--precision=0"], &ENDLESS[1..]].concat());
    assert!(progress.contains("boxes") && !progress.contains("gap"), "{progress}");
    let found = run.json();
    assert_eq!((run.status, found["stop"].as_str()), (3, Some("interrupted")));
    assert!(found["unknown"][0].is_object());
}
