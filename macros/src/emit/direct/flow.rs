//! From a graph of blocks to Rust, which has no `goto`.
//!
//! A block with one way in is written where it is reached. The others follow each other in topological order, each after
//! the end of a labelled block. A cycle becomes a `loop`, which picks among its entries by `__goto` if it has several.

use bistack_automata::util::Graph;

/// How many labels may be open at once. rustc and editors recurse on them.
const MAX_NESTING: usize = 400;

#[derive(Default)]
pub struct Block {
    pub code: String,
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
    Match(String, Vec<(String, usize)>),
}

impl Block {
    pub fn leave(code: impl Into<String>) -> Self {
        Block { code: code.into(), exit: Exit::Leave }
    }

    pub fn jump(code: String, target: usize) -> Self {
        Block { code, exit: Exit::Jump(target) }
    }

    fn targets(&self) -> Vec<usize> {
        match &self.exit {
            Exit::Leave => Vec::new(),
            Exit::Jump(target) => vec![*target],
            Exit::Match(_, arms) => arms.iter().map(|arm| arm.1).collect(),
        }
    }
}

struct Writer<'w> {
    blocks: &'w [Block],
    /// For each block that is written once and jumped to, the others of that kind that it can reach directly.
    successors: Vec<Option<Vec<usize>>>,
    /// For each such block, how to get there from the place at hand.
    routes: Vec<String>,
    /// For each entry of a loop that has been opened, how to go round to it.
    again: Vec<Option<String>>,
    labels: usize,
    nesting: usize,
    text: String,
}

/// The code that runs `blocks` from the first. `None` if it would nest too deeply.
pub fn structure(blocks: &[Block]) -> Option<String> {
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
    let mut writer = Writer {
        blocks,
        successors: (0..blocks.len()).map(|block| is_shared(block).then(|| successors(block))).collect(),
        routes: vec![String::new(); blocks.len()],
        again: vec![None; blocks.len()],
        labels: 0,
        nesting: 0,
        text: "let mut __goto = 0u32;".into(),
    };
    writer.region(&(0..blocks.len()).filter(|&block| is_shared(block)).collect::<Vec<_>>(), &[0])?;
    Some(writer.text)
}

/// A strongly connected part of a region.
struct Part {
    members: Vec<usize>,
    /// The members that are reached from outside it.
    entries: Vec<usize>,
    /// The member through which most of its cycles seem to go, if it has any.
    hub: Option<usize>,
}

