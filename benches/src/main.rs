//! Runs the races that the command line names.

use bistack_benches::checks::{CHECKS, Check, Counting};
use bistack_benches::{RACES, Race};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const USAGE: &str = "\
usage: cargo run --release -- [DATA_FOLDER] [RACE]... [--reference ENTRY] [--rounds N]

  DATA_FOLDER        .json, .toml and preprocessed C (.i) files to parse; without one, most input is generated
  RACE               the races and checks to run; all by default
  --reference ENTRY  the entry that speeds are divided by, or `fastest` for the fastest library
  --rounds N         how many turns each entry gets; 15 by default, and down to a third where they are slow";

struct Options {
    folder: Option<PathBuf>,
    races: Vec<&'static Race>,
    checks: Vec<&'static Check>,
    reference: Option<String>,
    rounds: NonZeroUsize,
}

fn main() -> ExitCode {
    let names: Vec<_> = RACES.iter().map(|race| race.name).chain(CHECKS.iter().map(|check| check.name)).collect();
    let usage = format!("{USAGE}\n\nraces: {}", names.join(", "));
    if std::env::args_os().any(|argument| argument == "--help" || argument == "-h") {
        println!("{usage}");
        return ExitCode::SUCCESS;
    }
    let (message, code) = match options().map(|options| run(&options)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(message)) => (message, 1),
        Err(message) => (format!("{message}\n\n{usage}"), 2),
    };
    eprintln!("error: {message}");
    ExitCode::from(code)
}

fn options() -> Result<Options, String> {
    let rounds = const { NonZeroUsize::new(15).unwrap() };
    let mut options = Options { folder: None, races: Vec::new(), checks: Vec::new(), reference: None, rounds };
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        let word = argument.to_string_lossy();
        let mut value = || arguments.next().and_then(|value| value.into_string().ok());
        if word == "--reference" {
            options.reference = Some(value().ok_or("--reference needs the name of an entry")?);
        } else if word == "--rounds" {
            options.rounds = value().and_then(|value| value.parse().ok()).ok_or("--rounds needs a number above 0")?;
        } else if let Some(race) = RACES.iter().find(|race| race.name == word) {
            options.races.push(race);
        } else if let Some(check) = CHECKS.iter().find(|check| check.name == word) {
            options.checks.push(check);
        } else if !PathBuf::from(&argument).is_dir() {
            return Err(format!("{word} is not a race, a folder or an option"));
        } else if options.folder.replace(argument.into()).is_some() {
            return Err("there can be only one data folder".into());
        }
    }
    if options.races.is_empty() && options.checks.is_empty() {
        options.checks.extend(CHECKS);
        options.races.extend(RACES);
    }
    Ok(options)
}

fn run(options: &Options) -> Result<(), String> {
    if cfg!(debug_assertions) {
        eprintln!("warning: this build is not optimised; pass --release to cargo");
    }

    let mut failed = Vec::new();
    for race in &options.races {
        if let Err(message) = run_race(race, options) {
            eprintln!("error: {message}");
            failed.push(race.name);
        }
    }
    for check in &options.checks {
        match (check.run)() {
            Ok(report) => print(check.name, &report)?,
            Err(message) => {
                eprintln!("error: {}: {message}", check.name);
                failed.push(check.name);
            }
        }
    }
    if failed.is_empty() { Ok(()) } else { Err(format!("these did not finish: {}", failed.join(", "))) }
}

fn run_race(race: &Race, options: &Options) -> Result<(), String> {
    let reference = options.reference.as_deref().unwrap_or(race.reference);
    for input in (race.inputs)(options.folder.as_deref())? {
        let title = format!("{}, {}", race.name, input.name);
        let report = (race.heat)(&input.text, input.variant).and_then(|heat| heat.run(options.rounds, reference));
        let report = report.map_err(|message| format!("{title}: {message}"))?;
        print(&title, &report)?;
    }
    Ok(())
}

fn print(title: &str, report: &dyn std::fmt::Display) -> Result<(), String> {
    writeln!(io::stdout(), "{title}\n{report}").map_err(|error| format!("cannot print the report: {error}"))
}
