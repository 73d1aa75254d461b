//! The command line of the examples that read a file.
#![allow(dead_code, reason = "each example uses a part")]

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::process::ExitCode;

/// An example's name, purpose and flags.
pub struct Command {
    name: &'static str,
    about: &'static str,
    flags: Vec<(&'static str, &'static str)>,
}

/// The file that an example was called with.
pub struct File {
    /// What messages call it.
    pub name: String,
    bytes: Vec<u8>,
    flags: Vec<OsString>,
}

/// Why an example did not succeed.
pub enum Failure {
    /// The input was rejected, with this message.
    Rejected(String),
    /// It was rejected, and the output says why.
    Reported,
    Output(io::Error),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Failure::Rejected(message)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

impl File {
    /// The file as text, whichever way it was saved.
    pub fn text(&self) -> Result<Cow<'_, str>, String> {
        bistack::decode(&self.bytes).map_err(|error| format!("error: {}:{error}", self.name))
    }

    /// The file as text, for a language that allows only UTF-8. A byte order mark is left for the parser to pass over.
    pub fn utf8(&self) -> Result<&str, String> {
        let decoded = self.text()?;
        let as_it_is = str::from_utf8(&self.bytes).ok().filter(|text| text.ends_with(&*decoded));
        as_it_is.ok_or_else(|| format!("error: {}: the file is UTF-16; save it as UTF-8", self.name))
    }

    /// The file as bytes in an encoding that extends ASCII, for a language that is not bound to Unicode.
    pub fn bytes(&self) -> Result<Cow<'_, [u8]>, String> {
        let is_utf16 = self.bytes.starts_with(b"\xff\xfe") || self.bytes.starts_with(b"\xfe\xff");
        Ok(if is_utf16 { Cow::Owned(self.text()?.into_owned().into_bytes()) } else { Cow::Borrowed(&self.bytes) })
    }

    pub fn wants_tree(&self) -> bool {
        self.has_flag("--tree")
    }

    /// Prints the tree that `parse_with_tree` has made of `source`, or rejects the file with its error.
    pub fn print_tree<V>(
        &self,
        parsed: Result<(V, impl Display), bistack::Error<impl Display>>,
        source: impl bistack::AsBytes,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let (_, tree) = parsed.map_err(|error| error.render(&self.name, source))?;
        Ok(writeln!(out, "{tree}")?)
    }

    pub fn wants_errors(&self) -> bool {
        self.has_flag("--errors")
    }

    /// Prints the errors that `recover` has found, one a line, and rejects the file if there are any.
    pub fn print_errors(&self, errors: &[bistack::Error<impl Display>], out: &mut dyn Write) -> Result<(), Failure> {
        for error in errors {
            writeln!(out, "{}:{error}", self.name)?;
        }
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }
}

impl Command {
    pub fn new(name: &'static str, about: &'static str) -> Self {
        Command { name, about, flags: Vec::new() }
    }

    pub fn flag(mut self, flag: &'static str, about: &'static str) -> Self {
        self.flags.push((flag, about));
        self
    }

    /// Adds `--tree`.
    pub fn tree_flag(self) -> Self {
        self.flag("--tree", "Print the syntax tree instead, one node a line")
    }

    /// Adds `--errors`.
    pub fn errors_flag(self) -> Self {
        self.flag("--errors", "Go on after errors, and print only those, one a line")
    }

    /// Reads the file and gives it to `work`, with standard output.
    pub fn run(&self, work: impl FnOnce(&File, &mut dyn Write) -> Result<(), Failure> + Send) -> ExitCode {
        if cfg!(target_family = "wasm") {
            // There are no threads, and the linker sets the size of the stack.
            return self.run_here(work);
        }
        // The parser needs no native stack, but printing and dropping a tree 10,000 deep does.
        let worker = std::thread::Builder::new().stack_size(64 << 20);
        std::thread::scope(|scope| match worker.spawn_scoped(scope, || self.run_here(work)) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => fail(2, &format!("error: cannot start a thread: {error}")),
        })
    }

    fn run_here(&self, work: impl FnOnce(&File, &mut dyn Write) -> Result<(), Failure>) -> ExitCode {
        let mut out = BufWriter::new(io::stdout().lock());
        let result = match self.file() {
            Ok(Some(file)) => work(&file, &mut out),
            Ok(None) => writeln!(out, "{}", self.help()).map_err(Failure::Output),
            Err(message) => return fail(2, &message),
        };
        match result.and(out.flush().map_err(Failure::Output)) {
            Err(Failure::Rejected(message)) => fail(1, &message),
            Err(Failure::Reported) => ExitCode::from(1),
            Err(Failure::Output(error)) if error.kind() != ErrorKind::BrokenPipe => {
                fail(2, &format!("error: cannot write the output: {error}"))
            }
            _ => ExitCode::SUCCESS,
        }
    }

    /// `None` if help is asked for.
    fn file(&self) -> Result<Option<File>, String> {
        let is_flag = |argument: &OsString| argument.len() > 1 && argument.as_encoded_bytes()[0] == b'-';
        let (flags, paths): (Vec<_>, Vec<_>) = std::env::args_os().skip(1).partition(is_flag);
        if flags.iter().any(|flag| flag == "--help" || flag == "-h") {
            return Ok(None);
        } else if let Some(unknown) = flags.iter().find(|&flag| self.flags.iter().all(|known| flag != known.0)) {
            return Err(format!("error: there is no flag {}\n{}", unknown.display(), self.usage()));
        }
        let [path] = &*paths else {
            return Err(format!("error: give one file, or - for standard input\n{}", self.usage()));
        };
        let (name, bytes) = if path == "-" {
            let mut bytes = Vec::new();
            ("<stdin>".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let bytes = bytes.map_err(|error| format!("error: cannot read {name}: {error}"))?;
        Ok(Some(File { name, bytes, flags }))
    }

    fn usage(&self) -> String {
        let flags: Vec<_> = self.flags.iter().map(|(flag, _)| format!(" [{flag}]")).collect();
        format!("Usage: {}{} FILE", self.name, flags.concat())
    }

    fn help(&self) -> String {
        let arguments = [("FILE", "A path, or - for standard input"), ("--help", "Print this")];
        let rows = self.flags.iter().chain(&arguments).map(|(flag, about)| format!("  {flag:<10} {about}\n"));
        let statuses = "Exit status: 0 accepted, 1 rejected, 2 a wrong call or an unreadable file.";
        format!("{}\n\n{}\n\n{}\n{statuses}", self.about, self.usage(), rows.collect::<String>())
    }
}

fn fail(status: u8, message: &str) -> ExitCode {
    // With standard error closed too, the status is all that can be said.
    _ = writeln!(io::stderr(), "{message}");
    ExitCode::from(status)
}
