//! Everything that quadrature needs to know about each latent, worked out once.

use indexmap::IndexSet;

use super::super::component::Component;
use super::super::integrate::Bells;
use super::super::mass::Mass;
use super::super::sign::Signs;
use super::super::weight::{Factor, Weight};
use super::edges::Survey;
use super::nesting::Nesting;
use super::tape::{Operation, Register, Tape, Terms};
use crate::base::Result;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Latent, Relation};

pub(super) struct Test {
    pub register: Register,
    pub relation: Relation,
    /// Whether its edges are not known, so that it is made at every point.
    pub is_stepwise: bool,
    pub is_irregular: bool,
}

/// A product of this level's part and of one mean from each of some levels inside.
#[derive(Default)]
pub(super) struct Query {
    pub own: Option<Register>,
    /// A position among the inner levels, and one among that level's queries.
    pub inner: Vec<(usize, usize)>,
}

/// The middle and the variance of something bell-shaped.
pub(super) type Bump = [Register; 2];

#[derive(Default)]
pub(super) struct Level {
    /// `None` for level 0, which is outside every latent.
    pub latent: Option<(Latent, Interval)>,
    pub inner: Vec<usize>,
    pub operations: Vec<Operation>,
    /// Their cost, in additions.
    pub cost: usize,
    /// They add up to the logarithm of its factors.
    pub terms: Terms,
    pub tests: Vec<Test>,
    pub edges: Vec<Register>,
    /// With their derivatives.
    pub unsolved: Vec<(Expr, Expr)>,
    /// Where its own factors put the mass.
    pub bell: Option<Bump>,
    pub bumps: Vec<Bump>,
    pub queries: Vec<Query>,
    /// Whether the integrand may be 0 at some ints and not at their neighbours, here or inside.
    pub is_irregular: bool,
    asked: IndexSet<Expr>,
}

pub(super) struct Plan {
    /// Level `n` keeps its latent in register `n`.
    pub levels: Vec<Level>,
    pub registers: Vec<f64>,
    pub constant: Mass,
    /// The position of each query among those of level 0.
    pub queries: Vec<usize>,
    pub depth: usize,
    pub knows_every_edge: bool,
}

fn add_levels(nesting: &Nesting, group: &Component, levels: &mut Vec<Level>) -> usize {
    let (own, latent) = (levels.len(), nesting.latent);
    levels.push(Level { latent: Some((latent, group.bounds(latent).interval())), ..Level::default() });
    levels[own].inner = nesting.inner.iter().map(|inner| add_levels(inner, group, levels)).collect();
    own
}

/// Folds the Gaussian factors of each latent into one, from the inside out, and returns its mean and variance.
/// That says where the mass lies, and makes many observations cost no more than one.
fn fold_bells(weight: &mut Weight, latents: &[Latent], tape: &Tape) -> Result<Vec<Option<(Expr, Expr)>>> {
    let mut at_level = vec![Vec::new(); latents.len() + 1];
    let mut waiting = std::mem::take(&mut weight.factors);
    let mut bells = vec![None; latents.len() + 1];
    for level in (1..=latents.len()).rev() {
        for (factor, exponent) in std::mem::take(&mut waiting) {
            let own = factor.exprs().chain([&exponent]).map(|expr| tape.level_of(expr)).max().unwrap_or(0);
            at_level[own].push((factor, exponent));
        }
        let (latent, mut own) = (latents[level - 1], std::mem::take(&mut at_level[level]));
        let is_bell = |(factor, exponent): &(Factor, Expr)| Bells::takes(factor, exponent, latent);
        if let Some(found) = Bells::of(own.iter().filter(|own| is_bell(own)).map(|(f, e)| (f, e)), latent) {
            let mut rest = Weight::from(Mass::one());
            let (mean, variance) = found.fold(&mut rest)?;
            own.retain(|own| !is_bell(own));
            weight.multiply_bell(&(Expr::from(latent) - &mean), &variance, &1.into())?;
            weight.mass.multiply(&rest.mass);
            (waiting, bells[level]) = (rest.factors, Some((mean, variance)));
        }
        own.into_iter().try_for_each(|(factor, exponent)| weight.add(factor, exponent))?;
    }
    Ok(bells)
}

/// For a latent with a Gamma's factors, its mean and the variance of a Gaussian that reaches about as far.
fn gamma_guess(weight: &Weight, latent: Latent) -> Option<(Expr, Expr)> {
    let rate =
        -weight.factors.get(&Factor::Exp(latent.into()))?.constant().filter(|slope| slope.is_negative())?;
    let power = weight
        .factors
        .get(&Factor::Size(latent.into()))
        .map_or(Some(0.0), |own| Some(own.constant()?.to_f64()))?;
    let (shape, scale) = ((power + 1.0).max(1.0), rate.to_f64().recip());
    Some((Expr::double(shape * scale), Expr::double(((shape.sqrt() + 2.0) * scale).powi(2))))
}

