//! Whether the process at the other end of a socket may use a port.

use crate::link::Endpoint;
use socket2::Socket;
use std::ffi::CStr;
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

const READ_AND_WRITE: u32 = 0o6;
const SEARCH: u32 = 0o1;
const MAX_GROUPS: usize = 4096;
const ROOT: u32 = 0;
/// The groups that own the serial ports, on one distribution or another.
const SERIAL_GROUPS: [&CStr; 2] = [c"dialout", c"uucp"];

/// The tags of the entries in `system.posix_acl_access`, which follow a header of four bytes.
const NAMED_USER: u16 = 0x02;
const OWNING_GROUP: u16 = 0x04;
const NAMED_GROUP: u16 = 0x08;

struct User {
    id: u32,
    groups: Vec<u32>,
}

struct AclEntry {
    tag: u16,
    rights: u32,
    id: u32,
}

/// A device goes by the rules that Linux applies to opening it. A bridge has no rules of its own, so it counts as a
/// serial port that this user owns.
pub(super) fn is_trusted(socket: &Socket, endpoint: &Endpoint) -> bool {
    let [_process, id, group] = socket_option(socket, libc::SO_PEERCRED)[..] else { return false };
    if id == ROOT {
        return true;
    }
    let mut user = User { id, groups: socket_option(socket, libc::SO_PEERGROUPS) };
    user.groups.push(group);
    match endpoint {
        Endpoint::Device(device) => {
            device.ancestors().skip(1).all(|folder| user.may(SEARCH, folder)) && user.may(READ_AND_WRITE, device)
        }
        Endpoint::Bridge(_) => {
            id == rustix::process::geteuid().as_raw()
                || SERIAL_GROUPS.into_iter().filter_map(group_id).any(|group| user.groups.contains(&group))
        }
    }
}

#[allow(unsafe_code, reason = "no safe wrapper looks a group up")]
fn group_id(name: &CStr) -> Option<u32> {
    let (mut buffer, mut found) = (vec![0; 1 << 16], std::ptr::null_mut());
    // SAFETY: zeros are a valid group, and the call writes only to it, to `found` and within the buffer.
    unsafe {
        let mut group: libc::group = std::mem::zeroed();
        libc::getgrnam_r(name.as_ptr(), &raw mut group, buffer.as_mut_ptr(), buffer.len(), &raw mut found);
        if found.is_null() { None } else { Some(group.gr_gid) }
    }
}

/// An option that is a list of ids. Empty if it cannot be read.
#[allow(unsafe_code, reason = "no safe wrapper has the peer's groups")]
fn socket_option(socket: &Socket, option: libc::c_int) -> Vec<u32> {
    let mut ids = vec![0; MAX_GROUPS];
    let mut bytes = size_of_val(ids.as_slice()) as libc::socklen_t;
    // SAFETY: the socket is open, and the call writes at most `bytes` bytes to the buffer, which is that long.
    let status = unsafe {
        let buffer = ids.as_mut_ptr().cast();
        libc::getsockopt(socket.as_raw_fd(), libc::SOL_SOCKET, option, buffer, &raw mut bytes)
    };
    ids.truncate(if status == 0 { bytes as usize / size_of::<u32>() } else { 0 });
    ids
}

/// A desktop gives the user at its screen a serial port through this list.
fn access_control_list(path: &Path) -> Vec<AclEntry> {
    let mut buffer = [0; 4096];
    let len = rustix::fs::getxattr(path, "system.posix_acl_access", &mut buffer[..]).unwrap_or(0);
    let entry = |&[tag_low, tag_high, rights, _, id @ ..]: &[u8; 8]| AclEntry {
        tag: u16::from_le_bytes([tag_low, tag_high]),
        rights: rights.into(),
        id: u32::from_le_bytes(id),
    };
    buffer.get(4..len).unwrap_or_default().as_chunks().0.iter().map(entry).collect()
}

impl User {
    fn may(&self, wanted: u32, path: &Path) -> bool {
        let Ok(file) = path.metadata() else { return false };
        let grants = |rights: u32| rights & wanted == wanted;
        // With a list, the group's bits are the most that any of its entries can grant.
        let (owner_rights, mask, other_rights) = (file.mode() >> 6, file.mode() >> 3, file.mode());
        if file.uid() == self.id {
            return grants(owner_rights);
        }
        let mut list = access_control_list(path);
        if list.is_empty() {
            list.push(AclEntry { tag: OWNING_GROUP, rights: mask, id: 0 });
        }
        if let Some(own) = list.iter().find(|entry| entry.tag == NAMED_USER && entry.id == self.id) {
            return grants(own.rights & mask);
        }
        list.retain(|entry| match entry.tag {
            OWNING_GROUP => self.groups.contains(&file.gid()),
            NAMED_GROUP => self.groups.contains(&entry.id),
            _ => false,
        });
        if list.is_empty() { grants(other_rights) } else { list.iter().any(|entry| grants(entry.rights & mask)) }
    }
}
