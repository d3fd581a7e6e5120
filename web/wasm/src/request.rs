//! What the script asks for.

use std::time::Duration;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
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
    /// Runs until the time is up, and says only what the program was doing then.
    Watch,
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
        #[serde(deserialize_with = "stage")]
        view: Stage,
    },
}

fn stage<'de, D: Deserializer<'de>>(from: D) -> Result<Stage, D::Error> {
    let name = String::deserialize(from)?;
    let stage = Stage::ALL.iter().copied().find(|stage| stage.name() == name);
    stage.ok_or_else(|| D::Error::custom(format!("there is no view `{name}`")))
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
            .explain_stops(true)
            .max_memory(self.memory.unwrap_or(MEMORY))
            .max_printed(MOST_PRINTED);
        // WebKit ends a worker only when it runs JavaScript, so every run must look at the clock.
        let time = self.seconds.and_then(|it| Duration::try_from_secs_f64(it).ok());
        Some(options.timeout(time.unwrap_or(Duration::MAX)))
    }
}
