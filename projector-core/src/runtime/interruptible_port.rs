//! The port as an exchange sees it. Whenever the exchange waits, the callers are serviced, and they can stop it.

use super::dispatcher::Dispatcher;
use super::peers::Peers;
use crate::engine::Engine;
use crate::link::{self, Port, Waiter};
use crate::protocol::exchange::{Event, LinkOptions, Transport, taken_by};
use crate::time::Time;
use crate::timing::{INTERRUPT_POLL, LAST_POLL_GRACE, POLL_GIVES_WAY_AFTER};
use crate::{Error, ErrorKind, Quirk, Reason, Result};
use std::cell::RefCell;
use std::time::Duration;

pub(super) struct InterruptiblePort<'a> {
    port: &'a mut Port,
    engine: &'a mut Engine,
    dispatcher: &'a mut Dispatcher,
    peers: &'a mut dyn Peers,
    timeout: Duration,
    began: Time,
}

impl<'a> InterruptiblePort<'a> {
    pub fn new(
        port: &'a mut Port,
        engine: &'a mut Engine,
        dispatcher: &'a mut Dispatcher,
        peers: &'a mut dyn Peers,
        options: LinkOptions,
    ) -> Self {
        Self { began: port.now(), port, engine, dispatcher, peers, timeout: options.timeout }
    }

    /// Only a port with a name is opened or looked up, so these waits are on the computer's clock.
    pub fn with_waiter<T>(&mut self, act: impl FnOnce(&mut Port, Waiter) -> T) -> T {
        let callers = RefCell::new((&mut *self.dispatcher, &mut *self.engine, &mut *self.peers));
        let interrupt = || {
            let (dispatcher, engine, peers) = &mut *callers.borrow_mut();
            is_step_unwanted(dispatcher, engine, *peers, link::now())
        };
        act(self.port, Waiter::new(self.timeout, &interrupt))
    }

    /// A client that only polls also gives up a slow poll for another process that wants the port.
    fn should_stop(&mut self) -> bool {
        let now = self.port.now();
        is_step_unwanted(self.dispatcher, self.engine, self.peers, now)
            || (!self.dispatcher.has_calls()
                && now >= self.began + POLL_GIVES_WAY_AFTER
                && self.peers.turn_ends_at(self.engine, now).is_some_and(|end| now >= end + LAST_POLL_GRACE))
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

fn is_step_unwanted(dispatcher: &mut Dispatcher, engine: &mut Engine, peers: &mut dyn Peers, now: Time) -> bool {
    let is_interrupted = dispatcher.attend(engine, peers, now);
    let is_needless_poll = engine.current_call().is_none() && dispatcher.mailbox.is_closing();
    is_interrupted || is_needless_poll || engine.should_stop_step(now)
}

impl Transport for InterruptiblePort<'_> {
    fn now(&self) -> Time {
        self.port.now()
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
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
        let settle_time = self.with_waiter(Port::open)?;
        self.engine.handle_new_connection();
        Ok(settle_time)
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
        self.check_silence_is_the_units()?;
        self.peers.record_state(self.engine, self.port.now());
        // These come last, so that nothing which takes time lies between them and the frame.
        if self.should_stop() || self.engine.should_withhold_frame(self.port.now()) {
            return Err(Error::interrupted());
        }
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
