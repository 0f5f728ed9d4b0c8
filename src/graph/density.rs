//! `P⟦·⟧` where variables may be continuous: the product of all factors, integrated over the bound variables.
//!
//! A factor that equates reals is a δ. The first to be multiplied in gives its variable a value, and any other on
//! the same variable is solved for a latent. Which comes first depends on the order of the edges, and the result
//! does not. Where a real takes only atoms, its δ is an indicator, and the integral over it is a sum.

use super::schedule::{Schedule, schedule};
use super::semantics::unconfined;
use super::syntax::{Factor, FactorGraph, Node};
use crate::base::{BaseType, Constant, Numbered, Operator, Rational, Result, Scalar, Value};
use crate::measure::{Densities, Measure, Mixture, Term};

type Assignment = crate::measure::state::State<Node, Term>;
type Inputs = Vec<Value<Term>>;
type Table = Mixture<Assignment>;

fn values(nodes: &[Node], s: &Assignment) -> Vec<Term> {
    nodes.iter().map(|node| s.lookup(*node).clone()).collect()
}

fn has_value(table: &Table, node: Node) -> bool {
    table.points().all(|s| s.get(node).is_some())
}

struct Integration<'a> {
    graph: &'a FactorGraph,
    densities: &'a Densities,
}

impl Integration<'_> {
    /// `P⟦new x̄ in {ē}⟧ s = ∫ Πᵢ P⟦eᵢ⟧ (s, x̄) dx̄`, times the table.
    fn integral_of_product(&self, schedule: &Schedule, mut table: Table) -> Result<Table> {
        for step in &schedule.steps {
            table = self.with_every_value(&step.unlimited, table)?;
            if let Some(edge) = step.edge {
                let tidied = self.densities.tidy(table, |s, image| s.map(image));
                table = tidied
                    .and_then(|own| self.multiply(&edge.factor, &step.arms, own))
                    .map_err(|e| e.at(edge.span))?;
            }
            table = self.densities.pure(table, |s| Ok(s.drop(step.summed.iter().copied())))?;
        }
        Ok(table)
    }

    fn multiply(&self, factor: &Factor, arms: &[Schedule], table: Table) -> Result<Table> {
        let densities = self.densities;
        match factor {
            Factor::Equal(x, y) => self.equate(*x, table, |s| Ok(s.lookup(*y).clone())),
            Factor::Constant(x, c) => self.equate(*x, table, |_| Ok(c.clone().into())),
            Factor::Binop(x, operator, ys) => {
                let defined = self.in_domain(*operator, table, |s| values(ys, s))?;
                self.equate(*x, defined, |s| Term::apply(*operator, &values(ys, s)))
            }
            Factor::Sample(x, family, ys) if has_value(&table, *x) => {
                let (pdf, operands) =
                    (Operator::Pdf(*family), |s: &_| [values(ys, s), values(&[*x], s)].concat());
                self.weigh(self.in_domain(pdf, table, operands)?, |s| Term::apply(pdf, &operands(s)))
            }
            Factor::Sample(x, family, ys) => {
                let drawn = densities.extend(table, |s| densities.distribution(*family, &values(ys, s)))?;
                densities.pure(drawn, |(s, value)| Ok(s.add(*x, value)))
            }
            Factor::Select(x, v, ys) => densities.choose(
                table,
                |s| s.lookup(*v).as_index(ys.len()),
                |index, part| match index.position(ys.len()) {
                    Some(position) => self.equate(*x, part, |s| Ok(s.lookup(ys[position]).clone())),
                    None => Ok(Table::from_iter([])),
                },
            ),
            Factor::Score(x) => self.weigh(table, |s| Ok(s.lookup(*x).clone())),
            Factor::Gate(v, _) => densities.choose(
                table,
                |s| s.lookup(*v).clone(),
                |holds, part| {
                    self.integral_of_product(&arms[usize::from(*holds != Constant::Bool(true))], part)
                },
            ),
        }
    }

    /// Multiplies by `δ(x - value)`, or by `[x = value]` where that is discrete.
    fn equate(&self, x: Node, table: Table, value: impl Fn(&Assignment) -> Result<Term>) -> Result<Table> {
        if !has_value(&table, x) {
            return self.densities.pure(table, |s| value(&s).map(|own| s.add(x, own)));
        }
        let is_real = self.graph.interface.types[x.index()] == BaseType::Real;
        let comparison = if is_real { Operator::Subtract } else { Operator::Equal };
        self.densities.times_delta(table, |s| Term::apply(comparison, &[s.lookup(x).clone(), value(s)?]))
    }

    fn in_domain(
        &self,
        operator: Operator,
        table: Table,
        operands: impl Fn(&Assignment) -> Vec<Term>,
    ) -> Result<Table> {
        if operator.is_partial() {
            self.densities.times_delta(table, |s| Term::in_domain(operator, &operands(s)))
        } else {
            Ok(table)
        }
    }

    fn weigh(&self, table: Table, weight: impl Fn(&Assignment) -> Result<Term>) -> Result<Table> {
        let weighed = self.densities.extend(table, |s| self.densities.weight(&weight(s)?))?;
        self.densities.pure(weighed, |(s, ())| Ok(s))
    }

    /// Lets each of the variables that has no value take every value of its type.
    fn with_every_value(&self, nodes: &[Node], mut table: Table) -> Result<Table> {
        for &node in nodes {
            if has_value(&table, node) {
                continue;
            }
            if self.graph.interface.types[node.index()] != BaseType::Bool {
                return Err(unconfined(self.graph, node));
            }
            let both = self
                .densities
                .extend(table, |_| Ok([false, true].map(|b| (b, Rational::ONE)).into_iter().collect()))?;
            table = self.densities.pure(both, |(s, holds)| Ok(s.add(node, Constant::Bool(holds).into())))?;
        }
        Ok(table)
    }
}

impl FactorGraph {
    /// `P⟦G⟧ μ`, with the `hidden` variables integrated out.
    pub(crate) fn transform_density(
        &self,
        densities: &Densities,
        input: Table,
        hidden: &[Node],
    ) -> Result<Table> {
        let schedule = schedule(&self.graph, &[&self.graph.bound, hidden].concat());
        let integration = Integration { graph: self, densities };
        integration.integral_of_product(&schedule, integration.with_every_value(&schedule.needs, input)?)
    }

    /// The joint measure of the inputs and the result, with every other variable integrated out.
    pub(crate) fn density(
        &self,
        densities: &Densities,
        inputs: Mixture<Inputs>,
    ) -> Result<Mixture<(Inputs, Value<Term>)>> {
        let lifted = densities.pure(inputs, |values| Ok(self.interface.lift(&values)))?;
        let table = self.transform_density(densities, lifted, &self.hidden_nodes())?;
        densities.pure(table, |s| self.interface.restrict(&s))
    }
}
