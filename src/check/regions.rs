//! Sets of subtrees, to ask whether a place lies in one without climbing the tree.

use std::cmp::Reverse;

use crate::source::Span;
use crate::syntax::{NodeId, Tree};

/// The spans of the outermost chosen nodes, in the order of the text.
pub struct Regions(Vec<Span>);

impl Regions {
    pub fn of(tree: &Tree, mut is_chosen: impl FnMut(NodeId) -> bool) -> Self {
        let mut spans: Vec<Span> = tree
            .ids()
            .filter(|&node| is_chosen(node))
            .map(|node| tree.span(node))
            .collect();
        spans.sort_by_key(|span| (span.start, Reverse(span.end)));
        spans.dedup_by(|later, kept| later.end <= kept.end);
        Self(spans)
    }

    fn around(&self, span: Span) -> Option<Span> {
        let region = *self
            .0
            .get(self.0.partition_point(|region| region.end < span.end))?;
        (region.start <= span.start).then_some(region)
    }

    /// Whether `span` is a chosen node or a part of one.
    pub fn covers(&self, span: Span) -> bool {
        self.around(span).is_some()
    }
}
