//! The impl of `Language`: the tables, the stacks of values, and the dispatch to the code of tokens and rules.

use super::walk::{input_stack, stack};
use super::{Call, direct, reduction, scanner, signature, surface, symbol_pattern};
use crate::check::{Checked, Signature};
use crate::diagnostic::Problems;
use crate::lower::{Model, Production, StackId, Term};
use crate::reductions::Reductions;
use crate::syntax::Capture;
use crate::tables::{Offers, Tables};
use bistack_automata::util::CollectVec;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub fn items(
    call: &Call,
    model: &Model,
    reductions: &Reductions,
    tables: Option<&Tables>,
    problems: &mut Problems,
) -> TokenStream {
    let (source, options) = (model.checked.source, &model.checked.options);
    let signature = &model.checked.signature;
    let error = options.error.as_ref().map_or(quote!(__bistack::BoxedError), |error| error.tokens.clone());
    let text = signature.text_lifetime();
    let state = signature.kept(options.state.as_ref().map(|state| &state.tokens), &text);
    let input = if source.bytes { quote!([::core::primitive::u8]) } else { quote!(::core::primitive::str) };
    let (kind, kinds) = kinds(model);
    let constants = constants(tables);
    let fields = fields(tables);
    let anchor = super::views::anchor(model);
    let (values, value_methods) = values(model, reductions.uses_shapes());
    let wants_direct_code = options.is_direct.map_or(call.is_optimised, |(is_direct, _)| is_direct);
    let direct::Code { items: direct_items, methods: direct_methods, parser, program, shares_steps } = tables
        .map(|tables| direct::code(&call.home, model, reductions, tables, wants_direct_code, problems))
        .unwrap_or_default();
    let tables_for_tracers = if wants_direct_code { tables } else { None };
    let functions = reduction::functions(model, reductions, tables_for_tracers, shares_steps);
    let dispatch = reduction::dispatch(model, reductions);
    let scanner::Code { items, methods } = scanner::code(model, shares_steps);

    let aliases = aliases(model, &error, &kind);
    let language = signature.language();
    let offers = offers(model, tables).into_iter().map(|name| signature.implement(name, &language));
    let head = signature.implement(quote!(Language), &language);
    let direct_head = signature.implement(quote!(DirectCode), &language);
    let top_down_head = signature.implement(quote!(TopDown), &language);
    let arguments = &signature.arguments;
    quote! {
        type __Input = #input;
        #aliases
        #constants
        #fields
        #anchor
        #values
        #functions
        #items
        #direct_items
        #(#offers {})*
        #head {
            type Input = __Input;
            type Error = #error;
            type Kind = #kind;
            type State<#text> = #state;
            type Values<#text> = __Values<#text, #arguments>;
            const TABLES: ::core::option::Option<&'static __bistack::Tables<'static>> = __bistack::Some(__TABLES);
            const KINDS: &'static [::core::option::Option<#kind>] = &[#kinds];
            #[inline]
            fn fields(_: &Self::State<'_>) -> &'static __bistack::Fields {
                __FIELDS
            }
            #[inline]
            fn cause(__error: &Self::Error) -> __bistack::Cause<'_> {
                __bistack::CauseFinder::new(__error).find()
            }
            #[inline]
            fn reduce<#text>(
                __values: &mut Self::Values<#text>,
                __host: &mut __bistack::Host<#text, '_, Self>,
                __rule: __bistack::RuleId,
                __handle: __bistack::Handle<'_>,
            ) -> ::core::result::Result<(), __bistack::ActionError<Self::Error>> {
                #dispatch
            }
            #value_methods
            #methods
            #direct_methods
        }
        #direct_head { #parser }
        #top_down_head { #program }
    }
}

