//! Two variables: boxes coloured by their bounds.

use super::axis::{Axis, along, extent};
use super::canvas::{ACROSS, Canvas, DOWN, INFEASIBLE, LEGEND, UNDEFINED};
use super::mark::Mark;
use super::subject::{Feasible, Side, Subject};
use crate::number::Interval;

/// The picture starts as this many boxes along each side, and they are halved this many times.
const FIRST_CUTS: usize = 16;
const HALVINGS: usize = 4;
const MAX_CELLS: usize = 12_000;
const BOXES_PER_CELL: u64 = 8;

/// A box is halved while its bounds span more than this share of the colours.
const SHARE_OF_COLOURS: f64 = 1.0 / 16.0;

/// Equations may leave only single points. So few feasible boxes would be overlooked, and are drawn
/// on top, with sides of at least this many pixels.
const FEW_CELLS: usize = 64;
const SPECK_SIZE: f64 = 8.0;

/// From the least value to the greatest.
const COLOURS: [[f64; 3]; 5] =
    [[56., 24., 100.], [52., 90., 150.], [36., 150., 145.], [110., 200., 100.], [250., 232., 60.]];

const HOLDS: &str = "#7db4de";
const FAILS: &str = "#f0a08a";
const BORDER: &str = "#5c5c66";

#[derive(Clone, Copy)]
struct Cell {
    sides: [Side; 2],
    range: Interval,
    feasible: Feasible,
}

impl Cell {
    /// Cuts a box into `cuts` × `cuts` cells.
    fn cut(subject: &Subject, [x, y]: [Side; 2], cuts: usize) -> impl Iterator<Item = Self> {
        let edge = move |side, index: usize| along(side, index as f64 / cuts as f64);
        let part = move |side, index| (edge(side, index), edge(side, index + 1));
        (0..cuts * cuts).map(move |index| {
            let sides = [part(x, index % cuts), part(y, index / cuts)];
            let (range, feasible) = subject.bound(&sides, BOXES_PER_CELL);
            Self { sides, range, feasible }
        })
    }

    fn is_infeasible(&self) -> bool {
        self.range.is_empty() && self.feasible != Feasible::Everywhere
    }

    /// How much halving would add to the picture. Above 1 it is worth doing.
    fn coarseness(&self, subject: &Subject, scale: Axis) -> f64 {
        let (lo, hi) = (self.range.lo(), self.range.hi());
        let share = |value| scale.share(value).clamp(0.0, 1.0);
        if self.feasible == Feasible::Partly {
            f64::INFINITY
        } else if self.range.is_empty() {
            0.0
        } else if !subject.is_defined(&self.sides) {
            f64::INFINITY
        } else if subject.is_claim {
            if lo < 0.0 && hi >= 0.0 { f64::INFINITY } else { 0.0 }
        } else {
            (share(hi) - share(lo)) / SHARE_OF_COLOURS
        }
    }

    /// The colour, and its legend unless it is on the scale.
    fn paint(&self, is_claim: bool, scale: Axis) -> (String, Option<&'static str>) {
        let (colour, label) = match (self.range.is_empty(), self.feasible) {
            (true, Feasible::Everywhere) => (UNDEFINED, "undefined"),
            (true, _) => (INFEASIBLE, "not feasible"),
            _ if !is_claim => {
                let share = |value| scale.share(value).clamp(0.0, 1.0);
                return (colour(share(self.range.lo()).midpoint(share(self.range.hi()))), None);
            }
            _ if self.range.lo() >= 0.0 => (HOLDS, "margin ≥ 0"),
            _ if self.range.hi() < 0.0 => (FAILS, "claim fails"),
            _ => (BORDER, "margin near 0"),
        };
        (colour.to_owned(), Some(label))
    }
}

