//! The marginals of an answer as an SVG, a small chart for each.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::message::printable;
use crate::base::{Error, ErrorKind, Result, Value};
use crate::infer::answer::{Answer, Marginal, Row};

/// How many parts a histogram should have.
pub(crate) const BINS: usize = 64;
const MOST_CHARTS: usize = 48;
const MOST_NAMED_BARS: usize = 12;
const CHART: (u32, u32) = (400, 260);
const FONT: &str = "sans-serif";
const DENSITY: RGBColor = RGBColor(0x3b, 0x73, 0xb9);
const ATOM: RGBColor = RGBColor(0xc2, 0x4d, 0x2c);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;

/// Text that is safe in XML once its brackets are escaped, cut to a length that fits.
fn label(text: &str, most: usize) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.char_indices().nth(most).map_or(text.clone(), |(cut, _)| format!("{}…", &text[..cut]))
}

fn position(row: &Row) -> Option<f64> {
    let Value::Scalar(constant) = &row.value else { return None };
    Some(constant.number()?.to_f64()).filter(|x| x.is_finite())
}

/// Enough digits to tell apart ticks that lie within this span.
fn tick(x: f64, span: f64) -> String {
    let digits = (1.3 - span.log10()).ceil();
    if (0.0..8.0).contains(&digits) || (digits < 0.0 && x.abs() < 1e7) || x == 0.0 {
        let text = format!("{x:.*}", digits.clamp(0.0, 8.0) as usize);
        return if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text
        };
    }
    format!("{x:.*e}", (digits + x.abs().log10().floor()).clamp(0.0, 15.0) as usize)
}

/// Boxes as a left end, a right end and a height, and atoms as a place and a probability.
fn chart(
    area: &Area,
    title: &str,
    boxes: &[(f64, f64, f64)],
    atoms: &[(f64, f64)],
    names: &[String],
    unit: &str,
) -> Drawn {
    let places = || boxes.iter().flat_map(|own| [own.0, own.1]).chain(atoms.iter().map(|atom| atom.0));
    let (left, right) = (places().fold(f64::INFINITY, f64::min), places().fold(f64::NEG_INFINITY, f64::max));
    let margin = (0.03 * (right - left)).max(1e-12 * left.abs()).max(1e-300);
    let top = 1.08 * boxes.iter().map(|own| own.2).fold(1e-300, f64::max);
    let mut chart = ChartBuilder::on(area)
        .caption(label(title, 44), (FONT, 17))
        .margin(10)
        .x_label_area_size(24)
        .y_label_area_size(58)
        .build_cartesian_2d(left - margin..right + margin, 0.0..top)?;
    let name = |x: &f64| match names.is_empty() {
        true => tick(*x, right - left),
        false => names
            .get(x.round() as usize)
            .filter(|_| (x - x.round()).abs() < 0.01 && *x > -0.1)
            .cloned()
            .unwrap_or_default(),
    };
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(if names.is_empty() { 7 } else { names.len() + 1 })
        .y_labels(5)
        .x_label_formatter(&name)
        .y_label_formatter(&|y| tick(*y, top))
        .y_desc(unit)
        .label_style((FONT, 13))
        .draw()?;
    chart.draw_series(
        boxes.iter().map(|&(from, to, height)| Rectangle::new([(from, 0.0), (to, height)], DENSITY.filled())),
    )?;
    for &(x, probability) in atoms {
        let height = top * (0.05 + 0.85 * probability);
        chart.draw_series([PathElement::new([(x, 0.0), (x, height)], ATOM.stroke_width(2))])?;
        let mark = EmptyElement::at((x, height)) + Circle::new((0, 0), 3, ATOM.filled());
        chart
            .draw_series([mark
                + Text::new(format!("{probability:.3}"), (-14, -16), (FONT, 13).into_font().color(&ATOM))])?;
    }
    Ok(())
}

