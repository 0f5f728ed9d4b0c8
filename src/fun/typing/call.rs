//! What a name refers to, and the typing rules of calls to built-ins.

use super::unify::{Class, Keys, Ty};
use super::{Binding, Checker, Typed};
use crate::base::name::suggestion;
use crate::base::{Case, Distribution, Error, Operator, Result, Side, Span, Warning, WarningKind};
use crate::fun::syntax::{Expr, ExprKind};
use crate::fun::typed::{self, Draw, Kind, Pattern};

#[derive(Clone)]
pub(super) enum Callee {
    Function(usize),
    Case(Case),
    Operator(Operator),
    Project(Side),
    Distribution,
    Sample,
    Observe,
    Score,
    Pdf,
    Sum,
    Zip,
    Map,
    Fold,
    Scan,
}

const BUILT_INS: [(&str, Callee); 7] = [
    ("sample", Callee::Sample),
    ("random", Callee::Sample),
    ("observe", Callee::Observe),
    ("score", Callee::Score),
    ("pdf", Callee::Pdf),
    ("fst", Callee::Project(Side::First)),
    ("snd", Callee::Project(Side::Second)),
];

const ARRAY_FUNCTIONS: [(&str, Callee); 5] = [
    ("sum", Callee::Sum),
    ("zip", Callee::Zip),
    ("map", Callee::Map),
    ("fold", Callee::Fold),
    ("scan", Callee::Scan),
];

/// Every name that a program can use without defining it.
pub(crate) fn built_in_names<'n>() -> impl Iterator<Item = &'n str> {
    let operators = Operator::NAMED.into_iter().map(Operator::symbol);
    let distributions = Distribution::names().map(|(name, _)| name);
    BUILT_INS
        .into_iter()
        .map(|(name, _)| name)
        .chain(operators)
        .chain(distributions)
        .chain(["Array"])
        .map(|name| name as &str)
}

fn find(table: &[(&str, Callee)], name: &str) -> Option<Callee> {
    table.iter().find(|(known, _)| *known == name).map(|(_, callee)| callee.clone())
}

/// How a message refers to the thing called.
fn title(expr: &Expr) -> String {
    match &expr.node {
        ExprKind::Name(name) => format!("`{name}`"),
        ExprKind::Member(owner, name) => match &owner.node {
            ExprKind::Name(owner) => format!("`{owner}.{name}`"),
            _ => "this".to_owned(),
        },
        _ => "this".to_owned(),
    }
}

pub(super) fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

fn bare_distribution(span: Span) -> Error {
    Error::typing(span, "a distribution is not a value").help("draw from it with `sample (D(…))`")
}

impl<'a> Checker<'a> {
    /// `None` if the expression is a value rather than something to call.
    fn callee(&self, expr: &Expr) -> Result<Option<Callee>> {
        let (owner, member) = match &expr.node {
            ExprKind::Name(name) => return self.named_callee(name, expr.span),
            ExprKind::Member(owner, member) => (owner, member),
            _ => return Ok(None),
        };
        let ExprKind::Name(owner) = &owner.node else { return Ok(None) };
        if matches!(self.scope.lookup(owner), Some(Binding::Variable(..))) {
            Ok(None)
        } else if self.sums.contains_key(owner) {
            self.qualified_case(owner, member, expr.span).map(|case| Some(Callee::Case(case)))
        } else if &**owner == "Array" {
            let known = "there are `Array.sum`, `zip`, `map`, `fold` and `scan`, `xs.Length` and `[| for x in xs -> … |]`";
            let help = suggestion(member, ARRAY_FUNCTIONS.map(|(name, _)| name), known);
            let unknown = || Error::typing(expr.span, format!("unknown name `Array.{member}`")).help(help);
            find(&ARRAY_FUNCTIONS, member).map(Some).ok_or_else(unknown)
        } else {
            Ok(None)
        }
    }

