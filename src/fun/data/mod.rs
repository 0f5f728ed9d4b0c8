//! Values for a program's `data` declarations.

mod numerals;
pub(crate) mod table;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::syntax::{Expr, ExprKind, Statement};
use crate::base::name::{excerpt, suggestion};
use crate::base::{
    BaseType, Constant, Error, ErrorKind, Name, Operator, Rational, Result, Shape, Source, Span, Type, Value,
};

/// Values for `data` declarations, by name. Each is read at the type that the program declares.
#[derive(Clone, Debug, Default)]
pub struct Data {
    given: IndexMap<String, Given>,
}

#[derive(Clone, Debug)]
enum Given {
    Text(String),
    Table(Arc<dyn table::Table>),
}

/// The names met in the data, in that order, for each type that is declared with no constructors.
pub(crate) type Enumerations = FxHashMap<Name, IndexSet<Name, FxBuildHasher>>;

impl Data {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value written as in Fun, such as `10`, `0.25`, `true` or `[| 1; 2 |]`.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.given.insert(name.into(), Given::Text(value.into()));
        self
    }

    pub(crate) fn with_table(mut self, name: String, table: Arc<dyn table::Table>) -> Self {
        self.given.insert(name, Given::Table(table));
        self
    }

    /// The values for these names only.
    pub(crate) fn restricted(&self, keeps: impl Fn(&str) -> bool) -> Self {
        Self {
            given: self
                .given
                .iter()
                .filter(|(name, _)| keeps(name))
                .map(|(name, text)| (name.clone(), text.clone()))
                .collect(),
        }
    }

    pub(crate) fn overridden_by(mut self, other: Self) -> Self {
        self.given.extend(other.given);
        self
    }

    /// Each name with its value, or with the path of its table.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.given.iter().map(|(name, given)| match given {
            Given::Text(text) => (&**name, &**text),
            Given::Table(table) => (&**name, table.name()),
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.given.contains_key(name)
    }

    /// Refuses a value that no declaration asks for.
    pub(crate) fn check_names<'d>(
        &self,
        declarations: impl Iterator<Item = &'d Declaration> + Clone,
    ) -> Result<()> {
        let declared = || declarations.clone().map(|declaration| &*declaration.name);
        let Some(name) = self.given.keys().find(|name| !declared().any(|known| known == *name)) else {
            return Ok(());
        };
        let otherwise = format!("declare it, as in `data {name} : int`, or leave it out");
        Err(Error::new(ErrorKind::Data, format!("the program declares no `data {name}`")).help(suggestion(
            name,
            declared(),
            &otherwise,
        )))
    }

    /// Fills in the names for the enumerations, from declarations that were checked while those were empty.
    pub(crate) fn gather_names(
        &self,
        declarations: &[Declaration],
        enumerations: &mut Enumerations,
    ) -> Result<()> {
        for declaration in declarations {
            match self.given.get(&*declaration.name) {
                Some(Given::Table(table)) => {
                    table::gather_names(&**table, declaration, enumerations)
                        .map_err(|error| error.at(declaration.span))?;
                }
                Some(Given::Text(text)) => {
                    if let Ok([Statement::Do(expr)]) =
                        super::parse(&Source::new("", text)).as_ref().map(|own| &own.statements[..])
                    {
                        gather_literal_names(expr, &declaration.ty, enumerations);
                    }
                }
                None => {}
            }
        }
        Ok(())
    }

    /// The value of each declaration that has one.
    pub(crate) fn values<'d>(
        &self,
        declarations: impl Iterator<Item = &'d Declaration> + Clone,
    ) -> Result<Vec<Option<Value>>> {
        self.check_names(declarations.clone())?;
        let value = |declaration: &Declaration| {
            self.given.get(&*declaration.name).map(|given| match given {
                Given::Text(text) => read(text, declaration),
                Given::Table(table) => {
                    table::read(&**table, declaration).map_err(|error| error.at(declaration.span))
                }
            })
        };
        declarations.map(|declaration| value(declaration).transpose()).collect()
    }
}

/// `data name : ty`
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub name: Name,
    pub ty: Type,
    /// The field name of each part of it, or of its elements if it is an array.
    pub fields: Vec<Option<Name>>,
    pub span: Span,
}

impl Declaration {
    /// Its shape as a free variable. One whose type holds an array, or has no values, must be given a value.
    pub fn free_shape(&self) -> Result<Shape> {
        Shape::of_type(&self.ty)
            .filter(|_| Value::<Constant>::any_of(&self.ty).is_some())
            .ok_or_else(|| self.unbound())
    }

    pub fn unbound(&self) -> Error {
        let Self { name, span, .. } = self;
        Error::new(ErrorKind::Data, format!("`{name}` has no value"))
            .at(*span)
            .help(format!("give it one with `--data {name}=…`"))
    }
}

fn read(text: &str, Declaration { name, ty, span, .. }: &Declaration) -> Result<Value> {
    let text = text.trim();
    let value = match ty {
        Type::Base(base) => scalar(text, *base).map_err(|error| error.at(*span))?,
        _ => None,
    };
    value.or_else(|| literal_value(text, ty)).ok_or_else(|| {
        let example =
            Value::<Constant>::any_of(ty).map_or(String::new(), |value| format!(", such as `{value}`"));
        Error::new(ErrorKind::Data, format!("`{name}` has type `{ty}`, but is given `{}`", excerpt(text)))
            .at(*span)
            .help(format!("write the value as in Fun{example}"))
    })
}

/// A scalar as people type it outside Fun: `TRUE`, `yes`, `+3`, `1/3`.
fn scalar(text: &str, base: BaseType) -> Result<Option<Value>> {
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
    match super::parse(&Source::new("", text)).ok()?.statements.as_slice() {
        [Statement::Do(expr)] => literal(expr, ty),
        _ => None,
    }
}

fn gather_literal_names(expr: &Expr, mut ty: &Type, enumerations: &mut Enumerations) {
    match (&expr.node, ty) {
        (ExprKind::Name(name) | ExprKind::Member(_, name), Type::Sum(sum)) => {
            enumerations.get_mut(&sum.name).into_iter().for_each(|names| _ = names.insert(name.clone()));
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
        ExprKind::Name(name) | ExprKind::Member(_, name) => Some(name.clone()),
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
