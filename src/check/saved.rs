//! A counterexample as a case file.

use super::case::{Case, expectation_lines};
use super::report::Counterexample;
use super::subject::{Conditions, GENERATED_LIMITS, Subject};
use crate::base::Source;
use crate::formats::message::printable;
use crate::infer::model::is_imp;
use crate::infer::{self, Engine, Model, Options};

impl Counterexample {
    /// Its extension and its text, under a comment that has the program and the right value.
    pub fn script_file(&self) -> Option<(&str, String)> {
        let script = self.group.as_ref()?.script.as_ref()?;
        let program = self.source.text().lines().map(|line| format!("    {line}"));
        let lines = ["For this program in Fun,".to_owned()]
            .into_iter()
            .chain(program)
            .chain([format!("{}.", self.difference)]);
        let heading: String =
            lines.map(|line| format!("{} {}\n", script.comment, printable(&line))).collect();
        Some((&script.extension, format!("{heading}\n{}\n", script.text.trim_end())))
    }

    /// The program with the answer that two reference semantics agree on, or with a note if they do not.
    pub fn case_file(&self) -> String {
        let mut text = format!(
            "// {} failed on this program: {}.\n{}\n",
            self.check,
            printable(&self.difference),
            self.source.text()
        );
        let mut data = self.data.clone();
        // A case is closed, so each free variable gets the value that it has at one point of the input measure.
        if let Ok(subject) = Subject::new(
            &self.source,
            Conditions { data: &self.data, seed: self.seed, fault: None, limits: GENERATED_LIMITS },
        ) {
            let point = subject
                .inputs
                .iter()
                .map(|(values, _)| values)
                .find(|values| self.difference.contains(&subject.bindings(values)));
            for ((_, input), value) in
                subject.imp.interface.inputs.iter().zip(
                    point.or(subject.inputs.iter().map(|(values, _)| values).next()).into_iter().flatten(),
                )
            {
                data = data.with(&*input.name, value.to_string());
            }
        }
        for (name, value) in data.iter() {
            text += &format!(
                "// run --data {}\n",
                shlex::try_quote(&format!("{name}={value}")).unwrap_or_default()
            );
        }
        let source = Source::new(self.source.name(), &text);
        let outcome = |engine| {
            let outcome = Model::compile(&source, &data)
                .and_then(|model| infer::evaluate(&model, &Options { engine, ..Options::default() }));
            Some(outcome).filter(|outcome| !outcome.as_ref().is_err_and(|error| error.kind().is_refusal()))
        };
        let engines =
            if is_imp(&source) { [Engine::Imp, Engine::Graph] } else { [Engine::Oracle, Engine::Runs] };
        let first = outcome(engines[0]).map(|first| expectation_lines(&first, &source));
        let second = outcome(engines[1])
            .or_else(|| outcome(Engine::Graph))
            .or_else(|| outcome(Engine::Imp).filter(|_| !is_imp(&source)));
        let is_confirmed = |lines: &Vec<String>| {
            let case = Case::of_lines(lines);
            case.ok().zip(second).is_some_and(|(case, second)| case.differences(&second, &source).is_empty())
        };
        match first.filter(is_confirmed) {
            Some(agreed) => text + &agreed.join("\n") + "\n",
            None => {
                text + "// The reference semantics do not agree on an answer: derive it, and add the lines that state it.\n"
            }
        }
    }
}
