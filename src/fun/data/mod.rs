//! Values for a program's `data` declarations.

mod declaration;
mod literal;
mod numerals;
pub(crate) mod table;

use std::sync::Arc;

use indexmap::IndexMap;

use super::syntax::Statement;
use crate::base::name::suggestion;
use crate::base::{Error, ErrorKind, Result, Source, Value};
pub(crate) use declaration::{Declaration, Enumerations};
pub(crate) use literal::literal_value;
use literal::{gather_literal_names, read, unquoted_string};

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
                    if let Some(sum) = unquoted_string(text, &declaration.ty) {
                        enumerations.meet(text.trim(), sum);
                    }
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
