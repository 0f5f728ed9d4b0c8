//! The program's result as a value of the core. An array of random length becomes a sum with a constructor for each length.

use std::sync::Arc;

use super::Elaborator;
use super::value::{Flow, Known, Stop};
use crate::base::{Error, ErrorKind, Result, Shape, Side, Span, SumForm, SumType, Type};
use crate::fun::core::{Atom, Expr, Operand};
use crate::fun::naming::Naming;
use crate::fun::typed::Fields;

fn payloads<'v>(values: &[&'v Known], index: usize) -> Vec<&'v Known> {
    let options = |value: &&'v Known| {
        if let Known::Choice(choice) = value { &choice.options[..] } else { std::slice::from_ref(*value) }
    };
    let payload = |option: &'v Known| {
        if let Known::Case(case, payload) = option {
            payload.as_deref().filter(|_| case.index() == index)
        } else {
            None
        }
    };
    values.iter().flat_map(options).filter_map(payload).collect()
}

impl Elaborator<'_> {
    pub(super) fn result(&mut self, value: Flow) -> Result<(Atom, Type, Naming)> {
        let (program, span) = (self.program, self.program.body.span);
        let lowered = value.and_then(|value| {
            let ty = self.widened(&program.result_type, &[&value])?;
            Ok((self.lowered(&value, &ty, span)?, ty))
        });
        let (naming, has_arrays) =
            (Naming::of_result(&program.body, &program.variables), program.result_type.contains_array());
        let (atom, ty, keeps_naming) = match lowered {
            Ok((atom, ty)) => {
                let is_as_written = naming.fits(&ty);
                (atom, ty, is_as_written)
            }
            Err(Stop::Error(error)) => return Err(error),
            // No run ends, so any value will do.
            Err(Stop::Unreachable) => {
                let no_values = || {
                    Error::new(ErrorKind::Data, "every run fails, and the result's type has no values")
                        .help("give the type some constructors")
                };
                (
                    Atom::any_of(&program.result_type).ok_or_else(no_values)?,
                    program.result_type.clone(),
                    !has_arrays || !naming.has_array(),
                )
            }
        };
        self.grow_by(&atom)?;
        let naming =
            if keeps_naming { naming } else { Naming::default() }.with_fields(&program.result_fields, &atom);
        Ok((atom, ty, naming))
    }

    /// The type with a sum in place of each array that has a random length in one of these values.
    fn widened(&mut self, ty: &Type, values: &[&Known]) -> Result<Type> {
        self.step(values.len())?;
        Ok(match ty {
            _ if !ty.contains_array() => ty.clone(),
            Type::Pair(types) => {
                let pairs = || {
                    values
                        .iter()
                        .filter_map(|value| if let Known::Pair(pair) = value { Some(&**pair) } else { None })
                };
                let first = self.widened(&types.0, &pairs().map(|pair| &pair.0).collect::<Vec<_>>())?;
                Type::pair(first, self.widened(&types.1, &pairs().map(|pair| &pair.1).collect::<Vec<_>>())?)
            }
            Type::Array(element, keys) => {
                let arrays = || {
                    values.iter().filter_map(|value| {
                        if let Known::Array(array) = value { Some(&**array) } else { None }
                    })
                };
                self.grow(arrays().map(|array| array.elements.len() / 8).sum())?;
                let element =
                    self.widened(element, &arrays().flat_map(|array| &array.elements).collect::<Vec<_>>())?;
                if arrays().all(|array| array.mask.is_none()) {
                    return Ok(Type::Array(Arc::new(element), keys.clone()));
                }
                Type::Sum(SumType::arrays(
                    &element,
                    arrays().map(|array| array.elements.len()).max().unwrap_or(0),
                ))
            }
            Type::Sum(sum) => {
                for (case, payload) in sum
                    .cases
                    .iter()
                    .zip(0..)
                    .filter_map(|((_, payload), case)| Some((case, payload.as_ref()?)))
                {
                    let wider = self.widened(payload, &payloads(values, case))?;
                    match sum.form {
                        _ if wider == *payload => {}
                        SumForm::Option => return Ok(Type::Sum(SumType::option(wider))),
                        _ => {
                            let message = format!(
                                "a result cannot have an array of random length under `{}`",
                                sum.cases[case].0
                            );
                            return Err(Error::new(ErrorKind::Unsupported, message)
                                .help("return the array beside the constructor, in a tuple"));
                        }
                    }
                }
                ty.clone()
            }
            _ => ty.clone(),
        })
    }

    fn lowered(&mut self, value: &Known, ty: &Type, span: Span) -> Flow<Atom> {
        self.step(1)?;
        Ok(match (value, ty) {
            // The fields of a record are named one by one, so each must stand apart.
            (_, Type::Pair(types))
                if value.variable().is_none() || !matches!(self.program.result_fields, Fields::None) =>
            {
                let (first, second) =
                    (self.project(value, Side::First, span)?, self.project(value, Side::Second, span)?);
                Atom::pair(self.lowered(&first, &types.0, span)?, self.lowered(&second, &types.1, span)?)
            }
            (Known::Array(array), Type::Array(element, _)) => {
                self.check_current(array)?;
                Atom::Array(
                    array
                        .elements
                        .iter()
                        .map(|part| self.lowered(part, element, span))
                        .collect::<Flow<_>>()?,
                )
            }
            (Known::Array(_), Type::Sum(lengths)) => self.with_its_length(value, lengths, span)?,
            (Known::Case(case, payload), Type::Sum(sum)) => {
                let case = sum.case(case.index());
                let payload = payload
                    .as_ref()
                    .zip(case.payload())
                    .map(|(payload, ty)| self.lowered(payload, ty, span))
                    .transpose()?;
                Atom::Case(case, payload.map(Arc::new))
            }
            (Known::Choice(choice), _) => {
                let mut options = Vec::new();
                for option in &choice.options {
                    // No run has the tag of a constructor that is passed over.
                    options.resize(option.key() as usize + 1, self.lowered(option, ty, span)?);
                }
                self.one_of(options, Operand::Variable(choice.tag), span)?
            }
            _ => value.to_atom(&mut 0).expect("a result holds no function"),
        })
    }

    fn with_its_length(&mut self, array: &Known, lengths: &Arc<SumType>, span: Span) -> Flow<Atom> {
        let Some(Type::Array(element, _)) = lengths.cases[0].1.as_ref() else {
            unreachable!("each length holds an array")
        };
        let array = self.read(array.clone())?;
        let array = self.packed(array, span)?;
        let elements =
            array.elements.iter().map(|part| self.lowered(part, element, span)).collect::<Flow<Vec<_>>>()?;
        let of_length =
            |length| Atom::Case(lengths.case(length), Some(Arc::new(Atom::Array(elements[..length].into()))));
        if array.mask.is_none() {
            return Ok(of_length(elements.len()));
        }
        self.grow(elements.len().saturating_pow(3) / 2)?;
        let length = self.length(&array, span)?;
        Ok(self.one_of((0..=elements.len()).map(of_length).collect(), length, span)?)
    }

    /// Values with different constructors, so that their shapes can be joined.
    fn one_of(&mut self, options: Vec<Atom>, position: Operand, span: Span) -> Result<Atom> {
        options.iter().try_for_each(|option| self.grow_by(option))?;
        let shapes = options.iter().map(|option| option.shape(&self.shapes));
        let shape =
            shapes.reduce(|a, b| a.join(&b).expect("each constructor has one shape")).unwrap_or(Shape::Unit);
        Ok(Atom::Scalar(
            self.emit(Expr::Index(Box::new((Atom::Array(options.into()), position))), shape, span)?.operand(),
        ))
    }
}
