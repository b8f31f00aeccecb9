//! A serial-to-network bridge that speaks telnet with the COM port option (RFC 854, RFC 2217).

use super::{link_trait::Link, tcp::Tcp, waiter::Waiter};
use std::io::{self, ErrorKind};
use std::time::Duration;

const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const BEGIN: u8 = 250;
const END: u8 = 240;

const BINARY: u8 = 0;
const NO_GO_AHEAD: u8 = 3;
const COM_PORT: u8 = 44;
const OPTIONS: [u8; 3] = [BINARY, NO_GO_AHEAD, COM_PORT];

const SET_BAUD: u8 = 1;
/// Eight data bits, no parity, one stop bit, no flow control.
const LINE_SETTINGS: [[u8; 2]; 4] = [[2, 8], [3, 1], [4, 1], [5, 1]];
const SERVER_OFFSET: u8 = 100;
const MAX_SUBNEGOTIATION: usize = 16;

pub(super) fn is_negotiation(bytes: &[u8]) -> bool {
    matches!(bytes, [IAC, WILL..=DONT, ..])
}

#[derive(Clone, Copy)]
enum TelnetState {
    Data,
    Command,
    Option(u8),
    Sub,
    SubCommand,
}

pub(super) struct Rfc2217 {
    tcp: Tcp,
    state: TelnetState,
    sub: Vec<u8>,
    accepted: Option<bool>,
    baud: Option<u32>,
}

fn escaped(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().flat_map(|byte| std::iter::repeat_n(*byte, if *byte == IAC { 2 } else { 1 }))
}

impl Rfc2217 {
    /// `awaits_baud` is false for a bridge that is known not to confirm the baud rate.
    pub fn negotiate(tcp: Tcp, baud: u32, awaits_baud: bool, wait: Waiter) -> io::Result<Self> {
        let mut link = Self { tcp, state: TelnetState::Data, sub: Vec::new(), accepted: None, baud: None };
        let offers = [[IAC, WILL, BINARY], [IAC, DO, BINARY], [IAC, WILL, NO_GO_AHEAD], [IAC, DO, NO_GO_AHEAD]];
        link.tcp.send(&[offers.as_flattened(), &[IAC, WILL, COM_PORT]].concat())?;
        if link.wait_for(wait, |link| link.accepted)? != Some(true) {
            let message =
                "the bridge does not speak RFC 2217; switch that on in the bridge, or use tcp:// if it is raw";
            return Err(io::Error::new(ErrorKind::InvalidData, message));
        }
        let speed = [&[SET_BAUD][..], &baud.to_be_bytes()].concat();
        let mut requests = Vec::new();
        for setting in LINE_SETTINGS.iter().map(|setting| &setting[..]).chain([&speed[..]]) {
            requests.extend([IAC, BEGIN, COM_PORT].into_iter().chain(escaped(setting)).chain([IAC, END]));
        }
        link.tcp.send(&requests)?;
        // Some bridges obey without confirming.
        let wait = Waiter { timeout: if awaits_baud { wait.timeout } else { Duration::ZERO }, ..wait };
        match link.wait_for(wait, |link| link.baud)? {
            Some(other) if other != baud => {
                let message = format!("the bridge stays at {other} baud; set its serial side to {baud}");
                Err(io::Error::new(ErrorKind::InvalidData, message))
            }
            _ => Ok(link),
        }
    }

    pub fn has_confirmed_baud(&self) -> bool {
        self.baud.is_some()
    }

    pub fn tcp(&self) -> &Tcp {
        &self.tcp
    }

    fn wait_for<T>(&mut self, wait: Waiter, outcome: impl Fn(&Self) -> Option<T>) -> io::Result<Option<T>> {
        wait.repeat(|slice| {
            // Data before the first request is stale.
            self.receive(&mut [0; 256], slice)?;
            Ok(outcome(self))
        })
    }

    /// Takes one byte from the network, and gives it back if it is data.
    fn filter(&mut self, byte: u8) -> io::Result<Option<u8>> {
        let mut data = None;
        self.state = match (self.state, byte) {
            (TelnetState::Data, IAC) => TelnetState::Command,
            (TelnetState::Data, _) | (TelnetState::Command, IAC) => {
                data = Some(byte);
                TelnetState::Data
            }
            (TelnetState::Command, WILL..=DONT) => TelnetState::Option(byte),
            (TelnetState::Command, BEGIN) => {
                self.sub.clear();
                TelnetState::Sub
            }
            (TelnetState::Command, _) => TelnetState::Data,
            (TelnetState::Option(verb), option) => {
                self.answer(verb, option)?;
                TelnetState::Data
            }
            (TelnetState::Sub, IAC) => TelnetState::SubCommand,
            (TelnetState::Sub, _) | (TelnetState::SubCommand, IAC) => {
                self.sub.extend((self.sub.len() < MAX_SUBNEGOTIATION).then_some(byte));
                TelnetState::Sub
            }
            (TelnetState::SubCommand, _) => {
                if let Some(speed) = self.sub.strip_prefix(&[COM_PORT, SERVER_OFFSET + SET_BAUD]) {
                    self.baud = speed.try_into().ok().map(u32::from_be_bytes);
                }
                TelnetState::Data
            }
        };
        Ok(data)
    }

    fn answer(&mut self, verb: u8, option: u8) -> io::Result<()> {
        match (verb, option) {
            (DO | DONT, COM_PORT) => self.accepted = Some(verb == DO),
            // It would add a byte after each 0d, or drop the top bits.
            (DONT | WONT, BINARY) => {
                let message = "the bridge refuses binary mode, and would alter bytes; switch that on in the bridge, or \
                               set it to raw and use tcp://";
                return Err(io::Error::new(ErrorKind::InvalidData, message));
            }
            // Ours were offered at the start; to answer them again would loop.
            _ if OPTIONS.contains(&option) => {}
            (DO, _) => self.tcp.send(&[IAC, WONT, option])?,
            (WILL, _) => self.tcp.send(&[IAC, DONT, option])?,
            _ => {}
        }
        Ok(())
    }
}

impl Link for Rfc2217 {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.tcp.send(&escaped(bytes).collect::<Vec<_>>())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut kept = 0;
        for at in 0..self.tcp.receive(buffer, timeout)? {
            if let Some(byte) = self.filter(buffer[at])? {
                buffer[kept] = byte;
                kept += 1;
            }
        }
        Ok(kept)
    }
}
