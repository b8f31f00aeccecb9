//! On, then HDMI: from any state, and whatever the line loses.
#![no_std]
#![no_main]

use projector_core::Result;
use projector_core::embedded::Client;
use projector_core::models::dell_4210x::{LampHours, MODEL, Power, Source};
use projector_core::typed::Plan;
use projector_firmware::{Timer, Uart, block_on, finish, start};

async fn start_show(uart: Uart, timer: Timer) -> Result<u16> {
    let mut projector = Client::new(uart, timer);
    projector.apply(&Plan::new().set(Power::On).set(Source::Hdmi)).await?;
    projector.get::<LampHours>().await
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (uart, timer) = start(MODEL.baud());
    match block_on(start_show(uart, timer)) {
        Ok(hours) => finish(format_args!("on, with HDMI, after {hours} lamp hours")),
        Err(error) => finish(error),
    }
}
