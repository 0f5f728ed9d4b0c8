//! What to tell someone whose types do not fit.

use super::unify::Ty;
use super::{Checker, Typed};
use crate::base::{BaseType, Operator, Result, SumForm, WarningKind};
use crate::fun::typed::{Expr, Kind};

impl Checker {
    /// What follows from the wrong type alone, whatever was wanted.
    pub(super) fn help_for_type(&mut self, found: &Ty) -> Option<&'static str> {
        let has_commas = self.warnings.iter().any(|warning| warning.kind() == WarningKind::OneTuple);
        match self.unifier.head(found) {
            _ if has_commas && self.unifier.has_part(found, |part| matches!(part, Ty::Pair(_))).ok()? => {
                Some(
                    "commas make one tuple: separate the elements of an array with `;`, as in `[| 1; 2; 3 |]`",
                )
            }
            Ty::Law(_) => Some("a distribution is not its outcome: draw from it with `sample (D(…))`"),
            Ty::Function(_) => Some(
                "this is a function: it may lack an argument, as `roll` does for `roll ()`, or stand in another argument's place",
            ),
            Ty::Sum(sum) if sum.form == SumForm::String => Some(
                "strings can be compared, matched and returned, but not built or taken apart: use a tuple or a list",
            ),
            Ty::Option(_) => Some("take an option apart with `match`, or with `Option.defaultValue`"),
            _ => None,
        }
    }

    pub(super) fn mismatch_help(&self, expr: &Expr, found: &Ty, wanted: &Ty) -> &'static str {
        use BaseType::{Bool, Int, Real};
        let divides = matches!(&expr.node, Kind::Chain(_, rest) if rest.iter().any(|(op, _)| op.node == Operator::Divide));
        match (self.unifier.head(found), self.unifier.head(wanted)) {
            (_, Ty::Function(_)) => "give a function here, such as `(fun x -> …)`; the array comes last",
            (Ty::Base(Int), Ty::Base(Real)) if divides => {
                "`/` on ints truncates: convert each side, as in `float k / float n`"
            }
            (Ty::Base(Int), Ty::Base(Real)) => {
                "convert it with `float`, or define it with a real, such as `1.0 / 6.0`; only an int literal converts by itself"
            }
            (Ty::Base(Real), Ty::Base(Int)) => {
                "ints and reals do not mix: `float` converts an int, and `int` converts a real, toward zero"
            }
            (Ty::Base(Bool), Ty::Base(_) | Ty::Unknown(_))
            | (Ty::Unknown(_) | Ty::Base(_), Ty::Base(Bool))
                if matches!(expr.node, Kind::Chain(..)) || self.unifier.is_number(wanted) =>
            {
                "to count a bool, write `if b then 1 else 0`; `a < x < b` is written `a < x && x < b`"
            }
            (Ty::Base(_) | Ty::Unknown(_), Ty::Base(Bool)) => {
                "a number is no bool: compare it with something, as in `x > 0`; `a < x < b` is written `a < x && x < b`"
            }
            (Ty::Array(..), Ty::Array(..)) => "make the elements agree; `Array.map float` converts ints",
            (Ty::Pair(_), Ty::Pair(_)) => "make the parts agree; `float` converts an int",
            (Ty::Unit, _) | (_, Ty::Unit) => {
                "`observe`, `score`, `<-` and `for` give `unit`: an argument with an operator needs parentheses, as in `observe (x = 1)`, \
                 and what follows a `;` after a branch belongs to the branch"
            }
            (Ty::Pair(_), Ty::Array(..)) => "an array is written `[| a; b |]`; commas make a tuple",
            (Ty::Pair(_), _) => {
                "take the tuple apart; after a branch, a `,` belongs to the branch unless the whole `if` is in parentheses"
            }
            (_, Ty::Option(_)) => "wrap it in `Some`",
            _ => "change one of the two so that they agree",
        }
    }

    /// A posterior is on values that can be compared.
    pub(super) fn refuse_as_result(&mut self, result: &Typed) -> Result<()> {
        if self.holds_function(&result.ty)? {
            let need = "a program's result can hold no function and no distribution";
            return Err(self.wrong_type(result, need, "call the function, or draw from the distribution"));
        }
        Ok(())
    }

    pub(super) fn holds_function(&mut self, ty: &Ty) -> Result<bool> {
        let mut sums = Vec::new();
        self.unifier
            .resolve(ty)?
            .for_each_sum(&mut |sum| sums.extend((sum.form == SumForm::Declared).then(|| sum.name.clone())));
        let payloads = sums.iter().flat_map(|name| &self.payloads[name]).flatten();
        payloads.chain([ty]).try_fold(false, |holds, part| {
            Ok(holds || self.unifier.has_part(part, |part| matches!(part, Ty::Function(_) | Ty::Law(_)))?)
        })
    }
}
