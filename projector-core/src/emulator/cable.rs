//! One connection to the emulated device. It splits the input into frames, and applies the line's timing and faults.

use super::{Fault, device::Device};
use projector_table::frame::CrcForm;
use projector_table::frame::{self, Fields, Scan, UNASKED_ID};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const ADAPTER_GAP: Duration = Duration::from_millis(16);
const CHATTER_EVERY: Duration = Duration::from_secs(2);
const LATE_BY: Duration = Duration::from_millis(1500);
const LONGEST_DELAY: Duration = Duration::from_secs(3600);
/// How long an incomplete frame is kept, as on one real firmware.
const PARTIAL_FOR: Duration = Duration::from_secs(3);
const MAX_OUTPUT: usize = 1 << 16;
const BITS_PER_BYTE: u32 = 10;

const TEXT: &[u8] = b"Lamp state changed\r\n";
const STALE: &[u8] = &[0x31, 0x30, 0x00, 0x01, 0x02, 0x00];
const OLD_STATUS: &[u8] = &[0x00, 0xff, 0x01];
/// IAC WILL suppress-go-ahead, IAC WILL echo.
const TELNET_GREETING: &[u8] = &[0xff, 0xfb, 0x03, 0xff, 0xfb, 0x01];
/// What bytes sent at a lower baud rate look like: long runs of equal bits.
const MISREAD: &[u8] = &[0x80, 0x00, 0xf8, 0x00, 0xe0, 0xfe];

pub(super) struct Cable {
    input: Vec<u8>,
    /// When the last input finished arriving.
    input_at: Instant,
    /// When the first byte of the present input arrived.
    input_since: Instant,
    /// Each byte, with the time at which it is due.
    output: VecDeque<(Instant, u8)>,
    next_chatter: Instant,
}

fn unasked_frame() -> frame::Frame {
    let fields = Fields { id: UNASKED_ID, crc: 0, code: 0xd1, value: b"A100" };
    Fields { crc: fields.computed_crc(CrcForm::Whole), ..fields }.frame()
}

fn byte_time(device: &Device) -> Duration {
    let paced = device.has(Fault::Paced) || device.has(Fault::Babble);
    if paced { Duration::from_secs(BITS_PER_BYTE.into()) / device.model.baud() } else { Duration::ZERO }
}

impl Cable {
    pub fn new(device: &mut Device) -> Self {
        let now = device.now();
        let mut output = VecDeque::new();
        for (fault, bytes) in [(Fault::Telnet, TELNET_GREETING), (Fault::Stale, STALE)] {
            if device.has(fault) {
                output.extend(bytes.iter().map(|byte| (now, *byte)));
            }
        }
        Self { input: Vec::new(), input_at: now, input_since: now, output, next_chatter: now + CHATTER_EVERY }
    }

    /// Takes bytes from the client, and answers every frame that they complete.
    pub fn deliver(&mut self, device: &mut Device, bytes: &[u8]) {
        let now = device.now();
        let is_unframed = device.is_in_unframed_standby();
        let partial_since = if is_unframed { self.input_since } else { self.input_at };
        if self.input.is_empty() || now > partial_since + PARTIAL_FOR {
            self.input.clear();
            self.input_since = now;
        }
        self.input_at = now.max(self.input_at) + byte_time(device) * bytes.len() as u32;
        if device.has(Fault::Silent) || device.has(Fault::RequestsCut) || device.has(Fault::Babble) || device.is_deaf()
        {
            return;
        }
        if device.has(Fault::Loopback) {
            return self.queue(device, self.input_at, bytes);
        }
        if device.has(Fault::WrongBaud) {
            return self.queue(device, self.input_at, MISREAD);
        }
        let mut input = std::mem::take(&mut self.input);
        input.extend(bytes.iter().filter(|byte| **byte != 0xff || !device.has(Fault::Telnet)));
        let unread = if is_unframed { self.answer_blocks(device, &input) } else { self.answer_frames(device, &input) };
        self.input = unread.into();
    }

