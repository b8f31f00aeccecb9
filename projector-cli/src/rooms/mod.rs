//! Projectors and scenes by name.

mod add;
mod find;
mod list;
mod parse;
mod scenes;

pub use add::{NewRoom, add, load_or_empty};
pub use find::{SYSTEM_FILE, open, path};
pub use list::list;
pub use parse::Rooms;
pub use scenes::{Scene, Scenes};
