//! The lifetimes, types, bounds and `where` after the name of a grammar's struct.

use super::code::is_too_long;
use super::{Cursor, HeadItem, Items, Type};
use crate::diagnostic::{Parsed, Place, Problem, Problems};
use bistack_automata::util::CollectVec;
use proc_macro2::Ident;

/// All that stands between the name and the `;`.
pub struct Generics {
    pub written: syn::Generics,
    pub place: Place,
}

impl std::fmt::Debug for Generics {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Generics").field("place", &self.place).finish_non_exhaustive()
    }
}

impl Generics {
    /// Reads up to the `;`, if the name is followed by generics.
    pub fn parse(cursor: &mut Cursor) -> Parsed<Option<Self>> {
        if !cursor.is("<") && !cursor.is_word("where") {
            return Ok(None);
        }
        let mut clause = cursor.take_until(|at| at.is(";"));
        let place = clause.place();
        let parameters = clause.take_until(|at| at.is_word("where"));
        if is_too_long(parameters.tokens()) || is_too_long(clause.tokens()) {
            return Problem::new(place, "these bounds are too long").help("gather them in a trait").into();
        }

        let mistake = |error: syn::Error| {
            let problem = Problem::new(place, format!("these are not the generics of a struct: {error}"));
            Box::new(problem.help("write them as in `struct Name<'a, T: Bound> where T: Other;`"))
        };
        let mut written: syn::Generics = syn::parse2(parameters.tokens()).map_err(mistake)?;
        written.where_clause = syn::parse2(clause.tokens()).map_err(mistake)?;
        Ok(Some(Generics { written, place }))
    }

    pub fn lifetimes(&self) -> impl Iterator<Item = &Ident> {
        self.written.lifetimes().map(|parameter| &parameter.lifetime.ident)
    }
}

/// Reports each type that names a lifetime which there is not, and mends it so that the compiler does not say so again.
pub fn check_lifetimes(items: &mut Items, problems: &mut Problems) {
    let declared = items.generics.iter().flat_map(Generics::lifetimes).cloned().collect_vec();
    let of_rules = items.rules.iter_mut().filter_map(|rule| match &mut rule.head {
        HeadItem::Name { ty, .. } => ty.as_mut(),
        HeadItem::Long(_) => None,
    });
    let of_tokens = items.tokens.iter_mut().filter_map(|token| token.ty.as_mut());
    let of_items = items.types.iter_mut().map(|(_, ty)| ty);

    for ty in of_items.chain(of_tokens).chain(of_rules) {
        while let Some(name) = ty.unknown_lifetime(&declared) {
            let problem = Problem::new(name.span(), format!("there is no lifetime `'{name}` here"));
            let help = format!("that of the input is `'input`; any other is declared as in `struct Name<'{name}>;`");
            problems.error(problem.help(help));
            *ty = Type::new(ty.with_lifetime(&name.to_string(), "input"), ty.place);
        }
    }
}
