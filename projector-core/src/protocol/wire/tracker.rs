//! Matches the bytes from a projector with the requests that await a reply.
//!
//! A projector answers in order, and any request or reply may be lost. So a reply goes to the *earliest* request
//! that it could belong to: it may then be withheld from its owner, but never reaches a later request.
//!
//! The log says why bytes are skipped but never shows them, since a looped-back frame may hold a password.

use super::reply::{Answer, Expect, Extent, Flow, extent, is_text, least_data};
use super::{DONE, REFUSED, REJECTED};
use crate::logging::debug;
use crate::{Kind, Setting};
use alloc::{collections::VecDeque, vec::Vec};
use projector_table::frame::{self, Scan};
use projector_table::{Parts, Prefix};

const MAX_OUTSTANDING: usize = 64;
const MAX_OPEN_REPLY: usize = 256;
/// A state byte that stands alone is still believed after this much junk.
const JUNK_BEFORE_STATE: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Outstanding {
    code: u8,
    expect: Expect,
    /// Shared by a read and its retries.
    call: u64,
    /// The data of this read ends when the line is quiet, and not at the table's width.
    ignores_width: bool,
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
}

/// What the first of the undecided bytes are.
#[derive(Clone, Copy, Debug)]
enum Message {
    /// It takes more bytes to tell.
    Undecided,
    Frame {
        len: usize,
        is_ours: bool,
    },
    /// The code that some units send after an acknowledgement or a refusal.
    Echo,
    Text,
    /// The end of a reply that was given up on.
    Leftover,
    Junk,
    /// The beginning of a message that stopped.
    Cut,
    /// A status byte alone, for the outstanding request at `index`.
    Status {
        index: usize,
    },
    /// The reply to a request whose reply has no known shape.
    Open {
        len: usize,
    },
    Data {
        index: usize,
        data_at: usize,
        extent: Extent,
    },
}

/// A read whose reply begins as the undecided bytes do.
#[derive(Clone, Copy)]
struct Reader {
    index: usize,
    setting: &'static Setting,
    data_at: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Tracker {
    outstanding: VecDeque<Outstanding>,
    undecided: Vec<u8>,
    /// Codes whose echo may be the next byte.
    echoes: Vec<u8>,
    /// The last byte that was taken for an echo, but could have been a reply.
    swallowed: Option<u8>,
    /// The last byte was within a line of unasked text.
    within_text: bool,
    /// A read's code, and the length of the text with which this unit answers it.
    text_len: Option<(u8, usize)>,
    call: u64,
    /// Something that is no longer in `outstanding` may still come.
    dirty: bool,
    answer: Option<Answer>,
    noise: Noise,
    replies: u64,
}

impl Tracker {
    /// Starts a call: replies to earlier ones are no longer answers.
    pub fn begin(&mut self) {
        self.call += 1;
        self.answer = None;
        for outstanding in &mut self.outstanding {
            // A late reply must not run on into the reply to this call.
            outstanding.ignores_width = false;
        }
        for open in self.outstanding.iter_mut().filter(|outstanding| matches!(outstanding.expect, Expect::Open)) {
            open.expect = Expect::Ack;
            self.dirty = true;
        }
    }

    pub fn sent(&mut self, code: u8, expect: Expect) {
        self.keep_latest(MAX_OUTSTANDING - 1);
        self.outstanding.push_back(Outstanding { code, expect, call: self.call, ignores_width: false });
        self.noise = Noise::default();
        self.swallowed = None;
        self.within_text = false;
    }

    /// Takes the reply to the latest request to end when the line is quiet, even if the table gives it a width.
    #[cfg_attr(not(any(feature = "std", feature = "embedded")), allow(dead_code, reason = "only the clients use it"))]
    pub fn ignore_width_of_latest(&mut self) {
        if let Some(latest) = self.outstanding.back_mut() {
            latest.ignores_width = true;
        }
    }

    /// Takes the reply to this read to end after `len` characters, without waiting for more.
    pub fn expect_text_len(&mut self, code: u8, len: usize) {
        self.text_len = Some((code, len));
    }

    /// Gives up on all but the latest `count` requests.
    pub fn keep_latest(&mut self, count: usize) {
        for lost in self.outstanding.drain(..self.outstanding.len().saturating_sub(count)) {
            debug!("gave up on the reply to code {:#04x}", lost.code);
            self.dirty = true;
        }
    }