    fn named_callee(&self, name: &str, span: Span) -> Result<Option<Callee>> {
        match self.scope.lookup(name) {
            Some(Binding::Variable(..)) => Ok(None),
            Some(Binding::Function(definition)) => Ok(Some(Callee::Function(*definition))),
            Some(Binding::Case(case)) => Ok(Some(Callee::Case(case.clone()))),
            None => find(&BUILT_INS, name)
                .or_else(|| Operator::NAMED.into_iter().find(|op| op.symbol() == name).map(Callee::Operator))
                .or_else(|| Distribution::named(name).map(|_| Callee::Distribution))
                .or_else(|| self.drawn_case(name).map(Callee::Case))
                .map(Some)
                .ok_or_else(|| self.unknown_name(name, span)),
        }
    }

    fn unknown_name(&self, name: &str, span: Span) -> Error {
        let otherwise = match name {
            "return" => "leave it out: the last line of a block is its result",
            "True" | "False" | "TRUE" | "FALSE" => "write `true` or `false`",
            "flip" => "write `sample (Bernoulli(p))`",
            "condition" | "assume" => "write `observe`",
            _ => "define it with `let` before this line",
        };
        let help = if self.open_functions.iter().any(|open| &**open == name) {
            "a function cannot call itself, because each call is expanded: use `for` or `Array.fold`"
                .to_owned()
        } else if self.sums.contains_key(name) {
            "it is a type, which can stand only after the `in` of a `for`".to_owned()
        } else {
            let types = self.sums.keys().map(|name| &**name);
            suggestion(name, self.scope.visible_names().chain(types).chain(built_in_names()), otherwise)
        };
        Error::typing(span, format!("unknown name `{name}`")).help(help)
    }

    pub(super) fn name_or_member(&mut self, expr: &'a Expr) -> Result<Typed> {
        if let ExprKind::Name(name) = &expr.node
            && let Some(Binding::Variable(slot, ty)) = self.scope.lookup(name)
        {
            return Ok(Typed::new(Kind::Variable(*slot), expr.span, ty.clone()));
        }
        match (self.callee(expr)?, &expr.node) {
            (Some(Callee::Case(case)), _) => self.apply(Callee::Case(case), expr, Vec::new(), expr.span),
            (Some(Callee::Distribution), _) => Err(bare_distribution(expr.span)),
            (None, ExprKind::Member(owner, member)) => self.length(owner, member, expr.span),
            _ => Err(Error::typing(
                expr.span,
                format!("{} is a function, which is not a value in Fun", title(expr)),
            )
            .help("give it its arguments here, in parentheses if this is itself an argument")),
        }
    }

    pub(super) fn call(&mut self, function: &'a Expr, arguments: &'a [Expr], span: Span) -> Result<Typed> {
        let Some(callee) = self.callee(function)? else {
            let help = match &arguments[0].node {
                ExprKind::Name(word) if ["and", "or", "mod"].contains(&&**word) => {
                    "the operators are `&&`, `||` and `%`"
                }
                ExprKind::Negate(_) => "`x -1` is a call: to subtract, write `x - 1`",
                _ => "an operator or a `;` may be missing, or the next line may be indented too far",
            };
            return Err(
                Error::typing(function.span, format!("{} is not a function", title(function))).help(help)
            );
        };
        match (&callee, arguments) {
            (Callee::Sample, [family, rest @ ..]) => {
                let draw = self.draw(family, rest)?;
                let ty = Ty::Base(draw.distribution.result_type());
                Ok(Typed::new(Kind::Sample(draw), span, ty))
            }
            (Callee::Pdf, [family, rest @ .., point]) => self.pdf(family, rest, point, span),
            (Callee::Observe, [point, _, ..])
                if matches!(self.callee(point), Ok(Some(Callee::Operator(_) | Callee::Function(_)))) =>
            {
                Err(Error::typing(span, "`observe` gets a function and its arguments apart")
                    .help("put the call in parentheses: `observe (not x)`"))
            }
            (Callee::Observe, [point, family, rest @ ..]) => Ok(Typed::new(
                Kind::Score(Box::new(self.pdf(family, rest, point, span)?.expr)),
                span,
                Ty::Unit,
            )),
            (Callee::Map, [function, source]) => self.map(function, source, span),
            (Callee::Fold | Callee::Scan, [function, initial, source]) => {
                self.fold(function, initial, source, matches!(callee, Callee::Scan), span)
            }
            (Callee::Map | Callee::Fold | Callee::Scan | Callee::Pdf, _) => {
                Err(self.wrong_arity(&callee, function, arguments.len(), span))
            }
            (Callee::Distribution, _) => Err(bare_distribution(span)),
            _ if arguments.len() != self.arity_of(&callee) => {
                Err(self.wrong_arity(&callee, function, arguments.len(), span))
            }
            _ => self
                .expressions(arguments)
                .and_then(|arguments| self.apply(callee, function, arguments, span)),
        }
    }

