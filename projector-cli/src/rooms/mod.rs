//! The rooms file, `rooms.toml`, which names projectors and scenes.

mod add;
mod find;
mod list;
mod parse;
mod scenes;
pub mod select_target;
mod system_files;
pub mod target;

pub use add::{NewRoom, add, load_or_empty};
pub use find::{has_system_folder, open, path};
pub use list::list;
pub use parse::{Rooms, load};
pub use scenes::{Scene, Scenes};
pub use system_files::{copy_spec_for_service, is_system_file};
