//! A picture in Graphviz's DOT language, with each frame and panel as a cluster.

use super::{CONFLICT_COLOUR, Link, Picture, Style};

/// A quoted string in which nothing is read as an escape or an entity.
fn quoted(text: &str) -> String {
    let text = crate::formats::message::printable(text);
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

struct Writer<'a> {
    picture: &'a Picture,
    marks: Vec<Vec<usize>>,
    panels: Vec<Vec<usize>>,
    lines: Vec<String>,
}

pub(crate) fn dot(picture: &Picture) -> String {
    let mut writer = Writer {
        picture,
        marks: picture.marks_by_panel(),
        panels: picture.panels_by_frame(),
        lines: Vec::new(),
    };
    writer.lines.push(
        "graph {\n  compound=true; fontname=\"Helvetica\"; fontsize=11; labeljust=l; ranksep=0.3".to_owned(),
    );
    writer
        .lines
        .push("  node [fontname=\"Helvetica\", fontsize=11, style=filled, height=0.3, width=0.4]".to_owned());
    writer.lines.extend(picture.has_arrows.then(|| "  edge [dir=forward, arrowsize=0.6]".to_owned()));
    writer.panel(0, "  ");
    for link in &picture.links {
        let to_frame = picture.marks[link.to].style == Style::Frame;
        let style =
            if to_frame { format!(" [lhead=cluster_m{}, style=dashed]", link.to) } else { String::new() };
        writer.lines.push(format!("  m{} -- m{}{style}", link.from, link.to));
    }
    writer.lines.extend(picture.conflicts.iter().map(|Link { from, to }| {
        format!("  m{from} -- m{to} [dir=none, style=dashed, color=\"{CONFLICT_COLOUR}\", constraint=false]")
    }));
    writer.lines.join("\n") + "\n}\n"
}

impl Writer<'_> {
    fn panel(&mut self, panel: usize, indent: &str) {
        for index in std::mem::take(&mut self.marks[panel]) {
            let mark = &self.picture.marks[index];
            let (label, (fill, ink)) = (quoted(&mark.label), mark.style.colours());
            if mark.style != Style::Frame {
                let shape =
                    if matches!(mark.style, Style::Variable | Style::Result) { "ellipse" } else { "box" };
                self.lines.push(format!("{indent}m{index} [label={label}, shape={shape}, fillcolor=\"{fill}\", fontcolor=\"{ink}\"]"));
                continue;
            }
            self.lines
                .push(format!("{indent}subgraph cluster_m{index} {{\n{indent}  label={label}; style=solid"));
            // A link can end only at a node, so each frame holds an unseen one, and so does an empty panel.
            self.lines.push(format!("{indent}  m{index} [shape=point, style=invis, width=0, height=0]"));
            for inner in std::mem::take(&mut self.panels[index]) {
                let label = quoted(&self.picture.panels[inner].label);
                self.lines.push(format!(
                    "{indent}  subgraph cluster_p{inner} {{\n{indent}    label={label}; style=dashed"
                ));
                if self.marks[inner].is_empty() {
                    self.lines.push(format!("{indent}    p{inner} [shape=point, style=invis]"));
                }
                self.panel(inner, &format!("{indent}    "));
                self.lines.push(format!("{indent}  }}"));
            }
            self.lines.push(format!("{indent}}}"));
        }
    }
}
