//! Distributions, written in place or passed as values.
//!
//! As a value, a distribution is three functions: one draws, one gives the factors of the density, and one is the cdf.

use super::call::count;
use super::definition::Callee;
use super::unify::{Class, Keys, Ty};
use super::{Binding, Checker, Typed, block};
use crate::base::name::suggestion;
use crate::base::{Distribution, Error, Operator, Result, Span, WarningKind};
use crate::fun::syntax::{Expr, ExprKind};
use crate::fun::typed::{ArrayForm, Draw, Kind};
use crate::fun::{lacking, prelude};

/// What the arguments of `sample` and its like name.
enum Named {
    Primitive(Draw),
    /// One that the prelude defines.
    Law(Typed),
}

fn evaluated(operator: fn(Distribution) -> Operator, draw: Draw, point: Typed, span: Span) -> Typed {
    Typed::new(Kind::Evaluate(operator(draw.distribution), Box::new((draw, point.expr))), span, Ty::REAL)
}

fn parts_type(outcome: &Ty) -> Ty {
    let of_point = |result| Ty::function(outcome.clone(), result);
    let draw = Ty::function(Ty::Unit, outcome.clone());
    Ty::tuple([draw, of_point(Ty::array(Ty::REAL, Keys::Positions)), of_point(Ty::REAL)].into_iter())
}

impl Checker {
    /// `sample`, `pdf`, `cdf` or `observe` with a distribution's name among the arguments. `None` if there is none.
    pub(super) fn with_distribution_in_place(
        &mut self,
        callee: &Callee,
        arguments: &[Expr],
        span: Span,
    ) -> Result<Option<Typed>> {
        let (words, point) = match (callee, arguments) {
            (Callee::Sample, words) => (words, None),
            (Callee::Observe, [point, words @ ..]) | (Callee::Pdf | Callee::Cdf, [words @ .., point]) => {
                (words, Some(point))
            }
            _ => return Ok(None),
        };
        if let (Callee::Observe, [first @ Expr { node: ExprKind::Name(_), .. }, _, ..]) = (callee, arguments)
            && matches!(self.callee(first, false), Ok(Some(Callee::Operator(_) | Callee::Function(_))))
        {
            return Err(Error::typing(span, "`observe` gets a function and its arguments apart")
                .help("put the call in parentheses: `observe (not x)`"));
        }
        let Some(named) = self.named_distribution(words)? else { return Ok(None) };
        let point = point.map(|point| self.expression(point)).transpose()?;
        // What `observe` has seen is written before the parameters, whose assignments must not change it.
        let mut bindings = Vec::new();
        let point = point.map(|point| match (callee, &point.expr.node) {
            (_, Kind::Constant(_) | Kind::Numeral(_)) | (Callee::Pdf | Callee::Cdf, _) => point,
            _ => self.hold(point, &mut bindings),
        });
        let whole = match (named, point) {
            (Named::Primitive(draw), None) => {
                let ty = Ty::Base(draw.distribution.result_type());
                Typed::new(Kind::Sample(Box::new(draw)), span, ty)
            }
            (Named::Primitive(draw), Some(point)) => {
                let family = draw.distribution;
                self.require(&point, &Ty::Base(family.result_type()), || {
                    format!("the outcomes of `{}` have type", family.name())
                })?;
                let value = evaluated(
                    if matches!(callee, Callee::Cdf) { Operator::Cdf } else { Operator::Pdf },
                    draw,
                    point,
                    span,
                );
                if matches!(callee, Callee::Observe) {
                    Typed::new(Kind::Score(Box::new(value.expr)), span, Ty::Unit)
                } else {
                    value
                }
            }
            (Named::Law(law), Some(point)) if matches!(callee, Callee::Observe) => {
                self.with_law(callee, vec![point, law], span)?
            }
            (Named::Law(law), point) => {
                self.with_law(callee, [law].into_iter().chain(point).collect(), span)?
            }
        };
        Ok(Some(if bindings.is_empty() { whole } else { block(bindings, whole) }))
    }