    /// A reply may come that belongs to no known request.
    #[cfg_attr(not(any(feature = "std", feature = "embedded")), allow(dead_code, reason = "only the clients use it"))]
    pub fn mark_desync(&mut self) {
        self.dirty = true;
    }

    /// Stops expecting replies that were given up on.
    pub fn clear_desync(&mut self) {
        self.dirty = false;
    }

    pub fn outstanding(&self) -> impl ExactSizeIterator<Item = u8> + '_ {
        self.outstanding.iter().map(|outstanding| outstanding.code)
    }

    /// Whether the next reply can only be for the next request.
    pub fn in_step(&self) -> bool {
        self.outstanding.is_empty() && !self.dirty
    }

    /// Whether a reply that was given up on may still come.
    pub fn is_dirty(&self) -> bool {
        self.dirty
    }

    pub fn is_mid_message(&self) -> bool {
        !self.undecided.is_empty()
    }

    /// The reply to the present call, if it has come.
    pub fn answer(&self) -> Option<&Answer> {
        self.answer.as_ref()
    }

    pub fn take_answer(&mut self) -> Option<Answer> {
        self.answer.take()
    }

    pub fn noise(&self) -> Noise {
        self.noise
    }

    /// Counts replies, whoever they were for.
    pub fn replies(&self) -> u64 {
        self.replies
    }

    /// Whether the bytes so far are a whole reply if no more follow.
    pub fn may_be_complete(&self) -> bool {
        match self.reader() {
            Some(reader) => self.undecided.len() >= reader.data_at + least_data(reader.setting),
            None => self.awaits_open_reply() && self.undecided.first() == Some(&DONE),
        }
    }

