//! The allocator grows the memory by as little as it can, and V8 answers nearly every growth with a full
//! collection. So whenever it has grown, it is made to grow further.

use std::cell::Cell;

const PAGE_BYTES: usize = 1 << 16;
/// The room that is added is a quarter of the memory, up to this.
const MOST_BYTES: usize = 16 << 20;

thread_local!(static PAGES: Cell<usize> = const { Cell::new(0) });

pub(super) fn grow_ahead() {
    if pages() > PAGES.get() {
        let mut room = Vec::<u8>::new();
        _ = room.try_reserve_exact((pages() * PAGE_BYTES / 4).min(MOST_BYTES));
        std::hint::black_box(room);
        PAGES.set(pages());
    }
}

fn pages() -> usize {
    #[cfg(target_arch = "wasm32")]
    return std::arch::wasm32::memory_size::<0>();
    #[cfg(not(target_arch = "wasm32"))]
    0
}
