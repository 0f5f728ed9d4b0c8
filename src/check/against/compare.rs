//! Holds a reply against the true answer: fractions exactly, doubles within a tolerance, and draws by a test.

use super::program::Program;
use super::reply::{Claims, Reading, Reply};
use super::truth::Scalar;
use crate::base::name::excerpt;
use crate::base::{Claim, Constant, ErrorKind, Rational, Result, Value};
use crate::check::comparison::{Comparison, Difference, Pair};
use crate::check::figures::{Figure, Figures, Part};
use crate::check::finding::{Finding, Judgement, Kind};
use crate::infer::answer::{Answer, Number};

#[derive(Clone, Copy)]
pub(crate) struct Standard {
    /// How far a double may be off: a probability by this much, and other figures by this share.
    pub tolerance: f64,
    /// The most probability that a correct sampler is accused.
    pub false_alarms: f64,
}

/// The divergence of a coin with this share of heads from one with the right share.
fn divergence(share: f64, right: f64) -> f64 {
    let term = |seen: f64, right: f64| {
        if seen <= 0.0 { 0.0 } else { seen * (seen / right.max(f64::MIN_POSITIVE)).ln() }
    };
    term(share, right) + term(1.0 - share, 1.0 - right)
}

/// The reason for a skip, with the start of what the adapter says.
pub(super) fn skip_reason(start: &str, words: &str) -> String {
    let line: String = words.trim().lines().next().unwrap_or("").chars().take(120).collect();
    if line.is_empty() { start.to_owned() } else { format!("{start}: {line}") }
}

/// How far the mean of some draws may stray: by Bernstein's bound, for terms that lie within `reach` of their mean.
fn straying(variance: f64, reach: f64, surprise: f64, draws: f64) -> f64 {
    (2.0 * variance * surprise / draws).sqrt() + 2.0 * reach * surprise / (3.0 * draws)
}

/// The greatest distance from the true mean that a draw is likely to have: that of a listed value, if there are any.
fn reach(pair: &Pair) -> Option<f64> {
    let value = |figure: &Figure| match figure {
        Figure::Mass(Value::Scalar(constant)) => Some((constant.to_f64() - pair.mean()).abs()),
        _ => None,
    };
    pair.part.readings.keys().filter_map(value).reduce(f64::max)
}

impl Standard {
    /// Whether two values differ at most by the rounding of their reals.
    fn is_near(self, a: &Value, b: &Value) -> bool {
        let mut reals = [Vec::new(), Vec::new()];
        let [a, b] = [(a, 0), (b, 1)].map(|(value, side)| {
            value.substitute(&mut |scalar| match scalar {
                Constant::Real(real) => {
                    reals[side].push(real.to_f64());
                    Value::Unit
                }
                other => Value::Scalar(other.clone()),
            })
        });
        a == b
            && reals[0]
                .iter()
                .zip(&reals[1])
                .all(|(x, y)| (x - y).abs() <= self.tolerance.max(1e-12) * x.abs().max(1.0))
    }

    /// By Chernoff's bound, `n` draws diverge by more than this over `n` with at most the probability allowed,
    /// on either side of any of so many figures.
    fn most_surprise(self, figures: usize) -> f64 {
        (2.0 * figures.max(1) as f64 / self.false_alarms).ln()
    }

    /// The rows of a reply, each under the true value that it stands for.
    fn masses(self, truth: &Part, rows: &[(Value, Number)]) -> Part {
        let is_exact = rows.iter().all(|(_, mass)| mass.exact.is_some());
        let unlisted = if is_exact { Rational::ZERO.into() } else { Number::approximate(0.0) };
        let mut part = Part { unlisted: Some(unlisted), ..Part::default() };
        for (value, mass) in rows {
            let may_round =
                mass.exact.is_none() && !truth.readings.contains_key(&Figure::Mass(value.clone()));
            let near = truth.readings.keys().take_while(|_| may_round).find_map(|figure| match figure {
                Figure::Mass(right) if self.is_near(right, value) => Some(right),
                _ => None,
            });
            part.add_mass(near.unwrap_or(value).clone(), Ok(mass.clone()));
        }
        part
    }

