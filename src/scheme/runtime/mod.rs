//! The values and conventions that compiled code and the host share.

pub mod builtins;
pub mod notation;
pub mod protocol;
pub mod record;
pub mod site;
pub mod tracer;
