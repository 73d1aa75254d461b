bistack::grammar! {
    struct G;
    mod views;
    pub edge <- node:"a" "->" self:"b" self_:"c";
}

fn main() {
    // The other methods are still there.
    let tree = G::edge().tree("a->bc").unwrap();
    _ = views::Edge::cast(tree.root()).map(|edge| edge.self_());
}
