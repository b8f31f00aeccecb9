//! From the engine's step to the requests that make it.

use super::line::Line;
use super::listen::Exchange;
use super::outgoing::Outgoing;
use super::port::Port;
use super::power::witness;
use super::step::{Expectation, Heard, Step, Terms};
use crate::time::Time;
use crate::{Result, lookup, value};

pub(crate) async fn perform(
    line: &mut Line,
    port: &mut impl Port,
    step: &Step,
    terms: Terms,
    expectation: Expectation,
) -> Result<Heard> {
    let model = line.model;
    let mut exchange = Exchange { line, port, terms, expectation };
    match step {
        Step::Connect => exchange.connect().await.map(|()| Heard::Nothing),
        Step::ReadPower { is_decisive } => exchange.read_power(*is_decisive).await.map(Heard::Power),
        Step::Read(setting) => {
            let answer = exchange.request(&Outgoing::of(model, lookup::reader(model, setting)?, &[])).await?;
            Ok(Heard::Value(value::from_bytes(setting, answer.data())))
        }
        Step::AskWitness => match witness(model) {
            Some(row) => exchange.glance(&Outgoing::of(model, row, &[])).await.map(|_| Heard::Nothing),
            None => Ok(Heard::Nothing),
        },
        Step::Send(request) => exchange.request(request).await.map(|answer| Heard::Reply(answer.bytes)),
        // Only the doctor asks, and it needs `std`.
        #[cfg(not(feature = "std"))]
        Step::Probe { .. } => Ok(Heard::Nothing),
        #[cfg(feature = "std")]
        Step::Probe { code, wait } => exchange.capture(*code, *wait).await.map(Heard::Capture),
    }
}

/// Takes in what the unit says unasked, for a moment that ends no later than `until`.
pub(crate) async fn listen(line: &mut Line, port: &mut impl Port, until: Time, terms: Terms) -> Result<()> {
    Exchange { line, port, terms, expectation: Expectation::Nothing }.listen(until).await.map(drop)
}
