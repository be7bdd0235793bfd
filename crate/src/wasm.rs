//! The JavaScript boundary. `www/engine` wraps it in the public API.
//! The planner and the minimizer are built into a wasm file each, so that a page downloads only its own.
//! A third, the tutor, adds the simulator, repairs and marking to the planner.

mod clock;
mod growth;
#[cfg(feature = "wasm-tutor")]
mod mark;
#[cfg(feature = "wasm-measure")]
mod measure;
#[cfg(feature = "wasm-minimizer")]
mod minimize;
#[cfg(feature = "wasm-planner")]
mod outline;
#[cfg(feature = "wasm-planner")]
mod planner;
#[cfg(feature = "wasm-tutor")]
mod repair;
#[cfg(feature = "wasm-tutor")]
mod simulator;
mod values;

use clock::run_for;
use js_sys::WebAssembly;
use values::{from_js, require, to_js};
use wasm_bindgen::prelude::*;

/// A panic goes to the console, and to the caller as the error that marks this instance as lost.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        wasm_bindgen::throw_val(WebAssembly::RuntimeError::new(&panic.to_string()).into());
    }));
}