    fn arity_of(&self, callee: &Callee) -> usize {
        match callee {
            Callee::Function(definition) => self.arity(*definition),
            Callee::Case(case) => usize::from(case.payload().is_some()),
            Callee::Operator(Operator::Min | Operator::Max) | Callee::Pdf | Callee::Zip | Callee::Map => 2,
            Callee::Fold | Callee::Scan => 3,
            _ => 1,
        }
    }

    fn wrong_arity(&self, callee: &Callee, function: &Expr, given: usize, span: Span) -> Error {
        let wanted = self.arity_of(callee);
        let help = if given > wanted {
            "put an argument that is itself a call in parentheses, and check the next line's indentation"
        } else {
            "give every argument, with spaces between them: `f a b` has two, and `f (a, b)` has one"
        };
        Error::typing(
            span,
            format!("{} takes {}, but gets {given}", title(function), count(wanted, "argument")),
        )
        .help(help)
    }

    /// A call whose arguments are all values.
    fn apply(
        &mut self,
        callee: Callee,
        function: &Expr,
        mut arguments: Vec<Typed>,
        span: Span,
    ) -> Result<Typed> {
        if arguments.len() != self.arity_of(&callee) {
            return Err(self.wrong_arity(&callee, function, arguments.len(), span));
        }
        match callee {
            Callee::Function(definition) => self.call_function(definition, arguments, span),
            Callee::Operator(operator) => self.named_operator(operator, arguments, span),
            Callee::Project(side) => self.project(arguments.remove(0), side, span),
            Callee::Sum => self.sum(arguments.remove(0), span),
            Callee::Zip => self.zip(arguments.remove(0), arguments.remove(0), span),
            Callee::Observe => self.observe(arguments.remove(0), span),
            Callee::Score => {
                self.require(&arguments[0], &Ty::REAL, "`score` needs")?;
                Ok(Typed::new(Kind::Score(Box::new(arguments.remove(0).expr)), span, Ty::Unit))
            }
            Callee::Case(case) => {
                if let Some(payload) = case.payload() {
                    self.require(&arguments[0], &payload.into(), &format!("`{}` needs", case.name()))?;
                }
                let ty = Ty::Sum(case.sum.clone());
                Ok(Typed::new(
                    Kind::Case(case, arguments.pop().map(|payload| Box::new(payload.expr))),
                    span,
                    ty,
                ))
            }
            _ => Err(Error::typing(span, format!("{} cannot be passed by name", title(function)))
                .help("wrap it in a `fun`")),
        }
    }

    fn observe(&mut self, subject: Typed, span: Span) -> Result<Typed> {
        if !self.unifier.restrict(&subject.ty, Class::Scalar) {
            return Err(self
                .wrong_type(&subject, "`observe` needs a bool, an int or a real")
                .help("compare it with the value that was seen: `observe (x = …)`"));
        }
        Ok(Typed::new(Kind::Observe(Box::new(subject.expr)), span, Ty::Unit))
    }

    /// The function given to `Array.map`, `fold` or `scan`, at these argument types.
    pub(super) fn function_argument(
        &mut self,
        function: &'a Expr,
        types: &[Ty],
    ) -> Result<(typed::Function, Ty)> {
        let span = function.span;
        let callee = match (&function.node, self.callee(function)?) {
            (ExprKind::Lambda(lambda), _) if lambda.parameters.len() == types.len() => {
                return self.lambda(lambda, types);
            }
            (_, Some(callee)) => callee,
            _ => {
                return Err(Error::typing(span, format!("this must be a function of {}", count(types.len(), "argument")))
                    .help("give a function's name alone, or write `(fun x -> …)`, or `(fun state x -> …)` for a fold"));
            }
        };
        let slots: Vec<_> = types.iter().map(|_| self.slot("argument".into())).collect();
        let arguments =
            slots.iter().zip(types).map(|(slot, ty)| Typed::new(Kind::Variable(*slot), span, ty.clone()));
        let body = self.apply(callee, function, arguments.collect(), span)?;
        Ok((
            typed::Function { parameters: slots.into_iter().map(Pattern::Bind).collect(), body: body.expr },
            body.ty,
        ))
    }

