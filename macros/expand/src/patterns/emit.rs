//! Writes the Rust for a set of patterns.

use crate::check::Marks;
use crate::emit::struct_item;
use crate::syntax::Header;
use bistack_automata::matchers::{Engine, Matcher, Measures};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

/// Without a `matcher`, as after an error, the functions are still written.
pub fn patterns(
    home: &TokenTree,
    header: &Header,
    marks: &Marks,
    matcher: Option<&Matcher>,
    count: usize,
    files: &[String],
) -> TokenStream {
    let nothing = Matcher { engine: Engine::Table(2, Vec::new()), reach: Ok(0), prefilter: None, reversed: None };
    let matcher = matcher.unwrap_or(&nothing);
    let (engine, value) = engine(&matcher.engine);
    let prefilter = matcher.prefilter.map_or(quote!(__bistack::None), |prefilter| {
        let tables = prefilter
            .iter()
            .map(|halves| halves.map(|half| Literal::byte_string(&half)))
            .map(|[low, high]| quote!([*#low, *#high]));
        quote!(__bistack::Some(__bistack::Prefilter::new([#(#tables),*])))
    });
    let (lexicons, reach) = match &matcher.reach {
        Ok(longest) => (quote!(), quote!(__bistack::Reach::Known(#longest))),
        Err(measures) => {
            (lexicons(measures), quote!(__bistack::Reach::Measured { forward: &__FORWARD, backward: &__BACKWARD }))
        }
    };
    let searcher = |name, engine, value| quote!(static #name: __bistack::Searcher<#engine> = __bistack::Searcher { engine: #value, prefilter: #prefilter, reach: #reach };);
    let mut statics = searcher(quote!(__SEARCHER), engine.clone(), value);
    // A stream keeps no text to measure a match in, so it needs an engine that knows all lengths.
    let (streamed, streaming) = if matcher.reach.is_ok() {
        (engine, quote!(__SEARCHER))
    } else {
        (quote!(__bistack::Threads), quote!(__STREAMING))
    };
    if matcher.reach.is_err() {
        statics.extend(searcher(streaming.clone(), streamed.clone(), quote!(__bistack::Threads(&__THREADS))));
    }
    let (overlapping, leftmost) = match (&matcher.reversed, &matcher.reach) {
        (Some(reversed), Ok(longest)) => {
            let reversed = Literal::byte_string(reversed);
            statics.extend(
                quote!(static __REVERSED: __bistack::PatternTable<2> = __bistack::PatternTable::new(#reversed);),
            );
            (
                quote!(__bistack::find_overlapping_in_lanes(&__SEARCHER, #longest, __haystack)),
                quote!(__bistack::find_in_lanes(&__SEARCHER, &__REVERSED, #longest, __haystack)),
            )
        }
        _ => (quote!(__SEARCHER.find_overlapping(__haystack)), quote!(__SEARCHER.find_iter(__haystack))),
    };
    let (name, declaration) = (&header.name, struct_item(header, marks, "Patterns to search for."));
    let haystack = quote!(haystack: &(impl __bistack::AsBytes + ?::core::marker::Sized));
    let matches = quote!(impl ::core::iter::Iterator<Item = #home::Match>);
    quote! {
        #declaration
        const _: () = {
            use #home::__private as __bistack;
            // Cargo rebuilds when a file that is included changes.
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
            #lexicons
            #statics
            #[allow(dead_code)]
            impl #name {
                /// The number of patterns.
                pub const PATTERNS: ::core::primitive::usize = #count;

                /// Every end of every pattern, by end and then by number. Each span begins as far left as it can.
                #[inline]
                pub fn find_overlapping(#haystack) -> #matches {
                    let __haystack = __bistack::AsBytes::to_byte_slice(haystack);
                    #overlapping
                }

                /// The leftmost match, of those the longest and then the first by number, and so on after it.
                #[inline]
                pub fn find_iter(#haystack) -> #matches {
                    let __haystack = __bistack::AsBytes::to_byte_slice(haystack);
                    #leftmost
                }

                /// Whether all of `haystack` is one of the patterns.
                pub fn matches(#haystack) -> ::core::primitive::bool {
                    __SEARCHER.matches(__bistack::AsBytes::to_byte_slice(haystack))
                }

                /// A search for overlapping matches in a haystack that comes in pieces.
                pub fn stream() -> #home::MatchStream<#streamed> {
                    #streaming.stream()
                }
            }
        };
    }
}

/// The engine's type and its value.
fn engine(engine: &Engine) -> (TokenStream, TokenStream) {
    let (ty, arguments): (_, &[Vec<u8>]) = match engine {
        Engine::ShiftOr(words, tables) => (quote!(__bistack::ShiftOr<#words>), tables),
        Engine::Table(width, table) => (quote!(__bistack::PatternTable<#width>), std::slice::from_ref(table)),
        Engine::AhoCorasick(links) => (quote!(__bistack::AhoCorasick), std::slice::from_ref(links)),
        Engine::Nfa => return (quote!(__bistack::Threads), quote!(__bistack::Threads(&__THREADS))),
    };
    let arguments = arguments.iter().map(|bytes| Literal::byte_string(bytes));
    (ty.clone(), quote!(<#ty>::new(#(#arguments),*)))
}

fn lexicons(Measures { forward, backward, threads }: &Measures) -> TokenStream {
    let (names, tables) = ([quote!(__FORWARD), quote!(__BACKWARD), quote!(__THREADS)], [forward, backward, threads]);
    let tables = tables.map(|bytes| Literal::byte_string(bytes));
    quote!(#(static #names: __bistack::Lexicon<'static> = __bistack::Lexicon::new(#tables);)*)
}
