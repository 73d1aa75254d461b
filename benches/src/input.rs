//! Inputs: read from a folder, or generated alike on every run.

use std::path::Path;
use std::{fs, io};

/// The text of one heat.
pub struct Input {
    /// What the report calls it.
    pub name: String,
    /// The text.
    pub text: String,
    /// Which form of the race it is for, where a race has several.
    pub variant: usize,
}

impl Input {
    /// An input that comes from no file.
    pub fn generated(kind: &str, text: String) -> Self {
        Input { name: format!("generated {kind}"), text, variant: 0 }
    }

    /// The files directly in `folder` that have this extension, by name. There is at least one.
    pub fn files(folder: &Path, extension: &str) -> Result<Vec<Self>, String> {
        let unreadable = |path: &Path, error: io::Error| format!("cannot read {}: {error}", path.display());
        let listing = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<_> = listing.map_err(|error| unreadable(folder, error))?;
        paths.retain(|path| path.is_file() && path.extension().is_some_and(|own| own == extension));
        paths.sort();
        if paths.is_empty() {
            return Err(format!("{} holds no .{extension} file", folder.display()));
        }
        let read = |path: &Path| {
            let text = fs::read_to_string(path).map_err(|error| unreadable(path, error))?;
            Ok(Input { name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(), text, variant: 0 })
        };
        paths.iter().map(|path| read(path)).collect()
    }
}
