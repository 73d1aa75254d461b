//! The examples, run as programs.

mod json;
mod runner;
mod small;
