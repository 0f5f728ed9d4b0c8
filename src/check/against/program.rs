//! A closed program of Fun to put to another implementation, with its true answer.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::points;
use super::question::Question;
use super::truth::Scalar;
use crate::base::name::spelt;
use crate::base::{Error, ErrorKind, Result, Source, WarningKind};
use crate::check::campaign::Trial;
use crate::check::finding::Topic;
use crate::check::subject::random_measure;
use crate::formats::export::Outline;
use crate::formats::export::tree::Tree;
use crate::formats::json;
use crate::fun::{self, Data};
use crate::imp::{self, pattern::Pattern};
use crate::infer::answer::Answer;
use crate::infer::model::is_imp;
use crate::infer::{Model, plan};

const PROTOCOL_VERSION: u32 = 1;

/// What an implementation must be given, beyond a program's text.
#[derive(Clone, Copy)]
pub(super) enum Needs {
    Text,
    Conversion,
    Questions,
    /// Questions about a distribution, from a system that has no notion of a run that is lost.
    QuestionsOnDistribution,
}

pub(super) struct Program {
    pub source: Source,
    /// The user's own file, if that holds just this program.
    pub path: Option<PathBuf>,
    pub imp: imp::Program,
    pub outline: Option<Outline>,
    /// An error here is what the program means, and never a refusal.
    pub truth: Result<Answer>,
    pub questions: Vec<Question>,
}

/// The program with its data written in. A `data` with no value gets a random one.
fn closed(trial: &Trial) -> Result<Source> {
    if is_imp(&trial.source) {
        return Err(Error::new(ErrorKind::Unsupported, "it is Imp, and other implementations are given Fun"));
    }
    let core = fun::compile(&trial.source, &trial.data)?;
    if core.inputs.is_empty() && trial.data.is_empty() {
        return Ok(trial.source.clone());
    }
    // In printed text, each declaration is a line of its own.
    let printed =
        if trial.data.is_empty() { fun::parse(&trial.source)?.to_string() } else { core.to_string() };
    let measure = random_measure(core.inputs.iter().map(|(_, declaration)| declaration), trial.seed)?;
    let mut values =
        core.inputs.iter().zip(measure.iter().map(|(values, _)| values).min().into_iter().flatten());
    let line = |line: &str| match line.starts_with("data ").then(|| values.next()).flatten() {
        Some(((_, input), value)) => format!("let {} = {value}\n", spelt(&input.name)),
        None => format!("{line}\n"),
    };
    Ok(Source::new("closed.fun", printed.lines().map(line).collect::<String>()))
}

impl Program {
    pub fn of_trial(trial: &Trial, needs: Needs) -> Result<Self> {
        let source = closed(trial)?;
        let is_own_file =
            trial.is_given() && source.name() == trial.source.name() && source.name().ends_with(".fun");
        let path = is_own_file.then(|| std::path::absolute(Path::new(source.name())).ok()).flatten();
        Ok(Self { path, ..Self::new(source, needs, None)? })
    }

    /// An error means that it cannot be asked: it does not compile or convert, or has no answer that we are sure of.
    /// With a topic, the questions that take work to pose are left out unless they are on it.
    pub fn new(source: Source, needs: Needs, topic: Option<Topic>) -> Result<Self> {
        let model = Model::compile_closed(&source, &Data::new())?;
        model.require_closed()?;
        let imp = model.to_imp()?.into_owned();
        let outline = matches!(needs, Needs::Conversion).then(|| Outline::of(&imp)).transpose()?;
        let truth = match plan::by_the_oracle_first(&model) {
            Err(error) if error.kind().is_refusal() => return Err(error),
            truth => truth,
        };
        let is_plain = |answer: &Answer| {
            let is_odd = |kind| matches!(kind, WarningKind::LostMass | WarningKind::MixedObservation);
            !answer.warnings.iter().any(|warning| is_odd(warning.kind()))
        };
        if matches!(needs, Needs::QuestionsOnDistribution) && !truth.as_ref().is_ok_and(is_plain) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "it loses mass or has no posterior, which that system cannot say",
            ));
        }
        let mut questions = vec![Question::Posterior];
        if let (Ok(answer), Needs::Questions | Needs::QuestionsOnDistribution) = (&truth, needs) {
            if answer.posterior.is_some() {
                questions.extend([Question::MostProbable, Question::GreatestProbability]);
            }
            if let (Pattern::Location(_), Some(scalar)) =
                (&imp.interface.result, Scalar::new(&imp, answer, 0))
            {
                let with_quantiles = topic.is_none_or(|topic| topic == Topic::Quantile);
                questions.extend(points::questions(
                    &Tree::of(&imp),
                    &answer.marginals[0],
                    scalar,
                    with_quantiles,
                ));
            }
        }
        Ok(Self { source, path: None, imp, outline, truth, questions })
    }

    pub fn is_certain(&self) -> bool {
        self.truth.as_ref().is_ok_and(|answer| answer.posterior.as_ref().is_some_and(|rows| rows.len() == 1))
    }

    /// It tells a reply to this program from one to another, and seeds a sampler.
    pub fn id(&self) -> u32 {
        (rustc_hash::FxBuildHasher.hash_one(self.source.text()) >> 33) as u32
    }

    /// The line that a server is sent. While a finding is shrunk, only its own route is wanted.
    pub fn request(&self, route: Option<&str>) -> String {
        #[derive(Serialize)]
        struct Request<'a> {
            version: u32,
            id: u32,
            source: &'a str,
            tree: Tree,
            questions: &'a [Question],
            route: Option<&'a str>,
        }
        let (source, tree, questions) = (self.source.text(), Tree::of(&self.imp), &self.questions);
        json::to_text(&Request { version: PROTOCOL_VERSION, id: self.id(), source, tree, questions, route })
    }
}
