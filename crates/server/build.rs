//! Chooses the dashboard that `main.rs` embeds.
//!
//! `KEYWRIGHT_DASHBOARD` names one that is built already. Otherwise a binary that someone will
//! keep gets one built here, and a development build goes without, so that `cargo test` needs no
//! wasm tools.

use std::{
    env,
    error::Error,
    path::{self, Path, PathBuf},
    process::{Command, ExitCode},
};

type Fallible<T> = Result<T, Box<dyn Error>>;

const DASHBOARD_SOURCES: &str = include_str!("../../scripts/lib/dashboard-sources");

fn main() -> ExitCode {
    let Err(error) = choose_dashboard() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn choose_dashboard() -> Fallible<()> {
    println!("cargo::rerun-if-env-changed=KEYWRIGHT_DASHBOARD");
    println!("cargo::rustc-check-cfg=cfg(has_dashboard)");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;

    let folder = if let Some(folder) = env::var_os("KEYWRIGHT_DASHBOARD") {
        path::absolute(folder)?
    } else if env::var("PROFILE")? == "release" || is_cargo_checkout(&root) {
        build_dashboard(&root, &out)?
    } else {
        return Ok(());
    };
    // scripts/build starts on the library before the folder exists.
    if folder.exists() && !folder.join("index.html.br").exists() {
        return Err(format!("{} holds no built dashboard", folder.display()).into());
    }
    println!("cargo::rustc-cfg=has_dashboard");
    println!("cargo::rustc-env=DASHBOARD_FOLDER={}", folder.display());
    Ok(())
}

/// True under `cargo install --git`, with or without `--debug`.
fn is_cargo_checkout(root: &Path) -> bool {
    root.join(".cargo-ok").exists()
}

fn build_dashboard(root: &Path, out: &Path) -> Fallible<PathBuf> {
    for source in DASHBOARD_SOURCES.lines() {
        println!("cargo::rerun-if-changed={}", root.join(source).display());
    }
    let mut script = Command::new(root.join("scripts/lib/build-dashboard"));
    // The outer build holds its target folder's lock, and its compiler may lack the wasm target.
    script.env("CARGO_TARGET_DIR", out);
    for inherited in
        ["CARGO", "CARGO_ENCODED_RUSTFLAGS", "RUSTC", "RUSTC_WORKSPACE_WRAPPER", "RUSTDOC"]
    {
        script.env_remove(inherited);
    }
    if !script.status()?.success() {
        return Err("the dashboard could not be built; the cause is above".into());
    }
    Ok(out.join("dashboard"))
}
