//! Draws the chains of calls as a flame graph: plain SVG, with no script.
//!
//! The inferno crate does this too, but its licence, the CDDL, would bind whoever passes the command on.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::names::Names;
use super::samples::{Call, Samples, Worker};
use crate::cli::output::harmless;

/// What each graph starts with, so that one may be written over.
pub const START: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"hornc-profile\"";

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 10.0;
const ROW: f64 = 18.0;
const HEADING: f64 = 56.0;
const LETTER: f64 = 7.3;
const NARROWEST: f64 = 0.5;

/// The name and the hue of each kind of box.
const KINDS: [(&str, u32); 4] = [("compiled", 30), ("interpreted", 275), ("built-in", 130), ("engine", 205)];

#[derive(Default)]
struct Node<'a> {
    time: u64,
    callees: BTreeMap<&'a Call, Node<'a>>,
}

struct Drawing<'a> {
    names: &'a Names<'a>,
    whole: f64,
    /// The left edge, the width and the row of each box, and then its kind, name and description.
    boxes: Vec<([f64; 3], usize, String, String)>,
}

/// Text stays text: this goes only between tags, and has no control characters.
fn escaped(text: &str) -> String {
    harmless(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Drawing<'_> {
    fn add_callees(&mut self, node: &Node, mut left: f64, row: f64) {
        for (call, callee) in &node.callees {
            let share = callee.time as f64 / self.whole;
            let width = share * (WIDTH - 2.0 * MARGIN);
            if width >= NARROWEST {
                let (name, place) = (self.names.name(&call.worker), self.names.place(&call.worker));
                let kind = match call.worker {
                    Worker::Predicate(_) => usize::from(call.why.is_some()),
                    Worker::Builtin(..) => 2,
                    Worker::Engine(_) => 3,
                };
                let why = call.why.map(|why| format!("interpreted: {why}")).unwrap_or_default();
                let mut details = vec![name.clone(), format!("{:.1}%", 100.0 * share), place, why];
                details.retain(|detail| !detail.is_empty());
                self.boxes.push(([left, width, row], kind, name, details.join(", ")));
                self.add_callees(callee, left, row + 1.0);
            }
            left += width;
        }
    }
}

pub fn render(samples: &Samples, names: &Names, title: &str) -> String {
    let mut root = Node::default();
    for (chain, &time) in &samples.times {
        root.time += time;
        let mut node = &mut root;
        for call in chain {
            node = node.callees.entry(call).or_default();
            node.time += time;
        }
    }
    let mut drawing = Drawing { names, whole: root.time.max(1) as f64, boxes: Vec::new() };
    drawing.add_callees(&root, MARGIN, 1.0);
    let height =
        HEADING + MARGIN + ROW * drawing.boxes.iter().map(|([.., row], ..)| *row).fold(0.0, f64::max);
    let mut svg = format!(
        "{START} width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" font-family=\"monospace\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"{MARGIN}\" y=\"20\" font-size=\"15\">{}: {:.2} s of processor time</text>\n",
        escaped(title),
        root.time as f64 / 1e6
    );
    for ((kind, hue), x) in KINDS.iter().zip((10..).step_by(120)) {
        let _ = writeln!(
            svg,
            "<rect x=\"{x}\" y=\"30\" width=\"12\" height=\"12\" fill=\"hsl({hue},75%,75%)\"/><text x=\"{}\" y=\"40\">{kind}</text>",
            x + 17
        );
    }
    for ([x, width, row], kind, name, details) in &drawing.boxes {
        let (y, room) = (height - MARGIN - ROW * row, ((width - 6.0) / LETTER) as usize);
        // A predicate has the same shade wherever it stands.
        let (hue, light) = (KINDS[*kind].1, 68 + name.bytes().map(u32::from).sum::<u32>() % 14);
        let label = match name.chars().count() {
            length if length <= room => name.clone(),
            _ if room < 3 => String::new(),
            _ => name.chars().take(room - 1).chain(['…']).collect(),
        };
        let _ = writeln!(
            svg,
            "<g><title>{}</title><rect x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{ROW}\" \
             fill=\"hsl({hue},75%,{light}%)\" stroke=\"white\" stroke-width=\"0.5\"/><text x=\"{:.1}\" y=\"{}\">{}</text></g>",
            escaped(details),
            x + 3.0,
            y + 13.0,
            escaped(&label)
        );
    }
    svg + "</svg>\n"
}
