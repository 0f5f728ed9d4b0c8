//! `type` and `data` declarations, and the types that annotations name.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Binding, Checker};
use crate::base::name::suggestion;
use crate::base::{Case, Error, Name, Result, Span, SumType, Type, limits};
use crate::fun::data::Declaration;
use crate::fun::syntax::{Located, TypeExpr, TypeKind};

fn declared_twice(name: &Located<Name>) -> Error {
    Error::typing(name.span, format!("`{}` is declared twice", name.node)).help("rename one of the two")
}

/// The field name of each part of a type, or of its elements if it is an array.
fn fields(annotation: &TypeExpr) -> Vec<Option<Name>> {
    let name =
        |part: &TypeExpr| if let TypeKind::Field(name, _) = &part.node { Some(name.clone()) } else { None };
    let row = if let TypeKind::Array(element) = &annotation.node { &**element } else { annotation };
    if let TypeKind::Tuple(parts) = &row.node { parts.iter().map(name).collect() } else { vec![name(row)] }
}

impl Checker<'_> {
    /// A name that was met in the data. It counts only where the program gives that name no meaning of its own.
    pub(super) fn drawn_case(&self, name: &str) -> Option<Case> {
        let mut drawn = self.sums.values().filter(|sum| self.enumerations.contains_key(&sum.name));
        drawn.find_map(|sum| Some(sum.case(self.enumerations[&sum.name].get_index_of(name)?)))
    }

    fn type_named(&self, name: &str) -> Option<Type> {
        let built_in = Type::BUILT_IN.into_iter().find(|(known, _)| *known == name).map(|(_, ty)| ty);
        built_in.or_else(|| self.sums.get(name).cloned().map(Type::Sum))
    }

    pub(super) fn declared_type(&self, annotation: &TypeExpr) -> Result<Type> {
        let ty = match &annotation.node {
            TypeKind::Field(_, inner) => self.declared_type(inner)?,
            TypeKind::Array(element) => Type::Array(Arc::new(self.declared_type(element)?), None),
            TypeKind::Tuple(components) => {
                limits::check_nesting(components.len()).map_err(|error| error.at(annotation.span))?;
                let types =
                    components.iter().map(|part| self.declared_type(part)).collect::<Result<Vec<_>>>()?;
                types.into_iter().rev().reduce(|rest, first| Type::pair(first, rest)).unwrap_or(Type::Unit)
            }
            TypeKind::Name(name) => {
                self.type_named(name).ok_or_else(|| self.unknown_type(name, annotation.span))?
            }
        };
        ty.check_size().map(|()| ty).map_err(|error| error.at(annotation.span))
    }

    fn unknown_type(&self, name: &str, span: Span) -> Error {
        let known =
            Type::BUILT_IN.into_iter().map(|(name, _)| name).chain(self.sums.keys().map(|name| &**name));
        let otherwise = "declare it with `type` before this line; a type cannot contain itself";
        Error::typing(span, format!("unknown type `{name}`")).help(suggestion(name, known, otherwise))
    }

    pub(super) fn qualified_case(&self, owner: &str, name: &str, span: Span) -> Result<Case> {
        let sum = self.sums.get(owner).ok_or_else(|| self.unknown_type(owner, span))?;
        sum.case_named(name).ok_or_else(|| {
            let help =
                suggestion(name, sum.cases.iter().map(|(name, _)| &**name), "see the type's declaration");
            Error::typing(span, format!("`{owner}` has no constructor `{name}`")).help(help)
        })
    }

    pub(super) fn declare_type(
        &mut self,
        name: &Located<Name>,
        cases: &[(Located<Name>, Option<TypeExpr>)],
    ) -> Result<()> {
        if self.type_named(&name.node).is_some() {
            return Err(declared_twice(name));
        }
        let (mut seen, mut declared) = (FxHashSet::default(), Vec::with_capacity(cases.len()));
        for (case, payload) in cases {
            if !seen.insert(&case.node) {
                return Err(declared_twice(case));
            }
            if Type::BUILT_IN.iter().any(|(known, _)| *known == &*case.node) && cases.len() == 1 {
                return Err(
                    Error::typing(case.span, "Fun has no type abbreviations").help("write the type itself")
                );
            }
            declared
                .push((case.node.clone(), payload.as_ref().map(|ty| self.declared_type(ty)).transpose()?));
        }
        declared.extend(
            self.enumerations.get(&name.node).into_iter().flatten().map(|drawn| (drawn.clone(), None)),
        );
        let sum = SumType::new(name.node.clone(), declared);
        Type::Sum(sum.clone()).check_size().map_err(|error| error.at(name.span))?;
        for (case, (name, _)) in sum.all_cases().zip(cases) {
            self.scope.bind(name.node.clone(), Binding::Case(case));
        }
        self.sums.insert(name.node.clone(), sum);
        Ok(())
    }

    pub(super) fn declare_data(&mut self, name: &Located<Name>, annotation: &TypeExpr) -> Result<()> {
        self.refuse_constructor(name)?;
        if self.data.iter().any(|(_, earlier)| earlier.name == name.node) {
            return Err(declared_twice(name));
        }
        let (ty, slot) = (self.declared_type(annotation)?, self.slot(name.node.clone()));
        self.scope.bind(name.node.clone(), Binding::Variable(slot, (&ty).into()));
        self.data.push((
            slot,
            Declaration { name: name.node.clone(), ty, fields: fields(annotation), span: name.span },
        ));
        Ok(())
    }
}
