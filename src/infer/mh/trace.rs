//! A run of the program, changed in place. A change recomputes only what depends on it, and is undone as cheaply.

use smallvec::SmallVec;

use super::arithmetic::{Arithmetic, Weighed};
use super::worklist::Worklist;
use crate::base::{BaseType, Constant, Error, ErrorKind, Operator, Result};
use crate::infer::chains::graph::{Graph, Id, Node, Op};

#[derive(Clone, PartialEq)]
pub(crate) struct Slot<V, W> {
    pub value: V,
    pub weight: W,
    pub status: Status,
}

/// It fills a word, since copying a slot just after one of its bytes was written stalls the processor.
#[derive(Clone, Copy, PartialEq)]
#[repr(u64)]
pub(crate) enum Status {
    /// Its arm is not taken.
    Absent,
    Present,
    /// Its weight is a penalty.
    Broken,
}

type SlotOf<A> = Slot<<A as Arithmetic>::Value, <A as Arithmetic>::Weight>;

/// What a change wants of a sample.
#[derive(Clone, Copy, PartialEq)]
enum Intent {
    Keep,
    Redraw,
    /// It has been given a value.
    Given,
}

/// What a change does to the density of the run.
pub(crate) struct Change<W> {
    /// The ratio of new to old over the scores, and the samples that keep their values or were given one.
    pub kept: W,
    /// The density of the samples drawn afresh, and that of those which they replace or which are gone.
    pub drawn: W,
    pub dropped: W,
    /// How many samples the run had, and has now.
    pub sizes: [usize; 2],
}

pub(crate) struct Trace<'g, A: Arithmetic> {
    pub graph: &'g Graph,
    pub arithmetic: A,
    pub slots: Vec<SlotOf<A>>,
    /// The samples that are part of the run, and the position of each node among them.
    pub sites: Vec<Id>,
    positions: Vec<u32>,
    /// How many weights are penalties.
    pub broken: usize,
    /// The nodes at which a run was seen to leave an operation's domain.
    pub losses: Vec<Id>,
    /// The node at which a run was last given up because a number had left the range of doubles.
    pub overflow: Option<Id>,
    /// How many nodes have been evaluated.
    pub work: u64,
    stale: Worklist,
    /// What the change has overwritten, and the position here of each node that it holds.
    undo: Vec<(usize, SlotOf<A>)>,
    saved_at: Vec<u32>,
    intents: Vec<Intent>,
    marked: Vec<Id>,
}

impl<'g, A: Arithmetic> Trace<'g, A> {
    /// With no node evaluated yet: [`Self::redraw_all`] makes the first run.
    pub fn new(graph: &'g Graph, arithmetic: A) -> Self {
        let (slots, count) = (vec![Self::inactive(); graph.nodes.len()], graph.nodes.len());
        let (sites, losses, undo, marked) = Default::default();
        let (positions, saved_at, stale) = (vec![0; count], vec![0; count], Worklist::new(count));
        Self {
            graph,
            arithmetic,
            slots,
            sites,
            positions,
            broken: 0,
            losses,
            overflow: None,
            work: 0,
            stale,
            undo,
            saved_at,
            intents: vec![Intent::Keep; count],
            marked,
        }
    }

    /// The same run, with another source of chance.
    pub fn with(&self, arithmetic: A) -> Self {
        let (slots, sites, positions) = (self.slots.clone(), self.sites.clone(), self.positions.clone());
        Self { slots, sites, positions, ..Self::new(self.graph, arithmetic) }
    }

    fn inactive() -> SlotOf<A> {
        Slot { value: A::constant(&false.into()), weight: A::ONE, status: Status::Absent }
    }

    pub fn value(&self, id: Id) -> &A::Value {
        &self.slots[id as usize].value
    }

    /// Its value before the change that is being made.
    fn old_value(&self, id: Id) -> &A::Value {
        self.undo
            .get(self.saved_at[id as usize] as usize)
            .filter(|(own, _)| *own == id as usize)
            .map_or_else(|| self.value(id), |(_, old)| &old.value)
    }

    #[inline(always)]
    fn save(&mut self, id: Id) {
        self.saved_at[id as usize] = self.undo.len() as u32;
        self.undo.push((id as usize, self.slots[id as usize].clone()));
    }

    fn mark(&mut self, site: Id, intent: Intent) {
        self.intents[site as usize] = intent;
        self.marked.push(site);
        self.stale.insert(site);
    }

    pub fn redraw(&mut self, site: Id) {
        self.mark(site, Intent::Redraw);
    }

