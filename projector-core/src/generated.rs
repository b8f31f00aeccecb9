//! What generated code needs of this crate. It is not for anything else, and may change in any release.

pub use crate::typed::traits::Sealed;
pub use alloc::{borrow::Cow::Borrowed, string::String};
pub use projector_table as table;
#[cfg(feature = "serde")]
pub use serde;
#[cfg(feature = "std")]
pub use {crate::link::port_name, std::path::Path};

use crate::typed::traits::{Commands, UnknownByte};
use crate::{Error, ErrorKind, Model, Request, Result, Value, lookup, value};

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
    pub use crate::{__model_clients, __model_serde, Error, Model, Password, Request, Result, Value, generated, typed};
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

#[doc(hidden)]
#[macro_export]
macro_rules! __model_clients {
    ($commands:ty) => {
        $crate::__with_std! {
            /// Opens a port with the default options. Nothing is sent.
            #[inline]
            pub fn open(port: &str) -> $crate::Result<$crate::typed::Client<$commands>> {
                $crate::Projector::open(port, <$commands as $crate::typed::Commands>::model())?.typed()
            }

            /// The same for a port that is given as a path.
            #[inline]
            pub fn open_path(
                port: impl ::core::convert::AsRef<$crate::generated::Path>,
            ) -> $crate::Result<$crate::typed::Client<$commands>> {
                open($crate::generated::port_name(port.as_ref())?)
            }

            /// The same for async code, on any runtime. The port is text or a path.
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

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __model_serde {
    ($setting:ty) => {};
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

/// One of the commands that carry no value, by its name.
pub fn command<C: Commands + Copy>(all: &[C], name: &str) -> Result<C> {
    let row = Request::new(C::model(), name, &[])?.command();
    let is_meant = |command: &C| command.to_request().is_ok_and(|request| request.command() == row);
    all.iter().copied().find(is_meant).ok_or_else(|| Error::new(ErrorKind::BadValue, "this command takes a value"))
}
