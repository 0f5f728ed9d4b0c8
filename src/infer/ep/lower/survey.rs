//! What lowering must know of a node before it gets there: how often it is used, and whether an observation fixes it.
//!
//! A node that is fixed becomes a constant, and its draw a likelihood. That is exact, where a message could not be.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{BaseType, Constant, Numbered, Operator};
use crate::graph::FactorGraph;
use crate::graph::syntax::{Factor, Graph, Node};

#[derive(Clone)]
pub(super) struct Pin {
    pub value: Constant,
    /// The logarithm of the slope of the observed real in this node.
    pub ln_slope: f64,
    /// The node that is observed.
    pub origin: Node,
}

pub(super) struct Survey {
    pub uses: Vec<u32>,
    pub pins: FxHashMap<Node, Pin>,
    /// The nodes that an arm copies to a fixed result, and that are already made to fit it.
    pub fitted: FxHashSet<Node>,
}

struct Surveyor<'a> {
    types: &'a [BaseType],
    /// The factor that defines each node on the path so far, which for a result of a gate is that gate, and its graph.
    definitions: Vec<Option<(&'a Factor, &'a Graph)>>,
    found: Survey,
}

/// A node in the result counts as used this many times, so that it is never fused away.
pub(super) const RESULT_USES: u32 = 2;

impl Survey {
    pub fn of(graph: &FactorGraph) -> Self {
        let types = &graph.interface.types;
        let found =
            Self { uses: vec![0; types.len()], pins: FxHashMap::default(), fitted: FxHashSet::default() };
        let mut surveyor = Surveyor { types, definitions: vec![None; types.len()], found };
        surveyor.read(&graph.graph, false);
        graph
            .interface
            .result
            .locations()
            .into_iter()
            .for_each(|node| surveyor.found.uses[node.index()] += RESULT_USES);
        surveyor.found
    }
}

impl<'a> Surveyor<'a> {
    /// Gives the nodes that an arm defines for the graph around it.
    fn read(&mut self, graph: &'a Graph, is_arm: bool) -> Vec<Node> {
        let mut defined = Vec::new();
        for factor in graph.edges.iter().map(|edge| &edge.factor) {
            factor.arguments().for_each(|node| self.found.uses[node.index()] += 1);
            let mut heads = smallvec::SmallVec::<[Node; 1]>::from_iter(factor.head());
            for arm in factor.arms() {
                heads = self.read(arm, true).into();
                heads.iter().for_each(|head| self.definitions[head.index()] = None);
            }
            for head in heads {
                if let (Factor::Constant(_, value), Some(_)) = (factor, self.definitions[head.index()]) {
                    self.found.uses[head.index()] += 1;
                    self.trace(head, Pin { value: value.clone(), ln_slope: 0.0, origin: head }, graph);
                } else {
                    self.definitions[head.index()] = Some((factor, graph));
                    defined.extend(is_arm.then_some(head));
                }
            }
        }
        let bound: FxHashSet<_> = graph.bound.iter().collect();
        defined.retain(|node| !bound.contains(node));
        defined
    }

    fn constant(&self, node: Node) -> Option<&'a Constant> {
        if let Some((Factor::Constant(_, constant), _)) = self.definitions[node.index()] {
            Some(constant)
        } else {
            None
        }
    }

    /// Follows an observed value back through what can be undone, within one graph. True if it fixes a node.
    fn trace(&mut self, mut node: Node, mut pin: Pin, graph: &Graph) -> bool {
        loop {
            let Some((factor, _)) =
                self.definitions[node.index()].filter(|(_, home)| std::ptr::eq(*home, graph))
            else {
                return false;
            };
            let is_local =
                |own: &Node| self.definitions[own.index()].is_some_and(|(_, home)| std::ptr::eq(home, graph));
            if let Some((operand, earlier)) =
                self.undone(factor, &pin).filter(|(operand, _)| is_local(operand))
            {
                (node, pin) = (operand, earlier);
                continue;
            }
            let is_worth_it = matches!(factor, Factor::Sample(..) | Factor::Gate(..) | Factor::Select(..))
                || (self.types[node.index()] == BaseType::Real && !matches!(factor, Factor::Constant(..)));
            if !is_worth_it || self.found.pins.contains_key(&node) {
                return false;
            }
            self.trace_into_arms(factor, node, &pin);
            self.found.pins.insert(node, pin);
            return true;
        }
    }

    fn trace_into_arms(&mut self, gate: &Factor, result: Node, pin: &Pin) {
        for arm in gate.arms() {
            for edge in arm.edges.iter().rev() {
                match edge.factor {
                    Factor::Equal(target, source) if target == result => {
                        if self.trace(source, pin.clone(), arm) {
                            self.found.fitted.insert(source);
                        }
                        break;
                    }
                    _ => {}
                }
            }
        }
    }

    /// The one operand that is not a constant, and what it must be for the result to be as it is fixed.
    fn undone(&self, factor: &Factor, pin: &Pin) -> Option<(Node, Pin)> {
        use Operator::*;
        let (operator, operands) = match factor {
            Factor::Equal(_, source) => return Some((*source, pin.clone())),
            Factor::Binop(_, operator, operands) => (*operator, &operands[..]),
            _ => return None,
        };
        let with = |value: Option<Constant>, ln_factor: f64| {
            Some(Pin { value: value?, ln_slope: pin.ln_slope + ln_factor, origin: pin.origin })
        };
        let (operand, known, is_first) = match *operands {
            [only] if matches!(operator, Not | Negate) => {
                return Some((only, with(operator.apply(std::slice::from_ref(&pin.value)).ok(), 0.0)?));
            }
            [a, b] => self
                .constant(b)
                .map(|known| (a, known, true))
                .or_else(|| Some((b, self.constant(a)?, false)))?,
            _ => return None,
        };
        let apply =
            |operator: Operator, a: &Constant, b: &Constant| operator.apply(&[a.clone(), b.clone()]).ok();
        let (value, is_real, holds) =
            (&pin.value, known.base_type() == BaseType::Real, pin.value == Constant::Bool(operator == Equal));
        let earlier = match operator {
            Add => with(apply(Subtract, value, known), 0.0),
            Subtract if is_first => with(apply(Add, value, known), 0.0),
            Subtract => with(apply(Subtract, known, value), 0.0),
            Multiply if is_real => with(apply(Divide, value, known), known.number()?.abs().ln()),
            Divide if is_real && is_first && !known.is_zero() => {
                with(apply(Multiply, value, known), -known.number()?.abs().ln())
            }
            Equal | NotEqual if holds && !is_real => with(Some(known.clone()), 0.0),
            _ => None,
        };
        Some((operand, earlier?))
    }
}
