//! Finds the names inside probes, such as `v(a, b)` and `i(vdd)`.
//!
//! It reads the text, because the tree does not keep the inside of a probe, nor `.control` blocks.

use crate::source::Span;

const VOLTAGES: &[&str] = &["v", "vdb", "vi", "vm", "vp", "vr", "vt"];
const CURRENTS_AND_POWER: &[&str] = &[
    "i", "i1", "i2", "i3", "i4", "ib", "ic", "id", "idb", "ie", "ig", "ii", "im", "ip", "ir", "is",
    "isub", "p",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Probed {
    Node,
    Element,
}

pub struct Argument {
    /// The name before the parenthesis.
    pub function: Span,
    pub span: Span,
    pub probed: Probed,
}

/// The arguments of the probes in `span` of `text`, outside comments and in order.
pub fn arguments(text: &str, span: Span) -> Vec<Argument> {
    let mut found = Vec::new();
    let mut start = span.start as usize;
    for line in text[span.range()].split_inclusive('\n') {
        in_line(without_comment(line), start, &mut found);
        start += line.len();
    }
    found
}

fn without_comment(line: &str) -> &str {
    if line.trim_start().starts_with('*') {
        return "";
    }
    let mut marks = line.match_indices(['$', ';']);
    let comment =
        marks.find(|&(at, mark)| mark == ";" || at == 0 || line[..at].ends_with([' ', '\t']));
    comment.map_or(line, |(at, _)| &line[..at])
}

fn in_line(line: &str, line_start: usize, found: &mut Vec<Argument>) {
    for (open, _) in line.match_indices('(') {
        let mut words = line[..open].rsplit(|c: char| !c.is_alphanumeric() && c != '_');
        let function = words.next().unwrap_or_default();
        let is_among = |known: &[&str]| known.iter().any(|own| own.eq_ignore_ascii_case(function));
        let probed = if is_among(VOLTAGES) {
            Probed::Node
        } else if is_among(CURRENTS_AND_POWER) {
            Probed::Element
        } else {
            continue;
        };
        let inside = line[open + 1..]
            .split(['(', ')'])
            .next()
            .unwrap_or_default();
        let function = Span::of(line_start + open - function.len()..line_start + open);
        let mut start = line_start + open + 1;
        for word in inside.split([',', ' ', '\t', '\r', '\n']) {
            if !word.is_empty() {
                let span = Span::of(start..start + word.len());
                found.push(Argument {
                    function,
                    span,
                    probed,
                });
            }
            start += word.len() + 1;
        }
    }
}

/// The lines between each `.control` and its `.endc`.
pub fn control_lines(text: &str) -> Vec<Span> {
    let (mut lines, mut start, mut is_inside) = (Vec::new(), 0, false);
    for line in text.split_inclusive('\n') {
        let keyword = line.split_whitespace().next().unwrap_or_default();
        if keyword.eq_ignore_ascii_case(".control") {
            is_inside = true;
        } else if keyword.eq_ignore_ascii_case(".endc") {
            is_inside = false;
        } else if is_inside {
            lines.push(Span::of(start..start + line.len()));
        }
        start += line.len();
    }
    lines
}
