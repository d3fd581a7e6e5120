//! What the script asks for.

use std::time::Duration;

use serde::Deserialize;
use simpl::{Edition, Language, Options, Stage};

/// Half of the command line's, since a growing heap is copied within 4 GiB, and phones have less.
const MEMORY: usize = 512 << 20;
/// What a page can show without growing slow.
const MOST_PRINTED: usize = 1 << 20;

#[derive(Deserialize)]
pub struct Request {
    pub code: String,
    pub task: Task,
    lang: String,
    edition: String,
    strict: bool,
    lazy: bool,
    #[serde(default)]
    int32: bool,
    seconds: Option<f64>,
    memory: Option<usize>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Task {
    Run,
    /// As a REPL's input.
    Enter,
    Check,
    Diagnose,
    Format,
    Hover {
        at: usize,
    },
    Complete {
        at: usize,
    },
    Explain {
        view: View,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    Types,
    Eval,
    Constraints,
    Calls,
    CpsSource,
    Cps,
    Code,
}

impl View {
    pub fn stage(self) -> Stage {
        match self {
            Self::Types => Stage::Types,
            Self::Eval => Stage::Eval,
            Self::Constraints => Stage::Constraints,
            Self::Calls => Stage::Calls,
            Self::CpsSource => Stage::CpsSource,
            Self::Cps => Stage::Cps,
            Self::Code => Stage::Code,
        }
    }
}

impl Request {
    pub fn options(&self) -> Option<Options> {
        let options = Options::new()
            .language(*Language::ALL.iter().find(|language| language.name() == self.lang)?)
            .edition(if self.edition == "4.2" { Edition::V4_2 } else { Edition::V5_0 })
            .strict(self.strict)
            .lazy(self.lazy)
            .int32(self.int32)
            .warnings(true)
            .max_memory(self.memory.unwrap_or(MEMORY))
            .max_printed(MOST_PRINTED);
        Some(
            self.seconds
                .and_then(|it| Duration::try_from_secs_f64(it).ok())
                .into_iter()
                .fold(options, Options::timeout),
        )
    }
}