/// The most probable of some named values, in their order.
fn named_bars(area: &Area, title: &str, mut bars: Vec<(String, f64)>) -> Drawn {
    let (count, mut heights): (_, Vec<_>) = (bars.len(), bars.iter().map(|bar| bar.1).collect());
    heights.sort_by(|a, b| b.total_cmp(a));
    bars.retain(|bar| heights.get(MOST_NAMED_BARS - 1).is_none_or(|least| bar.1 >= *least));
    bars.truncate(MOST_NAMED_BARS);
    let title = if bars.len() < count {
        format!("{} (top {} of {count})", label(title, 24), bars.len())
    } else {
        title.to_owned()
    };
    let names: Vec<_> = bars.iter().map(|bar| label(&bar.0, 48 / bars.len())).collect();
    let boxes: Vec<_> =
        bars.iter().zip(0..).map(|(bar, at)| (f64::from(at) - 0.4, f64::from(at) + 0.4, bar.1)).collect();
    chart(area, &title, &boxes, &[], &names, "probability")
}

fn marginal(area: &Area, marginal: &Marginal, answer: &Answer) -> Drawn {
    let (title, rows) = (&marginal.name, marginal.masses.as_deref().unwrap_or(&[]));
    let places: Option<Vec<_>> = rows.iter().map(position).collect();
    if let Some(spread) = marginal.spread.as_ref().filter(|spread| spread.range[1] > spread.range[0]) {
        let width = (spread.range[1] - spread.range[0]) / spread.bins.len() as f64;
        let edge = |bin: usize| spread.range[0] + width * bin as f64;
        let boxes: Vec<_> = spread
            .bins
            .iter()
            .enumerate()
            .map(|(bin, mass)| (edge(bin), edge(bin + 1), mass / width))
            .collect();
        let atoms: Vec<_> =
            marginal.atoms.iter().filter_map(|row| Some((position(row)?, row.probability.float))).collect();
        chart(area, title, &boxes, &atoms, &[], "density")
    } else if let Some(places) = places.filter(|places| places.len() > MOST_NAMED_BARS) {
        let tallest = rows.iter().map(|row| row.probability.float).fold(0.0, f64::max);
        let gap = places.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
        let visible = places.iter().zip(rows).filter(|(_, row)| row.probability.float >= 1e-3 * tallest);
        let boxes: Vec<_> =
            visible.map(|(x, row)| (x - 0.4 * gap, x + 0.4 * gap, row.probability.float)).collect();
        chart(area, title, &boxes, &[], &[], "probability")
    } else if !rows.is_empty() {
        named_bars(
            area,
            title,
            rows.iter().map(|row| (answer.text(&row.value), row.probability.float)).collect(),
        )
    } else if !marginal.constructors.is_empty() {
        named_bars(
            area,
            title,
            marginal.constructors.iter().map(|(case, own)| (case.name().to_owned(), own.float)).collect(),
        )
    } else {
        let note = format!("{}: its shape is out of reach", label(title, 20));
        Ok(area.draw(&Text::new(note, (40, CHART.1 as i32 / 2), (FONT, 15)))?)
    }
}

pub(crate) fn svg(answer: &Answer) -> Result<String> {
    let shown = &answer.marginals[..answer.marginals.len().min(MOST_CHARTS)];
    let columns = (shown.len() as f64).sqrt().ceil().clamp(1.0, 4.0) as usize;
    let (rows, mut text) = (shown.len().div_ceil(columns).max(1), String::new());
    let mut footer = format!("engine {} ({})", answer.engine, answer.accuracy.name());
    if shown.len() < answer.marginals.len() {
        footer += &format!(", the first {} of {} marginals", shown.len(), answer.marginals.len());
    }
    let mut draw = || -> Drawn {
        let whole =
            SVGBackend::with_string(&mut text, (CHART.0 * columns as u32, CHART.1 * rows as u32 + 24))
                .into_drawing_area();
        whole.fill(&WHITE)?;
        let (charts, foot) = whole.split_vertically(CHART.1 * rows as u32);
        charts
            .split_evenly((rows, columns))
            .iter()
            .zip(shown)
            .try_for_each(|(area, own)| marginal(area, own, answer))?;
        foot.draw(&Text::new(footer.as_str(), (10, 4), (FONT, 13)))?;
        Ok(whole.present()?)
    };
    draw().map_err(|cause| Error::new(ErrorKind::Io, format!("the plot cannot be drawn: {cause}")))?;
    Ok(text)
}
