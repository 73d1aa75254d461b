//! The inputs.

use crate::rng::Rng;

/// A text, and what the calls must find in it.
pub struct Script {
    pub text: String,
    /// The text, and after it some that is not of the language.
    pub with_rest: String,
    /// The text with other words for its keywords, so that it holds no statement.
    pub without_keywords: String,
    pub statements: usize,
    pub operands: usize,
}

const NAMES: &[&str] = &["x", "n", "total", "width", "letters", "print_queue", "row2", "last_seen", "offset"];
const STRINGS: &[&str] =
    &["ok", "no such file", "row {n} of {total}", "café au lait", "{x}", "the queue is full, try later"];

impl Script {
    /// One statement, of ten bytes.
    pub fn small() -> Self {
        Script::new("let x = 1\n".into(), 1, 1)
    }

    /// Random statements and comments, of at least so many bytes.
    pub fn generated(bytes: usize) -> Self {
        let mut rng = Rng(11);
        let (mut text, mut statements, mut operands) = (String::new(), 0, 0);
        while text.len() < bytes {
            match rng.below(8) {
                0 => text += "# the rows are counted from one\nprint ",
                1 => text += "print ",
                _ => text += &format!("let {} = ", rng.pick(NAMES)),
            }
            operands += write_sum(&mut rng, 2, &mut text);
            statements += 1;
            text.push('\n');
        }
        Script::new(text, statements, operands)
    }

    fn new(text: String, statements: usize, operands: usize) -> Self {
        let without_keywords = text.replace("let", "set").replace("print", "write");
        Script { with_rest: format!("{text}] and so on"), without_keywords, text, statements, operands }
    }
}

/// Returns how many operands it has written.
fn write_sum(rng: &mut Rng, depth: usize, text: &mut String) -> usize {
    let mut operands = write_operand(rng, depth, text);
    while rng.below(3) == 0 {
        *text += rng.pick(&[" + ", " - ", " > ", " >= "]);
        operands += write_operand(rng, depth, text);
    }
    operands
}

fn write_operand(rng: &mut Rng, depth: usize, text: &mut String) -> usize {
    match rng.below(if depth == 0 { 6 } else { 8 }) {
        0..3 => *text += rng.pick(NAMES),
        3 => *text += &rng.below(100_000).to_string(),
        4 => *text += &format!("{}.{}", rng.below(100), rng.below(100)),
        5 => *text += &format!("\"{}\"", rng.pick(STRINGS)),
        6 => {
            *text += rng.pick(NAMES);
            return write_list(rng, depth - 1, ['(', ')'], text);
        }
        _ => return write_list(rng, depth - 1, ['[', ']'], text),
    }
    1
}

fn write_list(rng: &mut Rng, depth: usize, [opener, closer]: [char; 2], text: &mut String) -> usize {
    text.push(opener);
    let mut operands = write_sum(rng, depth, text);
    for _ in 0..rng.below(3) {
        *text += ", ";
        operands += write_sum(rng, depth, text);
    }
    text.push(closer);
    operands
}
