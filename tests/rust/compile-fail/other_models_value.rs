use projector_core::models::{dell_1609wx, dell_4210x};

fn main() {
    let _ = dell_4210x::Source::Dvi;
    let _ = dell_4210x::Command::VolumeWrite(dell_1609wx::Volume::MAX);
}
