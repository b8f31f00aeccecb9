//! Projectors and scenes by name.

mod add;
mod file;
mod list;
mod scenes;
mod select;

pub use add::{Entry, add, so_far};
pub use file::Rooms;
pub use list::list;
pub use scenes::{Scene, Scenes};
pub use select::{SYSTEM_FILE, open, path};
