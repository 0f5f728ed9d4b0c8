//! Between the interpreter's objects and the core's values, which have tuples for records and sums for much else.

use std::rc::Rc;
use std::sync::Arc;

use super::interpreter::Interpreter;
use super::object::Object;
use super::stop::{Flow, ill_typed};
use crate::base::{Case, SumForm, Type, Value};
use crate::fun::syntax::{TypeDefinition, TypeExpr, TypeKind};

pub(super) fn to_value(object: &Object, ty: &Type) -> Flow<Value> {
    let misfit = || ill_typed(&format!("a result of type `{}`", ty.text(true)));
    let of_case = |case: Option<Case>, payload: Option<&Object>| {
        let case = case.ok_or_else(misfit)?;
        let payload = payload.zip(case.payload()).map(|(payload, ty)| to_value(payload, ty)).transpose()?;
        Ok(Value::Case(case, payload.map(Arc::new)))
    };
    match (object, ty) {
        (Object::Record(fields), _) => {
            to_value(&Object::tuple(fields.iter().map(|(_, value)| value.clone()).collect()), ty)
        }
        (Object::Unit, Type::Unit) => Ok(Value::Unit),
        (_, Type::Base(base)) => object.at(*base).map(Value::Scalar),
        (Object::Pair(pair), Type::Pair(types)) => {
            Ok(Value::pair(to_value(&pair.0, &types.0)?, to_value(&pair.1, &types.1)?))
        }
        (Object::Array(_), Type::Array(element, _)) => {
            object.items()?.map(|item| to_value(&item, element)).collect::<Flow<_>>().map(Value::Array)
        }
        (Object::Array(cells), Type::Sum(sum)) if sum.form == SumForm::Array => {
            of_case(sum.all_cases().nth(cells.len()), Some(object))
        }
        (Object::String(text), Type::Sum(sum)) => of_case(sum.case_named(text), None),
        (Object::Option(payload), Type::Sum(sum)) => {
            of_case(sum.case_named(if payload.is_some() { "Some" } else { "None" }), payload.as_deref())
        }
        (Object::Case(case, payload), Type::Sum(sum)) => {
            of_case(sum.all_cases().nth(case.index()), payload.as_deref())
        }
        _ => Err(misfit()),
    }
}

impl<'a> Interpreter<'a> {
    /// The value of a `data`. Only its declared type tells a record from a tuple.
    pub(super) fn object_of(&self, value: &Value, ty: &'a TypeExpr) -> Flow<Object<'a>> {
        let all = |types: Vec<&'a TypeExpr>| {
            let (mut parts, mut rest) = (Vec::new(), value);
            for (position, ty) in types.iter().enumerate() {
                let part = match rest {
                    Value::Pair(pair) if position + 1 < types.len() => {
                        rest = &pair.1;
                        &pair.0
                    }
                    last => last,
                };
                parts.push(self.object_of(part, ty)?);
            }
            Flow::Ok(parts)
        };
        let definition = match &ty.node {
            TypeKind::Name(name) => self.types.get(&**name).map(|(_, definition)| *definition),
            _ => None,
        };
        Ok(match (&ty.node, definition, value) {
            (TypeKind::Field(_, inner), ..) => self.object_of(value, inner)?,
            (_, Some(TypeDefinition::Abbreviation(inner)), _) => self.object_of(value, inner)?,
            (_, Some(TypeDefinition::Record(fields)), _) => {
                let values = all(fields.iter().map(|(_, ty)| ty).collect())?;
                Object::Record(fields.iter().map(|(name, _)| &*name.node).zip(values).collect())
            }
            (TypeKind::Tuple(types), ..) => Object::tuple(all(types.iter().collect())?),
            (.., Value::Unit) => Object::Unit,
            (.., Value::Scalar(constant)) => Object::Scalar(constant.clone()),
            (TypeKind::Array(element) | TypeKind::Applied(_, element), _, Value::Array(items)) => {
                Object::array(
                    items.iter().map(|item| self.object_of(item, element)).collect::<Flow<Vec<_>>>()?,
                )
            }
            (TypeKind::Applied(_, inner), _, Value::Case(_, payload)) => {
                Object::option(payload.as_ref().map(|payload| self.object_of(payload, inner)).transpose()?)
            }
            (.., Value::Case(case, None)) if case.sum.form == SumForm::String => {
                Object::String(case.name().into())
            }
            (.., Value::Case(case, None)) => Object::Case(case.clone(), None),
            (_, Some(TypeDefinition::Sum(cases)), Value::Case(case, Some(payload))) => {
                let declared = cases.get(case.index()).and_then(|(_, payload)| payload.as_ref());
                let payload = self.object_of(payload, declared.ok_or_else(|| ill_typed("a payload"))?)?;
                Object::Case(case.clone(), Some(Rc::new(payload)))
            }
            _ => return Err(ill_typed("data of the declared type")),
        })
    }
}
