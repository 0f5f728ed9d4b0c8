//! All that an implementation says of one program: answers to its questions, each by some route.

use serde_json::Value as Json;

use super::program::Program;
use super::question::Question;
use super::reply::{self, Reading, Reply, field, list, text};
use crate::base::Value;
use crate::base::name::excerpt;
use crate::check::finding::{Finding, Script};
use crate::infer::answer::Number;

pub(super) enum Content {
    Declined(String),
    Posterior(Reply),
    Value(Value),
    Figure(Number),
    /// It is claimed only where the true figure is not 0.
    OnSupport(Number),
}

pub(super) struct Entry {
    pub question: Question,
    pub route: String,
    pub content: Content,
    /// What follows the script's start to give this answer.
    pub code: String,
}

pub(super) struct Sheet {
    pub entries: Vec<Entry>,
    /// The start that the scripts for all entries share.
    pub script: Option<Script>,
}

/// A sheet, or what came in place of one.
pub(super) type Heard = Result<Sheet, Finding>;

impl From<Reply> for Sheet {
    fn from(reply: Reply) -> Self {
        let (route, code) = Default::default();
        let only = Entry { question: Question::Posterior, route, content: Content::Posterior(reply), code };
        Self { entries: vec![only], script: None }
    }
}

fn script(json: &Json) -> Reading<Script> {
    let part = |name: &str| field(json, name).map(text).ok_or(format!("`script` has no `{name}`"));
    let extension = part("extension")?;
    // It becomes part of a file's name, beside a case.
    let is_plain =
        (1..=8).contains(&extension.len()) && extension.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if !is_plain || ["fun", "imp", "bif"].contains(&&*extension.to_lowercase()) {
        return Err(format!("`{}` is no extension for a script", excerpt(&extension)));
    }
    Ok(Script { extension, comment: part("comment")?, text: part("text")? })
}

fn entry(json: &Json, program: &Program) -> Reading<Entry> {
    let position = field(json, "question").and_then(Json::as_u64).ok_or("an answer has no `question`")?;
    let question =
        program.questions.get(position as usize).ok_or(format!("there is no question {position}"))?;
    let (ty, value) =
        (&program.imp.interface.result_type, field(json, "value").ok_or("an answer has no `value`"));
    let content = match (field(json, "declined"), question) {
        (Some(reason), _) => Content::Declined(text(reason)),
        (_, Question::Posterior) => Content::Posterior(Reply::of_json(json, ty)?),
        (_, Question::MostProbable) => Content::Value(reply::value(value?, ty)?),
        _ if field(json, "only_on_support") == Some(&Json::Bool(true)) => {
            Content::OnSupport(reply::number(value?)?)
        }
        _ => Content::Figure(reply::number(value?)?),
    };
    let [route, code] = ["route", "code"].map(|name| field(json, name).map(text).unwrap_or_default());
    Ok(Entry { question: question.clone(), route, content, code })
}

impl Sheet {
    /// A reply without `answers` is about the posterior alone.
    pub fn read(output: &str, program: &Program) -> Reading<Self> {
        let json = reply::parse(output)?;
        if field(&json, "id").is_some_and(|id| *id != program.id()) && json.get("answers").is_some() {
            return Err("its `id` is that of another program".to_owned());
        }
        let entries = match list(&json, "answers")? {
            Some(answers) => answers.iter().map(|answer| entry(answer, program)).collect::<Reading<_>>()?,
            None => Self::from(Reply::of_json(&json, &program.imp.interface.result_type)?).entries,
        };
        Ok(Self { entries, script: field(&json, "script").map(script).transpose()? })
    }

    pub fn is_error(&self) -> bool {
        matches!(self.entries[..], [Entry { content: Content::Posterior(Reply::Error(..)), .. }])
    }
}
