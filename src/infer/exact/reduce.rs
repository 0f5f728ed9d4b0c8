//! Cuts a model down to what one question needs: the factors that can change its answer, on the states that can occur.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::context::{Context, Technique};
use super::tables::{Factor, Row, Scope, Tables, Var, advance};

/// What to sum: a product of factors, over every variable but `kept`.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub tables: &'a Tables,
    pub weights: &'a [&'a Factor],
    /// The variables whose states matter, jointly or one by one.
    pub asked: &'a [Var],
    /// Definitions beyond this many steps from the weights and the asked variables are left out.
    /// That can only enlarge the support.
    pub reach: usize,
    /// The size of a variable after the model's own, which has no definition.
    pub extra: Option<usize>,
}

/// One weight of one row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub offset: usize,
    /// An index into [`Leaf::rows`].
    pub row: u32,
    pub position: u32,
}

/// A factor on the states that can occur, as its positive cells.
pub(super) struct Leaf {
    pub scope: Scope,
    /// The different rows that it uses.
    pub rows: SmallVec<[u32; 4]>,
    pub entries: Vec<Entry>,
}

/// Its variables are numbered afresh, in their original order, and each has at least two states.
pub(super) struct Reduced<'a> {
    pub rows: &'a [Row],
    pub sizes: Vec<usize>,
    pub leaves: Vec<Leaf>,
    /// For each asked variable, its new number if it has one, and the original states that are left.
    pub asked: Vec<(Option<Var>, Vec<u32>)>,
}

fn variables(factor: &Factor) -> impl Iterator<Item = Var> {
    factor.parents.iter().copied().chain(factor.child)
}

/// The variables in play, in order, and the factors. A definition that nothing depends on sums to 1.
fn relevant<'a>(question: &Question<'a>, context: &Context) -> (Vec<Var>, Vec<&'a Factor>) {
    let Question { tables, weights, asked, reach, .. } = *question;
    let mut seen = FxHashSet::default();
    let roots = weights.iter().flat_map(|factor| variables(factor)).chain(asked.iter().copied());
    let mut frontier: VecDeque<_> = roots.filter(|variable| seen.insert(*variable)).collect();
    let mut defined = Vec::new();
    while let Some(variable) = frontier.pop_front().filter(|_| defined.len() < reach) {
        if let Some(definition) = tables.definitions.get(variable) {
            defined.push(variable);
            frontier.extend(definition.parents.iter().filter(|parent| seen.insert(**parent)));
        }
    }
    if defined.len() < tables.definitions.len()
        && reach == usize::MAX
        && !context.chooses(Technique::Pruning, true)
    {
        defined = (0..tables.definitions.len()).collect();
        seen.extend(&defined);
    }
    let mut in_play: Vec<_> = seen.into_iter().collect();
    in_play.sort_unstable();
    defined.sort_unstable();
    (
        in_play,
        defined
            .into_iter()
            .map(|variable| &tables.definitions[variable])
            .chain(weights.iter().copied())
            .collect(),
    )
}

/// Which states of each variable in play are still possible, all in one array.
struct Domains<'a> {
    rows: &'a [Row],
    starts: Vec<usize>,
    is_alive: Vec<bool>,
}

/// A factor with its variables as indices into those in play.
struct Placed<'a> {
    factor: &'a Factor,
    scope: Scope,
}

impl Domains<'_> {
    fn size(&self, variable: usize) -> usize {
        self.starts[variable + 1] - self.starts[variable]
    }

    /// Visits each positive cell whose states are all alive, with those states as indices into `is_alive`.
    fn for_each_entry(&self, Placed { factor, scope }: &Placed, mut visit: impl FnMut(&[usize], u32, usize)) {
        let parents = factor.parents.len();
        let (mut states, mut slots): (Scope, Scope) =
            (Scope::from_elem(0, parents), scope.iter().map(|variable| self.starts[*variable]).collect());
        for &row in &factor.rows {
            if slots[..parents].iter().all(|slot| self.is_alive[*slot]) {
                for (position, (state, _)) in self.rows[row as usize].entries.iter().enumerate() {
                    if let Some(child) = scope.get(parents) {
                        slots[parents] = self.starts[*child] + *state as usize;
                    }
                    if slots.get(parents).is_none_or(|slot| self.is_alive[*slot]) {
                        visit(&slots, row, position);
                    }
                }
            }
            let changed = advance(&mut states, |dimension| self.size(scope[dimension])).unwrap_or(parents);
            (changed..parents)
                .for_each(|dimension| slots[dimension] = self.starts[scope[dimension]] + states[dimension]);
        }
    }

    /// Removes each state that some factor gives no weight, until none is left to remove. False if a factor is all zero.
    fn propagate(&mut self, factors: &[Placed]) -> bool {
        let mut users = vec![SmallVec::<[u32; 4]>::new(); self.starts.len() - 1];
        factors.iter().zip(0..).for_each(|(placed, index)| {
            placed.scope.iter().for_each(|variable| users[*variable].push(index))
        });
        let (mut queue, mut is_queued): (VecDeque<u32>, _) =
            ((0..factors.len() as u32).collect(), vec![true; factors.len()]);
        let mut is_supported = vec![false; self.is_alive.len()];
        // A long chain could be swept once for each state that it loses, which would cost more than it saves.
        let mut visits_left = 8 * factors.len();
        while let Some(index) = queue.pop_front().filter(|_| visits_left > 0) {
            let (placed, mut is_positive) = (&factors[index as usize], false);
            visits_left -= 1;
            self.for_each_entry(placed, |slots, _, _| {
                is_positive = true;
                slots.iter().for_each(|slot| is_supported[*slot] = true);
            });
            if !is_positive {
                return false;
            }
            for &variable in &placed.scope {
                let mut has_shrunk = false;
                for slot in self.starts[variable]..self.starts[variable + 1] {
                    let is_supported = std::mem::take(&mut is_supported[slot]);
                    has_shrunk |= std::mem::replace(&mut self.is_alive[slot], is_supported) && !is_supported;
                }
                let woken = users[variable].iter().filter(|_| has_shrunk);
                queue.extend(woken.filter(|user| !std::mem::replace(&mut is_queued[**user as usize], true)));
            }
            is_queued[index as usize] = false;
        }
        true
    }
}