    fn pdf(&mut self, family: &'a Expr, rest: &'a [Expr], point: &'a Expr, span: Span) -> Result<Typed> {
        let draw = self.draw(family, rest)?;
        let need = format!("the outcomes of `{}` have type", draw.distribution.name());
        let point = self.expect(point, &Ty::Base(draw.distribution.result_type()), &need)?;
        Ok(Typed::new(Kind::Pdf(draw, Box::new(point)), span, Ty::REAL))
    }

    /// `(D(…))` as one argument, or `D (…)` as two.
    fn draw(&mut self, first: &'a Expr, rest: &'a [Expr]) -> Result<Box<Draw>> {
        let (family, arguments) = match &first.node {
            ExprKind::Call(family, arguments) if rest.is_empty() => (&**family, arguments.as_slice()),
            ExprKind::Call(..) => {
                return Err(Error::typing(rest[0].span, "nothing may follow the distribution")
                    .help("an operator or a `;` may be missing: `x -1` is a call, and `x - 1` subtracts"));
            }
            _ => (first, rest),
        };
        let distribution = self.distribution(family)?;
        let (wanted, given) = (distribution.parameters(), arguments.first());
        let too_few =
            matches!(given.map(|given| &given.node), Some(ExprKind::Literal(_)) if wanted.len() > 1);
        let miscounted = matches!(given.map(|given| &given.node), Some(ExprKind::Tuple(parts)) if parts.len() != wanted.len());
        let ([parameters], false) = (arguments, too_few || miscounted) else {
            let form = match distribution {
                Distribution::Categorical => "Categorical([| 1.0; 2.0 |])".to_owned(),
                _ => distribution.signature(),
            };
            let message = format!("`{}` takes {}", distribution.name(), count(wanted.len(), "parameter"));
            return Err(Error::typing(first.span, message).help(format!("write `{form}`")));
        };
        let ty = match distribution {
            Distribution::Categorical => Ty::array(Ty::REAL, Keys::Positions),
            _ => Ty::tuple(wanted.iter().map(|(_, base)| Ty::Base(*base))),
        };
        let found = self.expression(parameters)?;
        if !self.unifier.unify(&found.ty, &ty)? {
            self.require(&found, &ty, &format!("`{}` needs", distribution.signature()))?;
        }
        Ok(Box::new(Draw { distribution, parameters: found.expr }))
    }

    /// A variable or a constructor may share a distribution's name, since neither could stand here.
    fn distribution(&mut self, family: &Expr) -> Result<Distribution> {
        let known = "write it in place, as in `sample (Bernoulli(0.5))`; `docs/language.md` lists them all";
        let ExprKind::Name(name) = &family.node else {
            return Err(Error::typing(family.span, "expected a distribution").help(known));
        };
        if matches!(self.scope.lookup(name), Some(Binding::Function(_))) {
            return Err(Error::typing(family.span, format!("`{name}` is a function, not a distribution"))
                .help("call it without `sample`"));
        }
        if &**name == "gaussian" && self.warnings.iter().all(|warning| warning.note.span != Some(family.span))
        {
            let message =
                "`gaussian` takes a standard deviation, like `Normal`, while `Gaussian` takes a variance";
            let help = "write `Normal(mean, sd)` or `Gaussian(mean, variance)`";
            self.warnings.push(Warning::new(WarningKind::Parameterisation, family.span, message, help));
        }
        Distribution::named(name).ok_or_else(|| {
            Error::typing(family.span, format!("unknown distribution `{name}`")).help(suggestion(
                name,
                Distribution::names().map(|(name, _)| name),
                known,
            ))
        })
    }
}
