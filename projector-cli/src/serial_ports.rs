//! This computer's serial ports, under names that outlast a restart.

use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::output::{Stream, Tone, paint, print, print_json, print_stderr};
use projector_codegen::text::tidy;
use serialport::SerialPortType;
use std::collections::HashMap;
use std::path::Path;

pub struct SerialPortEntry {
    pub name: String,
    /// The name to keep in a file. Linux numbers its adapters anew at every start.
    pub stable_name: String,
    /// What the adapter calls itself.
    pub product: Option<String>,
    serial_number: Option<String>,
}

pub fn all() -> Vec<SerialPortEntry> {
    let names = projector_core::ports();
    // The core knows where asking would fail.
    let details = if names.is_empty() { Vec::new() } else { serialport::available_ports().unwrap_or_default() };
    let port = |name: String| {
        let usb = details.iter().find_map(|found| match &found.port_type {
            SerialPortType::UsbPort(usb) if found.port_name == name => Some(usb.clone()),
            _ => None,
        });
        let (product, serial_number) = usb.map(|usb| (usb.product, usb.serial_number)).unwrap_or_default();
        SerialPortEntry { stable_name: name.clone(), name, product: product.as_deref().map(tidy), serial_number }
    };
    let mut ports: Vec<_> = names.into_iter().map(port).collect();
    assign_stable_names(&mut ports, &links(Path::new("/dev/serial/by-id")), &links(Path::new("/dev/serial/by-path")));
    ports
}

/// From each device to a link to it in this folder.
fn links(folder: &Path) -> HashMap<String, String> {
    let mut links: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    // Of two links to one device, the first is kept.
    links.sort_by(|a, b| b.cmp(a));
    let pair = |link: &Path| Some((link.canonicalize().ok()?.to_str()?.into(), link.to_str()?.into()));
    links.iter().filter_map(|link| pair(link)).collect()
}

/// Adapters without a serial number of their own share one link by id, which goes to whichever came last.
fn assign_stable_names(
    ports: &mut [SerialPortEntry],
    by_id: &HashMap<String, String>,
    by_path: &HashMap<String, String>,
) {
    let unlinked = ports.iter().filter(|port| !by_id.contains_key(&port.name));
    let shared: Vec<_> = unlinked.map(|port| port.serial_number.clone()).chain([None]).collect();
    for port in ports {
        let own_id = by_id.get(&port.name).filter(|_| !shared.contains(&port.serial_number));
        port.stable_name.clone_from(own_id.or(by_path.get(&port.name)).unwrap_or(&port.name));
    }
}

impl SerialPortEntry {
    /// What tells it from the others, besides its stable name.
    pub fn description(&self) -> String {
        let now = (self.name != self.stable_name).then(|| format!("now {}", self.name));
        self.product.iter().cloned().chain(now).collect::<Vec<_>>().join(", ")
    }
}

pub fn list(global: &GlobalArgs) -> CliResult {
    let ports = all();
    if ports.is_empty() && !global.json {
        print_stderr("no serial port was found; plug an adapter in, or try --port emulator");
    }
    if Stream::Out.is_terminal() && !global.json {
        let entry =
            |port: &SerialPortEntry| format!("{}\n  {}", port.stable_name, paint(Tone::Dim, port.description()));
        return ports
            .iter()
            .try_for_each(|port| print(if port.description().is_empty() { port.name.clone() } else { entry(port) }));
    }
    for port in ports.iter().filter(|port| port.name != port.stable_name) {
        print_stderr(format_args!("note: the stable name of {} is {}", port.name, port.stable_name));
    }
    let mut names = ports.into_iter().map(|port| port.name);
    if global.json { print_json(names.collect::<Vec<_>>()) } else { names.try_for_each(print) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_by_id_is_used_only_if_no_other_adapter_can_take_it() {
        let serial_numbers = [Some("FT1"), None, None, Some("0001"), Some("0001"), None];
        let port = |(at, serial): (usize, &Option<&str>)| SerialPortEntry {
            name: format!("tty{at}"),
            stable_name: String::new(),
            product: None,
            serial_number: serial.map(Into::into),
        };
        let mut ports: Vec<_> = serial_numbers.iter().enumerate().map(port).collect();
        let links =
            |kind: &str, to: &[usize]| to.iter().map(|at| (format!("tty{at}"), format!("{kind}{at}"))).collect();
        assign_stable_names(&mut ports, &links("id", &[0, 2, 4]), &links("path", &[0, 1, 2, 3, 4]));
        let stable_name: Vec<_> = ports.iter().map(|port| port.stable_name.as_str()).collect();
        assert_eq!(stable_name, ["id0", "path1", "path2", "path3", "path4", "tty5"]);
    }
}
