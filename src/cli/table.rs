//! An answer as tables for people.

use unicode_width::UnicodeWidthStr;

use super::digits::{self, Written};
use crate::base::limits::grouped;
use crate::base::{Absence, BaseType, Claim, Rational, Type};
use crate::formats::message::printable;
use crate::infer::answer::{Accuracy, Answer, Check, Marginal, Number, Row};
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

fn bar(probability: f64) -> String {
    let eighths = (probability.clamp(0.0, 1.0) * BAR_WIDTH * 8.0).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// The histogram in one line, between the ends of its range, unless doubles cannot span that.
fn sketched(spread: &Spread) -> String {
    let width = spread.range[1] - spread.range[0];
    if !(width.is_normal() && width > 0.0) {
        return String::new();
    }
    let columns: Vec<f64> = spread
        .bins
        .chunks(spread.bins.len().div_ceil(SKETCH_WIDTH).max(1))
        .map(|bins| bins.iter().sum())
        .collect();
    let tallest = columns.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let block = |mass: &f64| {
        [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][((mass / tallest * 8.0 + 0.49).round() as usize).min(8)]
    };
    let [low, high] = spread.range.map(|end| digits::end(end, width));
    format!("  {low} {} {high}\n", columns.iter().map(block).collect::<String>())
}

/// How far apart the values of a marginal lie, or NaN if that is not known.
fn width(marginal: &Marginal) -> f64 {
    let of_bulk = marginal.spread.as_ref().map(|spread| (spread.range[1] - spread.range[0]) / 6.0);
    of_bulk.or(marginal.variance.as_ref().map(|variance| variance.float.sqrt())).unwrap_or(f64::NAN)
}

/// Whether its type has values that its masses do not list.
fn has_other_values(marginal: &Marginal) -> bool {
    marginal.masses.as_ref().is_some_and(|rows| match &marginal.ty {
        Type::Base(BaseType::Bool) => rows.len() < 2,
        Type::Sum(sum) => {
            rows.len() < sum.cases.len() || rows.iter().any(|row| row.value.case().0.payload().is_some())
        }
        _ => true,
    })
}

/// The engine, its accuracy, and what the errors are worth.
fn engine_line(answer: &Answer) -> String {
    let errors = match answer.errors() {
        Some(Claim::Exact) => "",
        Some(Claim::Proved) => ", and ± is a proved bound",
        Some(Claim::Estimated) => ", and ± is an estimated error",
        Some(Claim::Standard) => ", and ± is one standard error",
        None if answer.accuracy == Accuracy::Approximate => ", with no figure for its error",
        None => ", and some decimals have no figure for their error",
    };
    let check = match answer.check {
        Some(Check::Structure) => ", but exact by the structure of the graph".to_owned(),
        Some(Check::Sampler(sampler)) => format!(", but confirmed by {sampler}"),
        Some(Check::Unverified) => ", and unverified".to_owned(),
        None => String::new(),
    };
    format!("engine    {} ({}){errors}{check}\n", answer.engine, answer.accuracy.name())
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

    fn line(&mut self, label: &str, exact: Option<&Rational>, written: Written) -> Vec<String> {
        let fraction = exact.map_or(String::new(), |exact| self.fraction(exact));
        vec![label.to_owned(), fraction, written.value, written.error]
    }

    fn probability(&mut self, label: &str, number: &Number) -> Vec<String> {
        let mut line = self.line(&format!("  {label}"), number.exact.as_ref(), digits::probability(number));
        line.push(bar(number.float));
        line
    }

    /// A mean or a variance, or the reason that there is none.
    fn moment(
        &mut self,
        label: &str,
        moment: Option<&Number>,
        absence: Option<Absence>,
        width: f64,
    ) -> Option<Vec<String>> {
        match moment {
            Some(number) => Some(self.line(label, number.exact.as_ref(), digits::place(number, width))),
            None => absence.map(|absence| vec![label.to_owned(), String::new(), absence.reason().to_owned()]),
        }
    }

    /// Evidence beyond the range of doubles is written from its logarithm, and so is its error.
    fn evidence(&mut self, evidence: &Number) -> Vec<String> {
        let error = self.answer.log_evidence_error;
        let is_in_range =
            evidence.float.is_normal() && error.is_none_or(|error| (evidence.float * error).is_normal());
        let written = match self.answer.log_evidence {
            Some(logarithm) if evidence.exact.is_none() && !is_in_range => {
                digits::from_logarithm(logarithm, error)
            }
            _ => digits::figure(evidence),
        };
        self.line("evidence", evidence.exact.as_ref(), written)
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
            let rest = digits::probability(&Number::approximate(rest)).value;
            remark = format!(
                "  and {} more values, none more probable, with {rest} in all\n",
                grouped(rows.len() - MOST_ROWS)
            );
            self.has_left_out = true;
        }
        let line = |row: &Row| {
            let label = self.value(self.answer.text(&row.value));
            self.probability(&label, &row.probability)
        };
        (shown.into_iter().map(line).collect(), remark)
    }

    fn marginal(&mut self, marginal: &Marginal) -> String {
        let (mut lines, remark) = self.rows(marginal.masses.as_deref().unwrap_or(&marginal.atoms));
        let rows = lines.len();
        if marginal.masses.is_none() {
            lines.iter_mut().for_each(|line| line[0] = format!("  atom at {}", line[0].trim_start()));
        }
        if self.answer.draws.is_some() && !marginal.is_accurate && has_other_values(marginal) {
            lines.push(self.line("  any other", None, digits::figure(&self.answer.unlisted(Some(marginal)))));
        }
        for (case, probability) in &marginal.constructors {
            lines.push(self.probability(case.name(), probability));
        }
        let width = width(marginal);
        lines.extend(self.moment("  mean", marginal.mean.as_ref(), marginal.no_mean, width));
        lines.extend(self.moment("  variance", marginal.variance.as_ref(), marginal.no_variance, f64::NAN));
        let mut sketch = String::new();
        if matches!(marginal.ty, Type::Base(BaseType::Int | BaseType::Real)) && marginal.masses.is_none() {
            if let Some((exact, written)) = marginal.variance.as_ref().map(digits::deviation) {
                lines.push(self.line("  deviation", exact.as_ref(), written));
            }
            for (level, value) in marginal.spread.iter().flat_map(|spread| &spread.quantiles) {
                let label = format!("  {}%", level * 100.0);
                lines.push(self.line(&label, value.exact.as_ref(), digits::place(value, width)));
            }
            sketch =
                marginal.spread.as_ref().map_or("  its quantiles would take too long\n".to_owned(), sketched);
        }
        let table = aligned(&lines);
        let mut lines: Vec<_> = table.split_inclusive('\n').collect();
        lines.insert(rows, &remark);
        let mixing = marginal.ess.zip(marginal.r_hat).map_or(String::new(), |(size, r_hat)| {
            let [bulk, tails] = [size, marginal.ess_tail.unwrap_or(size)].map(|size| grouped(size.round()));
            format!("  {bulk} effective draws, {tails} in the tails, R-hat {r_hat:.3}\n")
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
    let left_out = |absence: Option<Absence>| Written {
        value: absence.map_or("", Absence::name).to_owned(),
        error: String::new(),
    };
    let line = |marginal: &Marginal| {
        let rows = marginal.masses.iter().flatten().map(|row| (answer.text(&row.value), &row.probability));
        let values =
            rows.chain(marginal.constructors.iter().map(|(case, share)| (case.name().to_owned(), share)));
        let (value, probability) = values.max_by(|a, b| a.1.float.total_cmp(&b.1.float)).unzip();
        let mean = marginal.mean.as_ref().map(|mean| digits::place(mean, width(marginal)));
        let mean = mean.unwrap_or_else(|| left_out(marginal.no_mean));
        let deviation = marginal.variance.as_ref().map(|variance| digits::deviation(variance).1);
        vec![
            marginal.name.clone(),
            mean.value,
            mean.error,
            deviation.unwrap_or_else(|| left_out(marginal.no_variance)).alone(),
            value.unwrap_or_default(),
            probability.map_or(String::new(), |probability| digits::probability(probability).alone()),
            marginal.ess.map_or(String::new(), |size| grouped(size.round())),
            marginal.ess_tail.map_or(String::new(), |size| grouped(size.round())),
            marginal.r_hat.map_or(String::new(), |r_hat| format!("{r_hat:.3}")),
        ]
    };
    let lines: Vec<_> = marginals.iter().map(line).collect();
    let titles = [
        "name",
        "mean",
        "",
        "deviation",
        "most probable",
        "probability",
        "effective draws",
        "in the tails",
        "R-hat",
    ]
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
            || answer.marginals.iter().any(|marginal| marginal.masses.is_none()));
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
    footer += &engine_line(answer);
    if let Some(draws) = &answer.draws {
        footer += &format!("draws     {}\n", grouped(draws.positions().count()));
    }
    if tables.has_left_out {
        footer += "`--full` prints what is abbreviated here.\n";
    }
    sections.push(footer);
    sections.join("\n")
}
