//! What generated code needs of this crate. It is not for anything else, and may change in any release.

pub use crate::client::typed::traits::Sealed;
pub use crate::protocol::request::write_command;
pub use alloc::{borrow::Cow::Borrowed, string::String};
pub use projector_table as table;
#[cfg(feature = "serde")]
pub use serde;
#[cfg(feature = "tokio")]
pub use tokio::io::{AsyncRead, AsyncWrite};
#[cfg(feature = "std")]
pub use {crate::link::port_name, std::path::Path};

use super::lookup;
use crate::client::typed::traits::{Commands, UnknownByte, check_model};
use crate::protocol::value;
use crate::{Error, ErrorKind, Model, Password, Request, RequestDecoder, Result, Value};
use alloc::{format, string::ToString, vec, vec::Vec};
use projector_table::PASSWORD_LEN;

/// Makes the module in which it stands the typed module of a model that your build script has generated.
///
/// The name is the model's id, or its file's name without `.yaml`. The module then has all that those in
/// [`models`](crate::models) have.
///
/// ```ignore
/// // build.rs, with projector-codegen as a build dependency
/// projector_codegen::generate("x100.yaml").unwrap();
///
/// // src/main.rs
/// mod x100 {
///     projector_core::include_model!("x100");
/// }
/// let mut projector = x100::open("emulator")?;
/// projector.set(x100::Volume::new(30)?)?;
/// ```
#[macro_export]
macro_rules! include_model {
    ($name:literal) => {
        use $crate::generated::core as __core;
        include!(concat!(
            env!("OUT_DIR", "call projector_codegen::generate in this package's build.rs"),
            "/projector-model-",
            $name,
            ".rs"
        ));
    };
}

/// What generated code uses of this crate, under whatever name its user has given it.
pub mod core {
    pub use crate::{
        __command_serde, __model_clients, __model_serde, Error, Model, Password, Request, RequestDecoder, Result,
        Value, generated, typed,
    };
}

#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($item:item)*) => { $($item)* };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($item:item)*) => {};
}

#[cfg(feature = "tokio")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_tokio {
    ($($item:item)*) => { $($item)* };
}

