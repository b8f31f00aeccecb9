//! Clients on streams that their callers have opened.

use crate::scripted_unit::{MENU, STATUS, bytes, model};
use projector_core::emulator::Emulator;
use projector_core::models::dell_4210x::{self, Command, Mute, Volume};
use projector_core::{AsyncProjector, ErrorKind, Link, Options, Wait};
use std::net::TcpStream;
use std::time::Duration;
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};

fn assert_works(link: impl Link + 'static, name: &str) {
    let mut projector = Options::new().attach(link, model("4210x")).unwrap();
    projector.set("volume", 3).unwrap();
    projector.power_off(Wait::No).unwrap();
    let error = projector.get("volume").unwrap_err();
    assert_eq!((error.kind(), error.port()), (ErrorKind::Refused, Some(name)));
    assert!(error.to_string().starts_with(&format!("{name}: the projector refused")), "{error}");
}

#[test]
fn a_tcp_stream_is_a_link_also_in_a_box() {
    let bridges = [(); 2].map(|()| Emulator::new(model("4210x")).serve_tcp("127.0.0.1:0").unwrap());
    let [first, second] =
        bridges.each_ref().map(|bridge| TcpStream::connect(&bridge.port()["tcp://".len()..]).unwrap());
    assert_works(first, bridges[0].port());
    assert_works(Box::new(second) as Box<dyn Link>, bridges[1].port());
}

#[cfg(target_os = "linux")]
#[test]
fn the_ports_of_serialport_are_links() {
    let ptys = [(); 2].map(|()| Emulator::new(model("4210x")).serve_pty().unwrap());
    assert_works(serialport::new(ptys[0].port(), 19200).open().unwrap(), ptys[0].port());
    assert_works(serialport::new(ptys[1].port(), 19200).open_native().unwrap(), ptys[1].port());
}

#[test]
fn a_panic_in_a_link_is_named() {
    struct Broken;
    impl Link for Broken {
        fn send(&mut self, _: &[u8]) -> std::io::Result<()> {
            panic!("as this test expects")
        }

        fn receive(&mut self, _: &mut [u8], _: Duration) -> std::io::Result<usize> {
            Ok(0)
        }
    }
    let projector = AsyncProjector::new(Options::new().attach(Broken, model("4210x")).unwrap()).unwrap();
    for _ in 0..2 {
        let error = pollster::block_on(projector.get("volume")).unwrap_err();
        assert!(error.kind() == ErrorKind::Link && error.to_string().contains("panic"), "{error}");
    }
}

/// Expects each frame, and answers it.
async fn answer(mut stream: DuplexStream, script: &[(&str, &str)]) {
    for (frame, reply) in script {
        let mut received = vec![0; bytes(frame).len()];
        stream.read_exact(&mut received).await.unwrap();
        assert_eq!(received, bytes(frame));
        stream.write_all(&bytes(reply)).await.unwrap();
    }
}

#[tokio::test(start_paused = true)]
async fn a_tokio_client_waits_on_the_runtimes_clock() {
    let (ours, theirs) = tokio::io::duplex(64);
    let unit = tokio::spawn(answer(theirs, &[(STATUS, ""), (STATUS, "00 ff 03")]));
    let began = tokio::time::Instant::now();
    // On real time this would outlast the test. Spawning it shows that its futures can be sent.
    let mut projector = dell_4210x::attach_tokio(ours).with_timeout(Duration::from_secs(3600));
    assert_eq!(tokio::spawn(async move { projector.is_on().await }).await.unwrap(), Ok(true));
    assert!(began.elapsed() >= Duration::from_secs(3600));
    unit.await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_tokio_client_says_that_its_stream_has_ended() {
    let (ours, theirs) = tokio::io::duplex(64);
    let mut projector = dell_4210x::attach_tokio(ours);
    let (sent, ()) = tokio::join!(projector.send(Command::Menu), answer(theirs, &[(MENU, "00")]));
    assert_eq!(sent, Ok(None));
    assert_eq!(projector.adjust::<Volume>(1).await.unwrap_err().kind(), ErrorKind::Link);
    assert_eq!(projector.toggle::<Mute>().await.unwrap_err().kind(), ErrorKind::Link);
    // Nothing can open it again, so a wait does not last until its deadline.
    let began = tokio::time::Instant::now();
    let error = projector.power_on(Wait::Yes).await.unwrap_err();
    assert!(error.to_string().contains("open a new stream"), "{error}");
    assert!(began.elapsed() < Duration::from_secs(10));
}
