//! Switches a 4210X on behind a bridge, reports its lamp hours every minute, and switches it off on Ctrl-C.
//!
//! Try it with `projector --model 4210x emulate --listen 4001`, and then
//! `cargo run -p projector-core --features tokio --example tokio_show 127.0.0.1:4001`.

use projector_core::Wait;
use projector_core::embedded::TokioClient;
use projector_core::models::dell_4210x::{self, Command, LampHours, Power, Source};
use projector_core::typed::Plan;
use std::process::ExitCode;
use std::time::Duration;
use tokio::net::TcpStream;

async fn show(projector: &mut TokioClient<Command, TcpStream>) -> projector_core::Result<()> {
    projector.apply(&Plan::new().set(Power::On).set(Source::Hdmi)).await?;
    loop {
        println!("{} lamp hours", projector.get::<LampHours>().await?);
        tokio::time::sleep(Duration::from_secs(60)).await;
    }
}

async fn run() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let address = std::env::args().nth(1).ok_or("give the bridge's address, such as 127.0.0.1:4001")?;
    let mut projector = dell_4210x::attach_tokio(TcpStream::connect(address).await?);
    // Whichever ends first, the other is dropped. That cancels a call in progress.
    let ended: Result<(), Box<dyn std::error::Error>> = tokio::select! {
        biased;
        signal = tokio::signal::ctrl_c() => signal.map_err(Box::from),
        failed = show(&mut projector) => failed.map_err(Box::from),
    };
    if let Err(error) = &ended {
        eprintln!("{error}");
    }
    println!("switching off, after any warm-up; press Ctrl-C to leave it on");
    tokio::select! {
        result = projector.power_off(Wait::No) => result?,
        _ = tokio::signal::ctrl_c() => return Err("the projector may still be on".into()),
    }
    println!("switched off");
    Ok(if ended.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    run().await.unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::FAILURE
    })
}
