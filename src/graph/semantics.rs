//! `P⟦·⟧`: the input measure times the product of all factors, summed over the bound variables.
//!
//! A table of partial assignments is multiplied by one factor at a time. A variable enters it with the
//! values at which some factor can be positive, since all others add nothing to the sum.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::schedule::{Schedule, schedule};
use super::syntax::{Factor, FactorGraph, Node};
use crate::base::budget::Budget;
use crate::base::{BaseType, Constant, Error, ErrorKind, Numbered, Operator, Rational, Result, Value};
use crate::fun::Inputs;
use crate::imp::Names;
use crate::measure::Finite;

pub(crate) type Assignment = crate::measure::state::State<Node, Constant>;
type Table = Finite<Assignment>;
type Values = SmallVec<[Constant; 3]>;

fn values(nodes: &[Node], s: &Assignment) -> Values {
    nodes.iter().map(|node| s.lookup(*node).clone()).collect()
}

/// `y₁ ⊗ y₂`, where it is defined.
fn result(operator: Operator, operands: &[Constant]) -> Result<Option<Constant>> {
    operator.is_defined(operands).then(|| operator.apply(operands)).transpose()
}

fn selected<'s>(v: Node, ys: &[Node], s: &'s Assignment) -> Option<&'s Constant> {
    s.lookup(v).position(ys.len()).map(|position| s.lookup(ys[position]))
}

/// `P⟦e⟧ s` for an edge other than a gate.
fn weight(factor: &Factor, s: &Assignment) -> Result<Rational> {
    let iverson = |holds: bool| Rational::from(i64::from(holds));
    let real = |value: Option<&Constant>| value.and_then(Constant::number).unwrap_or(Rational::ZERO);
    Ok(match factor {
        Factor::Equal(x, y) => iverson(s.lookup(*x) == s.lookup(*y)),
        Factor::Constant(x, c) => iverson(s.lookup(*x) == c),
        Factor::Binop(x, operator, ys) => {
            iverson(result(*operator, &values(ys, s))?.as_ref() == Some(s.lookup(*x)))
        }
        Factor::Sample(x, family, ys) => {
            let mut operands = values(ys, s);
            operands.push(s.lookup(*x).clone());
            real(result(Operator::Pdf(*family), &operands)?.as_ref())
        }
        Factor::Select(x, v, ys) => iverson(selected(*v, ys, s) == Some(s.lookup(*x))),
        Factor::Score(x) => real(Some(s.lookup(*x))).max(Rational::ZERO),
        Factor::Gate(..) => unreachable!("a gate is a sum of its own"),
    })
}

/// The values of the factor's head outside which it is 0.
fn candidates(factor: &Factor, s: &Assignment, most: usize) -> Result<Values> {
    Ok(match factor {
        Factor::Equal(_, y) => values(&[*y], s),
        Factor::Constant(_, c) => smallvec![c.clone()],
        Factor::Binop(_, operator, ys) => result(*operator, &values(ys, s))?.into_iter().collect(),
        Factor::Sample(_, family, ys) => {
            family.masses(&values(ys, s), most)?.into_iter().map(|(value, _)| value).collect()
        }
        Factor::Select(_, v, ys) => selected(*v, ys, s).cloned().into_iter().collect(),
        Factor::Score(_) | Factor::Gate(..) => Values::new(),
    })
}

pub(super) fn unconfined(graph: &FactorGraph, node: Node) -> Error {
    let name = Names::of(&graph.interface).get(node).to_owned();
    Error::new(ErrorKind::Undefined, format!("no factor confines `{name}` to finitely many values"))
}

struct Summation<'a> {
    graph: &'a FactorGraph,
    budget: Budget,
}

