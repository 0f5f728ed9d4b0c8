//! What an adapter that serves is asked about a program.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::base::Rational;
use crate::check::finding::Topic;

/// All but the first three are about a result that is one number.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Question {
    Posterior,
    MostProbable,
    GreatestProbability,
    Mean,
    Variance,
    Cdf(Rational),
    Tail(Rational),
    Mass(Rational),
    Density(Rational),
    /// The level is made from its answer, which the adapter is not told.
    Quantile {
        level: f64,
        answer: Rational,
    },
}

impl Question {
    pub fn topic(&self) -> Topic {
        match self {
            Self::Posterior => Topic::Posterior,
            Self::MostProbable => Topic::MostProbable,
            Self::GreatestProbability => Topic::GreatestProbability,
            Self::Mean => Topic::Mean,
            Self::Variance => Topic::Variance,
            Self::Cdf(_) => Topic::Cdf,
            Self::Tail(_) => Topic::Tail,
            Self::Mass(_) => Topic::Mass,
            Self::Density(_) => Topic::Density,
            Self::Quantile { .. } => Topic::Quantile,
        }
    }

    /// What is asked for, in words.
    pub fn describe(&self) -> String {
        match self {
            Self::Posterior => "the posterior".to_owned(),
            Self::MostProbable => "the most probable value".to_owned(),
            Self::GreatestProbability => "the greatest probability of a value".to_owned(),
            Self::Mean => "the mean".to_owned(),
            Self::Variance => "the variance".to_owned(),
            Self::Cdf(point) => format!("P(result ≤ {:?})", point.to_f64()),
            Self::Tail(point) => format!("P(result > {:?})", point.to_f64()),
            Self::Mass(point) => format!("P(result = {:?})", point.to_f64()),
            Self::Density(point) => format!("the density at {:?}", point.to_f64()),
            Self::Quantile { level, .. } => format!("the quantile at {level:?}"),
        }
    }
}

impl Serialize for Question {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("ask", self.topic().name())?;
        match self {
            Self::Cdf(point) | Self::Tail(point) | Self::Mass(point) | Self::Density(point) => {
                map.serialize_entry("at", &point.to_string())?
            }
            Self::Quantile { level, .. } => map.serialize_entry("level", level)?,
            _ => {}
        }
        map.end()
    }
}
