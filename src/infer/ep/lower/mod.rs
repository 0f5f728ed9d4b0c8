//! From the compiler's factor graph to the factors that messages pass between.
//!
//! Each node gets a [`Form`]. One that is used once is fused into its user, and one that is used more often becomes
//! a variable, so that fusing never makes a loop where the graph has none. At the end, `fuse` takes small loops out
//! and gives the messages their places.

mod blur;
mod draw;
mod equations;
mod finite;
pub(super) mod form;
mod fuse;
mod gate;
mod real;
pub(super) mod rounding;
mod survey;
mod terms;
mod ties;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use draw::conjugate;

use super::family::{Family, Var};
use super::model::{self, Scope, Step};
use crate::base::{BaseType, Constant, Error, ErrorKind, Numbered, Operator, Result, Span, limits};
use crate::graph::FactorGraph;
use crate::graph::syntax::{Factor, Graph, Node};
use crate::infer::diagnosis::Ending;
use blur::Blur;
use equations::{Equations, Ties};
use form::Form;
use survey::Survey;

pub(super) struct Lowered {
    pub scope: Scope,
    /// The forms of the result's nodes, among others.
    pub forms: FxHashMap<Node, Form>,
    /// How many parameters the beliefs have, and the messages.
    pub sizes: [usize; 2],
    pub losses: Vec<(Span, Ending)>,
    pub last_observation: Option<Span>,
    /// Whether a number was rounded that may decide if any run is valid.
    pub is_rounded: bool,
    pub blur: Blur,
    /// Each Gaussian variable, with its place and the origin from which it is measured.
    pub gaussians: Vec<(Var, Place, f64)>,
}

/// How many edges came before a variable, and how many Gaussians of its own edge.
pub(super) type Place = [u32; 2];

struct Lowering<'a> {
    types: &'a [BaseType],
    survey: Survey,
    /// Its scope is the innermost that is open.
    lowered: Lowered,
    span: Span,
    depth: usize,
    /// The cells of all tables so far.
    cells: usize,
    /// For each observed real, whether it was seen to have an atom at 0, and whether a density.
    observed: FxHashMap<Node, [bool; 2]>,
    /// The reals that the open gates have observed without noise.
    zeros: Vec<form::Real>,
    /// The results of gates that some arm sets to a number, or to a line in variables from outside. With those.
    ties: FxHashMap<Var, Ties>,
    equations: Equations,
    origins: &'a FxHashMap<Place, f64>,
    place: Place,
}

fn unsupported(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("expectation propagation has no message for {what}"))
        .help("use `--engine mh`")
}

/// A Gaussian variable is measured from 0, unless `origins` has another for its place.
pub(super) fn lower(graph: &FactorGraph, origins: &FxHashMap<Place, f64>) -> Result<Lowered> {
    let lowered = Lowered {
        scope: Scope::default(),
        forms: FxHashMap::default(),
        sizes: [0; 2],
        losses: Vec::new(),
        last_observation: None,
        is_rounded: false,
        blur: Blur::NONE,
        gaussians: Vec::new(),
    };
    let (types, survey, observed) = (&graph.interface.types, Survey::of(graph), FxHashMap::default());
    let mut lowering = Lowering {
        types,
        survey,
        lowered,
        span: Span::default(),
        depth: 0,
        cells: 0,
        observed,
        zeros: Vec::new(),
        ties: FxHashMap::default(),
        equations: Equations::default(),
        origins,
        place: [0; 2],
    };
    lowering.graph(&graph.graph)?;
    let mut lowered = lowering.lowered;
    lowered.sizes[1] = fuse::fuse(&mut lowered.scope, lowered.forms.values(), lowered.sizes[1]);
    Ok(lowered)
}

fn is_mixed(operands: &[Form]) -> bool {
    matches!(operands, [Form::Finite(_), Form::Real(_)] | [Form::Real(_), Form::Finite(_)])
}

