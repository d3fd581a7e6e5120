//! The arguments, and the library options that they stand for.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use simpl::grade::{Grader, Variation};
use simpl::{Edition, Format, Language, Options, Stage};

use super::autograder::ReportFormat;

const EXAMPLES: &str = "\
Examples:
  simpl                              start the REPL
  simpl program.spl                  run a file; also .scm, .mp5 and .lam
  simpl --pretty -e '1 :: 2 :: nil'  [1, 2] : int list
  simpl check -e 'fn x => x'         'a -> 'a
  simpl fix program.spl              repair its slips
  simpl test submissions/            check each (* ==> result *) comment
  simpl grade -- java -jar SimPL.jar find the faults in an interpreter
  simpl explain types program.spl --format html > types.html

Exit status: 0 for a result, 1 for an error in the program, 2 for a wrong call or an unreadable file.";

/// Run SimPL, Scheme3110, MP5 Scheme and λ/SKI/Dyn scripts
#[derive(Parser)]
#[command(name = "simpl", version, after_help = EXAMPLES, max_term_width = 80, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub program: Program,
    #[command(flatten)]
    pub settings: Settings,
}

/// `Arguments` without the commands, each of which gets its own copy of the settings.
#[derive(Parser)]
struct Commandless {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    settings: Settings,
}

impl Arguments {
    /// Like `try_parse`, but quicker for a call that only runs a program.
    pub fn read() -> Result<Self, clap::Error> {
        let is_command = |word: OsString| word.to_str().is_some_and(Command::has_subcommand);
        if !std::env::args_os().any(is_command)
            && let Ok(Commandless { program, settings }) = Commandless::try_parse()
        {
            return Ok(Self { command: None, program, settings });
        }
        Self::try_parse()
    }
}

// Describing every command's arguments would slow down each start.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Find a program's errors without running it, and print its type
    Check {
        #[command(flatten)]
        program: Program,
    },
    /// Make the repairs that are sure, and show the difference
    Fix {
        #[command(flatten)]
        program: Program,
        /// Only show the difference
        #[arg(long)]
        dry_run: bool,
        /// Make the guesses as well as the sure edits
        #[arg(long)]
        guess: bool,
    },
    /// Format SimPL and Scheme programs
    Fmt(Formatting),
    /// Run programs against their `(* ==> result *)` comments or `.out` files
    Test(Testing),
    /// Find the smallest SimPL programs that another interpreter gets wrong
    Grade(Grading),
    /// Show a program's tree, its derivations, its CPS form or its code
    Explain {
        #[arg(value_parser = OneOf(Stage::ALL, |it| PossibleValue::new(it.name()).help(it.summary())))]
        stage: Stage,
        #[command(flatten)]
        program: Program,
        /// How to write it
        #[arg(long, default_value = "text")]
        format: FormatName,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Some editors pass this
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes simpl's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Explain a diagnostic's code, or a command
    Help {
        /// Such as `type-mismatch`; without one, all are listed
        code: Option<String>,
    },
}

#[derive(Args)]
pub struct Formatting {
    /// Files or folders to rewrite, or `-` to print standard input formatted
    #[arg(required_unless_present = "text", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Print this text formatted
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "paths", allow_hyphen_values = true)]
    pub text: Option<OsString>,
    /// Only show the difference, and fail if there is any
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Testing {
    /// Programs, or folders to search for them
    #[arg(required_unless_present = "command", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// An interpreter to run them on, as for `grade`
    #[arg(last = true)]
    pub command: Vec<OsString>,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Grading {
    /// The interpreter. A program's path is appended, or put in place of `{}`
    #[arg(required = true, last = true)]
    pub command: Vec<OsString>,
    /// Choose other generated programs
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// How many programs to generate, after the fixed suite
    #[arg(long, value_name = "N", default_value_t = Grader::DEFAULT_COUNT as u32, value_parser = value_parser!(u32).range(..=100_000))]
    pub count: u32,
    /// Take no marks for a common variation; give it once for each
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = OneOf(Variation::ALL, |it| PossibleValue::new(it.name()).help(it.summary())))]
    pub allow: Vec<Variation>,
    /// Start Java anew for each program, which is slower
    #[arg(long)]
    pub fresh: bool,
    /// Grade a class: put each of these in place of `{submission}` in the command
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub each: Vec<PathBuf>,
    /// Write the required failures there, as files for `simpl test`; with `--each`, the reports
    #[arg(long, value_name = "DIR")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Reporting {
    /// How to write the report
    #[arg(long, default_value = "text")]
    pub format: ReportFormat,
    /// How many programs to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Reporting {
    pub fn jobs(&self) -> NonZeroUsize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN)
    }

    pub fn validate(&self, settings: &Settings) -> anyhow::Result<()> {
        anyhow::ensure!(
            !settings.json || self.format == ReportFormat::Text,
            "give `--json` or `--format`, not both"
        );
        Ok(())
    }
}

