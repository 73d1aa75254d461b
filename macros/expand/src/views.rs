//! Works out the views of `mod views;`: their names, which are enums, and the method for each binding.

use crate::check::RuleDefinition;
use crate::diagnostic::{Problem, Problems};
use crate::lower::{Child, Labelled, Model, Production, Role};
use crate::syntax::Name;
use bistack_automata::SymbolId;
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{CollectVec, Graph, Map, PushAll};
use proc_macro2::Ident;

bistack_formats::index_types! {
    /// The view of one rule.
    pub struct ViewId;
}

/// The methods that every view has.
const BUILT_IN: [&str; 2] = ["cast", "node"];

pub struct View<'s> {
    pub name: Ident,
    pub rule: &'s RuleDefinition<'s>,
    /// The symbols that it takes, ascending. A rule with parameters has one for each use.
    pub symbols: Vec<SymbolId>,
    /// If it is an enum, the views that it is one of.
    pub variants: Vec<ViewId>,
    pub methods: Vec<Method>,
}

pub struct Method {
    pub name: Ident,
    pub binding: Name,
    /// The view of its items, unless they are nodes.
    pub item: Option<ViewId>,
    pub is_many: bool,
}

struct Planner<'p, 's> {
    model: &'p Model<'s>,
    /// By `SymbolId`.
    view_of: Vec<Option<ViewId>>,
    views: Vec<View<'s>>,
}

/// By [`ViewId`]. There are none unless the grammar asks for them.
pub fn plan<'s>(model: &Model<'s>, problems: &mut Problems) -> Vec<View<'s>> {
    let Some((first, others)) = model.checked.source.items.views.split_first() else { return Vec::new() };
    for other in others {
        let problem = Problem::new(other.name.span(), "a grammar has only one module of views");
        problems.error(problem.related(first.name.span(), "the first is here"));
    }

    let mut planner = Planner { model, view_of: vec![None; model.symbols.len()], views: Vec::new() };
    planner.add_views(problems);
    planner.add_variants();
    planner.add_methods(problems);
    planner.views
}

impl<'s> Planner<'_, 's> {
    fn add_views(&mut self, problems: &mut Problems) {
        let mut by_rule = Map::default();
        let mut by_name = Map::<String, &Name>::default();
        for (id, symbol) in
            self.model.numbered_symbols().filter(|(_, symbol)| !symbol.is_hidden && !symbol.is_lexical_rule())
        {
            let Role::Rule(rule) = symbol.role else { continue };
            let view = *by_rule.entry(&rule.name.text).or_insert_with(|| {
                let name = identifier(&upper_camel_case(&rule.name.text), rule.name);
                let first = *by_name.entry(name.to_string()).or_insert(rule.name);
                if first.text != rule.name.text {
                    problems.error(clash("view", &name, first, rule.name));
                    return None;
                }
                self.views.push(View { name, rule, symbols: Vec::new(), variants: Vec::new(), methods: Vec::new() });
                Some(ViewId::new(self.views.len() - 1))
            });
            self.view_of[id.index()] = view;
            view.into_iter().for_each(|view| self.views[view.index()].symbols.push(id));
        }
    }

    /// Makes an enum of each rule whose alternatives are each one rule.
    fn add_variants(&mut self) {
        let mut is_enum = vec![true; self.views.len()];
        for production in &self.model.productions {
            let Some(view) = production.symbol().and_then(|head| self.view_of[self.model[head][0].index()]) else {
                continue;
            };
            let choices = self.sole_rules(production);
            is_enum[view.index()] &= choices.is_some();
            let variants = &mut self.views[view.index()].variants;
            for choice in choices.into_iter().flatten() {
                if !variants.contains(&choice) {
                    variants.push(choice);
                }
            }
        }

        // An enum that held itself would have no size.
        let mut arcs = Vec::new();
        for (index, view) in self.views.iter().enumerate().filter(|&(index, _)| is_enum[index]) {
            arcs.push_all(view.variants.iter().map(|variant| (index as u32, variant.index() as u32)));
        }
        Graph::new(self.views.len(), &arcs)
            .cycles(|cycle| cycle.iter().for_each(|&view| is_enum[view as usize] = false));
        for (view, _) in self.views.iter_mut().zip(is_enum).filter(|(_, is_enum)| !is_enum) {
            view.variants.clear();
        }
    }

    /// The views that the body of `production` may be, if it is always one rule.
    fn sole_rules(&self, production: &Production) -> Option<Vec<ViewId>> {
        let mut symbols = Vec::new();
        let body = self.model.without_skips(production.body.clone());
        body.for_each_leaf(&mut |leaf| symbols.extend(&self.model[leaf.set]));
        let views = symbols.into_iter().map(|symbol: SymbolId| self.view_of[symbol.index()]);
        views.collect_all().filter(|_| body.fixed_length() == Some(1))
    }

    fn add_methods(&mut self, problems: &mut Problems) {
        let mut alternatives = vec![Vec::new(); self.views.len()];
        for alternative in &self.model.labelled {
            let view = self.model[alternative.head].first().and_then(|head| self.view_of[head.index()]);
            view.into_iter().for_each(|view| alternatives[view.index()].push(alternative));
        }
        for (index, alternatives) in alternatives.iter().enumerate() {
            self.views[index].methods = self.methods(alternatives, problems);
        }
    }

    /// The methods of a view that has these `alternatives`.
    fn methods(&self, alternatives: &[&Labelled], problems: &mut Problems) -> Vec<Method> {
        let mut bindings = Vec::<&Name>::new();
        for name in alternatives.iter().flat_map(|alternative| &alternative.names) {
            if bindings.iter().all(|known| known.text != name.text) {
                bindings.push(name);
            }
        }

        let mut methods = Vec::<Method>::new();
        for binding in bindings {
            let name = identifier(&binding.text, binding);
            if BUILT_IN.contains(&&*binding.text) {
                let problem = Problem::new(binding.span, format!("every view has a method `{binding}` already"));
                problems.error(problem.note("each binding becomes a method of its rule's view").help("rename it"));
            } else if let Some(first) = methods.iter().find(|method| method.name == name) {
                problems.error(clash("method", &name, &first.binding, binding));
            } else {
                methods.push(self.method(name, binding, alternatives));
            }
        }
        methods
    }

    fn method(&self, name: Ident, binding: &Name, alternatives: &[&Labelled]) -> Method {
        let mut items = Vec::new();
        let mut is_many = false;
        for Labelled { pattern, names, .. } in alternatives {
            let is_bound = |child: &Child| child.labels.iter().any(|&label| names[label].text == binding.text);
            is_many |= most(pattern, &is_bound) > 1;
            pattern.for_each_leaf(&mut |child| {
                let symbols = self.model[child.set].iter().filter(|_| is_bound(child));
                items.push_all(symbols.map(|symbol| self.view_of[symbol.index()]));
            });
        }
        items.dedup();
        let item = if let [only] = *items { only } else { None };
        Method { name, binding: binding.clone(), item, is_many }
    }
}