    /// `(D(…))` as one argument, or `D (…)` as two. A variable or a constructor may share its name.
    fn named_distribution(&mut self, words: &[Expr]) -> Result<Option<Named>> {
        let (head, arguments, extra) = match words {
            [Expr { node: ExprKind::Call(head, arguments), .. }, extra @ ..] => {
                (&**head, &arguments[..], extra.first())
            }
            [head, arguments @ ..] => (head, arguments, None),
            [] => return Ok(None),
        };
        let ExprKind::Name(name) = &head.node else { return Ok(None) };
        let is_taken = match self.scope.lookup(name) {
            Some(Binding::Variable(_, ty)) => {
                arguments.is_empty() || matches!(self.unifier.head(ty), Ty::Function(_))
            }
            other => matches!(other, Some(Binding::Function(_))),
        };
        if is_taken {
            return Ok(None);
        }
        let Some(family) = Distribution::named(name) else {
            return match self.callee(head, true) {
                Ok(Some(callee @ Callee::Function(_)))
                    if words.len() == 2
                        && arguments.len() == 1
                        && extra.is_none()
                        && self.arity(&callee, 1) == 1 =>
                {
                    self.call(head, arguments, Vec::new(), head.span.to(arguments[0].span))
                        .map(|law| Some(Named::Law(law)))
                }
                Err(_) if !arguments.is_empty() => Err(unknown_distribution(name, head.span)),
                _ => Ok(None),
            };
        };
        if let Some(extra) = extra {
            return Err(Error::typing(extra.span, "nothing may follow the distribution")
                .help("an operator or a `;` may be missing: `x -1` is a call, and `x - 1` subtracts"));
        }
        if &**name == "gaussian" {
            let message =
                "`gaussian` takes a standard deviation, like `Normal`, while `Gaussian` takes a variance";
            self.warn(
                WarningKind::Parameterisation,
                head.span,
                message,
                "write `Normal(mean, sd)` or `Gaussian(mean, variance)`",
            );
        }
        let (wanted, span) = (family.parameters().len(), words[0].span);
        let is_miscounted = |given: &Expr| match &given.node {
            ExprKind::Literal(_) => wanted > 1,
            ExprKind::Tuple(parts) => {
                parts.len() != wanted && (family, parts.len()) != (Distribution::DiscreteUniform, 2)
            }
            _ => false,
        };
        let ([parameters], false) = (arguments, arguments.iter().any(is_miscounted)) else {
            let form = match family {
                Distribution::Categorical => "Categorical([| 1.0; 2.0 |])".to_owned(),
                _ => family.signature(),
            };
            let message = format!("`{}` takes {}", family.name(), count(wanted, "parameter"));
            return Err(Error::typing(span, message).help(format!("write `{form}`")));
        };
        self.expression(parameters)
            .and_then(|parameters| self.with_family(family, parameters, span))
            .map(Some)
    }

    fn with_family(&mut self, family: Distribution, parameters: Typed, span: Span) -> Result<Named> {
        let ty = match family {
            Distribution::DiscreteUniform if matches!(self.unifier.head(&parameters.ty), Ty::Pair(_)) => {
                self.require(&parameters, &Ty::pair(Ty::INT, Ty::INT), || {
                    "`DiscreteUniform(first, last)` needs".to_owned()
                })?;
                let between = self.library("Core", "UniformBetween");
                return self.saturated(between, vec![parameters], span).map(Named::Law);
            }
            Distribution::Categorical => Ty::array(Ty::REAL, Keys::Positions),
            _ => Ty::tuple(family.parameters().iter().map(|(_, base)| Ty::Base(*base))),
        };
        self.require(&parameters, &ty, || format!("`{}` needs", family.signature()))?;
        Ok(Named::Primitive(Draw { distribution: family, parameters: parameters.expr }))
    }

