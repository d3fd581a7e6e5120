//! Whether one word is a slip of the fingers for another.

use super::edit::Edit;

pub struct Typo {
    /// How many letters are added, dropped, changed or swapped. Case and `_` count for none.
    pub slips: usize,
    /// Of the longer word.
    length: usize,
    /// Whether the words have the same letters.
    is_anagram: bool,
    /// Whether they differ as related names do: `x1` and `x2`.
    is_series: bool,
}

impl Typo {
    pub fn between(written: &str, meant: &str) -> Option<Self> {
        let length = written.chars().count().max(meant.chars().count());
        (written != meant && written.len().abs_diff(meant.len()) <= 3 && length <= 64)
            .then_some(())?;
        let [a, b] = [written, meant].map(|name| name.replace(['_', '-'], "").to_lowercase());
        // `-x` and `x-1` are arithmetic.
        let has_sign = |word: &str| {
            !word.starts_with(char::is_alphabetic)
                || word.trim_end_matches(char::is_numeric).ends_with('-')
        };
        (has_sign(written) == has_sign(meant)).then_some(())?;
        let sorted = |word: &str| {
            let mut letters = Vec::from_iter(word.chars());
            letters.sort_unstable();
            letters
        };
        let stem =
            |word: &'_ str| word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').len();
        let is_series = a != b && a[..stem(&a)] == b[..stem(&b)];
        let (slips, is_anagram) = (strsim::osa_distance(&a, &b), sorted(&a) == sorted(&b));
        (slips <= (length + 1) / 3).then_some(Self { slips, length, is_anagram, is_series })
    }

    /// Short names are near many others, so they need another sign, such as that the name that was
    /// meant is not used at all.
    pub fn judge(&self, edit: Edit, is_unused: bool) -> Edit {
        let is_near = self.slips <= 1 + self.length / 8;
        let edit = edit.costing(self.slips as i32 * Edit::MARGIN - i32::from(is_unused));
        let is_clear = self.length > 3 || self.is_anagram || is_unused;
        edit.sure_if(is_near && is_clear && !self.is_series).only_if(is_unused || !self.is_series)
    }
}
