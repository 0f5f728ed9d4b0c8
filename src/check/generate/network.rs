//! Bayesian networks with evidence. Their tables repeat, tie and hold zeros, as random tables of doubles never do.

use crate::check::dice::Dice;

const MOST_NODES: usize = 12;
const MOST_PARENTS: usize = 3;
const MOST_ROWS: usize = 18;

struct Node {
    states: usize,
    parents: Vec<usize>,
    /// The weights of its states, for each state of the parents with the last one changing fastest.
    rows: Vec<Vec<usize>>,
    /// Its state in one possible run, so that the evidence is never zero.
    drawn: usize,
}

impl Node {
    /// Whether it is another reading of the same parents.
    fn repeats(&self, other: &Self) -> bool {
        !self.parents.is_empty() && self.parents == other.parents && self.rows == other.rows
    }
}

fn name(node: usize) -> char {
    char::from(b'a' + node as u8)
}

fn row(dice: &mut Dice, states: usize, has_zeros: bool) -> Vec<usize> {
    let mut weights: Vec<_> = (0..states).map(|_| dice.pick(&[1, 1, 2, 3, 4, 7, 9])).collect();
    if has_zeros && dice.chance(40) {
        let kept = dice.below(states);
        (0..states).filter(|state| *state != kept).for_each(|state| weights[state] *= dice.below(3) / 2);
    }
    weights
}

fn node(dice: &mut Dice, earlier: &[Node], has_zeros: bool) -> Node {
    let (states, parents, rows) = if !earlier.is_empty() && dice.chance(25) {
        // The same table again, as a second reading of one thing or as a step of a chain.
        let latest = earlier.len() - 1;
        let twin = &earlier[if dice.chance(50) { latest } else { dice.below(earlier.len()) }];
        let mut parents = twin.parents.clone();
        if parents.len() == 1 && earlier[parents[0]].states == earlier[latest].states && dice.chance(40) {
            parents[0] = latest;
        }
        (twin.states, parents, twin.rows.clone())
    } else {
        let mut parents: Vec<_> = (0..earlier.len()).collect();
        dice.shuffle(&mut parents);
        parents.truncate(dice.weighted(&[(2, 0), (6, 1), (7, 2), (1, MOST_PARENTS)]));
        let count =
            |parents: &[usize]| parents.iter().map(|parent| earlier[*parent].states).product::<usize>();
        while count(&parents) > MOST_ROWS {
            parents.pop();
        }
        let states = dice.weighted(&[(7, 2), (3, 3), (1, 4)]);
        let rows = (0..count(&parents)).map(|_| row(dice, states, has_zeros)).collect();
        (states, parents, rows)
    };
    let position = parents.iter().fold(0, |at, parent| at * earlier[*parent].states + earlier[*parent].drawn);
    let weights: Vec<(usize, usize)> = Vec::<usize>::clone(&rows[position]).into_iter().zip(0..).collect();
    let mut node = Node { states, drawn: dice.weighted(&weights), parents, rows };
    if let Some(twin) = earlier.iter().find(|twin| node.repeats(twin)).filter(|_| dice.chance(60)) {
        node.drawn = twin.drawn;
    }
    node
}

/// The nodes that are seen, in the order in which they are. Two readings of one thing are often both among them,
/// and so may be something else that they depend on.
fn seen(dice: &mut Dice, nodes: &[Node]) -> Vec<usize> {
    let pairs = (0..nodes.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let readings = pairs.rev().find(|(first, second)| nodes[*second].repeats(&nodes[*first]));
    let mut seen: Vec<_> = match readings.filter(|_| dice.chance(60)) {
        Some((first, second)) => {
            let parents = &nodes[first].parents;
            let known = (parents.len() > 1 && dice.chance(75)).then(|| dice.pick(parents));
            [first, second].into_iter().chain(known).collect()
        }
        None => (0..nodes.len()).collect(),
    };
    dice.shuffle(&mut seen);
    if seen.len() == nodes.len() {
        seen.truncate(dice.weighted(&[(2, 0), (4, 1), (4, 2), (2, 3)]).min(nodes.len() - 1));
    }
    seen
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[| {} |]", elements.collect::<Vec<_>>().join("; "))
}

/// Arrays nested once for each parent.
fn table(rows: &[Vec<usize>], parents: &[usize], nodes: &[Node]) -> String {
    match parents.split_first() {
        None => array(rows[0].iter().map(|weight| format!("{weight}.0"))),
        Some((first, rest)) => {
            array(rows.chunks(rows.len() / nodes[*first].states).map(|part| table(part, rest, nodes)))
        }
    }
}

/// Of up to about `size` nodes.
pub(super) fn program(size: usize, seed: u64) -> String {
    let (mut dice, mut nodes, mut lines) = (Dice::new(seed), Vec::new(), Vec::new());
    let (count, has_zeros) = (2 + dice.below(size.clamp(3, MOST_NODES) - 2), dice.chance(45));
    for index in 0..count {
        let next = node(&mut dice, &nodes, has_zeros);
        let indices: String = next.parents.iter().map(|parent| format!(".[{}]", name(*parent))).collect();
        let weights = table(&next.rows, &next.parents, &nodes);
        lines.push(format!("let {} = sample (Categorical({weights}{indices}))", name(index)));
        nodes.push(next);
    }
    let seen = seen(&mut dice, &nodes);
    let mut hidden: Vec<_> = (0..count).filter(|index| !seen.contains(index)).collect();
    dice.shuffle(&mut hidden);
    lines.extend(seen.iter().map(|index| format!("observe ({} = {})", name(*index), nodes[*index].drawn)));
    if dice.chance(15) {
        let index = dice.pick(&hidden);
        let likelihood =
            array((0..nodes[index].states).map(|_| dice.pick(&["0.25", "0.5", "0.75", "1.0"]).into()));
        lines.push(format!("score {likelihood}.[{}]", name(index)));
    }
    let asked = dice.weighted(&[(4, 1), (3, 2), (1, 3), (2, count)]).min(hidden.len()).min(5);
    lines.push(hidden[..asked].iter().map(|index| name(*index).to_string()).collect::<Vec<_>>().join(", "));
    lines.join("\n") + "\n"
}
