//! Typing rules for `<-`.
//!
//! An array is a value here and a reference in F#, so an assignment that F# would show through another name is refused.
//! The plain cases are found here, and elaboration finds the rest.

use super::unify::Ty;
use super::{Binding, Checker, Role, Typed};
use crate::base::{Error, Operator, Result, Span};
use crate::fun::syntax::{Expr, ExprKind, Located};
use crate::fun::typed::{Assignment, Kind, Slot, Step};

/// A variable, the way from it to one of its parts, and the type of that part.
type Place = (Slot, Vec<Step<Located<Kind>>>, Ty);

impl Checker {
    pub(super) fn assignment(&mut self, place: &Expr, value: &Expr, span: Span) -> Result<Typed> {
        let (slot, path, ty) = self.place(place)?;
        let (name, role) =
            (self.variables[slot.0 as usize].name.clone().unwrap_or_default(), self.roles[slot.0 as usize]);
        let copy = format!(
            "assign to `Array.copy {name}` and return that; a function may also assign to an array defined before it, by that array's own name"
        );
        let refusal = match (&place.node, self.other_names.get(&slot.0)) {
            (ExprKind::Name(_), _) if role != Role::Mutable => {
                let is_comparison =
                    value.span.start == place.span.end + 2 && matches!(value.node, ExprKind::Literal(_));
                let help = match is_comparison {
                    true => format!(
                        "to compare with a negative, put a space after the `<`; to assign, define `let mutable {name}`"
                    ),
                    false => format!("define it with `let mutable {name} = …`"),
                };
                Some((format!("`{name}` is not mutable"), help))
            }
            (ExprKind::Name(_), _) => None,
            (ExprKind::Member(..) | ExprKind::Project(..), _) => Some((
                "a field cannot be assigned".to_owned(),
                "make a new record with `{ r with Field = … }`".to_owned(),
            )),
            _ if role == Role::Parameter => Some((
                format!("`{name}` is a parameter, so the array that it names has another name too"),
                copy,
            )),
            (_, Some(other)) if role != Role::Mutable => {
                let other = self.variables[other.0 as usize].name.clone().unwrap_or_default();
                Some((format!("`{name}` and `{other}` are one array, so in F# this would change both"), copy))
            }
            _ => None,
        };
        if let Some((message, help)) = refusal {
            return Err(Error::typing(place.span, message).help(help));
        }
        let value = self.expect(value, &ty, "what is assigned to has type")?;
        self.variables[slot.0 as usize].is_assigned = true;
        self.assigns_elements |= !path.is_empty();
        Ok(Typed::new(Kind::Assign(Box::new(Assignment { slot, path, value })), span, Ty::Unit))
    }

    fn place(&mut self, place: &Expr) -> Result<Place> {
        let misplaced = || {
            Error::typing(
                place.span,
                "only a variable, or an element of an array that it holds, can be assigned",
            )
            .help("write `x <- …` or `xs[i] <- …`")
        };
        let (ExprKind::Member(owner, _) | ExprKind::Project(owner, _)) = &place.node else {
            return match &place.node {
                ExprKind::Index(parts) => {
                    let (slot, mut path, mut ty) = self.place(&parts.0)?;
                    for index in self.indices(&ty, &parts.1) {
                        let index = self.expression(index)?;
                        ty = self.element_at(&Typed::new(Kind::Unit, parts.0.span, ty), &index)?;
                        path.push(Step::Index(index.expr));
                    }
                    Ok((slot, path, ty))
                }
                ExprKind::Name(name) if self.scope.lookup(name).is_none() => {
                    Err(Error::typing(place.span, format!("unknown name `{name}`")).help(format!(
                        "define it with `let {name} = …`, or with `let mutable {name} = …` if it is to change"
                    )))
                }
                ExprKind::Name(name) => match self.scope.lookup(name) {
                    Some(Binding::Variable(slot, ty)) => Ok((*slot, Vec::new(), ty.clone())),
                    _ => Err(misplaced()),
                },
                _ => Err(misplaced()),
            };
        };
        let (slot, mut path, ty) = self.place(owner)?;
        let part = match &place.node {
            ExprKind::Member(_, name) => {
                let record = self.record_of(&ty, [&**name].into_iter())?.ok_or_else(misplaced)?;
                let position = Self::position_in(&record, &Located::new(name.clone(), place.span))?;
                path.extend(record.path(position).map(Step::Project));
                record.fields[position].1.clone()
            }
            ExprKind::Project(_, side) => {
                path.push(Step::Project(*side));
                side.of(&self.as_pair(&ty)?.ok_or_else(misplaced)?).clone()
            }
            _ => unreachable!("the other places were dealt with"),
        };
        Ok((slot, path, part))
    }

    /// As a statement, `x = M` compares and forgets. Where it was surely meant to define or to assign, that is an error.
    pub(super) fn refuse_equation(&mut self, statement: &Expr) -> Result<()> {
        let ExprKind::Chain(first, rest) = &statement.node else { return Ok(()) };
        let (ExprKind::Name(name), Operator::Equal) = (&first.node, rest[0].0.node) else { return Ok(()) };
        match self.scope.lookup(name) {
            Some(Binding::Variable(slot, _)) if self.roles[slot.0 as usize] == Role::Mutable => {
                Err(Error::typing(statement.span, "`=` compares, and nothing uses the result")
                    .help(format!("assign with `{name} <- …`")))
            }
            None if self.drawn_case(name).is_none() => {
                Err(Error::typing(first.span, format!("unknown name `{name}`"))
                    .help(format!("a definition starts with `let`: `let {name} = …`")))
            }
            _ => Ok(()),
        }
    }
}
