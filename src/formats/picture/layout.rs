//! Lays out a picture from the inside out: each panel in layers, and then as a part of its frame.
//!
//! The layout crates that need no outside program cannot nest boxes, which gates need.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::layers::{self, Connection, Pin, Placement, Point, Size};
use super::{Picture, Style};

pub(super) const CHARACTER_WIDTH: f64 = 7.3;
pub(super) const TITLE_HEIGHT: f64 = 20.0;
const MARK_HEIGHT: f64 = 24.0;
const PADDING: f64 = 12.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Rectangle {
    pub corner: Point,
    pub size: Size,
}

pub(super) struct Layout {
    pub marks: Vec<Rectangle>,
    pub panels: Vec<Rectangle>,
    /// The points of each link, from the top down.
    pub links: Vec<Vec<Point>>,
}

/// One end of the part of a link that lies in a panel.
#[derive(Clone, Copy)]
enum End {
    Mark(usize),
    /// The panel's own top or bottom edge.
    Edge,
    /// The edge of a panel within it.
    Inner(usize),
}

struct Piece {
    link: usize,
    from: End,
    to: End,
}

/// A link leaves the panels around its start, crosses the one that holds both ends, and enters those around its end.
fn pieces(picture: &Picture) -> Vec<Vec<Piece>> {
    let mut pieces: Vec<_> = picture.panels.iter().map(|_| Vec::new()).collect();
    let outward = |panel: usize| {
        picture.marks[picture.panels[panel].frame.expect("the first panel holds all others")].panel
    };
    for (link, ends) in picture.links.iter().enumerate() {
        let (mut from, mut to) = (
            (picture.marks[ends.from].panel, End::Mark(ends.from)),
            (picture.marks[ends.to].panel, End::Mark(ends.to)),
        );
        while from.0 != to.0 {
            if from.0 > to.0 {
                pieces[from.0].push(Piece { link, from: from.1, to: End::Edge });
                from = (outward(from.0), End::Inner(from.0));
            } else {
                pieces[to.0].push(Piece { link, from: End::Edge, to: to.1 });
                to = (outward(to.0), End::Inner(to.0));
            }
        }
        pieces[from.0].push(Piece { link, from: from.1, to: to.1 });
    }
    pieces
}

fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

fn offset(point: Point, by: Point) -> Point {
    Point { x: point.x + by.x, y: point.y + by.y }
}

pub(super) fn lay_out(picture: &Picture) -> Layout {
    let (members, inner, pieces) = (picture.marks_by_panel(), picture.panels_by_frame(), pieces(picture));
    let mut marks = vec![Rectangle::default(); picture.marks.len()];
    let mut panels = vec![Rectangle::default(); picture.panels.len()];
    let mut placements: Vec<Option<Placement>> = picture.panels.iter().map(|_| None).collect();
    // Where a link crosses a panel's edge, from the panel's left.
    let mut crossings: FxHashMap<(usize, usize), f64> = FxHashMap::default();
    let margin = |panel| Point { x: PADDING, y: if panel == 0 { PADDING } else { TITLE_HEIGHT } };

    // Sizes and relative positions, the innermost panels first.
    for panel in (0..picture.panels.len()).rev() {
        for &index in &members[panel] {
            let mark = &picture.marks[index];
            let mut size = Size {
                width: text_width(&mark.label)
                    + if matches!(mark.style, Style::Variable | Style::Result) { 22.0 } else { 14.0 },
                height: MARK_HEIGHT,
            };
            if let Some(&last) = inner[index].last() {
                let height = inner[index].iter().map(|&part| panels[part].size.height).fold(0.0, f64::max);
                let mut left = 0.0;
                for &part in &inner[index] {
                    panels[part] = Rectangle {
                        corner: Point { x: left, y: TITLE_HEIGHT },
                        size: Size { height, ..panels[part].size },
                    };
                    left += panels[part].size.width;
                }
                size = Size { width: size.width.max(left), height: TITLE_HEIGHT + height };
                panels[last].size.width += size.width - left;
            }
            marks[index].size = size;
        }
        let mut vertices: Vec<_> = members[panel].iter().map(|&mark| (marks[mark].size, Pin::Free)).collect();
        let mut vertex = |end: End, link: usize, pin: Pin| {
            let (mark, shift) = match end {
                End::Edge => {
                    vertices.push((Size::default(), pin));
                    return (vertices.len() - 1, 0.0);
                }
                End::Mark(mark) => (mark, 0.0),
                End::Inner(part) => {
                    let frame = picture.panels[part].frame.expect("an inner panel has a frame");
                    (frame, panels[part].corner.x + crossings[&(part, link)] - marks[frame].size.width / 2.0)
                }
            };
            (members[panel].binary_search(&mark).expect("a piece lies in its panel"), shift)
        };
        let connect = |piece: &Piece| Connection {
            from: vertex(piece.from, piece.link, Pin::Top),
            to: vertex(piece.to, piece.link, Pin::Bottom),
        };
        let edges: Vec<_> = pieces[panel].iter().map(connect).collect();
        let placement = layers::place(&vertices, &edges);
        for (piece, edge) in pieces[panel].iter().zip(&edges) {
            let port = if matches!(piece.from, End::Edge) { edge.from.0 } else { edge.to.0 };
            crossings.insert((panel, piece.link), PADDING + placement.centres[port].x);
        }
        let width = placement.size.width.max(text_width(&picture.panels[panel].label)) + 2.0 * PADDING;
        panels[panel].size = Size { width, height: placement.size.height + margin(panel).y + PADDING };
        placements[panel] = Some(placement);
    }

    // Absolute positions, the outermost first.
    let mut links = vec![Vec::new(); picture.links.len()];
    for (panel, placement) in placements.into_iter().flatten().enumerate() {
        if let Some(frame) = picture.panels[panel].frame {
            panels[panel].corner = offset(panels[panel].corner, marks[frame].corner);
        }
        let origin = offset(panels[panel].corner, margin(panel));
        for (&mark, centre) in members[panel].iter().zip(&placement.centres) {
            let Size { width, height } = marks[mark].size;
            marks[mark].corner =
                offset(origin, Point { x: centre.x - width / 2.0, y: centre.y - height / 2.0 });
        }
        for (piece, route) in pieces[panel].iter().zip(placement.routes) {
            links[piece.link].extend(route.into_iter().map(|point| offset(point, origin)));
        }
    }
    for (points, link) in links.iter_mut().zip(&picture.links) {
        let (from, to) = (marks[link.from], marks[link.to]);
        points.push(offset(from.corner, Point { x: from.size.width / 2.0, y: from.size.height }));
        points.push(offset(to.corner, Point { x: to.size.width / 2.0, y: 0.0 }));
        points.sort_by(|a, b| a.y.total_cmp(&b.y));
        points.dedup_by(|a, b| (a.x - b.x).abs() + (a.y - b.y).abs() < 0.1);
    }
    Layout { marks, panels, links }
}
