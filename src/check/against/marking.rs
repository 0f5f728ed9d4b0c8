//! Holds each answer on a sheet against the truth.

use super::compare::Standard;
use super::program::Program;
use super::question::Question;
use super::reply::{Claims, Reply};
use super::sheet::{Content, Entry, Heard};
use super::truth::Scalar;
use crate::base::name::excerpt;
use crate::base::{Operator, Rational, Value};
use crate::check::finding::{Finding, Judgement, Kind, Route, Script};
use crate::infer::answer::{Answer, Number, Row};

/// How near to a point, as a share of the result's scale, its neighbours are taken.
const NEARBY: f64 = 1.0 / (1_u64 << 26) as f64;

fn shown(number: &Number) -> String {
    match &number.exact {
        Some(exact) if exact.to_string().len() <= 24 => exact.to_string(),
        _ => format!("{:?}", number.float),
    }
}

fn near(point: f64) -> Rational {
    Rational::from_f64(point).unwrap_or(Rational::ZERO)
}

fn likeliest(answer: &Answer) -> Option<&Row> {
    let rows = answer.posterior.iter().flatten().rev();
    rows.max_by(|a, b| a.probability.float.total_cmp(&b.probability.float))
}

struct Marker<'a> {
    tolerance: f64,
    answer: &'a Answer,
    scalar: Option<Scalar<'a>>,
    /// A length that is typical of the result.
    scale: f64,
    /// The true figures so far, since several routes answer each question.
    known: Vec<(&'a Question, Option<Number>)>,
}

impl<'a> Marker<'a> {
    fn truth(&mut self, question: &'a Question) -> Option<Number> {
        if let Some((_, figure)) = self.known.iter().find(|(known, _)| *known == question) {
            return figure.clone();
        }
        let figure = match question {
            Question::Posterior | Question::MostProbable => None,
            Question::GreatestProbability => Some(likeliest(self.answer)?.probability.clone()),
            Question::Mean => self.answer.marginals[0].mean.clone(),
            Question::Variance => self.answer.marginals[0].variance.clone(),
            Question::Cdf(point) => self.scalar?.probability(Operator::LessEqual, point),
            Question::Tail(point) => self.scalar?.probability(Operator::Greater, point),
            Question::Mass(point) => self.scalar?.probability(Operator::Equal, point),
            Question::Density(point) => self.scalar?.density(point),
            Question::Quantile { answer, .. } => Some(answer.clone().into()),
        };
        self.known.push((question, figure.clone()));
        figure
    }

    /// A density has no value of its own where it jumps or has a pole. At a jump, each side may count or not.
    fn is_wrong_density(&self, point: &Rational, right: f64, claimed: f64) -> Option<bool> {
        let at =
            |steps: f64| Some(self.scalar?.density(&(point + &near(steps * NEARBY * self.scale)))?.float);
        let is_like = |a: f64, b: f64| (a - b).abs() <= 1e-3 * a.max(b) + self.tolerance / self.scale;
        let [below, above] = [at(-1.0)?, at(1.0)?];
        if is_like(below, right) && is_like(above, right) {
            return Some(true);
        }
        let is_jump = is_like(at(-4.0)?, below) && is_like(at(4.0)?, above);
        is_jump.then(|| !(0.0..=1.01 * (below + above)).contains(&claimed))
    }

    /// Any point will do at which the cdf passes the level.
    fn is_wrong_quantile(&self, level: f64, claimed: f64) -> Option<bool> {
        let slack = self.tolerance * self.scale + 1e-12 * claimed.abs();
        let cdf = |point: f64| self.scalar?.probability(Operator::LessEqual, &near(point));
        let reach = |figure: &Number| self.tolerance + figure.error.unwrap_or(0.0);
        if !claimed.is_finite() {
            return Some(true);
        }
        let (below, above) = (cdf(claimed - slack)?, cdf(claimed + slack)?);
        Some(below.float > level + reach(&below) || above.float < level - reach(&above))
    }

