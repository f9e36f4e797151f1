//! Draws curves against depth on logarithmic axes, as SVG.

/// A panel's size, and the margins around its frame.
const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 240.0;
const LEFT: f64 = 60.0;
const RIGHT: f64 = 140.0;
const ABOVE: f64 = 32.0;
const BELOW: f64 = 44.0;

const LAST_DEPTH: usize = 45;

/// A colour for each polynomial, and a dash for each method.
const STROKES: [(&str, &str); 4] =
    [("#0072b2", "6 4"), ("#0072b2", "none"), ("#d55e00", "6 4"), ("#d55e00", "none")];

pub struct Curve {
    pub label: String,
    /// A positive value for each depth from 0.
    pub values: Vec<f64>,
}

pub struct Panel {
    pub title: &'static str,
    pub curves: Vec<Curve>,
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}

fn line(points: impl IntoIterator<Item = (f64, f64)>, (colour, dash): (&str, &str)) -> String {
    let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let style = format!(r#"fill="none" stroke="{colour}" stroke-dasharray="{dash}""#);
    format!(r#"<polyline points="{}" {style}/>"#, points.join(" "))
}

impl Panel {
    /// The elements of a panel whose frame starts at `top`.
    fn elements(&self, top: f64) -> Vec<String> {
        let decades = || self.curves.iter().flat_map(|curve| &curve.values).map(|v| v.log10());
        let least = decades().fold(f64::INFINITY, f64::min).floor();
        let greatest = decades().fold(least + 1.0, f64::max).ceil();
        let x = |depth: usize| LEFT + WIDTH * depth as f64 / LAST_DEPTH as f64;
        let y = |decade: f64| top + HEIGHT * (greatest - decade) / (greatest - least);
        let (grid, right, bottom) = (("#ddd", "none"), LEFT + WIDTH, top + HEIGHT);

        let mut elements = vec![
            text(LEFT, top - 10.0, "start", self.title),
            text(LEFT + WIDTH / 2.0, bottom + 34.0, "middle", "Maximum depth"),
        ];
        for depth in (0..=LAST_DEPTH).step_by(5) {
            elements.push(line([(x(depth), top), (x(depth), bottom)], grid));
            elements.push(text(x(depth), bottom + 16.0, "middle", &depth.to_string()));
        }
        let step = ((greatest - least) / 8.0).ceil() as usize;
        for decade in (least as i32..=greatest as i32).step_by(step) {
            let y = y(decade.into());
            elements.push(line([(LEFT, y), (right, y)], grid));
            elements.push(text(LEFT - 6.0, y + 4.0, "end", &format!("1e{decade}")));
        }
        for ((curve, stroke), row) in self.curves.iter().zip(STROKES).zip(0..) {
            let points = curve.values.iter().enumerate().map(|(at, v)| (x(at), y(v.log10())));
            let key = top + 10.0 + 20.0 * f64::from(row);
            elements.push(line(points, stroke));
            elements.push(line([(right + 12.0, key), (right + 40.0, key)], stroke));
            elements.push(text(right + 46.0, key + 4.0, "start", &curve.label));
        }
        elements
    }
}

/// The panels, one above the other.
pub fn draw(panels: &[Panel]) -> String {
    let pitch = ABOVE + HEIGHT + BELOW;
    let (width, height) = (LEFT + WIDTH + RIGHT, pitch * panels.len() as f64);
    let mut elements = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" {}>"#,
            r#"font-family="sans-serif" font-size="13" stroke-width="1.6""#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    for (index, panel) in panels.iter().enumerate() {
        elements.extend(panel.elements(ABOVE + pitch * index as f64));
    }
    elements.join("\n") + "\n</svg>\n"
}
