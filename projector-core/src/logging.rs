//! The `log` crate's macros, for the lines of a client's driver. Each line begins with that client's port.

use core::fmt;

#[cfg(feature = "std")]
std::thread_local! {
    static PORT: core::cell::RefCell<Option<std::sync::Arc<str>>> = const { core::cell::RefCell::new(None) };
}

/// It displays as the port of the driver that is running on this thread, if there is one.
pub(crate) struct Prefix;

impl fmt::Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "std")]
        if let Ok(Some(port)) = PORT.try_with(|port| port.borrow().clone()) {
            return write!(f, "{port}: ");
        }
        f.write_str("")
    }
}

/// Holds the earlier name, since an observer or a link may use another client.
#[cfg(feature = "std")]
pub(crate) struct NamedPort(Option<std::sync::Arc<str>>);

/// This thread's lines begin with the name until the result is dropped.
#[cfg(feature = "std")]
pub(crate) fn name_port(name: Option<std::sync::Arc<str>>) -> NamedPort {
    NamedPort(PORT.try_with(|port| port.replace(name)).ok().flatten())
}

#[cfg(feature = "std")]
impl Drop for NamedPort {
    fn drop(&mut self) {
        let _ = PORT.try_with(|port| port.replace(self.0.take()));
    }
}

macro_rules! log_line {
    ($level:expr, $($message:tt)+) => { ::log::log!($level, "{}{}", $crate::logging::Prefix, format_args!($($message)+)) };
}

macro_rules! info {
    ($($message:tt)+) => { $crate::logging::log!(::log::Level::Info, $($message)+) };
}

macro_rules! debug {
    ($($message:tt)+) => { $crate::logging::log!(::log::Level::Debug, $($message)+) };
}

macro_rules! warning {
    ($($message:tt)+) => { $crate::logging::log!(::log::Level::Warn, $($message)+) };
}

pub(crate) use {debug, info, log_line as log, warning};