    /// Answers each frame, and skips bytes that begin none. Returns an incomplete frame at the end.
    fn answer_frames<'a>(&mut self, device: &mut Device, mut input: &'a [u8]) -> &'a [u8] {
        loop {
            input = frame::skip_to_frame(input);
            let Scan::Frame(fields, len) = frame::scan(input) else { return input };
            self.answer(device, fields);
            input = &input[len..];
        }
    }

    /// For [`Fault::UnframedStandby`]: cuts the input into blocks of a frame's length, without looking for a frame's
    /// start. Returns an incomplete block at the end.
    fn answer_blocks<'a>(&mut self, device: &mut Device, mut input: &'a [u8]) -> &'a [u8] {
        while let Some((block, rest)) = input.split_at_checked(frame::HEAD_LEN) {
            if let Scan::Frame(fields, _) = frame::scan(block) {
                self.answer(device, fields);
            }
            input = rest;
        }
        input
    }

    fn answer(&mut self, device: &mut Device, request: Fields) {
        let one_in_ten = |device: &mut Device, fault| device.has(fault) && device.random.u8(..10) == 0;
        if device.take_one_shot_fault(|fault| *fault == Fault::OldStatus).is_some() {
            self.queue(device, self.input_at, OLD_STATUS);
            self.input_at += ADAPTER_GAP;
        }
        if one_in_ten(device, Fault::Lossy)
            || device.take_one_shot_fault(|fault| *fault == Fault::LoseNextRequest).is_some()
        {
            return;
        }
        let mut reply = device.execute(request);
        let once = device.take_one_shot_fault(|fault| {
            matches!(fault, Fault::LoseNextReply | Fault::LoseReplies(1..) | Fault::DelayNextReply(_))
        });
        if matches!(once, Some(Fault::LoseNextReply | Fault::LoseReplies(_))) || one_in_ten(device, Fault::Lossy) {
            reply.clear();
        }
        let delay = match once {
            Some(Fault::DelayNextReply(delay)) => delay.min(LONGEST_DELAY),
            _ if one_in_ten(device, Fault::Late) => LATE_BY,
            _ => Duration::ZERO,
        };
        if reply.is_empty() || device.has(Fault::RepliesCut) {
            return;
        }
        if device.has(Fault::Text) {
            let at = if device.random.bool() { 0 } else { reply.len() };
            reply.splice(at..at, TEXT.iter().copied());
        }
        if device.has(Fault::Chatter) {
            reply.splice(0..0, unasked_frame().iter().copied());
        }
        self.queue(device, self.input_at + delay.max(device.reply_time().min(LONGEST_DELAY)), &reply);
    }

    fn queue(&mut self, device: &mut Device, from: Instant, bytes: &[u8]) {
        let mut due = self.output.back().map_or(from, |(last, _)| from.max(*last));
        for byte in bytes.iter().take(MAX_OUTPUT.saturating_sub(self.output.len())) {
            // A long message has about as many gaps as a short one.
            let gap = device.has(Fault::Gaps) && device.random.usize(..bytes.len().max(4)) < 2;
            due += byte_time(device) + if gap { ADAPTER_GAP } else { Duration::ZERO };
            self.output.push_back((due, *byte));
        }
    }

    /// How long until there is output, if any is coming.
    pub fn due_in(&mut self, device: &mut Device) -> Option<Duration> {
        let now = device.now();
        let chatters = device.has(Fault::Chatter) && !device.has(Fault::Silent) && !device.has(Fault::RepliesCut);
        if self.output.is_empty() && device.has(Fault::Babble) {
            let mut noise = [0xf8; 64];
            device.random.fill(&mut noise[1..]);
            self.queue(device, now, &noise);
        } else if self.output.is_empty() && chatters && now >= self.next_chatter {
            self.next_chatter = now + CHATTER_EVERY;
            self.queue(device, now, &unasked_frame());
        }
        let due = match self.output.front() {
            Some((due, _)) => *due,
            None if chatters => self.next_chatter,
            None => return None,
        };
        Some(due.saturating_duration_since(now))
    }

    /// Moves the output that is due into `buffer`, and returns its length.
    pub fn collect(&mut self, now: Instant, buffer: &mut [u8]) -> usize {
        let count = self.output.iter().take(buffer.len()).take_while(|(due, _)| *due <= now).count();
        for (value_mut, (_, byte)) in buffer.iter_mut().zip(self.output.drain(..count)) {
            *value_mut = byte;
        }
        count
    }
}
