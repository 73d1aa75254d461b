//! Under `#[scanner(none)]`, reports what only a scanner could do.

use super::Checked;
use crate::diagnostic::{Problem, Problems};
use crate::syntax::Subject;

pub fn check(checked: &Checked, problems: &mut Problems) {
    let (options, items) = (&checked.options, &checked.source.items);
    let Some(option) = options.scannerless else { return };
    if options.is_contextual || options.uses_nfa {
        problems.error(Problem::new(option, "`scanner(none)` cannot go with another kind of scanner"));
    }
    if let Some(token) = &options.token {
        let problem =
            Problem::new(token.place, "under `#[scanner(none)]` the symbols are characters, not a `type Token`");
        return problems.error(problem.help("remove `#[scanner(none)]`"));
    }

    for item in &items.tokens {
        let (what, help) = match item.subject {
            Subject::Skip if item.is_broken => continue,
            Subject::Skip => (
                "skips with code, a mode or `#[start]`",
                "leave that out, or write tokens and remove `#[scanner(none)]`",
            ),
            Subject::Named(_) => ("tokens", "make it a rule; `text!(..)` gives what a pattern has matched"),
            Subject::Literal(_) => ("tokens", "remove it; a rule can use any literal"),
        };
        problems.error(Problem::new(item.place, format!("under `#[scanner(none)]` there are no {what}")).help(help));
    }
    for hook in &items.end_hooks {
        problems.error(Problem::new(hook.group.span(), "under `#[scanner(none)]` there are no hooks"));
    }
}
