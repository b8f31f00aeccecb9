//! The parts of one exchange: when it is safe to send, and how long to listen.

use super::event::Event;
use super::line_state::LineState;
use super::outgoing::Outgoing;
use super::silence::Silence;
use super::step::{Expectation, LinkOptions};
use super::transport::Transport;
use crate::protocol::wire::Answer;
use crate::time::Time;
use crate::timing::{END_OF_MESSAGE, NEWER_STATE_WINDOW};
use crate::{Advice, CrcForm, Error, ErrorKind, Result};
use alloc::format;
use core::time::Duration;
use projector_table::frame::{HEAD_LEN, masked_hex};

const MAX_JUNK: usize = 32;
const MAX_DRAIN: usize = 1 << 20;
/// The CRC's place in a frame. In the whole form it depends on the password.
const CRC_BYTES: core::ops::Range<usize> = 5..7;

pub(super) struct Exchange<'a, P> {
    pub line: &'a mut LineState,
    pub port: &'a mut P,
    pub link_options: LinkOptions,
    pub expectation: Expectation,
}

impl<P: Transport> Exchange<'_, P> {
    pub fn now(&self) -> Time {
        self.port.now()
    }

    pub async fn open(&mut self) -> Result<()> {
        // The old connection may have been what was silent.
        self.line.silence = None;
        let settle_time = self.port.open().await?;
        self.line.opened_at = self.now();
        let until = self.now() + settle_time;
        while self.now() < until {
            self.listen(until).await?;
        }
        Ok(())
    }

    /// Takes in what comes first, waiting no later than `until`. Gives the number of bytes.
    pub async fn listen(&mut self, until: Time) -> Result<usize> {
        let mut buffer = [0; 256];
        let received = self.port.receive(&mut buffer, until).await;
        if received.as_ref().is_err_and(|error| error.kind() == ErrorKind::Link) {
            self.line.silence = None;
        }
        let bytes = &buffer[..received?];
        if !bytes.is_empty() {
            let line = &*self.line;
            self.port.emit(|| Event::Received(line.show_received(bytes, line.received.len() + bytes.len())));
            self.line.record_received(bytes, self.port.now());
        }
        Ok(bytes.len())
    }

    /// Waits, and takes in what comes meanwhile. A port that fails while idle is opened again by the next request.
    pub async fn pause_until(&mut self, until: Time) -> Result<()> {
        while self.now() < until {
            match self.listen(until).await {
                Err(error) if error.is_permanent() || error.kind() != ErrorKind::Link => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// Makes the line ready for a request: open, and with all earlier bytes accounted for.
    pub async fn clear_for(&mut self, next: &Outgoing) -> Result<()> {
        if self.port.is_open() {
            match self.drain(next).await {
                // It failed while idle, so nothing is lost by opening it again now.
                Err(error) if error.kind() == ErrorKind::Link && !self.port.is_open() => {}
                result => return result,
            }
        }
        self.open().await?;
        self.drain(next).await
    }

    /// Listens until the line has been quiet for as long as what came last calls for.
    async fn drain(&mut self, next: &Outgoing) -> Result<()> {
        let give_up = self.now() + self.link_options.timeout;
        let mut drained = 0;
        loop {
            let until = self.line.last_received + self.line.quiet_needed(next);
            let count = self.listen(until).await?;
            drained += count;
            if count == 0 && self.now() >= until {
                break;
            }
            if count > 0 && (self.now() >= give_up || drained > MAX_DRAIN) {
                let (seen, baud) = (self.line.show_latest(), self.line.model.baud());
                let message = format!(
                    "the line never goes quiet ({seen} …), so nothing was sent; check that it leads to a projector \
                     at {baud} baud"
                );
                return Err(Error::new(ErrorKind::Garbled, message).advising(Advice::Diagnose));
            }
        }
        let now = self.now();
        self.line.tracker.flush();
        self.line.expire_echoes(next.expect, self.link_options.timeout, now);
        self.line.expire_requests(now);
        Ok(())
    }

    pub async fn transmit(&mut self, request: &Outgoing, form: CrcForm) -> Result<()> {
        let frame = request.frame(form);
        let hides = |at| request.is_secret && (at >= HEAD_LEN || CRC_BYTES.contains(&at));
        self.port.emit(|| Event::Sent(masked_hex(&frame, hides)));
        self.line.record_sent(request, self.link_options.timeout, self.port.now());
        self.port.send(&frame).await.inspect_err(|_| self.line.silence = None)
    }

    /// Listens until the reply to the current request is whole, or `wait` is over.
    pub async fn await_answer(&mut self, wait: Duration) -> Result<Option<Answer>> {
        let (sent_at, replies_before) = (self.now(), self.line.tracker.replies());
        let deadline = sent_at + wait;
        while let Some(until) = self.listen_until(deadline) {
            let count = self.listen(until).await?;
            let now = self.now();
            let is_still_coming = count > 0 && now < deadline;
            if now < until || is_still_coming {
                continue;
            }
            if now >= self.line.last_received + END_OF_MESSAGE {
                self.line.tracker.flush();
            }
            if self.line.tracker.answer().is_some() || now >= deadline {
                break;
            }
        }
        let (now, line) = (self.now(), &mut *self.line);
        if line.echo_overdue && line.tracker.replies() == replies_before && !line.tracker.is_mid_message() {
            line.tracker.reconsider_echo();
        }
        let was_silent = line.tracker.replies() == replies_before && !line.is_garbled(now);
        // After a suspend it is much later, and nobody has asked the unit meanwhile.
        let silent_until = now.min(deadline + END_OF_MESSAGE);
        line.silence = if was_silent { Some(Silence::after_frame(line.silence, sent_at, silent_until)) } else { None };
        Ok(line.tracker.take_answer())
    }

    /// Nothing if there is no more to wait for.
    fn listen_until(&self, deadline: Time) -> Option<Time> {
        let LineState { tracker, last_received, .. } = &*self.line;
        match tracker.answer() {
            _ if tracker.noise().junk > MAX_JUNK => None,
            Some(answer) if answer.inherited => Some(deadline.min(*last_received + NEWER_STATE_WINDOW)),
            Some(_) => None,
            None if tracker.may_be_complete() => Some(deadline.min(*last_received) + END_OF_MESSAGE),
            None => Some(deadline),
        }
    }

    /// Listens for a while after a reply. A second one would show as junk.
    pub async fn listen_for_another_reply(&mut self) -> Result<()> {
        self.pause_until(self.line.last_received + NEWER_STATE_WINDOW).await?;
        self.line.tracker.flush();
        Ok(())
    }
}
