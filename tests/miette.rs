//! The feature `miette`.

use miette::Diagnostic;

bistack::grammar! {
    struct Nest;
    pub list <- "[" item ** "," "]";
    item <- list | "(" sum ")";
    sum <- sum "+" "1" | "1";
}

#[test]
fn miette_gets_the_span_the_repairs_and_the_opener() {
    let errors = Nest::list().recover("[(1]").1;
    let labels: Vec<_> = errors[0].labels().unwrap().map(|label| (label.offset(), label.len())).collect();
    assert_eq!(labels, [(3, 1), (3, 0), (1, 1)]);
}
