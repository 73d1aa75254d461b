//! From a graph of blocks to Rust, which has no `goto`.
//!
//! A block with one way in is written where it is reached. The others follow each other in topological order, each after
//! the end of a labelled block. A cycle becomes a `loop`, which picks among its entries by `__goto` if it has several.

use super::{number, numbers};
use bistack_automata::util::{Arrange, CollectVec, Graph};
use proc_macro2::{Literal, Span, TokenStream};
use syn::Lifetime;

/// How many labels may be open at once. rustc and editors recurse on them.
const MAX_NESTING: usize = 600;
/// Among so few ways, tests of bits are predicted better than the jump through a table that a `match` becomes.
pub const FEW_WAYS: usize = 8;

#[derive(Default)]
pub struct Block {
    pub code: TokenStream,
    pub exit: Exit,
}

/// Numbers are indices of blocks.
#[derive(Default)]
pub enum Exit {
    /// The code ends in a `return`.
    #[default]
    Leave,
    Jump(usize),
    /// What to match on, and the arms, which leave no case out.
    Match(TokenStream, Vec<(TokenStream, usize)>),
}

impl Block {
    pub fn leave(code: TokenStream) -> Self {
        Block { code, exit: Exit::Leave }
    }

    pub fn jump(code: TokenStream, target: usize) -> Self {
        Block { code, exit: Exit::Jump(target) }
    }

    /// A block that matches on a number. Without a block for `otherwise`, it is one of those in `arms`.
    pub fn choose(scrutinee: TokenStream, mut arms: Vec<(Vec<usize>, usize)>, otherwise: Option<usize>) -> Self {
        arms.arrange_by(|(keys, _)| keys.len());
        let otherwise = otherwise.or_else(|| Some(arms.pop()?.1));
        let arms = arms.into_iter().map(|(keys, block)| (numbers(keys), block));
        let arms = arms.chain(otherwise.map(|block| (code!(_), block))).collect_vec();
        Block { code: TokenStream::new(), exit: Exit::Match(scrutinee, arms) }
    }

