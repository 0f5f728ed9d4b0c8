//! Reads a value from text, at a declared type.

use std::sync::Arc;

use super::declaration::{Declaration, Enumerations};
use crate::base::name::excerpt;
use crate::base::{
    BaseType, Constant, Error, ErrorKind, Operator, Rational, Result, Source, SumForm, SumType, Type, Value,
};
use crate::fun::syntax::{Expr, ExprKind, Statement};

pub(super) fn read(text: &str, Declaration { name, ty, span, .. }: &Declaration) -> Result<Value> {
    let text = text.trim();
    let value = match ty {
        Type::Base(base) => scalar(text, *base).map_err(|error| error.at(*span))?,
        _ => {
            unquoted_string(text, ty).and_then(|sum| sum.case_named(text)).map(|case| Value::Case(case, None))
        }
    };
    value.or_else(|| literal_value(text, ty)).ok_or_else(|| {
        let example =
            Value::<Constant>::any_of(ty).map_or(String::new(), |value| format!(", such as `{value}`"));
        Error::new(ErrorKind::Data, format!("`{name}` has type `{ty}`, but is given `{}`", excerpt(text)))
            .at(*span)
            .help(format!("write the value as in Fun{example}"))
    })
}

/// The type of strings, if the text is one that has no quotes, as a shell leaves it.
pub(super) fn unquoted_string<'t>(text: &str, ty: &'t Type) -> Option<&'t Arc<SumType>> {
    let Type::Sum(sum) = ty else { return None };
    (sum.form == SumForm::String && !text.trim_start().starts_with('"')).then_some(sum)
}

/// A scalar as people type it outside Fun: `TRUE`, `yes`, `+3`, `1/3`.
pub(super) fn scalar(text: &str, base: BaseType) -> Result<Option<Value>> {
    let parsed = match base {
        BaseType::Int => text.parse().map(Constant::Int),
        BaseType::Real => text.parse().map(Constant::Real),
        BaseType::Bool => match text.to_lowercase().as_str() {
            "true" | "yes" | "1" => Ok(true.into()),
            "false" | "no" | "0" => Ok(false.into()),
            _ => return Ok(None),
        },
    };
    match parsed {
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        parsed => Ok(parsed.ok().map(Value::Scalar)),
    }
}

/// The value of this type that the text writes out in Fun.
pub(crate) fn literal_value(text: &str, ty: &Type) -> Option<Value> {
    match crate::fun::parse(&Source::new("", text)).ok()?.statements.as_slice() {
        [Statement::Do(expr)] => literal(expr, ty),
        _ => None,
    }
}

pub(super) fn gather_literal_names(expr: &Expr, mut ty: &Type, enumerations: &mut Enumerations) {
    match (&expr.node, ty) {
        (ExprKind::Name(name) | ExprKind::Member(_, name) | ExprKind::String(name), Type::Sum(sum)) => {
            enumerations.meet(name, sum)
        }
        (ExprKind::Call(_, arguments), Type::Sum(sum)) => {
            let payloads = sum.cases.iter().flat_map(|(_, payload)| payload);
            for payload in payloads.filter(|payload| payload.contains_form(SumForm::String)) {
                gather_literal_names(&arguments[0], payload, enumerations);
            }
        }
        (ExprKind::Array(elements), Type::Array(element, _)) => {
            elements.iter().for_each(|expr| gather_literal_names(expr, element, enumerations));
        }
        (ExprKind::Tuple(components), _) => {
            for (component, left) in components.iter().zip((0..components.len()).rev()) {
                match ty {
                    Type::Pair(pair) if left > 0 => {
                        gather_literal_names(component, &pair.0, enumerations);
                        ty = &pair.1;
                    }
                    last => gather_literal_names(component, last, enumerations),
                }
            }
        }
        _ => {}
    }
}

fn literal(expr: &Expr, ty: &Type) -> Option<Value> {
    let scalar = |expr| Some(literal(expr, ty)?.scalar().clone());
    let case_name = |expr: &Expr| match &expr.node {
        ExprKind::Name(name) | ExprKind::Member(_, name) | ExprKind::String(name) => Some(name.clone()),
        _ => None,
    };
    Some(match (&expr.node, ty) {
        (ExprKind::Unit, Type::Unit) => Value::Unit,
        (ExprKind::Literal(Constant::Int(n)), Type::Base(BaseType::Real)) => {
            Value::constant(Rational::from(n))
        }
        (ExprKind::Literal(constant), Type::Base(base)) if constant.base_type() == *base => {
            Value::Scalar(constant.clone())
        }
        (ExprKind::Negate(operand), Type::Base(_)) => {
            Value::Scalar(Operator::Negate.apply(&[scalar(operand)?]).ok()?)
        }
        (ExprKind::Chain(top, rest), Type::Base(BaseType::Real))
            if rest.len() == 1 && rest[0].0.node == Operator::Divide =>
        {
            Value::Scalar(Operator::Divide.apply(&[scalar(top)?, scalar(&rest[0].1)?]).ok()?)
        }
        (ExprKind::Tuple(components), _) => tuple(components, ty)?,
        (ExprKind::Array(elements), Type::Array(element, _)) => {
            Value::Array(elements.iter().map(|expr| literal(expr, element)).collect::<Option<_>>()?)
        }
        (ExprKind::Array(elements), Type::Sum(sum)) if sum.form == SumForm::Array => {
            let case = sum.all_cases().nth(elements.len())?;
            let array = literal(expr, case.payload()?)?;
            Value::Case(case, Some(array.into()))
        }
        (ExprKind::Call(head, arguments), Type::Sum(sum)) if arguments.len() == 1 => {
            let case = sum.case_named(&case_name(head)?)?;
            let payload = literal(&arguments[0], case.payload()?)?;
            Value::Case(case, Some(payload.into()))
        }
        (_, Type::Sum(sum)) => {
            Value::Case(sum.case_named(&case_name(expr)?).filter(|case| case.payload().is_none())?, None)
        }
        _ => return None,
    })
}

fn tuple(components: &[Expr], ty: &Type) -> Option<Value> {
    match (components, ty) {
        ([last], _) => literal(last, ty),
        ([first, rest @ ..], Type::Pair(types)) => {
            Some(Value::pair(literal(first, &types.0)?, tuple(rest, &types.1)?))
        }
        _ => None,
    }
}
