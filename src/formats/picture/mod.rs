//! Drawings of graphs whose parts nest in boxes, as DOT or as SVG.

mod dot;
mod events;
mod factor_graph;
mod layers;
mod layout;
mod svg;

pub(crate) use dot::dot;
pub(crate) use svg::svg;

const CONFLICT_COLOUR: &str = "#c0392b";

/// An acyclic graph of marks, drawn from the top down.
#[derive(Default)]
pub(crate) struct Picture {
    marks: Vec<Mark>,
    /// The first is the whole picture, and a panel comes after the one that holds it.
    panels: Vec<Panel>,
    links: Vec<Link>,
    has_arrows: bool,
    /// Pairs that exclude each other. They take no part in the layout.
    conflicts: Vec<Link>,
}

struct Mark {
    label: String,
    style: Style,
    panel: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Variable,
    /// A variable in the program's result.
    Result,
    Factor,
    Observation,
    /// A box around panels that stand side by side.
    Frame,
}

#[derive(Default)]
struct Panel {
    label: String,
    /// The mark that holds it.
    frame: Option<usize>,
}

struct Link {
    from: usize,
    to: usize,
}

impl Picture {
    fn marks_by_panel(&self) -> Vec<Vec<usize>> {
        let mut marks = vec![Vec::new(); self.panels.len()];
        self.marks.iter().enumerate().for_each(|(index, mark)| marks[mark.panel].push(index));
        marks
    }

    fn panels_by_frame(&self) -> Vec<Vec<usize>> {
        let mut panels = vec![Vec::new(); self.marks.len()];
        for (index, panel) in self.panels.iter().enumerate() {
            panel.frame.into_iter().for_each(|frame| panels[frame].push(index));
        }
        panels
    }
}

impl Style {
    /// The colours of the inside and of the text.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Self::Variable => ("#ffffff", "#1a1a1a"),
            Self::Result => ("#cfe4fa", "#1a1a1a"),
            Self::Factor => ("#30343b", "#ffffff"),
            Self::Observation => ("#a8402a", "#ffffff"),
            Self::Frame => ("#f6f6f2", "#555555"),
        }
    }
}
