//! Random sentences of the JSON example, each of which is parsed before it is given out.
//!
//! There is no peer. The speed is that of the bytes made.

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use crate::json::grammar::JsonGrammar;
use std::path::Path;

/// The race. Its input is what every turn has to make, a sentence after another.
pub const RACE: Race = Race { name: "sentences", reference: "bistack", inputs, heat };

fn sentences() -> String {
    JsonGrammar::value().sentences(1).take(10_000).collect()
}

fn inputs(_folder: Option<&Path>) -> Result<Vec<Input>, String> {
    Ok(vec![Input::generated("JSON", sentences())])
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let mut heat = Heat::new(text.len());
    heat.enter("bistack", sentences, |made| made == text)?;
    Ok(heat)
}
