//! Holds a reply against the true answer: fractions exactly, doubles within a tolerance, and draws by a test.

use std::collections::BTreeMap;

use super::reply::{ClaimedMarginal, Claims, Reading, Reply};
use super::{Finding, Judgement, Kind};
use crate::base::name::excerpt;
use crate::base::{Claim, Constant, ErrorKind, Rational, Result, Value};
use crate::infer::answer::{Answer, Number, Row};

#[derive(Clone, Copy)]
pub(crate) struct Standard {
    /// How far a double may be off: a probability by this much, and other figures by this share.
    pub tolerance: f64,
    /// The most probability that a correct sampler is accused.
    pub false_alarms: f64,
}

fn shown(number: &Number) -> String {
    number
        .exact
        .as_ref()
        .map_or_else(|| format!("{:?}", number.float), |exact| excerpt(&exact.to_string()).into_owned())
}

fn differs(what: &str, right: &Number, found: &Number) -> String {
    format!("{what} is {}, but it gives {}", shown(right), shown(found))
}

fn sum(a: &Number, b: &Number) -> Number {
    let rounded =
        || Number::within(a.float + b.float, a.error.zip(b.error).map(|(a, b)| a + b), Claim::Estimated);
    a.exact.as_ref().zip(b.exact.as_ref()).map_or_else(rounded, |(a, b)| (a + b).into())
}

/// The divergence of a coin with this share of heads from one with the right share.
fn divergence(share: f64, right: f64) -> f64 {
    let term =
        |own: f64, right: f64| if own <= 0.0 { 0.0 } else { own * (own / right.max(f64::MIN_POSITIVE)).ln() };
    term(share, right) + term(1.0 - share, 1.0 - right)
}

impl Standard {
    fn agrees(self, right: &Number, found: &Number, scale: f64) -> bool {
        let allowed = self.tolerance * scale + right.error.unwrap_or(0.0) + found.error.unwrap_or(0.0);
        right
            .exact
            .as_ref()
            .zip(found.exact.as_ref())
            .map_or((right.float - found.float).abs() <= allowed, |(a, b)| a == b)
    }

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

    fn posterior(
        self,
        rows: &[Row],
        claimed: &[(Value, Number)],
        draws: Option<f64>,
        is_whole: bool,
    ) -> Option<String> {
        let total: f64 = claimed.iter().map(|(_, mass)| mass.float).sum();
        if draws.is_some() && (total - 1.0).abs() > 0.05 {
            return Some(format!("the shares of its draws add up to {total}"));
        }
        let zero = || Number::from(Rational::ZERO);
        let mut table: BTreeMap<_, _> =
            rows.iter().map(|row| (&row.value, (row.probability.clone(), None))).collect();
        for (value, mass) in claimed {
            let may_round = mass.exact.is_none() && !table.contains_key(value);
            let near = may_round.then(|| rows.iter().find(|row| self.is_near(&row.value, value))).flatten();
            let (_, found) = table.entry(near.map_or(value, |row| &row.value)).or_insert((zero(), None));
            *found = Some(found.as_ref().map_or(mass.clone(), |so_far| sum(so_far, mass)));
        }
        let is_exact = claimed.iter().all(|(_, mass)| mass.exact.is_some());
        let absent = if is_exact { zero() } else { Number::approximate(0.0) };
        table.into_iter().find_map(|(value, (right, found))| {
            let (found, what) =
                (found.unwrap_or(absent.clone()), || format!("P({})", excerpt(&value.to_string())));
            let Some(draws) = draws else {
                return (!self.agrees(&right, &found, 1.0)).then(|| differs(&what(), &right, &found));
            };
            // A standard error says how many independent draws this one figure is worth.
            let worth = found
                .error
                .filter(|_| found.exact.is_none())
                .map(|error| found.float * (1.0 - found.float) / (error * error));
            let draws = worth.filter(|own| *own > 0.0).map_or(draws, |own| own.min(draws));
            let is_impossible = is_whole && right.float == 0.0 && found.float > 0.0;
            let is_unlikely = (found.float - right.float).abs() > self.tolerance
                && (is_impossible
                    || draws * divergence(found.float, right.float) > self.most_surprise(rows.len()));
            is_unlikely.then(|| format!("{} in {draws:.0} draws", differs(&what(), &right, &found)))
        })
    }

