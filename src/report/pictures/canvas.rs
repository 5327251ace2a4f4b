//! SVG shapes, with all text escaped.

use unicode_width::UnicodeWidthStr;

use super::escape::xml_text;
use super::geometry::{Point, point};

pub const FONT_SIZE: f64 = 12.0;
pub const LINE: f64 = 17.0;
pub const MARGIN: f64 = 16.0;

/// Errs on the wide side, since the reader's font is unknown.
pub fn text_width(text: &str) -> f64 {
    let wide_letters = text.chars().filter(|c| c.is_uppercase() || matches!(c, 'm' | 'w' | '%')).count();
    FONT_SIZE * (0.61 * text.width() as f64 + 0.13 * wide_letters as f64)
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

impl Anchor {
    fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Middle => "middle",
            Self::End => "end",
        }
    }

    /// The share of the text that lies to the right of the anchor.
    fn overhang(self) -> f64 {
        match self {
            Self::Start => 1.0,
            Self::Middle => 0.5,
            Self::End => 0.0,
        }
    }
}

/// Grows to hold what is drawn on it.
#[derive(Default)]
pub struct Canvas {
    body: String,
    /// The bottom right of all that is drawn.
    corner: Point,
}

impl Canvas {
    /// A canvas that starts with `caption`, and the height at which drawing may begin.
    pub fn captioned(caption: &str) -> (Self, f64) {
        let mut canvas = Self::default();
        for (row, line) in caption.lines().enumerate().skip(1) {
            canvas.caption_line(row, line, "");
        }
        (canvas, MARGIN + LINE * (caption.lines().count() as f64 + 0.5))
    }

    fn caption_line(&mut self, row: usize, line: &str, attributes: &str) {
        self.styled_text(point(MARGIN, MARGIN + LINE * (row as f64 + 0.5)), Anchor::Start, line, attributes);
        self.reach(point(MARGIN + 1.1 * text_width(line), 0.0));
    }

    /// Grows to hold `to`.
    pub fn reach(&mut self, to: Point) {
        self.corner = point(self.corner.x.max(to.x), self.corner.y.max(to.y));
    }

    /// `at.y` is the middle of the line.
    pub fn text(&mut self, at: Point, anchor: Anchor, text: &str) {
        self.styled_text(at, anchor, text, "");
    }

    pub fn styled_text(&mut self, at: Point, anchor: Anchor, text: &str, attributes: &str) {
        let name = anchor.name();
        self.body += &format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{name}\"{attributes}>{}</text>\n",
            at.x,
            at.y + 0.35 * FONT_SIZE,
            xml_text(text)
        );
        self.reach(at + point(anchor.overhang() * text_width(text), LINE / 2.0));
    }

    pub fn rectangle(&mut self, corner: Point, size: Point, fill: &str, attributes: &str) {
        self.body += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"{fill}\"{attributes}/>\n",
            corner.x, corner.y, size.x, size.y
        );
        self.reach(corner + size);
    }

    pub fn polygon(&mut self, corners: &[Point], fill: &str) {
        let points: Vec<String> = corners.iter().map(Point::to_string).collect();
        self.body += &format!("<polygon points=\"{}\" fill=\"{fill}\"/>\n", points.join(" "));
        for &corner in corners {
            self.reach(corner);
        }
    }

    /// `hint` shows under the pointer.
    pub fn circle(&mut self, centre: Point, radius: f64, fill: &str, attributes: &str, hint: &str) {
        let hint = if hint.is_empty() { String::new() } else { format!("<title>{}</title>", xml_text(hint)) };
        self.body += &format!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius:.1}\" fill=\"{fill}\"{attributes}>{hint}</circle>\n",
            centre.x, centre.y
        );
        self.reach(centre + point(radius, radius));
    }

    /// A band between two curves, which lets what is under it show.
    pub fn band(&mut self, path: &str, fill: &str) {
        self.body += &format!("<path d=\"{path}\" fill=\"{fill}\" fill-opacity=\"0.25\"/>\n");
    }

    /// Text that runs upwards from `at`.
    pub fn upright_text(&mut self, at: Point, text: &str) {
        let at = at + point(0.35 * FONT_SIZE, 0.0);
        self.body += &format!("<text transform=\"translate({at}) rotate(-90)\">{}</text>\n", xml_text(text));
    }

    pub fn stroke(&mut self, path: &str, colour: &str, width: f64) {
        self.body += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n");
    }

    /// An arrowhead whose tip is at `tip`, pointing along the unit vector `along`.
    pub fn arrowhead(&mut self, tip: Point, along: Point, length: f64, colour: &str) {
        let base = tip - along * length;
        let side = along.across() * (0.42 * length);
        self.body += &format!("<path d=\"M{tip}L{}L{}Z\" fill=\"{colour}\"/>\n", base + side, base - side);
    }

    /// The first line of `caption` is the title.
    pub fn finish(self, caption: &str) -> Picture {
        Picture { canvas: self, title: caption.lines().next().unwrap_or("").to_owned() }
    }
}

/// It prints as SVG.
pub struct Picture {
    canvas: Canvas,
    title: String,
}

impl Picture {
    /// With this title in place of its own.
    pub fn titled(&self, title: Option<&str>) -> String {
        let title = title.unwrap_or(&self.title);
        let mut top = Canvas { body: String::new(), corner: self.canvas.corner };
        top.caption_line(0, title, " font-weight=\"bold\"");
        let width = (top.corner.x + MARGIN).ceil();
        let height = (top.corner.y + MARGIN).ceil();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\">\n<title>{}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}{}</svg>\n",
            xml_text(title),
            top.body,
            self.canvas.body
        )
    }
}

impl std::fmt::Display for Picture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.titled(None))
    }
}
