//! Observing a real that has a density: `∫ δ(p(x)) dμ(x)` is a sum over the roots of `p`, each over its slope.

use super::component::Component;
use super::sign::Signs;
use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Rational, Result};
use crate::symbolic::expr::{Expr, Fault, Latent, Relation};
use crate::symbolic::isolate::numeric_roots;
use crate::symbolic::solve::{Solution, solve};

/// One sheet of the set on which an expression is 0.
pub(crate) struct Root {
    latent: Latent,
    value: Expr,
    /// The bool that says where it is a root.
    condition: Expr,
    /// The expression's derivative in the latent, at the root.
    pub slope: Expr,
}

/// What comes of multiplying a component by a δ.
#[derive(Default)]
pub(super) struct Sheets {
    pub components: Vec<Component>,
    /// Whether a root lies where the density jumps.
    pub touches_edge: bool,
}

fn unsolved() -> Error {
    Error::new(ErrorKind::Limit, "this observation cannot be solved for any one of its samples")
        .help("observe it with some noise, as in `observe value (Gaussian(0.0, 0.01))`")
}

impl Root {
    fn new(expr: &Expr, latent: Latent, (value, condition): (Expr, Expr)) -> Self {
        let (condition, slope) =
            (condition.with(latent, &value), expr.derivative(latent).with(latent, &value));
        Self { latent, value, condition, slope }
    }
}

impl Component {
    /// The roots of an analytic expression that is almost nowhere 0.
    pub fn roots(&self, expr: &Expr) -> Result<Vec<Root>> {
        let (latent, solution) = self.solution(expr)?;
        if solution.is_degenerate {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "this real only touches 0, so its density jumps there",
            )
            .help("observe each of the squares' bases by itself, or observe that the value is small"));
        }
        let mut roots: Vec<_> =
            solution.roots.into_iter().map(|root| Root::new(expr, latent, root)).collect();
        // `x · y` is 0 where `y` is, whatever `x` may be.
        for lead in solution.leads.iter().filter(|lead| lead.is_continuous() && self.range(lead).holds_zero())
        {
            for root in self.roots(lead)? {
                let rest = expr.with(root.latent, &root.value);
                if rest.fault().is_none() && self.vanishing(&rest)?.constant() == Some(&Rational::ONE) {
                    roots.push(Root::new(expr, root.latent, (root.value, root.condition)));
                }
            }
        }
        Ok(roots)
    }

    /// The latest latent is tried first, since the least depends on it.
    fn solution(&self, expr: &Expr) -> Result<(Latent, Solution)> {
        let reals = || expr.latents().iter().rev().copied().filter(|latent| !latent.is_integer);
        let candidates = reals()
            .filter(|latent| expr.line_in(*latent).is_some())
            .chain(reals().filter(|latent| expr.affine_in(*latent).is_some()))
            .chain(reals());
        let mut solutions = candidates.filter_map(|latent| Some((latent, solve(expr, latent)?)));
        solutions.next().map_or_else(|| self.numeric_solution(expr), Ok)
    }

    fn numeric_solution(&self, expr: &Expr) -> Result<(Latent, Solution)> {
        let &[latent] = expr.latents() else { return Err(unsolved()) };
        let roots = numeric_roots(expr, latent, self.bounds(latent).interval()).ok_or_else(unsolved)?;
        let mut solution = Solution::default();
        solution.roots.extend(roots.into_iter().map(|root| (root, 1.into())));
        Ok((latent, solution))
    }

    /// Multiplies by `δ(expr)`, for an analytic expression that is almost nowhere 0.
    pub(super) fn delta(
        self,
        expr: &Expr,
        roots: &RootFinder,
        sheets: &mut Sheets,
        budget: &Budget,
    ) -> Result<()> {
        if !expr.is_continuous() {
            return Ok(());
        }
        if let Some(lead) = self.lead_that_ints_can_zero(expr)? {
            for (region, is_zero) in self.cases(&lead.is(Relation::Zero), budget)? {
                if !is_zero.is_zero() && !region.resolved(&lead).is_zero() {
                    return Err(unsolved());
                }
                let expr = region.resolved(expr).checked()?;
                region.delta(&expr, roots, sheets, budget)?;
            }
            return Ok(());
        }
        let found = roots(&self, expr)?;
        for (region, root) in self.copies(found.len()).zip(found) {
            // The slope has no value at a pole, or where it is infinite, and neither adds any mass.
            if [&root.value, &root.condition, &root.slope]
                .iter()
                .all(|part| part.fault() != Some(Fault::Domain))
            {
                for region in region.restricted(&root.condition, budget)? {
                    region.at_root(&root, sheets, budget)?;
                }
            }
        }
        Ok(())
    }

    fn lead_that_ints_can_zero(&self, expr: &Expr) -> Result<Option<Expr>> {
        let has_ints = |expr: &Expr| expr.latents().iter().any(|latent| latent.is_integer);
        if !has_ints(expr) {
            return Ok(None);
        }
        let (mut signs, leads) = (Signs::new(self), self.solution(expr)?.1.leads);
        let mut bases =
            leads.iter().flat_map(|lead| lead.monic().1.powers()).filter(|(_, exponent)| *exponent > 0);
        match bases.find(|(base, _)| has_ints(base) && signs.of(base).zero) {
            Some((base, _)) if base.is_continuous() => Err(unsolved()),
            found => Ok(found.map(|(base, _)| base)),
        }
    }

    fn at_root(self, root: &Root, sheets: &mut Sheets, budget: &Budget) -> Result<()> {
        // The slope gets one sign in each region, so that a polynomial density stays a polynomial.
        let sign = root.slope.is(Relation::Positive) - (-&root.slope).is(Relation::Positive);
        for (mut region, sign) in self.cases(&sign, budget)? {
            let value = region.simplified(&root.value).checked()?;
            if sign.is_zero() && !root.slope.is_continuous() {
                return region.refuse_flat_root(root.latent, &value, budget);
            }
            if !sign.is_zero() {
                region.weight.multiply_power(&region.simplified(&root.slope), &(-1).into())?;
                let is_on_edge = region.fix(root.latent, &value)?;
                sheets.touches_edge |= is_on_edge;
                sheets.components.extend(Some(region).filter(|region| !region.is_void()));
            }
        }
        Ok(())
    }

    fn refuse_flat_root(mut self, latent: Latent, value: &Expr, budget: &Budget) -> Result<()> {
        self.keep_region_only()?;
        self.fix(latent, value)?;
        if !self.has_mass(budget)? {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Undefined,
            "this real has no finite density at 0, since its slope is 0 there",
        )
        .help("observe what is squared rather than its square, or observe that the value is small"))
    }
}

pub(crate) type RootFinder<'a> = dyn Fn(&Component, &Expr) -> Result<Vec<Root>> + 'a;
