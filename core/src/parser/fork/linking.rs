//! Adds nodes and links to the newest level, each once.

use super::graph::{Descent, Handed, HandedId, Link, LinkId, Node, NodeId, Position, View};
use super::level::number;
use super::operators::Edges;
use super::recogniser::Recogniser;
use bistack_formats::ids::{StateId, SymbolId};

impl Recogniser {
    /// The input with `symbol` in front of `rest`. `EOI` is left out, as it is the next token anyway.
    pub(super) fn hand_back(&mut self, symbol: SymbolId, start: Position, rest: Option<HandedId>) -> Option<HandedId> {
        if symbol == SymbolId::EOI {
            return None;
        }

        let fresh = self.graph.handed.len();
        let known = self.level.inputs.get_or_insert([symbol.index() as u32, start, number(rest), 0], fresh);
        if known.is_none() {
            self.graph.handed.push(Handed { symbol, start, rest });
        }
        Some(HandedId::new(known.unwrap_or(fresh)))
    }

    /// The link by which the symbol of `descent` is shifted along its edge, with `input` still to be read.
    pub(super) fn follow(&mut self, view: &View, descent: Descent, input: Option<HandedId>) -> LinkId {
        let state = view.table.target(descent.edge.unwrap_or_default() as usize);
        self.join(view, state, input, descent)
    }

    /// The link along `descent` of the level's node with `state` and `input`. Both are made if they are new.
    pub(super) fn join(&mut self, view: &View, state: StateId, input: Option<HandedId>, descent: Descent) -> LinkId {
        let key = [state.index() as u32, number(input), 0, 0];
        let Some(above) = self.level.nodes.get_or_insert(key, self.graph.next_node().index()) else {
            return self.add_node(view, state, input, descent);
        };

        let above = NodeId::new(above);
        let link_key = |way: Descent| {
            [above.index() as u32, way.below.index() as u32, way.symbol.index() as u32, way.edge.is_some().into()]
        };
        if let Some(only) = self.graph.only_link(above) {
            self.level.links.get_or_insert(link_key(self.graph.descent(only)), only.index());
        }
        if let Some(known) = self.level.links.get_or_insert(link_key(descent), self.graph.next_link().index()) {
            self.tighten(view, LinkId::new(known), descent.edges);
            return LinkId::new(known);
        }

        let link = self.add_link(above, descent, Some(self.graph.node(above).newest_link));
        self.graph.node_mut(above).newest_link = link;
        self.graph.may_loop |= descent.below >= above;
        self.tell_watchers(view, link);
        link
    }

    /// Notes that `link` has a reading with these `edges`. A reduction that has refused it may take it now.
    fn tighten(&mut self, view: &View, link: LinkId, edges: Edges) {
        let known = &mut self.graph.link_mut(link).edges;
        if !known.meet(edges) {
            *known = known.tightest(edges);
            self.tell_watchers(view, link);
        }
    }

    pub(super) fn add_node(
        &mut self,
        view: &View,
        state: StateId,
        input: Option<HandedId>,
        descent: Descent,
    ) -> LinkId {
        let node = self.graph.next_node();
        let position = input.map_or(self.graph.end(), |input| self.graph.handed[input.index()].start);
        let height = self.graph.height(view, descent.below) + u32::from(descent.edge.is_some());
        let newest_link = self.add_link(node, descent, None);

        self.graph.nodes.push(Node { state, input, position, height, newest_link, is_linear: false });
        self.level.newest_watchers.push(None);
        self.level.unvisited.push(node);
        newest_link
    }

    fn add_link(&mut self, above: NodeId, descent: Descent, older: Option<LinkId>) -> LinkId {
        let Descent { below, symbol, edge, edges, .. } = descent;
        let link = self.graph.next_link();
        self.graph.links.push(Link { above, below, symbol, edge, edges, newest_derivation: None, older });
        link
    }
}
