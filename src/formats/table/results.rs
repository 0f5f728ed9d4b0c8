//! Results as CSV.

use crate::base::{Result, Value};
use crate::infer::answer::{Answer, Number};
use crate::infer::draws::Draws;

/// A name that a spreadsheet would run as a formula gets the apostrophe that marks it as text.
pub(crate) fn inert(name: &str) -> String {
    let is_formula = name.starts_with(['=', '+', '-', '@', '\t', '\r']) && name.parse::<f64>().is_err();
    if is_formula { format!("'{name}") } else { name.to_owned() }
}

pub(crate) fn csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter()
        .for_each(|row| writer.write_record(row).expect("rows of one length can be written to memory"));
    String::from_utf8(writer.into_inner().expect("memory needs no flushing")).expect("the cells are text")
}

/// A row for the moments of each number, and one for each value that has a probability.
pub(crate) fn marginals(answer: &Answer) -> String {
    let figure = |number: Option<&Number>, map: fn(f64) -> f64| {
        number
            .map(|number| map(number.float))
            .filter(|own| own.is_finite())
            .map_or(String::new(), |own| format!("{own:?}"))
    };
    let mut rows = vec![["name", "mean", "sd", "value", "probability"].map(str::to_owned).to_vec()];
    for marginal in &answer.marginals {
        let name = || inert(&marginal.name);
        if marginal.mean.is_some() {
            let (mean, deviation) =
                (figure(marginal.mean.as_ref(), |x| x), figure(marginal.variance.as_ref(), f64::sqrt));
            rows.push(vec![name(), mean, deviation, String::new(), String::new()]);
        }
        let values = marginal.masses.iter().flatten().chain(&marginal.atoms).map(|row| match &row.value {
            Value::Case(case, None) => (case.name().to_owned(), &row.probability),
            other => (answer.text(other), &row.probability),
        });
        for (value, probability) in
            values.chain(marginal.constructors.iter().map(|(case, own)| (case.name().to_owned(), own)))
        {
            rows.push(vec![
                name(),
                String::new(),
                String::new(),
                inert(&value),
                figure(Some(probability), |x| x),
            ]);
        }
    }
    csv(rows)
}

/// A row for each draw, and a column for each marginal, after those of the chain and the draw.
pub(crate) fn draws(answer: &Answer, draws: &Draws) -> Result<String> {
    let name = |own: &str| if matches!(own, "chain" | "draw") { format!("result.{own}") } else { inert(own) };
    let names = answer.marginals.iter().map(|marginal| name(&marginal.name));
    let header = ["chain", "draw"].map(str::to_owned).into_iter().chain(names).collect();
    let mut failure = Ok(());
    let row = |(chain, draw): (usize, usize)| {
        let cells = draws.cells(chain, draw).map_err(|error| failure = Err(error)).ok()?;
        Some(
            [chain.to_string(), draw.to_string()]
                .into_iter()
                .chain(cells.iter().map(|cell| inert(cell)))
                .collect(),
        )
    };
    let text = csv([header].into_iter().chain(draws.positions().map_while(row)));
    failure.map(|()| text)
}
