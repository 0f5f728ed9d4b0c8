//! Places the vertices of an acyclic graph in rows, so that edges run downward and seldom cross.

const ROW_GAP: f64 = 22.0;
const COLUMN_GAP: f64 = 14.0;
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

/// Which row a vertex must be in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pin {
    Top,
    Free,
    Bottom,
}

/// An edge between two vertices, meeting each at an offset from its centre.
pub(super) struct Connection {
    pub from: (usize, f64),
    pub to: (usize, f64),
}

pub(super) struct Placement {
    pub size: Size,
    pub centres: Vec<Point>,
    /// For each edge, the points that it passes between its ends.
    pub routes: Vec<Vec<Point>>,
}

/// Each vertex's row: as high as its ancestors allow, and then as close above its descendants as it can be.
fn rows(pins: &[Pin], edges: &[Connection]) -> Vec<usize> {
    let mut row: Vec<usize> = pins.iter().map(|pin| usize::from(*pin != Pin::Top)).collect();
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for Connection { from: (from, _), to: (to, _) } in edges {
            is_settled &= row[*to] > row[*from];
            row[*to] = row[*to].max(row[*from] + 1);
        }
    }
    let last = (0..row.len()).filter(|&v| pins[v] != Pin::Bottom).map(|v| row[v] + 1).max().unwrap_or(1);
    let (mut below, mut parents) = (vec![Vec::new(); row.len()], vec![0; row.len()]);
    for edge in edges {
        below[edge.from.0].push(edge.to.0);
        parents[edge.to.0] += 1;
    }
    let mut lowest_first: Vec<_> = (0..row.len()).collect();
    lowest_first.sort_by_key(|&v| std::cmp::Reverse(row[v]));
    for v in lowest_first {
        match pins[v] {
            Pin::Bottom => row[v] = last,
            Pin::Free if parents[v] <= below[v].len() => {
                row[v] = below[v].iter().map(|&child| row[child] - 1).min().unwrap_or(row[v])
            }
            _ => {}
        }
    }
    row
}

/// The centres closest to the wanted ones that keep the order and leave the gaps.
fn spread(wanted: &[f64], widths: &[f64]) -> Vec<f64> {
    let next_centre =
        |left: &mut f64, width: &f64| Some(std::mem::replace(left, *left + width + COLUMN_GAP) + width / 2.0);
    let packed: Vec<f64> = widths.iter().scan(0.0, next_centre).collect();
    // Neighbours that want to overlap move as one block, to the mean of their wishes.
    let mut blocks: Vec<(f64, usize)> = Vec::new();
    for (wish, offset) in wanted.iter().zip(&packed) {
        let (mut sum, mut count) = (wish - offset, 1);
        while let Some((earlier, size)) =
            blocks.pop_if(|(earlier, size)| *earlier / *size as f64 > sum / count as f64)
        {
            (sum, count) = (sum + earlier, count + size);
        }
        blocks.push((sum, count));
    }
    let shifts = blocks.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    shifts.zip(packed).map(|(shift, offset)| shift + offset).collect()
}

pub(super) fn place(vertices: &[(Size, Pin)], edges: &[Connection]) -> Placement {
    let mut row = rows(&vertices.iter().map(|(_, pin)| *pin).collect::<Vec<_>>(), edges);
    let mut sizes: Vec<_> = vertices.iter().map(|(size, _)| *size).collect();

    // An edge gets a vertex of no size in each row that it passes, so that room is kept for it.
    let (mut hops, mut passes) = (Vec::new(), Vec::new());
    for edge in edges {
        let (first, mut previous) = (row.len(), edge.from);
        for passed in row[edge.from.0] + 1..row[edge.to.0] {
            hops.push((std::mem::replace(&mut previous, (row.len(), 0.0)), (row.len(), 0.0)));
            row.push(passed);
            sizes.push(Size::default());
        }
        hops.push((previous, edge.to));
        passes.push(first..row.len());
    }
    let mut neighbours = vec![[Vec::new(), Vec::new()]; row.len()];
    for ((upper, upper_offset), (lower, lower_offset)) in hops {
        neighbours[lower][0].push((upper, upper_offset - lower_offset));
        neighbours[upper][1].push((lower, lower_offset - upper_offset));
    }
    let mut members = vec![Vec::new(); row.iter().max().map_or(0, |last| last + 1)];
    (0..row.len()).for_each(|v| members[row[v]].push(v));

    let mut x = vec![0.0; row.len()];
    for sweep in 0..=SWEEPS {
        let (side, count) = (sweep % 2, members.len());
        for level in (0..count).map(|level| if side == 0 { level } else { count - 1 - level }) {
            let wish = |v: usize| match &neighbours[v][side][..] {
                [] => x[v],
                others => {
                    others.iter().map(|(other, offset)| x[*other] + offset).sum::<f64>() / others.len() as f64
                }
            };
            members[level].sort_by(|a, b| wish(*a).total_cmp(&wish(*b)));
            let (wanted, widths): (Vec<_>, Vec<_>) =
                members[level].iter().map(|&v| (wish(v), sizes[v].width)).unzip();
            members[level].iter().zip(spread(&wanted, &widths)).for_each(|(&v, centre)| x[v] = centre);
        }
    }

    let left = (0..row.len()).map(|v| x[v] - sizes[v].width / 2.0).reduce(f64::min).unwrap_or(0.0);
    let width = (0..row.len()).map(|v| x[v] + sizes[v].width / 2.0 - left).fold(0.0, f64::max);
    let (mut bands, mut top) = (Vec::new(), 0.0);
    for level in &members {
        let height = level.iter().map(|&v| sizes[v].height).fold(0.0, f64::max);
        bands.push((top, top + height));
        top += if level.is_empty() { 0.0 } else { height + ROW_GAP };
    }
    let at = |v: usize, y| Point { x: x[v] - left, y };
    let route = |(edge, passed): (&Connection, std::ops::Range<usize>)| {
        let (from, to) = (edge.from.0, edge.to.0);
        let through = passed.flat_map(|v| [at(v, bands[row[v]].0), at(v, bands[row[v]].1)]);
        let shifted = |point: Point, offset: f64| Point { x: point.x + offset, ..point };
        let (start, end) = (
            shifted(at(from, bands[row[from]].1), edge.from.1),
            shifted(at(to, bands[row[to]].0), edge.to.1),
        );
        std::iter::once(start).chain(through).chain([end]).collect()
    };
    Placement {
        size: Size { width, height: (top - ROW_GAP).max(0.0) },
        centres: (0..vertices.len()).map(|v| at(v, (bands[row[v]].0 + bands[row[v]].1) / 2.0)).collect(),
        routes: edges.iter().zip(passes).map(route).collect(),
    }
}