pub fn draw(canvas: &mut Canvas, subject: &Subject, marks: &[Mark]) {
    let budget = (subject.affordable_boxes() / BOXES_PER_CELL as usize).clamp(16, MAX_CELLS);
    let whole = [subject.sides[0], subject.sides[1]];
    let mut open = Vec::from_iter(Cell::cut(subject, whole, budget.isqrt().min(FIRST_CUTS)));
    let (mut scale, mut cells) = (scale_of(open.iter()), Vec::new());
    for _ in 0..HALVINGS {
        let mut ranked: Vec<_> = open.iter().map(|c| (c.coarseness(subject, scale), *c)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let room = budget.saturating_sub(cells.len() + open.len()) / 3;
        // Half of the room is kept for the finer rounds, which follow the edges.
        let edges = ranked.partition_point(|(coarseness, _)| coarseness.is_infinite());
        let wanted = ranked.partition_point(|(coarseness, _)| *coarseness > 1.0);
        let (halved, kept) = ranked.split_at(wanted.min(room / 2).max(edges.min(room)));
        cells.extend(kept.iter().map(|(_, cell)| *cell));
        open = halved.iter().flat_map(|(_, cell)| Cell::cut(subject, cell.sides, 2)).collect();
        scale = scale_of(cells.iter().chain(&open));
    }
    cells.append(&mut open);

    let (x, y) = (Axis::new(whole[0], 0.0, ACROSS), Axis::new(whole[1], 0.0, DOWN));
    let is_sparse = cells.iter().filter(|cell| !cell.is_infeasible()).count() <= FEW_CELLS;
    if is_sparse {
        cells.sort_by_key(|cell| !cell.is_infeasible());
    }
    let mut legend = Vec::new();
    canvas.element("<g shape-rendering=\"crispEdges\">");
    for cell in &cells {
        let (colour, label) = cell.paint(subject.is_claim, scale);
        let [across, down] = [(x, cell.sides[0]), (y, cell.sides[1])].map(|(axis, (lo, hi))| {
            let (from, to) = (axis.pixel(lo), axis.pixel(hi));
            let is_speck = lo == hi || is_sparse && !cell.is_infeasible();
            if is_speck && (to - from).abs() < SPECK_SIZE {
                let middle = from.midpoint(to);
                return (middle - SPECK_SIZE / 2.0, middle + SPECK_SIZE / 2.0);
            }
            (from, to)
        });
        canvas.rectangle(across, down, &format!("fill=\"{colour}\""));
        legend.extend(label.map(|label| (label, colour)));
    }
    canvas.element("</g>");
    canvas.axes((x, subject.name(0)), (y, subject.name(1)));
    if legend.len() < cells.len() {
        colour_bar(canvas, scale);
    }
    legend.sort();
    legend.dedup();
    for (label, colour) in legend {
        canvas.legend(&colour, label);
    }
    for Mark { label, at, .. } in marks {
        canvas.mark((x.pixel(at[0]), y.pixel(at[1])), label, *label == "maximum");
    }
}

fn scale_of<'a>(cells: impl Iterator<Item = &'a Cell>) -> Axis {
    let ranges = cells.map(|cell| cell.range).filter(|range| !range.is_empty());
    Axis::new(extent(ranges.flat_map(|range| [range.lo(), range.hi()])), 0.0, (0.0, 1.0))
}

fn colour(share: f64) -> String {
    let position = share * (COLOURS.len() - 1) as f64;
    let below = (position as usize).min(COLOURS.len() - 2);
    let [r, g, b] = [0, 1, 2].map(|channel| {
        let (from, to) = (COLOURS[below][channel], COLOURS[below + 1][channel]);
        (from + (to - from) * (position - below as f64)).round() as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn colour_bar(canvas: &mut Canvas, scale: Axis) {
    const STEPS: usize = 56;
    let top = canvas.legend_space(330.0);
    let bar = Axis { pixels: (top + 304.0, top + 24.0), ..scale };
    canvas.text((LEGEND, top + 12.0), "", "middle of the bounds");
    let edge = |step: usize| along((bar.pixels.1, bar.pixels.0), 1.0 - step as f64 / STEPS as f64);
    for step in 0..STEPS {
        let colour = colour((step as f64 + 0.5) / STEPS as f64);
        let style = format!("fill=\"{colour}\" shape-rendering=\"crispEdges\"");
        canvas.rectangle((LEGEND, LEGEND + 16.0), (edge(step), edge(step + 1)), &style);
    }
    for (value, label) in bar.ticks() {
        canvas.text((LEGEND + 23.0, bar.pixel(value) + 4.0), "", &label);
    }
}
