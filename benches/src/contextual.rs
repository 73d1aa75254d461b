//! A fork that closes after one token, under the contextual scanner, against the same grammar with no fork.
//!
//! An entry is `name: 12;` or `name: other;`. Its name is reduced in one of two ways, and the token after the colon tells which.

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use crate::rng::Rng;
use std::fmt::Write;

/// The race. Its input is always generated.
pub const RACE: Race = Race { name: "contextual", reference: "no fork", inputs: |_| Ok(inputs()), heat };

const BYTES: usize = 2_000_000;

/// The grammar, with these options, and this attribute on the rules for a name.
macro_rules! entries {
    ($name:ident, $(#[$option:meta])* => #[$($attribute:tt)*]) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;

            skip (' ' | '\n')+;
            token Name: usize <- 'a'..='z'+ => { text.len() };
            token Number: usize <- '0'..='9'+ => { text.len() };

            pub sum: usize <- () => { 0 } | a:sum b:entry ";" => { a + b };
            entry: usize <- a:key ":" b:Number => { a + b } | a:label ":" b:Name => { a * b };
            #[$($attribute)*]
            key: usize <- name:Name => { name << 1 };
            #[$($attribute)*]
            label: usize <- name:Name => { name << 2 };
        }
    };
}

entries!(Unforked, #[scanner(contextual)] => #[inline]);
entries!(Forking, #[scanner(contextual)] => #[fork]);
entries!(Plain, => #[fork]);

fn inputs() -> Vec<Input> {
    const NAMES: &[&str] = &["x", "list", "window", "count", "total", "position"];
    let mut rng = Rng(5);
    let mut text = String::new();
    while text.len() < BYTES {
        let value = if rng.below(2) == 0 { rng.below(1_000).to_string() } else { rng.pick(NAMES).to_string() };
        _ = writeln!(text, "{}: {value};", rng.pick(NAMES));
    }
    vec![Input::generated("entries of 4 tokens", text)]
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let expected = Unforked::sum().parse(text).map_err(|error| error.to_string())?;
    let is_right = |&sum: &Option<usize>| sum == Some(expected);

    let mut heat = Heat::new(text.len());
    heat.enter("no fork", move || Unforked::sum().parse(text).ok(), is_right)?;
    heat.enter("forks", move || Forking::sum().parse(text).ok(), is_right)?;
    heat.enter("forks, plain scanner", move || Plain::sum().parse(text).ok(), is_right)?;
    Ok(heat)
}
