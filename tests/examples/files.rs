//! Files of Debian's packages.

use std::path::PathBuf;
use std::process::Command;

/// The files of `packages` that have one of `extensions`, without those that are links.
pub fn of_packages(packages: &[&str], extensions: &[&str]) -> Vec<PathBuf> {
    let listing = crate::runner::pipe(Command::new("dpkg").arg("-L").args(packages), b"");
    assert_eq!(listing.status, 0, "{}", listing.err);
    let paths = listing.out.lines().filter(|path| extensions.iter().any(|extension| path.ends_with(extension)));
    paths
        .map(PathBuf::from)
        .filter(|path| path.symlink_metadata().is_ok_and(|own| own.is_file() && own.len() > 0))
        .collect()
}

pub fn lua_sources() -> Vec<(PathBuf, Vec<u8>)> {
    let paths = of_packages(&["lua-penlight", "luarocks"], &[".lua"]);
    assert!(paths.len() > 100);
    paths.into_iter().map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}
