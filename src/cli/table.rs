//! An answer as tables for people.

use unicode_width::UnicodeWidthStr;

use crate::base::limits::grouped;
use crate::base::{BaseType, Rational, Type};
use crate::formats::message::printable;
use crate::infer::answer::{Accuracy, Answer, Marginal, Number, Row};
use crate::infer::spread::Spread;

/// Without `--full`, a table shows this many rows, and a fraction or a value this many characters.
const MOST_ROWS: usize = 40;
const MOST_MARGINALS: usize = 200;
/// With more marginals than this, some of them continuous or approximate, each gets one line.
const MOST_IN_DETAIL: usize = 12;
const MOST_LINES: usize = 1_000;
const LONGEST_FRACTION: usize = 60;
const LONGEST_VALUE: usize = 100;
const BAR_WIDTH: f64 = 30.0;
pub(super) const SKETCH_WIDTH: usize = 32;

/// Lines up the cells of each column.
pub(super) fn aligned(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column| {
        rows.iter().filter_map(|row| row.get(column).map(|cell: &String| cell.width())).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..columns).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).filter(|(_, width)| **width > 0);
        let padded: String =
            cells.map(|(cell, width)| printable(cell) + &" ".repeat(width + 2 - cell.width())).collect();
        padded.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Six significant digits, from the logarithm where the double has run out of range.
fn decimal(number: &Number, logarithm: Option<f64>) -> String {
    let trimmed = |text: String| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
    };
    let logarithm = || {
        logarithm
            .or_else(|| number.exact.as_ref().filter(|exact| !exact.is_zero()).map(|exact| exact.abs().ln()))
    };
    let (mantissa, shift) =
        match (!number.float.is_normal()).then(logarithm).flatten().map(|ln| ln / std::f64::consts::LN_10) {
            Some(log) => (10_f64.powf(log - log.floor()).copysign(number.float), log.floor() as i64),
            None => (number.float, 0),
        };
    let scientific = format!("{mantissa:.5e}");
    let (digits, exponent) = scientific.split_once('e').expect("a finite double has an exponent");
    match exponent.parse::<i64>().expect("an exponent is an integer") + shift {
        exponent @ -4..6 => trimmed(format!("{mantissa:.*}", (5 - exponent) as usize)),
        exponent => format!("{}e{exponent}", trimmed(digits.to_owned())),
    }
}

fn bar(probability: f64) -> String {
    let eighths = (probability.clamp(0.0, 1.0) * BAR_WIDTH * 8.0).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// The square root of a variance.
fn root(variance: &Number) -> Number {
    let rounded = || {
        let float = variance.float.sqrt();
        let error = variance.error.map(|error| (error / float).min(error.sqrt()).max(float * f64::EPSILON));
        Number { exact: None, float, error }
    };
    variance.exact.as_ref().and_then(Rational::exact_sqrt).map_or_else(rounded, Number::from)
}

/// A figure that is 0 as far as its error can tell reads better as 0.
fn within_error(number: &Number) -> Number {
    let is_zero =
        number.exact.is_none() && number.error.is_some_and(|error| number.float.abs() < error / 10.0);
    Number { float: if is_zero { 0.0 } else { number.float }, ..number.clone() }
}

/// The histogram in one line, between the ends of its range.
fn sketched(spread: &Spread) -> String {
    let columns: Vec<f64> = spread
        .bins
        .chunks(spread.bins.len().div_ceil(SKETCH_WIDTH).max(1))
        .map(|own| own.iter().sum())
        .collect();
    let tallest = columns.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let block = |mass: &f64| {
        [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][((mass / tallest * 8.0 + 0.49).round() as usize).min(8)]
    };
    let digits = (2.0 - (spread.range[1] - spread.range[0]).log10()).clamp(-300.0, 300.0).floor();
    let [low, high] = spread.range.map(|end| {
        let float = (end * 10_f64.powf(digits)).round() / 10_f64.powf(digits) + 0.0;
        decimal(&Number { exact: None, float, error: None }, None)
    });
    format!("  {low} {} {high}\n", columns.iter().map(block).collect::<String>())
}

struct Tables<'a> {
    answer: &'a Answer,
    is_full: bool,
    has_left_out: bool,
}

