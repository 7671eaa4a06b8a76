//! Embeds the dashboard.
//!
//! `KEYWRIGHT_DASHBOARD` names one that is built already. Otherwise a binary that someone will
//! keep gets one built here, and a development build goes without, so that `cargo test` needs no
//! wasm tools.

use std::{
    env,
    error::Error,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

type Fallible<T> = Result<T, Box<dyn Error>>;

const DASHBOARD_SOURCES: &str = include_str!("../../scripts/lib/dashboard-sources");

fn main() -> ExitCode {
    let Err(error) = embed() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn embed() -> Fallible<()> {
    println!("cargo::rerun-if-env-changed=KEYWRIGHT_DASHBOARD");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;

    let entries = if let Some(built) = env::var_os("KEYWRIGHT_DASHBOARD") {
        println!("cargo::rerun-if-changed={}", built.display());
        asset_entries(Path::new(&built))?
    } else if env::var("PROFILE")? == "release" || is_cargo_checkout(&root) {
        asset_entries(&build_dashboard(&root, &out)?)?
    } else {
        String::new()
    };
    Ok(fs::write(out.join("assets.rs"), format!("&[{entries}]"))?)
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

fn asset_entries(dashboard: &Path) -> Fallible<String> {
    if !dashboard.join("index.html").exists() {
        return Err(format!("{} holds no built dashboard", dashboard.display()).into());
    }
    let mut entries = String::new();
    for file in fs::read_dir(dashboard.canonicalize()?)? {
        let file = file?;
        if file.path().extension().is_some_and(|it| it == "br" || it == "gz") {
            continue;
        }
        let bytes = |suffix: &str| {
            format!("include_bytes!({:?})", format!("{}{suffix}", file.path().display()))
        };
        let (name, plain, brotli, gzip) = (file.file_name(), bytes(""), bytes(".br"), bytes(".gz"));
        write!(
            entries,
            "Asset {{ name: {name:?}, plain: {plain}, brotli: {brotli}, gzip: {gzip} }},"
        )?;
    }
    Ok(entries)
}
