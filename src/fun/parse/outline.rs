//! What the grammar makes of a statement, kept for each sequence of kinds of token.
//!
//! The grammar sees no names and no numbers, and a long program has few different statements without them.
//! So it runs once for each of those, which is most of the time saved on a large generated program.

use std::cell::RefCell;
use std::rc::Rc;

use pest::Parser;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::grammar::{Grammar, Rule};
use super::token::Kind;

/// Longer statements seldom recur, and beyond this many there is little to gain.
const LONGEST_KEPT: usize = 1024;
const MOST_KEPT: usize = 20_000;

/// A rule that matched. It is followed by those within it.
pub(super) struct Node {
    rule: Rule,
    /// The tokens that it covers, counted from the start of the statement.
    first: u32,
    end: u32,
    /// How many nodes it takes, itself included.
    size: u32,
}

/// One rule's match.
#[derive(Clone, Copy)]
pub(super) struct Pair<'i>(pub &'i [Node]);

impl<'i> Pair<'i> {
    pub fn as_rule(&self) -> Rule {
        self.0[0].rule
    }

    pub fn tokens(&self) -> std::ops::Range<usize> {
        self.0[0].first as usize..self.0[0].end as usize
    }

    pub fn into_inner(self) -> smallvec::IntoIter<[Pair<'i>; 4]> {
        let (mut parts, mut rest) = (SmallVec::new(), &self.0[1..self.0[0].size as usize]);
        while let Some(first) = rest.first() {
            parts.push(Pair(rest));
            rest = &rest[first.size as usize..];
        }
        parts.into_iter()
    }
}

#[derive(Default)]
pub(super) struct Outlines(RefCell<FxHashMap<Box<[Kind]>, Outline>>);

type Outline = Rc<[Node]>;

/// The grammar's input.
pub(super) fn spelling(kinds: &[Kind]) -> String {
    kinds.iter().flat_map(|kind| [kind.spelling(), " "]).collect()
}

/// How many tokens end before this offset of the grammar's input.
pub(super) fn tokens_before(spelt: &str, offset: usize) -> usize {
    spelt[..offset].matches(' ').count()
}

fn outline(spelt: &str) -> Option<Outline> {
    let (mut nodes, mut open, mut counted) = (Vec::<Node>::new(), Vec::new(), (0, 0));
    for event in Grammar::parse(Rule::whole_statement, spelt).ok()?.tokens() {
        let (pest::Token::Start { rule, pos } | pest::Token::End { rule, pos }) = &event;
        counted = (pos.pos(), counted.1 + tokens_before(&spelt[counted.0..], pos.pos() - counted.0) as u32);
        if matches!(event, pest::Token::Start { .. }) {
            open.push(nodes.len());
            nodes.push(Node { rule: *rule, first: counted.1, end: 0, size: 0 });
        } else {
            let index = open.pop()?;
            (nodes[index].end, nodes[index].size) = (counted.1, (nodes.len() - index) as u32);
        }
    }
    Some(nodes.into())
}

impl Outlines {
    /// `None` if the grammar rejects the statement.
    pub fn of(&self, kinds: &[Kind]) -> Option<Outline> {
        let mut kept = self.0.borrow_mut();
        if let Some(known) = kept.get(kinds) {
            return Some(known.clone());
        }
        let nodes = outline(&spelling(kinds))?;
        if kinds.len() <= LONGEST_KEPT && kept.len() < MOST_KEPT {
            kept.insert(kinds.into(), nodes.clone());
        }
        Some(nodes)
    }
}
