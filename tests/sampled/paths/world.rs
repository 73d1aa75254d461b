//! What the code of a sampled grammar calls: its state, its error, and the making of its values.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

/// The state of every grammar. Code that names `state` leaves a line in its log.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct World {
    pub log: Vec<String>,
    /// The turn at which that code fails.
    pub fails_at: Option<usize>,
}

/// The error of every grammar.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    AtTurn(usize),
    /// From an action that does not name `state`.
    Unlucky,
}

impl Display for Refusal {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        write!(formatter, "{self:?}")
    }
}

impl World {
    /// How many hooks and actions have run.
    pub fn turn(&self) -> usize {
        self.log.len()
    }

    pub fn hook(&mut self, text: &str, span: Range<usize>) -> Result<(), Refusal> {
        self.act(&format!("hook {text}"), span)
    }

    pub fn act(&mut self, what: &str, span: Range<usize>) -> Result<(), Refusal> {
        let turn = self.turn();
        self.log.push(format!("{what} {span:?}"));
        if self.fails_at == Some(turn) { Err(Refusal::AtTurn(turn)) } else { Ok(()) }
    }
}

pub fn value(label: &str, [open, close]: [char; 2], span: Option<Range<usize>>, parts: &[String]) -> String {
    let span = span.map_or(String::new(), |span| format!(" {span:?}"));
    format!("{open}{label}{span}|{}{close}", parts.join(","))
}

/// Fails for about one value in eleven.
pub fn unless_unlucky(value: String) -> Result<String, Refusal> {
    if value.bytes().map(usize::from).sum::<usize>() % 11 == 0 { Err(Refusal::Unlucky) } else { Ok(value) }
}

/// The value of a binding as text.
pub trait Show {
    fn show(self) -> String;
}

impl Show for &str {
    fn show(self) -> String {
        self.to_owned()
    }
}

impl Show for String {
    fn show(self) -> String {
        self
    }
}

impl<T: Show> Show for Option<T> {
    fn show(self) -> String {
        self.map_or("-".into(), T::show)
    }
}

impl<T: Show> Show for Vec<T> {
    fn show(self) -> String {
        self.into_iter().map(|item| item.show() + ";").collect()
    }
}
