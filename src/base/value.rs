//! Values: trees of tuples, arrays and constructors with scalars at the leaves.

use std::fmt;
use std::sync::Arc;

use super::{Case, Constant, SumForm, Type};

/// A value of Fun. The derived order is the order of a posterior's rows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value<S = Constant> {
    /// `()`.
    Unit,
    /// A bool, an int or a real.
    Scalar(S),
    /// A pair. Longer tuples nest to the right.
    Pair(Arc<(Value<S>, Value<S>)>),
    /// An array.
    Array(Arc<[Value<S>]>),
    /// A constructor, with its payload if it takes one.
    Case(Case, Option<Arc<Value<S>>>),
}

/// A component of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    First,
    Second,
}

impl Side {
    pub fn of<T>(self, pair: &(T, T)) -> &T {
        match self {
            Self::First => &pair.0,
            Self::Second => &pair.1,
        }
    }

    /// As written after the dot.
    pub fn number(self) -> u8 {
        self as u8 + 1
    }
}

impl<S> Value<S> {
    /// The pair of two values.
    pub fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Arc::new((first, second)))
    }

    pub(crate) fn tuple(components: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>) -> Self {
        components.into_iter().rev().reduce(|rest, first| Self::pair(first, rest)).unwrap_or(Self::Unit)
    }

    /// The components along the right spine: `a`, `b` and `c` for `(a, (b, c))`.
    pub(crate) fn components(&self) -> impl Iterator<Item = &Self> {
        let mut rest = Some(self);
        std::iter::from_fn(move || match rest.take()? {
            Self::Pair(pair) => {
                rest = Some(&pair.1);
                Some(&pair.0)
            }
            last => Some(last),
        })
    }

    /// The same tree with each scalar replaced by a value.
    pub(crate) fn substitute<T>(&self, replace: &mut impl FnMut(&S) -> Value<T>) -> Value<T> {
        match self {
            Self::Unit => Value::Unit,
            Self::Scalar(scalar) => replace(scalar),
            Self::Pair(pair) => Value::pair(pair.0.substitute(replace), pair.1.substitute(replace)),
            Self::Array(elements) => Value::Array(elements.iter().map(|e| e.substitute(replace)).collect()),
            Self::Case(case, payload) => {
                Value::Case(case.clone(), payload.as_ref().map(|p| Arc::new(p.substitute(replace))))
            }
        }
    }

    pub(crate) fn for_each_scalar(&self, visit: &mut impl FnMut(&S)) {
        match self {
            Self::Unit | Self::Case(_, None) => {}
            Self::Scalar(scalar) => visit(scalar),
            Self::Pair(pair) => {
                pair.0.for_each_scalar(visit);
                pair.1.for_each_scalar(visit);
            }
            Self::Array(elements) => elements.iter().for_each(|element| element.for_each_scalar(visit)),
            Self::Case(_, Some(payload)) => payload.for_each_scalar(visit),
        }
    }

    // Types are checked before anything runs, so these four fail only on a bug in this crate.

    pub(crate) fn scalar(&self) -> &S {
        let Self::Scalar(scalar) = self else { unreachable!("a well-typed operand is a scalar") };
        scalar
    }

    pub(crate) fn side(&self, side: Side) -> &Self {
        let Self::Pair(pair) = self else { unreachable!("a well-typed projection is from a pair") };
        side.of(pair)
    }

    pub(crate) fn elements(&self) -> &[Self] {
        let Self::Array(elements) = self else { unreachable!("a well-typed index is into an array") };
        elements
    }

    pub(crate) fn case(&self) -> (&Case, Option<&Self>) {
        let Self::Case(case, payload) = self else { unreachable!("a well-typed match is on a sum") };
        (case, payload.as_deref())
    }

    /// The scalars and sums that have a marginal each, from left to right.
    pub(crate) fn for_each_component<'v>(&'v self, visit: &mut impl FnMut(&'v Self)) {
        match self {
            Self::Unit => {}
            Self::Scalar(_) | Self::Case(..) => visit(self),
            Self::Pair(pair) => {
                [&pair.0, &pair.1].into_iter().for_each(|part| part.for_each_component(visit))
            }
            Self::Array(elements) => elements.iter().for_each(|element| element.for_each_component(visit)),
        }
    }

    /// Writes Fun syntax, given how to spell scalars and constructors.
    pub(crate) fn write(
        &self,
        out: &mut impl fmt::Write,
        scalar_text: &impl Fn(&S) -> String,
        case_text: &impl Fn(&Case) -> String,
    ) -> fmt::Result {
        let (open, separator, close, parts): (_, _, _, Vec<_>) = match self {
            Self::Unit => return out.write_str("()"),
            Self::Scalar(scalar) => return out.write_str(&scalar_text(scalar)),
            Self::Case(case, None) => return out.write_str(&case_text(case)),
            Self::Pair(_) => ("(", ", ", ")", self.components().collect()),
            Self::Array(elements) => ("[|", "; ", "|]", elements.iter().collect()),
            Self::Case(case, Some(array)) if case.sum.form == SumForm::Array => {
                return array.write(out, scalar_text, case_text);
            }
            Self::Case(case, Some(payload)) => {
                write!(out, "{} ", case_text(case))?;
                let loose = match &**payload {
                    Self::Scalar(scalar) => needs_parentheses(&scalar_text(scalar)),
                    other => matches!(other, Self::Case(inner, Some(_)) if inner.sum.form != SumForm::Array),
                };
                if loose { ("(", "", ")", vec![&**payload]) } else { ("", "", "", vec![&**payload]) }
            }
        };
        out.write_str(open)?;
        for (position, part) in parts.into_iter().enumerate() {
            out.write_str(if position == 0 { "" } else { separator })?;
            part.write(out, scalar_text, case_text)?;
        }
        out.write_str(close)
    }
}

/// Whether a scalar's text must be bracketed to serve as an argument.
pub(crate) fn needs_parentheses(scalar_text: &str) -> bool {
    !scalar_text.starts_with('`') && (scalar_text.starts_with('-') || scalar_text.contains(' '))
}

impl<S: From<Constant>> Value<S> {
    pub(crate) fn constant(constant: impl Into<Constant>) -> Self {
        Self::Scalar(constant.into().into())
    }

    /// Some value of the type, or `None` if it has none.
    pub(crate) fn any_of(ty: &Type) -> Option<Self> {
        Some(match ty {
            Type::Unit => Self::Unit,
            Type::Base(base) => Self::constant(Constant::zero(*base)),
            Type::Pair(pair) => Self::pair(Self::any_of(&pair.0)?, Self::any_of(&pair.1)?),
            Type::Array(..) => Self::Array(Arc::new([])),
            Type::Sum(sum) => sum.all_cases().find_map(|case| {
                let payload = match case.payload() {
                    Some(payload) => Some(Arc::new(Self::any_of(payload)?)),
                    None => None,
                };
                Some(Self::Case(case, payload))
            })?,
        })
    }
}

/// Fun syntax: `(true, 2)`, `Showers 1`, `[|1; 2|]`.
impl<S: fmt::Display> fmt::Display for Value<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &S::to_string, &|case| case.spelt().into_owned())
    }
}
