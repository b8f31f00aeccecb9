//! Where something stands in a spec file.

use crate::yaml::{Step, Step::Index, Step::Key};

/// One key of a row.
pub(super) fn at(row: usize, key: &str) -> [Step<'_>; 3] {
    [Key("commands"), Index(row), Key(key)]
}
