//! The types of the core calculus, in which every array has a length.

use std::sync::Arc;

use super::{BaseType, Case, Constant, SumType, Type, Value};

/// A type together with the length of each array in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Unit,
    Base(BaseType),
    Pair(Arc<(Shape, Shape)>),
    Array(Arc<[Shape]>),
    Sum(Arc<SumType>, Option<Arc<Payloads>>),
}

/// For a sum whose payloads hold arrays, the shape under each constructor that can occur.
/// Any other payload has the one shape that its type allows, and is not listed.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Payloads(Vec<Option<Shape>>);

impl Shape {
    pub fn pair(first: Shape, second: Shape) -> Self {
        Self::Pair(Arc::new((first, second)))
    }

    /// The one shape of a type that holds no array.
    pub fn of_type(ty: &Type) -> Option<Self> {
        Some(match ty {
            Type::Unit => Self::Unit,
            Type::Base(base) => Self::Base(*base),
            Type::Pair(pair) => Self::pair(Self::of_type(&pair.0)?, Self::of_type(&pair.1)?),
            Type::Sum(sum) if !ty.contains_array() => Self::Sum(sum.clone(), None),
            Type::Sum(_) | Type::Array(..) => return None,
        })
    }

    pub fn of_value<S>(value: &Value<S>, of_scalar: &impl Fn(&S) -> Shape) -> Self {
        let of = |part| Self::of_value(part, of_scalar);
        match value {
            Value::Unit => Self::Unit,
            Value::Scalar(scalar) => of_scalar(scalar),
            Value::Pair(pair) => Self::pair(of(&pair.0), of(&pair.1)),
            Value::Array(elements) => Self::Array(elements.iter().map(of).collect()),
            Value::Case(case, Some(payload)) if case.payload().is_some_and(Type::contains_array) => {
                let mut payloads = vec![None; case.sum.cases.len()];
                payloads[case.index()] = Some(of(payload));
                Self::Sum(case.sum.clone(), Some(Arc::new(Payloads(payloads))))
            }
            Value::Case(case, _) => Self::Sum(case.sum.clone(), None),
        }
    }

    pub fn elements(&self) -> &[Shape] {
        let Self::Array(elements) = self else { unreachable!("a well-typed index is into an array") };
        elements
    }

    /// The shape under a constructor of this sum. `None` if it has no payload or cannot occur.
    pub fn payload(&self, case: &Case) -> Option<Shape> {
        Self::of_type(case.payload()?).or_else(|| match self {
            Self::Sum(_, Some(payloads)) => payloads.0[case.index()].clone(),
            _ => None,
        })
    }

    /// Each constructor that can occur with a payload, and the payload's shape.
    pub fn payloads(&self) -> impl Iterator<Item = (Case, Shape)> {
        let sum =
            if let Self::Sum(sum, _) = self { Some(sum).filter(|sum| !sum.is_enumeration()) } else { None };
        sum.into_iter()
            .flat_map(SumType::all_cases)
            .filter_map(|case| self.payload(&case).map(|shape| (case, shape)))
    }

    /// Whether a value of this shape can be built with the constructor.
    pub fn admits(&self, case: &Case) -> bool {
        case.payload().is_none() || self.payload(case).is_some()
    }

    /// The least shape that covers both, or `None` if they differ in type or in an array's length.
    pub fn join(&self, other: &Shape) -> Option<Shape> {
        Some(match (self, other) {
            (Self::Pair(a), Self::Pair(b)) => Self::pair(a.0.join(&b.0)?, a.1.join(&b.1)?),
            (Self::Array(a), Self::Array(b)) if a.len() == b.len() => {
                Self::Array(a.iter().zip(b.iter()).map(|(a, b)| a.join(b)).collect::<Option<_>>()?)
            }
            (Self::Sum(sum, a), Self::Sum(other_sum, b)) if sum == other_sum => match (a, b) {
                (Some(a), Some(b)) => {
                    let joined = a.0.iter().zip(&b.0).map(|pair| match pair {
                        (Some(a), Some(b)) => a.join(b).map(Some),
                        (a, b) => Some(a.clone().or_else(|| b.clone())),
                    });
                    Self::Sum(sum.clone(), Some(Arc::new(Payloads(joined.collect::<Option<_>>()?))))
                }
                _ => Self::Sum(sum.clone(), a.clone().or_else(|| b.clone())),
            },
            _ if self == other => self.clone(),
            _ => return None,
        })
    }

