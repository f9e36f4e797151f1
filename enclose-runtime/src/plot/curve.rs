//! One variable: the curve inside its enclosure.

use super::axis::{Axis, along, extent};
use super::canvas::{ACROSS, Canvas, DOWN, INFEASIBLE, UNDEFINED};
use super::mark::Mark;
use super::subject::{Feasible, Side, Subject};
use crate::number::Interval;

const STRIPS: usize = 112;
const POINTS_PER_STRIP: usize = 8;
const BOXES_PER_STRIP: u64 = 64;

const BAND: &str = "#a9cbe8";
const CURVE: &str = "#14457b";

struct Strip {
    side: Side,
    range: Interval,
    feasible: Feasible,
}

impl Strip {
    fn colour(&self) -> &'static str {
        match (self.range.is_empty(), self.feasible) {
            (false, _) => BAND,
            (true, Feasible::Everywhere) => UNDEFINED,
            (true, _) => INFEASIBLE,
        }
    }
}

pub fn draw(canvas: &mut Canvas, subject: &Subject, whole: Side, marks: &[Mark]) {
    let count = (subject.affordable_boxes() / BOXES_PER_STRIP as usize).clamp(8, STRIPS);
    let edge = |index: usize| along(whole, index as f64 / count as f64);
    let strips = Vec::from_iter((0..count).map(|index| {
        let side = (edge(index), edge(index + 1));
        let (range, feasible) = subject.bound(&[side], BOXES_PER_STRIP);
        Strip { side, range, feasible }
    }));
    let ranges = strips.iter().map(|strip| strip.range).filter(|range| !range.is_empty());
    let (lo, hi) = extent(ranges.flat_map(|range| [range.lo(), range.hi()]));
    let values = if subject.is_claim { (lo.min(0.0), hi.max(0.0)) } else { (lo, hi) };
    let (x, y) = (Axis::new(whole, 0.0, ACROSS), Axis::new(values, 0.07, DOWN));

    let path = path(subject, &strips, x, y);
    canvas.clipped(|canvas| {
        for strip in &strips {
            let (lo, hi) = (y.pixel(strip.range.lo()), y.pixel(strip.range.hi()));
            let down = if strip.range.is_empty() { DOWN } else { (lo + 1.5, hi - 1.5) };
            let style = format!("fill=\"{}\" shape-rendering=\"crispEdges\"", strip.colour());
            canvas.rectangle((x.pixel(strip.side.0), x.pixel(strip.side.1)), down, &style);
        }
        if subject.is_claim {
            let style = "stroke=\"#e4572e\" stroke-dasharray=\"5 4\"";
            canvas.line((ACROSS.0, y.pixel(0.0)), (ACROSS.1, y.pixel(0.0)), style);
        }
        canvas.element(&format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{CURVE}\" stroke-width=\"1.4\" \
             stroke-linejoin=\"round\"/>"
        ));
    });
    let quantity = if subject.is_claim { "margin: the claim fails below 0" } else { "value" };
    canvas.axes((x, subject.name(0)), (y, quantity));
    // An equation leaves single points, and no line between them.
    if path.contains('L') {
        canvas.legend(CURVE, "curve");
    }
    for (colour, label) in
        [(BAND, "proved bounds"), (INFEASIBLE, "not feasible"), (UNDEFINED, "undefined")]
    {
        if strips.iter().any(|strip| strip.colour() == colour) {
            canvas.legend(colour, label);
        }
    }
    for Mark { label, at, value } in marks {
        let value = value.or_else(|| subject.value(at)).unwrap_or(0.0);
        canvas.mark((x.pixel(at[0]), y.pixel(value)), label, *label == "maximum");
    }
}

/// The curve through sample points. It breaks where it has no value and where it may have a pole.
fn path(subject: &Subject, strips: &[Strip], x: Axis, y: Axis) -> String {
    let mut path = String::new();
    for strip in strips {
        let mut previous = None;
        for step in 0..=POINTS_PER_STRIP {
            let at = along(strip.side, step as f64 / POINTS_PER_STRIP as f64);
            let value = subject.value(&[at]);
            let is_joined = previous.is_some_and(|previous| {
                strip.range.width().is_finite()
                    || subject.glance(&[(previous, at)]).0.width().is_finite()
            });
            if let Some(value) = value {
                let command = if is_joined { 'L' } else { 'M' };
                path += &format!("{command}{:.1} {:.1}", x.pixel(at), y.pixel(value));
            }
            previous = value.map(|_| at);
        }
    }
    path
}
