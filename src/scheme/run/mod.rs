//! The top-level loop of each dialect.

mod mp5;
mod scheme3110;

use std::sync::Arc;

use super::analysis::Analysis;
use super::host::{Services, Step};
use super::syntax::Dialect;
use super::top_level::TopLevel;
use crate::diagnostic::Fallible;
use crate::language::{Context, Mode, Options};
use crate::machine::{Machine, Overflow};
use crate::text::Text;

pub struct Interpreter {
    pub machine: Machine,
    pub top_level: TopLevel,
}

impl Interpreter {
    pub fn new(dialect: Dialect, options: &Options) -> Self {
        let overflow = if dialect == Dialect::Mp5 { Overflow::Grows } else { Overflow::Wraps };
        let mut machine = Machine::new(options.limits.memory, options.collection, overflow);
        let mut top_level = TopLevel::new(dialect);
        match dialect {
            Dialect::Scheme3110 => {
                scheme3110::predefine(&mut top_level, &mut machine).expect("a new heap has room")
            }
            Dialect::Mp5 => mp5::predefine(&mut top_level, &mut machine),
        }
        top_level.start = top_level.globals.now();
        top_level.globals.remember(top_level.start);
        Self { machine, top_level }
    }

    /// `step` gives each form's value.
    pub fn run(
        &mut self,
        analysis: &mut Arc<Analysis>,
        source: (Text, Mode),
        step: Step,
        context: &mut Context,
    ) -> Fallible<()> {
        let Self { machine, top_level } = self;
        match top_level.dialect {
            Dialect::Scheme3110 => {
                let services = &mut Services { rules: &scheme3110::RULES, top_level, context };
                scheme3110::run(services, machine, analysis, source, step)
            }
            Dialect::Mp5 => mp5::run(
                &mut Services { rules: &mp5::RULES, top_level, context },
                machine,
                analysis,
                step,
            ),
        }
    }
}
