//! Patterns: how a structured value of Fun lies in scalar locations.

use std::sync::Arc;

use super::location::Loc;
use crate::base::{
    BaseType, Case, Constant, Error, ErrorKind, Numbered, Result, Scalar, Shape, Side, SumType, Value,
};
use crate::fun::naming::Tree;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Unit,
    Location(Loc),
    Pair(Arc<(Pattern, Pattern)>),
    Array(Arc<[Pattern]>),
    Sum(Arc<SumPattern>),
}

/// A tag, which holds the constructor's position, and locations for each payload that can occur.
#[derive(Debug, PartialEq)]
pub(crate) struct SumPattern {
    pub sum: Arc<SumType>,
    pub tag: Loc,
    pub payloads: Vec<(Case, Pattern)>,
}

impl SumPattern {
    pub fn payload(&self, case: &Case) -> Option<&Pattern> {
        self.payloads.binary_search_by(|(own, _)| own.cmp(case)).ok().map(|found| &self.payloads[found].1)
    }
}

impl Tree for Pattern {
    fn pair(&self) -> Option<&(Self, Self)> {
        if let Self::Pair(pair) = self { Some(pair) } else { None }
    }

    fn elements(&self) -> &[Self] {
        if let Self::Array(elements) = self { elements } else { &[] }
    }
}

impl Pattern {
    pub fn pair(first: Pattern, second: Pattern) -> Self {
        Self::Pair(Arc::new((first, second)))
    }

    /// The layout of a shape, with each location from `locate`.
    pub fn of_shape(shape: &Shape, locate: &mut impl FnMut(BaseType) -> Loc) -> Self {
        match shape {
            Shape::Unit => Self::Unit,
            Shape::Base(base) => Self::Location(locate(*base)),
            Shape::Pair(pair) => Self::pair(Self::of_shape(&pair.0, locate), Self::of_shape(&pair.1, locate)),
            Shape::Array(elements) => {
                Self::Array(elements.iter().map(|element| Self::of_shape(element, locate)).collect())
            }
            Shape::Sum(sum, _) => {
                let tag = locate(BaseType::Int);
                let payloads = shape
                    .payloads()
                    .map(|(case, payload)| (case, Self::of_shape(&payload, locate)))
                    .collect();
                Self::Sum(Arc::new(SumPattern { sum: sum.clone(), tag, payloads }))
            }
        }
    }

    /// From left to right, each tag before its payloads.
    pub fn locations(&self) -> Vec<Loc> {
        let mut locations = Vec::new();
        self.collect(&mut locations);
        locations
    }

    fn collect(&self, locations: &mut Vec<Loc>) {
        match self {
            Self::Unit => {}
            Self::Location(location) => locations.push(*location),
            Self::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(|part| part.collect(locations)),
            Self::Array(elements) => elements.iter().for_each(|element| element.collect(locations)),
            Self::Sum(layout) => {
                locations.push(layout.tag);
                layout.payloads.iter().for_each(|(_, payload)| payload.collect(locations));
            }
        }
    }

    /// The parts of a tuple as it is written: `a`, `b` and `c` for `(a, (b, c))`.
    pub fn spine(&self) -> Vec<&Pattern> {
        let (mut parts, mut rest) = (Vec::new(), self);
        while let Self::Pair(pair) = rest {
            parts.push(&pair.0);
            rest = &pair.1;
        }
        [parts, vec![rest]].concat()
    }

    /// The scalars and sums that have a marginal each, from left to right.
    pub fn components(&self) -> Vec<&Pattern> {
        match self {
            Self::Unit => Vec::new(),
            Self::Location(_) | Self::Sum(_) => vec![self],
            Self::Pair(pair) => [pair.0.components(), pair.1.components()].concat(),
            Self::Array(elements) => elements.iter().flat_map(Self::components).collect(),
        }
    }

