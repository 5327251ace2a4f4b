//! Generates the parser from `grammar/`, and links the C++ library into the command.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

const CPP_ARCHIVE: &str = "libstdc++.a";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammar");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    if let Some(archive) = cpp_archive() {
        link_into_command(&archive, &out)?;
    }
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out).process()
}

/// The static form of the library that CaDiCaL needs, if this is Linux and the compiler has one.
fn cpp_archive() -> Option<PathBuf> {
    if env::var("CARGO_CFG_TARGET_OS").ok()? != "linux" {
        return None;
    }
    let compiler = cc::Build::new().cpp(true).try_get_compiler().ok()?;
    let reply = compiler.to_command().arg(format!("-print-file-name={CPP_ARCHIVE}")).output().ok()?;
    let path = PathBuf::from(String::from_utf8(reply.stdout).ok()?.trim());
    // A compiler that has no such file repeats the bare name.
    if path.is_absolute() { Some(path) } else { None }
}

/// Loading the shared library is a good part of the run of a small model. Programs that use this crate are left alone.
fn link_into_command(archive: &Path, out: &Path) -> Result<(), Box<dyn Error>> {
    // The linker prefers the shared form, unless it first meets a folder that has only the archive.
    let folder = out.join("static");
    fs::create_dir_all(&folder)?;
    // A copy would keep the permissions, and a read-only one could not be replaced by the next build.
    fs::write(folder.join(CPP_ARCHIVE), fs::read(archive)?)?;
    println!("cargo::rerun-if-changed={}", archive.display());
    println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    Ok(())
}
