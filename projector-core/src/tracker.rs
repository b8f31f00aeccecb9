//! Matches the bytes from a projector with the requests that are owed a reply. No I/O and no clock.
//!
//! A projector answers in order, and any request or reply may be lost. So a reply goes to the *earliest* request
//! that it could belong to: it may then be withheld from its owner, but never reaches a later request.

use crate::Quirk;
use crate::{Command, Model, Setting, request::read_by};
use alloc::{collections::VecDeque, vec::Vec};
use projector_table::Parts;
use projector_table::frame::{self, Scan};
use projector_table::vocabulary::POWER;

pub(crate) const DONE: u8 = 0x00;
pub(crate) const REFUSED: u8 = 0x01;
pub(crate) const REJECTED: u8 = 0x02;

const MAX_OWED: usize = 64;
const MAX_OPEN_REPLY: usize = 256;
/// A state byte that stands alone is still believed after this much junk.
const JUNK_BEFORE_STATE: usize = 4;

/// The shape of the reply to a request that succeeds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Expect {
    Ack,
    Data(&'static Setting),
    /// The power state, which may come as its byte alone.
    BareState(&'static Setting),
    /// Unknown: it ends when the line is quiet.
    Open,
}

impl Expect {
    pub fn of(model: &'static Model, command: &Command) -> Self {
        match read_by(model, command) {
            Some(setting) if setting.name() == POWER && model.has(Quirk::BareStatus) => Self::BareState(setting),
            Some(setting) => Self::Data(setting),
            None => Self::Ack,
        }
    }

    pub fn setting(self) -> Option<&'static Setting> {
        if let Self::Data(setting) | Self::BareState(setting) = self { Some(setting) } else { None }
    }

    pub fn is_power(self) -> bool {
        self.setting().is_some_and(|setting| setting.name() == POWER)
    }

    fn takes_alone(self, byte: u8) -> bool {
        matches!(self, Self::BareState(power) if power.choices().iter().any(|state| state.byte() == Some(byte)))
    }
}

#[derive(Clone, Copy, Debug)]
struct Owed {
    code: u8,
    expect: Expect,
    /// Shared by a read and its retries.
    call: u64,
}

/// The reply to the latest call.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// All of it, but for an echoed code that may follow an acknowledgement or a refusal.
    pub bytes: Vec<u8>,
    data_at: usize,
    /// A power state that an earlier call may have asked for, with only power reads since.
    pub inherited: bool,
}

impl Answer {
    pub fn status(&self) -> u8 {
        if self.data_at == 0 { DONE } else { self.bytes[0] }
    }

    pub fn data(&self) -> &[u8] {
        &self.bytes[self.data_at..]
    }
}

/// What has come since the last request, besides replies.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    /// Bytes of unasked frames and text.
    pub chatter: usize,
    /// Bytes with no explanation. After one, a reply of a single byte proves nothing.
    pub junk: usize,
    /// One of our own frames came back.
    pub looped: bool,
    /// The last byte that was taken for an echo, but could have been a reply.
    pub swallowed: Option<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct Tracker {
    owed: VecDeque<Owed>,
    undecided: Vec<u8>,
    /// Codes whose echo may be the next byte.
    echoes: Vec<u8>,
    call: u64,
    /// Something that is no longer in `owed` may still come.
    dirty: bool,
    pub answer: Option<Answer>,
    pub noise: Noise,
    /// Counts replies, whoever they were for.
    pub replies: u64,
}

fn is_text(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\r' | b'\n' | b'\t' | 0x1b)
}

impl Tracker {
    /// Starts a call: replies to earlier ones are no longer answers.
    pub fn begin(&mut self) {
        self.call += 1;
        self.answer = None;
        for open in self.owed.iter_mut().filter(|owed| matches!(owed.expect, Expect::Open)) {
            open.expect = Expect::Ack;
            self.dirty = true;
        }
    }

    pub fn sent(&mut self, code: u8, expect: Expect) {
        self.keep_latest(MAX_OWED - 1);
        self.owed.push_back(Owed { code, expect, call: self.call });
        self.noise = Noise::default();
    }