    /// A family with its parameters, as a value.
    pub(super) fn law(&mut self, family: Distribution, parameters: Typed, span: Span) -> Result<Typed> {
        let draw = match self.with_family(family, parameters, span)? {
            Named::Law(law) => return Ok(law),
            Named::Primitive(draw) => draw,
        };
        let (mut bindings, outcome) = (Vec::new(), Ty::Base(family.result_type()));
        let Kind::Variable(slot) =
            self.hold(Typed { expr: draw.parameters, ty: Ty::Unit }, &mut bindings).expr.node
        else {
            unreachable!("a value is held in a variable")
        };
        let draw = || Draw {
            distribution: family,
            parameters: Typed::new(Kind::Variable(slot), span, Ty::Unit).expr,
        };
        let bodies: [&dyn Fn(Typed) -> Kind; 3] = [
            &|_| Kind::Sample(Box::new(draw())),
            &|point| {
                Kind::Array(Box::new(ArrayForm::Elements(vec![
                    evaluated(Operator::Pdf, draw(), point, span).expr,
                ])))
            },
            &|point| evaluated(Operator::Cdf, draw(), point, span).expr.node,
        ];
        let mut parts = Vec::new();
        for body in bodies {
            let build = |_: &mut Self, mut arguments: Vec<Typed>| {
                Ok(Typed::new(body(arguments.remove(0)), span, Ty::Unit))
            };
            let (id, (instance, _)) = (self.reserve_instance(), self.instance(&[Ty::Unit], span, build)?);
            self.instances[id.0 as usize] = Some(instance);
            parts.push(Typed::new(Kind::Closure(id), span, Ty::Unit).expr);
        }
        Ok(block(bindings, Typed::new(Kind::Tuple(parts.into()), span, Ty::Law(outcome.into()))))
    }

    pub(super) fn law_of_parts(&mut self, parts: Typed) -> Result<Typed> {
        let outcome = self.unifier.fresh(Class::Any);
        self.require(&parts, &parts_type(&outcome), || "a distribution is made of".to_owned())?;
        Ok(Typed { expr: parts.expr, ty: Ty::Law(outcome.into()) })
    }

    pub(super) fn parts_of_law(&mut self, law: Typed) -> Result<Typed> {
        let outcome = self.unifier.fresh(Class::Any);
        self.require(&law, &Ty::Law(outcome.clone().into()), || "this needs".to_owned())?;
        Ok(Typed { expr: law.expr, ty: parts_type(&outcome) })
    }

    /// `sample`, `pdf`, `cdf` or `observe` on a distribution that is a value.
    pub(super) fn with_law(&mut self, callee: &Callee, arguments: Vec<Typed>, span: Span) -> Result<Typed> {
        let (name, position) = match callee {
            Callee::Sample => ("sample", 0),
            Callee::Pdf => ("pdf", 0),
            Callee::Cdf => ("cdf", 0),
            _ => ("observe", 1),
        };
        let (law, point, outcome) =
            (&arguments[position], arguments.get(1 - position), self.unifier.fresh(Class::Any));
        if !self.unifier.unify(&law.ty, &Ty::Law(outcome.clone().into()))? {
            let is_swapped = point.is_some_and(|point| matches!(self.unifier.head(&point.ty), Ty::Law(_)));
            let help = match name {
                "observe" if is_swapped => "the value comes first: `observe 1.5 (Normal(mu, 1.0))`",
                "observe" => "to observe a condition, put it in parentheses: `observe (x = 1)`",
                _ if is_swapped => "the distribution comes first: `pdf (Normal(mu, 1.0)) 1.5`",
                _ if matches!(self.unifier.head(&law.ty), Ty::Array(..)) => {
                    "to draw an element, write `Array.randomChoice xs`"
                }
                _ => {
                    "write one, as in `sample (Bernoulli(0.5))`; a function that samples is called without `sample`"
                }
            };
            return Err(self.wrong_type(law, &format!("`{name}` needs a distribution"), help));
        }
        if let Some(point) = point {
            self.require(point, &outcome, || "the outcomes of the distribution have type".to_owned())?;
        }
        let function = self.library("Core", name);
        self.saturated(function, arguments, span)
    }
}

fn unknown_distribution(name: &str, span: Span) -> Error {
    let on_arrays = prelude::names("").filter(|name| name.starts_with(char::is_uppercase) && *name != "Map");
    let known = Distribution::names().map(|(name, _)| name).chain(on_arrays);
    let help = lacking::advice(name)
        .map_or_else(|| suggestion(name, known, "`docs/language.md` lists them all"), str::to_owned);
    Error::typing(span, format!("unknown distribution `{name}`")).help(help)
}
