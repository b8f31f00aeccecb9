//! Prints the seconds that decoding one frame takes.

use projector_core::models::dell_4210x::Command;
use std::hint::black_box;
use std::time::Instant;

const VOLUME_12: [u8; 13] = [0xbe, 0xef, 0x10, 0x06, 0x00, 0x18, 0xdb, 0x11, 0x11, 0x02, 0x00, 0x68, 0x0c];
const COUNT: u32 = 1_000_000;

fn main() -> projector_core::Result<()> {
    let began = Instant::now();
    for _ in 0..COUNT {
        black_box(Command::decode(black_box(&VOLUME_12))?);
    }
    println!("{}", began.elapsed().as_secs_f64() / f64::from(COUNT));
    Ok(())
}
