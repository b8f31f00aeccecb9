//! The microcontroller's client, and frames alone, on this computer and on virtual time.

use crate::scripted_unit::*;
use embedded_hal_async::delay::DelayNs;
use pollster::block_on;
use projector_core::embedded::{Client, Clock};
use projector_core::emulator::{Emulator, Fault};
use projector_core::models::dell_1609wx::{Command, LampHours, Power, Source, Volume};
use projector_core::models::{dell_2400mp, dell_4210x};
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
    /// The UART takes this many more bytes, and then does as `when_full` says.
    room: Rc<Cell<usize>>,
    when_full: WhenFull,
    /// What has been written. It reaches the line only when it is flushed, or when the UART is full.
    unflushed: Rc<RefCell<Vec<u8>>>,
    /// So many reads go wrong, as `bad_read` says.
    faults: Rc<Cell<usize>>,
    bad_read: BadRead,
}

#[derive(Clone, Copy, Debug)]
enum WhenFull {
    /// The write sends what fits and never ends. It is not cancel-safe, as with DMA.
    Stalls,
    /// The write sends what fits, and fails.
    Fails,
    /// The write sends what fits, and gives `Ok(0)`.
    GivesZero,
    /// Every write succeeds. The flush sends what fits and never ends, and the rest is lost.
    StallsInFlush,
}

#[derive(Clone, Copy, Debug)]
enum BadRead {
    Fails,
    WaitsAndFails,
    EndOfFile,
}

impl Board {
    /// Puts on the line as much as there is room for, and says whether that was all.
    fn transmit(&self) -> bool {
        let bytes = self.unflushed.take();
        let count = bytes.len().min(self.room.get());
        self.room.set(self.room.get() - count);
        if count > 0 {
            self.link.borrow_mut().send(&bytes[..count]).unwrap();
        }
        count == bytes.len()
    }
}

impl embedded_io_async::ErrorType for Board {
    type Error = embedded_io_async::ErrorKind;
}

impl embedded_io_async::Read for Board {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        if self.faults.replace(self.faults.get().saturating_sub(1)) > 0 {
            match self.bad_read {
                BadRead::Fails => {}
                BadRead::WaitsAndFails => self.delay_ms(5).await,
                BadRead::EndOfFile => return Ok(0),
            }
            return Err(embedded_io_async::ErrorKind::Other);
        }
        buffer[0] =
            std::future::poll_fn(|_| self.received.borrow_mut().pop_front().map_or(Poll::Pending, Poll::Ready)).await;
        Ok(1)
    }
}

impl embedded_io_async::Write for Board {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        // A write may take fewer bytes than it could.
        let count = bytes.len().min(5);
        self.unflushed.borrow_mut().extend(&bytes[..count]);
        if self.unflushed.borrow().len() <= self.room.get() {
            return Ok(count);
        }
        let result = match self.when_full {
            WhenFull::StallsInFlush => return Ok(count),
            WhenFull::Stalls => Poll::Pending,
            WhenFull::Fails => Poll::Ready(Err(embedded_io_async::ErrorKind::Other)),
            WhenFull::GivesZero => Poll::Ready(Ok(0)),
        };
        self.transmit();
        std::future::poll_fn(|_| result).await
    }

    async fn flush(&mut self) -> Result<(), Self::Error> {
        if !self.transmit() {
            std::future::pending::<()>().await;
        }
        Ok(())
    }
}

impl DelayNs for Board {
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
    Board {
        link,
        received: Rc::default(),
        start,
        room: Rc::new(Cell::new(usize::MAX)),
        when_full: WhenFull::Stalls,
        unflushed: Rc::default(),
        faults: Rc::default(),
        bad_read: BadRead::Fails,
    }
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

fn change_password(old: &str, new: &str) -> dell_4210x::Command {
    dell_4210x::Command::ChangePassword { old: old.parse().unwrap(), new: new.parse().unwrap() }
}

/// Polls a call until `is_time` says so, and then drops it. Gives its result if it ends before that.
fn drop_when<T>(call: impl Future<Output = T>, is_time: impl Fn() -> bool) -> Option<T> {
    let mut call = Box::pin(call);
    while !is_time() {
        if let Poll::Ready(result) = call.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return Some(result);
        }
    }
    None
}

