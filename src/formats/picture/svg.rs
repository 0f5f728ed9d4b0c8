//! A picture as SVG, with no outside program needed to lay it out.

use super::layers::{Point, Size};
use super::layout::{Rectangle, TITLE_HEIGHT, lay_out};
use super::{CONFLICT_COLOUR, Picture, Style};
use crate::base::limits::{self, grouped};
use crate::base::{Error, ErrorKind, Result};

/// Text in which nothing is read as markup.
fn escaped(text: &str) -> String {
    let text = crate::formats::message::printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn rectangle(
    Rectangle { corner: Point { x, y }, size: Size { width, height } }: Rectangle,
    attributes: &str,
) -> String {
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {attributes}/>"#)
}

fn text(label: &str, x: f64, y: f64, anchor: &str, ink: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}" fill="{ink}">{}</text>"#,
        y + 4.0,
        escaped(label)
    )
}

/// A curve that passes each point going straight down.
fn curve(points: &[Point], is_dashed: bool) -> String {
    let segment = |pair: &[Point]| {
        let (a, b, middle) = (pair[0], pair[1], (pair[0].y + pair[1].y) / 2.0);
        format!(" C{:.1} {middle:.1} {:.1} {middle:.1} {:.1} {:.1}", a.x, b.x, b.x, b.y)
    };
    let (path, dashes): (String, _) =
        (points.windows(2).map(segment).collect(), if is_dashed { r#" stroke-dasharray="5 3""# } else { "" });
    format!(
        r##"<path d="M{:.1} {:.1}{path}" fill="none" stroke="#5a6472"{dashes}/>"##,
        points[0].x, points[0].y
    )
}

fn arrowhead(Point { x, y }: Point) -> String {
    format!(r##"<path d="M{x:.1} {y:.1} l-3 -6 h6 z" fill="#5a6472"/>"##)
}

/// It bows, so that it stays in sight where it passes other marks of the same row.
fn conflict(ends: [Rectangle; 2]) -> String {
    let [a, b] = ends
        .map(|own| Point { x: own.corner.x + own.size.width / 2.0, y: own.corner.y + own.size.height / 2.0 });
    let bow = Point { x: (a.x + b.x) / 2.0, y: (a.y + b.y) / 2.0 + ((a.x - b.x).abs() / 5.0).min(36.0) };
    format!(
        r#"<path d="M{:.1} {:.1} Q{:.1} {:.1} {:.1} {:.1}" fill="none" stroke="{CONFLICT_COLOUR}" stroke-width="1.5" stroke-dasharray="4 3"/>"#,
        a.x, a.y, bow.x, bow.y, b.x, b.y
    )
}

pub(crate) fn svg(picture: &Picture) -> Result<String> {
    if picture.marks.len().max(picture.links.len() + picture.conflicts.len()) > limits::DRAWN_PARTS {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("the picture has more than {} parts", grouped(limits::DRAWN_PARTS)),
        )
        .help("draw a smaller instance of the model, or use `--format dot` or `--format text`"));
    }
    let layout = lay_out(picture);
    let Size { width, height } = layout.panels[0].size;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12">"#
        ),
        rectangle(layout.panels[0], r#"fill="white""#),
    ];
    let (mut titles, mut nodes) = (Vec::new(), Vec::new());
    let title = |label: &str, corner: Point| {
        text(label, corner.x + 5.0, corner.y + TITLE_HEIGHT / 2.0, "start", Style::Frame.colours().1)
    };
    for (mark, &place) in picture.marks.iter().zip(&layout.marks) {
        let ((fill, ink), Rectangle { corner, size }) = (mark.style.colours(), place);
        let radius =
            if matches!(mark.style, Style::Variable | Style::Result) { size.height / 2.0 } else { 0.0 };
        let shape = rectangle(place, &format!(r##"rx="{radius}" fill="{fill}" stroke="#30343b""##));
        if mark.style == Style::Frame {
            parts.push(shape);
            titles.push(title(&mark.label, corner));
        } else {
            nodes.extend([
                shape,
                text(&mark.label, corner.x + size.width / 2.0, corner.y + size.height / 2.0, "middle", ink),
            ]);
        }
    }
    for (panel, &place) in picture.panels.iter().zip(&layout.panels).skip(1) {
        parts.push(rectangle(place, r##"fill="none" stroke="#8a8f98" stroke-dasharray="2 3""##));
        titles.push(title(&panel.label, place.corner));
    }
    let links = picture.links.iter().zip(&layout.links);
    parts.extend(links.map(|(link, points)| curve(points, picture.marks[link.to].style == Style::Frame)));
    parts.extend(
        layout
            .links
            .iter()
            .filter(|_| picture.has_arrows)
            .filter_map(|points| points.last().copied())
            .map(arrowhead),
    );
    parts.extend(
        picture.conflicts.iter().map(|link| conflict([link.from, link.to].map(|mark| layout.marks[mark]))),
    );
    Ok([parts, titles, nodes].concat().join("\n") + "\n</svg>\n")
}
