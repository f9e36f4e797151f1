//! The SVG document, and the parts that all kinds of picture have.

use super::axis::Axis;
use super::subject::Side;

/// The drawing area. The second value of `DOWN` is its top.
pub const ACROSS: Side = (90.0, 650.0);
pub const DOWN: Side = (500.0, 70.0);

/// Where the legend starts.
pub const LEGEND: f64 = 672.0;

pub const INFEASIBLE: &str = "#d9d9d9";
pub const UNDEFINED: &str = "#f6ecd4";
const INK: &str = "#222";
const DOT: &str = "#e4572e";
const CENTRED: &str = "text-anchor=\"middle\"";

#[derive(Clone)]
pub struct Canvas {
    svg: String,
    legend_bottom: f64,
}

impl Canvas {
    pub fn new() -> Self {
        Self { svg: String::new(), legend_bottom: DOWN.1 }
    }

    /// What has been drawn, on a page with two lines of text at its top.
    pub fn document(&self, title: &str, result: &str) -> String {
        let mut page = Self::new();
        page.element(&format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"840\" height=\"560\" \
             viewBox=\"0 0 840 560\" font-family=\"sans-serif\" font-size=\"13\" fill=\"{INK}\">\n\
             <title>{}</title>\n<rect width=\"840\" height=\"560\" fill=\"#fff\"/>",
            escape(&one_line(title, 1000))
        ));
        page.text((24.0, 28.0), "font-size=\"15\" font-weight=\"bold\"", &one_line(title, 88));
        page.text((24.0, 50.0), "fill=\"#555\"", &one_line(result, 115));
        page.svg + &self.svg + "</svg>\n"
    }

    pub fn element(&mut self, markup: &str) {
        self.svg += markup;
        self.svg.push('\n');
    }

    pub fn text(&mut self, (x, y): Side, style: &str, text: &str) {
        self.element(&format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>", escape(text)));
    }

    pub fn rectangle(&mut self, across: Side, down: Side, style: &str) {
        let (x, width) = (across.0.min(across.1), (across.1 - across.0).abs());
        let (y, height) = (down.0.min(down.1), (down.1 - down.0).abs());
        self.element(&format!(
            "<rect x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" {style}/>"
        ));
    }

    pub fn line(&mut self, (x1, y1): Side, (x2, y2): Side, style: &str) {
        self.element(&format!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" {style}/>"));
    }

    /// Keeps what `draw` draws inside the drawing area.
    pub fn clipped(&mut self, draw: impl FnOnce(&mut Self)) {
        self.element("<clipPath id=\"area\">");
        self.rectangle(ACROSS, DOWN, "");
        self.element("</clipPath>\n<g clip-path=\"url(#area)\">");
        draw(self);
        self.element("</g>");
    }

    /// The frame, with ticks and a name below it.
    pub fn frame(&mut self, (x, name): (Axis, &str)) {
        let stroke = format!("stroke=\"{INK}\"");
        self.rectangle(ACROSS, DOWN, &format!("fill=\"none\" {stroke}"));
        for (value, label) in x.ticks() {
            self.line((x.pixel(value), DOWN.0), (x.pixel(value), DOWN.0 + 5.0), &stroke);
            self.text((x.pixel(value), DOWN.0 + 20.0), CENTRED, &label);
        }
        self.text((ACROSS.0.midpoint(ACROSS.1), DOWN.0 + 44.0), CENTRED, &one_line(name, 60));
    }

    /// The frame, with ticks and a name on each axis.
    pub fn axes(&mut self, x: (Axis, &str), (y, y_name): (Axis, &str)) {
        self.frame(x);
        let stroke = format!("stroke=\"{INK}\"");
        for (value, label) in y.ticks() {
            self.line((ACROSS.0 - 5.0, y.pixel(value)), (ACROSS.0, y.pixel(value)), &stroke);
            // A long label would run off the page, so it moves inside.
            let (at, anchor) = if label.len() > 10 { (6.0, "start") } else { (-8.0, "end") };
            let style = format!("text-anchor=\"{anchor}\"");
            self.text((ACROSS.0 + at, y.pixel(value) + 4.0), &style, &label);
        }
        let turned = format!("{CENTRED} transform=\"rotate(-90)\"");
        self.text((-DOWN.0.midpoint(DOWN.1), 22.0), &turned, &one_line(y_name, 60));
    }

    pub fn dot(&mut self, (x, y): Side) {
        self.element(&format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\" fill=\"{DOT}\" stroke=\"#fff\" \
             stroke-width=\"1.5\"/>"
        ));
    }

    /// A dot with a label that stays inside the frame, above the dot if `above` and there is room.
    pub fn mark(&mut self, (x, y): Side, label: &str, above: bool) {
        let (x, y) = (x.clamp(ACROSS.0, ACROSS.1), y.clamp(DOWN.1, DOWN.0));
        self.dot((x, y));
        let is_left = x < ACROSS.0.midpoint(ACROSS.1);
        let (x, anchor) = if is_left { (x + 9.0, "start") } else { (x - 9.0, "end") };
        let y = (y + if above { -8.0 } else { 17.0 }).clamp(DOWN.1 + 15.0, DOWN.0 - 6.0);
        let style = format!("text-anchor=\"{anchor}\"");
        let halo = format!("{style} stroke=\"#fff\" stroke-width=\"4\" stroke-linejoin=\"round\"");
        self.text((x, y), &halo, label);
        self.text((x, y), &style, label);
    }

    /// Takes this much height in the legend, and returns where it starts.
    pub fn legend_space(&mut self, height: f64) -> f64 {
        self.legend_bottom += height;
        self.legend_bottom - height
    }

    pub fn legend(&mut self, colour: &str, label: &str) {
        let top = self.legend_space(22.0);
        self.rectangle((LEGEND, LEGEND + 16.0), (top, top + 14.0), &format!("fill=\"{colour}\""));
        self.text((LEGEND + 23.0, top + 12.0), "", label);
    }

    pub fn legend_dot(&mut self, label: &str) {
        let top = self.legend_space(22.0);
        self.dot((LEGEND + 8.0, top + 7.0));
        self.text((LEGEND + 23.0, top + 12.0), "", label);
    }
}

fn one_line(text: &str, length: usize) -> String {
    let words = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let line = words.take(length + 1).enumerate();
    line.map(|(count, c)| if count == length { '…' } else { c }).collect()
}

/// Also leaves out the characters that XML forbids.
fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || "\u{feff}\u{fffe}\u{ffff}".contains(c), "");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
