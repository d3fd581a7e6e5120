//! The two fitted models. `benches/blame` writes their files.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::features::Features;

/// How likely an expression is to be the mistake.
pub static BLAME: LazyLock<Model> = LazyLock::new(|| Model::read(include_str!("blame.weights")));
/// How likely an edit that works is to be what the author meant.
pub static EDITS: LazyLock<Model> = LazyLock::new(|| Model::read(include_str!("edits.weights")));

/// Each line of its file has a weight, and the features that together earn it.
pub struct Model {
    by_first_feature: FxHashMap<&'static str, Vec<(i32, Vec<&'static str>)>>,
}

impl Model {
    fn read(lines: &'static str) -> Self {
        let mut by_first_feature = FxHashMap::<_, Vec<_>>::default();
        for mut words in lines.lines().map(str::split_whitespace) {
            if let (Some(Ok(weight)), Some(first)) = (words.next().map(str::parse), words.next()) {
                by_first_feature.entry(first).or_default().push((weight, words.collect()));
            }
        }
        Self { by_first_feature }
    }

    /// The logarithm of the odds, in tenths.
    pub fn score(&self, Features(features): &Features) -> i32 {
        let firsts = features.iter().map(String::as_str).chain(["always"]);
        let lines = firsts.filter_map(|it| self.by_first_feature.get(it)).flatten();
        let earned = lines.filter(|(_, others)| others.iter().all(|&it| features.contains(it)));
        earned.map(|(weight, _)| weight).sum()
    }
}
