//! Serves the other programs on this computer that open the owner's port.

use super::queue::{Job, Queue, Urgency};
use super::ticket::Ticket;
use crate::client::{Projector, begin_power_change};
use crate::exchange::Outgoing;
use crate::link::{Place, Port, Wait};
use crate::sharing::{Ask, Call, Channel, HEARTBEAT, Listener, Response, ServiceId, Shape, Success};
use crate::wire::Expect;
use crate::{Error, ErrorKind, Result};
use log::warn;
use std::io;
use std::sync::Arc;
use std::thread::Builder;
use std::time::Duration;

const MAX_CLIENTS: usize = 128;
/// How often the port's name is looked at again: a device that is plugged in anew may have another.
const LOOK_EVERY: Duration = Duration::from_secs(1);
const HEARTBEAT_EVERY: Duration = Duration::from_millis(500);
/// One client's patience must not hold the line for all the others.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) struct Relay {
    /// Never opened: it only tells where its name leads.
    port: Port,
    id: ServiceId,
    queue: Arc<Queue>,
    listener: Option<(Place, Listener)>,
    /// Each client's thread holds a clone.
    clients: Arc<()>,
}

impl Relay {
    /// The name is taken before this returns, so that a client which starts next finds it.
    pub fn start(port: Port, id: ServiceId, queue: Arc<Queue>) -> io::Result<()> {
        let mut relay = Self { port, id, queue, listener: None, clients: Arc::default() };
        match relay.listen() {
            Err(error) if error.kind() != io::ErrorKind::AddrInUse => {
                warn!("{} cannot be shared with other programs: {error}", relay.port.name());
            }
            _ => {}
        }
        Builder::new().name("projector relay".into()).spawn(move || relay.run()).map(drop)
    }

    /// While another service has the name, this one is its client.
    fn listen(&mut self) -> io::Result<()> {
        let place =
            self.port.place(Wait { timeout: LOOK_EVERY, interrupt: &|| self.queue.is_closing() }).ok().flatten();
        self.listener.take_if(|(bound, _)| Some(&*bound) != place);
        if let Some(place) = place.filter(|_| self.listener.is_none()) {
            self.listener = Some((place.clone(), Listener::bind(place)?));
        }
        Ok(())
    }

    fn run(mut self) {
        while !self.queue.is_closing() {
            match self.listener.as_ref().map(|(_, listener)| listener.accept(LOOK_EVERY)) {
                Some(Ok(Some(socket))) => drop(Channel::new(socket).and_then(|channel| self.admit(channel))),
                Some(Ok(None)) => {}
                None | Some(Err(_)) => std::thread::sleep(LOOK_EVERY / 4),
            }
            let _ = self.listen();
        }
    }

    fn admit(&self, channel: Channel) -> io::Result<()> {
        if Arc::strong_count(&self.clients) > MAX_CLIENTS {
            return Ok(());
        }
        let (seat, queue) = (self.clients.clone(), self.queue.clone());
        channel.say(&self.id.greeting())?;
        Builder::new().spawn(move || (converse(channel, &queue), drop(seat))).map(drop)
    }
}

fn converse(mut channel: Channel, queue: &Queue) -> io::Result<()> {
    while !queue.is_closing() {
        let Some(line) = channel.hear(LOOK_EVERY)? else { continue };
        let call = Call::parse(&line).ok_or(io::ErrorKind::InvalidData)?;
        let urgency = if call.ask.is_read() { Urgency::Read } else { Urgency::Change };
        let (job, ticket) =
            Job::new(urgency, Arc::new(channel.hang_up_test()), |projector| Ok(respond(projector, call)));
        let ticket = queue.push_job(job).map_or_else(Ticket::failed, |()| ticket);
        let response = loop {
            match ticket.wait_at_most(HEARTBEAT_EVERY) {
                None => channel.say(HEARTBEAT)?,
                // Hanging up sends the client back to the port.
                Some(Err(_)) if queue.is_closing() => return Ok(()),
                Some(Err(error)) => break Response { result: Err(error), timers: Default::default() },
                Some(Ok(response)) => break response,
            }
        };
        channel.say(&response.line())?;
    }
    Ok(())
}

fn respond(projector: &mut Projector, call: Call) -> Response {
    let options = projector.unit().line_mut().options_mut();
    *options = options.clone().timeout(options.reply_timeout().max(call.timeout.min(LONGEST_TIMEOUT)));
    if let Some(form) = call.form {
        *options = options.clone().crc_form(form);
    }
    let result = perform(projector, call.ask);
    let line = projector.unit().line();
    Response { result, timers: line.timers().note(line.now()) }
}

fn perform(projector: &mut Projector, ask: Ask) -> Result<Success> {
    let (model, unit) = (projector.model(), projector.unit());
    let (shape, code, value) = match ask {
        Ask::ReadPower => return unit.read_power().map(Success::Power),
        Ask::Switch { goal, resend_after } => {
            return begin_power_change(unit, goal, resend_after).map(|()| Success::Switched);
        }
        Ask::Frame { shape, code, value } => (shape, code, value),
    };
    let mut request = Outgoing::raw(model, code, &value);
    if matches!(shape, Shape::Read | Shape::Glance) && request.row.is_some() && !request.is_read() {
        let message =
            format!("code {code:#04x} is not a read on the {} that this port serves; check the model", model.name());
        return Err(Error::new(ErrorKind::Rejected, message));
    }
    if shape == Shape::Ack && !request.is_read() {
        request.expect = Expect::Ack;
    }
    let mut answer = if shape == Shape::Glance { unit.glance(&request) } else { unit.call(&request) }?;
    // A read that our table lacks came back whole.
    if !request.is_read() && answer.bytes.get(1) == Some(&code) {
        answer.data_at = 2;
    }
    Ok(Success::Answer(answer))
}
