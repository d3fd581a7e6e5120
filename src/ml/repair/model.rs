//! The two fitted models. `benches/blame` writes their files.

use std::sync::LazyLock;

use super::features::Features;

/// How likely an expression is to be the mistake.
pub static BLAME: LazyLock<Model> = LazyLock::new(|| Model::read(include_str!("blame.weights")));
/// How likely an edit that works is to be what the author meant.
pub static EDITS: LazyLock<Model> = LazyLock::new(|| Model::read(include_str!("edits.weights")));

/// Each line of its file has a weight, and the features that together earn it.
pub struct Model(Vec<(i32, Vec<&'static str>)>);

impl Model {
    fn read(lines: &'static str) -> Self {
        let terms = lines.lines().map(str::split_whitespace);
        Self(terms.filter_map(|mut it| Some((it.next()?.parse().ok()?, it.collect()))).collect())
    }

    /// The logarithm of the odds, in tenths.
    pub fn score(&self, Features(features): &Features) -> i32 {
        let holds = |&feature: &&str| feature == "always" || features.contains(feature);
        self.0.iter().filter(|(_, term)| term.iter().all(holds)).map(|(weight, _)| weight).sum()
    }
}