/// `None` if the sum is seen to be zero.
pub(super) fn reduce<'a>(question: &Question<'a>, context: &Context) -> Option<Reduced<'a>> {
    let (in_play, factors) = relevant(question, context);
    let (tables, place) =
        (question.tables, |variable: Var| in_play.binary_search(&variable).expect("it is in play"));
    let factors: Vec<_> = factors
        .into_iter()
        .map(|factor| Placed { factor, scope: variables(factor).map(place).collect() })
        .collect();
    let size_of = |variable: &Var| {
        tables.sizes.get(*variable).copied().or(question.extra).expect("only the extra variable has no size")
    };
    let mut starts = vec![0];
    in_play.iter().for_each(|variable| starts.push(starts[starts.len() - 1] + size_of(variable)));
    let mut domains = Domains { rows: &tables.rows, is_alive: vec![true; starts[in_play.len()]], starts };
    let has_zeros = |placed: &Placed| {
        let size = placed.factor.child.map_or(1, |child| tables.sizes[child]);
        placed.factor.rows.iter().any(|row| tables.rows[*row as usize].entries.len() < size)
    };
    if factors.iter().any(has_zeros)
        && context.chooses(Technique::Propagation, true)
        && !domains.propagate(&factors)
    {
        return None;
    }

    let numbering = Numbering::new(&domains);
    let leaves: Vec<_> = factors.iter().map(|placed| numbering.leaf(&domains, placed)).collect();
    let survivors = |index: usize| {
        (0..domains.size(index) as u32)
            .filter(|state| domains.is_alive[domains.starts[index] + *state as usize])
            .collect()
    };
    let asked = question
        .asked
        .iter()
        .map(|variable| (numbering.variables[place(*variable)], survivors(place(*variable))))
        .collect();
    let is_positive = leaves.iter().all(|leaf| !leaf.entries.is_empty());
    is_positive.then_some(Reduced { rows: &tables.rows, sizes: numbering.sizes, leaves, asked })
}

/// New numbers for the states that are alive, and for the variables that have several.
struct Numbering {
    variables: Vec<Option<Var>>,
    states: Vec<usize>,
    sizes: Vec<usize>,
}

impl Numbering {
    fn new(domains: &Domains) -> Self {
        let mut numbering =
            Self { variables: Vec::new(), states: vec![0; domains.is_alive.len()], sizes: Vec::new() };
        for slots in domains.starts.windows(2).map(|ends| ends[0]..ends[1]) {
            let mut size = 0;
            for slot in slots.filter(|slot| domains.is_alive[*slot]) {
                (numbering.states[slot], size) = (size, size + 1);
            }
            numbering.variables.push((size > 1).then_some(numbering.sizes.len()));
            numbering.sizes.extend((size > 1).then_some(size));
        }
        numbering
    }

    fn leaf(&self, domains: &Domains, placed: &Placed) -> Leaf {
        let (mut strides, mut cells) = (Scope::from_elem(0, placed.scope.len()), 1);
        for (stride, variable) in strides.iter_mut().zip(&placed.scope).rev() {
            (*stride, cells) =
                (cells, cells * self.variables[*variable].map_or(1, |number| self.sizes[number]));
        }
        let (mut rows, mut entries) =
            (SmallVec::<[u32; 4]>::new(), Vec::with_capacity(placed.factor.rows.len().max(2)));
        let (mut places, mut latest) = (FxHashMap::default(), 0);
        domains.for_each_entry(placed, |slots, row, position| {
            if rows.get(latest) != Some(&row) {
                // A search is quicker than hashing in the many small tables of a long program.
                latest = match placed.factor.rows.len() {
                    ..=16 => rows.iter().position(|own| *own == row).unwrap_or(rows.len()),
                    _ => *places.entry(row).or_insert(rows.len()),
                };
                rows.extend((latest == rows.len()).then_some(row));
            }
            let offset = slots.iter().zip(&strides).map(|(slot, stride)| self.states[*slot] * stride).sum();
            entries.push(Entry { offset, row: latest as u32, position: position as u32 });
        });
        Leaf {
            scope: placed.scope.iter().filter_map(|variable| self.variables[*variable]).collect(),
            rows,
            entries,
        }
    }
}
