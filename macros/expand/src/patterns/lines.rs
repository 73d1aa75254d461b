//! `include_lines!`.

use crate::diagnostic::{Parsed, Place, Problem};
use bistack_automata::util::CollectVec;
use bistack_formats::text::{BOM, decode};
use std::path::{Path, PathBuf};

/// The absolute path of the file, and its lines that are not empty.
///
/// A relative path is tried beside the calling source file, as `include_str!` does, and then in the package's folder.
pub fn read(path: &str, place: Place, is_bytes: bool) -> Parsed<(String, Vec<Vec<u8>>)> {
    let caller = proc_macro::is_available().then(|| place.first.unwrap().local_file()).flatten();
    let package = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let beside = caller.as_deref().and_then(Path::parent).map(|folder| folder.join(path));
    let found = beside.filter(|beside| beside.exists()).unwrap_or_else(|| package.join(path));
    let unreadable = |reason: &dyn std::fmt::Display| Problem::new(place, format!("cannot read `{path}`: {reason}"));
    let (absolute, bytes) = match std::fs::metadata(&found) {
        // A pipe or a device might never end.
        Ok(metadata) if !metadata.is_file() => return unreadable(&"it is not a file").into(),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            return unreadable(&"there is no such file")
                .note("it was looked for beside this source file, and beside Cargo.toml")
                .into();
        }
        _ => std::path::absolute(&found)
            .and_then(|own| Ok((own, std::fs::read(&found)?)))
            .map_err(|error| unreadable(&error))?,
    };
    let text = match decode(&bytes) {
        Ok(text) => text.into_owned().into_bytes(),
        Err(_) if is_bytes => bytes.strip_prefix(BOM).unwrap_or(&bytes).to_vec(),
        Err(error) => return Problem::new(place, format!("{path}:{error}")).into(),
    };
    let lines = text.split(|&byte| byte == b'\n' || byte == b'\r').filter(|line| !line.is_empty());
    Ok((absolute.to_string_lossy().into_owned(), lines.map(Vec::from).collect_vec()))
}
