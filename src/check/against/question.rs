//! A closed program of Fun to put to another implementation, with its true answer.

use std::path::{Path, PathBuf};

use crate::base::name::spelt;
use crate::base::{Error, ErrorKind, Result, Source};
use crate::check::campaign::Trial;
use crate::check::subject::random_measure;
use crate::formats::export::Outline;
use crate::fun::{self, Data};
use crate::imp;
use crate::infer::answer::Answer;
use crate::infer::model::is_imp;
use crate::infer::{Model, plan};

pub(super) struct Question {
    pub source: Source,
    /// The user's own file, if that holds just this program.
    pub path: Option<PathBuf>,
    pub imp: imp::Program,
    /// For an implementation that takes a converted program.
    pub outline: Option<Outline>,
    /// An error here is what the program means, and never a refusal.
    pub truth: Result<Answer>,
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

impl Question {
    pub fn of_trial(trial: &Trial, converts: bool) -> Result<Self> {
        let source = closed(trial)?;
        let is_own_file =
            trial.is_given() && source.name() == trial.source.name() && source.name().ends_with(".fun");
        let path = is_own_file.then(|| std::path::absolute(Path::new(source.name())).ok()).flatten();
        Ok(Self { path, ..Self::new(source, converts)? })
    }

    /// An error means that it cannot be asked: it does not compile or convert, or has no answer that we are sure of.
    pub fn new(source: Source, converts: bool) -> Result<Self> {
        let model = Model::compile_closed(&source, &Data::new())?;
        model.require_closed()?;
        let imp = model.to_imp()?.into_owned();
        let outline = converts.then(|| Outline::of(&imp)).transpose()?;
        match plan::by_the_oracle_first(&model) {
            Err(error) if error.kind().is_refusal() => Err(error),
            truth => Ok(Self { source, path: None, imp, outline, truth }),
        }
    }
}
