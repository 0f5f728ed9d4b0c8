//! The reference semantics as engines, on programs that need densities.

pub(crate) mod diagnose;
mod integrals;
mod listing;
pub(crate) mod summary;

use super::answer::{Accuracy, Answer, Marginal, Number};
use super::{Engine, Model, Options};
use crate::base::budget::Budget;
use crate::base::{BaseType, Error, ErrorKind, Result, Type, Value, limits};
use crate::density::Method;
use crate::fun::naming::Component;
use crate::fun::oracle::Oracle;
use crate::imp::semantics::Interpreter;
use crate::measure::{Densities, Finite, Measure, Mixture, Term};
use crate::{fun, imp};
use diagnose::Findings;
use summary::{Pieces, Summary};

/// The share of the steps left that the joint posterior may take, and the steps for all quantiles and histograms.
const JOINT_SHARE: f64 = 0.2;
const SPREAD_STEPS: u64 = 30_000_000;

/// A joint measure on the free variables and the result.
pub(crate) type Joint = Mixture<(Vec<Value<Term>>, Value<Term>)>;

fn measure(model: &Model, program: &imp::Program, engine: Engine, densities: &Densities) -> Result<Joint> {
    let closed = densities.dirac(Vec::new());
    match (engine, model) {
        (Engine::Oracle, Model::Fun(program)) => {
            let lifetimes = fun::lifetimes::shortest(program);
            Oracle { program, lifetimes: &lifetimes, watcher: None }.program().apply(densities, closed)
        }
        (Engine::Graph, _) => model.to_graph()?.density(densities, closed),
        _ => {
            let lifetimes = imp::lifetimes::shortest(program);
            Interpreter { program, lifetimes: &lifetimes, watcher: None }.program().apply(densities, closed)
        }
    }
}

pub(super) fn evaluate(model: &Model, engine: Engine, options: &Options, budget: &Budget) -> Result<Answer> {
    let program = model.to_imp()?;
    let diagnose = |is_zero| Findings::of_closed(&program, is_zero, budget.part(1.0));
    if engine == Engine::Graph {
        Findings::require_compatible(&program, Finite::dirac(Vec::new()), budget.part(1.0))?;
    }
    let method = Method { is_numeric_only: options.quadrature, is_hurried: false };
    let (densities, interface) =
        (Densities::within(budget.for_width(limits::COMPONENT_WIDTH), method), &program.interface);
    let placed = |error: Error| match error.kind() {
        ErrorKind::Undefined => {
            error.at(diagnose::last_weighing(&program.body).unwrap_or(interface.result_span))
        }
        _ => error.at(interface.result_span),
    };
    let results = densities.pure(measure(model, &program, engine, &densities)?, |(_, result)| Ok(result))?;
    let summary = Summary::new(&densities, results).map_err(placed)?;
    if summary.evidence.is_zero() {
        return Err(diagnose(true)?.zero_evidence());
    }
    let mut answer = answer(&summary, interface, engine, options).map_err(placed)?;
    let findings = Findings::of_closed(&program, false, budget.renewed())?;
    answer.warnings = interface.warnings.iter().cloned().chain(findings.warnings()).collect();
    Ok(answer)
}

fn marginal(
    summary: &Summary,
    pieces: &Pieces,
    Component { name, ty }: Component,
) -> Result<(Marginal, bool)> {
    let mut marginal = Marginal::named(name, ty);
    if let Type::Base(BaseType::Int | BaseType::Real) = marginal.ty {
        marginal.set_moments(summary.moments(pieces)?.map(Number::moment));
    }
    let listing = summary.listing(pieces)?;
    let is_exact = listing.is_exact;
    marginal.is_cut_off = listing.is_cut_off;
    match listing.is_whole {
        true => marginal.masses = Some(listing.rows),
        false if matches!(marginal.ty, Type::Sum(_)) => {
            marginal.constructors =
                summary.constructors(pieces).into_iter().map(|(case, share)| (case, share.into())).collect();
        }
        false => marginal.atoms = listing.rows,
    }
    Ok((marginal, is_exact))
}

fn answer(
    summary: &Summary,
    interface: &imp::syntax::Interface,
    engine: Engine,
    options: &Options,
) -> Result<Answer> {
    let (mut marginals, mut all_pieces, mut is_exact) = (Vec::new(), Vec::new(), true);
    for (position, component) in interface.components().into_iter().enumerate() {
        let pieces = summary.component_pieces(position)?;
        let (marginal, has_exact_values) = marginal(summary, &pieces, component)?;
        is_exact &= has_exact_values;
        marginals.push(marginal);
        all_pieces.push(pieces);
    }
    let posterior = match &marginals[..] {
        _ if options.marginals_only || marginals.iter().any(|marginal| marginal.masses.is_none()) => None,
        [only] if only.ty == interface.result_type => only.masses.clone(),
        _ => summary.joint(JOINT_SHARE)?,
    };
    if let Some(bins) = options.bins {
        let allowance = Budget::new(limits::SUPPORT, SPREAD_STEPS);
        let wanted = marginals
            .iter_mut()
            .zip(&all_pieces)
            .filter(|(own, _)| own.masses.is_none() && matches!(own.ty, Type::Base(_)));
        for (marginal, pieces) in wanted {
            marginal.spread = summary.spread(pieces, marginal, bins, &allowance).ok();
        }
    }
    let (log_evidence, log_error) = summary.evidence.ln();
    let evidence = Number::from(summary.evidence.estimate());
    let moments = marginals.iter().flat_map(|marginal| marginal.mean.iter().chain(&marginal.variance));
    let constructors =
        marginals.iter().flat_map(|marginal| &marginal.constructors).map(|(_, probability)| probability);
    let rows = posterior.iter().flatten().map(|row| &row.probability);
    is_exact &=
        moments.chain(constructors).chain(rows).chain([&evidence]).all(|number| number.exact.is_some());
    Ok(Answer {
        engine,
        accuracy: if is_exact { Accuracy::Exact } else { Accuracy::Numeric },
        log_evidence: Some(evidence.exact.as_ref().map_or(log_evidence, |exact| exact.ln())),
        log_evidence_error: evidence.exact.is_none().then_some(log_error),
        evidence: Some(evidence),
        posterior: posterior.filter(|rows| rows.len() <= limits::POSTERIOR_ROWS),
        marginals,
        warnings: Vec::new(),
        sweeps: None,
        check: None,
        draws: None,
        ty: interface.result_type.clone(),
        names_states: false,
    })
}
