//! Which names are types. C cannot be parsed without knowing: `a * b;` declares `b` if `a` is one, and multiplies if not.

use std::collections::HashSet;

/// A name, and whether it is declared as a type.
pub type Declared<'a> = (&'a str, bool);

/// The ordinary identifiers of all open scopes. Tags, members and labels are in namespaces of their own.
#[derive(Debug, Default)]
pub struct Scopes<'a> {
    types: Names<'a>,
    /// Each declaration in order, with whether its name was a type before it.
    history: Vec<(Declared<'a>, bool)>,
}

impl<'a> Scopes<'a> {
    #[inline]
    pub fn is_type(&self, name: &str) -> bool {
        self.types.contains(name)
    }

    pub fn declare(&mut self, (name, is_type): Declared<'a>) {
        let was_type = self.is_type(name);
        if is_type != was_type {
            self.types.toggle(name);
        }
        self.history.push(((name, is_type), was_type));
    }

    /// Begins a scope, and returns what ends it.
    pub fn enter(&self) -> usize {
        self.history.len()
    }

    /// Ends the scope that `entered` began, and returns what it declared.
    pub fn leave(&mut self, entered: usize) -> Vec<Declared<'a>> {
        for &((name, is_type), was_type) in &self.history[entered..] {
            if is_type != was_type {
                self.types.toggle(name);
            }
        }
        self.history.drain(entered..).map(|(declared, _)| declared).collect()
    }
}

/// A set that is asked about every identifier of a file, and holds few of them.
#[derive(Debug)]
struct Names<'a> {
    members: HashSet<&'a str>,
    /// For each fingerprint, whether a member has ever had it. This spares most identifiers the hashing.
    is_seen: Vec<bool>,
}

const FINGERPRINT_BITS: u32 = 14;

impl Default for Names<'_> {
    fn default() -> Self {
        Names { members: HashSet::new(), is_seen: vec![false; 1 << FINGERPRINT_BITS] }
    }
}

impl<'a> Names<'a> {
    #[inline]
    fn contains(&self, name: &str) -> bool {
        self.is_seen[fingerprint(name)] && self.members.contains(name)
    }

    /// Adds `name` if it is absent, and removes it otherwise.
    fn toggle(&mut self, name: &'a str) {
        self.is_seen[fingerprint(name)] = true;
        if !self.members.remove(name) {
            self.members.insert(name);
        }
    }
}

/// A hash of the length of `name`, which is not empty, and of three of its bytes.
#[inline]
fn fingerprint(name: &str) -> usize {
    let bytes = name.as_bytes();
    let length = bytes.len();
    let sample = u32::from_le_bytes([bytes[0], bytes[length / 2], bytes[length - 1], length.to_le_bytes()[0]]);
    (sample.wrapping_mul(0x9e37_79b1) >> (u32::BITS - FINGERPRINT_BITS)) as usize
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
