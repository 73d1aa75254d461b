//! The input of the race.

use crate::rng::Rng;

/// At least `bytes` of random `expression;` lines, nested at most four deep.
pub fn statements(bytes: usize) -> String {
    fn expr(rng: &mut Rng, depth: usize, out: &mut String) {
        for i in 0..2 + rng.below(3) {
            if i > 0 {
                *out += rng.pick(&[" + ", " - ", " * ", "*"]);
            }
            if rng.below(8) == 0 {
                out.push('-');
            }
            if depth > 0 && rng.below(4) == 0 {
                out.push('(');
                expr(rng, depth - 1, out);
                out.push(')');
            } else {
                let limit = [10, 100, 1000, 100_000][rng.below(4)];
                *out += &rng.below(limit).to_string();
            }
        }
    }
    let (mut rng, mut out) = (Rng(1), String::new());
    while out.len() < bytes {
        expr(&mut rng, 4, &mut out);
        out += ";\n";
    }
    out
}