impl Summation<'_> {
    /// `P⟦new x̄ in {ē}⟧ s = Σₓ̄ Πᵢ P⟦eᵢ⟧ (s, x̄)`, times the table.
    fn sum_of_product(&self, schedule: &Schedule, mut table: Table) -> Result<Table> {
        for step in &schedule.steps {
            table = self.with_every_value(&step.unlimited, table)?;
            if let Some(edge) = step.edge {
                table =
                    self.multiply(&edge.factor, &step.arms, table).map_err(|error| error.at(edge.span))?;
            }
            if !step.summed.is_empty() {
                let mut sums = Table::with_capacity(table.len());
                for (s, mass) in table.into_masses() {
                    self.budget.spend(1)?;
                    sums.add_mass(s.drop(step.summed.iter().copied()), &mass);
                }
                table = sums;
            }
        }
        Ok(table)
    }

    fn multiply(&self, factor: &Factor, arms: &[Schedule], table: Table) -> Result<Table> {
        self.budget.spend(table.len() as u64)?;
        // P⟦Gate(v, G₁, G₂)⟧ s = (P⟦G₁⟧ s)^[v] (P⟦G₂⟧ s)^[¬v]
        if let Factor::Gate(v, _) = factor {
            let mut parts = [Table::zero(), Table::zero()];
            table
                .into_masses()
                .for_each(|(s, mass)| parts[usize::from(*s.lookup(*v) != true.into())].add_mass(s, &mass));
            let mut used = parts.into_iter().zip(arms).filter(|(part, _)| !part.is_empty());
            return used
                .try_fold(Table::zero(), |sum, (part, arm)| Ok(sum + self.sum_of_product(arm, part)?));
        }
        let mut product = Table::with_capacity(table.len());
        for (s, mass) in table.into_masses() {
            let extensions: SmallVec<[_; 2]> = match factor.head().filter(|x| s.get(*x).is_none()) {
                Some(x) => {
                    let values = candidates(factor, &s, self.budget.points())?;
                    self.budget.hold(product.len() + values.len())?;
                    std::iter::repeat_n(s, values.len())
                        .zip(values)
                        .map(|(s, value)| s.add(x, value))
                        .collect()
                }
                None => smallvec![s],
            };
            for s in extensions {
                let weight = weight(factor, &s)?;
                self.budget.spend(1)?;
                product.add_mass(s, &if weight == Rational::ONE { mass.clone() } else { &mass * &weight });
            }
        }
        Ok(product)
    }

    /// Lets each of the variables that has no value take every value of its type.
    fn with_every_value(&self, nodes: &[Node], mut table: Table) -> Result<Table> {
        for &node in nodes {
            if table.iter().all(|(s, _)| s.get(node).is_some()) {
                continue;
            }
            if self.graph.interface.types[node.index()] != BaseType::Bool {
                return Err(unconfined(self.graph, node));
            }
            self.budget.hold(2 * table.len())?;
            table = table.map(|s| s.clone().add(node, true.into()))
                + table.map(|s| s.clone().add(node, false.into()));
        }
        Ok(table)
    }
}

impl FactorGraph {
    /// `P⟦new summed in G⟧ μ`
    pub(crate) fn transform(&self, input: Table, summed: &[Node], budget: &Budget) -> Result<Table> {
        let schedule = schedule(&self.graph, &[&self.graph.bound, summed].concat());
        let summation = Summation { graph: self, budget: budget.for_width(schedule.widest) };
        summation.sum_of_product(&schedule, summation.with_every_value(&schedule.needs, input)?)
    }

    /// The free variables that are neither inputs nor in the result.
    pub(super) fn hidden_nodes(&self) -> Vec<Node> {
        let kept: FxHashSet<_> =
            self.interface.input_locations().into_iter().chain(self.interface.result.locations()).collect();
        let free = schedule(&self.graph, &self.graph.bound);
        free.limits.into_iter().chain(free.needs).filter(|node| !kept.contains(node)).collect()
    }

    /// The joint measure of the inputs and the result, with every other variable summed out.
    pub(crate) fn measure(
        &self,
        inputs: &Finite<Inputs>,
        budget: &Budget,
    ) -> Result<Finite<(Inputs, Value)>> {
        let interface = &self.interface;
        let table =
            self.transform(inputs.map(|values| interface.lift(values)), &self.hidden_nodes(), budget)?;
        table.into_masses().map(|(s, mass)| Ok((interface.restrict(&s)?, mass))).collect()
    }
}
