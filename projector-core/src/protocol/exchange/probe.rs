//! The doctor's exchange: a code whose reply has no known shape, and whatever comes back.

use super::line_state::LineState;
use super::outgoing::Outgoing;
use super::send_receive::Exchange;
use super::step::Capture;
use super::transport::Transport;
use crate::protocol::wire::{DONE, Expect};
use crate::time::Time;
use crate::timing::END_OF_MESSAGE;
use crate::{CrcForm, Result};
use alloc::vec::Vec;
use core::time::Duration;

/// As many as one read and its retries can leave behind, and a power read's.
const MAX_OLD_REPLIES: usize = 4;

/// Where the reply that names this code begins.
fn start_of_reply(bytes: &[u8], code: u8) -> Option<usize> {
    let named = bytes.starts_with(&[code]).then_some(0);
    let start = named.or_else(|| bytes.windows(2).position(|pair| pair == [DONE, code]))?;
    // A read that a killed service had sent is answered twice.
    let (first, second) = bytes[start..].split_at((bytes.len() - start) / 2);
    Some(if first == second && first.len() > 2 { start + first.len() } else { start })
}

impl<P: Transport> Exchange<'_, P> {
    /// Bytes that may be an earlier request's late reply count only if nothing follows them within `wait`.
    pub async fn capture(&mut self, code: u8, wait: Duration) -> Result<Capture> {
        let request =
            Outgoing { code, value: Vec::new(), row: None, expect: Expect::Open, is_secret: false, is_raw: true };
        self.clear_for(&request).await?;
        let is_reply_outstanding = self.port.is_new() || self.line.outstanding().len() > 0;
        let may_begin_with_old_reply = |bytes: &[u8]| is_reply_outstanding || matches!(bytes, [DONE, _, ..]);
        self.line.tracker.keep_latest(0);
        self.line.tracker.begin();
        let sent_at = self.now();
        self.transmit(&request, CrcForm::Head).await?;
        if !self.await_burst(sent_at + wait).await? {
            return Ok(self.captured(sent_at));
        }
        let mut capture = self.captured(sent_at);
        for _ in 0..MAX_OLD_REPLIES {
            if !may_begin_with_old_reply(&capture.bytes) || capture.is_looped_back {
                break;
            }
            if let Some(start) = start_of_reply(&capture.bytes, code) {
                capture.bytes.drain(..start);
                break;
            }
            self.line.tracker.begin();
            self.line.record_sent(&request, self.link_options.timeout, sent_at);
            if !self.await_burst(self.now() + wait).await? {
                self.line.tracker.keep_latest(0);
                break;
            }
            capture = self.captured(sent_at);
        }
        Ok(capture)
    }

    /// Listens until a reply or junk has come and the line is quiet again. Says whether any came before `deadline`.
    async fn await_burst(&mut self, deadline: Time) -> Result<bool> {
        loop {
            let LineState { tracker, last_received, .. } = &*self.line;
            let has_begun = tracker.answer().is_some() || tracker.may_be_complete() || tracker.noise().junk > 0;
            let until = if has_begun { deadline.min(*last_received + END_OF_MESSAGE) } else { deadline };
            if self.now() >= until {
                return Ok(has_begun);
            }
            self.listen(until).await?;
        }
    }

    fn captured(&mut self, sent_at: Time) -> Capture {
        let LineState { tracker, last_received, received, .. } = &mut *self.line;
        tracker.flush();
        let (latency, noise) = ((!received.is_empty()).then(|| last_received.since(sent_at)), tracker.noise());
        Capture { bytes: received.clone(), latency, junk: noise.junk, is_looped_back: noise.looped }
    }
}
