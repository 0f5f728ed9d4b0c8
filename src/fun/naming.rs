//! What the parts of a program's result are called.

use rustc_hash::FxHashSet;

use super::typed::{ArrayForm, Expr, Fields, Kind, Variable};
use crate::base::{Name, Type, Value};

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

impl Default for Naming {
    fn default() -> Self {
        Self::Whole("result".into())
    }
}

impl Naming {
    /// A returned variable names its part, once. Any other part is named by its place in `result`.
    pub fn of_result(result: &Expr, variables: &[Variable]) -> Self {
        Self::of(result, "result", variables, &mut FxHashSet::default()).unwrap_or_default()
    }

    /// `None` where no variable is returned.
    fn of(expr: &Expr, place: &str, variables: &[Variable], taken: &mut FxHashSet<Name>) -> Option<Self> {
        let mut part = |expr, place: &str| Self::of(expr, place, variables, taken);
        match &expr.node {
            Kind::Tuple(components) if components.len() > 1 => Self::tuple(components, place, part),
            Kind::Array(form) => match &**form {
                ArrayForm::Elements(elements) => Self::array(elements, place, part),
                _ => None,
            },
            Kind::Block(_, result) => part(result, place),
            Kind::Variable(slot) => {
                let name = variables[slot.0 as usize].name.as_ref()?;
                (&**name != "result" && taken.insert(name.clone())).then(|| Self::Whole(name.clone()))
            }
            _ => None,
        }
    }

    pub fn has_array(&self) -> bool {
        match self {
            Self::Whole(_) => false,
            Self::Tuple(parts) => parts.iter().any(Self::has_array),
            Self::Array(_) => true,
        }
    }

    /// Whether each array that is named by its elements has a fixed length in this type.
    pub fn fits(&self, mut ty: &Type) -> bool {
        match (self, ty) {
            (Self::Whole(_), _) => true,
            (Self::Array(parts), Type::Array(element, _)) => parts.iter().all(|part| part.fits(element)),
            (Self::Array(_), _) => false,
            (Self::Tuple(parts), _) => {
                parts.iter().zip((0..parts.len()).rev()).all(|(part, after)| match ty {
                    Type::Pair(types) if after > 0 => {
                        ty = &types.1;
                        part.fits(&types.0)
                    }
                    _ => part.fits(ty),
                })
            }
        }
    }

    /// Names the parts of each record in a value by their fields, as `patient.Age`.
    pub fn with_fields<S>(self, mut fields: &Fields, mut value: &Value<S>) -> Self {
        let whole = |name: String| Self::Whole(name.into());
        match (self, fields, value) {
            (Self::Whole(name), Fields::Record(parts), _) => {
                let mut part = |((field, inner), after): (&(Name, Fields), usize)| {
                    let (first, rest) = Tree::pair(value)
                        .filter(|_| after > 0)
                        .map_or((value, value), |pair| (&pair.0, &pair.1));
                    value = rest;
                    whole(format!("{name}.{field}")).with_fields(inner, first)
                };
                let mut namings: Vec<_> = parts.iter().zip((0..parts.len()).rev()).map(&mut part).collect();
                if namings.len() == 1 { namings.remove(0) } else { Self::Tuple(namings) }
            }
            (Self::Whole(name), Fields::Pair(_), _) => {
                // A tuple goes on after its last record, but not into one.
                let count = std::iter::successors(Some((fields, value)), |(fields, value)| {
                    let rest = &Tree::pair(*value)?.1;
                    match fields {
                        Fields::Pair(pair) => Some((&pair.1, rest)),
                        Fields::None => Some((*fields, rest)),
                        _ => None,
                    }
                })
                .count();
                Self::Tuple((1..=count).map(|position| whole(format!("{name}.{position}"))).collect())
                    .with_fields(fields, value)
            }
            (Self::Whole(name), Fields::Array(_), Value::Array(elements)) if !elements.is_empty() => {
                Self::Array(
                    (0..elements.len()).map(|position| whole(format!("{name}[{position}]"))).collect(),
                )
                .with_fields(fields, value)
            }
            (Self::Array(namings), Fields::Array(inner), Value::Array(elements)) => Self::Array(
                namings
                    .into_iter()
                    .zip(elements.iter())
                    .map(|(naming, element)| naming.with_fields(inner, element))
                    .collect(),
            ),
            (Self::Tuple(namings), Fields::Pair(_), _) => {
                let after = (0..namings.len()).rev();
                let part = |(naming, after): (Self, usize)| match (fields, Tree::pair(value)) {
                    (Fields::Pair(both), Some(pair)) if after > 0 => {
                        (fields, value) = (&both.1, &pair.1);
                        naming.with_fields(&both.0, &pair.0)
                    }
                    _ => naming.with_fields(fields, value),
                };
                Self::Tuple(namings.into_iter().zip(after).map(part).collect())
            }
            (naming, ..) => naming,
        }
    }

