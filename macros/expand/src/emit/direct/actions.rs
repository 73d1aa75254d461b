//! The calls of a grammar's actions, which the bottom-up and the top-down parser make alike.

use crate::emit::numbered;
use crate::lower::{Model, Role};
use crate::reductions::Reductions;
use bistack_automata::{RuleId, SymbolId};
use proc_macro2::TokenStream;

pub struct Actions<'a, 's> {
    pub model: &'a Model<'s>,
    pub reductions: &'a Reductions<'a>,
}

impl Actions<'_, '_> {
    pub fn token_has_action(&self, token: SymbolId) -> bool {
        matches!(self.model[token].role, Role::Token(item) if item.action.is_some())
    }

    /// Gives the last token its value. It is a `token` that has an action.
    pub fn of_token(&self, token: SymbolId) -> TokenStream {
        let function = numbered("token", token.index());
        code!(let __result = #function(__values, __host, __run.token()); __run.token_acted(__result)?;)
    }

    pub fn can_fail(&self, rule: RuleId) -> bool {
        self.model.productions[rule.index()].is_fallible()
    }

    /// Runs the code of `rule`, if it has any, on the handle that is selected.
    pub fn of_rule(&self, rule: RuleId) -> Option<TokenStream> {
        self.of_rule_reading(rule, &code!(__run.span()), &code!(__run.handle()))
    }

    /// The same, given expressions for the `span` and the `handle`.
    pub fn of_rule_reading(&self, rule: RuleId, span: &TokenStream, handle: &TokenStream) -> Option<TokenStream> {
        let needs = self.reductions.needs(rule)?;
        let function = numbered("reduce", rule.index());
        let span = needs.span.then(|| code!(let __span = #span;));
        let arguments = needs.pick([code!(__run.length()), code!(__span.start, __span.end), handle.clone()]);
        let call = code!(#function(__values, __host, #(#arguments),*));
        Some(match self.can_fail(rule) {
            true => code!(#span let __result = #call; __run.rule_acted(__result)?;),
            false => code!(#span #call;),
        })
    }
}
