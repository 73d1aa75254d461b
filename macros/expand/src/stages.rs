//! From a checked grammar to its tables. No Rust is written on the way.

use crate::check::Checked;
use crate::diagnostic::Problems;
use crate::lower::{self, Model};
use crate::ordering;
use crate::reductions::Reductions;
use crate::tables::{self, Tables};
use crate::views::{self, View};

/// All that is worked out from a model.
pub struct Planned<'m> {
    pub views: Vec<View<'m>>,
    pub reductions: Reductions<'m>,
    /// `None` if the grammar has errors.
    pub tables: Option<Tables>,
}

/// The model in its final form, with the rules that the macro adds.
pub fn model<'s>(checked: &'s Checked<'s>, problems: &mut Problems) -> Model<'s> {
    let written = lower::lower(checked, problems);
    let mut joined = tables::join_cases(written, problems);
    lower::place_skips(&mut joined, problems);
    let mut model = tables::decide(joined, problems);
    lower::narrow_leaves(&mut model);
    let mut model = ordering::order_actions(model, problems);
    tables::add_endings(&mut model, problems);
    tables::add_variants(&mut model, problems);
    model
}

pub fn plan<'m>(model: &'m Model<'m>, problems: &mut Problems) -> Planned<'m> {
    let views = views::plan(model, problems);
    let (reductions, effects) = Reductions::new(model);
    let tables = if problems.has_errors() { None } else { tables::build(model, effects, problems) };
    Planned { views, reductions, tables }
}