    /// Gives up on all but the latest `count` requests.
    pub fn keep_latest(&mut self, count: usize) {
        let excess = self.owed.len().saturating_sub(count);
        self.dirty |= excess > 0;
        self.owed.drain(..excess);
    }

    pub fn owed(&self) -> impl ExactSizeIterator<Item = u8> + '_ {
        self.owed.iter().map(|owed| owed.code)
    }

    /// Whether the next reply can only be for the next request.
    pub fn in_step(&self) -> bool {
        self.owed.is_empty() && !self.dirty
    }

    pub fn set_dirty(&mut self, dirty: bool) {
        self.dirty = dirty;
    }

    pub fn is_mid_message(&self) -> bool {
        !self.undecided.is_empty()
    }

    /// Whether the bytes so far are a whole reply if no more follow.
    pub fn may_be_complete(&self) -> bool {
        let short_read =
            self.reader().is_some_and(|(_, setting)| self.undecided.len() >= 2 + setting.parts().min_width);
        short_read || (self.is_open() && self.undecided.first() == Some(&DONE))
    }

    /// The echoes that may still come and could pass for the reply to such a request.
    pub fn confusable_echoes(&self, next: Expect) -> impl Iterator<Item = u8> + '_ {
        self.echoes.iter().copied().filter(move |code| *code <= REJECTED || next.takes_alone(*code))
    }

    /// Stops waiting for the confusable echoes, but for those that look like a refusal if `keep_refusals`.
    pub fn forget_echoes(&mut self, next: Expect, keep_refusals: bool) {
        self.echoes.retain(|code| match *code {
            DONE => false,
            REFUSED | REJECTED => keep_refusals,
            other => !next.takes_alone(other),
        });
    }

    pub fn forget_all_echoes(&mut self) {
        self.echoes.clear();
    }

    pub fn push(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.undecided.push(*byte);
            self.advance(false);
        }
    }

    /// The line has gone quiet: what is undecided will get no longer.
    pub fn flush(&mut self) {
        self.advance(true);
    }

    /// Takes the byte that was held to be an echo as the reply after all.
    pub fn reconsider_echo(&mut self) {
        if let Some(byte) = self.noise.swallowed.take() {
            self.push(&[byte]);
        }
    }

    fn advance(&mut self, quiet: bool) {
        while let Some(used) = self.undecided.first().copied().and_then(|first| self.step(first, quiet)) {
            self.undecided.drain(..used);
        }
    }

    /// Decides what the first bytes are and says how many, unless that takes more of them.
    fn step(&mut self, first: u8, quiet: bool) -> Option<usize> {
        match frame::scan(&self.undecided) {
            Scan::Frame(fields, len) => {
                self.noise.looped |= fields.id == frame::REQUEST_ID;
                self.noise.chatter += len;
                self.echoes.clear();
                return Some(len);
            }
            Scan::Partial if !quiet => return None,
            Scan::Partial if self.undecided.len() > 1 => return self.discard_cut_message(),
            Scan::Partial | Scan::NotAFrame => {}
        }
        if core::mem::take(&mut self.echoes).contains(&first) {
            self.noise.swallowed = matches!(first, REFUSED | REJECTED).then_some(first);
            return Some(1);
        }
        let trusted = self.noise.junk == 0;
        let state_for = self.owed.iter().position(|owed| owed.expect.takes_alone(first));
        // Junk may have hidden an acknowledgement, and then this is its echo.
        let state_for = state_for.filter(|index| trusted || self.owed().take(*index).all(|code| code != first));
        match (first, self.owed.front(), state_for) {
            (DONE, ..) => return self.done(quiet),
            // Units do not refuse the power read, so this is the tail of something that was given up on.
            (REFUSED | REJECTED, Some(owed), _) if self.dirty && owed.expect.is_power() => self.noise.chatter += 1,
            (REFUSED | REJECTED, Some(_), _) if trusted => self.settle_bare(0, first == REFUSED),
            (_, _, Some(index)) if self.noise.junk <= JUNK_BEFORE_STATE => self.settle_read(index, 1, 0),
            _ if is_text(first) => self.noise.chatter += 1,
            _ => self.noise.junk += 1,
        }
        Some(1)
    }

    fn is_open(&self) -> bool {
        matches!(self.owed.front(), Some(Owed { expect: Expect::Open, .. }))
    }

    /// The earliest read whose reply begins as the undecided bytes do.
    fn reader(&self) -> Option<(usize, &'static Setting)> {
        let &[DONE, code, ..] = self.undecided.as_slice() else { return None };
        let mut owed = self.owed.iter().enumerate();
        owed.find_map(|(index, owed)| Some((index, owed.expect.setting().filter(|_| owed.code == code)?)))
    }

    /// The bytes begin with `00`: a read's reply, an acknowledgement, or junk.
    fn done(&mut self, quiet: bool) -> Option<usize> {
        let len = self.undecided.len();
        if let Some((index, setting)) = self.reader() {
            // A late acknowledgement and whatever follows it can spell the same two bytes.
            let code = self.undecided[1];
            let could_follow = is_text(code) || code <= REJECTED || code == frame::START[0];
            if could_follow && self.owed.iter().take(index).any(|owed| owed.expect.setting().is_none()) {
                self.noise.junk += 1;
                return Some(1);
            }
            let (least, most) = (2 + setting.parts().min_width, 2 + setting.parts().width);
            let end = match frame::scan(self.undecided.get(least..).unwrap_or_default()) {
                _ if least == most => least,
                Scan::Frame(..) => least,
                Scan::Partial if !quiet => return None,
                Scan::Partial | Scan::NotAFrame => len.clamp(least, most),
            };
            if len < end {
                return quiet.then(|| self.discard_cut_message())?;
            }
            self.settle_read(index, end, 2);
            // The missing byte may only be late.
            self.dirty |= quiet && end < most;
            return Some(end);
        }
        if self.is_open() && self.noise.junk == 0 {
            if !quiet && len < MAX_OPEN_REPLY {
                return None;
            }
            let unasked = |at: &usize| matches!(frame::scan(&self.undecided[*at..]), Scan::Frame(..));
            let end = (1..len).find(unasked).unwrap_or(len);
            self.settle(0, end, 1);
            return Some(end);
        }
        let acknowledged = self.owed.iter().position(|owed| owed.expect.setting().is_none());
        let could_be_data = |owed: &Owed| match owed.expect {
            Expect::Data(_) => true,
            Expect::BareState(_) => acknowledged.is_none(),
            Expect::Ack | Expect::Open => false,
        };
        if len == 1 && !quiet && self.owed.iter().any(could_be_data) {
            return None;
        }
        match acknowledged {
            Some(index) if self.noise.junk == 0 => self.settle_bare(index, true),
            _ => self.noise.junk += 1,
        }
        Some(1)
    }

    fn discard_cut_message(&mut self) -> Option<usize> {
        self.noise.junk += self.undecided.len();
        self.dirty = true;
        Some(self.undecided.len())
    }

    fn settle_bare(&mut self, index: usize, may_echo: bool) {
        if may_echo {
            // The true owner may be any later request too.
            self.echoes.extend(self.owed.iter().skip(index).map(|owed| owed.code));
        }
        self.settle(index, 1, 1);
    }

    /// A read's reply names its request, so all that was sent before it is over.
    fn settle_read(&mut self, index: usize, len: usize, data_at: usize) {
        self.dirty = false;
        self.settle(index, len, data_at);
    }

    fn settle(&mut self, index: usize, len: usize, data_at: usize) {
        let owner = self.owed[index];
        let is_state = owner.expect.is_power() && data_at != 1;
        let inherited = owner.call != self.call;
        let wanted = !inherited || (is_state && self.owed.iter().skip(index).all(|later| later.code == owner.code));
        // The first answer stands: a retry's may have lost its first byte to a reply of unknown width.
        if wanted && self.answer.as_ref().is_none_or(|answer| answer.inherited) {
            self.answer = Some(Answer { bytes: self.undecided[..len].into(), data_at, inherited });
        }
        self.replies += 1;
        self.owed.drain(..=index);
    }
}