impl Plan {
    pub fn new(group: &Component, nesting: &Nesting, queries: &IndexSet<Expr>) -> Result<Self> {
        let mut levels = vec![Level::default()];
        levels[0].inner = vec![add_levels(nesting, group, &mut levels)];
        let latents: Vec<_> = levels.iter().filter_map(|level| Some(level.latent?.0)).collect();
        // Within the region a constraint has one sign, but its edge is just what is sought.
        let frame = Component { variables: group.variables.clone(), ..Mass::one().into() };
        let (mut tape, mut survey) = (Tape::new(&latents, Signs::new(group)), Survey::new(&frame));
        let mut weight = group.weight.clone();
        let bells = fold_bells(&mut weight, &latents, &tape)?;

        let mut is_stepwise = false;
        for (factor, exponent) in &weight.factors {
            let power = factor.power(exponent);
            for (register, scale) in tape.ln_terms(&power) {
                levels[tape.level(register)].terms.push((register, scale));
            }
            is_stepwise |= power.is_stepwise();
            match factor {
                Factor::Exp(term) => survey.add_parts(term),
                Factor::Size(base) => survey.add_zero(base),
                Factor::Bell { .. } => survey.add_parts(&factor.expr()),
            }
            survey.add_parts(exponent);
        }
        for constraint in &group.constraints {
            let (register, is_irregular) = (tape.value(&constraint.expr), constraint.is_irregular());
            let test = Test {
                register,
                relation: constraint.relation,
                is_stepwise: constraint.expr.is_stepwise(),
                is_irregular,
            };
            levels[tape.level(register)].tests.push(test);
            survey.add_zero(&constraint.expr);
        }
        for query in queries {
            survey.add_parts(query);
            is_stepwise |= query.is_stepwise();
        }
        let queries = queries.iter().map(|query| ask(&mut levels, 0, query.clone(), &mut tape)).collect();

        for (own, bell) in bells.into_iter().enumerate().skip(1).rev() {
            let latent = latents[own - 1];
            let bulk = bell.clone().or_else(|| gamma_guess(&weight, latent));
            let landmarks = survey.take(latent, bulk.as_ref());
            let is_irregular_inside = levels[own].inner.iter().any(|inner| levels[*inner].is_irregular);
            let level = &mut levels[own];
            level.is_irregular =
                is_stepwise || is_irregular_inside || level.tests.iter().any(|test| test.is_irregular);
            level.edges = landmarks.edges.iter().map(|edge| tape.value(edge)).collect();
            level.unsolved =
                landmarks.unsolved.iter().map(|zero| (zero.clone(), zero.derivative(latent))).collect();
            let bumps = landmarks.bumps.iter().filter(|bump| Some(*bump) != bell.as_ref());
            level.bumps =
                bumps.map(|(middle, variance)| [tape.value(middle), tape.value(variance)]).collect();
            level.bell = bulk.map(|(mean, variance)| [tape.value(&mean), tape.value(&variance)]);
        }
        levels.iter_mut().zip(tape.operations).for_each(|(level, operations)| {
            (level.cost, level.operations) = (operations.iter().map(Operation::cost).sum(), operations)
        });
        let (registers, knows_every_edge) = (tape.registers, survey.knows_every_edge);
        Ok(Self {
            levels,
            registers,
            constant: weight.mass,
            queries,
            depth: nesting.depth(),
            knows_every_edge,
        })
    }
}

/// The position of a product among a level's queries. Each of its bases belongs to that level or one inside.
fn ask(levels: &mut [Level], own: usize, product: Expr, tape: &mut Tape) -> usize {
    let (position, is_new) = levels[own].asked.insert_full(product.clone());
    if is_new {
        let mut parts: std::collections::BTreeMap<usize, Vec<_>> = Default::default();
        for (base, exponent) in product.powers() {
            let level = tape.level_of(&base);
            parts
                .entry(levels[own].inner.partition_point(|first| *first <= level))
                .or_default()
                .push((base, exponent));
        }
        let mut query = Query::default();
        for (after, powers) in parts {
            match after.checked_sub(1) {
                None => query.own = Some(tape.value(&Expr::product(powers))),
                Some(inner) => query
                    .inner
                    .push((inner, ask(levels, levels[own].inner[inner], Expr::product(powers), tape))),
            }
        }
        levels[own].queries.push(query);
    }
    position
}