    pub fn give(&mut self, site: Id, value: A::Value) {
        self.save(site);
        self.slots[site as usize].value = value;
        self.graph
            .dependents(self.graph.node(site))
            .iter()
            .for_each(|dependent| self.stale.insert(*dependent));
        self.mark(site, Intent::Given);
    }

    /// Has every node evaluated again, as a full run does.
    pub fn invalidate(&mut self) {
        (0..self.slots.len() as Id).for_each(|id| self.stale.insert(id));
    }

    pub fn redraw_all(&mut self) {
        self.invalidate();
        self.graph.sites.iter().for_each(|site| self.redraw(*site));
    }

    /// Brings up to date what depends on the change, in order. `None` if the new run has weight 0.
    /// Either way, [`Self::settle`] must follow. With `carries`, Gaussian samples move with their parameters.
    pub fn propagate(&mut self, carries: bool) -> Result<Option<Change<A::Weight>>> {
        let graph = self.graph;
        let mut change =
            Change { kept: A::ONE, drawn: A::ONE, dropped: A::ONE, sizes: [self.sites.len(); 2] };
        while let Some(id) = self.stale.pop() {
            let (node, was_active) = (graph.node(id), self.slots[id as usize].status != Status::Absent);
            let is_active = node.arm.is_none_or(|arm| A::is_zero(self.value(arm), true));
            if !is_active && !was_active {
                continue;
            }
            let (is_site, intent) = (matches!(node.op, Op::Sample(_)), self.intents[id as usize]);
            let is_replaced = is_site && (is_active != was_active || intent == Intent::Redraw);
            let is_carried = carries && !is_replaced && intent == Intent::Keep && node.op.is_gaussian();
            let new = if is_active {
                self.evaluate(id, node, is_replaced, is_carried)
                    .map_err(|e| e.at(graph.spans[id as usize]))?
            } else {
                Some(Self::inactive())
            };
            let Some(Slot { value, weight, status }) = new else { return Ok(None) };
            if intent != Intent::Given {
                self.save(id);
            }
            let old = &mut self.slots[id as usize];
            if is_replaced && status != Status::Broken && old.status != Status::Broken {
                A::rescale(&mut change.drawn, &weight, &A::ONE);
                A::rescale(&mut change.dropped, &old.weight, &A::ONE);
            } else if !is_carried {
                // A carried sample's change of density is just what its Jacobian makes up for.
                A::rescale(&mut change.kept, &weight, &old.weight);
            }
            if is_site {
                change.sizes[1] = change.sizes[1] + usize::from(is_active) - usize::from(was_active);
            }
            // A penalty depends on how far a comparison is from holding, and not only on whether it does.
            if value != old.value
                || is_active != was_active
                || (self.broken > 0 && node.base == BaseType::Bool)
            {
                graph.dependents(node).iter().for_each(|dependent| self.stale.insert(*dependent));
            }
            (old.value, old.weight, old.status) = (value, weight, status);
        }
        Ok(Some(change))
    }

