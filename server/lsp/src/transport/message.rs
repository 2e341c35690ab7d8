//! Reads a frame as a JSON-RPC message, repairing what can be repaired.

use serde_json::{Map, Value};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::frame::{Frame, MESSAGE_LIMIT};

/// What the client sent.
#[derive(Debug, PartialEq)]
pub(super) enum Message {
    /// A request or a notification.
    Call(Request),
    /// The reply to a request of ours.
    Reply(Response),
    /// Something else, with the id that the error must carry.
    Faulty(Id, Error),
}

pub(super) fn decode(frame: Frame) -> Message {
    match frame {
        Frame::Body(body) => match parse(body) {
            Ok(Value::Object(fields)) => classify(fields),
            Ok(_) => invalid(Id::Null, "a message must be a JSON object"),
            Err(error) => unreadable(format!("a message is not JSON: {error}")),
        },
        Frame::NoLength => unreadable("a message has no Content-Length header".into()),
        Frame::TooLarge(bytes) => unreadable(format!(
            "limit: a message of {bytes} bytes was skipped, because the limit is {} MB",
            MESSAGE_LIMIT >> 20
        )),
    }
}

fn unreadable(message: String) -> Message {
    Message::Faulty(Id::Null, Error { message: message.into(), ..Error::parse_error() })
}

fn invalid(id: Id, message: &'static str) -> Message {
    Message::Faulty(id, Error { message: message.into(), ..Error::invalid_request() })
}

/// Dropping an edit would put our text out of step with the editor's for good, so what is not
/// Unicode becomes U+FFFD.
fn parse(mut body: Vec<u8>) -> serde_json::Result<Value> {
    serde_json::from_slice(&body).or_else(|_| {
        replace_lone_surrogates(&mut body);
        serde_json::from_str(&String::from_utf8_lossy(&body))
    })
}

fn replace_lone_surrogates(json: &mut [u8]) {
    const ESCAPE: usize = r"\uXXXX".len();
    let unit = |json: &[u8], at: usize| {
        let digits = json.get(at..at + ESCAPE)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        at += match unit(json, at) {
            Some(0xD800..=0xDBFF) if matches!(unit(json, at + ESCAPE), Some(0xDC00..=0xDFFF)) => {
                2 * ESCAPE
            }
            Some(0xD800..=0xDFFF) => {
                json[at..at + ESCAPE].copy_from_slice(br"\ufffd");
                ESCAPE
            }
            _ if json[at] == b'\\' => 2,
            _ => 1,
        };
    }
}

fn classify(mut fields: Map<String, Value>) -> Message {
    let mut take = |name: &str| fields.remove(name).filter(|value| !value.is_null());
    let Ok(id) = take("id").map(serde_json::from_value::<Id>).transpose() else {
        return invalid(Id::Null, "an id must be an integer or a string");
    };
    match (take("method"), id) {
        (Some(Value::String(method)), id) => {
            // tower-lsp refuses any params for `shutdown`, even the null or `{}` that Emacs sends.
            let params = take("params").filter(|_| method != "shutdown");
            Message::Call(request(method, id, params))
        }
        (None, Some(id)) => Message::Reply(match take("error") {
            None => Response::from_ok(id, take("result").unwrap_or_default()),
            Some(_) => Response::from_error(id, Error::internal_error()),
        }),
        (_, id) => invalid(id.unwrap_or(Id::Null), "a request must name its method"),
    }
}

pub(super) fn request(method: String, id: Option<Id>, params: Option<Value>) -> Request {
    let mut request = Request::build(method);
    if let Some(id) = id {
        request = request.id(id);
    }
    if let Some(params) = params {
        request = request.params(params);
    }
    request.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repairs_only_what_is_not_unicode() {
        let repaired = |json: &[u8]| parse(json.to_vec()).unwrap();
        assert_eq!(repaired(br#""\ud83d \ude00 \ud83d\ude00""#), "\u{fffd} \u{fffd} 😀");
        assert_eq!(repaired(br#""\\ud83d \ud83d\ud83d\ude00""#), "\\ud83d \u{fffd}😀");
        assert_eq!(repaired(b"\"caf\xe9\""), "caf\u{fffd}");
    }

    #[test]
    fn a_reply_may_leave_out_a_null_result() {
        let reply = decode(Frame::Body(br#"{"jsonrpc": "2.0", "id": 3}"#.to_vec()));
        assert_eq!(reply, Message::Reply(Response::from_ok(Id::Number(3), Value::Null)));
    }
}
