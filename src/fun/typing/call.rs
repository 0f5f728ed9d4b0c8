//! The typing rules of calls.

use super::definition::{Callee, Code, Primitive};
use super::names::title;
use super::unify::{Class, Keys, Ty};
use super::{Binding, Checker, Typed, block};
use crate::base::{Error, Operator, Result, Side, Span};
use crate::fun::syntax::{Connective, Expr, ExprKind};
use crate::fun::typed::{ArrayForm, Kind};

pub(super) fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

fn head_and_arguments(function: &Expr) -> (&Expr, &[Expr]) {
    if let ExprKind::Call(head, arguments) = &function.node { (head, arguments) } else { (function, &[]) }
}

impl Checker {
    pub(super) fn name_or_member(&mut self, expr: &Expr) -> Result<Typed> {
        if let ExprKind::Name(name) = &expr.node
            && let Some(Binding::Variable(slot, ty)) = self.scope.lookup(name)
        {
            return Ok(Typed::new(Kind::Variable(*slot), expr.span, ty.clone()));
        }
        match (self.callee(expr, false)?, &expr.node) {
            (Some(callee), _) => self.apply(callee, Vec::new(), expr, expr.span),
            (None, ExprKind::Member(owner, member)) => self.member(owner, member, expr.span),
            _ => unreachable!("any other name is a variable"),
        }
    }

