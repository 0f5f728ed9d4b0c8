//! From Imp to nodes, and from those, once the observations are solved, to a sorted list with nothing to spare.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::op::{Id, Op, Results};
use crate::base::{BaseType, Constant, Error, ErrorKind, Numbered, Operator, Result, Span};
use crate::imp::Program;
use crate::imp::syntax::{Command, Loc, Statement};

pub(super) struct Draft {
    pub op: Op,
    pub inputs: SmallVec<[Id; 3]>,
    pub arm: Option<Id>,
    pub base: BaseType,
    pub span: Span,
    /// Where it would like to stand. A node that is added later takes the place of the one that it serves.
    pub rank: Id,
}

pub(super) struct Builder {
    pub drafts: Vec<Draft>,
    /// The node that holds each location.
    pub at: Vec<Id>,
    /// For each arm and each join, the two arms of its conditional.
    pub arms: FxHashMap<Id, [Id; 2]>,
}

impl Builder {
    pub fn of(program: &Program) -> Self {
        let mut builder = Self {
            drafts: Vec::new(),
            at: vec![0; program.interface.types.len()],
            arms: FxHashMap::default(),
        };
        builder.block(&program.body, None, &program.interface.types);
        builder
    }

    pub fn draft(&self, id: Id) -> &Draft {
        &self.drafts[id as usize]
    }

    pub fn push(&mut self, draft: Draft) -> Id {
        self.drafts.push(draft);
        self.drafts.len() as Id - 1
    }

    /// Gives the locations that it assigns, if it is an arm.
    fn block(&mut self, body: &[Statement], arm: Option<Id>, types: &[BaseType]) -> Vec<Loc> {
        let mut assigned = Vec::new();
        for Statement { command, span, .. } in body {
            let inputs: SmallVec<_> = command.reads().map(|location| self.at[location.index()]).collect();
            let add = |builder: &mut Self, op, inputs, base| {
                builder.push(Draft { op, inputs, arm, base, span: *span, rank: builder.drafts.len() as Id })
            };
            let op = match command {
                Command::Constant(_, constant) => Op::Constant(constant.clone()),
                Command::Copy(..) => Op::Copy,
                Command::Apply(_, operator, _) => Op::Apply(*operator),
                Command::Sample(_, family, _) => Op::Sample(*family),
                Command::Select(..) => Op::Select,
                Command::Observe(_) => Op::Observe,
                Command::Score(_) => Op::Score,
                Command::If(_, branches) => {
                    let arms =
                        [true, false].map(|holds| add(self, Op::Arm(holds), inputs.clone(), BaseType::Bool));
                    self.arms.extend(arms.map(|own| (own, arms)));
                    let locals: rustc_hash::FxHashSet<_> = branches[0].locals.iter().collect();
                    let results = self
                        .block(&branches[0].body, Some(arms[0]), types)
                        .into_iter()
                        .filter(|own| !locals.contains(own));
                    let results: Vec<_> =
                        results.map(|location| (location, self.at[location.index()])).collect();
                    self.block(&branches[1].body, Some(arms[1]), types);
                    for (location, first) in results {
                        let sides = smallvec::smallvec![inputs[0], first, self.at[location.index()]];
                        self.at[location.index()] = add(self, Op::Join, sides, types[location.index()]);
                        self.arms.insert(self.at[location.index()], arms);
                        assigned.extend(arm.map(|_| location));
                    }
                    continue;
                }
            };
            let id = add(
                self,
                op,
                inputs,
                command.target().map_or(BaseType::Bool, |target| types[target.index()]),
            );
            command.target().into_iter().for_each(|target| self.at[target.index()] = id);
            assigned.extend(arm.and(command.target()));
        }
        assigned
    }

    /// Every node after those that it depends on, and otherwise by rank.
    fn sorted(&self) -> Result<Vec<Id>> {
        let (mut waiting, mut dependents) =
            (vec![0; self.drafts.len()], vec![SmallVec::<[Id; 2]>::new(); self.drafts.len()]);
        for (draft, id) in self.drafts.iter().zip(0..) {
            for source in draft.inputs.iter().chain(&draft.arm) {
                dependents[*source as usize].push(id);
                waiting[id as usize] += 1;
            }
        }
        let entry = |id: Id| Reverse((self.draft(id).rank, id));
        let (mut ready, mut order): (BinaryHeap<_>, _) = (
            (0..self.drafts.len() as Id).filter(|id| waiting[*id as usize] == 0).map(entry).collect(),
            Vec::new(),
        );
        while let Some(Reverse((_, id))) = ready.pop() {
            order.push(id);
            for &dependent in &dependents[id as usize] {
                waiting[dependent as usize] -= 1;
                ready.extend((waiting[dependent as usize] == 0).then(|| entry(dependent)));
            }
        }
        match self.drafts.iter().zip(waiting).find(|(draft, left)| *left > 0 && draft.op == Op::Jacobian) {
            _ if order.len() == self.drafts.len() => Ok(order),
            stuck => {
                let error = Error::new(
                    ErrorKind::Unsupported,
                    "this observation fixes a sample that decides the observation itself",
                )
                .help("observe it with some noise, as in `observe value (Gaussian(0.0, 0.01))`");
                Err(stuck.map_or(error.clone(), |(draft, _)| error.at(draft.span)))
            }
        }
    }

