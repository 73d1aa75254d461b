//! The `c11` example, against a whole compile by tcc.
//!
//! Both start from a file. The example checks the syntax and keeps track of type names. tcc also checks types, and
//! writes an object file.

#[path = "../../examples/c11/grammar.rs"]
pub(crate) mod grammar;
#[path = "../../examples/c11/scopes.rs"]
mod scopes;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

/// The race. Its inputs are the `.i` files of the data folder. It is left out without one, or without `tcc`.
pub const RACE: Race = Race { name: "c", reference: "tcc", inputs, heat };

fn inputs(folder: Option<&Path>) -> Result<Vec<Input>, String> {
    let files = folder.and_then(|folder| Input::files(folder, "i").ok());
    let has_tcc = Command::new("tcc").arg("-v").output().is_ok();
    Ok(files.filter(|_| has_tcc).unwrap_or_else(|| {
        eprintln!("warning: the c race needs tcc, and preprocessed C11 in a .i file of the data folder");
        Vec::new()
    }))
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let folder = Folder::holding(text).map_err(|error| format!("cannot write a file for tcc: {error}"))?;
    let source = folder.source();
    let parses = move || {
        let text = fs::read_to_string(&source).map_err(|error| error.to_string())?;
        let parsed = grammar::C11::translation_unit(&mut scopes::Scopes::default()).parse(&text);
        parsed.map_err(|error| error.to_string())
    };
    parses().map_err(|error| format!("this is not C11: {error}"))?;

    let mut heat = Heat::new(text.len());
    heat.enter("bistack", parses, Result::is_ok)?;
    heat.enter("tcc", move || folder.compiles(), |&is_accepted| is_accepted)?;
    Ok(heat)
}

/// A temporary folder for the input and the output of tcc, which replaces whatever `-o` names, even a device.
struct Folder(PathBuf);

impl Folder {
    fn holding(text: &str) -> std::io::Result<Self> {
        let path = env::temp_dir().join(format!("bistack-c-{}", process::id()));
        fs::create_dir(&path)?;
        let folder = Folder(path);
        fs::write(folder.source(), text)?;
        Ok(folder)
    }

    fn source(&self) -> PathBuf {
        self.0.join("input.i")
    }

    fn compiles(&self) -> bool {
        let mut tcc = Command::new("tcc");
        tcc.args(["-w", "-c"]).arg(self.source()).arg("-o").arg(self.0.join("output.o"));
        tcc.status().is_ok_and(|status| status.success())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}
