//! Frames alone on a microcontroller's UART, with `no_std`. Only the stand-in for the board uses the standard library.
//! For retries and safe power as well, see the `firmware` folder.
//!
//! `cargo run -p projector-core --no-default-features --example uart`
#![no_std]

use projector_core::models::dell_4210x::Command;
use projector_core::{Decoder, Reply, Request};

/// After this much silence, the decoder is told that the line is idle.
const QUIET_MS: u32 = 50;
/// A reply can be this late, and would then pass for the next command's.
const GIVE_UP_MS: u32 = 5000;

/// What your board provides.
trait Uart {
    fn write(&mut self, bytes: &[u8]);
    fn read(&mut self, timeout_ms: u32) -> Option<u8>;
}

/// Nothing if no reply came. The command may then have run all the same.
fn ask(uart: &mut impl Uart, decoder: &mut Decoder, request: &Request) -> Option<Reply> {
    decoder.sent(request);
    uart.write(&request.frame());
    // A byte counts as a millisecond, so that a line full of noise ends the wait too.
    let (mut reply, mut waited_ms) = (None, 0);
    while waited_ms < GIVE_UP_MS {
        match uart.read(QUIET_MS) {
            Some(byte) => (reply, waited_ms) = (reply.or(decoder.feed(&[byte])), waited_ms + 1),
            None => {
                // Waiting for quiet also takes in the echo that some units send after a reply.
                reply = reply.or(decoder.idle());
                if reply.is_some() {
                    break;
                }
                waited_ms += QUIET_MS;
            }
        }
    }
    if !decoder.is_in_step() {
        decoder.give_up();
    }
    reply
}

fn main() -> projector_core::Result<()> {
    let (mut uart, mut decoder) = (board::Recording::default(), Decoder::new());
    for command in [Command::Menu, Command::Down, Command::Up, Command::LampHoursRead] {
        board::show(command, ask(&mut uart, &mut decoder, &command.request()?));
    }
    Ok(())
}

mod board {
    extern crate std;

    use super::{Command, Reply, Uart};

    /// It answers as Dell's document says, with the echo that some units add, but the reply to `down` is lost.
    #[derive(Default)]
    pub struct Recording(&'static [u8]);

    impl Uart for Recording {
        fn write(&mut self, frame: &[u8]) {
            self.0 = match frame.last() {
                Some(0x02) => &[0x00, 0x02],
                Some(0x03) => &[0x00, 0x03],
                Some(0x2f) => &[0x00, 0x2f, 0x20, 0x03],
                _ => &[],
            };
        }

        fn read(&mut self, _timeout_ms: u32) -> Option<u8> {
            self.0.split_off_first().copied()
        }
    }

    pub fn show(command: Command, reply: Option<Reply>) {
        std::println!("{command:?}: {reply:?}");
    }
}
