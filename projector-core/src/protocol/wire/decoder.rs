use super::tracker::Tracker;
use super::{Expect, REFUSED, REJECTED};
use crate::Kind;
use crate::{Request, Value};
use projector_table::Parts;

/// What a projector answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// `00`: the command ran.
    Done,
    /// The result of a read.
    Value(Value),
    /// `01`: not possible now.
    Refused,
    /// `02`: an unknown command, or a wrong CRC.
    Rejected,
}

/// Finds replies in the bytes from a projector, for those who do the I/O and keep the time themselves.
///
/// It skips echoed codes, unasked frames and text. Use one decoder for the life of a line, and feed it every byte.
/// Text is taken to have the length that the table gives it, since the decoder has no clock to wait for more.
///
/// ```
/// use projector_core::{Decoder, Reply, Value, models::dell_4210x::Command};
///
/// let request = Command::LampHoursRead.request()?;
/// let mut decoder = Decoder::new();
/// decoder.sent(&request); // and write `request.frame()` to the UART
/// assert_eq!(decoder.feed(&[0x00, 0x2f, 0x20]), None);
/// assert_eq!(decoder.feed(&[0x03]), Some(Reply::Value(Value::Number(800))));
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Decoder {
    tracker: Tracker,
    latest: Option<Expect>,
}

impl Decoder {
    /// A decoder for a line on which nothing has been sent.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records a request. Only its reply is returned from now on.
    pub fn sent(&mut self, request: &Request) {
        let expect = Expect::of(request.model, request.command);
        self.tracker.begin();
        self.tracker.sent(request.command.code(), expect);
        if let Some(text) = expect.setting().filter(|setting| setting.kind() == Kind::Text) {
            self.tracker.expect_text_len(request.command.code(), text.parts().width);
        }
        self.latest = Some(expect);
    }

    /// Takes received bytes, split anywhere, and gives the reply once its last byte is among them.
    pub fn feed(&mut self, bytes: &[u8]) -> Option<Reply> {
        self.tracker.push(bytes);
        self.take()
    }

    /// Call this when the line has been quiet for 50 ms. It ends a reply of uncertain width, drops a cut one,
    /// and stops waiting for an echoed code. Do so after `menu` and `power-on`, whose codes look like refusals.
    pub fn idle(&mut self) -> Option<Reply> {
        self.tracker.flush();
        self.tracker.forget_all_echoes();
        self.take()
    }

    /// Whether every request has had its reply. If not, a reply could be a late one and is withheld, until you
    /// [give up](Self::give_up) on the earlier requests.
    pub fn is_in_step(&self) -> bool {
        self.tracker.in_step()
    }

    /// Stops waiting for the unanswered requests, which puts the decoder back in step. A reply may be late, so feed
    /// it the line's bytes for 5 s after the last of them before you call this.
    pub fn give_up(&mut self) {
        self.idle();
        self.tracker.keep_latest(0);
        self.tracker.clear_desync();
    }

    fn take(&mut self) -> Option<Reply> {
        let answer = self.tracker.take_answer()?;
        Some(match (answer.status, self.latest?.setting()) {
            (REFUSED, _) => Reply::Refused,
            (REJECTED, _) => Reply::Rejected,
            (_, Some(setting)) => Reply::Value(Value::from_bytes(setting, answer.data())),
            (_, None) => Reply::Done,
        })
    }
}
