//! Operations and weights on finite variables, as tables.

use std::cell::Cell;
use std::rc::Rc;

use indexmap::IndexSet;
use smallvec::SmallVec;

use super::super::family::{self, Family, Var};
use super::super::model::{Factor, Table};
use super::blur;
use super::form::{Finite, Form};
use super::rounding::irrational;
use super::{Lowering, unsupported};
use crate::base::{BaseType, Constant, Error, ErrorKind, Operator, Result, limits};
use crate::infer::diagnosis::Ending;

/// Operands are fused into one table while it has no more cells than this.
const MOST_FUSED_CELLS: usize = 512;

/// A cell's value, or why its mass is lost.
pub(super) type Entry<T> = Result<Result<T, Ending>>;

/// The cells over all the variables of some operands.
pub(super) struct Grid {
    pub variables: Vec<Var>,
    operands: SmallVec<[Form; 2]>,
}

fn variables_of(operands: &[Form]) -> Vec<Var> {
    let tables =
        operands.iter().filter_map(|own| if let Form::Finite(table) = own { Some(table) } else { None });
    tables.flat_map(|table| table.variables.iter().copied()).collect::<IndexSet<_>>().into_iter().collect()
}

fn cell_count(variables: &[Var]) -> usize {
    variables.iter().fold(1, |count, variable| count.saturating_mul(variable.states()))
}

impl Grid {
    /// Visits the states and the operands' values in each cell. The last variable varies fastest.
    pub fn for_each(&self, mut visit: impl FnMut(&[u32], &[Constant]) -> Result<()>) -> Result<()> {
        let mut states = vec![0; self.variables.len()];
        let mut values = SmallVec::<[Constant; 2]>::new();
        for _ in 0..cell_count(&self.variables) {
            let state = |own: &Var| {
                self.variables.iter().position(|variable| variable == own).map_or(0, |at| states[at] as usize)
            };
            values.clear();
            values.extend(self.operands.iter().map(|operand| {
                match operand {
                    Form::Finite(table) => table.values
                        [table.variables.iter().fold(0, |cell, own| cell * own.states() + state(own))]
                    .clone(),
                    Form::Known(known) => known.clone(),
                    _ => unreachable!("a grid's operands are discrete"),
                }
            }));
            visit(&states, &values)?;
            for (state, variable) in states.iter_mut().zip(&self.variables).rev() {
                *state = (*state + 1) % variable.states() as u32;
                if *state > 0 {
                    break;
                }
            }
        }
        Ok(())
    }
}

