//! Builds programs against the library that this test was built with, and runs them.
//!
//! It calls rustc itself. A Cargo project for each would build the library and its dependencies once more.

use std::path::{Path, PathBuf};
use std::process::Command;

/// How many programs are built at once.
const WORKERS: usize = 2;

/// Panics with the output of all that fail. The sources stay in the target folder, as `tmp/NAME_0.rs` and so on.
pub fn run_all(name: &str, programs: &[String]) {
    let mut paths = Vec::new();
    for (index, program) in programs.iter().enumerate() {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}_{index}.rs"));
        std::fs::write(&path, program).unwrap();
        paths.push(path);
    }

    let work =
        |share: &[PathBuf]| share.iter().filter_map(|path| build_and_run(path, quickly).err()).collect::<String>();
    let failures: String = std::thread::scope(|scope| {
        let shares = paths.chunks(paths.len().div_ceil(WORKERS));
        let workers: Vec<_> = shares.map(|share| scope.spawn(move || work(share))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).collect()
    });
    assert!(failures.is_empty(), "{failures}");
}

/// LLVM follows `#[inline(always)]` even where it does not optimise. Without that pass a build takes a third of the time.
fn quickly(rustc: &mut Command) {
    rustc.args(["-Cno-prepopulate-passes", "-Ccodegen-units=1"]);
}

/// What the program prints. `adjust` can add to the call of the compiler.
pub fn build_and_run(source: &Path, adjust: impl Fn(&mut Command)) -> Result<String, String> {
    let folder = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let binary = source.with_extension("bin");

    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "-Cstrip=debuginfo", "-L"]).arg(&folder);
    rustc.arg("--extern").arg(format!("bistack={}", newest_library(&folder).display()));
    adjust(&mut rustc);
    succeed(rustc.arg(source).arg("-o").arg(&binary))?;

    succeed(&mut Command::new(binary))
}

/// Cargo has just brought the library up to date, so one that is newer still is from the same source.
fn newest_library(folder: &Path) -> PathBuf {
    let is_library = |name: &str| name.starts_with("libbistack-") && name.ends_with(".rlib");
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    let libraries = entries.filter(|entry| is_library(&entry.file_name().to_string_lossy()));
    libraries.max_by_key(|entry| entry.metadata().unwrap().modified().unwrap()).expect("the library is built").path()
}

fn succeed(command: &mut Command) -> Result<String, String> {
    let output = command.output().unwrap();
    print!("{}", String::from_utf8_lossy(&output.stdout));
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(format!("{command:?}\n{}", String::from_utf8_lossy(&output.stderr)))
    }
}
