//! The port as an exchange sees it. Whenever the exchange waits, the callers are attended to.

use super::dispatcher::Dispatcher;
use crate::exchange::{self, Event};
use crate::link::{self, Port, Waiter};
use crate::time::Time;
use crate::timing::INTERRUPT_POLL;
use crate::{Error, Result};
use std::cell::RefCell;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

pub(super) struct InterruptiblePort<'a> {
    pub port: &'a mut Port,
    pub dispatcher: &'a mut Dispatcher,
    pub timeout: Duration,
}

/// Runs an exchange to its end. This port blocks, so nothing is ever pending.
pub(super) fn block_on<T>(exchange: impl Future<Output = T>) -> T {
    let mut exchange = std::pin::pin!(exchange);
    loop {
        if let Poll::Ready(result) = exchange.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

fn should_stop(dispatcher: &mut Dispatcher, now: Time) -> bool {
    dispatcher.service_callers(now)
        || dispatcher.engine.should_stop_step(now)
        || (dispatcher.is_closing() && dispatcher.engine.current_call().is_none())
}

impl InterruptiblePort<'_> {
    /// For what only a port with a name does, which is on the computer's clock.
    pub fn waiting<T>(&mut self, act: impl FnOnce(&mut Port, Waiter) -> T) -> T {
        let dispatcher = RefCell::new(&mut *self.dispatcher);
        act(
            self.port,
            Waiter { timeout: self.timeout, interrupt: &|| should_stop(&mut dispatcher.borrow_mut(), link::now()) },
        )
    }
}

impl exchange::Transport for InterruptiblePort<'_> {
    fn now(&self) -> Time {
        self.port.now()
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.port.send(bytes)
    }

    async fn receive(&mut self, buffer: &mut [u8], until: Time) -> Result<usize> {
        if should_stop(self.dispatcher, self.port.now()) {
            return Err(Error::interrupted());
        }
        let may_be_called_on = self.dispatcher.owner.is_some() || self.dispatcher.options.can_be_interrupted();
        let end = if may_be_called_on { self.now() + INTERRUPT_POLL } else { self.dispatcher.engine.next_expiry() };
        let wait = until.min(end).since(self.now());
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
        self.waiting(Port::open)
    }

    fn close_if_dead(&mut self) {
        self.port.close_if_dead();
    }

    fn is_new(&self) -> bool {
        self.port.is_new()
    }

    async fn confirm_delivery(&mut self) -> Result<()> {
        if self.port.can_reopen() { self.waiting(Port::confirm_delivery) } else { Ok(()) }
    }

    fn discard_undelivered(&mut self) {
        self.port.discard_undelivered();
    }

    fn check_wanted(&mut self) -> Result<()> {
        let is_unwanted =
            should_stop(self.dispatcher, self.port.now()) || self.dispatcher.engine.is_power_frame_superseded();
        if is_unwanted { Err(Error::interrupted()) } else { Ok(()) }
    }

    fn is_needed_elsewhere(&mut self) -> bool {
        self.dispatcher.engine.is_line_needed(self.port.now())
    }

    fn emit(&mut self, event: impl FnOnce() -> Event) {
        self.dispatcher.emit(event, self.port.now());
    }
}
