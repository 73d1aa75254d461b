//! A grammar that forks, against the same with right contexts written by hand.
//!
//! A statement is `a.b = value;` or `a.b(value);`. Its first name is reduced in one of two ways, and only the third token
//! after it tells which. So each statement has one fork.

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use crate::rng::Rng;
use std::fmt::Write;
use std::num::Wrapping;

/// The race. Its inputs are always generated.
pub const RACE: Race = Race { name: "forks", reference: "contexts", inputs: |_| Ok(inputs()), heat };

const BYTES: usize = 2_000_000;

type Int = Wrapping<u64>;

/// The grammar, with these rules for a `target` and a `receiver`.
macro_rules! statements {
    ($name:ident, $($rules:tt)*) => {
        bistack::grammar! {
            struct $name;

            skip (' ' | '\n')+;
            token Name: Int <- 'a'..='z'+ => { Wrapping(text.len() as u64) };
            token Number: Int <- '0'..='9'+ => { Wrapping(text.parse()?) };

            precedence { left "+" "-"; left "*"; }

            pub sum: Int <- () => { Int::default() } | a:sum b:statement ";" => { a + b };
            statement: Int
                <- a:target "." Name "=" b:expr => { a + b }
                 | a:receiver "." Name "(" b:expr ")" => { a * b };
            expr: Int
                <- a:expr "+" b:expr => { a + b }
                 | a:expr "-" b:expr => { a - b }
                 | a:expr "*" b:expr => { a * b }
                 | Name
                 | Number;

            $($rules)*
        }
    };
}

statements! {
    Forking,
    #[fork]
    target: Int <- name:Name => { name << 1 };
    receiver: Int <- name:Name => { name << 2 };
}

statements! {
    InContext,
    target: Int <- name:Name &("." Name "=") => { name << 1 };
    receiver: Int <- name:Name &("." Name "(") => { name << 2 };
}

fn inputs() -> Vec<Input> {
    vec![
        Input::generated("statements of 14 tokens on average", statements(8)),
        Input::generated("statements of 6 or 7 tokens", statements(1)),
    ]
}

/// Statements whose expressions have from one to `most_operands` operands.
fn statements(most_operands: usize) -> String {
    const NAMES: &[&str] = &["x", "list", "window", "count", "total", "position"];
    let mut rng = Rng(5);
    let mut text = String::new();
    while text.len() < BYTES {
        let mut value = rng.below(1_000).to_string();
        for _ in 0..rng.below(most_operands) {
            value += rng.pick(&[" + ", " - ", " * "]);
            value += rng.pick(NAMES);
        }

        let (opening, closing) = [(" = ", ""), ("(", ")")][rng.below(2)];
        _ = writeln!(text, "{}.{}{opening}{value}{closing};", rng.pick(NAMES), rng.pick(NAMES));
    }
    text
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let expected = InContext::sum().parse(text).map_err(|error| error.to_string())?;
    let is_right = |&sum: &Option<Int>| sum == Some(expected);

    let mut heat = Heat::new(text.len());
    heat.enter("contexts", move || InContext::sum().parse(text).ok(), is_right)?;
    heat.enter("forks", move || Forking::sum().parse(text).ok(), is_right)?;
    Ok(heat)
}