#[cfg(not(feature = "tokio"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_tokio {
    ($($item:item)*) => {};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __model_clients {
    ($commands:ty) => {
        $crate::__with_tokio! {
            /// A client on a stream of tokio's, which runs on the caller's task. Nothing is sent.
            #[inline]
            pub fn attach_tokio<S>(stream: S) -> $crate::embedded::TokioClient<$commands, S>
            where
                S: $crate::generated::AsyncRead + $crate::generated::AsyncWrite + ::core::marker::Unpin,
            {
                $crate::embedded::TokioClient::attach_tokio(stream)
            }
        }

        $crate::__with_std! {
            /// Opens a port with the default options. Nothing is sent.
            ///
            /// # Errors
            /// `BadValue` if the name is not that of a port, and `Link` if the port cannot be opened.
            #[inline]
            pub fn open(port: &str) -> $crate::Result<$crate::typed::Client<$commands>> {
                $crate::Projector::open(port, <$commands as $crate::typed::Commands>::model())?.typed()
            }

            /// The same for a port that is given as a path.
            ///
            /// # Errors
            /// As for [`open`].
            #[inline]
            pub fn open_path(
                port: impl ::core::convert::AsRef<$crate::generated::Path>,
            ) -> $crate::Result<$crate::typed::Client<$commands>> {
                open($crate::generated::port_name(port.as_ref())?)
            }

            /// The same for async code, on any runtime. The port is text or a path.
            ///
            /// # Errors
            /// As for [`open`].
            #[inline]
            pub async fn open_async(
                port: impl ::core::convert::AsRef<$crate::generated::Path>,
            ) -> $crate::Result<$crate::typed::AsyncClient<$commands>> {
                let port = $crate::generated::port_name(port.as_ref())?;
                $crate::AsyncProjector::open(port, <$commands as $crate::typed::Commands>::model()).await?.typed()
            }
        }
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __model_serde {
    ($setting:ty) => {
        impl $crate::generated::serde::Serialize for $setting {
            fn serialize<S: $crate::generated::serde::Serializer>(
                &self,
                to: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                $crate::generated::serde::Serialize::serialize(&$crate::Value::from(*self), to)
            }
        }

        impl<'de> $crate::generated::serde::Deserialize<'de> for $setting {
            fn deserialize<D: $crate::generated::serde::Deserializer<'de>>(
                from: D,
            ) -> ::core::result::Result<Self, D::Error> {
                let value: $crate::Value = $crate::generated::serde::Deserialize::deserialize(from)?;
                ::core::convert::TryFrom::try_from(value).map_err($crate::generated::serde::de::Error::custom)
            }
        }
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __command_serde {
    ($commands:ty) => {
        /// As it is displayed, except that a password is its four bytes in hex, as in `0x31323334`.
        impl $crate::generated::serde::Serialize for $commands {
            fn serialize<S: $crate::generated::serde::Serializer>(
                &self,
                to: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                let request = self.request().map_err($crate::generated::serde::ser::Error::custom)?;
                to.serialize_str(&$crate::generated::whole_text(&request))
            }
        }

        impl<'de> $crate::generated::serde::Deserialize<'de> for $commands {
            fn deserialize<D: $crate::generated::serde::Deserializer<'de>>(
                from: D,
            ) -> ::core::result::Result<Self, D::Error> {
                let text: $crate::generated::String = $crate::generated::serde::Deserialize::deserialize(from)?;
                text.parse().map_err($crate::generated::serde::de::Error::custom)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __model_serde {
    ($setting:ty) => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __command_serde {
    ($commands:ty) => {};
}

/// The number, if it is in the setting's range.
pub fn number<N: TryFrom<i64>>(model: &'static Model, name: &str, given: &Value) -> Result<N> {
    let number = lookup::value(model, lookup::setting(model, name)?, given)?.as_number().unwrap_or_default();
    N::try_from(number).map_err(|_| Error::new(ErrorKind::BadValue, "this number does not fit the setting's type"))
}

/// The variant for a value. `all` has one for each of the setting's choices, in their order.
pub fn choice<T: Copy>(
    model: &'static Model,
    name: &str,
    given: &Value,
    all: &[T],
    unknown: fn(UnknownByte) -> T,
) -> Result<T> {
    if let Some(byte) = UnknownByte::of(given) {
        return Ok(unknown(byte));
    }
    Ok(all[place_of_choice(model, name, given)?])
}

/// Apart from `choice`, so that it is compiled once and not for each type.
fn place_of_choice(model: &'static Model, name: &str, given: &Value) -> Result<usize> {
    let setting = lookup::setting(model, name)?;
    let name = value::check(model, setting, given, setting.choices().iter())?.name();
    Ok(setting.choices().iter().position(|choice| Some(choice.name()) == name).unwrap_or_default())
}

/// The value that a user's text names. The text that shows an unknown byte names none.
pub fn parsed(model: &'static Model, name: &str, text: &str) -> Result<Value> {
    let setting = lookup::setting(model, name)?;
    value::check(model, setting, &text.into(), setting.choices().iter())
}

/// A command's name, and after a space what it carries.
pub fn parse_request(model: &'static Model, text: &str) -> Result<Request> {
    let (name, rest) = match text.trim().split_once(char::is_whitespace) {
        Some(parts) if model.command(text).is_none() => parts,
        _ => return Request::new(model, text, &[]),
    };
    let values: Vec<_> = match lookup::command(model, name)?.passwords() {
        0 => vec![rest.trim().into()],
        _ => rest.split_whitespace().map(parse_password).collect::<Result<_>>()?,
    };
    Request::new(model, name, &values)
}

fn parse_password(word: &str) -> Result<Value> {
    if word == "****" {
        return Err(Error::new(
            ErrorKind::BadValue,
            "`****` hides a password; give the password, or its bytes as 0x31323334",
        ));
    }
    let is_whole = |hex: &&str| hex.len() == 2 * PASSWORD_LEN && hex.bytes().all(|digit| digit.is_ascii_hexdigit());
    match word.strip_prefix("0x").filter(is_whole).map(|hex| u32::from_str_radix(hex, 16)) {
        Some(Ok(bytes)) => Ok(Password::from_bytes(bytes.to_be_bytes()).into()),
        _ => Ok(word.into()),
    }
}

/// The text from which [`parse_request`] gives the request back, passwords included.
pub fn whole_text(request: &Request) -> String {
    if request.command.passwords() == 0 {
        return request.to_string();
    }
    let mut text = String::from(request.command.name());
    for place in 0..request.command.passwords() {
        text += &format!(" {:#010x}", u32::from_be_bytes(password(request, place).to_bytes()));
    }
    text
}

pub fn decoder<C: Commands>() -> RequestDecoder<C> {
    RequestDecoder::converting(C::model(), C::from_request)
}

/// The code of a request, if that is for this model.
pub fn code<C: Commands>(request: &Request) -> Result<u8> {
    check_model::<C>(request.model).map(|()| request.command.code())
}

pub fn written<T: TryFrom<Value, Error = Error>>(request: &Request) -> Result<T> {
    let setting = request.model.written_by(request.command).ok_or_else(unlisted)?;
    Value::from_bytes(setting, &request.value).try_into()
}

pub fn password(request: &Request, place: usize) -> Password {
    Password::from_bytes(request.value.as_chunks().0.get(place).copied().unwrap_or_default())
}

pub fn unlisted() -> Error {
    Error::new(ErrorKind::Unsupported, "this model has no such command")
}
