//! `type` and `data` declarations, and the types that annotations name.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::unify::{Class, Keys, Record, Ty};
use super::{Binding, Checker, Role};
use crate::base::name::suggestion;
use crate::base::{Case, Error, Name, Result, Span, SumType, Type, limits};
use crate::fun::data::Declaration;
use crate::fun::syntax::{Located, TypeDefinition, TypeExpr, TypeKind};

fn declared_twice(name: &Located<Name>) -> Error {
    Error::typing(name.span, format!("`{}` is declared twice", name.node)).help("rename one of the two")
}

fn check_distinct<'n>(mut names: impl Iterator<Item = &'n Located<Name>>) -> Result<()> {
    let mut seen = FxHashSet::default();
    names.find(|name| !seen.insert(&name.node)).map_or(Ok(()), |name| Err(declared_twice(name)))
}

/// The field name of each part of a type, or of its elements if it is an array.
fn fields(annotation: &TypeExpr, ty: &Ty) -> Vec<Option<Name>> {
    let name =
        |part: &TypeExpr| if let TypeKind::Field(name, _) = &part.node { Some(name.clone()) } else { None };
    let row = match (&annotation.node, ty) {
        (TypeKind::Array(element) | TypeKind::Applied(_, element), Ty::Array(..)) => &**element,
        _ => annotation,
    };
    match (&row.node, if let Ty::Array(element, _) = ty { &**element } else { ty }) {
        (_, Ty::Record(record)) => record.fields.iter().map(|(name, _)| Some(name.clone())).collect(),
        (TypeKind::Tuple(parts), _) => parts.iter().map(name).collect(),
        _ => vec![name(row)],
    }
}

impl Checker {
    /// A name that was met in the data. It counts only where the program gives that name no meaning of its own.
    pub(super) fn drawn_case(&self, name: &str) -> Option<Case> {
        let drawn = &self.enumerations.declared;
        self.sums.values().find_map(|sum| Some(sum.case(drawn.get(&sum.name)?.get_index_of(name)?)))
    }

    fn string_type(&mut self) -> Arc<SumType> {
        self.string_type.get_or_insert_with(|| SumType::strings(std::mem::take(&mut self.strings))).clone()
    }

    pub(super) fn string(&mut self, text: &str) -> Case {
        self.string_type().case_named(text).expect("the parser lists every string")
    }

    pub(super) fn payload_type(&self, case: &Case) -> Option<Ty> {
        case.payload().and_then(|_| self.payloads[&case.sum.name][case.index()].clone())
    }

    /// The types that a program cannot declare again.
    fn taken_type(&self, name: &str) -> Option<Ty> {
        let built_in = Type::BUILT_IN.into_iter().find(|(known, _)| *known == name);
        let built_in =
            built_in.map(|(_, ty)| if let Type::Base(base) = ty { Ty::Base(base) } else { Ty::Unit });
        built_in
            .or_else(|| self.sums.get(name).cloned().map(Ty::Sum))
            .or_else(|| self.named_types.get(name).cloned())
    }

    fn type_named(&mut self, name: &str) -> Option<Ty> {
        self.taken_type(name).or_else(|| match name {
            "string" | "char" => Some(Ty::Sum(self.string_type())),
            "double" => Some(Ty::REAL),
            _ => None,
        })
    }

    pub(super) fn declared_type(&mut self, annotation: &TypeExpr) -> Result<Ty> {
        Ok(match &annotation.node {
            TypeKind::Field(_, inner) => self.declared_type(inner)?,
            TypeKind::Variable(_) => self.unifier.fresh(Class::Any),
            TypeKind::Array(element) => Ty::array(self.declared_type(element)?, Keys::Positions),
            TypeKind::Function(sides) => {
                Ty::function(self.declared_type(&sides.0)?, self.declared_type(&sides.1)?)
            }
            TypeKind::Applied(name, argument) => {
                let argument = self.declared_type(argument)?;
                match &**name {
                    "array" | "list" | "seq" | "List" | "Set" => Ty::array(argument, Keys::Positions),
                    "array2D" => Ty::array(Ty::array(argument, Keys::Positions), Keys::Grid),
                    "Map" => Ty::array(argument, Keys::Entries),
                    "option" | "Option" => Ty::Option(argument.into()),
                    "distribution" => Ty::Law(argument.into()),
                    _ => {
                        let help = suggestion(
                            name,
                            ["array", "list", "seq", "option"],
                            "only `array`, `list`, `seq` and `option` take a type",
                        );
                        return Err(
                            Error::typing(annotation.span, format!("unknown type `{name}`")).help(help)
                        );
                    }
                }
            }
            TypeKind::Tuple(components) => {
                limits::check_nesting(components.len()).map_err(|error| error.at(annotation.span))?;
                Ty::tuple(
                    components
                        .iter()
                        .map(|part| self.declared_type(part))
                        .collect::<Result<Vec<_>>>()?
                        .into_iter(),
                )
            }
            TypeKind::Name(name) => {
                self.type_named(name).ok_or_else(|| self.unknown_type(name, annotation.span))?
            }
        })
    }

