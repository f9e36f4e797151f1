//! Chooses the kind of picture for a result.

use super::canvas::Canvas;
use super::finding::Finding;
use super::picture::Plot;
use super::subject::Subject;
use super::{boxes, curve, paving};

/// Draws a subject with what a search found out about it.
pub fn draw(subject: &Subject, title: &str, finding: Finding<'_>) -> Plot {
    let (mut canvas, marks) = (Canvas::new(), finding.marks(&subject.model));
    match (finding, &subject.sides[..]) {
        (Finding::Solutions(solutions), _) => paving::draw(&mut canvas, subject, solutions),
        (_, &[side]) => curve::draw(&mut canvas, subject, side, &marks),
        _ => boxes::draw(&mut canvas, subject, &marks),
    }
    Plot { title: title.to_owned(), headline: finding.headline(), canvas }
}
