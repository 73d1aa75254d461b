//! Counting the tokens of C by kind, by longest match.

mod by_bistack;
mod by_peers;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use crate::rng::Rng;
use std::path::Path;

/// The race. Its input is the `.h` files of the data folder, or else of the system, or else generated.
pub const RACE: Race = Race { name: "lex", reference: "logos", inputs, heat };

fn inputs(folder: Option<&Path>) -> Result<Vec<Input>, String> {
    let headers = |folder: &Path| {
        let text = Input::files(folder, "h").ok()?.into_iter().map(|header| header.text).collect();
        Some(Input { name: format!("the headers in {}", folder.display()), text, variant: 0 })
    };
    let found = folder.into_iter().chain([Path::new("/usr/include")]).find_map(headers);
    Ok(vec![found.unwrap_or_else(|| Input::generated("declarations", generate(2_000_000)))])
}

fn generate(bytes: usize) -> String {
    let lines = [
        "/* Returns the number of bytes that were read, or -1 on an error.  */\n",
        "extern long int read_some (int __fd, void *__buffer, unsigned __count);\n",
        "#define FLAG_MASK(x) (((x) & 0x7f00) >> 8) // the low bits\n",
        "static const char *names[] = { \"first\", \"second\\n\" };\n",
        "  if (node->next != 0 && ++count <= 'z') return sizeof *node;\n",
    ];
    let (mut rng, mut text) = (Rng(4), String::new());
    while text.len() < bytes {
        text += rng.pick(&lines);
    }
    text
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let (expected, mut heat) = (by_peers::hand(text), Heat::new(text.len()));
    for (name, lex) in
        [("bistack", by_bistack::bistack as fn(_) -> _), ("hand", by_peers::hand), ("logos", by_peers::logos)]
    {
        heat.enter(name, move || lex(text), |counts| *counts == expected)?;
    }
    Ok(heat)
}
