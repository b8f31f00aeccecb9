use projector_core::models::dell_4210x::{Command, Volume};

fn main() {
    let _ = Command::VolumeWrite(21);
    let _ = Volume(21);
}
