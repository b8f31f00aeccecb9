//! The messages on their way to one client. A thread writes them, so that a client which does not read holds up nobody.

use crate::engine::{CallEvent, CallId};
use crate::ipc::{ToClient, WriteHalf};
use std::io;
use std::sync::mpsc;

#[allow(clippy::large_enum_variant, reason = "nearly every one is a message")]
enum Outbound {
    Message(ToClient),
    /// It is dropped once the messages before it have been written.
    Receipt(mpsc::Sender<()>),
    HangUp,
}

/// Its methods do nothing once the client has gone.
#[derive(Clone)]
pub(super) struct Outbox(mpsc::Sender<Outbound>);

impl Outbox {
    pub fn start(socket: WriteHalf) -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            for outbound in receiver {
                match outbound {
                    Outbound::Message(message) if socket.send(&message).is_ok() => {}
                    Outbound::Receipt(receipt) => drop(receipt),
                    Outbound::Message(_) | Outbound::HangUp => break,
                }
            }
            socket.hang_up();
        })?;
        Ok(Self(sender))
    }

    pub fn send(&self, message: ToClient) {
        let _ = self.0.send(Outbound::Message(message));
    }

    pub fn send_event(&self, id: CallId, event: CallEvent) {
        self.send(ToClient::Call { id, event: event.into() });
    }

    pub fn drop_when_written(&self, receipt: mpsc::Sender<()>) {
        let _ = self.0.send(Outbound::Receipt(receipt));
    }

    pub fn hang_up(&self) {
        let _ = self.0.send(Outbound::HangUp);
    }
}
