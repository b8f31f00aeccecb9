use projector_core::models::dell_4210x::{self, LampHours, Source};

fn main() {
    let mut projector = dell_4210x::open("emulator").unwrap();
    let _: Source = projector.get::<LampHours>().unwrap();
}
