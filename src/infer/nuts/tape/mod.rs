//! Terms compiled for evaluation, with gradients in reverse mode.
//!
//! Nodes of one kind and depth form a `batch`, so a loop over data that elaboration unrolled runs as a loop again.

mod batch;
mod column;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::term::{Form, Function, Id, Store, Term};
use batch::Batch;
pub(crate) use batch::Kernel;
use column::Column;
pub(super) use column::dot;

/// A sum of more terms than this is a batch of its own.
const MOST_COLUMNS: usize = 24;

#[derive(Clone, Debug)]
pub(crate) struct Tape {
    pub batches: Vec<Batch>,
    /// The slot of each output.
    outputs: Vec<usize>,
    /// With the constants in place.
    blank: Memory,
}

/// What one evaluation works in. The inputs are its first values.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    pub values: Vec<f64>,
    slopes: Vec<f64>,
    pub adjoints: Vec<f64>,
    /// While this is set, each mixture is only the one of its terms that this picks.
    pub lot: Option<u64>,
}

/// What the nodes of a batch have in common.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    depth: u32,
    kernel: Kernel,
    /// The number of operands, or the node itself if it stands alone.
    shape: usize,
}

fn kernel(form: &Form) -> Option<Kernel> {
    Some(match form {
        Form::Linear(_, parts) if parts.len() > MOST_COLUMNS => Kernel::Total,
        Form::Linear(_, parts) if !parts.is_empty() => Kernel::Linear,
        Form::Product(_) => Kernel::Product,
        Form::Max(_) => Kernel::Max,
        Form::Call(function, _) => Kernel::Call(*function),
        Form::Choice(_) => Kernel::Choice,
        Form::LnSum(_) => Kernel::LnSum,
        _ => return None,
    })
}

impl Tape {
    /// The outputs hold no latents. Gradients are taken along the first `varied` of the inputs.
    pub(super) fn new(store: &Store, outputs: &[Term], [varied, inputs]: [usize; 2]) -> Self {
        let roots: Vec<_> = outputs.iter().map(|output| store.id(*output)).collect();
        let mut nodes = store.post_order(roots.iter().copied(), |form| form.operands());
        nodes.sort_unstable();
        let (mut slots, mut depths) = (vec![0; store.len()], vec![0; store.len()]);
        let mut is_varied = vec![false; store.len()];
        let mut blank = Memory { values: vec![0.0; inputs], ..Memory::default() };
        let mut groups = IndexMap::<Likeness, Vec<Id>, FxBuildHasher>::default();
        for id in nodes {
            let (form, at) = (store.form(id), id as usize);
            let operands = form.operands();
            match (kernel(&form), form) {
                (Some(kernel), _) => {
                    depths[at] =
                        operands.iter().fold(0, |depth, operand| depth.max(depths[*operand as usize] + 1));
                    is_varied[at] = operands.iter().any(|operand| is_varied[*operand as usize]);
                    let shape = if kernel == Kernel::Total { at } else { operands.len() };
                    groups.entry(Likeness { depth: depths[at], kernel, shape }).or_default().push(id);
                }
                (_, Form::Input(position)) => {
                    (slots[at], is_varied[at]) = (position as u32, position < varied)
                }
                _ => {
                    slots[at] = blank.values.len() as u32;
                    blank.values.push(store.term(id).constant().expect("every latent has been replaced"));
                }
            }
        }
        groups.sort_by(|a, _, b, _| a.depth.cmp(&b.depth));
        let batch = |(Likeness { kernel, .. }, ids): (Likeness, Vec<Id>)| {
            let (first, first_slope) = (blank.values.len(), blank.slopes.len());
            ids.iter().zip(first..).for_each(|(id, slot)| slots[*id as usize] = slot as u32);
            blank.values.resize(first + ids.len(), 0.0);
            let (forms, mut offsets): (Vec<_>, _) =
                (ids.iter().map(|id| store.form(*id)).collect(), Vec::new());
            let rows: Vec<_> = forms.iter().map(Form::operands).collect();
            blank.slopes.resize(first_slope + rows.len() * rows[0].len(), 0.0);
            for (row, form) in forms.iter().enumerate() {
                if let Form::Linear(offset, parts) = form {
                    offsets.push(offset.0);
                    let places = blank.slopes[first_slope + row..].iter_mut().step_by(rows.len());
                    places.zip(parts.iter()).for_each(|(slope, (_, factor))| *slope = factor.0);
                }
            }
            let columns: Vec<Vec<Id>> = match kernel {
                Kernel::Total => vec![rows[0].to_vec()],
                _ => (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect(),
            };
            Batch {
                kernel,
                slots: first..blank.values.len(),
                is_varied: columns.iter().map(|ids| ids.iter().any(|id| is_varied[*id as usize])).collect(),
                columns: columns
                    .iter()
                    .map(|ids| Column::of(ids.iter().map(|id| slots[*id as usize]).collect()))
                    .collect(),
                slopes: first_slope..blank.slopes.len(),
                offsets,
            }
        };
        let batches = groups.into_iter().map(batch).collect();
        blank.adjoints = vec![0.0; blank.values.len()];
        Self { batches, outputs: roots.iter().map(|id| slots[*id as usize] as usize).collect(), blank }
    }

    pub(super) fn memory(&self) -> Memory {
        self.blank.clone()
    }

    /// About how many nanoseconds a gradient takes.
    pub(super) fn cost(&self) -> usize {
        self.batches.iter().map(Batch::cost).sum()
    }

    pub(super) fn has_mixtures(&self) -> bool {
        self.batches.iter().any(|batch| batch.kernel == Kernel::LnSum)
    }

    pub(super) fn calls(&self, is_wanted: fn(Function) -> bool) -> bool {
        self.batches.iter().any(|batch| matches!(batch.kernel, Kernel::Call(function) if is_wanted(function)))
    }

    pub(super) fn forward(&self, memory: &mut Memory) {
        self.batches
            .iter()
            .for_each(|batch| batch.forward(&mut memory.values, &mut memory.slopes, memory.lot));
    }

    pub(super) fn output(&self, memory: &Memory, position: usize) -> f64 {
        memory.values[self.outputs[position]]
    }

    /// After [`Self::forward`], leaves the gradient of the first output in the first adjoints.
    pub(super) fn backward(&self, memory: &mut Memory) {
        memory.adjoints.fill(0.0);
        memory.adjoints[self.outputs[0]] = 1.0;
        self.batches.iter().rev().for_each(|batch| batch.backward(&mut memory.adjoints, &memory.slopes));
    }

    /// For each slot, by how many paths the first output depends on it.
    pub(super) fn paths(&self) -> Vec<f64> {
        let mut memory = self.memory();
        memory.slopes.fill(1.0);
        self.backward(&mut memory);
        memory.adjoints
    }
}
