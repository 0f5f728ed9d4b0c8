//! A factor graph as a picture. A nameless constant is written into the factors that use it.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Link, Mark, Panel, Picture, Style};
use crate::base::name::excerpt;
use crate::graph::syntax::{Factor, FactorGraph, Graph, Node};
use crate::imp::Names;
use crate::imp::print::{application, constant_text};

struct Drawing<'a> {
    graph: &'a FactorGraph,
    names: Names,
    results: FxHashSet<Node>,
    picture: Picture,
    /// The panel of the arm that binds each variable, unless it is free.
    homes: FxHashMap<Node, usize>,
    marks: FxHashMap<Node, usize>,
    constants: FxHashMap<Node, String>,
    /// The variables that have a value on the path being drawn, which tells an observation from a definition.
    defined: FxHashSet<Node>,
}

impl Picture {
    pub fn of_graph(graph: &FactorGraph) -> Self {
        let mut drawing = Drawing {
            graph,
            names: Names::of(&graph.interface),
            results: graph.interface.result.locations().into_iter().collect(),
            picture: Picture { panels: vec![Panel::default()], ..Picture::default() },
            homes: FxHashMap::default(),
            marks: FxHashMap::default(),
            constants: FxHashMap::default(),
            defined: graph.interface.input_locations().into_iter().collect(),
        };
        for input in graph.interface.input_locations() {
            drawing.variable(input);
        }
        drawing.graph(&graph.graph, 0);
        drawing.picture
    }
}

impl Drawing<'_> {
    fn mark(&mut self, label: &str, style: Style, panel: usize) -> usize {
        self.picture.marks.push(Mark { label: excerpt(label).into_owned(), style, panel });
        self.picture.marks.len() - 1
    }

    fn home(&self, node: Node) -> usize {
        self.homes.get(&node).copied().unwrap_or(0)
    }

    fn variable(&mut self, node: Node) -> usize {
        self.marks.get(&node).copied().unwrap_or_else(|| {
            let style = if self.results.contains(&node) { Style::Result } else { Style::Variable };
            let label = self.names.get(node).to_owned();
            let mark = self.mark(&label, style, self.home(node));
            self.marks.insert(node, mark);
            mark
        })
    }

    fn text(&self, node: Node) -> Cow<'_, str> {
        self.constants.get(&node).map_or(self.names.get(node), String::as_str).into()
    }

    fn label(&self, factor: &Factor, is_observation: bool) -> String {
        let arguments: Vec<_> = factor.arguments().map(|node| self.text(node)).collect();
        match factor {
            Factor::Equal(..) => format!("= {}", arguments[0]),
            Factor::Constant(x, c) if is_observation => format!("{} = {}", self.text(*x), constant_text(c)),
            Factor::Constant(_, c) => format!("= {}", constant_text(c)),
            Factor::Binop(_, operator, _) => application(*operator, &arguments),
            Factor::Sample(_, family, _) => format!("{}({})", family.name(), arguments.join(", ")),
            Factor::Select(..) => format!("[{}][{}]", arguments[1..].join("; "), arguments[0]),
            Factor::Score(_) => format!("score {}", arguments[0]),
            Factor::Gate(..) => format!("if {}", arguments[0]),
        }
    }

    /// Returns the variables that the graph defines.
    fn graph(&mut self, graph: &Graph, panel: usize) -> Vec<Node> {
        self.homes.extend(graph.bound.iter().map(|node| (*node, panel)));
        let mut defined = Vec::new();
        for factor in graph.edges.iter().map(|edge| &edge.factor) {
            let (observed, new) = factor.head().map_or((None, None), |x| {
                if self.defined.insert(x) { (None, Some(x)) } else { (Some(x), None) }
            });
            defined.extend(new);
            if let (Factor::Constant(x, constant), Some(_)) = (factor, new)
                && self.home(*x) == panel
                && !self.results.contains(x)
                && !self.graph.interface.labels.contains_key(x)
            {
                self.constants.insert(*x, constant_text(constant));
                continue;
            }
            let style = match factor {
                Factor::Gate(..) => Style::Frame,
                _ if new.is_none() => Style::Observation,
                _ => Style::Factor,
            };
            let mark = self.mark(&self.label(factor, observed.is_some()), style, panel);
            let mut seen = FxHashSet::default();
            for argument in factor.arguments().chain(observed).filter(|node| seen.insert(*node)) {
                if !self.constants.contains_key(&argument) {
                    let from = self.variable(argument);
                    self.picture.links.push(Link { from, to: mark });
                }
            }
            if let Some(x) = new {
                let to = self.variable(x);
                self.picture.links.push(Link { from: mark, to });
            }
            let mut outputs = Vec::new();
            for (arm, side) in factor.arms().iter().zip([true, false]) {
                for node in &outputs {
                    self.defined.remove(node);
                }
                self.picture.panels.push(Panel { label: side.to_string(), frame: Some(mark) });
                outputs = self.graph(arm, self.picture.panels.len() - 1);
            }
            defined.append(&mut outputs);
        }
        defined
    }
}
