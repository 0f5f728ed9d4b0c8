//! Predicts whether the oracle can integrate a model, and so how many steps it gets.

use super::finite::semantics;
use super::problem::{Problem, note, noted};
use super::survey::{Survey, counted};
use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Result, limits};
use crate::infer::answer::Answer;
use crate::infer::nuts::target::Census;
use crate::infer::{Options, continuous};

/// A program within these counts of operations, continuous samples and observations is small.
const SMALL: [usize; 3] = [60, 4, 4];
const MOST_INEQUALITIES: usize = 1_000;
const MOST_DIMENSIONS: usize = 4;
/// Up to so many finite samples add little to an integral, and more than so many multiply it beyond reach.
const FINITE: [usize; 2] = [4, 20];
/// The cost of a density, in nanoseconds, that is too high for quadrature in two dimensions.
const DEAR: usize = 10_000;
/// The steps of a draft that is only a trial, where `nuts` can take over and where it cannot. Each million takes 0.2 s.
const TRIAL_STEPS: [u64; 2] = [4_500_000, 8_000_000];
/// The steps in which an answer that has passed its trial may gain digits.
const STEPS_AFTER_TRIAL: u64 = 40_000_000;
/// A draft gets so many more for each operation, since even a closed form must go through them all.
const STEPS_PER_OPERATION: u64 = 100;

#[derive(Clone, Copy)]
enum Outlook {
    Good,
    /// With the steps that a trial is worth.
    Doubtful(u64),
    Hopeless,
}

pub(super) struct Forecast {
    outlook: Outlook,
    reason: String,
}

/// What all the parts of a model share.
pub(super) struct Purse {
    steps: u64,
    /// Once one trial has failed a sampler must run anyway, so larger parts get none.
    has_failed_trial: bool,
}

pub(super) fn is_small(survey: &Survey) -> bool {
    survey.operations <= SMALL[0] && survey.reals <= SMALL[1] && survey.weights <= SMALL[2]
}

impl Forecast {
    pub fn of_small_parts() -> Self {
        Self { outlook: Outlook::Good, reason: "each of its parts is small".to_owned() }
    }

    pub fn of(problem: &Problem) -> Self {
        let (survey, forecast) = (&problem.survey, |outlook, reason| Self { outlook, reason });
        if is_small(survey) {
            return forecast(Outlook::Good, "the program is small".to_owned());
        } else if survey.inequalities > MOST_INEQUALITIES && survey.reals > MOST_DIMENSIONS {
            return forecast(
                Outlook::Hopeless,
                format!("it has {} inequalities", limits::grouped(survey.inequalities)),
            );
        }
        let target = match problem.target() {
            Ok(target) if !target.has_jumps() => target,
            Ok(_) => {
                return forecast(
                    Outlook::Doubtful(TRIAL_STEPS[1]),
                    "its density jumps, and the pieces may be few".to_owned(),
                );
            }
            Err(_) => {
                return forecast(
                    Outlook::Doubtful(TRIAL_STEPS[1]),
                    "only a trial can size its sums and integrals".to_owned(),
                );
            }
        };
        let Census { finite, gaussian, coordinates, curved, predicted, .. } = target.census;
        let left = counted(coordinates + predicted, "dimension");
        if coordinates + predicted <= 1 && finite <= FINITE[0] {
            forecast(Outlook::Good, format!("closed forms leave at most {left}"))
        } else if finite == 0 && curved > MOST_DIMENSIONS {
            forecast(Outlook::Hopeless, format!("{curved} Gaussian samples have no closed form"))
        } else if finite == 0 && curved > 1 && target.cost() > DEAR {
            forecast(
                Outlook::Hopeless,
                format!("{curved} Gaussian samples have no closed form, and the density is dear"),
            )
        } else if finite == 0 && gaussian > 0 && coordinates > 1 && target.cost() > DEAR / 2 {
            forecast(Outlook::Hopeless, format!("closed forms leave {left}, and the density is dear"))
        } else if finite > FINITE[1] && coordinates > MOST_DIMENSIONS - 1 {
            forecast(Outlook::Hopeless, format!("{} are tied to {left}", counted(finite, "finite sample")))
        } else {
            forecast(
                Outlook::Doubtful(TRIAL_STEPS[0]),
                format!("closed forms may leave few enough of {left}"),
            )
        }
    }
}

impl Purse {
    pub fn new() -> Self {
        Self { steps: limits::REFERENCE_STEPS, has_failed_trial: false }
    }

    pub fn integrate(
        &mut self,
        problem: &Problem,
        Forecast { outlook, reason }: &Forecast,
        options: &Options,
    ) -> Result<Answer> {
        let (engine, for_length) =
            (semantics(&problem.model), STEPS_PER_OPERATION * problem.survey.operations as u64);
        let (draft, steps) = match *outlook {
            Outlook::Good => {
                note(options, || format!("  Use `{engine}`, since {reason}."));
                (limits::DRAFT_STEPS + for_length, self.steps)
            }
            Outlook::Doubtful(trial) => {
                let draft = for_length + if self.has_failed_trial { 0 } else { trial };
                note(options, || {
                    format!("  Try `{engine}` for {} steps, since {reason}.", limits::grouped(draft))
                });
                (draft, self.steps.min(STEPS_AFTER_TRIAL + for_length))
            }
            Outlook::Hopeless => {
                note(options, || format!("  Leave out `{engine}`, since {reason}."));
                let error =
                    Error::new(ErrorKind::Limit, format!("the model is too large to integrate: {reason}"));
                return Err(error
                    .at(problem.program().interface.result_span)
                    .help("try `--engine nuts`, `mh` or `ep` for their own reasons"));
            }
        };
        let budget = Budget::new(limits::SUPPORT, steps);
        let outcome = continuous::evaluate(&problem.model, engine, options, &budget, draft);
        self.steps -= steps - budget.left();
        self.has_failed_trial |= outcome.is_err() && matches!(outlook, Outlook::Doubtful(_));
        noted(options, outcome)
    }
}
