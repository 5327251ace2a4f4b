//! Pieces of HTML.

use crate::report::pictures::xml_text;

/// The first row is the header.
pub fn table(rows: &[Vec<String>]) -> String {
    let mut html = "<table>\n".to_owned();
    for (place, row) in rows.iter().enumerate() {
        let tag = if place == 0 { "th" } else { "td" };
        html += "<tr>";
        for cell in row {
            html += &format!("<{tag}>{}</{tag}>", xml_text(cell));
        }
        html += "</tr>\n";
    }
    html + "</table>"
}

/// A figure that shrinks to the page, but not past legibility.
pub fn fitted(picture: &str) -> String {
    let least_width = 0.7 * width_of(picture).unwrap_or(0.0);
    format!("<figure class=\"fit\" style=\"--least: {least_width:.0}px\">{picture}</figure>")
}

/// The first width in a picture is that of the whole.
fn width_of(picture: &str) -> Option<f64> {
    let (_, rest) = picture.split_once(" width=\"")?;
    let (width, _) = rest.split_once('"')?;
    width.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::table::cells;

    #[test]
    fn cells_are_escaped() {
        let html = table(&[cells(["a", "b"]), cells(["<i>", ""])]);
        assert_eq!(html, "<table>\n<tr><th>a</th><th>b</th></tr>\n<tr><td>&lt;i&gt;</td><td></td></tr>\n</table>");
    }

    #[test]
    fn a_picture_shrinks_to_seven_tenths_at_most() {
        let picture = "<svg xmlns=\"x\" width=\"200\"><rect width=\"5\"/></svg>";
        assert_eq!(fitted(picture), format!("<figure class=\"fit\" style=\"--least: 140px\">{picture}</figure>"));
    }
}
