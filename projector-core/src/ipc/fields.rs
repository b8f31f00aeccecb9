//! A value as a line of text, with a tab between its fields. An enum begins with its variant, and a list with its length.
//!
//! serde would do this too, but its code for these types adds seconds to the build of every dependent. And serde_json must
//! stay out of this crate: its `PartialEq` for the integers would break type inference in those programs.

use crate::Model;
use std::fmt::Write;
use std::io;
use std::str::{FromStr, Split};
use std::time::Duration;

const SEPARATOR: char = '\t';
const ESCAPES: [(&str, &str); 3] = [("%", "%25"), ("\t", "%09"), ("\n", "%0a")];

pub(crate) trait Pack: Sized {
    fn pack(&self, line: &mut String);
    fn unpack(fields: &mut Fields) -> Option<Self>;
}

/// Who has written a line.
#[derive(Clone, Copy)]
pub(crate) enum Sender {
    /// Its text has to arrive as it was checked.
    Client,
    /// Its text may reach a terminal.
    Service,
}

/// What is left of a line that is being read.
pub(crate) struct Fields<'a> {
    rest: Split<'a, char>,
    sender: Sender,
    /// The receiver's table, in which names are found again.
    pub model: Option<&'static Model>,
}

impl<'a> Fields<'a> {
    pub fn next(&mut self) -> Option<&'a str> {
        self.rest.next()
    }

    pub fn parse<T: FromStr>(&mut self) -> Option<T> {
        self.next()?.parse().ok()
    }
}

pub(super) fn pack_text(text: &str, line: &mut String) {
    line.push_str(&ESCAPES.iter().fold(text.to_owned(), |text, (plain, escaped)| text.replace(plain, escaped)));
    line.push(SEPARATOR);
}

pub(crate) fn to_line(message: &impl Pack) -> String {
    let mut line = String::new();
    message.pack(&mut line);
    line
}

/// Further fields are ignored, so that a later release can add to its first words.
pub(crate) fn from_line<T: Pack>(line: &str, sender: Sender, model: Option<&'static Model>) -> io::Result<T> {
    T::unpack(&mut Fields { rest: line.split(SEPARATOR), sender, model }).ok_or(io::ErrorKind::InvalidData.into())
}

/// A variant that is missing here does not compile.
macro_rules! pack_enum {
    ($type:ty { $($variant:ident $(($($field:ident),*))? $({ $($named:ident),* })?),* $(,)? }) => {
        impl Pack for $type {
            fn pack(&self, line: &mut String) {
                match self {
                    $(Self::$variant $(($($field),*))? $({ $($named),* })? => {
                        pack_text(stringify!($variant), line);
                        $($($field.pack(line);)*)?
                        $($($named.pack(line);)*)?
                    })*
                }
            }

            fn unpack(fields: &mut Fields) -> Option<Self> {
                match fields.next()? {
                    $(stringify!($variant) => {
                        $($(let $field = Pack::unpack(fields)?;)*)?
                        $($(let $named = Pack::unpack(fields)?;)*)?
                        Some(Self::$variant $(($($field),*))? $({ $($named),* })?)
                    })*
                    _ => None,
                }
            }
        }
    };
}

/// A field that is missing here does not compile.
macro_rules! pack_struct {
    ($type:ty { $($field:tt),* $(,)? }) => {
        impl Pack for $type {
            fn pack(&self, line: &mut String) {
                $(self.$field.pack(line);)*
            }

            fn unpack(fields: &mut Fields) -> Option<Self> {
                Some(Self { $($field: Pack::unpack(fields)?),* })
            }
        }
    };
}

pub(super) use {pack_enum, pack_struct};

macro_rules! pack_as_displayed {
    ($($type:ty),*) => {$(
        impl Pack for $type {
            fn pack(&self, line: &mut String) {
                let _ = write!(line, "{self}{SEPARATOR}");
            }

            fn unpack(fields: &mut Fields) -> Option<Self> {
                fields.parse()
            }
        }
    )*};
}

pack_as_displayed!(bool, u8, u32, u64, usize, i64);

impl Pack for String {
    fn pack(&self, line: &mut String) {
        pack_text(self, line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        let text =
            ESCAPES.iter().rfold(fields.next()?.to_owned(), |text, (plain, escaped)| text.replace(escaped, plain));
        Some(match fields.sender {
            Sender::Client => text,
            Sender::Service => text.replace(char::is_control, "\u{fffd}"),
        })
    }
}

impl Pack for Duration {
    fn pack(&self, line: &mut String) {
        (self.as_secs(), self.subsec_nanos()).pack(line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        Self::from_secs(fields.parse()?).checked_add(Self::from_nanos(fields.parse()?))
    }
}

pub(super) fn pack_list<T: Pack>(items: &[T], line: &mut String) {
    items.len().pack(line);
    for item in items {
        item.pack(line);
    }
}

impl<T: Pack> Pack for Vec<T> {
    fn pack(&self, line: &mut String) {
        pack_list(self, line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        // The length is the other side's word, so no room is reserved for it.
        let mut items = Self::new();
        for _ in 0..usize::unpack(fields)? {
            items.push(T::unpack(fields)?);
        }
        Some(items)
    }
}

impl<T: Pack> Pack for Option<T> {
    fn pack(&self, line: &mut String) {
        pack_list(self.as_slice(), line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        match usize::unpack(fields)? {
            0 => Some(None),
            1 => T::unpack(fields).map(Some),
            _ => None,
        }
    }
}

impl<T: Pack, E: Pack> Pack for Result<T, E> {
    fn pack(&self, line: &mut String) {
        self.is_ok().pack(line);
        match self {
            Ok(value) => value.pack(line),
            Err(error) => error.pack(line),
        }
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        if bool::unpack(fields)? { T::unpack(fields).map(Ok) } else { E::unpack(fields).map(Err) }
    }
}

impl<A: Pack, B: Pack> Pack for (A, B) {
    fn pack(&self, line: &mut String) {
        self.0.pack(line);
        self.1.pack(line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        Some((A::unpack(fields)?, B::unpack(fields)?))
    }
}
