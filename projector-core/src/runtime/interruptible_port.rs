//! The port as an exchange sees it. Whenever the exchange waits, the callers are serviced, and they can stop it.

use super::dispatcher::Dispatcher;
use crate::engine::Engine;
use crate::exchange::{Event, LinkOptions, Transport, taken_by};
use crate::link::{self, Port, Waiter};
use crate::time::Time;
use crate::timing::{INTERRUPT_POLL, MIN_TURN};
use crate::{Error, ErrorKind, Quirk, Reason, Result};
use std::cell::RefCell;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

pub(super) struct InterruptiblePort<'a> {
    port: &'a mut Port,
    engine: &'a mut Engine,
    dispatcher: &'a mut Dispatcher,
    timeout: Duration,
    began: Time,
}

/// Runs an exchange to its end. This port blocks, so the future is never pending.
pub(super) fn block_on<T>(exchange: impl Future<Output = T>) -> T {
    let mut exchange = std::pin::pin!(exchange);
    loop {
        if let Poll::Ready(result) = exchange.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

fn should_stop(dispatcher: &mut Dispatcher, engine: &mut Engine, now: Time) -> bool {
    let is_interrupted = dispatcher.attend_to_callers(engine, now);
    let is_needless_poll = engine.current_call().is_none() && dispatcher.is_closing();
    is_interrupted || is_needless_poll || engine.should_stop_step(now)
}

impl<'a> InterruptiblePort<'a> {
    pub fn new(
        port: &'a mut Port,
        engine: &'a mut Engine,
        dispatcher: &'a mut Dispatcher,
        options: LinkOptions,
    ) -> Self {
        Self { began: port.now(), port, engine, dispatcher, timeout: options.timeout }
    }

    /// Only a port with a name is opened or looked up, so these waits are on the computer's clock.
    pub fn with_waiter<T>(&mut self, act: impl FnOnce(&mut Port, Waiter) -> T) -> T {
        let callers = RefCell::new((&mut *self.dispatcher, &mut *self.engine));
        let interrupt = || {
            let (dispatcher, engine) = &mut *callers.borrow_mut();
            should_stop(dispatcher, engine, link::now())
        };
        act(self.port, Waiter::new(self.timeout, &interrupt))
    }

    fn should_stop(&mut self) -> bool {
        let now = self.port.now();
        should_stop(self.dispatcher, self.engine, now) || self.should_give_way(now)
    }

    /// A client that only polls gives up a slow poll for another process that wants the port.
    fn should_give_way(&mut self, now: Time) -> bool {
        self.dispatcher.is_empty()
            && !self.dispatcher.is_service()
            && now >= self.began + MIN_TURN
            && self.port.is_wanted()
    }

    /// A port that is opened again within a step has been unlocked for a moment. If another process took it then, the
    /// step has to be chosen again.
    fn check_turn(&self) -> Result<()> {
        if self.dispatcher.records.has_missed_a_turn(self.port) { Err(Error::interrupted()) } else { Ok(()) }
    }

    /// On some models silence means standby. It proves nothing while another program may be taking the replies.
    fn check_silence_is_the_units(&mut self) -> Result<()> {
        let model = self.dispatcher.model;
        if model.has(Quirk::SilentStandby)
            && self.engine.is_switching_on_after_reading()
            && let Some(reader) = self.port.other_reader()
        {
            let message = format!("the power state is not certain, so nothing was sent: {}", taken_by(&reader));
            return Err(Error::new(ErrorKind::Link, message).because(Reason::PowerUnknown).permanent());
        }
        Ok(())
    }
}

impl Transport for InterruptiblePort<'_> {
    fn now(&self) -> Time {
        self.port.now()
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.check_turn()?;
        self.port.send(bytes)
    }

    async fn receive(&mut self, buffer: &mut [u8], until: Time) -> Result<usize> {
        if self.should_stop() {
            return Err(Error::interrupted());
        }
        let can_be_interrupted = self.dispatcher.owner.is_some() || self.dispatcher.options.can_be_interrupted();
        let next_check = if can_be_interrupted { self.now() + INTERRUPT_POLL } else { self.engine.next_expiry() };
        let wait = until.min(next_check).since(self.now());
        if self.port.is_open() {
            return self.port.receive(buffer, wait);
        }
        std::thread::sleep(wait);
        Ok(0)
    }

    fn is_open(&self) -> bool {
        self.port.is_open()
    }

    async fn open(&mut self) -> Result<Duration> {
        self.with_waiter(Port::open)
    }

    fn close_if_dead(&mut self) {
        self.port.close_if_dead();
    }

    fn is_new(&self) -> bool {
        self.port.is_new()
    }

    async fn confirm_delivery(&mut self) -> Result<()> {
        if self.port.can_reopen() { self.with_waiter(Port::confirm_delivery) } else { Ok(()) }
    }

    fn discard_undelivered(&mut self) {
        self.port.discard_undelivered();
    }

    fn before_command(&mut self) -> Result<()> {
        self.check_turn()?;
        self.check_silence_is_the_units()?;
        if self.should_stop() || self.engine.is_power_frame_superseded() {
            return Err(Error::interrupted());
        }
        self.dispatcher.records.update(self.port, self.engine);
        Ok(())
    }

    fn other_reader(&mut self) -> Option<String> {
        self.port.other_reader()
    }

    fn is_needed_elsewhere(&mut self) -> bool {
        self.engine.is_line_needed(self.port.now())
    }

    fn emit(&mut self, event: impl FnOnce() -> Event) {
        self.dispatcher.report_traffic(event, self.engine.current_call());
    }
}