impl Writer<'_> {
    /// The parts of `members`, which ascend and are entered at `entries`. No part leads to a later one.
    fn parts(&self, members: &[usize], entries: &[usize]) -> Vec<Part> {
        let mut arcs = Vec::new();
        for (&member, from) in members.iter().zip(0..) {
            let inner = self.successors[member].iter().flatten().filter(|&&target| self.again[target].is_none());
            arcs.extend(inner.filter_map(|target| Some((from, members.binary_search(target).ok()? as u32))));
        }
        let (mut components, mut component_of) = (Vec::new(), vec![0; members.len()]);
        Graph::new(members.len(), &arcs).components(|component| {
            component.iter().for_each(|&own| component_of[own as usize] = components.len());
            components.push(component.iter().map(|&own| own as usize).collect::<Vec<_>>());
        });
        let (mut is_entry, mut degrees) = (vec![false; members.len()], vec![[0_usize; 2]; members.len()]);
        entries.iter().filter_map(|entry| members.binary_search(entry).ok()).for_each(|own| is_entry[own] = true);
        for (from, to) in arcs.into_iter().map(|(from, to)| (from as usize, to as usize)) {
            let is_inner = component_of[from] == component_of[to];
            is_entry[to] |= !is_inner;
            degrees[from][0] += usize::from(is_inner);
            degrees[to][1] += usize::from(is_inner);
        }
        let part = |mut component: Vec<usize>| {
            component.sort_unstable();
            let hub = component.iter().map(|&own| (degrees[own][0] * degrees[own][1], members[own])).max();
            Part {
                members: component.iter().map(|&own| members[own]).collect(),
                entries: component.iter().filter(|&&own| is_entry[own]).map(|&own| members[own]).collect(),
                hub: hub.filter(|hub| hub.0 > 0).map(|hub| hub.1),
            }
        };
        components.into_iter().map(part).collect()
    }

    /// Writes `members`, which ascend, and are entered at the one of `entries` that `__goto` picks.
    fn region(&mut self, members: &[usize], entries: &[usize]) -> Option<()> {
        let parts = self.parts(members, entries);
        self.nesting += parts.len() + 1;
        if self.nesting > MAX_NESTING {
            return None;
        }
        for part in &parts {
            let label = self.label();
            part.entries.iter().for_each(|&entry| self.routes[entry] = jump("break", &label, &part.entries, entry));
            self.text += &format!("{label}: {{");
        }
        let pattern = |index: usize| if index == 0 { "_".into() } else { index.to_string() };
        let arms = entries.iter().enumerate().rev();
        let arms: String =
            arms.map(|(index, &own)| format!("{} => {{ {} }}", pattern(index), self.routes[own])).collect();
        self.text += &format!("match __goto {{ {arms} }}");
        for part in parts.into_iter().rev() {
            self.text.push('}');
            self.nesting -= 1;
            if part.hub.is_some() { self.cycle(part) } else { self.block(part.members[0], 0) }?;
        }
        self.nesting -= 1;
        Some(())
    }

    fn cycle(&mut self, Part { members, mut entries, hub }: Part) -> Option<()> {
        let mut found: Vec<_> = if entries.len() == 1 { entries.clone() } else { hub.into_iter().collect() };
        let mut headers = Vec::new();
        // Picking among several entries costs a jump, so it is done once a round, for all loops inside that need it.
        while !found.is_empty() {
            for header in found {
                self.again[header] = Some(String::new());
                entries.extend((!entries.contains(&header)).then_some(header));
                headers.push(header);
            }
            let tangled = self.parts(&members, &entries).into_iter().filter(|own| own.entries.len() > 1);
            found = if entries.len() > 1 { tangled.filter_map(|own| own.hub).collect() } else { Vec::new() };
        }
        let label = self.label();
        headers.into_iter().for_each(|header| self.again[header] = Some(jump("continue", &label, &entries, header)));
        self.text += &format!("{label}: loop {{");
        self.region(&members, &entries)?;
        self.text.push('}');
        Some(())
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("'b{}", self.labels)
    }

    fn block(&mut self, mut block: usize, depth: usize) -> Option<()> {
        let blocks = self.blocks;
        loop {
            self.text += &blocks[block].code;
            match &blocks[block].exit {
                Exit::Leave => return Some(()),
                Exit::Jump(target) if self.successors[*target].is_none() => block = *target,
                Exit::Jump(target) => return self.go(*target, depth),
                Exit::Match(scrutinee, arms) => {
                    self.text += &format!("match {scrutinee} {{");
                    for (pattern, target) in arms {
                        self.text += &format!("{pattern} => {{");
                        self.go(*target, depth + 2)?;
                        self.text.push('}');
                    }
                    self.text.push('}');
                    return Some(());
                }
            }
        }
    }

    fn go(&mut self, target: usize, depth: usize) -> Option<()> {
        if self.successors[target].is_none() {
            return self.block(target, Some(depth).filter(|depth| self.nesting + depth < MAX_NESTING)?);
        }
        self.text += self.again[target].as_ref().unwrap_or(&self.routes[target]);
        Some(())
    }
}

/// Code that goes to `label`, and there to `target`, which is one of `entries`.
fn jump(keyword: &str, label: &str, entries: &[usize], target: usize) -> String {
    let index = entries.iter().position(|&entry| entry == target).filter(|_| entries.len() > 1);
    format!("{} {keyword} {label};", index.map_or(String::new(), |index| format!("__goto = {index};")))
}

/// A block that matches on `scrutinee`, which is one of the numbers in `arms`.
pub fn dispatch(scrutinee: &str, mut arms: Vec<(Vec<usize>, usize)>) -> Block {
    arms.sort_by_key(|arm| arm.0.len());
    let last = arms.len().saturating_sub(1);
    let arm = |(index, (keys, block))| (if index == last { "_".into() } else { super::numbers(keys) }, block);
    Block { code: String::new(), exit: Exit::Match(scrutinee.into(), arms.into_iter().enumerate().map(arm).collect()) }
}

/// The code that runs `blocks` from the first, as one `match` in a loop. It is slower, and nests no deeper for more.
pub fn flat(blocks: &[Block]) -> String {
    let arm = |(index, block): (usize, &Block)| {
        let next = match &block.exit {
            Exit::Leave => String::new(),
            Exit::Jump(target) => target.to_string(),
            Exit::Match(scrutinee, arms) => {
                format!(
                    "match {scrutinee} {{ {} }}",
                    arms.iter().map(|(pattern, target)| format!("{pattern} => {target},")).collect::<Vec<_>>().concat()
                )
            }
        };
        format!(
            "{} => {{ {} {next} }}",
            if index + 1 < blocks.len() { index.to_string() } else { "_".into() },
            block.code
        )
    };
    format!(
        "let mut __goto = 0u32; loop {{ __goto = match __goto {{ {} }}; }}",
        blocks.iter().enumerate().map(arm).collect::<String>()
    )
}
