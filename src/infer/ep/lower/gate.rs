//! Gates: those of the graph, and those that arise where a finite value meets a continuous one.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::super::family::{Family, Var};
use super::super::model::{Factor, Gate, Outcome, Scope};
use super::form::{Form, Real};
use super::ties::is_on_edge;
use super::{Lowering, unsupported};
use crate::base::{Constant, Numbered, Result};
use crate::graph::syntax::{Graph, Node};
use crate::infer::diagnosis::Ending;

/// An arm, the value of the condition that leads to it, and the form of each result within it.
struct Arm {
    scope: Scope,
    value: Constant,
    results: Vec<Form>,
}

type Operation<'o, 'a> = dyn FnMut(&mut Lowering<'a>, SmallVec<[Form; 2]>) -> Result<Form> + 'o;

impl Arm {
    /// Whether it only multiplies by a constant, and gives constants.
    fn is_plain(&self) -> bool {
        let Scope { locals, priors, steps, .. } = &self.scope;
        locals.is_empty()
            && priors.is_empty()
            && steps.is_empty()
            && self.results.iter().all(|own| matches!(own, Form::Known(_)))
    }
}

impl<'a> Lowering<'a> {
    fn within<T>(&mut self, scope: &mut Scope, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let span = self.span;
        std::mem::swap(self.scope(), scope);
        self.depth += 1;
        let outcome = lower(self);
        (self.depth, self.span) = (self.depth - 1, span);
        std::mem::swap(self.scope(), scope);
        outcome
    }

    /// Lowers an arm for each value that the condition can take, and gives the results that they define together.
    fn gate(
        &mut self,
        condition: Form,
        lower: &mut dyn FnMut(&mut Self, &Constant) -> Result<Vec<Form>>,
    ) -> Result<Vec<Form>> {
        let values: IndexSet<Constant> = match &condition {
            Form::Known(known) => return lower(self, known),
            Form::Finite(table) => table.values.iter().cloned().collect(),
            _ => [true, false].into_iter().map(Constant::from).collect(),
        };
        let (mut arms, zeros_before) = (Vec::new(), self.zeros.len());
        for value in values {
            let mut scope = Scope::default();
            let settle =
                |own: &mut Self| lower(own, &value)?.into_iter().map(|result| own.settled(result)).collect();
            let results = self.within(&mut scope, settle)?;
            arms.push(Arm { scope, value, results });
        }
        if self.zeros[zeros_before..].iter().any(|zero| is_on_edge(zero, &condition)) {
            return Err(
                unsupported("an observation on the edge of its own branch").help("use `--engine oracle`")
            );
        }
        if matches!(condition, Form::Finite(_)) && arms.iter().all(Arm::is_plain) {
            return self.tabulate_arms(condition, &arms);
        }
        for arm in &mut arms {
            self.within(&mut arm.scope, |own| own.constrain(condition.clone(), &arm.value))?;
        }
        let results = (0..arms[0].results.len())
            .map(|position| self.result(&mut arms, position))
            .collect::<Result<_>>()?;
        let mut ports = IndexSet::new();
        for Arm { scope, .. } in &arms {
            let locals: FxHashSet<_> = scope.locals.iter().collect();
            ports.extend(scope.mentioned().filter(|variable| !locals.contains(variable)));
        }
        self.count_cells(arms.len() * ports.iter().map(|port: &Var| port.states()).sum::<usize>())?;
        self.add_factor(Factor::Gate(Gate {
            ports: ports.into_iter().collect(),
            arms: arms.into_iter().map(|arm| arm.scope).collect(),
        }))?;
        Ok(results)
    }

    fn tabulate_arms(&mut self, condition: Form, arms: &[Arm]) -> Result<Vec<Form>> {
        let is_weighed = arms.iter().any(|arm| arm.scope.ln_constant != 0.0);
        let condition = [if usize::from(is_weighed) + arms[0].results.len() > 1 {
            self.shared(condition)?
        } else {
            condition
        }];
        let by_value: rustc_hash::FxHashMap<_, _> = arms.iter().map(|arm| (&arm.value, arm)).collect();
        if is_weighed {
            self.weigh(&condition, |own| Ok(Ok(by_value[&own[0]].scope.ln_constant)))?;
        }
        let known = |own: &[Constant], position: usize| match &by_value[&own[0]].results[position] {
            Form::Known(known) => Ok(Ok(known.clone())),
            _ => unreachable!("a plain arm gives constants"),
        };
        (0..arms[0].results.len())
            .map(|position| self.function(&condition, true.into(), |own| known(own, position)))
            .collect()
    }

    /// A variable outside the gate that each arm makes equal to its own result.
    fn result(&mut self, arms: &mut [Arm], position: usize) -> Result<Form> {
        let forms: Vec<_> = arms.iter().map(|arm| arm.results[position].clone()).collect();
        if !forms.iter().all(Form::is_discrete) {
            return self.continuous_result(arms, forms);
        }
        let mut values = IndexSet::new();
        for form in &forms {
            match form {
                Form::Finite(table) => values.extend(table.values.iter().cloned()),
                Form::Known(known) => values.extend([known.clone()]),
                _ => {}
            }
        }
        if values.len() == 1 {
            return Ok(Form::Known(values.swap_remove_index(0).expect("there is one")));
        }
        let head = self.finite_variable(values.iter().cloned().collect())?;
        for (arm, form) in arms.iter_mut().zip(forms) {
            self.within(&mut arm.scope, |own| own.equate_finite(head.variables[0], &values, form))?;
        }
        Ok(Form::Finite(head))
    }

    fn continuous_result(&mut self, arms: &mut [Arm], forms: Vec<Form>) -> Result<Form> {
        let plain = |form: &Form| if let Form::Real(real) = form { real.plain() } else { None };
        let fits = |family: &Family| {
            let is_inside = |x: f64| x > 0.0 && (x < 1.0 || *family == Family::Gamma);
            forms.iter().all(|form| {
                plain(form).is_some_and(|own| own.family == *family) || form.number().is_some_and(is_inside)
            })
        };
        let (head, origin) = match [Family::Beta, Family::Gamma].into_iter().find(fits) {
            Some(family) => (self.variable(family)?, 0.0),
            None => self.gaussian()?,
        };
        self.note_ties(head, &forms);
        for (arm, form) in arms.iter_mut().zip(forms) {
            self.within(&mut arm.scope, |own| match (form.number(), plain(&form)) {
                (Some(known), _) => {
                    own.scope().points.push((head, known - origin));
                    Ok(())
                }
                (_, Some(variable)) if head.family != Family::Gaussian => {
                    own.add_factor(Factor::Same([variable, head]))
                }
                _ => own
                    .real(form)
                    .and_then(|real| own.emit(real.shifted(-origin), None, Outcome::Head(head.offset))),
            })?;
        }
        Ok(Form::Real(Real::from(head).shifted(origin)))
    }

    pub(super) fn conditional(
        &mut self,
        condition: Form,
        arms: &[Graph; 2],
        defined: &mut Vec<Node>,
    ) -> Result<()> {
        let mut nodes: Option<Vec<Node>> = None;
        let results = self.gate(condition, &mut |lowering, holds| {
            let arm = &arms[usize::from(!holds.is_zero())];
            let (mut own, bound) = (lowering.graph(arm)?, arm.bound.iter().collect::<FxHashSet<_>>());
            own.retain(|node| !bound.contains(node));
            let take = |node: &Node| {
                lowering
                    .lowered
                    .forms
                    .remove(node)
                    .unwrap_or_else(|| Form::Known(Constant::zero(lowering.types[node.index()])))
            };
            Ok(nodes.get_or_insert(own).iter().map(take).collect())
        })?;
        for (node, form) in nodes.into_iter().flatten().zip(results) {
            defined.push(node);
            self.keep(node, form)?;
        }
        Ok(())
    }

    /// The first form where a bool is true, and otherwise the second.
    pub(super) fn choice(&mut self, condition: Form, forms: [Form; 2]) -> Result<Form> {
        Ok(self
            .gate(condition, &mut |_, holds| Ok(vec![forms[usize::from(!holds.is_zero())].clone()]))?
            .swap_remove(0))
    }

    /// Runs an operation with each finite operand fixed at each of its values.
    pub(super) fn by_cases(
        &mut self,
        operands: SmallVec<[Form; 2]>,
        operation: &mut Operation<'_, 'a>,
    ) -> Result<Form> {
        let Some(position) = operands.iter().position(|own| matches!(own, Form::Finite(_))) else {
            return operation(self, operands);
        };
        let mut results = self.gate(operands[position].clone(), &mut |lowering, value| {
            let mut fixed = operands.clone();
            fixed[position] = Form::Known(value.clone());
            Ok(vec![lowering.by_cases(fixed, operation)?])
        })?;
        Ok(results.swap_remove(0))
    }

    pub(super) fn select(&mut self, index: Form, options: &[Form], node: Node) -> Result<()> {
        let filler = Constant::zero(self.types[node.index()]);
        let outside = |index: &Constant| Ending::of_index(index, options.len());
        if let Form::Predicted(..) = index {
            return self.real(index).map(drop);
        }
        if options.iter().all(|own| matches!(own, Form::Known(_))) {
            let form = self.function(&[index], filler, |own| {
                Ok(match (outside(&own[0]), own[0].position(options.len()).map(|at| &options[at])) {
                    (_, Some(Form::Known(known))) => Ok(known.clone()),
                    (lost, _) => Err(lost.unwrap_or(Ending::Observation)),
                })
            })?;
            return self.define(node, form);
        }
        // A result that an observation fixes is fixed within each arm, where that is exact.
        let pin = self.survey.pins.get(&node).cloned();
        let mut results = self.gate(index, &mut |lowering, index| {
            let chosen = match (outside(index), index.position(options.len())) {
                (_, Some(position)) => options[position].clone(),
                (lost, None) => {
                    lowering.weigh(&[], |_| Ok(lost.clone().map_or(Ok(f64::NEG_INFINITY), Err)))?;
                    return Ok(vec![Form::Known(
                        pin.as_ref().map_or(filler.clone(), |pin| pin.value.clone()),
                    )]);
                }
            };
            let Some(pin) = &pin else { return Ok(vec![chosen]) };
            let is_density = lowering.constrain(chosen, &pin.value)?;
            lowering.note_observed(pin, is_density).map(|()| vec![Form::Known(pin.value.clone())])
        })?;
        self.keep(node, results.swap_remove(0))
    }
}
