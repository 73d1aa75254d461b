//! Reads which module of a crate names which other.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names from the root of a crate to a module or an item.
pub type Route = Vec<String>;

#[derive(Default)]
pub struct Module {
    /// The paths in its code, as written.
    paths: Vec<Route>,
    /// The names of the items that it declares.
    items: BTreeSet<String>,
    /// What each name that it has from a `use` stands for, as written.
    imports: BTreeMap<String, Route>,
    /// The paths before a `::*`.
    globs: Vec<Route>,
    /// Whether it has modules in files of their own.
    pub is_folder: bool,
}

#[derive(Default)]
pub struct Crate {
    pub modules: BTreeMap<Route, Module>,
}

fn joined(route: &[String], name: &str) -> Route {
    [route, &[name.to_owned()]].concat()
}

impl Crate {
    /// `read` gives the source of the module with a route.
    pub fn new(read: &dyn Fn(&[String]) -> String) -> Self {
        let mut result = Crate::default();
        result.add(&[], read(&[]).parse().unwrap(), read);
        result
    }

    /// The crate whose `lib.rs` is in `folder`.
    pub fn in_folder(folder: &Path) -> Self {
        Crate::new(&|route| {
            let path = folder.join(route.join("/"));
            let files = [path.join("lib.rs"), path.join("mod.rs"), path.with_extension("rs")];
            let source = files.iter().find_map(|file| std::fs::read_to_string(file).ok());
            source.unwrap_or_else(|| panic!("{} has no source", path.display()))
        })
    }

    fn add(&mut self, route: &[String], source: TokenStream, read: &dyn Fn(&[String]) -> String) {
        let mut module = Module::default();
        let tokens: Vec<_> = source.into_iter().collect();
        let mut rest = &*tokens;
        // The file that `#[path]` gives the next module.
        let mut file = None;
        while !rest.is_empty() {
            rest = match rest {
                [TokenTree::Ident(word), TokenTree::Ident(name), body, after @ ..] if word == "mod" => {
                    let inner = joined(route, &name.to_string());
                    if let TokenTree::Group(body) = body {
                        self.add(&inner, body.stream(), read);
                    } else {
                        module.is_folder = true;
                        // Each platform may have a file for one module, so a file also counts under its own name.
                        let file = file.take().unwrap_or(inner.clone());
                        if file != inner {
                            self.add(&file, read(&file).parse().unwrap(), read);
                        }
                        self.add(&inner, read(&file).parse().unwrap(), read);
                    }
                    after
                }
                [TokenTree::Punct(mark), TokenTree::Group(attribute), after @ ..] if mark.as_char() == '#' => {
                    if let Some((_, path)) = attribute.to_string().split_once("path = \"")
                        && let Some((stem, _)) = path.split_once(".rs\"")
                    {
                        file = Some(joined(route, stem));
                    }
                    after
                }
                _ => module.step(rest),
            };
        }
        self.modules.insert(route.to_vec(), module);
    }

    /// Each module, with each other that declares something which it names.
    pub fn uses(&self) -> BTreeSet<(Route, Route)> {
        let mut uses = BTreeSet::new();
        for (route, module) in &self.modules {
            let used = module.paths.iter().filter_map(|path| self.resolve(route, path));
            uses.extend(used.filter(|used| used != route).map(|used| (route.clone(), used)));
        }
        uses
    }

    /// The module that declares what `path` names in the module `from`, through any re-exports. `None` in another crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<Route> {
        let Some((name, rest)) = path.split_first() else { return Some(from.to_vec()) };
        let (module, child) = (&self.modules[from], joined(from, name));
        match &**name {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(from, rest),
            "super" => self.resolve(from.split_last()?.1, rest),
            // A module and a function that it exports may have one name. Either way the module is used.
            _ if self.modules.contains_key(&child) => self.resolve(&child, rest).or(Some(child)),
            _ if module.items.contains(name) => Some(from.to_vec()),
            _ => match module.imports.get(name) {
                Some(imported) if imported[0] == *name => None,
                Some(imported) => self.resolve(from, &[imported, rest].concat()),
                None => {
                    let mut children = module.globs.iter().map(|glob| [from, glob].concat());
                    children.find(|child| self.modules.get(child).is_some_and(|child| child.items.contains(name)))
                }
            },
        }
    }
}

impl Module {
    /// Takes note of what `tokens` begin with, and returns the rest.
    fn step<'t>(&mut self, tokens: &'t [TokenTree]) -> &'t [TokenTree] {
        const DECLARING: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];
        match tokens {
            [TokenTree::Ident(word), rest @ ..] if word == "use" => self.path(Vec::new(), rest, true),
            [TokenTree::Ident(word), TokenTree::Ident(name), ..] if DECLARING.iter().any(|known| word == known) => {
                self.items.insert(name.to_string());
                &tokens[1..]
            }
            [TokenTree::Ident(_), rest @ ..] if after_colons(rest).is_some() => self.path(Vec::new(), tokens, false),
            [TokenTree::Group(group), rest @ ..] => {
                let inner: Vec<_> = group.stream().into_iter().collect();
                let mut inner = &*inner;
                while !inner.is_empty() {
                    inner = self.step(inner);
                }
                rest
            }
            _ => &tokens[1..],
        }
    }

    /// Reads the rest of a path that begins with `path`, and returns what follows it. That of a `use` may branch.
    fn path<'t>(&mut self, mut path: Route, tokens: &'t [TokenTree], is_use: bool) -> &'t [TokenTree] {
        match tokens {
            [TokenTree::Ident(name), rest @ ..] => {
                if name != "self" || path.is_empty() {
                    path.push(name.to_string());
                }
                if let Some(rest) = after_colons(rest) {
                    return self.path(path, rest, is_use);
                }
                if is_use {
                    let name = match rest {
                        [TokenTree::Ident(word), alias, ..] if word == "as" => alias.to_string(),
                        _ => path[path.len() - 1].clone(),
                    };
                    self.imports.insert(name, path.clone());
                }
                self.paths.push(path);
                return rest;
            }
            [TokenTree::Group(list), rest @ ..] if list.delimiter() == Delimiter::Brace => {
                let inner: Vec<_> = list.stream().into_iter().collect();
                for branch in inner.split(|token| token.to_string() == ",").filter(|branch| !branch.is_empty()) {
                    self.path(path.clone(), branch, is_use);
                }
                return rest;
            }
            [TokenTree::Punct(star), ..] if star.as_char() == '*' => self.globs.push(path.clone()),
            _ => {}
        }
        self.paths.push(path);
        tokens
    }
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    match tokens {
        [TokenTree::Punct(a), TokenTree::Punct(b), rest @ ..] if a.as_char() == ':' && b.as_char() == ':' => Some(rest),
        _ => None,
    }
}