/// `__Language` and `__Error`.
fn aliases(model: &Model, error: &TokenStream, kind: &TokenStream) -> TokenStream {
    let Checked { options, signature, .. } = model.checked;
    let Signature { parameters, arguments, bounds, .. } = signature;
    let state = options.state.as_ref().map(|state| signature.outside(state));
    let state = signature.kept(state.as_ref(), &quote!('input));
    let token = options.token.as_ref().map_or(quote!(()), |token| signature.outside(token));

    let visibility = signature::visibility(model);

    // An alias has to use each of its parameters. The stacks do, and imply such bounds as `&'a T` needs.
    let (stacks, error_alias) = match signature.is_generic() {
        true => {
            (quote!(, __Values<'static, #arguments>), quote!(<__Language<#arguments> as __bistack::Language>::Error))
        }
        false => (quote!(), error.clone()),
    };
    quote! {
        // With the user's types as a parameter, an impl is no more public than they are.
        #visibility struct __Grammar<T>(::core::marker::PhantomData<T>);
        #[allow(type_alias_bounds)]
        type __Language<#parameters> #bounds = __Grammar<(#error, #state, #token, #kind #stacks)>;
        #[allow(type_alias_bounds)]
        type __Error<#parameters> #bounds = #error_alias;
    }
}

/// The marker traits of the jobs that the grammar can do.
fn offers(model: &Model, tables: Option<&Tables>) -> Vec<TokenStream> {
    let Offers { bottom_up, search, prefix } = Offers::new(model, tables);
    let offers = [(quote!(BottomUp), bottom_up), (quote!(Searchable), search), (quote!(Prefixed), prefix)];
    offers.into_iter().filter(|&(_, is_offered)| is_offered).map(|(name, _)| name).collect_vec()
}

/// `__FIELDS`. Only code that makes a tree refers to it.
fn fields(tables: Option<&Tables>) -> TokenStream {
    let table = tables.map_or(&[][..], |tables| &tables.fields);
    let (length, bytes) = (table.len(), Literal::byte_string(table));
    quote! {
        static __FIELD_TABLE: [::core::primitive::u8; #length] = *#bytes;
        const __FIELDS: &__bistack::Fields = &__bistack::Fields { table: &__FIELD_TABLE };
    }
}

/// `__TABLES`. It is a constant, so that every unit of code sees the layout of the tables, while their bytes are stored once.
fn constants(tables: Option<&Tables>) -> TokenStream {
    let Some(tables) = tables else {
        return quote!(
            const __TABLES: &__bistack::Tables<'static> = &__bistack::Tables::NONE;
        );
    };
    let names = [quote!(__TABLE), quote!(__LEXICON), quote!(__VOCABULARY)];
    let lengths = tables.bytes.iter().map(Vec::len);
    let bytes = tables.bytes.iter().map(|bytes| Literal::byte_string(bytes));
    quote! {
        #(static #names: [::core::primitive::u8; #lengths] = *#bytes;)*
        const __TABLES: &__bistack::Tables<'static> = &__bistack::Tables::new(#(&#names),*);
    }
}

/// The type of kinds, and the kind of each symbol.
fn kinds(model: &Model) -> (TokenStream, TokenStream) {
    let Some(kind) = model.checked.source.items.kinds.first().map(|header| &header.name) else {
        return (quote!(()), quote!());
    };
    let kinds = surface::variants(model).into_iter().map(|variant| match variant {
        Some((variant, _)) => quote!(__bistack::Some(#kind::#variant)),
        None => quote!(__bistack::None),
    });
    (quote!(#kind), quote!(#(#kinds),*))
}

/// The struct of stacks, and the methods of `Language` that only move values.
fn values(model: &Model, uses_shapes: bool) -> (TokenStream, TokenStream) {
    let ids = || (0..model.stacks.len()).map(StackId::new);
    let mut fields = ids().map(stack).zip(model.stacks.iter().map(|ty| quote!(__bistack::Vec<#ty>))).collect_vec();
    let mut methods = TokenStream::new();
    if !model.is_context_free() {
        fields.extend(ids().map(input_stack).zip(model.stacks.iter().map(|ty| quote!(__bistack::Vec<#ty>))));
        let arms = ids().map(|id| {
            let (symbols, own, input) = (symbol_pattern(&model.symbols_on(id)), stack(id), input_stack(id));
            quote!(#symbols => __bistack::transfer(&mut __values.#own, &mut __values.#input, __to_input),)
        });
        methods.extend(quote! {
            #[inline]
            fn transfer(__values: &mut Self::Values<'_>, __symbol: __bistack::SymbolId, __to_input: ::core::primitive::bool) {
                match __symbol.index() { #(#arms)* _ => {} }
            }
        });
    }
    if uses_shapes {
        fields.push((quote::format_ident!("__path"), quote!(__bistack::ShapePath)));
    }
    let has_positions = model.productions.iter().flat_map(Production::terms).any(has_position);
    let lines = has_positions.then(|| quote::format_ident!("__lines"));
    fields.extend(lines.clone().map(|lines| (lines, quote!(__bistack::Lines))));
    if has_positions {
        methods.extend(quote! {
            fn count_lines_from(__values: &mut Self::Values<'_>, __start: __bistack::Counted) {
                __values.__lines.count_from(__start);
            }
        });
    }
    let discarded = ids().filter(|_| model.uses_error() || !model.guards.is_empty()).map(|id| {
        let (symbols, own) = (symbol_pattern(&model.symbols_on(id)), stack(id));
        quote!(#symbols => _ = __values.#own.pop(),)
    });
    methods.extend(quote! {
        #[inline]
        fn discard(__values: &mut Self::Values<'_>, __symbol: __bistack::SymbolId) {
            match __symbol.index() { #(#discarded)* _ => {} }
        }
    });
    let owned = ids().filter(|id| !model.stacks[id.index()].borrows_input());
    let owned = owned.flat_map(|id| [Some(stack(id)), (!model.is_context_free()).then(|| input_stack(id))]);
    let owned = owned.chain([lines]).flatten();
    methods.extend(quote! {
        #[inline]
        fn exchange(__kept: &mut Self::Values<'static>, __lent: &mut Self::Values<'_>) {
            #(::core::mem::swap(&mut __kept.#owned, &mut __lent.#owned);)*
        }
    });

    let Signature { parameters, arguments, bounds, .. } = &model.checked.signature;
    let text = model.checked.signature.text_lifetime();
    let mut lifetimes = vec![text.clone()];
    lifetimes.extend(model.checked.signature.added_lifetimes());
    fields.push((quote::format_ident!("__parameters"), signature::marker(model, &lifetimes)));
    let (names, types): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
    let items = quote! {
        #[allow(private_bounds)]
        pub struct __Values<#text, #parameters> #bounds { #(#names: #types,)* }
        impl<#text, #parameters> ::core::default::Default for __Values<#text, #arguments> #bounds {
            #[inline]
            fn default() -> Self {
                Self { #(#names: ::core::default::Default::default(),)* }
            }
        }
    };
    (items, methods)
}

fn has_position(term: &Term) -> bool {
    term.any(&mut |term| matches!(term, Term::Capture(_, Capture::Position, _)))
}
