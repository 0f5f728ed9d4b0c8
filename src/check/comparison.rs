//! The one comparison of answers. It pairs their figures, and its caller says only how far apart two may lie.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::figures::{Figure, Figures, Part, Reading};
use crate::base::name::excerpt;
use crate::base::{Absence, Claim, Rational};
use crate::infer::answer::Number;

/// A moment below this cannot be what another answer calls too large for a double.
const NEAR_OVERFLOW: f64 = 1e300;

/// One figure, with its value in each answer.
pub(super) struct Pair<'a> {
    /// That of the truth.
    pub part: &'a Part,
    pub other_part: &'a Part,
    pub figure: &'a Figure,
    pub truth: Cow<'a, Number>,
    pub found: Cow<'a, Number>,
}

#[derive(Clone)]
pub(super) struct Difference {
    /// The figure in words.
    pub what: String,
    /// Its value in the truth and in the other answer.
    pub values: [String; 2],
    /// The weaker of the claims of those values.
    pub claim: Option<Claim>,
}

#[derive(Default)]
pub(super) struct Comparison<'a> {
    pub pairs: Vec<Pair<'a>>,
    /// Where the answers disagree on whether a figure exists.
    conflicts: Vec<Difference>,
    /// The figures of the truth of which the other answer says nothing.
    pub lacking: Vec<(&'a Part, &'a Figure)>,
    /// In words, the figures that are left open, as an answer could not find them.
    pub undecided: Vec<String>,
}

fn shown(number: &Number) -> String {
    let fraction = |exact: &Rational| excerpt(&exact.to_string()).into_owned();
    let error = number.error.map_or(String::new(), |error| format!(" ± {error:.1e}"));
    number.exact.as_ref().map_or_else(|| format!("{:?}{error}", number.float), fraction)
}

impl Pair<'_> {
    /// How far apart the two values are.
    pub fn gap(&self) -> f64 {
        let fraction = |number: &Number| number.exact.clone().or_else(|| Rational::from_f64(number.float));
        match (&self.truth.exact, &self.found.exact) {
            (None, None) if self.truth.float == self.found.float => 0.0,
            (None, None) => (self.truth.float - self.found.float).abs(),
            _ => (fraction(&self.truth).zip(fraction(&self.found)))
                .map_or(f64::INFINITY, |(truth, found)| (&truth - &found).abs().to_f64()),
        }
    }

    /// The sum of their stated errors.
    pub fn error(&self) -> f64 {
        [&self.truth, &self.found].iter().filter(|it| it.exact.is_none()).filter_map(|it| it.error).sum()
    }

    /// Two fractions must be equal. Any other values may differ by their errors and the slack.
    pub fn is_within(&self, slack: f64) -> bool {
        match (&self.truth.exact, &self.found.exact) {
            (Some(truth), Some(found)) => truth == found,
            _ => self.gap() <= self.error() + slack,
        }
    }

    pub fn is_within_errors(&self) -> bool {
        self.is_within(0.0)
    }

    /// The true mean of its part, or 0 if there is none.
    pub fn mean(&self) -> f64 {
        self.part.get(&Figure::Mean).map_or(0.0, |mean| mean.float)
    }

    /// The true deviation of its part, or 0 if there is none.
    pub fn deviation(&self) -> f64 {
        self.part.get(&Figure::Variance).map_or(0.0, |variance| variance.float.clamp(0.0, f64::MAX).sqrt())
    }

    pub fn what(&self) -> String {
        self.part.describe(self.figure)
    }

    pub fn difference(&self) -> Difference {
        let claim = self.truth.claim().zip(self.found.claim()).map(|(a, b)| a.max(b));
        Difference { what: self.what(), values: [shown(&self.truth), shown(&self.found)], claim }
    }
}

/// What a part says of a figure, by listing it or by leaving it out.
fn reading<'a>(part: &'a Part, figure: &Figure) -> Option<Result<Cow<'a, Number>, Absence>> {
    let listed = |reading: &'a Reading| reading.as_ref().map(Cow::Borrowed).map_err(|absence| *absence);
    let has_constructors = || part.readings.keys().any(|known| matches!(known, Figure::Constructor(_)));
    part.readings.get(figure).map(listed).or_else(|| match figure {
        Figure::Mass(_) => part.unlisted.as_ref().map(|unlisted| Ok(Cow::Borrowed(unlisted))),
        Figure::Constructor(_) => has_constructors().then(|| Ok(Cow::Owned(Rational::ZERO.into()))),
        _ => None,
    })
}

impl<'a> Comparison<'a> {
    /// Parts are paired by their position.
    pub fn of(truth: &'a Figures, found: &'a Figures) -> Self {
        let mut comparison = Self::default();
        comparison.add(&truth.whole, &found.whole);
        truth.parts.iter().zip(&found.parts).for_each(|(truth, found)| comparison.add(truth, found));
        if truth.parts.len() != found.parts.len() && !truth.is_zero() && !found.is_zero() {
            let values = [truth, found].map(|figures| figures.parts.len().to_string());
            comparison.conflicts.push(Difference {
                what: "the number of parts".to_owned(),
                values,
                claim: None,
            });
        }
        comparison
    }

