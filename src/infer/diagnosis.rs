//! Where mass leaves a program: the `lost-mass` warnings, and the place blamed for zero evidence.

use std::collections::BTreeMap;

use crate::base::name::excerpt;
use crate::base::{Constant, Distribution, Error, ErrorKind, Operator, Span, Warning, WarningKind};

/// Why a run ends at a statement.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ending {
    Observation,
    ZeroScore,
    /// An operation outside its domain, with what is wrong.
    Lost(String),
}

fn listed(constants: &[Constant]) -> String {
    let texts: Vec<_> = constants.iter().take(20).map(Constant::to_string).collect();
    excerpt(&texts.join(", ")).into_owned()
}

impl Ending {
    pub fn of_operator(operator: Operator, operands: &[Constant]) -> Option<Self> {
        match operator {
            _ if operator.is_defined(operands) => None,
            Operator::Pdf(family) => Self::of_sample(family, &operands[..operands.len() - 1]),
            _ => Some(Self::Lost(format!(
                "{}, but gets {}",
                operator.requirement(),
                listed(&operands[operands.len() - 1..])
            ))),
        }
    }

    pub fn of_sample(family: Distribution, parameters: &[Constant]) -> Option<Self> {
        let given = || if parameters.is_empty() { "none".to_owned() } else { listed(parameters) };
        (!family.is_valid(parameters))
            .then(|| Self::Lost(format!("{}, but gets {}", family.requirement(), given())))
    }

    pub fn of_index(index: &Constant, length: usize) -> Option<Self> {
        let message = || {
            format!("index {} is outside an array of length {length}", listed(std::slice::from_ref(index)))
        };
        index.position(length).is_none().then(|| Self::Lost(message()))
    }

    pub fn of_observation(subject: &Constant) -> Option<Self> {
        (!subject.is_zero()).then_some(Self::Observation)
    }

    pub fn of_score(weight: &Constant) -> Option<Self> {
        if weight.number().is_some_and(|weight| weight.is_negative()) {
            let given = listed(std::slice::from_ref(weight));
            return Some(Self::Lost(format!(
                "`score` needs a weight that is not negative, but gets {given}"
            )));
        }
        weight.is_zero().then_some(Self::ZeroScore)
    }
}

/// The statements at which positive mass ends.
#[derive(Debug, Default)]
pub(crate) struct Diagnosis {
    lost: BTreeMap<Span, String>,
    /// The last such statement in program order, with its number.
    last: Option<(usize, Span, Ending)>,
}

impl Diagnosis {
    pub fn record(&mut self, number: usize, span: Span, ending: Ending) {
        if let Ending::Lost(reason) = &ending {
            self.lost.entry(span).or_insert_with(|| reason.clone());
        }
        if self.last.as_ref().is_none_or(|(latest, ..)| number > *latest) {
            self.last = Some((number, span, ending));
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let help = "those runs are dropped, as if observed false: guard the operation with `if` to keep them";
        self.lost.iter().map(move |(span, reason)| Warning::new(WarningKind::LostMass, *span, reason, help))
    }

    /// Blames the statement that removed the last valid run.
    pub fn zero_evidence(&self) -> Error {
        let error = |message: &str| Error::new(ErrorKind::ZeroEvidence, format!("no run is valid{message}"));
        let Some((_, span, ending)) = &self.last else {
            return error("").help("check the observations against the model");
        };
        match ending {
            Ending::Observation => error(": this observation removes the last one")
                .help("check it against the observations before it; `observe` keeps `true`, `0` and `0.0`"),
            Ending::ZeroScore => error(": this score gives the last one weight 0")
                .help("check that the model can produce the data"),
            Ending::Lost(reason) => {
                error(&format!(": {reason}")).help("correct the operands, or guard the operation with `if`")
            }
        }
        .at(*span)
    }
}