#[test]
fn a_frame_that_is_cut_by_a_dropped_call_never_runs() {
    for when_full in [WhenFull::Stalls, WhenFull::StallsInFlush] {
        for cut_after in 1..20 {
            let emulator = Emulator::new(model("4210x")).with_virtual_time();
            let board = Board { when_full, ..board_for(&emulator) };
            let mut projector = Client::new(board.clone(), board.clone());
            block_on(projector.get::<dell_4210x::LampHours>()).unwrap();
            board.room.set(cut_after);
            assert_eq!(drop_when(projector.send(change_password("1234", "5678")), || board.room.get() == 0), None);
            board.room.set(usize::MAX);
            assert_eq!(block_on(projector.get::<dell_4210x::LampHours>()), Ok(800), "{when_full:?} {cut_after}");
            assert_eq!(
                block_on(projector.send(change_password("1234", "0000"))),
                Ok(None),
                "{when_full:?} {cut_after}"
            );
        }
    }
}

#[test]
fn a_write_that_goes_wrong_fails_its_call_and_its_frame_never_runs() {
    for when_full in [WhenFull::Stalls, WhenFull::StallsInFlush, WhenFull::Fails, WhenFull::GivesZero] {
        for cut_after in [0, 3, 12, 17] {
            let emulator = Emulator::new(model("4210x")).with_virtual_time();
            let board = Board { when_full, ..board_for(&emulator) };
            let mut projector = Client::new(board.clone(), board.clone());
            block_on(projector.get::<dell_4210x::LampHours>()).unwrap();
            board.room.set(cut_after);
            let error = block_on(projector.send(change_password("1234", "5678"))).unwrap_err();
            assert_eq!((error.kind(), error.may_have_run()), (ErrorKind::Link, true), "{when_full:?} {cut_after}");
            board.room.set(usize::MAX);
            assert_eq!(
                block_on(projector.send(change_password("1234", "0000"))),
                Ok(None),
                "{when_full:?} {cut_after}"
            );
        }
    }
}

#[test]
fn the_quiet_after_a_cut_frame_goes_on_over_dropped_calls() {
    let emulator = Emulator::new(model("1609wx")).with_virtual_time();
    let board = board_for(&emulator);
    let mut projector = Client::<Command, _, _>::new(board.clone(), board.clone());
    board.room.set(3);
    drop_when(projector.send(Command::Menu), || board.room.get() == 0);
    board.room.set(usize::MAX);
    let mut results = Vec::new();
    for _ in 0..2 {
        let give_up = board.now() + Duration::from_millis(2500);
        results.push(drop_when(projector.get::<LampHours>(), || board.now() >= give_up));
    }
    assert_eq!(results, [None, Some(Ok(800))]);
}

#[test]
fn glitches_in_a_silent_standby_do_not_fail_a_power_on() {
    for glitches in [1, 2, 50] {
        let emulator = Emulator::new(model("2400mp")).with_virtual_time();
        emulator.set("power", "standby").unwrap();
        let mut board = board_for(&emulator);
        let mut projector = Client::new(board.clone(), board.clone());
        board.faults.set(glitches);
        assert_eq!(block_on(projector.get::<dell_2400mp::Power>()), Ok(dell_2400mp::Power::Standby));
        block_on(board.delay_ms(600_000));
        board.faults.set(glitches);
        assert_eq!(block_on(projector.power_on(Wait::Yes)), Ok(()));
        assert_eq!(emulator.get("power").unwrap().to_string(), "on");
    }
}

#[test]
fn a_uart_that_only_errs_is_named_and_is_not_taken_for_standby() {
    for bad_read in [BadRead::Fails, BadRead::WaitsAndFails, BadRead::EndOfFile] {
        let emulator = Emulator::new(model("2400mp")).with_virtual_time();
        let board = Board { bad_read, ..board_for(&emulator) };
        let mut projector = Client::<dell_2400mp::Command, _, _>::new(board.clone(), board.clone());
        board.faults.set(usize::MAX);
        assert_eq!(block_on(projector.power_on(Wait::Yes)).unwrap_err().kind(), ErrorKind::Link, "{bad_read:?}");
        // It has tried until the deadline of 120 s, and has read no more than once in a millisecond.
        let (reads, time) = (usize::MAX - board.faults.get(), board.now());
        assert!((120..125).contains(&time.as_secs()) && reads < 125_000, "{bad_read:?}: {reads} reads in {time:?}");
        assert!(emulator.take_records().iter().all(|record| record.code != 0x01), "{bad_read:?}");
        board.faults.set(0);
        assert_eq!(block_on(projector.get::<dell_2400mp::Power>()), Ok(dell_2400mp::Power::On), "{bad_read:?}");
    }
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
