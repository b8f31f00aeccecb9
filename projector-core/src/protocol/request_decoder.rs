//! Finding the requests in a stream of bytes.

use crate::{ErrorKind, Model, Request, Result};
use projector_table::frame::{self, HEAD_LEN, MAX_VALUE_LEN, Scan, UNASKED_ID};

/// Finds the requests in the bytes that go to a projector, for a program that listens to another controller or stands
/// in for a projector. [`Decoder`](crate::Decoder) is its counterpart for replies.
///
/// It skips the bytes between frames, and allocates nothing for a frame that is right. `T` is a [`Request`], or with a
/// model's `Command::decoder` that model's enum.
///
/// ```
/// use projector_core::models::dell_4210x::Command;
///
/// let mut decoder = Command::decoder();
/// assert_eq!(decoder.feed(&[0xbe, 0xef, 0x10, 0x05, 0x00]).next(), None);
/// let rest = [0xc7, 0xbf, 0x11, 0x11, 0x01, 0x00, 0x02];
/// assert_eq!(decoder.feed(&rest).collect::<Vec<_>>(), [Ok(Command::Menu)]);
/// ```
#[derive(Clone)]
pub struct RequestDecoder<T = Request> {
    model: &'static Model,
    convert: fn(Request) -> Result<T>,
    /// The beginning of a frame, or after a garbled one whatever followed its first byte.
    buffer: [u8; HEAD_LEN + MAX_VALUE_LEN],
    len: usize,
}

impl<T> core::fmt::Debug for RequestDecoder<T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("RequestDecoder").field("model", &self.model.id()).finish_non_exhaustive()
    }
}

impl RequestDecoder {
    /// A decoder for a model that is chosen at run time.
    pub fn new(model: &'static Model) -> Self {
        Self::converting(model, Ok)
    }
}

impl<T> RequestDecoder<T> {
    pub(crate) fn converting(model: &'static Model, convert: fn(Request) -> Result<T>) -> Self {
        Self { model, convert, buffer: [0; _], len: 0 }
    }

    /// Gives the requests that these bytes complete, and an error as from [`Request::decode`] for each frame that is
    /// wrong. Run the iterator to its end, since it takes the bytes only as it goes.
    #[must_use = "the bytes are taken only by the iterator"]
    pub fn feed<'a>(&'a mut self, bytes: &'a [u8]) -> impl Iterator<Item = Result<T>> + 'a {
        let mut bytes = bytes.iter();
        core::iter::from_fn(move || {
            loop {
                if let Some(request) = self.take_frame() {
                    return Some(request.and_then(self.convert));
                }
                // The buffer holds less than a whole frame now, so it has room.
                *self.buffer.get_mut(self.len)? = *bytes.next()?;
                self.len += 1;
            }
        })
    }

    fn take_frame(&mut self) -> Option<Result<Request>> {
        loop {
            self.discard(self.len - frame::skip_to_frame(&self.buffer[..self.len]).len());
            let Scan::Frame(fields, len) = frame::scan(&self.buffer[..self.len]) else { return None };
            if fields.id == UNASKED_ID {
                self.discard(len);
                continue;
            }
            let request = Request::of_fields(self.model, &fields);
            // A frame that was cut short has taken in the start of the next.
            let is_garbled = request.as_ref().is_err_and(|error| error.kind() != ErrorKind::Unsupported);
            self.discard(if is_garbled { 1 } else { len });
            return Some(request);
        }
    }

    fn discard(&mut self, count: usize) {
        if count > 0 {
            self.buffer.copy_within(count..self.len, 0);
            self.len -= count;
        }
    }
}
