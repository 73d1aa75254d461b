//! The lossless `tree` of the examples' grammars, against tree-sitter with its own.
//!
//! Both give a tree of every token, and both must find no error. tree-sitter's parser is made once, outside the timing.

use crate::heat::Heat;
use crate::input::Input;
use crate::{Race, json, lua, python};
use std::path::Path;

/// The race. Its inputs are those of the JSON, Lua and Python races.
pub const RACE: Race = Race { name: "trees", reference: "tree-sitter", inputs, heat };

const JSON: usize = 0;
const LUA: usize = 1;
const PYTHON: usize = 2;

fn inputs(folder: Option<&Path>) -> Result<Vec<Input>, String> {
    let languages = [
        (JSON, (json::RACE.inputs)(folder)?),
        (LUA, (lua::RACE.inputs)(folder)?),
        (PYTHON, (python::RACE.inputs)(folder)?),
    ];
    let inputs =
        languages.into_iter().flat_map(|(variant, all)| all.into_iter().map(move |it| Input { variant, ..it }));
    Ok(inputs.collect())
}

fn heat(text: &str, variant: usize) -> Result<Heat<'_>, String> {
    let mut heat = Heat::new(text.len());
    let language = match variant {
        JSON => {
            heat.enter("bistack", move || json::grammar::JsonGrammar::value().tree(text), Result::is_ok)?;
            tree_sitter_json::LANGUAGE
        }
        LUA => {
            heat.enter("bistack", move || lua::grammar::Lua::block().tree(text.as_bytes()), Result::is_ok)?;
            tree_sitter_lua::LANGUAGE
        }
        _ => {
            let parse = move || python::grammar::Python::file_input(&mut python::layout::Layout::default()).tree(text);
            heat.enter("bistack", parse, Result::is_ok)?;
            tree_sitter_python::LANGUAGE
        }
    };

    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into()).map_err(|error| error.to_string())?;
    let is_sound = |tree: &Option<tree_sitter::Tree>| tree.as_ref().is_some_and(|tree| !tree.root_node().has_error());
    heat.enter("tree-sitter", move || parser.parse(text, None), is_sound)?;
    Ok(heat)
}
