//! Frames alone, for a program that has no room for the client. `../uart.rs` shows how to get over a lost reply.
#![no_std]
#![no_main]

use core::time::Duration;
use projector_core::embedded::Clock;
use projector_core::models::dell_4210x::{Command, MODEL};
use projector_core::{Decoder, Reply, Result};
use projector_firmware::{Timer, Uart, finish, start};

/// Long enough for a reply, and for the echo that some units send after it.
const LISTEN_FOR: Duration = Duration::from_secs(1);

fn ask(uart: &mut Uart, timer: &Timer, decoder: &mut Decoder, command: Command) -> Result<Option<Reply>> {
    let (request, end) = (command.request()?, timer.now() + LISTEN_FOR);
    decoder.sent(&request);
    uart.put(&request.frame());
    let mut reply = None;
    while timer.now() < end {
        reply = uart.take().and_then(|byte| decoder.feed(&[byte])).or(reply);
    }
    Ok(decoder.idle().or(reply))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let ((mut uart, timer), mut decoder) = (start(MODEL.baud()), Decoder::new());
    match [Command::Menu, Command::LampHoursRead].map(|command| ask(&mut uart, &timer, &mut decoder, command)) {
        [Ok(Some(Reply::Done)), Ok(Some(Reply::Value(hours)))] => {
            finish(format_args!("the menu is up, after {hours} lamp hours"))
        }
        _ => finish("the projector did not answer"),
    }
}
