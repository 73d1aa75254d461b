//! The impl of `Language`: the tables, the stacks of values, and the dispatch to the code of tokens and rules.

use super::walk::{input_stack, stack};
use super::{Reductions, direct, scanner, surface, symbol_pattern};
use crate::expand::Call;
use crate::lower::{Model, StackId};
use crate::syntax::Type;
use crate::tables::Tables;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub fn items(call: &Call, model: &Model, reductions: &Reductions, tables: Option<&Tables>) -> TokenStream {
    let (source, options) = (model.checked.source, &model.checked.options);
    let or = |ty: &Option<Type>, otherwise| ty.as_ref().map_or(otherwise, |ty| ty.tokens.clone());
    let error = or(&options.error, quote!(__bistack::BoxedError));
    let (state, token) = (or(&options.state, quote!(())), or(&options.token, quote!(())));
    let input = if source.bytes { quote!([::core::primitive::u8]) } else { quote!(::core::primitive::str) };
    let (kind, kinds) = kinds(model);
    let constants = constants(tables);
    let fields = super::fields::constant(model, tables);
    let anchor = super::views::anchor(model);
    let (values, value_methods) = values(model, reductions.uses_shapes());
    let (functions, dispatch) = (reductions.functions(model), reductions.dispatch());
    let scanner::Code { items, methods } = scanner::code(model);
    let wants_direct_code = options.is_direct.unwrap_or(call.is_optimised);
    let direct::Code { items: direct_items, methods: direct_methods } =
        tables.map(|tables| direct::code(&call.home, model, reductions, tables, wants_direct_code)).unwrap_or_default();

    let has_table = tables.is_none_or(|tables| tables.pilot.conflicts.is_empty());
    let bottom_up = has_table.then(|| quote!(impl __bistack::BottomUp for __Language {}));
    let searchable = (has_table && !model.has_hooks() && options.token.is_none())
        .then(|| quote!(impl __bistack::Searchable for __Language {}));
    quote! {
        type __Input = #input;
        type __Error = #error;
        type __State<'input> = #state;
        type __Token<'input> = #token;
        type __Result<T = ()> = ::core::result::Result<T, __Error>;
        type __Host<'input, 'run> = __bistack::Host<'input, 'run, __Language>;
        // With the user's types as a parameter, an impl is no more public than they are.
        pub struct __Grammar<T>(::core::marker::PhantomData<T>);
        type __Language = __Grammar<(__Error, __State<'static>, __Token<'static>, #kind)>;
        #constants
        #fields
        #anchor
        #values
        #functions
        #items
        #direct_items
        #bottom_up
        #searchable
        impl __bistack::Language for __Language {
            type Input = __Input;
            type Error = __Error;
            type Kind = #kind;
            type State<'input> = __State<'input>;
            type Values<'input> = __Values<'input>;
            const TABLES: &'static __bistack::Tables<'static> = __TABLES;
            const FIELDS: &'static __bistack::Fields = __FIELDS;
            const KINDS: &'static [::core::option::Option<#kind>] = &[#kinds];
            #[inline]
            fn reduce<'input>(
                __values: &mut Self::Values<'input>,
                __host: &mut __Host<'input, '_>,
                __rule: __bistack::RuleId,
                __handle: __bistack::Handle<'_>,
            ) -> ::core::result::Result<(), __bistack::ActionError<__Error>> {
                #dispatch
            }
            #value_methods
            #methods
            #direct_methods
        }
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
    let kinds = model.symbols.iter().map(|symbol| match surface::variant(symbol) {
        Some((variant, _)) => quote!(__bistack::Some(#kind::#variant)),
        None => quote!(__bistack::None),
    });
    (quote!(#kind), quote!(#(#kinds),*))
}

/// The struct of stacks, and the methods of `Language` that only move values.
fn values(model: &Model, uses_shapes: bool) -> (TokenStream, TokenStream) {
    let ids = || (0..model.stacks.len()).map(StackId::new);
    let mut fields: Vec<_> = ids().map(stack).zip(model.stacks.iter().map(|ty| quote!(__bistack::Vec<#ty>))).collect();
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
    let lifetime = model.stacks.iter().any(Type::borrows_input).then(|| quote!(<'input>));
    let discarded = ids().filter(|_| model.uses_error()).map(|id| {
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
    let owned = owned.flat_map(|id| [Some(stack(id)), (!model.is_context_free()).then(|| input_stack(id))]).flatten();
    methods.extend(quote! {
        #[inline]
        fn exchange(__kept: &mut Self::Values<'static>, __lent: &mut Self::Values<'_>) {
            #(::core::mem::swap(&mut __kept.#owned, &mut __lent.#owned);)*
        }
    });
    let (names, types): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
    let items = quote! {
        pub struct __Stacks #lifetime { #(#names: #types,)* }
        type __Values<'input> = __Stacks #lifetime;
        impl #lifetime ::core::default::Default for __Stacks #lifetime {
            #[inline]
            fn default() -> Self {
                Self { #(#names: ::core::default::Default::default(),)* }
            }
        }
    };
    (items, methods)
}
