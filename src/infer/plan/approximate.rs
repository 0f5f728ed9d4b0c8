//! The choice among the approximate engines, by what each is predicted to cost.

use super::confirm;
use super::problem::{Problem, is_refusal, note, noted};
use super::survey::counted;
use crate::base::{ErrorKind, Result, Warning, WarningKind, limits};
use crate::graph;
use crate::infer::answer::{Answer, Check, Row};
use crate::infer::ep::Propagation;
use crate::infer::{Engine, Options, mh, nuts};

/// The draws and the warm-up of a run that confirms `ep`, and of a full one at its shortest.
const SHORT_RUN: [usize; 2] = [1_200, 150];
const FULL_RUN: [usize; 2] = [nuts::DRAWS[0], nuts::WARM_UP];
/// In predicted seconds of one core: a full run that is quick enough to prefer, and a short one that is worth waiting for.
const QUICK: f64 = 12.0;
const BEARABLE: f64 = 20.0;
/// With more continuous samples than this, no run is quick, so the density is not compiled to find that out.
const MOST_REALS: usize = 20_000;
/// A second run is worth making if it can be from so many to so many times as long.
const LONGER: [usize; 2] = [3, 10];
/// Where a sampler can take over, `ep` is not kept going for longer than this.
const MOST_SWEEPS: usize = 300;

#[derive(Clone, Copy)]
struct Sampler {
    engine: Engine,
    /// The predicted seconds for each draw.
    pace: f64,
}

impl Sampler {
    /// The better one first.
    fn ranked(problem: &Problem) -> (Vec<Self>, String) {
        let mh = Self { engine: Engine::Mh, pace: 150e-9 * problem.survey.operations as f64 };
        let target = match problem.target() {
            Ok(target) => target,
            Err(error) => return (vec![mh], error.note.message),
        };
        let (census, steps) = (target.census, 3.0 * (target.census.coordinates as f64).powf(0.25));
        let nuts = Self { engine: Engine::Nuts, pace: 1e-9 * steps * target.cost() as f64 };
        if target.has_jumps() {
            return (vec![mh, nuts], "the density jumps".to_owned());
        }
        let summed = [(census.finite, "finite sample"), (census.gaussian, "Gaussian sample")];
        let summed: Vec<_> = summed
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        let once = if summed.is_empty() {
            String::new()
        } else {
            format!(" with {} summed out", summed.join(" and "))
        };
        let reason = match census.coordinates {
            0 => format!("its draws are independent{once}"),
            count => format!("the density is smooth, in {}{once}", counted(count, "dimension")),
        };
        (vec![nuts, mh], reason)
    }

    fn seconds(self, [draws, warm_up]: [usize; 2]) -> f64 {
        self.pace * (draws + 4 * warm_up) as f64
    }

    /// Where `mh` has not converged it often only mixes slowly, so it gets a longer run if that is quick.
    fn persist(self, problem: &Problem, options: &Options) -> Result<Answer> {
        let answer = self.run(problem, options)?;
        let drawn = answer.draws.as_ref().map_or(0, |draws| draws.positions().count());
        let longer = ((QUICK / self.pace) as usize).min(LONGER[1] * drawn);
        if answer.has_converged()
            || self.engine != Engine::Mh
            || options.samples.is_some()
            || longer < LONGER[0] * drawn
        {
            return Ok(answer);
        }
        note(options, || format!("    It has not converged, so it takes {} draws.", limits::grouped(longer)));
        Ok(self.run(problem, &Options { samples: Some(longer), ..options.clone() }).unwrap_or(answer))
    }

    fn run(self, problem: &Problem, options: &Options) -> Result<Answer> {
        let interface = &problem.program().interface;
        noted(
            options,
            match self.engine {
                Engine::Nuts => problem
                    .target()
                    .and_then(|target| nuts::sample(problem.graph()?, target, interface, options)),
                _ => problem.graph().and_then(|graph| mh::sample(graph, interface, options)),
            },
        )
    }
}

/// Whether the second answer is about as wide as the first, so that it has not merely stayed in one of its modes.
fn covers(second: &Answer, first: &Answer) -> bool {
    second.marginals.iter().zip(&first.marginals).all(|(second, first)| {
        let variances = second.variance.as_ref().zip(first.variance.as_ref());
        let values = second.masses.as_ref().zip(first.masses.as_ref());
        let is_kept = |(rows, others): (&Vec<_>, &Vec<_>)| {
            let is_common = |row: &&Row| row.probability.float > 0.05;
            others.iter().filter(is_common).all(|other| rows.iter().any(|row: &Row| row.value == other.value))
        };
        variances.is_none_or(|(second, first)| second.float >= first.float / 4.0)
            && values.is_none_or(is_kept)
    })
}

/// By the first sampler, or by the second if the first fails and the second is quick.
fn sample(
    problem: &Problem,
    (samplers, reason): &(Vec<Sampler>, String),
    options: &Options,
) -> Result<Answer> {
    note(options, || format!("  Use `{}`, since {reason}.", samplers[0].engine));
    let first = samplers[0].persist(problem, options);
    let has_failed =
        first.as_ref().map_or_else(|error| error.kind().is_refusal(), |answer| !answer.has_converged());
    let Some(other) =
        samplers.get(1).filter(|other| has_failed && (first.is_err() || other.seconds(FULL_RUN) <= QUICK))
    else {
        return first;
    };
    note(options, || {
        format!("  Use `{}`, since `{}` has no settled answer.", other.engine, samplers[0].engine)
    });
    match (first, other.run(problem, options)) {
        (Ok(first), Ok(second)) if !(second.has_converged() && covers(&second, &first)) => {
            note(options, || "    It does no better, so the first answer stands.".to_owned());
            Ok(first)
        }
        (first, second) => second.or(first),
    }
}

