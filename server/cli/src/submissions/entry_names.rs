//! The names in a zip archive. Windows writes them in a code page, and doesn't say in which.

use encoding_rs::{IBM866, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
use yore::code_pages::{CP437, CP737, CP850, CP852};

use crate::commands::roster::likeliest_code_page;

/// Whether the parts of a path name somebody on the roster.
pub(crate) type IsKnown<'a> = &'a dyn Fn(&[String]) -> bool;

type Decoder = fn(&[u8]) -> String;

fn standard(encoding: &'static encoding_rs::Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// The format's own code page, and then those of DOS and Windows for Europe.
const CODE_PAGES: [Decoder; 9] = [
    |bytes| CP437.decode(bytes).into_owned(),
    |bytes| CP850.decode(bytes).into_owned(),
    |bytes| CP852.decode(bytes).into_owned(),
    |bytes| CP737.decode(bytes).into_owned(),
    |bytes| standard(IBM866, bytes),
    |bytes| standard(WINDOWS_1250, bytes),
    |bytes| standard(WINDOWS_1251, bytes),
    |bytes| standard(WINDOWS_1252, bytes),
    |bytes| standard(WINDOWS_1253, bytes),
];

/// The parts of each name. Those that are not UTF-8 are read in the one code page in which most of
/// them are known.
pub(super) fn decode(names: &[&[u8]], is_known: IsKnown<'_>) -> Vec<Vec<String>> {
    let legacy: Vec<&[u8]> =
        names.iter().copied().filter(|it| str::from_utf8(it).is_err()).collect();
    // The detector knows Cyrillic well, but none of the Latin code pages of DOS.
    let detected = likeliest_code_page(&legacy.join(&b' '));
    let as_detected = |bytes: &[u8]| match [IBM866, WINDOWS_1251].contains(&detected) {
        true => standard(detected, bytes),
        false => CODE_PAGES[0](bytes),
    };
    let others = CODE_PAGES.iter().map(|decode| decode as &dyn Fn(&[u8]) -> String);
    let unknown = |decode: &&dyn Fn(&[u8]) -> String| {
        legacy.iter().filter(|name| !is_known(&parts(&decode(name)))).count()
    };
    let first: &dyn Fn(&[u8]) -> String = &as_detected;
    let decode = [first].into_iter().chain(others).min_by_key(unknown).unwrap_or(first);
    let text = |name: &[u8]| str::from_utf8(name).map_or_else(|_| decode(name), str::to_owned);
    names.iter().map(|name| parts(&text(name))).collect()
}

fn parts(name: &str) -> Vec<String> {
    name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).map(str::to_owned).collect()
}
