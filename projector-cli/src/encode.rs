//! `projector encode`: prints a command's frame.

use crate::args::GlobalArgs;
use crate::device::{self, InputCache};
use crate::error::CliResult;
use crate::frame_format::FrameFormat;
use crate::output::{print, print_json};

pub fn run(global: &GlobalArgs, words: &[String], format: FrameFormat) -> CliResult {
    let (request, _) = device::command(global.model()?, words, &mut InputCache::default())?;
    let text = format.render(&request.frame_with(global.crc.unwrap_or_default()));
    if global.json { print_json(text) } else { print(text) }
}
