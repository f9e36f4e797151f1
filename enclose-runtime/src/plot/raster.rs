//! The pixels that boxes touch, as a path whose size does not depend on their number.

use super::canvas::{ACROSS, DOWN};
use super::subject::Side;
use std::ops::Range;

const WIDTH: usize = (ACROSS.1 - ACROSS.0) as usize;
const HEIGHT: usize = (DOWN.0 - DOWN.1) as usize;

/// For each pixel of the drawing area, row by row, whether a box touches it.
pub struct Raster(Vec<[bool; WIDTH]>);

impl Raster {
    pub fn new() -> Self {
        Self(vec![[false; WIDTH]; HEIGHT])
    }

    /// Adds a box, given the lower position of each side first.
    pub fn touch(&mut self, across: Side, down: Side) {
        let columns = pixels(across, ACROSS.0, WIDTH);
        for row in &mut self.0[pixels(down, DOWN.1, HEIGHT)] {
            row[columns.clone()].fill(true);
        }
    }

    pub fn touched(&self) -> usize {
        self.0.as_flattened().iter().filter(|&&is_touched| is_touched).count()
    }

    /// A rectangle for each run of pixels. Equal rows share theirs.
    pub fn path(&self) -> String {
        let (mut path, mut y) = (String::new(), DOWN.1 as usize);
        for rows in self.0.chunk_by(PartialEq::eq) {
            let (mut x, height) = (ACROSS.0 as usize, rows.len());
            for run in rows[0].chunk_by(PartialEq::eq) {
                let width = run.len();
                if run[0] {
                    path += &format!("M{x} {y}h{width}v{height}h-{width}z");
                }
                x += width;
            }
            y += height;
        }
        path
    }
}

/// Those that a side touches, of `count` pixels from `origin` on. There is at least one.
fn pixels((from, to): Side, origin: f64, count: usize) -> Range<usize> {
    let first = ((from - origin) as usize).min(count - 1);
    first..((to - origin).ceil() as usize).clamp(first + 1, count)
}
