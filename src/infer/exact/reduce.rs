//! Cuts a model down to what one question needs: the factors that can change its answer, on the states that can occur.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::tables::{Factor, Row, Scope, Tables, Var, advance};
use super::{Session, Technique};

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
fn relevant<'a>(question: &Question<'a>, session: &Session) -> (Vec<Var>, Vec<&'a Factor>) {
    let Question { tables, weights, asked, reach, .. } = *question;
    let mut seen = rustc_hash::FxHashSet::default();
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
        && !session.chooses(Technique::Pruning, true)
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
pub(super) fn reduce<'a>(question: &Question<'a>, session: &Session) -> Option<Reduced<'a>> {
    let (in_play, factors) = relevant(question, session);
    let (tables, place) =
        (question.tables, |variable: Var| in_play.binary_search(&variable).expect("it is in play"));
    let factors: Vec<_> = factors
        .into_iter()
        .map(|factor| Placed { factor, scope: variables(factor).map(place).collect() })
        .collect();
    let size_of = |variable: &Var| {
        tables.sizes.get(*variable).copied().or(question.extra).expect("only the extra variable has no size")
    };
    let starts: Vec<_> = std::iter::once(0)
        .chain(in_play.iter().map(size_of))
        .scan(0, |start, size| Some((*start += size, *start).1))
        .collect();
    let mut domains = Domains { rows: &tables.rows, is_alive: vec![true; starts[in_play.len()]], starts };
    let has_zeros = |placed: &Placed| {
        let size = placed.factor.child.map_or(1, |child| tables.sizes[child]);
        placed.factor.rows.iter().any(|row| tables.rows[*row as usize].entries.len() < size)
    };
    if factors.iter().any(has_zeros)
        && session.chooses(Technique::Propagation, true)
        && !domains.propagate(&factors)
    {
        return None;
    }

    let (mut sizes, mut numbers, mut new_states) =
        (Vec::new(), Vec::with_capacity(in_play.len()), vec![0; domains.is_alive.len()]);
    for slots in domains.starts.windows(2).map(|ends| ends[0]..ends[1]) {
        let size = slots
            .filter(|slot| domains.is_alive[*slot])
            .zip(0..)
            .map(|(slot, state)| new_states[slot] = state)
            .count();
        numbers.push((size > 1).then(|| (sizes.len(), sizes.push(size)).0));
    }
    let mut last_use = rustc_hash::FxHashMap::<u32, u32>::default();
    let leaf = |placed: &Placed| {
        let mut strides: Scope = Scope::from_elem(0, placed.scope.len());
        let mut cells = 1;
        for (stride, variable) in strides.iter_mut().zip(&placed.scope).rev() {
            (*stride, cells) = (cells, cells * numbers[*variable].map_or(1, |number| sizes[number]));
        }
        let (mut rows, mut entries) =
            (SmallVec::<[u32; 4]>::new(), Vec::with_capacity(placed.factor.rows.len().max(2)));
        domains.for_each_entry(placed, |slots, row, position| {
            if entries.last().is_none_or(|last: &Entry| rows[last.row as usize] != row) {
                let known = match placed.factor.rows.len() {
                    ..=16 => rows.iter().position(|own| *own == row).map(|local| local as u32),
                    _ => Some(*last_use.entry(row).or_insert(rows.len() as u32))
                        .filter(|local| (*local as usize) < rows.len()),
                };
                entries.push(Entry {
                    offset: 0,
                    row: known.unwrap_or_else(|| (rows.len() as u32, rows.push(row)).0),
                    position: 0,
                });
            } else {
                entries.push(entries[entries.len() - 1]);
            }
            let entry = entries.last_mut().expect("just pushed");
            (entry.offset, entry.position) = (
                slots.iter().zip(&strides).map(|(slot, stride)| new_states[*slot] * stride).sum(),
                position as u32,
            );
        });
        if placed.factor.rows.len() > 16 {
            last_use = Default::default();
        }
        Leaf { scope: placed.scope.iter().filter_map(|variable| numbers[*variable]).collect(), rows, entries }
    };
    let leaves: Vec<_> = factors.iter().map(leaf).collect();
    let survivors = |index: usize| {
        (0..domains.size(index) as u32)
            .filter(|state| domains.is_alive[domains.starts[index] + *state as usize])
            .collect()
    };
    let asked = question
        .asked
        .iter()
        .map(|variable| (numbers[place(*variable)], survivors(place(*variable))))
        .collect();
    leaves.iter().all(|leaf| !leaf.entries.is_empty()).then_some(Reduced {
        rows: &tables.rows,
        sizes,
        leaves,
        asked,
    })
}