impl Tables<'_> {
    fn fraction(&mut self, exact: &Rational) -> String {
        let text = exact.to_string();
        if self.is_full || text.len() <= LONGEST_FRACTION {
            return text;
        }
        self.has_left_out = true;
        let short = |digits: &str| match digits.len() {
            ..=24 => digits.to_owned(),
            length => format!(
                "{}…({} digits)",
                &digits[..6],
                grouped(length - usize::from(digits.starts_with('-')))
            ),
        };
        text.split('/').map(short).collect::<Vec<_>>().join("/")
    }

    fn figure(&mut self, label: String, number: &Number) -> Vec<String> {
        let error = number
            .error
            .filter(|error| number.exact.is_none() && error.is_normal())
            .map_or(String::new(), |error| format!("± {error:.0e}"));
        vec![
            label,
            number.exact.as_ref().map_or(String::new(), |exact| self.fraction(exact)),
            decimal(number, None),
            error,
        ]
    }

    /// Evidence beyond the range of doubles is written from its logarithm, and so is its error.
    fn evidence(&mut self, evidence: &Number) -> Vec<String> {
        let label = "evidence".to_owned();
        match (self.answer.log_evidence, self.answer.log_evidence_error) {
            (Some(logarithm), Some(error)) if !(evidence.float * error).is_normal() => {
                let digits = (logarithm + error.exp_m1().ln()) / std::f64::consts::LN_10;
                let (leading, power) = match 10_f64.powf(digits - digits.floor()).ceil() {
                    10.0 => (1.0, digits.floor() + 1.0),
                    leading => (leading, digits.floor()),
                };
                vec![label, decimal(evidence, Some(logarithm)), format!("± {leading}e{power}")]
            }
            (Some(logarithm), None) if evidence.exact.is_none() => {
                vec![label, decimal(evidence, Some(logarithm))]
            }
            _ => self.figure(label, evidence),
        }
    }

    fn value(&mut self, text: String) -> String {
        let Some((cut, _)) = text.char_indices().nth(LONGEST_VALUE).filter(|_| !self.is_full) else {
            return text;
        };
        self.has_left_out = true;
        format!("{}…", &text[..cut])
    }

    /// The rows in value order, or the most probable of them in that order.
    fn rows(&mut self, rows: &[Row]) -> (Vec<Vec<String>>, String) {
        let mut shown: Vec<_> = rows.iter().collect();
        let mut remark = String::new();
        if !self.is_full && rows.len() > MOST_ROWS {
            shown.sort_by(|a, b| b.probability.float.total_cmp(&a.probability.float));
            let rest: f64 = shown.drain(MOST_ROWS..).map(|row| row.probability.float).sum();
            shown.sort_by_key(|row| &row.value);
            let rest = decimal(&Number { exact: None, float: rest, error: None }, None);
            remark = format!(
                "  and {} more values, none more probable, with {rest} in all\n",
                grouped(rows.len() - MOST_ROWS)
            );
            self.has_left_out = true;
        }
        let line = |row: &Row| {
            let label = format!("  {}", self.value(self.answer.text(&row.value)));
            if row.probability.exact.is_none() && !row.probability.float.is_normal() {
                return vec![label, String::new(), "< 3e-308".to_owned()];
            }
            [self.figure(label, &row.probability), vec![bar(row.probability.float)]].concat()
        };
        (shown.into_iter().map(line).collect(), remark)
    }

    fn marginal(&mut self, marginal: &Marginal) -> String {
        let (mut lines, remark) = self.rows(marginal.masses.as_deref().unwrap_or(&marginal.atoms));
        let rows = lines.len();
        if marginal.masses.is_none() {
            lines.iter_mut().for_each(|line| line[0] = format!("  atom at {}", line[0].trim_start()));
        }
        for (case, probability) in &marginal.constructors {
            lines.push(
                [self.figure(format!("  {}", case.name()), probability), vec![bar(probability.float)]]
                    .concat(),
            );
        }
        let is_number = matches!(marginal.ty, Type::Base(BaseType::Int | BaseType::Real));
        for (label, moment) in [("  mean", &marginal.mean), ("  variance", &marginal.variance)] {
            match moment {
                Some(number) => lines.push(self.figure(label.to_owned(), &within_error(number))),
                None if is_number => {
                    lines.push(vec![label.to_owned(), String::new(), "not finite".to_owned()])
                }
                None => {}
            }
        }
        let mut sketch = String::new();
        if is_number && marginal.masses.is_none() {
            lines.extend(
                marginal
                    .variance
                    .iter()
                    .map(|variance| self.figure("  deviation".to_owned(), &root(variance))),
            );
            let quantiles = marginal.spread.iter().flat_map(|spread| &spread.quantiles);
            lines
                .extend(quantiles.map(|(level, value)| {
                    self.figure(format!("  {}%", level * 100.0), &within_error(value))
                }));
            sketch =
                marginal.spread.as_ref().map_or("  its quantiles would take too long\n".to_owned(), sketched);
        }
        let table = aligned(&lines);
        let mut lines: Vec<_> = table.split_inclusive('\n').collect();
        lines.insert(rows, &remark);
        let mixing = marginal.ess.zip(marginal.r_hat).map_or(String::new(), |(size, r_hat)| {
            format!("  {} effective draws, R-hat {r_hat:.3}\n", grouped(size.round()))
        });
        format!("{}\n{}{sketch}{mixing}", self.heading(&marginal.name, &marginal.ty), lines.concat())
    }

    /// A network's types are only its variables' names again.
    fn heading(&self, name: &str, ty: &Type) -> String {
        printable(&if self.answer.names_states { name.to_owned() } else { format!("{name} : {ty}") })
    }

    fn joint(&mut self, rows: &[Row]) -> String {
        let answer = self.answer;
        let names: Vec<_> = answer.marginals.iter().map(|marginal| &*marginal.name).collect();
        let is_flat = rows.first().is_some_and(|row| row.value.components().count() == names.len());
        let title = if is_flat && names.len() > 1 {
            self.value(format!("({})", names.join(", ")))
        } else {
            "result".to_owned()
        };
        let (lines, remark) = self.rows(rows);
        format!("{}\n{}{remark}", self.heading(&title, &answer.ty), aligned(&lines))
    }
}

