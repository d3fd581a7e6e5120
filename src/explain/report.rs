//! An explanation in tables.

use std::ops::Range;

use super::excerpt;

#[derive(Default)]
pub struct Report {
    pub sections: Vec<Section>,
    pub conclusion: String,
    /// The depth of the stack after each call and return, for a plot.
    pub depths: Vec<u32>,
}

#[derive(Default)]
pub struct Section {
    pub title: &'static str,
    /// How to read it.
    pub key: &'static str,
    pub rows: Vec<Row>,
}

#[derive(Clone, Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// The source that it is about.
    pub range: Option<Range<usize>>,
    pub fails: bool,
}

impl Row {
    pub fn about(range: Range<usize>, cells: impl Into<Vec<String>>) -> Self {
        Self { cells: cells.into(), range: Some(range), fails: false }
    }

    pub fn gap(lines: usize) -> Self {
        Self { cells: vec![excerpt::gap(lines)], ..Self::default() }
    }
}
