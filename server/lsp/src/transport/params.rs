//! Makes parameters readable for tower-lsp, which refuses a whole message for one value that it
//! does not know, even one that the server never looks at.

use serde_json::{Value, json};

use crate::uri;

pub(super) fn readable(method: &str, mut params: Value) -> Value {
    if method == "initialize" {
        params = initialization(&params);
    }
    repair_addresses(&mut params);
    params
}

/// Only what the server uses. The capabilities go under `experimental`, where any JSON may stand,
/// since each version of the protocol adds values to their enumerations.
fn initialization(params: &Value) -> Value {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let addresses = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
    let folders =
        addresses.filter(|uri| uri.is_string()).map(|uri| json!({"uri": uri, "name": ""}));
    json!({
        "capabilities": {"experimental": params["capabilities"]},
        "initializationOptions": params["initializationOptions"],
        "workspaceFolders": Value::from_iter(folders),
    })
}

/// The recursion is as shallow as serde_json's own, which stops at 128 levels.
fn repair_addresses(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(repair_addresses),
        Value::Object(fields) => {
            if let Some(Value::String(uri)) = fields.get_mut("uri") {
                *uri = uri::parse(uri).into();
            }
            fields.values_mut().for_each(repair_addresses);
        }
        _ => {}
    }
}