pub(super) fn draw(problem: &Problem, options: &Options) -> Result<Answer> {
    sample(problem, &Sampler::ranked(problem), options)
}

fn unverified(mut answer: Answer, problem: &Problem, why: &str) -> Answer {
    let (message, help) = (
        format!("nothing has checked this approximation, since {why}"),
        "compare it with `--engine nuts` or `--engine mh`, on less data if need be",
    );
    answer.warnings.push(Warning::new(
        WarningKind::Unverified,
        problem.program().interface.result_span,
        message,
        help,
    ));
    answer
}

/// `ep`'s answer if a short run bears it out, and otherwise that of the sampler.
fn confirmed(mut answer: Answer, problem: &Problem, sampler: Sampler, options: &Options) -> Answer {
    note(options, || format!("  Confirm it with a short run of `{}`.", sampler.engine));
    let short = Options {
        samples: options.samples.or(Some(SHORT_RUN[0])),
        warm_up: options.warm_up.or(Some(SHORT_RUN[1])),
        ..options.clone()
    };
    let Ok(drawn) = sampler.run(problem, &short) else {
        return unverified(answer, problem, &format!("`{}` declines the model", sampler.engine));
    };
    if let Some(name) = confirm::difference(&answer, &drawn) {
        note(options, || format!("    They differ on `{name}`, so the sampler's answer stands."));
        return drawn;
    }
    if !drawn.has_converged() {
        return unverified(answer, problem, &format!("a short run of `{}` did not converge", sampler.engine));
    }
    answer.check = Some(Check::Sampler(sampler.engine));
    answer
}

pub(super) fn solve(problem: &Problem, options: &Options) -> Result<Answer> {
    let propagation = Propagation::new(graph::translate(problem.program().clone()));
    let is_vast = problem.survey.reals > MOST_REALS;
    let propagate = |reason: &str| {
        let options =
            &Options { sweeps: options.sweeps.or((!is_vast).then_some(MOST_SWEEPS)), ..options.clone() };
        note(options, || format!("  Use `ep`, since {reason}."));
        noted(
            options,
            propagation.as_ref().map_err(Clone::clone).and_then(|propagation| propagation.answer(options)),
        )
    };
    let mut claimed = None;
    if propagation.as_ref().is_ok_and(Propagation::is_exact) {
        let outcome = propagate("the structure of the graph makes it exact");
        if outcome.as_ref().map_or(!is_refusal(&outcome), |answer| answer.check == Some(Check::Structure)) {
            return outcome;
        }
        claimed = Some(outcome);
    }
    let samplers = (!is_vast).then(|| Sampler::ranked(problem));
    let seconds = |run| samplers.as_ref().map_or(f64::INFINITY, |(samplers, _)| samplers[0].seconds(run));
    let sample = || sample(problem, &samplers.clone().unwrap_or_else(|| Sampler::ranked(problem)), options);
    if seconds(FULL_RUN) <= QUICK || propagation.is_err() {
        let drawn = sample();
        if !is_refusal(&drawn) || propagation.is_err() {
            return drawn;
        }
        return match claimed.unwrap_or_else(|| propagate("no sampler takes the model")) {
            Ok(answer) => Ok(unverified(answer, problem, "no sampler takes the model")),
            Err(error) if error.kind() == ErrorKind::ZeroEvidence => Err(error),
            Err(_) => drawn,
        };
    }
    match (claimed.unwrap_or_else(|| propagate("a full run of a sampler would be slow")), &samplers) {
        (Ok(answer), Some((samplers, _))) if answer.has_converged() && seconds(SHORT_RUN) <= BEARABLE => {
            Ok(confirmed(answer, problem, samplers[0], options))
        }
        (Ok(answer), _) if seconds(SHORT_RUN) > BEARABLE => {
            Ok(unverified(answer, problem, "the model is too large for a sampler"))
        }
        (Ok(answer), _) => {
            sample().or_else(|_| Ok(unverified(answer, problem, "no sampler takes the model")))
        }
        (Err(error), _) if error.kind().is_refusal() => sample(),
        (Err(error), _) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Source;
    use crate::fun::Data;
    use crate::infer::Model;

    /// The engine and the check of the answer that stands after a short run.
    fn after_a_short_run(text: &str) -> (Engine, Option<Check>) {
        let model = Model::compile(&Source::new("", text), &Data::new()).unwrap();
        let (program, options) = (model.to_imp().unwrap(), Options::default());
        let problem = Problem::whole(&model, &program);
        let claimed = Propagation::new(model.to_graph().unwrap()).unwrap().answer(&options).unwrap();
        let answer = confirmed(claimed, &problem, Sampler::ranked(&problem).0[0], &options);
        (answer.engine, answer.check)
    }

    #[test]
    fn ep_stands_where_a_sampler_agrees_and_yields_where_it_does_not() {
        let skills = "let s = [| for _ in 0 .. 2 -> sample (Normal(0.0, 1.0)) |]\n";
        let games = "for i in 0 .. 2 do observe (sample (Normal(s[i], 3.0)) > sample (Normal(s[(i + 1) % 3], 3.0)))\ns";
        assert_eq!(
            after_a_short_run(&format!("{skills}{games}")),
            (Engine::Ep, Some(Check::Sampler(Engine::Nuts)))
        );
        // `ep` counts each repeat of an inequality as news.
        let repeats = "for _ in 1 .. 20 do observe (s[0] > s[1])\ns[0] - s[1]";
        assert_eq!(after_a_short_run(&format!("{skills}{repeats}")), (Engine::Nuts, None));
    }
}
