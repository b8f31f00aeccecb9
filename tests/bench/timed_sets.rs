//! Sets the volume of the 4210X on a port a number of times, and prints the seconds that each call took.

use projector_core::models::dell_4210x::{self, Volume};
use std::error::Error;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [port, count] = arguments.as_slice() else { return Err("usage: timed_sets PORT COUNT".into()) };
    let mut projector = dell_4210x::open(port)?;
    for level in (0..20).cycle().take(count.parse()?) {
        let volume = Volume::new(level)?;
        let start = Instant::now();
        projector.set(volume)?;
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