    pub(super) fn connect(
        &mut self,
        connective: Connective,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Result<Typed> {
        if connective == Connective::PipeBack {
            let (head, earlier) = head_and_arguments(left);
            return self.call(head, &[earlier, std::slice::from_ref(right)].concat(), Vec::new(), span);
        }
        let first = self.expression(left)?;
        if !matches!(connective, Connective::Pipe | Connective::PipePair) {
            let (callee, second) = (self.connective(connective), self.expression(right)?);
            return self.apply(callee, vec![first, second], left, span);
        }
        // What is piped in is evaluated first, although it is the last argument.
        let mut bindings = Vec::new();
        let held = self.hold(first, &mut bindings);
        let piped = match (connective, &held.expr.node) {
            (Connective::PipePair, &Kind::Variable(slot)) => {
                let part = |side| {
                    self.project(
                        Typed::new(Kind::Variable(slot), left.span, held.ty.clone()),
                        side,
                        left.span,
                    )
                };
                [Side::First, Side::Second].into_iter().map(part).collect::<Result<_>>()?
            }
            _ => vec![held],
        };
        let (head, earlier) = head_and_arguments(right);
        let mut whole = block(bindings, self.call(head, earlier, piped, right.span)?);
        whole.expr.span = span;
        Ok(whole)
    }

    /// A call with the arguments that are written after the function, and then those that are piped in.
    pub(super) fn call(
        &mut self,
        function: &Expr,
        written: &[Expr],
        piped: Vec<Typed>,
        span: Span,
    ) -> Result<Typed> {
        let Some(callee) = self.callee(function, true)? else {
            let value = self.expression(function)?;
            self.refuse_call_of(&value, function, written)?;
            let arguments = self.arguments(written, piped)?;
            return self.invoke(value, arguments, span);
        };
        match (&callee, written) {
            (Callee::Sample | Callee::Pdf | Callee::Cdf | Callee::Observe, _) if piped.is_empty() => {
                if let Some(typed) = self.with_distribution_in_place(&callee, written, span)? {
                    return Ok(typed);
                }
            }
            (Callee::Fail, [Expr { node: ExprKind::String(_), .. }]) => {
                return Ok(Typed::new(Kind::Fail, span, self.unifier.fresh(Class::Any)));
            }
            (
                Callee::Primitive(Primitive::Require),
                [condition, Expr { node: ExprKind::String(message), .. }],
            ) => {
                let condition = self.expect(condition, &Ty::BOOL, "a requirement has type")?;
                return Ok(Typed::new(Kind::Require(Box::new(condition), message.clone()), span, Ty::Unit));
            }
            _ => {}
        }
        let arguments = self.arguments(written, piped)?;
        self.apply(callee, arguments, function, span)
    }

    fn arguments(&mut self, written: &[Expr], piped: Vec<Typed>) -> Result<Vec<Typed>> {
        let mut arguments = self.expressions(written)?;
        arguments.extend(piped);
        Ok(arguments)
    }

    fn refuse_call_of(&mut self, value: &Typed, function: &Expr, arguments: &[Expr]) -> Result<()> {
        if matches!(self.unifier.head(&value.ty), Ty::Function(_))
            || self.unifier.could_be_anything(&value.ty)
        {
            return Ok(());
        }
        let help = match arguments.first().map(|argument| &argument.node) {
            Some(ExprKind::Name(word)) if ["and", "or", "mod"].contains(&&**word) => {
                "the operators are `&&`, `||` and `%`"
            }
            Some(ExprKind::Negate(_)) => "`x -1` is a call: to subtract, write `x - 1`",
            Some(ExprKind::Array(_)) => "an index touches its array, as in `xs[i]`",
            None => "what follows `|>` is a function, which gets the value as its last argument",
            _ => "an operator or a `;` may be missing, or the next line may be indented too far",
        };
        Err(Error::typing(function.span, format!("{} is not a function", title(function))).help(help))
    }

    /// How many arguments the callee takes at once. `observe` takes two if it gets them.
    pub(super) fn arity(&self, callee: &Callee, given: usize) -> usize {
        use Operator::{Max, Min, Pown};
        match callee {
            Callee::Function(definition) => self.definitions[*definition].function.parameters.len(),
            Callee::Case(case) => usize::from(case.payload().is_some()),
            Callee::None => 0,
            Callee::Observe => given.clamp(1, 2),
            Callee::Operator(operator) if operator.precedence().is_some() => 2,
            Callee::Operator(Min | Max | Pown) | Callee::Pdf | Callee::Cdf => 2,
            Callee::Primitive(Primitive::Zip | Primitive::NoteShares) => 2,
            _ => 1,
        }
    }

    /// A call with any number of arguments. `function` is what a message calls the callee.
    fn apply(
        &mut self,
        callee: Callee,
        mut arguments: Vec<Typed>,
        function: &Expr,
        span: Span,
    ) -> Result<Typed> {
        let (wanted, given) = (self.arity(&callee, arguments.len()), arguments.len());
        if given < wanted {
            if let Callee::Function(definition) = callee {
                self.check_arguments(definition, &arguments)?;
            }
            let closure =
                self.closure(Code::Named(callee), wanted, if given == 0 { function.span } else { span });
            return self.invoke(closure, arguments, span);
        }
        let others = arguments.split_off(wanted);
        let result = self.saturated(callee, arguments, span)?;
        if given > wanted
            && !matches!(self.unifier.head(&result.ty), Ty::Function(_))
            && !self.unifier.could_be_anything(&result.ty)
        {
            let message =
                format!("{} takes {}, but gets {given}", title(function), count(wanted, "argument"));
            return Err(Error::typing(span, message).help(
                "put an argument that is itself a call in parentheses, and check the next line's indentation",
            ));
        }
        self.invoke(result, others, span)
    }

    /// A call with just the arguments that the callee takes.
    pub(super) fn saturated(
        &mut self,
        callee: Callee,
        mut arguments: Vec<Typed>,
        span: Span,
    ) -> Result<Typed> {
        match callee {
            Callee::Function(definition) => self.call_function(definition, arguments, span),
            Callee::Operator(operator) => self.named_operator(operator, arguments, span),
            Callee::Project(side) => self.project(arguments.remove(0), side, span),
            Callee::Distribution(family) => self.law(family, arguments.remove(0), span),
            Callee::Observe if arguments.len() == 1 => self.observe(arguments.remove(0), span),
            Callee::Sample | Callee::Pdf | Callee::Cdf | Callee::Observe => {
                self.with_law(&callee, arguments, span)
            }
            Callee::Score => {
                self.require(&arguments[0], &Ty::REAL, || "`score` needs".to_owned())?;
                Ok(Typed::new(Kind::Score(Box::new(arguments.remove(0).expr)), span, Ty::Unit))
            }
            Callee::Fail => {
                let (mut bindings, ty) = (Vec::new(), self.unifier.fresh(Class::Any));
                self.hold(arguments.remove(0), &mut bindings);
                Ok(block(bindings, Typed::new(Kind::Fail, span, ty)))
            }
            Callee::Case(case) => {
                if let Some(payload) = self.payload_type(&case) {
                    self.require(&arguments[0], &payload, || format!("`{}` needs", case.name()))?;
                }
                let ty = Ty::Sum(case.sum.clone());
                Ok(Typed::new(
                    Kind::Case(case, arguments.pop().map(|payload| Box::new(payload.expr))),
                    span,
                    ty,
                ))
            }
            Callee::Some | Callee::None => {
                let (payload, ty) =
                    arguments.pop().map(|payload| (Box::new(payload.expr), payload.ty)).unzip();
                let ty = Ty::Option(ty.unwrap_or_else(|| self.unifier.fresh(Class::Any)).into());
                Ok(Typed::new(Kind::Option(self.type_id(&ty), payload), span, ty))
            }
            Callee::Primitive(primitive) => self.primitive(primitive, arguments, span),
        }
    }

    fn observe(&mut self, subject: Typed, span: Span) -> Result<Typed> {
        if !self.unifier.restrict(&subject.ty, Class::Scalar) {
            let help = "compare it with the value that was seen: `observe (x = …)`";
            return Err(self.wrong_type(&subject, "`observe` needs a bool, an int or a real", help));
        }
        Ok(Typed::new(Kind::Observe(Box::new(subject.expr)), span, Ty::Unit))
    }

    /// The prelude states the types of its parameters, so most arguments here need no check.
    fn primitive(&mut self, primitive: Primitive, mut arguments: Vec<Typed>, span: Span) -> Result<Typed> {
        let first = arguments.remove(0);
        let (form, ty) = match primitive {
            Primitive::Require => unreachable!("the prelude gives `require` its message in place"),
            Primitive::Distribution => return self.law_of_parts(first),
            Primitive::Parts => return self.parts_of_law(first),
            Primitive::Entries | Primitive::Grid => {
                let keys = if matches!(primitive, Primitive::Grid) { Keys::Grid } else { Keys::Entries };
                return Ok(Typed {
                    ty: Ty::array(self.elements_of(&first, "this")?.0, keys),
                    expr: first.expr,
                });
            }
            Primitive::Zero => {
                let ty = self.unifier.fresh(Class::Scalar);
                return Ok(Typed::new(Kind::Zero(self.type_id(&ty)), span, ty));
            }
            Primitive::Scalar if self.unifier.restrict(&first.ty, Class::Scalar) => return Ok(first),
            Primitive::Scalar => {
                return Err(self.wrong_type(
                    &first,
                    "the point must be a scalar",
                    "take the `cdf` of one part",
                ));
            }
            Primitive::Zip => {
                let second = arguments.remove(0);
                let (left, right) = (self.elements_of(&first, "`zip`")?, self.elements_of(&second, "`zip`")?);
                let keys = if matches!(left.1, Keys::Positions) { right.1 } else { left.1 };
                (
                    ArrayForm::Zip(first.expr, second.expr),
                    Ty::array(Ty::pair(left.0, right.0), keys.of_image()),
                )
            }
            Primitive::Sort { by_first, is_descending } => {
                let ty = Ty::array(self.elements_of(&first, "`sort`")?.0, Keys::Positions);
                (ArrayForm::Sort { array: first.expr, by_first, is_descending }, ty)
            }
            Primitive::NoteShares => (ArrayForm::NoteShares(first.expr, arguments.remove(0).expr), Ty::Unit),
            Primitive::Shares => (ArrayForm::Shares(first.expr), Ty::array(Ty::REAL, Keys::Positions)),
        };
        Ok(Typed::new(Kind::Array(Box::new(form)), span, ty))
    }
}
