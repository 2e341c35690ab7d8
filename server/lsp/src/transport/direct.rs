//! Carries messages between the [`embedded`](crate::embedded) server's host and a tower-lsp service.

use std::cell::RefCell;
use std::rc::Rc;

use futures_util::{SinkExt, StreamExt};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::Response;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::frame::Frame;
use super::message::{self, Message};
use super::{Output, Session};
use crate::embedded::host;
use crate::runtime::spawn;

pub(crate) struct Direct<S> {
    session: Session<S>,
    their_replies: mpsc::UnboundedSender<Response>,
    flush: Rc<dyn Fn()>,
}

impl<S: LanguageServer> Direct<S> {
    pub(crate) fn new(build: impl FnOnce(Output) -> (LspService<S>, ClientSocket)) -> Self {
        let (output, outbox) = Output::new();
        let (service, socket) = build(output.clone());
        let (mut our_requests, mut sink) = socket.split();
        let (their_replies, mut replies) = mpsc::unbounded_channel();
        let session = Session::new(service, output.clone());
        spawn(async move {
            loop {
                tokio::select! {
                    biased;
                    Some(request) = our_requests.next() => output.send(&request),
                    Some(reply) = replies.recv() => drop(sink.send(reply).await),
                    else => break,
                }
            }
        });
        let outbox = RefCell::new(outbox);
        let flush = Rc::new(move || {
            while let Some(message) = outbox.borrow_mut().next(false) {
                host().send(&message);
            }
        });
        Self { session, their_replies, flush }
    }

    pub(crate) fn receive(&mut self, body: Vec<u8>) {
        match message::decode(Frame::Body(body)) {
            Message::Call(call) => self.session.start(call).into_iter().for_each(spawn),
            Message::Reply(reply) => drop(self.their_replies.send(reply)),
            Message::Faulty(id, error) => self.session.refuse(id, error),
        }
    }

    /// A function that gives the host all that has been sent so far.
    pub(crate) fn flusher(&self) -> Rc<dyn Fn()> {
        self.flush.clone()
    }
}
