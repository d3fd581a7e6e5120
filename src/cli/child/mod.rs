//! Running somebody else's interpreter: within limits, and leaving nothing behind.

mod command_line;
mod group;
mod java;
mod pipes;
mod signals;
mod student;
mod watch;

pub use command_line::SUBMISSION;
pub use java::SharedJvm;
pub use signals::Stopped;
pub use student::{PROGRAM, Student, scratch_folder};
