//! The examples, run as programs, and against the programs that they imitate.

mod c11;
mod files;
mod indent;
mod json;
mod limits;
mod lua;
mod outline;
mod python;
mod recovery;
mod runner;
mod sentences;
mod small;
#[path = "../support/mod.rs"]
mod support;
mod toml;
mod trees;
mod yacc;

#[path = "../../examples/json"]
mod json_example {
    pub mod grammar;
    mod tree;
}

#[path = "../../examples/lua"]
mod lua_example {
    pub mod grammar;
    mod literals;
    mod tree;
}

#[path = "../../examples/toml"]
mod toml_example {
    pub mod document;
    pub mod grammar;
    mod scalars;
    pub mod value;
}
