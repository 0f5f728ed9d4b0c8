//! A program under test, with its stages and a random input measure.
//!
//! The stages are reached only through here, which is where a mutant's fault is put in.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use super::dice::Dice;
use super::figures::Figures;
use super::mutants::{Fault, Flawed};
use super::well_typed;
use crate::base::budget::Budget;
use crate::base::lifetimes::Lifetimes;
use crate::base::{BaseType, Error, ErrorKind, Rational, Result, Shape, Source, Span, Value};
use crate::density::Memory;
use crate::events::{self, Dataflow};
use crate::fun::core::Var;
use crate::fun::data::Declaration;
use crate::fun::kernel::Kernel;
use crate::fun::oracle::{self, Oracle};
use crate::fun::{self, Data, Inputs, Syntax, typed};
use crate::graph::{self, FactorGraph};
use crate::imp::semantics::Interpreter;
use crate::imp::{
    self,
    syntax::{Command, Loc, Statement},
};
use crate::infer::chains;
use crate::infer::exact::Technique;
use crate::infer::model::is_imp;
use crate::infer::nuts::target::Target;
use crate::measure::{Finite, Rationals};

/// The points and steps that each semantics may use on a generated program, and on a given one.
pub(crate) const GENERATED_LIMITS: (usize, u64) = (50_000, 5_000_000);
pub(crate) const GIVEN_LIMITS: (usize, u64) = (250_000, 20_000_000);

/// A joint measure on the free variables and the result.
pub(super) type Joint = Finite<(Inputs, Value)>;

/// The stages that only a program written in Fun has.
pub(super) struct FunStages {
    pub syntax: Syntax,
    pub typed: typed::Program,
    pub core: fun::Program,
}

/// What a check is run with, apart from the program.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<'a> {
    pub data: &'a Data,
    pub seed: u64,
    pub fault: Option<Fault>,
    /// The points and the steps that each semantics may use.
    pub limits: (usize, u64),
}

pub(crate) struct Subject<'a> {
    pub(super) conditions: Conditions<'a>,
    pub(super) fun: Option<FunStages>,
    pub(super) imp: imp::Program,
    /// A random measure on the free variables. It is not normalised, and they are not independent.
    pub(super) inputs: Finite<Inputs>,
    /// What the exact engine has used on it.
    pub(super) techniques: RefCell<BTreeSet<Technique>>,
    denotation: OnceCell<Result<Joint>>,
    interpretation: OnceCell<Result<Joint>>,
    kernel: OnceCell<Result<Joint>>,
    summation: OnceCell<Result<Joint>>,
    events: OnceCell<Result<Dataflow>>,
    /// Those of `A⟦·⟧`, `I⟦·⟧` and `P⟦·⟧`, if it needs densities.
    pub(super) figures: [OnceCell<Result<Figures>>; 3],
    pub(super) compatibility: OnceCell<Result<()>>,
    /// The semantics share one integrator, and mostly ask it for the very same integrals.
    pub(super) quadratures: Memory,
}

fn random_value(shape: &Shape, dice: &mut Dice) -> Value {
    match shape {
        Shape::Unit => Value::Unit,
        Shape::Base(BaseType::Bool) => Value::constant(dice.chance(50)),
        Shape::Base(BaseType::Int) => Value::constant(dice.pick(&[0, 0, 1, 1, 2, 3, -1])),
        Shape::Base(BaseType::Real) => {
            Value::constant(Rational::new(dice.pick(&[0, 1, 2, 2, 3, 4, 6, -2]), 4))
        }
        Shape::Pair(pair) => Value::pair(random_value(&pair.0, dice), random_value(&pair.1, dice)),
        Shape::Array(elements) => {
            Value::Array(elements.iter().map(|element| random_value(element, dice)).collect())
        }
        Shape::Sum(sum, _) => {
            let case = sum.case(dice.below(sum.cases.len()));
            let payload = shape.payload(&case).map(|payload| random_value(&payload, dice).into());
            Value::Case(case, payload)
        }
    }
}

pub(super) fn random_measure<'d>(
    declarations: impl Iterator<Item = &'d Declaration>,
    seed: u64,
) -> Result<Finite<Inputs>> {
    let (shapes, mut dice) =
        (declarations.map(Declaration::free_shape).collect::<Result<Vec<_>>>()?, Dice::new(!seed));
    if shapes.is_empty() {
        return Ok(Finite::dirac(Vec::new()));
    }
    let point = |_| {
        (
            shapes.iter().map(|shape| random_value(shape, &mut dice)).collect(),
            Rational::new(1 + dice.below(6) as i64, 1 + dice.below(7) as i64),
        )
    };
    Ok((0..4).map(point).collect())
}