    /// The value that has these for its components.
    pub fn assemble(&self, components: &mut dyn Iterator<Item = Value>) -> Value {
        match self {
            Self::Unit => Value::Unit,
            Self::Location(_) | Self::Sum(_) => {
                components.next().expect("there is a value for each component")
            }
            Self::Pair(pair) => Value::pair(pair.0.assemble(components), pair.1.assemble(components)),
            Self::Array(elements) => {
                Value::Array(elements.iter().map(|element| element.assemble(components)).collect())
            }
        }
    }

    /// `Σ ⊢ p : t`, where `type_of` is `Σ`.
    pub fn agrees(&self, shape: &Shape, type_of: &impl Fn(usize) -> Option<BaseType>) -> bool {
        match (self, shape) {
            (Self::Unit, Shape::Unit) => true,
            (Self::Location(location), Shape::Base(base)) => type_of(location.index()) == Some(*base),
            (Self::Pair(pair), Shape::Pair(shapes)) => {
                pair.0.agrees(&shapes.0, type_of) && pair.1.agrees(&shapes.1, type_of)
            }
            (Self::Array(elements), Shape::Array(shapes)) => {
                elements.len() == shapes.len()
                    && elements.iter().zip(shapes.iter()).all(|(p, shape)| p.agrees(shape, type_of))
            }
            (Self::Sum(layout), Shape::Sum(sum, _)) => {
                let fits = |(case, pattern): &(Case, Pattern)| {
                    shape.payload(case).is_some_and(|own| pattern.agrees(&own, type_of))
                };
                layout.sum == *sum
                    && type_of(layout.tag.index()) == Some(BaseType::Int)
                    && layout.payloads.iter().all(fits)
            }
            _ => false,
        }
    }

    /// `p s`: the value that the locations hold.
    pub fn read<S: Scalar>(&self, lookup: &impl Fn(Loc) -> S) -> Result<Value<S>> {
        Ok(match self {
            Self::Unit => Value::Unit,
            Self::Location(location) => Value::Scalar(lookup(*location)),
            Self::Pair(pair) => Value::pair(pair.0.read(lookup)?, pair.1.read(lookup)?),
            Self::Array(elements) => {
                Value::Array(elements.iter().map(|element| element.read(lookup)).collect::<Result<_>>()?)
            }
            Self::Sum(layout) => {
                let position =
                    lookup(layout.tag).constant().and_then(|tag| tag.position(layout.sum.cases.len()));
                let case = position.map(|position| layout.sum.case(position));
                let Some(case) =
                    case.filter(|case| case.payload().is_some() == layout.payload(case).is_some())
                else {
                    return Err(Error::new(ErrorKind::Undefined, format!("a tag in the result names no value of `{}`", layout.sum.name))
                        .help("a tag is a constructor's position from 0, and the pattern must lay out that constructor's payload"));
                };
                let payload = layout.payload(&case).map(|payload| payload.read(lookup)).transpose()?;
                Value::Case(case, payload.map(Arc::new))
            }
        })
    }

    /// Puts a value of the pattern's shape in its locations. Payloads of other constructors get zeros.
    pub fn write<S: Scalar>(&self, value: &Value<S>, types: &[BaseType], store: &mut impl FnMut(Loc, S)) {
        match self {
            Self::Unit => {}
            Self::Location(location) => store(*location, value.scalar().clone()),
            Self::Pair(pair) => {
                pair.0.write(value.side(Side::First), types, store);
                pair.1.write(value.side(Side::Second), types, store);
            }
            Self::Array(elements) => {
                elements.iter().zip(value.elements()).for_each(|(p, value)| p.write(value, types, store))
            }
            Self::Sum(layout) => {
                let (case, payload) = value.case();
                store(layout.tag, Constant::index(case.index()).into());
                for (own, pattern) in &layout.payloads {
                    match payload.filter(|_| own == case) {
                        Some(payload) => pattern.write(payload, types, store),
                        None => pattern
                            .locations()
                            .into_iter()
                            .for_each(|l| store(l, Constant::zero(types[l.index()]).into())),
                    }
                }
            }
        }
    }
}
