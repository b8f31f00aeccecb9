//! The protocol: values and requests as bytes, replies matched with their requests, and one exchange of the two.

pub mod capture;
#[cfg(any(feature = "std", feature = "embedded"))]
#[cfg_attr(not(feature = "sharing"), allow(dead_code, unused_imports, reason = "a UART needs less than a bridge"))]
pub mod exchange;
pub mod power_state;
pub mod request;
pub mod request_decoder;
pub mod value;
pub mod wire;
