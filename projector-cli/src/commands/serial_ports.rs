//! `projector ports`: this computer's serial ports, with names that stay the same after a reboot.

use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::support::output::{Stream, Tone, paint, print, print_json, print_stderr};
use projector_table::text::tidy;
use serde_json::Value as Json;
use serialport::SerialPortType;
use std::collections::HashMap;
use std::path::Path;

pub struct SerialPortEntry {
    pub name: String,
    /// The name to save in a file. Linux may number its adapters differently at each boot.
    pub stable_name: String,
    /// The USB product string.
    pub product: Option<String>,
    serial_number: Option<String>,
}

pub fn all() -> Vec<SerialPortEntry> {
    let names = projector_core::ports();
    // The core returns no names on a system where enumerating ports would fail.
    let details = if names.is_empty() { Vec::new() } else { serialport::available_ports().unwrap_or_default() };
    let mut ports = Vec::new();
    for name in names {
        let usb = details.iter().find_map(|found| match &found.port_type {
            SerialPortType::UsbPort(usb) if found.port_name == name => Some(usb),
            _ => None,
        });
        ports.push(SerialPortEntry {
            stable_name: name.clone(),
            name,
            product: usb.and_then(|usb| usb.product.as_deref()).map(tidy),
            serial_number: usb.and_then(|usb| usb.serial_number.clone()),
        });
    }
    let by_id = symlinks_by_device(Path::new("/dev/serial/by-id"));
    let by_path = symlinks_by_device(Path::new("/dev/serial/by-path"));
    assign_stable_names(&mut ports, &by_id, &by_path);
    ports
}

/// Maps each device to a symbolic link to it in `folder`. If there are several, the first in sorted order is used.
fn symlinks_by_device(folder: &Path) -> HashMap<String, String> {
    let mut by_device = HashMap::new();
    let Ok(entries) = folder.read_dir() else { return by_device };
    let mut links: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    links.sort();
    for link in links {
        if let Ok(device) = link.canonicalize()
            && let (Some(device), Some(link)) = (device.to_str(), link.to_str())
        {
            by_device.entry(device.into()).or_insert_with(|| link.into());
        }
    }
    by_device
}

/// Prefers a port's link in `by-id`, and then its link in `by-path`.
///
/// Adapters with the same serial number, or with none, compete for one link in `by-id`, which goes to the last that
/// was plugged in. Such a link is not stable.
fn assign_stable_names(
    ports: &mut [SerialPortEntry],
    by_id: &HashMap<String, String>,
    by_path: &HashMap<String, String>,
) {
    let without_link = ports.iter().filter(|port| !by_id.contains_key(&port.name));
    let shared_serials: Vec<_> = without_link.filter_map(|port| port.serial_number.clone()).collect();
    for port in ports {
        let has_unique_serial = port.serial_number.as_ref().is_some_and(|serial| !shared_serials.contains(serial));
        let id_link = if has_unique_serial { by_id.get(&port.name) } else { None };
        port.stable_name.clone_from(id_link.or(by_path.get(&port.name)).unwrap_or(&port.name));
    }
}

impl SerialPortEntry {
    /// The product string, and the current device name if that differs from the stable name. It may be empty.
    pub fn description(&self) -> String {
        let mut parts = Vec::from_iter(self.product.clone());
        if self.name != self.stable_name {
            parts.push(format!("now {}", self.name));
        }
        parts.join(", ")
    }
}

pub fn list(global: &GlobalArgs) -> CliResult {
    let ports = all();
    if ports.is_empty() && !global.json {
        print_stderr("no serial port was found; plug an adapter in, or try --port emulator");
        if cfg!(target_os = "linux") {
            print_stderr("if one is plugged in, see `sudo dmesg`: brltty takes CH340 adapters for braille displays");
        }
    }
    if Stream::Out.is_terminal() && !global.json {
        for port in &ports {
            let description = port.description();
            if description.is_empty() {
                print(&port.name)?;
            } else {
                print(format_args!("{}\n  {}", port.stable_name, paint(Tone::Dim, description)))?;
            }
        }
        return Ok(());
    }
    for port in &ports {
        if port.name != port.stable_name {
            print_stderr(format_args!("note: the stable name of {} is {}", port.name, port.stable_name));
        }
    }
    if global.json {
        return print_json(ports.into_iter().map(|port| port.name).collect::<Json>());
    }
    for port in ports {
        print(port.name)?;
    }
    Ok(())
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
