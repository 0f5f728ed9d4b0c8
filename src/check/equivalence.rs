//! Whether two programs denote the same measure.

use crate::base::limits::{self, grouped};
use crate::base::{BaseType, Error, ErrorKind, Rational, Result, Shape, Source, Type, Value};
use crate::fun::Data;
use crate::fun::data::Declaration;
use crate::infer::{self, Model};
use crate::measure::Finite;

/// Where two programs differ.
pub(crate) struct Witness {
    /// The value of each free variable.
    pub inputs: Vec<(String, Value)>,
    pub difference: Difference,
}

pub(crate) enum Difference {
    Types([String; 2]),
    /// The value's mass in each, or its probability if they were normalised.
    Masses(String, [Rational; 2]),
    /// This one of the two has a posterior, and the other has none.
    OnlyPosterior(usize),
}

/// An error, and which of the two programs it is about.
pub(crate) type Blamed<T> = Result<T, (usize, Error)>;

/// The type with its declarations written out, since two programs declare theirs apart.
fn structure(ty: &Type) -> String {
    match ty {
        Type::Pair(pair) => format!("({} * {})", structure(&pair.0), structure(&pair.1)),
        Type::Array(element, _) => format!("{}[]", structure(element)),
        Type::Sum(sum) => {
            let case = |(name, payload): &(_, Option<Type>)| {
                payload.as_ref().map_or(format!("{name}"), |ty| format!("{name} of {}", structure(ty)))
            };
            let mut cases: Vec<_> = sum.cases.iter().map(case).collect();
            cases.sort();
            format!("<{}>", cases.join(" | "))
        }
        _ => ty.to_string(),
    }
}

/// The variables that have no value, each with the first program to declare it.
fn free_variables(declared: &[Vec<Declaration>; 2], data: &Data) -> Blamed<Vec<(usize, Declaration)>> {
    let mut free: Vec<(usize, Declaration)> = Vec::new();
    for (side, own) in [0, 1]
        .into_iter()
        .flat_map(|side| declared[side].iter().map(move |own| (side, own)))
        .filter(|(_, own)| !data.has(&own.name))
    {
        match free.iter().find(|(_, other)| other.name == own.name) {
            Some((_, other)) if structure(&other.ty) != structure(&own.ty) => {
                let message = format!(
                    "`{}` has type `{}` here, and another type in the other program",
                    own.name, own.ty
                );
                return Err((side, Error::typing(own.span, message).help("declare it alike in both")));
            }
            Some(_) => {}
            None => free.push((side, own.clone())),
        }
    }
    Ok(free)
}

fn assignments(free: &[(usize, Declaration)]) -> Blamed<Vec<Vec<Value>>> {
    let finite = |base| (base == BaseType::Bool).then(|| vec![false.into(), true.into()]);
    let shape = |(side, input): &(usize, Declaration)| {
        input.free_shape().ok().filter(has_only_bools).ok_or_else(|| (*side, input.unbound()))
    };
    let shapes = free.iter().map(shape).collect::<Blamed<Vec<_>>>()?;
    Shape::combinations(&shapes, &finite, limits::INPUT_COMBINATIONS).ok_or_else(|| {
        let message = format!(
            "the free variables have more than {} combinations of values",
            grouped(limits::INPUT_COMBINATIONS)
        );
        (0, Error::new(ErrorKind::Limit, message).help("fix some of them with `--data`"))
    })
}

fn has_only_bools(shape: &Shape) -> bool {
    match shape {
        Shape::Base(base) => *base == BaseType::Bool,
        Shape::Pair(pair) => has_only_bools(&pair.0) && has_only_bools(&pair.1),
        _ => shape.payloads().all(|(_, payload)| has_only_bools(&payload)),
    }
}

/// `None` if the programs agree at every value of their free variables, and so on every input measure.
pub(crate) fn compare(sources: &[Source; 2], data: &Data, is_normalised: bool) -> Blamed<Option<Witness>> {
    let both = |side| Model::declarations(&sources[side]).map_err(|error| (side, error));
    let declared = [both(0)?, both(1)?];
    data.check_names(declared.iter().flatten()).map_err(|error| (0, error))?;
    let free = free_variables(&declared, data)?;
    for values in assignments(&free)? {
        let inputs: Vec<_> = free.iter().map(|(_, input)| input.name.to_string()).zip(values).collect();
        let all = inputs.iter().fold(data.clone(), |all, (name, value)| all.with(name, value.to_string()));
        let compile = |side: usize| {
            let own = all.restricted(|name| declared[side].iter().any(|input| &*input.name == name));
            Model::compile(&sources[side], &own).map_err(|error| (side, error))
        };
        if let Some(difference) = difference(&[compile(0)?, compile(1)?], is_normalised)? {
            return Ok(Some(Witness { inputs, difference }));
        }
    }
    Ok(None)
}

fn difference(models: &[Model; 2], is_normalised: bool) -> Blamed<Option<Difference>> {
    let type_of = |side: usize| models[side].result_type().map_err(|error| (side, error));
    let types = [&type_of(0)?, &type_of(1)?];
    if structure(types[0]) != structure(types[1]) {
        let are_alike = types[0].to_string() == types[1].to_string();
        return Ok(Some(Difference::Types(
            types.map(|ty| if are_alike { structure(ty) } else { ty.to_string() }),
        )));
    }
    // Values are compared as text, since constructors may be declared in different orders.
    let measure = |side: usize| -> Blamed<Finite<String>> {
        let mut masses: Vec<_> =
            infer::exact_measure(&models[side]).map_err(|error| (side, error))?.into_masses().collect();
        masses.sort();
        let measure: Finite<_> = masses.into_iter().map(|(value, mass)| (value.to_string(), mass)).collect();
        Ok(is_normalised.then(|| measure.normalised()).flatten().unwrap_or(measure))
    };
    let measures = [measure(0)?, measure(1)?];
    if is_normalised && measures[0].is_empty() != measures[1].is_empty() {
        return Ok(Some(Difference::OnlyPosterior(usize::from(measures[0].is_empty()))));
    }
    let values = measures.iter().flat_map(|measure| measure.iter().map(|(value, _)| value));
    let mut masses = values.map(|value| (value, measures.each_ref().map(|measure| measure.mass(value))));
    Ok(masses
        .find(|(_, [left, right])| left != right)
        .map(|(value, masses)| Difference::Masses(value.clone(), masses)))
}