fn one_line_each(marginals: &[Marginal], answer: &Answer) -> String {
    let figure =
        |number: Option<Number>| number.map_or(String::new(), |own| decimal(&within_error(&own), None));
    let line = |marginal: &Marginal| {
        let rows = marginal.masses.iter().flatten().map(|row| (answer.text(&row.value), &row.probability));
        let values =
            rows.chain(marginal.constructors.iter().map(|(case, own)| (case.name().to_owned(), own)));
        let (value, probability) = values.max_by(|a, b| a.1.float.total_cmp(&b.1.float)).unzip();
        let (mean, deviation) = (figure(marginal.mean.clone()), figure(marginal.variance.as_ref().map(root)));
        let error = marginal.mean.as_ref().filter(|mean| mean.exact.is_none()).and_then(|mean| mean.error);
        let error = error.map_or(String::new(), |error| format!("± {error:.0e}"));
        vec![
            marginal.name.clone(),
            mean,
            error,
            deviation,
            value.unwrap_or_default(),
            figure(probability.cloned()),
            marginal.ess.map_or(String::new(), |size| grouped(size.round())),
            marginal.r_hat.map_or(String::new(), |r_hat| format!("{r_hat:.3}")),
        ]
    };
    let lines: Vec<_> = marginals.iter().map(line).collect();
    let titles =
        ["name", "mean", "", "deviation", "most probable", "probability", "effective draws", "R-hat"]
            .into_iter()
            .enumerate();
    let used = |(column, title): (usize, &str)| {
        if lines.iter().all(|line| line[column].is_empty()) { String::new() } else { title.to_owned() }
    };
    aligned(&[vec![titles.map(used).collect()], lines].concat())
}

pub(super) fn answer(answer: &Answer, is_full: bool) -> String {
    let mut tables = Tables { answer, is_full, has_left_out: false };
    let mut sections = Vec::new();
    let is_one_marginal = matches!(&answer.marginals[..], [only] if only.ty == answer.ty);
    if let Some(rows) = answer.posterior.as_ref().filter(|_| !is_one_marginal) {
        sections.push(tables.joint(rows));
    }
    let is_long = answer.marginals.len() > MOST_IN_DETAIL
        && (answer.accuracy == Accuracy::Approximate
            || answer.marginals.iter().any(|own| own.masses.is_none()));
    let shown = answer.marginals.len().min(if is_full {
        usize::MAX
    } else if is_long {
        MOST_LINES
    } else {
        MOST_MARGINALS
    });
    if is_long {
        sections.push(one_line_each(&answer.marginals[..shown], answer));
    } else {
        sections.extend(answer.marginals[..shown].iter().map(|marginal| tables.marginal(marginal)));
    }
    if shown < answer.marginals.len() {
        sections.push(format!("and {} more marginals\n", grouped(answer.marginals.len() - shown)));
        tables.has_left_out = true;
    }
    let mut footer =
        answer.evidence.as_ref().map_or(String::new(), |evidence| aligned(&[tables.evidence(evidence)]));
    footer += &format!("engine    {} ({})\n", answer.engine, answer.accuracy.name());
    if let Some(draws) = &answer.draws {
        footer += &format!("draws     {}, and ± is one standard error\n", grouped(draws.positions().count()));
    }
    if tables.has_left_out {
        footer += "`--full` prints what is abbreviated here.\n";
    }
    sections.push(footer);
    sections.join("\n")
}
