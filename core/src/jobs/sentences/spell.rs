//! The text of one token or skip.

use super::Generable;
use super::code::Code;
use super::draft::Draft;
use crate::text::Input;
use bistack_formats::ids::PatternId;
use bistack_formats::recipe::{Part, PartId};

/// Most tokens are less than this much longer than their shortest text.
pub(super) const USUAL_GROWTH: usize = 24;

impl<L: Generable> Draft<L> {
    /// Appends a match of `pattern` that mostly uses less than `usual` slack, and tells whether it has no other.
    #[inline(always)]
    pub fn spell(&mut self, pattern: PatternId, reserve: usize, usual: usize) -> bool {
        let part = PartId::new(L::RECIPE.texts.get(pattern.index()));
        if let Part::Bytes(bytes) = L::RECIPE.part(part) {
            self.text.extend(L::RECIPE.list(bytes).map(|byte| byte as u8));
            return true;
        }
        if L::NEEDS.guards && self.repeat_earlier(pattern) {
            return false;
        }

        self.derive_match(part, reserve, usual);
        false
    }

    fn derive_match(&mut self, part: PartId, reserve: usize, usual: usize) {
        let derivation = &mut self.derivation;
        let available = derivation.available(reserve);
        let is_long = !L::RECIPE.grows(part) || derivation.dice.once_in(32);
        // Rules leave little slack to their leaves, so a token may take some of what is reserved for later.
        let limit = available.max(derivation.slack / 4);
        let growth = if is_long { available } else { derivation.dice.below(usual).min(limit) };
        let floor = derivation.begin(part, derivation.slack - growth);
        while let Some(leaf) = self.derivation.next_leaf(floor) {
            match leaf {
                Part::Bytes(bytes) => self.text.extend(L::RECIPE.list(bytes).map(|byte| byte as u8)),
                Part::Unit { common, bounds, repeats } => {
                    self.write_unit(common, bounds);
                    if repeats {
                        self.write_run(common);
                    }
                }
                _ => {}
            }
        }
    }

    /// Perhaps writes an earlier match again, as a guard mostly asks whether a name has been declared.
    fn repeat_earlier(&mut self, pattern: PatternId) -> bool {
        let from = self.derivation.dice.below(self.written.len());
        let earlier = self.written[from..].iter().take(64).find(|earlier| earlier.pattern == pattern);
        let Some(earlier) = earlier else { return false };
        if !self.derivation.dice.once_in(2) {
            return false;
        }
        self.text.extend_from_within(earlier.start..earlier.end);
        self.derivation.spend(earlier.end - earlier.start - 1);
        true
    }

    /// Writes some more of the `common` units, which is quicker than a round of the derivation for each.
    #[inline]
    fn write_run(&mut self, common: usize) {
        let derivation = &mut self.derivation;
        let common_count = L::RECIPE.list(common).len();
        if common_count > 0 && !derivation.dice.is_spent() {
            let length = derivation.dice.below(derivation.available(derivation.reserve).min(USUAL_GROWTH) + 1);
            derivation.spend(length);
            self.text.extend((0..length).map(|_| L::RECIPE.item(common, derivation.dice.below(common_count)) as u8));
        }
    }

    #[inline]
    fn write_unit(&mut self, common: usize, bounds: usize) {
        let dice = &mut self.derivation.dice;
        let common_count = L::RECIPE.list(common).len();
        if common_count > 0 && !dice.once_in(16) {
            self.text.push(L::RECIPE.item(common, dice.below(common_count)) as u8);
            return;
        }

        let range = 2 * dice.below(L::RECIPE.list(bounds).len() / 2);
        let low = L::RECIPE.item(bounds, range);
        let unit = low + dice.below(L::RECIPE.item(bounds, range + 1) - low + 1);
        if !L::Input::IS_TEXT {
            self.text.push(unit as u8);
            return;
        }

        let [drawn, lowest] = [unit, L::RECIPE.item(bounds, 0)].map(|unit| char::from_u32(unit as u32).unwrap_or('?'));
        let price = drawn.len_utf8() - lowest.len_utf8();
        let character = if price <= self.derivation.slack { drawn } else { lowest };
        self.derivation.spend(price);
        self.text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }

    /// Guesses the rest of a token that reads on from `start`: a word, and then its opening mirrored, or else repeated.
    pub fn close(&mut self, pattern: PatternId, start: usize, code: &Code<L>) {
        let mut token = self.text[start..].to_vec();
        let opened = token.len();
        let opening = L::Input::from_bytes(&self.text[start..]).raw();

        let letters = self.derivation.dice.below(self.derivation.slack.min(USUAL_GROWTH));
        token.extend((0..letters).map(|_| b'a' + self.derivation.dice.below(26) as u8));
        token.extend(opening.iter().rev().filter(|byte| byte.is_ascii()).map(|&byte| mirrored(byte)));
        let mirrored_length = token.len() - opened;
        token.push(b'\n');
        token.extend(opening.iter().filter(|byte| byte.is_ascii_alphanumeric() || **byte == b'_'));
        token.push(b'\n');

        let length = match L::NEEDS.reads_on_by_state {
            true => self.derivation.dice.once_in(2).then_some(mirrored_length),
            false => code.read_on(pattern, &token, opened),
        };
        let rest = length.and_then(|length| token[opened..].get(..length)).unwrap_or(&[]);
        self.text.extend_from_slice(rest);
        self.derivation.spend(rest.len());
    }
}

#[inline]
fn mirrored(byte: u8) -> u8 {
    match byte {
        b'(' => b')',
        b'[' => b']',
        b'{' => b'}',
        b'<' => b'>',
        other => other,
    }
}