impl Lowering<'_> {
    fn scope(&mut self) -> &mut Scope {
        &mut self.lowered.scope
    }

    /// Takes room among the beliefs, for `kind` 0, or the messages.
    fn allocate(&mut self, kind: usize, size: usize) -> Result<u32> {
        self.lowered.sizes[kind] += size;
        if self.lowered.sizes[kind] > limits::MESSAGE_PARAMETERS {
            let message = format!(
                "the messages would have more than {} parameters",
                limits::grouped(limits::MESSAGE_PARAMETERS)
            );
            return Err(Error::new(ErrorKind::Limit, message).help("use `--engine mh`"));
        }
        Ok((self.lowered.sizes[kind] - size) as u32)
    }

    fn variable(&mut self, family: Family) -> Result<Var> {
        let variable = Var { offset: self.allocate(0, family.size())?, family };
        self.scope().locals.push(variable);
        Ok(variable)
    }

    /// A new Gaussian variable, and its origin.
    fn gaussian(&mut self) -> Result<(Var, f64)> {
        let (variable, origin) =
            (self.variable(Family::Gaussian)?, self.origins.get(&self.place).map_or(0.0, |own| *own));
        self.lowered.gaussians.push((variable, self.place, origin));
        self.place[1] += 1;
        Ok((variable, origin))
    }

    fn add_factor(&mut self, factor: model::Factor) -> Result<()> {
        self.allocate(1, factor.variables().iter().map(|variable| variable.family.size()).sum())?;
        self.scope().steps.push(Step::Factor(Box::new(factor), 0));
        Ok(())
    }

    fn add_prior(&mut self, variable: Var, parameters: &[f64], ln_constant: f64) {
        self.scope().priors.push((variable, parameters.into()));
        self.scope().ln_constant += ln_constant;
    }

    fn rule_out(&mut self) {
        self.scope().ln_constant = f64::NEG_INFINITY;
    }

    /// Its form, which is moved out at its last use.
    fn read(&mut self, node: Node) -> Form {
        let uses = &mut self.survey.uses[node.index()];
        *uses -= 1;
        let form = if *uses == 0 {
            self.lowered.forms.remove(&node)
        } else {
            self.lowered.forms.get(&node).cloned()
        };
        form.expect("the compiler defines a node before it is used")
    }

    fn read_all(&mut self, nodes: &[Node]) -> SmallVec<[Form; 2]> {
        nodes.iter().map(|node| self.read(*node)).collect()
    }

    /// Gives the nodes that it defines, if it is an arm.
    fn graph(&mut self, graph: &Graph) -> Result<Vec<Node>> {
        let mut defined = Vec::new();
        for edge in &graph.edges {
            (self.span, self.place) = (edge.span, [self.place[0] + 1, 0]);
            self.edge(&edge.factor, &mut defined).map_err(|error| error.at(edge.span))?;
            if self.depth == 0 {
                defined.clear();
                self.zeros.clear();
            }
        }
        Ok(defined)
    }

    fn edge(&mut self, factor: &Factor, defined: &mut Vec<Node>) -> Result<()> {
        let (head, form) = match factor {
            Factor::Constant(x, value) if self.lowered.forms.contains_key(x) => {
                self.lowered.last_observation = Some(self.span);
                let form = self.read(*x);
                return self.constrain(form, value).map(drop);
            }
            Factor::Constant(x, value) => (x, Form::Known(value.clone())),
            Factor::Equal(x, y) if self.survey.fitted.contains(y) && self.survey.pins.contains_key(x) => {
                let form = self.read(*y);
                defined.push(*x);
                return self.keep(*x, form);
            }
            Factor::Equal(x, y) => (x, self.read(*y)),
            Factor::Binop(x, operator, ys) => {
                let operands = self.read_all(ys);
                if self.survey.pins.contains_key(x) && is_mixed(&operands) {
                    defined.push(*x);
                    return self.observe_by_cases(*x, *operator, operands);
                }
                (x, self.apply(*operator, operands, self.types[x.index()])?)
            }
            Factor::Sample(x, family, ys) => {
                let parameters = self.read_all(ys);
                defined.push(*x);
                return self.sample(*x, *family, parameters);
            }
            Factor::Select(x, index, options) => {
                let (index, options) = (self.read(*index), self.read_all(options));
                defined.push(*x);
                return self.select(index, &options, *x);
            }
            Factor::Score(x) => {
                self.lowered.last_observation = Some(self.span);
                let weight = self.read(*x);
                return self.score(weight);
            }
            Factor::Gate(condition, arms) => {
                let condition = self.read(*condition);
                return self.conditional(condition, arms, defined);
            }
        };
        defined.push(*head);
        self.define(*head, form)
    }

    fn define(&mut self, node: Node, form: Form) -> Result<()> {
        let Some(pin) = self.survey.pins.get(&node).cloned() else { return self.keep(node, form) };
        let is_density = self.constrain(form, &pin.value)?;
        self.note_observed(&pin, is_density)?;
        self.keep(node, Form::Known(pin.value))
    }

    /// A result that an observation fixes is fixed within each arm, where that is exact.
    fn observe_by_cases(
        &mut self,
        node: Node,
        operator: Operator,
        operands: SmallVec<[Form; 2]>,
    ) -> Result<()> {
        let pin = self.survey.pins[&node].clone();
        let fixed = self.by_cases(operands, &mut |lowering, operands| {
            let form = lowering.real_operation(operator, operands)?;
            let is_density = lowering.constrain(form, &pin.value)?;
            lowering.note_observed(&pin, is_density).map(|()| Form::Known(pin.value.clone()))
        })?;
        self.keep(node, fixed)
    }

    /// `is_density` is `None` where the value cannot be had.
    fn note_observed(&mut self, pin: &survey::Pin, is_density: Option<bool>) -> Result<()> {
        let Some(is_density) = is_density.filter(|_| pin.value.base_type() == BaseType::Real) else {
            return Ok(());
        };
        if is_density {
            self.scope().ln_constant -= pin.ln_slope;
        }
        if self.depth > 0 {
            let seen = self.observed.entry(pin.origin).or_default();
            seen[usize::from(is_density)] = true;
            if *seen == [true; 2] {
                return Err(unsupported("an observed real that has both an atom and a density")
                    .help("use `--engine oracle`"));
            }
        }
        Ok(())
    }

    fn keep(&mut self, node: Node, form: Form) -> Result<()> {
        let uses = self.survey.uses[node.index()];
        if uses > 0 {
            let form = if uses > 1 { self.shared(form)? } else { form };
            self.lowered.forms.insert(node, form);
        }
        Ok(())
    }

    /// The same value in a form that can be used many times.
    fn shared(&mut self, form: Form) -> Result<Form> {
        Ok(match form {
            Form::Finite(table) => Form::Finite(self.on_one_variable(table)?),
            Form::Real(real) => {
                let real = self.single(real)?;
                self.real_form(real)
            }
            Form::Size(_) | Form::Event(..) => {
                let settled = self.settled(form)?;
                self.shared(settled)?
            }
            Form::Density(family, operands) => Form::Density(
                family,
                operands.into_iter().map(|own| self.shared(own)).collect::<Result<_>>()?,
            ),
            other => other,
        })
    }

    /// Multiplies by `[form = value]`, or by its δ. Says which, unless the value cannot be had.
    fn constrain(&mut self, form: Form, value: &Constant) -> Result<Option<bool>> {
        Ok(match form {
            Form::Known(known) if known == *value => Some(false),
            Form::Known(_) => {
                self.rule_out();
                None
            }
            Form::Finite(table) => {
                let is_possible = table.values.contains(value);
                self.weigh(&[Form::Finite(table)], |own| {
                    Ok(if own[0] == *value { Ok(0.0) } else { Ok(f64::NEG_INFINITY) })
                })?;
                is_possible.then_some(false)
            }
            Form::Event(real, region) => {
                let region = if value.is_zero() { region } else { region.complement() };
                self.emit(real, None, model::Outcome::In(region))?;
                Some(false)
            }
            Form::Size(real) if value.is_zero() => return self.constrain(Form::Real(real), value),
            Form::Size(_) if self.double(value)? < 0.0 => {
                self.rule_out();
                None
            }
            Form::Size(real) => self.observe_size(real, value.to_f64()).map(|()| Some(true))?,
            other => {
                let real = self.real(other)?;
                let value = self.double(value)?;
                self.lowered.blur.note_constant(value);
                self.emit(real.shifted(-value), None, model::Outcome::Zero)?;
                Some(true)
            }
        })
    }

    fn apply(
        &mut self,
        operator: Operator,
        mut operands: SmallVec<[Form; 2]>,
        base: BaseType,
    ) -> Result<Form> {
        if let Some(form) = self.combined_events(operator, &operands) {
            return Ok(form);
        }
        for operand in &mut operands {
            match operand {
                Form::Event(..) => *operand = self.settled(operand.clone())?,
                Form::Density(family, own) if own.iter().all(Form::is_discrete) => {
                    *operand = self.tabulate(Operator::Pdf(*family), own, BaseType::Real)?;
                }
                _ => {}
            }
        }
        let is_discrete = operands.iter().all(Form::is_discrete);
        match operator {
            // A density may be far below the range of doubles, so it waits for its score.
            Operator::Pdf(family) if !is_discrete || !family.has_finite_support() => {
                self.density(family, operands)
            }
            _ if is_discrete => self.tabulate_gathered(operator, &operands, base),
            _ => {
                self.by_cases(operands, &mut |lowering, operands| lowering.real_operation(operator, operands))
            }
        }
    }

    fn score(&mut self, weight: Form) -> Result<()> {
        match weight {
            Form::Density(family, mut operands) => {
                let point = operands.pop().expect("a density has a point");
                self.likelihood(family, operands.into(), point)
            }
            weight if weight.is_discrete() => self.weigh(&[weight], |own| {
                Ok(match Ending::of_score(&own[0]) {
                    Some(lost @ Ending::Lost(_)) => Err(lost),
                    _ => Ok(own[0]
                        .number()
                        .filter(|number| !number.is_zero())
                        .map_or(f64::NEG_INFINITY, |number| number.ln())),
                })
            }),
            other => {
                if let Some((variable, is_flipped)) = other.as_chance() {
                    self.add_prior(variable, &[f64::from(!is_flipped), f64::from(is_flipped)], 0.0);
                    return Ok(());
                }
                let power = other
                    .as_power()
                    .ok_or_else(|| unsupported("a score that is a function of a continuous sample"))?;
                self.add_prior(power.variable, &[power.exponent, 0.0], power.scale.ln());
                Ok(())
            }
        }
    }
}
