//! A projector that follows a script of literal bytes, on virtual time. It shares nothing with the emulator.

use projector_core::emulator::{Emulator, Fault};
use projector_core::{Link, Model, Options, Projector, models};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub const POWER_ON: &str = "be ef 10 05 00 c6 ff 11 11 01 00 01";
pub const POWER_OFF: &str = "be ef 10 05 00 0c 3e 11 11 01 00 18";
pub const STATUS: &str = "be ef 10 05 00 46 7e 11 11 01 00 ff";
pub const MENU: &str = "be ef 10 05 00 c7 bf 11 11 01 00 02";
pub const UP: &str = "be ef 10 05 00 07 7e 11 11 01 00 03";
pub const LAMP: &str = "be ef 10 05 00 da 7f 11 11 01 00 2f";
pub const VOLUME: &str = "be ef 10 05 00 f2 7f 11 11 01 00 4f";
pub const VOLUME_12: &str = "be ef 10 06 00 18 db 11 11 02 00 68 0c";
/// One round of asking a model that is silent in standby.
pub const SILENCE: [(&str, &str); 4] = [(STATUS, ""), (STATUS, ""), (STATUS, ""), (LAMP, "")];
pub const CHATTER: &str = "be ef 10 09 00 70 17 33 33 05 00 d1 41 31 30 30";

pub fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

pub fn model(id: &str) -> &'static Model {
    models::find(id).unwrap()
}

/// CRC-16/MODBUS, bit by bit, as it travels.
pub fn crc(bytes: &[u8]) -> [u8; 2] {
    let shift = |crc: u16, _| if crc & 1 == 1 { (crc >> 1) ^ 0xa001 } else { crc >> 1 };
    bytes.iter().fold(0xffff, |crc, byte| (0..8).fold(crc ^ u16::from(*byte), shift)).to_be_bytes()
}

pub fn emulated(id: &str, faults: &[Fault]) -> (Projector, Emulator) {
    let emulator = Emulator::new(model(id)).with_virtual_time();
    emulator.set_faults(faults);
    (Options::new().attach(emulator.link(), model(id)).unwrap(), emulator)
}

struct State {
    steps: VecDeque<(String, String)>,
    output: VecDeque<(Duration, u8)>,
    start: Instant,
    now: Duration,
    sent_at: Vec<Duration>,
}

#[derive(Clone)]
pub struct Script(Arc<Mutex<State>>);

/// Each step is a frame that must be sent, and its reply. In a reply, `+16` is a pause of 16 ms.
pub fn scripted(id: &str, steps: &[(&str, &str)]) -> (Projector, Script) {
    scripted_with(Options::new(), id, steps)
}

pub fn scripted_with(options: Options, id: &str, steps: &[(&str, &str)]) -> (Projector, Script) {
    let steps = steps.iter().map(|(frame, reply)| (frame.to_string(), reply.to_string())).collect();
    let state = State { steps, output: VecDeque::new(), start: Instant::now(), now: Duration::ZERO, sent_at: vec![] };
    let script = Script(Arc::new(Mutex::new(state)));
    (options.attach(script.clone(), model(id)).unwrap(), script)
}

impl Script {
    pub fn say(&self, reply: &str) {
        let mut state = self.0.lock().unwrap();
        let mut due = state.output.back().map_or(state.now, |(last, _)| state.now.max(*last));
        for word in reply.split_whitespace() {
            match word.strip_prefix('+') {
                Some(pause) => due += Duration::from_millis(pause.parse().unwrap()),
                None => state.output.push_back((due, bytes(word)[0])),
            }
        }
    }

    /// Checks that every step was taken, and gives the virtual milliseconds that have passed.
    pub fn finish(&self) -> u128 {
        let state = self.0.lock().unwrap();
        assert!(state.steps.is_empty(), "never sent: {:?}", state.steps);
        state.now.as_millis()
    }

    pub fn sent_at(&self) -> Vec<u128> {
        self.0.lock().unwrap().sent_at.iter().map(Duration::as_millis).collect()
    }
}

impl Link for Script {
    fn send(&mut self, frame: &[u8]) -> std::io::Result<()> {
        let step = {
            let state = &mut *self.0.lock().unwrap();
            state.sent_at.push(state.now);
            state.steps.pop_front()
        };
        let (expected, reply) = step.unwrap_or_else(|| panic!("sent after the script's end: {frame:02x?}"));
        assert_eq!(frame, bytes(&expected), "expected {expected}, got {frame:02x?}");
        self.say(&reply);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> std::io::Result<usize> {
        let state = &mut *self.0.lock().unwrap();
        let limit = state.now + timeout;
        state.now = state.output.front().map_or(limit, |(due, _)| limit.min(state.now.max(*due)));
        let count = state.output.iter().take(buffer.len()).take_while(|(due, _)| *due <= state.now).count();
        buffer.iter_mut().zip(state.output.drain(..count)).for_each(|(slot, (_, byte))| *slot = byte);
        Ok(count)
    }

    fn now(&self) -> Instant {
        let state = self.0.lock().unwrap();
        state.start + state.now
    }
}
