//! The microcontroller's client, and frames alone, on this computer and on virtual time.

use crate::script::*;
use pollster::block_on;
use projector_core::embedded::{Client, Clock};
use projector_core::emulator::{Emulator, Fault};
use projector_core::models::dell_1609wx::{Command, LampHours, Power, Source, Volume};
use projector_core::typed::Plan;
use projector_core::{Decoder, ErrorKind, Link, Reply, Wait};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

/// Time passes while the client delays, a millisecond each time that it is polled.
#[derive(Clone)]
struct Board {
    link: Rc<RefCell<dyn Link>>,
    received: Rc<RefCell<VecDeque<u8>>>,
    start: Instant,
    /// The UART takes this many more bytes, and then keeps its writer waiting.
    room: Rc<Cell<usize>>,
    /// So many reads fail, as after a framing error.
    faults: Rc<Cell<usize>>,
}

impl embedded_io_async::ErrorType for Board {
    type Error = embedded_io_async::ErrorKind;
}

impl embedded_io_async::Read for Board {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        if self.faults.replace(self.faults.get().saturating_sub(1)) > 0 {
            return Err(embedded_io_async::ErrorKind::Other);
        }
        buffer[0] =
            std::future::poll_fn(|_| self.received.borrow_mut().pop_front().map_or(Poll::Pending, Poll::Ready)).await;
        Ok(1)
    }
}

impl embedded_io_async::Write for Board {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        let count = bytes.len().min(self.room.get());
        if count == 0 {
            std::future::pending::<()>().await;
        }
        self.room.set(self.room.get() - count);
        self.link.borrow_mut().send(&bytes[..count]).unwrap();
        Ok(count)
    }

    async fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

impl embedded_hal_async::delay::DelayNs for Board {
    async fn delay_ns(&mut self, nanoseconds: u32) {
        let end = Clock::now(self) + Duration::from_nanos(nanoseconds.into());
        let tick = |context: &mut Context| {
            if Clock::now(self) >= end {
                return Poll::Ready(());
            }
            let mut buffer = [0; 64];
            let count = self.link.borrow_mut().receive(&mut buffer, Duration::from_millis(1)).unwrap();
            self.received.borrow_mut().extend(&buffer[..count]);
            context.waker().wake_by_ref();
            Poll::Pending
        };
        std::future::poll_fn(tick).await;
    }
}

impl Clock for Board {
    fn now(&self) -> Duration {
        self.link.borrow().now() - self.start
    }
}

fn board_for(emulator: &Emulator) -> Board {
    let (link, start) = (Rc::new(RefCell::new(emulator.link())), emulator.link().now());
    Board { link, received: Rc::default(), start, room: Rc::new(Cell::new(usize::MAX)), faults: Rc::default() }
}

fn on_a_board(faults: &[Fault]) -> (Client<Command, Board, Board>, Emulator) {
    let emulator = Emulator::new(model("1609wx")).with_virtual_time().with_warm_up(Duration::from_secs(20));
    emulator.set_faults(faults);
    let board = board_for(&emulator);
    (Client::new(board.clone(), board), emulator)
}

#[test]
fn it_reaches_a_state_on_a_lossy_line_and_never_toggles() {
    let (mut projector, emulator) = on_a_board(&[Fault::Lossy, Fault::Echo, Fault::Paced, Fault::Chatter]);
    emulator.set("power", "standby").unwrap();
    block_on(projector.apply(&Plan::new().set(Power::On).set(Source::Dvi).set(Volume::constant::<3>()))).unwrap();
    block_on(projector.power_on(Wait::Yes)).unwrap();
    let inside = ["power", "source", "volume"].map(|setting| emulator.get(setting).unwrap().to_string());
    assert_eq!(inside, ["on", "dvi", "3"]);
    assert_eq!(emulator.take_records().iter().filter(|record| record.code == 0x01 && record.ran).count(), 1);
}

#[test]
fn a_dropped_call_ends_and_its_reply_goes_to_nobody() {
    let (mut projector, emulator) =
        on_a_board(&[Fault::DelayNextReply(Duration::from_millis(300)), Fault::Missing(0x04)]);
    let mut steps = Box::pin(projector.send(Command::Up));
    assert!(steps.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    drop(steps);
    assert_eq!(block_on(projector.send(Command::Down)).unwrap_err().kind(), ErrorKind::Rejected);
    assert_eq!(block_on(projector.get::<LampHours>()), Ok(800));
    assert_eq!(emulator.take_records().iter().filter(|record| record.code == 0x03).count(), 1);
}

#[test]
fn a_frame_that_is_cut_runs_whole_or_not_at_all() {
    use projector_core::models::dell_4210x::{Command, LampHours};
    let change =
        |old: &str, new: &str| Command::ChangePassword { old: old.parse().unwrap(), new: new.parse().unwrap() };
    for cut_after in 1..20 {
        let emulator = Emulator::new(model("4210x")).with_virtual_time();
        let board = board_for(&emulator);
        let mut projector = Client::<Command, _, _>::new(board.clone(), board.clone());
        block_on(projector.get::<LampHours>()).unwrap();
        board.room.set(cut_after);
        let mut steps = Box::pin(projector.send(change("1234", "5678")));
        while board.room.get() > 0 {
            assert!(steps.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        }
        drop(steps);
        board.room.set(usize::MAX);
        assert_eq!(block_on(projector.get::<LampHours>()), Ok(800), "{cut_after}");
        let password = if cut_after < 12 { "1234" } else { "5678" };
        assert_eq!(block_on(projector.send(change(password, "0000"))), Ok(None), "{cut_after}");
    }
}

#[test]
fn one_fault_is_got_over_and_a_broken_uart_is_named() {
    let emulator = Emulator::new(model("1609wx")).with_virtual_time();
    let board = board_for(&emulator);
    let mut projector = Client::<Command, _, _>::new(board.clone(), board.clone());
    board.faults.set(1);
    assert_eq!(block_on(projector.get::<LampHours>()), Ok(800));
    board.faults.set(usize::MAX);
    assert_eq!(block_on(projector.get::<LampHours>()).unwrap_err().kind(), ErrorKind::Link);
}

#[test]
fn a_decoder_gets_over_a_lost_acknowledgement() {
    let mut decoder = Decoder::new();
    decoder.sent(&Command::Menu.request().unwrap());
    assert_eq!((decoder.idle(), decoder.is_in_step()), (None, false));
    decoder.give_up();
    for (command, reply, meaning) in
        [(Command::LampHoursRead, "00 2f 20 03", Reply::Value(800.into())), (Command::Down, "00", Reply::Done)]
    {
        decoder.sent(&command.request().unwrap());
        assert_eq!(decoder.feed(&bytes(reply)), Some(meaning));
    }
}
