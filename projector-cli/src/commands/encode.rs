//! `projector encode`: prints a command's frame.

use super::device::{self, InputCache};
use super::frame_format::FrameFormat;
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::support::output::{print, print_json};

pub fn run(global: &GlobalArgs, words: &[String], format: FrameFormat) -> CliResult {
    let (request, _) = device::command(global.model()?, words, &mut InputCache::default())?;
    let text = format.render(&request.frame_with(global.crc.unwrap_or_default()));
    if global.json { print_json(text) } else { print(text) }
}
