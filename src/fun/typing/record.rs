//! Typing rules for records, which become tuples, and for the members of arrays and options.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::unify::{Class, Keys, Record, Ty};
use super::{Checker, Typed, block};
use crate::base::name::suggestion;
use crate::base::{Error, Name, Result, Span, limits};
use crate::fun::syntax::{self, Expr, Located};
use crate::fun::typed::{ArrayForm, Kind};

/// Each member of a built-in type, with the module and the name of the function that it stands for.
const MEMBERS: [(&str, &str, &str); 7] = [
    ("Count", "Array", "length"),
    ("IsEmpty", "Array", "isEmpty"),
    ("Head", "Array", "head"),
    ("Tail", "Array", "tail"),
    ("IsSome", "Option", "isSome"),
    ("IsNone", "Option", "isNone"),
    ("Value", "Option", "get"),
];

fn field(whole: Typed, record: &Record, position: usize, span: Span) -> Typed {
    let project = |pair, side| Located::new(Kind::Project(Box::new(pair), side), span);
    let mut expr = record.path(position).fold(whole.expr, project);
    if record.fields.len() == 1 {
        // The field is the whole, but must not take the name of its variable.
        expr = Located::new(Kind::Tuple([expr].into()), span);
    }
    Typed { expr, ty: record.fields[position].1.clone() }
}

pub(super) fn given_twice(name: &Located<Name>) -> Error {
    Error::typing(name.span, format!("`{}` is given twice", name.node)).help("remove one of the two")
}

impl Checker {
    fn records(&self) -> impl DoubleEndedIterator<Item = &Rc<Record>> {
        self.named_types
            .values()
            .filter_map(|ty| if let Ty::Record(record) = ty { Some(record) } else { None })
    }

