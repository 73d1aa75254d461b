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

impl Writer<'_> {
    /// Writes `members`, which ascend and are entered at one of `entries`.
    fn region(&mut self, members: &[usize], entries: &[usize]) -> Option<()> {
        let mut arcs = Vec::new();
        for (&member, from) in members.iter().zip(0..) {
            let inner = self.successors[member].iter().flatten().filter(|&&target| self.again[target].is_none());
            arcs.extend(inner.filter_map(|target| Some((from, members.binary_search(target).ok()? as u32))));
        }
        let (graph, mut parts) = (Graph::new(members.len(), &arcs), Vec::new());
        graph.components(|component| parts.push(component.to_vec()));
        let mut part_of = vec![0; members.len()];
        parts.iter().enumerate().for_each(|(part, own)| own.iter().for_each(|&member| part_of[member as usize] = part));
        let mut is_entry: Vec<_> = members.iter().map(|member| entries.contains(member)).collect();
        arcs.iter().for_each(|&(from, to)| is_entry[to as usize] |= part_of[from as usize] != part_of[to as usize]);

        self.nesting += parts.len() + 1;
        if self.nesting > MAX_NESTING {
            return None;
        }
        let entries_of = |part: &[u32]| -> Vec<usize> {
            part.iter().filter(|&&own| is_entry[own as usize]).map(|&own| members[own as usize]).collect()
        };
        for part in &parts {
            let label = self.label(&entries_of(part), "break");
            self.text += &format!("{label}: {{");
        }
        let arms =
            entries.iter().map(|&entry| (if entry == entries[0] { "_".into() } else { entry.to_string() }, entry));
        let arms: String =
            arms.rev().map(|(pattern, entry)| format!("{pattern} => {{ {} }}", self.routes[entry])).collect();
        self.text += &format!("match __goto {{ {arms} }}");
        for part in parts.iter().rev() {
            self.text.push('}');
            self.nesting -= 1;
            if part.len() == 1 && !graph.successors(part[0] as usize).contains(&part[0]) {
                self.block(members[part[0] as usize], 0)?;
            } else {
                self.cycle(part.iter().map(|&own| members[own as usize]).collect(), entries_of(part))?;
            }
        }
        self.nesting -= 1;
        Some(())
    }

    fn cycle(&mut self, mut members: Vec<usize>, headers: Vec<usize>) -> Option<()> {
        members.sort_unstable();
        let label = self.label(&headers, "continue");
        headers.iter().for_each(|&header| self.again[header] = Some(self.routes[header].clone()));
        self.text += &format!("{label}: loop {{");
        self.region(&members, &headers)?;
        self.text.push('}');
        Some(())
    }

    /// A new label, by which `entries` are reached from now on.
    fn label(&mut self, entries: &[usize], jump: &str) -> String {
        self.labels += 1;
        let label = format!("'b{}", self.labels);
        for &entry in entries {
            let pick = if entries.len() > 1 { format!("__goto = {entry};") } else { String::new() };
            self.routes[entry] = format!("{pick} {jump} {label};");
        }
        label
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