    /// The true figure if the claimed one is wrong. The outer `None` means that we cannot tell.
    fn correction(&mut self, question: &'a Question, claimed: &Number) -> Option<Option<String>> {
        let right = self.truth(question)?;
        let deviation =
            self.answer.marginals.first().and_then(|only| only.variance.as_ref()).map(|it| it.float.sqrt());
        let scale = match question {
            Question::Mean => right.float.abs() + deviation.unwrap_or(0.0),
            Question::Variance => right.float + self.tolerance,
            Question::Density(_) => right.float.max(1.0 / self.scale),
            Question::Quantile { .. } => self.scale,
            _ => 1.0,
        };
        let errors: f64 = [&right, claimed].iter().filter_map(|figure| figure.error).sum();
        let is_near = match (&right.exact, &claimed.exact) {
            (Some(right), Some(claimed)) => right == claimed,
            _ => (right.float - claimed.float).abs() <= errors + self.tolerance * scale,
        };
        let is_wrong = match question {
            _ if is_near => false,
            Question::Density(point) => self.is_wrong_density(point, right.float, claimed.float)?,
            Question::Quantile { level, .. } => self.is_wrong_quantile(*level, claimed.float)?,
            _ => true,
        };
        Some(is_wrong.then(|| {
            format!("{} is {}, but it gives {}", question.describe(), shown(&right), shown(claimed))
        }))
    }

    /// Any value of a tie will do.
    fn likelier(&self, claimed: &Value) -> Option<Option<String>> {
        let best = likeliest(self.answer)?;
        let row = self.answer.posterior.iter().flatten().find(|row| row.value == *claimed);
        let probability = row.map_or(Rational::ZERO.into(), |row| row.probability.clone());
        let errors: f64 = [&best.probability, &probability].iter().filter_map(|figure| figure.error).sum();
        Some((probability.float < best.probability.float - self.tolerance - errors).then(|| {
            let [right, claimed] =
                [&best.value, claimed].map(|value| excerpt(&value.to_string()).into_owned());
            let [most, less] = [&best.probability, &probability].map(shown);
            format!(
                "the most probable value is {right}, with {most}, but it gives {claimed}, which has {less}"
            )
        }))
    }
}

/// The middle distance between the points that a program is asked about.
fn scale_of(program: &Program) -> f64 {
    let at =
        |question: &Question| if let Question::Cdf(point) = question { Some(point.to_f64()) } else { None };
    let points: Vec<_> = program.questions.iter().filter_map(at).collect();
    let mut gaps: Vec<_> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(1.0)
}

/// A judgement for each answer.
pub(super) fn mark(standard: Standard, program: &Program, heard: Heard) -> Vec<(Route, Judgement)> {
    let sheet = match heard {
        Ok(sheet) => sheet,
        Err(finding) => return vec![(Route::default(), Judgement::Found(finding))],
    };
    let is_sampled = |entry: &&Entry| {
        matches!(entry.content, Content::Posterior(Reply::Answer(Claims { draws: Some(_), .. })))
    };
    let samplers = sheet.entries.iter().filter(is_sampled).count().max(1);
    let standard = Standard { false_alarms: standard.false_alarms / samplers as f64, ..standard };
    let mut marker = program.truth.as_ref().ok().map(|answer| Marker {
        tolerance: standard.tolerance,
        answer,
        scalar: Scalar::new(&program.imp, answer, 0),
        scale: scale_of(program),
        known: Vec::new(),
    });
    let verdict = |correction: Option<Option<String>>| match correction {
        None => Judgement::Skipped("the true figure is out of reach".to_owned()),
        Some(None) => Judgement::Agrees { is_sampled: false },
        Some(Some(message)) => Judgement::Found(Finding::new(Kind::Difference, message)),
    };
    let mut marks = Vec::new();
    for Entry { question, route, content, code } in &sheet.entries {
        let mut judgement = match content {
            Content::Declined(reason) => {
                Judgement::Skipped(super::compare::skip_reason("it declines", reason))
            }
            Content::Posterior(reply) => standard.judge(program, reply),
            Content::Value(value) => verdict(marker.as_ref().and_then(|marker| marker.likelier(value))),
            Content::OnSupport(_)
                if marker
                    .as_mut()
                    .and_then(|marker| marker.truth(question))
                    .is_some_and(|it| it.float == 0.0) =>
            {
                Judgement::Skipped("it answers only on the support".to_owned())
            }
            Content::Figure(figure) | Content::OnSupport(figure) => {
                verdict(marker.as_mut().and_then(|marker| marker.correction(question, figure)))
            }
        };
        let route = Route { topic: question.topic(), name: route.clone() };
        if let Judgement::Found(finding) = &mut judgement {
            finding.route = route.clone();
            finding.script =
                sheet.script.clone().map(|start| Script { text: start.text + code, ..start }.into());
        }
        marks.push((route, judgement));
    }
    marks
}