    /// What a reply says, part for part with the truth.
    fn figures(self, (answer, truth): (&Answer, &Figures), claims: &Claims) -> Reading<Figures> {
        let mut found = Figures { whole: Part::default(), parts: vec![Part::default(); truth.parts.len()] };
        if let Some(rows) = claims.posterior.as_ref().filter(|_| answer.posterior.is_some()) {
            found.whole = self.masses(&truth.whole, rows);
        }
        for claimed in &claims.marginals {
            let position = answer.marginals.iter().position(|right| right.name == claimed.name);
            // Beside rows, the marginals are extras that may go by any name.
            if position.is_none() && found.whole.unlisted.is_some() {
                continue;
            }
            let position = position.ok_or_else(|| {
                let names: Vec<_> = answer.marginals.iter().take(5).map(|right| &*right.name).collect();
                format!(
                    "no marginal is named `{}`: their names start `{}`",
                    excerpt(&claimed.name),
                    names.join("`, `")
                )
            })?;
            let (right, rows) = (&truth.parts[position], claimed.masses(&answer.marginals[position].ty)?);
            let mut part = rows.map_or_else(Part::default, |rows| self.masses(right, &rows));
            // The moments of draws say little where the variance is not finite.
            let can_test = claims.draws.is_none() || right.get(&Figure::Variance).is_some();
            part.put(Figure::Mean, claimed.mean.clone().filter(|_| can_test));
            part.put(Figure::Variance, claimed.variance.clone().filter(|_| can_test));
            found.parts[position] = part;
        }
        if claims.draws.is_none() {
            let is_in_range = answer.evidence.as_ref().is_some_and(|right| right.float.is_normal());
            let evidence = claims.evidence.as_ref();
            let share_off =
                evidence.filter(|it| it.exact.is_none()).and_then(|it| Some(it.error? / it.float));
            let blur = share_off.map(|share| if share < 1.0 { -(-share).ln_1p() } else { f64::MAX });
            let logarithm =
                |value| Number::within(value, claims.log_evidence_error.or(blur), Claim::Estimated);
            found
                .whole
                .put(Figure::Evidence, evidence.filter(|it| it.exact.is_some() || is_in_range).cloned());
            found.whole.put(Figure::LogEvidence, claims.log_evidence.map(logarithm));
        }
        Ok(found)
    }

    fn is_within_tolerance(self, pair: &Pair, blur: f64) -> bool {
        let size = pair.truth.float.abs().min(f64::MAX);
        let scale = match pair.figure {
            Figure::Evidence => size,
            Figure::LogEvidence => size.max(1.0),
            Figure::Mean => size + pair.deviation(),
            Figure::Variance => size + self.tolerance,
            _ => 1.0,
        };
        if blur > 0.0 {
            pair.gap() <= pair.error() + blur + self.tolerance * scale
        } else {
            pair.is_within(self.tolerance * scale)
        }
    }

    /// Whether so many draws could well give this mean or variance. The false alarms are shared among `figures`.
    fn is_plausible_moment(self, pair: &Pair, draws: f64, figures: usize, scalar: Option<Scalar>) -> bool {
        let (surprise, variance) = (self.most_surprise(figures), pair.deviation().powi(2));
        let of_mean = straying(variance, reach(pair).unwrap_or(0.0), surprise, draws);
        if *pair.figure == Figure::Mean {
            return self.is_within_tolerance(pair, of_mean);
        }
        // The fourth moment costs another answer, and only ever widens the bound. Without one, nothing can be said.
        self.is_within_tolerance(pair, of_mean * of_mean)
            || scalar.and_then(Scalar::variance_of_squares).is_none_or(|of_squares| {
                let reach = reach(pair).map_or(surprise * of_squares / variance, |reach| reach * reach);
                self.is_within_tolerance(
                    pair,
                    straying(of_squares, reach, surprise, draws) + of_mean * of_mean,
                )
            })
    }

    /// Whether so many draws could well give this share. The false alarms are shared among `marginals`.
    fn is_plausible_share(self, pair: &Pair, draws: f64, marginals: usize, is_exact: bool) -> bool {
        let (right, share) = (pair.truth.float, pair.found.float);
        // A standard error says how many independent draws this one figure is worth.
        let worth = pair
            .found
            .error
            .filter(|_| pair.found.exact.is_none())
            .map(|error| share * (1.0 - share) / (error * error));
        let draws = worth.filter(|worth| *worth > 0.0).map_or(draws, |worth| worth.min(draws));
        let is_joint = pair.part.name.is_none();
        let figures = pair.part.values() * (1 + marginals);
        let is_impossible = is_joint && is_exact && right == 0.0 && share > 0.0;
        (share - right).abs() <= self.tolerance
            || !is_impossible && draws * divergence(share, right) <= self.most_surprise(figures)
    }

