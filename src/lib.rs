//! An interpreter for SimPL.

mod source;
