//! `recover` against `parse`: on a good input, and with one mistake in the middle of it.

use crate::heat::Heat;
use crate::input::Input;
use crate::{Race, json, lua};
use std::path::Path;

/// The race. Its inputs are those of the JSON and Lua races.
pub const RACE: Race = Race { name: "recover", reference: "parse", inputs, heat };

const JSON: usize = 0;
const LUA: usize = 1;

fn inputs(folder: Option<&Path>) -> Result<Vec<Input>, String> {
    let mut inputs = (json::RACE.inputs)(folder)?;
    inputs.extend((lua::RACE.inputs)(folder)?.into_iter().map(|input| Input { variant: LUA, ..input }));
    Ok(inputs)
}

/// `text` with the first comma of its second half doubled that makes it wrong, as one in a string does not.
fn with_one_mistake(text: &str, is_sound: impl Fn(&str) -> bool) -> Result<String, String> {
    let commas = text.match_indices(',').filter(|&(at, _)| at >= text.len() / 2);
    let mut copies = commas.map(|(at, _)| [&text[..at], ",", &text[at..]].concat());
    copies.find(|copy| !is_sound(copy)).ok_or_else(|| "there is no comma to double".into())
}

fn has_errors<V, E>(count: usize) -> impl Fn(&(Option<V>, Vec<E>)) -> bool {
    move |(value, errors)| value.is_some() && errors.len() == count
}

fn heat(text: &str, variant: usize) -> Result<Heat<'_>, String> {
    let mut heat = Heat::new(text.len());
    // The results borrow the copy, and the heat outlives this call, so the copy is leaked.
    if variant == JSON {
        let parser = json::grammar::JsonGrammar::value();
        let broken: &str = with_one_mistake(text, |copy| parser.parse(copy).is_ok())?.leak();
        heat.enter("parse", move || parser.parse(text), Result::is_ok)?;
        heat.enter("recover", move || parser.recover(text), has_errors(0))?;
        heat.enter("recover, one error", move || parser.recover(broken), has_errors(1))?;
    } else {
        let parser = lua::grammar::Lua::block();
        let broken: &str = with_one_mistake(text, |copy| parser.parse(copy.as_bytes()).is_ok())?.leak();
        heat.enter("parse", move || parser.parse(text.as_bytes()), Result::is_ok)?;
        heat.enter("recover", move || parser.recover(text.as_bytes()), has_errors(0))?;
        heat.enter("recover, one error", move || parser.recover(broken.as_bytes()), has_errors(1))?;
    }
    Ok(heat)
}