    /// The first difference between two answers, or why they cannot be compared.
    fn difference(
        self,
        program: &Program,
        answer: &Answer,
        claims: &Claims,
    ) -> Result<Option<String>, Judgement> {
        let malformed = |problem: &str| Judgement::Found(Finding::new(Kind::Malformed, problem));
        let truth = Figures::of_answer(answer, Value::clone);
        let found = self.figures((answer, &truth), claims).map_err(|problem| malformed(&problem))?;
        for part in found.parts.iter().chain([&found.whole]).filter(|part| part.unlisted.is_some()) {
            let shares = part.readings.range(..Figure::Evidence).filter_map(|(_, share)| share.as_ref().ok());
            let total: f64 = shares.map(|share| share.float).sum();
            if claims.draws.is_some() && (total - 1.0).abs() > 0.05 {
                return Ok(Some(format!("the shares of its draws add up to {total}")));
            }
        }
        let comparison = Comparison::of(&truth, &found);
        let is_of_result = |pair: &Pair| !matches!(pair.figure, Figure::Evidence | Figure::LogEvidence);
        if !comparison.pairs.iter().any(is_of_result) && comparison.conflicts().is_empty() {
            return Err(match answer.posterior {
                Some(_) if claims.marginals.is_empty() => {
                    malformed("`posterior` is null, but the result has rows")
                }
                Some(_) => Judgement::Skipped("its marginals have no figure".to_owned()),
                None => Judgement::Skipped("the result has no rows, and it gives no mean".to_owned()),
            });
        }
        let is_exact = answer.evidence.as_ref().is_some_and(|evidence| evidence.exact.is_some());
        let difference = comparison.difference(|pair| match claims.draws {
            Some(draws) if matches!(pair.figure, Figure::Mean | Figure::Variance) => {
                let position = truth.parts.iter().position(|part| std::ptr::eq(part, pair.part));
                let scalar = position.and_then(|position| Scalar::new(&program.imp, answer, position));
                self.is_plausible_moment(pair, draws, 2 * claims.marginals.len(), scalar)
            }
            Some(draws) => self.is_plausible_share(pair, draws, claims.marginals.len(), is_exact),
            None => self.is_within_tolerance(pair, 0.0),
        });
        let draws = claims.draws.map_or(String::new(), |draws| format!(" in {draws:.0} draws"));
        Ok(difference.map(|Difference { what, values: [right, found], .. }| {
            format!("{what} is {right}, but it gives {found}{draws}")
        }))
    }

    pub(super) fn judge(self, program: &Program, reply: &Reply) -> Judgement {
        let difference = match (&program.truth, reply) {
            (_, Reply::Error(Some(kind), said)) if kind.is_refusal() => {
                let words = said.split_once(": ").map_or("", |(_, words)| words);
                return Judgement::Skipped(skip_reason(&format!("it says `{}`", kind.name()), words));
            }
            (Err(right), Reply::Error(kind, _)) if *kind == Some(right.kind()) => None,
            (Err(right), Reply::Error(_, said)) => {
                Some(format!("the answer is `{}`, but it says `{}`", right.kind().name(), excerpt(said)))
            }
            (Err(right), Reply::Answer(claims)) => {
                let is_empty = claims
                    .posterior
                    .as_ref()
                    .is_some_and(|rows| rows.iter().all(|(_, mass)| mass.float == 0.0));
                (!is_empty || right.kind() != ErrorKind::ZeroEvidence)
                    .then(|| format!("the answer is `{}`, but it gives a posterior", right.kind().name()))
            }
            (Ok(_), Reply::Error(_, said)) => {
                Some(format!("the program has a posterior, but it says `{}`", excerpt(said)))
            }
            (Ok(truth), Reply::Answer(claims)) => match self.difference(program, truth, claims) {
                Ok(difference) => difference,
                Err(judgement) => return judgement,
            },
        };
        let is_sampled = matches!(reply, Reply::Answer(Claims { draws: Some(_), .. }));
        difference.map_or(Judgement::Agrees { is_sampled }, |message| {
            Judgement::Found(Finding::new(Kind::Difference, message))
        })
    }
}