    /// A tuple at `place`, unless `name` finds a name for none of its parts.
    pub fn tuple<T>(
        parts: impl IntoIterator<Item = T>,
        place: &str,
        name: impl FnMut(T, &str) -> Option<Self>,
    ) -> Option<Self> {
        Self::parts(parts, |position| format!("{place}.{}", position + 1), name).map(Self::Tuple)
    }

    /// The same for an array.
    pub fn array<T>(
        parts: impl IntoIterator<Item = T>,
        place: &str,
        name: impl FnMut(T, &str) -> Option<Self>,
    ) -> Option<Self> {
        Self::parts(parts, |position| format!("{place}[{position}]"), name).map(Self::Array)
    }

    fn parts<T>(
        parts: impl IntoIterator<Item = T>,
        place_of: impl Fn(usize) -> String,
        mut name: impl FnMut(T, &str) -> Option<Self>,
    ) -> Option<Vec<Self>> {
        let named: Vec<_> =
            parts.into_iter().zip(0..).map(|(part, position)| name(part, &place_of(position))).collect();
        let or_place = |(part, position): (Option<Self>, usize)| {
            part.unwrap_or_else(|| Self::Whole(place_of(position).into()))
        };
        named.iter().any(Option::is_some).then(|| named.into_iter().zip(0..).map(or_place).collect())
    }

    /// Writes the result's tuples and arrays around the text that `part` gives for each named part of `tree`.
    pub fn assemble<'r, T: Tree>(
        &'r self,
        mut tree: &'r T,
        mut ty: &'r Type,
        part: &mut impl FnMut(&'r Name, &'r T, &'r Type) -> String,
    ) -> String {
        let mut texts = Vec::new();
        match (self, ty) {
            (Self::Whole(name), _) => part(name, tree, ty),
            (Self::Array(namings), Type::Array(element, _)) => {
                texts.extend(
                    namings
                        .iter()
                        .zip(tree.elements())
                        .map(|(naming, tree)| naming.assemble(tree, element, part)),
                );
                format!("[|{}|]", texts.join("; "))
            }
            (Self::Tuple(namings) | Self::Array(namings), _) => {
                for naming in namings {
                    match (tree.pair(), ty) {
                        (Some(trees), Type::Pair(types)) if texts.len() + 1 < namings.len() => {
                            texts.push(naming.assemble(&trees.0, &types.0, part));
                            (tree, ty) = (&trees.1, &types.1);
                        }
                        _ => texts.push(naming.assemble(tree, ty, part)),
                    }
                }
                format!("({})", texts.join(", "))
            }
        }
    }

    /// Each scalar and sum in a result, from left to right.
    pub fn components(&self, ty: &Type, result: &impl Tree) -> Vec<Component> {
        let mut components = Vec::new();
        self.assemble(result, ty, &mut |name, part, ty| {
            name_components(name, ty, part, &mut components);
            String::new()
        });
        components
    }
}

/// Anything that has a result's pairs and arrays.
pub(crate) trait Tree: Sized {
    fn pair(&self) -> Option<&(Self, Self)>;
    fn elements(&self) -> &[Self];
}

impl<S> Tree for Value<S> {
    fn pair(&self) -> Option<&(Self, Self)> {
        if let Self::Pair(pair) = self { Some(pair) } else { None }
    }

    fn elements(&self) -> &[Self] {
        Value::elements(self)
    }
}

fn name_components<T: Tree>(name: &str, mut ty: &Type, mut tree: &T, components: &mut Vec<Component>) {
    match ty {
        Type::Unit => {}
        Type::Array(element, over) => {
            let keys =
                over.as_ref().map(|sum| &sum.cases).filter(|cases| cases.len() == tree.elements().len());
            for (position, part) in tree.elements().iter().enumerate() {
                let key = keys.map_or_else(|| position.to_string(), |cases| cases[position].0.to_string());
                name_components(&format!("{name}[{key}]"), element, part, components);
            }
        }
        Type::Pair(_) => {
            let mut position = 1;
            while let (Type::Pair(types), Some(trees)) = (ty, tree.pair()) {
                name_components(&format!("{name}.{position}"), &types.0, &trees.0, components);
                (ty, tree, position) = (&types.1, &trees.1, position + 1);
            }
            name_components(&format!("{name}.{position}"), ty, tree, components);
        }
        Type::Base(_) | Type::Sum(_) => components.push(Component { name: name.to_owned(), ty: ty.clone() }),
    }
}
