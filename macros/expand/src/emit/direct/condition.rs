//! The condition of a token that looks past its end, as a function.
//!
//! It answers `None` where it would have to read far, as only the lexicon has the memo that keeps that linear.

use super::flow::{Block, Exit, structure};
use super::scanner::Scanner;
use super::{grouped, item_name, numbers};
use bistack_automata::lexicon::moves::Move;
use bistack_automata::util::Interner;
use bistack_formats::lexicon::Signal;
use proc_macro2::TokenStream;

/// A condition of more blocks than this is left to the lexicon.
const MAX_BLOCKS: usize = 100;

/// A block of a condition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    State(usize),
    /// Takes a byte and goes to a state.
    Step(usize),
    Answer(Option<bool>),
}

impl Scanner<'_> {
    /// The function for the condition that begins in state `first`.
    pub(super) fn condition(&mut self, first: usize) -> TokenStream {
        let mut keys = Interner::default();
        keys.intern(Key::State(first));
        let mut blocks = Vec::new();
        while let Some(&key) = keys.values().get(blocks.len())
            && blocks.len() < MAX_BLOCKS
        {
            blocks.push(self.condition_block(key, &mut keys));
        }
        let body = if blocks.len() == keys.len() { structure(&blocks) } else { None };
        let (name, body) = (item_name("holds", first), body.unwrap_or(code!(None)));
        code! {
            #[inline]
            fn #name(bytes: &[u8], end: usize) -> ::core::option::Option<bool> {
                let mut at = end;
                #body
            }
        }
    }

    fn condition_block(&mut self, key: Key, keys: &mut Interner<Key>) -> Block {
        let state = match key {
            Key::State(state) => state,
            Key::Step(target) => {
                let step = code!(at += 1; if at - end > __bistack::OVERSHOOT { return None; });
                return Block::jump(step, keys.intern(Key::State(target)));
            }
            Key::Answer(Some(holds)) => return Block::leave(code!(return Some(#holds);)),
            Key::Answer(None) => return Block::leave(code!(return None;)),
        };

        let dfa = self.dfa;
        let mut arms = Vec::new();
        for (bytes, step) in grouped(self.moves_of(state).iter().copied().enumerate()) {
            let key = match step {
                Move::Stop => continue,
                Move::To(target) if dfa.states[target].accepts == [Signal::Holds.id(dfa.patterns)] => {
                    Key::Answer(Some(true))
                }
                Move::To(target) => Key::Step(target),
                Move::Unsure => Key::Answer(None),
            };
            let bytes = numbers(bytes);
            arms.push((code!(Some(#bytes)), keys.intern(key)));
        }
        arms.push((code!(None), keys.intern(Key::Answer(Some(!dfa.states[state].accepts.is_empty())))));
        arms.push((code!(_), keys.intern(Key::Answer(Some(false)))));
        Block { code: TokenStream::new(), exit: Exit::Match(code!(bytes.get(at).copied()), arms) }
    }
}
