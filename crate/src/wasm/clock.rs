//! Turns a budget of time into budgets of work, since the core knows no clock.

use super::growth::grow_ahead;
use wasm_bindgen::prelude::*;
use web_sys::Performance;

/// About a fifth of a millisecond: reading the clock costs next to nothing, and the overrun is small.
const SLICE: u64 = 2_000;
/// Code that runs for the first time is compiled on the spot, and is a hundred times slower. So slices
/// start small, and grow only while they are quick.
const FIRST_SLICE: u64 = 125;
const QUICK_MS: f64 = 0.5;

/// Calls `step` with budgets of work until `ms` or `work` is spent, or it returns false.
/// Either may be infinite. There is always one call, so that even the least budget makes progress.
pub(super) fn run_for(ms: f64, work: f64, mut step: impl FnMut(u64) -> bool) {
    let mut left = work as u64;
    if ms.is_infinite() {
        step(left);
        return;
    }
    let clock = performance();
    let mut now = clock.now();
    let (deadline, mut length) = (now + ms, FIRST_SLICE);
    loop {
        let slice = left.min(length);
        left -= slice;
        if !step(slice) || left == 0 {
            return;
        }
        grow_ahead();
        // The next slice would most likely take as long as this one.
        let before = std::mem::replace(&mut now, clock.now());
        let taken = now - before;
        if now + taken >= deadline {
            return;
        }
        length = if taken < QUICK_MS { SLICE.min(2 * length) } else { FIRST_SLICE };
    }
}

/// Windows, workers and Node each have the clock on their own kind of global object.
fn performance() -> Performance {
    let clock = js_sys::Reflect::get(&js_sys::global(), &"performance".into()).unwrap_or_default();
    assert!(clock.is_object(), "step({{ ms }}) needs the global `performance`; use step({{ work }}) here");
    clock.unchecked_into()
}
