//! From the checked grammar to the model: parameters and inline rules written out, values named, symbols numbered.

mod analysis;
mod commit;
mod decisions;
mod endings;
mod fields;
mod group;
mod hoisting;
mod lookahead;
mod lookalikes;
mod model;
mod pattern;
mod precedence;
mod production;
mod regex;
mod rewriting;
mod scan_pattern;
mod scanner;
mod scannerless;
mod settling;
mod spacing;
mod stacks;
mod suspects;
mod symbols;
mod term;
mod token_variants;
mod value;

pub use decisions::Decisions;
pub use endings::{Ending, Endings, with_endings};
pub use fields::{Child, Labelled};
pub use hoisting::{Hoister, Later, Waiting};
pub use lookahead::{LongLookahead, names, narrow_leaves};
pub use model::*;
pub use rewriting::counterpart;
pub use scan_pattern::*;
pub use scanner::hook_call;
pub use spacing::place_skips;
pub use stacks::split_mixed_leaves;
pub use suspects::Suspects;
pub use term::*;
pub use token_variants::TokenVariants;

use crate::check::{Checked, Members, RuleIndex};
use crate::diagnostic::{Place, Problem, Problems};
use crate::syntax::{Expr, Type};
use bistack_automata::util::{Arrange, CollectVec, Interner, Map};

/// A nonterminal: a rule, with arguments if it has parameters.
struct Instance {
    definition: RuleIndex,
    arguments: Vec<Expr>,
    name: String,
    ty: Option<Type>,
}

/// How a set of symbols is first written.
struct Mention {
    spelling: String,
    place: Place,
}

struct Lowering<'l, 's> {
    checked: &'s Checked<'s>,
    problems: &'l mut Problems,
    levels: precedence::Levels<'s>,
    /// By [`RuleIndex`]: first one for each definition, then those with arguments.
    instances: Vec<Instance>,
    instance_of: Map<String, RuleIndex>,
    sets: Interner<Members>,
    /// By [`SetId`].
    mentions: Vec<Mention>,
    literal_of: Map<SetId, String>,
    /// By `LookaheadId`.
    lookaheads: Interner<lookahead::Lookahead>,
    long_lookaheads: Vec<LongLookahead>,
    /// The spelling of each, and whether it is under `#[commit]`.
    long_spellings: Interner<(String, bool)>,
    variables: Vec<Option<Binding>>,
    productions: Vec<Production<'s>>,
    /// The inline rules that are being written out, the outermost first.
    inlining: Vec<String>,
    /// The labelled ones that have been, each under its spelling.
    inline_labels: Vec<(String, (String, Term))>,
    /// What the attributes met so far say of the production at hand.
    settling: Settling,
    /// Whether the choices and repetitions of the rule or inline rule at hand are committed.
    commits: bool,
    /// Whether the rule at hand stands for a skip or a fragment.
    is_lexical: bool,
    /// The lint levels of the function that the production at hand becomes.
    function_lints: String,
    /// While alternatives are labelled, the bindings met so far in the one at hand.
    labels: Option<Vec<crate::syntax::Name>>,
    /// How deep the term at hand is.
    depth: usize,
    /// How many more terms may be made.
    room: usize,
    /// Whether the production at hand has an error.
    is_broken: bool,
}

/// How many terms a grammar may have. PostgreSQL's has about 12,000.
const TERMS: usize = 150_000;

pub fn lower<'s>(checked: &'s Checked<'s>, problems: &mut Problems) -> Model<'s> {
    let instance = |(index, rule): (usize, &crate::check::RuleDefinition)| Instance {
        definition: RuleIndex::new(index),
        arguments: Vec::new(),
        name: rule.name.text.clone(),
        ty: rule.ty.clone(),
    };
    let mut lowering = Lowering {
        checked,
        levels: precedence::Levels::new(checked, problems),
        problems,
        instances: checked.rules.iter().enumerate().map(instance).collect_vec(),
        instance_of: Map::default(),
        sets: Interner::default(),
        mentions: Vec::new(),
        literal_of: Map::default(),
        lookaheads: Interner::default(),
        long_lookaheads: Vec::new(),
        long_spellings: Interner::default(),
        settling: Settling::default(),
        commits: false,
        is_lexical: false,
        function_lints: String::new(),
        variables: Vec::new(),
        productions: Vec::new(),
        inlining: Vec::new(),
        inline_labels: Vec::new(),
        labels: None,
        depth: 0,
        room: TERMS,
        is_broken: false,
    };
    checked.rewrites.iter().for_each(|rewrite| lowering.add_rewrite(rewrite));
    let mut next = 0;
    while next < lowering.instances.len() && lowering.room > 0 {
        lowering.add_productions(RuleIndex::new(next));
        next += 1;
    }
    lowering.productions.arrange_by(|production| production.order);
    lowering.check_unspelled();
    let labelled = lowering.label_alternatives();
    let mut model = lowering.number_symbols(labelled);
    lookahead::list_looked_for(&mut model);
    lookalikes::add(&mut model);
    stacks::assign(&mut model);
    lookahead::check_method(&model, problems);
    model
}

impl Lowering<'_, '_> {
    fn fail(&mut self, problem: Problem) {
        self.problems.error(problem);
        self.is_broken = true;
    }

    fn set(&mut self, members: Members, spelling: &dyn ToString, place: Place) -> SetId {
        let set = self.sets.intern(members);
        if set == self.mentions.len() {
            self.mentions.push(Mention { spelling: spelling.to_string(), place });
        } else if self.mentions[set].spelling.is_empty() {
            self.mentions[set].spelling = spelling.to_string();
        }
        SetId::new(set)
    }

    fn members(&self, set: SetId) -> &Members {
        &self.sets.values()[set.index()]
    }

    fn variable(&mut self, binding: Option<Binding>) -> Variable {
        self.variables.push(binding);
        Variable::new(self.variables.len() - 1)
    }
}
