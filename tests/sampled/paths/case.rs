//! Builds one grammar by each method, and lists the calls on them.

use super::outcome::Outcome;
use super::world::World;
use std::ops::Range;

pub struct Case {
    /// The features and the source.
    pub about: &'static str,
    /// Whether what is scanned depends on the state.
    pub scans_by_state: bool,
    /// Whether actions share the state with the scanner's code, so that they run for a tree too.
    pub steers: bool,
    pub forks: bool,
    pub inputs: &'static [&'static str],
    /// `parse` of the canonical table, which is the meaning of the grammar.
    pub parse: Call,
    /// `tree` of the canonical table.
    pub tree: Call,
    /// `parse` of the default table.
    pub merged_parse: Call,
    pub paths: Vec<Path>,
}

pub type Call = fn(&mut World, &str) -> Outcome;
pub type Search = fn(&mut World, &str) -> Vec<(Range<usize>, String)>;

pub struct Path {
    pub name: &'static str,
    pub job: Job,
}

#[derive(Clone, Copy)]
pub enum Job {
    /// It gives a value or the first error, and perhaps a tree with the value.
    Parse(Call),
    /// It takes the input in these pieces, with a buffer of this size. `None` if that is too small.
    Stream(fn(&mut World, &[&[u8]], usize) -> Option<Outcome>),
    Recover(Call),
    Tree(Call),
    Find(Search),
}

#[allow(unused_macros, reason = "the written programs call it")]
macro_rules! case {
    (
        about: $about:literal, scans_by_state: $scans_by_state:literal, steers: $steers:literal, forks: $forks:literal,
        inputs: $inputs:expr, options: $options:tt, top_down: [$($top_down:meta, $engine:ident)?], search: $search:tt, $($items:tt)*
    ) => {{
        use $crate::paths::case::{Case, Job, Path};
        use $crate::paths::outcome::Outcome;
        case!(@grammar Canonical [method(canonical), code(table)] $options $($items)*);
        case!(@grammar Merged [code(table)] $options $($items)*);
        case!(@grammar Direct [code(direct)] $options $($items)*);

        case!(@runs Canonical Table);
        case!(@runs Merged Table);
        case!(@runs Direct DirectCode);

        let mut paths = Vec::new();
        case!(@all paths Merged $search);
        case!(@all paths Direct $search);
        case!(@top_down paths [$($top_down, $engine)?] $options $($items)*);
        let (parse, tree) = (case!(@parse Canonical), case!(@tree Canonical));
        let merged_parse = case!(@parse Merged);
        let (scans_by_state, steers, forks) = ($scans_by_state, $steers, $forks);
        Case { about: $about, scans_by_state, steers, forks, inputs: &$inputs, parse, tree, merged_parse, paths }
    }};
    (@grammar $name:ident [$($method:meta),*] [$($option:meta),*] $($items:tt)*) => {
        bistack::grammar! {
            $(#[$method])* $(#[$option])* #[allow(unused)]
            struct $name;
            type State = World;
            type Error = Refusal;
            $($items)*
        }
    };
    (@top_down $paths:ident [] $($items:tt)*) => {};
    (@top_down $paths:ident [$method:meta, $engine:ident] $options:tt $($items:tt)*) => {
        case!(@grammar TopDown [$method] $options $($items)*);
        case!(@runs TopDown $engine);
        case!(@add $paths TopDown parse Parse case!(@parse TopDown));
    };
    (@runs $grammar:ident $engine:ident) => {
        let world = &mut World { log: Vec::new(), fails_at: None };
        assert_eq!($grammar::S(world).__engine(), bistack::__private::ParseEngine::$engine, "at line {}", line!());
    };
    (@parse $grammar:ident) => { |world: &mut World, text: &str| Outcome::of_value($grammar::S(world).parse(text)) };
    (@tree $grammar:ident) => {
        |world: &mut World, text: &str| Outcome::of_tree($grammar::S(world).tree(text).map(|tree| (None, tree)))
    };
    (@add $paths:ident $grammar:ident $call:ident $job:ident $run:expr) => {
        $paths.push(Path { name: concat!(stringify!($call), " of ", stringify!($grammar)), job: Job::$job($run) })
    };
    (@all $paths:ident $grammar:ident [$($find:ident)?]) => {
        case!(@add $paths $grammar parse Parse case!(@parse $grammar));
        case!(@add $paths $grammar tree Tree case!(@tree $grammar));
        case!(@add $paths $grammar stream Stream |world, pieces, buffer| {
            let mut stream = $grammar::S(world).max_buffer(buffer).stream();
            let fed = pieces.iter().try_for_each(|piece| stream.feed(piece));
            match fed.and_then(|()| stream.finish()) {
                Err(error) if matches!(error.kind(), bistack::ErrorKind::BufferFull { .. }) => None,
                result => Some(Outcome::of_value(result)),
            }
        });
        case!(@add $paths $grammar recover Recover |world, text| {
            let (value, errors) = $grammar::S(world).recover(text);
            Outcome::new::<()>(value, None, errors)
        });
        case!(@add $paths $grammar parse_with_tree Parse |world, text| {
            Outcome::of_tree($grammar::S(world).parse_with_tree(text).map(|(value, tree)| (Some(value), tree)))
        });
        case!(@add $paths $grammar recover_with_tree Recover |world, text| {
            let (value, tree, errors) = $grammar::S(world).recover_with_tree(text);
            Outcome::new(value, Some(tree), errors)
        });
        $(case!(@add $paths $grammar $find Find |world, text| {
            $grammar::S(world).find_iter(text).map(|phrase| (phrase.span(), phrase.into_value())).collect()
        });)?
    };
}
