//! `saddleplan-bindgen WASM FOLDER`: the one job of wasm-bindgen's command line that the build needs.

mod traps;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [wasm, folder] = &arguments[..] else { return Err("usage: saddleplan-bindgen WASM FOLDER".into()) };
    let mut output = Bindgen::new()
        .input_path(wasm)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .generate_output()?;
    traps::trap_on_failed_checks(output.wasm_mut());
    output.emit(folder)?;
    Ok(())
}
