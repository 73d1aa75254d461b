//! What a path gave, as plain data that can be compared.

use super::world::Refusal;
use bistack::{Error, ErrorKind, Tree};
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    pub value: Option<String>,
    pub nodes: Option<Vec<Node>>,
    pub errors: Vec<Fault>,
    /// What hooks and actions have written in the state.
    pub log: Vec<String>,
}

/// All that an error tells, apart from its repairs.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
    pub is_incomplete: bool,
    pub is_ambiguity: bool,
    pub refusal: Option<Refusal>,
}

/// A node of a tree. They are listed from the root on, depth first.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: String,
    pub span: Range<usize>,
    pub children: usize,
    pub is_rule: bool,
    pub is_token: bool,
}

impl Outcome {
    pub fn new<K: Copy>(value: Option<String>, tree: Option<Tree<'_, K>>, errors: Vec<Error<Refusal>>) -> Self {
        Outcome { value, nodes: tree.map(nodes), errors: errors.iter().map(Fault::of).collect(), log: Vec::new() }
    }

    pub fn of_value(result: Result<String, Error<Refusal>>) -> Self {
        match result {
            Ok(value) => Outcome { value: Some(value), ..Outcome::default() },
            Err(error) => Outcome { errors: vec![Fault::of(&error)], ..Outcome::default() },
        }
    }

    pub fn of_tree<K: Copy>(result: Result<(Option<String>, Tree<'_, K>), Error<Refusal>>) -> Self {
        match result {
            Ok((value, tree)) => Outcome::new(value, Some(tree), Vec::new()),
            Err(error) => Outcome::of_value(Err(error)),
        }
    }

    /// Whether it ends with the failure of an action that does not name `state`.
    pub fn is_unlucky(&self) -> bool {
        self.errors.iter().any(|fault| fault.refusal == Some(Refusal::Unlucky))
    }

    /// Whether a hook or an action has failed.
    pub fn is_refused(&self) -> bool {
        self.errors.iter().any(|fault| fault.refusal.is_some())
    }
}

impl Fault {
    fn of(error: &Error<Refusal>) -> Self {
        let refusal = if let ErrorKind::Action(refusal) = error.kind() { Some(refusal.clone()) } else { None };
        Fault {
            span: error.span(),
            message: error.to_string(),
            is_incomplete: error.is_incomplete(),
            is_ambiguity: matches!(error.kind(), ErrorKind::Ambiguous),
            refusal,
        }
    }
}

fn nodes<K: Copy>(tree: Tree<'_, K>) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut waiting = vec![tree.root()];
    while let Some(node) = waiting.pop() {
        let children: Vec<_> = node.children().collect();
        nodes.push(Node {
            name: node.name().to_owned(),
            span: node.span(),
            children: children.len(),
            is_rule: node.is_rule(),
            is_token: node.is_token(),
        });
        waiting.extend(children.into_iter().rev());
    }
    nodes
}
