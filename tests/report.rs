//! `BISTACK_REPORT`, in a crate of its own.

use std::path::Path;
use std::process::Command;

const GRAMMARS: &str = r#"
bistack::grammar! {
    pub struct Good;
    class Letter(Small('a'..='z'), '<');
    pub list <- "[" (Letter | list) ** "," "]";
}
bistack::grammar! {
    #[fork(first)]
    pub struct Forking;
    pub sum <- sum "+" sum | "1";
}
#[cfg(feature = "conflict")]
bistack::grammar! {
    pub struct Bad;
    pub sum <- sum "+" sum | "1";
}
#[cfg(feature = "conflict")]
bistack::grammar! {
    #[method(top_down)]
    pub struct Undecided;
    pub pair <- left "a" | right "b";
    left <- "x";
    right <- "x";
}
pub mod other {
    bistack::grammar! { pub struct Good; pub namesake <- "n"; }
}
"#;

#[test]
#[ignore = "it builds the macro once more, for a crate of its own"]
fn setting_the_variable_rebuilds_and_writes_a_page_for_each_grammar() {
    let (folder, home) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join("report"), env!("CARGO_MANIFEST_DIR"));
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n[features]\nconflict = []\n\
         [dependencies]\nbistack.path = '{home}'\noutsider.path = '../report-outsider'"
    );
    let outsider = folder.with_file_name("report-outsider");
    let outsider_manifest = format!(
        "[package]\nname = 'outsider'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n\
         [dependencies]\nbistack.path = '{home}'"
    );
    _ = std::fs::remove_dir_all(&outsider);
    std::fs::create_dir_all(&outsider).unwrap();
    std::fs::write(outsider.join("Cargo.toml"), outsider_manifest).unwrap();
    std::fs::write(outsider.join("lib.rs"), "bistack::grammar! { pub struct Far; pub far <- 'f'; }").unwrap();
    _ = std::fs::remove_dir_all(folder.join("pages"));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::copy(Path::new(home).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    [("Cargo.toml", &*manifest), ("lib.rs", GRAMMARS)]
        .iter()
        .for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    let builds = |pages: &str, features: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["check", "--offline", "--target-dir", "target", "--features", features]).current_dir(&folder);
        cargo.env("BISTACK_REPORT", pages).output().unwrap().status.success()
    };
    let page = |name| std::fs::read_to_string(folder.join(format!("pages/user-lib-{name}.html")));

    assert!(builds("", "") && page("Good").is_err());
    assert!(builds("pages", ""));
    let good = page("Good").unwrap();
    for part in ["<svg", "<b>Small</b>", "\"&lt;\"", "id=\"state1\"", "First and follow", "a linear number of steps"] {
        assert!(good.contains(part), "{part}");
    }
    assert!(
        !good.contains("class=\"fork\"") && page("Forking").unwrap().contains("shift<br>reduce by <b>sum &lt;- sum")
    );
    let forking = page("Forking").unwrap();
    assert!(forking.contains("the grammar is ambiguous, as on this input") && forking.contains("By lookahead"));
    assert!(!builds("pages", "conflict") && page("Bad").unwrap().contains("the grammar is ambiguous"));
    assert!(page("Undecided").unwrap().contains("cannot tell"));
    assert!(page("Good-2").unwrap().contains("namesake") && page("Good-3").is_err());
    assert!(!outsider.join("pages").exists());
}
