//! The solutions of a system: boxes and roots in the plane, or in rows over one variable.

use super::axis::Axis;
use super::canvas::{ACROSS, Canvas, DOWN};
use super::raster::Raster;
use super::subject::{Side, Subject};
use crate::problem::{Region, Solutions};
use std::collections::HashSet;

/// A box is drawn with its outline if both sides have this many pixels, and if there is room among
/// so many. The others are drawn as the pixels that they touch.
const MIN_OUTLINED: f64 = 4.0;
const MAX_OUTLINED: usize = 5000;

/// So few pixels would be overlooked, and are drawn this much wider.
const FEW_PIXELS: usize = 40;
const SPECK_WIDTH: f64 = 6.0;

/// Roots within one square of this many pixels share a dot.
const DOT_SPACING: f64 = 4.0;

/// With one variable, each list has a row: its middle, and the height of all.
const ROOTS_ROW: f64 = 165.0;
const INSIDE_ROW: f64 = 285.0;
const UNKNOWN_ROW: f64 = 405.0;
const ROW_HEIGHT: f64 = 60.0;

const EXCLUDED: &str = "#ececec";

struct Layer {
    label: &'static str,
    fill: &'static str,
    outline: &'static str,
    row: f64,
}

const INSIDE: Layer =
    Layer { label: "inside", fill: "#7db4de", outline: "#4f8fc2", row: INSIDE_ROW };
const UNKNOWN: Layer =
    Layer { label: "unknown", fill: "#e8a914", outline: "#b8820a", row: UNKNOWN_ROW };

/// Where boxes go in the picture.
#[derive(Clone, Copy)]
struct Frame {
    x: Axis,
    y: Option<Axis>,
}

impl Frame {
    /// The positions of a box across and down, each with the lower first.
    fn place(self, region: &Region, row: f64) -> (Side, Side) {
        let mut sides = region.iter().map(|(_, side)| side);
        let mut next = |axis: Axis| {
            let side = sides.next().expect("a side for each variable");
            let (a, b) = (axis.pixel(side.lo()), axis.pixel(side.hi()));
            (a.min(b), a.max(b))
        };
        (next(self.x), self.y.map_or((row - ROW_HEIGHT / 2.0, row + ROW_HEIGHT / 2.0), next))
    }
}

pub fn draw(canvas: &mut Canvas, subject: &Subject, solutions: &Solutions) {
    let x = Axis::new(subject.sides[0], 0.0, ACROSS);
    let frame = Frame { x, y: subject.sides.get(1).map(|&side| Axis::new(side, 0.0, DOWN)) };
    canvas.rectangle(ACROSS, DOWN, &format!("fill=\"{EXCLUDED}\""));
    // What is unknown lies on top, so that no pixel of it passes for a solution.
    for (layer, regions) in [(INSIDE, solutions.inside()), (UNKNOWN, solutions.unknown())] {
        if !regions.is_empty() {
            boxes(canvas, frame, &layer, regions);
            canvas.legend(layer.fill, layer.label);
        }
    }
    match frame.y {
        Some(y) => canvas.axes((x, subject.name(0)), (y, subject.name(1))),
        None => {
            canvas.frame((x, subject.name(0)));
            let rows =
                [("roots", ROOTS_ROW), (INSIDE.label, INSIDE_ROW), (UNKNOWN.label, UNKNOWN_ROW)];
            for (label, row) in rows {
                canvas.text((ACROSS.0 - 8.0, row + 4.0), "text-anchor=\"end\"", label);
            }
        }
    }
    if !solutions.roots().is_empty() {
        roots(canvas, frame, solutions.roots());
        canvas.legend_dot("root");
    }
    if frame.y.is_some() {
        canvas.legend(EXCLUDED, "no solution");
    }
}

fn boxes(canvas: &mut Canvas, frame: Frame, layer: &Layer, regions: &[Region]) {
    let (mut outlined, mut raster) = (Vec::new(), Raster::new());
    for region in regions {
        let (across, down) = frame.place(region, layer.row);
        let (width, height) = (across.1 - across.0, down.1 - down.0);
        if width.min(height) >= MIN_OUTLINED && outlined.len() < MAX_OUTLINED {
            let (x, y) = (across.0, down.0);
            outlined.push(format!("M{x:.1} {y:.1}h{width:.1}v{height:.1}h-{width:.1}z"));
        } else {
            raster.touch(across, down);
        }
    }
    let Layer { fill, outline, .. } = layer;
    let widening = if raster.touched() <= FEW_PIXELS { SPECK_WIDTH } else { 0.0 };
    for (path, stroke, width) in
        [(raster.path(), fill, widening), (outlined.concat(), outline, 0.5)]
    {
        if !path.is_empty() {
            canvas.element(&format!(
                "<path d=\"{path}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{width}\"/>"
            ));
        }
    }
}

fn roots(canvas: &mut Canvas, frame: Frame, roots: &[Region]) {
    let mut taken = HashSet::new();
    for root in roots {
        let (across, down) = frame.place(root, ROOTS_ROW);
        let (x, y) = (across.0.midpoint(across.1), down.0.midpoint(down.1));
        if taken.insert([x, y].map(|at| (at / DOT_SPACING) as u32)) {
            canvas.dot((x, y));
        }
    }
}