    fn evidence(self, truth: &Answer, claims: &Claims) -> Option<String> {
        let (right, ln_right) = truth.evidence.as_ref().zip(truth.log_evidence)?;
        let of_evidence = claims.evidence.as_ref().filter(|found| {
            (found.exact.is_some() || right.float.is_normal()) && !self.agrees(right, found, right.float)
        });
        let allowed = self.tolerance * ln_right.abs().max(1.0) + truth.log_evidence_error.unwrap_or(0.0);
        let has_error =
            claims.evidence.as_ref().is_some_and(|own| own.exact.is_none() && own.error.is_some());
        let of_logarithm =
            claims.log_evidence.filter(|found| !has_error && (found - ln_right).abs() > allowed);
        (of_evidence.map(|found| differs("the evidence", right, found)))
            .or(of_logarithm.map(|found| format!("the log-evidence is {ln_right}, but it gives {found}")))
    }

    /// For a result with no rows. `None` if there is nothing to compare.
    fn marginals(self, truth: &Answer, claims: &Claims) -> Reading<Option<Option<String>>> {
        let mut verdicts = Vec::new();
        for claimed @ ClaimedMarginal { name, mean, variance, .. } in &claims.marginals {
            let right = truth.marginal(name).ok_or_else(|| {
                let names: Vec<_> = truth.marginals.iter().take(5).map(|own| &*own.name).collect();
                format!(
                    "no marginal is named `{}`: their names start `{}`",
                    excerpt(name),
                    names.join("`, `")
                )
            })?;
            if let Some((rows, found)) = right.masses.as_ref().zip(claimed.masses(&right.ty)?) {
                let own = Self { false_alarms: self.false_alarms / claims.marginals.len() as f64, ..self };
                verdicts.push(
                    own.posterior(rows, &found, claims.draws, false)
                        .map(|text| format!("for `{name}`, {text}")),
                );
            }
            let Some((right_mean, right_variance)) = right.mean.as_ref().zip(right.variance.as_ref()) else {
                continue;
            };
            let deviation = right_variance.float.sqrt();
            if let Some(found) = mean {
                let blur = claims.draws.map_or(0.0, |draws| {
                    deviation * (2.0 * self.most_surprise(claims.marginals.len()) / draws).sqrt()
                });
                let found = if blur > 0.0 {
                    &Number::within(found.float, Some(blur + found.error.unwrap_or(0.0)), Claim::Estimated)
                } else {
                    found
                };
                let agrees = self.agrees(right_mean, found, right_mean.float.abs() + deviation);
                verdicts
                    .push((!agrees).then(|| differs(&format!("the mean of `{name}`"), right_mean, found)));
            }
            if let (Some(found), None) = (variance, claims.draws) {
                let agrees = self.agrees(right_variance, found, right_variance.float + self.tolerance);
                verdicts.push(
                    (!agrees).then(|| differs(&format!("the variance of `{name}`"), right_variance, found)),
                );
            }
        }
        Ok((!verdicts.is_empty()).then(|| verdicts.into_iter().flatten().next()))
    }

    /// `truth` is an answer, or the error that the program has none.
    pub(super) fn judge(self, truth: &Result<Answer>, reply: &Reply) -> Judgement {
        let difference = match (truth, reply) {
            (_, Reply::Error(Some(kind), _)) if kind.is_refusal() => {
                return Judgement::Skipped(format!("it says `{}`", kind.name()));
            }
            (Err(right), Reply::Error(kind, _)) if kind.is_none_or(|own| own == right.kind()) => None,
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
            (Ok(truth), Reply::Answer(claims)) => {
                let of_values = match (&truth.posterior, &claims.posterior) {
                    (Some(rows), Some(claimed)) => self.posterior(
                        rows,
                        claimed,
                        claims.draws,
                        truth.evidence.as_ref().is_some_and(|own| own.exact.is_some()),
                    ),
                    _ => match self.marginals(truth, claims) {
                        Err(problem) => return Judgement::Found(Finding::new(Kind::Malformed, problem)),
                        Ok(Some(verdict)) => verdict,
                        Ok(None) if truth.posterior.is_some() => {
                            return Judgement::Found(Finding::new(
                                Kind::Malformed,
                                "`posterior` is null, but the result has rows",
                            ));
                        }
                        Ok(None) => {
                            return Judgement::Skipped(
                                "the result has no rows, and it gives no mean".to_owned(),
                            );
                        }
                    },
                };
                of_values.or_else(|| self.evidence(truth, claims).filter(|_| claims.draws.is_none()))
            }
        };
        let is_sampled = matches!(reply, Reply::Answer(Claims { draws: Some(_), .. }));
        difference.map_or(Judgement::Agrees { is_sampled }, |message| {
            Judgement::Found(Finding::new(Kind::Difference, message))
        })
    }
}
