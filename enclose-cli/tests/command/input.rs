//! Files, standard input, encodings, and the carets under mistakes.

use crate::{feed, folder, run};
use serde_json::json;
use std::fs;

const SAVED: &str = "# Größe\r\n\r\nx in −1..1 // the range\r\n=> x²\u{a0}− x\r\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_result() {
    let path = folder("encodings").join("problem.txt");
    let unmarked = "θ in -1..1 => θ^2 - θ";
    for text in [SAVED, &format!("\u{feff}{SAVED}"), unmarked] {
        for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            fs::write(&path, &bytes).unwrap();
            for run in [feed(&bytes), run(&["--json", "--file", path.to_str().unwrap()])] {
                assert_eq!(run.json()["min"], json!([-0.25, -0.25]));
            }
        }
    }
}

#[test]
fn a_file_needs_no_flag() {
    let path = folder("bare name").join("my problem");
    fs::write(&path, SAVED).unwrap();
    assert_eq!(run(&["--json", path.to_str().unwrap()]).json()["min"], json!([-0.25, -0.25]));
    run(&["missing.txt"]).assert_refused("cannot read missing.txt");
    assert_eq!(run(&["--json", "2.e0"]).json()["min"], json!([2.0, 2.0]));
}

#[test]
fn what_cannot_be_read_is_named() {
    feed(b"x in 0..1\n=> x\xb2").assert_refused("line 2 has the byte 0xb2");
    feed(b"\xff\xfex\0 ").assert_refused("UTF-16, but is cut");
    feed(b"\xff\xfe\0\0x\0\0\0").assert_refused("UTF-32");
    feed(b"").assert_refused("the problem is empty");
    feed(&vec![b' '; (16 << 20) + 1]).assert_refused("16 MiB");
    let folder = folder("unreadable");
    for path in [folder.join("missing.txt"), folder] {
        let path = path.to_str().unwrap();
        run(&["--file", path]).assert_refused(&format!("cannot read {path}"));
    }
}

#[test]
fn a_caret_stands_under_the_mistake() {
    let expected = "\
error: an operator is missing: write `2*θ`
 --> standard input:2:11
  |
2 |  => θ² − 2θ + 1
  |          ^^
";
    assert_eq!(feed("\u{feff}θ in 0..1\r\n\t=> θ² −\u{200b} 2θ + 1\r\n".as_bytes()).err, expected);
    run(&["x in 0..1 => x +"]).assert_refused("1 | x in 0..1 => x +\n  |                 ^\n");
}

#[test]
fn a_long_line_is_cut_around_the_mistake() {
    let terms = "x + ".repeat(10_000);
    let error = feed(format!("x in 0..1 => {terms}log(x) + {terms}1").as_bytes()).err;
    let [.., line, carets] = Vec::from_iter(error.lines())[..] else { panic!("{error}") };
    let column = |text: &str, mark| text.chars().position(|c| c == mark);
    assert!(line.len() < 120 && line.ends_with('…'), "{line}");
    assert_eq!(column(line, 'l'), column(carets, '^'));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let run = run(&["x in 0..1 => x\u{1b}[2J\u{202e}"]);
    run.assert_refused("U+001B");
    assert!(!run.err.contains(['\u{1b}', '\u{202e}']));
}
