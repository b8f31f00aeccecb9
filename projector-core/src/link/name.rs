//! What may name a port.

use crate::{Error, ErrorKind, Result};
use std::ffi::OsStr;
use std::ops::Deref;
use std::path::Path;

/// Text or a path, or whatever derefs to one: `"COM3"`, `&String`, `&Path`, `&PathBuf`.
///
/// The compiler works `Via` out by itself.
pub trait PortName<Via>: Sealed<Via> {}

pub trait Sealed<Via> {
    fn port_name(&self) -> &OsStr;
}

pub struct Itself;
pub struct Through<Via>(Via);

impl<Via, T: Sealed<Via> + ?Sized> PortName<Via> for T {}

impl Sealed<Itself> for str {
    fn port_name(&self) -> &OsStr {
        self.as_ref()
    }
}

impl Sealed<Itself> for OsStr {
    fn port_name(&self) -> &OsStr {
        self
    }
}

impl Sealed<Itself> for Path {
    fn port_name(&self) -> &OsStr {
        self.as_ref()
    }
}

impl<Via, T: Deref<Target: Sealed<Via>> + ?Sized> Sealed<Through<Via>> for T {
    fn port_name(&self) -> &OsStr {
        (**self).port_name()
    }
}

pub(crate) fn text_of<Via>(port: &(impl PortName<Via> + ?Sized)) -> Result<&str> {
    let name = port.port_name();
    name.to_str().ok_or_else(|| {
        Error::new(ErrorKind::BadValue, format!("the port {name:?} is not UTF-8; give a link to it that is"))
    })
}
