//! Whether two programs denote the same measure.

mod closed_form;
mod conclusion;
mod continuous;
mod scalars;

use crate::base::SumForm;
use crate::base::limits::{self, grouped};
use crate::base::{BaseType, Error, ErrorKind, Shape, Source, Type, Value};
use crate::fun::Data;
use crate::fun::data::Declaration;
use crate::infer::{self, Model};
use crate::measure::Finite;
use conclusion::{Blamed, for_both};
pub(crate) use conclusion::{Conclusion, Difference, Witness};

/// The type with its declarations written out, since two programs declare theirs apart.
fn structure(ty: &Type) -> String {
    match ty {
        Type::Pair(pair) => format!("({} * {})", structure(&pair.0), structure(&pair.1)),
        Type::Array(element, _) => format!("{}[]", structure(element)),
        // Which strings and which lengths a program has is no part of its type.
        Type::Sum(sum) if sum.form == SumForm::String => ty.to_string(),
        Type::Sum(sum) if sum.form == SumForm::Array => {
            sum.case(0).payload().map(structure).unwrap_or_default()
        }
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
    for (side, input) in [0, 1]
        .into_iter()
        .flat_map(|side| declared[side].iter().map(move |input| (side, input)))
        .filter(|(_, input)| !data.has(&input.name))
    {
        match free.iter().find(|(_, other)| other.name == input.name) {
            Some((_, other)) if structure(&other.ty) != structure(&input.ty) => {
                let message = format!(
                    "`{}` has type `{}` here, and another type in the other program",
                    input.name, input.ty
                );
                return Err((side, Error::typing(input.span, message).help("declare it alike in both")));
            }
            Some(_) => {}
            None => free.push((side, input.clone())),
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

/// Programs that agree at every value of their free variables agree on every input measure.
pub(crate) fn compare(sources: &[Source; 2], data: &Data, is_normalised: bool) -> Blamed<Conclusion> {
    let (declared, mut conclusion) =
        (for_both(|side| Model::declarations(&sources[side]))?, Conclusion::Equal);
    data.check_names(declared.iter().flatten()).map_err(|error| (0, error))?;
    let free = free_variables(&declared, data)?;
    for values in assignments(&free)? {
        let inputs: Vec<_> = free.iter().map(|(_, input)| input.name.to_string()).zip(values).collect();
        let all = inputs.iter().fold(data.clone(), |all, (name, value)| all.with(name, value.to_string()));
        let compile = |side: usize| {
            let data = all.restricted(|name| declared[side].iter().any(|input| &*input.name == name));
            Model::compile(&sources[side], &data)
        };
        conclusion = match (compare_closed(&for_both(compile)?, is_normalised)?, conclusion) {
            (Conclusion::Different(difference), _) => {
                return Ok(Conclusion::Different(Witness { inputs, difference }));
            }
            (Conclusion::Equal, so_far) => so_far,
            (Conclusion::Close { figures, within }, Conclusion::Close { figures: more, within: widest }) => {
                Conclusion::Close { figures: figures + more, within: within.max(widest) }
            }
            (Conclusion::Close { figures, within }, _) => Conclusion::Close { figures, within },
        };
    }
    Ok(conclusion)
}

fn compare_closed(models: &[Model; 2], is_normalised: bool) -> Blamed<Conclusion<Difference>> {
    let types = for_both(|side| models[side].result_type())?;
    let types = types.each_ref();
    if structure(types[0]) != structure(types[1]) {
        let are_alike = types[0].to_string() == types[1].to_string();
        let texts = types.map(|ty| if are_alike { structure(ty) } else { ty.to_string() });
        return Ok(Conclusion::Different(Difference::Types(texts)));
    }
    match for_both(|side| infer::exact_measure(&models[side])) {
        Err((_, error)) if error.kind() == ErrorKind::Unsupported => {
            let [first, second] = for_both(|side| models[side].to_imp())?;
            continuous::compare([&first, &second], is_normalised)
        }
        measures => {
            Ok(finite_difference(measures?, is_normalised).map_or(Conclusion::Equal, Conclusion::Different))
        }
    }
}

fn finite_difference(measures: [Finite<Value>; 2], is_normalised: bool) -> Option<Difference> {
    // Values are compared as text, since constructors may be declared in different orders.
    let measures = measures.map(|measure| {
        let mut masses: Vec<_> = measure.into_masses().collect();
        masses.sort();
        let measure: Finite<_> = masses.into_iter().map(|(value, mass)| (value.to_string(), mass)).collect();
        is_normalised.then(|| measure.normalised()).flatten().unwrap_or(measure)
    });
    if is_normalised && measures[0].is_empty() != measures[1].is_empty() {
        return Some(Difference::OnlyPosterior(usize::from(measures[0].is_empty())));
    }
    let values = measures.iter().flat_map(|measure| measure.iter().map(|(value, _)| value));
    let mut masses = values.map(|value| (value, measures.each_ref().map(|measure| measure.mass(value))));
    masses
        .find(|(_, [left, right])| left != right)
        .map(|(value, masses)| Difference::Masses(value.clone(), masses))
}
