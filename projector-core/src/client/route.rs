//! The way to the projector: through the service that has its port, if one runs, and otherwise directly.

use crate::exchange::{Capture, Event, Exchange, Line, Outgoing, PowerReading};
use crate::goal::power::Goal;
use crate::sharing::{Ask, Call, Remote, ServiceId, Shape, Success};
use crate::wire::{Answer, Expect, REFUSED, REJECTED};
use crate::{Command, Error, ErrorKind, Result, Setting};
use log::debug;
use projector_table::frame::hex;
use std::io;
use std::time::{Duration, Instant};

/// A client that has the port looks this often for a service to hand it over to.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// How hard a request is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Insistence {
    Usual,
    Glance,
}

pub(crate) struct Route {
    exchange: Exchange,
    service: Option<Remote>,
    /// The service that this client itself runs, if it does.
    own_id: ServiceId,
    looked_at: Instant,
}

impl Route {
    pub fn new(line: Line) -> Self {
        Self { exchange: Exchange::new(line), service: None, own_id: ServiceId::random(), looked_at: Instant::now() }
    }

    pub fn line(&self) -> &Line {
        self.exchange.line()
    }

    pub fn line_mut(&mut self) -> &mut Line {
        self.exchange.line_mut()
    }

    pub fn own_id(&self) -> ServiceId {
        self.own_id
    }

    pub fn is_through_service(&self) -> bool {
        self.service.is_some()
    }

    pub fn connect(&mut self) -> Result<()> {
        self.either_way(|_| Ok(Some(())), Exchange::connect)
    }

    pub fn call(&mut self, request: &Outgoing, insistence: Insistence) -> Result<Answer> {
        let shape = match (request.expect, insistence) {
            (Expect::Ack, _) => Shape::Ack,
            (Expect::Open, _) => Shape::Open,
            (_, Insistence::Usual) => Shape::Read,
            (_, Insistence::Glance) => Shape::Glance,
        };
        let through_service = |route: &mut Self| {
            route.tell_sent(request);
            let ask = Ask::Frame { shape, code: request.code, value: request.value.into() };
            let Some(Success::Answer(answer)) = route.ask(ask)? else { return Ok(None) };
            route.line().options().tell(|| Event::Received(hex(&answer.bytes)));
            Ok(Some(answer))
        };
        self.either_way(through_service, |exchange| match insistence {
            Insistence::Usual => exchange.call(request),
            Insistence::Glance => exchange.glance(request),
        })
    }

    pub fn read_power(&mut self, power: &'static Setting, row: &'static Command) -> Result<PowerReading> {
        let through_service = |route: &mut Self| {
            route.tell_sent(&Outgoing::of(route.line().model(), row, &[]));
            let Some(Success::Power(reading)) = route.ask(Ask::ReadPower)? else { return Ok(None) };
            Ok(Some(reading))
        };
        self.either_way(through_service, |exchange| exchange.read_power(power, row))
    }

    /// Has the service begin a power change. If it has gone, nothing is sent: its word on the state went with it.
    pub fn switch_through_service(&mut self, goal: Goal, resend_after: Duration) -> Result<()> {
        let gone = Error::link_failed(self.line().port().name(), &io::Error::other("its service stopped; try again"));
        self.ask(Ask::Switch { goal, resend_after })?.map(drop).ok_or(gone)
    }

    /// Whatever comes back for a code, for `doctor`. A service passes on the reply alone.
    pub fn capture(&mut self, code: u8, wait: Duration) -> Result<Capture> {
        let through_service = |route: &mut Self| {
            let asked_at = Instant::now();
            let bytes = match route.ask(Ask::Frame { shape: Shape::Glance, code, value: Vec::new() }) {
                Ok(Some(Success::Answer(answer))) => answer.bytes,
                Ok(_) => return Ok(None),
                Err(error) if error.kind() == ErrorKind::Refused => vec![REFUSED],
                Err(error) if error.kind() == ErrorKind::Rejected => vec![REJECTED],
                Err(error) if error.kind() == ErrorKind::NoReply => return Ok(Some(Capture::default())),
                Err(error) => return Err(error),
            };
            Ok(Some(Capture { bytes, latency: Some(asked_at.elapsed()), ..Capture::default() }))
        };
        self.either_way(through_service, |exchange| {
            exchange.connect()?;
            exchange.line_mut().capture(code, wait)
        })
    }

    /// `through_service` gives nothing if the service has gone and it is safe to do the same directly.
    fn either_way<T>(
        &mut self,
        through_service: impl Fn(&mut Self) -> Result<Option<T>>,
        directly: impl Fn(&mut Exchange) -> Result<T>,
    ) -> Result<T> {
        if self.find_service()?
            && let Some(result) = through_service(self)?
        {
            return Ok(result);
        }
        match directly(&mut self.exchange) {
            // A service that was starting may have taken the port first.
            Err(busy) if busy.io_kind() == Some(io::ErrorKind::ResourceBusy) && self.find_service()? => {
                through_service(self)?.ok_or(busy)
            }
            result => result,
        }
    }

    fn find_service(&mut self) -> Result<bool> {
        if self.service.take_if(|service| !service.is_alive()).is_some() {
            debug!("the service has gone, so the port is used directly");
        }
        let port = self.line().port();
        let is_due = !port.is_open() || self.looked_at.elapsed() >= LOOK_EVERY;
        if self.service.is_none() && port.can_reopen() && is_due {
            let own_id = self.own_id;
            self.looked_at = Instant::now();
            self.service = self.line_mut().with_port(|port, wait| {
                let service = port.place(wait)?.and_then(|place| Remote::find(place, own_id, wait));
                Ok::<_, Error>(service.inspect(|_| port.close()))
            })?;
        }
        Ok(self.service.is_some())
    }

    fn tell_sent(&self, request: &Outgoing) {
        self.line().tell_sent(request, &request.frame(self.line().options().pinned_form().unwrap_or_default()));
    }

    /// Nothing if the service went away during a read.
    fn ask(&mut self, ask: Ask) -> Result<Option<Success>> {
        let Some(mut service) = self.service.take() else { return Ok(None) };
        let is_read = ask.is_read();
        let line = self.line_mut();
        let call = Call { ask, timeout: line.options().reply_timeout(), form: line.options().pinned_form() };
        if line.options().is_interrupted() {
            return Err(Error::interrupted());
        }
        match line.with_port(|_, wait| service.call(&call, wait)) {
            Ok(response) => {
                line.follow_timers(&response.timers);
                self.service = Some(service);
                response.result.map(Some)
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {
                Err(Error::interrupted().after_sending(!is_read))
            }
            Err(_) if is_read => Ok(None),
            Err(cause) => {
                let stopped = io::Error::new(cause.kind(), "its service stopped before it answered");
                Err(Error::link_failed(line.port().name(), &stopped).after_sending(true))
            }
        }
    }
}