    /// Some value of this shape.
    pub fn any_value<S: From<Constant>>(&self) -> Value<S> {
        match self {
            Self::Unit => Value::Unit,
            Self::Base(base) => Value::constant(Constant::zero(*base)),
            Self::Pair(pair) => Value::pair(pair.0.any_value(), pair.1.any_value()),
            Self::Array(elements) => Value::Array(elements.iter().map(Self::any_value).collect()),
            Self::Sum(sum, _) => {
                let case =
                    sum.all_cases().find(|case| self.admits(case)).expect("a shape is some value's shape");
                let payload = self.payload(&case).map(|shape| Arc::new(shape.any_value()));
                Value::Case(case, payload)
            }
        }
    }

    /// Every value of this shape in order, with `scalars` for those of a base type. `None` if there are more than `most`.
    pub fn all_values(
        &self,
        scalars: &impl Fn(BaseType) -> Option<Vec<Constant>>,
        most: usize,
    ) -> Option<Vec<Value>> {
        let mut values = Vec::new();
        match self {
            Self::Unit => values.push(Value::Unit),
            Self::Base(base) => values.extend(scalars(*base)?.into_iter().map(Value::Scalar)),
            Self::Pair(pair) => values.extend(
                Self::combinations(&[pair.0.clone(), pair.1.clone()], scalars, most)?
                    .into_iter()
                    .map(Value::tuple),
            ),
            Self::Array(elements) => values.extend(
                Self::combinations(elements, scalars, most)?.into_iter().map(|all| Value::Array(all.into())),
            ),
            Self::Sum(sum, _) => {
                for case in sum.all_cases().filter(|case| self.admits(case)) {
                    match self.payload(&case) {
                        Some(shape) => {
                            let payloads = shape.all_values(scalars, most.saturating_sub(values.len()))?;
                            values.extend(
                                payloads
                                    .into_iter()
                                    .map(|payload| Value::Case(case.clone(), Some(Arc::new(payload)))),
                            );
                        }
                        None => values.push(Value::Case(case, None)),
                    }
                }
            }
        }
        (values.len() <= most).then_some(values)
    }

    /// The same for a list of shapes.
    pub fn combinations(
        shapes: &[Shape],
        scalars: &impl Fn(BaseType) -> Option<Vec<Constant>>,
        most: usize,
    ) -> Option<Vec<Vec<Value>>> {
        shapes.iter().try_fold(vec![Vec::new()], |lists, shape| {
            let values = shape.all_values(scalars, most / lists.len().max(1))?;
            Some(
                lists
                    .iter()
                    .flat_map(|list| values.iter().map(|value| [list, std::slice::from_ref(value)].concat()))
                    .collect(),
            )
        })
    }

    /// Whether the value has this shape.
    pub fn contains(&self, value: &Value) -> bool {
        let own = Self::of_value(value, &|constant| Self::Base(constant.base_type()));
        self.join(&own).as_ref() == Some(self)
    }

    /// The number of scalars and tags in a layout of this shape.
    pub fn width(&self) -> usize {
        match self {
            Self::Unit => 0,
            Self::Base(_) => 1,
            Self::Pair(pair) => pair.0.width() + pair.1.width(),
            Self::Array(elements) => elements.iter().map(Self::width).sum(),
            Self::Sum(..) => 1 + self.payloads().map(|(_, shape)| shape.width()).sum::<usize>(),
        }
    }
}
