//! Turns a page of the manual into the text of a module's documentation.
//!
//! The pages link to each other as files do, which is right where they are read as files. rustdoc would copy such links
//! as they are, to places where nothing is.

use base64::Engine;
use pulldown_cmark::{CowStr, Event, LinkType, Options, Parser, Tag, TagEnd};
use std::path::{Path, PathBuf};

/// Where docs.rs shows the files of the package.
const SOURCE: &str = concat!("https://docs.rs/crate/bistack/", env!("CARGO_PKG_VERSION"), "/source");

/// rustdoc renames a heading whose anchor it uses itself, such as `fields`. So each heading gets a second anchor.
const ANCHOR_PREFIX: &str = "section-";

/// The text for rustdoc of the file `page`, whose path is relative to the folder `package`.
pub fn page(package: &Path, page: &Path) -> Result<String, String> {
    let text = String::from_utf8(read(&package.join(page))?).map_err(|error| error.to_string())?;

    let mut edits = Vec::new();
    let mut heading = String::new();
    for (event, span) in Parser::new_ext(&text, Options::ENABLE_TABLES).into_offset_iter() {
        match event {
            Event::Start(Tag::Heading { .. }) => heading.clear(),
            Event::Text(words) | Event::Code(words) => heading += &words,
            Event::End(TagEnd::Heading(_)) => {
                let end = text[..span.end].trim_end().len();
                edits.push((end..end, format!("<span id=\"{ANCHOR_PREFIX}{}\"></span>", anchor(&heading))));
            }
            Event::Start(
                Tag::Link { link_type: LinkType::Inline, dest_url, .. }
                | Tag::Image { link_type: LinkType::Inline, dest_url, .. },
            ) => {
                let found = text[..span.end].rfind(&*dest_url).ok_or(format!("write `{dest_url}` with no escapes"))?;
                edits.push((found..found + dest_url.len(), destination(package, page, dest_url)?));
            }
            _ => {}
        }
    }

    // From the back, so that no edit moves the place of another.
    edits.sort_by_key(|(span, _)| span.start);
    let mut text = text;
    for (span, replacement) in edits.into_iter().rev() {
        text.replace_range(span, &replacement);
    }
    Ok(text)
}

/// What the `link` of `page` becomes: the path of a module, an image itself, or an address in the view of the source.
fn destination(package: &Path, page: &Path, link: CowStr) -> Result<String, String> {
    if link.contains("://") {
        return Ok(link.into_string());
    }
    let (file, fragment) = match link.split_once('#') {
        Some((file, anchor)) => (file, format!("#{ANCHOR_PREFIX}{anchor}")),
        None => (&*link, String::new()),
    };
    if file.is_empty() {
        return Ok(fragment);
    }

    let path = beside(page, file);
    if !package.join(&path).exists() {
        return Err(format!("`{}` links to `{link}`, which is not in the package", page.display()));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(match path.extension().and_then(|extension| extension.to_str()) {
        Some("md") if name == "README" => format!("mod@crate::manual{fragment}"),
        Some("md") => format!("mod@crate::manual::{}{fragment}", name.to_lowercase().replace('-', "_")),
        // rustdoc copies no images.
        Some("png") => {
            format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(read(&package.join(path))?))
        }
        _ => {
            let parts: String = path.iter().map(|part| format!("/{}", part.display())).collect();
            format!("{SOURCE}{parts}{}", if file.ends_with('/') { "/" } else { "" })
        }
    })
}

/// The path that `relative` means in the file `page`, with no `..` in it.
fn beside(page: &Path, relative: &str) -> PathBuf {
    let mut path = page.with_file_name("");
    for part in relative.split_terminator('/') {
        if part == ".." {
            path.pop();
        } else {
            path.push(part);
        }
    }
    path
}

/// The anchor that viewers of Markdown give to `heading`: "Top-down, again" has `top-down-again`.
fn anchor(heading: &str) -> String {
    let mut anchor = heading.to_lowercase().replace(' ', "-");
    anchor.retain(|character| character.is_alphanumeric() || character == '-' || character == '_');
    anchor
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))
}
