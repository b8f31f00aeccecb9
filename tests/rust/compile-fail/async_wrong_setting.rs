use projector_core::models::{dell_2400mp, dell_4210x};

async fn _set(projector: projector_core::typed::AsyncClient<dell_2400mp::Command>) {
    let _ = projector.set(dell_4210x::Volume::MAX).await;
}

fn main() {}