impl<'a> Subject<'a> {
    pub fn new(source: &Source, conditions: Conditions<'a>) -> Result<Self> {
        let Conditions { data, fault, .. } = conditions;
        let (fun, mut imp) = if is_imp(source) {
            (None, imp::parse(source, data)?)
        } else {
            let syntax = fun::parse(source)?;
            let typed = fun::typing::check(&syntax, data)?;
            let mut core = fun::elaborate(&typed, data)?;
            if let Some(Fault::Elaboration(rewrite)) = fault {
                let mut block = syntax.to_block();
                rewrite(&mut block);
                // A rewrite that breaks the types has not produced the fault that it stands for.
                let faulty = fun::typing::check(&syntax.rewritten(block), data)
                    .and_then(|typed| fun::elaborate(&typed, data));
                core = faulty.ok().filter(|faulty| faulty.result_type == core.result_type).unwrap_or(core);
            }
            let imp = match fault {
                Some(Fault::Translation(rewrite)) => {
                    let mut faulty = core.clone();
                    rewrite(&mut faulty);
                    imp::translate(&faulty)?
                }
                _ => imp::translate(&core)?,
            };
            (Some(FunStages { syntax, typed, core }), imp)
        };
        if let Some(Fault::Imp(rewrite)) = fault {
            rewrite(&mut imp);
            imp.renumber();
        }
        let inputs =
            random_measure(imp.interface.inputs.iter().map(|(_, declaration)| declaration), conditions.seed)?;
        Ok(Self {
            conditions,
            fun,
            imp,
            inputs,
            techniques: RefCell::default(),
            denotation: OnceCell::new(),
            interpretation: OnceCell::new(),
            kernel: OnceCell::new(),
            summation: OnceCell::new(),
            events: OnceCell::new(),
            figures: Default::default(),
            compatibility: OnceCell::new(),
            quadratures: Memory::default(),
        })
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.conditions.limits.0, self.conditions.limits.1)
    }

    pub(super) fn fun(&self) -> Result<&FunStages> {
        self.fun
            .as_ref()
            .ok_or_else(|| Error::new(ErrorKind::Unsupported, "it is about Fun, and does not apply to Imp"))
    }

    /// `A⟦M⟧` of the input measure, for any core program with the same free variables.
    pub(super) fn denote(
        &self,
        program: &fun::Program,
        lifetimes: &Lifetimes<Var>,
        watcher: Option<&oracle::Watcher<Flawed>>,
    ) -> Result<Joint> {
        let flaw = if let Some(Fault::Combinator(flaw)) = self.conditions.fault { Some(flaw) } else { None };
        let width = if lifetimes.widest == 0 { program.shapes.len() } else { lifetimes.widest };
        let measures = Flawed { sound: Rationals::within(self.budget().for_width(width)), flaw };
        let watcher = watcher.map(|watch| watch as &oracle::Watcher<Flawed>);
        Oracle { program, lifetimes, watcher }.program().apply(&measures, self.inputs.clone())
    }

    /// `A⟦M⟧` of the input measure, as `eval` computes it.
    pub(super) fn denotation(&self) -> Result<&Joint> {
        let denote =
            || self.fun().and_then(|fun| self.denote(&fun.core, &fun::lifetimes::shortest(&fun.core), None));
        self.denotation.get_or_init(denote).as_ref().map_err(Error::clone)
    }

    /// `⟦M⟧` at each point of the input measure.
    pub(super) fn kernel(&self) -> Result<&Joint> {
        let integrate = || {
            let (program, budget) = (&self.fun()?.core, self.budget());
            self.pointwise(|inputs| Kernel::new(&budget).block(&program.body, program.environment(inputs)))
        };
        self.kernel.get_or_init(integrate).as_ref().map_err(Error::clone)
    }

    pub(super) fn events(&self) -> Result<&Dataflow> {
        let interpret =
            || Ok(self.with_fault(events::Interpreter::new(&self.fun()?.core, &self.budget()).program()?));
        self.events.get_or_init(interpret).as_ref().map_err(Error::clone)
    }

    pub(super) fn with_fault(&self, mut graph: Dataflow) -> Dataflow {
        if let Some(Fault::Events(rewrite)) = self.conditions.fault {
            rewrite(&mut graph);
        }
        graph
    }

    /// The program in Imp, with its free variables fixed at the first point of the input measure.
    pub(super) fn closed_imp(&self) -> Result<imp::Program> {
        let mut program = self.typed_imp()?.clone();
        let inputs = self.inputs.iter().next().map(|(values, _)| program.interface.lift(values));
        let assignments =
            inputs.iter().flat_map(|state| state.iter()).map(|(l, c)| Command::Constant(l, Clone::clone(c)));
        program.body.splice(0..0, assignments.map(|command| Statement::new(command, Span::default())));
        program.interface.inputs.clear();
        program.renumber();
        Ok(program)
    }

    /// The program in Imp, which no semantics can run if a mutant has left it ill typed.
    pub(super) fn typed_imp(&self) -> Result<&imp::Program> {
        if matches!(self.conditions.fault, Some(Fault::Imp(_)))
            && self
                .fun()
                .and_then(|fun| well_typed::fault(&fun.core, &self.imp))
                .map_or(true, |fault| fault.is_some())
        {
            return Err(Error::new(ErrorKind::Unsupported, "the translation is not well typed"));
        }
        Ok(&self.imp)
    }

    /// `pure (lift ρ) >>> I⟦C⟧ >>> pure λs. (restrict ρ s, p s)` of the input measure.
    pub(super) fn interpret(&self, program: &imp::Program, lifetimes: &Lifetimes<Loc>) -> Result<Joint> {
        let width = if lifetimes.widest == 0 { program.interface.types.len() } else { lifetimes.widest };
        let measures = Rationals::within(self.budget().for_width(width));
        Interpreter { program, lifetimes, watcher: None }.program().apply(&measures, self.inputs.clone())
    }

    /// The same for this program, as `eval` computes it.
    pub(super) fn interpretation(&self) -> Result<&Joint> {
        let interpret = || self.interpret(&self.imp, &imp::lifetimes::shortest(&self.imp));
        self.interpretation.get_or_init(interpret).as_ref().map_err(Error::clone)
    }

    /// The measure in the semantics of the language that the program is written in, with that semantics' name.
    pub(super) fn meaning(&self) -> (&'static str, Result<&Joint>) {
        if self.fun.is_some() {
            ("A⟦·⟧", self.denotation())
        } else {
            ("I⟦·⟧", self.interpretation())
        }
    }

    pub(super) fn graph(&self) -> Result<FactorGraph> {
        let mut graph = graph::translate(self.typed_imp()?.clone());
        if let Some(Fault::Graph(rewrite)) = self.conditions.fault {
            rewrite(&mut graph);
        }
        Ok(graph)
    }

    /// `P⟦·⟧` of the input measure, summed over all but the inputs and the result.
    pub(super) fn summation(&self) -> Result<&Joint> {
        let sum = || self.graph()?.measure(&self.inputs, &self.budget());
        self.summation.get_or_init(sum).as_ref().map_err(Error::clone)
    }

    /// Puts a mutant's fault in a graph for expectation propagation, which must stay as the compiler lays it out.
    pub(super) fn corrupt(&self, graph: &mut FactorGraph) {
        if let Some(Fault::Propagation(rewrite)) = self.conditions.fault {
            rewrite(graph);
        }
    }

    /// What `nuts` samples from.
    pub(super) fn target(&self, closed: &imp::Program) -> Result<(chains::graph::Graph, Target)> {
        let graph = chains::range::graph_in_doubles(closed)?;
        let mut target = match self.conditions.fault {
            Some(Fault::LogDensity(rewrite)) => Target::rewritten(&graph, rewrite)?,
            _ => Target::new(&graph)?,
        };
        if let Some(Fault::Tape(rewrite)) = self.conditions.fault {
            rewrite(&mut target.tape);
        }
        Ok((graph, target))
    }

    pub(super) fn is_generated(&self) -> bool {
        self.conditions.limits == GENERATED_LIMITS
    }

    /// The joint measure that comes of running `kernel` at each point of the input measure.
    pub(super) fn pointwise(&self, kernel: impl Fn(&Inputs) -> Result<Finite<Value>>) -> Result<Joint> {
        let mut joint = Finite::zero();
        for (inputs, weight) in self.inputs.iter() {
            kernel(inputs)?
                .into_masses()
                .for_each(|(result, mass)| joint.add_mass((inputs.clone(), result), &(weight * &mass)));
        }
        Ok(joint)
    }

    /// The values of the free variables, each after a comma.
    pub(super) fn bindings(&self, inputs: &Inputs) -> String {
        self.imp
            .interface
            .inputs
            .iter()
            .zip(inputs)
            .map(|((_, input), value)| format!(", {} = {value}", input.name))
            .collect()
    }

    /// A point of a joint measure, in words.
    pub(super) fn describe(&self, (inputs, result): &(Inputs, Value)) -> String {
        format!("the result {result}{}", self.bindings(inputs))
    }
}
