//! `simpl help`.

use anyhow::{Result, bail};
use clap::CommandFactory;
use simpl::{Code, Interrupter};

use super::arguments::Arguments;
use super::output::{Output, Status};

pub fn run(topic: Option<&str>) -> Result<Status> {
    let mut output = Output::new(Interrupter::default());
    let mut command = Arguments::command();
    command.build();
    let Some(topic) = topic else {
        output.line(command.render_help());
        output.line("Codes, for `simpl help CODE`:");
        Code::ALL.iter().for_each(|code| output.line(format_args!("  {code}")));
        return output.finish();
    };
    let name = topic.trim_matches(['[', ']']);
    match (
        Code::ALL.iter().find(|code| code.as_str().eq_ignore_ascii_case(name)),
        command.find_subcommand_mut(topic),
    ) {
        (Some(code), _) => output.line(code.explanation()),
        (_, Some(command)) => output.line(command.render_help()),
        _ => bail!("`{topic}` is neither a code nor a command; `simpl help` lists them"),
    }
    output.finish()
}