    /// A type in a declaration, both as the checker and as the core see it.
    fn closed_type(&mut self, annotation: &TypeExpr) -> Result<(Ty, Type)> {
        let ty = self.declared_type(annotation)?;
        let placed = |error: Error| error.at(annotation.span);
        if !self.unifier.is_known([&ty].into_iter()).map_err(placed)? {
            return Err(Error::typing(annotation.span, "a declaration takes no type variable")
                .help("name the type itself"));
        }
        self.unifier.resolve(&ty).map(|resolved| (ty, resolved)).map_err(placed)
    }

    fn unknown_type(&self, name: &str, span: Span) -> Error {
        let declared = self.sums.keys().chain(self.named_types.keys()).map(|name| &**name);
        let known = Type::BUILT_IN.into_iter().map(|(name, _)| name).chain(["string"]).chain(declared);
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

    pub(super) fn declare_type(&mut self, name: &Located<Name>, definition: &TypeDefinition) -> Result<()> {
        if self.taken_type(&name.node).is_some() {
            return Err(declared_twice(name));
        }
        let is_built_in =
            |word: &str| word == "string" || Type::BUILT_IN.iter().any(|(known, _)| *known == word);
        let ty = match definition {
            TypeDefinition::Abbreviation(annotation) => self.closed_type(annotation)?.0,
            TypeDefinition::Sum(cases) => match &cases[..] {
                [(only, None)] if is_built_in(&only.node) || self.named_types.contains_key(&only.node) => {
                    self.type_named(&only.node).unwrap_or(Ty::Unit)
                }
                _ => return self.declare_sum(name, cases),
            },
            TypeDefinition::Record(fields) => {
                check_distinct(fields.iter().map(|(name, _)| name))?;
                limits::check_nesting(fields.len()).map_err(|error| error.at(name.span))?;
                let field =
                    |(name, ty): &(Located<Name>, _)| Ok((name.node.clone(), self.closed_type(ty)?.0));
                let fields = fields.iter().map(field).collect::<Result<Vec<_>>>()?;
                let record = Ty::Record(Rc::new(Record { name: name.node.clone(), fields }));
                self.unifier.resolve(&record).map(|_| record).map_err(|error| error.at(name.span))?
            }
        };
        self.named_types.insert(name.node.clone(), ty);
        Ok(())
    }

    fn declare_sum(
        &mut self,
        name: &Located<Name>,
        cases: &[(Located<Name>, Option<TypeExpr>)],
    ) -> Result<()> {
        check_distinct(cases.iter().map(|(case, _)| case))?;
        let (mut declared, mut payloads) = (Vec::with_capacity(cases.len()), Vec::with_capacity(cases.len()));
        for (case, payload) in cases {
            let (ty, resolved) = payload.as_ref().map(|ty| self.closed_type(ty)).transpose()?.unzip();
            declared.push((case.node.clone(), resolved));
            payloads.push(ty);
        }
        declared.extend(
            self.enumerations
                .declared
                .get(&name.node)
                .into_iter()
                .flatten()
                .map(|drawn| (drawn.clone(), None)),
        );
        let sum = SumType::new(name.node.clone(), declared);
        Type::Sum(sum.clone()).check_size().map_err(|error| error.at(name.span))?;
        for (case, (name, _)) in sum.all_cases().zip(cases) {
            self.scope.bind(name.node.clone(), Binding::Case(case));
        }
        self.payloads.insert(name.node.clone(), payloads);
        self.sums.insert(name.node.clone(), sum);
        Ok(())
    }

    pub(super) fn declare_data(&mut self, name: &Located<Name>, annotation: &TypeExpr) -> Result<()> {
        self.refuse_constructor(name)?;
        if self.data.iter().any(|(_, earlier)| earlier.name == name.node) {
            return Err(declared_twice(name));
        }
        let ((ty, resolved), slot) =
            (self.closed_type(annotation)?, self.slot(Some(name.node.clone()), Role::Let));
        if self.holds_function(&ty)? {
            return Err(Error::typing(annotation.span, "data can hold no function and no distribution")
                .help("define it with `let`"));
        }
        let declaration = Declaration {
            name: name.node.clone(),
            ty: resolved,
            fields: fields(annotation, &ty),
            span: name.span,
        };
        self.scope.bind(name.node.clone(), Binding::Variable(slot, ty));
        self.data.push((slot, declaration));
        Ok(())
    }
}