/// How many children that are `counted` a match of `pattern` has at most.
fn most(pattern: &Pattern<Child>, counted: &dyn Fn(&Child) -> bool) -> usize {
    match pattern {
        Pattern::Leaf(child) => usize::from(counted(child)),
        Pattern::Mark(_) => 0,
        Pattern::Sequence(parts) => parts.iter().map(|part| most(part, counted)).fold(0, usize::saturating_add),
        Pattern::Choice(branches) => branches.iter().map(|branch| most(branch, counted)).max().unwrap_or(0),
        Pattern::Repeat(repeat) => {
            let rounds = repeat.max.unwrap_or(usize::MAX);
            let in_items = most(&repeat.item, counted).saturating_mul(rounds);
            let in_separator = repeat.separator.as_ref().map_or(0, |separator| most(separator, counted));
            in_items.saturating_add(in_separator.saturating_mul(rounds.saturating_sub(1)))
        }
    }
}

fn clash(noun: &str, name: &Ident, first: &Name, second: &Name) -> Problem {
    let name = Name::new(name);
    Problem::new(second.span, format!("`{first}` and `{second}` would both have the {noun} `{name}`"))
        .help("rename one of them")
        .related(first.span, format!("`{first}` is here"))
}

/// `text` as a Rust name at the place of `origin`. A keyword that cannot be raw gets an underscore.
fn identifier(text: &str, origin: &Name) -> Ident {
    let spelled = |text: String| Name { text, span: origin.span }.ident();
    spelled(text.to_owned()).unwrap_or_else(|| Ident::new_raw(&format!("{text}_"), origin.span))
}

/// `if_stmt` and `IF_STMT` become `IfStmt`, and so does `ifStmt`.
fn upper_camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        let is_in_capitals = !word.contains(char::is_lowercase);
        let mut letters = word.chars();
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        camel.push_str(&if is_in_capitals { letters.as_str().to_lowercase() } else { letters.concatenate() });
    }
    // What followed an underscore may be a digit, which begins no name.
    if syn::parse_str::<Ident>(&camel).is_err() && camel != "Self" { format!("_{camel}") } else { camel }
}