    /// Folds what is constant, skips copies, and scores a `pdf` by its logarithm, which cannot underflow.
    fn simplify(&mut self, order: &[Id]) -> Vec<Id> {
        let mut alias: Vec<Id> = (0..self.drafts.len() as Id).collect();
        for &id in order {
            let inputs: SmallVec<_> =
                self.draft(id).inputs.iter().map(|input| alias[*input as usize]).collect();
            let constant = |input: &Id| {
                if let Op::Constant(own) = &self.draft(*input).op { Some(own.clone()) } else { None }
            };
            let known: Option<Vec<Constant>> = inputs.iter().map(constant).collect();
            let (op, inputs) = match (&self.draft(id).op, known) {
                (Op::Apply(operator), Some(known)) => operator
                    .apply(&known)
                    .map_or((Op::Apply(*operator), inputs), |own| (Op::Constant(own), SmallVec::new())),
                (Op::Observe, Some(known)) if known[0].is_zero() => {
                    (Op::Constant(true.into()), SmallVec::new())
                }
                (Op::Jacobian, _)
                    if constant(&inputs[0]).is_some_and(|slope| slope.to_f64().abs() == 1.0) =>
                {
                    (Op::Constant(true.into()), SmallVec::new())
                }
                (Op::Score, _) => match self.draft(inputs[0]) {
                    Draft { op: Op::Apply(Operator::Pdf(family)), inputs, .. } => {
                        (Op::Density(*family), inputs.clone())
                    }
                    _ => (Op::Score, inputs),
                },
                (other, _) => (other.clone(), inputs),
            };
            let draft = &mut self.drafts[id as usize];
            match op {
                Op::Copy => alias[id as usize] = inputs[0],
                Op::Constant(_) => draft.arm = None,
                _ => {}
            }
            (draft.op, draft.inputs) = (op, inputs);
        }
        alias
    }

    /// The nodes that matter, in order, and the results among them.
    pub fn finish(mut self, results: Results) -> Result<(Vec<Draft>, Results)> {
        let order = self.sorted()?;
        let alias = self.simplify(&order);
        let mut is_needed = vec![false; self.drafts.len()];
        results.iter().for_each(|(_, id)| is_needed[alias[*id as usize] as usize] = true);
        let scored: rustc_hash::FxHashSet<_> = self
            .drafts
            .iter()
            .filter(|draft| matches!(draft.op, Op::Density(_)))
            .map(|draft| (draft.arm, &draft.inputs))
            .collect();
        for &id in order.iter().rev() {
            let draft = self.draft(id);
            is_needed[id as usize] |= match &draft.op {
                Op::Apply(Operator::Pdf(_)) => !scored.contains(&(draft.arm, &draft.inputs)),
                Op::Apply(operator) => operator.is_partial(),
                other => !matches!(other, Op::Constant(_) | Op::Copy | Op::Arm(_) | Op::Join),
            };
            if is_needed[id as usize] {
                draft.inputs.iter().chain(&draft.arm).for_each(|source| is_needed[*source as usize] = true);
            }
        }
        let (mut position, mut drafts) = (vec![0; self.drafts.len()], Vec::new());
        for id in order.into_iter().filter(|id| is_needed[*id as usize]) {
            let old = &self.drafts[id as usize];
            position[id as usize] = drafts.len() as Id;
            let inputs = old.inputs.iter().map(|input| position[*input as usize]).collect();
            drafts.push(Draft {
                op: old.op.clone(),
                inputs,
                arm: old.arm.map(|arm| position[arm as usize]),
                ..*old
            });
        }
        Ok((
            drafts,
            results
                .into_iter()
                .map(|(location, id)| (location, position[alias[id as usize] as usize]))
                .collect(),
        ))
    }
}