    /// The record that the type is. While that is unknown, it becomes the latest that has these fields.
    pub(super) fn record_of<'f>(
        &mut self,
        ty: &Ty,
        fields: impl Iterator<Item = &'f str> + Clone,
    ) -> Result<Option<Rc<Record>>> {
        if let Ty::Record(record) = self.unifier.head(ty) {
            return Ok(Some(record));
        }
        let has_all = |record: &&Rc<Record>| fields.clone().all(|name| record.position(name).is_some());
        let Some(record) = self.records().rfind(has_all).cloned() else { return Ok(None) };
        Ok(self.unifier.unify(ty, &Ty::Record(record.clone()))?.then_some(record))
    }

    pub(super) fn position_in(record: &Record, name: &Located<Name>) -> Result<usize> {
        record.position(&name.node).ok_or_else(|| {
            let help = suggestion(
                &name.node,
                record.fields.iter().map(|(name, _)| &**name),
                "see the type's declaration",
            );
            Error::typing(name.span, format!("`{}` has no field `{}`", record.name, name.node)).help(help)
        })
    }

    pub(super) fn member(&mut self, owner: &Expr, name: &Name, span: Span) -> Result<Typed> {
        let owner = self.expression(owner)?;
        let could_be_array = &**name == "Length" && !matches!(self.unifier.head(&owner.ty), Ty::Record(_));
        if !could_be_array && let Some(record) = self.record_of(&owner.ty, [&**name].into_iter())? {
            let position = Self::position_in(&record, &Located::new(name.clone(), span))?;
            return Ok(field(owner, &record, position, span));
        }
        if could_be_array {
            if matches!(self.elements_of(&owner, "`.Length`")?.1, Keys::Grid) {
                return Err(Error::typing(span, "a grid has two lengths")
                    .help("write `Array2D.length1` or `Array2D.length2`"));
            }
            return Ok(Typed::new(Kind::Array(Box::new(ArrayForm::Length(owner.expr))), span, Ty::INT));
        }
        // It may be an anonymous record, in a function that is never called.
        if self.is_in_unused && self.unifier.could_be_anything(&owner.ty) {
            return Ok(Typed { expr: owner.expr, ty: self.unifier.fresh(Class::Any) });
        }
        let Some((_, module, function)) = MEMBERS.into_iter().find(|(known, ..)| *known == &**name) else {
            let known = MEMBERS.map(|(known, ..)| known).into_iter().chain(["Length"]);
            let help = suggestion(
                name,
                known,
                "use a function such as `Array.sum xs`; take a tuple apart with a pattern, or with `fst` and `snd`",
            );
            return Err(Error::typing(
                span,
                format!("`{}` has no member `{name}`", self.unifier.describe(&owner.ty)),
            )
            .help(help));
        };
        let function = self.library(module, function);
        self.saturated(function, vec![owner], span)
    }

    /// Its fields are in the order of their names, as in F#, and two with the same names have one type if their fields do.
    fn anonymous_record(&mut self, written: &[(Located<Name>, Expr)], span: Span) -> Result<Typed> {
        limits::check_nesting(written.len())?;
        let (mut bindings, mut values) = (Vec::new(), BTreeMap::new());
        for (name, value) in written {
            let value = self.expression(value)?;
            if values.insert(name.node.clone(), self.hold(value, &mut bindings)).is_some() {
                return Err(given_twice(name));
            }
        }
        let fields: Vec<_> = values.iter().map(|(name, value)| (name.clone(), value.ty.clone())).collect();
        let name = format!("{{| {} |}}", values.keys().map(|name| &**name).collect::<Vec<_>>().join("; "));
        let name = self.anonymous_names.entry(name).or_insert_with_key(|name| name.as_str().into()).clone();
        let ty = Ty::Record(Rc::new(Record { name, fields }));
        Ok(block(
            bindings,
            Typed::new(Kind::Tuple(values.into_values().map(|value| value.expr).collect()), span, ty),
        ))
    }

    /// The fields are evaluated in the order written.
    pub(super) fn record(&mut self, written: &syntax::Record, span: Span) -> Result<Typed> {
        if written.is_anonymous && written.original.is_none() {
            return self.anonymous_record(&written.fields, span);
        }
        let (mut bindings, names) = (Vec::new(), written.fields.iter().map(|(name, _)| &*name.node));
        let original = written.original.as_ref().map(|original| self.expression(original)).transpose()?;
        let record = match &original {
            Some(original) => match self.record_of(&original.ty, names)? {
                Some(record) => record,
                None => {
                    return Err(self.wrong_type(
                        original,
                        "`with` needs a record that has these fields",
                        "see the type's declaration",
                    ));
                }
            },
            None => {
                let shared =
                    |record: &Record| names.clone().filter(|name| record.position(name).is_some()).count();
                let best = self
                    .records()
                    .max_by_key(|record| (shared(record), record.fields.len() == written.fields.len()));
                best.filter(|record| shared(record) > 0).cloned().ok_or_else(|| {
                    Error::typing(span, "no record has these fields")
                        .help("declare it first, as in `type Point = { X: int; Y: int }`")
                })?
            }
        };
        let original = original.map(|original| self.hold(original, &mut bindings).expr.node);
        let mut values: Vec<_> = record.fields.iter().map(|_| None).collect();
        for (name, value) in &written.fields {
            let (position, value) = (Self::position_in(&record, name)?, self.expression(value)?);
            self.require(&value, &record.fields[position].1, || format!("`{}` has type", name.node))?;
            if values[position].replace(self.hold(value, &mut bindings).expr).is_some() {
                return Err(given_twice(name));
            }
        }
        let or_original = |(value, position): (Option<_>, usize)| match (value, &original) {
            (Some(value), _) => Ok(value),
            (None, Some(Kind::Variable(slot))) => {
                Ok(field(Typed::new(Kind::Variable(*slot), span, Ty::Unit), &record, position, span).expr)
            }
            _ => Err(Error::typing(
                span,
                format!("this `{}` lacks the field `{}`", record.name, record.fields[position].0),
            )
            .help("give every field, or copy the others with `{ r with … }`")),
        };
        let components = values.into_iter().zip(0..).map(or_original).collect::<Result<_>>()?;
        Ok(block(bindings, Typed::new(Kind::Tuple(components), span, Ty::Record(record))))
    }
}
