//! The impl of `Generable`. It has only constants, so a program that makes no sentences holds nothing of it.

use crate::lower::{Model, Production};
use crate::syntax::Type;
use crate::tables::Tables;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub fn items(model: &Model, tables: Option<&Tables>) -> TokenStream {
    let signature = &model.checked.signature;
    if !model.checked.offers_sentences() {
        return quote!();
    }
    let recipe = tables.and_then(|tables| tables.recipe.as_ref()).map_or(quote!(NONE), |recipe| {
        let bytes = Literal::byte_string(recipe);
        quote!(new(#bytes))
    });

    let needs = tables.map(|tables| tables.needs).unwrap_or_default();
    let tokens = &model.checked.source.items.tokens;
    let mut token_actions = tokens.iter().filter_map(|token| token.action.as_ref());
    let token_can_fail = token_actions.clone().any(|action| action.may_return);
    let tokens_fail_alone = token_can_fail && token_actions.all(|action| action.uses("state").is_none());
    let tokens_decide = token_can_fail || needs.hooks || needs.guards || needs.reads_on_by_state;
    let rules_decide = model.productions.iter().any(Production::is_fallible)
        || tokens_decide && needs.observable_actions
        || tables.is_some_and(|tables| !tables.pilot.conflicts.is_empty());

    let trial_state = trial_state(model);
    let head = signature.implement(quote!(Generable), &signature.language());
    quote! {
        #head {
            const RECIPE: &'static __bistack::Recipe<'static> = &__bistack::Recipe::#recipe;
            const TOKENS_DECIDE: ::core::primitive::bool = #tokens_decide;
            const RULES_DECIDE: ::core::primitive::bool = #rules_decide;
            const TOKENS_FAIL_ALONE: ::core::primitive::bool = #tokens_fail_alone;
            #trial_state
        }
    }
}

/// `HAS_TRIAL_STATE` and `trial_state`.
fn trial_state(model: &Model) -> TokenStream {
    let mut is_able = quote!(__bistack::Blank::<Self>::IS_ABLE);
    let mut state = quote!(__bistack::Blank::<Self>::make());
    // A state that borrows the caller's input is of no use for another text.
    if !model.checked.options.state.as_ref().is_some_and(Type::borrows_input) {
        let cloned = quote!(__bistack::Cloned::<<Self as __bistack::Language>::State<'static>>);
        is_able = quote!(#cloned::IS_ABLE | #is_able);
        state = quote!(#cloned::copy(__given).or_else(|| #state));
    }

    quote! {
        #[allow(unused_imports)]
        const HAS_TRIAL_STATE: ::core::primitive::bool = {
            use __bistack::Unable as _;
            #is_able
        };
        #[inline]
        #[allow(unused_imports, clippy::redundant_closure)]
        fn trial_state<'input>(__given: &Self::State<'_>) -> ::core::option::Option<Self::State<'input>> {
            use __bistack::Unable as _;
            #state
        }
    }
}
