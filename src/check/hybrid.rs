//! The semantics of a program under test that needs densities, as figures.

use super::figures::Figures;
use super::mutants::{Fault, FlawedDensities};
use super::subject::Subject;
use crate::base::lifetimes::Lifetimes;
use crate::base::{Error, ErrorKind, Result, Value};
use crate::density::Method;
use crate::fun::core::Var;
use crate::fun::oracle::Oracle;
use crate::graph::FactorGraph;
use crate::imp::semantics::Interpreter;
use crate::imp::syntax::Loc;
use crate::infer::continuous::Joint;
use crate::infer::continuous::diagnose::{Findings, as_mixture};
use crate::measure::{Densities, Measure};
use crate::{fun, imp};

/// In three or four dimensions a few digits are enough to compare by, and far quicker.
const METHOD: Method = Method { is_numeric_only: false, is_hurried: true, is_draft: false };

impl Subject<'_> {
    /// Whether fractions are not enough for it.
    pub(super) fn needs_densities(&self) -> bool {
        self.meaning().1.is_err_and(|error| error.kind() == ErrorKind::Unsupported)
    }

    /// The parts are those of the free variables, and then those of the result.
    pub(super) fn figures_of(&self, densities: &Densities, joint: Joint) -> Result<Figures> {
        let interface = &self.imp.interface;
        let inputs = interface.inputs.iter().flat_map(|(pattern, input)| {
            let count = pattern.components().len();
            (1..=count).map(move |part| match count {
                1 => format!("`{}`", input.name),
                _ => format!("part {part} of `{}`", input.name),
            })
        });
        let results = interface.components().into_iter().map(|component| format!("`{}`", component.name));
        let points =
            densities.pure(joint, |(inputs, result)| Ok(Value::pair(Value::Array(inputs.into()), result)))?;
        Figures::of_measure(densities, points, &inputs.chain(results).collect::<Vec<_>>())
    }

    /// With the allowance and the method of every check.
    pub(super) fn densities(&self) -> Densities {
        Densities::within(self.budget(), METHOD).remembering(&self.quadratures)
    }

    /// `A⟦M⟧` of the input measure, for any core program with the same free variables.
    pub(super) fn denote_figures(
        &self,
        program: &fun::Program,
        lifetimes: &Lifetimes<Var>,
    ) -> Result<Figures> {
        let flaw = if let Some(Fault::Density(flaw)) = self.conditions.fault { Some(flaw) } else { None };
        let measures = FlawedDensities { sound: self.densities(), flaw };
        let joint = Oracle { program, lifetimes, watcher: None }
            .program()
            .apply(&measures, as_mixture(&self.inputs))?;
        self.figures_of(&measures.sound, joint)
    }

    pub(super) fn denotation_figures(&self) -> Result<&Figures> {
        let denote = || {
            self.fun().and_then(|fun| self.denote_figures(&fun.core, &fun::lifetimes::shortest(&fun.core)))
        };
        self.figures[0].get_or_init(denote).as_ref().map_err(Error::clone)
    }

    pub(super) fn interpret_figures(
        &self,
        lifetimes: &Lifetimes<Loc>,
        method: Option<Method>,
    ) -> Result<Figures> {
        let (program, densities) = (
            self.typed_imp()?,
            Densities::within(self.budget(), method.unwrap_or(METHOD)).remembering(&self.quadratures),
        );
        let joint = Interpreter { program, lifetimes, watcher: None }
            .program()
            .apply(&densities, as_mixture(&self.inputs))?;
        self.figures_of(&densities, joint)
    }

    pub(super) fn interpretation_figures(&self) -> Result<&Figures> {
        let interpret = || self.interpret_figures(&imp::lifetimes::shortest(&self.imp), None);
        self.figures[1].get_or_init(interpret).as_ref().map_err(Error::clone)
    }

    pub(super) fn figures_by_quadrature(&self) -> Result<Figures> {
        self.interpret_figures(
            &imp::lifetimes::shortest(&self.imp),
            Some(Method { is_numeric_only: true, ..METHOD }),
        )
    }

    /// Those of the language that the program is written in, with that semantics' name.
    pub(super) fn meaning_figures(&self) -> (&'static str, Result<&Figures>) {
        if self.fun.is_some() {
            ("A⟦·⟧", self.denotation_figures())
        } else {
            ("I⟦·⟧", self.interpretation_figures())
        }
    }

    pub(super) fn require_compatible(&self) -> Result<()> {
        let test = || Findings::require_compatible(self.typed_imp()?, self.inputs.clone(), self.budget());
        self.compatibility.get_or_init(test).clone()
    }

    pub(super) fn integrate_graph(&self, graph: &FactorGraph) -> Result<Figures> {
        self.require_compatible()?;
        let densities = self.densities();
        self.figures_of(&densities, graph.density(&densities, as_mixture(&self.inputs))?)
    }

    pub(super) fn graph_figures(&self) -> Result<&Figures> {
        self.figures[2].get_or_init(|| self.integrate_graph(&self.graph()?)).as_ref().map_err(Error::clone)
    }
}
