//! What every semantics shares: numbers, values, types, operators and errors.

pub(crate) mod budget;
pub(crate) mod claim;
pub(crate) mod constant;
pub(crate) mod decimal;
pub(crate) mod distribution;
pub(crate) mod effort;
pub(crate) mod error;
pub(crate) mod integer;
pub(crate) mod lifetimes;
pub(crate) mod limits;
pub(crate) mod long;
pub(crate) mod name;
pub(crate) mod operator;
pub(crate) mod partition;
pub(crate) mod rational;
pub(crate) mod scalar;
pub(crate) mod shape;
pub(crate) mod shutdown;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod types;
pub(crate) mod value;

pub(crate) use claim::{Absence, Claim};
pub(crate) use constant::Constant;
pub(crate) use distribution::Distribution;
pub(crate) use error::{Error, ErrorKind, Result, Warning, WarningKind};
pub(crate) use integer::Integer;
pub(crate) use lifetimes::Numbered;
pub(crate) use name::Name;
pub(crate) use operator::Operator;
pub(crate) use rational::Rational;
pub(crate) use scalar::Scalar;
pub(crate) use shape::Shape;
pub(crate) use source::{Source, Span};
pub(crate) use types::{BaseType, Case, SumType, Type};
pub(crate) use value::{Side, Value};
