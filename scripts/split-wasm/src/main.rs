//! `split-wasm INPUT FOLDER` writes `main.js`, `main_bg.wasm` and the parts that load later.
//!
//! It does the work of `wasm-split-cli` and `wasm-bindgen`. Neither comes prebuilt from a registry,
//! and their libraries compile much sooner than the two programs do.

use std::{env, error::Error, fs, path::PathBuf};

use wasm_bindgen_cli_support::Bindgen;
use wasm_split_cli_support::Options;

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, folder] = &paths[..] else { return Err("usage: split-wasm INPUT FOLDER".into()) };
    let (wasm, first_part) = (fs::read(input)?, folder.join("main.wasm"));

    let mut options = Options::new(&wasm);
    options.output_dir = folder;
    options.main_out_path = &first_part;
    wasm_split_cli_support::transform(options)?;

    // The later parts import the first one's memory and table, by their linker's names.
    Bindgen::new()
        .input_path(&first_part)
        .web(true)?
        .keep_lld_exports(true)
        .demangle(false)
        .generate(folder)?;
    Ok(fs::remove_file(first_part)?)
}
