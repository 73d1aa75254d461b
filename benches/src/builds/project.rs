//! A throwaway crate, and the timing of commands in it.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

const MAIN: &str = "src/main.rs";

pub struct Project {
    folder: PathBuf,
}

/// The shortest of three rounds.
pub fn best(mut time: impl FnMut(usize) -> Result<Duration, String>) -> Result<Duration, String> {
    (0..3).try_fold(Duration::MAX, |best, round| Ok(best.min(time(round)?)))
}

impl Project {
    /// It gets the benchmark's lock file, so that it builds offline with the same versions.
    pub fn new(name: &str, dependencies: &str) -> Result<Self, String> {
        let project = Project { folder: env::temp_dir().join(format!("bistack-{name}-{}", std::process::id())) };
        // Cargo builds a path dependency incrementally, and one from git or a registry not. All are built as the latter.
        let manifest = format!(
            "[package]\nname = 'trial'\nedition = '2024'\n[workspace]\n[dependencies]\n{dependencies}\n\
             [profile.dev.package.'*']\nincremental = false\n"
        );
        fs::create_dir_all(project.folder.join("src")).map_err(|error| format!("cannot make a crate: {error}"))?;
        project.write("Cargo.toml", &manifest)?;
        project.write("Cargo.lock", include_str!("../../Cargo.lock"))?;
        Ok(project)
    }

    fn write(&self, file: &str, text: &str) -> Result<(), String> {
        fs::write(self.folder.join(file), text).map_err(|error| format!("cannot write {file}: {error}"))
    }

    /// The time that `command` takes, once `file` holds `text`.
    pub fn run(&self, command: &mut Command, file: &str, text: &str, succeeds: bool) -> Result<Duration, String> {
        self.write(file, text)?;
        let start = Instant::now();
        let output = command.current_dir(&self.folder).env("CARGO_TARGET_DIR", "target").output();
        match output.map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))? {
            output if output.status.success() == succeeds => Ok(start.elapsed()),
            output => {
                Err(format!("{command:?} ended with {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)))
            }
        }
    }

    /// A debug build of `source`.
    pub fn build(&self, source: &str) -> Result<Duration, String> {
        self.run(Command::new("cargo").args(["build", "--offline"]), MAIN, source, true)
    }

    /// The same from nothing, dependencies and all.
    pub fn build_clean(&self, source: &str) -> Result<Duration, String> {
        self.run(Command::new("cargo").args(["clean", "--offline"]), MAIN, source, true)?;
        self.build(source)
    }

    /// rustc as far as the end of macro expansion, after a [`Project::build`].
    pub fn expand(&self, source: &str, succeeds: bool) -> Result<Duration, String> {
        let options = ["--edition=2024", "--emit=dep-info", "-Ltarget/debug/deps", "--extern=bistack", MAIN];
        self.run(Command::new("rustc").args(options), MAIN, source, succeeds)
    }

    /// What the debug build prints.
    pub fn output(&self) -> Result<String, String> {
        let output = Command::new(self.binary("debug")).stdin(Stdio::null()).output();
        Ok(String::from_utf8_lossy(&output.map_err(|error| error.to_string())?.stdout).into_owned())
    }

    /// A stripped release build of `source`.
    pub fn build_release(&self, source: &str) -> Result<Duration, String> {
        let options = ["build", "--offline", "--release", "--config=profile.release.strip=true"];
        self.run(Command::new("cargo").args(options), MAIN, source, true)
    }

    /// The bytes of that build.
    pub fn stripped_size(&self, source: &str) -> Result<u64, String> {
        self.build_release(source)?;
        fs::metadata(self.binary("release")).map(|file| file.len()).map_err(|error| error.to_string())
    }

    fn binary(&self, profile: &str) -> PathBuf {
        self.folder.join(format!("target/{profile}/trial{}", env::consts::EXE_SUFFIX))
    }
}

impl Drop for Project {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.folder);
    }
}
