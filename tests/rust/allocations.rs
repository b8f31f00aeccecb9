//! What must work without the heap. It is a program of its own, since it replaces the allocator.

use projector_core::models::dell_s500::Command;
use projector_core::{Request, Value, models};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static COUNT: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it passes every call on to the system's allocator.
#[allow(unsafe_code, reason = "an allocator is unsafe to implement")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        COUNT.set(COUNT.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_in(act: impl FnOnce()) -> usize {
    let before = COUNT.get();
    act();
    COUNT.get() - before
}

#[test]
fn decoding_allocates_nothing() {
    let model = models::find("s500").unwrap();
    for row in model.commands() {
        let values: Vec<Value> = match model.written_by(row) {
            Some(setting) => vec![setting.settable().last().map_or(1.into(), |choice| choice.name().into())],
            None => vec!["1234".into(); row.passwords()],
        };
        let mut frame = Vec::new();
        assert!(allocations_in(|| frame = Request::new(model, row.name(), &values).unwrap().frame().to_vec()) > 0);
        let decode = || assert_eq!(Command::decoder().feed(&frame).next(), Some(Ok(Command::decode(&frame).unwrap())));
        assert_eq!(allocations_in(decode), 0, "{}", row.name());
    }
}
