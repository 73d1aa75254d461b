//! `rewrite!`: rules over characters, applied anywhere in a text.

use crate::check::{Lexical, Marks, Scope, reject_foreign_items};
use crate::diagnostic::{Parsed, Problem, Problems};
use crate::emit::struct_item;
use crate::syntax::{self, Alternative, Cursor, Expr, ExprKind, HeadItem, Name, RuleItem, Spelled};
use bistack_automata::chars::Text;
use bistack_automata::pattern::Pattern;
use bistack_automata::rewriting::{self, Refusal, Replacement, TextRule};
use bistack_automata::util::{CollectVec, PushAll};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

pub fn expand(home: &TokenTree, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    let Some(source) = syntax::parse(cursor, problems) else { return TokenStream::new() };
    let marks = Marks::new(&source.header.attributes, &["derive"], problems);
    reject_foreign_items(&source.items, "`rewrite!`", problems);
    let mut scope = Scope::new(&source.items, false, problems);
    scope.has_end = true;
    let lexical = Lexical::new(&scope, &[], problems);
    let (mut rules, mut written) = (Vec::new(), Vec::new());
    for item in &source.items.rules {
        Marks::new(&item.attributes, &[], problems);
        let Some(head) = problems.take(head(item)) else { continue };
        for alternative in &item.alternatives {
            let name = format!("{} <- {alternative}", Spelled(&head));
            let mut evaluator = lexical.evaluator(&scope, problems);
            let body = alternative.all_parts().map(|part| evaluator.whole_text(&name, part.unbind().1)).collect_vec();
            let rule = body.into_iter().collect_all().and_then(|body| problems.take(rule(&head, alternative, body)));
            written.push_all(rule.is_some().then_some((name, alternative.place)));
            rules.extend(rule);
        }
    }
    let refused = |refusal| match refusal {
        Refusal::TooLarge(rule) => {
            let (name, place) = &written[rule.index()];
            Problem::new(*place, format!("the table grows too large at `{name}`"))
        }
        Refusal::Cycle(rules) => {
            crate::tables::cycle(rules.iter().map(|rule| &written[rule.index()]).map(|(name, place)| (&**name, *place)))
        }
    };
    let tables = (!problems.has_errors())
        .then(|| rewriting::encode(&rules).map_err(|refusal| problems.error(refused(refusal))).ok());
    let [rules, backward, forward] = match tables.flatten() {
        Some(tables) => tables.map(|bytes| Literal::byte_string(&bytes)).map(|bytes| quote!(new(#bytes))),
        None => [(); 3].map(|()| quote!(NONE)),
    };
    let (name, names) = (&source.header.name, written.iter().map(|rule| &rule.0));
    let declaration = struct_item(&source.header, &marks, "Rules that rewrite text.");
    quote! {
        #declaration
        const _: () = {
            use #home::__private as __bistack;
            static __SYSTEM: __bistack::System<'static> = __bistack::System {
                rules: __bistack::Rules::#rules,
                backward: __bistack::Lexicon::#backward,
                forward: __bistack::Lexicon::#forward,
                names: &[#(#names),*],
            };
            #[allow(dead_code)]
            impl #name {
                /// Applies the rules to `text`, always at the leftmost match, until none matches.
                ///
                /// # Errors
                ///
                /// If the rules are still going after 10 million steps and 1,000 for each character.
                pub fn rewrite(text: &::core::primitive::str) -> ::core::result::Result<__bistack::String, #home::Error> {
                    __bistack::Rewriter::new(&__SYSTEM, __bistack::None).rewrite(text)
                }

                /// The same rules, with a limit of `steps` in all.
                pub const fn max_steps(steps: ::core::primitive::u64) -> __bistack::Rewriter {
                    __bistack::Rewriter::new(&__SYSTEM, __bistack::Some(steps))
                }
            }
        };
    }
}

/// The parts of the head. What a grammar would take for a name and its type is here a symbol and its binding.
fn head(item: &RuleItem) -> Parsed<Vec<Expr>> {
    let part = |name: &Name| Expr::new(ExprKind::Name(name.clone(), Vec::new()), name.span.into());
    match &item.head {
        _ if !item.visibility.is_empty() => {
            let span = item
                .visibility
                .clone()
                .into_iter()
                .next()
                .map_or_else(proc_macro2::Span::call_site, |first| first.span());
            Problem::new(span, "a rule of `rewrite!` takes no visibility").into()
        }
        HeadItem::Long(parts) => Ok(parts.clone()),
        HeadItem::Name { name, parameters, .. } if parameters.is_empty() => Ok(vec![part(name)]),
        HeadItem::Name { name, .. } => Problem::new(name.span, "a rule of `rewrite!` has no parameters").into(),
    }
}

fn rule(head: &[Expr], alternative: &Alternative, body: Vec<Text>) -> Parsed<TextRule> {
    if alternative.action.is_some() || !alternative.attributes.is_empty() {
        return Problem::new(alternative.place, "a rule of `rewrite!` has no action and no precedence").into();
    } else if body[..alternative.parts.len()].iter().all(Pattern::matches_empty) {
        let problem = Problem::new(alternative.place, "the body of a rewriting rule cannot be empty");
        return problem.note("it would match everywhere, again and again").into();
    }
    let (mut pieces, mut is_used) = (Vec::new(), vec![false; alternative.parts.len()]);
    for part in head {
        let bound = |name: &Name| {
            alternative.all_parts().position(|own| own.unbind().0.is_some_and(|own| own.text == name.text))
        };
        match (&part.kind, part.unbind().0.or(part.as_name()).and_then(bound)) {
            (_, Some(index)) => pieces.push(Replacement::Part(index)),
            (ExprKind::Literal { units, .. }, _) => pieces.push_all(units.iter().copied().map(Replacement::Character)),
            (ExprKind::Group(branches), _) if branches.iter().all(|branch| branch.parts.is_empty()) => {}
            _ => match crate::lower::counterpart(part, &alternative.parts, &mut is_used) {
                Some(index) => pieces.push(Replacement::Part(index)),
                None => {
                    return Problem::new(part.place, format!("nothing in the body says what `{part}` is to be"))
                        .note("a head holds literals, and parts of the body, which are named or written out again")
                        .into();
                }
            },
        }
    }
    pieces.push_all((alternative.parts.len()..body.len()).map(Replacement::Part));
    Ok(TextRule { head: pieces, body })
}