    /// `None` where the weight is 0.
    #[inline(always)]
    fn evaluate(
        &mut self,
        id: Id,
        node: &Node,
        is_fresh: bool,
        is_carried: bool,
    ) -> Result<Option<SlotOf<A>>> {
        let (graph, inputs) = (self.graph, self.graph.inputs(node));
        let (few, many);
        let input = |position: usize| self.value(inputs[position]).clone();
        let values: &[A::Value] = match inputs.len() {
            count @ 1..=3 => {
                few = [input(0), input(count / 2), input(count - 1)];
                &few[..count]
            }
            _ if node.op == Op::Select => &[],
            count => {
                many = (0..count).map(input).collect::<Vec<_>>();
                &many
            }
        };
        let plain = |value: Option<A::Value>| {
            value.map_or((None, Weighed::Lost), |value| (Some(value), Weighed::Positive(A::ONE)))
        };
        let test = |holds: bool| (None, if holds { Weighed::Positive(A::ONE) } else { Weighed::Zero });
        self.work += 1;
        let (value, weighed) = match &node.op {
            Op::Sample(family) => {
                let (parameters, old) = (values, &self.slots[id as usize].value);
                let value = match is_carried {
                    _ if is_fresh => self.arithmetic.draw(*family, parameters)?,
                    true => A::carried(
                        *family,
                        &[inputs[0], inputs[1]].map(|own| self.old_value(own).clone()),
                        parameters,
                        old,
                    ),
                    false => Some(old.clone()),
                };
                let weighed =
                    value.as_ref().map_or(Ok(Weighed::Lost), |x| A::density(node, *family, parameters, x))?;
                // Not even a search lets a sample leave its support.
                if matches!(weighed, Weighed::Zero) {
                    return Ok(None);
                }
                (value, weighed)
            }
            Op::Density(family) => {
                (None, A::density(node, *family, &values[..values.len() - 1], &values[values.len() - 1])?)
            }
            Op::Apply(operator) => {
                let are_continuous =
                    node.is_continuous || inputs.iter().any(|input| graph.node(*input).is_continuous);
                plain(A::apply(node, *operator, values, are_continuous)?)
            }
            Op::Constant(constant) => plain(Some(A::constant(constant))),
            Op::Copy => plain(Some(self.value(inputs[0]).clone())),
            Op::Select => plain(
                A::position(self.value(inputs[0]), inputs.len() - 1)
                    .map(|at| self.value(inputs[1 + at]).clone()),
            ),
            Op::Arm(holds) => {
                plain(Some(A::constant(&(A::is_zero(self.value(inputs[0]), true) == *holds).into())))
            }
            Op::Join => plain(Some(
                self.value(inputs[if A::is_zero(self.value(inputs[0]), true) { 1 } else { 2 }]).clone(),
            )),
            Op::Observe => {
                test(A::is_zero(self.value(inputs[0]), graph.node(inputs[0]).base == BaseType::Bool))
            }
            Op::Score => (None, A::score(self.value(inputs[0]))),
            Op::Jacobian if !A::is_zero(self.value(inputs[0]), false) => {
                (None, self.over_size(node, self.value(inputs[0]))?)
            }
            Op::Jacobian if !A::is_zero(self.value(inputs[1]), false) => test(false),
            Op::Miss if self.value(inputs[0]) != self.value(inputs[1]) => test(false),
            Op::Jacobian | Op::Miss => {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    "this observed real has an atom at 0 beside its density",
                )
                .help("use `--engine oracle`"));
            }
        };
        let (weight, status) = match weighed {
            Weighed::Positive(weight) => (weight, Status::Present),
            other => match self.fallen(id, matches!(other, Weighed::Lost)) {
                Some(penalty) => (penalty, Status::Broken),
                None => return Ok(None),
            },
        };
        let value = value.unwrap_or_else(|| A::constant(&Constant::Bool(true)));
        Ok(Some(Slot { value, weight, status }))
    }

    fn over_size(&self, node: &Node, slope: &A::Value) -> Result<Weighed<A::Weight>> {
        let size = A::apply(node, Operator::Abs, std::slice::from_ref(slope), true)?;
        let Some(Weighed::Positive(size)) = size.as_ref().map(A::score) else { return Ok(Weighed::Zero) };
        let mut weight = A::ONE;
        A::rescale(&mut weight, &A::ONE, &size);
        Ok(Weighed::Positive(weight))
    }

    /// The penalty for a node whose weight is 0, if a valid run is being sought.
    #[cold]
    fn fallen(&mut self, id: Id, is_lost: bool) -> Option<A::Weight> {
        let (graph, node) = (self.graph, self.graph.node(id));
        let weighed = if node.op == Op::Observe { graph.node(graph.inputs(node)[0]) } else { node };
        let values: SmallVec<[_; 3]> =
            graph.inputs(weighed).iter().take(4).map(|own| self.value(*own).clone()).collect();
        let penalty = self.arithmetic.penalty(&node.op, &values);
        if A::is_out_of_range(node, &values, &self.slots[id as usize].weight) {
            self.overflow = Some(id);
            return penalty;
        }
        if is_lost
            && penalty.is_none()
            && !self.losses.iter().any(|own| graph.spans[*own as usize] == graph.spans[id as usize])
        {
            self.losses.push(id);
        }
        penalty
    }

    /// Keeps the change, or undoes it.
    pub fn settle(&mut self, keeps: bool) {
        while self.stale.pop().is_some() {}
        while let Some((id, old)) = self.undo.pop() {
            if !keeps {
                self.slots[id] = old;
            } else if self.slots[id].status != old.status {
                self.recount(id, old.status);
            }
        }
        while let Some(site) = self.marked.pop() {
            self.intents[site as usize] = Intent::Keep;
        }
    }

    /// Takes note that a node's status has changed for good.
    fn recount(&mut self, id: usize, old: Status) {
        let new = self.slots[id].status;
        self.broken = self.broken + usize::from(new == Status::Broken) - usize::from(old == Status::Broken);
        match (&self.graph.nodes[id].op, old, new) {
            (Op::Sample(_), Status::Absent, _) => {
                self.positions[id] = self.sites.len() as u32;
                self.sites.push(id as Id);
            }
            (Op::Sample(_), _, Status::Absent) => {
                let position = self.positions[id];
                self.sites.swap_remove(position as usize);
                self.sites
                    .get(position as usize)
                    .inspect(|moved| self.positions[**moved as usize] = position);
            }
            _ => {}
        }
    }
}
