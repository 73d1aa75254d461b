//! Which names are types. C cannot be parsed without knowing: `a * b;` declares `b` if `a` is one, and multiplies if not.

use std::collections::HashMap;

/// A name, and whether it is declared as a type.
pub type Declared<'a> = (&'a str, bool);

/// The ordinary identifiers of all open scopes. Tags, members and labels are in namespaces of their own.
#[derive(Debug, Default)]
pub struct Scopes<'a> {
    is_type: HashMap<&'a str, bool>,
    /// Each declaration in order, with whether its name was a type before it.
    history: Vec<(Declared<'a>, bool)>,
}

impl<'a> Scopes<'a> {
    pub fn is_type(&self, name: &str) -> bool {
        self.is_type.get(name) == Some(&true)
    }

    pub fn declare(&mut self, (name, is_type): Declared<'a>) {
        let was_type = self.is_type.insert(name, is_type) == Some(true);
        self.history.push(((name, is_type), was_type));
    }

    /// Begins a scope, and returns what ends it.
    pub fn enter(&self) -> usize {
        self.history.len()
    }

    /// Ends the scope that `entered` began, and returns what it declared.
    pub fn leave(&mut self, entered: usize) -> Vec<Declared<'a>> {
        self.is_type.extend(self.history[entered..].iter().rev().map(|&((name, _), was_type)| (name, was_type)));
        self.history.drain(entered..).map(|(declared, _)| declared).collect()
    }
}

/// As much of a declarator as scoping needs.
#[derive(Debug)]
pub struct Declarator<'a> {
    pub name: &'a str,
    /// What the name is at the outermost level of its type, once the declarator has said.
    pub shape: Option<Shape<'a>>,
}

#[derive(Debug)]
pub enum Shape<'a> {
    /// What its parameter list declares is in scope again in its body.
    Function(Vec<Declared<'a>>),
    PointerOrArray,
}

impl<'a> Declarator<'a> {
    /// The part nearest to the name decides, and that is the one which is reduced first.
    pub fn derive(self, shape: Shape<'a>) -> Self {
        Declarator { shape: self.shape.or(Some(shape)), ..self }
    }
}
