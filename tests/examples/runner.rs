//! Builds the examples and runs them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

/// What a run of a program gave.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// The command that starts an example.
///
/// To test those of another platform, `BISTACK_EXAMPLES` names their folder, and `BISTACK_RUNNER` what can run them.
fn example(name: &str) -> Command {
    let Some(folder) = std::env::var_os("BISTACK_EXAMPLES") else { return Command::new(built_here().join(name)) };
    let program = Path::new(&folder).join(name);
    let module = program.with_extension("wasm");

    let mut command = Command::new(std::env::var_os("BISTACK_RUNNER").expect("BISTACK_RUNNER is set too"));
    command.arg(if module.exists() { module } else { program });
    command
}

/// The folder of the examples' binaries. `cargo test --test examples` alone would not have built them.
fn built_here() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let profile = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
        let mut build = Command::new(env!("CARGO"));
        build.args(["build", "--quiet", "--workspace", "--examples", "--target-dir"]).arg(profile.parent().unwrap());
        build.args(profile.ends_with("release").then_some("--release")).current_dir(env!("CARGO_MANIFEST_DIR"));
        assert!(build.status().unwrap().success());
        profile.join("examples")
    })
}

/// Runs `command` with `input` on its standard input.
pub fn pipe(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program that does not read its input closes the pipe, which is no fault.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run { status: output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {err}")), out, err }
}

pub fn run(name: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    pipe(example(name).args(arguments), input.as_ref())
}

/// What an example prints for an input that it must accept.
#[track_caller]
pub fn accepts(name: &str, input: impl AsRef<[u8]>) -> String {
    let run = run(name, &["-"], input);
    assert_eq!(run.status, 0, "{}", run.err);
    run.out
}

/// The message of an example for an input that it must reject.
#[track_caller]
pub fn rejects(name: &str, input: impl AsRef<[u8]>) -> String {
    let run = run(name, &["-"], input);
    assert_eq!(run.status, 1, "{run:?}");
    run.err
}

/// Checks all that the examples which read a file have in common. `good` is an input that this one accepts.
#[track_caller]
pub fn keeps_the_convention(name: &str, good: &str) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.input"));
    std::fs::write(&path, good).unwrap();
    let from_file = run(name, &[path.to_str().unwrap()], "");
    assert_eq!((from_file.status, &from_file.out), (0, &accepts(name, good)));
    assert_eq!(accepts(name, format!("\u{feff}{good}")), from_file.out);
    let help = run(name, &["--help"], "");
    assert!(help.status == 0 && help.out.contains(&format!("Usage: {name}")), "{help:?}");
    for wrong in [&[][..], &["-", "-"], &["--wrong", "-"]] {
        assert_eq!(run(name, wrong, good).status, 2, "{wrong:?}");
    }
    let missing = run(name, &["no-such-file"], "");
    assert!(missing.status == 2 && missing.err.contains("no-such-file"), "{missing:?}");
}
