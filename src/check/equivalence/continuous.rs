//! Compares two closed programs that need densities.

use super::closed_form;
use super::conclusion::{Blamed, Conclusion, Difference, for_both};
use super::scalars::{Denotation, Layout};
use crate::base::{BaseType, Claim, Constant, Error, ErrorKind, Result, Value};
use crate::check::comparison::{Comparison, Pair};
use crate::check::figures::{Figure, Figures, Part};
use crate::check::integration::Thresholds;
use crate::imp::Program;
use crate::measure::{Measure, Term};
use crate::symbolic::expr::Expr;

/// Where distribution functions are compared: so many deviations from the mean, or at these places if there is no variance.
const DEVIATIONS: [f64; 6] = [-2.1, -0.9, -0.2, 0.4, 1.1, 2.3];
const PLACES: [f64; 7] = [-170.0, -2.3, -0.43, 0.061, 0.61, 2.3, 170.0];
/// With more scalars than this, each is added only to its neighbour.
const MOST_IN_ALL_PAIRS: usize = 4;

/// The sets of scalars whose sums are compared too, since marginals do not show how they depend on each other.
fn groups(scalars: usize) -> Vec<Vec<usize>> {
    let first_partner = |last: usize| if scalars <= MOST_IN_ALL_PAIRS { 0 } else { last - 1 };
    let pairs = (1..scalars).flat_map(|last| (first_partner(last)..last).map(move |first| vec![first, last]));
    pairs.chain((scalars > 2).then(|| (0..scalars).collect())).collect()
}

fn figures(program: &Program, layout: &Layout, thresholds: Thresholds) -> Result<Figures> {
    let Denotation { densities, measure } = Denotation::of(program, 0)?.laid_out(layout)?;
    let mut names = layout.names();
    let groups = groups(names.len());
    for group in &groups {
        names.push(match group[..] {
            [first, second] => format!("the sum of {} and {}", names[first], names[second]),
            _ => "the sum of all the scalars".to_owned(),
        });
    }
    let with_sums = |(_, scalars): (_, Vec<Term>)| {
        let sum = |group: &Vec<usize>| {
            Term::new(BaseType::Real, Expr::sum(group.iter().map(|at| scalars[*at].expr())))
        };
        Ok(Value::Array(scalars.iter().cloned().chain(groups.iter().map(sum)).map(Value::Scalar).collect()))
    };
    Figures::of_parts(&densities, densities.pure(measure, with_sums)?, &names, thresholds)
}

/// Short decimals across the bulk of a part.
fn across(part: &Part) -> Vec<f64> {
    let moments = part.get(&Figure::Mean).zip(part.get(&Figure::Variance));
    let bulk = moments.map(|(mean, variance)| (mean.float, variance.float.sqrt()));
    let Some((mean, deviation)) = bulk.filter(|(mean, deviation)| mean.is_finite() && deviation.is_normal())
    else {
        return PLACES.to_vec();
    };
    let shortened = |x: f64| {
        let digits = ((x.abs() / deviation).log10() + 2.0).clamp(0.0, 16.0) as usize;
        format!("{x:.digits$e}").parse().unwrap_or(x)
    };
    DEVIATIONS.map(|distance| shortened(mean + distance * deviation)).to_vec()
}

fn is_proof(claim: Option<Claim>) -> bool {
    claim.is_some_and(|claim| claim <= Claim::Proved)
}

/// Reals are rounded where their atoms are listed, which could part two that are equal.
fn is_of_rounded_value(pair: &Pair) -> bool {
    let both_have_atoms = pair.part.values() > 0 && pair.other_part.values() > 0;
    both_have_atoms && matches!(pair.figure, Figure::Mass(Value::Scalar(Constant::Real(_))))
}

/// The most by which the true figures can differ: a mean in deviations, a variance as a share, and the rest as they are.
fn widest_distance(pair: &Pair) -> f64 {
    let (distance, deviation) = (pair.gap() + pair.error(), pair.deviation());
    let is_spread = pair.part.get(&Figure::Variance).is_some_and(|it| it.float > it.error.unwrap_or(0.0));
    match pair.figure {
        Figure::Mean if is_spread => distance / deviation,
        Figure::Variance if is_spread => distance / deviation / deviation,
        _ => distance,
    }
}

fn unproved(seeming: &str) -> (usize, Error) {
    let error = Error::new(
        ErrorKind::Unsupported,
        format!("the programs seem to differ, but that is not proved: {seeming}"),
    );
    (0, error.help("compare the answers of `eval`, or give the programs fewer dependent samples"))
}

fn conclude(mut figures: [Figures; 2], is_normalised: bool) -> Blamed<Conclusion<Difference>> {
    match figures.each_ref().map(Figures::is_zero) {
        [true, true] => return Ok(Conclusion::Equal),
        [false, false] => {}
        [is_first_zero, _] => {
            let side = usize::from(is_first_zero);
            let is_sure = is_proof(figures[side].whole.get(&Figure::LogEvidence).and_then(|it| it.claim()));
            let difference = is_sure.then_some(Conclusion::Different(Difference::OnlyPosterior(side)));
            return difference.ok_or_else(|| unproved("a valid run is found in only one"));
        }
    }
    if is_normalised {
        figures.iter_mut().for_each(|figures| figures.whole = Part::default());
    }
    let comparison = Comparison::of(&figures[0], &figures[1]);
    let rejected = || comparison.rejected(|pair| pair.is_within_errors());
    let candidates = rejected().filter(|pair| !is_of_rounded_value(pair)).map(Pair::difference);
    if let Some(proved) =
        candidates.chain(comparison.conflicts().iter().cloned()).find(|it| is_proof(it.claim))
    {
        return Ok(Conclusion::Different(Difference::Figure(proved.what, proved.values)));
    }
    if let Some(seeming) =
        rejected().map(Pair::difference).chain(comparison.conflicts().iter().cloned()).next()
    {
        return Err(unproved(&format!(
            "{} is {} and {}",
            seeming.what, seeming.values[0], seeming.values[1]
        )));
    }
    let within =
        comparison.pairs.iter().map(widest_distance).reduce(f64::max).filter(|within| within.is_finite());
    let none = || {
        (0, Error::new(ErrorKind::Limit, "no figure of the two programs is found closely enough to compare"))
    };
    Ok(Conclusion::Close { figures: comparison.pairs.len(), within: within.ok_or_else(none)? })
}

pub(super) fn compare(programs: [&Program; 2], is_normalised: bool) -> Blamed<Conclusion<Difference>> {
    let placed = |side: usize| move |error: Error| error.at(programs[side].interface.result_span);
    let denotations = for_both(|side| Denotation::of(programs[side], 0))?;
    // Two programs with infinite evidence are not equal, however alike they are.
    for_both(|side| match denotations[side].densities.total(&denotations[side].measure) {
        Err(error) if !error.kind().is_refusal() => Err(placed(side)(error)),
        _ => Ok(()),
    })?;
    let layout = Layout::of(&denotations);
    if closed_form::are_equal(programs, &layout, is_normalised) {
        return Ok(Conclusion::Equal);
    }
    let of = |side, thresholds: Thresholds| {
        figures(programs[side], &layout, thresholds).map_err(|error| (side, placed(side)(error)))
    };
    let first = of(0, &|_, part| across(part))?;
    let second = of(1, &|position, part| across(first.parts.get(position).unwrap_or(part)))?;
    conclude([first, second], is_normalised)
}
