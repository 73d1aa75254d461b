//! What direct code calls: the scanner's step and the parser's, in pieces that take constants.

use super::{Caught, Direct, Exit, Plan};
use crate::error::ActionError;
use crate::grammar::scan;
use crate::grammar::{Host, Language};
use crate::parser::{EdgeLists, Known, Lookahead, Sink, View};
use crate::scanner::direct::{Cursor, SPECIAL, UNSURE, Window};
use crate::scanner::{Matched, Scanner};
use crate::symbol::{Handle, Symbol};
use crate::text::Input;
use bistack_formats::ids::{ModeId, PatternId, RuleId, SymbolId};
use bistack_formats::table::{Origin, Shortcut};
use core::ops::Range;

impl<L: Language, P: Plan> Direct<'_, L, P> {
    pub(super) const IS_INLINE: bool = L::SCANS_INLINE && P::MAY_SCAN_INLINE;
    pub(super) const IS_WINDOWED: bool = Self::IS_INLINE && !P::IS_WHOLE;
    pub(super) const IS_WATCHED: bool = P::Observer::SEES_ALL;
    pub(super) const EXPLAINS: bool = !P::Observer::IS_REPLAYED;

    /// Whether the caller is to set `kind` and `cursor` by an inline scanner, before it calls [`Direct::read`].
    #[inline(always)]
    pub fn scans_inline(&mut self) -> bool {
        if Self::IS_WINDOWED {
            self.window.last_end = self.cursor.end;
        }
        self.is_inline() && self.is_final()
    }

    /// Whether the cursor stands for the scanner.
    #[inline(always)]
    fn is_inline(&self) -> bool {
        Self::IS_INLINE && (!L::NEEDS.scanner_has_memory() || self.is_scanner_idle)
    }

    /// Whether what an inline scanner says of the text up to the cursor holds whatever input comes later.
    #[inline(always)]
    fn is_final(&self) -> bool {
        P::IS_WHOLE || self.window.is_final(self.cursor)
    }

    #[inline(always)]
    pub(super) fn window(&self) -> Window {
        if Self::IS_WINDOWED { self.window } else { Window::WHOLE }
    }

    /// Whether actions are to run.
    #[inline(always)]
    pub fn acts(&self) -> bool {
        P::ACTS
    }

    /// The last token.
    #[inline(always)]
    pub fn token(&self) -> Symbol {
        let Range { start, end } = self.window().span(self.cursor);
        Symbol { id: SymbolId::new(self.kind), made_up: L::NEEDS.hooks && self.is_made_up, start, end }
    }

    /// The kind of the last token before any guard was asked.
    #[inline(always)]
    fn scanned_kind(&self) -> SymbolId {
        if L::NEEDS.guards { self.scanned } else { SymbolId::new(self.kind) }
    }

    /// Takes the next token in hand. If the inline scanner `can_doubt` good input, its answer is looked at first.
    #[inline(always)]
    pub fn read(&mut self, host: &mut Host<'_, '_, L>, known: Known, can_doubt: bool) -> Result<(), Exit> {
        self.is_confirmed = false;
        if self.is_inline() && Self::IS_WATCHED {
            self.note_skips(host);
        }
        if self.is_inline() && self.is_final() && !(can_doubt && self.kind >= SPECIAL) {
            self.is_at_hand = true;
            if L::NEEDS.scanner_has_memory() {
                self.is_made_up = false;
                if Self::EXPLAINS && (SymbolId::BUILT_IN..SPECIAL).contains(&self.kind) {
                    self.scanner.note_match(self.token(), ModeId::default());
                }
            }
            if L::NEEDS.guards && self.kind < SPECIAL {
                self.scanned = SymbolId::new(self.kind);
                self.kind = L::classify(host, self.token()).index();
            }
            return Ok(());
        }

        let parser = L::NEEDS.consults_parser().then(|| self.stack.view(known));
        let token = if Self::IS_INLINE {
            if self.is_inline() {
                let start = if self.is_final() { self.cursor.start } else { self.window.last_end };
                self.scanner.position = self.window().dropped + start;
                if L::NEEDS.scanner_has_memory() && self.is_final() && (SPECIAL..UNSURE).contains(&self.kind) {
                    self.scanner.answered = Some((PatternId::new(self.kind - SPECIAL), self.cursor.end));
                }
            }
            let token = scan_or_note(self.scanner, &mut host.lend(), parser, self.caught);
            self.cursor = Cursor { zero: self.cursor.zero, ..self.scanner.cursor(self.window().dropped) };
            token
        } else {
            scan_or_note(self.scanner, host, parser, self.caught)
        };
        let Some(token) = token else {
            self.mark(known);
            return Err(self.leave(known));
        };
        self.cursor.start = token.start - self.window().dropped;
        self.cursor.end = token.end - self.window().dropped;
        if Self::IS_INLINE && L::NEEDS.scanner_has_memory() {
            // A tree may put a made-up token after the next skip, and must then know where that meets the skip before it.
            let must_note_skips = Self::IS_WATCHED && token.made_up;
            self.is_scanner_idle = self.scanner.is_idle(host) && self.scanner.position == token.end && !must_note_skips;
        }
        self.scanned_to = token.end;
        self.scanned = token.id;
        self.kind = L::classify(host, token).index();
        self.is_made_up = token.made_up;
        self.is_at_hand = true;
        Ok(())
    }

    /// Tells the scanner what the inline one has passed over, unless that is at most one skip between two tokens.
    #[inline(always)]
    fn note_skips(&mut self, host: &Host<'_, '_, L>) {
        if self.cursor.other_skips > 0 || self.kind >= SPECIAL {
            self.scanner.note_passed::<Host<L>>(
                ModeId::default(),
                host.source.buffer.raw(),
                self.scanned_to,
                self.cursor,
            );
            self.cursor.other_skips = 0;
        }
        self.scanned_to = self.cursor.end;
    }

    /// Notes the place to go back to, should the token at hand turn out to be wrong.
    #[inline(always)]
    pub fn mark(&mut self, known: Known) {
        if Self::EXPLAINS {
            self.stack.mark(known);
        }
    }

    /// Sets the one mark that a replayed parse needs. It lies on the way that the token at hand takes, so the driver
    /// can still tell whether an action has failed on a token that cannot come.
    #[inline(always)]
    pub(super) fn mark_at_last(&mut self) {
        if self.is_reducing() {
            self.stack.replace(self.head, false);
            self.stack.leave_after(self.head, false);
        }
        self.stack.mark_left();
    }

    /// Asks the guards about the token at hand once more.
    #[inline(always)]
    pub fn classify(&mut self, host: &Host<'_, '_, L>) {
        if !self.is_held {
            let kind = L::classify(host, Symbol { id: self.scanned, ..self.token() }).index();
            self.is_confirmed &= kind == self.kind;
            self.kind = kind;
        }
    }

    /// Makes sure that the token at hand is one that will be shifted.
    #[inline(always)]
    pub fn confirm(&mut self, known: Known) -> Result<(), Exit> {
        if P::ACTS && !self.is_confirmed && !self.is_held {
            if !self.stack.view(known).will_shift(SymbolId::new(self.kind)) {
                return Err(Exit::Unexpected);
            }
            self.is_confirmed = true;
        }
        Ok(())
    }

    /// Puts the token at hand on the stack.
    #[inline(always)]
    pub fn shift(&mut self, known: Known) -> Result<(), Exit> {
        let token = self.token();
        if !self.stack.push(known, token) {
            return Err(Exit::TooDeep);
        }
        if Self::IS_INLINE && Self::EXPLAINS && !L::NEEDS.scanner_has_memory() {
            self.scanner.recent[1] =
                Matched { id: self.scanned_kind(), mode: ModeId::default(), start: token.start, end: token.end };
        }
        if Self::IS_WATCHED {
            let Ok(()) = self.observer.shift(token);
        }
        self.is_at_hand = false;
        Ok(())
    }

    /// Notes whether the token is held as a right context, and tells whether it was before.
    #[inline(always)]
    pub fn hold(&mut self, is_held: bool) -> bool {
        core::mem::replace(&mut self.is_held, is_held)
    }

    /// Finishes a transition whose edge has this shortcut: a shift, or else that on a head.
    #[inline(always)]
    pub fn follow(&mut self, shortcut: usize, is_shift: bool) -> Result<(), Exit> {
        if self.stack.follow_shortcut(Shortcut::from_bits(shortcut), is_shift) { Ok(()) } else { Err(Exit::TooDeep) }
    }

    /// Finishes a transition along an edge that has none.
    #[inline(always)]
    pub fn follow_lists(&mut self, lists: EdgeLists, is_shift: bool) -> Result<(), Exit> {
        if self.stack.follow_lists(lists, is_shift, Self::EXPLAINS) { Ok(()) } else { Err(Exit::TooDeep) }
    }

    /// Finishes the transition on `head` by the table, as it leads to a state that has no direct code.
    #[inline(always)]
    pub fn leave_after(&mut self, head: usize) -> Exit {
        if self.stack.leave_after(SymbolId::new(head), P::Observer::FOLDS) { Exit::Left } else { Exit::TooDeep }
    }

    /// Folds the repetition that the top frame is in, unless the observer needs all of it.
    #[inline(always)]
    pub fn fold(&mut self, known: Known) {
        if P::Observer::FOLDS {
            self.stack.fold(known);
        }
    }

    /// Begins a reduction to `head`, whose handle starts at the origin with this code.
    #[inline(always)]
    pub fn select(&mut self, known: Known, origin: usize, head: usize) -> Result<(), Exit> {
        self.head = SymbolId::new(head);
        match Origin::from_code(origin) {
            Origin::Back(0) if !self.stack.select_nothing(known, Self::EXPLAINS) => return Err(Exit::TooDeep),
            Origin::Back(0) => {}
            origin => self.stack.select(known, origin),
        }
        Ok(())
    }

    /// Ends that reduction. `is_read` says whether anything reads the kind or the end of its head.
    #[inline(always)]
    pub fn reduce(&mut self, rule: usize, is_read: bool) {
        self.show_reduction(rule);
        self.stack.replace(self.head, is_read);
    }

    /// Tells the observer of that reduction.
    #[inline(always)]
    pub(super) fn show_reduction(&mut self, rule: usize) {
        if Self::IS_WATCHED && P::Observer::READS_SYMBOLS {
            let Ok(()) = self.observer.reduce(RuleId::new(rule), self.head, self.stack.handle());
        } else if Self::IS_WATCHED {
            self.observer.reduce_unread(RuleId::new(rule), self.stack.length());
        }
    }

    /// The state below the top, which is less than 64, as the one bit of a set.
    #[inline(always)]
    pub fn state_below_as_bit(&self) -> u64 {
        u64::from(self.cursor.zero ^ 1).wrapping_shl(self.stack.state_below() as u32)
    }

    /// How many symbols the handle has.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.stack.length()
    }

    /// The bytes that the handle covers.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.stack.span()
    }

    /// The handle.
    #[inline(always)]
    pub fn handle(&self) -> Handle<'_> {
        self.stack.handle()
    }

    /// Takes the result of a rule's action.
    #[inline(always)]
    pub fn rule_acted(&mut self, result: Result<(), ActionError<L::Error>>) -> Result<(), Exit> {
        result.map_err(|error| note(self.caught, Caught::RuleAction(error)))
    }

    /// Takes the result of a token's action.
    #[inline(always)]
    pub fn token_acted(&mut self, result: Result<(), L::Error>) -> Result<(), Exit> {
        result.map_err(|error| note(self.caught, Caught::TokenAction(error)))
    }

    /// Leaves the state `known` to the table.
    #[inline(always)]
    pub fn leave(&mut self, known: Known) -> Exit {
        self.stack.leave(known);
        Exit::Left
    }

    #[inline(always)]
    pub(super) fn is_reducing(&self) -> bool {
        matches!(self.caught, Some(Caught::RuleAction(_)))
    }

    /// Puts the scanner and the token at hand as the table would have them.
    #[inline(always)]
    pub(super) fn hand_over(self) -> Lookahead {
        let token = self.token();
        let scanned = self.scanned_kind();
        let is_unsure = Self::IS_INLINE && self.is_at_hand && self.kind >= SPECIAL;
        let is_at_hand = self.is_at_hand && !is_unsure;
        if self.is_inline() {
            self.scanner.position = if is_unsure { token.start } else { token.end };
            let is_noted = L::NEEDS.scanner_has_memory() || self.scanner.recent[1].start == token.start;
            if is_at_hand && token.id != SymbolId::EOI && !is_noted {
                self.scanner.note_match(Symbol { id: scanned, ..token }, ModeId::default());
            }
        }
        let is_handed_back = self.is_held && token.id != SymbolId::EOI;
        if is_handed_back {
            self.stack.hand_back(token);
        }
        Lookahead {
            token,
            scanned,
            is_at_hand: is_at_hand && !is_handed_back,
            is_confirmed: self.is_confirmed || self.is_held,
            is_from_fork: false,
        }
    }
}

#[cold]
#[inline(never)]
fn note<E>(slot: &mut Option<Caught<E>>, caught: Caught<E>) -> Exit {
    *slot = Some(caught);
    Exit::Failed
}

#[inline(always)]
fn scan_or_note<L: Language>(
    scanner: &mut Scanner,
    host: &mut Host<'_, '_, L>,
    parser: Option<View>,
    caught: &mut Option<Caught<L::Error>>,
) -> Option<Symbol> {
    scan(scanner, host, parser).unwrap_or_else(|fault| {
        note(caught, Caught::Scanner(fault));
        None
    })
}
