//! From the engine's step to the requests that make it.

use super::line_state::LineState;
use super::outgoing::Outgoing;
use super::read_power::cross_check_read;
use super::send_receive::Exchange;
use super::step::{Expectation, LinkOptions, Response, Step};
use super::transport::Transport;
use crate::catalog::lookup;
use crate::time::Time;
use crate::{Result, Value};

pub(crate) async fn perform(
    line: &mut LineState,
    port: &mut impl Transport,
    step: &Step,
    link_options: LinkOptions,
    expectation: Expectation,
) -> Result<Response> {
    let model = line.model;
    let mut exchange = Exchange { line, port, link_options, expectation };
    match step {
        Step::Connect => exchange.connect().await.map(|()| Response::Nothing),
        Step::ReadPower { is_decisive } => exchange.read_power(*is_decisive).await.map(Response::Power),
        Step::Read(setting) => {
            let answer = exchange.request(&Outgoing::of(model, lookup::reader(model, setting)?, &[])).await?;
            Ok(Response::Value(Value::from_bytes(setting, answer.data())))
        }
        Step::ReadOther => match cross_check_read(model) {
            Some(row) => exchange.try_once(&Outgoing::of(model, row, &[])).await.map(|_| Response::Nothing),
            None => Ok(Response::Nothing),
        },
        Step::Send(request) => exchange.request(request).await.map(|answer| Response::Reply(answer.bytes)),
        // Only the doctor asks, and it needs `std`.
        #[cfg(not(feature = "std"))]
        Step::Probe { .. } => Ok(Response::Nothing),
        #[cfg(feature = "std")]
        Step::Probe { code, wait } => exchange.capture(*code, *wait).await.map(Response::Capture),
    }
}

/// Takes in what the unit says unasked, for a moment that ends no later than `until`.
pub(crate) async fn listen(
    line: &mut LineState,
    port: &mut impl Transport,
    until: Time,
    link_options: LinkOptions,
) -> Result<()> {
    Exchange { line, port, link_options, expectation: Expectation::Nothing }.listen(until).await.map(drop)
}