    fn add(&mut self, part: &'a Part, other: &'a Part) {
        for figure in part.readings.keys().chain(other.readings.keys()).collect::<BTreeSet<_>>() {
            let is_moment = matches!(figure, Figure::Mean | Figure::Variance);
            match (reading(part, figure), reading(other, figure)) {
                (None, _) => {}
                (Some(_), None) => self.lacking.push((part, figure)),
                (Some(Ok(truth)), Some(Ok(found))) => {
                    self.pairs.push(Pair { part, other_part: other, figure, truth, found })
                }
                (Some(Err(truth)), Some(Err(found))) if truth == found && is_moment => {}
                (Some(Ok(number)), Some(Err(Absence::TooLarge)))
                | (Some(Err(Absence::TooLarge)), Some(Ok(number)))
                    if number.float.abs() >= NEAR_OVERFLOW => {}
                (Some(truth), Some(found)) => {
                    let is_nan = |it: &Result<Cow<Number>, _>| it.as_ref().is_ok_and(|it| it.float.is_nan());
                    let readings = [truth, found];
                    let is_open = readings.iter().any(|it| matches!(it, Err(Absence::Unknown)));
                    if is_open && !readings.iter().any(is_nan) {
                        self.undecided.push(part.describe(figure));
                        continue;
                    }
                    let claims =
                        readings.iter().map(|it| it.as_ref().map_or(Some(Claim::Proved), |it| it.claim()));
                    let claim = claims.reduce(|a, b| a.zip(b).map(|(a, b)| a.max(b))).flatten();
                    let values = readings
                        .map(|it| it.map_or_else(|absence| absence.name().to_owned(), |it| shown(&it)));
                    self.conflicts.push(Difference { what: part.describe(figure), values, claim });
                }
            }
        }
    }

    /// The pairs that `accepts` turns down, and every one with a NaN.
    pub fn rejected(&self, accepts: impl Fn(&Pair) -> bool) -> impl Iterator<Item = &Pair<'a>> {
        self.pairs
            .iter()
            .filter(move |pair| pair.truth.float.is_nan() || pair.found.float.is_nan() || !accepts(pair))
    }

    /// The first of those, or else a figure that one answer has and the other denies.
    pub fn difference(mut self, accepts: impl Fn(&Pair) -> bool) -> Option<Difference> {
        let rejected = self.rejected(accepts).next().map(Pair::difference);
        rejected.or_else(|| self.conflicts.drain(..).next())
    }

    pub fn conflicts(&self) -> &[Difference] {
        &self.conflicts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Value;

    fn near(value: f64, error: f64) -> Reading {
        Ok(Number::within(value, Some(error), Claim::Proved))
    }

    fn third() -> Reading {
        Ok(Rational::new(1, 3).into())
    }

    fn with(figure: Figure, reading: Option<Reading>) -> Figures {
        let mut part = Part { unlisted: Some(Rational::ZERO.into()), ..Part::named("`x`".to_owned()) };
        part.readings.extend(reading.map(|reading| (figure, reading)));
        Figures { whole: Part::default(), parts: vec![part] }
    }

    /// Whether two means differ, which must not depend on their order.
    fn differ(a: Reading, b: Reading, accepts: fn(&Pair) -> bool) -> bool {
        let (a, b) = (with(Figure::Mean, Some(a)), with(Figure::Mean, Some(b)));
        let [one, other] =
            [(&a, &b), (&b, &a)].map(|(a, b)| Comparison::of(a, b).difference(accepts).is_some());
        assert_eq!(one, other);
        one
    }

    #[test]
    fn nan_agrees_with_nothing_however_much_is_allowed() {
        for other in [near(f64::NAN, 1.0), near(0.0, 1e300), third(), Err(Absence::Unknown)] {
            assert!(differ(near(f64::NAN, 1.0), other, |_| true));
        }
    }

    #[test]
    fn values_agree_within_their_errors_and_no_further() {
        let within: fn(&Pair) -> bool = |pair| pair.is_within_errors();
        assert!(!differ(near(1.0, 0.25), near(1.5, 0.25), within));
        assert!(differ(near(1.0, 0.25), near(1.5, 0.24), within));
        assert!(differ(near(f64::INFINITY, 1.0), near(1.0, 1e300), within));
        // The double nearest to 1/3 is 1.85e-17 from it.
        assert!(differ(third(), near(1.0 / 3.0, 1e-17), within));
        assert!(!differ(third(), near(1.0 / 3.0, 2e-17), within));
        assert!(differ(third(), Ok(Rational::new(1, 4).into()), |pair| pair.is_within(1.0)));
    }

    #[test]
    fn a_value_without_a_row_is_compared_as_probability_0() {
        let figure = || Figure::Mass(Value::constant(true));
        let (listed, never_drawn) = (with(figure(), Some(third())), with(figure(), None));
        for (a, b) in [(&listed, &never_drawn), (&never_drawn, &listed)] {
            assert!(Comparison::of(a, b).difference(|pair| pair.is_within_errors()).is_some());
        }
    }

    #[test]
    fn a_moment_that_one_side_lacks_is_a_difference_or_is_left_open() {
        assert!(differ(third(), Err(Absence::Divergent), |_| true));
        assert!(differ(third(), Err(Absence::TooLarge), |_| true));
        assert!(!differ(Err(Absence::Divergent), Err(Absence::Divergent), |_| false));
        let (known, unknown) =
            (with(Figure::Mean, Some(third())), with(Figure::Mean, Some(Err(Absence::Unknown))));
        assert_eq!(Comparison::of(&known, &unknown).undecided, ["the mean of `x`"]);
    }
}