    /// As [`Block::choose`], in the form that is quickest to compile: rustc makes two branches of each range in a pattern.
    ///
    /// Where the arms have many numbers, as those of reductions do, a string of bytes tells the arm of each.
    pub fn switch(scrutinee: TokenStream, arms: Vec<(Vec<usize>, usize)>, otherwise: usize) -> Self {
        let count: usize = arms.iter().map(|(keys, _)| keys.len()).sum();
        let length = arms.iter().filter_map(|(keys, _)| keys.last()).max().map_or(0, |last| last + 1);
        let has_row = count > 2 * arms.len() + 2 && length <= 32 * count && arms.len() <= u8::MAX.into();

        let mut row = vec![0; if has_row { length } else { 0 }];
        let mut patterns = Vec::new();
        for (keys, block) in arms {
            if has_row {
                let arm = patterns.len() + 1;
                keys.iter().for_each(|&key| row[key] = arm as u8);
                patterns.push((numbers([arm]), block));
            } else {
                let keys = keys.into_iter().map(number);
                patterns.push((code!(#(#keys)|*), block));
            }
        }
        patterns.push((code!(_), otherwise));

        let row = Literal::byte_string(&row);
        let scrutinee = if has_row { code!(__bistack::arm_in(#row, #scrutinee)) } else { scrutinee };
        Block { code: TokenStream::new(), exit: Exit::Match(scrutinee, patterns) }
    }

    /// A block that tests which of the sets of `arms` holds the one bit of `scrutinee`. Some set does.
    pub fn test_bits(scrutinee: TokenStream, mut arms: Vec<(Vec<usize>, usize)>) -> Self {
        let last = arms.pop().map(|(_, block)| (code!(_), block));
        let test = |(keys, block): (Vec<usize>, usize)| {
            let set = Literal::u64_suffixed(keys.iter().map(|key| 1 << key).sum());
            (code!(__bit if __bit & #set != 0), block)
        };
        let arms = arms.into_iter().map(test).chain(last).collect_vec();
        Block { code: TokenStream::new(), exit: Exit::Match(scrutinee, arms) }
    }

    pub fn targets(&self) -> Vec<usize> {
        match &self.exit {
            Exit::Leave => Vec::new(),
            Exit::Jump(target) => vec![*target],
            Exit::Match(_, arms) => arms.iter().map(|arm| arm.1).collect_vec(),
        }
    }
}

struct Writer<'w> {
    blocks: &'w [Block],
    /// For each block that is written once and jumped to, the others of that kind that it can reach directly.
    successors: Vec<Option<Vec<usize>>>,
    /// For each such block, how to get there from the place at hand.
    routes: Vec<TokenStream>,
    /// For each entry of a loop that has been opened, how to go round to it.
    again: Vec<Option<TokenStream>>,
    labels: usize,
    nesting: usize,
}

/// The code that runs `blocks` from the first. `None` if it would nest too deeply.
pub fn structure(blocks: &[Block]) -> Option<TokenStream> {
    let (mut writer, shared) = Writer::new(blocks);
    let body = writer.region(&shared, &[0])?;
    Some(code!(let mut __goto = 0u32; #body))
}

/// The same as a `match` in a loop, with an arm for each block that has several ways in. It nests far less deeply.
pub fn dispatch(blocks: &[Block]) -> Option<TokenStream> {
    let (mut writer, shared) = Writer::new(blocks);
    let label = writer.label();
    for &block in &shared {
        writer.routes[block] = jump(code!(continue #label), &shared, block);
    }
    let mut arms = TokenStream::new();
    for (index, &block) in shared.iter().enumerate().rev() {
        let (pattern, body) = (if index == 0 { code!(_) } else { numbers([index]) }, writer.block(block, 0)?);
        arms.extend(code!(#pattern => { #body }));
    }
    Some(code!(let mut __goto = 0u32; #label: loop { match __goto { #arms } }))
}

/// A strongly connected part of a region.
struct Part {
    members: Vec<usize>,
    /// The members that are reached from outside it.
    entries: Vec<usize>,
    /// The member through which most of its cycles seem to go, if it has any.
    hub: Option<usize>,
}

impl<'w> Writer<'w> {
    /// Also gives the blocks that are written once and jumped to, in ascending order.
    fn new(blocks: &'w [Block]) -> (Self, Vec<usize>) {
        let mut arrivals = vec![0; blocks.len()];
        arrivals[0] = 2;
        blocks.iter().flat_map(Block::targets).for_each(|target| arrivals[target] += 1);
        let is_shared = |block: usize| block == 0 || arrivals[block] > 1 && !matches!(blocks[block].exit, Exit::Leave);
        let successors = |block: usize| {
            let (mut found, mut work) = (Vec::new(), blocks[block].targets());
            while let Some(next) = work.pop() {
                if is_shared(next) { found.push(next) } else { work.extend(blocks[next].targets()) }
            }
            found
        };
        let writer = Writer {
            blocks,
            successors: (0..blocks.len()).map(|block| is_shared(block).then(|| successors(block))).collect_vec(),
            routes: vec![TokenStream::new(); blocks.len()],
            again: vec![None; blocks.len()],
            labels: 0,
            nesting: 0,
        };
        (writer, (0..blocks.len()).filter(|&block| is_shared(block)).collect_vec())
    }

    /// The parts of `members`, which ascend and are entered at `entries`. No part leads to a later one.
    fn parts(&self, members: &[usize], entries: &[usize]) -> Vec<Part> {
        let mut arcs = Vec::new();
        for (&member, from) in members.iter().zip(0..) {
            let inner = self.successors[member].iter().flatten().filter(|&&target| self.again[target].is_none());
            arcs.extend(inner.filter_map(|target| Some((from, members.binary_search(target).ok()? as u32))));
        }
        let (mut components, mut component_of) = (Vec::new(), vec![0; members.len()]);
        Graph::new(members.len(), &arcs).components(|component| {
            component.iter().for_each(|&member| component_of[member as usize] = components.len());
            components.push(component.iter().map(|&member| member as usize).collect_vec());
        });
        let (mut is_entry, mut degrees) = (vec![false; members.len()], vec![[0_usize; 2]; members.len()]);
        entries.iter().filter_map(|entry| members.binary_search(entry).ok()).for_each(|member| is_entry[member] = true);
        for (from, to) in arcs.into_iter().map(|(from, to)| (from as usize, to as usize)) {
            let is_inner = component_of[from] == component_of[to];
            is_entry[to] |= !is_inner;
            degrees[from][0] += usize::from(is_inner);
            degrees[to][1] += usize::from(is_inner);
        }
        let part = |mut component: Vec<usize>| {
            component.arrange();
            let hub = component.iter().map(|&member| (degrees[member][0] * degrees[member][1], members[member])).max();
            Part {
                members: component.iter().map(|&index| members[index]).collect_vec(),
                entries: component
                    .iter()
                    .filter(|&&member| is_entry[member])
                    .map(|&index| members[index])
                    .collect_vec(),
                hub: hub.filter(|hub| hub.0 > 0).map(|hub| hub.1),
            }
        };
        components.into_iter().map(part).collect_vec()
    }

    /// The code of `members`, which ascend, and are entered at the one of `entries` that `__goto` picks.
    fn region(&mut self, members: &[usize], entries: &[usize]) -> Option<TokenStream> {
        let parts = self.parts(members, entries);
        self.nesting += parts.len() + 1;
        if self.nesting > MAX_NESTING {
            return None;
        }
        let labels = parts.iter().map(|_| self.label()).collect_vec();
        for (part, label) in parts.iter().zip(&labels) {
            for &entry in &part.entries {
                self.routes[entry] = jump(code!(break #label), &part.entries, entry);
            }
        }

        let mut code = pick(&entries.iter().map(|&entry| self.routes[entry].clone()).collect_vec());
        for (part, label) in parts.into_iter().zip(labels).rev() {
            self.nesting -= 1;
            let after = if part.hub.is_some() { self.cycle(part) } else { self.block(part.members[0], 0) }?;
            code = code!(#label: { #code } #after);
        }
        self.nesting -= 1;
        Some(code)
    }

    fn cycle(&mut self, Part { members, mut entries, hub }: Part) -> Option<TokenStream> {
        let mut found: Vec<_> = if entries.len() == 1 { entries.clone() } else { hub.into_iter().collect_vec() };
        let mut headers = Vec::new();
        // Picking among several entries costs a jump, so it is done once a round, for all loops inside that need it.
        while !found.is_empty() {
            for header in found {
                self.again[header] = Some(TokenStream::new());
                entries.extend((!entries.contains(&header)).then_some(header));
                headers.push(header);
            }
            let tangled = self.parts(&members, &entries).into_iter().filter(|part| part.entries.len() > 1);
            found = if entries.len() > 1 { tangled.filter_map(|part| part.hub).collect_vec() } else { Vec::new() };
        }
        let label = self.label();
        for header in headers {
            self.again[header] = Some(jump(code!(continue #label), &entries, header));
        }
        let body = self.region(&members, &entries)?;
        Some(code!(#label: loop { #body }))
    }

    fn label(&mut self) -> Lifetime {
        self.labels += 1;
        Lifetime::new(&format!("'b{}", self.labels), Span::mixed_site())
    }

    /// The code of `block`, and of those that are reached from it alone. It lies `depth` brackets inside its region.
    fn block(&mut self, mut block: usize, depth: usize) -> Option<TokenStream> {
        let blocks = self.blocks;
        let mut pieces = Vec::new();
        let last = loop {
            pieces.push(blocks[block].code.clone());
            match &blocks[block].exit {
                Exit::Leave => break TokenStream::new(),
                Exit::Jump(target) if self.successors[*target].is_none() => block = *target,
                Exit::Jump(target) => break self.go(*target, depth)?,
                Exit::Match(scrutinee, arms) => {
                    let patterns = arms.iter().map(|arm| &arm.0);
                    let bodies = arms.iter().map(|arm| self.go(arm.1, depth + 2)).collect::<Option<Vec<_>>>()?;
                    break code!(match #scrutinee { #(#patterns => { #bodies })* });
                }
            }
        };
        Some(pieces.into_iter().chain([last]).collect())
    }

    fn go(&mut self, target: usize, depth: usize) -> Option<TokenStream> {
        match &self.successors[target] {
            None if self.nesting + depth >= MAX_NESTING => None,
            None => self.block(target, depth),
            Some(_) => Some(self.again[target].as_ref().unwrap_or(&self.routes[target]).clone()),
        }
    }
}

/// Code that takes the one of `routes` that `__goto` numbers.
fn pick(routes: &[TokenStream]) -> TokenStream {
    match routes {
        [only] => only.clone(),
        [first, others @ ..] if routes.len() > 2 * FEW_WAYS => {
            let indices = (1..).map(number);
            code!(match __goto { #(#indices => { #others })* _ => { #first } })
        }
        _ => {
            let half = routes.len().next_power_of_two() / 2;
            let (bit, lower, upper) = (number(half), pick(&routes[..half]), pick(&routes[half..]));
            code!(if __goto & #bit == 0 { #lower } else { #upper })
        }
    }
}

/// Code that makes `jump`, and there goes to `target`, which is one of `entries`.
fn jump(jump: TokenStream, entries: &[usize], target: usize) -> TokenStream {
    match entries.iter().position(|&entry| entry == target).map(number) {
        Some(index) if entries.len() > 1 => code!(__goto = #index; #jump;),
        _ => code!(#jump;),
    }
}

/// The code that runs `blocks` from the first, as one `match` in a loop. It is slower, and nests no deeper for more.
pub fn flat(blocks: &[Block]) -> TokenStream {
    let arm = |(index, Block { code, exit }): (usize, &Block)| {
        let pattern = if index + 1 < blocks.len() { numbers([index]) } else { code!(_) };
        let next = match exit {
            Exit::Leave => TokenStream::new(),
            Exit::Jump(target) => numbers([*target]),
            Exit::Match(scrutinee, arms) => {
                let patterns = arms.iter().map(|arm| &arm.0);
                let targets = arms.iter().map(|arm| number(arm.1));
                code!(match #scrutinee { #(#patterns => #targets,)* })
            }
        };
        code!(#pattern => { #code #next })
    };
    let arms = blocks.iter().enumerate().map(arm);
    code!(let mut __goto = 0u32; loop { __goto = match __goto { #(#arms)* }; })
}
