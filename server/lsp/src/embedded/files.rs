//! The host's files. A path here is that of a `file:` address, such as `/C:/course/a.itype`.

use std::path::{Component, Path, PathBuf};

use itype_analysis::Decoded;
use tower_lsp::lsp_types::Url;

use super::host;
use crate::uri;

pub(crate) fn load(path: &Path) -> Result<String, String> {
    let address = address_of(path).ok_or("there is no such file")?;
    host().read(address.as_str()).map(|bytes| Decoded::new(&bytes).text)
}

pub(crate) fn list(folder: &Path, is_recursive: bool) -> Vec<PathBuf> {
    let found = address_of(folder).map(|folder| host().list(folder.as_str(), is_recursive));
    found.iter().flatten().map(|address| uri::path_of(&uri::parse(address))).collect()
}

pub(crate) fn address_of(path: &Path) -> Option<Url> {
    let mut address = Url::parse("file:///").ok().filter(|_| path.has_root())?;
    let names = path.components().filter(|part| *part != Component::RootDir);
    address.path_segments_mut().ok()?.extend(names.map(|name| name.as_os_str().to_string_lossy()));
    Some(address)
}
