//! Whether the crate that calls the macro is being optimised for speed, and so wants direct code.
//!
//! A macro runs inside the compiler, so the arguments of this process are the flags for that very crate. An editor's process has
//! none of them, and gets the tables, which expand sooner.
//!
//! `--emit` is not asked, though a check has no use for direct code: some build systems make a crate's metadata and its code
//! in two runs of the compiler, which must then agree.

use bistack_automata::util::CollectVec;

/// Overrides the flags. Generated code reads it too, which makes Cargo rebuild when it changes.
pub const VARIABLE: &str = "BISTACK_CODE";

/// The error is a message for the user.
pub fn wants_direct_code() -> Result<bool, String> {
    match &*std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy() {
        "direct" => Ok(true),
        "table" => Ok(false),
        "" => {
            let arguments = std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
            Ok(is_for_speed(&with_files_read(arguments.collect_vec())))
        }
        other => Err(format!("the environment variable `{VARIABLE}` is `{other}`, and must be `direct` or `table`")),
    }
}

/// `@path` stands for the lines of that file.
fn with_files_read(arguments: Vec<String>) -> Vec<String> {
    let mut all = Vec::new();
    for argument in arguments {
        match argument.strip_prefix('@') {
            // A pipe has been read by the compiler, and opening it again might never return.
            Some(path) if std::path::Path::new(path).is_file() => {
                for line in std::fs::read_to_string(path).unwrap_or_default().lines() {
                    all.push(line.to_owned());
                }
            }
            _ => all.push(argument),
        }
    }
    all
}

/// Of each flag the last counts, as it does for rustc.
fn is_for_speed(arguments: &[String]) -> bool {
    let (mut level, mut has_debug_assertions) = ("0", false);
    let mut arguments = arguments.iter().map(String::as_str);
    while let Some(argument) = arguments.next() {
        let option = match argument {
            "-O" => Some("opt-level=3"),
            "-C" | "--codegen" => arguments.next(),
            _ => argument.strip_prefix("-C").or(argument.strip_prefix("--codegen=")),
        };
        let Some(option) = option else { continue };
        match option.split_once('=').unwrap_or((option, "on")) {
            ("opt-level" | "opt_level", value) => level = value,
            ("debug-assertions" | "debug_assertions", value) => {
                has_debug_assertions = matches!(value, "y" | "yes" | "on" | "true");
            }
            _ => {}
        }
    }
    // Level 1 with debug assertions is a common profile for development, where each edit waits for the compiler.
    matches!(level, "2" | "3") || level == "1" && !has_debug_assertions
}

#[cfg(test)]
mod tests {
    use super::is_for_speed;

    fn check(flags: &str) -> bool {
        is_for_speed(&flags.split(' ').map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn each_spelling_of_the_level_is_read() {
        for flags in ["-O", "-C opt-level=3", "-Copt-level=2", "--codegen opt-level=3", "--codegen=opt_level=3"] {
            assert!(check(&format!("--edition=2024 {flags} -C debug-assertions=on main.rs")), "{flags}");
        }
    }

    #[test]
    fn builds_that_are_not_for_speed_get_tables() {
        for flags in ["main.rs", "-C", "-C debug-assertions=off", "-Copt-level=s", "-Copt-level=z", "--cfg opt-level=3"]
        {
            assert!(!check(flags), "{flags}");
        }
    }

    #[test]
    fn debug_assertions_decide_at_level_one() {
        assert!(check("-Copt-level=1") && check("-Copt-level=1 -Cdebug-assertions=no"));
        assert!(!check("-Copt-level=1 -Cdebug-assertions=on") && !check("-Cdebug-assertions -Copt-level=1"));
    }

    #[test]
    fn the_last_flag_counts() {
        assert!(check("-C opt-level=0 -O") && !check("-O -C opt-level=0"));
    }
}
