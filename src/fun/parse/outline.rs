//! What the grammar makes of a statement, kept for each sequence of kinds of token.
//!
//! The grammar sees no names and no numbers, and a long program has few different statements without them.
//! So it runs once for each of those, which is most of the time saved on a large generated program. A
//! thread keeps them from one program to the next, since a check parses the same statements many times.

use std::cell::RefCell;
use std::rc::Rc;

use pest::Parser;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::grammar::{Grammar, Rule};
use super::token::Kind;

/// Longer statements seldom recur. Once those that are kept have so many tokens, they make way for new ones.
const LONGEST_KEPT: usize = 1024;
const MOST_TOKENS_KEPT: usize = 100_000;

/// These say nothing when they have one part, which then takes their place.
const WRAPPERS: [Rule; 7] = [
    Rule::application,
    Rule::pattern,
    Rule::tuple_pattern,
    Rule::annotated_pattern,
    Rule::cons_pattern,
    Rule::binding_pattern,
    Rule::case_pattern,
];

/// A rule that matched.
pub(super) struct Node {
    rule: Rule,
    /// The tokens that it covers, counted from the start of the statement.
    first: u32,
    end: u32,
    parts: Box<[Node]>,
}

/// One rule's match.
#[derive(Clone, Copy)]
pub(super) struct Pair<'i>(pub &'i Node);

impl<'i> Pair<'i> {
    pub fn as_rule(&self) -> Rule {
        self.0.rule
    }

    pub fn tokens(&self) -> std::ops::Range<usize> {
        self.0.first as usize..self.0.end as usize
    }

    pub fn into_inner(self) -> impl DoubleEndedIterator<Item = Pair<'i>> + ExactSizeIterator {
        self.0.parts.iter().map(Pair)
    }

    pub fn parts(self) -> SmallVec<[Pair<'i>; 4]> {
        self.into_inner().collect()
    }
}

#[derive(Default)]
struct Kept {
    outlines: FxHashMap<Box<[Kind]>, Outline>,
    tokens: usize,
}

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

type Outline = Rc<Node>;

/// The grammar's input.
pub(super) fn spelling(kinds: &[Kind]) -> String {
    kinds.iter().flat_map(|kind| [kind.spelling(), " "]).collect()
}

/// How many tokens end before this offset of the grammar's input.
pub(super) fn tokens_before(spelt: &str, offset: usize) -> usize {
    spelt[..offset].matches(' ').count()
}

fn outline(spelt: &str) -> Option<Outline> {
    // Each open rule has its first token, and the place in `nodes` where its parts begin.
    let (mut nodes, mut open, mut counted) = (Vec::<Node>::new(), Vec::new(), (0, 0));
    for event in Grammar::parse(Rule::whole_statement, spelt).ok()?.tokens() {
        let (pest::Token::Start { rule, pos } | pest::Token::End { rule, pos }) = &event;
        counted = (pos.pos(), counted.1 + tokens_before(&spelt[counted.0..], pos.pos() - counted.0) as u32);
        if matches!(event, pest::Token::Start { .. }) {
            open.push((counted.1, nodes.len()));
            continue;
        }
        let (first, start) = open.pop()?;
        if nodes.len() != start + 1 || !WRAPPERS.contains(rule) {
            let parts = nodes.drain(start..).collect();
            nodes.push(Node { rule: *rule, first, end: counted.1, parts });
        }
    }
    nodes.into_iter().next().map(Rc::new)
}

/// `None` if the grammar rejects the statement.
pub(super) fn outline_of(kinds: &[Kind]) -> Option<Outline> {
    KEPT.with_borrow_mut(|kept| {
        if let Some(known) = kept.outlines.get(kinds) {
            return Some(known.clone());
        }
        let nodes = outline(&spelling(kinds))?;
        if kinds.len() <= LONGEST_KEPT {
            if kept.tokens > MOST_TOKENS_KEPT {
                *kept = Kept::default();
            }
            kept.tokens += kinds.len();
            kept.outlines.insert(kinds.into(), nodes.clone());
        }
        Some(nodes)
    })
}
