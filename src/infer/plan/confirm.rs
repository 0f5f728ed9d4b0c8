//! Holds the answer of expectation propagation against a short run of a sampler.

use crate::base::Value;
use crate::infer::answer::{Answer, Marginal, Number};

/// The gaps that do not matter: in a mean as a share of the deviation, in a variance as a share of itself, and in a
/// probability.
const HARMLESS: [f64; 3] = [0.1, 0.2, 0.02];

/// A gap between the two answers and the sampler's standard error, in units of what is harmless.
struct Gap<'a> {
    name: &'a str,
    size: f64,
    error: f64,
}

fn gaps<'a>(claimed: &'a Marginal, drawn: &Marginal, unlisted: &Number) -> Vec<Gap<'a>> {
    let gap = |claimed_figure: f64, drawn: &Number, harmless: f64| Gap {
        name: &claimed.name,
        size: if claimed_figure == drawn.float {
            0.0
        } else {
            (claimed_figure - drawn.float).abs() / harmless
        },
        error: drawn.error.map_or(0.0, |error| error / harmless),
    };
    let mismatch = || Gap { name: &claimed.name, size: f64::INFINITY, error: 0.0 };
    if let Some((rows, drawn_rows)) = claimed.masses.as_ref().zip(drawn.masses.as_ref()) {
        let found = |value: &Value| {
            drawn_rows.iter().find(|row| row.value == *value).map_or(unlisted, |row| &row.probability)
        };
        return rows.iter().map(|row| gap(row.probability.float, found(&row.value), HARMLESS[2])).collect();
    }
    let variance = drawn.variance.as_ref().map_or(0.0, |variance| variance.float);
    let moments = [
        (&claimed.mean, &drawn.mean, HARMLESS[0] * variance.sqrt()),
        (&claimed.variance, &drawn.variance, HARMLESS[1] * variance),
    ];
    let moments = moments.into_iter().filter_map(|(claimed, drawn, harmless)| match (claimed, drawn) {
        (Some(claimed), Some(drawn)) => Some(gap(claimed.float, drawn, harmless)),
        (Some(_), None) => Some(mismatch()),
        (None, _) => None,
    });
    let constructors = claimed.constructors.iter().map(|(case, share)| {
        let found =
            drawn.constructors.iter().find(|(other, _)| other == case).map_or(unlisted, |(_, share)| share);
        gap(share.float, found, HARMLESS[2])
    });
    moments.chain(constructors).collect()
}

/// The name of a marginal on which they differ, if there is one.
pub(super) fn difference<'a>(claimed: &'a Answer, drawn: &Answer) -> Option<&'a str> {
    let unlisted = drawn.unlisted(None);
    let all: Vec<_> =
        claimed.marginals.iter().zip(&drawn.marginals).flat_map(|(a, b)| gaps(a, b, &unlisted)).collect();
    // The greatest of many gaps is some errors wide by chance alone, but their mean square is not.
    let by_chance = 1.0 + (2.0 * (1.0 + all.len() as f64).ln()).sqrt();
    let excess = |gap: &Gap| gap.size - (by_chance * gap.error).max(1.0);
    let bias =
        all.iter().map(|gap| gap.size.powi(2) - 2.0 * gap.error.powi(2)).sum::<f64>() / all.len() as f64;
    let worst = all.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
    (!(excess(worst) <= 0.0 && bias <= 0.5)).then_some(worst.name)
}

#[cfg(test)]
mod tests {
    use super::difference;
    use crate::base::Source;
    use crate::fun::Data;
    use crate::infer::{Engine, Model, Options, evaluate};

    #[test]
    fn a_sampler_confirms_the_same_model_and_no_other() {
        let answer = |engine, [mean, deviation, chance]: [f64; 3]| {
            let text = format!("sample (Normal({mean:?}, {deviation:?})), sample (Bernoulli({chance:?}))");
            let model = Model::compile(&Source::new("", text), &Data::new()).unwrap();
            evaluate(&model, &Options { engine, samples: Some(1_200), ..Options::default() }).unwrap()
        };
        let drawn = answer(Engine::Nuts, [5.0, 2.0, 0.3]);
        for (claimed, differs) in [
            ([5.0, 2.0, 0.3], None),
            ([5.6, 2.0, 0.3], Some("result.1")),
            ([5.0, 2.6, 0.3], Some("result.1")),
            ([5.0, 2.0, 0.38], Some("result.2")),
        ] {
            assert_eq!(difference(&answer(Engine::Ep, claimed), &drawn), differs, "{claimed:?}");
        }
    }
}