    /// The echoes that may still come and could pass for the reply to such a request.
    pub fn confusable_echoes(&self, next: Expect) -> impl Iterator<Item = u8> + '_ {
        self.echoes.iter().copied().filter(move |code| *code <= REJECTED || next.takes_alone(*code))
    }

    /// Stops waiting for the echoes that could pass for the success of such a request.
    pub fn forget_echoes_like_success(&mut self, next: Expect) {
        self.echoes.retain(|code| *code != DONE && !next.takes_alone(*code));
    }

    pub fn forget_echoes_like_refusal(&mut self) {
        self.echoes.retain(|code| !matches!(*code, REFUSED | REJECTED));
    }

    pub fn forget_all_echoes(&mut self) {
        self.echoes.clear();
    }

    pub fn push(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.undecided.push(*byte);
            self.advance(Flow::Running);
        }
    }

    /// The line has gone quiet: what is undecided will get no longer.
    pub fn flush(&mut self) {
        self.advance(Flow::Quiet);
    }

    /// Takes the byte that was held to be an echo as the reply after all.
    pub fn reconsider_echo(&mut self) {
        if let Some(byte) = self.swallowed.take() {
            debug!("no other reply came, so the byte that was taken for an echo is the reply");
            self.push(&[byte]);
        }
    }

    fn advance(&mut self, flow: Flow) {
        while let Some(first) = self.undecided.first().copied() {
            let message = self.classify(first, flow);
            let used = self.take_in(message, first);
            if used == 0 {
                return;
            }
            self.within_text = matches!(message, Message::Text) && !matches!(first, b'\r' | b'\n');
            self.undecided.drain(..used);
        }
    }

    fn classify(&self, first: u8, flow: Flow) -> Message {
        match frame::scan(&self.undecided) {
            Scan::Frame(fields, len) => return Message::Frame { len, is_ours: fields.id == frame::REQUEST_ID },
            Scan::Partial if flow == Flow::Running => return Message::Undecided,
            Scan::Partial if self.undecided.len() > 1 => return Message::Cut,
            Scan::Partial | Scan::NotAFrame => {}
        }
        if self.echoes.contains(&first) {
            return Message::Echo;
        }
        if let Some(reader) = self.reader() {
            return self.classify_data(reader, flow);
        }
        match (first, self.outstanding.front()) {
            (DONE, _) => self.classify_done(flow),
            // Units do not refuse the power read.
            (REFUSED | REJECTED, Some(outstanding)) if self.dirty && outstanding.expect.is_power() => Message::Leftover,
            (REFUSED | REJECTED, Some(_)) if self.noise.junk == 0 => Message::Status { index: self.first_refusable() },
            _ => match self.asker_of_bare_state(first) {
                Some(index) => Message::Data { index, data_at: 0, extent: Extent::Whole(1) },
                None if is_text(first) => Message::Text,
                None => Message::Junk,
            },
        }
    }

    /// A refusal goes past unanswered power reads to another read. Only so can a unit in standby get back in step.
    fn first_refusable(&self) -> usize {
        let first_other = self.outstanding.iter().position(|outstanding| !outstanding.expect.is_power());
        first_other.filter(|index| self.outstanding[*index].expect.is_read()).unwrap_or(0)
    }

    /// The earliest power read that this byte alone would answer.
    fn asker_of_bare_state(&self, byte: u8) -> Option<usize> {
        let index = self.outstanding.iter().position(|outstanding| outstanding.expect.takes_alone(byte))?;
        // Junk may have hidden an acknowledgement, and then this is its echo.
        let may_be_echo = self.noise.junk > 0 && self.outstanding().take(index).any(|code| code == byte);
        (!may_be_echo && self.noise.junk <= JUNK_BEFORE_STATE).then_some(index)
    }

    fn awaits_open_reply(&self) -> bool {
        matches!(self.outstanding.front(), Some(Outstanding { expect: Expect::Open, .. }))
    }

    /// The earliest read whose reply begins as the undecided bytes do.
    fn reader(&self) -> Option<Reader> {
        let stands_out = !self.within_text && self.noise.junk == 0;
        self.outstanding.iter().enumerate().find_map(|(index, outstanding)| {
            let setting = outstanding.expect.setting()?;
            let data_at = match (self.undecided.as_slice(), setting.parts().prefix) {
                (&[DONE, code, ..], _) if code == outstanding.code => 2,
                (&[code, ..], Prefix::Code) if code == outstanding.code && stands_out => 1,
                (&[b'!'..=b'~', ..], Prefix::None) if index == 0 && stands_out => 0,
                _ => return None,
            };
            Some(Reader { index, setting, data_at })
        })
    }

    fn classify_data(&self, Reader { index, setting, data_at }: Reader, flow: Flow) -> Message {
        let code = self.outstanding[index].code;
        // A late acknowledgement and whatever follows it can spell the same bytes.
        let could_follow_ack = is_text(code) || code <= REJECTED || code == frame::START[0];
        if could_follow_ack && self.outstanding.iter().take(index).any(|outstanding| !outstanding.expect.is_read()) {
            return Message::Junk;
        }
        let data = &self.undecided[data_at..];
        let text_len = self.text_len.filter(|(read, _)| *read == code).map(|(_, len)| len);
        // Text without a prefix is told from an unasked line only by how it ends.
        if data_at == 0 && matches!(data.last(), Some(b'\r' | b'\n')) {
            return Message::Text;
        }
        if self.outstanding[index].ignores_width && data_at > 0 {
            if flow == Flow::Running && self.undecided.len() < MAX_OPEN_REPLY {
                return Message::Undecided;
            }
            return Message::Data { index, data_at, extent: self.open_extent(Reader { index, setting, data_at }) };
        }
        match extent(setting, data, flow, if data_at > 0 { text_len } else { None }) {
            Extent::Unfinished if flow == Flow::Running => Message::Undecided,
            Extent::Unfinished => Message::Cut,
            extent => Message::Data { index, data_at, extent },
        }
    }

    /// All the data that has come, up to an unasked frame or the reply to a retry.
    fn open_extent(&self, Reader { index, setting, data_at }: Reader) -> Extent {
        let (prefix, data) = self.undecided.split_at(data_at);
        let least = least_data(setting);
        if data.len() < least {
            return Extent::Short(data.len());
        }
        let was_retried = index + 1 < self.outstanding.len();
        for at in least..data.len() {
            let rest = &data[at..];
            if matches!(frame::scan(rest), Scan::Frame(..)) || (was_retried && rest.starts_with(prefix)) {
                return Extent::Whole(at);
            }
        }
        Extent::Whole(data.len())
    }

    /// The bytes begin with `00`, and do not go on with the code of an outstanding read.
    fn classify_done(&self, flow: Flow) -> Message {
        let len = self.undecided.len();
        if self.awaits_open_reply() && self.noise.junk == 0 {
            if flow == Flow::Running && len < MAX_OPEN_REPLY {
                return Message::Undecided;
            }
            let begins_frame = |at: &usize| matches!(frame::scan(&self.undecided[*at..]), Scan::Frame(..));
            return Message::Open { len: (1..len).find(begins_frame).unwrap_or(len) };
        }
        if len == 1 && flow == Flow::Running && self.outstanding.iter().any(|outstanding| outstanding.expect.is_read())
        {
            return Message::Undecided;
        }
        match self.outstanding.iter().position(|outstanding| !outstanding.expect.is_read()) {
            Some(index) if self.noise.junk == 0 => Message::Status { index },
            _ => Message::Junk,
        }
    }

    /// Acts on a message, and says how many bytes it took.
    fn take_in(&mut self, message: Message, first: u8) -> usize {
        let may_begin_frame = matches!(message, Message::Undecided | Message::Cut) && first == frame::START[0];
        if !may_begin_frame {
            // An echo comes at once or never.
            self.echoes.clear();
        }
        match message {
            Message::Undecided | Message::Data { extent: Extent::Unfinished, .. } => 0,
            Message::Frame { len, is_ours } => {
                debug!("skipped a frame: {}", if is_ours { "our own, looped back" } else { "it came unasked" });
                self.noise.looped |= is_ours;
                self.noise.chatter += len;
                len
            }
            Message::Echo => {
                debug!("skipped a byte: it echoes the code of the last command");
                self.swallowed = matches!(first, REFUSED | REJECTED).then_some(first);
                1
            }
            Message::Text => self.skip_chatter("it is unasked text"),
            Message::Leftover => self.skip_chatter("it is the end of a reply that was given up on"),
            Message::Junk => {
                debug!("skipped a byte: it fits no request that awaits a reply");
                self.noise.junk += 1;
                1
            }
            Message::Cut => {
                debug!("skipped {} bytes: their message stopped short", self.undecided.len());
                self.noise.junk += self.undecided.len();
                self.dirty = true;
                self.undecided.len()
            }
            Message::Status { index } => {
                if first != REJECTED {
                    // The true owner may be any later request too.
                    self.echoes.extend(self.outstanding.iter().skip(index).map(|outstanding| outstanding.code));
                }
                self.settle(index, first, 1, 1)
            }
            Message::Open { len } => self.settle(0, DONE, 1, len),
            Message::Data { index, data_at, extent: extent @ (Extent::Whole(len) | Extent::Short(len)) } => {
                // A read's reply names its request, so all that was sent before it is over.
                self.dirty = matches!(extent, Extent::Short(_));
                self.learn_text_len(index, len);
                self.settle(index, DONE, data_at, data_at + len)
            }
        }
    }

    fn skip_chatter(&mut self, why: &str) -> usize {
        if !self.within_text {
            debug!("skipped a byte: {why}");
        }
        self.noise.chatter += 1;
        1
    }

    /// Only text of the table's length or more is trusted to be whole.
    fn learn_text_len(&mut self, index: usize, len: usize) {
        let Outstanding { code, expect, ignores_width, .. } = self.outstanding[index];
        if ignores_width {
            // What followed the text was counted too.
            return;
        }
        if expect.setting().is_some_and(|setting| setting.kind() == Kind::Text && len >= setting.parts().width) {
            self.expect_text_len(code, len);
        }
    }

    /// Gives the first `len` bytes to the request at `index`. Those before it have lost their replies.
    fn settle(&mut self, index: usize, status: u8, data_at: usize, len: usize) -> usize {
        let owner = self.outstanding[index];
        let inherited = owner.call != self.call;
        let only_power_reads_since = self.outstanding.iter().skip(index).all(|later| later.expect.is_power());
        if inherited && !(status == DONE && only_power_reads_since) {
            debug!("withheld a reply: it may be the late one to code {:#04x}", owner.code);
        } else if self.answer.as_ref().is_none_or(|answer| answer.inherited) {
            // The first answer stands: a retry's may have lost its first byte to a reply of unknown width.
            self.answer = Some(Answer { status, bytes: self.undecided[..len].into(), data_at, inherited });
        }
        self.replies += 1;
        self.outstanding.drain(..=index);
        len
    }
}
