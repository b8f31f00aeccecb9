//! The board: two UARTs, a timer and a heap. On real hardware, your HAL has the first two.
#![no_std]

use core::cell::Cell;
use core::convert::Infallible;
use core::fmt::{self, Write as _};
use core::future::poll_fn;
use core::task::{Context, Poll, Waker};
use core::time::Duration;
use embedded_alloc::LlffHeap;

const HEAP_SIZE: usize = 16 * 1024;
const TICKS_PER_SECOND: u32 = 25_000_000;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

#[derive(Clone, Copy)]
struct Register(usize);

impl Register {
    fn get(self) -> u32 {
        // SAFETY: every address in this file is one of the board's registers.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    fn set(self, value: u32) {
        // SAFETY: as above.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }
}

pub struct Uart {
    data: Register,
    state: Register,
}

impl Uart {
    const CANNOT_SEND: u32 = 1;
    const HAS_BYTE: u32 = 2;
    const SEND_AND_RECEIVE: u32 = 3;

    fn at(base: usize, baud: u32) -> Self {
        let (control, divider) = (Register(base + 8), Register(base + 16));
        divider.set(TICKS_PER_SECOND / baud);
        control.set(Self::SEND_AND_RECEIVE);
        let uart = Self { data: Register(base), state: Register(base + 4) };
        // QEMU delivers no byte until this has been read once.
        uart.data.get();
        uart
    }

    pub fn console() -> Self {
        Self::at(0x4000_5000, 115_200)
    }

    pub fn put(&mut self, bytes: &[u8]) {
        for byte in bytes {
            while self.state.get() & Self::CANNOT_SEND != 0 {}
            self.data.set((*byte).into());
        }
    }

    pub fn take(&mut self) -> Option<u8> {
        (self.state.get() & Self::HAS_BYTE != 0).then(|| self.data.get() as u8)
    }
}

impl fmt::Write for Uart {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.put(text.as_bytes());
        Ok(())
    }
}

impl embedded_io_async::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io_async::Read for Uart {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = buffer.first_mut() else { return Ok(0) };
        *first = poll_fn(|_| self.take().map_or(Poll::Pending, Poll::Ready)).await;
        Ok(1)
    }
}

impl embedded_io_async::Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.put(bytes);
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// It counts down and wraps round every 171 s, so it has to be read more often than that.
pub struct Timer {
    last_value: Cell<u32>,
    ticks: Cell<u64>,
}

impl Timer {
    const CONTROL: Register = Register(0x4000_0000);
    const VALUE: Register = Register(0x4000_0004);
    const RELOAD: Register = Register(0x4000_0008);

    fn start() -> Self {
        Self::RELOAD.set(u32::MAX);
        Self::CONTROL.set(1);
        Self { last_value: Cell::new(Self::VALUE.get()), ticks: Cell::new(0) }
    }
}

impl projector_core::embedded::Clock for Timer {
    fn now(&self) -> Duration {
        let value = Self::VALUE.get();
        self.ticks.update(|ticks| ticks + u64::from(self.last_value.replace(value).wrapping_sub(value)));
        Duration::from_nanos(self.ticks.get() * u64::from(1_000_000_000 / TICKS_PER_SECOND))
    }
}

impl embedded_hal_async::delay::DelayNs for Timer {
    async fn delay_ns(&mut self, nanoseconds: u32) {
        use projector_core::embedded::Clock;
        let end = self.now() + Duration::from_nanos(nanoseconds.into());
        poll_fn(|_| if self.now() < end { Poll::Pending } else { Poll::Ready(()) }).await;
    }
}

/// Gives the UART that leads to the projector, and the timer. Call it once.
pub fn start(baud: u32) -> (Uart, Timer) {
    // SAFETY: nothing has been allocated yet.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_SIZE);
    }
    (Uart::at(0x4000_4000, baud), Timer::start())
}

/// In place of an executor. It polls without a pause, so nothing here has to wake it.
pub fn block_on<T>(task: impl Future<Output = T>) -> T {
    let mut task = core::pin::pin!(task);
    loop {
        if let Poll::Ready(result) = task.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

/// Writes a last line to the console. The reset ends QEMU, which is told not to reboot.
pub fn finish(line: impl fmt::Display) -> ! {
    let _ = writeln!(Uart::console(), "{line}");
    cortex_m::peripheral::SCB::sys_reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    finish("it panicked, perhaps because the heap is full")
}