#[derive(Args)]
pub struct Program {
    /// The program, or `-` for standard input
    pub file: Option<PathBuf>,
    /// Take the program from this text
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    pub text: Option<OsString>,
}

#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub struct Settings {
    /// The language [default: by the file's extension, or else simpl]
    #[arg(long, global = true, value_parser = OneOf(Language::ALL, |it| it.name().into()))]
    pub lang: Option<Language>,
    /// The version of SimPL's specification
    #[arg(long, global = true, default_value = "5.0")]
    edition: EditionName,
    /// Refuse every extension to SimPL
    #[arg(long, global = true)]
    strict: bool,
    /// Wrap SimPL's integers at 32 bits
    #[arg(long, global = true)]
    int32: bool,
    /// Evaluate SimPL by need
    #[arg(long, global = true)]
    lazy: bool,
    /// Print a SimPL result readably, with its type
    #[arg(long, global = true)]
    pub pretty: bool,
    /// Print one JSON object instead
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no warnings
    #[arg(long, global = true)]
    no_warnings: bool,
    /// Report the time of each phase, collections and peak memory on standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// Stop a program after this long [default: none, or 5 for `test` and `grade`]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop a program that needs more memory, such as 64M
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, default_value = "1G")]
    max_memory: usize,
    /// Stop a program after this many calls, loop turns or reductions
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Collect garbage at every chance, to test the collector
    #[arg(long, global = true, hide = true)]
    collect_always: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum EditionName {
    #[value(name = "5.0")]
    Five,
    #[value(name = "4.2")]
    Four,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    Text,
    Html,
    Latex,
    Json,
}

impl Program {
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.text.is_some()
    }

    /// Its file, unless that is standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&file| file != Path::new("-"))
    }
}

pub fn language_of(file: &Path) -> Option<Language> {
    Language::from_extension(file.extension()?.to_str()?)
}

impl Settings {
    /// clap does not see a conflict between flags that stand on two sides of a command.
    pub fn validate(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            !(self.strict && self.lazy),
            "`--strict` cannot be used with `--lazy`, which is an extension"
        );
        Ok(())
    }

    /// For a run whose output is kept for a report.
    pub fn recorded_options(&self, language: Language) -> Options {
        self.options(language).max_printed(self.max_memory / 4)
    }

    pub fn language(&self, file: Option<&Path>) -> Language {
        self.lang.or_else(|| language_of(file?)).unwrap_or_default()
    }

    pub fn edition(&self) -> Edition {
        match self.edition {
            EditionName::Five => Edition::V5_0,
            EditionName::Four => Edition::V4_2,
        }
    }

    /// By default, what the specification allows a program.
    pub fn time_for_a_test(&self) -> Duration {
        self.timeout_or(Duration::from_secs(5))
    }

    pub fn timeout_or(&self, default: Duration) -> Duration {
        self.timeout.unwrap_or(default)
    }

    pub fn options(&self, language: Language) -> Options {
        let options = Options::new()
            .language(language)
            .edition(self.edition())
            .strict(self.strict)
            .int32(self.int32)
            .lazy(self.lazy)
            .pretty(self.pretty)
            .warnings(!self.no_warnings)
            .collect_always(self.collect_always)
            .max_memory(self.max_memory);
        let options = if let Some(time) = self.timeout { options.timeout(time) } else { options };
        if let Some(steps) = self.max_steps { options.max_steps(steps) } else { options }
    }
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Text => Self::Text,
            FormatName::Html => Self::Html,
            FormatName::Latex => Self::Latex,
            FormatName::Json => Self::Json,
        }
    }
}

/// For a list that the library keeps. clap copies a global flag's parser into every command at
/// start-up, so this holds no list of its own.
#[derive(Clone)]
struct OneOf<T: 'static>(&'static [T], fn(T) -> PossibleValue);

impl<T: Copy + Send + Sync> TypedValueParser for OneOf<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let Self(all, describe) = *self;
        let find = move |name: String| {
            all.iter().copied().find(|&it| describe(it).get_name() == name).ok_or("no such name")
        };
        PossibleValuesParser::new(all.iter().copied().map(describe))
            .try_map(find)
            .parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().copied().map(self.1)))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("expected a positive number of seconds, such as 5 or 0.2")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let size = parse_size::Config::new().with_binary().parse_size(format!("0{}", text.trim()));
    match size {
        Ok(bytes @ 1..) => Ok(usize::try_from(bytes).unwrap_or(usize::MAX)),
        Err(parse_size::Error::PosOverflow) => Ok(usize::MAX),
        _ => Err("expected a size, such as 64M or 2G"),
    }
}
