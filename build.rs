//! Takes three.js, with its licence, from the crate that carries it.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use potree_embed::PotreeAssets;

/// Of `build/three.min.js` in the npm package `three` 0.124.0.
const THREE_SHA256: &str = "a8a966c3de0bac23630957e8b6ceb1330725bc2889a0b2dad952d710797ba179";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let file = |name: &str| PotreeAssets::get(&format!("libs/three.js/{name}")).ok_or("three.js is missing");
    let (licence, code) = (file("LICENSE")?, file("build/three.min.js")?);
    let digest: String = code.metadata.sha256_hash().iter().map(|byte| format!("{byte:02x}")).collect();
    if digest != THREE_SHA256 {
        return Err("three.js is not the release that the pages were tested with".into());
    }
    let script = [b"/* three.js\n", &*licence.data, b"*/\n", &*code.data].concat();
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("three.js"), script)?)
}
