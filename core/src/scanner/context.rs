//! Where the parser's stack decides what is scanned.

use super::Scanner;
use crate::ground::ids::PatternId;
use crate::ground::text::{BOM, Source};
use crate::ground::vocabulary::Syntax;
use crate::parser::{Frames, Outcome, Probe, Stack};
use crate::scanner::lexicon::Found;

fn is_wanted(syntax: &Syntax, probe: &mut Probe, pattern: PatternId) -> bool {
    syntax.offers(pattern, |token| probe.try_next(token) != Outcome::Rejected)
}

impl Scanner {
    /// The longest match at the present position. Its offsets are indices into the buffer.
    #[inline(always)]
    pub(super) fn longest(&mut self, syntax: &Syntax, source: &Source<[u8]>, stack: Option<&Stack>) -> Found {
        let (mode, at) = (self.mode().0, self.position - source.dropped);
        if syntax.vocabulary.contextual != 0
            && let Some(found) = stack.and_then(|stack| self.longest_wanted(syntax, source, stack))
        {
            return found;
        }
        // For the contextual scanner this finds a token that the parser will refuse, which makes a better error.
        syntax.lexicon.longest(mode.index(), source.buffer, at, source.complete, &mut self.scratch)
    }

    fn longest_wanted(&mut self, syntax: &Syntax, source: &Source<[u8]>, stack: &Stack) -> Option<Found> {
        let (start, at) = (syntax.start(stack.state(), self.mode().0), self.position - source.dropped);
        let mut found = syntax.lexicon.longest(start, source.buffer, at, source.complete, &mut self.scratch);
        // A merged state has lookaheads of other contexts too, so only the stack can tell.
        let mut probe = Probe::new(&syntax.table, stack);
        let mut wanted = |pattern| is_wanted(syntax, &mut probe, pattern);
        if found.pattern.is_some_and(|pattern| !wanted(pattern)) {
            found = syntax.lexicon.longest_where(start, source.buffer, at, source.complete, &mut wanted);
        }
        if found.pattern.is_some_and(|pattern| syntax.pattern(pattern).is_keyword) {
            let next = source.buffer.get(found.end);
            found.ran_out |= next.is_none() && !source.complete;
            if next.is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()) {
                let whole = syntax.lexicon.longest_where(
                    self.mode().0.index(),
                    source.buffer,
                    at,
                    source.complete,
                    &mut |_| true,
                );
                if whole.end > found.end || whole.ran_out && !source.complete {
                    return Some(whole);
                }
            }
        }
        (found.pattern.is_some() || found.ran_out && !source.complete).then_some(found)
    }

    /// Steps over what can only open the input. False if more input must tell.
    #[cold]
    pub(crate) fn pass_opening(&mut self, syntax: &Syntax, source: &Source<[u8]>, stack: Option<&Stack>) -> bool {
        let is_known = self.pass_bom(syntax, source, stack);
        let found = syntax.lexicon.longest(
            syntax.vocabulary.modes,
            source.buffer,
            self.position,
            source.complete,
            &mut self.scratch,
        );
        let is_known = is_known && (source.complete || !found.ran_out);
        self.position = if is_known { found.end } else { 0 };
        is_known
    }

    /// Steps over a byte order mark, unless the grammar can begin with it.
    fn pass_bom(&mut self, syntax: &Syntax, source: &Source<[u8]>, stack: Option<&Stack>) -> bool {
        if !source.buffer.starts_with(BOM) {
            return source.complete || !BOM.starts_with(source.buffer);
        }
        let found = self.longest(syntax, source, stack);
        if found.ran_out && !source.complete {
            return false;
        }
        let mut probe = stack.map(|stack| Probe::new(&syntax.table, stack));
        if !found.pattern.is_some_and(|pattern| probe.as_mut().is_none_or(|probe| is_wanted(syntax, probe, pattern))) {
            self.position = BOM.len();
        }
        true
    }
}
