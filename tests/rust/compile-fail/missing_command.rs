use projector_core::models::dell_2400mp::Command;

fn main() {
    let _ = Command::VolumeRead;
}
