//! Splits a component into regions on each of which an expression is analytic, and so a bool is constant.

use super::component::Component;
use super::constraint::Judgement;
use super::floors::has_floor;
use super::sign::Signs;
use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Rational, Result};
use crate::symbolic::expr::{Expr, Function, Kind, Relation};

/// A choice between two expressions by how a third, which holds no choice, stands to 0.
pub(super) struct Fork {
    pub subject: Expr,
    pub relation: Relation,
    /// Where the relation holds, and where it does not.
    pub values: [Expr; 2],
}

/// One of the innermost choices or floors in an expression. A guard comes before what it guards.
fn innermost_choice(expr: &Expr) -> Option<&Expr> {
    let mut part = Some(expr).filter(|expr| expr.is_piecewise())?;
    while let Some(inner) = part.kind().parts().find(|inner| inner.is_piecewise()) {
        part = inner;
    }
    Some(part)
}

fn replaced(choice: &Expr, expr: &Expr, value: &Expr) -> Expr {
    expr.rewritten(&mut |part| {
        if part == choice { Some(value.clone()) } else { (!part.is_piecewise()).then(|| part.clone()) }
    })
}

impl Fork {
    pub fn at(part: &Expr) -> Option<Self> {
        let Kind::Call(function, arguments) = part.kind() else { return None };
        let (subject, relation, values) = match (function, &arguments[..]) {
            (Function::Test(relation), [subject]) => (subject.clone(), *relation, [1.into(), 0.into()]),
            (Function::Max, [a, b]) => (a - b, Relation::NotNegative, [a.clone(), b.clone()]),
            (Function::When, [guard, value]) => {
                (guard.clone(), Relation::Positive, [value.clone(), 0.into()])
            }
            _ => return None,
        };
        Some(Self { subject, relation, values })
    }
}

impl Component {
    /// The expression in free latents, with each choice made that the region already decides.
    pub fn simplified(&self, expr: &Expr) -> Expr {
        let (mut expr, mut signs) = (self.resolved(expr), Signs::new(self));
        loop {
            let simpler = expr.rewritten(&mut |part| match Fork::at(part) {
                Some(fork) if fork.relation.is_inequality() => {
                    let holds = signs.of(&fork.subject).decides(fork.relation)?;
                    Some(fork.values[usize::from(!holds)].clone())
                }
                _ => (!part.is_piecewise()).then(|| part.clone()),
            });
            if simpler == expr {
                return expr;
            }
            expr = simpler;
        }
    }

    /// Each region with the expression's form there.
    pub fn cases(self, expr: &Expr, budget: &Budget) -> Result<Vec<(Self, Expr)>> {
        self.wanted_cases(expr, |_| true, budget)
    }

    /// The regions in which a bool is true.
    pub fn restricted(self, condition: &Expr, budget: &Budget) -> Result<Vec<Self>> {
        let cases = self.wanted_cases(condition, |truth| !truth.is_zero(), budget)?;
        Ok(cases.into_iter().map(|(region, _)| region).collect())
    }

    fn wanted_cases(
        self,
        expr: &Expr,
        is_wanted: fn(&Expr) -> bool,
        budget: &Budget,
    ) -> Result<Vec<(Self, Expr)>> {
        let (mut waiting, mut found) = (vec![(self, expr.clone())], Vec::new());
        while let Some((mut region, expr)) = waiting.pop() {
            budget.spend(12).and_then(|()| budget.hold(found.len()))?;
            let expr = region.simplified(&expr);
            if region.is_void() || !is_wanted(&expr) {
                continue;
            }
            let Some(choice) = innermost_choice(&expr) else {
                found.push((region, expr.checked()?));
                continue;
            };
            let Some(fork) = Fork::at(choice) else {
                let floor =
                    region.floor_of(choice.kind().parts().next().expect("a floor has an argument"))?;
                waiting.push((region, replaced(choice, &expr, &floor)));
                continue;
            };
            if !fork.relation.is_inequality() && fork.subject.is_continuous() {
                let is_zero = region.vanishing(&fork.subject)?;
                let truth = if fork.relation == Relation::Zero { is_zero } else { is_zero.complement() };
                region.punctures.insert(fork.subject.clone());
                waiting.push((region, replaced(choice, &expr, &truth)));
                continue;
            }
            let form = |holds: bool| replaced(choice, &expr, &fork.values[usize::from(!holds)]);
            let constraint = match region.judge(&fork.subject, fork.relation)? {
                Judgement::Holds(holds) => {
                    waiting.push((region, form(holds)));
                    continue;
                }
                Judgement::Open(constraint) => constraint,
            };
            let sides = [(constraint.negated(), form(false)), (constraint, form(true))];
            let sides: Vec<_> = sides.into_iter().filter(|(_, form)| is_wanted(form)).collect();
            for (mut region, (constraint, form)) in region.copies(sides.len()).zip(sides) {
                region.impose(constraint)?;
                waiting.push((region, form));
            }
        }
        Ok(found)
    }

    /// Itself, this many times.
    pub fn copies(self, count: usize) -> impl Iterator<Item = Self> {
        let mut original = Some(self);
        (0..count).rev().filter_map(move |left| {
            if left == 0 { original.take() } else { original.as_ref().map(Self::copy) }
        })
    }

    /// The regions in which a bool, or an int of finite range, takes each value.
    pub fn classes(self, key: &Expr, budget: &Budget) -> Result<Vec<(Self, Expr)>> {
        let mut classes = Vec::new();
        for (region, form) in self.cases(key, budget)? {
            if form.constant().is_some() {
                classes.push((region, form));
                continue;
            }
            let [low, high] = region.range(&form).meet(region.range(&region.resolved(key))).ends();
            let (low, high) = (low.ceil(), high.floor());
            if form.is_continuous() || form.is_closed() || !(high - low).is_finite() {
                return Err(Error::new(ErrorKind::Unsupported, "this choice has infinitely many branches")
                    .help("choose by a bool, or by an int of finite range"));
            }
            budget.hold((high - low) as usize)?;
            let least = Expr::from(Rational::from_f64(low).expect("it is finite"));
            for value in (0..=(high - low) as i64).map(|step| &least + Expr::from(step)) {
                let parts = region.copy().restricted(&(&form - &value).is(Relation::Zero), budget)?;
                classes.extend(parts.into_iter().map(|part| (part, value.clone())));
            }
        }
        Ok(classes)
    }

    /// Multiplies the density by an expression where that is positive, and drops the rest.
    pub fn weighed(self, weight: &Expr, budget: &Budget) -> Result<Vec<Self>> {
        if has_floor(weight) {
            let parts =
                self.cases(weight, budget)?.into_iter().map(|(region, form)| region.weighed(&form, budget));
            return Ok(parts.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
        }
        let mut regions = self.restricted(&weight.is(Relation::Positive), budget)?;
        for region in &mut regions {
            let simpler = region.simplified(weight).checked()?;
            region.weight.multiply(&simpler)?;
        }
        regions.retain(|region| !region.is_void());
        Ok(regions)
    }
}
