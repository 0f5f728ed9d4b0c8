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
use crate::measure::{Densities, Estimate, Finite, Measure, Mixture, Term};
use crate::{fun, imp};
use diagnose::Findings;
use summary::{Piece, Pieces, Summary};

/// The share of the steps left that the joint posterior may take, and the steps for all quantiles and histograms,
/// as a multiple of those of the draft.
const JOINT_SHARE: f64 = 0.2;
const SPREAD_DRAFTS: u64 = 3;

/// The share of the steps left that may go on more digits than a draft has.
const REFINING_SHARE: f64 = 0.8;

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

/// It must come to a first answer within the steps of the draft.
pub(super) fn evaluate(
    model: &Model,
    engine: Engine,
    options: &Options,
    budget: &Budget,
    draft_steps: u64,
) -> Result<Answer> {
    let program = model.to_imp()?;
    let diagnose = |is_zero| Findings::of_closed(&program, is_zero, budget.renewed());
    if engine == Engine::Graph {
        Findings::require_compatible(&program, Finite::dirac(Vec::new()), budget.part(1.0))?;
    }
    let interface = &program.interface;
    let placed = |error: Error| match error.kind() {
        ErrorKind::Undefined => {
            error.at(diagnose::last_weighing(&program.body).unwrap_or(interface.result_span))
        }
        _ => error.at(interface.result_span),
    };
    let results = |densities: &Densities| {
        densities.pure(measure(model, &program, engine, densities)?, |(_, result)| Ok(result))
    };
    let method = Method { is_numeric_only: options.quadrature, ..Method::default() };

    // Whatever can end in a refusal comes first, and on a short budget.
    let drafting = Densities::within(
        budget.for_width(limits::COMPONENT_WIDTH).short(draft_steps),
        Method { is_draft: true, ..method },
    );
    let draft = results(&drafting).and_then(|results| Essentials::of(&drafting, results).map_err(placed));
    let mut essentials =
        draft.map_err(|error| if is_spent(&drafting, &error) { placed(out_of_steps()) } else { error })?;
    if essentials.summary.evidence.is_zero() {
        return Err(diagnose(true)?.zero_evidence());
    }
    let (memory, budget) = (drafting.integrator().memory, &budget.for_width(limits::COMPONENT_WIDTH));
    let refining = Densities::within(budget.part(REFINING_SHARE), method).remembering(memory);
    if memory.has_put_off() {
        match results(&refining).and_then(|results| Essentials::of(&refining, results).map_err(placed)) {
            Err(error) if is_spent(&refining, &error) => {}
            refined => essentials = refined?,
        }
    }
    essentials.summary.integrator = refining.integrator().with_budget(budget);
    let mut answer =
        answer(essentials, interface, engine, options, SPREAD_DRAFTS * draft_steps).map_err(placed)?;
    let findings = diagnose(false)?;
    answer.warnings = interface.warnings.iter().cloned().chain(findings.warnings()).collect();
    Ok(answer)
}

fn is_spent(densities: &Densities, error: &Error) -> bool {
    error.kind() == ErrorKind::Limit && densities.integrator().budget.left() == 0
}

fn out_of_steps() -> Error {
    Error::new(ErrorKind::Limit, "integrating this program takes too many steps")
        .help("use `--engine nuts`, `mh` or `ep`, which approximate")
}

/// What no answer can go without.
struct Essentials<'a> {
    summary: Summary<'a>,
    components: Vec<Essential>,
}

/// The pieces of one scalar or sum of the result, with its mean and variance if it is a number.
struct Essential {
    pieces: Pieces,
    moments: Option<[Estimate; 2]>,
}

impl<'a> Essentials<'a> {
    fn of(densities: &'a Densities, results: Mixture<Value<Term>>) -> Result<Self> {
        let summary = Summary::new(densities, results)?;
        let component = |position: usize| {
            let pieces = summary.component_pieces(position)?;
            let base = pieces.first().and_then(Piece::base_type);
            let is_number = matches!(base, Some(BaseType::Int | BaseType::Real));
            Ok(Essential { moments: is_number.then(|| summary.moments(&pieces)).transpose()?, pieces })
        };
        Ok(Self { components: (0..summary.components()).map(component).collect::<Result<_>>()?, summary })
    }
}

fn marginal(
    summary: &Summary,
    Essential { pieces, moments }: &Essential,
    Component { name, ty }: Component,
) -> Result<(Marginal, bool)> {
    let mut marginal = Marginal::named(name, ty);
    if let Some(moments) = moments {
        marginal.set_moments(moments.clone().map(Number::moment));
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
    Essentials { summary, components }: Essentials,
    interface: &imp::syntax::Interface,
    engine: Engine,
    options: &Options,
    spread_steps: u64,
) -> Result<Answer> {
    let (mut marginals, mut is_exact) = (Vec::new(), true);
    for (essential, component) in components.iter().zip(interface.components()) {
        let (marginal, has_exact_values) = marginal(&summary, essential, component)?;
        is_exact &= has_exact_values;
        marginals.push(marginal);
    }
    let posterior = match &marginals[..] {
        _ if options.marginals_only || marginals.iter().any(|marginal| marginal.masses.is_none()) => None,
        [only] if only.ty == interface.result_type => only.masses.clone(),
        _ => summary.joint(JOINT_SHARE)?,
    };
    if let Some(bins) = options.bins {
        let allowance = Budget::new(limits::SUPPORT, spread_steps);
        let wanted = marginals
            .iter_mut()
            .zip(&components)
            .filter(|(marginal, _)| marginal.masses.is_none() && matches!(marginal.ty, Type::Base(_)));
        for (marginal, Essential { pieces, .. }) in wanted {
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
