//! From the client's addresses to paths.

use std::path::PathBuf;

use tower_lsp::lsp_types::Url;

/// Any text as an address. One that is no URL, such as `file://server%40SSL/x` from a WebDAV share,
/// is wrapped in one that no file has.
pub(crate) fn parse(address: &str) -> Url {
    let wrapped = |_| Url::parse_with_params("malformed:", [("address", address)]);
    Url::parse(address).or_else(wrapped).expect("a scheme and an escaped query make a URL")
}

/// One path for all the spellings of an address. It is relative exactly if no file has that address,
/// as with a buffer that was never saved.
pub(crate) fn path_of(uri: &Url) -> PathBuf {
    let mut plain = uri.clone();
    if let Some((drive, rest)) = split_drive(uri.path()) {
        plain.set_path(&format!("/{}:{rest}", drive.to_ascii_uppercase()));
    }
    let file = file_path(&plain);
    let file = file.filter(|path| uri.scheme() == "file" && path.file_name().is_some());
    file.unwrap_or_else(|| uri.as_str().into())
}

#[cfg(not(target_family = "wasm"))]
fn file_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok()
}

#[cfg(not(target_family = "wasm"))]
pub(crate) fn address_of(path: &std::path::Path) -> Option<Url> {
    Url::from_file_path(path).ok()
}

// The `url` crate knows no paths on WebAssembly.
#[cfg(target_family = "wasm")]
fn file_path(uri: &Url) -> Option<PathBuf> {
    let path = percent_encoding::percent_decode_str(uri.path()).decode_utf8().ok()?;
    uri.host().is_none().then(|| PathBuf::from(&*path))
}

#[cfg(target_family = "wasm")]
pub(crate) use crate::embedded::files::address_of;

fn split_drive(path: &str) -> Option<(char, &str)> {
    let mut chars = path.strip_prefix('/')?.chars();
    let drive = chars.next().filter(char::is_ascii_alphabetic)?;
    Some((drive, [":", "%3A", "%3a"].iter().find_map(|colon| chars.as_str().strip_prefix(colon))?))
}
