//! What the parts of a program's result are called.

use rustc_hash::FxHashSet;

use super::typed::{ArrayForm, Expr, Kind};
use crate::base::{Name, Shape, Type};

/// The result as the source writes it, down to the parts that have a name of their own.
#[derive(Clone, Debug)]
pub(crate) enum Naming {
    Whole(Name),
    /// The last part is the rest of the tuple, which may itself be a pair.
    Tuple(Vec<Naming>),
    Array(Vec<Naming>),
}

/// A scalar or a sum in a result, which has a marginal of its own.
#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub name: String,
    pub ty: Type,
}

impl Naming {
    /// A returned variable names its part, once. Any other part is named by its place in `result`.
    pub fn of_result(result: &Expr, slot_names: &[Name]) -> Self {
        Self::of(result, "result", slot_names, &mut FxHashSet::default())
            .unwrap_or_else(|| Self::Whole("result".into()))
    }

    /// `None` where no variable is returned.
    fn of(expr: &Expr, place: &str, slot_names: &[Name], taken: &mut FxHashSet<Name>) -> Option<Self> {
        let mut parts = |exprs: &[Expr], place_of: &dyn Fn(usize) -> String| {
            let named: Vec<_> =
                exprs.iter().zip(0..).map(|(e, i)| Self::of(e, &place_of(i), slot_names, taken)).collect();
            let or_place =
                |(part, i): (Option<Self>, usize)| part.unwrap_or_else(|| Self::Whole(place_of(i).into()));
            named.iter().any(Option::is_some).then(|| named.into_iter().zip(0..).map(or_place).collect())
        };
        match &expr.node {
            Kind::Tuple(components) => parts(components, &|i| format!("{place}.{}", i + 1)).map(Self::Tuple),
            Kind::Array(form) => match &**form {
                ArrayForm::Elements(elements) => {
                    parts(elements, &|i| format!("{place}[{i}]")).map(Self::Array)
                }
                _ => None,
            },
            Kind::Block(_, result) => Self::of(result, place, slot_names, taken),
            Kind::Variable(slot) => {
                let name = &slot_names[slot.0 as usize];
                taken.insert(name.clone()).then(|| Self::Whole(name.clone()))
            }
            _ => None,
        }
    }

    /// Each scalar and sum in a result, from left to right.
    pub fn components(&self, ty: &Type, shape: &Shape) -> Vec<Component> {
        let mut names = Vec::new();
        self.collect(ty, shape, &mut names);
        names
    }

    fn collect(&self, mut ty: &Type, mut shape: &Shape, names: &mut Vec<Component>) {
        match (self, ty, shape) {
            (Self::Whole(name), ..) => name_components(name, ty, shape, names),
            (Self::Array(parts), Type::Array(element, _), Shape::Array(shapes)) => {
                parts.iter().zip(shapes.iter()).for_each(|(part, shape)| part.collect(element, shape, names));
            }
            (Self::Tuple(parts) | Self::Array(parts), ..) => {
                for (position, part) in parts.iter().enumerate() {
                    match (ty, shape) {
                        (Type::Pair(types), Shape::Pair(shapes)) if position + 1 < parts.len() => {
                            part.collect(&types.0, &shapes.0, names);
                            (ty, shape) = (&types.1, &shapes.1);
                        }
                        _ => part.collect(ty, shape, names),
                    }
                }
            }
        }
    }
}

fn name_components(name: &str, mut ty: &Type, mut shape: &Shape, names: &mut Vec<Component>) {
    match (ty, shape) {
        (Type::Unit, _) => {}
        (Type::Array(element, over), Shape::Array(shapes)) => {
            let keys = over.as_ref().map(|sum| &sum.cases).filter(|cases| cases.len() == shapes.len());
            for (position, shape) in shapes.iter().enumerate() {
                let key = keys.map_or_else(|| position.to_string(), |cases| cases[position].0.to_string());
                name_components(&format!("{name}[{key}]"), element, shape, names);
            }
        }
        (Type::Pair(_), _) => {
            let mut position = 1;
            while let (Type::Pair(types), Shape::Pair(shapes)) = (ty, shape) {
                name_components(&format!("{name}.{position}"), &types.0, &shapes.0, names);
                (ty, shape, position) = (&types.1, &shapes.1, position + 1);
            }
            name_components(&format!("{name}.{position}"), ty, shape, names);
        }
        _ => names.push(Component { name: name.to_owned(), ty: ty.clone() }),
    }
}
