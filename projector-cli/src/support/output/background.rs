//! Output for a service, which must go on although nobody reads its pipes. A thread writes each stream, and lines
//! that find its queue full are dropped and counted.

use super::terminal::Stream;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const MAX_QUEUED_LINES: usize = 1024;
const FLUSH_TIMEOUT: Duration = Duration::from_secs(1);
const FLUSH_POLL: Duration = Duration::from_millis(2);

static STDOUT: OnceLock<Queue> = OnceLock::new();
static STDERR: OnceLock<Queue> = OnceLock::new();

#[derive(Default)]
struct Counts {
    unwritten: AtomicUsize,
    dropped: AtomicUsize,
}

pub(super) struct Queue {
    lines: SyncSender<String>,
    counts: Arc<Counts>,
}

impl Queue {
    pub fn of(stream: Stream) -> Option<&'static Self> {
        match stream {
            Stream::Out => STDOUT.get(),
            Stream::Err => STDERR.get(),
        }
    }

    fn start(stream: impl Write + Send + 'static) -> io::Result<Self> {
        let (lines, receiver) = sync_channel(MAX_QUEUED_LINES);
        let counts = Arc::<Counts>::default();
        let shared = counts.clone();
        std::thread::Builder::new().spawn(move || write_lines(stream, &receiver, &shared))?;
        Ok(Self { lines, counts })
    }

    pub fn push(&self, line: String) {
        self.counts.unwritten.fetch_add(1, SeqCst);
        if self.lines.try_send(line).is_err() {
            self.counts.dropped.fetch_add(1, SeqCst);
            self.counts.unwritten.fetch_sub(1, SeqCst);
        }
    }
}

fn write_lines(mut stream: impl Write, lines: &Receiver<String>, counts: &Counts) {
    for mut text in lines {
        let is_last = counts.unwritten.load(SeqCst) == 1;
        if is_last && let dropped @ 1.. = counts.dropped.swap(0, SeqCst) {
            text += &format!("warning: {dropped} lines were dropped, because this output was not being read\n");
        }
        let _ = stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
        counts.unwritten.fetch_sub(1, SeqCst);
    }
}

/// From now on, printing never blocks.
pub fn start() -> io::Result<()> {
    let _ = STDOUT.set(Queue::start(io::stdout())?);
    let _ = STDERR.set(Queue::start(io::stderr())?);
    Ok(())
}

/// Waits a short time for the queued lines to be written. Call it before the process ends.
pub fn flush() {
    let give_up = Instant::now() + FLUSH_TIMEOUT;
    for queue in [&STDOUT, &STDERR].into_iter().filter_map(OnceLock::get) {
        while queue.counts.unwritten.load(SeqCst) > 0 && Instant::now() < give_up {
            std::thread::sleep(FLUSH_POLL);
        }
    }
}