impl Lowering<'_> {
    pub(super) fn count_cells(&mut self, cells: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        if self.cells <= limits::MESSAGE_CELLS {
            return Ok(());
        }
        let message =
            format!("the tables would have more than {} entries", limits::grouped(limits::MESSAGE_CELLS));
        Err(Error::new(ErrorKind::Limit, message).help("use `--engine mh`"))
    }

    pub(super) fn grid(&mut self, operands: &[Form]) -> Result<Grid> {
        let mut operands: SmallVec<[Form; 2]> = operands.into();
        if cell_count(&variables_of(&operands)) > MOST_FUSED_CELLS {
            operands = operands.into_iter().map(|own| self.shared(own)).collect::<Result<_>>()?;
        }
        let variables = variables_of(&operands);
        self.count_cells(cell_count(&variables) - 1).map(|()| Grid { variables, operands })
    }

    /// Notes that a cell of a table loses its mass.
    pub(super) fn lose(&mut self, table: &mut Table, states: &[u32], ending: Ending) {
        let losses = &mut self.lowered.losses;
        let (_, cells) = table.loss.get_or_insert_with(|| {
            losses.push((self.span, ending));
            (losses.len() - 1, Vec::new())
        });
        cells.extend(states);
    }

    pub(super) fn add_table(&mut self, table: Table) -> Result<()> {
        match table.variables[..] {
            [] if table.loss.is_none() => {
                self.scope().ln_constant += table.ln_weights.first().unwrap_or(&f64::NEG_INFINITY)
            }
            [only] if table.loss.is_none() => {
                let mut ln_weights = vec![f64::NEG_INFINITY; only.states()];
                table
                    .states
                    .iter()
                    .zip(table.ln_weights)
                    .for_each(|(state, own)| ln_weights[*state as usize] = own);
                self.add_prior(only, &family::finite(ln_weights), 0.0);
            }
            _ => return self.add_factor(Factor::Table(table)),
        }
        Ok(())
    }

    /// Multiplies by a function of discrete operands, given by its logarithm.
    pub(super) fn weigh(
        &mut self,
        operands: &[Form],
        ln_weight: impl FnMut(&[Constant]) -> Entry<f64>,
    ) -> Result<()> {
        let grid = self.grid(operands)?;
        self.weigh_grid(&grid, ln_weight)
    }

    fn weigh_grid(
        &mut self,
        grid: &Grid,
        mut ln_weight: impl FnMut(&[Constant]) -> Entry<f64>,
    ) -> Result<()> {
        let mut table = Table { variables: grid.variables.clone(), ..Table::default() };
        grid.for_each(|states, values| {
            match ln_weight(values)? {
                Ok(f64::NEG_INFINITY) => {}
                Ok(own) if own.is_finite() => {
                    table.states.extend(states);
                    table.ln_weights.push(own);
                }
                Ok(_) => return Err(unsupported("an infinite density")),
                Err(ending) => self.lose(&mut table, states, ending),
            }
            Ok(())
        })?;
        self.add_table(table)
    }

    /// A function of discrete operands. Where it has no value the mass is lost, and `filler` stands in.
    pub(super) fn function(
        &mut self,
        operands: &[Form],
        filler: Constant,
        value: impl Fn(&[Constant]) -> Entry<Constant>,
    ) -> Result<Form> {
        let (grid, mut values, mut is_partial) = (self.grid(operands)?, Vec::new(), false);
        grid.for_each(|_, operands| {
            let own = value(operands)?;
            is_partial |= own.is_err();
            values.push(own.unwrap_or_else(|_| filler.clone()));
            Ok(())
        })?;
        if is_partial {
            self.weigh_grid(&grid, |operands| Ok(value(operands)?.map(|_| 0.0)))?;
        }
        Ok(match values.iter().all(|own| *own == values[0]) {
            true => Form::Known(values.swap_remove(0)),
            false => Form::Finite(Rc::new(Finite { variables: grid.variables, values, terms: None })),
        })
    }

    pub(super) fn tabulate(&mut self, operator: Operator, operands: &[Form], base: BaseType) -> Result<Form> {
        let (is_rounded, is_close_call) = (Cell::new(false), Cell::new(false));
        let may_be_close = self.lowered.blur.has_rounded_constant;
        let form = self.function(operands, Constant::zero(base), |values| {
            if let Some(lost) = Ending::of_operator(operator, values) {
                return Ok(Err(lost));
            }
            is_close_call.set(is_close_call.get() || (may_be_close && blur::is_close_call(operator, values)));
            match operator.apply(values) {
                Err(error) if error.kind() == ErrorKind::Unsupported => {
                    is_rounded.set(true);
                    irrational(operator, values).map(Ok)
                }
                exact => exact.map(Ok),
            }
        });
        self.lowered.is_rounded |= is_rounded.get();
        self.lowered.blur.has_rounded_constant |= is_rounded.get();
        self.lowered.blur.has_close_call |= is_close_call.get();
        form
    }

    /// A new variable that takes these values.
    pub(super) fn finite_variable(&mut self, values: Vec<Constant>) -> Result<Rc<Finite>> {
        Ok(Rc::new(Finite {
            variables: vec![self.variable(Family::Finite(values.len() as u32))?],
            values,
            terms: None,
        }))
    }

    /// Makes a variable of [`Self::finite_variable`] equal to a discrete form, all of whose values it has.
    pub(super) fn equate_finite(&mut self, head: Var, values: &IndexSet<Constant>, form: Form) -> Result<()> {
        let is_definition = self.scope().locals.last() == Some(&head);
        let grid = Grid {
            variables: variables_of(std::slice::from_ref(&form)),
            operands: smallvec::smallvec![form],
        };
        let mut table =
            Table { variables: [&grid.variables[..], &[head]].concat(), is_definition, ..Table::default() };
        grid.for_each(|states, own| {
            table
                .states
                .extend(states.iter().copied().chain(values.get_index_of(&own[0]).map(|state| state as u32)));
            table.ln_weights.push(0.0);
            Ok(())
        })?;
        self.add_table(table)
    }

    pub(super) fn on_one_variable(&mut self, table: Rc<Finite>) -> Result<Rc<Finite>> {
        if table.variables.len() == 1 {
            return Ok(table);
        }
        let values: IndexSet<_> = table.values.iter().cloned().collect();
        let mut head = self.finite_variable(values.iter().cloned().collect())?;
        Rc::make_mut(&mut head).terms = table.terms.clone();
        self.equate_finite(head.variables[0], &values, Form::Finite(table)).map(|()| head)
    }
}
